#include "adjoint/fractions.h"

#include "adjoint/pivoting.h"

void fractions_clear(fractions *F) {
    EACH (k, F->blocks.count) {
        balls_clear(&F->blocks.at[k].entries);
        balls_clear(&F->blocks.at[k].exits);
        radii_clear(&F->blocks.at[k].slack);
    }
    flint_free(F->blocks.at);
    *F = (fractions){0};
}

/* Each coefficient of a partial fraction is linear in the numerator. These two give it, by k and n,
 * for the numerator y^n. */

static balls weights_at_pole(const sampled_stage *S, const sampled_pole *pole, slong length) {
    const slong order = pole->order, precision = S->precision;
    LOCAL_ACB_POLY(series);
    LOCAL_ACB_POLY(line);
    acb_poly_set_coeff_acb(line, 0, &pole->point);
    acb_poly_set_coeff_si(line, 1, 1);
    for (slong n = acb_poly_degree(&S->denominator); n >= 0; n--) {
        acb_poly_mullow(series, series, line, 2 * order, precision);
        acb_poly_fit_length(series, 1);
        _acb_poly_set_length(series, FLINT_MAX(series->length, 1));
        acb_add(series->coeffs, series->coeffs, S->denominator.coeffs + n, precision);
    }
    acb_poly_shift_right(series, series, order);
    acb_poly_inv_series(series, series, order, precision);
    const balls weights = balls_new(order * length);
    EACH (n, length) {
        EACH (k, order)
            acb_poly_get_coeff_acb(weights.at + k * length + n, series, order - 1 - k);
        acb_poly_mullow(series, series, line, order, precision);
    }
    return weights;
}

static balls weights_at_infinity(const sampled_stage *S, slong order, slong length) {
    const slong degree = acb_poly_degree(&S->denominator);
    LOCAL_ACB_POLY(series);
    EACH (n, degree + 1)
        acb_poly_set_coeff_acb(series, degree - n, S->denominator.coeffs + n);
    acb_poly_inv_series(series, series, order, S->precision);
    const balls weights = balls_new(order * length);
    EACH (k, order)
        for (slong n = degree + k; n < length; n++)
            acb_poly_get_coeff_acb(weights.at + k * length + n, series, n - degree - k);
    return weights;
}

static void measure_slack(fraction_block *block, const acb_mat_t stacked, const sampled_stage *S) {
    const slong rows = S->rank + S->outputs, width = block->width;
    LOCAL_ACB(difference);
    EACH (k, block->order)
        EACH (i, rows)
            EACH (j, S->rank) {
                acb_srcptr wanted = acb_mat_entry(stacked, k * rows + i, j),
                           entries = block->entries.at + k * width * rows + i;
                acb_dot(difference, wanted, true, entries, rows, block->exits.at + j * width, 1,
                        width, S->precision);
                acb_get_mag(block->slack.at + (k * rows + i) * S->rank + j, difference);
            }
}

/* V is the echelon form of all the matrices, so U has their columns at its pivots. */
static void factor_block(fraction_block *block, const acb_mat_t stacked, const sampled_stage *S) {
    const slong rows = S->rank + S->outputs;
    LOCAL_ACB_MAT(reduced, block->order * rows, S->rank);
    acb_mat_set(reduced, stacked);
    OWNED slong *pivots = NEW(slong, S->rank);
    block->width = reduce_ball_rows(reduced, pivots, S->rank, S->precision);
    const slong width = block->width;
    block->entries = balls_new(block->order * width * rows);
    block->exits = balls_new(S->rank * width);
    block->slack = radii_new(block->order * rows * S->rank);
    EACH (channel, width) {
        EACH (k, block->order)
            EACH (i, rows) {
                acb_srcptr x = acb_mat_entry(stacked, k * rows + i, pivots[channel]);
                if (!acb_contains_zero(x))
                    acb_get_mid(block->entries.at + (k * width + channel) * rows + i, x);
            }
        EACH (j, S->rank)
            acb_get_mid(block->exits.at + j * width + channel, acb_mat_entry(reduced, channel, j));
    }
    measure_slack(block, stacked, S);
}

static void add_block(fractions *F, const sampled_pole *pole, slong order, slong length) {
    const sampled_stage *S = F->S;
    const slong rows = S->rank + S->outputs;
    LOCAL_BALLS weights =
        pole ? weights_at_pole(S, pole, length) : weights_at_infinity(S, order, length);
    LOCAL_ACB_MAT(stacked, order * rows, S->rank);
    EACH (k, order)
        EACH (i, rows)
            EACH (j, S->rank) {
                const acb_poly_struct *p = sampled_entry(S, i, j);
                acb_dot(acb_mat_entry(stacked, k * rows + i, j), NULL, false, p->coeffs, 1,
                        weights.at + k * length, 1, p->length, S->precision);
            }
    PUSH(F->blocks, (fraction_block){pole, .order = order});
    factor_block(&LAST(F->blocks), stacked, S);
}

fractions fractions_new(const sampled_stage *S) {
    fractions F = {.S = S};
    slong length = 0;
    EACH (k, (S->rank + S->outputs) * S->rank)
        length = FLINT_MAX(length, S->numerators[k].length);
    EACH (k, S->poles.count)
        add_block(&F, S->poles.at + k, S->poles.at[k].order, length);
    if (length > acb_poly_degree(&S->denominator))
        add_block(&F, NULL, length - acb_poly_degree(&S->denominator), length);
    return F;
}

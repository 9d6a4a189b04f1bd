#include "step/recurrence.h"

#include <math.h>

enum {
    ROUGH_PRECISION = 64,
    MOST_TIGHT_TERMS = 24,
    FEW_TERMS = 3,
    LONGEST_TABLE = 64, /* longer polynomials are moved by Arb */
    IDLE_ROUNDS = 16,
    LONGEST_CYCLE = 40, /* that is waited for, so that the time stays linear in the rank */
    SPARE_BITS = 8
};

/* A root is analytic up to 5/2 steps away, and its series is bounded on the circle of 9/4. */
enum { CIRCLE_TIMES_4 = 9 };

static slong root_terms(slong precision) {
    return (slong)((double)(precision + 24) / log2(CIRCLE_TIMES_4 / 4.0)) + 1;
}

static ball_poly ball_poly_new(const ratfun *poly, slong orders, evaluator e) {
    return (ball_poly){.in_t = grid_of(poly, orders, e)};
}

static void make_movable(ball_poly *p) {
    p->in_u = grid_new(p->in_t.orders, p->in_t.length);
}

static void ball_poly_clear(ball_poly *p) {
    grid_clear(&p->in_t);
    grid_clear(&p->in_u);
    radii_clear(&p->norms);
}

static void row_norm(mag_t norm, const grid *g, slong order) {
    mag_zero(norm);
    if (order < g->orders)
        EACH (d, g->length)
            add_size(norm, grid_row(g, order) + d);
}

/* `first` bounds the norm of q(0)/q at the order 0. The others follow from q/q = 1. */
static void bound_inverse(ball_filter *f, const mag_t first, slong orders, slong precision) {
    const grid *q = current_grid(&f->minus_divisor);
    acb_inv(&f->inverse, q->cells.at, precision);
    acb_neg(&f->inverse, &f->inverse);
    radii *norms = &f->minus_divisor.norms;
    radii_clear(norms);
    *norms = radii_new(q->orders > 1 ? orders : 1);
    mag_set(norms->at, first);
    LOCAL_MAG(scale);
    LOCAL_RADII rows = radii_new(q->orders);
    acb_get_mag(scale, &f->inverse);
    mag_mul(scale, scale, first);
    EACH (a, q->orders)
        row_norm(rows.at + a, q, a);
    for (slong k = 1; k < norms->count; k++) {
        for (slong a = 1; a <= k && a < q->orders; a++)
            mag_addmul(norms->at + k, rows.at + a, norms->at + k - a);
        mag_mul(norms->at + k, norms->at + k, scale);
    }
}

static void bound_tap(ball_poly *p, const ball_filter *f, slong orders) {
    const grid *g = current_grid(p);
    const radii *inverse = &f->minus_divisor.norms;
    radii_clear(&p->norms);
    p->norms = radii_new(FLINT_MIN(orders, g->orders + inverse->count - 1));
    LOCAL_MAG(row);
    LOCAL_MAG(scale);
    acb_get_mag(scale, &f->inverse);
    EACH (a, g->orders) {
        row_norm(row, g, a);
        mag_mul(row, row, scale);
        EACH (b, FLINT_MIN(inverse->count, p->norms.count - a))
            mag_addmul(p->norms.at + a + b, row, inverse->at + b);
    }
}

static void rough_poly(acb_poly_t out, const grid *g) {
    acb_poly_fit_length(out, g->length);
    _acb_vec_set_round(out->coeffs, g->cells.at, g->length, ROUGH_PRECISION);
    _acb_poly_set_length(out, g->length);
    _acb_poly_normalise(out);
}

/* The order 0 ends up in an exponent, so there it pays to use p/q = s + (p - q s)/q, where s is the
 * start of the series. */
static void tighten_tap(ball_poly *p, const ball_filter *f) {
    LOCAL_ACB_POLY(numerator);
    LOCAL_ACB_POLY(denominator);
    LOCAL_ACB_POLY(start);
    rough_poly(numerator, current_grid(p));
    rough_poly(denominator, current_grid(&f->minus_divisor));
    const slong terms = FLINT_MIN(MOST_TIGHT_TERMS, 2 + acb_poly_length(denominator));
    acb_poly_div_series(start, numerator, denominator, terms, ROUGH_PRECISION);
    acb_poly_mul(denominator, denominator, start, ROUGH_PRECISION);
    acb_poly_sub(numerator, numerator, denominator, ROUGH_PRECISION);
    LOCAL_MAG(norm);
    LOCAL_MAG(scale);
    for (slong d = terms; d < acb_poly_length(numerator); d++)
        add_size(norm, numerator->coeffs + d);
    acb_get_mag(scale, &f->inverse);
    mag_mul(norm, norm, scale);
    mag_mul(norm, norm, f->minus_divisor.norms.at);
    EACH (d, acb_poly_length(start))
        add_size(norm, start->coeffs + d);
    mag_min(p->norms.at, p->norms.at, norm);
}

static void bound_filter(ball_filter *f, slong taps, const mag_t first, working_accuracy accuracy) {
    bound_inverse(f, first, accuracy.orders, fine_precision(accuracy.precision));
    EACH (k, taps)
        bound_tap(f->taps + k, f, accuracy.orders);
}

static void evaluate_filter(recurrence *g, slong which, evaluator e) {
    const filter *exact = g->C->filters.at + which;
    ball_filter *f = g->filters + which;
    f->minus_divisor = ball_poly_new(&exact->divisor, g->accuracy.orders, e);
    balls *cells = &f->minus_divisor.in_t.cells;
    _acb_vec_neg(cells->at, cells->at, cells->count);
    f->taps = NEW(ball_poly, exact->taps.count);
    slong length = f->minus_divisor.in_t.length;
    EACH (k, exact->taps.count) {
        f->taps[k] = ball_poly_new(&exact->taps.at[k].poly, g->accuracy.orders, e);
        length = FLINT_MAX(length, f->taps[k].in_t.length);
    }
    g->memory = FLINT_MAX(g->memory, length);
    f->is_fixed = length == 1;
    if (exact->roots) {
        assert(!f->is_fixed);
        g->true_terms = root_terms(g->accuracy.precision);
        f->taps->in_u = grid_new(1, g->true_terms);
    } else if (!f->is_fixed) {
        make_movable(&f->minus_divisor);
        EACH (k, exact->taps.count)
            make_movable(f->taps + k);
    }
    LOCAL_MAG(one);
    mag_one(one);
    if (f->is_fixed)
        bound_filter(f, exact->taps.count, one, g->accuracy);
}

static bool find_integers(recurrence *g, const gate *z) {
    const ball_filter *f = g->filters + z->filter;
    if (!f->is_fixed || f->minus_divisor.in_t.orders > 1 || !acb_is_one(&f->inverse))
        return false;
    const slong taps = g->C->filters.at[z->filter].taps.count;
    EACH (k, taps) {
        const balls *c = &f->taps[k].in_t.cells;
        const arf_struct *integer = arb_midref(acb_realref(c->at));
        const slong input = z->first_input + k;
        if (c->count > 1 || !acb_is_int(c->at) || g->C->inputs.at[input] >= g->C->M->rank ||
            g->shifts[input] != g->shifts[z->first_input] ||
            arf_cmpabs_2exp_si(integer, MIXER_BITS - (slong)FLINT_BIT_COUNT((ulong)taps)) >= 0)
            return false;
        g->integers[input] = arf_get_si(integer, ARF_RND_NEAR);
    }
    return taps > 0;
}

static slong find_lag(const recurrence *g) {
    const circuit *C = g->C;
    slong lag = -1;
    for (slong n = C->M->rank; n < C->gates.count; n++) {
        const gate *z = C->gates.at + n;
        const ball_filter *f = g->filters + z->filter;
        EACH (k, C->filters.at[z->filter].taps.count) {
            const bool is_unknown = C->inputs.at[z->first_input + k] < C->M->rank;
            const slong shift = g->shifts[z->first_input + k];
            if (is_unknown && lag < 0)
                lag = shift;
            if (shift != (is_unknown ? lag : 0) || f->taps[k].in_t.orders > 1 ||
                f->minus_divisor.in_t.orders > 1)
                return -1;
        }
    }
    return lag;
}

/* Moving a polynomial next to a zero of high order costs digits, so it starts with more. Among
 * zeros that crowd together, each of them costs the bits that tell them apart. */
static slong shift_precision(const circuit *C, slong precision) {
    slong most_zeros = 0;
    EACH (k, C->filters.count) {
        const set_product *zeros = &C->filters.at[k].zeros;
        slong count = 0;
        EACH (j, zeros->count)
            count += zeros->at[j].multiplicity * C->poles.sets.at[zeros->at[j].set].zeros.count;
        most_zeros = FLINT_MAX(most_zeros, count);
    }
    return 2 * fine_precision(precision) + most_zeros * singularities_added_bits(&C->poles);
}

recurrence recurrence_new(const circuit *C, working_accuracy accuracy, const balls *roots) {
    recurrence g = {C,
                    accuracy,
                    NEW(ball_filter, C->filters.count),
                    NEW(slong, C->inputs.count),
                    NEW(bool, C->gates.count),
                    NEW(int64_t, C->inputs.count),
                    .memory = 1,
                    .true_terms = WORD_MAX};
    const evaluator e = {C->M->S, roots, shift_precision(C, accuracy.precision)};
    EACH (k, C->filters.count)
        evaluate_filter(&g, k, e);
    for (slong n = C->M->rank; n < C->gates.count; n++) {
        const gate *z = C->gates.at + n;
        const filter *f = C->filters.at + z->filter;
        EACH (k, f->taps.count) {
            const slong input = C->inputs.at[z->first_input + k];
            const bool is_unknown = input < C->M->rank;
            slong *shift = g.shifts + z->first_input + k;
            *shift = f->taps.at[k].order +
                     (is_unknown ? accuracy.scales[input] - accuracy.scales[z->row] : 0);
            assert(*shift >= 0);
            g.has_order_0 |= is_unknown && !*shift;
            g.products += (double)(current_grid(g.filters[z->filter].taps + k)->cells.count *
                                   FLINT_MAX(0, accuracy.orders - *shift));
        }
        g.is_mixer[n] = C->M->is_dlog && find_integers(&g, z);
    }
    g.lag = find_lag(&g);
    return g;
}

void recurrence_clear(recurrence *g) {
    if (!g->C)
        return;
    EACH (k, g->C->filters.count) {
        ball_filter *f = g->filters + k;
        ball_poly_clear(&f->minus_divisor);
        EACH (j, g->C->filters.at[k].taps.count)
            ball_poly_clear(f->taps + j);
        flint_free(f->taps);
        acb_clear(&f->inverse);
        mag_clear(&f->rest);
        radii_clear(&f->tails);
    }
    flint_free(g->filters);
    flint_free(g->shifts);
    flint_free(g->is_mixer);
    flint_free(g->integers);
    acb_clear(&g->step);
}

slong longest_polynomial(const recurrence *g, slong which) {
    const ball_filter *f = g->filters + which;
    slong length = f->minus_divisor.in_t.length;
    EACH (j, g->C->filters.at[which].taps.count)
        length = FLINT_MAX(length, current_grid(f->taps + j)->length);
    return length;
}

typedef struct {
    acb_srcptr center;
    balls powers; /* of the step */
    grid table;   /* row d has the coefficients of u^d in the powers of t */
    slong precision, shift_precision, kept_bits;
} change_of_variable;

static void fill_table(grid *table, const acb_t center, const acb_t step, slong precision) {
    acb_one(table->cells.at);
    for (slong j = 1; j < table->length; j++)
        EACH (d, j + 1) {
            acb_ptr out = grid_row(table, d) + j;
            acb_mul(out, out - 1, center, precision);
            if (d)
                acb_addmul(out, grid_row(table, d - 1) + j - 1, step, precision);
        }
}

static void move_row(acb_ptr out, acb_srcptr in, slong length, const change_of_variable *to) {
    if (length > to->table.length) {
        _acb_vec_set(out, in, length);
        _acb_poly_taylor_shift(out, to->center, length, to->shift_precision);
        EACH (d, length)
            acb_mul(out + d, out + d, to->powers.at + d, to->kept_bits);
        return;
    }
    EACH (d, length) {
        acb_dot(out + d, NULL, 0, in + d, 1, grid_row(&to->table, d) + d, 1, length - d,
                to->shift_precision);
        acb_set_round(out + d, out + d, to->kept_bits);
    }
}

static void move_grid(grid *in_u, const grid *in_t, const change_of_variable *to) {
    EACH (a, in_u->orders)
        move_row(grid_row(in_u, a), grid_row(in_t, a), in_u->length, to);
}

/* By Cauchy's estimate, the coefficient m is at most the root of the radicand's largest value on
 * the circle, over the radius to the m. */
static void move_root(ball_filter *f, ulong members, const balls *roots,
                      const change_of_variable *to) {
    ball_poly *p = f->taps;
    LOCAL_GRID radicand = grid_new(1, p->in_t.length);
    move_grid(&radicand, &p->in_t, to);
    LOCAL_MAG(circle);
    LOCAL_MAG(term);
    mag_set_ui_2exp_si(circle, CIRCLE_TIMES_4, -2);
    mag_zero(&f->rest);
    for (slong d = radicand.length - 1; d >= 0; d--) {
        mag_mul(&f->rest, &f->rest, circle);
        add_size(&f->rest, radicand.cells.at + d);
    }
    mag_sqrt(&f->rest, &f->rest);
    mag_set_ui(term, 4);
    mag_div_ui(term, term, CIRCLE_TIMES_4);
    mag_geom_series(term, term, (ulong)p->in_u.length);
    mag_mul(&f->rest, &f->rest, term);

    LOCAL_ACB(value);
    acb_inv(value, radicand.cells.at, to->precision);
    _acb_vec_scalar_mul(radicand.cells.at, radicand.cells.at, radicand.length, value,
                        to->precision);
    acb_one(radicand.cells.at);
    _acb_poly_sqrt_series(p->in_u.cells.at, radicand.cells.at,
                          FLINT_MIN(radicand.length, p->in_u.length), p->in_u.length,
                          to->precision);
    acb_one(value);
    EACH (k, roots->count)
        if (members >> k & 1)
            acb_mul(value, value, roots->at + k, to->precision);
    _acb_vec_scalar_mul(p->in_u.cells.at, p->in_u.cells.at, p->in_u.length, value, to->precision);
    f->is_real = _acb_vec_is_real(p->in_u.cells.at, p->in_u.length);
    radii_clear(&f->tails);
    f->tails = radii_new(p->in_u.length);
    mag_zero(term);
    for (slong d = p->in_u.length - 1; d >= 0; d--) {
        add_size(term, p->in_u.cells.at + d);
        mag_set(f->tails.at + d, term);
    }
}

/* A filter of few terms is cheaper with q(0) = 1. A longer one keeps its short numbers. */
static void make_monic(ball_filter *f, slong taps, slong precision) {
    if (taps > 1 || !f->minus_divisor.in_u.cells.count ||
        f->minus_divisor.in_u.cells.count > FEW_TERMS)
        return;
    LOCAL_ACB(inverse);
    balls *q = &f->minus_divisor.in_u.cells, *p = &f->taps->in_u.cells;
    acb_inv(inverse, q->at, precision);
    acb_neg(inverse, inverse);
    _acb_vec_scalar_mul(q->at, q->at, q->count, inverse, precision);
    _acb_vec_scalar_mul(p->at, p->at, p->count, inverse, precision);
    if (acb_is_finite(inverse))
        acb_set_si(q->at, -1);
}

/* q(0)/q is a product of geometric series, one for each zero. */
static void bound_geometric_series(mag_t norm, const set_product *zeros, const radii *distances,
                                   const mag_t step) {
    LOCAL_MAG(term);
    mag_one(norm);
    EACH (j, zeros->count)
        EACH (z, distances[zeros->at[j].set].count) {
            mag_div(term, step, distances[zeros->at[j].set].at + z);
            mag_geom_series(term, term, 0);
            mag_pow_ui(term, term, (ulong)zeros->at[j].multiplicity);
            mag_mul(norm, norm, term);
        }
}

static void tighten_order_0(recurrence *g) {
    const circuit *C = g->C;
    for (slong n = C->M->rank; n < C->gates.count; n++) {
        const gate *z = C->gates.at + n;
        const ball_filter *f = g->filters + z->filter;
        if (f->minus_divisor.in_t.length <= 2)
            continue;
        EACH (k, C->filters.at[z->filter].taps.count) {
            const slong j = C->inputs.at[z->first_input + k];
            if (!g->shifts[z->first_input + k] && j < C->M->rank &&
                (!g->block_of || g->block_of[j] == g->block_of[z->row]))
                tighten_tap(f->taps + k, f);
        }
    }
}

/* Of a moved coefficient. Arb's sums pay for each limb, and fixed point only for what it uses. */
static slong kept_bits(const recurrence *g) {
    const slong limbs = (g->accuracy.precision + SPARE_BITS + FLINT_BITS - 1) / FLINT_BITS;
    return g->C->M->is_dlog ? fine_precision(g->accuracy.precision)
                            : FLINT_MAX(1, limbs) * FLINT_BITS;
}

void recurrence_move(recurrence *g, const acb_t center, const acb_t step, const balls *roots) {
    const circuit *C = g->C;
    acb_set(&g->step, step);
    const slong tabled = FLINT_MIN(g->memory, LONGEST_TABLE);
    change_of_variable to = {center,
                             balls_new(g->memory),
                             grid_new(tabled, tabled),
                             fine_precision(g->accuracy.precision),
                             shift_precision(C, g->accuracy.precision),
                             kept_bits(g)};
    _acb_vec_set_powers(to.powers.at, step, g->memory, to.precision);
    fill_table(&to.table, center, step, to.shift_precision);
    radii *distances = singularities_distances(&C->poles, center);
    LOCAL_MAG(length);
    LOCAL_MAG(first);
    acb_get_mag(length, step);
    EACH (k, C->filters.count) {
        const filter *exact = C->filters.at + k;
        ball_filter *f = g->filters + k;
        if (f->is_fixed)
            continue;
        mag_one(first);
        if (exact->roots) {
            move_root(f, exact->roots, roots, &to);
        } else {
            move_grid(&f->minus_divisor.in_u, &f->minus_divisor.in_t, &to);
            EACH (j, exact->taps.count)
                move_grid(&f->taps[j].in_u, &f->taps[j].in_t, &to);
            make_monic(f, exact->taps.count, to.precision);
            bound_geometric_series(first, &exact->zeros, distances, length);
        }
        bound_filter(f, exact->taps.count, first, g->accuracy);
        if (exact->roots)
            mag_add(f->taps->norms.at, f->taps->norms.at, &f->rest);
    }
    if (!g->is_loose)
        tighten_order_0(g);
    distances_free(distances, &C->poles);
    balls_clear(&to.powers);
    grid_clear(&to.table);
}

void add_convolution(mag_ptr out, const radii *norms, mag_srcptr in, slong shift, slong orders) {
    EACH (b, orders - shift)
        if (!mag_is_zero(in + b))
            EACH (a, FLINT_MIN(norms->count, orders - shift - b))
                mag_addmul(out + shift + a + b, norms->at + a, in + b);
}

static radii majorize(const recurrence *g, const radii *vector, const radii *defects,
                      slong orders) {
    const circuit *C = g->C;
    const slong rank = C->M->rank;
    LOCAL_RADII all = radii_new(C->gates.count * orders);
    if (vector)
        EACH (k, rank * orders)
            mag_set(all.at + k, vector->at + k);
    for (slong n = rank; n < C->gates.count; n++) {
        const gate *z = C->gates.at + n;
        const ball_filter *f = g->filters + z->filter;
        if (defects)
            add_convolution(all.at + n * orders, &f->minus_divisor.norms, defects->at + n * orders,
                            0, orders);
        EACH (k, C->filters.at[z->filter].taps.count)
            add_convolution(all.at + n * orders, &f->taps[k].norms,
                            all.at + C->inputs.at[z->first_input + k] * orders,
                            g->shifts[z->first_input + k], orders);
    }
    const radii rows = radii_new(rank * orders);
    EACH (i, rank)
        EACH (k, orders)
            mag_swap(rows.at + i * orders + k, all.at + output_gate(C, i) * orders + k);
    return rows;
}

radii recurrence_majorize(const recurrence *g, const radii *vector, const radii *defects) {
    return majorize(g, vector, defects, g->accuracy.orders);
}

/* For a positive vector, the largest factor by which an entry grows is at least the spectral
 * radius. Iterating brings it down, by a bit or so in each round if the unknowns differ in scale.
 */
double recurrence_growth(const recurrence *g, const mag_t scale, const radii *relief,
                         double small_enough, slong most_rounds) {
    if (!g->has_order_0)
        return 0;
    const slong rank = g->C->M->rank;
    LOCAL_RADII vector = radii_new(rank);
    EACH (i, rank)
        mag_one(vector.at + i);
    LOCAL_MAG(least);
    LOCAL_MAG(most);
    LOCAL_MAG(ratio);
    mag_inf(least);
    const slong patience = 2 * FLINT_MIN(rank, LONGEST_CYCLE) + IDLE_ROUNDS;
    for (slong idle = 0; idle < patience && mag_get_d(least) > small_enough; idle++) {
        if (!most_rounds--)
            break;
        LOCAL_RADII image = majorize(g, &vector, NULL, 1);
        radii_scale(&image, scale);
        mag_zero(most);
        EACH (i, rank) {
            if (relief) {
                mag_mul(ratio, relief->at + i, vector.at + i);
                mag_sub(image.at + i, image.at + i, ratio);
            }
            mag_div(ratio, image.at + i, vector.at + i);
            mag_max(most, most, ratio);
        }
        if (size_bits(most) < size_bits(least))
            idle = 0;
        mag_min(least, least, most);
        /* Keeping a share of the old vector damps the swing of a matrix with a zero diagonal. */
        mag_mul_2exp_si(ratio, least, -2);
        EACH (i, rank)
            mag_addmul(image.at + i, ratio, vector.at + i);
        SWAP(vector, image);
    }
    return mag_get_d(least);
}

#include "adjoint/sampled.h"

#include <math.h>

void sampled_stage_clear(sampled_stage *S) {
    acb_poly_clear(&S->denominator);
    EACH (k, (S->rank + S->outputs) * S->rank)
        acb_poly_clear(S->numerators + k);
    flint_free(S->numerators);
    EACH (k, S->poles.count)
        acb_clear(&S->poles.at[k].point);
    flint_free(S->poles.at);
    ground_values_clear(&S->at);
    radii_clear(&S->weight_sizes);
    landscape_clear(&S->bounds);
    EACH (i, S->rank)
        mag_clear(&S->envelopes[i].size);
    flint_free(S->envelopes);
}

/* In y. False unless all are told apart. */
static bool find_zeros(balls *zeros, const factor *letter, const ground_values *at) {
    const field *F = at->G->F;
    *zeros = balls_new(letter->degrees[ABSCISSA]);
    if (zeros->count > 1 && fmpz_mpoly_is_fmpz_poly(&letter->poly, ABSCISSA, F->z)) {
        LOCAL_FMPZ_POLY(exact);
        fmpz_mpoly_get_fmpz_poly(exact, &letter->poly, ABSCISSA, F->z);
        arb_fmpz_poly_complex_roots(zeros->at, exact, 0, at->precision);
        _acb_vec_scalar_div(zeros->at, zeros->at, zeros->count, at->of_symbols.at + ABSCISSA,
                            at->precision);
        return true;
    }
    LOCAL_ACB_POLY(p);
    const ratfun f = ratfun_borrow(qpoly_borrow(&letter->poly));
    polynomial_of(p, &f, ABSCISSA, at);
    if (acb_poly_degree(p) < zeros->count)
        return false;
    return acb_poly_find_roots(zeros->at, p, NULL, at->precision, at->precision) == zeros->count;
}

static bool add_poles(sampled_stage *S, power letter, const ground_values *at) {
    LOCAL_BALLS zeros;
    if (!find_zeros(&zeros, letter.base, at))
        return false;
    EACH (k, zeros.count) {
        const double complex rough = rough_value(zeros.at + k);
        if (!acb_is_finite(zeros.at + k) || !isfinite(cabs(rough)))
            return false;
        PUSH(S->poles, (sampled_pole){.rough = rough, .order = letter.exponent});
        acb_swap(&LAST(S->poles).point, zeros.at + k);
    }
    return true;
}

/* The masters of the stage have the anchor to the power nu, which Y lacks. */
static void add_target(sampled_stage *S, slong target, const balls *weights, const acb_t scale,
                       const ground_values *at) {
    const slong targets = weights->count / S->outputs;
    LOCAL_ACB_POLY(p);
    LOCAL_ACB_POLY(term);
    LOCAL_ACB(weight);
    EACH (output, S->outputs) {
        acb_mul(weight, weights->at + output * targets + target, scale, MAG_BITS);
        acb_get_mag(S->weight_sizes.at + output * targets + target, weight);
    }
    EACH (j, S->rank) {
        polynomial_of(p, entry(&S->s->numerators, S->rank + target, j), ABSCISSA, at);
        acb_poly_scalar_mul(p, p, scale, S->precision);
        EACH (output, S->outputs) {
            acb_poly_struct *sum = sampled_entry(S, S->rank + output, j);
            acb_poly_scalar_mul(term, p, weights->at + output * targets + target, S->precision);
            acb_poly_add(sum, sum, term, S->precision);
        }
    }
}

bool sampled_stage_init(sampled_stage *S, const stage *s, const balls *weights,
                        const acb_t regulator, slong precision) {
    const slong targets = s->whole.targets.count, outputs = weights->count / targets;
    *S = (sampled_stage){s,
                         s->rank,
                         outputs,
                         precision,
                         .numerators = NEW(acb_poly_struct, (s->rank + outputs) * s->rank),
                         .at = ground_at(s->whole.G, regulator, precision),
                         .weight_sizes = radii_new(weights->count),
                         .envelopes = NEW(envelope, s->rank)};
    const ground_values at = S->at;
    acb_ptr anchor = at.of_symbols.at + ABSCISSA;
    acb_set_fmpq(anchor, &s->anchor, precision);
    if (!landscape_of_stage(&S->bounds, &s->whole, &s->rays, &at))
        return false;
    EACH (i, S->rank) {
        S->envelopes[i] = column_envelope(&S->bounds, tuple_at(&s->masters, i), (slong[]){0, 0});
        if (!mag_is_finite(&S->envelopes[i].size))
            return false;
    }
    polynomial_of(&S->denominator, &s->denominator, ABSCISSA, &at);
    acb_poly_scalar_div(&S->denominator, &S->denominator, anchor, precision);
    EACH (i, S->rank)
        EACH (j, S->rank)
            polynomial_of(sampled_entry(S, i, j), entry(&s->numerators, i, j), ABSCISSA, &at);
    LOCAL_ACB(scale);
    ball_of(scale, &LAST(s->whole.beta), &at);
    acb_pow(scale, anchor, scale, precision);
    EACH (target, targets)
        add_target(S, target, weights, scale, &at);
    EACH (k, (S->rank + outputs) * S->rank)
        EACH (n, S->numerators[k].length)
            if (!acb_is_finite(S->numerators[k].coeffs + n))
                return false;
    EACH (j, s->letters.count)
        if (!add_poles(S, s->letters.at[j], &at))
            return false;
    return true;
}

void bound_notched_power(mag_t out, const mag_t x, slong notches) {
    if (notches < 0)
        mag_inv(out, x);
    else
        mag_set(out, x);
    for (slong root = 1; root < NOTCHES; root *= 2)
        mag_sqrt(out, out);
    mag_pow_ui(out, out, (ulong)FLINT_ABS(notches));
}

/* Between two of these points, the envelope is a power. */
void bound_master(mag_t size, const envelope *E, const mag_t least, const mag_t greatest) {
    LOCAL_MAG(here);
    mag_set_ui(size, mag_cmp_2exp_si(least, 0) <= 0 && mag_cmp_2exp_si(greatest, 0) >= 0);
    const mag_srcptr points[] = {least, greatest};
    EACH (k, 2) {
        const bool is_inside = mag_cmp_2exp_si(points[k], 0) < 0;
        bound_notched_power(here, points[k], is_inside ? -E->growth[0] : E->growth[1]);
        mag_max(size, size, here);
    }
    mag_mul(size, size, &E->size);
}

/* The idea: cut the orthant into cones, in each of which every factor is a monomial times a
 * polynomial without zeros. That defines the continued integral, and bounds it too.
 *
 * The assumption is that the coefficients of each factor lie in one open half plane, and that those
 * of g have negative real parts.
 *
 * Cut the fan into simplicial cones, with no new rays. In one with the rays w_1 ... w_n, put x =
 * the product of t_i^(w_i/unit_i), for t in [0, 1]^n. Each factor is then a monomial times a
 * polynomial p(t) with the same coefficients, one of which is its constant term. So a column is a
 * sum of
 *
 *     |det w| times the integral of the product of t_i^(lambda_i - 1), of p(t)^s, and of exp(g).
 *
 * The cones are disjoint, so the determinants add up to at most n! times the volume of a box round
 * the rays. Let each t_i lie in [0, 1], or in the disc |t_i| <= 2 r. Terms with a t_i of the second
 * kind add up to less than half of the least coefficient, measured across the half plane, and the
 * others lie in it. So |p| is between that half and the sum of all moduli. In the same way, either
 * g is a polynomial and |exp(g)| < 2, or Re g <= -decay T/2 for a monomial T >= 1 in the decaying
 * t_i. Then |exp(g)| <= (sigma/(decay T))^sigma for every sigma, and we take one that lifts their
 * lambda above 1.
 *
 * Now take one t_i at a time, with a function h that is at most 1 on those sets. If Re lambda > 0,
 * its integral is at most 1/Re lambda. In general, integrate its Taylor series from 0 to r. That is
 * the continuation, with poles at lambda = 0, -1, ... alone. With `gap` the distance from those,
 * Cauchy's estimate gives (2/gap + log(1/r)) r^min(Re lambda, 0) for the whole. So a column is at
 * most the volume, times the bounds on the powers, times the n largest of these numbers. The order
 * of a pole is at most the number of rays in one cone that have it.
 *
 * A stage's fan has a wall where the abscissa y is 1. The cones on one side of it give the moments.
 * For values of Y, take H = y^u (1 + y)^(-u - v) Y, with u and v so large that every ray that moves
 * y has Re lambda > 0. The bound M then holds for the integral of y^(i tau) H dy/y for all real
 * tau, and on the rays with the arguments +-angle. So the Mellin transform of H is at most M
 * exp(-angle |tau|), and its inverse gives |H| <= M/(pi (angle - |arg y|)). */
#include "orthant/estimate.h"

#include <math.h>

enum {
    BOUND_BITS = 32,
    SAFE_NOTCHES = 4, /* from this lambda on, a ray counts as convergent */
    FARTHEST_BITS = 36
};
static const double HALF_TURN = 3.14159265358979;
/* Of the angle at which a factor could vanish, and of that share. They trade the size of the bounds
 * against room for the path. */
static const double SHARE_OF_SECTOR = 0.85, SHARE_OF_ANGLE = 0.8;
static const double WIDEST_ANGLE = 1.5; /* below pi/2, so that |1 + y| >= max(1, |y|) */

void landscape_clear(landscape *L) {
    balls_clear(&L->forms);
    balls_clear(&L->slopes);
    balls_clear(&L->exponents);
    flint_free(L->floors);
    radii_clear(&L->least);
    radii_clear(&L->greatest);
    radii_clear(&L->of_least);
    radii_clear(&L->of_greatest);
    mag_clear(&L->volume);
    mag_clear(&L->decay);
}

/* The polynomials */

/* The terms of one factor, or those of -g. */
typedef struct {
    balls coefficients;
    int_list degrees; /* in the abscissa */
    double *arguments;
} term_set;

static void term_set_clear(term_set *terms) {
    balls_clear(&terms->coefficients);
    flint_free(terms->degrees.at);
    flint_free(terms->arguments);
}

static term_set terms_of(slong owner, const orthant *P, const ground_values *at) {
    const slong shifts = P->shifts.coefficients.count;
    term_set terms = {balls_new(shifts), .arguments = NEW(double, shifts)};
    LOCAL_ACB(scale);
    LOCAL_ARB(argument);
    EACH (t, shifts) {
        if (owner_of(t, P) != owner)
            continue;
        acb_ptr c = terms.coefficients.at + terms.degrees.count;
        const int32_t degree = P->over ? place_of(&P->shifts, t, P)[orthant_axes(P) - 1] : 0;
        ball_of(c, P->shifts.coefficients.at + t, at);
        acb_pow_si(scale, at->of_symbols.at + ABSCISSA, degree, at->precision);
        acb_mul(c, c, scale, at->precision);
        if (owner < 0)
            acb_neg(c, c);
        acb_arg(argument, c, FLINT_BITS);
        terms.arguments[terms.degrees.count] = arf_get_d(arb_midref(argument), ARF_RND_NEAR);
        PUSH(terms.degrees, degree);
    }
    return terms;
}

/* The least and the greatest argument of a term, if the abscissa has this one. */
static void argument_range(double *low, double *high, const term_set *terms, double angle) {
    *low = INFINITY;
    *high = -INFINITY;
    EACH (k, terms->degrees.count) {
        const double argument = terms->arguments[k] + angle * terms->degrees.at[k];
        *low = fmin(*low, argument);
        *high = fmax(*high, argument);
    }
}

/* Up to this argument of the abscissa, the assumption holds. */
static double widest_sector(const term_set *terms, bool is_exponential) {
    double low, high, widest = INFINITY;
    argument_range(&low, &high, terms, 0);
    slong lowest = WORD_MAX, highest = WORD_MIN;
    EACH (k, terms->degrees.count) {
        lowest = FLINT_MIN(lowest, terms->degrees.at[k]);
        highest = FLINT_MAX(highest, terms->degrees.at[k]);
        if (is_exponential && terms->degrees.at[k])
            widest = fmin(widest,
                          (HALF_TURN / 2 - fabs(terms->arguments[k])) / abs(terms->degrees.at[k]));
    }
    if (is_exponential || highest == lowest)
        return widest;
    return (HALF_TURN - (high - low)) / (double)(highest - lowest);
}

/* Lowers `least` to the smallest part of a term in the direction. */
static void measure_across(mag_t least, const term_set *terms, double angle, double direction) {
    LOCAL_ACB(phase);
    LOCAL_ARB(turned);
    LOCAL_MAG(part);
    EACH (k, terms->degrees.count) {
        arb_set_d(turned, angle);
        arb_mul_si(turned, turned, terms->degrees.at[k], FLINT_BITS);
        acb_set_d(phase, direction);
        arb_sub(turned, turned, acb_realref(phase), FLINT_BITS);
        arb_sin_cos(acb_imagref(phase), acb_realref(phase), turned, FLINT_BITS);
        acb_mul(phase, phase, terms->coefficients.at + k, FLINT_BITS);
        arb_get_mag_lower_nonnegative(part, acb_realref(phase));
        mag_min(least, least, part);
    }
}

/* Returns a bound on the argument of the polynomial. */
static double measure_terms(mag_t least, mag_t greatest, const term_set *terms, double angle,
                            bool is_exponential) {
    double farthest = 0;
    mag_inf(least);
    for (int side = -1; side <= 1; side++) {
        double low, high;
        argument_range(&low, &high, terms, side * angle);
        const double direction = is_exponential ? 0 : (low + high) / 2;
        measure_across(least, terms, side * angle, direction);
        farthest = fmax(farthest, fabs(direction));
    }
    EACH (k, terms->degrees.count)
        add_size(greatest, terms->coefficients.at + k);
    return farthest + 2;
}

static void deepen(landscape *L, const mag_t least, const mag_t greatest) {
    LOCAL_MAG(ratio);
    mag_div(ratio, greatest, least);
    L->depth = FLINT_MAX(L->depth, size_bits(ratio) + 2);
}

/* Of a number with that modulus and at most that argument. */
static void bound_power(mag_t out, const mag_t modulus, double argument, const acb_t exponent) {
    LOCAL_ACB(logarithm);
    arf_set_mag(arb_midref(acb_realref(logarithm)), modulus);
    arb_log(acb_realref(logarithm), acb_realref(logarithm), FLINT_BITS);
    mag_set_d(arb_radref(acb_imagref(logarithm)), argument);
    acb_mul(logarithm, logarithm, exponent, FLINT_BITS);
    arf_t top;
    arf_init(top);
    arb_get_ubound_arf(top, acb_realref(logarithm), FLINT_BITS);
    arb_set_arf(acb_realref(logarithm), top);
    arf_clear(top);
    arb_exp(acb_realref(logarithm), acb_realref(logarithm), BOUND_BITS);
    arb_get_mag(out, acb_realref(logarithm));
}

static bool measure_factors(landscape *L, const ground_values *at) {
    const orthant *P = L->P;
    EACH (k, P->factors) {
        SCOPED(term_set_clear) term_set terms = terms_of(k, P, at);
        mag_ptr least = L->least.at + k, greatest = L->greatest.at + k;
        const double argument = measure_terms(least, greatest, &terms, L->angle, false);
        if (mag_is_zero(least) || !mag_is_finite(greatest))
            return false;
        deepen(L, least, greatest);
        mag_mul_2exp_si(least, least, -1);
        ball_of(L->exponents.at + k, P->beta.at + k, at);
        acb_neg(L->exponents.at + k, L->exponents.at + k);
        bound_power(L->of_least.at + k, least, argument, L->exponents.at + k);
        bound_power(L->of_greatest.at + k, greatest, argument, L->exponents.at + k);
    }
    SCOPED(term_set_clear) term_set terms = terms_of(-1, P, at);
    if (!terms.degrees.count)
        return true;
    LOCAL_MAG(greatest);
    measure_terms(&L->decay, greatest, &terms, L->angle, true);
    if (mag_is_zero(&L->decay) || !mag_is_finite(greatest))
        return false;
    deepen(L, &L->decay, greatest);
    L->depth = FLINT_MAX(L->depth, size_bits(greatest) + 2);
    mag_mul_2exp_si(&L->volume, &L->volume, 1);
    return true;
}

/* The rays */

static void measure_box(mag_t volume, const fan *N, const orthant *P) {
    mag_fac_ui(volume, (ulong)P->over);
    EACH (i, P->over) {
        slong above = 0, below = 0;
        EACH (k, N->rays.count) {
            const slong weight = N->rays.at[k].weights[P->factors + i], unit = N->rays.at[k].unit;
            above = FLINT_MAX(above, (weight + unit - 1) / unit);
            below = FLINT_MAX(below, (-weight + unit - 1) / unit);
        }
        mag_mul_ui(volume, volume, (ulong)(above + below));
    }
}

static bool floor_in_notches(slong *out, const arb_t x) {
    LOCAL_ARB(scaled);
    arb_mul_ui(scaled, x, NOTCHES, FLINT_BITS);
    arb_get_lbound_arf(arb_midref(scaled), scaled, FLINT_BITS);
    if (!arb_is_finite(scaled) || arf_cmpabs_2exp_si(arb_midref(scaled), FARTHEST_BITS) > 0)
        return false;
    *out = arf_get_si(arb_midref(scaled), ARF_RND_FLOOR);
    return true;
}

static bool landscape_init(landscape *L, const orthant *P, const fan *N, const ground_values *at) {
    const slong rays = N->rays.count;
    *L = (landscape){P,
                     N,
                     at->precision,
                     balls_new(rays),
                     NEW(slong, rays),
                     balls_new(rays),
                     balls_new(P->factors),
                     radii_new(P->factors),
                     radii_new(P->factors),
                     radii_new(P->factors),
                     radii_new(P->factors),
                     .depth = 1};
    measure_box(&L->volume, N, P);
    EACH (k, rays) {
        ball_of(L->forms.at + k, &N->rays.at[k].form, at);
        if (!floor_in_notches(L->floors + k, acb_realref(L->forms.at + k)))
            return false;
    }
    return true;
}

bool landscape_of_stage(landscape *L, const orthant *P, const fan *N, const ground_values *at) {
    if (!landscape_init(L, P, N, at))
        return false;
    L->angle = WIDEST_ANGLE;
    for (slong owner = -1; owner < P->factors; owner++) {
        SCOPED(term_set_clear) term_set terms = terms_of(owner, P, at);
        L->angle = fmin(L->angle, SHARE_OF_SECTOR * widest_sector(&terms, owner < 0));
    }
    LOCAL_ACB(nu);
    LOCAL_MAG(phase);
    ball_of(nu, &LAST(P->beta), at);
    mag_one(phase);
    bound_power(phase, phase, L->angle, nu);
    mag_mul(&L->volume, &L->volume, phase);
    EACH (k, N->rays.count)
        acb_set_si(L->slopes.at + k, ray_rise(N->rays.at + k, N));
    return L->angle > 0 && measure_factors(L, at);
}

/* One column */

/* Which integral of the column is meant. Each form moves on a circle, by its slope times 2^-bits.
 */
typedef struct {
    slong tilt[2]; /* in notches: the power of y below the wall, and of 1/y above it */
    slong side;    /* the end beyond the wall of which nothing is integrated, or -1 */
    bool has_circle;
    slong radius_bits;
} integral_kind;

static slong end_of_ray(const ray *w, const fan *N) {
    return ray_rise(w, N) < 0;
}

static bool is_left_out(const ray *w, const fan *N, integral_kind kind) {
    return ray_rise(w, N) && end_of_ray(w, N) == kind.side;
}

/* What the column and the tilt add to the form, in notches. */
static slong lift(const ray *w, const int32_t *column, const fan *N, integral_kind kind) {
    return NOTCHES * ray_level(w, column, N) +
           kind.tilt[end_of_ray(w, N)] * FLINT_ABS(ray_rise(w, N));
}

/* The distance of lambda from the nearest pole, at the centre of the circle. */
static void distance_from_poles(arb_t distance, const landscape *L, slong k, slong lifted) {
    LOCAL_ACB(lambda);
    acb_set_si(lambda, lifted);
    acb_div_ui(lambda, lambda, NOTCHES, L->precision);
    acb_add(lambda, lambda, L->forms.at + k, L->precision);
    acb_div_ui(lambda, lambda, (ulong)L->N->rays.at[k].unit, L->precision);
    const slong below = FLINT_MIN(arf_get_si(arb_midref(acb_realref(lambda)), ARF_RND_FLOOR), 0);
    acb_sub_si(lambda, lambda, below, L->precision);
    acb_abs(distance, lambda, L->precision);
    if (below < 0 && !arb_is_zero(distance)) {
        LOCAL_ARB(other);
        acb_sub_si(lambda, lambda, 1, L->precision);
        acb_abs(other, lambda, L->precision);
        arb_min(distance, distance, other, L->precision);
    }
}

static void spread_of(arb_t spread, const landscape *L, slong k, slong radius_bits) {
    acb_abs(spread, L->slopes.at + k, BOUND_BITS);
    arb_div_ui(spread, spread, (ulong)L->N->rays.at[k].unit, BOUND_BITS);
    arb_mul_2exp_si(spread, spread, -radius_bits);
}

/* No circle moves a lambda by more than a half. Nor by more than half of the way to a pole, unless
 * it starts on one, and then the ray is marked. */
static void shrink_circle(integral_kind *kind, bool *is_marked, const landscape *L,
                          const int32_t *column) {
    LOCAL_ARB(x);
    LOCAL_MAG(room);
    LOCAL_MAG(speed);
    EACH (k, L->N->rays.count) {
        const ray *w = L->N->rays.at + k;
        if (is_left_out(w, L->N, *kind) || acb_is_zero(L->slopes.at + k))
            continue;
        const slong lifted = lift(w, column, L->N, *kind);
        mag_one(room);
        if (!w->decay && L->floors[k] + lifted < NOTCHES * w->unit) {
            distance_from_poles(x, L, k, lifted);
            is_marked[k] |= arb_is_zero(x);
            if (!arb_is_zero(x))
                arb_get_mag_lower(room, x);
        }
        spread_of(x, L, k, -1);
        arb_get_mag(speed, x);
        mag_div(speed, speed, room);
        if (mag_cmp_2exp_si(speed, kind->radius_bits) > 0)
            kind->radius_bits = size_bits(speed);
    }
}

/* (2/gap + log(1/r)) r^min(Re lambda, 0), where `notches` is at most NOTCHES times Re lambda. */
static void bound_divergent_ray(mag_t out, const landscape *L, slong k, slong lifted, slong notches,
                                integral_kind kind) {
    LOCAL_ARB(gap);
    LOCAL_ARB(spread);
    distance_from_poles(gap, L, k, lifted);
    if (kind.has_circle)
        spread_of(spread, L, k, kind.radius_bits);
    if (arb_is_zero(gap))
        arb_swap(gap, spread);
    else
        arb_sub(gap, gap, spread, BOUND_BITS);
    arb_get_mag_lower_nonnegative(out, gap);
    mag_inv(out, out);
    mag_mul_2exp_si(out, out, 1);
    mag_add_ui(out, out, (ulong)L->depth);
    if (notches < 0)
        mag_mul_2exp_si(out, out, (-notches * L->depth + NOTCHES - 1) / NOTCHES);
}

static slong floor_divide(slong a, slong b) {
    return a / b - (a % b < 0);
}

static int compare_descending(const void *a, const void *b) {
    return mag_cmp(b, a);
}

static void multiply_by_rays(mag_t size, const landscape *L, const int32_t *column,
                             integral_kind kind) {
    const fan *N = L->N;
    LOCAL_RADII sizes = radii_new(N->rays.count);
    slong count = 0, sigma = 0;
    EACH (k, N->rays.count) {
        const ray *w = N->rays.at + k;
        if (is_left_out(w, N, kind))
            continue;
        const bool moves = kind.has_circle && !acb_is_zero(L->slopes.at + k);
        const slong lifted = lift(w, column, N, kind),
                    notches = floor_divide(L->floors[k] + lifted, w->unit) - moves * NOTCHES / 2;
        if (notches >= NOTCHES)
            continue;
        if (w->decay) {
            sigma = FLINT_MAX(sigma, (NOTCHES - notches) * w->unit / (NOTCHES * w->decay) + 1);
        } else if (notches >= SAFE_NOTCHES) {
            mag_set_ui(sizes.at + count, NOTCHES);
            mag_div_ui(sizes.at + count, sizes.at + count, (ulong)notches);
            count++;
        } else {
            bound_divergent_ray(sizes.at + count++, L, k, lifted, notches, kind);
        }
    }
    sort_array(sizes.at, count, sizeof *sizes.at, compare_descending);
    count = FLINT_MIN(count, L->P->over);
    EACH (k, count)
        mag_mul(size, size, sizes.at + k);
    if (!sigma)
        return;
    LOCAL_MAG(peak);
    mag_set_ui(peak, (ulong)sigma);
    mag_div(peak, peak, &L->decay);
    mag_pow_ui(peak, peak, (ulong)sigma);
    if (mag_cmp_2exp_si(peak, 0) > 0)
        mag_mul(size, size, peak);
}

static void bound_column(mag_t size, const landscape *L, const int32_t *column,
                         integral_kind kind) {
    mag_set(size, &L->volume);
    LOCAL_ACB(falling);
    LOCAL_MAG(low);
    LOCAL_MAG(high);
    EACH (k, L->P->factors) {
        mag_set(low, L->of_least.at + k);
        mag_set(high, L->of_greatest.at + k);
        EACH (b, column[k]) {
            mag_div(low, low, L->least.at + k);
            mag_div(high, high, L->greatest.at + k);
        }
        mag_max(high, high, low);
        mag_mul(size, size, high);
        EACH (b, column[k]) {
            acb_sub_si(falling, L->exponents.at + k, b, L->precision);
            acb_get_mag(low, falling);
            mag_mul(size, size, low);
        }
    }
    multiply_by_rays(size, L, column, kind);
}

/* The three bounds */

double envelope_angle(const landscape *L) {
    return SHARE_OF_ANGLE * L->angle;
}

envelope column_envelope(const landscape *L, const int32_t *column, const slong *falls) {
    const fan *N = L->N;
    integral_kind kind = {.side = -1};
    slong needed[2] = {WORD_MIN, WORD_MIN};
    EACH (k, N->rays.count) {
        const ray *w = N->rays.at + k;
        if (w->decay || !ray_rise(w, N))
            continue;
        const slong spare = L->floors[k] + lift(w, column, N, kind) - SAFE_NOTCHES * w->unit,
                    tilt = -floor_divide(spare, FLINT_ABS(ray_rise(w, N)));
        needed[end_of_ray(w, N)] = FLINT_MAX(needed[end_of_ray(w, N)], tilt);
    }
    envelope E = {0};
    EACH (end, 2)
        E.growth[end] = kind.tilt[end] =
            needed[end] == WORD_MIN ? -NOTCHES * falls[end] : needed[end];
    bound_column(&E.size, L, column, kind);
    mag_mul_2exp_si(&E.size, &E.size, FLINT_ABS(E.growth[0] + E.growth[1]) / NOTCHES + 1);
    LOCAL_MAG(room);
    mag_set_d_lower(room, 3 * (L->angle - envelope_angle(L)));
    mag_div(&E.size, &E.size, room);
    return E;
}

circle_bound moment_bound(const landscape *L, const int32_t *column, slong end, slong order) {
    integral_kind kind = {.side = !end, .has_circle = true, .radius_bits = 1};
    kind.tilt[end] = NOTCHES * order;
    OWNED bool *is_marked = NEW(bool, L->N->rays.count);
    shrink_circle(&kind, is_marked, L, column);
    circle_bound B = {.radius_bits = kind.radius_bits};
    EACH (k, L->N->rays.count)
        B.pole_order += is_marked[k];
    B.pole_order = FLINT_MIN(B.pole_order, L->P->over);
    bound_column(&B.size, L, column, kind);
    return B;
}

bool target_bounds(circle_bound *bounds, const orthant *P, const fan *N, slong precision) {
    LOCAL_GROUND_VALUES at = ground_at(P->G, NULL, precision);
    LOCAL_LANDSCAPE L;
    if (!landscape_init(&L, P, N, &at))
        return false;
    LOCAL_RATFUN(slope, P->G->F);
    EACH (k, N->rays.count) {
        ratfun_derivative(&slope, &N->rays.at[k].form, REGULATOR, P->G->F);
        ball_of(L.slopes.at + k, &slope, &at);
    }
    integral_kind kind = {.side = -1, .has_circle = true, .radius_bits = 1};
    OWNED bool *is_marked = NEW(bool, N->rays.count);
    EACH (j, P->targets.count)
        EACH (t, P->targets.at[j].coefficients.count)
            shrink_circle(&kind, is_marked, &L, place_of(P->targets.at + j, t, P));
    acb_ptr disc = at.of_symbols.at + REGULATOR;
    mag_set_ui_2exp_si(arb_radref(acb_realref(disc)), 1, -kind.radius_bits);
    mag_set_ui_2exp_si(arb_radref(acb_imagref(disc)), 1, -kind.radius_bits);
    if (kind.radius_bits > precision || !measure_factors(&L, &at))
        return false;
    const slong pole_order = most_in_one_cone(N, is_marked, P);
    LOCAL_ACB(c);
    LOCAL_MAG(size);
    LOCAL_MAG(weight);
    bool is_finite = true;
    EACH (j, P->targets.count) {
        const index_sum *f = P->targets.at + j;
        bounds[j].radius_bits = kind.radius_bits;
        bounds[j].pole_order = pole_order;
        mag_zero(&bounds[j].size);
        EACH (t, f->coefficients.count) {
            ball_of(c, f->coefficients.at + t, &at);
            acb_get_mag(weight, c);
            bound_column(size, &L, place_of(f, t, P), kind);
            mag_addmul(&bounds[j].size, weight, size);
        }
        is_finite &= mag_is_finite(&bounds[j].size);
    }
    return is_finite;
}

/* An output has a pole of at most a known order at eps = 0. Times that power of eps it is a
 * function f that is holomorphic up to a circle of the radius R, and at most M on it
 * (orthant/estimate.c). Let p be the polynomial that equals f at the points e_1 ... e_n, and w the
 * product of all eps - e_j. Then
 *
 *     f - p = w(eps) times the integral round the circle of f(z)/(w(z) (z - eps)) dz/(2 pi i),
 *
 * by Hermite's formula. The coefficient of eps^k in that integral is at most M/(R^k prod (R -
 * |e_j|)). So the coefficients of p are those of f, within a bound that falls with each further
 * point.
 *
 * The points are independent of each other, and are shared among parts and threads. Weights enter
 * by their midpoints, as polynomials. Their radii meet Cauchy's estimate for the targets. */
#include "adjoint/interpolation.h"

#include <math.h>

#include "adjoint/descent.h"
#include "base/parallel.h"

enum {
    BOUND_PRECISION = 256,
    FIRST_SPARE_BITS = 64,
    LOST_ORDERS = 6, /* about so many powers of eps cancel in the stages, besides the pole's */
    MOST_POINTS = 2000
};
static const double COST_EXPONENT = 2.4; /* a value's time goes with this power of its bits */

void prepared_integral_clear(prepared_integral *J) {
    stage_chain_clear(&J->chain);
    EACH (j, J->targets)
        mag_clear(&J->bounds[j].size);
    flint_free(J->bounds);
    flint_free(J->precisions);
    *J = (prepared_integral){0};
}

static wc_status give_up_near_pole(const ground *G) {
    return GIVE_UP(G->context,
                   "%s: no precision gives a bound; an exponent or a coefficient may be at a "
                   "special value that its spelling hides, or be extremely large or small",
                   G->position);
}

wc_status prepare_integral(prepared_integral *J, bool *needs_regulator, const orthant *P,
                           const fan *N, bool expands) {
    *J = (prepared_integral){.targets = P->targets.count,
                             .expands = expands,
                             .bounds = NEW(circle_bound, P->targets.count),
                             .precisions = NEW(slong, P->over)};
    EACH (k, P->over)
        J->precisions[k] = FIRST_SPARE_BITS;
    if (!target_bounds(J->bounds, P, N, BOUND_PRECISION))
        return give_up_near_pole(P->G);
    return stage_chain_init(&J->chain, needs_regulator, P);
}

/* Values */

typedef struct {
    prepared_integral *J;
    const wc_context *context;
    slong outputs;
    acb_poly_struct *weights; /* by output and target: exact */
    balls points;
    radii tolerances; /* by point */
    slong bits;       /* that the precisions are counted from */
    balls *values;    /* by point */
    int_list mine;    /* the points of this part; the values at the others count as 0 */
    _Atomic bool has_failed;
} sampling;

static void sampling_clear(sampling *T) {
    EACH (k, T->outputs * T->J->targets)
        acb_poly_clear(T->weights + k);
    flint_free(T->weights);
    EACH (k, T->points.count)
        balls_clear(T->values + k);
    flint_free(T->values);
    flint_free(T->mine.at);
    balls_clear(&T->points);
    radii_clear(&T->tolerances);
}

/* Only the first point teaches its precisions to the others, so that threads change nothing. */
static void take_value(sampling *T, slong point, slong threads) {
    const prepared_integral *J = T->J;
    const slong stages = J->chain.stages.count;
    LOCAL_BALLS weights = balls_new(T->outputs * J->targets);
    EACH (k, weights.count)
        acb_poly_evaluate_horner(weights.at + k, T->weights + k, T->points.at + point,
                                 ARF_PREC_EXACT);
    OWNED slong *precisions = NEW(slong, stages);
    EACH (k, stages)
        precisions[k] = FLINT_MAX(T->bits + J->precisions[k], FLINT_BITS);
    if (!descend_stages(T->values + point,
                        (descent){&J->chain, J->expands ? T->points.at + point : NULL, &weights,
                                  T->tolerances.at + point, precisions, threads}))
        T->has_failed = true;
    if (point == T->mine.at[0])
        EACH (k, stages)
            J->precisions[k] = precisions[k] - T->bits;
}

static void take_further_value(void *data, slong item, slong worker) {
    (void)worker;
    sampling *T = data;
    if (!T->has_failed)
        take_value(T, T->mine.at[item + 1],
                   FLINT_MAX(T->context->threads / (T->mine.count - 1), 1));
}

static void digest_ball(digest *hash, const acb_t x) {
    LOCAL_FMPZ(mantissa);
    LOCAL_FMPZ(exponent);
    EACH (part, 2) {
        arf_get_fmpz_2exp(mantissa, exponent, arb_midref(part ? acb_imagref(x) : acb_realref(x)));
        digest_integer(hash, mantissa);
        digest_integer(hash, exponent);
    }
}

/* All parts must take values of one function, at one set of points. */
static void deal_points(sampling *T) {
    const orthant *P = &T->J->chain.stages.at->whole;
    work_share *share = P->G->share;
    ratfuns_digest(&share->plan, &P->shifts.coefficients, P->G->F);
    EACH (j, P->targets.count) {
        const index_sum *f = P->targets.at + j;
        digest_bytes(&share->plan, f->indices.at, f->indices.count * (slong)sizeof *f->indices.at);
        ratfuns_digest(&share->plan, &f->coefficients, P->G->F);
    }
    EACH (k, T->outputs * T->J->targets)
        EACH (a, T->weights[k].length)
            digest_ball(&share->plan, T->weights[k].coeffs + a);
    EACH (point, T->points.count) {
        digest_ball(&share->plan, T->points.at + point);
        if (takes_next_piece(share))
            PUSH(T->mine, (int32_t)point);
        else
            T->values[point] = balls_new(T->outputs);
    }
}

static wc_status take_values(sampling *T) {
    const ground *G = T->J->chain.stages.at->whole.G;
    T->values = NEW(balls, T->points.count);
    deal_points(T);
    if (!T->mine.count)
        return WC_OK;
    progress(T->context, "integrating", 0, T->mine.count);
    take_value(T, T->mine.at[0], T->context->threads);
    parallel_for(T->context,
                 (loop){take_further_value, T, T->mine.count - 1, INFINITY, "integrating"});
    return T->has_failed ? give_up_near_pole(G) : WC_OK;
}

/* The weights */

/* So many orders from the lowest. */
static void take_midpoints(sampling *T, const series_list *weights, slong lowest, slong orders) {
    T->weights = NEW(acb_poly_struct, weights->count);
    LOCAL_ACB(c);
    EACH (k, weights->count) {
        assert(weights->at[k].top >= lowest + orders);
        EACH (a, orders) {
            series_coefficient(c, weights->at + k, lowest + a);
            acb_get_mid(c, c);
            acb_poly_set_coeff_acb(T->weights + k, a, c);
        }
    }
}

/* Of a target times the power of the regulator that removes its pole, on the circle. */
static void bound_target(mag_t size, const prepared_integral *J, slong target) {
    const circle_bound *B = J->bounds + target;
    mag_mul_2exp_si(size, &B->size, -B->radius_bits * B->pole_order);
}

/* M, by output. */
static radii bound_outputs(const sampling *T) {
    const prepared_integral *J = T->J;
    const radii sizes = radii_new(T->outputs);
    LOCAL_MAG(size);
    LOCAL_MAG(term);
    EACH (output, T->outputs)
        EACH (target, J->targets) {
            const acb_poly_struct *weight = T->weights + output * J->targets + target;
            bound_target(size, J, target);
            EACH (a, weight->length) {
                acb_get_mag(term, weight->coeffs + a);
                mag_mul_2exp_si(term, term, -a * J->bounds->radius_bits);
                mag_addmul(sizes.at + output, term, size);
            }
        }
    return sizes;
}

/* What the radii of one output's weights add to its coefficient of this order. */
static void add_weights_error(mag_t error, const prepared_integral *J, const series *weights,
                              slong order) {
    const slong top = order + J->bounds->pole_order;
    LOCAL_ACB(c);
    LOCAL_MAG(size);
    LOCAL_MAG(radius);
    EACH (target, J->targets)
        for (slong a = weights[target].low; a <= top; a++) {
            series_coefficient(c, weights + target, a);
            disc_radius(radius, c);
            bound_target(size, J, target);
            mag_mul_2exp_si(size, size, (top - a) * J->bounds->radius_bits);
            mag_addmul(error, size, radius);
        }
}

slong prepared_bits(const prepared_integral *J, slong last_order) {
    slong bits = WORD_MIN;
    EACH (target, J->targets)
        bits = FLINT_MAX(bits, size_bits(&J->bounds[target].size));
    return bits + FLINT_MAX(last_order, 0) * J->bounds->radius_bits;
}

slong weights_error_bits(const prepared_integral *J, const series_list *weights, slong last_order) {
    LOCAL_MAG(error);
    EACH (output, weights->count / J->targets)
        add_weights_error(error, J, weights->at + output * J->targets, last_order);
    return size_bits(error);
}

/* The points */

/* They are 1, -1, 2, -2, ... times a spacing. That is no power of 2, at which some denominator of a
 * stage might well vanish. */
typedef struct {
    slong count, spacing_bits;
} stencil;

static balls stencil_points(stencil at) {
    const balls points = balls_new(at.count);
    EACH (j, at.count) {
        acb_set_si(points.at + j, (j % 2 ? -1 : 1) * (j / 2 + 1) * 61);
        acb_mul_2exp_si(points.at + j, points.at + j, -at.spacing_bits - 6);
    }
    return points;
}

/* The error of p's coefficient of eps^order, for M = 1. */
static void bound_remainder(mag_t error, const balls *points, slong order, slong radius_bits) {
    LOCAL_RADII w = radii_new(order + 1);
    LOCAL_MAG(modulus);
    LOCAL_MAG(room);
    mag_one(w.at);
    EACH (j, points->count) {
        acb_get_mag(modulus, points->at + j);
        mag_set_ui_2exp_si(room, 1, -radius_bits);
        mag_sub_lower(room, room, modulus);
        for (slong k = order; k >= 0; k--) {
            mag_mul(w.at + k, w.at + k, modulus);
            if (k)
                mag_add(w.at + k, w.at + k, w.at + k - 1);
            mag_div(w.at + k, w.at + k, room);
        }
    }
    mag_zero(error);
    EACH (k, order + 1) {
        mag_mul_2exp_si(w.at + k, w.at + k, (order - k) * radius_bits);
        mag_add(error, error, w.at + k);
    }
}

/* For so many points, the widest spacing at which the remainder is below 2^-bits. */
static stencil widest_stencil(slong count, slong orders, slong bits, slong radius_bits) {
    const slong spare = count - orders + 1, reach = (slong)FLINT_BIT_COUNT(count);
    stencil at = {count, radius_bits + reach};
    LOCAL_MAG(error);
    for (;;) {
        LOCAL_BALLS points = stencil_points(at);
        bound_remainder(error, &points, orders - 1, radius_bits);
        const slong excess = size_bits(error) + bits;
        if (excess <= 0)
            return at;
        at.spacing_bits += FLINT_MAX(excess / (spare + 1), 1);
    }
}

/* Near points need few values, but each with more digits. */
static stencil cheapest_stencil(slong orders, slong lost, slong bits, slong radius_bits) {
    stencil best = {0};
    double least_cost = INFINITY;
    for (slong count = orders; count <= orders + MOST_POINTS; count += 1 + (count - orders) / 8) {
        const stencil at = widest_stencil(count, orders, bits, radius_bits);
        const slong precision = bits + FIRST_SPARE_BITS + lost * at.spacing_bits;
        const double cost = (double)count * pow((double)precision, COST_EXPONENT);
        if (cost > 2 * least_cost)
            break;
        if (cost < least_cost) {
            least_cost = cost;
            best = at;
        }
    }
    return best;
}

/* By order and point: the first coefficients of Lagrange's polynomials, times the point to the
 * power that removes the pole. */
static balls lagrange_weights(const balls *points, slong orders, slong pole_order,
                              slong precision) {
    const balls all = balls_new(orders * points->count);
    LOCAL_ACB_POLY(whole);
    LOCAL_ACB_POLY(line);
    LOCAL_ACB_POLY(quotient);
    LOCAL_ACB(scale);
    LOCAL_ACB(gap);
    acb_poly_product_roots(whole, points->at, points->count, precision);
    acb_poly_set_coeff_si(line, 1, 1);
    EACH (j, points->count) {
        acb_pow_si(scale, points->at + j, pole_order, precision);
        EACH (k, points->count)
            if (k != j) {
                acb_sub(gap, points->at + j, points->at + k, precision);
                acb_div(scale, scale, gap, precision);
            }
        acb_neg(line->coeffs, points->at + j);
        acb_poly_div_series(quotient, whole, line, orders, precision);
        EACH (k, quotient->length)
            acb_mul(all.at + k * points->count + j, quotient->coeffs + k, scale, precision);
    }
    return all;
}

static void share_tolerance(sampling *T, const balls *lagrange, const mag_t tolerance) {
    const slong count = T->points.count;
    T->tolerances = radii_new(count);
    LOCAL_MAG(size);
    EACH (j, count) {
        mag_zero(size);
        EACH (k, lagrange->count / count)
            add_size(size, lagrange->at + k * count + j);
        mag_mul_ui(size, size, 4 * (ulong)count);
        mag_div(T->tolerances.at + j, tolerance, size);
    }
}

/* By an error of the whole, which the first part bears. */
static void widen(acb_t x, const mag_t error, bool is_real, const sampling *T) {
    if (T->J->chain.stages.at->whole.G->share->part)
        return;
    arb_add_error_mag(acb_realref(x), error);
    if (!is_real)
        arb_add_error_mag(acb_imagref(x), error);
}

/* Then every value is real, and so is f. */
static bool is_real_sum(const sampling *T, const series_list *weights) {
    EACH (k, weights->count)
        if (!acb_poly_is_real(&weights->at[k].poly))
            return false;
    return orthant_is_real(&T->J->chain.stages.at->whole);
}

static wc_status interpolate(series_list *out, sampling *T, const series_list *weights,
                             slong last_order, const mag_t tolerance) {
    const prepared_integral *J = T->J;
    const slong pole_order = J->bounds->pole_order, radius_bits = J->bounds->radius_bits,
                lowest = FLINT_MIN(series_list_low(weights), last_order + pole_order + 1),
                orders = last_order + pole_order - lowest + 1;
    take_midpoints(T, weights, lowest, orders);
    if (!orders) {
        EACH (output, T->outputs) {
            PUSH(*out, series_zero());
            series_set_unknown(&LAST(*out), last_order + 1);
        }
        return WC_OK;
    }
    LOCAL_RADII sizes = bound_outputs(T);
    slong bits = 1;
    EACH (output, T->outputs)
        bits = FLINT_MAX(bits, size_bits(sizes.at + output) - size_bits(tolerance) + 3);
    const slong lost = orders - 1 + LOST_ORDERS + pole_order;
    const stencil at = cheapest_stencil(orders, lost, bits, radius_bits);
    T->points = stencil_points(at);
    T->bits = bits + lost * at.spacing_bits;
    const slong precision = 2 * (T->bits + at.count) + BOUND_PRECISION;
    LOCAL_BALLS lagrange = lagrange_weights(&T->points, orders, pole_order, precision);
    share_tolerance(T, &lagrange, tolerance);
    TRY(take_values(T));
    const bool is_real = is_real_sum(T, weights);
    LOCAL_MAG(error);
    EACH (output, T->outputs) {
        LOCAL_BALLS coefficients = balls_new(orders);
        EACH (k, orders) {
            EACH (j, at.count)
                acb_addmul(coefficients.at + k, lagrange.at + k * at.count + j,
                           T->values[j].at + output, precision);
            bound_remainder(error, &T->points, k, radius_bits);
            mag_mul(error, error, sizes.at + output);
            add_weights_error(error, J, weights->at + output * J->targets, k + lowest - pole_order);
            widen(coefficients.at + k, error, is_real, T);
        }
        PUSH(*out, series_zero());
        series_set_orders(&LAST(*out), coefficients.at, orders);
        LAST(*out).low += lowest - pole_order;
        LAST(*out).top += lowest - pole_order;
    }
    return WC_OK;
}

/* Nothing has the regulator, so the bounds on the circle are bounds on the numbers. */
static wc_status evaluate_once(series_list *out, sampling *T, const series_list *weights,
                               const mag_t tolerance) {
    take_midpoints(T, weights, 0, 1);
    T->points = balls_new(1);
    T->tolerances = radii_new(1);
    mag_set(T->tolerances.at, tolerance);
    LOCAL_RADII sizes = bound_outputs(T);
    T->bits = 1;
    EACH (output, T->outputs)
        T->bits = FLINT_MAX(T->bits, size_bits(sizes.at + output) - size_bits(tolerance));
    TRY(take_values(T));
    const bool is_real = is_real_sum(T, weights);
    LOCAL_MAG(error);
    EACH (output, T->outputs) {
        mag_zero(error);
        add_weights_error(error, T->J, weights->at + output * T->J->targets, 0);
        widen(T->values->at + output, error, is_real, T);
        PUSH(*out, series_zero());
        series_set_ball(&LAST(*out), T->values->at + output);
    }
    return WC_OK;
}

wc_status expand_integral(series_list *out, prepared_integral *J, const series_list *weights,
                          slong last_order, const mag_t tolerance) {
    SCOPED(sampling_clear)
    sampling T = {J, J->chain.stages.at->whole.G->context, .outputs = weights->count / J->targets};
    return J->expands ? interpolate(out, &T, weights, last_order, tolerance)
                      : evaluate_once(out, &T, weights, tolerance);
}

#include "integrate/summand.h"

enum {
    DETOUR_ATTEMPTS = 6,
    FIRST_SPARE_DIGITS = 4,
    FEWEST_DIGITS = 10,
    CARRYING_BITS = 24,
    MOST_EXTRA_ORDERS = 15
};

void summand_clear(summand *T) {
    assembled_integral_clear(&T->A);
    radii_clear(&T->rough_sizes);
    EACH (k, T->detours.count)
        detour_clear(T->detours.at + k);
    flint_free(T->detours.at);
    prepared_integral_clear(&T->inner);
}

/* Planning */

static buffer describe_limit(const orthant *P, divergence where, limit_namer namer) {
    buffer limit = {0};
    EACH (i, P->over) {
        const slong weight = where.w->weights[P->factors + i];
        if (weight) {
            put(&limit, limit.count ? " and " : "");
            namer.put(&limit, i, (weight < 0) != where.is_reversed, namer.data);
        }
    }
    return limit;
}

/* With a regulator, continuation is what a user expects. */
static void note_continuation(const summand *T, const fan *rays, limit_namer namer) {
    const query *Q = T->Q;
    if (Q->document->family || Q->helped_by != NO_AID)
        return;
    const divergence where = find_divergence_of(rays, &T->A.P, -1);
    if (!where.w)
        return;
    OWNED buffer limit = describe_limit(&T->A.P, where, namer);
    note(Q->context, "%s: the integral diverges as %s, so it is continued in its exponents",
         Q->G.position, buffer_abridged(&limit));
}

static wc_status refuse_divergence(const summand *T, divergence where, limit_namer namer) {
    const orthant *P = &T->A.P;
    OWNED buffer limit = describe_limit(P, where, namer);
    return REFUSE(P->G->context, "%s: the integral diverges as %s, and %s", P->G->position,
                  buffer_abridged(&limit),
                  T->Q->has_fixed_regulator
                      ? "no exponent regulates that at this value of the regulator"
                      : "no exponent regulates that");
}

/* The 0 of a whole line is inside the domain, where nothing is continued without a regulator. */
static divergence find_forbidden_divergence(const summand *T, const fan *rays) {
    const integral *I = T->Q->document->integral;
    divergence where = find_pole_of(rays, &T->A.P);
    for (slong i = 0; I && i < I->over && !where.w; i++)
        if (range_is_whole_line(I->ranges + i))
            where = find_divergence_of(rays, &T->A.P, i);
    return where;
}

/* With the moduli of all coefficients, and 1 for the variables. */
static void estimate_sizes(summand *T, const ground_values *at) {
    const orthant *P = &T->A.P;
    LOCAL_BALLS sums = balls_new(P->factors + 1);
    LOCAL_ACB(c);
    EACH (t, P->shifts.coefficients.count) {
        ball_of(c, P->shifts.coefficients.at + t, at);
        acb_abs(acb_realref(c), c, MAG_BITS);
        arb_zero(acb_imagref(c));
        acb_add(sums.at + owner_of(t, P) + 1, sums.at + owner_of(t, P) + 1, c, MAG_BITS);
    }
    acb_ptr whole = sums.at;
    acb_add_ui(whole, whole, 1, MAG_BITS);
    acb_inv(whole, whole, MAG_BITS);
    EACH (k, P->factors) {
        ball_of(c, P->beta.at + k, at);
        arb_zero(acb_imagref(c));
        acb_pow(c, sums.at + k + 1, c, FLINT_BITS);
        acb_div(whole, whole, c, FLINT_BITS);
    }
    LOCAL_MAG(size);
    T->rough_sizes = radii_new(T->targets);
    EACH (j, T->targets) {
        const index_sum *f = P->targets.at + j;
        EACH (t, f->coefficients.count) {
            SCOPED(ratfun_clear) ratfun weight = column_weight(place_of(f, t, P), P);
            ratfun_mul(&weight, &weight, f->coefficients.at + t, P->G->F);
            ball_of(c, &weight, at);
            acb_mul(c, c, whole, MAG_BITS);
            EACH (k, P->factors)
                EACH (b, place_of(f, t, P)[k])
                    acb_div(c, c, sums.at + k + 1, MAG_BITS);
            add_size(T->rough_sizes.at + j, c);
        }
    }
}

static wc_status add_detour(summand *T, const value_box *box) {
    PUSH(T->detours, (detour){.anchor = {0, 1}});
    TRY(detour_init(&LAST(T->detours), T->Q, &T->A.P, box));
    T->A.is_zero = !LAST(T->detours).Y.masters.count;
    return WC_OK;
}

/* At a singular point the value is a regulated limit, which needs the regulator as a symbol. With
 * several factors it may depend on how fast each gets there. */
static wc_status judge_singular_point(const summand *T, aid *wanted) {
    const query *Q = T->Q;
    if (!T->A.sided_factors)
        return WC_OK;
    if (T->A.sided_factors > 1 || T->detours.count > 1 || Q->helped_by == TILTED_EXPONENTS)
        return GIVE_UP(Q->context,
                       "%s: the zeros of the integrand may pinch the domain at this point",
                       Q->G.position);
    if (Q->has_fixed_regulator && Q->helped_by == NO_AID) {
        *wanted = SHIFTED_REGULATOR;
        return GIVE_UP(Q->context, "%s: the point is singular", Q->G.position);
    }
    note(Q->context,
         "%s: the point may be singular, so the value is the constant term on the way to it%s",
         Q->G.position, Q->expands ? ", without powers that have the regulator" : "");
    return WC_OK;
}

static wc_status add_detours(summand *T, aid *wanted) {
    assembled_integral *A = &T->A;
    if (A->has_loop)
        TRY(add_detour(T, &A->box));
    if (A->is_zero || !A->deformation.coefficients.count)
        return WC_OK;
    EACH (t, A->deformation.coefficients.count)
        push_index_term(&A->P.shifts, place_of(&A->deformation, t, &A->P),
                        A->deformation.coefficients.at + t, &A->P);
    gather_index_terms(&A->P.shifts, &A->P);
    TRY(add_detour(T, NULL));
    LAST(T->detours).may_diverge = A->sided_factors > 0;
    return !A->is_zero && LAST(T->detours).kind == FROM_SINGULAR ? judge_singular_point(T, wanted)
                                                                 : WC_OK;
}

wc_status summand_init(summand *T, aid *wanted, query *Q, assembled_integral *A,
                       limit_namer namer) {
    *T = (summand){Q, *A, A->P.targets.count, .spare_digits = FIRST_SPARE_DIGITS};
    *A = (assembled_integral){0};
    A = &T->A;
    if (A->is_zero)
        return WC_OK;
    LOCAL_ACB(small);
    acb_set_d(small, 1.0 / 61);
    LOCAL_GROUND_VALUES at = ground_at(&Q->G, small, 2L * FLINT_BITS);
    T->is_real = !A->sided_factors && orthant_is_real(&A->P);
    estimate_sizes(T, &at);
    if (!A->P.over)
        return WC_OK;
    LOCAL_FAN rays = {0};
    TRY(fan_init(&rays, &A->P));
    const divergence pole = find_forbidden_divergence(T, &rays);
    if (pole.w)
        return refuse_divergence(T, pole, namer);
    if (!rays.is_flat)
        note_continuation(T, &rays, namer);
    A->is_zero = rays.is_flat;
    if (A->is_zero && !Q->document->family)
        note(Q->context, "%s: the integrand has no scale, so its continued integral is 0",
             Q->G.position);
    if (!A->is_zero)
        TRY(add_detours(T, wanted));
    if (A->is_zero)
        return WC_OK;
    bool needs_regulator = false;
    const wc_status status =
        prepare_integral(&T->inner, &needs_regulator, &A->P, &rays, Q->expands);
    if (needs_regulator && !Q->shows_series && Q->helped_by == NO_AID)
        *wanted = TILTED_EXPONENTS;
    return status;
}

/* Numbers */

static series_list unit_weights(slong count) {
    series_list weights = {0};
    EACH (i, count)
        EACH (j, count) {
            PUSH(weights, series_zero());
            series_set_integer(&LAST(weights), i == j);
        }
    return weights;
}

static series_list multiply_weights(const series_list *left, const series_list *right, slong rows,
                                    series_setting with) {
    assert(rows > 0 && left->count >= rows);
    const slong inner = left->count / rows;
    assert(inner > 0);
    const slong columns = right->count / inner;
    series_list out = {0};
    LOCAL_SERIES(term);
    EACH (i, rows)
        EACH (j, columns) {
            PUSH(out, series_zero());
            EACH (k, inner) {
                series_mul(&term, left->at + i * inner + k, right->at + k * columns + j, with);
                series_add(&LAST(out), &LAST(out), &term, with);
            }
        }
    return out;
}

static void keep_real_parts(series_list *list, const summand *T) {
    for (slong k = 0; k < list->count && T->is_real; k++)
        EACH (a, list->at[k].poly.length)
            arb_zero(acb_imagref(list->at[k].poly.coeffs + a));
}

static slong series_list_top(const series_list *list) {
    slong top = ALL_ORDERS;
    EACH (k, list->count)
        top = FLINT_MIN(top, list->at[k].top);
    return top;
}

/* Of the first detours. A later one's poles cost an earlier one orders. The weights are empty if
 * one has no coefficients. */
static wc_status weigh_detours(series_list *weights, summand *T, slong count, slong last_order,
                               slong digits) {
    for (slong extra = 0, missing = 1; missing > 0; extra += missing) {
        series_list_clear(weights);
        *weights = unit_weights(T->targets);
        EACH (k, count) {
            LOCAL_SERIES_LIST(step);
            TRY(detour_coefficients(&step, T->Q, T->detours.at + k, last_order + extra, digits));
            if (!step.count) {
                series_list_clear(weights);
                return WC_OK;
            }
            const slong length = last_order + extra + 1 - FLINT_MIN(series_list_low(weights), 0) -
                                 FLINT_MIN(series_list_low(&step), 0);
            series_list next = multiply_weights(
                weights, &step, T->targets,
                query_setting(T->Q, 4 * digits + FLINT_BITS, FLINT_MAX(length, 1)));
            series_list_clear(weights);
            *weights = next;
        }
        missing = last_order + 1 - series_list_top(weights);
    }
    keep_real_parts(weights, T);
    return WC_OK;
}

/* All masters go through the last detour. The caller sees what digits that costs. */
static wc_status carry_values(series_list *out, summand *T, slong last_order,
                              const mag_t tolerance) {
    const slong digits = FLINT_MAX(
        (prepared_bits(&T->inner, last_order) - size_bits(tolerance)) * 3 / 10, FEWEST_DIGITS);
    LOCAL_SERIES_LIST(weights);
    LOCAL_SERIES_LIST(unit);
    unit = unit_weights(T->inner.targets);
    LOCAL_MAG(finer);
    mag_mul_2exp_si(finer, tolerance, -CARRYING_BITS);
    for (slong extra = 0; extra <= MOST_EXTRA_ORDERS; extra = 2 * extra + 1) {
        LOCAL_SERIES_LIST(masters);
        LOCAL_SERIES_LIST(limits);
        const slong order = T->Q->expands ? last_order + extra : 0;
        TRY(weigh_detours(&weights, T, T->detours.count - 1, order + extra + T->A.P.over, digits));
        TRY(expand_integral(&masters, &T->inner, &unit, order, finer));
        TRY(detour_limits(&limits, T->Q, &LAST(T->detours), &masters,
                          FLINT_MIN(last_order - series_list_low(&weights), order), digits));
        if (!limits.count)
            continue;
        *out = multiply_weights(&weights, &limits, T->targets,
                                query_setting(T->Q, 4 * digits + FLINT_BITS, 8L * LIMIT_EPS_ORDER));
        keep_real_parts(out, T);
        if (series_list_top(out) > last_order)
            return WC_OK;
        series_list_clear(out);
    }
    return GIVE_UP(T->Q->context, "%s: the point is singular, and no limit towards it was found",
                   T->Q->G.position);
}

static void constant_values(series_list *out, summand *T, slong last_order, const mag_t tolerance) {
    EACH (j, T->targets) {
        const index_sum *f = T->A.P.targets.at + j;
        const slong bits = size_bits(T->rough_sizes.at + j) - size_bits(tolerance);
        PUSH(*out, series_zero());
        if (f->coefficients.count && !T->Q->share.part)
            series_of(
                &LAST(*out), T->Q, f->coefficients.at,
                query_setting(T->Q, FLINT_MAX(bits, 0) + FLINT_BITS, FLINT_MAX(last_order, 0) + 1));
    }
}

/* The solver judges the values together, so the first part takes them all. */
static wc_status carry_in_one_part(series_list *out, summand *T, slong last_order,
                                   const mag_t tolerance) {
    const work_share share = T->Q->share;
    wc_status status = WC_OK;
    T->Q->share.parts = 1;
    if (!share.part)
        status = carry_values(out, T, last_order, tolerance);
    else
        EACH (j, T->targets)
            PUSH(*out, series_zero());
    T->Q->share = share;
    digest_word(&T->Q->share.plan, (ulong)T->targets);
    return status;
}

wc_status summand_values(series_list *out, summand *T, slong last_order, const mag_t tolerance) {
    assert(!T->A.is_zero);
    if (!T->A.P.over) {
        constant_values(out, T, last_order, tolerance);
        return WC_OK;
    }
    LOCAL_SERIES_LIST(weights);
    const slong bits = prepared_bits(&T->inner, last_order) - size_bits(tolerance);
    for (slong attempt = 0; attempt < DETOUR_ATTEMPTS && !T->carries_values; attempt++) {
        const slong digits = FLINT_MAX(bits * 3 / 10, FEWEST_DIGITS) + T->spare_digits;
        TRY(weigh_detours(&weights, T, T->detours.count,
                          last_order + prepared_pole_order(&T->inner), digits));
        T->carries_values = !weights.count;
        const slong excess =
            weights_error_bits(&T->inner, &weights, last_order) - size_bits(tolerance);
        if (excess <= 0)
            break;
        T->spare_digits += excess / 3 + FIRST_SPARE_DIGITS;
    }
    return T->carries_values ? carry_in_one_part(out, T, last_order, tolerance)
                             : expand_integral(out, &T->inner, &weights, last_order, tolerance);
}

wc_status summand_constant(series *out, summand *T, series_setting with) {
    LOCAL_SERIES(sum);
    LOCAL_SERIES(exponent);
    LOCAL_SERIES(logarithm);
    LOCAL_SERIES(turns);
    LOCAL_ACB(turn);
    bool is_series = true;
    EACH (k, T->A.constants.count) {
        const constant_power *c = T->A.constants.at + k;
        series_of(&exponent, T->Q, &c->exponent, with);
        if (!ratfun_is_zero(&c->base)) {
            series_of(&logarithm, T->Q, &c->base, with);
            is_series &= series_log(&logarithm, &logarithm, 1, with);
            arb_const_pi(acb_imagref(turn), with.numbers.precision);
            acb_mul_si(turn, turn, 2 * c->turns, with.numbers.precision);
            series_set_ball(&turns, turn);
            series_add(&logarithm, &logarithm, &turns, with);
            series_mul(&exponent, &exponent, &logarithm, with);
        }
        series_add(&sum, &sum, &exponent, with);
    }
    return is_series && series_exp(out, &sum, with)
               ? WC_OK
               : GIVE_UP(T->Q->context,
                         "%s: a constant factor is no Laurent series in the regulator",
                         T->Q->G.position);
}

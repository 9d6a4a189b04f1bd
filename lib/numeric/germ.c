#include "numeric/germ.h"

#include <math.h>

#include "numeric/leading.h"

enum { MOST_TERMS = 1000, MOST_LOGS = 100, MOST_EXACT_POWER_TERMS = 10000 };

#define FAIL_WITH(call)                                                                            \
    do {                                                                                           \
        const char *const reason_ = (call);                                                        \
        if (reason_)                                                                               \
            return reason_;                                                                        \
    } while (0)

static const char NOT_FINITE[] = "this is infinite, or no series in the regulator, or too close to "
                                 "that to tell";
static const char NOT_EXACT[] = "only rational expressions and I can stand here";
static const char NO_LEADING_POWER[] =
    "near the start this is not led by one power of the distance; write its leading terms out";

static const space *space_of(const germ_setting *where) {
    return where->with.numbers.S;
}

germ germ_zero(const space *S) {
    return (germ){true, ratfun_zero(S->F), .horizon = INFINITY};
}

static void term_clear(germ_term *term) {
    ratfun_clear(&term->exponent);
    series_clear(&term->coefficient);
}

static void drop_terms(germ *g) {
    EACH (k, g->terms.count)
        term_clear(g->terms.at + k);
    g->terms.count = 0;
}

void germ_clear(germ *g) {
    ratfun_clear(&g->exact);
    drop_terms(g);
    flint_free(g->terms.at);
}

static void add_term(germ *g, const ratfun *exponent, slong logs, const series *coefficient,
                     const germ_setting *where) {
    const field *F = space_of(where)->F;
    g->is_exact = false;
    slong k = 0;
    while (k < g->terms.count &&
           (g->terms.at[k].logs != logs || !ratfun_equal(&g->terms.at[k].exponent, exponent, F)))
        k++;
    if (k == g->terms.count)
        PUSH(g->terms, (germ_term){ratfun_copy(exponent, F), logs, series_zero()});
    series_add(&g->terms.at[k].coefficient, &g->terms.at[k].coefficient, coefficient, where->with);
}

static void set_constant(germ *g, const series *c, double horizon, const germ_setting *where) {
    LOCAL_RATFUN(zero, space_of(where)->F);
    drop_terms(g);
    add_term(g, &zero, 0, c, where);
    g->horizon = horizon;
}

const char *germ_set_ball(germ *g, const acb_t c, germ_setting *where) {
    LOCAL_SERIES(constant);
    series_set_ball(&constant, c);
    set_constant(g, &constant, INFINITY, where);
    return where->along ? NULL : NOT_EXACT;
}

static bool has_bystander(const ratfun *f, const germ_setting *where) {
    EACH (i, space_of(where)->vars)
        if (where->is_bystander[i] && ratfun_involves(f, i, space_of(where)->F))
            return true;
    return false;
}

const char *germ_expand(germ *g, germ_setting *where) {
    const space *S = space_of(where);
    if (!g->is_exact)
        return NULL;
    if (!where->along)
        return NOT_EXACT;
    LOCAL_RATFUN(f, S->F);
    if (!exact_image(&f, &g->exact, where->along, S))
        return "this is infinite at the start";
    g->is_exact = false;
    if (ratfun_is_zero(&f))
        return NULL;
    const slong lowest = exact_order(&f, S->t, S);
    exact_times_power(&f, S->t, -lowest, S);
    slong count = 1 + fmpq_mpoly_degree_si(ratfun_numerator(&f), S->t, S->F->q);
    if (ratfun_has_pole_in(&f, S->t) || (count > 1 && has_bystander(&g->exact, where))) {
        count = 1;
        g->horizon = (double)lowest + 1;
    }
    if (count > MOST_TERMS)
        return "this has too many terms";
    SCOPED(ratfuns_clear) ratfun_list coefficients = exact_series(&f, S->t, count, S);
    LOCAL_SERIES(c);
    EACH (m, count) {
        if (ratfun_is_zero(coefficients.at + m))
            continue;
        series_set_exact(&c, coefficients.at + m, where->with);
        ratfun_set_si(&f, lowest + m, S->F);
        add_term(g, &f, 0, &c, where);
    }
    return NULL;
}

static double real_part(const germ_term *term, const germ_setting *where) {
    return exponent_real_part(&term->exponent, space_of(where));
}

static double lowest_power(const germ *g, const germ_setting *where) {
    double lowest = g->horizon;
    EACH (k, g->terms.count)
        lowest = fmin(lowest, real_part(g->terms.at + k, where));
    return lowest;
}

const char *germ_add(germ *a, germ *b, germ_setting *where) {
    if (a->is_exact && b->is_exact) {
        ratfun_add(&a->exact, &a->exact, &b->exact, space_of(where)->F);
        return NULL;
    }
    FAIL_WITH(germ_expand(a, where));
    FAIL_WITH(germ_expand(b, where));
    EACH (k, b->terms.count)
        add_term(a, &b->terms.at[k].exponent, b->terms.at[k].logs, &b->terms.at[k].coefficient,
                 where);
    a->horizon = fmin(a->horizon, b->horizon);
    return NULL;
}

static bool is_small_product(const ratfun *a, const ratfun *b) {
    return ratfun_words(a) * (double)ratfun_terms(b) + ratfun_words(b) * (double)ratfun_terms(a) <
           LIMIT_EXPANSION_WORDS / 16.0;
}

const char *germ_mul(germ *a, germ *b, germ_setting *where) {
    const space *S = space_of(where);
    if (a->is_exact && b->is_exact && is_small_product(&a->exact, &b->exact)) {
        algebraic_mul(&a->exact, &a->exact, &b->exact, S->R);
        return NULL;
    }
    FAIL_WITH(germ_expand(a, where));
    FAIL_WITH(germ_expand(b, where));
    if (a->terms.count * b->terms.count > MOST_TERMS)
        return "this has too many terms";
    LOCAL_GERM(result, S);
    result.is_exact = false;
    result.horizon = fmin(a->horizon + lowest_power(b, where), b->horizon + lowest_power(a, where));
    LOCAL_RATFUN(exponent, S->F);
    LOCAL_SERIES(c);
    EACH (j, a->terms.count)
        EACH (k, b->terms.count) {
            const germ_term *x = a->terms.at + j, *y = b->terms.at + k;
            if (x->logs + y->logs > MOST_LOGS)
                return "this has too high a power of a logarithm";
            ratfun_add(&exponent, &x->exponent, &y->exponent, S->F);
            series_mul(&c, &x->coefficient, &y->coefficient, where->with);
            add_term(&result, &exponent, x->logs + y->logs, &c, where);
        }
    SWAP(*a, result);
    return NULL;
}

const char *germ_neg(germ *g, germ_setting *where) {
    LOCAL_GERM(minus_one, space_of(where));
    ratfun_set_si(&minus_one.exact, -1, space_of(where)->F);
    return germ_mul(g, &minus_one, where);
}

/* Keeps the leading term, which has no logarithm. The horizon becomes the gap to what follows. */
static const char *keep_leading(germ *g, germ_setting *where) {
    FAIL_WITH(germ_expand(g, where));
    if (!g->terms.count)
        return isinf(g->horizon) ? NOT_FINITE : NO_LEADING_POWER;
    const double lowest = lowest_power(g, where);
    for (slong k = 1; k < g->terms.count; k++)
        if (real_part(g->terms.at + k, where) <= lowest)
            SWAP(g->terms.at[0], g->terms.at[k]);
    for (; g->terms.count > 1; g->terms.count--) {
        g->horizon = fmin(g->horizon, real_part(&LAST(g->terms), where));
        term_clear(&LAST(g->terms));
    }
    g->horizon -= real_part(g->terms.at, where);
    return g->terms.at->logs || g->horizon <= 0 ? NO_LEADING_POWER : NULL;
}

static const char *invert(germ *g, germ_setting *where) {
    const space *S = space_of(where);
    if (g->is_exact && ratfun_is_zero(&g->exact))
        return "division by zero";
    if (g->is_exact) {
        algebraic_inv(&g->exact, &g->exact, S->R);
        return NULL;
    }
    FAIL_WITH(keep_leading(g, where));
    germ_term *term = g->terms.at;
    ratfun_neg(&term->exponent, &term->exponent, S->F);
    g->horizon += real_part(term, where);
    return series_inv(&term->coefficient, &term->coefficient, where->with) ? NULL : NOT_FINITE;
}

const char *germ_div(germ *a, germ *b, germ_setting *where) {
    FAIL_WITH(invert(b, where));
    return germ_mul(a, b, where);
}

int side_of_variable(slong *variable, const ratfun *side, const space *S) {
    *variable = find_variable_in(side, S->R);
    if (*variable < 0 || fmpq_mpoly_total_degree_si(ratfun_numerator(side), S->F->q) != 1)
        return 0;
    for (slong i = *variable + 1; i < S->vars; i++)
        if (ratfun_involves(side, i, S->F))
            return 0;
    LOCAL_RATFUN(slope, S->F);
    ratfun_derivative(&slope, side, *variable, S->F);
    return fmpq_sgn(ratfun_content(&slope));
}

/* The sign of the real part of the leading term near the start; 0 if there is none. */
static int leading_sign(const ratfun *f, germ_setting *where) {
    const space *S = space_of(where);
    LOCAL_RATFUN(image, S->F);
    if (!exact_image(&image, f, where->along, S) || ratfun_is_zero(&image))
        return 0;
    SCOPED(ratfun_clear) ratfun in_eps = exact_leading(&image, S->t, S);
    SCOPED(ratfun_clear) ratfun number = exact_leading(&in_eps, S->eps, S);
    LOCAL_FMPQ(re);
    LOCAL_FMPQ(im);
    exact_number(re, im, &number, S);
    return fmpq_sgn(re);
}

/* The sign of the imaginary part that the sides give to f; 0 if they give none, or disagree. */
static int side_of_function(const ratfun *f, germ_setting *where) {
    const space *S = space_of(where);
    LOCAL_RATFUN(slope, S->F);
    bool is_above = false, is_below = false;
    EACH (k, where->sides->count) {
        const ratfun *side = where->sides->at + k;
        ratfun_div(&slope, f, side, S->F);
        if (!exact_has_variables(&slope, S))
            return leading_sign(&slope, where);
        slong variable;
        int sign = side_of_variable(&variable, side, S);
        if (!sign)
            continue;
        ratfun_derivative(&slope, f, variable, S->F);
        sign *= leading_sign(&slope, where);
        is_above |= sign > 0;
        is_below |= sign < 0;
    }
    return is_above - is_below;
}

/* As keep_leading, and replaces the coefficient by its logarithm. */
static const char *take_logarithm(germ *g, germ_setting *where) {
    const bool has_variables = g->is_exact && exact_has_variables(&g->exact, space_of(where));
    FAIL_WITH(keep_leading(g, where));
    series *c = &g->terms.at->coefficient;
    LOCAL_ACB(first);
    series_coefficient(first, c, 0);
    if (!series_log(c, c, where->with))
        return NOT_FINITE;
    if (!has_variables || !acb_is_real(first) || !arb_is_negative(acb_realref(first)))
        return NULL;
    const int side = side_of_function(&g->exact, where);
    where->took_principal_side |= !side;
    if (side < 0) {
        assert(c->low == 0);
        acb_conj(c->poly.coeffs, c->poly.coeffs);
    }
    return NULL;
}

const char *germ_log(germ *g, germ_setting *where) {
    FAIL_WITH(take_logarithm(g, where));
    LOCAL_SERIES(exponent);
    LOCAL_RATFUN(zero, space_of(where)->F);
    series_set_exact(&exponent, &g->terms.at->exponent, where->with);
    const bool is_constant = ratfun_is_zero(&g->terms.at->exponent);
    ratfun_set(&g->terms.at->exponent, &zero, space_of(where)->F);
    if (!is_constant)
        add_term(g, &zero, 1, &exponent, where);
    return NULL;
}

/* The limit at the start, and the power of t with which it is approached. */
static const char *take_limit(series *limit, double *horizon, germ *g, germ_setting *where) {
    FAIL_WITH(germ_expand(g, where));
    *horizon = g->horizon;
    EACH (k, g->terms.count) {
        const germ_term *term = g->terms.at + k;
        if (ratfun_is_zero(&term->exponent) && !term->logs)
            series_set(limit, &term->coefficient);
        else
            *horizon = fmin(*horizon, real_part(term, where));
    }
    return *horizon > 0 ? NULL : "this argument has no limit at the start; write powers with ^";
}

static const char *apply(germ *g, series_function *function, germ_setting *where) {
    LOCAL_SERIES(c);
    double horizon;
    FAIL_WITH(take_limit(&c, &horizon, g, where));
    if (!function(&c, &c, where->with))
        return NOT_FINITE;
    set_constant(g, &c, horizon, where);
    return NULL;
}

const char *germ_exp(germ *g, germ_setting *where) {
    return apply(g, series_exp, where);
}

const char *germ_gamma(germ *g, germ_setting *where) {
    return apply(g, series_gamma, where);
}

const char *germ_zeta(germ *g, germ_setting *where) {
    return apply(g, series_zeta, where);
}

const char *germ_polylog(germ *a, germ *b, germ_setting *where) {
    LOCAL_SERIES(weight);
    LOCAL_SERIES(z);
    double first, second;
    FAIL_WITH(take_limit(&weight, &first, a, where));
    FAIL_WITH(take_limit(&z, &second, b, where));
    if (!series_polylog(&z, &weight, &z, where->with))
        return "this is infinite, or has the regulator in its second argument";
    set_constant(a, &z, fmin(first, second), where);
    return NULL;
}

static void germ_set(germ *out, const germ *g, const germ_setting *where) {
    drop_terms(out);
    ratfun_set(&out->exact, &g->exact, space_of(where)->F);
    EACH (k, g->terms.count)
        add_term(out, &g->terms.at[k].exponent, g->terms.at[k].logs, &g->terms.at[k].coefficient,
                 where);
    out->is_exact = g->is_exact;
    out->horizon = g->horizon;
}

static const char *integer_power(germ *g, slong exponent, germ_setting *where) {
    const space *S = space_of(where);
    if (FLINT_ABS(exponent) > MOST_EXACT_POWER_TERMS &&
        (!g->is_exact || exact_has_variables(&g->exact, S) ||
         ratfun_involves(&g->exact, S->eps, S->F)))
        return "this exponent is too large";
    if (exponent < 0)
        FAIL_WITH(invert(g, where));
    LOCAL_GERM(result, S);
    LOCAL_GERM(copy, S);
    ratfun_set_si(&result.exact, 1, S->F);
    for (slong bits = FLINT_ABS(exponent); bits; bits >>= 1) {
        germ_set(&copy, g, where);
        if (bits & 1)
            FAIL_WITH(germ_mul(&result, &copy, where));
        germ_set(&copy, g, where);
        if (bits > 1)
            FAIL_WITH(germ_mul(g, &copy, where));
    }
    SWAP(*g, result);
    return NULL;
}

const char *germ_pow(germ *a, germ *b, germ_setting *where) {
    const space *S = space_of(where);
    slong integer;
    if (b->is_exact && exact_integer(&integer, &b->exact, S))
        return integer_power(a, integer, where);
    const bool is_plain =
        b->is_exact && !exact_has_variables(&b->exact, S) && exact_order(&b->exact, S->eps, S) >= 0;
    if (a->is_exact && ratfun_is_zero(&a->exact) && is_plain &&
        exponent_real_part(&b->exact, S) > 0)
        return NULL;
    FAIL_WITH(take_logarithm(a, where));
    germ_term *term = a->terms.at;
    if (!ratfun_is_zero(&term->exponent) && !is_plain)
        return "the exponent of what vanishes at the start must be rational, or rational in the "
               "regulator with no pole";
    if (is_plain)
        algebraic_mul(&term->exponent, &term->exponent, &b->exact, S->R);
    LOCAL_SERIES(exponent);
    double horizon;
    FAIL_WITH(take_limit(&exponent, &horizon, b, where));
    a->horizon = fmin(a->horizon, horizon) + real_part(term, where);
    series_mul(&term->coefficient, &term->coefficient, &exponent, where->with);
    return series_exp(&term->coefficient, &term->coefficient, where->with) ? NULL : NOT_FINITE;
}

const char *germ_sqrt(germ *g, germ_setting *where) {
    const field *F = space_of(where)->F;
    LOCAL_GERM(half, space_of(where));
    ratfun_set_si(&half.exact, 1, F);
    ratfun_div_si(&half.exact, &half.exact, 2, F);
    return germ_pow(g, &half, where);
}

const char *germ_order(germ *g, germ_setting *where) {
    const space *S = space_of(where);
    slong order;
    if (!g->is_exact || ratfun_is_zero(&g->exact) || exact_has_variables(&g->exact, S) ||
        !ratfun_is_power_of(&order, &g->exact, S->eps, S->F))
        return "O takes a power of the regulator";
    LOCAL_SERIES(unknown);
    series_set_unknown(&unknown, order);
    set_constant(g, &unknown, INFINITY, where);
    return where->along ? NULL : NOT_EXACT;
}

const char *germ_uncertainty(germ *g, germ_setting *where) {
    FAIL_WITH(germ_expand(g, where));
    LOCAL_MAG(size);
    EACH (k, g->terms.count) {
        const acb_poly_struct *poly = &g->terms.at[k].coefficient.poly;
        EACH (j, poly->length) {
            acb_get_mag(size, poly->coeffs + j);
            acb_zero(poly->coeffs + j);
            acb_add_error_mag(poly->coeffs + j, size);
        }
    }
    return NULL;
}

#include "document/value.h"

#include "document/extent.h"

/* Why a product in which the order matters is refused under this rule, or null. */
static const char *doubt_about_order(product_rule rule) {
    if (rule == PRODUCTS_UNDECLARED)
        return "a derivative stands left of its variable, but the ring in force here is "
               "commutative; make it a Weyl algebra first, or write the derivatives on the right";
    if (rule == PRODUCTS_UNSURE)
        return "a derivative stands left of its variable: dx*x is x*dx + 1 in text, m2, singular "
               "and sage, but x*dx in maple, asir and mathematica; say which with --from";
    return NULL;
}

static const double BITS_PER_DIGIT = 3.3219; /* a little less than log2(10) */

void value_clear(value *v) {
    EACH (k, v->factors.count)
        ratfun_clear(&v->factors.at[k].base);
    flint_free(v->factors.at);
    op_clear(&v->derivatives);
    *v = (value){0};
}

void value_times_function(value *v, ratfun *f, const ring *R) {
    PUSH(v->factors, (lazy_power){*f, 1});
    *f = ratfun_zero(R->F);
}

void value_set_operator(value *v, op *P, const ring *R) {
    value_clear(v);
    LOCAL_RATFUN(zero, R->F);
    if (op_order(P, R) > 0)
        SWAP(v->derivatives, *P);
    else
        value_times_function(v, op_terms(P) ? P->coefficients.at : &zero, R);
    op_clear(P);
}

void value_set_derivative(value *v, slong variable, bool euler, const ring *R) {
    int32_t exponents[LIMIT_SYMBOLS];
    EACH (i, R->vars)
        exponents[i] = i == variable;
    v->derivatives = op_of_monomial(exponents, R);
    if (euler)
        ratfun_set_symbol(v->derivatives.coefficients.at, variable, R->F);
}

static const char *check_denominator(const lazy_power *p, const field *F) {
    const qpoly *below = &p->base.num;
    extent size = {0};
    extent_times_poly(&size, below->zpoly, below->content, (double)-p->exponent, F);
    if (below->zpoly->length > 1 && size.total_degree > (double)-p->exponent * LIMIT_FACTOR_DEGREE)
        return "this denominator has a degree above the limit of 10000";
    return p->exponent < -1 ? extent_excess(&size, F->symbols) : NULL;
}

static const char *check_factors(const value *v, const field *F) {
    /* One long polynomial times small monomials is the usual case, and needs no estimate. */
    slong long_factors = 0;
    bool plain = v->factors.count < 64;
    EACH (k, v->factors.count) {
        const lazy_power *p = v->factors.at + k;
        const zpoly *poly = p->base.num.zpoly;
        const char *why = p->exponent < 0 && (poly->length > 1 || p->exponent < -64)
                              ? check_denominator(p, F)
                              : NULL;
        if (why)
            return why;
        long_factors += poly->length > 1 && p->exponent > 0 ? p->exponent : 0;
        plain &= poly->bits <= MPOLY_MIN_BITS + 8 && FLINT_ABS(p->exponent) <= 16 &&
                 fmpq_height_bits(p->base.num.content) < 4096 && !p->base.den.count;
    }
    if ((plain && long_factors <= 1) || (v->factors.count == 1 && v->factors.at[0].exponent == 1))
        return NULL;
    extent size = {0}, below = {0};
    EACH (k, v->factors.count) {
        const lazy_power *p = v->factors.at + k;
        const double exponent = (double)FLINT_ABS(p->exponent);
        if (p->exponent > 0 || p->base.num.zpoly->length == 1)
            extent_times_poly(p->exponent > 0 ? &size : &below, p->base.num.zpoly,
                              p->base.num.content, exponent, F);
        EACH (i, p->base.den.count) {
            extent alone = {0};
            extent_times_poly(p->exponent < 0 ? &size : &alone, &p->base.den.at[i].base->poly, NULL,
                              exponent * (double)p->base.den.at[i].exponent, F);
            if (extent_excess(&alone, F->symbols))
                return extent_excess(&alone, F->symbols);
        }
    }
    if (long_factors <= 1 && size.bits < LIMIT_INTEGER_BITS / 1024.0)
        size.log_terms = 0; /* it is in memory already */
    return extent_excess(&size, F->symbols) ? extent_excess(&size, F->symbols)
                                            : extent_excess(&below, F->symbols);
}

const char *function_excess(const ratfun *f, const field *F) {
    const zpoly *above = f->num.zpoly;
    if (above->bits > MPOLY_MIN_BITS && zpoly_top_exponent(above, F) > LIMIT_EXPONENT)
        return EXPONENT_TOO_HIGH;
    if (FLINT_ABS(fmpz_mpoly_max_bits(above)) + (slong)fmpq_height_bits(f->num.content) >
        LIMIT_INTEGER_DIGITS * BITS_PER_DIGIT)
        return INTEGER_TOO_LONG;
    if (!f->den.count)
        return NULL;
    /* The product that the parser would make of it. The polynomials are only borrowed. */
    OWNED lazy_power *factors = NEW(lazy_power, f->den.count + 1);
    factors[0] = (lazy_power){{f->num, {0}}, 1};
    EACH (i, f->den.count) {
        const power pole = f->den.at[i];
        if (pole.exponent > LIMIT_EXPONENT)
            return EXPONENT_TOO_HIGH;
        factors[i + 1] = (lazy_power){{{{{1, 1}}, {pole.base->poly}}, {0}}, -pole.exponent};
    }
    return check_factors(&(value){.factors = {factors, f->den.count + 1, 0}}, F);
}

static const char *expand_factors(ratfun *out, value *v, const field *F) {
    const char *why = check_factors(v, F);
    if (why)
        return why;
    if (!v->factors.count) {
        ratfun_set_si(out, 1, F);
        return NULL;
    }
    EACH (k, v->factors.count)
        if (v->factors.at[k].exponent != 1)
            ratfun_pow(&v->factors.at[k].base, &v->factors.at[k].base, v->factors.at[k].exponent,
                       F);
    for (slong step = 1; step < v->factors.count; step *= 2)
        for (slong k = 0; k + step < v->factors.count; k += 2 * step) {
            ratfun *a = &v->factors.at[k].base, *b = &v->factors.at[k + step].base;
            if (a->num.zpoly->length < b->num.zpoly->length ||
                fmpz_mpoly_is_one(a->num.zpoly, F->z))
                SWAP(*a, *b);
            if (fmpz_mpoly_is_one(b->num.zpoly, F->z))
                fmpq_mul(a->num.content, a->num.content, b->num.content);
            else
                fmpq_mpoly_mul(&a->num, &a->num, &b->num, F->q);
            EACH (i, b->den.count)
                product_times(&a->den, b->den.at[i].base, b->den.at[i].exponent, F);
        }
    SWAP(*out, v->factors.at[0].base);
    if (v->factors.count > 1)
        ratfun_cancel(out, F);
    return NULL;
}

const char *value_expand(op *out, value *v, const ring *R) {
    LOCAL_RATFUN(f, R->F);
    LOCAL_OP result = {0};
    const bool has_factors = v->factors.count > 0;
    const char *why = expand_factors(&f, v, R->F);
    op_append(&result, &f, NULL, R);
    if (!why && !value_is_function(v) && op_terms(&result)) {
        if (op_terms(&v->derivatives) == 1 && ratfun_is_one(v->derivatives.coefficients.at, R->F))
            SWAP(result.exponents, v->derivatives.exponents);
        else if (!has_factors)
            SWAP(result, v->derivatives);
        else if ((why = product_excess(&result, &v->derivatives, true, R)) == NULL)
            op_mul_commuting(&result, &result, &v->derivatives, R);
    }
    SWAP(*out, result);
    value_clear(v);
    return why;
}

bool value_involves(const value *v, slong symbol, const ring *R) {
    EACH (k, v->factors.count)
        if (ratfun_involves(&v->factors.at[k].base, symbol, R->F))
            return true;
    EACH (t, op_terms(&v->derivatives))
        if (ratfun_involves(v->derivatives.coefficients.at + t, symbol, R->F))
            return true;
    return false;
}

bool value_meets(const op *derivatives, const value *v, const ring *R) {
    EACH (i, R->vars) {
        bool differentiates = false;
        EACH (t, op_terms(derivatives))
            differentiates |= op_monomial(derivatives, t, R)[i] > 0;
        if (differentiates && value_involves(v, i, R))
            return true;
    }
    return false;
}

static const char *multiply_operators(value *left, const op *right, bool commuting, const ring *R) {
    const char *why = product_excess(&left->derivatives, right, commuting, R);
    if (why)
        return why;
    (commuting ? op_mul_commuting : op_mul)(&left->derivatives, &left->derivatives, right, R);
    if (value_is_function(left))
        PUSH(left->factors, (lazy_power){ratfun_zero(R->F), 1});
    return NULL;
}

const char *value_multiply(value *left, value *right, product_rule rule, const ring *R) {
    if (rule != PRODUCTS_COMMUTE && !value_is_function(left) &&
        value_meets(&left->derivatives, right, R)) {
        LOCAL_OP expanded = {0};
        const char *why = doubt_about_order(rule);
        why = why ? why : value_expand(&expanded, right, R);
        return why ? why : multiply_operators(left, &expanded, false, R);
    }
    EACH (k, right->factors.count)
        PUSH(left->factors, right->factors.at[k]);
    right->factors.count = 0;
    if (value_is_function(right))
        return NULL;
    if (!value_is_function(left))
        return multiply_operators(left, &right->derivatives, true, R);
    SWAP(left->derivatives, right->derivatives);
    return NULL;
}

static const char *raise_operator(value *v, slong exponent, product_rule rule, const ring *R) {
    const bool commuting = rule == PRODUCTS_COMMUTE || !value_meets(&v->derivatives, v, R);
    if (!commuting && doubt_about_order(rule))
        return doubt_about_order(rule);
    LOCAL_OP base = {0};
    const char *why = value_expand(&base, v, R);
    if (why || (why = power_excess(&base, exponent, commuting, R)) != NULL)
        return why;
    LOCAL_OP result = op_copy(&base, R);
    if (commuting && op_terms(&base) == 1) {
        ratfun_pow(result.coefficients.at, result.coefficients.at, exponent, R->F);
        EACH (i, R->vars)
            result.exponents.at[i] *= (int32_t)exponent;
    } else {
        for (slong k = 1; k < exponent && op_terms(&base); k++)
            (commuting ? op_mul_commuting : op_mul)(&result, &base, &result, R);
    }
    value_set_operator(v, &result, R);
    return NULL;
}

const char *value_raise(value *v, slong exponent, product_rule rule, const ring *R) {
    if (exponent < 0 && !value_is_function(v))
        return "an operator with derivatives has no inverse";
    EACH (k, exponent <= 0 ? v->factors.count : 0)
        if (ratfun_is_zero(&v->factors.at[k].base))
            return exponent ? "division by zero" : "0^0 has no value";
    if (!exponent)
        value_clear(v);
    if (!value_is_function(v))
        return exponent == 1 ? NULL : raise_operator(v, exponent, rule, R);
    EACH (k, v->factors.count) {
        v->factors.at[k].exponent *= exponent;
        if (FLINT_ABS(v->factors.at[k].exponent) > LIMIT_EXPONENT)
            return EXPONENT_TOO_HIGH;
    }
    return NULL;
}

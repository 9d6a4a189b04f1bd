#include "orthant/ground.h"

ground_values ground_at(const ground *G, const acb_t regulator, slong precision) {
    const ground_values at = {G, balls_new(G->F->symbols), precision};
    acb_one(at.of_symbols.at + ABSCISSA);
    if (regulator)
        acb_set(at.of_symbols.at + REGULATOR, regulator);
    EACH (k, G->constants->count)
        evaluate_constant(at.of_symbols.at + FIRST_CONSTANT + k, G->constants->at + k,
                          (evaluator){G->S, NULL, precision});
    return at;
}

/* The powers of each symbol's value, as far as the polynomial has them. */
typedef VEC(balls) power_table;

static void power_table_clear(power_table *powers) {
    EACH (s, powers->count)
        balls_clear(powers->at + s);
    flint_free(powers->at);
}

static power_table powers_for(const zpoly *p, const ground_values *at) {
    const field *F = at->G->F;
    slong degrees[LIMIT_SYMBOLS];
    fmpz_mpoly_degrees_si(degrees, p, F->z);
    power_table powers = {0};
    EACH (s, F->symbols) {
        PUSH(powers, balls_new(degrees[s] + 1));
        _acb_vec_set_powers(LAST(powers).at, at->of_symbols.at + s, degrees[s] + 1, at->precision);
    }
    return powers;
}

/* By the powers of the symbol. For the symbol -1 there is one coefficient. */
static balls coefficients_of(const zpoly *p, slong symbol, const ground_values *at) {
    const field *F = at->G->F;
    SCOPED(power_table_clear) power_table powers = powers_for(p, at);
    const balls sums = balls_new(symbol < 0 ? 1 : powers.at[symbol].count);
    ulong exponents[LIMIT_SYMBOLS];
    LOCAL_ACB(monomial);
    EACH (t, zpoly_terms(p)) {
        zpoly_exponents(exponents, p, t, F);
        acb_srcptr value = powers.at[0].at;
        EACH (s, F->symbols) {
            if (s == symbol || !exponents[s])
                continue;
            if (value == powers.at[0].at) {
                value = powers.at[s].at + exponents[s];
                continue;
            }
            acb_mul(monomial, value, powers.at[s].at + exponents[s], at->precision);
            value = monomial;
        }
        acb_addmul_fmpz(sums.at + (symbol < 0 ? 0 : exponents[symbol]), value,
                        zpoly_coefficient(p, t), at->precision);
    }
    if (symbol < 0 || acb_is_one(at->of_symbols.at + symbol))
        return sums;
    EACH (k, sums.count)
        acb_mul(sums.at + k, sums.at + k, powers.at[symbol].at + k, at->precision);
    return sums;
}

static void denominator_of(acb_t out, const ratfun *f, const ground_values *at) {
    acb_set_fmpz(out, fmpq_denref(ratfun_content(f)));
    EACH (j, ratfun_poles(f)->count) {
        const power pole = ratfun_poles(f)->at[j];
        LOCAL_BALLS value = coefficients_of(&pole.base->poly, -1, at);
        acb_pow_ui(value.at, value.at, (ulong)pole.exponent, at->precision);
        acb_mul(out, out, value.at, at->precision);
    }
}

void ball_of(acb_t out, const ratfun *f, const ground_values *at) {
    LOCAL_BALLS above = coefficients_of(ratfun_primitive(f), -1, at);
    acb_mul_fmpz(above.at, above.at, fmpq_numref(ratfun_content(f)), at->precision);
    denominator_of(out, f, at);
    acb_div(out, above.at, out, at->precision);
}

void polynomial_of(acb_poly_t out, const ratfun *f, slong symbol, const ground_values *at) {
    assert(!ratfun_has_pole_in(f, symbol));
    LOCAL_BALLS above = coefficients_of(ratfun_primitive(f), symbol, at);
    LOCAL_ACB(scale);
    denominator_of(scale, f, at);
    acb_inv(scale, scale, at->precision);
    acb_mul_fmpz(scale, scale, fmpq_numref(ratfun_content(f)), at->precision);
    acb_poly_fit_length(out, above.count);
    _acb_vec_scalar_mul(out->coeffs, above.at, above.count, scale, at->precision);
    _acb_poly_set_length(out, above.count);
    _acb_poly_normalise(out);
}

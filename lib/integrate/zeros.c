#include "integrate/zeros.h"

#include "euler/hull.h"
#include "euler/positivity.h"

enum { COEFFICIENT_BITS = 512, CERTIFICATE_BITS = 40, ROOT_COUNT_BITS = 400 };

static const double NEARLY_FULL = 0.99;

void ball_polynomial_clear(ball_polynomial *p) {
    tuples_clear(&p->monomials);
    balls_clear(&p->coefficients);
}

wc_status ball_polynomial_init(ball_polynomial *p, const integral_image *M,
                               const index_sum *terms) {
    const ground *G = &M->Q->G;
    *p = (ball_polynomial){{.width = M->over}, balls_new(terms->coefficients.count)};
    LOCAL_GROUND_VALUES at = ground_at(G, NULL, COEFFICIENT_BITS);
    EACH (t, terms->coefficients.count) {
        if (ratfun_involves(terms->coefficients.at + t, REGULATOR, G->F))
            return GIVE_UP(G->context,
                           "%s: the regulator stands in a base, a denominator or an exponential "
                           "that is integrated over; give it a value with --at",
                           G->position);
        tuples_add(&p->monomials, place_of(terms, t, &M->monomials));
        ball_of(p->coefficients.at + t, terms->coefficients.at + t, &at);
        if (acb_contains_zero(p->coefficients.at + t))
            return GIVE_UP(G->context,
                           "%s: a coefficient cannot be told from 0 at this point; write each "
                           "number in one way",
                           G->position);
    }
    assert(p->monomials.count == terms->coefficients.count);
    return WC_OK;
}

int common_sign(const ball_polynomial *p) {
    int sign = 0;
    EACH (t, p->coefficients.count) {
        acb_srcptr c = p->coefficients.at + t;
        const int own = is_on_right(c) ? 1 : -1;
        if (!acb_is_real(c) || own == -sign)
            return 0;
        sign = own;
    }
    return sign;
}

/* False unless they are less than a half turn apart. */
static bool find_arguments(arb_t low, arb_t high, const ball_polynomial *p, int sign) {
    LOCAL_ACB(c);
    LOCAL_ARB(argument);
    LOCAL_ARB(half_turn);
    arb_const_pi(half_turn, COEFFICIENT_BITS);
    EACH (t, p->coefficients.count) {
        acb_mul_si(c, p->coefficients.at + t, sign, COEFFICIENT_BITS);
        acb_arg(argument, c, COEFFICIENT_BITS);
        arb_div(argument, argument, half_turn, COEFFICIENT_BITS);
        if (acb_is_real(c))
            arb_set_si(argument, !is_on_right(c));
        arb_min(low, t ? low : argument, argument, COEFFICIENT_BITS);
        arb_max(high, t ? high : argument, argument, COEFFICIENT_BITS);
    }
    arb_sub(argument, high, low, COEFFICIENT_BITS);
    arb_sub_si(argument, argument, 1, COEFFICIENT_BITS);
    return arb_is_negative(argument);
}

/* A short number below the real part. It is never 0, since that would drop the term. */
static void bound_real_part(fmpq_t out, const acb_t c, int sign, slong bits) {
    LOCAL_ARB(x);
    arb_mul_si(x, acb_realref(c), sign, COEFFICIENT_BITS);
    if (arb_is_zero(x))
        arb_add_error_2exp_si(x, -bits);
    arb_get_lbound_arf(arb_midref(x), x, bits);
    arf_get_fmpq(out, arb_midref(x));
}

/* The one variable that the monomials have, or -1. */
static slong only_variable(const tuples *monomials) {
    slong found = -1;
    EACH (t, monomials->count)
        EACH (i, monomials->width) {
            if (tuple_at(monomials, t)[i] && found >= 0 && found != i)
                return -1;
            found = tuple_at(monomials, t)[i] ? i : found;
        }
    return found;
}

/* In one variable, the roots can be counted: those of f(x^2) on the real line. */
static bool is_positive_on_line(const tuples *monomials, const fmpq *coefficients, slong variable) {
    slong lowest = WORD_MAX;
    EACH (t, monomials->count)
        lowest = FLINT_MIN(lowest, tuple_at(monomials, t)[variable]);
    fmpq_poly_t exact;
    fmpq_poly_init(exact);
    EACH (t, monomials->count)
        fmpq_poly_set_coeff_fmpq(exact, 2 * (tuple_at(monomials, t)[variable] - lowest),
                                 coefficients + t);
    LOCAL_FMPZ_POLY(f);
    fmpq_poly_get_numerator(f, exact);
    fmpq_poly_clear(exact);
    return fmpz_sgn(f->coeffs) > 0 && fmpz_poly_is_squarefree(f) && !fmpz_poly_num_real_roots(f);
}

static bool is_firmly_right(const ball_polynomial *p, int sign) {
    const slong count = p->coefficients.count, variable = only_variable(&p->monomials);
    fmpq *bounds = _fmpq_vec_init(count);
    EACH (t, count)
        bound_real_part(bounds + t, p->coefficients.at + t, sign,
                        variable < 0 ? CERTIFICATE_BITS : ROOT_COUNT_BITS);
    const bool is_proven = variable < 0 ? is_firmly_positive(&p->monomials, bounds)
                                        : is_positive_on_line(&p->monomials, bounds, variable);
    _fmpq_vec_clear(bounds, count);
    return is_proven;
}

static bool is_below_axis(const ball_polynomial *p, int sign) {
    bool has_lower = false;
    EACH (t, p->coefficients.count) {
        arb_srcptr y = acb_imagref(p->coefficients.at + t);
        if (!(sign > 0 ? arb_is_nonpositive(y) : arb_is_nonnegative(y)))
            return false;
        has_lower |= arb_is_nonzero(y);
    }
    return has_lower;
}

/* If the half plane is nearly full, as with a narrow width, the stages have little room. */
static value_region prefer_detour(int *sign, arb_t low, arb_t high, const ball_polynomial *p) {
    if (arf_get_d(arb_midref(high), ARF_RND_NEAR) - arf_get_d(arb_midref(low), ARF_RND_NEAR) <
        NEARLY_FULL)
        return IN_HALF_PLANE;
    if (is_below_axis(p, -*sign))
        *sign = -*sign;
    if (!is_below_axis(p, *sign))
        return IN_HALF_PLANE;
    arb_set_si(low, -1);
    arb_zero(high);
    return BELOW_AXIS;
}

value_region locate_values(int *sign, arb_t low, arb_t high, const ball_polynomial *p) {
    const int likely = arf_sgn(arb_midref(acb_realref(p->coefficients.at))) < 0 ? -1 : 1;
    EACH (k, 2) {
        *sign = k ? -likely : likely;
        if (find_arguments(low, high, p, *sign))
            return prefer_detour(sign, low, high, p);
    }
    const bool is_real = _acb_vec_is_real(p->coefficients.at, p->coefficients.count);
    for (*sign = 1; *sign >= -1; *sign -= 2)
        if (is_firmly_right(p, *sign)) {
            arb_set_d(high, is_real ? 0 : 0.5);
            arb_neg(low, high);
            return FIRMLY_RIGHT;
        }
    for (*sign = 1; *sign >= -1; *sign -= 2)
        if (is_below_axis(p, *sign)) {
            arb_set_si(low, -1);
            arb_zero(high);
            return BELOW_AXIS;
        }
    return is_real ? REAL_WITH_SIGNS : ANYWHERE;
}

/* A monomial that is a lower power of a mean of others cannot compete with them. The rest, with a
 * large constant, must be firmly positive. */
bool grows_firmly(const ball_polynomial *p) {
    const slong width = p->monomials.width;
    SCOPED(tuples_clear) tuples right = {.width = width}, origin = {.width = width};
    OWNED int32_t *zero = NEW(int32_t, width);
    tuples_add(&origin, zero);
    LOCAL_BALL_POLYNOMIAL leading = {{.width = width}, balls_new(p->coefficients.count + 1)};
    EACH (t, p->coefficients.count)
        if (is_on_right(p->coefficients.at + t))
            tuples_add(&right, tuple_at(&p->monomials, t));
    acb_ptr constant = leading.coefficients.at + tuples_add(&leading.monomials, zero);
    LOCAL_ACB(size);
    acb_one(constant);
    EACH (t, p->coefficients.count) {
        const int32_t *monomial = tuple_at(&p->monomials, t);
        assert(exponents_last(monomial, width) >= 0);
        if (!is_on_right(p->coefficients.at + t) && hull_overshadows(&right, &origin, monomial))
            continue;
        acb_set(leading.coefficients.at + tuples_add(&leading.monomials, monomial),
                p->coefficients.at + t);
        acb_abs(acb_realref(size), p->coefficients.at + t, CERTIFICATE_BITS);
        acb_add(constant, constant, size, CERTIFICATE_BITS);
    }
    const ball_polynomial used = {leading.monomials,
                                  {leading.coefficients.at, leading.monomials.count}};
    return is_firmly_right(&used, 1);
}

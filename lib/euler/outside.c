/* Outside its region an integral need not be the continuation of what it is inside: the integral of
 * |u - z| exp(-u) is not, nor is one whose contour is pinched. Two cases are safe.
 *
 * The exponential is *sharp* if its outer terms are constant, or all are corners. Then it either
 * decays as domain.c demands, or grows in an open cone of directions, and no integral exists. So if
 * no factor has symbols, there is nothing outside.
 *
 * Otherwise, let d be a real direction in which each condition that can fail grows at a constant
 * rate, and the others stay as they are. Let z be a generic real point at which a sharp exponential
 * decays. Then z + t d is in the region for large t. For Im t > 0, the terms of a factor that move
 * with t have positive imaginary parts, and a face without such terms is as positive as in the
 * region. So no face has a zero, and the proof in domain.c holds for all Re t >= 0, Im t > 0. The
 * limit at t = 0 is the integral in which each factor, taken positive in the region, has + i0.
 * That is the integrand's own meaning only if no modulus hides in its powers. */
#include "euler/outside.h"

#include "euler/hull.h"

/* Whether f is a sum of even monomials with positive coefficients. */
static bool is_sum_of_squares(const ratfun *f, const field *F) {
    if (!ratfun_is_polynomial(f) || fmpq_sgn(ratfun_content(f)) < 0)
        return false;
    ulong exponents[LIMIT_SYMBOLS];
    EACH (t, ratfun_terms(f)) {
        if (fmpz_sgn(zpoly_coefficient(ratfun_primitive(f), t)) < 0)
            return false;
        zpoly_exponents(exponents, ratfun_primitive(f), t, F);
        EACH (s, F->symbols)
            if (exponents[s] % 2)
                return false;
    }
    return true;
}

bool is_always_positive(const ratfun *f, const field *F) {
    if (!is_sum_of_squares(f, F))
        return false;
    ulong exponents[LIMIT_SYMBOLS];
    zpoly_exponents(exponents, ratfun_primitive(f), ratfun_terms(f) - 1, F);
    EACH (s, F->symbols)
        if (exponents[s])
            return false;
    return true;
}

static bool is_corner(const tuples *points, slong k) {
    SCOPED(tuples_clear) tuples others = {.width = points->width};
    EACH (j, points->count)
        if (j != k)
            tuples_add(&others, tuple_at(points, j));
    return !hull_holds(&others, tuple_at(points, k));
}

static bool is_sharp(const requirement *decay, const field *F) {
    if (!requirement_has_symbols(decay, F))
        return true;
    EACH (t, decay->exponents.count)
        if (!is_corner(&decay->exponents, t))
            return false;
    return true;
}

static bool moves(const factor *f, const integral *I) {
    bool has_symbols = false;
    for (slong s = I->over; s < I->R->F->symbols; s++)
        has_symbols |= f->degrees[s] > 0;
    return has_symbols && factor_involves_first(f, I->over);
}

/* Whether each factor that has symbols is the only such in one base, occurs once in all bases, and
 * is not hidden. Otherwise a modulus can arise where the factor changes its sign. */
static bool powers_are_plain(const family *K) {
    const integral *I = K->I;
    EACH (k, K->hidden.count)
        if (moves(K->hidden.at[k], I))
            return false;
    OWNED product seen = {0};
    EACH (k, I->twists.count) {
        if (ratfun_is_zero(&I->twists.at[k].base))
            continue;
        OWNED product pieces = irreducible_factors(&I->twists.at[k].base, I->R->F);
        slong moving = 0;
        EACH (j, pieces.count) {
            if (!moves(pieces.at[j].base, I))
                continue;
            moving += FLINT_ABS(pieces.at[j].exponent);
            if (moving > 1 || product_exponent(&seen, pieces.at[j].base))
                return false;
            product_times(&seen, pieces.at[j].base, 1, I->R->F);
        }
    }
    return true;
}

/* An i0 in the factors would then not say which contour is meant. */
static bool moves_more_than_powers(const family *K) {
    EACH (k, K->factors.count)
        if (is_essential(K, k) && moves(K->factors.at[k], K->I))
            return true;
    return K->X && integral_has_moving_bounds(K->X->given);
}

/* Whether the direction may have a part along this symbol. */
static bool may_move(slong s, const ratfun_list *conditions, const field *F) {
    LOCAL_RATFUN(slope, F);
    EACH (k, conditions->count) {
        ratfun_derivative(&slope, conditions->at + k, s, F);
        if (is_sum_of_squares(conditions->at + k, F) ? !ratfun_is_zero(&slope)
                                                     : !ratfun_is_constant(&slope, F))
            return false;
    }
    return true;
}

/* By Gordan's theorem there is a direction unless 0 is a mean of the slopes of the binding
 * conditions. Those are the columns, and the last row sums their weights. */
static bool has_direction(const ratfun_list *conditions, const ratfun_list *binding,
                          const field *F) {
    fmpq_mat_t A;
    fmpq_mat_init(A, F->symbols + 1, binding->count + 1);
    LOCAL_RATFUN(slope, F);
    EACH (s, F->symbols) {
        if (!may_move(s, conditions, F))
            continue;
        EACH (k, binding->count) {
            ratfun_derivative(&slope, binding->at + k, s, F);
            fmpq_set(fmpq_mat_entry(A, s, k), ratfun_content(&slope));
        }
    }
    EACH (k, binding->count + 1)
        fmpq_one(fmpq_mat_entry(A, F->symbols, k));
    const bool has = !cone_holds_last_column(A);
    fmpq_mat_clear(A);
    return has;
}

outside judge_outside(const family *K, const requirement_list *list, const ratfun_list *conditions,
                      bool has_all_factors) {
    const field *F = K->R->F;
    OWNED ratfun_list binding = {0}; /* borrowed: those that a generic point can fail */
    EACH (k, conditions->count)
        if (!is_sum_of_squares(conditions->at + k, F))
            PUSH(binding, conditions->at[k]);
    if (!binding.count)
        return NO_INTEGRAL;
    bool factors_move = false;
    EACH (k, list->count) {
        const requirement *r = list->at + k;
        if (r->base)
            factors_move |= requirement_has_symbols(r, F);
        else if (!is_sharp(r, F))
            return NOT_KNOWN;
    }
    if (!factors_move)
        return NO_INTEGRAL;
    return has_all_factors && powers_are_plain(K) && !moves_more_than_powers(K) &&
                   has_direction(conditions, &binding, F)
               ? WITH_I0
               : NOT_KNOWN;
}

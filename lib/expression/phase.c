#include "expression/phase.h"

#include "document/orthants.h"

/* SPLITS if the polynomial is seen to be positive on the orthant. */
static splitting_of_power judge_polynomial(const zpoly *p, const integral *I) {
    const field *F = I->R->F;
    splitting_of_power found = SPLITS;
    ulong exponents[LIMIT_SYMBOLS];
    EACH (t, zpoly_terms(p)) {
        if (fmpz_sgn(zpoly_coefficient(p, t)) < 0)
            return MAY_NOT_SPLIT;
        zpoly_exponents(exponents, p, t, F);
        for (slong s = I->over; s < F->symbols; s++) {
            if (exponents[s] % 2)
                return MAY_NOT_SPLIT;
            if (exponents[s])
                found = SPLITS_IF_REAL;
        }
    }
    return found;
}

static void worsen(splitting_of_power *found, splitting_of_power other) {
    *found = FLINT_MAX(*found, other);
}

/* Likewise, on the domain. */
static splitting_of_power judge_base(const ratfun *base, const integral *I) {
    splitting_of_power found = SPLITS;
    LOCAL_RATFUN(image, I->R->F);
    EACH (halves, WORD(1) << integral_whole_lines(I)) {
        SCOPED(substitution_clear) substitution map;
        integral_free(integral_on_orthant(&map, I, (ulong)halves));
        substitute(&image, base, &map);
        if (fmpq_sgn(ratfun_content(&image)) <= 0)
            return MAY_NOT_SPLIT;
        worsen(&found, judge_polynomial(ratfun_primitive(&image), I));
        EACH (j, ratfun_poles(&image)->count)
            worsen(&found, judge_polynomial(&ratfun_poles(&image)->at[j].base->poly, I));
    }
    return found;
}

/* A bound that has symbols makes the names of integration complex with them. */
static bool is_always_real(const ratfun *f, const integral *I) {
    return ratfun_is_constant(f, I->R->F) ||
           !(integral_has_symbols_in(I, f) || integral_has_moving_bounds(I));
}

/* Where the symbols are as `allowed` says. */
static bool has_small_phase(const ratfun *rational, const twist_list *twists, const integral *I,
                            splitting_of_power allowed) {
    LOCAL_FMPQ(half_turns);
    LOCAL_FMPQ(size);
    EACH (k, twists->count) {
        const twist *t = twists->at + k;
        if (allowed == SPLITS && !is_always_real(&t->exponent, I))
            return false;
        if (ratfun_is_zero(&t->base) || judge_base(&t->base, I) <= allowed)
            continue;
        if (!ratfun_is_constant(&t->exponent, I->R->F))
            return false;
        fmpq_abs(size, ratfun_content(&t->exponent));
        fmpq_add(half_turns, half_turns, size);
    }
    return fmpq_is_zero(half_turns) ||
           (fmpq_cmp_si(half_turns, 1) < 0 && judge_base(rational, I) <= allowed);
}

splitting_of_power power_splits(const ratfun *rational, const twist_list *twists,
                                const integral *I) {
    if (has_small_phase(rational, twists, I, SPLITS))
        return SPLITS;
    return has_small_phase(rational, twists, I, SPLITS_IF_REAL) ? SPLITS_IF_REAL : MAY_NOT_SPLIT;
}

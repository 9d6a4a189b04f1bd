/* The relations of family.h drop the boundary terms of integration by parts, and treat a power of a
 * product as the product of the powers. A twisted cycle has no boundary and carries its own branch,
 * so there they always hold. Over the orthant they can fail: at a zero of a factor, where the terms
 * of a factor cancel at infinity, where the exponential does not decay, or at a pole in the
 * exponents. This file proves that none of that happens, or says what it could not exclude.
 *
 * Theorem. Let p be a real point of the variables and parameters, at which
 *
 *  1. the integrand and each summand of a master have a value, and no base of a power is 0;
 *  2. each irreducible factor f of a base or of the denominator is firmly positive (positivity.h),
 *     or -f is. That includes a factor whose exponents add up to a natural number: sqrt(f^2) is
 *     only f if f keeps its sign;
 *  3. the outer terms of -g are firmly positive, where exp(g) is the exponential. A term is
 *     inner if its exponent is a multiple, by less than 1, of a point of the Newton polytope of g;
 *  4. no column of a master lies on a pole of cone.c.
 *
 * In 2 and 3 the terms are those of the family, also if their coefficients vanish at p. Then the
 * masters' integrals over the orthant, continued in the exponents where they diverge, are analytic
 * around p and satisfy every relation.
 *
 * Proof. A small complex change of the coefficients changes f by a small multiple of the sum of its
 * monomials. So by 2, |f| lies between two multiples of that sum, uniformly around p; and each base
 * is the product of its factors with a phase that is constant on the orthant. An inner term is at
 * most a constant plus any small multiple of the outer monomials. So by 3, Re g is at most a
 * constant less a multiple of those. Hence the column m converges, uniformly around p, if beta + m
 * lies inside the cone of the shifts. It can then be differentiated under the integral, and leaves
 * nothing on the boundary, so its relations hold. For a facet l of the cone they give
 *
 *     l(beta + m) [m] = - the sum over the shifts t of l(t) c_t [m + t],
 *
 * where l(m + t) > l(m), and no other facet falls. That continues each column in beta, with no
 * poles but those of cone.c, and the relations continue with it. By 4 the masters have none at p,
 * and so neither has any column that they lead to.
 *
 * The connection follows from the relations at generic points. So it holds around p, and at p
 * itself if it has no pole there: that is what makes the limit of --at true. Further away it holds
 * for the analytic continuation, which need not be the integral: see outside.c.
 *
 * A factor whose exponent is no integer is excused from 2 if chambers.c shows that its zeros leave
 * no boundary term. They cut the orthant into chambers, on each of which every base has a constant
 * phase. The theorem then holds for each chamber, and so for their sum with any branches.
 *
 * Bounds. The integral is the sum of its images on orthants (coordinates.h), whose families differ
 * only by the signs of some x_i. The bounds must have distinct values at p, and 2 and 3 must hold
 * in each orthant. The theorem then holds for each image, and so for the sum. Fractions and seams
 * (family.h) need more.
 *
 * Let g = P/Q. The factors of Q are never excused, so |Q| is within a constant factor of the sum of
 * its monomials. In 3 take the terms of -P times the sign of Q, and call one inner if its exponent
 * is a mean of those of P and Q, in which Q has some weight. Such a term is at most a constant
 * times |Q| plus any small multiple of the outer monomials. So exp(g) is bounded, and decays along
 * each path x = r^w on which a fraction grows. Each other path gives a functional that is not
 * negative on shifts and fractions, and is 0 on a shift of each factor. These make up the faces of
 * the dual cone that cone.c keeps. The identity for a facet gains terms m + t and m + t + t', for a
 * fraction t and a shift t', with the factors l(t) and l(t'). So it continues the columns as
 * before.
 *
 * At a seam, no base has the factor x_i, and the only facet with x_i going to 0 is x_i = 0 itself.
 * So the integrand of a column is smooth across x_i = 0, and to lower its power of x_i lowers no
 * other facet. Scale a point inside the cone until it has the column's power of x_i, and take the
 * exponents from there. Then the derivative by x_i converges, and its integral over the whole line
 * is 0. That continues in the other exponents, by 4. It holds for the sum of the two halves only.
 */
#include "euler/domain.h"

#include "euler/chambers.h"
#include "euler/cone.h"
#include "euler/hull.h"

void domain_clear(domain *D) {
    flint_free(D->doubt.at);
    ratfuns_clear(&D->conditions);
    *D = (domain){0};
}

/* Hypothesis 1 */

static bool integrand_has_value(const integral *I, substitution *at) {
    LOCAL_RATFUN(value, I->R->F);
    EACH (k, I->twists.count) {
        const twist *t = I->twists.at + k;
        if (substitute(&value, &t->exponent, at) || substitute(&value, &t->base, at) ||
            ratfun_is_zero(&value) != ratfun_is_zero(&t->base))
            return false;
    }
    return !substitute(&value, &I->rational, at);
}

static bool bounds_have_values(const integral *I, const assignment *at) {
    SCOPED(substitution_clear) substitution map;
    substitution_in_integral(&map, I, at);
    SCOPED(integral_release) integral *image = integral_beside(I);
    return !integral_map_ranges(image, I, &map);
}

static void doubt_values(domain *D, const integral *I, const master_list *masters,
                         const assignment *at) {
    const field *F = I->R->F;
    SCOPED(substitution_clear) substitution map;
    substitution_in_integral(&map, I, at);
    if (!integrand_has_value(I, &map)) {
        put(&D->doubt, "the integrand is singular");
        return;
    }
    LOCAL_RATFUN(value, F);
    EACH (j, masters->count)
        EACH (k, masters->at[j].count)
            if (substitute(&value, masters->at[j].at + k, &map)) {
                put_format(&D->doubt, "master %ld is singular", j + 1);
                return;
            }
}

/* Hypotheses 2 and 3 */

/* By hypothesis 1 there is no pole. */
static ratfun value_at(const ratfun *f, substitution *at) {
    ratfun value = ratfun_zero(at->to);
    const factor *pole = substitute(&value, f, at);
    assert(!pole);
    return value;
}

static const int32_t *power_of_x(const index_sum *f, slong term, const family *K) {
    return term_indices(f, term, K) + K->factors.count;
}

/* Takes the requirement, and adds it for each orthant in which it is a different one. */
static void require_everywhere(requirement_list *list, requirement r, const family *K) {
    const field *F = K->R->F;
    const slong first = list->count;
    PUSH(*list, r);
    EACH (s, K->I->over) {
        if (!K->X || !range_is_whole_line(K->X->given->ranges + s))
            continue;
        bool has_odd_power = false;
        EACH (t, r.exponents.count)
            has_odd_power |= tuple_at(&r.exponents, t)[s] % 2 != 0;
        if (!has_odd_power)
            continue;
        const slong end = list->count;
        for (slong k = first; k < end; k++) {
            requirement mirrored = {r.base, .exponents = {.width = K->I->over}};
            EACH (t, r.exponents.count) {
                tuples_add(&mirrored.exponents, tuple_at(&r.exponents, t));
                PUSH(mirrored.coefficients, ratfun_copy(list->at[k].coefficients.at + t, F));
                if (tuple_at(&r.exponents, t)[s] % 2)
                    ratfun_neg(&LAST(mirrored.coefficients), &LAST(mirrored.coefficients), F);
            }
            PUSH(*list, mirrored);
        }
    }
}

static void require_factor(requirement_list *list, const factor *base, const family *K,
                           substitution *at) {
    SCOPED(index_sum_clear) index_sum terms = factor_terms(K, base);
    requirement r = {base, .exponents = {.width = K->I->over}};
    EACH (t, terms.coefficients.count) {
        tuples_add(&r.exponents, power_of_x(&terms, t, K));
        PUSH(r.coefficients, value_at(terms.coefficients.at + t, at));
    }
    require_everywhere(list, r, K);
}

static bool is_term_of_exponential(const family *K, const index_sum *terms, slong t) {
    return terms == &K->fractions ||
           exponents_last(term_indices(terms, t, K), K->factors.count) < 0;
}

/* The terms of g = P/Q are divided by a corner term of Q, which has its sign in every orthant. */
static void require_decay(requirement_list *list, const family *K, substitution *at) {
    const field *F = K->R->F;
    const index_sum *terms = K->fractions.coefficients.count ? &K->fractions : &K->shifts;
    SCOPED(index_sum_clear) index_sum Q = essential_terms(K);
    SCOPED(tuples_clear) tuples above = {.width = K->I->over}, below = {.width = K->I->over};
    EACH (t, terms->coefficients.count)
        if (is_term_of_exponential(K, terms, t))
            tuples_add(&above, power_of_x(terms, t, K));
    EACH (t, Q.coefficients.count)
        tuples_add(&below, power_of_x(&Q, t, K));
    const slong corner = anchor_term(&below);
    SCOPED(ratfun_clear) ratfun sign = value_at(Q.coefficients.at + corner, at);
    ratfun_neg(&sign, &sign, F);
    requirement r = {.exponents = {.width = K->I->over}};
    int32_t power[LIMIT_SYMBOLS];
    EACH (t, terms->coefficients.count) {
        if (!is_term_of_exponential(K, terms, t) ||
            hull_overshadows(&above, &below, power_of_x(terms, t, K)))
            continue;
        EACH (s, K->I->over)
            power[s] = power_of_x(terms, t, K)[s] - tuple_at(&below, corner)[s];
        tuples_add(&r.exponents, power);
        PUSH(r.coefficients, value_at(terms->coefficients.at + t, at));
        ratfun_mul(&LAST(r.coefficients), &LAST(r.coefficients), &sign, F);
    }
    if (r.exponents.count)
        require_everywhere(list, r, K);
}

static ratfun_list beta_at(const family *K, substitution *at) {
    ratfun_list beta = {0};
    EACH (i, K->axes)
        PUSH(beta, value_at(K->beta.at + i, at));
    return beta;
}

static requirement_list requirements_at(const family *K, domain_kind kind, substitution *at) {
    requirement_list list = {0};
    SCOPED(ratfuns_clear) ratfun_list beta = beta_at(K, at);
    EACH (k, K->factors.count)
        if (kind == ORTHANT || is_essential(K, k) || !is_branching(beta.at + k, K->R->F))
            require_factor(&list, K->factors.at[k], K, at);
    EACH (k, K->hidden.count)
        require_factor(&list, K->hidden.at[k], K, at);
    require_decay(&list, K, at);
    return list;
}

positivity positivity_of_integrand(const family *K) {
    SCOPED(substitution_clear) substitution generic;
    substitution_init_identity(&generic, K->R->F);
    SCOPED(requirements_clear) requirement_list list = requirements_at(K, ORTHANT, &generic);
    SCOPED(region_clear) region found = find_region(&list, K->R->F);
    return found.best;
}

/* Its kind is TWISTED if hypothesis 2 or 3 is in doubt. */
static domain examine_signs(const family *K, domain_kind kind, substitution *at) {
    SCOPED(requirements_clear) requirement_list list = requirements_at(K, kind, at);
    SCOPED(region_clear) region found = find_region(&list, K->R->F);
    domain D = {.kind = TWISTED};
    OWNED buffer shown = {0};
    if (found.best == FIRMLY_POSITIVE) {
        D.kind = kind;
        D.outside = judge_outside(K, &list, &found.conditions, kind == ORTHANT);
        SWAP(D.conditions, found.conditions);
    } else if (list.at[found.culprit].base) {
        put_format(&D.doubt, "%s may have zeros on it or on its boundary",
                   show_given_factor(&shown, list.at[found.culprit].base, K->I->R, K->X));
    } else {
        put(&D.doubt, "the exponential may not decay");
    }
    return D;
}

/* Hypothesis 4 */

/* For generic exponents, the masters passed this test in master_sums. */
static wc_status doubt_exponents(domain *D, wc_context *context, const family *K,
                                 const master_list *masters, substitution *at) {
    SCOPED(ratfuns_clear) ratfun_list beta = beta_at(K, at);
    bool is_changed = false;
    EACH (i, K->axes)
        is_changed |= !ratfun_equal(beta.at + i, K->beta.at + i, K->R->F);
    if (!is_changed)
        return WC_OK;
    SCOPED(index_sums_clear) index_sum_list sums = {0};
    TRY(master_sums(&sums, context, K, masters, "--at"));
    family special = *K; /* which lends it all else */
    special.beta = beta;
    find_divergence(&D->doubt, &special, &sums);
    return WC_OK;
}

/* Convergence */

/* Whether the requirements can be met while none of these factors has a zero. */
static bool can_avoid_zeros(const int_list *factors, const family *K, substitution *at) {
    SCOPED(requirements_clear) requirement_list list = requirements_at(K, CHAMBERS, at);
    EACH (k, factors->count)
        require_factor(&list, K->factors.at[factors->at[k]], K, at);
    SCOPED(region_clear) region found = find_region(&list, K->R->F);
    return found.best == FIRMLY_POSITIVE;
}

/* Up to a zero of its own, f^s converges only if s + 1 is positive. */
static void append_margins_at_zeros(ratfun_list *margins, const family *K, const ratfun_list *beta,
                                    substitution *at) {
    const field *F = K->R->F;
    OWNED int_list avoided = {0}; /* the factors that diverge at any zero, and the one at hand */
    LOCAL_RATFUN(margin, F);
    EACH (k, K->factors.count) {
        ratfun_set_si(&margin, 1, F);
        ratfun_sub(&margin, &margin, beta->at + k, F);
        PUSH(avoided, (int32_t)k);
        const bool has_zero = !can_avoid_zeros(&avoided, K, at);
        if (has_zero)
            PUSH(*margins, ratfun_copy(&margin, F));
        if (has_zero || !ratfun_is_constant(&margin, F) || fmpq_sgn(ratfun_content(&margin)) > 0)
            avoided.count--;
    }
}

static bool needs_continuation(const family *K, domain_kind kind, substitution *at) {
    const field *F = K->R->F;
    SCOPED(ratfuns_clear) ratfun_list beta = beta_at(K, at), margins = {0};
    if (kind == CHAMBERS)
        append_margins_at_zeros(&margins, K, &beta, at);
    family special = *K; /* which lends it all else */
    special.beta = beta;
    append_margins(&margins, &special);
    return are_never_all_positive(&margins, F);
}

/* The whole proof */

bool may_trust_orthant(const family *K) {
    SCOPED(substitution_clear) substitution generic;
    substitution_init_identity(&generic, K->R->F);
    SCOPED(domain_clear) domain D = examine_signs(K, ORTHANT, &generic);
    return D.outside != NOT_KNOWN;
}

/* Takes the chambers if that proves more. */
static void try_chambers(domain *D, const family *K, const assignment *at, substitution *map) {
    SCOPED(ratfuns_clear) ratfun_list beta = beta_at(K, map);
    if (!chambers_are_cycles(K, &beta, at))
        return;
    SCOPED(domain_clear) domain cut = examine_signs(K, CHAMBERS, map);
    if (D->kind == TWISTED || cut.outside != NOT_KNOWN)
        SWAP(*D, cut);
}

wc_status prove_domain(domain *D, wc_context *context, const family *K, const master_list *masters,
                       const assignment *at) {
    *D = (domain){0};
    SCOPED(substitution_clear) substitution map;
    substitution_init_at(&map, at, K->R->F);
    if (at->count && K->X && !bounds_have_values(K->X->given, at))
        put(&D->doubt, "a range is empty, or a bound is singular");
    else if (at->count)
        doubt_values(D, K->I, masters, at);
    if (!D->doubt.count)
        TRY(doubt_exponents(D, context, K, masters, &map));
    if (!D->doubt.count) {
        *D = examine_signs(K, ORTHANT, &map);
        if (D->outside == NOT_KNOWN)
            try_chambers(D, K, at, &map);
    }
    D->needs_continuation = D->kind != TWISTED && needs_continuation(K, D->kind, &map);
    D->is_limit = at->count > 0;
    D->has_bounds = K->X != NULL;
    TRY(conclude(context, K->I->R, WC_OK));
    return conclude(context, K->R, WC_OK);
}

/* In words */

name_list domain_inequalities(const domain *D, const ring *R) {
    name_list inequalities = {0};
    LOCAL_PRINTER(p, R);
    LOCAL_RATFUN(f, R->F);
    EACH (k, D->conditions.count) {
        const ratfun *condition = D->conditions.at + k;
        if (is_always_positive(condition, R->F))
            continue;
        const int sign = fmpq_sgn(ratfun_content(condition));
        ratfun_scale(&f, condition, &(fmpq){sign, 1}, R->F);
        OWNED buffer text = {0};
        print_function(&text, &f, &p);
        put(&text, sign > 0 ? " > 0" : " < 0");
        PUSH(inequalities, string_copy(buffer_string(&text)));
    }
    return inequalities;
}

void describe_domain(buffer *out, const domain *D, const ring *R) {
    const char *name = D->has_bounds ? "the domain" : "the positive orthant";
    if (D->kind == TWISTED) {
        put(out, D->is_limit ? "the system is the limit of one that holds" : "the system holds");
        put_format(out, " for twisted cycles; it is not proven over %s, since ", name);
        put(out, D->is_limit ? "at these values " : "");
        put_bytes(out, D->doubt.at, D->doubt.count);
        return;
    }
    put_format(out, "the system holds over %s", name);
    if (D->kind == CHAMBERS)
        put(out, ", and over each part of it between zeros of the factors");
    SCOPED(names_clear) name_list inequalities = domain_inequalities(D, R);
    EACH (k, inequalities.count) {
        put(out, k ? " and " : ", where ");
        put(out, inequalities.at[k]);
    }
    if (D->outside == NOT_KNOWN)
        put(out, "; elsewhere it is proven for twisted cycles only");
    if (D->outside == NO_INTEGRAL && D->kind == CHAMBERS && inequalities.count)
        put(out, "; elsewhere it holds over each part whose integral exists");
    if (D->outside == WITH_I0)
        put(out, ", and elsewhere with an i0 in each factor");
    if (D->needs_continuation)
        put(out,
            "; the integral may diverge for all values of the parameters, and is then meant as "
            "its continuation in the exponents");
}

/* A factor such as (u - v)^2 + u + v + z is positive, but its leading terms cancel along u = v. The
 * integrals then have further poles in the exponents, and at such a pole a relation gains a term
 * from the boundary: with the power -5/2, this one would lose a master that it needs.
 *
 * That takes a face of the polytope on which the factors are degenerate, so that the top degree
 * never closes, and terms of both signs. If there are both, the search is repeated with generic
 * exponents, and must find the same masters. */
#include "euler/resonance.h"

enum { SIGN_TRIALS = 256, DIRECTIONS = 64, LARGEST_SHIFT = 12 };

/* On the positive orthant. */
typedef enum { CHANGES_SIGN, MAY_VANISH, HAS_ONE_SIGN } behaviour;

/* The terms of the exponential's argument count as one more factor. */
static slong factor_of_step(const family *K, slong step) {
    const slong k = exponents_last(form_place(&K->steps, step, K), K->factors.count);
    return k < 0 ? K->factors.count : k;
}

/* The term of the factor that leads in a random direction. */
static slong random_vertex(const family *K, slong k, random_source *random) {
    double direction[LIMIT_EULER_AXES], most = 0;
    EACH (i, K->axes)
        direction[i] = (double)(slong)random_word(random);
    slong vertex = -1;
    EACH (t, K->steps.coefficients.count) {
        double height = 0;
        EACH (i, K->axes)
            height += direction[i] * form_place(&K->steps, t, K)[i];
        if (factor_of_step(K, t) == k && (vertex < 0 || height > most)) {
            vertex = t;
            most = height;
        }
    }
    return vertex;
}

static behaviour behaviour_with(const family *K, const int *signs, random_source *random) {
    OWNED int *wanted = NEW(int, K->factors.count + 1);
    OWNED bool *is_mixed = NEW(bool, K->factors.count + 1);
    EACH (k, K->factors.count)
        wanted[k] = signs[random_vertex(K, k, random)];
    wanted[K->factors.count] = -1;
    EACH (t, K->steps.coefficients.count)
        is_mixed[factor_of_step(K, t)] |= signs[t] != wanted[factor_of_step(K, t)];
    behaviour found = HAS_ONE_SIGN;
    EACH (k, K->factors.count + 1)
        for (slong trial = 0; trial < DIRECTIONS && is_mixed[k]; trial++) {
            if (signs[random_vertex(K, k, random)] != wanted[k])
                return CHANGES_SIGN;
            found = MAY_VANISH;
        }
    return found;
}

/* The signs of the steps at a random real point. False if one has none. */
static bool find_signs(int *signs, const family *K, bool is_positive, random_source *random) {
    const field *F = K->R->F;
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, K->R, K->R);
    LOCAL_FMPQ(value);
    EACH (s, F->symbols) {
        const slong size = 1 + (slong)(random_word(random) % 1000);
        fmpq_set_si(value, is_positive || random_word(random) % 2 ? size : -size,
                    UWORD(5) << random_word(random) % LARGEST_SHIFT);
        ratfun_set_fmpq(map.images.at + s, value, F);
    }
    LOCAL_RATFUN(image, F);
    EACH (t, K->steps.coefficients.count) {
        if (substitute(&image, K->steps.coefficients.at + t, &map) || ratfun_is_zero(&image))
            return false;
        signs[t] = fmpq_sgn(ratfun_content(&image));
    }
    return true;
}

/* A system that holds near one point holds wherever the integral is continued to. The points are
 * the same in every run, so that the seed cannot change the outcome. */
static behaviour best_behaviour(const family *K) {
    random_source fixed = {0};
    OWNED int *signs = NEW(int, K->steps.coefficients.count);
    behaviour best = CHANGES_SIGN;
    for (slong trial = 0; trial < SIGN_TRIALS && best != HAS_ONE_SIGN; trial++)
        if (find_signs(signs, K, trial % 2 == 0, &fixed)) {
            const behaviour found = behaviour_with(K, signs, &fixed);
            best = FLINT_MAX(best, found);
        }
    return best;
}

/* An integer power of a variable makes its 0 a boundary, and must stay. */
static bool may_change(const family *K, slong axis) {
    return axis < K->factors.count || !ratfun_is_integer(K->beta.at + axis, K->R->F);
}

/* As for a Feynman integral, whose one exponent has the dimension. */
static bool is_generic_already(const family *K) {
    slong changing = 0;
    EACH (i, K->axes) {
        if (may_change(K, i) && ratfun_is_constant(K->beta.at + i, K->R->F))
            return false;
        changing += may_change(K, i);
    }
    return changing <= 1;
}

static ratfun_list generic_exponents(const family *K, random_source *random) {
    ratfun_list beta = {0};
    EACH (i, K->axes) {
        PUSH(beta, ratfun_copy(K->beta.at + i, K->R->F));
        if (may_change(K, i))
            ratfun_set_si(&LAST(beta), (slong)(random_word(random) >> 2), K->R->F);
    }
    return beta;
}

static bool have_same_columns(const master_search *a, const master_search *b) {
    if (a->free_columns.count != b->free_columns.count)
        return false;
    EACH (k, a->free_columns.count)
        if (tuples_find(&a->r.columns, tuple_at(&b->r.columns, b->free_columns.at[k])) !=
            a->free_columns.at[k])
            return false;
    return true;
}

wc_status check_resonance(const master_search *m, random_source *random) {
    const family *K = m->r.K;
    if (K->I->over < 2 || is_generic_already(K) || !master_search_has_free_top(m))
        return WC_OK;
    const behaviour best = best_behaviour(K);
    if (best == HAS_ONE_SIGN)
        return WC_OK;
    SCOPED(ratfuns_clear) ratfun_list beta = generic_exponents(K, random);
    family generic = *K; /* which lends it all else */
    generic.beta = beta;
    SCOPED(master_search_clear) master_search other;
    master_search_init(&other, m->context, &generic, m->r.seeds, m->position, random);
    TRY(master_search_advance(&other));
    if (have_same_columns(m, &other)) {
        if (best == MAY_VANISH)
            note(m->context,
                 "%s: terms of a factor may cancel on the boundary; assuming that the exponents "
                 "regulate any divergence there",
                 m->position);
        return WC_OK;
    }
    if (best == MAY_VANISH)
        return GIVE_UP(m->context,
                       "%s: terms of a factor cancel on the boundary, and at these exponents a "
                       "divergence there may be unregulated; add a regulator to each exponent, as "
                       "in f^(-5/2 + delta)",
                       m->position);
    note(m->context,
         "%s: these exponents are resonant: the system holds on twisted cycles, but may fail on a "
         "region that reaches a point where the factors meet without crossing normally; a "
         "regulator in each exponent covers those too",
         m->position);
    return WC_OK;
}

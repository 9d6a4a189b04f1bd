/* One loop momentum at a time is replaced, while that makes the lines shorter. */
#include "feynman/routing.h"

/* A planar diagram is best in dual coordinates, where a line is k - l, or k plus legs. */
enum { PER_LOOP = 100, PER_SUM_OF_LOOPS = 20, PER_LEG_BESIDE_LOOPS = 5, PER_LEG = 1 };

static slong size_of_coefficient(const ratfun *c, const field *F) {
    if (ratfun_is_zero(c))
        return 0;
    return ratfun_is_integer(c, F) && fmpz_is_pm1(fmpq_numref(ratfun_content(c))) ? 1 : 2;
}

static slong line_cost(const ratfun *line, const feynman_family *K, const field *F) {
    slong loops = 0, legs = 0, signs = 0;
    EACH (a, family_momenta(K)) {
        const slong size = size_of_coefficient(line + a, F);
        *(a < K->loops ? &loops : &legs) += size;
        signs += a < K->loops ? fmpq_sgn(ratfun_content(line + a)) : 0;
    }
    if (loops < 2)
        return PER_LOOP * loops + PER_LEG * legs;
    return PER_LOOP * loops + PER_SUM_OF_LOOPS * FLINT_ABS(signs) + PER_LEG_BESIDE_LOOPS * legs;
}

static slong total_cost(const matrix *lines, const feynman_family *K, const field *F) {
    slong cost = 0;
    EACH (j, lines->rows)
        cost += line_cost(entry(lines, j, 0), K, F);
    return cost;
}

/* Takes the sum for loop momentum a, if that is better. */
static bool try_momentum(routing *r, slong a, const matrix *sum, const feynman_family *K,
                         const field *F) {
    if (ratfun_is_zero(entry(sum, 0, a)))
        return false;
    LOCAL_MATRIX lines = matrix_copy(&r->lines, F), momentum = {0};
    LOCAL_RATFUN(term, F);
    EACH (j, lines.rows) {
        ratfun *share = entry(&lines, j, a);
        if (ratfun_is_zero(share))
            continue;
        ratfun_div(share, share, entry(sum, 0, a), F);
        EACH (b, lines.columns) {
            ratfun_mul(&term, share, entry(sum, 0, b), F);
            if (b != a)
                ratfun_sub(entry(&lines, j, b), entry(&lines, j, b), &term, F);
        }
    }
    if (total_cost(&lines, K, F) >= total_cost(&r->lines, K, F))
        return false;
    SWAP(r->lines, lines);
    matrix_mul(&momentum, sum, &r->frame, F);
    EACH (b, momentum.columns)
        SWAP(*entry(&r->frame, a, b), *entry(&momentum, 0, b));
    return true;
}

/* For loop momentum a: the line's momentum, or a plus the line's legs, with either sign. */
static bool try_line(routing *r, slong a, slong line, const feynman_family *K, const field *F) {
    LOCAL_MATRIX whole = matrix_block(&r->lines, line, 1, 0, r->lines.columns, F);
    LOCAL_MATRIX shifted = matrix_copy(&whole, F);
    EACH (b, K->loops)
        ratfun_set_si(entry(&shifted, 0, b), a == b, F);
    EACH (turn, 2) {
        if (try_momentum(r, a, &whole, K, F) || try_momentum(r, a, &shifted, K, F))
            return true;
        EACH (b, whole.columns)
            ratfun_neg(entry(&whole, 0, b), entry(&whole, 0, b), F);
        ratfun_set_si(entry(&shifted, 0, a), -1, F);
    }
    return false;
}

/* For loop momentum a: its opposite, or its sum or difference with another momentum. */
static bool try_pair(routing *r, slong a, slong b, const feynman_family *K, const field *F) {
    LOCAL_MATRIX sum = matrix_zero(1, family_momenta(K), F);
    ratfun_set_si(entry(&sum, 0, a), 1, F);
    ratfun_set_si(entry(&sum, 0, b), -1, F);
    if (try_momentum(r, a, &sum, K, F))
        return true;
    ratfun_set_si(entry(&sum, 0, b), 1, F);
    return try_momentum(r, a, &sum, K, F);
}

routing find_routing(const feynman_family *K, const field *F) {
    routing r = {matrix_identity(family_momenta(K), F),
                 matrix_zero(family_propagators(K), family_momenta(K), F)};
    EACH (j, r.lines.rows) {
        SCOPED(square_form_clear) square_form form;
        if (propagator_momentum(&form, K, j, F))
            EACH (a, r.lines.columns)
                SWAP(*entry(&r.lines, j, a), form.momentum.at[a]);
    }
    for (bool is_better = true; is_better;) {
        is_better = false;
        EACH (a, K->loops) {
            EACH (j, r.lines.rows)
                is_better |= try_line(&r, a, j, K, F);
            EACH (b, family_momenta(K))
                is_better |= try_pair(&r, a, b, K, F);
        }
    }
    return r;
}

void routing_clear(routing *found) {
    matrix_clear(&found->frame);
    matrix_clear(&found->lines);
}

#include "feynman/completion.h"

#include "feynman/routing.h"

typedef struct {
    feynman_family *K;
    const field *F;
    slong rank;
    routing best;
} completion;

static void completion_clear(completion *c) {
    routing_clear(&c->best);
}

/* Of the coefficients of the loop products. */
static slong propagator_rank(const matrix *propagators, const field *F) {
    LOCAL_MATRIX loop_part =
        matrix_block(propagators, 0, propagators->rows, 0, propagators->columns - 1, F);
    return matrix_rank(&loop_part, F);
}

/* The square of a sum of the routing's momenta. */
static void append_if_new(completion *c, const matrix *sum) {
    feynman_family *K = c->K;
    const field *F = c->F;
    if (c->rank == loop_products(K))
        return;
    LOCAL_MATRIX momentum = {0},
                 longer = matrix_zero(K->propagators.rows + 1, K->propagators.columns, F);
    matrix_mul(&momentum, sum, &c->best.frame, F);
    EACH (k, K->propagators.entries.count)
        ratfun_set(longer.entries.at + k, K->propagators.entries.at + k, F);
    LOCAL_RATFUN(one, F);
    ratfun_set_si(&one, 1, F);
    add_scalar_product(entry(&longer, longer.rows - 1, 0), &one, momentum.entries.at,
                       momentum.entries.at, K, F);
    if (propagator_rank(&longer, F) == c->rank)
        return;
    c->rank++;
    SWAP(K->propagators, longer);
    PUSH(K->propagator_positions, string_copy(K->positions[FAMILY_PROPAGATORS]));
    PUSH(K->powers, 0);
}

/* A loop momentum plus the legs that some line has, as a physicist would choose. */
static void append_with_offsets(completion *c) {
    const matrix *lines = &c->best.lines;
    EACH (a, c->K->loops)
        EACH (j, lines->rows) {
            LOCAL_MATRIX sum = matrix_block(lines, j, 1, 0, lines->columns, c->F);
            EACH (b, c->K->loops)
                ratfun_set_si(entry(&sum, 0, b), a == b, c->F);
            append_if_new(c, &sum);
        }
}

/* A loop momentum alone, or less a later one, or plus a leg. */
static void append_pair(completion *c, slong a, slong b) {
    LOCAL_MATRIX sum = matrix_zero(1, family_momenta(c->K), c->F);
    ratfun_set_si(entry(&sum, 0, b), b < c->K->loops ? -1 : 1, c->F);
    ratfun_set_si(entry(&sum, 0, a), 1, c->F);
    append_if_new(c, &sum);
}

static void pad_power_sums(power_sum_list *sums, slong propagators) {
    EACH (k, sums->count)
        EACH (t, sums->at[k].count)
            while (sums->at[k].at[t].powers.count < propagators)
                PUSH(sums->at[k].at[t].powers, 0);
}

void complete_family(feynman_family *K, const field *F) {
    SCOPED(completion_clear) completion c = {K, F, .rank = propagator_rank(&K->propagators, F)};
    if (c.rank == loop_products(K))
        return;
    while (K->powers.count < family_propagators(K))
        PUSH(K->powers, 1);
    c.best = find_routing(K, F);
    EACH (a, K->loops)
        append_pair(&c, a, a);
    append_with_offsets(&c);
    EACH (a, K->loops)
        for (slong b = a + 1; b < family_momenta(K); b++)
            append_pair(&c, a, b);
    assert(c.rank == loop_products(K));
    pad_power_sums(&K->masters, family_propagators(K));
    pad_power_sums(&K->reduced, family_propagators(K));
}

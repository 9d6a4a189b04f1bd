#include "epsform/grading.h"

grading grading_new(calc *C, const problem *task) {
    const slong rank = task->order.count;
    grading G = {
        C, task, rank, NEW(node, rank * rank), {.width = task->letters.count}, NEW(int32_t, rank)};
    EACH (k, rank)
        G.columns[k * rank + k] = ONE;
    OWNED int32_t *none = NEW(int32_t, task->letters.count);
    tuples_add(&G.radicands, none);
    return G;
}

void grading_clear(grading *G) {
    flint_free(G->columns);
    tuples_clear(&G->radicands);
    flint_free(G->kinds);
}

static void conjugate(calc *C, node *matrices, slong count, const node *left, const node *right,
                      slong rank) {
    EACH (k, count) {
        node *M = matrices + k * rank * rank;
        multiply_nodes(C, M, M, right, rank);
        multiply_nodes(C, M, left, M, rank);
    }
}

/* The radicand with the letters that an unknown of the axis takes. */
static int32_t add_letters(grading *G, int32_t kind, const axis *a, slong unknown) {
    const product *letters = &G->task->letters;
    OWNED int32_t *flags = COPY_OF(int32_t, tuple_at(&G->radicands, kind), letters->count);
    EACH (k, a->X.places.count)
        EACH (j, letters->count)
            flags[j] |=
                axis_branches(a, unknown)[k] && a->X.places.at[k].letter == letters->at[j].base;
    return tuples_add(&G->radicands, flags);
}

static bool have_same_root(const axis *a, slong i, slong j) {
    return memcmp(axis_branches(a, i), axis_branches(a, j), (size_t)a->X.places.count) == 0;
}

/* The columns are in the axis's basis, where a part of one is its entries with one root. Of the
 * parts of the block's columns, those are kept that are independent inside the block. */
static void refine_block(grading *G, const axis *a, slong block) {
    const slong rank = G->rank, start = G->task->starts[block],
                size = G->task->blocks.at[block].count;
    OWNED node *old = COPY_OF(node, G->columns, rank * rank), *part = NEW(node, rank);
    OWNED int32_t *old_kinds = COPY_OF(int32_t, G->kinds, rank);
    LOCAL_SPAN kept = {.C = G->C, .width = size};
    for (slong column = start; column < start + size; column++)
        for (slong model = start; model < start + size && kept.count < size; model++) {
            EACH (i, rank)
                part[i] = have_same_root(a, i, model) ? old[i * rank + column] : ZERO;
            const slong place = start + kept.count;
            if (span_express_or_add(&kept, NULL, part + start))
                continue;
            EACH (i, rank)
                G->columns[i * rank + place] = part[i];
            G->kinds[place] = add_letters(G, old_kinds[column], a, model);
        }
    assert(kept.count == size || !calc_ok(G->C));
}

void grading_refine(grading *G, const axis *a, node *matrices, slong count) {
    const slong rank = G->rank;
    if (!axis_has_roots(a))
        return;
    OWNED node *value = NEW(node, rank * rank), *inverse = NEW(node, rank * rank);
    axis_at_base_point(a, value);
    if (invert_nodes(G->C, inverse, value, rank) >= 0)
        calc_stop(G->C, UNLUCKY);
    conjugate(G->C, matrices, count, value, inverse, rank);
    multiply_nodes(G->C, G->columns, inverse, G->columns, rank);
    EACH (block, G->task->blocks.count)
        refine_block(G, a, block);
    multiply_nodes(G->C, G->columns, value, G->columns, rank);
}

static void split_matrix(node_list *parts, const node *M, const grading *G) {
    const slong rank = G->rank;
    SCOPED(map_clear) map starts = {0};
    EACH (i, rank)
        EACH (j, rank) {
            if (M[i * rank + j] == ZERO)
                continue;
            const ulong pair = G->kinds[i] == G->kinds[j] ? 0 : pair_key(G->kinds[i], G->kinds[j]);
            if (map_get(&starts, pair) < 0) {
                map_put(&starts, pair, (int32_t)parts->count);
                EACH (k, rank * rank)
                    PUSH(*parts, ZERO);
            }
            parts->at[map_get(&starts, pair) + i * rank + j] = M[i * rank + j];
        }
}

void grading_split(node_list *matrices, const grading *G, node scale) {
    const slong rank = G->rank, size = rank * rank;
    OWNED node *inverse = NEW(node, size);
    if (invert_nodes(G->C, inverse, G->columns, rank) >= 0)
        calc_stop(G->C, UNLUCKY);
    conjugate(G->C, matrices->at, matrices->count / size, inverse, G->columns, rank);
    OWNED node_list parts = {0};
    EACH (k, matrices->count / size)
        split_matrix(&parts, matrices->at + k * size, G);
    EACH (i, rank)
        EACH (j, rank)
            PUSH(parts, i == j ? calc_mul(G->C, scale, calc_integer(G->C, G->kinds[i])) : ZERO);
    SWAP(*matrices, parts);
}

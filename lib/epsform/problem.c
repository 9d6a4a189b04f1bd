/* The block structure of a connection, and a base point for it. */
#include "connection/letters.h"
#include "epsform/search.h"

static int compare_reach(const void *data, int32_t a, int32_t b) {
    const int32_t *reach = data;
    return reach[a] - reach[b];
}

/* Entry (i, j) says whether unknown i needs j, directly or through others: Warshall's algorithm. */
static void find_needs(bool *needs, const wc_document *document, slong rank) {
    EACH (i, rank)
        needs[i * rank + i] = true;
    EACH (variable, document->R->vars)
        EACH (k, rank * rank)
            needs[k] |= !ratfun_is_zero(document->connection[variable].entries.at + k);
    EACH (via, rank)
        EACH (i, rank)
            if (needs[i * rank + via])
                EACH (j, rank)
                    needs[i * rank + j] |= needs[via * rank + j];
}

/* The strongly connected components. One that needs another reaches more unknowns than it. */
static void find_blocks(problem *task) {
    const slong rank = document_rank(task->document);
    OWNED bool *needs = NEW(bool, rank *rank), *placed = NEW(bool, rank);
    find_needs(needs, task->document, rank);
    /* The user's order is kept where it can be: an unknown waits only for the last it needs. */
    OWNED int32_t *reach = NEW(int32_t, rank), *last = NEW(int32_t, rank),
                  *sorted = indices_new(rank);
    EACH (i, rank)
        EACH (j, rank)
            if (needs[i * rank + j]) {
                reach[i]++;
                last[i] = (int32_t)j;
            }
    sort_indices(sorted, rank, compare_reach, reach);
    sort_indices(sorted, rank, compare_reach, last);
    EACH (k, rank) {
        const slong i = sorted[k];
        if (placed[i])
            continue;
        PUSH(task->blocks, (int_list){0});
        for (int32_t j = 0; j < rank; j++)
            if (needs[i * rank + j] && needs[j * rank + i]) {
                placed[j] = true;
                PUSH(LAST(task->blocks), j);
                PUSH(task->order, j);
            }
    }
}

/* No letter vanishes at the base point, and on each axis through it the letters stay apart. */
static bool is_general(const problem *task, slong axis_variable) {
    const field *F = task->R->F;
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, F);
    EACH (i, task->R->vars)
        if (i != axis_variable)
            ratfun_set_si(map.images.at + i, task->base[i], F);
    OWNED product all = {0};
    LOCAL_RATFUN(image, F);
    EACH (k, task->letters.count) {
        const factor *letter = task->letters.at[k].base;
        substitute_poly(&image, &letter->poly, &map);
        if (ratfun_is_zero(&image) ||
            (axis_variable >= 0 && fmpq_mpoly_degree_si(ratfun_numerator(&image), axis_variable,
                                                        F->q) < letter->degrees[axis_variable]))
            return false;
        if (axis_variable >= 0)
            product_times_poly(&all, ratfun_primitive(&image), 1, F);
    }
    EACH (k, all.count)
        if (all.at[k].exponent > 1 && all.at[k].base->degrees[axis_variable])
            return false;
    return true;
}

/* Small integers, for a short gauge matrix. In one variable they are 0, 1, -1, 2, and so on. */
static void find_base_point(problem *task) {
    const slong vars = task->R->vars;
    random_source fixed = {0}; /* not the context's: the result must not depend on the seed */
    for (slong attempt = 0;; attempt++) {
        const slong range = 2 + attempt / 4;
        EACH (i, vars)
            task->base[i] = vars == 1
                                ? (attempt % 2 ? attempt + 1 : -attempt) / 2
                                : (slong)(random_word(&fixed) % (ulong)(2 * range + 1)) - range;
        bool general = is_general(task, -1);
        if (vars > 1)
            EACH (i, vars)
                general = general && is_general(task, i);
        if (general)
            return;
    }
}

void problem_init(problem *task, wc_context *context, const wc_document *document, slong eps) {
    *task = (problem){.context = context,
                      .document = document,
                      .R = document->R,
                      .eps = eps,
                      .takes_roots = context->settings[SETTING_ROOTS] != NULL,
                      .letters = connection_letters(document->connection, document->R)};
    find_blocks(task);
    task->starts = NEW(slong, task->blocks.count + 1);
    EACH (k, task->blocks.count)
        task->starts[k + 1] = task->starts[k] + task->blocks.at[k].count;
    find_base_point(task);
}

void problem_clear(problem *task) {
    EACH (k, task->blocks.count)
        flint_free(task->blocks.at[k].at);
    flint_free(task->blocks.at);
    flint_free(task->order.at);
    flint_free(task->starts);
    flint_free(task->letters.at);
}

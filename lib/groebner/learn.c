/* When to stop eliminating. A closed staircase bounds the rank from above. If its action is
 * integrable and every generator kills the vector of 1, it is a module that bounds it from below.
 */
#include "groebner/macaulay.h"

enum {
    PATIENCE = 2, /* further degrees give shorter programs than a quotient, so some go first */
    CHEAP_COLUMNS = 20000 /* up to this size, the matrix takes in all generators before any test */
};

/* The sum of direction_i A_i, and its derivative along `other`. */
static void along(nmod_mat_t value, nmod_mat_t slope, const module *M, const ulong *direction,
                  const ulong *other, slong point) {
    tracer *T = as_tracer(M->C);
    const nmod_t mod = value->mod;
    const slong size = M->rank * M->rank;
    OWNED ulong *slopes = NEW(ulong, M->R->vars * size);
    trace_slopes(T, slopes, M->action, M->R->vars * size, other, point);
    EACH (i, M->R->vars)
        EACH (row, M->rank)
            EACH (column, M->rank) {
                const slong k = i * size + row * M->rank + column;
                if (M->action[k] == ZERO)
                    continue;
                ulong *sum = &nmod_mat_entry(value, row, column),
                      *slope_sum = &nmod_mat_entry(slope, row, column);
                *sum = nmod_addmul(*sum, direction[i], T->values[point].at[M->action[k]], mod);
                *slope_sum = nmod_addmul(*slope_sum, direction[i], slopes[k], mod);
            }
}

bool traced_module_is_integrable(const module *M) {
    const tracer *T = as_tracer(M->C);
    if (M->R->vars < 2 || !M->rank)
        return true;
    EACH (point, T->points) {
        const nmod_t mod = T->sites[point].mod;
        random_source *random = &M->C->context->random;
        OWNED ulong *u = random_point(random, M->R->vars, mod),
                    *v = random_point(random, M->R->vars, mod);
        LOCAL_NMOD_MAT(A, M->rank, M->rank, mod);
        LOCAL_NMOD_MAT(B, M->rank, M->rank, mod);
        LOCAL_NMOD_MAT(A_slope, M->rank, M->rank, mod);
        LOCAL_NMOD_MAT(B_slope, M->rank, M->rank, mod);
        LOCAL_NMOD_MAT(both, M->rank, M->rank, mod);
        along(A, A_slope, M, u, v, point);
        along(B, B_slope, M, v, u, point);
        nmod_mat_mul(both, A, B);
        nmod_mat_add(A_slope, A_slope, both);
        nmod_mat_mul(both, B, A);
        nmod_mat_add(B_slope, B_slope, both);
        if (!nmod_mat_equal(A_slope, B_slope))
            return false;
    }
    return true;
}

static bool kills_all(module *M, const op_list *generators) {
    OWNED node *vector = NEW(node, M->rank);
    EACH (k, generators->count) {
        module_operator(M, vector, generators->at + k);
        if (!nodes_are_zero(vector, M->rank))
            return false;
    }
    return true;
}

/* Adds the first row of the curvature that is not zero. */
static void add_curvature(span *relations, const module *M) {
    OWNED node *vector = NEW(node, M->rank);
    EACH (i, M->R->vars)
        EACH (j, i)
            EACH (row, M->rank) {
                module_curvature(M, vector, i, j, row);
                if (!span_express_or_add(relations, NULL, vector))
                    return;
            }
}

/* Whatever fails to vanish lies in the ideal, so dividing by it keeps the upper bound. */
static void impose_relations(module *M, const op_list *generators) {
    for (bool done = false; !done && calc_ok(M->C);) {
        LOCAL_SPAN relations = {.C = M->C, .width = M->rank};
        OWNED node *vector = NEW(node, M->rank);
        const bool integrable = traced_module_is_integrable(M);
        if (!integrable)
            add_curvature(&relations, M);
        for (slong k = 0; k < generators->count && !relations.count; k++) {
            module_operator(M, vector, generators->at + k);
            span_express_or_add(&relations, NULL, vector);
        }
        done = !relations.count;
        if (!done)
            module_quotient(M, &relations);
        else if (!integrable)
            calc_stop(M->C, UNLUCKY);
    }
}

slong module_learn(module *M, op_list *infinite_basis, calc *traced, const op_list *generators,
                   const ring *R) {
    SCOPED(macaulay_release) macaulay *matrix = macaulay_new(as_tracer(traced), generators, R);
    const slong order = ops_order(generators, R);
    double columns = 1;
    EACH (i, R->vars)
        columns *= (double)(order + i + 1) / (double)(i + 1);
    for (slong degree = 0, failures = 0; calc_ok(traced); degree++) {
        macaulay_advance(matrix);
        const slong direction = degree < order ? -1 : macaulay_unbounded_direction(matrix);
        if (direction >= 0 && (!infinite_basis || macaulay_read_basis(matrix, infinite_basis)))
            return direction;
        if ((degree < order && columns < CHEAP_COLUMNS) || !macaulay_closes(matrix, M))
            continue;
        if (traced_module_is_integrable(M) && kills_all(M, generators))
            break;
        if (++failures > PATIENCE) {
            impose_relations(M, generators);
            break;
        }
    }
    return -1;
}

#include "segment/diagonal.h"

static bool is_of_order_0(const segment_term *term, const slong *scales) {
    return term->order + scales[term->column] - scales[term->row] == 0;
}

/* Tarjan's search for strongly connected components. */
typedef struct {
    const segment *M;
    const slong *scales;
    diagonal_blocks *B;
    slong *first_terms; /* by row */
    slong *lows;        /* by unknown: 0 until it is visited */
    int_list stack;
    slong visits;
} block_search;

static void visit(block_search *s, int32_t i) {
    diagonal_blocks *B = s->B;
    const slong number = s->lows[i] = ++s->visits, height = s->stack.count;
    PUSH(s->stack, i);
    for (slong k = s->first_terms[i]; k < s->first_terms[i + 1]; k++) {
        const segment_term *term = s->M->terms.at + k;
        if (s->scales && !is_of_order_0(term, s->scales))
            continue;
        if (!s->lows[term->column])
            visit(s, term->column);
        if (B->block_of[term->column] < 0)
            s->lows[i] = FLINT_MIN(s->lows[i], s->lows[term->column]);
    }
    if (s->lows[i] < number)
        return;
    slong next = B->starts[B->count];
    while (s->stack.count > height) {
        const int32_t member = s->stack.at[--s->stack.count];
        B->members[next++] = member;
        B->block_of[member] = (int32_t)B->count;
    }
    B->starts[++B->count] = next;
}

diagonal_blocks diagonal_new(const segment *M, const slong *scales) {
    diagonal_blocks B = {0, NEW(int32_t, M->rank), NEW(slong, M->rank + 1), NEW(int32_t, M->rank)};
    OWNED slong *first_terms = NEW(slong, M->rank + 1), *lows = NEW(slong, M->rank);
    EACH (k, M->terms.count)
        first_terms[M->terms.at[k].row + 1]++;
    EACH (i, M->rank) {
        first_terms[i + 1] += first_terms[i];
        B.block_of[i] = -1;
    }
    block_search s = {M, scales, &B, first_terms, .lows = lows};
    EACH (i, M->rank)
        if (!lows[i])
            visit(&s, (int32_t)i);
    flint_free(s.stack.at);
    return B;
}

diagonal_blocks diagonal_of_matrix(const matrix *A) {
    segment pattern = {.rank = A->rows};
    EACH (i, A->rows)
        EACH (j, A->columns)
            if (!ratfun_is_zero(entry(A, i, j)))
                PUSH(pattern.terms, (segment_term){.row = (int32_t)i, .column = (int32_t)j});
    const diagonal_blocks B = diagonal_new(&pattern, NULL);
    flint_free(pattern.terms.at);
    return B;
}

matrix diagonal_block(const matrix *A, const diagonal_blocks *B, slong which, const field *F) {
    const int32_t *members = block_members(B, which);
    const matrix block = matrix_zero(block_rank(B, which), block_rank(B, which), F);
    EACH (i, block.rows)
        EACH (j, block.rows)
            ratfun_set(entry(&block, i, j), entry(A, members[i], members[j]), F);
    return block;
}

void diagonal_clear(diagonal_blocks *B) {
    flint_free(B->members);
    flint_free(B->starts);
    flint_free(B->block_of);
    *B = (diagonal_blocks){0};
}

static int compare_columns(const void *M, int32_t a, int32_t b) {
    const segment_term *terms = ((const segment *)M)->terms.at;
    return terms[a].column - terms[b].column;
}

segment diagonal_with_adjoints(const segment *M, const slong *scales) {
    const space *S = M->S;
    SCOPED(diagonal_clear) diagonal_blocks B = diagonal_new(M, scales);
    segment pair = segment_new(S, 2 * M->rank);
    EACH (k, M->radicands.count)
        ratfun_set(pair.radicands.at + k, M->radicands.at + k, S->F);
    OWNED int_list inside = {0};
    SCOPED(ratfuns_clear) ratfun_list values;
    ratfuns_init(&values, M->terms.count, S->F);
    LOCAL_RATFUN(f, S->F);
    EACH (k, M->terms.count) {
        const segment_term *term = M->terms.at + k;
        if (!is_of_order_0(term, scales) || B.block_of[term->row] != B.block_of[term->column])
            continue;
        SCOPED(ratfun_clear) ratfun kernel = exact_leading(M->kernels.at + term->kernel, S->eps, S);
        SCOPED(ratfun_clear) ratfun coefficient = exact_leading(&term->coefficient, S->eps, S);
        algebraic_mul(&f, &kernel, &coefficient, S->R);
        ratfun_neg(values.at + k, &f, S->F);
        segment_add_entry(&pair, term->row, term->column, &f);
        PUSH(inside, (int32_t)k);
    }
    if (inside.count)
        sort_indices(inside.at, inside.count, compare_columns, M);
    EACH (k, inside.count) {
        const segment_term *term = M->terms.at + inside.at[k];
        segment_add_entry(&pair, M->rank + term->column, M->rank + term->row,
                          values.at + inside.at[k]);
    }
    return pair;
}

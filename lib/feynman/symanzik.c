#include "feynman/symanzik.h"

ring *ring_with_unnamed(slong count, const ring *of_document) {
    name_list names = {0};
    EACH (s, count)
        PUSH(names, string_copy("#"));
    EACH (s, ring_plain_symbols(of_document))
        PUSH(names, string_copy(of_document->names.at[s]));
    return ring_new(&names, 0);
}

/* By Faddeev and LeVerrier, who divide by nothing but integers. */
static void find_adjugate(symanzik *S, const matrix *A, const field *F) {
    const slong size = A->rows;
    LOCAL_MATRIX next = {0};
    S->adjugate = matrix_identity(size, F);
    for (slong k = 1;; k++) {
        matrix_mul(&next, A, &S->adjugate, F);
        ratfun_set_si(&S->U, 0, F);
        EACH (i, size)
            ratfun_add(&S->U, &S->U, entry(&next, i, i), F);
        ratfun_div_si(&S->U, &S->U, k, F);
        if (k == size)
            return;
        EACH (n, next.entries.count)
            ratfun_neg(S->adjugate.entries.at + n, next.entries.at + n, F);
        EACH (i, size)
            ratfun_add(entry(&S->adjugate, i, i), entry(&S->adjugate, i, i), &S->U, F);
    }
}

/* The sum of the parameters times the propagators, as a row like theirs. */
static ratfun_list weighted_sum(const feynman_family *K, const int_list *chosen,
                                substitution *inwards) {
    const field *F = inwards->to;
    ratfun_list row;
    ratfuns_init(&row, loop_products(K) + 1, F);
    LOCAL_RATFUN(x, F);
    LOCAL_RATFUN(term, F);
    EACH (j, chosen->count) {
        ratfun_set_symbol(&x, j, F);
        EACH (s, row.count) {
            substitute(&term, entry(&K->propagators, chosen->at[j], s), inwards);
            ratfun_mul(&term, &term, &x, F);
            ratfun_add(row.at + s, row.at + s, &term, F);
        }
    }
    return row;
}

void symanzik_init(symanzik *S, const feynman_family *K, const int_list *chosen,
                   substitution *inwards) {
    const field *F = inwards->to;
    *S = (symanzik){ratfun_zero(F), ratfun_zero(F), .B = matrix_zero(K->loops, K->legs, F)};
    matrix_substitute(&S->products, &K->products, inwards);
    SCOPED(ratfuns_clear) ratfun_list row = weighted_sum(K, chosen, inwards);
    LOCAL_MATRIX A = matrix_zero(K->loops, K->loops, F);
    EACH (i, K->loops)
        EACH (a, family_momenta(K))
            ratfun_div_si(a < K->loops ? entry(&A, i, a) : entry(&S->B, i, a - K->loops),
                          row.at + product_index(K, i, a), a == i ? 1 : 2, F);
    find_adjugate(S, &A, F);
    LOCAL_MATRIX left = {0}, right = {0};
    matrix_mul(&left, &S->adjugate, &S->B, F);
    matrix_mul(&right, &S->B, &S->products, F);
    ratfun_list sum = {0};
    EACH (n, left.entries.count)
        sum_add_product(&sum, left.entries.at + n, right.entries.at + n, F);
    ratfun_neg(&LAST(row), &LAST(row), F);
    sum_add_product(&sum, &S->U, &LAST(row), F);
    sum_finish(&S->F, &sum, F);
}

void symanzik_clear(symanzik *S) {
    ratfun_clear(&S->U);
    ratfun_clear(&S->F);
    matrix_clear(&S->adjugate);
    matrix_clear(&S->B);
    matrix_clear(&S->products);
}

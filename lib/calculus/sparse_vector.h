/* Sparse vectors on a calculator, for the eliminations whose rows are mostly zero. */
#pragma once

#include "calculus/calc.h"

typedef struct {
    int32_t index;
    node coefficient; /* never ZERO */
} sparse_term;
/* Each index occurs once, in any order. */
typedef VEC(sparse_term) sparse_vector;

/* A linear combination in the making. The products are only listed, so that each entry of the
 * result is one dot, in time proportional to the terms added. It starts as {.C = C}. */
typedef struct {
    calc *C;
    VEC(node_list) pairs; /* by index */
    int_list touched;     /* the indices that have some */
} accumulator;

/* Adds a * b at the index. */
static inline void accumulate(accumulator *sum, int32_t index, node a, node b) {
    if (a == ZERO || b == ZERO)
        return;
    while (sum->pairs.count <= index)
        PUSH(sum->pairs, (node_list){0});
    if (!sum->pairs.at[index].count)
        PUSH(sum->touched, index);
    push_pair(sum->pairs.at + index, a, b);
}
void accumulate_vector(accumulator *sum, node scale, const sparse_vector *vector);
/* Replaces `out`, which may be among the vectors added, by the sum, and starts a new one. */
void accumulator_collect(accumulator *sum, sparse_vector *out);
void accumulator_clear(accumulator *sum);

/* Removes the term at this position, and returns it. */
static inline sparse_term sparse_take(sparse_vector *vector, slong position) {
    const sparse_term taken = vector->at[position];
    vector->at[position] = vector->at[--vector->count];
    return taken;
}

/* Sparse elimination on a calculator, for matrices of which little is ever needed.
 *
 * A row becomes a rule, which gives its leading column as a sum of lower ones. A rule is brought up
 * to date only when it is used, so what a trace records is close to what the answer needs. */
#pragma once

#include "calculus/sparse_vector.h"

typedef enum {
    FREE,       /* no row leads with the column so far */
    UNEXPANDED, /* one does, but nothing has needed its other terms yet */
    RULE
} column_state;

typedef struct {
    column_state state;
    sparse_vector rule;
    slong refreshed; /* the number of pivots when the rule last held free columns only */
} rewritten_column;

typedef struct {
    accumulator sum; /* its owner may use it between calls */
    const void *order;
    int (*compare)(const void *order, int32_t a, int32_t b);
    void *owner;
    /* Gives the row of an unexpanded column. It may add columns. Null if there are no such rows. */
    void (*expand)(void *owner, sparse_vector *row, int32_t column);
    VEC(rewritten_column) columns;
    slong pivots;
} rewriting;

void rewriting_clear(rewriting *W);
/* Solves the row, which it takes, for its leading column, and returns that. There is no rule for it
 * yet. The zero row gives -1. */
int32_t rewriting_add_rule(rewriting *W, sparse_vector *row);
/* Brings the rule of a column to free columns only. */
void rewriting_refresh(rewriting *W, int32_t root);
/* Likewise a vector. */
void rewriting_reduce(rewriting *W, sparse_vector *terms);

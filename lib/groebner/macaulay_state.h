/* The inside of a Macaulay matrix. */
#pragma once

#include "calculus/sparse_vector.h"
#include "groebner/macaulay.h"

/* The derivative d^shift of a generator. Monomials are ids of columns. */
typedef struct {
    int32_t generator, shift, leading;
} row;

typedef enum {
    FREE,       /* no row leads with the monomial so far */
    UNEXPANDED, /* one does, but nothing has needed its other terms yet */
    RULE
} column_state;

typedef struct {
    column_state state;
    row source;         /* that row, while UNEXPANDED */
    sparse_vector rule; /* the monomial equals this sum of lower ones */
    slong refreshed;    /* the number of pivots when the rule last held free columns only */
    slong birth;        /* the degree at which it stopped being free */
} column;

typedef struct {
    sparse_vector terms;
    int32_t leading, *reach; /* the degree of the coefficients in each variable */
    slong order;
    int_list shifts; /* of the last degree, less those whose rows reduced to zero */
} generator_state;

struct macaulay {
    tracer *T;
    const ring *R;
    term_order order;
    tuples monomials;
    VEC(column) columns;
    VEC(generator_state) generators;
    map useful; /* the pairs of a generator and a shift that did not reduce to zero */
    accumulator sum;
    slong degree, pivots;
};

/* Brings the rule of a column to free columns only. */
void macaulay_refresh(macaulay *m, int32_t root);

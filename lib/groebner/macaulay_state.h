/* The inside of a Macaulay matrix. */
#pragma once

#include "calculus/rewriting.h"
#include "groebner/macaulay.h"

/* The derivative d^shift of a generator. Monomials are ids of columns. */
typedef struct {
    int32_t generator, shift, leading;
} row;

typedef struct {
    row source;  /* of a column that is UNEXPANDED */
    slong birth; /* the degree at which it stopped being free */
} column_origin;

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
    rewriting rules;
    VEC(column_origin) origins;
    VEC(generator_state) generators;
    map useful; /* the pairs of a generator and a shift that did not reduce to zero */
    slong degree;
};

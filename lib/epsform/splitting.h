/* Which unknowns of a diagonal block take which square root. */
#pragma once

#include "epsform/axis.h"

/* A block whose poles are simple, and whose exponents are 0 or -1/2, plus multiples of epsilon. */
typedef struct {
    const axis *a;
    slong size;
    const slong *degrees; /* of the rows at infinity */
    /* By place; it has no entries unless -1/2 is an exponent there. A row is free of that exponent
     * if its product with this matrix is 0 modulo the place. */
    const poly_matrix *tests;
    const slong *half_counts; /* by place: how often -1/2 is an exponent */
} half_block;

typedef enum { SPLITS, DOES_NOT_SPLIT, TOO_MANY_ROOTS } splitting_outcome;

/* Finds new rows G, as a polynomial matrix with a polynomial inverse, and for each the places whose
 * root it takes: a flag for each row and place. Clear the matrices whatever the outcome. */
splitting_outcome split_block(poly_matrix *G, poly_matrix *inverse, bool *branches,
                              const half_block *block);

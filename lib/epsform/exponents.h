/* The eigenvalues of a residue. An epsilon-form needs each to be an integer plus a multiple of
 * epsilon, because a change of basis moves them by integers only. A square root moves them by
 * halves. */
#pragma once

#include "epsform/axis.h"

/* Conjugate eigenvalues: the roots of shape(z - offset). */
typedef struct {
    poly shape;
    slong offset;
    bool is_half; /* the roots of the shape are -1/2 plus multiples of epsilon */
} exponent_class;

typedef struct {
    VEC(exponent_class) classes;
    buffer fault;             /* empty, or the first eigenvalue that is not of that kind */
    bool has_half, has_other; /* what kinds of fault there are */
} exponents;

void exponents_find(exponents *out, const axis *a, const poly_matrix *residue, slong where);
void exponents_clear(exponents *found);
/* The message for a block in which some place, one for each of `found`, has a fault. */
wc_status report_exponents(const axis *a, slong block, const exponents *found);

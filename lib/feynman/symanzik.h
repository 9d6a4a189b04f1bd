/* The Symanzik polynomials of some of a family's propagators.
 *
 * With a parameter x for each, the sum of x times the propagator is k A k + 2 B k + C in the loop
 * momenta k. Then U = det A and F = B adj(A) B - U C, so F = m^2 x^2 for a tadpole. */
#pragma once

#include "document/feynman_family.h"

typedef struct {
    ratfun U, F;
    matrix adjugate; /* of A */
    matrix B;        /* its entry (i, e) is the coefficient of leg e in B_i */
    matrix products; /* of the legs */
} symanzik;

/* A ring with so many symbols that have no names, and then the document's. */
ring *ring_with_unnamed(slong count, const ring *of_document);
/* Parameter j is symbol j of the field that `inwards` leads to from the document's, and belongs to
 * the propagator chosen[j]. */
void symanzik_init(symanzik *S, const feynman_family *K, const int_list *chosen,
                   substitution *inwards);
void symanzik_clear(symanzik *S);

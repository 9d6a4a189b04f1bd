/* The Macaulay matrix of an ideal, eliminated degree by degree on a traced calculator.
 * Derivatives do not commute with evaluation, so its rows are the derivatives of the generators. */
#pragma once

#include "calculus/trace.h"
#include "groebner/module.h"

typedef struct macaulay macaulay;

macaulay *macaulay_new(tracer *T, const op_list *generators, const ring *R);
void macaulay_release(macaulay **matrix);
/* Adds the rows of the next degree. */
void macaulay_advance(macaulay *matrix);
/* False unless the monomials that are left span a space that the derivatives map to itself.
 * R/RI is then a quotient of that space. */
bool macaulay_closes(macaulay *matrix, module *M);

/* A variable along which the rank is infinite, once the rows so far prove that; else -1. They must
 * include every generator. */
slong macaulay_unbounded_direction(const macaulay *matrix);
/* After that, the reduced Groebner basis in the matrix's own order. False if it needs more rows. */
bool macaulay_read_basis(macaulay *matrix, op_list *basis);

/* Whether the curvature vanishes on a random plane, at each point of the trace. */
bool traced_module_is_integrable(const module *M);
/* Makes R/RI and returns -1, or else returns a variable along which the rank is infinite. In that
 * case it fills in the Groebner basis unless that is null; the ring's order must then be graded. */
slong module_learn(module *M, op_list *infinite_basis, calc *traced, const op_list *generators,
                   const ring *R);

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

/* R/RI, if its rank is finite. Otherwise the calculator runs out of budget. */
void module_learn(module *M, calc *traced, const op_list *generators, const ring *R);

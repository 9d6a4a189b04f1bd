/* The exact engine's Groebner bases. */
#pragma once

#include "groebner/module.h"

/* The reduced basis, primitive and ascending, in D if weyl is set and else in R. False if the
 * budget, in rough nanoseconds, ran out. */
bool buchberger(op_list *basis, const op_list *generators, const ring *R, bool weyl, double budget,
                const wc_context *context);

/* A variable with infinitely many standard monomials along it, or -1. */
slong unbounded_direction(const op_list *basis, const ring *R);
/* Ascending. False if there are more than LIMIT_RANK. */
bool standard_monomials(tuples *standard, const op_list *basis, const ring *R);
void module_from_groebner(module *M, calc *C, const op_list *basis, const tuples *standard,
                          const ring *R);

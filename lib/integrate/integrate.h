/* From a document's integral or family to proven digits.
 *
 *   query       the point and the options; the ground field of orthant/
 *   outputs     what is asked for, as a sum of integrals over the orthant
 *   numerators  the reductions that a family takes first
 *   image       one such integral, with the point put in
 *   zeros       where the values of a polynomial lie
 *   drift       the side to which --i0 moves a function
 *   factors     the integrand's factors, their sides, and the branch of each power
 *   assembly    its columns, and a way from there to positive coefficients
 *   detour      that way, by the solver
 *   summand     the detours and the stages of one integral
 *   merging     the sum of shares
 *   digits      the tolerance, and the result */
#pragma once

#include "integrate/digits.h"
#include "integrate/merging.h"

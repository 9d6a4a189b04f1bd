/* When the rows of a Macaulay matrix up to some degree hold a whole Groebner basis.
 *
 * They span one degree of the homogenized ideal, so Buchberger's criterion applies to that: every
 * pair of minimal leading monomials must have been reached, or be implied by the chain criterion.
 */
#pragma once

#include "calculus/calc.h"

/* A corner has the exponents of a leading monomial and then, as the power of the homogenizing
 * variable, how many degrees later than its own it appeared. */
bool corners_are_complete(const tuples *corners, slong degree, calc *C);

/* An integral over a domain, as a sum of integrals over the positive orthant. */
#pragma once

#include "document/integral.h"

typedef VEC(integral *) integral_list;
void integrals_clear(integral_list *list);

/* Each name u is replaced, in their order, and x is called u again:
 *
 *     a..b                  u = a + (b - a) x/(1 + x)
 *     a..Infinity           u = a + x
 *     -Infinity..b          u = b - x
 *     -Infinity..Infinity   u = x in one piece, and u = -x in another
 *
 * The rational part takes the factor (b - a)/(1 + x)^2, so a range with b < a is oriented. Each
 * twist and each summand of a master becomes its exact image. The pieces borrow the integral's
 * ring, whose field says if an exponent overflowed. */
integral_list integral_on_orthants(const integral *I);
/* One of those. `halves` has a bit for each whole line, which is set for its negative half. The map
 * from u to functions of x is set up too, for the caller to clear. */
integral *integral_on_orthant(substitution *map, const integral *I, ulong halves);
/* The inverse of that map, where no bit is set. */
void substitution_init_from_orthant(substitution *map, const integral *I);
/* Whether an estimate of the degrees of the images is above LIMIT_EULER_DEGREE. */
bool integral_is_too_large_to_map(const integral *I);

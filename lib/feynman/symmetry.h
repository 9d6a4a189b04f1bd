/* The change of momenta behind a symmetry of sectors, which carries it over to numerators.
 *
 * The loop momenta go to sums of momenta, with the determinant 1 or -1, and the legs to sums of
 * legs with the same scalar products. Neither changes an integral. However the change was found, it
 * counts only if it has those properties and takes each line exactly to its image. */
#pragma once

#include "feynman/identities.h"

/* Line from[k] is to become to[k]. The result has a row for each propagator: its image, as a sum of
 * the propagators and 1. `squares` has the momentum of each propagator, or null.
 * The result is absent if no such change was found. */
matrix lift_symmetry(const identities *ids, const square_form *const *squares, const int32_t *from,
                     const int32_t *to, slong count);

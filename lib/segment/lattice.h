/* Removing the poles in the regulator, where no scaling of the unknowns does. */
#pragma once

#include "segment/system.h"

typedef enum { LATTICE_FOUND, NO_LATTICE, LATTICE_NEEDS_ROOTS, LATTICE_TOO_LARGE } lattice_outcome;

/* Finds Y = T Z such that Z' = N Z has no pole in the regulator. N, T and its inverse are singular
 * in t only where M is. If there is no such T, the solutions are no Laurent series in it. The
 * outputs are set only on success. With `is_polynomial`, T is one in t. */
lattice_outcome find_lattice(segment *N, matrix *T, matrix *inverse, const segment *M,
                             bool is_polynomial);
/* The highest order of a pole in the regulator, or 0. */
slong regulator_pole(const matrix *A, const space *S);

/* Making the pole of a system at t = 0 simple, where no scaling of the unknowns does, and ridding
 * its residue of large entries that cancel. */
#pragma once

#include "segment/segment.h"

/* Finds Y = T Z such that t Z' = B Z has no pole at 0. T and its inverse are Laurent polynomials in
 * t. Neither has a pole in the regulator once unknown i is divided by eps^scales[i] on both sides,
 * with which M must have none. False if the singularity is irregular, or M has roots. */
bool saturate(segment *B, matrix *T, const segment *M, const slong *scales);

/* The propagators that a family needs besides its own, for its numerators. */
#pragma once

#include "document/feynman_family.h"

/* Appends squares of momenta until the propagators give every loop product. The new ones get the
 * power 0, in the masters and the reductions too. */
void complete_family(feynman_family *K, const field *F);

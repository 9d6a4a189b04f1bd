/* The adjoint equation along a path between regular points. */
#pragma once

#include "adjoint/hop_series.h"

/* What one march has learnt serves the next. */
typedef struct {
    network N;
    slong guard;   /* the bits by which a hop's error exceeds its last terms */
    slong noise;   /* and those by which they exceed the unit */
    slong caution; /* see next_hop */
    slong hops;
    slong last_excess; /* of a hop that is tried again. If that stays, the stage lacks precision */
} marcher;

marcher marcher_new(const fractions *F);
static inline void marcher_clear(marcher *M) {
    network_clear(&M->N);
}

/* Adds the output's integral from one point to the other; for the output -1 it adds nothing. The
 * points lie within the envelopes' angle. The error tends to grow by less than the tolerance. If
 * the stage's precision does not allow that, or no way is found, the march stops with a larger
 * error, and the row means nothing. */
void march(functional *phi, marcher *M, slong output, double complex from, double complex to,
           const mag_t tolerance);

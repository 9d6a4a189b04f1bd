/* The adjoint equation along a path between regular points. */
#pragma once

#include "adjoint/fractions.h"

/* A row phi, with which phi Y is an output's integral up to some point, but for the error. */
typedef struct {
    balls row; /* exact */
    mag_struct error;
} functional;

static inline void functional_clear(functional *phi) {
    balls_clear(&phi->row);
    mag_clear(&phi->error);
}

/* Adds the output's integral from one point to the other; for the output -1 it adds nothing. The
 * points lie within the envelopes' angle. The error tends to grow by less than the tolerance, if
 * the stage's precision allows. It becomes infinite if no way is found. */
void march(functional *phi, const fractions *F, slong output, double complex from,
           double complex to, const mag_t tolerance);

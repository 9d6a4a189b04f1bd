/* The Taylor series of phi on one hop, and its error. */
#pragma once

#include "adjoint/network.h"

/* A row phi, with which phi Y is an output's integral up to some point, but for the error. */
typedef struct {
    balls row; /* exact */
    mag_struct error;
} functional;

static inline void functional_clear(functional *phi) {
    balls_clear(&phi->row);
    mag_clear(&phi->error);
}

typedef struct {
    const network *N;
    slong output;       /* or -1 for none */
    const radii *sizes; /* of the masters on the hop */
    slong shift;        /* all units are times 2 to this power */
    slong floor_bits;   /* the series ends with terms of so many bits */
} hop_request;

typedef enum {
    SUMMED,
    STALLED, /* just above the floor, perhaps in the noise of rounding */
    NOT_FALLING
} hop_outcome;

/* Sets the bits of the last terms; and if the series was summed, the row at the end of the hop and
 * the error that the hop adds. */
hop_outcome sum_hop(functional *next, slong *last_bits, const balls *start, hop_request request);
/* Bounds the bits of the output's first terms, for a shift of 0. */
slong source_bits(const network *N, slong output);

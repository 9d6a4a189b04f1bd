/* The Taylor series of one vector, summed in fixed point, and a bound on its residual. */
#pragma once

#include "step/gains.h"

typedef struct {
    const gains *G;
    /* Numbers for each unknown: the recurrence's orders, or else several vectors of one order. */
    slong lanes;
    slong precision;
    slong last_rise; /* give up if a later term is the largest so far; 0 for never */
    bool needs_norms;
    simd_choice simd;
} sweep_request;

typedef enum { SWEPT, STILL_RISING, NO_ROOM, EXTREME_NUMBERS } sweep_outcome;

/* Of a polynomial z in u, by unknown and lane. */
typedef struct {
    balls end;      /* z(1), exactly */
    radii residual; /* the norm of z' - h M z, plus the distance of z(0) from the start */
    radii norms;    /* of z, if they are needed */
    slong rise;     /* the number of its largest term */
} sweep;

/* The start is exact. Clear the result whatever the outcome. */
sweep_outcome sweep_series(sweep *out, const balls *start, sweep_request request);
void sweep_clear(sweep *s);

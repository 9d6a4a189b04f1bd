/* The value of a chain of stages, for one value of the regulator. */
#pragma once

#include "orthant/orthant.h"

typedef struct {
    const stage_chain *chain;
    acb_srcptr regulator; /* exact, or null */
    const balls *weights; /* by output and target of the first stage */
    mag_srcptr tolerance;
    slong *precisions; /* by stage: where to begin. They get what was enough */
    slong threads;
} descent;

/* A ball for each output. False if no precision reaches the tolerance. */
bool descend_stages(balls *values, descent D);

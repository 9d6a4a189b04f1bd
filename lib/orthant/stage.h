/* One variable of integration, and the exact system that the integrals over the others have in it.
 */
#pragma once

#include "orthant/fan.h"
#include "orthant/slice_system.h"

typedef struct {
    orthant whole; /* its last variable is the abscissa */
    fan rays;      /* with the wall */
    slong rank;
    tuples masters; /* as columns of the whole */
    product letters;
    ratfun denominator; /* their product */
    matrix numerators;  /* the rows of the system times that */
    fmpq anchor;        /* where the next stage has the masters as its targets */
} stage;

typedef struct {
    VEC(stage) stages; /* the outermost first. After one of the rank 0, all is 0 */
    orthant rest;      /* over no variable */
} stage_chain;

/* The targets have no pole, and the fan is not flat. If each choice of a variable leaves a slice
 * that diverges with no regulator, this gives up and sets *needs_regulator. */
wc_status stage_chain_init(stage_chain *chain, bool *needs_regulator, const orthant *P);
void stage_chain_clear(stage_chain *chain);

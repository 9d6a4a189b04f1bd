/* The equations that a descent needed, in an order of elimination that keeps them sparse.
 *
 * Their weights in a sum are the solution of a square system, and any columns that make it regular
 * will do, whatever their complexity. So the pivots are chosen afresh, as by Markowitz. The other
 * columns that are no masters cancel, and are called idle. */
#pragma once

#include "ibp/descent.h"

typedef struct {
    const sector *S;
    equation_kind kind;
    int32_t seed; /* in the schedule's seeds */
} scheduled_equation;

typedef struct {
    /* The masters, and then the pivot of each equation. */
    tuples columns;
    slong masters;
    tuples seeds;
    VEC(scheduled_equation) equations; /* a sector's together, the hardest sector first */
} schedule;

/* For the last descent. The masters are those of all sectors, simplest first. */
setback schedule_descent(schedule *plan, descent *D);
/* For these weights in one sector, with its masters alone. */
setback schedule_sector(schedule *plan, descent *D, slong place, const residue_sum *weights);
void schedule_clear(schedule *plan);

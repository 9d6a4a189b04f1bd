/* A schedule on a calculator: from sums of integrals to their coefficients at the masters.
 *
 * The equations of each sector are factored as L U on its pivots. A sum can then go down through
 * the sectors, at a cost for each sum; or a master's coefficient in every pivot can go up, at a
 * cost for each master. Few sums reach a hard sector, and few masters lie below a simple one, so
 * the two ways meet where that is cheapest. */
#pragma once

#include "ibp/schedule.h"

typedef enum {
    FOLLOW_TRUSTING, /* that the idle columns cancel */
    FOLLOW_PROVING,  /* the calculator stops, as unlucky, if they do not */
    FOLLOW_ON_CUT    /* trusting too, in a schedule of one sector */
} follow_mode;

/* A row of the schedule's masters for each sum, for the caller to free. */
node *follow_schedule(calc *C, const schedule *plan, const descent *D, const power_sum *sums,
                      slong count, follow_mode mode);
/* Whether the idle columns cancel in a random combination of the sums, at a new point and modulo a
 * new prime. */
bool schedule_passes_check(const schedule *plan, descent *D, const power_sum *sums, slong count);

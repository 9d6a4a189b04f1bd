/* Taking steps along the straight edges of a route: their lengths, and the method for each. */
#pragma once

#include "path/path.h"
#include "solver/transport.h"
#include "step/step.h"

typedef struct {
    transport_job j;
    const wc_context *context;
    wc_context alone; /* the same, with one thread */
    readout_list *out;
    VEC(enclosure) columns; /* those that take the steps: the job's, or else the identity's */
    chain product;
    balls roots;
    waypoint here;
    mag_struct longest; /* the next step, as far as the growth of solutions goes */
    slong steps;
    bool is_lost; /* an error has become infinite */
    const leg *l;
    slong entry_bits; /* that the cancellation of its large entries may take from a point */
    /* A leg is taken in strides, or else in plain steps with the recurrence of its own circuit. */
    stride strides;
    bool may_stride; /* plain steps give way to strides once the majorant shortens them */
    acb_struct origin, velocity; /* of the leg's course */
    recurrence g;
    VEC(stream) streams; /* by thread if threads share out the columns */
    abscissa *abscissa;
    splitter splitting;
} walker;

#define LOCAL_WAYPOINT(point) SCOPED(waypoint_clear) waypoint point = {{0, 1}, {0, 1}, -1, false}

void walker_clear(walker *w);
working_accuracy accuracy_of(const walker *w);
slong point_precision(const walker *w);
/* Chooses the method for the leg, on which it then stands. */
void begin_leg(walker *w, const leg *l);
/* The number of the leg is for showing progress. */
void walk_to(walker *w, const waypoint *target, slong leg_number);
/* Where one of the job's columns has come to, in the unknowns of the leg's course, and in the true
 * ones. */
enclosure stepped_column(const walker *w, slong c);
enclosure carried_column(const walker *w, slong c);

/* Running a stage's recurrences for one vector of power series.
 *
 * Balls that feed back into a recurrence grow far faster than the errors do. So each coefficient is
 * computed as a ball from exact ones, its midpoint is kept, and its radius goes to the gate's
 * defect. The defects say exactly how far the midpoints are from solving the gates' equations. */
#pragma once

#include "numeric/mixer.h"
#include "numeric/stage.h"

typedef struct {
    acb_ptr left, right; /* shallow copies */
    slong room;
} product_list;

typedef struct {
    const wc_context *context; /* for its threads */
    const stage *g;
    balls history;          /* the last few coefficients of each gate */
    slong *starts, *depths; /* by gate */
    radii defects, norms;   /* by gate and order; norms only for what a root multiplies */
    bool *is_complex;       /* by gate: what its root multiplies is */
    product_list *products; /* by thread */
    fixed_vector *unknowns; /* by order: the newest coefficients, for the mixers */
} stream;

stream stream_new(const stage *g, const wc_context *context);
void stream_clear(stream *s);
void stream_restart(stream *s);

/* The coefficient m of a gate, by order. The caller sets those of the unknowns. */
static inline acb_ptr stream_at(const stream *s, slong which, slong m) {
    return s->history.at + s->starts[which] + m % s->depths[which] * s->g->form.orders;
}

typedef struct {
    slong m, first_order, end_order, precision;
    bool keeps_balls; /* then the coefficients enclose the true ones, and have no defect */
} stream_request;

/* Computes a coefficient of all other gates. It may be done again. Its orders come in ascending
 * runs. */
void stream_run(stream *s, stream_request request);
/* Take every series to end after so many coefficients. These bound, row by row, the norm of M Y
 * less the row's gate: the part that comes of ending there, and the part that comes of rounding. */
radii stream_truncation(const stream *s, slong terms);
radii stream_rounding(const stream *s);

/* Watches the terms of a vector of series fall, to choose where they end and how precisely each is
 * computed. No bound rests on it. */
typedef struct {
    radii floors;       /* by slot: what is negligible */
    VEC(slong) heights; /* by term: its most bits above a floor */
    slong precision, memory;
    slong next_check;
} decay;

/* Errors that there are already make smaller terms negligible. They may be null. */
decay decay_new(const stage *g, const radii *errors);
void decay_clear(decay *d);
void decay_open_term(decay *d);
void decay_see(decay *d, slong slot, const acb_t coefficient);
slong decay_precision(const decay *d);
/* Whether it is worth computing the truncation. */
bool decay_seems_done(const decay *d);
/* Whether to end with this bound on the truncation. */
bool decay_accepts(decay *d, const radii *truncation);

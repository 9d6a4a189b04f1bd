/* Summing a solution's series at a singular point. */
#pragma once

#include "local/leading.h"
#include "local/resolvent.h"
#include "step/step.h"

typedef struct {
    const origin *o;
    recurrence g;
    fmpq step;      /* where the series are summed; at most the origin's reach */
    balls residue;  /* of origin_residue, row by row; empty if that is 0 */
    balls gauge;    /* the orders of each term of the step gauge, at the step */
    radii dampings; /* by unknown: the d of frobenius.c */
    double growth;
    fmpq step_im; /* 0, unless an abscissa has moved the step off the axis, by less than 1/16 of it
                   */
    splitter splitting;
    resolvent_list *resolvents;
} local_step;

/* `residue` is the origin's for the accuracy's scales. The roots have their values at 0. Threads
 * may call this side by side. */
void local_step_init(local_step *at, const origin *o, const matrix *residue,
                     working_accuracy accuracy, const balls *roots);
void local_step_clear(local_step *at);

/* Where Z[m][l] of an unknown starts in a list of first terms. */
static inline slong seed_index(const leading_terms *shape, slong m, slong lane, slong unknown,
                               slong orders) {
    return ((m * shape->lanes + lane) * shape->rank + unknown) * orders;
}

/* Whether no precision would give the solutions with this exponent, at the order 0, a bound. */
bool frobenius_is_hopeless(const local_step *at, const acb_t exponent);
/* Says why. `where` names the point. */
wc_status give_up_on_residue(wc_context *context, const char *where);
/* Adds the value, at the step, of the solution that has these first terms. They are scaled as the
 * accuracy says, and so is the value. `exponent` has the orders of the shape's exponent. */
void frobenius_add_value(balls *sum, const local_step *at, const leading_terms *shape,
                         const balls *exponent, const balls *seeds, const wc_context *context);

/* A leg's system in the form in which strides take it.
 *
 * If one variable moves, that is the system in the variable itself, whose coefficients stay real
 * and short on a complex leg. If the system has poles in the regulator, its unknowns are the Z of
 * Y = T Z, which has none (segment/lattice.h). */
#pragma once

#include "path/restriction.h"
#include "step/step.h"

typedef struct {
    const segment *M; /* its t stands for origin + velocity t, in the leg's t */
    ratfun origin, velocity;
    segment changed, with_adjoints;
    stride_circuits circuits; /* empty if the leg is left to plain steps */
    slong largest_block;      /* of diagonal.h; 0 if all blocks are 0 */
    /* Absent without a change of the unknowns. The first gives Z at the start of the leg, from Y or
     * from the last leg's Z, and the second gives Y. Both are times the powers of the regulator
     * that rid them of poles; along the way to any Y, those add up to the path's depth. A leg
     * from a singular start has no entrance, since the series there give Z. */
    matrix entrance, exit;
    slong exit_power;                      /* of the regulator, in the exit */
    bool starts_by_series, ends_by_series; /* the caller sets these before the change */
} course;

/* It must not move in memory. */
void course_init(course *c, const restriction *on);
void course_clear(course *c);
/* Changes the unknowns of all legs, and gives the depth. */
wc_status change_unknowns(slong *depth, course *const *courses, slong count, const task *P);
/* Makes the circuits, if strides are of use. The poles are those in the leg's t. */
void course_prepare(course *c, const slong *scales, const singularities *poles);

static inline bool course_has_strides(const course *c) {
    return c->circuits.of_series.M != NULL;
}
static inline bool course_changes_unknowns(const course *c) {
    return matrix_exists(&c->exit);
}
/* For a leg that changes its unknowns: their system in the leg's t, or in 1 - t at the end, and the
 * matrix that gives Y from them. At the end that is the exit, with its power of the regulator. */
segment course_near(matrix *view, const course *c, bool is_end);
/* The vector, by unknown and order, times the entrance, or times the exit at the leg's t. */
void course_enter(balls *v, const course *c, evaluator e);
void course_exit(balls *v, const course *c, const fmpq_t t, evaluator e);

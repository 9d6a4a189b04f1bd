/* Taylor steps whose errors are bounded block by block, and in frames where the majorant fails.
 *
 * While a stride lasts, the errors of its vectors are coordinates for each block with a frame. */
#pragma once

#include "step/moving_frame.h"
#include "step/taylor.h"

typedef struct {
    circuit of_series;
    circuit of_majorant; /* empty if that of the series will do */
    circuit pair;        /* of diagonal_with_adjoints */
} stride_circuits;

typedef struct {
    const circuit *pair;
    working_accuracy accuracy;
    enclosure *columns;
    slong column_count;
    diagonal_blocks B;
    recurrence g, of_pair; /* the second is made with the first frame */
    gains G, gains_of_pair;
    recurrence rough; /* of the majorant's own circuit, if there is one */
    gains gains_of_rough;
    const gains *majorant;
    moving_frame *frames; /* by block */
    double *growth;       /* by block: the logarithm of the growth of its bound in this step */
    double *losses;       /* by block: its sum over the steps so far */
    radii scales;         /* by unknown: near the leading eigenvector of its block's majorant */
    slong lanes, frame_precision, steps;
    simd_choice simd; /* the caller may set it */
} stride;

/* The stride must not move in memory. Only the roots that do not move are taken from the list. */
void stride_init(stride *s, const stride_circuits *circuits, working_accuracy accuracy,
                 const balls *roots, enclosure *columns, slong column_count);
void stride_clear(stride *s);
/* The longest step from there. */
void stride_reach(mag_t reach, const stride *s, const acb_t center);
/* As recurrence_move. Returns roughly the logarithm of the growth of solutions, over what is
 * tolerated: the step may be taken if that is at most 1. It is negative if none can be. */
double stride_move(stride *s, const acb_t center, const acb_t step, const balls *roots);
/* Takes the step with all columns. False, with nothing changed, if their numbers are extreme. */
bool stride_step(stride *s, const wc_context *context);
/* True errors, by unknown and order. */
radii stride_errors(const stride *s, slong column);

/* A stage in balls, for one value of the regulator, and in y, the abscissa over the anchor. */
#pragma once

#include "orthant/orthant.h"

typedef struct {
    acb_struct point;
    double complex rough;
    slong order;
} sampled_pole;

/* dY/dy = A Y, and each output is the integral of R Y dy. */
typedef struct {
    const stage *s;
    slong rank, outputs, precision;
    acb_poly_struct denominator;
    acb_poly_struct *numerators; /* by row and column: those of A, and then of each R */
    VEC(sampled_pole) poles;
    ground_values at;   /* with the anchor for the abscissa */
    radii weight_sizes; /* by output and target */
    landscape bounds;
    envelope *envelopes; /* by master */
} sampled_stage;

static inline acb_poly_struct *sampled_entry(const sampled_stage *S, slong row, slong column) {
    return S->numerators + row * S->rank + column;
}

/* The weights give each output in the stage's targets. False if the precision is too low. Clear it
 * whatever the result. */
bool sampled_stage_init(sampled_stage *S, const stage *s, const balls *weights,
                        const acb_t regulator, slong precision);
void sampled_stage_clear(sampled_stage *S);
/* Of a master, where least <= |y| <= greatest. */
void bound_master(mag_t size, const envelope *E, const mag_t least, const mag_t greatest);
/* x^(notches/NOTCHES) */
void bound_notched_power(mag_t out, const mag_t x, slong notches);

/* Laurent series in the regulator, from values at a few points next to 0. */
#pragma once

#include "orthant/orthant.h"

/* An integral whose factors have their coefficients in half planes, ready for numbers. */
typedef struct {
    stage_chain chain;
    slong targets;
    bool expands;
    circle_bound *bounds; /* by target */
    slong *precisions;    /* by stage: what was enough so far, over the bits asked for */
} prepared_integral;

/* See stage_chain_init. Clear it whatever the status. */
wc_status prepare_integral(prepared_integral *J, bool *needs_regulator, const orthant *P,
                           const fan *N, bool expands);
void prepared_integral_clear(prepared_integral *J);
static inline slong prepared_pole_order(const prepared_integral *J) {
    return J->bounds->pole_order;
}

/* About log2 of a bound on the targets' coefficients through this order, and of the error that the
 * radii of these weights cause in them. */
slong prepared_bits(const prepared_integral *J, slong last_order);
slong weights_error_bits(const prepared_integral *J, const series_list *weights, slong last_order);
/* Appends a series for each output, through the last order. The weights are by output and target,
 * and are known to that order plus the pole order. Without an expansion all series are numbers. The
 * errors are below the tolerance, but for what comes of the weights' own. */
wc_status expand_integral(series_list *out, prepared_integral *J, const series_list *weights,
                          slong last_order, const mag_t tolerance);

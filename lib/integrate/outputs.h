/* What the document asks for, as sums of integrals over the orthant. */
#pragma once

#include "integrate/summand.h"

/* An output gets the coefficient, times a target of a summand with its constants and its Gamma
 * function. */
typedef struct {
    slong output, summand, target;
    ratfun coefficient;
} contribution;

typedef struct {
    query *Q;
    slong count;
    VEC(summand) summands;
    ratfun_list gammas; /* by summand: the argument of its Gamma function */
    VEC(contribution) contributions;
    source *prefactor_text; /* or null */
    formula prefactor;
} output_plan;

/* For the aid, see summand_init. Clear the plan whatever the status. */
wc_status output_plan_init(output_plan *O, aid *wanted, query *Q);
void output_plan_clear(output_plan *O);
/* All that multiplies the summand's targets alike, with so many orders as the setting has. */
wc_status common_multiplier(series *out, output_plan *O, slong summand, series_setting with);

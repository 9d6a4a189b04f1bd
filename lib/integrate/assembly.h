/* From a factored integrand to columns, with what it takes to reach positive coefficients. */
#pragma once

#include "integrate/detour.h"
#include "integrate/factors.h"

/* Output k is the constants times scale k times target k. */
typedef struct {
    bool is_zero;
    orthant P;
    ratfun_list scales;
    constant_powers constants;
    /* With a loop, the last factor is t q - p with the exponent -1, and has no zero for t outside
     * the box. The integral of exp(t) dt/(2 Pi I) round that is then meant. */
    bool has_loop;
    value_box box;
    /* Shifts, with the factor t. With them all coefficients are on the right for t >= 1, and no
     * factor has a zero for t in the lower right quadrant. The limit at t = 0 is meant. */
    index_sum deformation;
    slong sided_factors; /* so many may have zeros at t = 0 */
} assembled_integral;

/* Spoils the integrand. Clear the result whatever the status. */
wc_status assemble(assembled_integral *A, factored_integrand *W);
void assembled_integral_clear(assembled_integral *A);

/* The linear identities among the integrals of a Feynman family, as operators on the powers.
 *
 * Each comes from moving the momenta linearly, q -> q + X q, and writing the change of every
 * propagator through the propagators again:
 *
 * - If only loop momenta move, the integral stays the same: integration by parts.
 * - If the legs move so that their products stay, it does too, since it depends on those alone.
 * - If they move as a variable moves their products, the change is the derivative by it.
 *
 * A linear dependence among the propagators is one more identity. */
#pragma once

#include "document/document.h"

/* The coefficient, times the power that is raised if there is one, times the integral with one
 * power raised and one lowered. Either may be -1 for none, and they may be the same. */
typedef struct {
    int32_t raised, lowered;
    ratfun coefficient;
} shift_term;

typedef VEC(shift_term) shift_operator;
typedef VEC(shift_operator) shift_operator_list;

typedef struct {
    const feynman_family *K; /* it is complete */
    const field *F;
    /* Takes a row like a propagator's to the coefficients of the propagators and of 1. */
    matrix in_propagators;
    matrix frame, inverse_frame; /* of a routing with short lines */
    shift_operator_list vanishing;
    shift_operator_list derivatives; /* by variable; without the prefactor's */
} identities;

void identities_init(identities *ids, const wc_document *document);
void identities_clear(identities *ids);

void add_shifted(power_sum *out, const shift_operator *P, const int32_t *powers,
                 const ratfun *scale, const identities *ids);
/* `drift` is the logarithmic derivative of the prefactor. */
power_sum differentiate_sum(const power_sum *sum, slong variable, const ratfun *drift,
                            const identities *ids);
/* The sum with the family's numerator in each integral. */
power_sum times_numerator(const power_sum *sum, const identities *ids);

/* The integrand as a constant, times powers of the variables, times principal powers of polynomials
 * whose values are known to keep off the negative axis or to lie just below it. */
#pragma once

#include "integrate/zeros.h"

typedef struct {
    product parts;     /* irreducible ones; several only for a Feynman family's F */
    ratfun polynomial; /* their product, times the sign that suits it */
    index_sum terms;
    ball_polynomial numbers;
    value_region region; /* BELOW_AXIS if it is real and has -i0 */
    arb_struct low, high;
    ratfun exponent;
    index_sum motion; /* empty, or the terms of a derivative by a name that has i0 */
} oriented_factor;

/* exp(exponent (Log(base) + 2 Pi I turns)), or exp(exponent) for the base 0. */
typedef struct {
    ratfun base, exponent;
    slong turns;
} constant_power;

typedef VEC(constant_power) constant_powers;
void constant_powers_clear(constant_powers *list);

typedef struct {
    integral_image *M;
    const ratfun_list *directions; /* of a Feynman family, or null */
    bool is_zero;
    VEC(oriented_factor) factors;
    ratfun_list nu; /* by variable, for the measure dx/x; in the ground field */
    constant_powers constants;
    ratfun argument;        /* of the exponential */
    master_list integrands; /* by output: rational functions, whose poles are among the factors */
} factored_integrand;

/* Names a factor of the integral as its user knows it. */
typedef struct {
    const char *(*show)(buffer *scratch, const factor *f, const void *data);
    const void *data;
} factor_namer;

/* With directions, the twists are U and F - i0. Clear it whatever the status. */
wc_status factor_integrand(factored_integrand *W, integral_image *M, const ratfun_list *directions,
                           factor_namer namer);
void factored_integrand_clear(factored_integrand *W);
/* The irreducible factors of all bases and denominators. For the caller to free. */
product integral_factors(const integral *I);
/* The least power of the factor that clears f of poles among its parts. */
slong pole_order_in(const ratfun *f, const oriented_factor *g);

/* Whether a power of a product of powers may be taken factor by factor.
 *
 * All powers are principal. So (r f^b exp(g))^c is r^c f^(b c) exp(c g) if the imaginary part of
 * log r + b log f + g lies in (-pi, pi]. A positive base adds nothing to that, and any other at
 * most |b| pi. */
#pragma once

#include "document/integral.h"

/* From best to worst. */
typedef enum { SPLITS, SPLITS_IF_REAL, MAY_NOT_SPLIT } splitting_of_power;

/* Of the rational function times the twists, on the domain of the integral. The second answer
 * holds for real values of the variables and parameters. */
splitting_of_power power_splits(const ratfun *rational, const twist_list *twists,
                                const integral *I);

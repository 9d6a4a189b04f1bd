/* Sums of the unknowns with small integer coefficients, which are most of the work in dlog form.
 *
 * The unknowns of one order are cut to multiples of one power of 2, and split into signed words. A
 * sum is then exact, with one machine product for each word and no shifts. */
#pragma once

#include "numeric/ball.h"

/* The moduli of a sum's coefficients add up to less than 2^MIXER_BITS. */
enum { MIXER_BITS = 60 };

typedef struct {
    slong count, words, parts; /* parts is 0 if all are 0, 1 if all are real, and else 2 */
    slong exponent;
    VEC(int64_t) digits; /* by part, word and unknown */
    VEC(bool) is_cut;    /* by unknown */
    bool is_usable;
} fixed_vector;

void fixed_vector_clear(fixed_vector *v);
/* The numbers have no radii. */
void fixed_vector_set(fixed_vector *v, const acb_srcptr *numbers, slong count, slong precision);
/* The radius of the sum covers what was cut off. */
void fixed_vector_mix(acb_t out, const fixed_vector *v, const int64_t *coefficients,
                      const int32_t *unknowns, slong count);

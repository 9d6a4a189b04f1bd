/* Where the values of a polynomial lie on the orthant, as far as its coefficients prove it. */
#pragma once

#include "integrate/image.h"

/* A polynomial in the variables, with numbers as coefficients. */
typedef struct {
    tuples monomials;
    balls coefficients;
} ball_polynomial;

/* The terms have the axes of the image's monomials. Gives up if one has the regulator, or cannot be
 * told from 0. Clear it whatever the status. */
wc_status ball_polynomial_init(ball_polynomial *p, const integral_image *M, const index_sum *terms);
void ball_polynomial_clear(ball_polynomial *p);
#define LOCAL_BALL_POLYNOMIAL SCOPED(ball_polynomial_clear) ball_polynomial

typedef enum {
    IN_HALF_PLANE, /* the coefficients are, and the negative axis does not part them */
    FIRMLY_RIGHT,  /* the real part is firmly positive, as euler/positivity.h says */
    BELOW_AXIS,    /* no coefficient is above the real axis, and one is below */
    REAL_WITH_SIGNS,
    ANYWHERE
} value_region;

/* Of the polynomial times the sign, which this chooses. The arguments of its values are between the
 * two, in half turns. For the last two regions only the region is set. */
value_region locate_values(int *sign, arb_t low, arb_t high, const ball_polynomial *p);
/* 1 or -1 if all coefficients are real and of that sign, and else 0. */
int common_sign(const ball_polynomial *p);
/* Whether the coefficient has a positive real part. */
static inline bool is_on_right(const acb_t c) {
    return arb_is_positive(acb_realref(c));
}
/* Whether the real part tends to infinity as fast as the sum of the monomials does. */
bool grows_firmly(const ball_polynomial *p);

/* To which side --i0 moves a function, all over the orthant. */
#pragma once

#include "integrate/zeros.h"

/* Where the names that have +i0 move something. */
typedef struct {
    int side;
    bool is_unclear; /* they move it both ways, or that is not known */
} drift;

/* The sign of a function all over the orthant, if the coefficients show it, and else 0. */
wc_status find_sign(int *sign, integral_image *M, const ratfun *f);
/* Adds the drift of f, which is in the integral's field, times a function in the image's. An empty
 * motion gets the first such product that is a Laurent polynomial. A name that moves f only in a
 * higher order leaves the side unclear. */
wc_status add_drift(drift *d, index_sum *motion, integral_image *M, const ratfun *f,
                    const ratfun *times);

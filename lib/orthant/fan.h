/* The rays of the normal fan of all Newton polytopes: the ways in which the variables can go to 0
 * and infinity together. The exponential counts as the factor 1 + g. */
#pragma once

#include "orthant/columns.h"

/* Along a ray, column m is t^lambda dt/t times a power series in t, where lambda is the weight of
 * beta + m over the unit. That is for rays on which the exponential does not decay. */
typedef struct {
    int32_t *weights; /* by axis */
    slong unit;
    slong decay; /* g grows as t^(-decay/unit) */
    ratfun form; /* the weight of beta */
} ray;

typedef struct {
    VEC(ray) rays;
    slong axes;
    bool is_flat; /* the integrand has no scale, and the rays are the lines that show it */
} fan;

wc_status fan_init(fan *N, const orthant *P);
void fan_clear(fan *N);
#define LOCAL_FAN SCOPED(fan_clear) fan
/* Takes the fans of an integral and of its slice. The result has a wall where the abscissa is 1. */
fan fan_with_wall(fan *whole, fan *slice);

static inline slong ray_level(const ray *w, const int32_t *column, const fan *N) {
    slong level = 0;
    EACH (i, N->axes)
        level += (slong)w->weights[i] * column[i];
    return level;
}
/* The weight of the last variable. */
static inline slong ray_rise(const ray *w, const fan *N) {
    return w->weights[N->axes - 1];
}

/* A ray, or null. A line of a flat fan may have to be reversed. */
typedef struct {
    const ray *w;
    bool is_reversed;
} divergence;

/* Whether the column has a pole for every value of the regulator. */
bool column_has_pole(const fan *N, const int32_t *column, const field *F);
/* Where a column of a target has such a pole. */
divergence find_pole_of(const fan *N, const orthant *P);
/* Where one diverges with a rational lambda, as this variable goes to 0; or anywhere for -1. */
divergence find_divergence_of(const fan *N, const orthant *P, slong variable);
/* The most independent rays, among those marked, that one cone has. */
slong most_in_one_cone(const fan *N, const bool *is_marked, const orthant *P);

/* A set of exponent vectors of one width, numbered in the order of their first use. */
#pragma once

#include "base/map.h"

typedef struct {
    slong width, count;
    int_list exponents;
    map index;
} tuples;

/* Valid until the next tuple is added. */
static inline const int32_t *tuple_at(const tuples *set, slong id) {
    assert(id >= 0 && id < set->count);
    return set->exponents.at + id * set->width;
}

int32_t tuples_find(const tuples *set, const int32_t *exponents);
int32_t tuples_add(tuples *set, const int32_t *exponents);
/* The tuple with one exponent changed by delta. */
int32_t tuples_shift(tuples *set, int32_t id, slong position, int32_t delta);
void tuples_clear(tuples *set);

static inline slong exponents_degree(const int32_t *a, slong width) {
    slong degree = 0;
    EACH (i, width)
        degree += a[i];
    return degree;
}

static inline bool exponents_divide(const int32_t *a, const int32_t *b, slong width) {
    EACH (i, width)
        if (a[i] > b[i])
            return false;
    return true;
}

static inline bool exponents_equal(const int32_t *a, const int32_t *b, slong width) {
    EACH (i, width)
        if (a[i] != b[i])
            return false;
    return true;
}

/* The last position with a nonzero exponent, or -1. */
static inline slong exponents_last(const int32_t *a, slong width) {
    while (width && !a[width - 1])
        width--;
    return width - 1;
}

/* Steps through the vectors between 0 and bound; false once it has wrapped around to 0. */
static inline bool exponents_next(int32_t *a, const int32_t *bound, slong width) {
    EACH (i, width) {
        if (a[i] < bound[i]) {
            a[i]++;
            return true;
        }
        a[i] = 0;
    }
    return false;
}

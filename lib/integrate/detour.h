/* The targets of an integral in terms of masters at another value of t, where the coefficients are
 * positive. wc-solve's own steps make the way, as series in the regulator. */
#pragma once

#include "integrate/query.h"

typedef enum {
    ROUND_LOOP,   /* the integral of exp(t) dt/(2 Pi I) round a box, from the anchor */
    FROM_REGULAR, /* the value at t = 0, reached from the lower right */
    FROM_SINGULAR /* the same, as a regulated limit */
} detour_kind;

/* The points with real parts from -left to 0, and imaginary ones from -below to above. */
typedef struct {
    fmpz left, below, above;
} value_box;

typedef struct {
    detour_kind kind;
    slice_system Y;
    fmpq anchor;
    const value_box *box;
    bool may_diverge; /* at t = 0; the caller sets it */
} detour;

/* The shifts have t, and positive coefficients for t >= 1. The box is null, or else is gone round
 * and must outlive the detour. Unless the rank is 0, this also replaces the integral by that of the
 * masters at the anchor. Clear the detour whatever the status. */
wc_status detour_init(detour *D, query *Q, orthant *P, const value_box *box);
void detour_clear(detour *D);
/* Appends the coefficients, by target and master, through this order and to so many digits. It
 * leaves the list empty if some solution has no limit. */
wc_status detour_coefficients(series_list *out, query *Q, const detour *D, slong last_order,
                              slong digits);
/* Appends the limits of the targets, for these values of the masters. It leaves the list empty if
 * those have too few orders. */
wc_status detour_limits(series_list *out, query *Q, const detour *D, const series_list *masters,
                        slong last_order, slong digits);

/* The targets of an integral in terms of masters at another value of t, where the coefficients are
 * positive. wc-solve's own steps make the way, as series in the regulator. */
#pragma once

#include "integrate/query.h"

typedef enum {
    ROUND_LOOP,   /* the integral of exp(t) dt/(2 Pi I) round a circle through the anchor */
    FROM_REGULAR, /* the value at t = 0, reached from the lower right */
    FROM_SINGULAR /* the same, as a regulated limit */
} detour_kind;

typedef struct {
    detour_kind kind;
    slice_system Y;
    fmpq anchor;
} detour;

/* The shifts have t. The anchor will be at least `least`. Unless the rank is 0, this also replaces
 * the integral by that of the masters there. Clear the detour whatever the status. */
wc_status detour_init(detour *D, orthant *P, bool is_loop, const fmpq_t least);
void detour_clear(detour *D);
/* Appends the coefficients, by target and master, through this order and to so many digits. */
wc_status detour_coefficients(series_list *out, query *Q, const detour *D, slong last_order,
                              slong digits);

/* One integral over the orthant, ready for numbers. */
#pragma once

#include "integrate/assembly.h"
#include "integrate/detour.h"

typedef struct {
    query *Q;
    assembled_integral A;
    slong targets;
    bool is_real;      /* the targets are */
    radii rough_sizes; /* by target: of its integrand, in the middle of the domain */
    VEC(detour) detours;
    prepared_integral inner;
    bool carries_values; /* its last detour has no coefficients */
    slong spare_digits;  /* that the detours were found to need */
} summand;

/* Says where a divergence is, as "u goes to 0". */
typedef struct {
    void (*put)(buffer *out, slong variable, bool is_to_infinity, const void *data);
    const void *data;
} limit_namer;

/* Takes the integral. If it gives up for want of an aid, it names that. Clear the summand whatever
 * the status. */
wc_status summand_init(summand *T, aid *wanted, query *Q, assembled_integral *A, limit_namer namer);
void summand_clear(summand *T);
/* Appends a series for each target, through this order. The errors tend to be below the tolerance.
 */
wc_status summand_values(series_list *out, summand *T, slong last_order, const mag_t tolerance);
/* The product of the constants. */
wc_status summand_constant(series *out, summand *T, series_setting with);

/* The differential equation, in the abscissa, of integrals whose coefficients have it. */
#pragma once

#include "orthant/columns.h"

typedef struct {
    tuples masters; /* columns */
    matrix rows;    /* in those: the derivative of each, and then each target */
} slice_system;

/* The masters count with the abscissa to this power. It is as certain as wc-euler's system. */
wc_status slice_system_init(slice_system *Y, const orthant *P, const ratfun *exponent);
void slice_system_clear(slice_system *Y);
/* Of all entries, as far as it has the abscissa. For the caller to free. */
product slice_system_poles(const slice_system *Y);
/* A short rational number that keeps well off those poles, for a regulator of 0. For the last
 * variable of an integral, it is where that has its bulk. For a null integral it is at least 1. */
void choose_anchor(fmpq_t anchor, const product *poles, const orthant *whole, const ground *G);

/* The last coefficients of all gates in fixed point, and the loops that compute the next ones.
 *
 * A gate leaves out the products of digits that lie two places or more below its unit, and rounds
 * once. A digit of a weight loses less than 0.26 units by that, so each part of the gate is within
 * 1/2 + 0.26 low_digits of the exact sum. */
#pragma once

#include "step/wide_loops.h"

typedef struct {
    const circuit *C;
    number_layout L;
    wiring W;
    const wide_loops *wide; /* null, or they take several lanes at once */
    digit *numbers, *storage;
    slong *cell_widths, *widths; /* the most digits in a cell, and in all cells of a gate */
    slong *peaks; /* by gate and lane: each part of each coefficient so far is below 2^peak */
    digit_sum *sums;
    digit *wide_sums;
} registers;

/* All is 0 at first. It sets the layout's pitch. False as for the wiring; clear them either way. */
bool registers_init(registers *R, const recurrence *g, number_layout L, const slong *exponents,
                    slong slope, simd_choice simd);
void registers_clear(registers *R);

static inline digit *registers_at(const registers *R, slong which, slong delay, slong lane) {
    return R->numbers + number_index(&R->L, R->L.starts[which] + delay, lane);
}
/* Beyond their widths, both cells are 0. */
static inline void copy_cell(digit *to, slong *to_width, const digit *from, slong width,
                             const number_layout *L) {
    memcpy(to, from, (size_t)(FLINT_MAX(*to_width, width) * digit_distance(L)) * sizeof *to);
    *to_width = width;
}
/* Sets a lane of a gate's newest coefficient to the midpoint over 2^exponent, cut towards 0.
 * Returns its most bits, or -1 if there is no room. */
slong registers_store(registers *R, slong which, slong lane, const acb_t x, slong exponent);
/* The next coefficient of a row's gates. False if there is no room for one. */
bool registers_run(registers *R, slong row);
/* The next coefficient of an unknown: that of its row over the divisor, cut towards 0. Returns its
 * most bits. */
slong registers_integrate(registers *R, slong unknown, slong divisor);

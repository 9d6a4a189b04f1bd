/* The loops of registers.c for eight lanes at once, on processors with AVX-512 IFMA. They give the
 * same digits. */
#pragma once

#include "step/wiring.h"

enum {
    WIDE_LANES = 8,
    MOST_WIDE_DIGITS = 1024 /* of a gate's weights, so that their sums fit a word */
};

static inline slong wide_pitch(slong lanes) {
    return (lanes + WIDE_LANES - 1) / WIDE_LANES * WIDE_LANES;
}

/* A coefficient that is to be computed. It is 0 so far. */
typedef struct {
    const number_layout *L; /* with the wide pitch */
    digit *out;
    slong *peaks; /* by lane; they rise to its bits */
    slong width;  /* the most digits of what it reads */
} wide_target;

/* Both return the most bits of the coefficient. */
typedef struct {
    /* -1 if there is no room. The sums are 0, have two wide digits for each column, and stay 0. */
    slong (*run_gate)(const wide_target *z, const wiring *W, slong gate, const digit *numbers,
                      digit *sums);
    slong (*divide)(const wide_target *z, const digit *x, slong divisor);
} wide_loops;

/* Null if the processor or the choice rules them out. */
const wide_loops *wide_loops_for(simd_choice simd);

/* The columns of a gate's sum. The first lies one place below the unit, and the last two take
 * carries. With fewer than these three, all products are left out. */
enum { LEAST_COLUMNS = 3 };
static inline slong column_count(const wiring *W, slong gate, slong width) {
    return W->gates[gate].top_place + width + LEAST_COLUMNS;
}
/* The digits of a number whose products with a bundle are left out. */
static inline slong skipped_digits(const bundle *b) {
    return FLINT_MAX(0, -1 - b->place);
}

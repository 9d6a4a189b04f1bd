/* The calculator that holds values at one point modulo one prime, and records nothing.
 *
 * A value of 0 is ZERO, though the function may not be. It has no derivatives and no results: it
 * lets code that is written for a calculator serve a search or a check. */
#pragma once

#include "calculus/calc.h"
#include "field/image.h"

typedef struct {
    calc base;
    site at;
    word_list values; /* by node */
} residue_calc;

calc *calc_new_residue(wc_context *context, const field *F, const ulong *point, nmod_t mod);

static inline ulong residue_of(const calc *C, node a) {
    return ((const residue_calc *)C)->values.at[a];
}
node residue_node(calc *C, ulong value);

/* A recurrence as lists of products of single digits.
 *
 * Lane k of gate n counts in the unit 2^(exponents[n] + slope k), and a row's last gate is kept
 * times the step, in its unknown's unit. The next coefficient of a gate is then a sum of weights
 * times earlier coefficients. Each weight is cut into digits, and those that are 0 are left out, so
 * a short integer costs one product for each digit of what it multiplies. */
#pragma once

#include "step/digits.h"
#include "step/recurrence.h"

/* Where the last coefficients of the gates lie: by gate, delay, digit, part and lane. So short
 * numbers use only the start of a cell, and the lanes of a digit lie side by side. */
typedef struct {
    slong lanes, parts, room;
    slong pitch;         /* from one part to the next; at least the lanes */
    const slong *starts; /* by gate: its first cell, and then the number of cells */
} number_layout;

static inline slong digit_distance(const number_layout *L) {
    return L->parts * L->pitch;
}
/* Of the lowest digit of the real part. */
static inline slong number_index(const number_layout *L, slong cell, slong lane) {
    return cell * L->room * digit_distance(L) + lane;
}

/* One weight, for the bounds. It reads the lane that is lower by the shift. */
typedef struct {
    int32_t source, delay, shift;
    mag_struct size, slack; /* at least its modulus, and its distance from its digits */
} wire;

/* Digits of one gate's weights that have the same place, ascending by shift. */
typedef struct {
    int32_t place; /* 0 for units */
    bool is_imaginary;
    slong first;
} bundle;

/* One digit of a weight. */
typedef struct {
    digit value;
    int32_t offset; /* of what it multiplies, for the lane 0 */
    int32_t shift;
} weight_digit;

typedef VEC(weight_digit) weight_digits;

typedef struct {
    slong first_wire, first_bundle, first_digit;
    slong low_digits; /* those of which some products are left out */
    slong top_place;
    bool reads_own_lanes; /* the lower ones of the same coefficient, so they go one by one */
} gate_wiring;

typedef struct {
    slong *exponents;
    gate_wiring *gates; /* and one more, for the ends */
    VEC(wire) wires;
    VEC(bundle) bundles;
    int_list counts; /* by bundle and lane: how many of its digits reach that lane */
    weight_digits digits;
} wiring;

/* The exponents are those of the unknowns. False if a weight is extreme or not finite, or a sum
 * could overflow. Clear the wiring either way. */
bool wiring_init(wiring *W, const recurrence *g, const number_layout *L, const slong *exponents,
                 slong slope);
void wiring_clear(wiring *W);
/* Whether the step and all coefficients are. */
bool recurrence_is_real(const recurrence *g);

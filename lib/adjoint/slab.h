/* Vectors of complex integers in signed digits, laid out so that eight entries are multiplied at
 * once.
 *
 * No digit is above half the base, so a small number ends in zeros whatever its sign, and a product
 * of two digits has 50 bits. All is exact integer arithmetic, and every processor gives the same
 * result. */
#pragma once

#include "base/context.h"
#include "series/series.h"

enum {
    SLAB_BITS = 26,
    SLAB_LANES = 8,
    SLAB_STRIDE =
        2 * SLAB_LANES, /* from a digit to the next: the real parts, then the imaginary ones */
    SLAB_BLOCK = 4,     /* so many digits are summed at once, and as many zeros pad a group */
    MOST_SLAB_DIGITS = 4000
};

typedef struct {
    int64_t *cells;
    slong groups, room; /* in digits */
    slong *widths;      /* by group: the digits from there on are 0 */
} slab;

slab slab_new(slong entries, slong room);
void slab_clear(slab *v);
static inline slong slab_groups(slong entries) {
    return (entries + SLAB_LANES - 1) / SLAB_LANES;
}
static inline int64_t *slab_group(const slab *v, slong group) {
    return v->cells + (group * (v->room + SLAB_BLOCK) + SLAB_BLOCK) * SLAB_STRIDE;
}
/* The real part of its lowest digit. */
static inline int64_t *slab_entry(const slab *v, slong entry) {
    return slab_group(v, entry / SLAB_LANES) + entry % SLAB_LANES;
}

/* An entry that was 0 becomes the midpoint over 2^exponent, within 1. False if there is no room. */
bool slab_set(slab *v, slong entry, const acb_t x, slong exponent);
/* Times 2^exponent. The digits may be of any size. */
void slab_get(acb_t x, const slab *v, slong entry, slong exponent);
/* Each entry has a modulus below 2 to this power. */
slong slab_bits(const slab *v);
/* Without carries. */
void slab_accumulate(slab *sum, const slab *v);
/* Each part is within 1 of the quotient. The divisor has at most 24 bits. */
void slab_divide(slab *out, const slab *v, slong divisor);

/* Eight numbers with fractional digits, times eight integers or times one. */
typedef struct {
    const int64_t *multiplier; /* its digit of the weight 1 */
    slong low, high;           /* the others are 0; `high` is one past the last */
    bool is_complex;
    bool is_broadcast;
    const int64_t *value;
    slong width;
} slab_product;

/* For a group of multipliers with so many fractional digits. The value is left open. */
slab_product slab_multiplier(const slab *v, slong group, slong fraction);

typedef void product_loop(int64_t *sums, slong columns, const slab_product *products, slong count);
product_loop *choose_product_loop(simd_choice choice);

/* Sets a group to the sum of the products, which may read that group. Each entry is within the
 * count times `slab_rounding` of it. The scratch has one group, and more room by SLAB_BLOCK. False
 * if there is no room. */
bool slab_sum_products(slab *out, slong group, const slab_product *products, slong count,
                       slab *scratch, product_loop *run);
static inline slong slab_rounding(slong greatest_width) {
    return greatest_width + 2;
}

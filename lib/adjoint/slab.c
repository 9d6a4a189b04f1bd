/* A sum of products keeps one digit below the unit. Of the products further down, a real one has at
 * most `width` in each column, which come to less than 0.26 width. So a complex one loses less than
 * 0.74 width, and the last rounding less than 1. */
#include "adjoint/slab.h"

enum { MOST_PRODUCTS = 8000 }; /* of digits, in one sum of 63 bits */
static const int64_t BASE = INT64_C(1) << SLAB_BITS;

slab slab_new(slong entries, slong room) {
    const slong groups = slab_groups(entries);
    return (slab){NEW(int64_t, (groups * (room + SLAB_BLOCK) + SLAB_BLOCK) * SLAB_STRIDE), groups,
                  room, NEW(slong, groups)};
}

void slab_clear(slab *v) {
    flint_free(v->cells);
    flint_free(v->widths);
    *v = (slab){0};
}

static inline int64_t carry_of(int64_t x) {
    return (x + BASE / 2) >> SLAB_BITS;
}

/* Returns the number of digits, or -1. */
static slong store_part(int64_t *digits, slong room, const arf_t x, slong exponent) {
    if (arf_is_zero(x) || arf_cmpabs_2exp_si(x, exponent - 1) < 0)
        return arf_is_nan(x) ? -1 : 0;
    if (!arf_is_finite(x) || arf_cmpabs_2exp_si(x, exponent + (room - 1) * SLAB_BITS) >= 0)
        return -1;
    LOCAL_FMPZ(whole);
    LOCAL_ARB(scaled);
    arf_mul_2exp_si(arb_midref(scaled), x, -exponent);
    arf_abs(arb_midref(scaled), arb_midref(scaled));
    arf_get_fmpz(whole, arb_midref(scaled), ARF_RND_NEAR);
    const slong count = (slong)fmpz_bits(whole) / SLAB_BITS + 1,
                words = (slong)fmpz_size(whole) + 2;
    OWNED ulong *limbs = NEW(ulong, words);
    fmpz_get_ui_array(limbs, words, whole);
    int64_t carry = 0;
    slong width = 0;
    for (; width < count || carry; width++) {
        const slong place = width * SLAB_BITS, word = place / FLINT_BITS;
        const wide pair = (wide)limbs[word + 1] << FLINT_BITS | limbs[word];
        const int64_t digit =
            arf_sgn(x) * (int64_t)(pair >> place % FLINT_BITS & (ulong)(BASE - 1)) + carry;
        if (width == room)
            return -1;
        carry = carry_of(digit);
        digits[width * SLAB_STRIDE] = digit - carry * BASE;
    }
    return width;
}

bool slab_set(slab *v, slong entry, const acb_t x, slong exponent) {
    slong *width = v->widths + entry / SLAB_LANES;
    const slong re =
                    store_part(slab_entry(v, entry), v->room, arb_midref(acb_realref(x)), exponent),
                im = store_part(slab_entry(v, entry) + SLAB_LANES, v->room,
                                arb_midref(acb_imagref(x)), exponent);
    *width = FLINT_MAX(*width, FLINT_MAX(re, im));
    return re >= 0 && im >= 0;
}

void slab_get(acb_t x, const slab *v, slong entry, slong exponent) {
    LOCAL_FMPZ(whole);
    EACH (part, 2) {
        const int64_t *digits = slab_entry(v, entry) + part * SLAB_LANES;
        fmpz_zero(whole);
        for (slong d = v->widths[entry / SLAB_LANES] - 1; d >= 0; d--) {
            fmpz_mul_2exp(whole, whole, SLAB_BITS);
            fmpz_add_si(whole, whole, digits[d * SLAB_STRIDE]);
        }
        arb_set_fmpz(part ? acb_imagref(x) : acb_realref(x), whole);
    }
    acb_mul_2exp_si(x, x, exponent);
}

slong slab_bits(const slab *v) {
    slong bits = 0;
    EACH (group, v->groups) {
        const slong top = v->widths[group] - 1;
        if (top < 0)
            continue;
        ulong all = 0;
        EACH (lane, SLAB_STRIDE)
            all |= (ulong)FLINT_ABS(slab_group(v, group)[top * SLAB_STRIDE + lane]);
        bits = FLINT_MAX(bits, top * SLAB_BITS + (slong)FLINT_BIT_COUNT(all) + 1);
    }
    return bits;
}

void slab_accumulate(slab *sum, const slab *v) {
    EACH (group, v->groups) {
        int64_t *restrict to = slab_group(sum, group);
        const int64_t *restrict from = slab_group(v, group);
        EACH (d, v->widths[group])
            EACH (lane, SLAB_STRIDE)
                to[d * SLAB_STRIDE + lane] += from[d * SLAB_STRIDE + lane];
        sum->widths[group] = FLINT_MAX(sum->widths[group], v->widths[group]);
    }
}

/* The last column has room for what it gets. */
static void propagate(int64_t *restrict digits, slong columns) {
    EACH (d, columns - 1)
        EACH (lane, SLAB_STRIDE) {
            const int64_t carry = carry_of(digits[d * SLAB_STRIDE + lane]);
            digits[d * SLAB_STRIDE + lane] -= carry * BASE;
            digits[(d + 1) * SLAB_STRIDE + lane] += carry;
        }
}

static bool is_zero_digit(const int64_t *digit) {
    int64_t all = 0;
    EACH (lane, SLAB_STRIDE)
        all |= digit[lane];
    return !all;
}

static slong width_of(const int64_t *digits, slong columns) {
    while (columns && is_zero_digit(digits + (columns - 1) * SLAB_STRIDE))
        columns--;
    return columns;
}

static void shrink_group(slab *v, slong group, slong width) {
    if (v->widths[group] > width)
        memset(slab_group(v, group) + width * SLAB_STRIDE, 0,
               (size_t)((v->widths[group] - width) * SLAB_STRIDE) * sizeof(int64_t));
    v->widths[group] = width;
}

/* A double only suggests each digit. The remainder is exact, and stays below the divisor. */
void slab_divide(slab *out, const slab *v, slong divisor) {
    const double inverse = 1 / (double)divisor;
    assert(FLINT_ABS(divisor) < WORD(1) << 24);
    EACH (group, v->groups) {
        const slong width = v->widths[group];
        assert(width < out->room);
        shrink_group(out, group, 0);
        int64_t *restrict to = slab_group(out, group), rests[SLAB_STRIDE] = {0};
        const int64_t *restrict from = slab_group(v, group);
        for (slong d = width - 1; d >= 0; d--)
            EACH (lane, SLAB_STRIDE) {
                const int64_t whole = rests[lane] * BASE + from[d * SLAB_STRIDE + lane],
                              digit = (int64_t)((double)whole * inverse);
                rests[lane] = whole - digit * divisor;
                to[d * SLAB_STRIDE + lane] = digit;
            }
        EACH (lane, SLAB_STRIDE)
            assert(FLINT_ABS(rests[lane]) <= FLINT_ABS(divisor));
        propagate(to, width + 1);
        out->widths[group] = width_of(to, width + 1);
    }
}

slab_product slab_multiplier(const slab *v, slong group, slong fraction) {
    const int64_t *digits = slab_group(v, group);
    slab_product p = {digits + fraction * SLAB_STRIDE, .high = width_of(digits, v->widths[group])};
    while (p.low < p.high && is_zero_digit(digits + p.low * SLAB_STRIDE))
        p.low++;
    for (slong d = p.low; d < p.high; d++)
        EACH (lane, SLAB_LANES)
            p.is_complex |= digits[d * SLAB_STRIDE + SLAB_LANES + lane] != 0;
    p.low -= fraction;
    p.high -= fraction;
    return p;
}

bool slab_sum_products(slab *out, slong group, const slab_product *products, slong count,
                       slab *scratch, product_loop *run) {
    slong columns = 1, widest = 1; /* from the one below the unit */
    EACH (k, count) {
        columns = FLINT_MAX(columns, products[k].width + products[k].high);
        widest = FLINT_MAX(widest, products[k].width);
    }
    const slong with_carries = columns + 2, batch = MOST_PRODUCTS / (2 * widest);
    assert(batch > 0 && scratch->room >= out->room + SLAB_BLOCK);
    if (with_carries >= out->room)
        return false;
    int64_t *sums = slab_group(scratch, 0);
    memset(sums, 0, (size_t)((with_carries + SLAB_BLOCK) * SLAB_STRIDE) * sizeof *sums);
    for (slong first = 0; first < count; first += batch) {
        run(sums, columns, products + first, FLINT_MIN(batch, count - first));
        propagate(sums, with_carries);
    }
    const slong width = width_of(sums + SLAB_STRIDE, with_carries - 1);
    memcpy(slab_group(out, group), sums + SLAB_STRIDE,
           (size_t)(width * SLAB_STRIDE) * sizeof *sums);
    shrink_group(out, group, width);
    return true;
}

/* The loops, once for each kind of processor */

#define LOOP_NAME portable_products
#define LOOP_TARGET
#define LOOP_WIDTH 1
#define LOOP_VECTOR int64_t
#define LOOP_LOAD(from) (*(from))
#define LOOP_SPREAD(from) (*(from))
#define LOOP_MUL(a, b) ((a) * (b))
#include "adjoint/slab_loop.h"

#ifdef __x86_64__
#include <immintrin.h>

#define LOOP_NAME avx2_products
#define LOOP_TARGET __attribute__((target("avx2")))
#define LOOP_WIDTH 4
#define LOOP_VECTOR __m256i
#define LOOP_LOAD(from) _mm256_loadu_si256((const __m256i *)(from))
#define LOOP_SPREAD(from) _mm256_set1_epi64x(*(from))
#define LOOP_MUL _mm256_mul_epi32
#include "adjoint/slab_loop.h"

#define LOOP_NAME avx512_products
#define LOOP_TARGET __attribute__((target("avx512f")))
#define LOOP_WIDTH 8
#define LOOP_VECTOR __m512i
#define LOOP_LOAD(from) _mm512_loadu_si512(from)
#define LOOP_SPREAD(from) _mm512_set1_epi64(*(from))
#define LOOP_MUL _mm512_mul_epi32
#include "adjoint/slab_loop.h"
#endif

product_loop *choose_product_loop(simd_choice choice) {
#ifdef __x86_64__
    if (choice >= SIMD_IFMA && __builtin_cpu_supports("avx512f"))
        return avx512_products;
    if (choice >= SIMD_AVX2 && __builtin_cpu_supports("avx2"))
        return avx2_products;
#endif
    (void)choice;
    return portable_products;
}

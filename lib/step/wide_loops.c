/* IFMA adds the low or the high 52 bits of a product of two unsigned numbers of 52 bits. Let H be
 * half the base, so that a digit x has -H <= x < H. Its low 52 bits with the highest flipped are
 * H + x, and with all others flipped they are H - 1 - x. So for any digit w,
 *
 *     w x = |w| (x xor f) - |w| f,   where f is H, or H - 1 if w is negative.
 *
 * In modulus, a product adds less than 2^52 to one column, and at most 2^51 to the next. So the
 * sums for MOST_WIDE_DIGITS digits, and a carry, fit a signed word. Partial sums may wrap around.
 */
#include "step/wide_loops.h"

#if defined(__x86_64__)
#include <immintrin.h>

#define TARGET __attribute__((target("avx512f,avx512dq,avx512cd,avx512ifma")))
#define INLINED TARGET static inline __attribute__((always_inline))

enum { GROUP = 4 }; /* digits whose sums stay in the processor's registers */
typedef __m512i lanes;

INLINED lanes broadcast(slong x) {
    return _mm512_set1_epi64(x);
}

INLINED void add_to(digit *sum, lanes x, bool is_minus) {
    const lanes before = _mm512_loadu_si512(sum);
    _mm512_storeu_si512(sum, is_minus ? _mm512_sub_epi64(before, x) : _mm512_add_epi64(before, x));
}

/* The products of one bundle with some digits of eight lanes. */
typedef struct {
    const weight_digit *weights;
    slong count, pitch;
    bool is_imaginary;
    lanes lane_numbers;
} products;

/* The sums go by column and part. */
INLINED void add_group(digit *sums, const digit *numbers, const products *p, const slong parts,
                       const slong width) {
    const lanes zero = _mm512_setzero_si512(), half = broadcast(WORD(1) << (DIGIT_BITS - 1));
    lanes low[2 * GROUP], high[2 * GROUP], low_bias = zero, high_bias = zero;
#pragma GCC unroll 8
    EACH (j, parts * width)
        low[j] = high[j] = zero;
    EACH (k, p->count) {
        const weight_digit *d = p->weights + k;
        const lanes w = broadcast(d->value), size = _mm512_abs_epi64(w),
                    flip = _mm512_add_epi64(half, _mm512_srai_epi64(w, FLINT_BITS - 1));
        const __mmask8 reached = _mm512_cmpge_epi64_mask(p->lane_numbers, broadcast(d->shift));
        low_bias = _mm512_madd52lo_epu64(low_bias, size, flip);
        high_bias = _mm512_madd52hi_epu64(high_bias, size, flip);
#pragma GCC unroll 8
        EACH (j, parts * width) {
            const lanes x = _mm512_xor_si512(
                flip, _mm512_maskz_loadu_epi64(reached, numbers + d->offset + j * p->pitch));
            low[j] = _mm512_madd52lo_epu64(low[j], size, x);
            high[j] = _mm512_madd52hi_epu64(high[j], size, x);
        }
    }
#pragma GCC unroll 2
    EACH (part, parts) {
        digit *sum = sums + (part != p->is_imaginary ? WIDE_LANES : 0);
        const bool is_minus = part && p->is_imaginary;
        lanes above = zero;
#pragma GCC unroll 4
        EACH (a, width) {
            const lanes own = _mm512_sub_epi64(low[a * parts + part], low_bias);
            add_to(sum + 2 * a * WIDE_LANES, _mm512_add_epi64(own, above), is_minus);
            above = _mm512_sub_epi64(high[a * parts + part], high_bias);
        }
        add_to(sum + 2 * width * WIDE_LANES, above, is_minus);
    }
}

INLINED void add_products(digit *sums, const digit *numbers, const products *p, const slong parts,
                          slong width) {
    for (; width > GROUP; width -= 3, sums += 6L * WIDE_LANES, numbers += 3 * parts * p->pitch)
        add_group(sums, numbers, p, parts, 3);
    if (width == GROUP)
        add_group(sums, numbers, p, parts, GROUP);
    else if (width == 3)
        add_group(sums, numbers, p, parts, 3);
    else if (width == 2)
        add_group(sums, numbers, p, parts, 2);
    else
        add_group(sums, numbers, p, parts, 1);
}

/* As take_digit. */
INLINED lanes take_digits(lanes *sum) {
    enum { SPARE = FLINT_BITS - DIGIT_BITS };
    const lanes low = _mm512_srai_epi64(_mm512_slli_epi64(*sum, SPARE), SPARE);
    *sum = _mm512_srai_epi64(_mm512_sub_epi64(*sum, low), DIGIT_BITS);
    return low;
}

/* The bits of numbers that go on with these digits, in the place a. */
INLINED lanes raise_bits(lanes bits, lanes digits, slong a) {
    return _mm512_mask_sub_epi64(bits, _mm512_test_epi64_mask(digits, digits),
                                 broadcast(a * DIGIT_BITS + FLINT_BITS),
                                 _mm512_lzcnt_epi64(_mm512_abs_epi64(digits)));
}

/* The lanes that exist, from the first on. */
INLINED __mmask8 lanes_from(slong first, const number_layout *L) {
    return (__mmask8)((1U << FLINT_MIN(L->lanes - first, WIDE_LANES)) - 1);
}

INLINED slong note_peaks(const wide_target *z, slong first, lanes bits) {
    const __mmask8 existing = lanes_from(first, z->L);
    const lanes before = _mm512_maskz_loadu_epi64(existing, z->peaks + first);
    _mm512_mask_storeu_epi64(z->peaks + first, existing, _mm512_max_epi64(before, bits));
    return _mm512_reduce_max_epi64(bits);
}

/* Leaves the sums 0. Returns the most bits, or -1 if there is no room. */
INLINED slong round_sums(const wide_target *z, slong first, digit *sums, slong count) {
    const number_layout *L = z->L;
    const __mmask8 existing = lanes_from(first, L);
    const lanes zero = _mm512_setzero_si512();
    lanes most = zero, beyond = zero;
    EACH (part, L->parts) {
        lanes carry = zero, bits = zero;
        EACH (column, count) {
            digit *sum = sums + (2 * column + part) * WIDE_LANES;
            carry = _mm512_maskz_add_epi64(existing, carry, _mm512_loadu_si512(sum));
            _mm512_storeu_si512(sum, zero);
            const lanes next = take_digits(&carry);
            if (column > L->room) {
                beyond = _mm512_or_si512(beyond, next);
            } else if (column) {
                _mm512_storeu_si512(
                    z->out + (column - 1) * digit_distance(L) + part * L->pitch + first, next);
                bits = raise_bits(bits, next, column - 1);
            }
        }
        beyond = _mm512_or_si512(beyond, carry);
        most = _mm512_max_epi64(most, bits);
    }
    return _mm512_test_epi64_mask(beyond, beyond) ? -1 : note_peaks(z, first, most);
}

TARGET static slong run_gate(const wide_target *z, const wiring *W, slong n, const digit *numbers,
                             digit *sums) {
    const number_layout *L = z->L;
    slong most = 0;
    for (slong first = 0; first < L->lanes; first += WIDE_LANES) {
        const slong last = FLINT_MIN(first + WIDE_LANES, L->lanes) - 1;
        const lanes lane_numbers =
            _mm512_add_epi64(broadcast(first), _mm512_set_epi64(7, 6, 5, 4, 3, 2, 1, 0));
        for (slong k = W->gates[n].first_bundle; k < W->gates[n + 1].first_bundle; k++) {
            const bundle *b = W->bundles.at + k;
            const slong skipped = skipped_digits(b);
            const products p = {W->digits.at + b->first, W->counts.at[k * L->lanes + last],
                                L->pitch, b->is_imaginary, lane_numbers};
            if (skipped >= z->width || !p.count)
                continue;
            digit *to = sums + 2 * (b->place + 1 + skipped) * WIDE_LANES;
            const digit *from = numbers + skipped * digit_distance(L) + first;
            if (L->parts == 1)
                add_products(to, from, &p, 1, z->width - skipped);
            else
                add_products(to, from, &p, 2, z->width - skipped);
        }
        const slong bits = round_sums(z, first, sums, column_count(W, n, z->width));
        if (bits < 0)
            return bits;
        most = FLINT_MAX(most, bits);
    }
    return most;
}

/* Each dividend is below 2^52, so a double holds it, and no rounding takes its quotient to the next
 * integer. Returns the bits. */
INLINED lanes divide_part(digit *out, const digit *x, const wide_target *z, slong divisor) {
    const slong distance = digit_distance(z->L), base = WORD(1) << DIGIT_BITS;
    const lanes high = broadcast(base / divisor), low = broadcast(base % divisor);
    lanes remainder = _mm512_setzero_si512(), carry = remainder, bits = remainder;
    for (slong a = z->width - 1; a >= 0; a--) {
        const lanes rest = _mm512_add_epi64(_mm512_mullo_epi64(remainder, low),
                                            _mm512_loadu_si512(x + a * distance));
        const lanes quotient = _mm512_cvttpd_epi64(
            _mm512_div_pd(_mm512_cvtepi64_pd(rest), _mm512_set1_pd((double)divisor)));
        _mm512_storeu_si512(out + a * distance,
                            _mm512_add_epi64(_mm512_mullo_epi64(remainder, high), quotient));
        remainder = _mm512_sub_epi64(rest, _mm512_mullo_epi64(quotient, broadcast(divisor)));
    }
    EACH (a, z->width) {
        carry = _mm512_add_epi64(carry, _mm512_loadu_si512(out + a * distance));
        const lanes next = take_digits(&carry);
        _mm512_storeu_si512(out + a * distance, next);
        bits = raise_bits(bits, next, a);
    }
    assert(!_mm512_test_epi64_mask(carry, carry));
    return bits;
}

TARGET static slong divide(const wide_target *z, const digit *x, slong divisor) {
    slong most = 0;
    for (slong first = 0; first < z->L->lanes; first += WIDE_LANES) {
        lanes bits = _mm512_setzero_si512();
        EACH (part, z->L->parts) {
            const slong at = part * z->L->pitch + first;
            bits = _mm512_max_epi64(bits, divide_part(z->out + at, x + at, z, divisor));
        }
        const slong own = note_peaks(z, first, bits);
        most = FLINT_MAX(most, own);
    }
    return most;
}

const wide_loops *wide_loops_for(simd_choice simd) {
    static const wide_loops ifma = {run_gate, divide};
    const bool can_run = __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512cd") &&
                         __builtin_cpu_supports("avx512ifma");
    return can_run && (simd == SIMD_BEST || simd == SIMD_IFMA) ? &ifma : NULL;
}
#else
const wide_loops *wide_loops_for(simd_choice simd) {
    (void)simd;
    return NULL;
}
#endif

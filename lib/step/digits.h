/* Integers as signed digits in the base 2^52, the lowest first. IFMA multiplies so many bits.
 *
 * No digit is above half the base, so a small number ends in zeros whatever its sign, and a sum of
 * MOST_PRODUCTS products of digits fits 128 bits with no carry between the columns. */
#pragma once

#include "series/series.h"

typedef int64_t digit;
__extension__ typedef __int128 digit_sum;

enum { DIGIT_BITS = 52, MOST_DIGITS = 48, MOST_PRODUCTS = 1 << 16 };

static inline slong digits_for_bits(slong bits) {
    return (bits + DIGIT_BITS - 1) / DIGIT_BITS;
}

/* Takes the lowest digit off a sum. */
static inline digit take_digit(digit_sum *sum) {
    const int spare = FLINT_BITS - DIGIT_BITS;
    const digit low = (digit)((ulong)*sum << spare) >> spare;
    *sum = (*sum - low) >> DIGIT_BITS;
    return low;
}

/* x/2^exponent, cut towards 0. False if that takes more digits, or x is not finite. */
bool digits_from_arf(digit *out, slong count, const arf_t x, slong exponent);
/* Times 2^exponent, exactly. */
void digits_to_arf(arf_t out, const digit *digits, slong count, slong exponent);

#include "numeric/mixer.h"

__extension__ typedef __int128 signed_wide;

/* Past so many words, Arb's own sums are as fast. */
enum { MOST_WORDS = 32, HEADROOM_BITS = 2 };

void fixed_vector_clear(fixed_vector *v) {
    flint_free(v->digits.at);
    flint_free(v->is_cut.at);
}

static const arf_struct *part_of(const acb_t x, slong part) {
    return arb_midref(part ? acb_imagref(x) : acb_realref(x));
}

/* False if a number is not finite, or extreme. */
static bool find_top(slong *top, fixed_vector *v, const acb_srcptr *numbers) {
    *top = WORD_MIN;
    v->parts = 0;
    EACH (k, v->count)
        EACH (part, 2) {
            const arf_struct *x = part_of(numbers[k], part);
            if (arf_is_zero(x))
                continue;
            if (arf_is_special(x) || fmpz_bits(ARF_EXPREF(x)) > 40)
                return false;
            *top = FLINT_MAX(*top, fmpz_get_si(ARF_EXPREF(x)));
            v->parts = FLINT_MAX(v->parts, part + 1);
        }
    return true;
}

/* Returns whether bits were cut off. */
static bool split_number(int64_t *digits, const fixed_vector *v, const arf_t x, fmpz_t scratch) {
    ulong limbs[MOST_WORDS];
    const bool is_cut = arf_get_fmpz_fixed_si(scratch, x, v->exponent);
    const bool is_negative = fmpz_sgn(scratch) < 0;
    fmpz_abs(scratch, scratch);
    fmpz_get_ui_array(limbs, v->words, scratch);
    if (is_negative)
        mpn_neg(limbs, limbs, v->words);
    wide carry = 0;
    EACH (j, v->words) {
        carry += limbs[j];
        digits[j * v->count] = (int64_t)(ulong)carry;
        carry = (carry >> FLINT_BITS) + (digits[j * v->count] < 0);
    }
    return is_cut;
}

void fixed_vector_set(fixed_vector *v, const acb_srcptr *numbers, slong count, slong precision) {
    v->count = count;
    v->words = (precision + HEADROOM_BITS) / FLINT_BITS + 1;
    slong top;
    v->is_usable = v->words <= MOST_WORDS && find_top(&top, v, numbers);
    if (!v->is_usable || !v->parts)
        return;
    v->exponent = top + HEADROOM_BITS - v->words * FLINT_BITS;
    RESERVE(v->digits, v->parts * v->words * count);
    RESERVE(v->is_cut, count);
    LOCAL_FMPZ(scratch);
    EACH (k, count) {
        v->is_cut.at[k] = false;
        EACH (part, v->parts)
            v->is_cut.at[k] |= split_number(v->digits.at + part * v->words * count + k, v,
                                            part_of(numbers[k], part), scratch);
    }
}

static void mix_part(arf_t out, const fixed_vector *v, const int64_t *digits,
                     const int64_t *coefficients, const int32_t *unknowns, slong count) {
    ulong limbs[MOST_WORDS + 1];
    signed_wide sum = 0;
    EACH (j, v->words) {
        const int64_t *word = digits + j * v->count;
        EACH (k, count)
            sum += (signed_wide)coefficients[k] * word[unknowns[k]];
        limbs[j] = (ulong)sum;
        sum >>= FLINT_BITS;
    }
    slong size = v->words + 1;
    limbs[v->words] = (ulong)sum;
    if (sum < 0)
        mpn_neg(limbs, limbs, size);
    while (size && !limbs[size - 1])
        size--;
    if (!size) {
        arf_zero(out);
        return;
    }
    arf_set_mpn(out, limbs, size, sum < 0);
    arf_mul_2exp_si(out, out, v->exponent);
}

void fixed_vector_mix(acb_t out, const fixed_vector *v, const int64_t *coefficients,
                      const int32_t *unknowns, slong count) {
    assert(v->is_usable);
    ulong lost = 0;
    EACH (k, v->parts ? count : 0)
        lost += (ulong)FLINT_ABS(coefficients[k]) * v->is_cut.at[unknowns[k]];
    EACH (part, 2) {
        arb_struct *x = part ? acb_imagref(out) : acb_realref(out);
        if (part >= v->parts) {
            arb_zero(x);
            continue;
        }
        mix_part(arb_midref(x), v, v->digits.at + part * v->words * v->count, coefficients,
                 unknowns, count);
        mag_set_ui_2exp_si(arb_radref(x), lost, v->exponent);
    }
}

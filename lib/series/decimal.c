#include "series/decimal.h"

#include "base/buffer.h"

enum { MOST_LEADING_ZEROS = 5 };

/* Roughly log10, and not above it. Like Arb's exponents, it need not fit a word. */
static void decimal_exponent(fmpz_t out, const mag_t x) {
    assert(!mag_is_special(x));
    fmpz_sub_ui(out, MAG_EXPREF(x), 1);
    const slong precision = (slong)fmpz_bits(out) + FLINT_BITS;
    LOCAL_ARB(logarithm);
    LOCAL_ARB(log_10);
    arb_const_log2(logarithm, precision);
    arb_const_log10(log_10, precision);
    arb_mul_fmpz(logarithm, logarithm, out, precision);
    arb_div(logarithm, logarithm, log_10, precision);
    arf_get_fmpz(out, arb_midref(logarithm), ARF_RND_FLOOR);
}

/* integer times 10^exponent */
static char *spell_decimal(const fmpz_t integer, const fmpz_t exponent) {
    if (fmpz_is_zero(integer))
        return string_copy("0");
    OWNED buffer digits = {0};
    put_magnitude(&digits, integer);
    LOCAL_FMPZ(point); /* so many digits stand before it */
    fmpz_add_si(point, exponent, digits.count);
    const bool is_plain = fmpz_cmp_si(point, -MOST_LEADING_ZEROS) > 0 &&
                          fmpz_cmp_si(point, FLINT_MAX(digits.count, 6)) <= 0;
    while (LAST(digits) == '0')
        digits.count--;
    buffer out = {0};
    put(&out, fmpz_sgn(integer) < 0 ? "-" : "");
    const slong before = is_plain ? fmpz_get_si(point) : 1;
    put(&out, before <= 0 ? "0" : "");
    for (slong k = FLINT_MIN(before, 0); k < FLINT_MAX(before, digits.count); k++) {
        put(&out, k == before ? "." : "");
        put_char(&out, (char)(k >= 0 && k < digits.count ? digits.at[k] : '0'));
    }
    if (!is_plain) {
        fmpz_sub_ui(point, point, 1);
        put(&out, fmpz_sgn(point) < 0 ? "e-" : "e");
        put_magnitude(&out, point);
    }
    buffer_string(&out);
    return out.at;
}

/* x over 10^exponent */
static void in_units(arb_t out, const arb_t x, const fmpz_t exponent, slong precision) {
    LOCAL_ARB(unit);
    LOCAL_ARB(power);
    arb_set_ui(unit, 10);
    arb_set_fmpz(power, exponent);
    arb_abs(power, power);
    arb_pow(unit, unit, power, precision + (slong)fmpz_bits(exponent));
    (fmpz_sgn(exponent) > 0 ? arb_div : arb_mul)(out, x, unit, precision);
}

/* Rounds to a multiple of 10^exponent, and adds what that changes to the error. */
static char *round_part(mag_t error, const arb_t x, const fmpz_t exponent, slong precision) {
    LOCAL_ARB(scaled);
    LOCAL_FMPZ(integer);
    LOCAL_FMPZ(opposite);
    in_units(scaled, x, exponent, precision);
    arf_get_fmpz(integer, arb_midref(scaled), ARF_RND_NEAR);
    arb_sub_fmpz(scaled, scaled, integer, precision);
    fmpz_neg(opposite, exponent);
    in_units(scaled, scaled, opposite, precision);
    LOCAL_MAG(change);
    arb_get_mag(change, scaled);
    mag_add(error, error, change);
    return spell_decimal(integer, exponent);
}

/* The place of an error's second digit. */
static void last_place(fmpz_t exponent, const mag_t error) {
    decimal_exponent(exponent, error);
    fmpz_sub_ui(exponent, exponent, 1);
}

static char *round_up(const mag_t error) {
    if (mag_is_zero(error))
        return string_copy("0");
    LOCAL_FMPZ(exponent);
    LOCAL_ARB(scaled);
    LOCAL_MAG(bound);
    LOCAL_FMPZ(integer);
    last_place(exponent, error);
    arf_set_mag(arb_midref(scaled), error);
    in_units(scaled, scaled, exponent, FLINT_BITS);
    arb_get_mag(bound, scaled);
    mag_get_fmpz(integer, bound);
    return spell_decimal(integer, exponent);
}

decimal_ball to_decimal(const acb_t middle, const mag_t error, slong digits) {
    assert(acb_is_finite(middle) && mag_is_finite(error));
    LOCAL_MAG(total);
    acb_get_mag(total, middle);
    if (mag_is_zero(total))
        return (decimal_ball){string_copy("0"), string_copy("0"), round_up(error)};
    LOCAL_FMPZ(exponent);
    decimal_exponent(exponent, total);
    fmpz_sub_si(exponent, exponent, digits + SPARE_DIGITS);
    if (!mag_is_zero(error)) {
        LOCAL_FMPZ(hidden);
        last_place(hidden, error);
        if (fmpz_cmp(hidden, exponent) > 0)
            fmpz_set(exponent, hidden);
    }
    const slong precision = 8 * (digits + SPARE_DIGITS) + acb_bits(middle) + FLINT_BITS;
    mag_set(total, error);
    char *re = round_part(total, acb_realref(middle), exponent, precision),
         *im = round_part(total, acb_imagref(middle), exponent, precision);
    return (decimal_ball){re, im, round_up(total)};
}

bool from_decimal(acb_t middle, mag_t error, const decimal_ball *x, slong precision) {
    LOCAL_ARB(radius);
    if (!x->re || arb_set_str(acb_realref(middle), x->re, precision) ||
        arb_set_str(acb_imagref(middle), x->im, precision) ||
        arb_set_str(radius, x->error, MAG_BITS))
        return false;
    arb_get_mag(error, radius);
    return acb_is_finite(middle) && mag_is_finite(error);
}

void decimal_ball_clear(decimal_ball *x) {
    flint_free(x->re);
    flint_free(x->im);
    flint_free(x->error);
}

#include "base/buffer.h"

enum { ABRIDGED_SIZE = 200 };

void put_unsigned(buffer *out, ulong x) {
    char digits[20];
    slong start = sizeof digits;
    do
        digits[--start] = (char)('0' + x % 10);
    while (x /= 10);
    put_bytes(out, digits + start, (slong)sizeof digits - start);
}

void put_magnitude(buffer *out, const fmpz_t x) {
    if (!COEFF_IS_MPZ(*x)) {
        put_unsigned(out, (ulong)FLINT_ABS(*x));
        return;
    }
    mpz_t magnitude;
    mpz_roinit_n(magnitude, mpz_limbs_read(COEFF_TO_PTR(*x)), (mp_size_t)fmpz_size(x));
    RESERVE(*out, out->count + (slong)mpz_sizeinbase(magnitude, 10) + 2);
    out->count += (slong)strlen(mpz_get_str(out->at + out->count, 10, magnitude));
}

void put_rational(buffer *out, const fmpq_t x) {
    if (fmpq_sgn(x) < 0)
        put_char(out, '-');
    put_magnitude(out, fmpq_numref(x));
    if (!fmpz_is_one(fmpq_denref(x))) {
        put_char(out, '/');
        put_magnitude(out, fmpq_denref(x));
    }
}

void put_format_list(buffer *out, const char *format, va_list arguments) {
    va_list measured;
    va_copy(measured, arguments);
    const int size = vsnprintf(NULL, 0, format, measured);
    va_end(measured);
    if (size < 0)
        return;
    RESERVE(*out, out->count + size + 1);
    out->count += vsnprintf(out->at + out->count, (size_t)size + 1, format, arguments);
}

void put_format(buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    put_format_list(out, format, arguments);
    va_end(arguments);
}

const char *buffer_string(buffer *text) {
    RESERVE(*text, text->count + 1);
    text->at[text->count] = 0;
    return text->at;
}

const char *buffer_abridged(buffer *text) {
    if (text->count > ABRIDGED_SIZE + 4) {
        text->count = ABRIDGED_SIZE;
        while ((text->at[text->count] & 0xC0) == 0x80)
            text->count--;
        put(text, " ...");
    }
    return buffer_string(text);
}

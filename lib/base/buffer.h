/* A growing string. */
#pragma once

#include "base/memory.h"

typedef VEC(char) buffer;

#define PRINTF_LIKE(position) __attribute__((format(printf, position, (position) + 1)))

static inline void put_bytes(buffer *out, const char *bytes, slong size) {
    RESERVE(*out, out->count + size + 1);
    if (size)
        memcpy(out->at + out->count, bytes, (size_t)size);
    out->count += size;
}

static inline void put(buffer *out, const char *string) {
    put_bytes(out, string, (slong)strlen(string));
}

static inline void put_char(buffer *out, char c) {
    PUSH(*out, c);
}

void put_unsigned(buffer *out, ulong x);
void put_magnitude(buffer *out, const fmpz_t x);
void put_rational(buffer *out, const fmpq_t x);
void put_format(buffer *out, const char *format, ...) PRINTF_LIKE(2);
void put_format_list(buffer *out, const char *format, va_list arguments);
/* Valid until the next change. */
const char *buffer_string(buffer *text);
/* Cuts a long text for a message, between two characters. */
const char *buffer_abridged(buffer *text);

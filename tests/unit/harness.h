/* What the C tests share. Each is a program that exits with 1 at its first failure. */
#pragma once

#include "weyl/print.h"
#include "weylconn.h"

#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: %s failed: ", __FILE__, __LINE__, #condition);                 \
            fprintf(stderr, __VA_ARGS__);                                                          \
            fputc('\n', stderr);                                                                   \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

#define SUCCEED(context, call) REQUIRE((call) == WC_OK, "%s", wc_error(context))

static inline void context_release(wc_context **context) {
    wc_context_free(*context);
}
#define LOCAL_CONTEXT(context) SCOPED(context_release) wc_context *context = wc_context_new()

static inline slong between(random_source *random, slong low, slong high) {
    return low + (slong)(random_word(random) % (ulong)(high - low + 1));
}

static inline wc_text text_of(const char *string) {
    return (wc_text){"test", string, string ? strlen(string) : 0};
}

static inline wc_document *read_document(wc_context *context, const char *string) {
    const wc_text text = text_of(string);
    wc_document *document;
    REQUIRE(wc_read(context, &document, &text, 1, NULL) == WC_OK, "%s in\n%s", wc_error(context),
            string);
    return document;
}

/* For the caller to free. */
static inline char *written(wc_context *context, const wc_document *document, const char *format,
                            unsigned flags) {
    char *bytes;
    size_t size;
    SUCCEED(context, wc_write(context, document, format, flags, &bytes, &size));
    return bytes;
}

/* A sum of a few terms in the names given, each one letter. */
static inline void put_random_poly(buffer *out, random_source *random, const char *names,
                                   slong terms, slong degree) {
    put_format(out, "(%ld", between(random, 1, 9));
    EACH (t, terms) {
        put_format(out, " + (%ld)", between(random, -9, 9));
        for (slong left = between(random, 1, degree); left; left--)
            put_format(out, "*%c", names[between(random, 0, (slong)strlen(names) - 1)]);
    }
    put_char(out, ')');
}

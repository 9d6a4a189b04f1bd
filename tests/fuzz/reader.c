/* A libFuzzer target for the reader that FORMAT names: a format, "detect" or "share".
 * Whatever is read must also survive being written as text and read again. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <weylconn.h>

#ifndef FORMAT
#define FORMAT "detect"
#endif

static void check_round_trip(wc_context *context, const wc_document *document) {
    char *first = NULL, *second = NULL;
    size_t size = 0;
    wc_document *again = NULL;
    wc_set(context, "vars", NULL);
    if (wc_write(context, document, NULL, 0, &first, &size) != WC_OK)
        abort();
    /* An answer may pass a limit that its input kept. */
    const wc_status status = wc_read(context, &again, &(wc_text){"written", first, size}, 1, NULL);
    if (status == WC_OK ? wc_write(context, again, NULL, 0, &second, &size) != WC_OK ||
                              strcmp(first, second) != 0
                        : !strstr(wc_error(context), "limit")) {
        fprintf(stderr, "%s\n%s\n", first, second ? second : wc_error(context));
        abort();
    }
    static const char *const others[] = {"json", "m2",    "singular", "mathematica", "maple",
                                         "asir", "table", "sympy",    "latex"};
    for (size_t k = 0; k < sizeof others / sizeof *others && size < 2000; k++) {
        char *bytes = NULL;
        size_t other_size;
        wc_write(context, document, others[k], 0, &bytes, &other_size);
        wc_free(bytes);
    }
    wc_free(first);
    wc_free(second);
    wc_document_free(again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    wc_context *context = wc_context_new();
    wc_set(context, "threads", "1");
    if (size % 2)
        wc_set(context, "vars", size % 4 == 1 ? "x,y" : "x");
    const wc_text input = {"input", (const char *)data, size};
    wc_document *document = NULL;
    const wc_status status =
        strcmp(FORMAT, "share") == 0
            ? wc_merge(context, &document, &input, 1)
            : wc_read(context, &document, &input, 1, strcmp(FORMAT, "detect") == 0 ? NULL : FORMAT);
    if (status == WC_OK)
        check_round_trip(context, document);
    wc_document_free(document);
    wc_context_free(context);
    return 0;
}

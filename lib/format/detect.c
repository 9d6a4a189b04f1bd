/* Guessing the format. Where two guesses would read a product differently, the reader refuses it.
 */
#include "format/format.h"

/* The signs of a format show early, and the rest may be very long. */
enum { EXAMINED_BYTES = 1 << 16 };

static bool has_any(excerpt text, const char *const *marks, slong count, bool whole_names) {
    EACH (k, count)
        if (whole_names ? find_name(text, marks[k]) : find_text(text, marks[k]))
            return true;
    return false;
}

static bool has_key_line(excerpt text) {
    while (excerpt_size(text)) {
        excerpt line = take_line(&text), key, label;
        if (take_key(&line, &key, &label) &&
            (excerpt_matches(key, "wc") || excerpt_matches(key, "wc-part") ||
             header_of_key(key) >= 0 || section_of_key(key) >= 0))
            return true;
    }
    return false;
}

static bool has_line_like_singular(excerpt text) {
    while (excerpt_size(text)) {
        excerpt line = take_line(&text), inside;
        take_mark(&line, "_");
        const excerpt first = take_name(&line);
        if (take_brackets(&line, &inside, "[") && excerpt_size(inside) && is_digit(*inside.start) &&
            take_mark(&line, "="))
            return true;
        const bool declares = excerpt_is(first, "ring") || excerpt_is(first, "ideal") ||
                              excerpt_is(first, "poly") || excerpt_is(first, "matrix");
        if ((declares && excerpt_size(take_name(&line)) &&
             (take_mark(&line, "=") || take_mark(&line, "["))) ||
            excerpt_is(first, "LIB"))
            return true;
    }
    return false;
}

static bool note_derivative(void *data, excerpt name, bool differentiated) {
    const excerpt *text = data;
    if (differentiated || excerpt_size(name) < 2 || (*name.start | 32) != 'd')
        return !differentiated;
    OWNED char *stem = excerpt_copy(excerpt_from(name, name.start + 1));
    uint32_t code;
    const int size = decode_character(stem, &code);
    return !is_letter(code) ||
           (stem[size + (int)strspn(stem + size, "_0123456789")] && !find_name(*text, stem));
}

/* The first coefficient of an operator may be longer than the part that is examined. */
static bool has_derivative(excerpt start, excerpt whole) {
    excerpt nothing = excerpt_from(start, start.end);
    return !visit_names(start, (dialect){0}, note_derivative, &start) ||
           (excerpt_size(whole) > EXAMINED_BYTES &&
            !visit_names(whole, (dialect){0}, note_derivative, &nothing));
}

/* A copy without the comments that start with #, in which any words may stand. */
static buffer without_hash_comments(excerpt text) {
    buffer kept = {0};
    while (excerpt_size(text)) {
        const excerpt line = take_line(&text);
        const char *comment = memchr(line.start, '#', (size_t)excerpt_size(line));
        put_bytes(&kept, line.start, (comment ? comment : line.end) - line.start);
        put_char(&kept, '\n');
    }
    buffer_string(&kept);
    return kept;
}

const char *format_detect(excerpt whole, expectation expect) {
    static const char *const m2_names[] = {
        "makeWeylAlgebra", "makeWA", "WeylAlgebra", "needsPackage", "QQ", "ideal", "matrix"};
    static const char *const maple_marks[] = {":=", "Matrix(", "<<"}, *const asir_marks[] = {
                                                                          "newmat", "$", "/*"};
    static const char *const mathematica_marks[] = {"(*", "<|", "Der[", "Print["};
    excerpt text = excerpt_from(whole, skip_space(whole.start, whole.end)), rest = text;
    text.end = text.start + FLINT_MIN(excerpt_size(text), EXAMINED_BYTES);
    while (take_mark(&rest, "//") || take_mark(&rest, "#"))
        take_line(&rest);
    if (take_mark(&rest, "{") && (take_mark(&rest, "\"") || take_mark(&rest, "}")))
        return "json";
    rest = text;
    if (take_mark(&rest, "[") &&
        (take_mark(&rest, "\"") || (take_mark(&rest, "[") && take_mark(&rest, "\""))))
        return "json";
    rest = text;
    if (take_mark(&rest, "%%MatrixMarket"))
        return "table";
    if (take_mark(&rest, "(*"))
        return "mathematica";
    if (take_mark(&rest, "-- ") && find_name(text, "QQ"))
        return "m2";
    OWNED buffer code = without_hash_comments(text);
    text = (excerpt){text.from, code.at, code.at + code.count};
    if (has_key_line(text) || is_blank(text))
        return "text";
    if (has_line_like_singular(text))
        return "singular";
    if (has_any(text, mathematica_marks, COUNT_OF(mathematica_marks), false) &&
        !find_name(text, "QQ"))
        return "mathematica";
    const char *bracket = text.start + strcspn(text.start, "[{");
    if (*bracket != '[' || find_name(text, "QQ"))
        if (has_any(text, m2_names, COUNT_OF(m2_names), true) &&
            (*bracket || find_text(text, "ideal(") || find_text(text, "ideal (") ||
             find_name(text, "ideal") == skip_space(text.start, text.end)))
            return "m2";
    if (has_any(text, maple_marks, COUNT_OF(maple_marks), false) && *bracket != '{')
        return "maple";

    const bool starts_list =
        *bracket && (bracket == text.start || !(is_ascii_letter(bracket[-1]) ||
                                                is_digit(bracket[-1]) || bracket[-1] == '_'));
    if (starts_list && *bracket == '{')
        return "mathematica";
    if (starts_list)
        return has_any(text, asir_marks, COUNT_OF(asir_marks), false) ? "asir" : "maple";
    if (expect != EXPECT_ANYTHING)
        return expect == EXPECT_OPERATORS ? "text" : "table";
    return has_derivative(text, whole) ? "text" : "table";
}

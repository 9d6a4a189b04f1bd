/* Guessing the format. Where two guesses would read a product differently, the reader refuses it.
 */
#include "reader/reader.h"
#include "source/function.h"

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
            (excerpt_matches(key, "wc") || excerpt_matches(key, "wc-part") || is_known_key(key)))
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
            take_mark(&line, "=") && !take_mark(&line, "{"))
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

/* Operators and matrices, where both are bare expressions */

typedef struct {
    const draft *d;
    excerpt text;
    bool has_unusual; /* a name such as D or theta, which may as well be a parameter */
} derivative_search;

static bool is_unusual_derivative(const derivative_search *search, excerpt name) {
    const char *params = search->d->context->settings[SETTING_PARAMS];
    if (!may_be_derivative(name, search->text))
        return false;
    OWNED char *word = excerpt_copy(name);
    return !params || !find_name(excerpt_of(params), word);
}

static bool is_no_derivative(void *data, excerpt name, bool differentiated) {
    derivative_search *search = data;
    if (differentiated || excerpt_is(name, "∂"))
        return false;
    if (!is_unusual_derivative(search, name))
        return true;
    const bool is_usual =
        (*name.start | 32) == 'd' && excerpt_size(name) > 1 && name.start[1] != '_';
    search->has_unusual |= !is_usual;
    return !is_usual;
}

static bool is_no_unusual_derivative(void *data, excerpt name, bool differentiated) {
    (void)differentiated;
    return !is_unusual_derivative(data, name);
}

/* In (D - 4)/(2*s), every term ends in a division by a name, which an operator cannot. */
static bool is_sum_of_fractions(derivative_search *search, excerpt text) {
    static const lexicon WORDS = {0};
    bool is_divided = false, is_divisor = false, is_empty = true;
    for (token t; (t = take_token(&text, &WORDS)).kind != TOKEN_END;) {
        if (token_in(t, " + - ")) {
            if (!is_empty && !is_divided)
                return false;
            is_divided = false;
        } else if (is_divisor && t.kind != TOKEN_NUMBER) {
            is_divided = true;
        } else if (!visit_names(t.text, (dialect){0}, is_no_unusual_derivative, search)) {
            is_divided = false;
        }
        is_divisor = token_in(t, " / ");
        is_empty = token_in(t, " + - ");
    }
    return is_divided;
}

/* Whether two lines have several cells each. */
static bool has_rows(excerpt text) {
    slong rows = 0;
    while (excerpt_size(text) && rows < 2) {
        OWNED excerpt_list cells = {0};
        split_row(&cells, take_line(&text));
        rows += cells.count > 1;
    }
    return rows == 2;
}

/* The first coefficient of an operator may be longer than the part that is examined. */
static bool shows_derivative(const draft *d, excerpt start, excerpt whole) {
    derivative_search search = {d, start, false};
    if (!visit_names(start, (dialect){0}, is_no_derivative, &search))
        return true;
    const bool is_long = excerpt_size(whole) > EXAMINED_BYTES, is_table = has_rows(start);
    if (is_table)
        return false;
    search.text.end = search.text.start;
    if (is_long && !visit_names(whole, (dialect){0}, is_no_derivative, &search))
        return true;
    search.text = start;
    return (search.has_unusual && d->expect == EXPECT_ANYTHING &&
            !is_sum_of_fractions(&search, is_long ? whole : start));
}

/* NAME = ..., where the name is no derivative as in dx = 0. */
static bool has_assignment(excerpt text) {
    const excerpt whole = text;
    while (excerpt_size(text)) {
        excerpt line = take_line(&text);
        const excerpt name = take_name(&line);
        if (excerpt_size(name) && take_mark(&line, "=") && !take_mark(&line, "=") &&
            !may_be_derivative(name, whole))
            return true;
    }
    return false;
}

/* Primes after a name, which the apostrophe of a title such as "Bessel's case" is not. */
static bool has_primes(excerpt text) {
    for (const char *at = text.start; (at = find_text(excerpt_from(text, at), "'")) != NULL; at++)
        if (at > text.start && !is_space(at[-1]) && at[-1] != ',' && !is_ascii_letter(at[1]) &&
            (is_ascii_letter(at[-1]) || is_digit(at[-1]) || at[-1] & 0x80))
            return true;
    return false;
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

static bool has_line_ending_in(excerpt text, char mark) {
    while (excerpt_size(text)) {
        const excerpt line = trimmed(take_line(&text));
        if (excerpt_size(line) && line.end[-1] == mark)
            return true;
    }
    return false;
}

/* Its words could pass for the signs of any format. */
static bool starts_with_docstring(excerpt text) {
    take_name(&text);
    return take_mark(&text, "\"\"\"") || take_mark(&text, "'''");
}

/* Whether an arrow follows the string, whose first quote is past. */
static bool is_key_of_rule(excerpt text) {
    const char *quote = find_text(text, "\"");
    text = excerpt_from(text, quote ? quote + 1 : text.end);
    return take_mark(&text, "->") || take_mark(&text, ":>");
}

/* From the first characters; null if they do not tell. */
static const char *format_of_start(excerpt text) {
    excerpt rest = text;
    while (take_mark(&rest, "//") || take_mark(&rest, "#"))
        take_line(&rest);
    if (starts_with_docstring(rest) && has_sage_declaration(text))
        return "sage";
    if (take_mark(&rest, "{") && (take_mark(&rest, "\"") || take_mark(&rest, "}")))
        return is_key_of_rule(rest) ? "mathematica" : "json";
    rest = text;
    if (take_mark(&rest, "[") &&
        (take_mark(&rest, "\"") || (take_mark(&rest, "[") && take_mark(&rest, "\""))))
        return "json";
    rest = text;
    if (take_mark(&rest, "%%MatrixMarket"))
        return "table";
    if (take_mark(&rest, "(*"))
        return find_text(text, ":=") && find_text(text, "diff(") ? "maple" : "mathematica";
    if (take_mark(&rest, "-- ") && find_name(text, "QQ"))
        return "m2";
    return is_printed_by_sage(text) ? "sage" : NULL;
}

/* From words and signs that only one program has; null if there are none. */
static const char *format_of_marks(excerpt text) {
    static const char *const M2_NAMES[] = {
        "makeWeylAlgebra", "makeWA", "WeylAlgebra", "needsPackage", "QQ", "ideal", "matrix"};
    static const char *const MAPLE_MARKS[] = {":=", "Matrix(", "<<"};
    static const char *const MATHEMATICA_MARKS[] = {
        "(*",    "<|",          "Der[",           "Print[",
        "'[",    "Derivative[", "OrePolynomial[", "SuperscriptBox[",
        "_] :=", "_]:=",        "SparseArray[",   "Association[",
        "[] :=", "[]:="};
    static const char *const MATHEMATICA_CALLS[] = {"Log[", "log[", "Sqrt["};
    if (find_text(text, "=") &&
        has_any(text, MATHEMATICA_CALLS, COUNT_OF(MATHEMATICA_CALLS), false))
        return "mathematica";
    if (has_line_like_singular(text))
        return "singular";
    if (find_name(text, "makeWA") || find_name(text, "makeWeylAlgebra"))
        return "m2";
    if (has_sage_declaration(text))
        return "sage";
    if (has_line_ending_in(text, '$') && find_text(text, "=") && !find_text(text, ":="))
        return "asir";
    const bool has_mathematica_equation =
        (find_text(text, "D[") && find_text(text, "==")) ||
        (has_derivative_call(text, (dialect){.rules = MATHEMATICA_RULES}) &&
         !has_derivative_call(text, (dialect){0}) && !find_text(text, ":="));
    if ((has_any(text, MATHEMATICA_MARKS, COUNT_OF(MATHEMATICA_MARKS), false) ||
         has_mathematica_equation) &&
        !find_name(text, "QQ"))
        return "mathematica";
    const char *bracket = text.start + strcspn(text.start, "[{");
    if ((*bracket != '[' || find_name(text, "QQ")) &&
        has_any(text, M2_NAMES, COUNT_OF(M2_NAMES), true) &&
        (*bracket || find_text(text, "ideal(") || find_text(text, "ideal (") ||
         find_name(text, "ideal") == skip_space(text.start, text.end)))
        return "m2";
    if (*bracket == '{' && find_name(text, "map") == skip_space(text.start, text.end))
        return "m2";
    const bool has_maple_set = *bracket == '{' && has_derivative_call(text, (dialect){0});
    if (has_maple_set || (has_any(text, MAPLE_MARKS, COUNT_OF(MAPLE_MARKS), false) &&
                          (*bracket != '{' || find_text(text, "_algebra("))))
        return "maple";
    return NULL;
}

const char *own_format_of(excerpt text) {
    const char *found = format_of_start(trimmed(text));
    if (found && strcmp(found, "json") == 0)
        return found;
    if (has_kira_key(text))
        return "kira";
    return has_key_line(text) ? "text" : NULL;
}

const char *format_detect(const draft *d, excerpt whole) {
    static const char *const ASIR_MARKS[] = {"newmat", "$", "/*"};
    excerpt text = excerpt_from(whole, skip_space(whole.start, whole.end));
    text.end = text.start + FLINT_MIN(excerpt_size(text), EXAMINED_BYTES);
    const char *found = has_kira_key(text) ? "kira" : format_of_start(text);
    if (found)
        return found;
    OWNED buffer code = without_hash_comments(text);
    text = (excerpt){text.from, code.at, code.at + code.count};
    if (has_key_line(text) || is_blank(text))
        return "text";
    if ((found = format_of_marks(text)) != NULL)
        return found;
    const bool has_calls = find_text(text, "diff(") != NULL;
    const bool looks_like_asir =
        !has_calls && has_any(text, ASIR_MARKS, COUNT_OF(ASIR_MARKS), false);
    const char *bracket = text.start + strcspn(text.start, "[{");
    const bool starts_list =
        *bracket && (bracket == text.start || !(is_ascii_letter(bracket[-1]) ||
                                                is_digit(bracket[-1]) || bracket[-1] == '_'));
    if (starts_list && *bracket == '{')
        return "mathematica";
    if (starts_list)
        return looks_like_asir || is_printed_by_asir(whole) ? "asir" : "maple";
    if (d->expect == EXPECT_OPERATORS || d->expect == EXPECT_MATRIX)
        return d->expect == EXPECT_OPERATORS ? "text" : "table";
    excerpt body = trimmed(text);
    if (!is_prose(take_line(&body)) || is_blank(body))
        body = text;
    if (!has_primes(body) && !has_derivative_call(body, (dialect){0}) &&
        !shows_derivative(d, body, whole))
        return *bracket && find_text(body, "=") ? "mathematica" : "table";
    if (has_assignment(body))
        return looks_like_asir ? "asir" : "sage";
    return "text";
}

/* jansson gives values no positions, has no big integers, and is slow on long strings. So it gets a
 * skeleton, in which every key, string and number is replaced by its index in a list of excerpts.
 */
#include <jansson.h>

#include "reader/reader.h"

typedef struct {
    draft *d;
    excerpt_list tokens;
    buffer skeleton;
    bool has_family;
} reader;

static void release_json(json_t **value) {
    json_decref(*value);
}

static wc_status refuse_syntax(const draft *d, excerpt text, const json_error_t *error) {
    const slong offset = FLINT_MIN(FLINT_MAX(error->position - 1, 0), excerpt_size(text));
    const bool cut = json_error_code(error) == json_error_premature_end_of_input;
    return REFUSE_AT(d->context, excerpt_from(text, text.start + offset), "%s: %s",
                     cut ? "the JSON is cut off" : "invalid JSON", error->text);
}

/* Decodes escapes in place; the text can only shrink. */
static wc_status unescape(const draft *d, excerpt *string) {
    const excerpt quoted = {string->from, string->start - 1, string->end + 1};
    for (char *at = string->start; at < string->end; at++)
        *at = (char)(*at == FILLER ? ' ' : *at);
    json_error_t error;
    SCOPED(release_json)
    json_t *decoded =
        json_loadb(quoted.start, (size_t)excerpt_size(quoted), JSON_DECODE_ANY, &error);
    if (!decoded)
        return refuse_syntax(d, quoted, &error);
    memset(string->start, ' ', (size_t)excerpt_size(*string));
    string->end = string->start + json_string_length(decoded);
    memcpy(string->start, json_string_value(decoded), json_string_length(decoded));
    for (char *at = string->start; at < string->end; at++)
        *at = (char)(*at == '\n' || *at == '\r' ? ' ' : *at);
    clean_text(string->start, string->end);
    return WC_OK;
}

static wc_status add_string(reader *r, excerpt *text) {
    const char *end = text->start + 1;
    bool escaped = false;
    for (; *(end += strcspn(end, "\"\\\n")) == '\\' && end[1]; end += 2)
        escaped = true;
    if (*end != '"')
        return REFUSE_AT(r->d->context, *text,
                         "this string is never closed; is the document cut off?");
    excerpt string = excerpt_between(*text, text->start + 1, end);
    *text = excerpt_from(*text, end + 1);
    if (escaped)
        TRY(unescape(r->d, &string));
    const char *next = skip_space(text->start, text->end);
    put_format(&r->skeleton, *next == ':' ? "\"%ld\"" : " %ld ", r->tokens.count);
    PUSH(r->tokens, string);
    return WC_OK;
}

/* Notes where each byte of the skeleton came from, for jansson's complaints. */
static wc_status make_skeleton(reader *r, excerpt text, word_list *origins) {
    while (!is_blank(text)) {
        text = excerpt_from(text, skip_space(text.start, text.end));
        const char *start = text.start, *next = skip_space(start + 1, text.end);
        if (*start == '"') {
            TRY(add_string(r, &text));
        } else if (*start == '-' || is_digit(*start)) {
            text.start += strspn(start, "0123456789+-.eE");
            put_format(&r->skeleton, " %ld ", r->tokens.count);
            PUSH(r->tokens, excerpt_between(text, start, text.start));
        } else {
            const bool trailing_comma = *start == ',' && (*next == ']' || *next == '}');
            put_char(&r->skeleton, (char)(trailing_comma ? ' ' : *start));
            text.start++;
        }
        while (origins->count < r->skeleton.count)
            PUSH(*origins, (ulong)(start - text.from->text));
    }
    return WC_OK;
}

static excerpt key_token(const reader *r, const char *key) {
    return r->tokens.at[strtol(key, NULL, 10)];
}

static wc_status read_scalars(const reader *r, excerpt_list *items, const json_t *list,
                              excerpt key) {
    if (!json_is_array(list))
        return REFUSE_AT(r->d->context, key, "'%.*s' must be an array here", QUOTE(key));
    EACH (k, (slong)json_array_size(list)) {
        const json_t *item = json_array_get(list, (size_t)k);
        if (!json_is_integer(item))
            return REFUSE_AT(r->d->context, k ? LAST(*items) : key,
                             "in '%.*s', item %ld must be a string or a number", QUOTE(key), k + 1);
        PUSH(*items, trimmed(r->tokens.at[json_integer_value(item)]));
    }
    return WC_OK;
}

static wc_status read_matrix(const reader *r, block *b, const json_t *rows, excerpt key) {
    if (!json_is_array(rows))
        return REFUSE_AT(r->d->context, key, "the matrix '%.*s' must be an array of rows",
                         QUOTE(key));
    OWNED excerpt_list entries = {0};
    EACH (k, (slong)json_array_size(rows)) {
        entries.count = 0;
        TRY(read_scalars(r, &entries, json_array_get(rows, (size_t)k), key));
        TRY(block_add_row(r->d, b, entries.count ? entries.at[0] : key, &entries));
    }
    return WC_OK;
}

static wc_status read_header(const reader *r, header_key which, json_t *value, excerpt key) {
    block *b = r->d->header + which;
    TRY(block_open(r->d, b, key, HEADER_KEY_NAMES[which]));
    if (json_is_integer(value) && which != KEY_ROOTS)
        return draft_set_header(r->d, which, key, r->tokens.at[json_integer_value(value)]);
    if (which != KEY_AT && which != KEY_ROOTS)
        return read_scalars(r, &b->items, value, key);
    if (!json_is_object(value))
        return REFUSE_AT(r->d->context, key, "'%s' must be an object of names and values",
                         HEADER_KEY_NAMES[which]);
    for (void *member = json_object_iter(value); member;
         member = json_object_iter_next(value, member)) {
        const json_t *number = json_object_iter_value(member);
        PUSH(b->items, key_token(r, json_object_iter_key(member)));
        if (!json_is_integer(number))
            return REFUSE_AT(r->d->context, LAST(b->items),
                             "this value must be a string or a number");
        PUSH(b->items, r->tokens.at[json_integer_value(number)]);
    }
    return WC_OK;
}

/* The text of a list of scalars, without the quotes of those that are strings. */
static excerpt text_of_list(const excerpt_list *parts) {
    const excerpt text = excerpt_between(parts->at[0], parts->at[0].start, LAST(*parts).end);
    for (char *at = text.start; at < text.end; at++)
        *at = (char)(*at == '"' ? ' ' : *at);
    return text;
}

/* Null if the object lacks it. */
static const json_t *member_named(const reader *r, json_t *object, const char *name) {
    for (void *member = json_object_iter(object); member;
         member = json_object_iter_next(object, member))
        if (excerpt_matches(key_token(r, json_object_iter_key(member)), name))
            return json_object_iter_value(member);
    return NULL;
}

static wc_status read_reductions(const reader *r, const json_t *list, excerpt key) {
    TRY(block_open(r->d, &r->d->reductions, key, SECTION_KEYS[REDUCTIONS]));
    if (!json_is_array(list))
        return REFUSE_AT(r->d->context, key, "'reductions' must be an array here");
    EACH (k, (slong)json_array_size(list)) {
        json_t *item = json_array_get(list, (size_t)k);
        const json_t *powers = member_named(r, item, "powers"),
                     *coefficients = member_named(r, item, "coefficients");
        if (json_object_size(item) != 2 || !json_array_size(powers) || !coefficients)
            return REFUSE_AT(r->d->context, k ? LAST(r->d->reduced) : key,
                             "reduction %ld must be an object with powers and coefficients", k + 1);
        OWNED excerpt_list parts = {0}, entries = {0};
        TRY(read_scalars(r, &parts, powers, key));
        TRY(read_scalars(r, &entries, coefficients, key));
        PUSH(r->d->reduced, text_of_list(&parts));
        TRY(block_add_row(r->d, &r->d->reductions, parts.at[0], &entries));
    }
    return WC_OK;
}

static wc_status read_dlog(const reader *r, json_t *form, excerpt key) {
    const json_t *size = member_named(r, form, "size"), *terms = member_named(r, form, "terms");
    if (json_object_size(form) != 2 || !json_is_integer(size) || !json_is_array(terms))
        return REFUSE_AT(r->d->context, key,
                         "'dlog' must be an object with a size and an array of terms");
    TRY(draft_open_dlog(r->d, key, trimmed(r->tokens.at[json_integer_value(size)])));
    OWNED excerpt_list parts = {0};
    EACH (k, (slong)json_array_size(terms)) {
        parts.count = 0;
        TRY(read_scalars(r, &parts, json_array_get(terms, (size_t)k), key));
        TRY(draft_add_dlog_term(r->d, parts.count ? parts.at[0] : key, &parts));
    }
    return WC_OK;
}

static wc_status read_family_key(const reader *r, family_key which, const json_t *value,
                                 excerpt key) {
    TRY(block_open(r->d, r->d->family + which, key, FAMILY_KEY_NAMES[which]));
    if (which < FAMILY_NUMERATOR)
        return read_scalars(r, &r->d->family[which].items, value, key);
    if (!json_is_integer(value))
        return REFUSE_AT(r->d->context, key, "'%s' must be a string", FAMILY_KEY_NAMES[which]);
    draft_set_family_key(r->d, which, r->tokens.at[json_integer_value(value)]);
    return WC_OK;
}

/* A family's master is a string, or an array of powers, which stands for its text. */
static wc_status read_family_masters(const reader *r, const json_t *list, excerpt key) {
    TRY(block_open(r->d, &r->d->masters, key, SECTION_KEYS[MASTERS]));
    if (!json_is_array(list))
        return REFUSE_AT(r->d->context, key, "'masters' must be an array here");
    excerpt_list *lines = &r->d->master_lines.items;
    EACH (k, (slong)json_array_size(list)) {
        const json_t *item = json_array_get(list, (size_t)k);
        OWNED excerpt_list parts = {0};
        if (json_is_integer(item))
            PUSH(parts, r->tokens.at[json_integer_value(item)]);
        else if (json_array_size(item))
            TRY(read_scalars(r, &parts, item, key));
        else
            return REFUSE_AT(r->d->context, k ? LAST(*lines) : key,
                             "master %ld must be an array of powers, or a string", k + 1);
        PUSH(*lines, text_of_list(&parts));
    }
    return WC_OK;
}

static wc_status read_section(const reader *r, section which, json_t *value, excerpt key) {
    draft *d = r->d;
    if (which == DLOG)
        return read_dlog(r, value, key);
    if (which == REDUCTIONS)
        return read_reductions(r, value, key);
    if (which == INTEGRAND)
        return json_is_integer(value)
                   ? draft_set_integrand(d, key, r->tokens.at[json_integer_value(value)])
                   : REFUSE_AT(d->context, key, "'integrand' must be a string");
    if (which < LISTS || which == MATRIX || which == MASTERS) {
        block *b = which == MATRIX ? &d->gauge : which == MASTERS ? &d->masters : d->lists + which;
        TRY(block_open(d, b, key, SECTION_KEYS[which]));
        return which == MATRIX ? read_matrix(r, b, value, key)
                               : read_scalars(r, &b->items, value, key);
    }
    if (which == RESIDUES ? !json_is_array(value)
                          : !json_is_object(value) || !json_object_size(value))
        return REFUSE_AT(d->context, key, "'%s' must be %s", SECTION_KEYS[which],
                         which == RESIDUES ? "an array of matrices"
                                           : "an object with a matrix for each variable");
    EACH (k, (slong)json_array_size(value))
        TRY(read_matrix(r, block_list_add(&d->residues, key, key), json_array_get(value, (size_t)k),
                        key));
    for (void *member = json_object_iter(value); member;
         member = json_object_iter_next(value, member)) {
        const excerpt variable = key_token(r, json_object_iter_key(member));
        TRY(read_matrix(r, block_list_add(&d->connection, variable, variable),
                        json_object_iter_value(member), variable));
    }
    return WC_OK;
}

static wc_status read_member(const reader *r, excerpt key, json_t *value) {
    if (json_is_null(value) || excerpt_matches(key, "$schema") || excerpt_matches(key, "title"))
        return WC_OK;
    if (excerpt_matches(key, "wc"))
        return check_version(r->d, json_is_integer(value) ? r->tokens.at[json_integer_value(value)]
                                                          : key);
    if (header_of_key(key) >= 0)
        return read_header(r, header_of_key(key), value, key);
    if (family_key_of(key) >= 0)
        return read_family_key(r, family_key_of(key), value, key);
    if (section_of_key(key) == MASTERS && r->has_family)
        return read_family_masters(r, value, key);
    if (section_of_key(key) >= 0)
        return read_section(r, section_of_key(key), value, key);
    return REFUSE_AT(r->d->context, key, "unknown key '%.*s'", QUOTE(key));
}

static wc_status read_skeleton(reader *r, excerpt text) {
    OWNED word_list origins = {0};
    TRY(make_skeleton(r, text, &origins));
    json_error_t error;
    const char *skeleton = buffer_string(&r->skeleton);
    SCOPED(release_json) json_t *root = json_loadb(skeleton, (size_t)r->skeleton.count, 0, &error);
    if (!root && json_error_code(&error) == json_error_premature_end_of_input)
        return REFUSE_AT(r->d->context, excerpt_from(text, text.end), "the JSON is cut off");
    if (!root) {
        const char *near = strstr(error.text, " near "); /* that would quote the skeleton */
        const slong offset = FLINT_MIN(FLINT_MAX(error.position - 1, 0), origins.count - 1);
        return REFUSE_AT(
            r->d->context,
            excerpt_from(text, text.from->text + (origins.at ? origins.at[offset] : 0)),
            "invalid JSON: %.*s", near ? (int)(near - error.text) : JSON_ERROR_TEXT_LENGTH,
            error.text);
    }
    if (json_is_array(json_array_get(root, 0)))
        return read_matrix(r, block_list_add(&r->d->connection, trimmed(text), (excerpt){0}), root,
                           trimmed(text));
    if (json_array_size(root))
        return read_section(r, IDEAL, root, trimmed(text));
    for (void *member = json_object_iter(root); member;
         member = json_object_iter_next(root, member))
        r->has_family |= family_key_of(key_token(r, json_object_iter_key(member))) >= 0 &&
                         !json_is_null(json_object_iter_value(member));
    for (void *member = json_object_iter(root); member;
         member = json_object_iter_next(root, member))
        TRY(read_member(r, key_token(r, json_object_iter_key(member)),
                        json_object_iter_value(member)));
    return WC_OK;
}

wc_status read_json(draft *d, excerpt text, bool guessed) {
    (void)guessed;
    d->syntax = (dialect){.prefixes = "d"};
    d->may_be_empty = true;
    while (take_mark(&text, "//") || take_mark(&text, "#"))
        take_line(&text);
    join_continued_lines(text);
    reader r = {.d = d};
    const wc_status status = read_skeleton(&r, text);
    flint_free(r.tokens.at);
    flint_free(r.skeleton.at);
    return status;
}

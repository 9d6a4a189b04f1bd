#include "document/indexed.h"

#include "document/dialect.h"

static bool may_be_function(excerpt stem) {
    const bool is_capitalized = excerpt_size(stem) > 2 && *stem.start >= 'A' &&
                                *stem.start <= 'Z' && stem.start[1] >= 'a' && stem.start[1] <= 'z';
    return is_capitalized || is_special_function(stem) || is_logarithm_name(stem) ||
           is_listed(stem, " D N O ");
}

/* The start of the name that ends at `end`, or `end` if there is none. */
static char *name_start(const char *limit, char *end) {
    char *at = end;
    while (at > limit && (is_ascii_letter(at[-1]) || is_digit(at[-1]) || at[-1] & 0x80))
        at--;
    while (at < end && name_end(at, end) != end)
        at++;
    return at > limit && at[-1] == '_' ? end : at;
}

/* Appends the indices that follow a '[', and moves past the ']'. False if they are anything else.
 */
static bool take_indices(buffer *name, excerpt *text, bool may_be_names) {
    do {
        const char *start = skip_space(text->start, text->end), *end = digits_end(start, text->end);
        if (end == start && may_be_names)
            end = name_end(start, text->end);
        if (end == start)
            return false;
        put(name, name->count ? "_" : "");
        put_bytes(name, start, end - start);
        *text = excerpt_from(*text, end);
    } while (take_mark(text, ","));
    return take_mark(text, "]");
}

/* The padding goes after the name, unless that would part it from an argument. */
static void overwrite(excerpt old, const buffer *name, bool has_argument) {
    slong breaks = 0;
    for (const char *at = old.start; at < old.end; at++)
        breaks += *at == '\n' || *at == SOFT_BREAK;
    assert(name->count + breaks <= excerpt_size(old));
    memset(old.start, ' ', (size_t)excerpt_size(old));
    memcpy(has_argument ? old.end - name->count : old.start, name->at, (size_t)name->count);
    memset(has_argument ? old.start : old.start + name->count, SOFT_BREAK, (size_t)breaks);
}

static bool is_among(const excerpt_list *names, excerpt name) {
    EACH (k, names->count)
        if (excerpts_equal(names->at[k], name))
            return true;
    return false;
}

void collect_applied_names(excerpt_list *names, excerpt text) {
    for (char *at = text.start;
         at < text.end && (at = memchr(at, '[', (size_t)(text.end - at))) != NULL; at++) {
        char *end = at;
        while (end > text.start && (end[-1] == ' ' || end[-1] == '\''))
            end--;
        const excerpt stem = excerpt_between(text, name_start(text.start, end), end);
        const char *argument = skip_space(at + 1, text.end);
        if (excerpt_size(stem) && name_end(argument, text.end) != argument &&
            !excerpt_is(stem, "Subscript") && !is_among(names, stem))
            PUSH(*names, stem);
    }
}

static bool respell(excerpt text, const excerpt_list *functions, name_test is_symbol,
                    const void *data) {
    OWNED buffer name = {0};
    bool any = false;
    for (char *at = text.start;
         at < text.end && (at = memchr(at, '[', (size_t)(text.end - at))) != NULL; at++) {
        char *end = at;
        while (end > text.start && end[-1] == ' ') /* the padding after \[Alpha] */
            end--;
        const excerpt stem = excerpt_between(text, name_start(text.start, end), end);
        const bool is_subscript = excerpt_is(stem, "Subscript");
        excerpt rest = excerpt_from(text, at + 1);
        name.count = 0;
        if (!is_subscript)
            put_bytes(&name, stem.start, excerpt_size(stem));
        if (!excerpt_size(stem) || !take_indices(&name, &rest, is_subscript))
            continue;
        const excerpt spelled = excerpt_of(buffer_string(&name));
        const bool is_applied = rest.start < rest.end && strchr("['", *rest.start);
        if (is_applied || !is_name(spelled) || is_among(functions, stem) ||
            (!is_subscript && may_be_function(stem) && !(is_symbol && is_symbol(data, spelled))))
            continue;
        overwrite(excerpt_between(text, stem.start, rest.start), &name,
                  rest.start < rest.end && *rest.start == '(');
        any = true;
    }
    return any;
}

bool respell_indexed(excerpt text, name_test is_symbol, const void *data) {
    return respell(text, &(excerpt_list){0}, is_symbol, data);
}

bool respell_all_but(excerpt text, const excerpt_list *functions) {
    return respell(text, functions, NULL, NULL);
}

bool is_any_symbol(const void *data, excerpt name) {
    (void)data;
    (void)name;
    return true;
}

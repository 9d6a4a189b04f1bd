/* Names: what they mean, and where they occur. */
#include "document/expression.h"

static int32_t newest_definition(const definition_list *list, excerpt name, ulong *key) {
    int32_t id;
    for (*key = name_key(name.start, name.end); (id = map_get(&list->latest, *key)) >= 0; ++*key)
        if (excerpts_equal(list->all.at[id].name, name))
            break;
    return id;
}

void definitions_add(definition_list *list, excerpt name, excerpt body) {
    ulong key;
    const int32_t hidden = newest_definition(list, name, &key);
    PUSH(list->older, hidden);
    map_put(&list->latest, key, (int32_t)list->all.count);
    PUSH(list->all, (definition){.name = name, .body = body});
}

definition *definitions_find(const definition_list *list, excerpt name) {
    ulong key;
    int32_t id = list && list->all.count ? newest_definition(list, name, &key) : -1;
    while (id >= 0 &&
           (list->all.at[id].body.from != name.from || list->all.at[id].body.end > name.start))
        id = list->older.at[id];
    return id < 0 ? NULL : list->all.at + id;
}

void definitions_clear(definition_list *list) {
    EACH (k, list->all.count)
        op_clear(&list->all.at[k].value);
    flint_free(list->all.at);
    flint_free(list->older.at);
    map_clear(&list->latest);
    *list = (definition_list){0};
}

static inline int32_t locate(const vocabulary *words, const char *start, const char *end,
                             ulong *key) {
    int32_t id;
    for (*key = name_key(start, end); (id = map_get(&words->index, *key)) >= 0 && end - start >= 8;
         ++*key)
        if (strncmp(words->names.at[id], start, (size_t)(end - start)) == 0 &&
            !words->names.at[id][end - start])
            break;
    return id;
}

int32_t vocabulary_find(const vocabulary *words, const char *start, const char *end) {
    ulong key;
    const int32_t id = locate(words, start, end, &key);
    return id < 0 ? NO_MEANING : words->meanings.at[id];
}

/* The first meaning of a name stands. */
static void add_word(vocabulary *words, char prefix, const char *name, int32_t meaning) {
    buffer word = {0};
    if (prefix)
        put_char(&word, prefix);
    put(&word, name);
    buffer_string(&word);
    ulong key;
    if (locate(words, word.at, word.at + word.count, &key) >= 0) {
        flint_free(word.at);
        return;
    }
    map_put(&words->index, key, (int32_t)words->names.count);
    PUSH(words->names, word.at);
    PUSH(words->meanings, meaning);
}

void vocabulary_init(vocabulary *words, const ring *R, dialect syntax, const name_list *derivatives,
                     definition_list *definitions) {
    *words =
        (vocabulary){.R = R,
                     .syntax = syntax,
                     .definitions = definitions && definitions->all.count ? definitions : NULL};
    map_reserve(&words->index,
                64 * (ulong)R->names.count); /* so sparse that look-ups rarely collide */
    for (int32_t s = 0; s < R->names.count; s++)
        add_word(words, 0, R->names.at[s], s);
    for (int32_t i = 0; i < R->vars; i++) {
        if (derivatives && i < derivatives->count && *derivatives->at[i])
            add_word(words, 0, derivatives->at[i], ~i);
        for (const char *prefix = syntax.prefixes; *prefix; prefix++)
            add_word(words, *prefix, R->names.at[i], ~i);
    }
}

void vocabulary_clear(vocabulary *words) {
    names_clear(&words->names);
    flint_free(words->meanings.at);
    map_clear(&words->index);
}

static bool is_listed(excerpt name, const char *list) {
    const size_t size = (size_t)excerpt_size(name);
    for (const char *at = list; at && (at = strchr(at, ' ')) != NULL; at++)
        if (strncmp(at + 1, name.start, size) == 0 && at[1 + size] == ' ')
            return true;
    return false;
}

const char *unsupported_name(excerpt name, const char *next, const char *end, dialect syntax) {
    static const char functions[] = " sqrt Sqrt log Log ln exp Exp sin Sin cos Cos tan Tan abs Abs "
                                    "Gamma GAMMA Zeta polylog PolyLog RootOf Root root pow ";
    const char *after = skip_space(next, end);
    if (after < end &&
        (*after == '[' || (is_listed(name, functions) &&
                           (*after == '(' || is_digit(*after) || is_ascii_letter(*after)))))
        return "is a function";
    return is_listed(name, syntax.constants) ? "is not a rational number" : NULL;
}

static const char *digits_end(const char *at, const char *end) {
    while (at < end && is_digit(*at))
        at++;
    return at;
}

const char *number_end(const char *at, const char *end, dialect syntax) {
    at = digits_end(at, end);
    if (at < end && *at == '.')
        at = digits_end(at + 1, end);
    const char *exponent = at;
    if (syntax.mathematica && end - at > 2 && at[0] == '*' && at[1] == '^')
        exponent += 2;
    else if (!syntax.mathematica && !syntax.short_monomials && at < end && (*at | 32) == 'e')
        exponent++;
    else
        return at;
    exponent += exponent < end && (*exponent == '-' || *exponent == '+');
    return digits_end(exponent, end) > exponent ? digits_end(exponent, end) : at;
}

excerpt derivative_notation(excerpt text, const char *at, const char **next, dialect syntax) {
    excerpt rest = excerpt_from(text, at), name = excerpt_between(text, at, at);
    if (*at == "∂"[0] && take_mark(&rest, "∂")) {
        take_mark(&rest, "_");
        const bool braced = take_mark(&rest, "{");
        name = take_name(&rest);
        if (braced && !take_mark(&rest, "}"))
            name.end = name.start;
    } else if (syntax.mathematica && *at == 'D' && take_mark(&rest, "Der") &&
               take_mark(&rest, "[")) {
        name = take_name(&rest);
        if (!take_mark(&rest, "]"))
            name.end = name.start;
    }
    *next = rest.start;
    return name;
}

bool visit_names(excerpt text, dialect syntax, name_visitor visit, void *data) {
    for (const char *at = text.start, *next; at < text.end; at = next) {
        next = at + 1;
        if (is_digit(*at)) {
            next = number_end(at, text.end, syntax);
        } else if (is_ascii_letter(*at) || *at & 0x80) {
            excerpt name = *at == 'D' || *at & 0x80 ? derivative_notation(text, at, &next, syntax)
                                                    : (excerpt){0};
            const bool differentiated = excerpt_size(name) > 0;
            if (!differentiated) {
                name = excerpt_between(text, at, name_end(at, text.end));
                next = FLINT_MAX(name.end, at + 1);
            }
            if (excerpt_size(name) && !visit(data, name, differentiated))
                return false;
        }
    }
    return true;
}

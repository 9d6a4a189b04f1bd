/* Macaulay2 scripts, and what its toString prints. */
#include "format/rename.h"
#include "format/script.h"

/* x_1..x_4 and a..d. */
static wc_status add_range(draft *d, excerpt_list *names, excerpt first, excerpt last) {
    const char *digits = first.end;
    while (digits > first.start && is_digit(digits[-1]))
        digits--;
    const int stem = (int)(digits - first.start);
    const bool letters = excerpt_size(first) == 1 && excerpt_size(last) == 1;
    const bool indexed = digits < first.end && excerpt_size(last) > stem &&
                         memcmp(first.start, last.start, (size_t)stem) == 0;
    if (!letters && !indexed)
        return REFUSE_AT(d->context, first, "expected a range such as x_1..x_4 or a..d");
    char *after = last.end;
    const slong from = letters ? *first.start : strtol(digits, NULL, 10),
                to = letters ? *last.start : strtol(last.start + stem, &after, 10);
    if (after != last.end || from < 0 || to < from || to - from >= LIMIT_SYMBOLS)
        return REFUSE_AT(d->context, first,
                         "a range must ascend, end in a number, and have at most %d names",
                         LIMIT_SYMBOLS);
    EACH (k, to - from + 1) {
        OWNED buffer name = {0};
        if (letters)
            put_char(&name, (char)(from + k));
        else
            put_format(&name, "%.*s%ld", stem, first.start, from + k);
        PUSH(*names, draft_add_text(d, first.from->name, buffer_string(&name)));
    }
    return WC_OK;
}

typedef struct {
    excerpt_list names;
    excerpt pairs, order;
} monoid;

static wc_status read_monoid(draft *d, monoid *out, excerpt inside) {
    OWNED excerpt_list pieces = {0};
    split(&pieces, inside, ",");
    out->names.count = 0;
    EACH (k, pieces.count) {
        excerpt left, right;
        if (split_at(pieces.at[k], "=>", &left, &right)) {
            out->pairs = excerpt_is(left, "WeylAlgebra") ? right : out->pairs;
            out->order = excerpt_is(left, "MonomialOrder") ? right : out->order;
        } else if (split_at(pieces.at[k], "..", &left, &right)) {
            TRY(add_range(d, &out->names, left, right));
        } else {
            PUSH(out->names, pieces.at[k]);
        }
    }
    return WC_OK;
}

/* Finds the bracketed lists of names in a tower such as frac(QQ[a,b])[x,y], innermost first. */
static wc_status read_tower(draft *d, excerpt_list *levels, excerpt text, slong depth) {
    for (excerpt rest = text, inside; !is_blank(rest);) {
        const excerpt name = take_name(&rest);
        const definition *named =
            excerpt_size(name) ? definitions_find(&d->definitions, name) : NULL;
        if (depth < 16 && named)
            TRY(read_tower(d, levels, named->body, depth + 1));
        else if (excerpt_is(name, "QQ") || excerpt_is(name, "frac") || excerpt_is(name, "ZZ"))
            continue;
        else if (depth < 16 && !excerpt_size(name) && take_brackets(&rest, &inside, "("))
            TRY(read_tower(d, levels, inside, depth + 1));
        else if (!excerpt_size(name) && take_brackets(&rest, &inside, "["))
            PUSH(*levels, inside);
        else
            return REFUSE_AT(d->context, excerpt_size(name) ? name : trimmed(rest),
                             "expected a ring over QQ, such as frac(QQ[a,b])[x,y]");
    }
    return WC_OK;
}

static void set_names(draft *d, header_key key, excerpt where, const excerpt *names, slong count) {
    block_clear(d->header + key);
    d->header[key] = (block){.present = true, .where = where};
    EACH (k, count)
        PUSH(d->header[key].items, names[k]);
}

/* The order that our own scripts declare: the weights of the derivatives, then the ties. */
static wc_status read_order(draft *d, excerpt order) {
    const char *at = order.start ? find_name(order, "Weights") : NULL;
    if (!at)
        return WC_OK;
    excerpt rest = excerpt_from(order, at + strlen("Weights")), inside;
    if (!take_mark(&rest, "=>") || !take_brackets(&rest, &inside, "{"))
        return WC_OK;
    return draft_set_doubled_weights(d, inside, find_text(rest, "-1") != NULL);
}

static wc_status read_weyl_pairs(draft *d, const monoid *top, excerpt where) {
    excerpt rest = top->pairs, inside = rest, variable, derivative;
    take_brackets(&rest, &inside, "{");
    OWNED excerpt_list pairs = {0}, vars = {0};
    split(&pairs, inside, ",");
    EACH (k, pairs.count) {
        rest = pairs.at[k];
        if (!split_at(rest, "=>", &variable, &derivative) &&
            !(take_brackets(&rest, &inside, "{(") && split_at(inside, ",", &variable, &derivative)))
            return REFUSE_AT(d->context, pairs.at[k], "expected a pair such as x => dx");
        PUSH(vars, variable);
        draft_add_derivative(d, variable, derivative);
    }
    set_names(d, KEY_VARS, where, vars.at, vars.count);
    EACH (k, top->names.count) { /* other generators of the ring commute with everything */
        OWNED char *name = excerpt_copy(top->names.at[k]);
        if (names_find(&d->derivatives, name) < 0)
            PUSH(d->header[KEY_PARAMS].items, top->names.at[k]);
    }
    return read_order(d, top->order);
}

static wc_status declare_ring(draft *d, excerpt where, excerpt tower, monoid *level,
                              const excerpt *weights) {
    OWNED excerpt_list levels = {0};
    TRY(read_tower(d, &levels, tower, 0));
    if (!levels.count)
        return REFUSE_AT(d->context, tower, "the ring has no variables");
    set_names(d, KEY_PARAMS, where, NULL, 0);
    block_clear(d->header + KEY_WEIGHTS);
    block_clear(d->header + KEY_ORDER);
    names_clear(&d->derivatives);
    EACH (k, levels.count) {
        TRY(read_monoid(d, level, levels.at[k]));
        EACH (j, k + 1 < levels.count ? level->names.count : 0)
            PUSH(d->header[KEY_PARAMS].items, level->names.at[j]);
    }
    if (level->pairs.start)
        return read_weyl_pairs(d, level, where);
    set_names(d, KEY_VARS, where, level->names.at, level->names.count);
    if (weights)
        return draft_set_header(d, KEY_WEIGHTS, *weights, *weights);
    d->header[KEY_WEIGHTS] = (block){.present = true, .where = where};
    EACH (k, level->names.count)
        PUSH(d->header[KEY_WEIGHTS].items, draft_add_text(d, where.from->name, "0"));
    return WC_OK;
}

static wc_status read_weyl_algebra(draft *d, excerpt value, bool made) {
    OWNED excerpt_list arguments = {0};
    excerpt rest = value, inside;
    if (made)
        take_name(&rest);
    const excerpt operand = rest;
    if (made && take_brackets(&rest, &inside, "(") && is_blank(rest))
        split(&arguments, inside, ",");
    if (!arguments.count)
        PUSH(arguments, operand);
    monoid level = {0};
    const bool weighted = arguments.count > 1 && !find_text(arguments.at[1], "=>");
    const wc_status status =
        declare_ring(d, value, arguments.at[0], &level, weighted ? arguments.at + 1 : NULL);
    flint_free(level.names.at);
    return status;
}

/* 1_D is the number 1 of the ring D. */
static void blank_ring_suffixes(excerpt text) {
    for (char *at = text.start; at < text.end; at++) {
        const char *end = name_end(at, text.end);
        if (end > at)
            at += end - at - 1;
        else if (*at == '_' && at > text.start && (is_digit(at[-1]) || at[-1] == ')'))
            memset(at, ' ', (size_t)(name_end(at + 1, text.end) - at));
    }
}

/* In a transcript, i1 : starts an input and o1 = an output. */
static excerpt without_prompt(excerpt piece) {
    excerpt rest = piece;
    const excerpt name = take_name(&rest);
    const bool numbered = excerpt_size(name) > 1 &&
                          strspn(name.start + 1, "0123456789") == (size_t)excerpt_size(name) - 1;
    if (!numbered || !strchr("io", *name.start) || !take_mark(&rest, ": "))
        return piece;
    return *name.start == 'i' ? trimmed(rest) : excerpt_from(piece, piece.end);
}

wc_status read_m2(draft *d, excerpt text, bool guessed) {
    (void)guessed;
    d->syntax = (dialect){PRODUCTS_ORDERED, "d", " ii pi ", false, false};
    TRY(blank_comments(
        d->context, text.from,
        (comment_style){.line = "--", .open = "-*", .close = "*-", .strings = true}));
    skip_title(d, &text);
    blank_ring_suffixes(text);
    OWNED excerpt_list pieces = {0};
    OWNED statement_list collections = {0};
    TRY(split_statements(d, &pieces, text, ";", true));
    for (slong k = 0; k < pieces.count && !excerpt_is(pieces.at[k], "end"); k++) {
        const statement s = as_statement(without_prompt(pieces.at[k]));
        excerpt rest = s.value;
        const excerpt head = take_name(&rest);
        const bool made = excerpt_is(head, "makeWeylAlgebra") || excerpt_is(head, "makeWA");
        if (made || (find_name(s.value, "WeylAlgebra") && !is_collection(d, s.value)))
            TRY(read_weyl_algebra(d, s.value, made));
        else if (excerpt_size(s.value) && strchr("+-", *s.value.start) && !excerpt_size(s.name))
            return REFUSE_AT(d->context, s.value,
                             "Macaulay2 would start a new statement here; end the line above with "
                             "the sign, or use parentheses");
        else
            file_statement(d, s, &collections); /* other commands only compute or print */
    }
    return read_collections(d, &collections);
}

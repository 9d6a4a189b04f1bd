/* Singular scripts, and the lines I[1]=... and M[1,2]=... that it prints. */
#include "format/rename.h"
#include "format/script.h"

/* x(1) becomes x_1, wherever a name is followed by an index. */
static void join_indices(excerpt text, const name_list *stems) {
    for (char *at = text.start; stems->count && at < text.end; at++) {
        const excerpt name = excerpt_between(text, at, name_end(at, text.end));
        if (!excerpt_size(name))
            continue;
        at = name.end - 1;
        OWNED char *stem = excerpt_copy(name);
        const size_t digits = *name.end == '(' ? strspn(name.end + 1, "0123456789") : 0;
        if (digits && name.end[1 + digits] == ')' && names_find(stems, stem) >= 0) {
            name.end[0] = '_';
            name.end[1 + digits] = ' ';
        }
    }
}

/* A list of names, in which x(1..3) is three. */
static wc_status read_names(draft *d, excerpt_list *names, name_list *stems, excerpt list) {
    excerpt rest = list, inside;
    if (take_brackets(&rest, &inside, "(") && is_blank(rest))
        list = inside;
    OWNED excerpt_list pieces = {0};
    split(&pieces, list, ",");
    EACH (k, pieces.count) {
        rest = pieces.at[k];
        const excerpt stem = take_name(&rest);
        if (!take_brackets(&rest, &inside, "(")) {
            PUSH(*names, pieces.at[k]);
            continue;
        }
        char *after;
        const slong first = strtol(inside.start, &after, 10);
        const slong last =
            after[0] == '.' && after[1] == '.' ? strtol(after + 2, &after, 10) : first;
        if (after != inside.end || first < 0 || last < first || last - first >= LIMIT_SYMBOLS ||
            !is_blank(rest))
            return REFUSE_AT(d->context, pieces.at[k], "expected a name such as x(1) or x(1..3)");
        PUSH(*stems, excerpt_copy(stem));
        EACH (j, last - first + 1) {
            OWNED buffer name = {0};
            put_format(&name, "%s_%ld", LAST(*stems), first + j);
            PUSH(*names, draft_add_text(d, list.from->name, name.at));
        }
    }
    return WC_OK;
}

static bool is_derivative_of(excerpt derivative, excerpt variable) {
    return excerpt_size(derivative) > 1 && (*derivative.start | 32) == 'd' &&
           excerpts_equal(excerpt_from(derivative, derivative.start + 1), variable);
}

/* As for Weyl(), the second half of the names are the derivatives of the first; or the other way
 * round, if they are spelled so. */
static wc_status read_ring(draft *d, name_list *stems, excerpt value) {
    OWNED excerpt_list parts = {0}, constants = {0}, names = {0};
    split(&parts, value, ",");
    if (parts.count < 3)
        return REFUSE_AT(d->context, value, "expected a ring such as (0,a,b),(x,y,dx,dy),dp");
    TRY(read_names(d, &constants, stems, parts.at[0]));
    TRY(read_names(d, &names, stems, parts.at[1]));
    if (!constants.count ||
        !(excerpt_is(constants.at[0], "0") || excerpt_is(constants.at[0], "QQ")))
        return REFUSE_AT(d->context, parts.at[0], "the ring must have characteristic 0");
    EACH (key, HEADER_KEYS)
        block_clear(d->header + key);
    names_clear(&d->derivatives);
    if (!names.count || names.count % 2 || excerpt_is(names.at[0], SINGULAR_UNUSED))
        return WC_OK; /* no Weyl algebra: a ring for matrices */
    const slong vars = names.count / 2,
                first = is_derivative_of(names.at[0], names.at[vars]) ? vars : 0;
    d->header[KEY_VARS] = d->header[KEY_PARAMS] = (block){.present = true, .where = value};
    EACH (i, vars) {
        const bool alternating = is_derivative_of(names.at[1], names.at[0]);
        const excerpt variable = names.at[alternating ? 2 * i : first + i];
        PUSH(d->header[KEY_VARS].items, variable);
        draft_add_derivative(d, variable, names.at[alternating ? 2 * i + 1 : vars - first + i]);
    }
    EACH (k, constants.count - 1)
        PUSH(d->header[KEY_PARAMS].items, constants.at[k + 1]);
    excerpt order = parts.at[2], weights;
    if (take_mark(&order, "(") && take_mark(&order, "a") && take_brackets(&order, &weights, "("))
        return draft_set_doubled_weights(d, weights, find_text(order, "-1") != NULL);
    return WC_OK;
}

static block *list_named(draft *d, excerpt name) {
    for (section which = GROEBNER; which < LISTS; which++)
        if (excerpt_is(name, SCRIPT_NAMES[which]))
            return d->lists + which;
    return d->lists + IDEAL;
}

static wc_status open_matrix(draft *d, block **b, excerpt name) {
    excerpt rest = name;
    if (!take_mark(&rest, SCRIPT_NAMES[MATRIX])) {
        *b =
            block_list_add(take_mark(&rest, SCRIPT_NAMES[RESIDUES]) ? &d->residues : &d->connection,
                           name, (excerpt){0});
        return WC_OK;
    }
    *b = &d->gauge;
    return block_open(d, *b, name, "matrix");
}

static wc_status read_matrix(draft *d, excerpt name, excerpt rest) {
    excerpt rows, columns;
    if (!take_brackets(&rest, &rows, "[") || !take_brackets(&rest, &columns, "[") ||
        !take_mark(&rest, "="))
        return REFUSE_AT(d->context, name, "expected a matrix such as M[2][2] = 1, 0, 0, 1");
    block *b;
    TRY(open_matrix(d, &b, name));
    split(&b->items, rest, ",");
    b->rows = strtol(rows.start, NULL, 10);
    b->columns = strtol(columns.start, NULL, 10);
    if (b->rows < 1 || b->rows > LIMIT_RANK || b->columns < 1 || b->columns > LIMIT_RANK ||
        b->rows * b->columns != b->items.count)
        return REFUSE_AT(d->context, name,
                         "the matrix has %ld entries, which does not fit its size", b->items.count);
    return WC_OK;
}

static wc_status read_statement(draft *d, name_list *stems, excerpt text) {
    excerpt rest = text;
    const excerpt type = take_name(&rest), name = take_name(&rest);
    if (excerpt_is(type, "minpoly") || excerpt_is(type, "qring"))
        return REFUSE_AT(d->context, type, "only rational functions over Q are supported");
    if (excerpt_is(type, "matrix") && !find_text(text, "nc_algebra"))
        return read_matrix(d, name, rest);
    const statement assigned = as_statement(text);
    if (excerpt_size(assigned.name) &&
        (d->lists[IDEAL].present && excerpts_equal(assigned.name, d->lists[IDEAL].where)))
        return REFUSE_AT(d->context, text,
                         "the ideal is changed here; give all its generators where it is declared");
    if (excerpt_size(assigned.name))
        definitions_add(&d->definitions, assigned.name, assigned.value);
    if (!excerpt_size(name) || !take_mark(&rest, "="))
        return WC_OK;
    if (excerpt_is(type, "ring"))
        return read_ring(d, stems, trimmed(rest));
    if (excerpt_is(type, "poly") || excerpt_is(type, "number") || excerpt_is(type, "int"))
        definitions_add(&d->definitions, name, trimmed(rest));
    excerpt call = rest, inside;
    OWNED char *function = excerpt_copy(take_name(&call));
    if (!excerpt_is(type, "ideal") || is_in_list(function, " std groebner slimgb twostd ratstd "))
        return WC_OK; /* other statements only compute or print */
    if (strcmp(function, "ideal") == 0 && take_brackets(&call, &inside, "(") && is_blank(call))
        rest = inside;
    block *b = list_named(d, name);
    TRY(block_open(d, b, name, "an ideal"));
    split(&b->items, rest, ",");
    return WC_OK;
}

typedef struct {
    block *b;
    excerpt name;
    slong row, column;
} listing;

static wc_status add_printed(draft *d, listing *last, excerpt name, excerpt index, excerpt value) {
    char *after;
    const slong row = strtol(index.start, &after, 10),
                column = *after == ',' ? strtol(after + 1, NULL, 10) : 0;
    if (row == 1 && column <= 1) {
        *last = (listing){list_named(d, name), name, 1, column};
        TRY(column ? open_matrix(d, &last->b, name) : block_open(d, last->b, name, "an ideal"));
    } else if (!last->b || !excerpts_equal(name, last->name) ||
               !(column > 1 ? row == last->row && column - 1 == last->column
                            : row - 1 == last->row && !column == !last->column)) {
        return REFUSE_AT(d->context, index, "this entry does not follow the one before it");
    }
    PUSH(last->b->items, value);
    last->b->rows = last->row = row;
    last->column = column;
    last->b->columns = FLINT_MAX(last->b->columns, column);
    return WC_OK;
}

/* Reads the printed lines, and gives the text between them. */
static wc_status read_printed(draft *d, excerpt text, excerpt_list *code) {
    listing last = {0};
    const char *start = text.start;
    while (excerpt_size(text)) {
        const excerpt line = take_line(&text);
        excerpt rest = line, index;
        const bool unnamed = take_mark(&rest, "_");
        const excerpt name = take_name(&rest);
        if ((!unnamed && !excerpt_size(name)) || !take_brackets(&rest, &index, "[") ||
            !take_mark(&rest, "=") || memchr(rest.start, ';', (size_t)excerpt_size(rest)))
            continue;
        PUSH(*code, excerpt_between(line, start, line.start));
        while (ends_unfinished(rest) && excerpt_size(text))
            rest.end = take_line(&text).end;
        start = text.start;
        TRY(add_printed(d, &last, name, index, as_statement(trimmed(rest)).value));
    }
    PUSH(*code, excerpt_from(text, start));
    EACH (k, d->connection.count + d->gauge.present) {
        const block *b = k < d->connection.count ? d->connection.at + k : &d->gauge;
        if (b->rows * b->columns != b->items.count)
            return REFUSE_AT(d->context, b->where, "the matrix is ragged, or cut off");
    }
    return WC_OK;
}

/* Without a ring, the short output of one variable calls its derivative d or D. */
static void guess_short_derivative(draft *d, excerpt text) {
    const char *vars = d->context->settings[SETTING_VARS];
    if (!vars || strlen(vars) != 1)
        return;
    const char lower[] = {'d', *vars, 0}, upper[] = {'D', *vars, 0};
    if (!find_name(text, lower) && !find_name(text, upper))
        draft_add_derivative(d, draft_add_text(d, "--vars", vars),
                             draft_add_text(d, "--vars", find_text(text, "D") ? "D" : "d"));
}

wc_status read_singular(draft *d, excerpt text, bool guessed) {
    TRY(blank_comments(
        d->context, text.from,
        (comment_style){.line = "//", .open = "/*", .close = "*/", .strings = true}));
    skip_title(d, &text);
    OWNED excerpt_list code = {0}, pieces = {0};
    SCOPED(names_clear) name_list stems = {0};
    TRY(read_printed(d, text, &code));
    EACH (k, code.count) {
        const excerpt part = trimmed(code.at[k]);
        if (excerpt_size(part) && part.end[-1] != ';' && k + 1 == code.count &&
            ends_unfinished(part))
            return REFUSE_AT(d->context, excerpt_from(part, part.end),
                             "the last statement is cut off");
        TRY(split_statements(d, &pieces, part, ";", false));
    }
    EACH (k, pieces.count)
        TRY(read_statement(d, &stems, pieces.at[k]));
    join_indices(text, &stems);
    if (!d->derivatives.count && d->lists[IDEAL].present)
        guess_short_derivative(d, text);
    const bool commutative = d->header[KEY_VARS].present && !find_name(text, "Weyl") &&
                             !find_name(text, "nc_algebra") && !find_name(text, "ncalgebra");
    d->syntax = (dialect){commutative && guessed ? PRODUCTS_UNSURE : PRODUCTS_ORDERED,
                          d->derivatives.count ? "" : "dD", NULL, false, true};
    return WC_OK;
}

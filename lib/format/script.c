#include "format/script.h"

#include "format/rename.h"

const char *const SCRIPT_NAMES[SECTIONS] = {
    "I",          "groebnerOps", "weylGroebnerOps", "basisOps",  "normalOps",
    "letterList", "poleOrders",  "connectionList",  "gaugeList", "residueList"};

enum { DEEPEST_WRAPPING = 16 };

wc_status split_statements(draft *d, excerpt_list *statements, excerpt text,
                           const char *terminators, bool by_line) {
    TRY(check_brackets(d->context, text));
    char stops[8];
    snprintf(stops, sizeof stops, "%s%s", terminators, by_line ? "\n" : "");
    for (const char *start = text.start, *end = start; start < text.end; end++) {
        end = find_outside(excerpt_from(text, FLINT_MIN(end, text.end)), stops);
        const excerpt piece = trimmed(excerpt_between(text, start, end));
        if (end < text.end &&
            (*end == '\n' ? ends_unfinished(piece) || (excerpt_size(piece) && piece.end[-1] == ',')
                          : *end == ':' && end[1] == '='))
            continue;
        if (excerpt_size(piece))
            PUSH(*statements, piece);
        start = end + 1;
    }
    return WC_OK;
}

statement as_statement(excerpt text) {
    while (excerpt_size(text) && text.end[-1] == ',')
        text = trimmed(excerpt_between(text, text.start, text.end - 1));
    excerpt rest = text, index;
    const excerpt name = take_name(&rest);
    take_brackets(&rest, &index, "[");
    if (excerpt_size(name) && (take_mark(&rest, ":=") || take_mark(&rest, "=")) &&
        (rest.start == rest.end || !strchr("=>", *rest.start)))
        return (statement){name, trimmed(rest)};
    return (statement){excerpt_between(text, text.start, text.start), text};
}

typedef struct {
    bool is_list, is_ideal, is_matrix;
    excerpt inside;
} shape;

/* Looks through names and wrappers such as ideal( ), matrix { } and Matrix(2, 2, [ ]). */
static shape shape_of(const draft *d, excerpt value) {
    shape found = {0};
    EACH (depth, DEEPEST_WRAPPING) {
        excerpt rest = trimmed(value), inside;
        if (excerpt_size(rest) && strchr("[{", *rest.start)) {
            found.is_list = take_brackets(&rest, &found.inside, "[{") && is_blank(rest);
            return found;
        }
        const excerpt name = take_name(&rest);
        const definition *named =
            excerpt_size(name) && is_blank(rest) ? definitions_find(&d->definitions, name) : NULL;
        if (named) {
            value = named->body;
            continue;
        }
        OWNED char *word = excerpt_copy(name);
        const bool ideal = is_in_list(word, " ideal "),
                   matrix = is_in_list(word, " matrix Matrix newmat map ");
        if ((!ideal && !matrix && !is_in_list(word, " Association ")) || is_blank(rest))
            break;
        found.is_ideal |= ideal;
        found.is_matrix |= matrix;
        value = rest;
        if (*word == 'A' || !take_brackets(&rest, &inside, "(") || !is_blank(rest))
            continue;
        OWNED excerpt_list arguments = {0};
        split(&arguments, inside, ",");
        if (!arguments.count || (ideal && arguments.count > 1))
            return (shape){true, ideal, matrix, inside};
        value = LAST(arguments);
    }
    found.is_list = found.is_ideal; /* ideal P */
    found.inside = value;
    return found;
}

static bool is_association(excerpt value, excerpt *inside) {
    value = trimmed(value);
    if (!take_mark(&value, "<|") || excerpt_size(value) < 2 || memcmp(value.end - 2, "|>", 2) != 0)
        return false;
    *inside = excerpt_between(value, value.start, value.end - 2);
    return true;
}

bool is_collection(const draft *d, excerpt value) {
    excerpt inside;
    return is_association(value, &inside) || shape_of(d, value).is_list;
}

static wc_status read_matrix(draft *d, block *b, excerpt value) {
    const shape whole = shape_of(d, value);
    if (!whole.is_list)
        return REFUSE_AT(d->context, value, "expected a matrix, as a list of rows");
    OWNED excerpt_list rows = {0}, entries = {0};
    split(&rows, whole.inside, ",");
    d->may_be_empty = true;
    EACH (k, rows.count) {
        const shape row = shape_of(d, rows.at[k]);
        if (!row.is_list)
            return REFUSE_AT(d->context, rows.at[k], "expected a row of the matrix, in brackets");
        entries.count = 0;
        split(&entries, row.inside, ",");
        TRY(block_add_row(d, b, rows.at[k], &entries));
    }
    return WC_OK;
}

/* How many levels of lists there are, judging by the first element of each. */
static slong depth_of(const draft *d, excerpt value, bool *is_row) {
    slong depth = 0;
    for (shape level; depth < 4 && (level = shape_of(d, value)).is_list; depth++) {
        const char *comma = find_outside(level.inside, ",");
        if (level.is_matrix && is_blank(level.inside))
            return depth + 2;
        if (!depth)
            *is_row = is_blank(excerpt_from(level.inside, FLINT_MIN(comma + 1, level.inside.end)));
        value = excerpt_between(level.inside, level.inside.start, comma);
    }
    return depth;
}

static bool is_underived(void *data, excerpt name, bool differentiated) {
    const draft *d = data;
    for (slong k = 1; k < d->derivatives.count; k += 2)
        differentiated |= excerpt_is(name, d->derivatives.at[k]);
    return !differentiated && !(excerpt_size(name) > 1 && *name.start == 'd' && name.start[1] &&
                                excerpt_size(name) < 5 && is_ascii_letter(name.start[1]));
}

static wc_status read_list(draft *d, section which, excerpt value, slong depth) {
    block *b = d->lists + which;
    TRY(block_open(d, b, value, SECTION_KEYS[which]));
    excerpt inside = shape_of(d, value).inside;
    if (depth == 2 && !is_blank(inside)) /* Macaulay2 prints generators as a matrix of one row */
        inside = shape_of(d, inside).inside;
    split(&b->items, inside, ",");
    d->may_be_empty |= which != IDEAL;
    return WC_OK;
}

static wc_status read_matrices(draft *d, block_list *blocks, excerpt inside) {
    OWNED excerpt_list members = {0};
    split(&members, inside, ",");
    EACH (k, members.count) {
        excerpt label = {0}, value = members.at[k];
        if (!split_at(members.at[k], "->", &label, &value))
            split_at(members.at[k], "=>", &label, &value);
        TRY(read_matrix(d, block_list_add(blocks, members.at[k], label), value));
    }
    return WC_OK;
}

static wc_status read_value(draft *d, excerpt value, int which) {
    excerpt inside, key, rest;
    if (is_association(value, &inside))
        return read_matrices(d, &d->connection, inside);
    bool is_row = false;
    const shape outer = shape_of(d, value);
    const slong depth = depth_of(d, value, &is_row);
    if (depth == 1 &&
        (split_at(outer.inside, "->", &key, &rest) || split_at(outer.inside, "=>", &key, &rest)))
        return read_matrices(d, &d->connection, outer.inside);
    if (depth == 1 && outer.is_matrix)
        return REFUSE_AT(d->context, value, "expected the matrix as a list of rows");
    if (depth > 3)
        return REFUSE_AT(
            d->context, value,
            "lists nest more than three deep; expected operators, a matrix or a list of matrices");
    const bool is_generator_row = depth == 2 && is_row && outer.is_matrix &&
                                  d->expect != EXPECT_MATRIX &&
                                  (outer.is_ideal || d->expect == EXPECT_OPERATORS ||
                                   !visit_names(value, d->syntax, is_underived, d));
    if (depth == 1 || is_generator_row)
        return read_list(d, which >= 0 && which < LISTS ? which : IDEAL, value, depth);
    if (depth == 3)
        return read_matrices(d, which == RESIDUES ? &d->residues : &d->connection, outer.inside);
    if (which != MATRIX)
        return read_matrix(d, block_list_add(&d->connection, value, (excerpt){0}), value);
    TRY(block_open(d, &d->gauge, value, "matrix"));
    return read_matrix(d, &d->gauge, value);
}

typedef struct {
    const draft *d;
    bool *used;
} usage;

static bool mark_used(void *data, excerpt name, bool differentiated) {
    const usage *u = data;
    const definition *named = differentiated ? NULL : definitions_find(&u->d->definitions, name);
    if (named)
        u->used[named - u->d->definitions.all.at] = true;
    return true;
}

static int section_named(excerpt name) {
    for (int k = 0; k < SECTIONS; k++)
        if (excerpt_is(name, SCRIPT_NAMES[k]))
            return k;
    return -1;
}

/* A script may go on to change a list, or to add to an ideal. Reading the list as it first stood
 * would give a result for another system. */
static wc_status check_unchanged(const draft *d) {
    EACH (k, d->definitions.all.count) {
        const definition *later = d->definitions.all.at + k;
        const int32_t hidden = d->definitions.older.at[k];
        excerpt rest = later->body;
        const definition *first = definitions_find(&d->definitions, take_name(&rest));
        const bool extends =
            first && is_collection(d, first->body) &&
            (take_mark(&rest, "+") || take_mark(&rest, "*") || take_mark(&rest, "/"));
        const bool replaces = hidden >= 0 && is_collection(d, d->definitions.all.at[hidden].body);
        if ((extends || replaces || find_name(later->body, "ideal")) &&
            !is_collection(d, later->body))
            return REFUSE_AT(d->context, later->name,
                             "%.*s is computed here, but only lists that are written out can be "
                             "read; print it, and give that",
                             QUOTE(later->name));
    }
    return WC_OK;
}

wc_status read_collections(draft *d, const statement_list *collections) {
    TRY(check_unchanged(d));
    OWNED bool *used = NEW(bool, d->definitions.all.count);
    EACH (k, collections->count > 1 ? collections->count : 0)
        visit_names(collections->at[k].value, d->syntax, mark_used, &(usage){d, used});
    const statement *first = NULL;
    EACH (k, collections->count) {
        const statement *s = collections->at + k;
        bool is_used = false;
        EACH (j, d->definitions.all.count)
            is_used |= used[j] && d->definitions.all.at[j].body.start == s->value.start;
        const int which = section_named(s->name);
        if (is_used)
            continue;
        if (which <= IDEAL && first) {
            OWNED char *position = position_of(first->value);
            return REFUSE_AT(d->context, s->value,
                             "this is a second list, after the one at %s; keep one, or gather the "
                             "matrices in one list",
                             position);
        }
        first = which <= IDEAL ? s : first;
        TRY(read_value(d, s->value, which));
    }
    return WC_OK;
}

bool file_statement(draft *d, statement s, statement_list *collections) {
    const bool collection = is_collection(d, s.value);
    if (collection)
        PUSH(*collections, s);
    if (excerpt_size(s.name))
        definitions_add(&d->definitions, s.name, s.value);
    return collection || excerpt_size(s.name);
}

wc_status read_plain_script(draft *d, excerpt text, const char *terminators, const char *ignored) {
    OWNED excerpt_list pieces = {0}, loose = {0};
    OWNED statement_list collections = {0};
    skip_title(d, &text);
    const bool by_line = d->syntax.mathematica || find_outside(text, terminators) == text.end;
    TRY(split_statements(d, &pieces, text, terminators, by_line));
    EACH (k, pieces.count) {
        statement s = as_statement(pieces.at[k]);
        /* Brackets do not hold an association together, so its lines are joined here. */
        excerpt rest = s.value, inside;
        for (const bool open = take_mark(&rest, "<|"); open && !is_association(s.value, &inside);
             s.value.end = pieces.at[k].end)
            if (++k == pieces.count)
                return REFUSE_AT(d->context, s.value,
                                 "this '<|' is never closed; is the file cut off?");
        rest = s.value;
        OWNED char *word = excerpt_copy(take_name(&rest));
        if (!is_in_list(word, ignored) && !file_statement(d, s, &collections))
            PUSH(loose, s.value);
    }
    if (collections.count && loose.count)
        return REFUSE_AT(d->context, loose.at[0], "expected a list or an assignment");
    if (!loose.count)
        return read_collections(d, &collections);
    TRY(block_open(d, d->lists + IDEAL, loose.at[0], "ideal"));
    EACH (k, loose.count)
        split(&d->lists[IDEAL].items, loose.at[k], ",");
    return WC_OK;
}

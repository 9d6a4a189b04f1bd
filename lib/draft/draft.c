#include "draft/draft.h"

#include "draft/ranges.h"
#include "source/function.h"
#include "source/indexed.h"
#include "source/notebook.h"

const char *const HEADER_KEY_NAMES[HEADER_KEYS] = {"vars", "params", "weights", "order",
                                                   "at",   "over",   "roots"};

void block_clear(block *b) {
    flint_free(b->items.at);
    flint_free(b->places.at);
    ops_clear(&b->values);
    *b = (block){0};
}

void block_list_clear(block_list *list) {
    EACH (k, list->count)
        block_clear(list->at + k);
    flint_free(list->at);
}

void draft_clear(draft *d) {
    EACH (k, HEADER_KEYS)
        block_clear(d->header + k);
    EACH (k, LISTS)
        block_clear(d->lists + k);
    block_clear(&d->gauge);
    block_clear(&d->dlog);
    block_clear(&d->factor);
    block_clear(&d->integrand);
    block_clear(&d->masters);
    flint_free(d->ranges.at);
    block_clear(&d->master_lines);
    block_clear(&d->reductions);
    flint_free(d->reduced.at);
    EACH (key, FAMILY_KEYS)
        block_clear(d->family + key);
    names_clear(&d->conventions);
    names_clear(&d->relations);
    block_list_clear(&d->connection);
    block_list_clear(&d->residues);
    definitions_clear(&d->definitions);
    block_clear(&d->mentioned);
    flint_free(d->derivatives.at);
    EACH (k, d->rules.count) {
        names_clear(&d->rules.at[k]->truncating);
        flint_free(d->rules.at[k]);
    }
    flint_free(d->rules.at);
    EACH (k, d->sources.count)
        source_free(d->sources.at[k]);
    flint_free(d->sources.at);
}

wc_status draft_add_source(draft *d, const wc_text *input, excerpt *all) {
    PUSH(d->sources, NULL);
    const wc_status status = source_new(&LAST(d->sources), d->context, input);
    *all = whole_source(LAST(d->sources));
    return status == WC_OK ? refuse_notebook(d->context, *all) : status;
}

excerpt draft_add_text(draft *d, const char *name, const char *text) {
    source *made = NEW(source, 1);
    *made = (source){string_copy(name), string_copy(text), (slong)strlen(text), 0, 1, 1, NULL};
    clean_text(made->text, made->text + made->size);
    join_continued_lines(whole_source(made));
    PUSH(d->sources, made);
    return whole_source(made);
}

wc_status block_open(draft *d, block *b, excerpt where, const char *key) {
    if (b->present)
        return REFUSE_AT(d->context, where, "%s is given twice", key);
    *b = (block){.present = true, .where = where};
    return WC_OK;
}

block *block_list_add(block_list *list, excerpt where, excerpt label) {
    PUSH(*list, (block){.present = true, .where = where, .label = label});
    return &LAST(*list);
}

wc_status block_add_row(draft *d, block *b, excerpt where, const excerpt_list *entries) {
    if (b->rows++ && entries->count != b->columns)
        return REFUSE_AT(d->context, trimmed(where),
                         "the matrix is ragged: this row has %ld %s, but the first has %ld",
                         entries->count, entries->count == 1 ? "entry" : "entries", b->columns);
    b->columns = entries->count;
    EACH (k, entries->count)
        PUSH(b->items, entries->at[k]);
    return WC_OK;
}

dlog_place block_place(const block *b, slong item) {
    if (b->is_sparse)
        return b->places.at[item];
    return (dlog_place){(int32_t)(item / b->columns), (int32_t)(item % b->columns), 0};
}

dialect block_syntax(const draft *d, const block *b) {
    return b == &d->factor ? (dialect){.prefixes = "", .constants = " I Pi pi "} : d->syntax;
}

wc_status draft_set_integrand(draft *d, excerpt where, excerpt text) {
    TRY(block_open(d, &d->integrand, where, SECTION_KEYS[INTEGRAND]));
    if (is_blank(text))
        return REFUSE_AT(d->context, where, "the integrand is empty; is the document cut off?");
    PUSH(d->integrand.items, trimmed(text));
    return check_brackets(d->context, text);
}

void draft_set_family_key(draft *d, family_key key, excerpt text) {
    block *b = d->family + key;
    if (key >= FAMILY_NUMERATOR) {
        if (!is_blank(text))
            PUSH(b->items, trimmed(text));
        return;
    }
    respell_indexed(text, is_any_symbol, NULL);
    excerpt rest = text, inside;
    if (take_brackets(&rest, &inside, "[{") && is_blank(rest))
        text = inside;
    OWNED excerpt_list pieces = {0};
    split(&pieces, text, key == FAMILY_POWERS ? "," : ",; \t\n");
    EACH (k, pieces.count)
        if (excerpt_size(pieces.at[k]) || key == FAMILY_POWERS)
            PUSH(b->items, pieces.at[k]);
}

wc_status check_master_count(const wc_document *document, const draft *d, slong count) {
    if (!count)
        return REFUSE_AT(d->context, d->masters.where,
                         "masters is empty; is the document cut off?");
    const slong rank = d->dlog.present ? d->dlog.rows : document_rank(document);
    if ((d->dlog.present || document_has(document, CONNECTION)) && count != rank)
        return REFUSE_AT(d->context, d->masters.where,
                         "there are %ld masters, but the matrices have %ld rows", count, rank);
    return WC_OK;
}

/* A number in digits, or -1 for anything else. It saturates. */
static slong small_number(excerpt text) {
    if (!excerpt_size(text) || digits_end(text.start, text.end) != text.end)
        return -1;
    slong number = 0;
    for (const char *at = text.start; at < text.end; at++)
        number = FLINT_MIN(10 * number + *at - '0', INT32_MAX);
    return number;
}

wc_status draft_open_dlog(draft *d, excerpt where, excerpt size) {
    TRY(block_open(d, &d->dlog, where, SECTION_KEYS[DLOG]));
    d->dlog.is_sparse = true;
    d->dlog.rows = d->dlog.columns = small_number(size);
    return d->dlog.rows >= 0
               ? WC_OK
               : REFUSE_AT(d->context, where, "give the size of the system, as in 'dlog 3:'");
}

wc_status draft_add_dlog_term(draft *d, excerpt where, const excerpt_list *parts) {
    if (parts->count != 4)
        return REFUSE_AT(d->context, trimmed(where),
                         "expected a row, a column, the number of a letter and a coefficient");
    int32_t indices[3];
    EACH (k, 3) {
        const slong number = small_number(parts->at[k]),
                    most = k < 2 ? d->dlog.rows : LIMIT_LETTERS;
        if (number < 1 || number > most)
            return REFUSE_AT(d->context, parts->at[k], "expected a number from 1 to %ld", most);
        indices[k] = (int32_t)number - 1;
    }
    PUSH(d->dlog.places, (dlog_place){indices[0], indices[1], indices[2]});
    PUSH(d->dlog.items, parts->at[3]);
    return WC_OK;
}

/* r = sqrt(p), r^2 = p and r = p all say that p is the radicand. */
static void take_radicand(excerpt *name, excerpt *value) {
    excerpt rest = *name, inside;
    const excerpt stem = take_name(&rest);
    if ((take_mark(&rest, "^") || take_mark(&rest, "**")) && excerpt_is(trimmed(rest), "2")) {
        *name = stem;
        return;
    }
    rest = *value;
    if (is_root_name(take_name(&rest)) && take_brackets(&rest, &inside, "([") && is_blank(rest))
        *value = inside;
}

wc_status draft_add_root(draft *d, excerpt text) {
    excerpt name, value;
    if (!split_at(text, "=", &name, &value))
        return REFUSE_AT(d->context, text, "expected a root such as r1 = sqrt(1 - 4*x)");
    take_radicand(&name, &value);
    PUSH(d->header[KEY_ROOTS].items, name);
    PUSH(d->header[KEY_ROOTS].items, value);
    return WC_OK;
}

wc_status draft_set_header(draft *d, header_key key, excerpt where, excerpt list) {
    assert(key != KEY_ROOTS);
    if (key != KEY_OVER)
        respell_indexed(list, is_any_symbol, NULL);
    block *b = d->header + key;
    block_clear(b);
    *b = (block){.present = true, .where = where};
    excerpt rest = list, inside;
    if (take_brackets(&rest, &inside, "[{") && is_blank(rest))
        list = inside;
    if (key == KEY_OVER) {
        split_ranges(&b->items, list);
        return WC_OK;
    }
    OWNED excerpt_list pieces = {0};
    const bool has_names = key == KEY_VARS || key == KEY_PARAMS;
    split(&pieces, list, has_names ? ",; \t\n" : ",;");
    EACH (k, pieces.count) {
        excerpt name, value;
        if (key != KEY_AT) {
            if (excerpt_size(pieces.at[k]) || !has_names)
                PUSH(b->items, pieces.at[k]);
        } else if (split_at(pieces.at[k], "=", &name, &value) ||
                   split_at(pieces.at[k], "->", &name, &value)) {
            PUSH(b->items, name);
            PUSH(b->items, value);
        } else {
            return REFUSE_AT(d->context, pieces.at[k], "expected NAME=VALUE, such as x=1/2");
        }
    }
    return WC_OK;
}

void draft_add_derivative(draft *d, excerpt variable, excerpt derivative) {
    PUSH(d->derivatives, (derivative_name){variable, derivative});
}

void note_title(const draft *d, excerpt title) {
    note_at(d->context, title, "skipped the title '%.*s'", QUOTE(title));
}

void skip_title(const draft *d, excerpt *text, bool (*is_title)(excerpt line, excerpt rest)) {
    excerpt rest = excerpt_from(*text, skip_space(text->start, text->end));
    const excerpt line = take_line(&rest);
    if (is_blank(rest) || !(is_prose(line) || (is_title && is_title(line, rest))))
        return;
    note_title(d, line);
    *text = rest;
}

block_view draft_blocks(const draft *d) {
    block_view blocks = {0};
    PUSH(blocks, &d->gauge);
    PUSH(blocks, &d->mentioned);
    EACH (k, LISTS)
        PUSH(blocks, d->lists + k);
    EACH (k, d->connection.count)
        PUSH(blocks, d->connection.at + k);
    EACH (k, d->residues.count)
        PUSH(blocks, d->residues.at + k);
    slong kept = 0;
    EACH (k, blocks.count)
        if (!blocks.at[k]->is_evaluated)
            blocks.at[kept++] = blocks.at[k];
    blocks.count = kept;
    return blocks;
}

bool draft_holds_operators(const draft *d, const block *b) {
    for (section which = IDEAL; which <= OPERATORS; which++)
        if (b == d->lists + which)
            return true;
    return false;
}

wc_status draft_need_definitions(draft *d) {
    if (!d->definitions.all.count)
        return WC_OK;
    OWNED block_view blocks = draft_blocks(d);
    EACH (k, blocks.count)
        EACH (j, blocks.at[k]->items.count)
            TRY(definitions_need(&d->definitions, d->context, blocks.at[k]->items.at[j],
                                 d->syntax.binds_late));
    return WC_OK;
}

void draft_respell(draft *d) {
    if (d->syntax.rules == MACAULAY2_RULES || d->syntax.rules == SINGULAR_RULES)
        return;
    OWNED excerpt_list functions = {0};
    EACH (k, d->lists[IDEAL].items.count) {
        const excerpt text = d->lists[IDEAL].items.at[k];
        collect_applied_names(&functions, text);
        if (find_text(text, "[") && has_derivative_call(text, d->syntax))
            collect_labelled_heads(&functions, text, d->syntax);
    }
    OWNED block_view blocks = draft_blocks(d);
    EACH (k, blocks.count)
        EACH (j, blocks.at[k]->items.count)
            d->has_indexed_names |= respell_all_but(blocks.at[k]->items.at[j], &functions);
    EACH (k, d->definitions.all.count)
        if (d->definitions.all.at[k].is_needed)
            d->has_indexed_names |= respell_all_but(d->definitions.all.at[k].body, &functions);
}

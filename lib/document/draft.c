#include "document/draft.h"

const char *const HEADER_KEY_NAMES[HEADER_KEYS] = {"vars", "params", "weights", "order", "at"};

void block_clear(block *b) {
    flint_free(b->items.at);
    *b = (block){0};
}

static void block_list_clear(block_list *list) {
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
    block_list_clear(&d->connection);
    block_list_clear(&d->residues);
    definitions_clear(&d->definitions);
    names_clear(&d->derivatives);
    EACH (k, d->sources.count)
        source_free(d->sources.at[k]);
    flint_free(d->sources.at);
}

wc_status draft_add_source(draft *d, const wc_text *input, excerpt *all) {
    PUSH(d->sources, NULL);
    const wc_status status = source_new(&LAST(d->sources), d->context, input);
    *all = whole_source(LAST(d->sources));
    return status;
}

excerpt draft_add_text(draft *d, const char *name, const char *text) {
    source *made = NEW(source, 1);
    *made = (source){string_copy(name), string_copy(text), (slong)strlen(text), 0, 1, 1};
    clean_text(made->text, made->text + made->size);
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

wc_status draft_set_header(draft *d, header_key key, excerpt where, excerpt list) {
    block *b = d->header + key;
    block_clear(b);
    *b = (block){.present = true, .where = where};
    excerpt rest = list, inside;
    if (take_brackets(&rest, &inside, "[{") && is_blank(rest))
        list = inside;
    OWNED excerpt_list pieces = {0};
    split(&pieces, list, key == KEY_VARS || key == KEY_PARAMS ? ",; \t\n" : ",;");
    EACH (k, pieces.count) {
        excerpt name, value;
        if (key != KEY_AT) {
            if (excerpt_size(pieces.at[k]) || key > KEY_PARAMS)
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
    PUSH(d->derivatives, excerpt_copy(variable));
    PUSH(d->derivatives, excerpt_copy(derivative));
}

wc_status draft_set_doubled_weights(draft *d, excerpt weights, bool revlex) {
    TRY(draft_set_header(d, KEY_WEIGHTS, weights, weights));
    excerpt_list *items = &d->header[KEY_WEIGHTS].items;
    const slong vars = d->header[KEY_VARS].items.count;
    bool ours = items->count == 2 * vars;
    EACH (i, ours ? vars : 0) {
        ours &= excerpt_is(items->at[i], "0");
        items->at[i] = items->at[vars + i];
    }
    items->count = vars;
    if (!ours)
        block_clear(d->header + KEY_WEIGHTS);
    const excerpt order = draft_add_text(d, weights.from->name, ours && revlex ? "revlex" : "lex");
    return draft_set_header(d, KEY_ORDER, order, order);
}

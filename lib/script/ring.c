/* The rings that a script declares, and the header that the system's ring gives the draft. */
#include "script/internal.h"

static void copy_excerpts(excerpt_list *to, const excerpt_list *from) {
    EACH (k, from->count)
        PUSH(*to, from->at[k]);
}

script_ring *script_new_ring(script *s, ring_kind kind, excerpt where, const script_ring *model) {
    script_ring *R = NEW(script_ring, 1);
    *R = (script_ring){.kind = kind, .where = where, .rules = NEW(arithmetic_rules, 1)};
    PUSH(s->rings, R);
    PUSH(s->d->rules, R->rules);
    R->rules->commutes = kind != RING_WEYL;
    if (model) {
        copy_excerpts(&R->constants, &model->constants);
        copy_excerpts(&R->generators, &model->generators);
    }
    return R;
}

static void free_bound_names(script *s, const excerpt_list *names, excerpt where) {
    EACH (k, names->count) {
        /* A name from a range stands in no script, so it is looked up as if it stood here. */
        const excerpt name = {where.from, names->at[k].start, names->at[k].end};
        const definition *named = definitions_latest(&s->d->definitions, name);
        if (named && named->owner >= 0)
            script_free(s, named->name, where.end);
    }
}

void script_enter_ring(script *s, const script_ring *R, excerpt where) {
    s->ring = R;
    free_bound_names(s, &R->constants, where);
    free_bound_names(s, &R->generators, where);
}

void ring_take_doubled_weights(script_ring *R, excerpt weights, bool revlex) {
    OWNED excerpt_list all = {0};
    split(&all, weights, ",");
    const slong vars = R->pairs.count;
    if (all.count != 2 * vars)
        return;
    EACH (i, vars)
        if (!excerpt_is(all.at[i], "0"))
            return;
    EACH (i, vars)
        PUSH(R->weights, all.at[vars + i]);
    R->revlex = revlex;
}

void script_add_name(script *s, excerpt_list *names, excerpt where, const char *format, ...) {
    OWNED buffer name = {0};
    va_list arguments;
    va_start(arguments, format);
    put_format_list(&name, format, arguments);
    va_end(arguments);
    const excerpt made = draft_add_text(s->d, where.from->name, buffer_string(&name));
    PUSH(*names, made);
}

static bool is_in_pair(const script_ring *R, excerpt name) {
    EACH (k, R->pairs.count)
        if (excerpts_equal(R->pairs.at[k].variable, name) ||
            excerpts_equal(R->pairs.at[k].name, name))
            return true;
    return false;
}

static excerpt_list *open_header(draft *d, header_key key, excerpt where) {
    block_clear(d->header + key);
    d->header[key] = (block){.present = true, .where = where};
    return &d->header[key].items;
}

wc_status declare_ring(script *s, const script_ring *R) {
    draft *d = s->d;
    if (R->unread_weights.from && !d->context->settings[SETTING_WEIGHTS])
        return REFUSE_AT(d->context, R->unread_weights,
                         "the weights must be written out, as in {1, 2}; or give them with -w");
    if (R->pairs_are_guessed)
        note_at(d->context, R->where,
                "this ring is commutative; read the second half of its names as the derivatives by "
                "the first half");
    excerpt_list *vars = open_header(d, KEY_VARS, R->where),
                 *params = open_header(d, KEY_PARAMS, R->where);
    EACH (k, R->pairs.count) {
        PUSH(*vars, R->pairs.at[k].variable);
        PUSH(d->derivatives, R->pairs.at[k]);
    }
    copy_excerpts(params, &R->constants);
    EACH (k, R->generators.count) /* other generators commute with everything */
        if (!is_in_pair(R, R->generators.at[k]))
            PUSH(*params, R->generators.at[k]);
    if (R->weights.count)
        copy_excerpts(open_header(d, KEY_WEIGHTS, R->weights.at[0]), &R->weights);
    if (R->revlex)
        script_add_name(s, open_header(d, KEY_ORDER, R->where), R->where, "revlex");
    if (d->syntax.rules == SINGULAR_RULES)
        d->syntax.prefixes = "";
    return WC_OK;
}

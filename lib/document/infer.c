/* The ring of a draft: what its header declares, and what its names imply. */
#include "document/draft.h"

typedef struct {
    draft *d;
    name_list names;
    map index;
    bool differentiated[2 * LIMIT_SYMBOLS + 1];
    bool *visited; /* definitions */
    VEC(const definition *) pending;
    excerpt overflow;
} census;

static void census_clear(census *c) {
    names_clear(&c->names);
    map_clear(&c->index);
    flint_free(c->visited);
    flint_free(c->pending.at);
}

static bool count_name(void *data, excerpt name, bool differentiated) {
    census *c = data;
    const definition *named = definitions_find(&c->d->definitions, name);
    if (named) {
        if (!c->visited[named - c->d->definitions.all.at])
            PUSH(c->pending, named);
        c->visited[named - c->d->definitions.all.at] = true;
        return true;
    }
    ulong key = name_key(name.start, name.end);
    int32_t id;
    while ((id = map_get(&c->index, key)) >= 0 && excerpt_size(name) >= 8 &&
           !excerpt_is(name, c->names.at[id]))
        key++;
    if (id < 0) {
        if (unsupported_name(name, name.end, name.from->text + name.from->size, c->d->syntax))
            return true; /* the parser refuses it, with its position */
        if (c->names.count == 2 * (slong)LIMIT_SYMBOLS) {
            c->overflow = name;
            return false;
        }
        map_put(&c->index, key, id = (int32_t)c->names.count);
        PUSH(c->names, excerpt_copy(name));
    }
    c->differentiated[id] |= differentiated;
    return true;
}

static bool count_block(census *c, const block *b) {
    EACH (k, b->items.count)
        if (!visit_names(b->items.at[k], c->d->syntax, count_name, c))
            return false;
    return true;
}

static wc_status refuse_count(const draft *d, excerpt where) {
    return REFUSE_AT(d->context, where,
                     "there are more variables and parameters than the limit of %d", LIMIT_SYMBOLS);
}

static wc_status take_census(census *c, draft *d) {
    *c = (census){.d = d, .visited = NEW(bool, d->definitions.all.count)};
    bool fits = count_block(c, &d->gauge);
    EACH (k, LISTS)
        fits = fits && count_block(c, d->lists + k);
    EACH (k, d->connection.count)
        fits = fits && count_block(c, d->connection.at + k);
    EACH (k, d->residues.count)
        fits = fits && count_block(c, d->residues.at + k);
    while (fits && c->pending.count)
        fits = visit_names(c->pending.at[--c->pending.count]->body, d->syntax, count_name, c);
    return fits ? WC_OK : refuse_count(d, c->overflow);
}

/* Runs of digits compare as numbers, so x2 comes before x10. */
static int compare_names(const void *left, const void *right) {
    const char *a = *(const char *const *)left, *b = *(const char *const *)right;
    for (; *a && *b; a++, b++) {
        const size_t a_digits = strspn(a, "0123456789"), b_digits = strspn(b, "0123456789");
        if (a_digits && b_digits && a_digits != b_digits)
            return a_digits < b_digits ? -1 : 1;
        if (*a != *b)
            break;
    }
    return (unsigned char)*a - (unsigned char)*b;
}

bool is_epsilon_name(const char *name) {
    static const char *const names[] = {"eps", "ep", "epsilon", "ε", "ϵ"};
    EACH (k, COUNT_OF(names))
        if (strcmp(name, names[k]) == 0)
            return true;
    return false;
}

/* One letter with an index, such as x, y2 or ε_1. */
static bool is_plain_variable(const char *name) {
    uint32_t code;
    const int size = decode_character(name, &code);
    return size && is_letter(code) && name[size + (int)strspn(name + size, "_0123456789")] == 0;
}

static void add_name(name_list *names, const char *name) {
    if (names_find(names, name) < 0)
        PUSH(*names, string_copy(name));
}

static void variables_from_derivatives(name_list *vars, const census *c) {
    EACH (k, c->names.count) {
        const char *name = c->names.at[k];
        if (c->differentiated[k])
            add_name(vars, name);
        else if (strchr(c->d->syntax.prefixes, *name) && name[1] &&
                 (is_plain_variable(name + 1) || names_find(&c->names, name + 1) >= 0))
            add_name(vars, name + 1);
    }
    sort_array(vars->at, vars->count, sizeof(char *), compare_names);
}

/* A lone matrix belongs to the one name in it that is not a regulator or a declared parameter. */
static void variable_of_lone_matrix(name_list *vars, const census *c) {
    const block *params = c->d->header + KEY_PARAMS;
    EACH (k, c->names.count) {
        const char *name = c->names.at[k], *regulator = c->d->context->settings[SETTING_EPS];
        bool constant = regulator ? strcmp(name, regulator) == 0
                                  : is_epsilon_name(name) || strcmp(name, "d") == 0;
        EACH (j, params->items.count)
            constant |= excerpt_is(params->items.at[j], name);
        if (!constant)
            add_name(vars, name);
    }
    if (vars->count > 1)
        names_clear(vars);
}

static wc_status infer_variables(name_list *vars, const census *c) {
    draft *d = c->d;
    EACH (k, d->connection.count)
        if (excerpt_size(d->connection.at[k].label)) {
            OWNED char *label = excerpt_copy(d->connection.at[k].label);
            add_name(vars, label);
        }
    if (!vars->count && d->connection.count == 1)
        variable_of_lone_matrix(vars, c);
    if (!vars->count && d->connection.count)
        return REFUSE_AT(d->context, d->connection.at[0].where,
                         "the file does not say which %s; name %s with --vars",
                         d->connection.count > 1 ? "variable each matrix belongs to"
                                                 : "name is the variable",
                         d->connection.count > 1 ? "them, in order," : "it");
    if (!vars->count)
        variables_from_derivatives(vars, c);
    if (!vars->count && !d->gauge.present)
        return REFUSE_AT(d->context, trimmed(whole_source(d->sources.at[0])),
                         "found no derivative such as dx, and no line 'vars:'; name the variables "
                         "with --vars, or the format with --from");
    return WC_OK;
}

static bool is_derivative(const draft *d, const char *name, const name_list *names, slong vars) {
    for (slong k = 1; k < d->derivatives.count; k += 2)
        if (strcmp(d->derivatives.at[k], name) == 0)
            return true;
    const slong stem = names_find(names, name + 1);
    return strchr(d->syntax.prefixes, *name) && stem >= 0 && stem < vars;
}

static void add_parameters(name_list *names, const census *c, slong vars) {
    const slong known = names->count;
    EACH (k, c->names.count) {
        const char *name = c->names.at[k];
        if (names_find(names, name) >= 0 || is_derivative(c->d, name, names, vars))
            continue;
        bool one_letter_names = c->d->syntax.short_monomials && c->d->derivatives.count;
        EACH (i, c->d->derivatives.count)
            one_letter_names &= !c->d->derivatives.at[i][1];
        if (!one_letter_names)
            add_name(names, name);
        for (const char *at = name; one_letter_names && *at; at++) {
            const char letter[] = {*at, 0};
            if (is_ascii_letter(*at) && !is_derivative(c->d, letter, names, vars))
                add_name(names, letter);
        }
    }
    if (names->count > known)
        sort_array(names->at + known, names->count - known, sizeof(char *), compare_names);
}

wc_status check_names(draft *d, name_list *names, const block *declared, slong vars) {
    EACH (k, declared->items.count) {
        const excerpt name = declared->items.at[k];
        if (!excerpt_size(name) || name_end(name.start, name.end) != name.end)
            return REFUSE_AT(d->context, name,
                             "'%.*s' is not a name: a letter, then letters, digits or _",
                             QUOTE(name));
        if (names->count == LIMIT_SYMBOLS)
            return refuse_count(d, name);
        PUSH(*names, excerpt_copy(name));
        if (names_find(names, LAST(*names)) < names->count - 1)
            return REFUSE_AT(d->context, name, "%.*s is declared twice", QUOTE(name));
        EACH (j, names->count) {
            const slong stem = names->at[j][0] == 'd' ? names_find(names, names->at[j] + 1) : -1;
            if (stem >= 0 && stem < vars)
                return REFUSE_AT(d->context, name,
                                 "%s cannot be a name: it is the derivative of %s", names->at[j],
                                 names->at[stem]);
        }
    }
    return WC_OK;
}

static wc_status read_order(ring *R, const draft *d) {
    const block *weights = d->header + KEY_WEIGHTS, *order = d->header + KEY_ORDER;
    const bool revlex = order->items.count == 1 && excerpt_matches(order->items.at[0], "revlex");
    if (order->present && !revlex &&
        !(order->items.count == 1 && excerpt_matches(order->items.at[0], "lex")))
        return REFUSE_AT(d->context, order->where, "the order is lex or revlex");
    if (weights->present && weights->items.count != R->vars)
        return REFUSE_AT(d->context, weights->where, "there are %ld weights for %ld variables",
                         weights->items.count, R->vars);
    EACH (i, weights->items.count) {
        TRY(parse_number(d->context, R->weights + i, weights->items.at[i]));
        if (fmpq_sgn(R->weights + i) < revlex)
            return REFUSE_AT(d->context, weights->items.at[i], "%s",
                             revlex ? "revlex needs positive weights"
                                    : "a weight cannot be negative");
    }
    if (!ring_set_order(R, R->weights, revlex))
        return REFUSE_AT(d->context, weights->where,
                         "scaled to integers, the weights pass the limit of 2^30");
    return WC_OK;
}

/* A foreign format, or a rule, may bring names that a text document could not tell from others. */
static wc_status check_spellable(const draft *d, const name_list *names, slong vars) {
    const excerpt start = trimmed(whole_source(d->sources.at[0]));
    if (names->count > LIMIT_SYMBOLS)
        return refuse_count(d, start);
    EACH (k, names->count) {
        char *name = names->at[k];
        const slong stem = *name == 'd' ? names_find(names, name + 1) : -1;
        if (stem >= 0 && stem < vars)
            return REFUSE_AT(d->context, start, "%s cannot be a name: it is the derivative of %s",
                             name, names->at[stem]);
        if (excerpt_matches((excerpt){NULL, name, name + strlen(name)}, "end"))
            return REFUSE_AT(d->context, start, "%s cannot be a name: it closes a document", name);
    }
    return WC_OK;
}

wc_status draft_infer_ring(ring **R, draft *d) {
    const block *vars = d->header + KEY_VARS, *params = d->header + KEY_PARAMS;
    SCOPED(census_clear) census c = {0};
    SCOPED(names_clear) name_list names = {0};
    if (!vars->present || !params->present)
        TRY(take_census(&c, d));
    if (vars->present && !vars->items.count && !d->gauge.present)
        return REFUSE_AT(d->context, vars->where, "at least one variable is needed");
    TRY(vars->present ? check_names(d, &names, vars, LIMIT_SYMBOLS) : infer_variables(&names, &c));
    const slong count = names.count;
    if (params->present)
        TRY(check_names(d, &names, params, count));
    else
        add_parameters(&names, &c, count);

    TRY(check_spellable(d, &names, count));
    *R = ring_new(&names, count);
    (*R)->closed = params->present;
    return read_order(*R, d);
}

wc_status draft_new_names(name_list *names, draft *d, slong vars) {
    SCOPED(census_clear) census c;
    TRY(take_census(&c, d));
    add_parameters(names, &c, vars);
    return check_spellable(d, names, vars);
}

/* The ring of a draft: what its header declares, and what its names imply. */
#include "draft/name_survey.h"

wc_status refuse_too_many_names(const draft *d, excerpt where) {
    return GIVE_UP_AT(d->context, where,
                      "there are more variables and parameters than the limit of %d",
                      LIMIT_SYMBOLS);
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

void sort_names(name_list *names, slong first) {
    if (names->count > first)
        sort_array(names->at + first, names->count - first, sizeof(char *), compare_names);
}

bool is_epsilon_name(excerpt name) {
    return is_regulator_name(name.start, (size_t)excerpt_size(name));
}

static void add_name(name_list *names, excerpt name) {
    if (find_in_names(names, name) < 0)
        PUSH(*names, excerpt_copy(name));
}

static void variables_from_derivatives(name_list *vars, const name_survey *c) {
    EACH (k, c->records.count) {
        const name_record *record = c->records.at + k;
        const excerpt variable =
            record->is_differentiated
                ? record->name
                : variable_of_derivative(c->d, record->name, &(name_list){0}, c);
        if (excerpt_size(variable) && !is_declared_parameter(c->d, record->name))
            add_name(vars, variable);
    }
    sort_names(vars, 0);
}

/* A lone matrix belongs to the one name in it that is not a regulator or a declared parameter. */
static void variable_of_lone_matrix(name_list *vars, const name_survey *c) {
    const char *regulator = c->d->context->settings[SETTING_EPS];
    EACH (k, c->records.count) {
        const excerpt name = c->records.at[k].name;
        const bool is_regulator = regulator ? excerpt_is(name, regulator)
                                            : is_epsilon_name(name) || excerpt_is(name, "d");
        if (!is_regulator && is_name(name) && !is_declared_parameter(c->d, name))
            add_name(vars, name);
    }
    if (vars->count > 1)
        names_clear(vars);
}

static wc_status infer_variables(name_list *vars, draft *d, const name_survey *c) {
    EACH (k, d->connection.count)
        if (excerpt_size(d->connection.at[k].label))
            add_name(vars, d->connection.at[k].label);
    if (!vars->count && d->connection.count == 1)
        variable_of_lone_matrix(vars, c);
    if (!vars->count && d->connection.count)
        return REFUSE_AT(d->context, d->connection.at[0].where,
                         "the file does not say which %s; name %s with --vars",
                         d->connection.count > 1 ? "variable each matrix belongs to"
                                                 : "name is the variable",
                         d->connection.count > 1 ? "them, in order," : "it");
    TRY(guess_derivatives(d, c, vars, NULL));
    if (!vars->count)
        variables_from_derivatives(vars, c);
    if (!vars->count && !d->gauge.present)
        return REFUSE_AT(d->context, trimmed(whole_source(d->sources.at[0])),
                         "found no derivative such as dx, Dx, D or theta, and no matrix; if the "
                         "format was mistaken, name it with --from");
    return WC_OK;
}

/* Singular's x2d is a product if the variables and the derivatives are single letters. */
static bool has_short_monomials(const draft *d) {
    bool all_short = d->syntax.rules == SINGULAR_RULES && d->derivatives.count;
    EACH (k, d->derivatives.count)
        all_short &= excerpt_size(d->derivatives.at[k].variable) == 1 &&
                     excerpt_size(d->derivatives.at[k].name) == 1;
    return all_short;
}

static void add_parameter(name_list *names, slong vars, excerpt name, const name_survey *c) {
    const name_list variables = {names->at, vars, vars};
    const bool is_derivative =
        excerpt_is(name, "∂") || (vars && variable_of_derivative(c->d, name, &variables, c).start);
    if (!is_derivative)
        add_name(names, name);
}

static void add_parameters(name_list *names, const name_survey *c, slong vars) {
    const slong known = names->count;
    const bool by_letter = has_short_monomials(c->d);
    EACH (k, c->records.count) {
        const excerpt name = c->records.at[k].name;
        if (!by_letter) {
            add_parameter(names, vars, name, c);
            continue;
        }
        if (find_in_names(names, name) >= 0)
            continue;
        for (const char *at = name.start; at < name.end; at++)
            if (is_ascii_letter(*at))
                add_parameter(names, vars, excerpt_between(name, at, at + 1), c);
    }
    sort_names(names, known);
}

wc_status check_names(draft *d, name_list *names, const block *declared, slong vars) {
    EACH (k, declared->items.count) {
        const excerpt name = declared->items.at[k];
        if (!excerpt_size(name) || name_end(name.start, name.end) != name.end)
            return REFUSE_AT(d->context, name,
                             "'%.*s' is not a name: a letter, then letters, digits or _",
                             QUOTE(name));
        if (names->count == LIMIT_SYMBOLS)
            return refuse_too_many_names(d, name);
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
        return GIVE_UP_AT(d->context, weights->where,
                          "scaled to integers, the weights pass the limit of 2^30");
    return WC_OK;
}

wc_status check_spellable(const draft *d, const name_list *names, slong vars) {
    const excerpt start = trimmed(whole_source(d->sources.at[0]));
    if (names->count > LIMIT_SYMBOLS)
        return refuse_too_many_names(d, start);
    EACH (k, names->count) {
        char *name = names->at[k];
        const slong stem = *name == 'd' ? names_find(names, name + 1) : -1;
        if (stem >= 0 && stem < vars)
            return REFUSE_AT(d->context, start, "%s cannot be a name: it is the derivative of %s",
                             name, names->at[stem]);
        if (excerpt_matches(excerpt_of(name), "end"))
            return REFUSE_AT(d->context, start, "%s cannot be a name: it closes a document", name);
    }
    return WC_OK;
}

wc_status draft_infer_ring(ring **R, draft *d) {
    const block *vars = d->header + KEY_VARS, *params = d->header + KEY_PARAMS;
    SCOPED(name_survey_clear) name_survey c = {0};
    SCOPED(names_clear) name_list names = {0};
    if (vars->present && !vars->items.count && !d->gauge.present &&
        !d->family[FAMILY_LOOPS].present && !d->integrand.present)
        return REFUSE_AT(d->context, vars->where, "at least one variable is needed");
    TRY(check_names(d, &names, vars, LIMIT_SYMBOLS));
    /* With the whole ring declared, a long document is spared the survey. */
    const bool may_guess = !d->is_versioned && !d->derivatives.count && names.count &&
                           !has_known_derivative(d, &names);
    bool has_operators = false;
    for (section which = IDEAL; which <= OPERATORS; which++)
        has_operators |= d->lists[which].present;
    if (!vars->present || !params->present || (may_guess && has_operators))
        TRY(name_survey_take(&c, d));
    if (!vars->present)
        TRY(infer_variables(&names, d, &c));
    else if (c.d && names.count)
        TRY(guess_derivatives(d, &c, &names, NULL));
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
    SCOPED(name_survey_clear) name_survey c;
    TRY(name_survey_take(&c, d));
    add_parameters(names, &c, vars);
    return check_spellable(d, names, vars);
}

/* The rules of a substitution, read into a map between rings for connection/pullback.h. */
#include "api/api.h"
#include "connection/dlog_matrices.h"
#include "connection/pullback.h"
#include "euler/euler.h"
#include "source/indexed.h"

typedef struct {
    draft d;            /* its operators are the right sides; its vars the new variables */
    excerpt_list names; /* the left sides */
    int_list symbols;
} rule_set;

static void rule_set_clear(rule_set *rules) {
    draft_clear(&rules->d);
    flint_free(rules->names.at);
    flint_free(rules->symbols.at);
}

static slong rule_for(const rule_set *rules, slong symbol) {
    EACH (k, rules->symbols.count)
        if (rules->symbols.at[k] == symbol)
            return k;
    return -1;
}

static wc_status read_rules(rule_set *rules, const wc_text *text, const wc_document *document) {
    draft *d = &rules->d;
    excerpt all;
    TRY(draft_add_source(d, text, &all));
    join_continued_lines(all);
    respell_indexed(all, NULL, NULL);
    OWNED excerpt_list pieces = split_rules(all);
    EACH (k, pieces.count) {
        excerpt name, value;
        if (!split_rule(pieces.at[k], &name, &value))
            return REFUSE_AT(d->context, pieces.at[k],
                             "expected NAME=EXPRESSION, such as d=4-2*eps");
        OWNED char *word = excerpt_copy(name);
        const slong symbol = names_find(&document->R->names, word);
        if (symbol < 0 || document->at.is_set[symbol] || rule_for(rules, symbol) >= 0)
            return REFUSE_AT(d->context, name, "'%.*s' %s", QUOTE(name),
                             symbol < 0 ? "is not a variable or a parameter of the document"
                                        : "already has a value");
        if (symbol < document->R->vars && !d->header[KEY_VARS].present)
            return REFUSE_AT(
                d->context, name,
                "%s is a variable; list the variables that there are afterwards with --new-vars",
                word);
        PUSH(rules->names, name);
        PUSH(rules->symbols, (int32_t)symbol);
        PUSH(d->lists[OPERATORS].items, value);
    }
    return WC_OK;
}

/* Without roots, and without the new names of the rules unless that is asked for. */
static wc_status make_ring(ring **R, rule_set *rules, const wc_document *document,
                           bool with_new_names) {
    const ring *old = document->R;
    draft *d = &rules->d;
    const block *new_vars = d->header + KEY_VARS;
    SCOPED(names_clear) name_list names = {0};
    TRY(check_names(d, &names, new_vars, LIMIT_SYMBOLS));
    EACH (k, names.count) {
        const slong symbol = names_find(&old->names, names.at[k]);
        if (symbol >= old->vars && rule_for(rules, symbol) < 0)
            return REFUSE_AT(d->context, new_vars->items.at[k],
                             "%s is a parameter, so the connection has no matrix for it",
                             names.at[k]);
    }
    if (new_vars->present && !names.count)
        return REFUSE_AT(d->context, new_vars->where,
                         "at least one variable is needed; wc-pfaff --at evaluates at a point");
    const slong vars = new_vars->present ? names.count : old->vars;
    EACH (s, ring_plain_symbols(old))
        if (rule_for(rules, s) < 0 && names_find(&names, old->names.at[s]) < 0)
            PUSH(names, string_copy(old->names.at[s]));
    if (with_new_names)
        TRY(draft_new_names(&names, d, vars));
    *R = ring_new(&names, vars);
    if (!new_vars->present)
        ring_copy_order(*R, old);
    return WC_OK;
}

static wc_status make_map(substitution *map, rule_set *rules, const ring *old, const ring *R) {
    substitution_init_by_name(map, old, R);
    SCOPED(operator_list_clear) operator_list values = {0};
    TRY(draft_evaluate_list(&values, &rules->d, rules->d.lists + OPERATORS, R, false));
    EACH (k, values.items.count) {
        ratfun *image = map->images.at + rules->symbols.at[k];
        ratfun_set_si(image, 0, R->F);
        if (op_terms(values.items.at + k))
            SWAP(*image, values.items.at[k].coefficients.at[0]);
        if (rules->symbols.at[k] < old->vars || rules->symbols.at[k] >= ring_plain_symbols(old))
            continue;
        EACH (i, R->vars)
            if (depends_on(image, i, R))
                return REFUSE_AT(
                    rules->d.context, rules->names.at[k],
                    "%.*s is a parameter, so its value cannot depend on the variable %s",
                    QUOTE(rules->names.at[k]), R->names.at[i]);
    }
    return WC_OK;
}

static wc_status check_algebraic_rules(const extension *e, const wc_document *document) {
    wc_context *context = e->d->context;
    if (document->at.count)
        return REFUSE(context, "%s: at: cannot stand beside roots", document->position);
    if (!document_has(document, CONNECTION) && !document_has(document, DLOG) &&
        !document_has(document, MATRIX))
        return REFUSE(context,
                      "%s: an ideal cannot have roots; substitute in its connection, from wc-pfaff",
                      document->position);
    EACH (k, e->names.count)
        if (find_in_names(&document->R->names, e->names.at[k]) >= ring_plain_symbols(document->R))
            return REFUSE_AT(
                context, e->names.at[k],
                "%.*s is a root of the document, which a rule cannot use; write the new root out",
                QUOTE(e->names.at[k]));
    return WC_OK;
}

typedef struct {
    wc_document *document;
    rule_set *rules;
    extension *e;
    bool *is_special;
} algebraic_job;

static wc_status substitute_with_roots(void *data) {
    const algebraic_job *job = data;
    wc_document *document = job->document;
    rule_set *rules = job->rules;
    extension *e = job->e;
    const ring *old = document->R;
    TRY(extension_evaluate(e, old->roots));
    TRY(extension_refuse_logarithms(e, rules->d.lists + OPERATORS));
    SCOPED(substitution_clear) substitution identity, map = {0};
    substitution_init_identity(&identity, e->R->F);
    rules->d.from_extension = &identity;
    const wc_status mapped = make_map(&map, rules, old, e->R);
    rules->d.from_extension = NULL;
    TRY(mapped);
    bool is_given[LIMIT_SYMBOLS] = {0};
    EACH (k, rules->symbols.count)
        is_given[rules->symbols.at[k]] = true;
    return pull_back_with_roots(job->is_special, document, &e->roots, &map, is_given);
}

static wc_status apply_algebraic_rules(bool *is_special, wc_context *context, wc_document *document,
                                       rule_set *rules) {
    TRY(adopt_residues(context, document));
    SCOPED(ring_release) ring *model = NULL;
    TRY(make_ring(&model, rules, document, false));
    LOCAL_EXTENSION e;
    TRY(extension_init(&e, &rules->d, model));
    TRY(extension_add_block(&e, rules->d.lists + OPERATORS));
    TRY(check_algebraic_rules(&e, document));
    return roots_with_numbers_first(&e.roots, substitute_with_roots,
                                    &(algebraic_job){document, rules, &e, is_special});
}

static bool is_algebraic(const wc_document *document, const draft *d) {
    const excerpt_list *values = &d->lists[OPERATORS].items;
    EACH (k, values->count)
        if (shows_algebra(values->at[k], d->syntax))
            return true;
    return document->R->roots || has_dlog_connection(document);
}

static wc_status apply_rules(bool *is_special, wc_context *context, wc_document *document,
                             const wc_text *texts, size_t count, const char *new_vars) {
    SCOPED(rule_set_clear)
    rule_set rules = {
        .d = {.context = context, .syntax = {.prefixes = "d", .constants = " I Pi "}}};
    const slong unit = names_find(&document->R->names, "I");
    if (unit >= 0 && unit < ring_plain_symbols(document->R))
        rules.d.syntax.constants = " Pi ";
    if (document->integral && !document_has(document, CONNECTION) && !document_has(document, DLOG))
        return REFUSE(context,
                      "%s: substitute in the connection, from wc-euler, or edit the integrand",
                      document->position);
    if (document->family && !document_has(document, CONNECTION) && !document_has(document, DLOG))
        return REFUSE(context,
                      "%s: substitute in the connection, from wc-euler, or edit the family",
                      document->position);
    *is_special = document->at.count > 0;
    if (new_vars) {
        const excerpt list = draft_add_text(&rules.d, "--new-vars", new_vars);
        TRY(draft_set_header(&rules.d, KEY_VARS, list, list));
        TRY(prepare_for_new_variables(context, document));
    } else if (!count) {
        return REFUSE(context, "no substitution was given; use -s 'NAME=EXPRESSION'");
    }
    EACH (k, (slong)count)
        TRY(read_rules(&rules, texts + k, document));
    if (is_algebraic(document, &rules.d))
        return apply_algebraic_rules(is_special, context, document, &rules);
    ring *R = NULL;
    TRY(make_ring(&R, &rules, document, true));
    SCOPED(substitution_clear) substitution map;
    const wc_status mapped = make_map(&map, &rules, document->R, R);
    if (mapped != WC_OK) {
        ring_free(R);
        return mapped;
    }
    return pull_back(is_special, context, document, R, &map, new_vars != NULL);
}

wc_status wc_substitute(wc_context *context, wc_document *document, const wc_text *rules,
                        size_t count, const char *new_vars) {
    TRY(begin_computing(context, document));
    bool is_special;
    TRY(apply_rules(&is_special, context, document, rules, count, new_vars));
    return keep_integral_if_true(context, document, is_special);
}

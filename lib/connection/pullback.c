#include "connection/pullback.h"

#include "connection/rebase.h"
#include "connection/verify.h"
#include "document/draft.h"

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
    OWNED excerpt_list pieces = {0};
    split(&pieces, all, ",;\n");
    if (!pieces.count)
        PUSH(pieces, all);
    EACH (k, pieces.count) {
        excerpt name, value;
        if (!split_at(pieces.at[k], "=", &name, &value) &&
            !split_at(pieces.at[k], "->", &name, &value))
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

static wc_status make_ring(ring **R, rule_set *rules, const wc_document *document) {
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
    EACH (s, old->names.count)
        if (rule_for(rules, s) < 0 && names_find(&names, old->names.at[s]) < 0)
            PUSH(names, string_copy(old->names.at[s]));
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
        if (rules->symbols.at[k] < old->vars)
            continue;
        EACH (i, R->vars)
            if (ratfun_involves(image, i, R->F))
                return REFUSE_AT(
                    rules->d.context, rules->names.at[k],
                    "%.*s is a parameter, so its value cannot depend on the variable %s",
                    QUOTE(rules->names.at[k]), R->names.at[i]);
    }
    return WC_OK;
}

/* A'_y is the sum over the old variables x of dx/dy A_x. */
static const factor *apply_chain_rule(wc_document *out, const wc_document *in, substitution *map) {
    const field *F = out->R->F;
    const slong rank = document_rank(in);
    EACH (j, out->R->vars)
        document_set_matrix(out, j, matrix_zero(rank, rank, F));
    LOCAL_RATFUN(slope, F);
    EACH (i, in->R->vars) {
        LOCAL_MATRIX image = {0};
        EACH (j, out->R->vars) {
            ratfun_derivative(&slope, map->images.at + i, j, F);
            if (ratfun_is_zero(&slope))
                continue;
            const factor *pole =
                matrix_exists(&image) ? NULL : matrix_substitute(&image, in->connection + i, map);
            if (pole)
                return pole;
            matrix_add_scaled(out->connection + j, &image, &slope, F);
        }
        /* A variable held on a pole of its own matrix is still on the singular locus. */
        const factor *pole =
            matrix_exists(&image) ? NULL : matrix_substitute(&image, in->connection + i, map);
        if (pole)
            return pole;
    }
    return NULL;
}

/* At special values the ideal can have more solutions than the connection has. */
static wc_status keep_ideal_if_true(wc_context *context, wc_document *document) {
    if (!document_has(document, IDEAL) || !document_has(document, CONNECTION))
        return WC_OK;
    wc_verdict *verdict = verdict_new();
    const wc_status status = check_claims(verdict, context, document, false);
    if (status != WC_OK || !verdict->result) {
        note(context,
             "after this substitution the connection is not the ideal's, so the ideal and the "
             "basis are left out; substitute in the ideal first to get its full system");
        document_keep(document, bit(CONNECTION) | bit(MATRIX));
    }
    wc_verdict_free(verdict);
    return status == WC_GAVE_UP ? status : WC_OK;
}

wc_status pull_back(wc_context *context, wc_document *document, const wc_text *texts, size_t count,
                    const char *new_vars) {
    SCOPED(rule_set_clear)
    rule_set rules = {
        .d = {.context = context, .syntax = {.prefixes = "d", .constants = " I Pi "}}};
    if (new_vars) {
        const excerpt list = draft_add_text(&rules.d, "--new-vars", new_vars);
        TRY(draft_set_header(&rules.d, KEY_VARS, list, list));
        if (!document_has(document, CONNECTION) && document_generators(document))
            TRY(rebase(context, document, (rebasing){0}));
        TRY(drop_fixed_symbols(context, document));
    } else if (!count) {
        return REFUSE(context, "no substitution was given; use -s 'NAME=EXPRESSION'");
    }
    EACH (k, (slong)count)
        TRY(read_rules(&rules, texts + k, document));
    ring *R = NULL;
    TRY(make_ring(&R, &rules, document));
    SCOPED(substitution_clear) substitution map;
    const wc_status mapped = make_map(&map, &rules, document->R, R);
    if (mapped != WC_OK) {
        ring_free(R);
        return mapped;
    }
    const bool connected = document_has(document, CONNECTION);
    const operator_list *generators = document_generators(document);
    const unsigned ideal = generators ? bit((section)(generators - document->lists)) : 0;
    const unsigned sections = bit(MATRIX) | (new_vars    ? 0
                                             : connected ? ideal | bit(BASIS) | bit(CONNECTION)
                                                         : ideal);
    const factor *pole;
    LOCAL_DOCUMENT image = document_map(document, R, &map, sections, &pole);
    if (!pole && new_vars && connected)
        pole = apply_chain_rule(image, document, &map);
    TRY(conclude(context, R, WC_OK));
    OWNED buffer shown = {0};
    if (pole)
        return REFUSE(
            context,
            "%s: the substitution lands on a pole: the factor %s of a denominator becomes zero",
            document->position, show_factor(&shown, pole, document->R));
    document_keep(image, bit(IDEAL) | bit(BASIS) | bit(CONNECTION) | bit(MATRIX));
    TRY(keep_ideal_if_true(context, image));
    image->fresh = bit(connected ? CONNECTION : generators ? IDEAL : MATRIX);
    SWAP(*document, *image);
    return WC_OK;
}

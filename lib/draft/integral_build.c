#include "draft/integral_build.h"

#include "document/orthants.h"
#include "draft/name_survey.h"
#include "draft/ranges.h"
#include "source/indexed.h"
#include "source/token.h"

/* Two operands that only blanks separate. */
static bool has_spaced_product(excerpt text) {
    for (const char *at = text.start + 1; at < text.end; at++) {
        const char *next = at + strspn(at, " \t");
        const bool ends =
            is_digit(at[-1]) || is_ascii_letter(at[-1]) || at[-1] == ')' || at[-1] & 0x80;
        if (ends && next > at && next < text.end &&
            (*next == '(' || name_end(next, text.end) > next))
            return true;
    }
    return false;
}

/* A short name before a bracket is a factor, as in z (1 - u). */
static bool is_no_plain_call(void *text, excerpt name, bool differentiated) {
    (void)differentiated;
    const char *end = ((const excerpt *)text)->end, *next = skip_space(name.end, end);
    return next == end || *next != '(' || is_plain_variable(name) || is_epsilon_name(name);
}

/* Mathematica would take cosh(u) for a product, so such a text is never read as it does. */
static dialect choose_dialect(excerpt text) {
    const bool has_marks = find_text(text, "Exp[") || find_text(text, "Sqrt[") ||
                           (find_name(text, "E") && find_text(text, "E^"));
    if ((!has_marks && !has_spaced_product(text)) ||
        !visit_names(text, (dialect){0}, is_no_plain_call, &text))
        return (dialect){.prefixes = ""};
    return (dialect){.rules = MATHEMATICA_RULES,
                     .products = PRODUCTS_COMMUTE,
                     .prefixes = "",
                     .constants = " E "};
}

typedef struct {
    draft *d;
    excerpt text;
    dialect syntax;
    excerpt_list *names;
} survey;

static bool is_among(const excerpt_list *names, excerpt name) {
    EACH (k, names->count)
        if (excerpts_equal(names->at[k], name))
            return true;
    return false;
}

static bool collect_name(void *data, excerpt name, bool differentiated) {
    (void)differentiated;
    const survey *s = data;
    if (!is_among(&s->d->header[KEY_OVER].items, name) && !is_among(s->names, name) &&
        !unsupported_name(name, s->text.end, s->syntax))
        PUSH(*s->names, name);
    return s->names->count <= LIMIT_SYMBOLS;
}

/* False if there are too many. */
static bool collect_bound_names(survey s, excerpt bound) {
    s.text = bound;
    s.syntax = (dialect){.prefixes = ""};
    return is_infinite_bound(bound) || visit_names(bound, s.syntax, collect_name, &s);
}

/* The names in exponents, other than those of E. */
static void collect_exponent_names(survey *s) {
    for (const char *at = s->text.start; at < s->text.end; at++) {
        const bool is_power = *at == '^' || (*at == '*' && at + 1 < s->text.end && at[1] == '*');
        if (!is_power || (s->syntax.constants && at > s->text.start && at[-1] == 'E'))
            continue;
        excerpt rest = excerpt_from(s->text, at + (*at == '^' ? 1 : 2));
        take_mark(&rest, "-");
        visit_names(take_token(&rest, &(lexicon){0}).text, s->syntax, collect_name, s);
    }
}

/* Then no name is differentiated by, and each gets a value. */
static bool wants_numbers(const draft *d) {
    return d->context->settings[SETTING_DIGITS] != NULL;
}

static wc_status choose_variables(survey s) {
    draft *d = s.d;
    const excerpt_list *all = s.names;
    OWNED excerpt_list in_exponents = {0};
    s.names = &in_exponents;
    collect_exponent_names(&s);
    block *vars = d->header + KEY_VARS;
    *vars = (block){.present = true, .where = s.text};
    OWNED buffer listed = {0};
    EACH (k, all->count)
        if (!is_among(&in_exponents, all->at[k]) && !is_declared_parameter(d, all->at[k]) &&
            !is_epsilon_name(all->at[k]) && !is_listed(all->at[k], " I Pi pi π ")) {
            PUSH(vars->items, all->at[k]);
            put_format(&listed, "%s%.*s", listed.count ? ", " : "", QUOTE(all->at[k]));
        }
    if (wants_numbers(d))
        return WC_OK;
    if (!listed.count)
        return REFUSE_AT(d->context, s.text,
                         "the integral has no variable to differentiate by; name one with --vars");
    note_at(d->context, s.text, "took %s for the variables; --vars chooses others",
            buffer_abridged(&listed));
    return WC_OK;
}

/* The proof of the domain takes every symbol to be real. */
static wc_status check_imaginary_unit(const survey *s) {
    const draft *d = s->d;
    EACH (k, s->names->count) {
        const excerpt name = s->names->at[k];
        if (!excerpt_is(name, "I") || is_declared_parameter(d, name) ||
            is_among(&d->header[KEY_VARS].items, name))
            continue;
        if (s->syntax.rules == MATHEMATICA_RULES)
            return REFUSE_AT(d->context, name,
                             "an integrand cannot have the imaginary unit I; write a parameter, "
                             "and give it the value sqrt(-1) in the connection with wc-subst");
        note_at(d->context, name,
                "read I as a real parameter; no claim about the orthant holds for the imaginary "
                "unit");
    }
    return WC_OK;
}

wc_status integral_survey(draft *d) {
    const block *over = d->header + KEY_OVER;
    if (!d->integrand.present)
        return over->present || d->masters.present
                   ? REFUSE_AT(d->context, over->present ? over->where : d->masters.where,
                               "the integrand is missing; is the document cut off?")
                   : WC_OK;
    const excerpt text = d->integrand.items.at[0];
    if (!over->items.count)
        return REFUSE_AT(d->context, d->integrand.where,
                         "name the variables of integration, with over: or --over");
    TRY(ranges_take(d));
    respell_indexed(text, NULL, NULL);
    EACH (k, d->masters.items.count)
        respell_indexed(d->masters.items.at[k], NULL, NULL);
    OWNED excerpt_list names = {0};
    survey s = {d, text, choose_dialect(text), &names};
    if (!visit_names(text, s.syntax, collect_name, &s))
        return refuse_too_many_names(d, LAST(names));
    EACH (k, d->ranges.count) {
        const written_range r = d->ranges.at[k];
        if (r.present && !(collect_bound_names(s, r.lower) && collect_bound_names(s, r.upper)))
            return refuse_too_many_names(d, LAST(names));
    }
    if (!wants_numbers(d))
        TRY(check_imaginary_unit(&s));
    EACH (k, names.count)
        PUSH(d->mentioned.items, names.at[k]);
    return d->header[KEY_VARS].present || d->connection.count ? WC_OK : choose_variables(s);
}

static wc_status check_over(name_list *names, draft *d, const ring *R) {
    const block *over = d->header + KEY_OVER;
    TRY(check_names(d, names, over, 0));
    EACH (k, names->count)
        if (names_find(&R->names, names->at[k]) >= 0)
            return REFUSE_AT(d->context, over->items.at[k],
                             "%s is integrated over, so it cannot be a variable or a parameter too",
                             names->at[k]);
    return names->count + R->names.count > LIMIT_SYMBOLS ? refuse_too_many_names(d, over->where)
                                                         : WC_OK;
}

static wc_status evaluate_integrand(integral *I, draft *d) {
    const excerpt text = d->integrand.items.at[0];
    SCOPED(vocabulary_clear) vocabulary words;
    vocabulary_init(&words, I->R, choose_dialect(text), NULL, NULL);
    words.integrand = I;
    return parse_integrand(d->context, &I->rational, &I->twists, text, &words);
}

/* Each starts with its sign. */
static excerpt_list split_summands(excerpt text) {
    excerpt_list summands = {0};
    PUSH(summands, text);
    bool is_after_operand = false;
    for (token t; (t = take_token(&text, &(lexicon){0})).kind != TOKEN_END;) {
        if (is_after_operand && token_in(t, " + - ") && is_space(t.text.start[-1])) {
            LAST(summands).end = t.text.start;
            PUSH(summands, excerpt_from(text, t.text.start));
        }
        is_after_operand = t.kind != TOKEN_SIGN;
    }
    return summands;
}

static wc_status read_master(master *out, draft *d, excerpt text, const vocabulary *words) {
    OWNED excerpt_list summands = split_summands(text);
    LOCAL_RATFUN(f, words->R->F);
    EACH (k, summands.count) {
        TRY(parse_function(d->context, &f, summands.at[k], words));
        if (!ratfun_is_zero(&f))
            PUSH(*out, ratfun_copy(&f, words->R->F));
    }
    return WC_OK;
}

static wc_status read_masters(wc_document *document, draft *d) {
    integral *I = document->integral;
    const excerpt_list *items = &d->masters.items;
    TRY(check_master_count(document, d, items->count));
    document->positions[MASTERS] = position_of(d->masters.where);
    SCOPED(vocabulary_clear) vocabulary words;
    vocabulary_init(&words, I->R, (dialect){.prefixes = ""}, NULL, NULL);
    EACH (k, items->count) {
        PUSH(I->masters, (master){0});
        TRY(read_master(&LAST(I->masters), d, items->at[k], &words));
    }
    return WC_OK;
}

static wc_status check_degree(const integral *I, const draft *d) {
    if (!integral_is_too_large_to_map(I))
        return WC_OK;
    return GIVE_UP_AT(d->context, d->header[KEY_OVER].where,
                      "with these bounds the integral has a degree above the limit of %d",
                      LIMIT_EULER_DEGREE);
}

wc_status integral_build(wc_document *document, draft *d) {
    if (!d->integrand.present)
        return WC_OK;
    SCOPED(names_clear) name_list over = {0};
    TRY(check_over(&over, d, document->R));
    document->integral = integral_new(&over, document->R);
    document->positions[INTEGRAND] = position_of(d->integrand.items.at[0]);
    TRY(ranges_evaluate(document->integral, d));
    TRY(check_degree(document->integral, d)); /* the parser may map the bounds */
    TRY(evaluate_integrand(document->integral, d));
    if (d->masters.present)
        TRY(read_masters(document, d));
    TRY(check_degree(document->integral, d));
    return conclude(d->context, document->integral->R, WC_OK);
}

#include "numeric/formula.h"

#include "document/draft.h"

enum { MOST_NESTING = 200, MOST_DECIMAL_EXPONENT = 1000000, MACHINE_DIGITS = 15 };

typedef struct {
    formula_reader *reader;
    const space *S;
    excerpt rest;
    slong depth;
} formula_parser;

static wc_status read_sum(germ *out, formula_parser *p);
static wc_status read_signed(germ *out, formula_parser *p);

static excerpt here(const formula_parser *p) {
    return excerpt_from(p->rest, skip_space(p->rest.start, p->rest.end));
}

static wc_status unless(const formula_parser *p, excerpt at, const char *reason) {
    return reason ? REFUSE_AT(p->reader->context, at, "%s", reason) : WC_OK;
}

/* Numbers */

static bool take_adjacent(excerpt *text, const char *mark) {
    return excerpt_size(*text) && !is_space(*text->start) && take_mark(text, mark);
}

/* An integer with an optional sign. It saturates. */
static bool take_integer(excerpt *text, slong *integer) {
    excerpt rest = *text;
    const bool is_negative = take_adjacent(&rest, "-");
    if (!is_negative)
        take_adjacent(&rest, "+");
    const char *end = digits_end(rest.start, rest.end);
    if (end == rest.start)
        return false;
    *integer = 0;
    for (const char *at = rest.start; at < end; at++)
        *integer = FLINT_MIN(10 * *integer + (*at - '0'), WORD(10) * MOST_DECIMAL_EXPONENT);
    *integer *= is_negative ? -1 : 1;
    *text = excerpt_from(rest, end);
    return true;
}

static void times_power_of_10(fmpq_t x, slong exponent) {
    LOCAL_FMPQ(ten);
    fmpq_set_si(ten, 10, 1);
    fmpq_pow_si(ten, ten, exponent);
    fmpq_mul(x, x, ten);
}

/* Digits with an optional point. Mathematica may have wrapped the line inside them. */
static void take_decimal(fmpq_t out, excerpt *text) {
    OWNED buffer digits = {0};
    slong decimals = -1;
    for (; text->start < text->end; text->start++) {
        const char c = *text->start;
        if (is_digit(c))
            put_char(&digits, c);
        else if (c != FILLER && (c != '.' || decimals >= 0))
            break;
        decimals += c == '.' || (is_digit(c) && decimals >= 0);
    }
    fmpq_zero(out);
    fmpz_set_str(fmpq_numref(out), digits.count ? buffer_string(&digits) : "0", 10);
    times_power_of_10(out, -FLINT_MAX(decimals, 0));
}

/* `20.5 gives 20 good digits, and ``20.5 as many after the point. */
static void take_precision_mark(fmpq_t error, bool *is_absolute, excerpt *text) {
    if (!take_adjacent(text, "`"))
        return;
    *is_absolute = take_adjacent(text, "`");
    slong digits = MACHINE_DIGITS;
    const bool is_stated = (*is_absolute || (excerpt_size(*text) && is_digit(*text->start))) &&
                           take_integer(text, &digits);
    if (is_stated && take_adjacent(text, "."))
        *text = excerpt_from(*text, digits_end(text->start, text->end));
    fmpq_one(error);
    times_power_of_10(error, -(digits < 0 ? digits - 1 : digits));
}

static wc_status read_number(germ *out, formula_parser *p) {
    const excerpt start = p->rest = here(p);
    LOCAL_FMPQ(x);
    LOCAL_FMPQ(error);
    take_decimal(x, &p->rest);
    bool is_absolute = false;
    take_precision_mark(error, &is_absolute, &p->rest);
    excerpt rest = p->rest;
    slong exponent = 0;
    if ((take_adjacent(&rest, "e") || take_adjacent(&rest, "E") || take_adjacent(&rest, "*^")) &&
        take_integer(&rest, &exponent))
        p->rest = rest;
    if (FLINT_ABS(exponent) > MOST_DECIMAL_EXPONENT)
        return GIVE_UP_AT(p->reader->context, start, "this exponent is past the limit of %d",
                          MOST_DECIMAL_EXPONENT);
    times_power_of_10(x, exponent);
    ratfun_set_fmpq(&out->exact, x, p->S->F);
    if (!is_absolute)
        fmpq_mul(error, error, x);
    p->reader->met_uncertainty |= !fmpq_is_zero(error);
    if (fmpq_is_zero(error) || p->reader->drops_uncertainty)
        return WC_OK;
    const slong precision = p->reader->where.with.numbers.precision;
    LOCAL_ACB(ball);
    LOCAL_ARB(radius);
    acb_set_fmpq(ball, x, precision);
    arb_set_fmpq(radius, error, precision);
    arb_add_error(acb_realref(ball), radius);
    return unless(p, start, germ_set_ball(out, ball, &p->reader->where));
}

/* Names */

static wc_status expect(formula_parser *p, const char *mark) {
    return take_mark(&p->rest, mark) ? WC_OK
                                     : REFUSE_AT(p->reader->context, here(p), "expected %s", mark);
}

static const struct {
    const char *name;
    germ_function *function;
} FUNCTIONS[] = {{"sqrt", germ_sqrt},   {"exp", germ_exp},   {"log", germ_log}, {"ln", germ_log},
                 {"gamma", germ_gamma}, {"zeta", germ_zeta}, {"o", germ_order}, {"polylog", NULL}};

static slong find_function(excerpt name) {
    EACH (k, COUNT_OF(FUNCTIONS))
        if (excerpt_matches(name, FUNCTIONS[k].name))
            return k;
    return -1;
}

static wc_status read_call(germ *out, formula_parser *p, excerpt name, const char *closer) {
    germ_setting *where = &p->reader->where;
    germ_function *function = FUNCTIONS[find_function(name)].function;
    LOCAL_GERM(second, p->S);
    TRY(read_sum(out, p));
    if (!function) {
        TRY(expect(p, ","));
        TRY(read_sum(&second, p));
    }
    TRY(expect(p, closer));
    return unless(p, name, function ? function(out, where) : germ_polylog(out, &second, where));
}

static bool find_constant(acb_t c, excerpt name, slong precision) {
    if (excerpt_matches(name, "pi") || excerpt_is(name, "π"))
        acb_const_pi(c, precision);
    else if (excerpt_matches(name, "eulergamma"))
        arb_const_euler(acb_realref(c), precision);
    else if (excerpt_is(name, "E"))
        arb_const_e(acb_realref(c), precision);
    else if (excerpt_matches(name, "catalan"))
        arb_const_catalan(acb_realref(c), precision);
    return !acb_is_zero(c);
}

static wc_status read_name(germ *out, formula_parser *p, excerpt name) {
    formula_reader *reader = p->reader;
    const slong known = find_in_names(reader->names, name);
    const bool is_function = find_function(name) >= 0;
    if (is_function && take_mark(&p->rest, "["))
        return read_call(out, p, name, "]");
    if (is_function && known < 0 && take_mark(&p->rest, "("))
        return read_call(out, p, name, ")");
    LOCAL_ACB(constant);
    if (known >= 0)
        ratfun_set(&out->exact, reader->meanings->at + known, p->S->F);
    else if (reader->regulator && is_epsilon_name(name))
        ratfun_set(&out->exact, reader->regulator, p->S->F);
    else if (excerpt_matches(name, "i"))
        ratfun_set_symbol(&out->exact, p->S->unit, p->S->F);
    else if (find_constant(constant, name, reader->where.with.numbers.precision))
        return unless(p, name, germ_set_ball(out, constant, &reader->where));
    else if (is_epsilon_name(name))
        return REFUSE_AT(reader->context, name, "to expand in %.*s, give --eps-order", QUOTE(name));
    else
        return REFUSE_AT(reader->context, name, "%.*s %s", QUOTE(name),
                         reader->where.along
                             ? "is not known; values may have the document's names, I, Pi, E, "
                               "EulerGamma, Catalan, Sqrt, Exp, Log, Gamma, Zeta and PolyLog"
                             : "cannot stand here");
    return WC_OK;
}

/* Expressions */

static bool starts_number(excerpt text) {
    take_mark(&text, ".");
    return excerpt_size(text) && is_digit(*text.start);
}

static wc_status read_atom(germ *out, formula_parser *p) {
    if (starts_number(here(p)))
        return read_number(out, p);
    if (take_mark(&p->rest, "(")) {
        TRY(read_sum(out, p));
        return expect(p, ")");
    }
    const excerpt name = take_name(&p->rest);
    return excerpt_size(name) ? read_name(out, p, name)
                              : unless(p, here(p), "expected a number, a name or a bracket");
}

static wc_status read_power(germ *out, formula_parser *p) {
    const excerpt start = here(p);
    excerpt rest = start;
    const bool is_order = excerpt_is(take_name(&rest), "O") && take_mark(&rest, "[");
    TRY(read_atom(out, p));
    if (!take_mark(&p->rest, "^") && !take_mark(&p->rest, "**"))
        return WC_OK;
    LOCAL_GERM(exponent, p->S);
    TRY(read_signed(&exponent, p));
    slong times;
    if (!is_order || out->is_exact || !exponent.is_exact ||
        !exact_integer(&times, &exponent.exact, p->S))
        return unless(p, start, germ_pow(out, &exponent, &p->reader->where));
    series *unknown = &out->terms.at->coefficient; /* Mathematica's O[eps]^k, for any sign of k */
    series_set_unknown(unknown, unknown->top * times);
    return WC_OK;
}

static wc_status read_signed(germ *out, formula_parser *p) {
    const excerpt start = here(p);
    if (++p->depth > MOST_NESTING)
        return GIVE_UP_AT(p->reader->context, start, "this is nested deeper than the limit of %d",
                          MOST_NESTING);
    if (take_mark(&p->rest, "-")) {
        TRY(read_signed(out, p));
        TRY(unless(p, start, germ_neg(out, &p->reader->where)));
    } else {
        take_mark(&p->rest, "+");
        TRY(read_power(out, p));
    }
    p->depth--;
    return WC_OK;
}

static bool starts_factor(excerpt text) {
    return take_mark(&text, "(") || excerpt_size(take_name(&text));
}

static wc_status read_product(germ *out, formula_parser *p) {
    TRY(read_signed(out, p));
    for (bool has_divided = false;;) {
        const excerpt at = here(p);
        const bool divides = take_mark(&p->rest, "/");
        if (!divides && !take_mark(&p->rest, "*")) {
            if (!starts_factor(at))
                return WC_OK;
            if (has_divided && at.start == p->rest.start && !is_space(at.start[-1]))
                return unless(p, at, "after a division, a product needs * or brackets");
        }
        has_divided = divides;
        LOCAL_GERM(next, p->S);
        TRY(read_signed(&next, p));
        TRY(unless(p, at, (divides ? germ_div : germ_mul)(out, &next, &p->reader->where)));
    }
}

static wc_status read_sum(germ *out, formula_parser *p) {
    formula_reader *reader = p->reader;
    TRY(read_product(out, p));
    for (;;) {
        const excerpt at = here(p);
        const bool is_uncertainty = take_mark(&p->rest, "+/-") || take_mark(&p->rest, "±");
        if (!is_uncertainty && (!excerpt_size(at) || (*at.start != '+' && *at.start != '-')))
            return WC_OK;
        LOCAL_GERM(next, p->S);
        if (!is_uncertainty && *at.start == '+')
            take_mark(&p->rest, "+");
        TRY(read_product(&next, p));
        reader->met_uncertainty |= is_uncertainty;
        if (is_uncertainty) {
            TRY(unless(p, at, germ_uncertainty(&next, &reader->where)));
            /* The terms stay, since they say how far the value is complete. */
            for (slong k = 0; k < next.terms.count && reader->drops_uncertainty; k++)
                series_scale(&next.terms.at[k].coefficient, &next.terms.at[k].coefficient,
                             &(acb_struct){0}, reader->where.with);
        }
        TRY(unless(p, at, germ_add(out, &next, &reader->where)));
    }
}

wc_status read_formula(germ *out, formula_reader *reader, excerpt text) {
    formula_parser p = {reader, reader->where.with.numbers.S, text, 0};
    TRY(read_sum(out, &p));
    if (!is_blank(p.rest))
        return unless(&p, here(&p), "expected a sign here, or the end of the expression");
    return conclude(reader->context, p.S->R, WC_OK);
}

wc_status read_exact_formula(ratfun *out, formula_reader *reader, excerpt text) {
    assert(!reader->where.along);
    LOCAL_GERM(g, reader->where.with.numbers.S);
    TRY(read_formula(&g, reader, text));
    assert(g.is_exact);
    SWAP(*out, g.exact);
    return WC_OK;
}

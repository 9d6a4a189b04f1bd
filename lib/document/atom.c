#include "document/parser.h"

static bool parse_numeral(parser *p, value *out) {
    const char *start = p->at, *end = number_end(start, p->text.end, p->words->syntax), *at = start;
    if (end - start > LIMIT_INTEGER_DIGITS)
        return complain(p, start, "this number is above the limit of 2^26 bits");
    OWNED buffer digits = {0};
    slong shift = 0;
    for (bool fraction = false; at < end && (is_digit(*at) || *at == '.'); at++) {
        if (*at != '.')
            put_char(&digits, *at);
        shift -= fraction;
        fraction |= *at == '.';
    }
    if (!digits.count)
        return complain_unexpected(p, "a number or a name");
    if (at < end) {
        if (*at != '*' && vocabulary_find(p->words, at, name_end(at, end)) != NO_MEANING)
            return complain(
                p, start,
                "%.*s could be one number or a product with %c; write the * or the power of 10",
                (int)(end - start), start, *at);
        at += *at == '*' ? 2 : 1;
        const slong exponent = end - at > 9 ? WORD_MAX : strtol(at, NULL, 10);
        if (FLINT_ABS(exponent) > LIMIT_EXPONENT)
            return complain(p, at, "this exponent is above the limit of %d", LIMIT_EXPONENT);
        shift += exponent;
    }
    LOCAL_FMPQ(number);
    LOCAL_FMPZ(scale);
    fmpz_set_str(fmpq_numref(number), buffer_string(&digits), 10);
    fmpz_set_ui(scale, 10);
    fmpz_pow_ui(scale, scale, (ulong)FLINT_ABS(shift));
    (shift < 0 ? fmpq_div_fmpz : fmpq_mul_fmpz)(number, number, scale);
    LOCAL_RATFUN(f, p->R->F);
    ratfun_set_fmpq(&f, number, p->R->F);
    value_times_function(out, &f, p->R);
    p->at = end;
    return true;
}

static bool set_meaning(parser *p, value *out, int32_t meaning, const char *at) {
    if (meaning >= 0) {
        LOCAL_RATFUN(f, p->R->F);
        ratfun_set_symbol(&f, meaning, p->R->F);
        value_times_function(out, &f, p->R);
        return true;
    }
    if (!p->derivatives_allowed)
        return complain(p, at, "a derivative cannot stand here, where a function is needed");
    int32_t exponents[LIMIT_SYMBOLS];
    EACH (i, p->R->vars)
        exponents[i] = i == ~meaning;
    out->derivatives = op_of_monomial(exponents, p->R);
    return true;
}

static bool parse_definition(parser *p, value *out, definition *named) {
    if (!named->evaluated) {
        parser inner = *p;
        inner.text = named->body;
        inner.at = named->body.start;
        inner.derivatives_allowed = true;
        if (!parse_sum(&inner, &named->value) ||
            (peek(&inner) && !complain_unexpected(&inner, "an operator")))
            return false;
        named->evaluated = true;
    }
    if (!p->derivatives_allowed && op_order(&named->value, p->R))
        return complain(p, p->at - excerpt_size(named->name),
                        "%.*s has derivatives, but a function is needed here", QUOTE(named->name));
    op copy = op_copy(&named->value, p->R);
    value_set_operator(out, &copy, p->R);
    return true;
}

/* Singular writes x^2*d as x2d when every name is one letter. */
static bool parse_short_monomial(parser *p, value *out, excerpt name) {
    for (const char *at = name.start; at < name.end;) {
        const int32_t meaning = vocabulary_find(p->words, at, at + 1);
        if (meaning == NO_MEANING)
            return complain(p, name.start, "unknown name %.*s", QUOTE(name));
        LOCAL_VALUE factor = {0};
        if (!set_meaning(p, &factor, meaning, at++))
            return false;
        slong exponent = at < name.end && is_digit(*at) ? 0 : 1;
        for (; at < name.end && is_digit(*at); at++)
            exponent = FLINT_MIN(10 * exponent + *at - '0', LIMIT_EXPONENT + 1);
        const char *why = value_raise(&factor, exponent, PRODUCTS_COMMUTE, p->R);
        if (why || (why = value_multiply(out, &factor, PRODUCTS_COMMUTE, p->R)) != NULL)
            return complain(p, name.start, "%s", why);
    }
    return true;
}

static bool parse_name(parser *p, value *out, excerpt name) {
    const dialect syntax = p->words->syntax;
    const int32_t meaning = vocabulary_find(p->words, name.start, name.end);
    definition *named = definitions_find(p->words->definitions, name);
    p->at = name.end;
    if (syntax.short_monomials && excerpt_is(name, "number") && peek(p) == '(')
        return parse_atom(p, out); /* Singular's cast */
    const bool is_variable = meaning != NO_MEANING && meaning < p->R->vars;
    const bool called =
        p->at < p->text.end && *p->at == '(' && !is_variable && !named && !syntax.mathematica;
    const char *why = unsupported_name(name, name.end, p->text.end,
                                       meaning == NO_MEANING ? syntax : (dialect){0});
    if (why && !named)
        return complain(p, name.start, "%.*s %s; only rational functions over Q are supported",
                        QUOTE(name), why);
    if (called)
        return complain(p, name.start,
                        "%.*s( is a function, and only rational functions over Q are supported; "
                        "for a product write %.*s*(",
                        QUOTE(name), QUOTE(name));
    if (named)
        return parse_definition(p, out, named);
    if (meaning != NO_MEANING)
        return set_meaning(p, out, meaning, name.start);
    if (syntax.short_monomials)
        return parse_short_monomial(p, out, name);
    if (!p->R->names.count)
        return complain(p, name.start, "expected a number, found %.*s", QUOTE(name));
    return complain(p, name.start,
                    "unknown name %.*s; it is not a variable, a derivative or a declared parameter",
                    QUOTE(name));
}

bool parse_atom(parser *p, value *out) {
    const char first = peek(p), *start = p->at, *next;
    if (is_digit(first) || first == '.')
        return parse_numeral(p, out);
    if (first == '(') {
        p->at++;
        if (!parse_group(p, out))
            return false;
        if (!peek(p))
            return complain(p, start, "this '(' is never closed");
        if (*p->at != ')')
            return complain_unexpected(p, "an operator or ')'");
        p->at++;
        return true;
    }
    if (!first)
        return complain_unexpected(p, "a number, a name or '('");
    const excerpt variable = derivative_notation(p->text, start, &next, p->words->syntax);
    if (excerpt_size(variable)) {
        const int32_t meaning = vocabulary_find(p->words, variable.start, variable.end);
        if (meaning < 0 || meaning >= p->R->vars)
            return complain(p, variable.start,
                            "%.*s is differentiated, but is not one of the variables",
                            QUOTE(variable));
        p->at = next;
        return set_meaning(p, out, ~meaning, start);
    }
    const excerpt name = excerpt_between(p->text, start, name_end(start, p->text.end));
    return excerpt_size(name) ? parse_name(p, out, name)
                              : complain_unexpected(p, "a number, a name or '('");
}

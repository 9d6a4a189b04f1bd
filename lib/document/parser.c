/* Recursive descent over products and powers. */
#include "document/parser.h"

bool complain(parser *p, const char *at, const char *format, ...) {
    if (p->why->at)
        return false;
    p->why->at = at;
    va_list arguments;
    va_start(arguments, format);
    put_format_list(&p->why->message, format, arguments);
    va_end(arguments);
    return false;
}

bool complain_unexpected(parser *p, const char *expected) {
    uint32_t code;
    if (!peek(p))
        return complain(p, p->at, "expected %s, but the expression ends", expected);
    const int size = decode_character(p->at, &code);
    if (!size)
        return complain(p, p->at, "byte 0x%02X is not UTF-8; save the file in UTF-8",
                        (unsigned char)*p->at);
    if (code == 0x221A || code == '@')
        return complain(
            p, p->at,
            "%.*s starts a root or a constant; only rational functions over Q are supported", size,
            p->at);
    if (code == '`')
        return complain(p, p->at, "a number with a precision mark is not exact; use Rationalize");
    if (code < ' ' || code > '~')
        return complain(p, p->at, "expected %s, found the character U+%04X", expected, code);
    return complain(p, p->at, "expected %s, found '%c'", expected, *p->at);
}

bool proceed_unless(parser *p, const char *at, const char *why) {
    return !why || complain(p, at, "%s", why);
}

int superscript(const parser *p, char *plain) {
    static const uint32_t codes[] = {0x2070, 0xB9,   0xB2,   0xB3,   0x2074, 0x2075,
                                     0x2076, 0x2077, 0x2078, 0x2079, 0x207B};
    uint32_t code;
    const int size = p->at < p->text.end && *p->at & 0x80 ? decode_character(p->at, &code) : 0;
    EACH (k, size ? COUNT_OF(codes) : 0)
        if (codes[k] == code) {
            *plain = "0123456789-"[k];
            return size;
        }
    return 0;
}

static bool take_superscripts(parser *p, slong *exponent) {
    const char *start = p->at;
    slong sign = 1, digits = 0;
    char plain = 0;
    *exponent = 0;
    for (int size; (size = superscript(p, &plain)) != 0 && (plain != '-' || p->at == start);
         p->at += size)
        if (plain == '-') {
            sign = -1;
        } else {
            *exponent = FLINT_MIN(10 * *exponent + plain - '0', LIMIT_EXPONENT + 1);
            digits++;
        }
    *exponent *= sign;
    return digits || complain(p, start, "this raised minus has no digits");
}

static bool is_double_star(parser *p) {
    return peek(p) == '*' && p->at + 1 < p->text.end && p->at[1] == '*';
}

bool descend(parser *p) {
    return ++p->depth <= LIMIT_NESTING + 1 ||
           complain(p, p->at, "the expression nests deeper than the limit of %d", LIMIT_NESTING);
}

static bool parse_factor(parser *p, value *out, bool in_exponent);

static bool parse_exponent(parser *p, slong *exponent) {
    const char *start = skip_space(p->at, p->text.end);
    LOCAL_VALUE raised = {0};
    LOCAL_OP number = {0};
    if (!descend(p) || !parse_factor(p, &raised, true) ||
        !proceed_unless(p, start, value_expand(&number, &raised, p->R)))
        return false;
    p->depth--;
    *exponent = 0;
    if (!op_terms(&number))
        return true;
    const fmpq *c = number.coefficients.at[0].num.content;
    if (op_order(&number, p->R) || !ratfun_is_constant(number.coefficients.at, p->R->F))
        return complain(
            p, start,
            "an exponent must be an integer; only rational functions over Q are supported");
    if (!fmpz_is_one(fmpq_denref(c)))
        return complain(
            p, start,
            "a fractional exponent is a root (Sqrt); only rational functions over Q are supported");
    if (fmpz_bits(fmpq_numref(c)) > 30 || FLINT_ABS(fmpz_get_si(fmpq_numref(c))) > LIMIT_EXPONENT)
        return complain(p, start, "this exponent is above the limit of %d", LIMIT_EXPONENT);
    *exponent = fmpz_get_si(fmpq_numref(c));
    return true;
}

static bool parse_power(parser *p, value *out) {
    if (!parse_atom(p, out))
        return false;
    const char next = peek(p), *sign = p->at;
    char plain;
    slong exponent;
    if (superscript(p, &plain)) {
        if (!take_superscripts(p, &exponent))
            return false;
    } else if (next == '^' || (is_double_star(p) && !p->words->syntax.mathematica)) {
        p->at += next == '^' ? 1 : 2;
        if (!parse_exponent(p, &exponent))
            return false;
    } else {
        return true;
    }
    return proceed_unless(p, sign, value_raise(out, exponent, p->words->syntax.products, p->R));
}

void negate(value *v, const ring *R) {
    LOCAL_RATFUN(minus_one, R->F);
    ratfun_set_si(&minus_one, -1, R->F);
    value_times_function(v, &minus_one, R);
}

/* A power with signs before it; in Mathematica, a chain of them joined by **. */
static bool parse_factor(parser *p, value *out, bool in_exponent) {
    bool negative = false;
    for (char c; (c = peek(p)) == '-' || c == '+'; p->at++)
        negative ^= c == '-';
    if (!parse_power(p, out))
        return false;
    while (!in_exponent && p->words->syntax.mathematica && is_double_star(p)) {
        const char *sign = p->at;
        LOCAL_VALUE right = {0};
        p->at += 2;
        if (!parse_factor(p, &right, true) ||
            !proceed_unless(p, sign, value_multiply(out, &right, PRODUCTS_ORDERED, p->R)))
            return false;
    }
    if (negative)
        negate(out, p->R);
    return true;
}

static bool starts_atom(const parser *p) {
    excerpt rest = excerpt_from(p->text, p->at);
    return p->at < p->text.end && (is_digit(*p->at) || *p->at == '(' ||
                                   name_end(p->at, p->text.end) > p->at || take_mark(&rest, "∂"));
}

/* Outside Mathematica a space may separate two entries, so only safe forms are products. */
static bool check_juxtaposition(parser *p, bool after_division) {
    if (p->words->syntax.mathematica)
        return true;
    const char *before = p->at;
    while (before > p->text.start && before[-1] == FILLER)
        before--;
    excerpt rest = excerpt_from(p->text, p->at);
    if (is_digit(*p->at) || (is_space(before[-1]) && !take_mark(&rest, "∂")))
        return complain(p, p->at,
                        "expected an operator or a comma before this; write * for a product");
    if (p->words->syntax.short_monomials) { /* Singular prints 2/3x, and reads 2x^3 as (2x)^3 */
        const char *digits = before;
        while (digits > p->text.start && is_digit(digits[-1]))
            digits--;
        after_division &=
            !(digits - p->text.start >= 2 && digits[-1] == '/' && is_digit(digits[-2]));
        take_name(&rest);
        if (digits < before && take_mark(&rest, "^"))
            return complain(p, digits, "2x^3 could mean (2*x)^3 or 2*x^3; write one of them");
    }
    return !after_division ||
           complain(p, p->at, "a/2x could mean a/(2*x) or a/2*x; write one of them");
}

static bool divide(parser *p, value *left, value *right, excerpt numerator, excerpt denominator) {
    if (!value_is_function(right))
        return complain(p, denominator.start, "cannot divide by a derivative");
    if (p->words->syntax.products != PRODUCTS_COMMUTE &&
        value_meets(&left->derivatives, right, p->R))
        return complain(p, denominator.start,
                        "%.*s/%.*s could mean two things; write 1/%.*s*%.*s or %.*s*(1/%.*s)",
                        QUOTE(numerator), QUOTE(denominator), QUOTE(denominator), QUOTE(numerator),
                        QUOTE(numerator), QUOTE(denominator));
    return proceed_unless(p, denominator.start, value_raise(right, -1, PRODUCTS_COMMUTE, p->R)) &&
           proceed_unless(p, denominator.start,
                          value_multiply(left, right, PRODUCTS_COMMUTE, p->R));
}

bool parse_product(parser *p, value *out) {
    const char *start = skip_space(p->at, p->text.end);
    if (!parse_factor(p, out, false))
        return false;
    for (char sign, previous = '*';; previous = sign) {
        sign = peek(p);
        const char *at = p->at;
        if (sign == '*' || sign == '/')
            p->at++;
        else if (!starts_atom(p))
            return true;
        else if (!check_juxtaposition(p, previous == '/'))
            return false;
        LOCAL_VALUE right = {0};
        if (!parse_factor(p, &right, false))
            return false;
        if (sign == '/' ? !divide(p, out, &right, trimmed(excerpt_between(p->text, start, at)),
                                  trimmed(excerpt_between(p->text, at + 1, p->at)))
                        : !proceed_unless(
                              p, at, value_multiply(out, &right, p->words->syntax.products, p->R)))
            return false;
    }
}

bool parse_operator(op *out, complaint *why, excerpt text, const vocabulary *words,
                    bool derivatives_allowed) {
    parser p = {text, text.start, words, words->R, why, 0, derivatives_allowed};
    if (excerpt_is(text, "0"))
        return true;
    if (!parse_sum(&p, out))
        return false;
    if (peek(&p) == '=')
        return complain(&p, p.at,
                        "expected an operator, found '='; write P for the equation P f = 0");
    return !peek(&p) || complain_unexpected(&p, "an operator");
}

wc_status parse_number(wc_context *context, fmpq_t out, excerpt text) {
    SCOPED(ring_release) ring *R = ring_new(&(name_list){0}, 0);
    SCOPED(vocabulary_clear) vocabulary words;
    vocabulary_init(&words, R, (dialect){.prefixes = ""}, NULL, NULL);
    LOCAL_OP number = {0};
    complaint why = {0};
    if (!parse_operator(&number, &why, text, &words, false)) {
        set_error_at(context, excerpt_from(text, why.at), "%s", buffer_string(&why.message));
        flint_free(why.message.at);
        return refusal(context);
    }
    if (op_terms(&number))
        fmpq_set(out, number.coefficients.at[0].num.content);
    else
        fmpq_zero(out);
    return WC_OK;
}

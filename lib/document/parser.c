/* Recursive descent over sums, products and powers. */
#include "document/parser.h"

#include "document/extent.h"

enum { TERMS_BETWEEN_TIDYING = 1024 };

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

static bool accept(parser *p, const char *at, const char *why) {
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

static bool descend(parser *p) {
    return ++p->depth <= LIMIT_NESTING + 1 ||
           complain(p, p->at, "the expression nests deeper than the limit of %d", LIMIT_NESTING);
}

static bool parse_factor(parser *p, value *out, bool in_exponent);

static bool parse_exponent(parser *p, slong *exponent) {
    const char *start = skip_space(p->at, p->text.end);
    LOCAL_VALUE raised = {0};
    LOCAL_OP number = {0};
    if (!descend(p) || !parse_factor(p, &raised, true) ||
        !accept(p, start, value_expand(&number, &raised, p->R)))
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
    return accept(p, sign, value_raise(out, exponent, p->words->syntax.products, p->R));
}

static void negate(value *v, const ring *R) {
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
            !accept(p, sign, value_multiply(out, &right, PRODUCTS_ORDERED, p->R)))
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
    return accept(p, denominator.start, value_raise(right, -1, PRODUCTS_COMMUTE, p->R)) &&
           accept(p, denominator.start, value_multiply(left, right, PRODUCTS_COMMUTE, p->R));
}

static bool parse_product(parser *p, value *out) {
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
        if (sign == '/'
                ? !divide(p, out, &right, trimmed(excerpt_between(p->text, start, at)),
                          trimmed(excerpt_between(p->text, at + 1, p->at)))
                : !accept(p, at, value_multiply(out, &right, p->words->syntax.products, p->R)))
            return false;
    }
}

/* The terms of a sum. Large inputs are nearly all monomials, which go straight into a polynomial.
 */
typedef struct {
    op tidied, recent;
    zpoly run; /* the latest monomials, which share their derivatives */
    int32_t *derivatives;
    fmpz coefficient;
    buffer digits;
} term_sum;

static void term_sum_clear(term_sum *sum) {
    op_clear(&sum->tidied);
    op_clear(&sum->recent);
    zpoly_release(&sum->run);
    fmpz_clear(&sum->coefficient);
    flint_free(sum->derivatives);
    flint_free(sum->digits.at);
}

static void close_run(term_sum *sum, const ring *R) {
    if (!sum->run.length)
        return;
    LOCAL_RATFUN(f, R->F);
    zpoly_tidy(&sum->run, R->F);
    qpoly_take(&f.num, &sum->run, R->F);
    op_append(&sum->recent, &f, sum->derivatives, R);
}

static const char *scan_coefficient(term_sum *sum, const char *at, const char *end) {
    const char *start = at;
    ulong small = 0;
    for (; at < end && is_digit(*at); at++)
        small = 10 * small + (ulong)(*at - '0');
    if (at - start <= 18) {
        fmpz_set_ui(&sum->coefficient, at > start ? small : 1);
    } else if (at - start <= 100000) {
        sum->digits.count = 0;
        put_bytes(&sum->digits, start, at - start);
        fmpz_set_str(&sum->coefficient, buffer_string(&sum->digits), 10);
    } else {
        return NULL;
    }
    return at;
}

/* Takes a term like 12*x^2*y*dx. Anything else is left, for the general way. Not inlined, so that
 * its arrays are not on the stack at every level of nesting. */
__attribute__((noinline)) static bool take_monomial(parser *p, term_sum *sum, bool negative) {
    const ring *R = p->R;
    const char *end = p->text.end, *start = skip_space(p->at, end),
               *at = scan_coefficient(sum, start, end);
    if (!at || p->words->definitions)
        return false;
    ulong exponents[LIMIT_SYMBOLS];
    int32_t derivatives[LIMIT_SYMBOLS];
    memset(exponents, 0, (size_t)R->F->symbols * sizeof *exponents);
    memset(derivatives, 0, (size_t)R->vars * sizeof *derivatives);
    while (at == start || (at < end && *at == '*')) {
        const char *name = at + (at > start);
        at = name_end(name, end);
        const int32_t meaning = at > name ? vocabulary_find(p->words, name, at) : NO_MEANING;
        if (meaning == NO_MEANING ||
            (meaning < 0 ? !p->derivatives_allowed : meaning < R->vars && derivatives[meaning]))
            return false;
        int32_t exponent = 1;
        if (at + 1 < end && *at == '^' && is_digit(at[1]))
            for (exponent = 0, at++; at < end && is_digit(*at) && exponent <= LIMIT_EXPONENT; at++)
                exponent = 10 * exponent + *at - '0';
        if (meaning < 0 ? (derivatives[~meaning] += exponent) > LIMIT_EXPONENT
                        : (exponents[meaning] += (ulong)exponent) > LIMIT_EXPONENT)
            return false;
    }
    at = skip_space(at, end);
    if (at < end && *at != '+' && *at != '-' && *at != ')')
        return false;
    if (!exponents_equal(derivatives, sum->derivatives, R->vars)) {
        close_run(sum, R);
        memcpy(sum->derivatives, derivatives, (size_t)R->vars * sizeof *derivatives);
    }
    if (negative)
        fmpz_neg(&sum->coefficient, &sum->coefficient);
    zpoly_append(&sum->run, &sum->coefficient, exponents, R->F);
    p->at = at;
    return true;
}

static bool tidy_terms(parser *p, op *terms, const char *start) {
    if (!accept(p, start, sum_excess(terms, p->R)))
        return false;
    op_tidy(terms, p->R);
    return true;
}

bool parse_group(parser *p, value *out) {
    if (!descend(p))
        return false;
    const ring *R = p->R;
    const char *start = skip_space(p->at, p->text.end);
    SCOPED(term_sum_clear)
    term_sum sum = {.run = zpoly_zero(R->F), .derivatives = NEW(int32_t, R->vars)};
    char sign = peek(p);
    for (bool first = true; first || sign == '+' || sign == '-'; first = false, sign = peek(p)) {
        p->at += sign == '+' || sign == '-';
        if (!take_monomial(p, &sum, sign == '-')) {
            const char *term_start = skip_space(p->at, p->text.end);
            if (!parse_product(p, out))
                return false;
            if (sign == '-')
                negate(out, R);
            if (first && peek(p) != '+' && peek(p) != '-') {
                p->depth--;
                return true;
            }
            op term = {0};
            const char *why = value_expand(&term, out, R);
            op_append_all(&sum.recent, &term, R);
            if (!accept(p, term_start, why))
                return false;
        }
        if (op_terms(&sum.recent) >= TERMS_BETWEEN_TIDYING) {
            if (!tidy_terms(p, &sum.recent, start))
                return false;
            op_append_all(&sum.tidied, &sum.recent, R);
        }
    }
    close_run(&sum, R);
    op_append_all(&sum.recent, &sum.tidied, R);
    if (!tidy_terms(p, &sum.recent, start))
        return false;
    value_set_operator(out, &sum.recent, R);
    p->depth--;
    return true;
}

bool parse_sum(parser *p, op *out) {
    const char *start = skip_space(p->at, p->text.end);
    LOCAL_VALUE sum = {0};
    return parse_group(p, &sum) && accept(p, start, value_expand(out, &sum, p->R));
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

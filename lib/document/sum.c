/* Sums, which are nearly all of a large input. */
#include "document/extent.h"
#include "document/parser.h"

enum { TERMS_BETWEEN_TIDYING = 1024, RUN_DENOMINATOR_BITS = 256 };

/* The terms of a sum. Large inputs are nearly all monomials, which go straight into a polynomial.
 */
typedef struct {
    op tidied, recent;
    zpoly run; /* the latest monomials, which share their derivatives */
    int32_t *derivatives;
    fmpz denominator; /* of the run */
    fmpz coefficient;
    buffer digits;
} term_sum;

static void term_sum_clear(term_sum *sum) {
    op_clear(&sum->tidied);
    op_clear(&sum->recent);
    zpoly_release(&sum->run);
    fmpz_clear(&sum->coefficient);
    fmpz_clear(&sum->denominator);
    flint_free(sum->derivatives);
    flint_free(sum->digits.at);
}

static void close_run(term_sum *sum, const ring *R) {
    if (!sum->run.length)
        return;
    LOCAL_RATFUN(f, R->F);
    zpoly_tidy(&sum->run, R->F);
    qpoly_take(&f.num, &sum->run, R->F);
    fmpq_div_fmpz(f.num.content, f.num.content, &sum->denominator);
    fmpz_one(&sum->denominator);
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

/* Moves past /7, if that is there and the divisor is small and not 0. */
static const char *scan_divisor(ulong *divisor, const char *at, const char *end) {
    *divisor = 0;
    const char *next = at + (at < end && *at == '/');
    for (; next > at && next < end && next - at <= 18 && is_digit(*next); next++)
        *divisor = 10 * *divisor + (ulong)(*next - '0');
    if (*divisor)
        return next;
    *divisor = 1;
    return at;
}

/* Brings the run and the new coefficient over one denominator. */
static void share_denominator(term_sum *sum, ulong divisor, const ring *R) {
    if (divisor == 1 && fmpz_is_one(&sum->denominator))
        return;
    if (fmpz_bits(&sum->denominator) > RUN_DENOMINATOR_BITS)
        close_run(sum, R);
    const ulong missing = divisor / n_gcd(divisor, fmpz_fdiv_ui(&sum->denominator, divisor));
    if (missing > 1) {
        _fmpz_vec_scalar_mul_ui(sum->run.coeffs, sum->run.coeffs, sum->run.length, missing);
        fmpz_mul_ui(&sum->denominator, &sum->denominator, missing);
    }
    fmpz_mul(&sum->coefficient, &sum->coefficient, &sum->denominator);
    fmpz_divexact_ui(&sum->coefficient, &sum->coefficient, divisor);
}

/* Takes a term like 12*x^2*y*dx, or Mathematica's (12*x^2)/7. Anything else is left, for the
 * general way. Not inlined, so that its arrays are not on the stack at every level of nesting. */
__attribute__((noinline)) static bool take_monomial(parser *p, term_sum *sum, bool negative) {
    const ring *R = p->R;
    const char *end = p->text.end, *start = skip_space(p->at, end);
    const bool bracketed = start < end && *start == '(' && p->depth <= LIMIT_NESTING;
    start += bracketed;
    const char *at = scan_coefficient(sum, start, end);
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
    if (bracketed && (at == end || *at++ != ')'))
        return false;
    ulong divisor;
    at = skip_space(scan_divisor(&divisor, at, end), end);
    if (at < end && *at != '+' && *at != '-' && *at != ')')
        return false;
    if (!exponents_equal(derivatives, sum->derivatives, R->vars)) {
        close_run(sum, R);
        memcpy(sum->derivatives, derivatives, (size_t)R->vars * sizeof *derivatives);
    }
    share_denominator(sum, divisor, R);
    if (negative)
        fmpz_neg(&sum->coefficient, &sum->coefficient);
    zpoly_append(&sum->run, &sum->coefficient, exponents, R->F);
    p->at = at;
    return true;
}

static bool tidy_terms(parser *p, op *terms, const char *start) {
    if (!proceed_unless(p, start, sum_excess(terms, p->R)))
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
    term_sum sum = {
        .run = zpoly_zero(R->F), .denominator = 1, .derivatives = NEW(int32_t, R->vars)};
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
            if (!proceed_unless(p, term_start, why))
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
    return parse_group(p, &sum) && proceed_unless(p, start, value_expand(out, &sum, p->R));
}

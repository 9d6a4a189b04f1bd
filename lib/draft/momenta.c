#include "draft/momenta.h"

#include "expression/extent.h"
#include "source/token.h"

static const lexicon SIGNS = {.signs = " ** "};

void momentum_reader_init(momentum_reader *reader, wc_context *context, const feynman_family *K,
                          const ring *of_document) {
    name_list names = {0};
    EACH (a, family_momenta(K))
        for (slong b = a; b < family_momenta(K); b++) {
            buffer name = {0};
            put_scalar_product(&name, K, a, b);
            buffer_string(&name);
            PUSH(names, name.at);
        }
    const slong products = names.count;
    EACH (s, ring_plain_symbols(of_document))
        PUSH(names, string_copy(of_document->names.at[s]));
    *reader = (momentum_reader){context, K, ring_new(&names, 0), .products = products};
    vocabulary_init(&reader->words, reader->R, (dialect){.prefixes = ""}, NULL, NULL);
}

void momentum_reader_clear(momentum_reader *reader) {
    vocabulary_clear(&reader->words);
    ring_free(reader->R);
}

excerpt_list cut_before(excerpt text, const char *signs) {
    excerpt_list pieces = {0};
    PUSH(pieces, text);
    bool is_after_operand = false;
    for (token t; (t = take_token(&text, &SIGNS)).kind != TOKEN_END;) {
        if (t.kind == TOKEN_NUMBER) /* it may be 1e-3 */
            text = excerpt_from(text, number_end(t.text.start, text.end, (dialect){0}));
        if (is_after_operand && token_in(t, signs)) {
            LAST(pieces).end = t.text.start;
            PUSH(pieces, excerpt_from(text, t.text.start));
        }
        is_after_operand = t.kind != TOKEN_SIGN || token_in(t, " . ");
    }
    return pieces;
}

excerpt_list signed_terms(excerpt text) {
    return cut_before(text, " + - ");
}

/* One entry for a scalar; for a vector, the coefficient of each momentum. */
typedef struct {
    bool is_vector;
    ratfun_list entries;
} quantity;

static void quantity_clear(quantity *q) {
    ratfuns_clear(&q->entries);
}
#define LOCAL_QUANTITY(q) SCOPED(quantity_clear) quantity q = {0}

static void set_zero(quantity *q, bool is_vector, const momentum_reader *r) {
    quantity_clear(q);
    q->is_vector = is_vector;
    ratfuns_init(&q->entries, is_vector ? family_momenta(r->K) : 1, r->R->F);
}

typedef struct {
    const name_list *momenta;
    bool wants_momentum;
    excerpt found;
} name_search;

static bool is_not_wanted(void *data, excerpt name, bool differentiated) {
    (void)differentiated;
    name_search *search = data;
    if ((find_in_names(search->momenta, name) >= 0) == search->wants_momentum)
        search->found = name;
    return !search->found.start;
}

/* The first name that is a momentum, or the first that is none. It may be empty. */
static excerpt first_name(const momentum_reader *r, excerpt text, bool is_momentum) {
    name_search search = {&r->K->momenta, is_momentum, {0}};
    visit_names(text, (dialect){0}, is_not_wanted, &search);
    return search.found;
}

/* A name in the suspect text may be meant for a momentum. */
static wc_status refuse_kind(const momentum_reader *r, excerpt where, excerpt suspect,
                             const char *what, const char *fault) {
    const excerpt name = first_name(r, suspect, false);
    if (!name.start)
        return REFUSE_AT(r->context, trimmed(where), "%s %s", what, fault);
    return REFUSE_AT(r->context, name,
                     "%s %s; if %.*s is a momentum, declare it in loops: or legs:", what, fault,
                     QUOTE(name));
}

static wc_status check_product(const momentum_reader *r, excerpt where, const ratfun *a,
                               const ratfun *b, slong exponent_of_b) {
    extent size = {0};
    if (ratfun_is_zero(a) || ratfun_is_zero(b))
        return WC_OK;
    extent_times_poly(&size, ratfun_primitive(a), ratfun_content(a), 1, r->R->F);
    extent_times_poly(&size, ratfun_primitive(b), ratfun_content(b), (double)exponent_of_b,
                      r->R->F);
    const refusal *excess = extent_excess(&size, r->R->names.count);
    return excess ? GIVE_UP_AT(r->context, trimmed(where), "%s", excess->text) : WC_OK;
}

static wc_status multiply(quantity *q, const quantity *by, const momentum_reader *r,
                          excerpt where) {
    const field *F = r->R->F;
    LOCAL_QUANTITY(result);
    set_zero(&result, q->is_vector != by->is_vector, r);
    LOCAL_RATFUN(term, F);
    LOCAL_RATFUN(symbol, F);
    EACH (a, q->entries.count)
        EACH (b, by->entries.count) {
            TRY(check_product(r, where, q->entries.at + a, by->entries.at + b, 1));
            ratfun_mul(&term, q->entries.at + a, by->entries.at + b, F);
            if (q->is_vector && by->is_vector) {
                ratfun_set_symbol(&symbol, product_index(r->K, a, b), F);
                ratfun_mul(&term, &term, &symbol, F);
            }
            ratfun *sum = result.entries.at + (result.is_vector ? a + b : 0);
            ratfun_add(sum, sum, &term, F);
        }
    SWAP(*q, result);
    return WC_OK;
}

static wc_status invert(quantity *q, const momentum_reader *r, excerpt where) {
    if (q->is_vector || ratfun_is_zero(q->entries.at))
        return REFUSE_AT(r->context, trimmed(where), "division by %s",
                         q->is_vector ? "a momentum" : "zero");
    ratfun_inv(q->entries.at, q->entries.at, r->R->F);
    return WC_OK;
}

static wc_status raise_to(quantity *q, const momentum_reader *r, excerpt text) {
    const field *F = r->R->F;
    LOCAL_FMPQ(number);
    TRY(parse_number(r->context, number, text));
    if (!fmpz_is_one(fmpq_denref(number)))
        return REFUSE_AT(r->context, trimmed(text), "a power of momenta must be an integer");
    if (fmpz_bits(fmpq_numref(number)) >= FLINT_BITS - 2 ||
        FLINT_ABS(fmpz_get_si(fmpq_numref(number))) > LIMIT_POWER)
        return GIVE_UP_AT(r->context, trimmed(text), "this power is past the limit of %d",
                          LIMIT_POWER);
    slong exponent = fmpz_get_si(fmpq_numref(number));
    LOCAL_QUANTITY(odd_part);
    set_zero(&odd_part, false, r);
    ratfun_set_si(odd_part.entries.at, 1, F);
    if (q->is_vector) {
        if (exponent % 2)
            TRY(multiply(&odd_part, q, r, text));
        TRY(multiply(q, q, r, text));
        exponent = (exponent - FLINT_ABS(exponent % 2)) / 2;
    }
    if (exponent < 0)
        TRY(invert(q, r, text));
    TRY(check_product(r, text, odd_part.entries.at, q->entries.at, FLINT_ABS(exponent)));
    ratfun_pow(q->entries.at, q->entries.at, FLINT_ABS(exponent), F);
    return multiply(q, &odd_part, r, text);
}

static wc_status read_sum(quantity *out, const momentum_reader *r, excerpt text, slong depth);

static wc_status read_without_momenta(quantity *out, const momentum_reader *r, excerpt text) {
    set_zero(out, false, r);
    return parse_function(r->context, out->entries.at, text, &r->words);
}

static wc_status read_factor(quantity *out, const momentum_reader *r, excerpt text, slong depth) {
    const field *F = r->R->F;
    if (!first_name(r, text, true).start)
        return read_without_momenta(out, r, text);
    bool is_negative = false;
    token base;
    while (token_in(base = take_token(&text, &SIGNS), " + - "))
        is_negative ^= *base.text.start == '-';
    const slong momentum = find_in_names(&r->K->momenta, base.text);
    if (momentum >= 0) {
        set_zero(out, true, r);
        ratfun_set_si(out->entries.at + momentum, 1, F);
    } else if (token_opens(base, '(')) {
        TRY(read_sum(out, r, token_inside(base), depth + 1));
    } else {
        return REFUSE_AT(r->context, base.text,
                         "momenta may only be added, multiplied with * and raised to integers");
    }
    const token next = take_token(&text, &SIGNS);
    if (token_in(next, " ^ ** "))
        TRY(raise_to(out, r, text));
    else if (next.kind != TOKEN_END)
        return REFUSE_AT(r->context, next.text,
                         "expected an operator; a scalar product is written k*p");
    if (is_negative)
        EACH (a, out->entries.count)
            ratfun_neg(out->entries.at + a, out->entries.at + a, F);
    return WC_OK;
}

static wc_status read_product(quantity *out, const momentum_reader *r, excerpt text, slong depth) {
    if (!first_name(r, text, true).start)
        return read_without_momenta(out, r, text);
    OWNED excerpt_list factors = cut_before(text, " * / ");
    TRY(read_factor(out, r, factors.at[0], depth));
    for (slong k = 1; k < factors.count; k++) {
        const excerpt operand = excerpt_from(factors.at[k], factors.at[k].start + 1);
        LOCAL_QUANTITY(next);
        TRY(read_factor(&next, r, operand, depth));
        if (*factors.at[k].start == '/')
            TRY(invert(&next, r, operand));
        TRY(multiply(out, &next, r, operand));
    }
    return WC_OK;
}

static wc_status read_sum(quantity *out, const momentum_reader *r, excerpt text, slong depth) {
    if (depth > LIMIT_NESTING)
        return GIVE_UP_AT(r->context, text, "brackets are nested past the limit of %d",
                          LIMIT_NESTING);
    OWNED excerpt_list terms = signed_terms(text);
    TRY(read_product(out, r, terms.at[0], depth));
    for (slong k = 1; k < terms.count; k++) {
        LOCAL_QUANTITY(next);
        TRY(read_product(&next, r, terms.at[k], depth));
        if (next.is_vector != out->is_vector)
            return refuse_kind(r, terms.at[k], next.is_vector ? terms.at[0] : terms.at[k],
                               "a scalar", "is added to a momentum");
        EACH (a, out->entries.count)
            ratfun_add(out->entries.at + a, out->entries.at + a, next.entries.at + a, r->R->F);
    }
    return WC_OK;
}

wc_status read_scalar(ratfun *out, const momentum_reader *reader, excerpt text, const char *what) {
    TRY(check_brackets(reader->context, text));
    LOCAL_QUANTITY(value);
    TRY(read_sum(&value, reader, text, 0));
    if (value.is_vector)
        return refuse_kind(reader, text, text, what, "must be a scalar, but this is a vector");
    SWAP(*out, value.entries.at[0]);
    return conclude(reader->context, reader->R, WC_OK);
}

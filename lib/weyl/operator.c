#include "weyl/operator.h"

bool op_is_tidy(const op *P, const ring *R) {
    EACH (t, op_terms(P))
        if (ratfun_is_zero(P->coefficients.at + t) ||
            (t && order_compare(&R->order, op_monomial(P, t - 1, R), op_monomial(P, t, R)) <= 0))
            return false;
    return P->exponents.count == op_terms(P) * R->vars;
}

bool op_has_denominators(const op *P) {
    EACH (t, op_terms(P))
        if (!ratfun_is_polynomial(P->coefficients.at + t))
            return true;
    return false;
}

void op_clear(op *P) {
    ratfuns_clear(&P->coefficients);
    flint_free(P->exponents.at);
    *P = (op){0};
}

void ops_clear(op_list *list) {
    EACH (i, list->count)
        op_clear(list->at + i);
    flint_free(list->at);
    *list = (op_list){0};
}

op op_copy(const op *P, const ring *R) {
    op copy = {0};
    LOCAL_RATFUN(c, R->F);
    EACH (t, op_terms(P)) {
        ratfun_set(&c, P->coefficients.at + t, R->F);
        op_append(&copy, &c, op_monomial(P, t, R), R);
    }
    return copy;
}

op_list ops_copy(const op_list *list, const ring *R) {
    op_list copy = {0};
    EACH (i, list->count)
        PUSH(copy, op_copy(list->at + i, R));
    return copy;
}

op op_of_monomial(const int32_t *exponents, const ring *R) {
    op P = {0};
    LOCAL_RATFUN(one, R->F);
    ratfun_set_si(&one, 1, R->F);
    op_append(&P, &one, exponents, R);
    return P;
}

op op_of_function(ratfun *f, const ring *R) {
    op P = {0};
    op_append(&P, f, NULL, R);
    return P;
}

void op_append(op *P, ratfun *coefficient, const int32_t *exponents, const ring *R) {
    if (ratfun_is_zero(coefficient))
        return;
    RESERVE(P->exponents, P->exponents.count + R->vars);
    EACH (i, R->vars)
        P->exponents.at[P->exponents.count++] = exponents ? exponents[i] : 0;
    PUSH(P->coefficients, *coefficient);
    *coefficient = ratfun_zero(R->F);
}

void op_append_all(op *P, op *Q, const ring *R) {
    EACH (t, op_terms(Q))
        op_append(P, Q->coefficients.at + t, op_monomial(Q, t, R), R);
    op_clear(Q);
}

typedef struct {
    const op *P;
    const ring *R;
} sort_key;

static int compare_terms(const void *data, int32_t a, int32_t b) {
    const sort_key *key = data;
    return order_compare(&key->R->order, op_monomial(key->P, b, key->R),
                         op_monomial(key->P, a, key->R));
}

void op_tidy(op *P, const ring *R) {
    const slong terms = op_terms(P);
    if (terms < 2)
        return;
    OWNED int32_t *sorted = indices_new(terms);
    sort_indices(sorted, terms, compare_terms, &(sort_key){P, R});
    LOCAL_OP tidy = {0};
    LOCAL_RATFUN(c, R->F);
    for (slong t = 0; t < terms;) {
        const int32_t *monomial = op_monomial(P, sorted[t], R);
        ratfun_list sum = {0};
        for (; t < terms && exponents_equal(monomial, op_monomial(P, sorted[t], R), R->vars); t++) {
            PUSH(sum, P->coefficients.at[sorted[t]]);
            P->coefficients.at[sorted[t]] = ratfun_zero(R->F);
        }
        sum_finish(&c, &sum, R->F);
        op_append(&tidy, &c, monomial, R);
    }
    SWAP(*P, tidy);
}

slong op_order(const op *P, const ring *R) {
    slong order = 0;
    EACH (t, op_terms(P))
        order = FLINT_MAX(order, exponents_degree(op_monomial(P, t, R), R->vars));
    return order;
}

slong ops_order(const op_list *list, const ring *R) {
    slong order = 0;
    EACH (k, list->count)
        order = FLINT_MAX(order, op_order(list->at + k, R));
    return order;
}

bool op_equal(const op *P, const op *Q, const ring *R) {
    AUDIT(op_is_tidy(P, R) && op_is_tidy(Q, R));
    if (op_terms(P) != op_terms(Q) ||
        !exponents_equal(P->exponents.at, Q->exponents.at, P->exponents.count))
        return false;
    EACH (t, op_terms(P))
        if (!ratfun_equal(P->coefficients.at + t, Q->coefficients.at + t, R->F))
            return false;
    return true;
}

void ops_digest(digest *hash, const op_list *list, const ring *R) {
    digest_word(hash, (ulong)list->count);
    EACH (i, list->count) {
        const op *P = list->at + i;
        ratfuns_digest(hash, &P->coefficients, R->F);
        EACH (k, P->exponents.count)
            digest_word(hash, (ulong)P->exponents.at[k]);
    }
}

void op_scale(op *P, const ratfun *c, const ring *R) {
    if (ratfun_is_zero(c))
        op_clear(P);
    EACH (t, op_terms(P))
        ratfun_mul(P->coefficients.at + t, P->coefficients.at + t, c, R->F);
}

/* Appends left * d^a * right * d^b by Leibniz's rule, from the variable `first` on.
 * `monomial` is a + b less the derivatives already spent on `right`. */
static void append_product(op *out, const ratfun *left, const int32_t *a, const ratfun *right,
                           int32_t *monomial, slong first, const ring *R) {
    LOCAL_RATFUN(derived, R->F);
    while (first < R->vars && !a[first])
        first++;
    if (first == R->vars) {
        ratfun_mul(&derived, left, right, R->F);
        op_append(out, &derived, monomial, R);
        return;
    }
    append_product(out, left, a, right, monomial, first + 1, R);
    LOCAL_FMPQ(ratio);
    const int32_t highest = monomial[first];
    for (int32_t k = 1; k <= a[first]; k++) {
        ratfun_derivative(&derived, k == 1 ? right : &derived, first, R->F);
        if (ratfun_is_zero(&derived))
            break;
        fmpq_set_si(ratio, a[first] - k + 1, (ulong)k);
        ratfun_scale(&derived, &derived, ratio, R->F);
        monomial[first]--;
        append_product(out, left, a, &derived, monomial, first + 1, R);
    }
    monomial[first] = highest;
}

static void multiply(op *out, const op *P, const op *Q, bool commuting, const ring *R) {
    LOCAL_OP result = {0};
    int32_t monomial[LIMIT_SYMBOLS];
    EACH (s, op_terms(P))
        EACH (t, op_terms(Q)) {
            const int32_t *a = op_monomial(P, s, R);
            EACH (i, R->vars)
                monomial[i] = a[i] + op_monomial(Q, t, R)[i];
            append_product(&result, P->coefficients.at + s, a, Q->coefficients.at + t, monomial,
                           commuting ? R->vars : 0, R);
        }
    op_tidy(&result, R);
    SWAP(*out, result);
}

void op_mul(op *out, const op *P, const op *Q, const ring *R) {
    multiply(out, P, Q, false, R);
}

void op_mul_commuting(op *out, const op *P, const op *Q, const ring *R) {
    multiply(out, P, Q, true, R);
}

void op_make_primitive(op *P, const ring *R) {
    ratfuns_make_primitive(P->coefficients.at, op_terms(P), R->F);
}

static const op *find_divisor(const int32_t *monomial, const op_list *divisors, const ring *R) {
    EACH (i, divisors->count)
        if (op_terms(divisors->at + i) &&
            exponents_divide(divisors->at[i].exponents.at, monomial, R->vars))
            return divisors->at + i;
    return NULL;
}

void op_reduce(op *P, const op_list *divisors, const ring *R) {
    AUDIT(op_is_tidy(P, R));
    LOCAL_RATFUN(c, R->F);
    int32_t shift[LIMIT_SYMBOLS];
    for (slong t = 0; t < op_terms(P);) {
        const op *divisor = find_divisor(op_monomial(P, t, R), divisors, R);
        if (!divisor) {
            t++;
            continue;
        }
        EACH (i, R->vars)
            shift[i] = op_monomial(P, t, R)[i] - divisor->exponents.at[i];
        ratfun_div(&c, P->coefficients.at + t, divisor->coefficients.at, R->F);
        ratfun_neg(&c, &c, R->F);
        op multiple = {0};
        op_append(&multiple, &c, shift, R);
        op_mul(&multiple, &multiple, divisor, R);
        op_append_all(P, &multiple, R);
        op_tidy(P, R);
    }
}

const factor *op_substitute(op *out, const op *P, const ring *from, const ring *to,
                            substitution *map) {
    LOCAL_OP image = {0};
    LOCAL_RATFUN(c, to->F);
    slong source[LIMIT_SYMBOLS];
    int32_t monomial[LIMIT_SYMBOLS];
    EACH (i, to->vars)
        source[i] = names_find(&from->names, to->names.at[i]);
    EACH (t, op_terms(P)) {
        const factor *pole = substitute(&c, P->coefficients.at + t, map);
        if (pole)
            return pole;
        EACH (i, to->vars)
            monomial[i] =
                source[i] >= 0 && source[i] < from->vars ? op_monomial(P, t, from)[source[i]] : 0;
        op_append(&image, &c, monomial, to);
    }
    op_tidy(&image, to);
    SWAP(*out, image);
    return NULL;
}

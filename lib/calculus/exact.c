/* The calculator that holds every function. It keeps a journal of its results, so that work which
 * ran out of budget can be asked for again from the start, and costs nothing up to where it
 * stopped. */
#include "calculus/calc.h"

/* Rough nanoseconds. */
enum { PER_OPERATION = 1000, PER_TERM_PRODUCT = 20, PER_WORD_FACTORED = 3000 };

typedef enum { OF_VALUE, OF_DOT, OF_INVERSE, OF_DERIVATIVE } operation;

typedef struct {
    ulong request; /* a hash of the operation and its operands */
    node result;
} journal_entry;

typedef struct {
    calc base;
    ratfun_list values;
    map derivatives;
    VEC(journal_entry) journal;
    slong position; /* in the journal */
    double spent;   /* on what the journal holds */
} exact_calc;

static const ratfun *held(const calc *C, node n) {
    return ((const exact_calc *)C)->values.at + n;
}

static double terms_of(const ratfun *f) {
    double terms = (double)ratfun_terms(f);
    EACH (i, ratfun_poles(f)->count)
        terms += (double)zpoly_terms(&ratfun_poles(f)->at[i].base->poly);
    return terms;
}

static ulong request_of(operation kind, const node *operands, slong count) {
    return hash_bytes(kind, operands, (size_t)count * sizeof *operands);
}

/* The result, if the journal reaches this far; else -1. */
static node recall(calc *C, ulong request) {
    exact_calc *self = (exact_calc *)C;
    if (!calc_ok(C) || self->position == self->journal.count)
        return -1;
    assert(self->journal.at[self->position].request == request);
    (void)request;
    return self->journal.at[self->position++].result;
}

static node remember(calc *C, ulong request, node result) {
    exact_calc *self = (exact_calc *)C;
    if (calc_ok(C)) {
        PUSH(self->journal, (journal_entry){request, result});
        self->position++;
    }
    return result;
}

static bool afford(calc *C, double nanoseconds) {
    if (calc_spend(C, nanoseconds))
        ((exact_calc *)C)->spent += nanoseconds;
    return calc_ok(C);
}

/* Takes f. The numbers 0, 1 and -1 get their own nodes. */
static node hold(calc *C, ratfun f) {
    exact_calc *self = (exact_calc *)C;
    if (!ratfun_allows_power(&f, 1, C->F))
        calc_stop(C, TOO_LARGE);
    EACH (n, MINUS_ONE + 1)
        if (ratfun_equal(&f, self->values.at + n, C->F)) {
            ratfun_clear(&f);
            return (node)n;
        }
    PUSH(self->values, f);
    return (node)self->values.count - 1;
}

static node exact_value(calc *C, const ratfun *f) {
    const ulong request = hash_word(OF_VALUE, (ulong)ratfun_terms(f));
    const node known = recall(C, request);
    return known >= 0 ? known : remember(C, request, hold(C, ratfun_copy(f, C->F)));
}

static void exact_sample(calc *C, node *out, const ratfun *functions, slong count) {
    EACH (k, count)
        out[k] = calc_value(C, functions + k);
}

static node exact_dot(calc *C, const node *pairs, slong count) {
    const ulong request = request_of(OF_DOT, pairs, count);
    const node known = recall(C, request);
    if (known >= 0)
        return known;
    double products = 0, factors = 0;
    for (slong k = 0; k < count; k += 2) {
        const ratfun *a = held(C, pairs[k]), *b = held(C, pairs[k + 1]);
        products +=
            PER_TERM_PRODUCT * terms_of(a) * terms_of(b) + ratfun_words(a) * ratfun_words(b);
        factors = FLINT_MAX(factors, (double)(ratfun_poles(a)->count + ratfun_poles(b)->count));
    }
    if (!afford(C, PER_OPERATION * (double)count + products * (1 + factors / 2)))
        return ZERO;
    ratfun_list sum = {0};
    for (slong k = 0; k < count; k += 2)
        sum_add_product(&sum, held(C, pairs[k]), held(C, pairs[k + 1]), C->F);
    ratfun result = ratfun_zero(C->F);
    sum_finish(&result, &sum, C->F);
    return remember(C, request, hold(C, result));
}

static node exact_inverse(calc *C, node a) {
    const ulong request = request_of(OF_INVERSE, &a, 1);
    const node known = recall(C, request);
    if (known >= 0)
        return known;
    const double degree = (double)fmpq_mpoly_total_degree_si(ratfun_numerator(held(C, a)), C->F->q);
    if (!afford(C, PER_WORD_FACTORED * (ratfun_words(held(C, a)) +
                                        (ratfun_terms(held(C, a)) > 1 ? degree * degree / 10 : 0))))
        return ZERO;
    ratfun result = ratfun_zero(C->F);
    ratfun_inv(&result, held(C, a), C->F);
    return remember(C, request, hold(C, result));
}

static node differentiate(calc *C, node a, slong variable) {
    exact_calc *self = (exact_calc *)C;
    node slope = map_get(&self->derivatives, pair_key(a, (int32_t)variable));
    if (slope >= 0)
        return slope;
    const ratfun *f = held(C, a);
    const double passes = 2 + 2 * (terms_of(f) - (double)ratfun_terms(f));
    if (!afford(C, PER_OPERATION + passes * (PER_TERM_PRODUCT * terms_of(f) + ratfun_words(f))))
        return ZERO;
    ratfun result = ratfun_zero(C->F);
    ratfun_derivative(&result, held(C, a), variable, C->F);
    slope = hold(C, result);
    map_put(&self->derivatives, pair_key(a, (int32_t)variable), slope);
    return slope;
}

static node exact_derivative(calc *C, node a, slong variable) {
    const ulong request = request_of(OF_DERIVATIVE, (node[]){a, (node)variable}, 2);
    const node known = recall(C, request);
    return known >= 0 ? known : remember(C, request, differentiate(C, a, variable));
}

static double exact_cost(const calc *C, node a) {
    return zpoly_words(ratfun_primitive(held(C, a))) + ratfun_words(held(C, a));
}

static setback exact_finish(calc *C, ratfun *results, const node *outputs, slong count,
                            const assignment *at, slong *pole) {
    SCOPED(substitution_clear) substitution map = {0};
    if (at)
        substitution_init_at(&map, at, C->F);
    *pole = -1;
    for (slong i = 0; i < count && *pole < 0; i++)
        if (!at)
            ratfun_set(results + i, held(C, outputs[i]), C->F);
        else if (substitute(results + i, held(C, outputs[i]), &map))
            *pole = i;
    return NO_SETBACK;
}

static void exact_free(calc *C) {
    exact_calc *self = (exact_calc *)C;
    ratfuns_clear(&self->values);
    map_clear(&self->derivatives);
    flint_free(self->journal.at);
    flint_free(self);
}

calc *calc_new_exact(wc_context *context, const field *F, slong vars, double budget) {
    static const calc_methods methods = {exact_value,   exact_sample,     exact_dot,
                                         exact_inverse, exact_derivative, exact_cost,
                                         exact_finish,  exact_free};
    exact_calc *self = NEW(exact_calc, 1);
    self->base = (calc){&methods, context, F, vars, budget, NULL, NO_SETBACK};
    ratfuns_init(&self->values, MINUS_ONE + 1, F);
    ratfun_set_si(self->values.at + ONE, 1, F);
    ratfun_set_si(self->values.at + MINUS_ONE, -1, F);
    return &self->base;
}

void calc_resume_exact(calc *C, double budget) {
    exact_calc *self = (exact_calc *)C;
    self->position = 0;
    C->budget = budget - self->spent;
    C->setback = field_failure(C->F) ? TOO_LARGE : NO_SETBACK;
}

/* Derivatives of a recorded program, as further steps of it. Working with Taylor coefficients keeps
 * the cost polynomial in the order, where repeated differentiation would double it each time
 * (Griewank and Walther, Evaluating Derivatives, chapter 13). A product gives a convolution, and an
 * inverse b = 1/a the recurrence b_n = -b_0 (a_1 b_(n-1) + ... + a_n b_0).
 *
 * Programs are deep, so there is a stack in place of recursion. It holds pairs of a node and an
 * order. An attempt that lacks a coefficient puts that on top, and is made again later. */
#include "calculus/trace.h"

enum { UNKNOWN = -1 };
enum { PER_LOOKUP = 15 }; /* rough nanoseconds */

/* The coefficient if it is known. Otherwise it is put on the stack, to be computed first. */
static node request(tracer *T, node a, int32_t order, int_list *stack) {
    if (!order)
        return a;
    const int32_t *exponents = tuple_at(&T->orders, order);
    EACH (i, T->base.vars)
        if (exponents[i] && !(T->lineages.at[a].variables & variable_bit(i)))
            return ZERO;
    const node known = map_get(&T->taylor, pair_key(a, order));
    if (known == UNKNOWN) {
        PUSH(*stack, a);
        PUSH(*stack, order);
    }
    return known;
}

/* The first pair is (0, order). */
static int_list splittings(tracer *T, int32_t order) {
    while (T->splittings.count <= order)
        PUSH(T->splittings, (int_list){0});
    int_list *pairs = T->splittings.at + order;
    if (!pairs->count) {
        const slong vars = T->base.vars;
        int32_t whole[LIMIT_SYMBOLS], part[LIMIT_SYMBOLS] = {0}, rest[LIMIT_SYMBOLS];
        memcpy(whole, tuple_at(&T->orders, order), (size_t)vars * sizeof *whole);
        do {
            EACH (i, vars)
                rest[i] = whole[i] - part[i];
            PUSH(*pairs, tuples_add(&T->orders, part));
            PUSH(*pairs, tuples_add(&T->orders, rest));
        } while (exponents_next(part, whole, vars) && calc_spend(&T->base, 10 * PER_LOOKUP));
    }
    return *pairs;
}

static node of_leaf(tracer *T, node a, int32_t order) {
    const field *F = T->base.F;
    LOCAL_QPOLY(p, F);
    fmpq_mpoly_set(&p, ratfun_numerator(&T->leaves.at[T->program.steps.at[a].first]), F->q);
    EACH (i, T->base.vars)
        for (slong k = 1; k <= tuple_at(&T->orders, order)[i] && zpoly_terms(qpoly_primitive(&p));
             k++) {
            calc_spend(&T->base, 10 * PER_LOOKUP * (1 + zpoly_words(qpoly_primitive(&p))));
            fmpq_mpoly_derivative(&p, &p, i, F->q);
            fmpq_mpoly_scalar_div_si(&p, &p, k, F->q);
        }
    return trace_poly(T, &p);
}

/* A Taylor coefficient of a Taylor coefficient is a multiple of a higher one of the origin. */
static node of_coefficient(tracer *T, lineage line, int32_t order, int_list *stack) {
    int32_t sum[LIMIT_SYMBOLS];
    LOCAL_FMPZ(scale);
    LOCAL_FMPZ(binomial);
    fmpz_one(scale);
    EACH (i, T->base.vars) {
        const int32_t added = tuple_at(&T->orders, order)[i];
        sum[i] = tuple_at(&T->orders, line.order)[i] + added;
        fmpz_bin_uiui(binomial, (ulong)sum[i], (ulong)added);
        fmpz_mul(scale, scale, binomial);
    }
    const node deeper = request(T, line.origin, tuples_add(&T->orders, sum), stack);
    return deeper == UNKNOWN ? UNKNOWN : calc_mul(&T->base, trace_integer(T, scale), deeper);
}

/* Gathers the products in the coefficient of a b, from the splitting `first` on. */
static void convolve(tracer *T, node_list *pairs, node a, node b, int_list split, slong first,
                     int_list *stack) {
    if (!T->lineages.at[a].variables)
        split.count = 2;
    else if (!T->lineages.at[b].variables)
        first = split.count - 2;
    calc_spend(&T->base, PER_LOOKUP * (double)(split.count - first));
    for (slong k = first; k < split.count; k += 2) {
        const node left = request(T, a, split.at[k], stack);
        if (left != ZERO)
            push_pair(pairs, left, request(T, b, split.at[k + 1], stack));
    }
}

/* UNKNOWN if it has put something on the stack. */
static node attempt(tracer *T, node a, int32_t order, int_list *stack, node_list *pairs) {
    const slp_step step = T->program.steps.at[a];
    if (step.kind == SLP_INPUT)
        return of_leaf(T, a, order);
    if (T->lineages.at[a].origin != ZERO)
        return of_coefficient(T, T->lineages.at[a], order, stack);
    const slong height = stack->count;
    const int_list split = splittings(T, order);
    const node *operands = slp_operands(&T->program, a);
    pairs->count = 0;
    if (step.kind == SLP_INVERSE)
        convolve(T, pairs, operands[0], a, split, 2, stack);
    else
        for (slong k = 0; k < step.count; k += 2)
            convolve(T, pairs, operands[k], operands[k + 1], split, 0, stack);
    if (stack->count > height)
        return UNKNOWN;
    const node sum = calc_dot(&T->base, pairs);
    return step.kind == SLP_INVERSE ? calc_mul(&T->base, calc_mul(&T->base, MINUS_ONE, a), sum)
                                    : sum;
}

node trace_taylor(tracer *T, node a, int32_t order) {
    OWNED int_list stack = {0};
    OWNED node_list pairs = {0};
    node result = request(T, a, order, &stack);
    while (stack.count && calc_ok(&T->base)) {
        const node top = stack.at[stack.count - 2], first_new = (node)T->lineages.count;
        const int32_t top_order = LAST(stack);
        result = map_get(&T->taylor, pair_key(top, top_order));
        if (result == UNKNOWN)
            result = attempt(T, top, top_order, &stack, &pairs);
        if (result == UNKNOWN)
            continue;
        map_put(&T->taylor, pair_key(top, top_order), result);
        if (result >= first_new && T->lineages.at[top].origin == ZERO) {
            T->lineages.at[result].origin = top;
            T->lineages.at[result].order = top_order;
        }
        stack.count -= 2;
    }
    return calc_ok(&T->base) ? result : ZERO;
}

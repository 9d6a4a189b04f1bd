#include "feynman/identities.h"

#include "feynman/routing.h"

/* Operators */

static void add_shift(shift_operator *P, slong raised, slong lowered, const ratfun *coefficient,
                      const field *F) {
    if (!ratfun_is_zero(coefficient))
        PUSH(*P, (shift_term){(int32_t)raised, (int32_t)lowered, ratfun_copy(coefficient, F)});
}

/* Multiplication by a sum of the propagators and of 1. */
static void add_lowerings(shift_operator *P, slong raised, const ratfun *row,
                          const identities *ids) {
    const slong n = family_propagators(ids->K);
    EACH (i, n + 1)
        add_shift(P, raised, i < n ? i : -1, row + i, ids->F);
}

/* Each row of the augmented matrix says that two sums are equal: one of the loop products and 1,
 * and one of the propagators and 1. */
static void invert_propagators(identities *ids) {
    const feynman_family *K = ids->K;
    const field *F = ids->F;
    const slong n = family_propagators(K), width = loop_products(K) + 1;
    LOCAL_MATRIX both = matrix_zero(n + 1, width + n + 1, F);
    EACH (j, n)
        EACH (s, width)
            ratfun_set(entry(&both, j, s), entry(&K->propagators, j, s), F);
    ratfun_set_si(entry(&both, n, width - 1), 1, F);
    /* In reverse, so that the later of dependent propagators are the ones that go unused. */
    ratfun_set_si(entry(&both, n, width + n), 1, F);
    EACH (j, n)
        ratfun_set_si(entry(&both, j, width + n - 1 - j), 1, F);
    OWNED slong *pivots = NEW(slong, n + 1);
    matrix_rref(&both, pivots, F);
    assert(pivots[width - 1] == width - 1);
    EACH (row, n + 1)
        EACH (j, n / 2)
            SWAP(*entry(&both, row, width + j), *entry(&both, row, width + n - 1 - j));
    ids->in_propagators = matrix_block(&both, 0, width, width, n + 1, F);
    for (slong row = width; row <= n; row++) {
        PUSH(ids->vanishing, (shift_operator){0});
        add_lowerings(&LAST(ids->vanishing), -1, entry(&both, row, width), ids);
    }
}

/* The change of the integrand if the routing's momenta move by `motion`, and the rows of the
 * propagators change by `own` besides, unless that is null. If the legs move, the routing only adds
 * a shift of the loop momenta. */
static shift_operator variation(const matrix *motion, const matrix *own, const identities *ids) {
    const feynman_family *K = ids->K;
    const field *F = ids->F;
    const slong n = family_propagators(K);
    LOCAL_MATRIX unit = matrix_identity(family_momenta(K), F), X = {0};
    matrix_mul(&X, &ids->inverse_frame, motion, F);
    matrix_mul(&X, &X, &ids->frame, F);
    LOCAL_MATRIX changes = own ? matrix_copy(own, F) : matrix_zero(n, loop_products(K) + 1, F);
    EACH (j, n)
        EACH (a, K->loops)
            for (slong b = a; b < family_momenta(K); b++) {
                const ratfun *c = entry(&K->propagators, j, product_index(K, a, b));
                if (ratfun_is_zero(c))
                    continue;
                ratfun *change = entry(&changes, j, 0);
                add_scalar_product(change, c, entry(&X, a, 0), entry(&unit, b, 0), K, F);
                add_scalar_product(change, c, entry(&unit, a, 0), entry(&X, b, 0), K, F);
            }
    matrix_mul(&changes, &changes, &ids->in_propagators, F);
    EACH (k, changes.entries.count)
        ratfun_neg(changes.entries.at + k, changes.entries.at + k, F);
    shift_operator P = {0};
    EACH (j, n)
        add_lowerings(&P, j, entry(&changes, j, 0), ids);
    return P;
}

/* A sum of legs that is orthogonal to them all may be added to any leg. */
static void add_null_shifts(identities *ids) {
    const feynman_family *K = ids->K;
    if (!K->legs)
        return;
    LOCAL_MATRIX kernel = matrix_nullspace(&K->products, ids->F);
    EACH (k, kernel.columns)
        EACH (e, K->legs) {
            LOCAL_MATRIX X = matrix_zero(family_momenta(K), family_momenta(K), ids->F);
            EACH (f, K->legs)
                ratfun_set(entry(&X, K->loops + e, K->loops + f), entry(&kernel, f, k), ids->F);
            PUSH(ids->vanishing, variation(&X, NULL, ids));
        }
}

static void add_vanishing(identities *ids) {
    const feynman_family *K = ids->K;
    const field *F = ids->F;
    const slong momenta = family_momenta(K);
    EACH (e, K->legs)
        EACH (f, e) {
            LOCAL_MATRIX X = matrix_zero(momenta, momenta, F);
            EACH (g, K->legs) {
                ratfun_set(entry(&X, K->loops + g, K->loops + f), entry(&K->products, g, e), F);
                ratfun_neg(entry(&X, K->loops + g, K->loops + e), entry(&K->products, g, f), F);
            }
            PUSH(ids->vanishing, variation(&X, NULL, ids));
        }
    EACH (b, momenta)
        EACH (a, K->loops) {
            LOCAL_MATRIX X = matrix_zero(momenta, momenta, F);
            ratfun_set_si(entry(&X, a, b), 1, F);
            PUSH(ids->vanishing, variation(&X, NULL, ids));
            if (a == b)
                add_shift(&LAST(ids->vanishing), -1, -1, &K->dimension, F);
        }
}

/* Solves X G + G X^T = dG for the matrix G of the legs' products. There is a solution even if G is
 * singular: from G n = 0 follows n dG n = 0. */
static matrix leg_motion(const feynman_family *K, slong variable, const field *F) {
    const slong legs = K->legs, unknowns = legs * legs;
    LOCAL_MATRIX system = matrix_zero(unknowns, unknowns + 1, F);
    EACH (e, legs)
        EACH (f, e + 1) {
            ratfun *row = entry(&system, e * legs + f, 0);
            EACH (g, legs) {
                ratfun_add(row + e * legs + g, row + e * legs + g, entry(&K->products, g, f), F);
                ratfun_add(row + f * legs + g, row + f * legs + g, entry(&K->products, g, e), F);
            }
            ratfun_derivative(row + unknowns, entry(&K->products, e, f), variable, F);
        }
    OWNED slong *pivots = NEW(slong, unknowns);
    const slong rank = legs ? matrix_rref(&system, pivots, F) : 0;
    matrix X = matrix_zero(family_momenta(K), family_momenta(K), F);
    EACH (row, rank) {
        assert(pivots[row] < unknowns || field_failure(F));
        if (pivots[row] < unknowns)
            SWAP(*entry(&X, K->loops + pivots[row] / legs, K->loops + pivots[row] % legs),
                 *entry(&system, row, unknowns));
    }
    return X;
}

void identities_init(identities *ids, const wc_document *document) {
    const feynman_family *K = document->family;
    const field *F = document->R->F;
    *ids = (identities){.K = K, .F = F};
    SCOPED(routing_clear) routing best = find_routing(K, F);
    SWAP(ids->frame, best.frame);
    matrix_inverse(&ids->inverse_frame, &ids->frame, F);
    invert_propagators(ids);
    add_null_shifts(ids);
    add_vanishing(ids);
    EACH (i, document->R->vars) {
        LOCAL_MATRIX X = leg_motion(K, i, F), own = matrix_copy(&K->propagators, F);
        EACH (k, own.entries.count)
            ratfun_derivative(own.entries.at + k, own.entries.at + k, i, F);
        PUSH(ids->derivatives, variation(&X, &own, ids));
    }
}

static void shift_operator_clear(shift_operator *P) {
    EACH (t, P->count)
        ratfun_clear(&P->at[t].coefficient);
    flint_free(P->at);
}

void identities_clear(identities *ids) {
    matrix_clear(&ids->in_propagators);
    matrix_clear(&ids->frame);
    matrix_clear(&ids->inverse_frame);
    EACH (k, ids->vanishing.count)
        shift_operator_clear(ids->vanishing.at + k);
    EACH (i, ids->derivatives.count)
        shift_operator_clear(ids->derivatives.at + i);
    flint_free(ids->vanishing.at);
    flint_free(ids->derivatives.at);
}

/* Sums */

void add_shifted(power_sum *out, const shift_operator *P, const int32_t *powers,
                 const ratfun *scale, const identities *ids) {
    const slong n = family_propagators(ids->K);
    LOCAL_RATFUN(c, ids->F);
    int32_t shifted[LIMIT_PROPAGATORS];
    EACH (t, P->count) {
        const shift_term *term = P->at + t;
        if (term->raised >= 0 && !powers[term->raised])
            continue;
        memcpy(shifted, powers, (size_t)n * sizeof *powers);
        ratfun_set_si(&c, term->raised >= 0 ? shifted[term->raised]++ : 1, ids->F);
        if (term->lowered >= 0)
            shifted[term->lowered]--;
        ratfun_mul(&c, &c, &term->coefficient, ids->F);
        ratfun_mul(&c, &c, scale, ids->F);
        power_sum_add(out, shifted, n, &c, ids->F);
    }
}

power_sum differentiate_sum(const power_sum *sum, slong variable, const ratfun *drift,
                            const identities *ids) {
    const field *F = ids->F;
    power_sum out = {0};
    LOCAL_RATFUN(slope, F);
    LOCAL_RATFUN(drifted, F);
    EACH (k, sum->count) {
        const power_term *term = sum->at + k;
        ratfun_derivative(&slope, &term->coefficient, variable, F);
        ratfun_mul(&drifted, &term->coefficient, drift, F);
        ratfun_add(&slope, &slope, &drifted, F);
        power_sum_add(&out, term->powers.at, term->powers.count, &slope, F);
        add_shifted(&out, ids->derivatives.at + variable, term->powers.at, &term->coefficient, ids);
    }
    return out;
}

static void times_loop_product(power_sum *sum, slong product, const identities *ids) {
    SCOPED(shift_operator_clear) shift_operator P = {0};
    add_lowerings(&P, -1, entry(&ids->in_propagators, product, 0), ids);
    SCOPED(power_sum_clear) power_sum out = {0};
    EACH (k, sum->count)
        add_shifted(&out, &P, sum->at[k].powers.at, &sum->at[k].coefficient, ids);
    SWAP(*sum, out);
}

power_sum times_numerator(const power_sum *sum, const identities *ids) {
    const power_sum *numerator = &ids->K->numerator;
    power_sum out = {0};
    LOCAL_RATFUN(c, ids->F);
    EACH (k, numerator->count) {
        SCOPED(power_sum_clear) power_sum part = power_sum_copy(sum, ids->F);
        EACH (s, loop_products(ids->K))
            EACH (times, numerator->at[k].powers.at[s])
                times_loop_product(&part, s, ids);
        EACH (t, part.count) {
            ratfun_mul(&c, &part.at[t].coefficient, &numerator->at[k].coefficient, ids->F);
            power_sum_add(&out, part.at[t].powers.at, part.at[t].powers.count, &c, ids->F);
        }
    }
    return out;
}

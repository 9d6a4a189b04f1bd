#include "segment/system.h"

segment segment_new(const space *S, slong rank) {
    segment M = {.S = S, .rank = rank};
    ratfuns_init(&M.radicands, S->roots, S->F);
    return M;
}

void segment_clear(segment *M) {
    EACH (k, M->terms.count)
        ratfun_clear(&M->terms.at[k].coefficient);
    flint_free(M->terms.at);
    ratfuns_clear(&M->kernels);
    ratfuns_clear(&M->radicands);
    *M = (segment){0};
}

static ratfun take(ratfun *f, const space *S) {
    ratfun taken = ratfun_zero(S->F);
    SWAP(taken, *f);
    return taken;
}

int32_t segment_add_kernel(segment *M, ratfun *f, slong *order) {
    *order = exact_order(f, M->S->eps, M->S);
    exact_times_power(f, M->S->eps, -*order, M->S);
    PUSH(M->kernels, take(f, M->S));
    return (int32_t)M->kernels.count - 1;
}

void segment_add_term(segment *M, slong row, slong column, int32_t kernel, ratfun *coefficient) {
    assert(!M->terms.count || LAST(M->terms).row <= row);
    const slong order = exact_order(coefficient, M->S->eps, M->S);
    PUSH(M->terms,
         (segment_term){(int32_t)row, (int32_t)column, kernel, order, take(coefficient, M->S)});
}

void segment_add_entry(segment *M, slong row, slong column, ratfun *f) {
    if (ratfun_is_zero(f))
        return;
    slong order;
    const int32_t kernel = segment_add_kernel(M, f, &order);
    LOCAL_RATFUN(coefficient, M->S->F);
    ratfun_set_si(&coefficient, 1, M->S->F);
    exact_times_power(&coefficient, M->S->eps, order, M->S);
    segment_add_term(M, row, column, kernel, &coefficient);
}

segment segment_copy(const segment *M) {
    const field *F = M->S->F;
    segment copy = segment_new(M->S, M->rank);
    copy.is_dlog = M->is_dlog;
    EACH (k, M->terms.count) {
        PUSH(copy.terms, M->terms.at[k]);
        LAST(copy.terms).coefficient = ratfun_copy(&M->terms.at[k].coefficient, F);
    }
    EACH (k, M->kernels.count)
        PUSH(copy.kernels, ratfun_copy(M->kernels.at + k, F));
    EACH (k, M->radicands.count)
        ratfun_set(copy.radicands.at + k, M->radicands.at + k, F);
    return copy;
}

segment segment_reversed(const segment *M) {
    const space *S = M->S;
    segment reversed = segment_copy(M);
    EACH (k, M->kernels.count) {
        SCOPED(ratfun_clear) ratfun kernel = exact_from_other_end(M->kernels.at + k, S);
        ratfun_neg(reversed.kernels.at + k, &kernel, S->F);
    }
    EACH (k, M->radicands.count) {
        SCOPED(ratfun_clear) ratfun radicand = exact_from_other_end(M->radicands.at + k, S);
        SWAP(reversed.radicands.at[k], radicand);
    }
    return reversed;
}

/* One round of Bellman and Ford. A null list of the kernels' weights stands for the terms' orders.
 */
static bool relax(slong *heights, const segment *M, const slong *weights) {
    bool changed = false;
    EACH (k, M->terms.count) {
        const segment_term *term = M->terms.at + k;
        const slong limit = heights[term->column] + (weights ? weights[term->kernel] : term->order);
        changed |= limit < heights[term->row];
        heights[term->row] = FLINT_MIN(heights[term->row], limit);
    }
    return changed;
}

bool lower_orders(slong *orders, const segment *const *segments, slong count) {
    EACH (round, segments[0]->rank + 1) {
        bool changed = false;
        EACH (k, count)
            changed |= relax(orders, segments[k], NULL);
        if (!changed)
            return true;
    }
    return false;
}

static segment shifted_entries(const segment *M, const slong *shifts) {
    const space *S = M->S;
    segment B = segment_new(S, M->rank);
    EACH (k, M->radicands.count)
        ratfun_set(B.radicands.at + k, M->radicands.at + k, S->F);
    LOCAL_RATFUN(f, S->F);
    slong next = 0;
    EACH (i, M->rank) {
        for (; next < M->terms.count && M->terms.at[next].row == i; next++) {
            const segment_term *term = M->terms.at + next;
            algebraic_mul(&f, M->kernels.at + term->kernel, &term->coefficient, S->R);
            exact_times_power(&f, S->t, 1 + shifts[term->column] - shifts[i], S);
            segment_add_entry(&B, i, term->column, &f);
        }
        ratfun_set_si(&f, -shifts[i], S->F);
        segment_add_entry(&B, i, i, &f);
    }
    return B;
}

bool segment_at_origin(segment *B, slong *shifts, const segment *M) {
    const space *S = M->S;
    OWNED slong *weights = NEW(slong, M->kernels.count);
    EACH (k, M->kernels.count)
        weights[k] = 1 + exact_order(M->kernels.at + k, S->t, S);
    EACH (i, M->rank)
        shifts[i] = 0;
    slong rounds = 0;
    while (relax(shifts, M, weights))
        if (++rounds > M->rank)
            return false;
    if (rounds) {
        *B = shifted_entries(M, shifts);
        return true;
    }
    *B = segment_copy(M);
    EACH (k, B->kernels.count)
        exact_times_power(B->kernels.at + k, S->t, 1, S);
    return true;
}

void continue_roots(balls *roots, const segment *M, const acb_t from, const acb_t to,
                    slong precision) {
    const evaluator e = {M->S, NULL, precision};
    LOCAL_ACB(before);
    LOCAL_ACB(ratio);
    EACH (k, roots->count) {
        if (!root_moves(M, k))
            continue;
        evaluate_polynomial(before, M->radicands.at + k, from, e);
        evaluate_polynomial(ratio, M->radicands.at + k, to, e);
        acb_div(ratio, ratio, before, precision);
        acb_sqrt(ratio, ratio, precision);
        acb_mul(roots->at + k, roots->at + k, ratio, precision);
    }
}

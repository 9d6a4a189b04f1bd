#include "calculus/rewriting.h"

enum { PER_TERM_SEEN = 4 }; /* rough nanoseconds */

void rewriting_clear(rewriting *W) {
    EACH (k, W->columns.count)
        flint_free(W->columns.at[k].rule.at);
    flint_free(W->columns.at);
    accumulator_clear(&W->sum);
}

int32_t rewriting_add_rule(rewriting *W, sparse_vector *row) {
    calc *C = W->sum.C;
    if (!row->count || !calc_ok(C))
        return -1;
    slong top = 0;
    EACH (k, row->count)
        if (W->compare(W->order, row->at[k].index, row->at[top].index) > 0)
            top = k;
    const sparse_term leading = sparse_take(row, top);
    const node scale = calc_mul(C, MINUS_ONE, calc_inverse(C, leading.coefficient));
    EACH (k, row->count)
        row->at[k].coefficient = calc_mul(C, scale, row->at[k].coefficient);
    rewritten_column *pivot = W->columns.at + leading.index;
    assert(pivot->state != RULE);
    W->pivots += pivot->state == FREE;
    *pivot = (rewritten_column){RULE, *row, -1};
    *row = (sparse_vector){0};
    return leading.index;
}

/* Replaces each pivot among the terms by its rule, which must be fresh. */
static void apply_rules(rewriting *W, sparse_vector *terms) {
    bool changes = false;
    EACH (k, terms->count)
        changes |= W->columns.at[terms->at[k].index].state != FREE;
    if (!changes)
        return;
    EACH (k, terms->count) {
        const sparse_term t = terms->at[k];
        const rewritten_column *c = W->columns.at + t.index;
        if (c->state == FREE)
            accumulate(&W->sum, t.index, ONE, t.coefficient);
        else
            accumulate_vector(&W->sum, t.coefficient, &c->rule);
    }
    accumulator_collect(&W->sum, terms);
}

/* Whether the column is a pivot whose rule is missing, or may hold pivots that are newer. */
static bool is_stale(const rewriting *W, int32_t id) {
    const rewritten_column *c = W->columns.at + id;
    return c->state == UNEXPANDED || (c->state == RULE && c->refreshed != W->pivots);
}

/* A rule waits on the stack for those of its terms. They are lower, so there is no cycle. */
void rewriting_refresh(rewriting *W, int32_t root) {
    OWNED int_list stack = {0};
    if (is_stale(W, root))
        PUSH(stack, root);
    while (stack.count && calc_ok(W->sum.C)) {
        const int32_t id = LAST(stack);
        if (W->columns.at[id].state == UNEXPANDED) {
            OWNED sparse_vector row = {0};
            W->expand(W->owner, &row, id);
            rewriting_add_rule(W, &row);
            continue;
        }
        rewritten_column *c = W->columns.at + id;
        const slong height = stack.count;
        if (c->refreshed != W->pivots) {
            calc_spend(W->sum.C, PER_TERM_SEEN * (double)c->rule.count);
            EACH (k, c->rule.count)
                if (is_stale(W, c->rule.at[k].index))
                    PUSH(stack, c->rule.at[k].index);
            if (stack.count > height)
                continue;
            apply_rules(W, &c->rule);
            c->refreshed = W->pivots;
        }
        stack.count--;
    }
}

void rewriting_reduce(rewriting *W, sparse_vector *terms) {
    EACH (k, terms->count)
        rewriting_refresh(W, terms->at[k].index);
    if (calc_ok(W->sum.C))
        apply_rules(W, terms);
}

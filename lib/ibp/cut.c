#include "ibp/cut.h"

enum { COMPLEXITY_BITS = 11, TIE_BITS = FLINT_BITS - 2 * COMPLEXITY_BITS };

cut cut_new(const sector *S, slong propagators, nmod_t mod) {
    return (cut){S, mod, .integrals = {.width = propagators}};
}

void cut_clear(cut *c) {
    tuples_clear(&c->integrals);
    EACH (dots, c->fronts.count)
        flint_free(c->fronts.at[dots].waiting.at);
    flint_free(c->fronts.at);
    flint_free(c->columns.at);
    flint_free(c->rules.at);
    flint_free(c->terms.at);
    flint_free(c->multiples.at);
    flint_free(c->queue.at);
    flint_free(c->masters.at);
}

/* Columns */

static ulong append_digit(ulong weight, slong digit, slong bits) {
    return weight << bits | FLINT_MIN((ulong)digit, (UWORD(1) << bits) - 1);
}

/* Ties go by the last powers, as far as a word holds them. */
static ulong weight_of(const int32_t *powers, slong n) {
    const complexity size = complexity_of(powers, n);
    const slong bits = FLINT_MAX(TIE_BITS / n, 1);
    ulong weight =
        append_digit(append_digit(0, size.dots, COMPLEXITY_BITS), size.rank, COMPLEXITY_BITS);
    for (slong j = n - 1, room = TIE_BITS; j >= 0 && room >= bits; j--, room -= bits)
        weight = append_digit(weight, powers[j] > 0 ? powers[j] - 1 : -powers[j], bits);
    return weight;
}

int32_t cut_column_of(cut *c, const int32_t *powers) {
    const int32_t column = tuples_add(&c->integrals, powers);
    if (column == c->columns.count)
        PUSH(c->columns, (cut_column){weight_of(powers, c->integrals.width), .rule = -1});
    c->is_too_large |= column >= LIMIT_SECTOR_COLUMNS;
    return column;
}

/* Shares what is left among the first `count` powers. */
static void distribute(int_list *out, cut *c, int32_t *powers, slong count, complexity left) {
    if (!count && !left.dots && !left.rank)
        PUSH(*out, cut_column_of(c, powers));
    if (!count || c->is_too_large)
        return;
    const slong j = count - 1;
    const bool is_line = has_line(c->S->lines, j);
    const line_set earlier = ((line_set)1 << j) - 1;
    const bool is_last = !(earlier & (is_line ? c->S->lines : ~c->S->lines));
    const slong most = is_line ? left.dots : left.rank;
    for (slong share = is_last ? most : 0; share <= most; share++) {
        powers[j] = (int32_t)(is_line ? 1 + share : -share);
        distribute(out, c, powers, j,
                   (complexity){left.dots - is_line * share, left.rank - !is_line * share});
    }
}

void list_columns(int_list *out, cut *c, complexity size) {
    int32_t powers[LIMIT_PROPAGATORS];
    distribute(out, c, powers, c->integrals.width, size);
}

/* Elimination. The queue holds the columns of the sum that is being reduced. */

static inline void add_value(cut *c, int32_t index, ulong value) {
    cut_column *column = c->columns.at + index;
    column->value = nmod_add(column->value, value, c->mod);
    if (!column->is_queued)
        heap_push(&c->queue, column->weight, index);
    column->is_queued = true;
}

/* Leaves the sum empty. */
static void add_sum(cut *c, residue_sum *sum) {
    EACH (k, sum->count)
        add_value(c, sum->at[k].index, sum->at[k].value);
    sum->count = 0;
}

static residue_entry take_top(cut *c) {
    const int32_t index = heap_pop(&c->queue).index;
    cut_column *column = c->columns.at + index;
    const ulong value = column->value;
    column->value = 0;
    column->is_queued = false;
    return (residue_entry){index, value};
}

/* Applies rules until the hardest column is free, and takes that. Its value is 0 if none is left.
 */
static residue_entry take_free(cut *c, residue_sum *multiples) {
    while (c->queue.count) {
        const residue_entry top = take_top(c);
        const int32_t rule = c->columns.at[top.index].rule;
        if (!top.value)
            continue;
        if (rule < 0)
            return top;
        PUSH(*multiples, (residue_entry){rule, top.value});
        const ulong quotient = n_mulmod_precomp_shoup(top.value, c->mod.n);
        const slong end = c->rules.at[rule].terms_end;
        for (slong k = rule ? c->rules.at[rule - 1].terms_end : 0; k < end; k++)
            add_value(c, c->terms.at[k].index,
                      n_mulmod_shoup(top.value, c->terms.at[k].value, quotient, c->mod.n));
    }
    return (residue_entry){0};
}

void cut_declare_master(cut *c, int32_t column) {
    c->columns.at[column].is_master = true;
    PUSH(c->masters, column);
    c->revisions++;
}

void cut_forget_master(cut *c, int32_t column) {
    slong kept = 0;
    EACH (k, c->masters.count)
        if (c->masters.at[k] != column)
            c->masters.at[kept++] = c->masters.at[k];
    c->masters.count = kept;
    c->columns.at[column].is_master = false;
    c->revisions++;
}

void cut_add_equation(cut *c, equation_maker *maker, equation source) {
    make_equation(maker, c->S, source.kind, tuple_at(&c->integrals, source.seed));
    EACH (t, maker->terms.coefficients.count)
        add_value(c, cut_column_of(c, term_powers(maker, t)),
                  residue_of(maker->C, maker->terms.coefficients.at[t]));
    const slong known = c->multiples.count;
    const residue_entry pivot = take_free(c, &c->multiples);
    if (!pivot.value) {
        c->multiples.count = known;
        return;
    }
    const ulong scale = nmod_neg(nmod_inv(pivot.value, c->mod), c->mod);
    for (residue_entry term; (term = take_free(c, &c->multiples)).value;)
        PUSH(c->terms, (residue_entry){term.index, nmod_mul(term.value, scale, c->mod)});
    c->columns.at[pivot.index].rule = (int32_t)c->rules.count;
    PUSH(c->rules, (cut_rule){source, scale, c->terms.count, c->multiples.count});
    if (c->columns.at[pivot.index].is_master)
        cut_forget_master(c, pivot.index);
    c->is_too_large |= c->terms.count + c->multiples.count > LIMIT_SECTOR_TERMS;
}

/* From multiples of the rows to multiples of their equations. */
static void find_weights(const cut *c, residue_sum *weights, const residue_sum *multiples) {
    OWNED ulong *of_rows = NEW(ulong, c->rules.count);
    EACH (k, multiples->count)
        of_rows[multiples->at[k].index] = multiples->at[k].value;
    weights->count = 0;
    for (slong rule = c->rules.count - 1; rule >= 0; rule--) {
        if (!of_rows[rule])
            continue;
        const ulong weight = nmod_mul(of_rows[rule], c->rules.at[rule].scale, c->mod);
        PUSH(*weights, (residue_entry){(int32_t)rule, weight});
        const slong end = c->rules.at[rule].multiples_end;
        for (slong k = rule ? c->rules.at[rule - 1].multiples_end : 0; k < end; k++) {
            ulong *sum = of_rows + c->multiples.at[k].index;
            *sum = nmod_add(*sum, nmod_mul(weight, c->multiples.at[k].value, c->mod), c->mod);
        }
    }
}

int32_t cut_reduce(cut *c, residue_sum *sum, residue_sum *weights) {
    OWNED residue_sum multiples = {0};
    add_sum(c, sum);
    int32_t obstacle = -1;
    for (residue_entry term; (term = take_free(c, &multiples)).value;) {
        PUSH(*sum, term);
        if (obstacle < 0 && !c->columns.at[term.index].is_master)
            obstacle = term.index;
    }
    if (weights)
        find_weights(c, weights, &multiples);
    return obstacle;
}

void cut_take_back(cut *c, slong rules) {
    EACH (column, c->columns.count)
        if (c->columns.at[column].rule >= rules)
            c->columns.at[column].rule = -1;
    c->rules.count = rules;
    c->terms.count = rules ? LAST(c->rules).terms_end : 0;
    c->multiples.count = rules ? LAST(c->rules).multiples_end : 0;
}

void cut_tidy(cut *c, residue_sum *sum) {
    add_sum(c, sum);
    while (c->queue.count) {
        const residue_entry term = take_top(c);
        if (term.value)
            PUSH(*sum, term);
    }
}

#include "groebner/macaulay_state.h"

enum { PER_ROW = 400 }; /* rough nanoseconds */

static int32_t column_of(macaulay *m, const int32_t *exponents) {
    const int32_t id = tuples_add(&m->monomials, exponents);
    if (id == m->columns.count)
        PUSH(m->columns, (column){0});
    return id;
}

static int32_t shifted_column(macaulay *m, int32_t id, slong variable, int32_t delta) {
    const int32_t shifted = tuples_shift(&m->monomials, id, variable, delta);
    if (shifted == m->columns.count)
        PUSH(m->columns, (column){0});
    return shifted;
}

static int compare_columns(const macaulay *m, int32_t a, int32_t b) {
    return order_compare(&m->order, tuple_at(&m->monomials, a), tuple_at(&m->monomials, b));
}

static void accumulate(macaulay *m, int32_t id, node a, node b) {
    if (a == ZERO || b == ZERO)
        return;
    node_list *sum = &m->columns.at[id].sum;
    if (!sum->count)
        PUSH(m->touched, id);
    push_pair(sum, a, b);
}

static void collect(macaulay *m, term_list *out) {
    out->count = 0;
    EACH (k, m->touched.count) {
        node_list *sum = &m->columns.at[m->touched.at[k]].sum;
        const node coefficient = calc_dot(&m->T->base, sum);
        sum->count = 0;
        if (coefficient != ZERO)
            PUSH(*out, (term){m->touched.at[k], coefficient});
    }
    m->touched.count = 0;
}

/* Leibniz: d^a c d^e is the sum over b of a!/(a - b)! c_b d^(a - b + e), for Taylor coefficients
 * c_b. */
static void expand(macaulay *m, term_list *out, row source) {
    const slong vars = m->R->vars;
    const generator_state *g = m->generators.at + source.generator;
    int32_t shift[LIMIT_SYMBOLS], bound[LIMIT_SYMBOLS], spent[LIMIT_SYMBOLS] = {0},
                                                        exponents[LIMIT_SYMBOLS];
    EACH (i, vars) {
        shift[i] = tuple_at(&m->monomials, source.shift)[i];
        bound[i] = FLINT_MIN(shift[i], g->reach[i]);
    }
    LOCAL_FMPZ(falling);
    do {
        fmpz_one(falling);
        EACH (i, vars)
            EACH (k, spent[i])
                fmpz_mul_si(falling, falling, shift[i] - k);
        const node scale = trace_integer(m->T, falling);
        const int32_t order = tuples_add(&m->T->orders, spent);
        EACH (t, g->terms.count) {
            const node coefficient = trace_taylor(m->T, g->terms.at[t].coefficient, order);
            if (coefficient == ZERO)
                continue;
            EACH (i, vars)
                exponents[i] =
                    tuple_at(&m->monomials, g->terms.at[t].column)[i] + shift[i] - spent[i];
            accumulate(m, column_of(m, exponents), scale, coefficient);
        }
    } while (exponents_next(spent, bound, vars) &&
             calc_spend(&m->T->base, 40 * (double)g->terms.count));
    collect(m, out);
}

/* Solves the relation, which it takes, for its leading monomial. */
static void make_rule(macaulay *m, term_list *relation) {
    calc *C = &m->T->base;
    if (!relation->count)
        return;
    slong top = 0;
    EACH (k, relation->count)
        if (compare_columns(m, relation->at[k].column, relation->at[top].column) > 0)
            top = k;
    const term leading = relation->at[top];
    relation->at[top] = relation->at[--relation->count];
    const node scale = calc_mul(C, MINUS_ONE, calc_inverse(C, leading.coefficient));
    EACH (k, relation->count)
        relation->at[k].coefficient = calc_mul(C, scale, relation->at[k].coefficient);
    column *pivot = m->columns.at + leading.column;
    if (pivot->state == FREE) {
        m->pivots++;
        pivot->birth = m->degree;
    }
    pivot->state = RULE;
    pivot->rule = *relation;
    pivot->refreshed = -1;
    *relation = (term_list){0};
}

/* Replaces each pivot among the terms by its rule, which must be fresh. */
static void apply_rules(macaulay *m, term_list *terms) {
    bool changes = false;
    EACH (k, terms->count)
        changes |= m->columns.at[terms->at[k].column].state != FREE;
    if (!changes)
        return;
    EACH (k, terms->count) {
        const term t = terms->at[k];
        const column *c = m->columns.at + t.column;
        if (c->state == FREE)
            accumulate(m, t.column, ONE, t.coefficient);
        EACH (j, c->rule.count)
            accumulate(m, c->rule.at[j].column, t.coefficient, c->rule.at[j].coefficient);
    }
    collect(m, terms);
}

static bool is_stale(const macaulay *m, int32_t id) {
    const column *c = m->columns.at + id;
    return c->state == UNEXPANDED || (c->state == RULE && c->refreshed != m->pivots);
}

void macaulay_refresh(macaulay *m, int32_t root) {
    OWNED int_list stack = {0};
    if (is_stale(m, root))
        PUSH(stack, root);
    while (stack.count && calc_ok(&m->T->base)) {
        const int32_t id = LAST(stack);
        if (m->columns.at[id].state == UNEXPANDED) {
            OWNED term_list relation = {0};
            expand(m, &relation, m->columns.at[id].source);
            if (calc_ok(&m->T->base))
                make_rule(m, &relation);
            continue;
        }
        column *c = m->columns.at + id;
        const slong height = stack.count;
        if (c->refreshed != m->pivots) {
            calc_spend(&m->T->base, 4 * (double)c->rule.count);
            EACH (k, c->rule.count)
                if (is_stale(m, c->rule.at[k].column))
                    PUSH(stack, c->rule.at[k].column);
            if (stack.count > height)
                continue;
            apply_rules(m, &c->rule);
            c->refreshed = m->pivots;
        }
        stack.count--;
    }
}

/* False if the row reduces to zero. */
static bool add_row(macaulay *m, row added) {
    if (m->columns.at[added.leading].state == FREE) {
        m->columns.at[added.leading].state = UNEXPANDED;
        m->columns.at[added.leading].source = added;
        m->columns.at[added.leading].birth = m->degree;
        return true;
    }
    OWNED term_list relation = {0};
    expand(m, &relation, added);
    EACH (k, relation.count)
        macaulay_refresh(m, relation.at[k].column);
    if (!calc_ok(&m->T->base))
        return false;
    apply_rules(m, &relation);
    const bool useful = relation.count > 0;
    make_rule(m, &relation);
    return useful;
}

typedef VEC(row) row_queue;

/* Rows are ordered compatibly with multiplication, so every derivative of a row that reduced to
 * zero would too: the syzygy criterion of Faugere's F5. */
static void queue_row(macaulay *m, row_queue *queue, int32_t generator, int32_t shift) {
    int32_t exponents[LIMIT_SYMBOLS];
    EACH (i, m->R->vars)
        if (tuple_at(&m->monomials, shift)[i] &&
            map_get(&m->useful, pair_key(generator, shifted_column(m, shift, i, -1))) < 0)
            return;
    EACH (i, m->R->vars)
        exponents[i] = tuple_at(&m->monomials, shift)[i] +
                       tuple_at(&m->monomials, m->generators.at[generator].leading)[i];
    PUSH(*queue, (row){generator, shift, column_of(m, exponents)});
}

typedef struct {
    const macaulay *m;
    const row *rows;
} sort_key;

static int compare_rows(const void *data, int32_t a, int32_t b) {
    const sort_key *key = data;
    return compare_columns(key->m, key->rows[a].leading, key->rows[b].leading);
}

void macaulay_advance(macaulay *m) {
    OWNED row_queue queue = {0};
    m->degree++;
    calc_spend(&m->T->base, PER_ROW);
    for (int32_t j = 0; j < m->generators.count; j++) {
        generator_state *g = m->generators.at + j;
        if (g->order == m->degree)
            queue_row(m, &queue, j, 0);
        EACH (k, g->shifts.count) {
            const slong last = exponents_last(tuple_at(&m->monomials, g->shifts.at[k]), m->R->vars);
            for (slong i = FLINT_MAX(last, 0); i < m->R->vars && calc_spend(&m->T->base, PER_ROW);
                 i++)
                queue_row(m, &queue, j, shifted_column(m, g->shifts.at[k], i, 1));
        }
        g->shifts.count = 0;
    }
    OWNED int32_t *sorted = indices_new(queue.count);
    sort_indices(sorted, queue.count, compare_rows, &(sort_key){m, queue.at});
    for (slong k = 0; k < queue.count && calc_ok(&m->T->base); k++) {
        const row next = queue.at[sorted[k]];
        if (k % 256 == 0)
            progress(m->T->base.context, "learning rows", k, queue.count);
        if (add_row(m, next)) {
            map_put(&m->useful, pair_key(next.generator, next.shift), 0);
            PUSH(m->generators.at[next.generator].shifts, next.shift);
        }
    }
}

/* The free columns that can be reached from 1. False if they reach the current degree. */
static bool find_basis(macaulay *m, tuples *basis, int_list *ids) {
    if (m->columns.at[0].state == FREE) {
        tuples_add(basis, tuple_at(&m->monomials, 0));
        PUSH(*ids, 0);
    }
    for (slong j = 0; j < ids->count; j++) {
        if (exponents_degree(tuple_at(basis, j), m->R->vars) >= m->degree || j >= LIMIT_RANK ||
            !calc_spend(&m->T->base, PER_ROW))
            return false;
        EACH (i, m->R->vars) {
            const int32_t next = shifted_column(m, ids->at[j], i, 1);
            if (m->columns.at[next].state == FREE &&
                tuples_add(basis, tuple_at(&m->monomials, next)) == ids->count)
                PUSH(*ids, next);
        }
    }
    return true;
}

bool macaulay_closes(macaulay *m, module *M) {
    SCOPED(tuples_clear) tuples basis = {.width = m->R->vars};
    OWNED int_list ids = {0};
    if (!find_basis(m, &basis, &ids))
        return false;
    module_clear(M);
    module_init_monomial(M, &m->T->base, m->R, &basis);
    EACH (j, ids.count)
        EACH (i, m->R->vars) {
            const int32_t next = shifted_column(m, ids.at[j], i, 1);
            macaulay_refresh(m, next);
            const term_list *rule = &m->columns.at[next].rule;
            EACH (k, rule->count) {
                const int32_t inside =
                    tuples_find(&basis, tuple_at(&m->monomials, rule->at[k].column));
                if (inside < 0)
                    return false;
                module_row(M, i, j)[inside] = rule->at[k].coefficient;
            }
            module_learn_monomial(M, tuple_at(&m->monomials, next), module_row(M, i, j));
        }
    return calc_ok(&m->T->base);
}

static void add_generator(macaulay *m, const op *P) {
    const ring *R = m->R;
    LOCAL_OP whole = op_copy(P, R);
    bool has_denominator = false;
    EACH (t, op_terms(P))
        has_denominator |= P->coefficients.at[t].den.count > 0;
    if (has_denominator)
        op_make_primitive(&whole, R);
    generator_state g = {.reach = NEW(int32_t, R->vars), .order = op_order(P, R)};
    slong degrees[LIMIT_SYMBOLS];
    EACH (t, op_terms(&whole)) {
        const int32_t id = column_of(m, op_monomial(&whole, t, R));
        PUSH(g.terms, (term){id, calc_value(&m->T->base, whole.coefficients.at + t)});
        if (compare_columns(m, id, g.leading) > 0)
            g.leading = id;
        fmpq_mpoly_degrees_si(degrees, &whole.coefficients.at[t].num, R->F->q);
        EACH (i, R->vars)
            g.reach[i] = FLINT_MAX(g.reach[i], (int32_t)FLINT_MIN(degrees[i], INT32_MAX));
    }
    PUSH(m->generators, g);
}

static int compare_sizes(const void *data, int32_t a, int32_t b) {
    const op *generators = data;
    const slong difference = op_terms(generators + a) - op_terms(generators + b);
    return (difference > 0) - (difference < 0);
}

macaulay *macaulay_new(tracer *T, const op_list *generators, const ring *R) {
    macaulay *m = NEW(macaulay, 1);
    /* Other orders are reached from a graded one, whose matrices are far smaller. */
    *m = (macaulay){.T = T,
                    .R = R,
                    .order = {R->vars, NULL, R->order.revlex || !order_is_graded(&R->order)},
                    .monomials = {.width = R->vars},
                    .degree = -1};
    column_of(m, (int32_t[LIMIT_SYMBOLS]){0});
    /* Of the rows that lead alike, the first becomes the rule; let that be the shortest. */
    OWNED int32_t *sorted = indices_new(generators->count);
    sort_indices(sorted, generators->count, compare_sizes, generators->at);
    EACH (k, generators->count)
        if (op_terms(generators->at + sorted[k]))
            add_generator(m, generators->at + sorted[k]);
    return m;
}

void macaulay_release(macaulay **matrix) {
    macaulay *m = *matrix;
    EACH (k, m->columns.count) {
        flint_free(m->columns.at[k].rule.at);
        flint_free(m->columns.at[k].sum.at);
    }
    EACH (k, m->generators.count) {
        flint_free(m->generators.at[k].terms.at);
        flint_free(m->generators.at[k].reach);
        flint_free(m->generators.at[k].shifts.at);
    }
    flint_free(m->columns.at);
    flint_free(m->generators.at);
    flint_free(m->touched.at);
    tuples_clear(&m->monomials);
    map_clear(&m->useful);
    flint_free(m);
}

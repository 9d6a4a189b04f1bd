/* A row is a derivative of a generator, and a column a monomial in the derivatives. Elimination
 * turns a row into a rule, which gives its leading monomial as a sum of lower ones (Macaulay, 1902;
 * for Pfaffian systems, Chestnov and others, arXiv:2204.12983).
 *
 * Most rows are never needed, so all is lazy. A row whose leading column is still free claims it
 * without being expanded, since derivatives do not change a leading coefficient. A rule is brought
 * up to date only when it is used. What the trace records is thus close to what the answer needs.
 *
 * Invariant: every rule is a relation modulo the ideal, and holds lower monomials only. The free
 * columns below the current degree span that part of R/RI, but need not be independent: learn.c
 * decides when they are. */
#include "groebner/macaulay_state.h"

enum { PER_ROW = 400, PER_TERM_EXPANDED = 40, PER_TERM_SEEN = 4 }; /* rough nanoseconds */
enum { ROWS_BETWEEN_REPORTS = 256 };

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

/* Leibniz: d^a c d^e is the sum over b of a!/(a - b)! c_b d^(a - b + e), for Taylor coefficients
 * c_b. */
static void expand(macaulay *m, sparse_vector *out, row source) {
    const slong vars = m->R->vars;
    const generator_state *g = m->generators.at + source.generator;
    int32_t shift[LIMIT_SYMBOLS], bound[LIMIT_SYMBOLS], exponents[LIMIT_SYMBOLS];
    int32_t spent[LIMIT_SYMBOLS] = {0}; /* b: the derivatives that act on the coefficients */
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
                    tuple_at(&m->monomials, g->terms.at[t].index)[i] + shift[i] - spent[i];
            accumulate(&m->sum, column_of(m, exponents), scale, coefficient);
        }
    } while (exponents_next(spent, bound, vars) &&
             calc_spend(&m->T->base, PER_TERM_EXPANDED * (double)g->terms.count));
    accumulator_collect(&m->sum, out);
}

/* Solves the relation, which it takes, for its leading monomial. */
static void make_rule(macaulay *m, sparse_vector *relation) {
    calc *C = &m->T->base;
    if (!relation->count)
        return;
    slong top = 0;
    EACH (k, relation->count)
        if (compare_columns(m, relation->at[k].index, relation->at[top].index) > 0)
            top = k;
    const sparse_term leading = sparse_take(relation, top);
    const node scale = calc_mul(C, MINUS_ONE, calc_inverse(C, leading.coefficient));
    EACH (k, relation->count)
        relation->at[k].coefficient = calc_mul(C, scale, relation->at[k].coefficient);
    column *pivot = m->columns.at + leading.index;
    assert(pivot->state != RULE || !calc_ok(C));
    if (pivot->state == FREE) {
        m->pivots++;
        pivot->birth = m->degree;
    }
    pivot->state = RULE;
    pivot->rule = *relation;
    pivot->refreshed = -1;
    *relation = (sparse_vector){0};
}

/* Replaces each pivot among the terms by its rule, which must be fresh. */
static void apply_rules(macaulay *m, sparse_vector *terms) {
    bool changes = false;
    EACH (k, terms->count)
        changes |= m->columns.at[terms->at[k].index].state != FREE;
    if (!changes)
        return;
    EACH (k, terms->count) {
        const sparse_term t = terms->at[k];
        const column *c = m->columns.at + t.index;
        if (c->state == FREE)
            accumulate(&m->sum, t.index, ONE, t.coefficient);
        else
            accumulate_vector(&m->sum, t.coefficient, &c->rule);
    }
    accumulator_collect(&m->sum, terms);
}

/* Whether the column is a pivot whose rule is missing, or may hold pivots that are newer. */
static bool is_stale(const macaulay *m, int32_t id) {
    const column *c = m->columns.at + id;
    return c->state == UNEXPANDED || (c->state == RULE && c->refreshed != m->pivots);
}

/* A rule waits on the stack for those of its terms. They are lower, so there is no cycle. */
void macaulay_refresh(macaulay *m, int32_t root) {
    OWNED int_list stack = {0};
    if (is_stale(m, root))
        PUSH(stack, root);
    while (stack.count && calc_ok(&m->T->base)) {
        const int32_t id = LAST(stack);
        if (m->columns.at[id].state == UNEXPANDED) {
            OWNED sparse_vector relation = {0};
            expand(m, &relation, m->columns.at[id].source);
            if (calc_ok(&m->T->base))
                make_rule(m, &relation);
            continue;
        }
        column *c = m->columns.at + id;
        const slong height = stack.count;
        if (c->refreshed != m->pivots) {
            calc_spend(&m->T->base, PER_TERM_SEEN * (double)c->rule.count);
            EACH (k, c->rule.count)
                if (is_stale(m, c->rule.at[k].index))
                    PUSH(stack, c->rule.at[k].index);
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
    OWNED sparse_vector relation = {0};
    expand(m, &relation, added);
    EACH (k, relation.count)
        macaulay_refresh(m, relation.at[k].index);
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
        EACH (
            k,
            g->shifts.count) { /* raising the last exponent or a later one makes each shift once */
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
        if (k % ROWS_BETWEEN_REPORTS == 0)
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
            const sparse_vector *rule = &m->columns.at[next].rule;
            EACH (k, rule->count) {
                const int32_t inside =
                    tuples_find(&basis, tuple_at(&m->monomials, rule->at[k].index));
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
    if (op_has_denominators(P)) /* polynomials have finitely many Taylor coefficients */
        op_make_primitive(&whole, R);
    generator_state g = {.reach = NEW(int32_t, R->vars), .order = op_order(P, R)};
    slong degrees[LIMIT_SYMBOLS];
    EACH (t, op_terms(&whole)) {
        const int32_t id = column_of(m, op_monomial(&whole, t, R));
        PUSH(g.terms, (sparse_term){id, calc_value(&m->T->base, whole.coefficients.at + t)});
        if (compare_columns(m, id, g.leading) > 0)
            g.leading = id;
        fmpq_mpoly_degrees_si(degrees, ratfun_numerator(whole.coefficients.at + t), R->F->q);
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
                    .sum = {.C = &T->base},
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
    EACH (k, m->columns.count)
        flint_free(m->columns.at[k].rule.at);
    EACH (k, m->generators.count) {
        flint_free(m->generators.at[k].terms.at);
        flint_free(m->generators.at[k].reach);
        flint_free(m->generators.at[k].shifts.at);
    }
    flint_free(m->columns.at);
    flint_free(m->generators.at);
    accumulator_clear(&m->sum);
    tuples_clear(&m->monomials);
    map_clear(&m->useful);
    flint_free(m);
}

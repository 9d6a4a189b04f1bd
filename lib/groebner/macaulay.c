/* A row is a derivative of a generator, and a column a monomial in the derivatives. Elimination
 * turns a row into a rule, which gives its leading monomial as a sum of lower ones (Macaulay, 1902;
 * for Pfaffian systems, Chestnov and others, arXiv:2204.12983).
 *
 * Most rows are never needed, so all is lazy. A row whose leading column is still free claims it
 * without being expanded, since derivatives do not change a leading coefficient.
 *
 * Invariant: every rule is a relation modulo the ideal, and holds lower monomials only. The free
 * columns below the current degree span that part of R/RI, but need not be independent: learn.c
 * decides when they are. */
#include "groebner/macaulay_state.h"

enum { PER_ROW = 400, PER_TERM_EXPANDED = 40 }; /* rough nanoseconds */
enum { ROWS_BETWEEN_REPORTS = 256 };

static int32_t open_column(macaulay *m, int32_t id) {
    if (id == m->origins.count) {
        PUSH(m->rules.columns, (rewritten_column){0});
        PUSH(m->origins, (column_origin){0});
    }
    return id;
}

static int32_t column_of(macaulay *m, const int32_t *exponents) {
    return open_column(m, tuples_add(&m->monomials, exponents));
}

static int32_t shifted_column(macaulay *m, int32_t id, slong variable, int32_t delta) {
    return open_column(m, tuples_shift(&m->monomials, id, variable, delta));
}

static int compare_columns(const void *matrix, int32_t a, int32_t b) {
    const macaulay *m = matrix;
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
            accumulate(&m->rules.sum, column_of(m, exponents), scale, coefficient);
        }
    } while (exponents_next(spent, bound, vars) &&
             calc_spend(&m->T->base, PER_TERM_EXPANDED * (double)g->terms.count));
    accumulator_collect(&m->rules.sum, out);
}

static void expand_column(void *owner, sparse_vector *out, int32_t id) {
    macaulay *m = owner;
    expand(m, out, m->origins.at[id].source);
}

/* False if the row reduces to zero. */
static bool add_row(macaulay *m, row added) {
    if (m->rules.columns.at[added.leading].state == FREE) {
        m->rules.columns.at[added.leading].state = UNEXPANDED;
        m->origins.at[added.leading] = (column_origin){added, m->degree};
        return true;
    }
    OWNED sparse_vector relation = {0};
    expand(m, &relation, added);
    rewriting_reduce(&m->rules, &relation);
    const int32_t pivot = rewriting_add_rule(&m->rules, &relation);
    if (pivot >= 0)
        m->origins.at[pivot].birth = m->degree;
    return pivot >= 0;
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
    if (m->rules.columns.at[0].state == FREE) {
        tuples_add(basis, tuple_at(&m->monomials, 0));
        PUSH(*ids, 0);
    }
    for (slong j = 0; j < ids->count; j++) {
        if (exponents_degree(tuple_at(basis, j), m->R->vars) >= m->degree || j >= LIMIT_RANK ||
            !calc_spend(&m->T->base, PER_ROW))
            return false;
        EACH (i, m->R->vars) {
            const int32_t next = shifted_column(m, ids->at[j], i, 1);
            if (m->rules.columns.at[next].state == FREE &&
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
            rewriting_refresh(&m->rules, next);
            const sparse_vector *rule = &m->rules.columns.at[next].rule;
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
                    .rules = {{.C = &T->base}, m, compare_columns, m, .expand = expand_column},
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
    rewriting_clear(&m->rules);
    EACH (k, m->generators.count) {
        flint_free(m->generators.at[k].terms.at);
        flint_free(m->generators.at[k].reach);
        flint_free(m->generators.at[k].shifts.at);
    }
    flint_free(m->origins.at);
    flint_free(m->generators.at);
    tuples_clear(&m->monomials);
    map_clear(&m->useful);
    flint_free(m);
}

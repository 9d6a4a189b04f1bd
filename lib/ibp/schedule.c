#include "ibp/schedule.h"

#include "base/parallel.h"

enum { PER_EQUATION = 5000 }; /* rough nanoseconds */

typedef struct {
    residue_sum terms;
    bool is_done;
} open_row;

typedef struct {
    int_list rows; /* those that have it, and some that once had */
    int32_t count; /* of the rows that have it and are not done */
    ulong value;   /* in the pivot's row */
    bool is_seen;
} open_column;

typedef struct {
    nmod_t mod;
    open_row *rows;
    open_column *columns;
    heap rarest; /* an entry is stale if its column has another count by now */
} markowitz;

static void change_count(markowitz *m, int32_t column, int32_t change) {
    m->columns[column].count += change;
    if (m->columns[column].count)
        heap_push(&m->rarest, ~(ulong)m->columns[column].count, column);
}

static void add_entry(markowitz *m, int32_t row, residue_entry term) {
    PUSH(m->rows[row].terms, term);
    PUSH(m->columns[term.index].rows, row);
    change_count(m, term.index, 1);
}

static ulong value_in(const open_row *row, int32_t column) {
    EACH (k, row->terms.count)
        if (row->terms.at[k].index == column)
            return row->terms.at[k].value;
    return 0;
}

/* Adds a multiple of the pivot's row, whose values the columns hold. */
static void add_pivot_row(markowitz *m, int32_t row, const residue_sum *pivot_row, ulong scale) {
    residue_sum *terms = &m->rows[row].terms;
    slong kept = 0;
    EACH (k, terms->count) {
        residue_entry term = terms->at[k];
        open_column *column = m->columns + term.index;
        column->is_seen = column->value != 0;
        term.value = nmod_add(term.value, nmod_mul(scale, column->value, m->mod), m->mod);
        if (term.value)
            terms->at[kept++] = term;
        else
            change_count(m, term.index, -1);
    }
    terms->count = kept;
    EACH (k, pivot_row->count) {
        const residue_entry term = pivot_row->at[k];
        if (!m->columns[term.index].is_seen)
            add_entry(m, row, (residue_entry){term.index, nmod_mul(scale, term.value, m->mod)});
        m->columns[term.index].is_seen = false;
    }
}

/* Clears the column with the shortest row that has it, and returns that row. */
static int32_t clear_column(markowitz *m, int32_t column) {
    const int_list *rows = &m->columns[column].rows;
    int32_t best = -1;
    EACH (k, rows->count) {
        const open_row *row = m->rows + rows->at[k];
        if (!row->is_done && (best < 0 || row->terms.count < m->rows[best].terms.count) &&
            value_in(row, column))
            best = rows->at[k];
    }
    assert(best >= 0);
    const residue_sum *terms = &m->rows[best].terms;
    m->rows[best].is_done = true;
    EACH (k, terms->count)
        m->columns[terms->at[k].index].value = terms->at[k].value;
    const ulong scale = nmod_neg(nmod_inv(m->columns[column].value, m->mod), m->mod);
    EACH (k, rows->count) {
        const open_row *row = m->rows + rows->at[k];
        const ulong value = row->is_done ? 0 : value_in(row, column);
        if (value)
            add_pivot_row(m, rows->at[k], terms, nmod_mul(value, scale, m->mod));
    }
    EACH (k, terms->count) {
        m->columns[terms->at[k].index].value = 0;
        change_count(m, terms->at[k].index, -1);
    }
    return best;
}

typedef struct {
    equation source;
    int32_t column;
} pivot;

typedef VEC(pivot) pivot_list;

/* There are fewer pivots than weights only after bad luck. */
static pivot_list choose_pivots(const descent *D, const cut *c, const residue_sum *weights) {
    pivot_list pivots = {0};
    if (!weights->count)
        return pivots;
    OWNED open_row *rows = NEW(open_row, weights->count);
    OWNED open_column *columns = NEW(open_column, c->columns.count);
    markowitz m = {c->mod, rows, columns, {0}};
    SCOPED(calc_release) calc *C = descent_calculator(D);
    SCOPED(equation_maker_clear)
    equation_maker maker = equation_maker_new(C, D->ids, D->sectors, true);
    EACH (row, weights->count) {
        const equation source = c->rules.at[weights->at[row].index].source;
        make_equation(&maker, c->S, source.kind, tuple_at(&c->integrals, source.seed));
        EACH (t, maker.terms.coefficients.count) {
            const int32_t column = tuples_find(&c->integrals, term_powers(&maker, t));
            if (!c->columns.at[column].is_master)
                add_entry(&m, (int32_t)row,
                          (residue_entry){column, residue_of(C, maker.terms.coefficients.at[t])});
        }
    }
    while (m.rarest.count && pivots.count < weights->count) {
        const heap_item next = heap_pop(&m.rarest);
        if (~next.key != (ulong)columns[next.index].count)
            continue;
        const int32_t row = clear_column(&m, next.index);
        PUSH(pivots, (pivot){c->rules.at[weights->at[row].index].source, next.index});
    }
    EACH (row, weights->count)
        flint_free(rows[row].terms.at);
    EACH (column, c->columns.count)
        flint_free(columns[column].rows.at);
    flint_free(m.rarest.at);
    return pivots;
}

static schedule schedule_new(const descent *D) {
    const slong n = family_propagators(D->ids->K);
    return (schedule){.columns = {.width = n}, .seeds = {.width = n}};
}

static void add_masters(schedule *plan, const cut *c) {
    EACH (k, c->masters.count)
        tuples_add(&plan->columns, tuple_at(&c->integrals, c->masters.at[k]));
    plan->masters = plan->columns.count;
}

static void add_pivots(schedule *plan, const cut *c, const pivot_list *pivots) {
    EACH (k, pivots->count) {
        const pivot p = pivots->at[k];
        tuples_add(&plan->columns, tuple_at(&c->integrals, p.column));
        const int32_t seed = tuples_add(&plan->seeds, tuple_at(&c->integrals, p.source.seed));
        PUSH(plan->equations, (scheduled_equation){c->S, p.source.kind, seed});
    }
    assert(plan->columns.count == plan->masters + plan->equations.count);
}

typedef struct {
    const descent *D;
    pivot_list *pivots;
} ordering;

static void order_station(void *data, slong item, slong worker) {
    (void)worker;
    const ordering *job = data;
    const station *here = job->D->stations + item;
    job->pivots[item] = choose_pivots(job->D, &here->c, &here->weights);
}

setback schedule_descent(schedule *plan, descent *D) {
    *plan = schedule_new(D);
    ATTEMPT(descent_setback(D));
    const slong count = D->sectors->all.count;
    slong equations = 0;
    EACH (k, count) {
        add_masters(plan, &D->stations[k].c);
        equations += D->stations[k].weights.count;
    }
    OWNED pivot_list *pivots = NEW(pivot_list, count);
    parallel_for(D->context, (loop){order_station, &(ordering){D, pivots}, count,
                                    PER_EQUATION * (double)equations, "ordering equations"});
    for (slong k = count - 1; k >= 0; k--) {
        add_pivots(plan, &D->stations[k].c, pivots + k);
        flint_free(pivots[k].at);
    }
    return plan->equations.count == equations ? NO_SETBACK : UNLUCKY;
}

setback schedule_sector(schedule *plan, descent *D, slong place, const residue_sum *weights) {
    *plan = schedule_new(D);
    const cut *c = &D->stations[place].c;
    OWNED pivot_list pivots = choose_pivots(D, c, weights);
    add_masters(plan, c);
    add_pivots(plan, c, &pivots);
    return pivots.count == weights->count ? NO_SETBACK : UNLUCKY;
}

void schedule_clear(schedule *plan) {
    tuples_clear(&plan->columns);
    tuples_clear(&plan->seeds);
    flint_free(plan->equations.at);
}

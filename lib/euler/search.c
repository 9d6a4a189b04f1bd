/* The top degrees never close, and a free column can still be eliminated two degrees later. Every
 * relation is true, so to stop too early costs only masters that could have been spared. */
#include "euler/search.h"

enum {
    ROWS_BETWEEN_REPORTS = 1024,
    LIFETIME = 2,         /* the most degrees that a column was seen to outlast its own */
    CHEAP_COLUMNS = 20000 /* up to here one more degree takes under a second, and is always tried */
};
static const double MOST_PRODUCTS = 4e10;

void master_search_init(master_search *m, wc_context *context, const family *K,
                        const index_sum_list *seeds, const char *position, random_source *random) {
    *m = (master_search){context, .position = position};
    relations_init(&m->r, K, seeds);
    scout_init_random(&m->s, &m->r, NULL, random);
}

void master_search_clear(master_search *m) {
    scout_clear(&m->s);
    relations_clear(&m->r);
    flint_free(m->first_axes.at);
    flint_free(m->free_columns.at);
}

/* The relations of two axes commute. So if those of earlier factors have eliminated the column, its
 * relation follows from theirs in this degree: the criterion of Faugere's F5. */
static void add_relation(master_search *m, relation which) {
    const int32_t first_axis = m->first_axes.at[which.column];
    if (first_axis && first_axis <= which.axis)
        return;
    const int32_t pivot = scout_add(&m->s, which);
    if (which.axis < m->r.K->factors.count && pivot >= degree_start(&m->r, top_degree(&m->r)))
        m->first_axes.at[pivot] = which.axis + 1;
}

/* The factors' relations are short, and go first. To take the others axis by axis too would spare
 * more rows, but makes the rules thirty times as long. False past a limit. */
static bool add_degree(master_search *m) {
    relations *r = &m->r;
    const slong first = degree_start(r, top_degree(r)), end = LAST(r->degree_ends);
    progress(m->context, "listing integrals", 0, 0);
    if (top_degree(r) >= LIMIT_EULER_DEGREE || !relations_add_degree(r))
        return false;
    while (m->first_axes.count < r->columns.count)
        PUSH(m->first_axes, 0);
    const int32_t factors = (int32_t)r->K->factors.count;
    for (int32_t axis = 0; axis < factors; axis++)
        for (slong k = first; k < end && m->s.products < MOST_PRODUCTS; k++)
            add_relation(m, (relation){r->ascending.at[k], axis});
    for (slong k = first; k < end && m->s.products < MOST_PRODUCTS; k++) {
        if ((k - first) % ROWS_BETWEEN_REPORTS == 0)
            progress(m->context, "learning rows", k - first, end - first);
        for (int32_t axis = factors; axis < r->K->axes + r->K->seams.count; axis++)
            add_relation(m, (relation){r->ascending.at[k], axis});
    }
    return m->s.products < MOST_PRODUCTS;
}

/* False if the row reduces to a column of the top degree. */
static bool reach(master_search *m, map *seen, const pooled_row *row) {
    OWNED residue_vector terms = {0};
    scout_reduce(&m->s, &terms, row);
    EACH (k, terms.count) {
        const int32_t column = terms.at[k].index;
        if (column >= degree_start(&m->r, top_degree(&m->r)) || m->free_columns.count > LIMIT_RANK)
            return false;
        if (map_get(seen, (ulong)column) < 0) {
            map_put(seen, (ulong)column, 0);
            PUSH(m->free_columns, column);
        }
    }
    return true;
}

/* With its derivatives. */
static bool reach_sum(master_search *m, map *seen, const index_sum *f) {
    OWNED pooled_row row = {0};
    sum_row(&row, &m->r, f);
    bool is_below = reach(m, seen, &row);
    for (slong i = 0; i < m->r.K->R->vars && is_below; i++) {
        derivative_row(&row, &m->r, f, i);
        is_below = reach(m, seen, &row);
    }
    return is_below;
}

static bool is_below_top(const relations *r, const index_sum *f) {
    EACH (t, f->coefficients.count)
        if (exponents_degree(term_indices(f, t, r->K), r->K->factors.count) >= top_degree(r))
            return false;
    return true;
}

static bool find_closure(master_search *m) {
    relations *r = &m->r;
    SCOPED(map_clear) map seen = {0};
    m->free_columns.count = 0;
    EACH (j, r->seeds->count)
        if (!is_below_top(r, r->seeds->at + j))
            return false;
    EACH (j, r->seeds->count)
        if (!reach_sum(m, &seen, r->seeds->at + j))
            return false;
    SCOPED(index_sums_clear) index_sum_list sums = {0};
    EACH (k, m->free_columns.count) {
        PUSH(sums, column_sum(r->K, tuple_at(&r->columns, m->free_columns.at[k])));
        if (!reach_sum(m, &seen, &LAST(sums)))
            return false;
    }
    sort_columns(&m->free_columns, r);
    return true;
}

bool master_search_holds(master_search *m, int32_t column) {
    assert(m->is_closed);
    const slong count = m->free_columns.count;
    SCOPED(map_clear) map seen = {0};
    EACH (k, count)
        map_put(&seen, (ulong)m->free_columns.at[k], 0);
    SCOPED(index_sums_clear) index_sum_list sums = {0};
    PUSH(sums, column_sum(m->r.K, tuple_at(&m->r.columns, column)));
    const bool holds = reach_sum(m, &seen, sums.at) && m->free_columns.count == count;
    m->free_columns.count = count;
    return holds;
}

bool master_search_has_free_top(const master_search *m) {
    for (slong k = degree_start(&m->r, top_degree(&m->r)); k < m->r.columns.count; k++)
        if (scout_is_free(&m->s, (int32_t)k))
            return true;
    return false;
}

static bool seems_final(const master_search *m) {
    if (!m->free_columns.count || m->free_columns.count == m->known_rank)
        return true;
    const slong age = top_degree(&m->r) - column_degree(&m->r, LAST(m->free_columns));
    if (m->r.columns.count < CHEAP_COLUMNS)
        return m->free_columns.count == m->earlier_count && age > LIFETIME;
    return age >= LIFETIME || !master_search_has_free_top(m);
}

wc_status master_search_advance(master_search *m) {
    do {
        m->earlier_count = m->is_closed ? m->free_columns.count : -1;
        const slong degree = top_degree(&m->r);
        if (!add_degree(m))
            return GIVE_UP(
                m->context,
                "%s: no final set of masters was found up to degree %ld, and the next "
                "passes the limit of %d degrees, %d integrals or %.0e products; a "
                "regulator in each integer exponent, such as x^delta, may lower the degree",
                m->position, degree, LIMIT_EULER_DEGREE, LIMIT_EULER_COLUMNS, MOST_PRODUCTS);
        m->is_closed = find_closure(m);
    } while (!m->is_closed || !seems_final(m));
    return WC_OK;
}

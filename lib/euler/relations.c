#include "euler/relations.h"

void pooled_rows_clear(pooled_rows *rows) {
    EACH (k, rows->count)
        flint_free(rows->at[k].at);
    flint_free(rows->at);
    *rows = (pooled_rows){0};
}

static int32_t add_to_pool(relations *r, const ratfun *f) {
    if (ratfun_is_zero(f))
        return -1;
    PUSH(r->pool, ratfun_copy(f, r->K->R->F));
    return (int32_t)r->pool.count - 1;
}

typedef struct {
    const relations *r;
    slong first;
    const wide *spreads;
    const bool *moves; /* by axis: a factor that has a variable */
} column_order;

/* Short vectors are lower. That keeps the rules ten times shorter than a lexicographic order does,
 * and leaves masters with simple poles. A pole that moves with the variables is the higher. */
static int compare_columns(const void *data, int32_t a, int32_t b) {
    const column_order *order = data;
    if (order->spreads[a] != order->spreads[b])
        return order->spreads[a] < order->spreads[b] ? -1 : 1;
    const tuples *columns = &order->r->columns;
    const int32_t *x = tuple_at(columns, order->first + a),
                  *y = tuple_at(columns, order->first + b);
    slong excess = 0;
    EACH (i, columns->width)
        excess += order->moves[i] ? x[i] - y[i] : 0;
    for (slong i = columns->width - 1; i >= 0 && !excess; i--)
        excess = y[i] - x[i];
    return (excess > 0) - (excess < 0);
}

/* Adds the seeds of the new degree, and gives all its columns their heights. */
static void close_degree(relations *r) {
    const family *K = r->K;
    EACH (j, r->seeds->count)
        EACH (t, r->seeds->at[j].coefficients.count) {
            const int32_t *place = term_indices(r->seeds->at + j, t, K);
            if (exponents_degree(place, K->factors.count) == r->degree_ends.count)
                tuples_add(&r->columns, place);
        }
    const slong first = r->ascending.count, count = r->columns.count - first;
    OWNED wide *spreads = NEW(wide, count);
    EACH (k, count)
        EACH (i, K->axes) {
            const slong exponent = tuple_at(&r->columns, first + k)[i];
            spreads[k] += (wide)(exponent * exponent);
        }
    OWNED bool *moves = NEW(bool, K->axes);
    const slong shifts = K->shifts.coefficients.count;
    EACH (i, K->R->vars)
        EACH (t, shifts)
            EACH (k, K->factors.count)
                moves[k] |=
                    r->shift_slopes[i * shifts + t] >= 0 && term_indices(&K->shifts, t, K)[k];
    OWNED int32_t *sorted = indices_new(count);
    sort_indices(sorted, count, compare_columns, &(column_order){r, first, spreads, moves});
    RESERVE(r->heights, r->columns.count);
    r->heights.count = r->columns.count;
    EACH (k, count) {
        PUSH(r->ascending, (int32_t)first + sorted[k]);
        r->heights.at[LAST(r->ascending)] = (int32_t)(first + k);
    }
    PUSH(r->degree_ends, (int32_t)r->columns.count);
}

void relations_init(relations *r, const family *K, const index_sum_list *seeds) {
    const field *F = K->R->F;
    const slong shifts = K->shifts.coefficients.count;
    *r = (relations){K,
                     .columns = {.width = K->axes},
                     .seeds = seeds,
                     .weighted_shifts = NEW(int32_t, K->axes * shifts),
                     .shift_slopes = NEW(int32_t, K->R->vars * shifts),
                     .slope_keys = {.width = K->factors.count + 2}};
    LOCAL_RATFUN(f, F);
    EACH (t, shifts) {
        const ratfun *c = K->shifts.coefficients.at + t;
        EACH (i, K->axes) {
            ratfun_scale(&f, c, &(fmpq){term_indices(&K->shifts, t, K)[i], 1}, F);
            r->weighted_shifts[i * shifts + t] = add_to_pool(r, &f);
        }
        EACH (i, K->R->vars) {
            ratfun_derivative(&f, c, i, F);
            r->shift_slopes[i * shifts + t] = add_to_pool(r, &f);
        }
    }
    close_degree(r);
}

void relations_clear(relations *r) {
    tuples_clear(&r->columns);
    flint_free(r->ascending.at);
    flint_free(r->heights.at);
    flint_free(r->degree_ends.at);
    ratfuns_clear(&r->pool);
    flint_free(r->weighted_shifts);
    flint_free(r->shift_slopes);
    map_clear(&r->diagonals);
    tuples_clear(&r->slope_keys);
    flint_free(r->slope_terms.at);
}

slong column_degree(const relations *r, int32_t column) {
    slong degree = 0;
    while (column >= r->degree_ends.at[degree])
        degree++;
    return degree;
}

int compare_heights(const void *r, int32_t a, int32_t b) {
    const int32_t *heights = ((const relations *)r)->heights.at;
    return heights[a] - heights[b];
}

/* A column's indices, which stay valid while columns are added. */
static void copy_place(int32_t *place, const relations *r, int32_t column) {
    memcpy(place, tuple_at(&r->columns, column), (size_t)r->K->axes * sizeof *place);
}

/* The column that a term of the steps leads to. */
static int32_t neighbour(relations *r, const int32_t *from, const index_sum *steps, slong term) {
    const int32_t *by = term_indices(steps, term, r->K);
    int32_t to[LIMIT_EULER_AXES];
    EACH (i, r->K->axes)
        to[i] = from[i] + by[i];
    return tuples_add(&r->columns, to);
}

static void push_term(pooled_row *row, int32_t column, int32_t coefficient) {
    if (coefficient >= 0)
        PUSH(*row, (sparse_term){column, coefficient});
}

static int32_t diagonal(relations *r, const int32_t *place, int32_t axis) {
    const field *F = r->K->R->F;
    int32_t known = map_get(&r->diagonals, pair_key(axis, place[axis]));
    if (known < 0) {
        LOCAL_RATFUN(f, F);
        ratfun_set_si(&f, place[axis], F);
        ratfun_add(&f, &f, r->K->beta.at + axis, F);
        known = add_to_pool(r, &f);
        if (known >= 0)
            map_put(&r->diagonals, pair_key(axis, place[axis]), known);
    }
    return known;
}

/* The coefficient of the column that a term of a slope of g leads to. */
static int32_t slope_coefficient(relations *r, const int32_t *place, slong slope, slong term) {
    const family *K = r->K;
    int32_t key[LIMIT_EULER_AXES + 2];
    EACH (k, K->factors.count)
        key[k] = is_essential(K, k) ? place[k] : 0;
    key[K->factors.count] = (int32_t)slope;
    key[K->factors.count + 1] = (int32_t)term;
    const int32_t id = tuples_add(&r->slope_keys, key);
    if (id == r->slope_terms.count) {
        LOCAL_RATFUN(f, K->R->F);
        step_scale(&f, K, place, term_indices(K->slopes.at + slope, term, K));
        ratfun_mul(&f, &f, K->slopes.at[slope].coefficients.at + term, K->R->F);
        PUSH(r->slope_terms, add_to_pool(r, &f));
    }
    return r->slope_terms.at[id];
}

/* Replaces the row, and adds the columns that it lacks. */
static void make_relation(pooled_row *out, relations *r, relation which) {
    const family *K = r->K;
    const bool is_seam = which.axis >= K->axes;
    const int32_t axis = is_seam ? K->seams.at[which.axis - K->axes] : which.axis;
    int32_t place[LIMIT_EULER_AXES];
    copy_place(place, r, which.column);
    place[axis] -= is_seam;
    out->count = 0;
    const int32_t own = diagonal(r, place, axis);
    if (own >= 0)
        push_term(out, is_seam ? tuples_add(&r->columns, place) : which.column, own);
    const slong shifts = K->shifts.coefficients.count;
    const int32_t *coefficients = r->weighted_shifts + axis * shifts;
    EACH (t, shifts)
        if (coefficients[t] >= 0)
            push_term(out, neighbour(r, place, &K->shifts, t), coefficients[t]);
    const slong name = axis - K->factors.count;
    if (!K->slopes.count || name < 0)
        return;
    EACH (t, K->slopes.at[name].coefficients.count)
        push_term(out, neighbour(r, place, K->slopes.at + name, t),
                  slope_coefficient(r, place, name, t));
}

static void add_neighbours(relations *r, int32_t column) {
    const family *K = r->K;
    int32_t place[LIMIT_EULER_AXES];
    copy_place(place, r, column);
    EACH (t, K->shifts.coefficients.count)
        neighbour(r, place, &K->shifts, t);
    EACH (s, K->slopes.count)
        EACH (t, K->slopes.at[s].coefficients.count)
            neighbour(r, place, K->slopes.at + s, t);
    OWNED pooled_row row = {0};
    EACH (j, K->seams.count)
        make_relation(&row, r, (relation){column, (int32_t)(K->axes + j)});
}

bool relations_add_degree(relations *r) {
    for (slong column = degree_start(r, top_degree(r)); column < LAST(r->degree_ends); column++) {
        add_neighbours(r, (int32_t)column);
        if (r->columns.count > LIMIT_EULER_COLUMNS)
            return false;
    }
    close_degree(r);
    return true;
}

void relation_row(pooled_row *out, relations *r, relation which) {
    assert(which.column < degree_start(r, top_degree(r)));
    make_relation(out, r, which);
}

static int32_t column_of_term(const relations *r, const index_sum *f, slong term) {
    const int32_t column = tuples_find(&r->columns, term_indices(f, term, r->K));
    assert(column >= 0 && column < degree_start(r, top_degree(r)));
    return column;
}

void sum_row(pooled_row *out, relations *r, const index_sum *f) {
    out->count = 0;
    EACH (k, f->coefficients.count)
        push_term(out, column_of_term(r, f, k), add_to_pool(r, f->coefficients.at + k));
}

void derivative_row(pooled_row *out, relations *r, const index_sum *f, slong variable) {
    const family *K = r->K;
    const field *F = K->R->F;
    const slong shifts = K->shifts.coefficients.count;
    const int32_t *slopes = r->shift_slopes + variable * shifts;
    LOCAL_RATFUN(term, F);
    out->count = 0;
    EACH (k, f->coefficients.count) {
        const ratfun *c = f->coefficients.at + k;
        const int32_t column = column_of_term(r, f, k);
        ratfun_derivative(&term, c, variable, F);
        push_term(out, column, add_to_pool(r, &term));
        ratfun_mul(&term, c, K->growth.at + variable, F);
        push_term(out, column, add_to_pool(r, &term));
        const int32_t *place = term_indices(f, k, K);
        EACH (t, shifts)
            if (slopes[t] >= 0) {
                ratfun_mul(&term, c, r->pool.at + slopes[t], F);
                push_term(out, neighbour(r, place, &K->shifts, t), add_to_pool(r, &term));
            }
        if (!K->slopes.count)
            continue;
        const slong slope = K->I->over + variable;
        EACH (t, K->slopes.at[slope].coefficients.count) {
            const int32_t coefficient = slope_coefficient(r, place, slope, t);
            ratfun_mul(&term, c, r->pool.at + coefficient, F);
            push_term(out, neighbour(r, place, K->slopes.at + slope, t), add_to_pool(r, &term));
        }
    }
}

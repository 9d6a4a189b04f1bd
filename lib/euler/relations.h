/* A family's relations as sparse rows, over columns that come in degree by degree.
 *
 * The coefficient in a row is no node, but the number of a function in a pool. So the same rows
 * serve modulo a prime and on a calculator. An index may occur more than once. */
#pragma once

#include "calculus/sparse_vector.h"
#include "euler/family.h"

typedef sparse_vector pooled_row;
typedef VEC(pooled_row) pooled_rows;
void pooled_rows_clear(pooled_rows *rows);

/* Those of the seams come after the family's axes. */
typedef struct {
    int32_t column, axis;
} relation;

typedef VEC(relation) relation_list;

typedef struct {
    const family *K;
    tuples columns;
    int_list ascending, heights; /* the columns in their order, and the place of each in it */
    int_list degree_ends;        /* in that order */
    const index_sum_list *seeds;
    ratfun_list pool;
    int32_t *weighted_shifts; /* by axis and shift: t_i c_t, or -1 for 0 */
    int32_t *shift_slopes;    /* by variable and shift, likewise */
    map diagonals;            /* by axis and m_i: beta_i + m_i */
    tuples slope_keys;        /* a column's poles, a slope of g, and a term of that */
    int_list slope_terms;     /* by those: the coefficient of the column that it leads to */
} relations;

/* A column of the seeds has the degree of its poles, and a shift raises the degree by at most 1.
 * The columns of degree 0 come in at once. */
void relations_init(relations *r, const family *K, const index_sum_list *seeds);
void relations_clear(relations *r);
static inline slong top_degree(const relations *r) {
    return r->degree_ends.count - 1;
}
static inline slong degree_start(const relations *r, slong degree) {
    return degree ? r->degree_ends.at[degree - 1] : 0;
}
slong column_degree(const relations *r, int32_t column);
/* The first argument is the relations. */
int compare_heights(const void *r, int32_t a, int32_t b);
static inline void sort_columns(int_list *columns, const relations *r) {
    sort_indices(columns->at, columns->count, compare_heights, r);
}
/* False, and the relations are spoilt, if that makes more columns than the limit. */
bool relations_add_degree(relations *r);

/* These replace the row. They take columns below the top degree. */
void relation_row(pooled_row *out, relations *r, relation which);
void sum_row(pooled_row *out, relations *r, const index_sum *f);
void derivative_row(pooled_row *out, relations *r, const index_sum *f, slong variable);

/* The numbers of a result by their true orders in the regulator, and whether they are good enough.
 */
#pragma once

#include "solver/transport.h"

/* Its rows are those of a readout, and a vector is one column. Terms at the end take the place of
 * the unknowns. */
typedef struct {
    slong rank, blocks, rows, columns;
    slong first_order, orders;
    const int32_t *diverging; /* the unknown of each row after the blocks */
    balls middles;
    radii errors;
    bool *has_no_limit; /* by entry of the last block */
} table;

static inline slong table_index(const table *T, slong row, slong column, slong order) {
    return (row * T->columns + column) * T->orders + order;
}
static inline slong block_size(const table *T) {
    return T->rank * T->columns * T->orders;
}

/* With `is_matrix`, column j started as unit vector j of the scaled unknowns. */
table table_new(const readout *columns, bool is_matrix, transport_job j);
/* How many more orders the initial data need, since the plan for the end divides by the regulator.
 */
slong table_missing_orders(bool is_matrix, transport_job j);
/* Of one block and one column, with these orders. */
table table_of_zeros(slong rows, slong first_order, slong last_order);
void table_clear(table *T);
#define LOCAL_TABLE SCOPED(table_clear) table
/* Widens each disc to hold the other table's too. */
void table_join(table *T, const table *other);

/* Marks the entries that have a diverging term which is certainly not 0. */
void table_mark_limits(table *T);
/* These give the first such unknown, or -1. One has an entry that is not marked, though a diverging
 * term of it is not exactly 0. The other has one that is marked only for terms below the digits. */
slong table_doubtful_limit(const table *T);
slong table_faint_divergence(const table *T, slong digits);
/* By how many bits the errors exceed 2^-margin of what so many digits allow. */
slong table_shortfall(const table *T, slong digits, slong margin);
/* Whether all balls hold 0, and some are not exactly 0. */
bool table_is_all_noise(const table *T);
/* Makes each order 0 that cannot be told from it. With `negligible_digits` above 0, so does one
 * that is below so many digits of the largest. */
void table_round_to_zero(table *T, slong negligible_digits);

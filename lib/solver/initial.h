/* The vectors of balls with which a path starts, at a regular point. */
#pragma once

#include "local/local.h"
#include "solver/start.h"

/* Vectors of `orders` numbers for each unknown, at one t of the first leg. */
typedef struct {
    slong *scales, orders;
    fmpq t;
    balls roots;
    VEC(balls) columns;
    bool has_errors; /* of the values, in a column of their own */
    fmpq t_im;       /* the imaginary part of t */
} initial_data;

/* The first column takes uncertain values for their midpoints. If there are such, a second has
 * midpoints of 0, and radii for what their uncertainty adds. */
wc_status initial_data_of_values(initial_data *d, start *s, slong precision);
/* The identity matrix, in the scaled unknowns. */
wc_status initial_data_of_identity(initial_data *d, const path *way, slong precision);
/* A copy whose columns are the identity's. */
initial_data initial_data_with_identity(const initial_data *d, slong rank);
/* Drops all other columns. Their numbers ascend. */
void initial_data_keep_columns(initial_data *d, const int_list *kept);
void initial_data_clear(initial_data *d);

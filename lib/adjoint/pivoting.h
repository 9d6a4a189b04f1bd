/* Elimination in which a ball that holds 0 is taken for 0. That is a guess, so whatever is built
 * on it must be checked by a residual. */
#pragma once

#include "series/series.h"

void snap_to_zero(acb_mat_t A);
/* The reduced echelon form, with pivots anywhere in the first `columns` columns. Returns the rank,
 * and sets the column of each of the first rows' pivots. */
slong reduce_ball_rows(acb_mat_t A, slong *pivots, slong columns, slong precision);
/* Initialises a square matrix. For each column j of X without a pivot, its column j is a vector
 * that X kills, with the entry 1 at j. Its others are unit vectors, and are marked. Returns their
 * number.
 */
slong complete_kernel(acb_mat_t C, bool *is_pivot, const acb_mat_t X, slong precision);

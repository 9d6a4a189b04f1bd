/* Questions about convex hulls, answered in exact arithmetic. */
#pragma once

#include "base/tuples.h"

/* Whether the last column is a sum of the others with weights that are not negative. Spoils A. */
bool cone_holds_last_column(fmpq_mat_t A);
/* Whether the point lies in the convex hull of the points. */
bool hull_holds(const tuples *points, const int32_t *point);
/* Whether the point is a mean of the points and the centres, in which those have some weight. For
 * the one centre 0: a multiple, by less than 1, of a point in the hull. */
bool hull_overshadows(const tuples *points, const tuples *centres, const int32_t *point);

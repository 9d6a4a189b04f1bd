/* From the values that were typed to a vector of balls at a regular point. */
#pragma once

#include "numeric/frobenius.h"
#include "numeric/path.h"
#include "numeric/values.h"

/* A term of the value of an unknown. */
typedef struct {
    slong unknown, term;
} typed_term;

typedef VEC(typed_term) typed_list;

typedef struct {
    path *way;
    value_list values;
    origin *o;            /* null unless the values are leading terms */
    leading_list classes; /* of exponents that differ by integers */
    typed_list *inputs;   /* by class */
    slong length;         /* of the series in the regulator that reaches the last order */
    bool is_planned, is_uncertain;
} start;

/* Vectors of `orders` numbers for each unknown, at one real t of the first leg. */
typedef struct {
    slong *scales, orders;
    fmpq t;
    balls roots;
    VEC(balls) columns;
} departure;

/* Clear it whatever the status. */
wc_status start_init(start *s, path *way, const wc_text *values);
void start_clear(start *s);
/* The first column takes uncertain values for their midpoints. If there are such, a second has
 * midpoints of 0, and radii for what their uncertainty adds. */
wc_status depart_from_values(departure *d, start *s, slong precision);
/* The identity matrix, in the scaled unknowns. */
wc_status depart_from_identity(departure *d, const path *way, slong precision);
/* Replaces the columns by the identity's. */
void departure_set_identity(departure *d, slong rank);
void departure_clear(departure *d);

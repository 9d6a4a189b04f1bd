/* From the values that were typed to the first terms of the solution. */
#pragma once

#include "numeric/leading.h"
#include "numeric/path.h"
#include "numeric/values.h"

/* Series in the regulator start so much longer than the result, for poles in the values. */
enum { SPARE_ORDERS = 4 };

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

/* For each class, its first terms in the order of seed_index. Without an origin there is one list,
 * of the values. */
typedef VEC(series_list) seed_lists;

/* Clear it whatever the status. */
wc_status start_init(start *s, path *way, const wc_text *values);
void start_clear(start *s);
/* With `drops_uncertainty`, uncertain values count as their midpoints. */
wc_status find_seeds(seed_lists *seeds, start *s, series_setting with, bool drops_uncertainty);
void seed_lists_clear(seed_lists *lists);

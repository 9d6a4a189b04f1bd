/* One transport for each way to pass the crossings that have no side, and their joint result.
 *
 * Passage k takes the first k open crossings below, and the others above. If each gives the result
 * of the one before, then no crossing changes the solution, and every mix of sides gives it too.
 * But equal results do not make equal solutions if they are limits, or lie on different sheets.
 * Then each mix is a passage: the bits of its number are the crossings that it takes below. */
#pragma once

#include "solver/table.h"

/* Of the digits that were asked for: left for joining the sides, and for printing. */
enum { MARGIN_BITS = 3 };

typedef struct {
    path *way;
    bool is_matrix; /* the columns are the identity's, and no values */
    slong count;
    transport_job j; /* of the last run */
    readout_list *readouts;
    bool *has_arrived;
    balls last_roots; /* of the first passage */
} passages;

/* Gives up if there would be too many. */
wc_status passages_check_count(const path *way);
passages passages_new(path *way, bool is_matrix);
void passages_clear(passages *all);
#define LOCAL_PASSAGES SCOPED(passages_clear) passages
wc_status run_passages(passages *all, transport_job j);

/* Without the errors of the values, but they decide which limits are wanted. */
table midpoint_table(const passages *all, slong side);
/* The bits by which those errors miss the digits, on the worst side. */
slong coarseness(const passages *all);
/* A table that holds the results of all sides. It is refused if they differ within the digits, but
 * coarse values excuse a difference that their errors cover. Clear it whatever the status. */
wc_status join_passages(table *T, const passages *all, bool is_coarse);

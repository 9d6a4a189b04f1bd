/* Some forms and their derivatives, in the free columns of a search that has closed. */
#pragma once

#include "euler/search.h"

typedef struct {
    relations *r;
    const int_list *free_columns;
    slong forms, vars;
    pooled_rows rows; /* each form, and then its derivatives */
    relation_list needed;
} reduction;

/* The row of a form for the variable -1, or of its derivative. */
static inline slong reduction_row(const reduction *plan, slong which, slong variable) {
    return which * (plan->vars + 1) + variable + 1;
}

/* Only the first `differentiated` forms get their derivatives; the other such rows stay empty. */
reduction reduction_new(master_search *m, const form_list *forms, slong differentiated,
                        random_source *random);
void reduction_clear(reduction *plan);

/* With no limit of work. The points are those of the modular engine. */
calc *reduction_calculator(wc_context *context, const ring *R, bool is_exact, slong points);
/* One vector for each row. Unless `is_proof`, what is 0 at a random point is not computed. */
node *reduce_on_calculator(calc *C, const reduction *plan, bool is_proof, random_source *random);
/* The same in a matrix, at a new scout's point. False if the point is special. */
bool reduce_at_point(nmod_mat_t vectors, scout *fresh, const reduction *plan);

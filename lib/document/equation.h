/* Linear equations in unknown functions, such as x*y'' + y = 0, in the place of an ideal. */
#pragma once

#include "document/draft.h"

typedef struct {
    unknown_functions unknowns;
    block texts;
    ring *R; /* null unless the draft has equations */
    op_list values;
} equation_system;

/* If the draft's ideal is made of equations, takes them out of it, evaluates them, and leaves the
 * draft with their variables and their other names. */
wc_status equations_take(equation_system *system, draft *d);
/* One unknown gives the document an ideal, and several give it a connection. */
wc_status equations_store(wc_document *document, const equation_system *system, const draft *d);
void equations_clear(equation_system *system);

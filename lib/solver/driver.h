/* The stages of a solution in their order, and the notes on what it assumes. */
#pragma once

#include "path/path.h"
#include "solver/solution.h"

/* Without values, the result is the transition matrix. */
wc_status solve_numerically(wc_solution **solution, task *P, const sheets *H,
                            const value_list *values);

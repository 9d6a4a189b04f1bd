/* Shares of an integral, whose numbers add up to its value. */
#pragma once

#include "solver/solver.h"

wc_status merge_values(wc_solution **solution, wc_context *context, const wc_text *shares,
                       slong count);

/* The stages of the search, on one calculator. See lib/README.md. */
#pragma once

#include "epsform/axis.h"

void problem_init(problem *task, wc_context *context, const wc_document *document, slong eps);
void problem_clear(problem *task);
/* Finds g, with its rows in the order of the blocks. Nothing counts if the calculator has stopped;
 * `stage` then says where. */
wc_status search_gauge(matrix *g, const char **stage, calc *C, const problem *task);

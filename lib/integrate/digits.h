/* Lowering the tolerance until the outputs have their digits. */
#pragma once

#include "solver/solver.h"

wc_status integrate_numerically(wc_solution **solution, wc_context *context,
                                const wc_document *document);

/* The rational functions that a program computes. */
#pragma once

#include "field/ratfun.h"
#include "modular/chart.h"

/* Input i of P is symbol input_symbols[i]. Each result has been compared with the program at a
 * random point, modulo a prime that played no part in finding it. TOO_LARGE means that a line
 * needed more than size_limit points. After UNLUCKY, a second call makes other choices. */
setback reconstruct(ratfun *results, wc_context *context, const slp *P, const node *outputs,
                    slong count, const int32_t *input_symbols, const field *F, slong size_limit);

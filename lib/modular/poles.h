/* The denominators of the functions of a chart. */
#pragma once

#include "modular/chart.h"

/* Fills in one product for each function, without the fixed symbols, and a number that exceeds the
 * total degree of every numerator. No line is sampled at more than size_limit points. */
setback find_denominators(chart *C, product *denominators, slong *degree_bound, slong size_limit);

/* An integral over the positive orthant, taken apart into one differential equation for each
 * variable. All here is exact, or a bound that needs no integration.
 *
 *   ground        the field of the coefficients, and its values as balls
 *   columns       the integrals, as sums of columns; slices and changes of variables
 *   fan           the ways to the boundary, and the poles that they give
 *   estimate      the definition of a divergent integral, and bounds on it
 *   slice_system  the equation that the integrals over the inner variables have in an outer one
 *   stage         the order of the variables, and the chain of those equations
 *
 * Why one variable at a time gives the continued integral. Let Y(y) be a column of the slice,
 * continued in beta. Its integrals over y < 1 and y > 1 are meromorphic in beta, and their sum is
 * the whole column, because that is so where everything converges. We move only the exponent of y,
 * by delta, and check that no ray of the slice has a pole at our beta. Then the two parts are
 * meromorphic in delta, and their sum has no pole at delta = 0, unless the integral diverges for
 * every regulator and was refused. So the integral is the sum of their coefficients of delta^0. */
#pragma once

#include "orthant/estimate.h"
#include "orthant/stage.h"

/* One Taylor step between regular points, and the bound on its error.
 *
 *   recurrence  a circuit in balls around one point, and its majorant
 *   stream      runs that on midpoints, and gathers the defects; `history` has its last terms
 *   fixed       the same in fixed point, for dlog forms up to 1200 bits; it alone uses `weights`
 *               and `fixed_history`. `digits` has its numbers
 *   decay       chooses where a series ends. No bound rests on it
 *   taylor      the step, with the proof of its bound
 *   chain       products of the steps' transition matrices
 *
 * Those are the plain steps. They serve dlog forms with a tame majorant, many digits and singular
 * points. All else takes strides, which share 1 and 2 below, and go on as stride.c says.
 *
 *   gains         the majorant as a sparse matrix
 *   sweep         sums a series in fixed point, and bounds its residual; it alone uses `wiring`
 *                 for the weights, `registers` and `wide_loops` for the loops, and `tiles` for
 *                 their order
 *   batch         several vectors in one sweep
 *   moving_frame  errors in the coordinates of an approximate fundamental matrix
 *   stride        the step, with the proof of its bound
 *
 * The bound. The norm of a series in u, where t = t0 + h u, is the sum of the moduli of its
 * coefficients.
 *
 * 1. Each gate has q g = p_1 x_1 + p_2 x_2 + .... Its computed series leaves a defect: the radii of
 * the dot products (in fixed point, the sum in fixed.c), and the terms past the end. So it differs
 * from the true gate by at most the norms of p_k/q times the errors of the x_k, plus that of 1/q
 * times that of the defect. The norm of 1/q is bounded by geometric series in the enclosed zeros of
 * q, and a root's tail by Cauchy's estimate (recurrence.c).
 *
 * 2. Following the gates gives a matrix B >= |h M|, and a bound on the residual r = z' - h M z of
 * the computed solution z, entry by entry and order by order in the regulator (stream.c).
 *
 * 3. The error is then at most exp(B) (e + norm of r), for the error e that came in (taylor.c).
 *
 * 4. exp(B) overrates the growth of solutions that oscillate. If that would cost more precision
 * than it is worth, each step starts from the identity matrix with e = 0, and the results are
 * multiplied as balls (chain.c). */
#pragma once

#include "step/chain.h"
#include "step/decay.h"
#include "step/recurrence.h"
#include "step/stream.h"
#include "step/stride.h"
#include "step/taylor.h"

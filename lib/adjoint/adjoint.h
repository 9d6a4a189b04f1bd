/* Numbers for a chain of stages, by the adjoint equation.
 *
 * A stage has masters Y with dY/dy = A Y, and wants the integral of R Y. If a row phi has
 * phi' + phi A = R, that integral is phi Y. So we solve for phi, from both ends to the anchor, and
 * never for Y. Any phi will do: what it misses the equation by, times a bound on Y that is known in
 * advance, bounds the error. Hence ranks may be guessed and paths chosen in doubles, and no error
 * is propagated.
 *
 *   sampled        a stage in balls, for one value of the regulator
 *   pivoting       elimination that guesses ranks
 *   simple_form    the equation at an end, in a form that gives a series
 *   end_series     that series, and its error
 *   tail           an end at which an exponential decays
 *   fractions      the equation in partial fractions
 *   waypoints      the path
 *   slab           vectors of long integers
 *   network        the equation on one hop of the path, as filters in those
 *   hop_series     the series on a hop, and its error
 *   march          one hop after another
 *   descent        all stages, and the precision of each
 *   interpolation  from values to Laurent series */
#pragma once

#include "adjoint/interpolation.h"

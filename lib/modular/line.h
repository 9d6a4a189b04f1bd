/* Rational functions of one variable: a program's outputs along a line, modulo a prime. */
#pragma once

#include "modular/chart.h"
#include "modular/probe.h"

typedef struct {
    row_list spectra;
    slong size;
    slong complexity;   /* exceeds the degree of every numerator over the common denominator */
    nmod_poly_t common; /* the least common denominator, monic */
} line_images;

/* Samples x = offsets + t * slopes at more and more points.
 * Clear the images whatever the outcome. */
setback line_sample(line_images *images, prober *probes, const ulong *offsets, const ulong *slopes,
                    slong size_limit, random_source *random, nmod_t mod);
void line_clear(line_images *images);
/* The monic denominator of one output. */
void line_denominator(nmod_poly_t out, const line_images *images, slong output);
/* The monic V of least degree with sum V_i sequence_(k + i) = 0 for all k. */
void minimal_recurrence(nmod_poly_t out, const ulong *sequence, slong count);
/* The product of the distinct irreducible factors of a monic polynomial. */
void nmod_poly_make_squarefree(nmod_poly_t p);

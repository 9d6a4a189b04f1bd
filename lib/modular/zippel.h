/* The denominator of one function of a chart, modulo a prime. */
#pragma once

#include "modular/line.h"

/* Terms in the free symbols, in descending lexicographic order. */
typedef struct {
    int_list exponents;
    word_list coefficients;
} modular_poly;

void modular_poly_clear(modular_poly *p);

/* The product of the distinct factors of the denominator of the prober's one output, monic. */
setback zippel_denominator(modular_poly *out, prober *probes, slong size_limit,
                           random_source *random, nmod_t mod);

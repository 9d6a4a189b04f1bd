/* Images of polynomials and rational functions modulo a prime. */
#pragma once

#include "field/ratfun.h"

/* A point with nonzero coordinates. It caches, so each thread needs its own. */
typedef struct {
    const field *F;
    nmod_t mod;
    ulong *point, *inverses;
    word_list *powers;     /* of each coordinate, as far as they were needed */
    word_list factor_jets; /* by factor: 0 if unknown, else 1, the value and the Euler sums */
} site;

void site_init(site *at, const field *F, const ulong *point, nmod_t mod);
void site_clear(site *at);
#define LOCAL_SITE(at, F, point, mod)                                                              \
    SCOPED(site_clear) site at;                                                                    \
    site_init(&(at), F, point, mod)

ulong zpoly_value(const zpoly *p, site *at);
ulong factor_value(const factor *f, site *at);
/* The value, and then s dp/ds for each symbol s, if the marked coordinates are multiplied by a root
 * of -1: the real and the imaginary parts. */
void zpoly_complex_sums(ulong *re, ulong *im, const zpoly *p, const bool *is_imaginary, site *at);
/* These are false if a denominator vanishes. */
bool qpoly_value(ulong *value, const qpoly *p, site *at);
bool ratfun_value(ulong *value, const ratfun *f, site *at);
/* The value, then the derivatives by the first `count` symbols. */
bool ratfun_jet(ulong *jet, const ratfun *f, slong count, site *at);

/* Divides p by each factor as often as it can, up to its exponent, which it lowers by that. */
void divide_out(zpoly *p, power *factors, slong count, const field *F);

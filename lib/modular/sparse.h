/* Sparse interpolation of many polynomials modulo a prime, by hashing and peeling.
 *
 * On the curve x_i = c_i t^(w_i) with t^size = 1, a Fourier transform sorts the terms of a
 * polynomial into buckets by w . exponents modulo size. A term that is alone in its bucket can be
 * read off, and removing it from the tables of other w leaves more terms alone (van der Hoeven and
 * Lecerf's "game of mystery balls"). Probes and work are both nearly linear in the terms. */
#pragma once

#include "modular/chart.h"
#include "modular/probe.h"

typedef struct {
    node function;
    int32_t *low, *high; /* bounds on the exponents */
    slong terms;
    int_list exponents;
    word_list images; /* the coefficients modulo the latest prime */
} sparse_poly;

typedef VEC(sparse_poly *) sparse_list;

void sparse_clear(sparse_poly *p);
/* Finds the bounds, given a number that exceeds the total degrees. */
setback sparse_bound(chart *C, const sparse_list *polys, slong degree_bound, nmod_t mod);
/* Finds the terms, and their images. */
setback sparse_discover(chart *C, const sparse_list *polys, nmod_t mod);
/* Finds the images of known terms. UNLUCKY may mean that the first prime hid a term. */
setback sparse_refill(chart *C, prober *probes, const sparse_list *polys, nmod_t mod);

/* Shared by discovery and refilling */

/* With random strides a few rounds do; so many mean that a prime or a scale was unlucky. */
enum { LARGEST_TABLE = 1 << REPLAY_ROOT_BITS, MOST_ROUNDS = 400 };

/* The scales c, with the powers of their inverses that the polynomials need. */
typedef struct {
    slong width;
    nmod_t mod;
    ulong *scales;
    row_list inverse_powers;
} scaling;

void scaling_init(scaling *s, const sparse_list *polys, slong width, random_source *random,
                  nmod_t mod);
void scaling_clear(scaling *s);
/* Turns the images from coefficients of p(c x) into those of p. */
void scaling_undo(const scaling *s, sparse_poly *p);
/* Strides under which no two terms of any one polynomial meet. Returns the size that they need,
 * or 0 if that is too large for a table or for memory. */
slong dense_strides(ulong *strides, const sparse_list *polys, slong width);
void random_strides(ulong *strides, slong width, random_source *random);

static inline ulong bucket_of(const int32_t *exponents, const ulong *strides, slong width,
                              slong size) {
    ulong bucket = 0;
    EACH (i, width)
        bucket += (ulong)exponents[i] * strides[i];
    return bucket & ((ulong)size - 1);
}

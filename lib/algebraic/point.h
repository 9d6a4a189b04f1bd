/* Functions with roots at a random point, modulo a random prime.
 *
 * The prime is 3 modulo 4, so -1 is no square, and with its root i every radicand has one. Taking
 * any of the two for each of the ring's roots respects all arithmetic, since they are independent.
 */
#pragma once

#include "algebraic/arithmetic.h"
#include "field/image.h"

typedef struct {
    ulong re, im;
} gaussian;

static inline bool gaussian_is_zero(gaussian a) {
    return !a.re && !a.im;
}
static inline gaussian gaussian_add(gaussian a, gaussian b, nmod_t mod) {
    return (gaussian){nmod_add(a.re, b.re, mod), nmod_add(a.im, b.im, mod)};
}
static inline gaussian gaussian_sub(gaussian a, gaussian b, nmod_t mod) {
    return (gaussian){nmod_sub(a.re, b.re, mod), nmod_sub(a.im, b.im, mod)};
}
static inline gaussian gaussian_scale(gaussian a, ulong c, nmod_t mod) {
    return (gaussian){nmod_mul(a.re, c, mod), a.im ? nmod_mul(a.im, c, mod) : 0};
}
static inline gaussian gaussian_mul(gaussian a, gaussian b, nmod_t mod) {
    if (!a.im)
        return gaussian_scale(b, a.re, mod);
    return (gaussian){wide_mod((wide)a.re * b.re + (wide)(mod.n - a.im) * b.im, mod),
                      wide_mod((wide)a.re * b.im + (wide)a.im * b.re, mod)};
}

typedef struct {
    const ring *R;
    nmod_t mod;
    site at; /* a root's coordinate is its value, or that over i */
    bool is_imaginary[LIMIT_SYMBOLS];
    ulong *inverses;    /* of the variables' coordinates */
    ulong *root_slopes; /* for each root, the derivatives of its logarithm by the variables */
    VEC(gaussian *)
    poles; /* by factor: null, or its inverse and the derivatives of its logarithm */
} root_site;

/* Draws until no radicand is zero or infinite. */
void root_site_init(root_site *at, const ring *R, random_source *random);
void root_site_clear(root_site *at);
/* The value, and then the derivatives by the variables unless `values_only`. False on a pole. */
bool algebraic_jet(gaussian *jet, const ratfun *f, bool values_only, root_site *at);
/* The derivatives of the logarithm. False at a zero or a pole. */
bool letter_jet(gaussian *slopes, const ratfun *letter, root_site *at);

/* Bounds that are summed over all functions of a problem. */
typedef struct {
    double degree, bits;
} problem_size;

void problem_size_add(problem_size *size, const ratfun *f, const field *F);
/* How many points it takes until an expression of the second degree in those functions and their
 * derivatives, which is not zero, vanishes at all with a probability below 2^-64. It is 0 if points
 * cannot give that. */
slong points_needed(problem_size size, const ring *R);

/* A Feynman family, and the sums of its integrals that a connection's unknowns are.
 *
 * With L loops and the metric (+, -, ...), a list of powers stands for
 *
 *     prefactor * integral of prod d^dk/(i pi^(d/2)) / prod (propagator + i0)^power.
 *
 * The momenta are numbered with the loops first. A loop product is the scalar product of a loop
 * momentum with itself or a later momentum. All functions live in the document's ring. */
#pragma once

#include "weyl/print.h"

/* In the order of writing. */
typedef enum {
    FAMILY_LOOPS,
    FAMILY_LEGS,
    FAMILY_PRODUCTS,
    FAMILY_PROPAGATORS,
    FAMILY_POWERS,
    FAMILY_NUMERATOR,
    FAMILY_DIMENSION,
    FAMILY_PREFACTOR,
    FAMILY_KEYS
} family_key;

extern const char *const FAMILY_KEY_NAMES[FAMILY_KEYS];

typedef struct {
    int_list powers;
    ratfun coefficient;
} power_term;

/* No two terms have the same powers, and no coefficient is 0. */
typedef VEC(power_term) power_sum;
typedef VEC(power_sum) power_sum_list;

void power_sum_clear(power_sum *sum);
void power_sums_clear(power_sum_list *list);
void power_sum_add(power_sum *sum, const int32_t *powers, slong count, const ratfun *coefficient,
                   const field *F);
power_sum power_sum_copy(const power_sum *sum, const field *F);
/* One list of powers, with the coefficient 1. */
power_sum power_sum_of(const int32_t *powers, slong count, const field *F);
bool power_sum_is_plain(const power_sum *sum, const field *F);

typedef struct {
    name_list momenta;
    slong loops, legs;
    matrix products;    /* of the legs; symmetric */
    matrix propagators; /* a row has the coefficient of each loop product, and then the rest */
    int_list powers;    /* empty unless they were given */
    bool has_numerator;
    power_sum numerator; /* its powers are those of the loop products */
    ratfun dimension;
    char *prefactor; /* a formula on one line, or null */
    power_sum_list masters;
    power_sum_list reduced;       /* plain integrals, to which the numerator applies */
    matrix reductions;            /* a row for each: its coefficients at the masters */
    char *positions[FAMILY_KEYS]; /* null for a key that was not given */
    name_list propagator_positions;
} feynman_family;

void feynman_family_free(feynman_family *K);

static inline slong family_momenta(const feynman_family *K) {
    return K->loops + K->legs;
}
static inline slong family_propagators(const feynman_family *K) {
    return K->propagators.rows;
}
/* The place of the scalar product of two momenta. The loop products come first. */
static inline slong product_index(const feynman_family *K, slong a, slong b) {
    const slong low = FLINT_MIN(a, b), high = FLINT_MAX(a, b);
    return low * family_momenta(K) - low * (low + 1) / 2 + high;
}
static inline slong loop_products(const feynman_family *K) {
    return K->loops * (K->loops + 1) / 2 + K->loops * K->legs;
}
/* As k^2 or k*p. */
void put_scalar_product(buffer *out, const feynman_family *K, slong a, slong b);

/* Adds c times the scalar product of two sums of momenta to a row like a propagator's. */
void add_scalar_product(ratfun *row, const ratfun *c, const ratfun *left, const ratfun *right,
                        const feynman_family *K, const field *F);

/* scale * momentum^2 + rest */
typedef struct {
    ratfun scale, rest;
    ratfun_list momentum;
} square_form;

void square_form_clear(square_form *form);
/* The first coefficient of the momentum that is not 0 is 1. False if the propagator has no such
 * form. The form has to be cleared either way. */
bool propagator_as_square(square_form *form, const feynman_family *K, slong propagator,
                          const field *F);
/* The same, but with the scale 1 or -1 if possible: (2*k + l)^2 keeps its momentum. */
bool propagator_momentum(square_form *form, const feynman_family *K, slong propagator,
                         const field *F);

/* Whether the prefactor has the name. */
bool prefactor_involves(const feynman_family *K, const char *name);
/* The image under a map between the rings of two documents, without roots in the images. Null if
 * there is none, and then *obstacle says why. Only a renaming keeps the reductions. */
feynman_family *feynman_family_map(const feynman_family *K, substitution *map, const ring *from,
                                   const ring *to, const char **obstacle);
/* The new masters are g times the old ones. */
void feynman_family_gauge(feynman_family *K, const matrix *g, const field *F);

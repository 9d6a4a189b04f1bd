/* The equations among a family's integrals, on a calculator.
 *
 * An equation is an identity or a symmetry, applied to one integral: its seed. Its other integrals
 * lie in the seed's sector or in earlier ones. */
#pragma once

#include "calculus/sparse_vector.h"
#include "feynman/sectors.h"

/* A vanishing identity by its number, or by its complement a symmetry of the seed's sector. */
typedef int32_t equation_kind;

/* Integrals, one after the other, with a coefficient for each. */
typedef struct {
    int_list powers;
    node_list coefficients;
} equation_terms;

enum { CACHED_INTEGERS = 32 };

typedef struct {
    calc *C;
    const identities *ids;
    const sector_table *sectors;
    bool is_on_cut;       /* then only the terms in the seed's sector count */
    equation_terms terms; /* of the last equation; no two are the same integral, and none is 0 */
    node **identity_nodes;
    node integers[2 * CACHED_INTEGERS + 1];
    const symmetry *cached;
    node_list numerator_nodes; /* of that symmetry */
    node_list pairs;
    accumulator sum;
} equation_maker;

equation_maker equation_maker_new(calc *C, const identities *ids, const sector_table *sectors,
                                  bool is_on_cut);
void equation_maker_clear(equation_maker *maker);
/* Sets the maker's terms. */
void make_equation(equation_maker *maker, const sector *S, equation_kind kind, const int32_t *seed);

static inline const int32_t *term_powers(const equation_maker *maker, slong term) {
    return maker->terms.powers.at + term * family_propagators(maker->ids->K);
}

/* The sum of the positive powers, less 1 each; and that of the negative ones, negated. */
typedef struct {
    slong dots, rank;
} complexity;

complexity complexity_of(const int32_t *powers, slong count);

/* Functions given by a program, with their scaling symmetries stripped.
 *
 * If all are homogeneous for d independent gradings, d symbols are set to 1. Their exponents in
 * any term follow from those of the others. */
#pragma once

#include "base/context.h"
#include "modular/slp.h"

typedef struct {
    wc_context *context;
    const field *F;
    slp program; /* its inputs are the free symbols */
    node_list functions;
    int_list free, fixed; /* symbols */
    node *symbols;        /* the value of each symbol in the program */
    nmod_t mod;           /* weights and degrees are rational, and are known modulo this */
    ulong *weights;       /* grading k gives fixed symbol k weight 1, and these to the free ones */
    ulong *degrees;       /* of each function in each grading */
    node_list factor_nodes; /* by id; ZERO until needed */
    word_list primes;       /* those used so far */
} chart;

/* Input i of P is symbol input_symbols[i]. Clear the chart whatever the outcome. */
setback chart_init(chart *C, wc_context *context, const slp *P, const node *functions, slong count,
                   const int32_t *input_symbols, const field *F);
void chart_clear(chart *C);
/* A replay prime that this chart has not used. */
nmod_t chart_new_prime(chart *C);
/* Whether f is homogeneous in every grading, and has no symbols but the chart's. */
bool chart_admits(const chart *C, const factor *f);
/* Adds to the degrees those of f^exponent. */
void chart_add_degrees(const chart *C, ulong *degrees, const factor *f, slong exponent);
/* The polynomial with these terms in the free symbols and these degrees, times the least monomial
 * in the fixed symbols that clears negative exponents; that monomial's exponents go to `cleared`.
 * With null degrees, any that fit are taken. Takes the coefficients. False if the terms fit none.
 */
bool chart_restore(zpoly *out, slong *cleared, const chart *C, fmpz *coefficients,
                   const int32_t *exponents, slong terms, const ulong *degrees);
/* These add steps to the program. */
node chart_factor(chart *C, const factor *f);
node chart_times(chart *C, node function, const product *factors);

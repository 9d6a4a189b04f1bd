/* R/RI as a vector space over the rational functions, on which the derivatives act. */
#pragma once

#include "calculus/span.h"
#include "weyl/operator.h"

typedef struct {
    calc *C;
    const ring *R;
    slong rank;
    node *action;     /* for each variable a matrix: row j is its derivative of basis vector j */
    tuples monomials; /* those whose coordinates are known; the first is 1 */
    node_list coordinates; /* `rank` for each monomial */
} module;

/* The action is zero, and no monomial is known. */
void module_init(module *M, calc *C, const ring *R, slong rank);
/* The basis is these monomials, of which the first is 1. Fills in the rows that stay among them. */
void module_init_monomial(module *M, calc *C, const ring *R, const tuples *basis);
/* A matrix that is absent acts as zero. The vector of 1 may be null if no operator is to be read.
 */
void module_init_connection(module *M, calc *C, const ring *R, const matrix *connection, slong rank,
                            const ratfun *vector_of_one);
void module_clear(module *M);
#define LOCAL_MODULE SCOPED(module_clear) module

static inline node *module_row(const module *M, slong variable, slong row) {
    return M->action + (variable * M->rank + row) * M->rank;
}

/* Stores the coordinates of a monomial, unless they are known. */
void module_learn_monomial(module *M, const int32_t *exponents, const node *vector);
/* The derivative of the entries, plus the vector times the variable's matrix. */
void module_differentiate(const module *M, node *out, const node *vector, slong variable);
/* Valid until the next monomial is asked for. */
const node *module_monomial(module *M, const int32_t *exponents);
void module_operator(module *M, node *out, const op *P);
/* For a claim, which ends the work if it is false. */
bool module_annihilates(module *M, const op *P);
/* One row of the curvature for the variables i and j, which is zero if the action is integrable. */
void module_curvature(const module *M, node *out, slong i, slong j, slong row);
bool module_is_flat(const module *M);
/* Divides by the relations and all their derivatives. */
void module_quotient(module *M, span *relations);

/* The standard monomials in the ring's order, and the reduced Groebner basis. */
typedef struct {
    tuples standard;  /* ascending */
    tuples leading;   /* ascending */
    node_list tails;  /* `rank` for each leading monomial: its normal form */
    span coordinates; /* the vectors of the standard monomials */
} staircase;

/* FGLM. With a variable that is not -1, only powers of its derivative count. */
void staircase_init(staircase *S, module *M, slong only_variable);
void staircase_clear(staircase *S);

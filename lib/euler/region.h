/* Real values of the symbols at which some polynomials in x are all firmly positive. */
#pragma once

#include "calculus/calc.h"
#include "euler/positivity.h"

/* A Laurent polynomial in x that has to be firmly positive. */
typedef struct {
    const factor *base; /* if it is a factor, whose negative will do too; else null */
    tuples exponents;
    ratfun_list coefficients; /* functions of the symbols */
} requirement;

typedef VEC(requirement) requirement_list;
void requirements_clear(requirement_list *list);
bool requirement_has_symbols(const requirement *r, const field *F);
/* The last term of the lowest degree. It is a vertex, so it has the sign that a factor keeps. */
slong anchor_term(const tuples *exponents);

typedef struct {
    positivity best; /* at any point that was tried, for the worst requirement there */
    slong culprit;   /* unless all are met: that one */
    /* If all are met at one point, they are wherever these are positive, as they are there. */
    ratfun_list conditions;
} region;

/* The search is the same in every run, and prefers positive values. It may miss a region. */
region find_region(const requirement_list *list, const field *F);
void region_clear(region *found);

/* Whether no real point makes all these positive. Those that are not affine are left out. */
bool are_never_all_positive(const ratfun_list *functions, const field *F);

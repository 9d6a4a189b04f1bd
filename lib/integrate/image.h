/* An integral over the orthant with the point put in: functions of its variables over the ground
 * field. */
#pragma once

#include "integrate/query.h"

typedef struct {
    query *Q;
    const integral *I;
    slong over;
    field *F;          /* the variables, and then the symbols of the ground field */
    substitution at;   /* from the integral's field */
    substitution down; /* to the ground field, with 1 for the variables */
    ratfun jacobian;   /* of that map, in the variables */
    orthant monomials; /* it has no factors, and gives the axes of a polynomial's terms */
} integral_image;

/* If it is projective, the last variable becomes 1. Clear it whatever the status. */
wc_status integral_image_init(integral_image *M, query *Q, const integral *I, bool is_projective);
void integral_image_clear(integral_image *M);
/* Refuses a pole, in what the name says. */
wc_status image_of(ratfun *out, integral_image *M, const ratfun *f, const char *name);
/* For a function that is free of the variables. */
wc_status image_in_ground(ratfun *out, integral_image *M, const ratfun *f);
/* Appends the terms of a Laurent polynomial in the variables. Their places are those of P, and
 * start with the indices of the factors, which are 0 if that is null. */
wc_status append_image_terms(index_sum *out, integral_image *M, const ratfun *f,
                             const int32_t *poles, const orthant *P);
/* Whether it has a variable, and is none itself. */
static inline bool is_proper_factor(const factor *f, const integral_image *M) {
    return f->symbol < 0 && factor_involves_first(f, M->over);
}
/* In the variables. */
static inline bool is_laurent(const ratfun *f, const integral_image *M) {
    EACH (j, ratfun_poles(f)->count)
        if (is_proper_factor(ratfun_poles(f)->at[j].base, M))
            return false;
    return true;
}

/* The field of all coefficients and exponents, and their values as balls. */
#pragma once

#include "series/series.h"

/* After FLINT, which has I as a name. */
#include <complex.h>
#undef I

/* The symbols are the variable of a stage, the regulator, and then irrational constants. */
enum { ABSCISSA, REGULATOR, FIRST_CONSTANT };

/* The pieces of work are dealt out in turn. What is not dealt out belongs to the first part. */
typedef struct {
    slong part, parts; /* counted from 0; one part is the whole */
    slong dealt;
    digest plan; /* of all on which the parts must agree, if their sum is to be the value */
} work_share;

static inline bool takes_next_piece(work_share *share) {
    return share->dealt++ % share->parts == share->part;
}

typedef struct {
    wc_context *context;
    const char *position;
    const ring *R;
    const field *F;
    const space *S;               /* in which the constants are exact */
    const ratfun_list *constants; /* of that space */
    work_share *share;
} ground;

/* A ball for each symbol. The abscissa gets 1. */
typedef struct {
    const ground *G;
    balls of_symbols;
    slong precision;
} ground_values;

/* A null regulator is 0. */
ground_values ground_at(const ground *G, const acb_t regulator, slong precision);
static inline void ground_values_clear(ground_values *at) {
    balls_clear(&at->of_symbols);
}
#define LOCAL_GROUND_VALUES SCOPED(ground_values_clear) ground_values

/* Doubles only ever choose how to work. */
static inline double complex rough_number(double re, double im) {
    return __builtin_complex(re, im);
}
static inline double complex rough_value(const acb_t x) {
    return rough_number(arf_get_d(arb_midref(acb_realref(x)), ARF_RND_NEAR),
                        arf_get_d(arb_midref(acb_imagref(x)), ARF_RND_NEAR));
}

/* A small integer comes out exact. */
void ball_of(acb_t out, const ratfun *f, const ground_values *at);
/* As a polynomial in that symbol over its value. The symbol is in no denominator. */
void polynomial_of(acb_poly_t out, const ratfun *f, slong symbol, const ground_values *at);

/* An Euler integral, and the multiples of its integrand that a connection's unknowns integrate. */
#pragma once

#include "weyl/print.h"

/* base^exponent, or exp(exponent) if the base is 0. */
typedef struct {
    ratfun base, exponent;
} twist;

typedef VEC(twist) twist_list;
void twists_clear(twist_list *list);

/* A sum that is not brought over one denominator, which would hide how low its terms are. */
typedef ratfun_list master;
typedef VEC(master) master_list;
void masters_clear(master_list *list);

/* A function of the document's symbols and of the earlier names of integration. If it is infinite,
 * the value is 0, and the sign is that of its end of the range. */
typedef struct {
    bool is_infinite;
    ratfun value;
} bound;

typedef struct {
    bound lower, upper;
} range;

/* What may be written for an infinite bound, as a word list. */
#define INFINITY_NAMES " Infinity infinity oo Inf inf infty "

static inline bool range_is_whole_line(const range *r) {
    return r->lower.is_infinite && r->upper.is_infinite;
}
bool range_is_empty(const range *r, const field *F);

/* Its ring has no derivatives. The symbols are those to integrate over, and then the document's
 * variables and parameters. */
typedef struct {
    ring *R;
    slong over, moving; /* how many there are of the first, and with the variables */
    ratfun rational;    /* the integrand is this times the twists */
    twist_list twists;
    master_list masters;
    range *ranges; /* by name of integration, the outermost first */
    bool borrows_ring;
    bool assumes_real; /* a power of a power was read as one, which needs real symbols */
} integral;

/* With the integrand 0, over the positive orthant. */
integral *integral_new(const name_list *over, const ring *of_document);
/* The same in the ring of another integral, which must outlive it. */
integral *integral_beside(const integral *I);
void integral_free(integral *I);
static inline void integral_release(integral **I) {
    integral_free(*I);
}
bool integral_is_on_orthant(const integral *I);
slong integral_whole_lines(const integral *I);
/* Whether a function in its ring has a variable or a parameter. */
bool integral_has_symbols_in(const integral *I, const ratfun *f);
/* Whether a bound has. */
bool integral_has_moving_bounds(const integral *I);
/* A symbol that could not be told from an infinite bound, or null. */
const char *symbol_like_infinity(const integral *I);
/* Gives a new integral the exact images of the integrand and the masters, but not of the ranges.
 * The map must send no denominator to 0. */
void integral_set_image(integral *image, const integral *I, substitution *map);
/* Likewise for the ranges. Returns null, or why they have no image. */
const char *integral_map_ranges(integral *out, const integral *I, substitution *map);
/* A copy for a document in another ring, which has all the names. Null if it also has one that is
 * integrated over. */
integral *integral_in_ring(const integral *I, const ring *of_document);
/* The same after a substitution, from the ring `from` to `to`, in the document's symbols. The
 * images must have no roots. Null if there is no such integral, and then *obstacle says why. */
integral *integral_substituted(const integral *I, const substitution *map, const ring *from,
                               const ring *to, const char **obstacle);
/* The new masters are g times the old ones. g is in the document's ring, and has no roots. */
void integral_gauge(integral *I, const matrix *g, const ring *of_document);

/* The names alone if the domain is the orthant. */
void print_ranges(buffer *out, const integral *I, const char *between);
void print_integrand(buffer *out, const integral *I);
void print_masters(buffer *out, const integral *I, const char *between);

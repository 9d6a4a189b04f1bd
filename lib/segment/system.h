/* A system on one segment of the path: dY/dt = M Y for t from 0 to 1, exactly. */
#pragma once

#include "series/series.h"

/* M is the sum of these. */
typedef struct {
    int32_t row, column, kernel;
    slong order;        /* in the regulator */
    ratfun coefficient; /* free of t */
} segment_term;

typedef struct {
    const space *S;
    slong rank;
    bool is_dlog;            /* then many terms share each kernel */
    VEC(segment_term) terms; /* ascending by row */
    ratfun_list kernels;     /* of order 0 in the regulator, and linear in each root */
    ratfun_list radicands;   /* polynomials in t. One that is not 0 is not 0 at either end */
} segment;

segment segment_new(const space *S, slong rank);
segment segment_copy(const segment *M);
void segment_clear(segment *M);
#define LOCAL_SEGMENT SCOPED(segment_clear) segment

/* Takes the function, which must not be 0. Returns the number of the kernel, and the order that was
 * taken out of it. */
int32_t segment_add_kernel(segment *M, ratfun *f, slong *order);
/* Takes the coefficient, which must not be 0. */
void segment_add_term(segment *M, slong row, slong column, int32_t kernel, ratfun *coefficient);
/* Takes the function. */
void segment_add_entry(segment *M, slong row, slong column, ratfun *f);
static inline bool root_moves(const segment *M, slong root) {
    return ratfun_involves(M->radicands.at + root, M->S->t, M->S->F);
}

/* The same system, from the other end. */
segment segment_reversed(const segment *M);
/* The system t Z' = B Z for Z_i = t^-shifts[i] Y_i, such that B has no pole at 0. False if no
 * shifts give that. */
bool segment_at_origin(segment *B, slong *shifts, const segment *M);
/* Lowers the orders until that of each row is at most that of a term's column plus the term's.
 * False if there is no end to it. */
bool lower_orders(slong *orders, const segment *const *segments, slong count);
/* Each root becomes its value at t. That is right if the argument of no radicand changes by pi on
 * the way. */
void continue_roots(balls *roots, const segment *M, const acb_t from, const acb_t to,
                    slong precision);

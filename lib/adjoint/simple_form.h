/* The adjoint equation at an end, and transformations after which its series is found term by term.
 *
 * Here y is the distance from the end, or its inverse at infinity. With theta = y d/dy, the
 * operator is L(phi) = theta(phi) Q + phi B, and an output is the integral of (rho/Q) Y dy/y. */
#pragma once

#include "adjoint/sampled.h"

typedef VEC(acb_mat_struct) ball_matrices;

typedef struct {
    const sampled_stage *S;
    slong end, length;
    balls Q;      /* `length` coefficients */
    slong lowest; /* the order of Q */
    balls B, rho; /* by order, column and row; by output, order and column */

    /* With T the sum of left[k] y^-k, and C that of y^-orders right[k] y^k, L(psi y^n T) C starts
     * with psi (n leading + constant) y^n, and that matrix is singular for a few n only. */
    slong *orders; /* by column */
    ball_matrices left, right;
    acb_mat_struct leading, constant;
    slong irregularity; /* 0 at a regular singular end, and else at least the Poincare rank */
} end_operator;

/* False if the precision is too low. Clear it whatever the result. */
bool end_operator_init(end_operator *E, const sampled_stage *S, slong end);
void end_operator_clear(end_operator *E);

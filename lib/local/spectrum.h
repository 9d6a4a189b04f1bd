/* The eigenvalues of an exact matrix. */
#pragma once

#include "segment/segment.h"

/* As find_exact_zeros, for its characteristic polynomial. Complex conjugates may come along. */
void find_eigenvalues(ratfun_list *values, ratfun_list *others, const matrix *A, const space *S);
/* Whether the moduli of a diagonal block have a far larger eigenvalue than the block itself. It is
 * an estimate, and false with roots. The matrix is free of t and the regulator. */
bool block_cancels(const matrix *A, const diagonal_blocks *B, slong which, const space *S);

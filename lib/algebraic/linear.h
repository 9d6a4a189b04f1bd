/* Matrices of reduced functions, in exact arithmetic. An output is replaced whole. */
#pragma once

#include "algebraic/arithmetic.h"

void algebraic_matrix_mul(matrix *out, const matrix *A, const matrix *B, const ring *R);
/* Solves A X = B for a square A, and replaces B by X. False, with B spoilt, if A is singular. */
bool algebraic_solve(matrix *B, const matrix *A, const ring *R);

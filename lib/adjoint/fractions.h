/* A sampled stage in partial fractions, each as a product of two thin matrices. Most residues have
 * a low rank, so a term of a series then costs a few times the square of the rank, whatever the
 * degree of the denominator is. */
#pragma once

#include "adjoint/sampled.h"

/* The sum over k of U_k V/(y - point)^(k + 1), or at infinity of U_k V y^k. Its rows are those of
 * the stage. */
typedef struct {
    const sampled_pole *pole; /* null for infinity */
    slong order, width;
    balls entries; /* U, by k, channel and row. It and V are exact */
    balls exits;   /* V, by column and channel */
    radii slack;   /* by k, row and column: how far U_k V is from the true matrix */
} fraction_block;

typedef struct {
    const sampled_stage *S;
    VEC(fraction_block) blocks;
} fractions;

fractions fractions_new(const sampled_stage *S);
void fractions_clear(fractions *F);

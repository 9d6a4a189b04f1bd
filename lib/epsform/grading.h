/* The unknowns at the base point, sorted by the root that they take.
 *
 * Each axis sees only the letters of a radicand that have its variable. So each splits the values
 * at the base point in its own way, and the common pieces belong to whole radicands. */
#pragma once

#include "epsform/axis.h"

typedef struct {
    calc *C;
    const problem *task;
    slong rank;
    node *columns;    /* a basis, as the columns of a block lower triangular matrix */
    tuples radicands; /* a flag for each of the problem's letters; the first is 1 */
    int32_t *kinds;   /* the radicand of each column */
} grading;

grading grading_new(calc *C, const problem *task);
void grading_clear(grading *G);
/* Takes an axis through the base point. The matrices, each of rank^2 nodes, are in its basis, and
 * get the problem's. */
void grading_refine(grading *G, const axis *a, node *matrices, slong count);
/* Brings the matrices to the grading's basis, and splits them such that each part joins one pair of
 * radicands, or none to another. Last comes the diagonal matrix of the kinds, times the scale. */
void grading_split(node_list *matrices, const grading *G, node scale);

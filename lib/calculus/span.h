/* Gaussian elimination on a calculator, one vector at a time. */
#pragma once

#include "calculus/calc.h"

typedef struct {
    calc *C;
    slong width, count;
    node_list rows; /* each has `width` entries, then its combination of the vectors added */
    int_list pivots;
    node_list scales; /* -1 over each pivot */
} span;

void span_clear(span *S);
#define LOCAL_SPAN SCOPED(span_clear) span

/* True if the vector lies in the span; its coordinates in the vectors added, `count` of them, then
 * go to `coordinates` unless that is null. Otherwise adds it. */
bool span_express_or_add(span *S, node *coordinates, const node *vector);
/* The vector less a combination of the span that clears every pivot column. */
void span_remainder(const span *S, node *remainder, const node *vector);
/* A row vector times a square matrix. */
void multiply_row(calc *C, node *out, const node *row, const node *right, slong size);
/* Of square matrices. The output may be either of them. */
void multiply_nodes(calc *C, node *out, const node *left, const node *right, slong size);
/* Returns the first row of the square matrix that depends on those above it, or else -1. The
 * inverse may be A itself, or null if it is not wanted. */
slong invert_nodes(calc *C, node *inverse, const node *A, slong size);

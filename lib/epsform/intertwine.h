/* The constant change of basis that takes epsilon out of the residues. */
#pragma once

#include "epsform/poly.h"

/* Finds an invertible K with M K = K S for each of the `count` pairs of matrices. Row i of K ends
 * before column ends[i]. False if none was found. */
bool find_intertwiner(calc *C, node *K, const node *M, const node *S, slong count, slong size,
                      const int32_t *ends);

/* Looks for an X with X M - M X = D for each of the `count` pairs of matrices, which have the shape
 * that `ends` gives; X may have any shape. Returns -1 if there is one. Otherwise it returns the
 * entry, counted row by row, whose equation contradicts those nearer to the diagonal. */
slong find_obstructed_entry(calc *C, const node *M, const node *D, slong count, slong size,
                            const int32_t *ends);

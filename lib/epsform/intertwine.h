/* The constant change of basis that takes epsilon out of the residues. */
#pragma once

#include "epsform/poly.h"

/* Finds an invertible K with M K = K S for each of the `count` pairs of matrices. Row i of K ends
 * before column ends[i]. False if none was found. */
bool find_intertwiner(calc *C, node *K, const node *M, const node *S, slong count, slong size,
                      const int32_t *ends);

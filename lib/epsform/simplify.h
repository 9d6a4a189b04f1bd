/* The constant freedom of an epsilon-form, used to make its numbers small. */
#pragma once

#include "document/document.h"

/* Conjugates the matrices, all by the same one. They are block lower triangular, row i ending
 * before column ends[i], and stay so. */
void simplify_residues(const matrix_list *residues, const int32_t *ends, const field *F);

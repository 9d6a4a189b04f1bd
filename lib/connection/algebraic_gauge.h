/* A change of basis where the connection or the matrix has roots, or the connection is in dlog
 * form. */
#pragma once

#include "connection/rebase.h"

/* Whether it is free of the variables. */
bool is_constant_matrix(const matrix *A, const ring *R);
/* The request has a gauge matrix, and the document a connection. That may be in dlog form if the
 * matrix is constant, and then stays so. */
wc_status gauge_algebraically(wc_context *context, wc_document *document, rebasing request);
/* Before a change to a basis with roots: keeps the connection alone, and notes what goes. */
void drop_rational_basis(const wc_context *context, wc_document *document);

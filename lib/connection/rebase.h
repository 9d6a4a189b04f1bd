/* Connection matrices in a basis of the caller's choice. */
#pragma once

#include "connection/frame.h"

/* With neither operators nor a gauge matrix, the basis is the document's, else the standard one. */
typedef struct {
    const operator_list *operators;
    const matrix *gauge;
    const char *gauge_position;
    bool inverse;     /* the matrix given is the inverse of the gauge */
    bool matrix_only; /* write the gauge, and do not apply it */
    bool checked; /* refuse a stated connection that is not the ideal's, though none is needed */
    const assignment *at;
    bool *met_pole; /* null, or set if it fails because those values lie on a pole */
    slong part, parts;
} rebasing;

wc_status rebase(wc_context *context, wc_document *document, rebasing request);
/* The gauge matrix times the document's basis. */
op_list gauged_basis(const matrix *gauge, const op_list *basis, const ring *R);
/* For a document with values in `at`: the first entry that is not the ideal's there. */
wc_status compare_at_point(entry_place *place, wc_context *context, const wc_document *document);

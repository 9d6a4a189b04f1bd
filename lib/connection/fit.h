/* The residues of a connection for a given alphabet. */
#pragma once

#include "connection/verdict.h"

/* The document has matrices and letters, and becomes their dlog form if the verdict stays true. */
wc_status fit_letters(wc_verdict *verdict, wc_context *context, wc_document *document);

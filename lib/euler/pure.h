/* The epsilon-form of an integral with linear factors, read from its relations. */
#pragma once

#include "document/document.h"

/* Sets the connection and the gauge matrix of `result`, which shares the document's ring, and the
 * masters of that connection. Nothing is checked against the document's connection. False, with
 * nothing set, if the document or its integral is not of this kind. */
bool find_pure_form(wc_document *result, master_list *masters, wc_context *context,
                    const wc_document *document, slong eps);

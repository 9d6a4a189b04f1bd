/* Whether what a document claims about its ideal is so. */
#pragma once

#include "connection/verdict.h"

wc_status check_claims(wc_verdict *verdict, wc_context *context, const wc_document *document,
                       bool exact);

/* The letters of a connection with roots. */
#pragma once

#include "connection/verdict.h"

/* Attaches the dlog form to the verdict, or gives up. It is never false: letters may be missed. */
wc_status find_alphabet(wc_verdict *verdict, wc_context *context, const wc_document *document);

/* The regulator, and whether it factors out of a connection. */
#pragma once

#include "connection/verdict.h"

/* The symbol that the option names, else the one with a usual name. */
wc_status find_epsilon(slong *symbol, wc_context *context, const wc_document *document);
/* A null power accepts any. */
wc_status check_epsilon_factorized(wc_verdict *verdict, wc_context *context,
                                   const wc_document *document, const long *demanded);

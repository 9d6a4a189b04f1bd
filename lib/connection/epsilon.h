/* The regulator, and whether it factors out of a connection. */
#pragma once

#include "connection/verdict.h"

/* The symbol that the option names, else the one with a usual name. */
wc_status find_epsilon(slong *symbol, wc_context *context, const wc_document *document);
/* False unless f, which is not zero, is a power of the symbol times a function free of it. */
bool epsilon_power(slong *exponent, const ratfun *f, slong symbol, const field *F);
/* A null power accepts any. */
wc_status check_epsilon_factorized(wc_verdict *verdict, wc_context *context,
                                   const wc_document *document, const long *demanded);

/* Substitution for parameters, and pullback along a rational map. */
#pragma once

#include "connection/system.h"

wc_status pull_back(wc_context *context, wc_document *document, const wc_text *rules, size_t count,
                    const char *new_vars);

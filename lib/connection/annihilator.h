/* From a connection back to operators. */
#pragma once

#include "connection/system.h"

/* The component counts from 1. A null variable asks for the whole ideal. */
wc_status find_annihilator(wc_context *context, wc_document *document, const char *variable,
                           slong component);

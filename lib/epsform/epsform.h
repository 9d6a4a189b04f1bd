/* The search for a gauge matrix that makes a connection epsilon times one free of epsilon. */
#pragma once

#include "document/document.h"

/* WC_FALSE comes with a proven obstruction, and WC_GAVE_UP says where the search stopped. */
wc_status find_epsilon_form(wc_context *context, wc_document *document);

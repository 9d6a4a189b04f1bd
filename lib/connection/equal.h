/* Whether two documents hold the same mathematics. */
#pragma once

#include "connection/verdict.h"

wc_status check_equal(wc_verdict *verdict, wc_context *context, const wc_document *first,
                      const wc_document *second);

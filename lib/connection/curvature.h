/* Integrability of a connection with roots, or in dlog form. */
#pragma once

#include "connection/verdict.h"

/* Where the curvature is not zero. */
typedef struct {
    bool *fails;                      /* for each row */
    slong row, column, first, second; /* an entry of the first such row, and its two variables */
} curvature_report;

/* As check_integrable. */
wc_status check_curvature(wc_verdict *verdict, bool *proved, wc_context *context,
                          const wc_document *document, bool exact);
/* In exact arithmetic. The report starts with no failure, and the row -1. */
void find_dlog_curvature(curvature_report *report, const wc_context *context,
                         const wc_document *document);

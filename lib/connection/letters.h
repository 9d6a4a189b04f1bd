/* The poles of a connection, and its dlog form. */
#pragma once

#include "connection/verdict.h"

/* The factors of the denominators that involve a variable, each with its highest power. */
product connection_letters(const matrix *connection, const ring *R);
/* Sets `letters:`, and `pole-orders:` if asked. */
void document_set_letters(wc_document *document, bool orders);
/* The sum of residues[k] times the logarithmic derivative of letter k, at one entry. */
void dlog_entry(ratfun *out, const matrix_list *residues, const ratfun *slopes, slong index,
                const field *F);
/* For each letter, its logarithmic derivative by the variable. */
ratfun_list letter_slopes(const op_list *letters, slong variable, const ring *R);
wc_status check_dlog(wc_verdict *verdict, wc_context *context, const wc_document *document);

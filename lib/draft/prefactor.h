/* The prefactor of a Feynman family stays text, for formula/ to evaluate. Here it is checked, and
 * differentiated. */
#pragma once

#include "draft/draft.h"

/* Whether the name is a function or a constant of formulas. `end` ends the text after it. */
bool is_formula_word(excerpt name, const char *end);
/* Gives the formula on one line, for the caller to free. Its symbols must be the ring's. */
wc_status read_prefactor(char **out, wc_context *context, excerpt text, const ring *R);
/* The logarithmic derivative by each variable. One that is not rational is refused. */
wc_status find_prefactor_slopes(ratfun_list *slopes, wc_context *context,
                                const wc_document *document);

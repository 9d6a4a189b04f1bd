/* The prefactor of a Feynman family stays text, for formula/ to evaluate. Here it is only checked.
 */
#pragma once

#include "draft/draft.h"

/* Whether the name is a function or a constant of formulas. `end` ends the text after it. */
bool is_formula_word(excerpt name, const char *end);
/* Gives the formula on one line, for the caller to free. Its symbols must be the ring's. */
wc_status read_prefactor(char **out, wc_context *context, excerpt text, const ring *R);

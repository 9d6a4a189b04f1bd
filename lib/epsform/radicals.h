/* The last step to an epsilon-form with roots: a diagonal matrix of them. */
#pragma once

#include "epsform/search.h"

/* `rational` has the connection after the rational gauge, and the gauge matrix. The result is a new
 * document with both after the roots. */
wc_status take_roots_out(wc_document **out, const wc_document *rational, const problem *task,
                         const root_choice *choice);

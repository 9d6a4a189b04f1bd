/* Divergences that the Newton polytope does not show. */
#pragma once

#include "euler/search.h"

/* Takes a search that has closed. Gives up if its relations may fail over the positive orthant, and
 * writes a note if they may fail over a region that the factors bound. */
wc_status check_resonance(const master_search *m, random_source *random);

/* How far the values' own errors spread along the path. */
#pragma once

#include "solver/attempt.h"

/* Narrows those errors in the passages of the attempt, if they are too coarse for the digits. */
wc_status tighten_spreads(passages *all, const attempt *a);

/* Several vectors without orders, as the lanes of one sweep. They then share its wiring. */
#pragma once

#include "step/sweep.h"

/* As sweep_series for each start, but with no norms. The request is for one of them. */
sweep_outcome sweep_batch(sweep *out, const balls *starts, slong count, sweep_request request);

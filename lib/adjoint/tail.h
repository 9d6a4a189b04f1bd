/* An end at which the exponential makes everything fall faster than any power. What lies beyond
 * some point is then left out, and phi starts there as 0. */
#pragma once

#include "adjoint/hop_series.h"

bool end_decays(const stage *s, slong end);
/* As leave_end, but the point may be turned by any angle within that of the envelopes. */
double cut_tail(functional *phi, const sampled_stage *S, slong end, slong output,
                const mag_t tolerance);

/* Whether integrals exist, if need be by continuation in their exponents. */
#pragma once

#include "euler/family.h"

/* Refuses a family that has no scale, and gives up if a term of a form diverges. */
wc_status check_convergence(wc_context *context, const family *K, const form *forms, slong count,
                            const char *position);

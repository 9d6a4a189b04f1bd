/* Whether integrals exist, if need be by continuation in their exponents. */
#pragma once

#include "euler/family.h"

/* Primitive functionals by axis: those of the facets, or else those that vanish on all shifts. This
 * reads only the axes and the shifts. False past a limit. */
bool list_facets(tuples *facets, tuples *flat, const family *K);
/* Refuses a family that has no scale, and gives up if a term of a sum diverges. */
wc_status check_convergence(wc_context *context, const family *K, const index_sum *sums,
                            slong count, const char *position);
/* For a family that passed that with other exponents. If a term of a sum diverges, it says which
 * and where; else it writes nothing. */
void find_divergence(buffer *why, const family *K, const index_sum_list *sums);
/* Likewise: appends functions of the parameters, which are all positive if and only if every term
 * of the integrand converges at the boundary of the orthant. */
void append_margins(ratfun_list *margins, const family *K);
/* Likewise: the axes i for which x_i = 0 is a facet, and no other facet has x_i go to 0. */
int_list axes_with_lone_facet(const family *K);

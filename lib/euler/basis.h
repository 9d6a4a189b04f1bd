/* The choice of masters, which decides how large the connection is. */
#pragma once

#include "euler/search.h"

/* The columns that make a basis together with the search's first seed, which is not 0. They
 * ascend. The result does not depend on the random source, barring bad luck. */
int_list choose_basis(master_search *m, random_source *random);
/* That seed, and then those columns. */
index_sum_list basis_sums(const relations *r, const int_list *columns);

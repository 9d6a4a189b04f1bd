/* Logarithmic masters, for an integrand whose factors are all linear. */
#pragma once

#include "euler/search.h"

/* The master 1, and then those to try, the better ones first. Empty if they are not to be used. */
master_list logarithmic_masters(const family *K);
/* The seeds of a search that has closed, without those that depend on earlier ones. */
int_list independent_seeds(master_search *m);

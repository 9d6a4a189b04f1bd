/* High numerators are cheaper to remove by the family's reductions than to carry through the
 * stages. */
#pragma once

#include "integrate/query.h"

/* If that pays and succeeds, this replaces the sums by sums of masters, and returns the document
 * that they belong to. Its family may have more propagators, and the numerator no longer applies.
 * Else null. */
wc_document *remove_numerators(power_sum_list *asked, bool has_numerator, query *Q);

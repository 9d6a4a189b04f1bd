/* The items of over:, which are NAME or NAME in LOWER..UPPER. */
#pragma once

#include "draft/draft.h"

/* Appends the items of a list. Blanks separate bare names too. */
void split_ranges(excerpt_list *items, excerpt list);
/* Leaves the names in over:, and moves the bounds to the draft's `ranges`. */
wc_status ranges_take(draft *d);
/* Whether the bound is Infinity, with or without a sign. */
bool is_infinite_bound(excerpt bound);
wc_status ranges_evaluate(integral *I, draft *d);

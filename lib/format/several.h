/* One document from several files. */
#pragma once

#include "format/format.h"

/* Each file holds one matrix, or a list of equations. A null format is detected. */
wc_status read_several(draft *d, const wc_text *inputs, slong count, const char *format_name);
/* Says so if a file that is read alone is named like one of a series. */
void note_lone_series_term(const draft *d, const wc_text *input);

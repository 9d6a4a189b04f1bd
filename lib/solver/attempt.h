/* Raising the precision until the digits are reached. */
#pragma once

#include "solver/passages.h"

/* Transition matrices carry errors up to this rank. */
enum { MOST_MATRIX_RANK = 100 };

/* What the last attempt was made with. */
typedef struct {
    task *P;
    path way;
    start first;
    bool has_values;
    limit_plan limits;
    local_basis end; /* of the first passage */
    initial_data from;
    slong precision;
    bool is_chained;
} attempt;

void attempt_clear(attempt *a);
/* The path, and with values the start, are set. The passages get the last attempt's results. */
wc_status reach_digits(attempt *a, passages *all);
/* The bits that the path costs, or more. */
slong attempt_spare_bits(const attempt *a);

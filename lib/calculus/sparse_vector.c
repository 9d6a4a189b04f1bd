#include "calculus/sparse_vector.h"

void accumulate_vector(accumulator *sum, node scale, const sparse_vector *vector) {
    if (scale == ZERO)
        return;
    EACH (k, vector->count)
        accumulate(sum, vector->at[k].index, scale, vector->at[k].coefficient);
}

void accumulator_collect(accumulator *sum, sparse_vector *out) {
    out->count = 0;
    EACH (k, sum->touched.count) {
        node_list *pairs = sum->pairs.at + sum->touched.at[k];
        const node coefficient = calc_dot(sum->C, pairs);
        pairs->count = 0;
        if (coefficient != ZERO)
            PUSH(*out, (sparse_term){sum->touched.at[k], coefficient});
    }
    sum->touched.count = 0;
}

void accumulator_clear(accumulator *sum) {
    EACH (k, sum->pairs.count)
        flint_free(sum->pairs.at[k].at);
    flint_free(sum->pairs.at);
    flint_free(sum->touched.at);
}

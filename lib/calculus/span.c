/* Invariant: each row is zero in the pivot columns of the rows before it, and its first half plus
 * the combination of the vectors that its second half gives is zero. Rows are never changed, and an
 * entry is computed only when it is needed, as one dot over the rows. That keeps a recorded program
 * short. */
#include "calculus/span.h"

void span_clear(span *S) {
    flint_free(S->rows.at);
    flint_free(S->pivots.at);
    flint_free(S->scales.at);
}

/* `start` plus the multiples of the rows, in one column. `terms` holds pairs of a row and its
 * multiplier. */
static node combine(const span *S, node start, const int_list *terms, slong column,
                    node_list *pairs) {
    pairs->count = 0;
    push_pair(pairs, ONE, start);
    for (slong k = 0; k < terms->count; k += 2)
        push_pair(pairs, terms->at[k + 1], S->rows.at[2 * S->width * terms->at[k] + column]);
    return calc_dot(S->C, pairs);
}

static void eliminate(const span *S, node *remainder, int_list *terms, const node *vector) {
    OWNED node_list pairs = {0};
    OWNED bool *cleared = NEW(bool, S->width);
    EACH (k, S->count) {
        const int32_t column = S->pivots.at[k];
        const node multiplier =
            calc_mul(S->C, combine(S, vector[column], terms, column, &pairs), S->scales.at[k]);
        cleared[column] = true;
        if (multiplier != ZERO) {
            PUSH(*terms, (int32_t)k);
            PUSH(*terms, multiplier);
        }
    }
    EACH (column, S->width)
        remainder[column] =
            cleared[column] ? ZERO : combine(S, vector[column], terms, column, &pairs);
}

void span_remainder(const span *S, node *remainder, const node *vector) {
    OWNED int_list terms = {0};
    eliminate(S, remainder, &terms, vector);
}

bool span_express_or_add(span *S, node *coordinates, const node *vector) {
    const calc *C = S->C;
    OWNED int_list terms = {0};
    OWNED node_list pairs = {0};
    OWNED node *row = NEW(node, 2 * S->width);
    eliminate(S, row, &terms, vector);
    slong pivot = -1;
    EACH (column, S->width)
        if (row[column] != ZERO &&
            (pivot < 0 || C->methods->cost(C, row[column]) < C->methods->cost(C, row[pivot])))
            pivot = column;
    node *combination = pivot < 0 ? coordinates : row + S->width;
    if (combination)
        EACH (k, S->count)
            combination[k] = combine(S, ZERO, &terms, S->width + k, &pairs);
    if (pivot < 0)
        return true;
    assert(S->count < S->width);
    row[S->width + S->count++] = MINUS_ONE;
    EACH (column, 2 * S->width)
        PUSH(S->rows, row[column]);
    PUSH(S->pivots, (int32_t)pivot);
    PUSH(S->scales, calc_mul(S->C, MINUS_ONE, calc_inverse(S->C, row[pivot])));
    return false;
}

void multiply_row(calc *C, node *out, const node *row, const node *right, slong size) {
    OWNED node_list pairs = {0};
    EACH (column, size) {
        pairs.count = 0;
        EACH (k, size)
            push_pair(&pairs, row[k], right[k * size + column]);
        out[column] = calc_dot(C, &pairs);
    }
}

void multiply_nodes(calc *C, node *out, const node *left, const node *right, slong size) {
    OWNED node *result = NEW(node, size * size);
    EACH (row, size)
        multiply_row(C, result + row * size, left + row * size, right, size);
    memcpy(out, result, (size_t)(size * size) * sizeof *out);
}

slong invert_nodes(calc *C, node *inverse, const node *A, slong size) {
    LOCAL_SPAN rows = {.C = C, .width = size};
    EACH (i, size)
        if (span_express_or_add(&rows, NULL, A + i * size))
            return i;
    if (!inverse)
        return -1;
    OWNED node *unit = NEW(node, size);
    EACH (i, size) {
        unit[i] = ONE;
        span_express_or_add(&rows, inverse + i * size, unit);
        unit[i] = ZERO;
    }
    return -1;
}

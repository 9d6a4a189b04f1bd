#include "epsform/poly.h"

void poly_sum_add(poly_sum *sum, node scale, slong shift, const poly *a) {
    if (scale == ZERO || !a->count)
        return;
    while (sum->pairs.count < shift + a->count)
        PUSH(sum->pairs, (node_list){0});
    EACH (k, a->count)
        push_pair(sum->pairs.at + shift + k, scale, a->at[k]);
}

void poly_sum_add_product(poly_sum *sum, const poly *a, const poly *b) {
    EACH (k, a->count)
        poly_sum_add(sum, a->at[k], k, b);
}

static poly trimmed(poly p) {
    while (p.count && LAST(p) == ZERO)
        p.count--;
    return p;
}

poly poly_sum_finish(poly_sum *sum) {
    poly result = {0};
    EACH (k, sum->pairs.count) {
        PUSH(result, calc_dot(sum->C, sum->pairs.at + k));
        flint_free(sum->pairs.at[k].at);
    }
    flint_free(sum->pairs.at);
    *sum = (poly_sum){.C = sum->C};
    return trimmed(result);
}

poly poly_constant(node c) {
    poly p = {0};
    if (c != ZERO)
        PUSH(p, c);
    return p;
}

poly poly_scaled(calc *C, const poly *a, node scale) {
    poly p = {0};
    EACH (k, a->count)
        PUSH(p, calc_mul(C, scale, a->at[k]));
    return trimmed(p);
}

poly poly_mul(calc *C, const poly *a, const poly *b) {
    poly_sum sum = {.C = C};
    poly_sum_add_product(&sum, a, b);
    return poly_sum_finish(&sum);
}

poly poly_derivative(calc *C, const poly *a) {
    poly p = {0};
    for (slong k = 1; k < a->count; k++)
        PUSH(p, calc_mul(C, calc_integer(C, k), a->at[k]));
    return trimmed(p);
}

node poly_at(calc *C, const poly *a, node u) {
    OWNED node_list pairs = {0};
    node raised = ONE;
    EACH (k, a->count) {
        push_pair(&pairs, a->at[k], raised);
        raised = calc_mul(C, raised, u);
    }
    return calc_dot(C, &pairs);
}

poly poly_remainder(calc *C, poly *quotient, const poly *a, const poly *divisor) {
    const slong degree = divisor->count - 1, length = FLINT_MAX(a->count - degree, 0);
    OWNED poly negated = poly_scaled(C, divisor, MINUS_ONE);
    if (!calc_ok(C) || degree < 0) {
        if (quotient)
            poly_replace(quotient, (poly){0});
        return (poly){0};
    }
    assert(LAST(*divisor) == ONE);
    /* Coefficient k of the quotient takes place k + degree; the remainder takes those below. */
    poly places = {NEW(node, a->count), FLINT_MIN(a->count, degree), a->count};
    OWNED node_list pairs = {0};
    for (slong k = a->count - 1; k >= 0; k--) {
        pairs.count = 0;
        push_pair(&pairs, ONE, a->at[k]);
        for (slong j = FLINT_MAX(0, k - length + 1); j < degree && j <= k; j++)
            push_pair(&pairs, negated.at[j], places.at[k - j + degree]);
        places.at[k] = calc_dot(C, &pairs);
    }
    if (quotient)
        poly_replace(quotient, trimmed((poly){COPY_OF(node, places.at + places.count, length),
                                              length, length}));
    return trimmed(places);
}

poly poly_mul_mod(calc *C, const poly *a, const poly *b, const poly *modulus) {
    OWNED poly whole = poly_mul(C, a, b);
    return poly_remainder(C, NULL, &whole, modulus);
}

poly poly_inverse_mod(calc *C, const poly *a, const poly *modulus) {
    /* Euclid, with each remainder made monic: r = s a throughout. */
    OWNED poly r0 = poly_scaled(C, modulus, ONE), r1 = poly_remainder(C, NULL, a, modulus),
               s0 = {0}, quotient = {0};
    poly s1 = poly_constant(ONE);
    while (r1.count) {
        const node scale = calc_inverse(C, LAST(r1));
        poly_replace(&r1, poly_scaled(C, &r1, scale));
        poly_replace(&s1, poly_scaled(C, &s1, scale));
        if (r1.count <= 1)
            break;
        poly_replace(&r0, poly_remainder(C, &quotient, &r0, &r1));
        poly_replace(&quotient, poly_scaled(C, &quotient, MINUS_ONE));
        poly_sum sum = {.C = C};
        poly_sum_add(&sum, ONE, 0, &s0);
        poly_sum_add_product(&sum, &quotient, &s1);
        poly_replace(&s0, poly_sum_finish(&sum));
        SWAP(r0, r1);
        SWAP(s0, s1);
    }
    return s1;
}

poly_matrix poly_matrix_zero(slong rows, slong columns) {
    return (poly_matrix){NEW(poly, rows * columns), rows, columns};
}

poly_matrix poly_matrix_scalar(slong size, const poly *diagonal) {
    const poly_matrix A = poly_matrix_zero(size, size);
    EACH (i, size)
        *poly_entry(&A, i, i) =
            (poly){COPY_OF(node, diagonal->at, diagonal->count), diagonal->count, diagonal->count};
    return A;
}

poly_matrix poly_matrix_identity(slong size) {
    return poly_matrix_scalar(size, &(poly){(node[]){ONE}, 1, 1});
}

void poly_matrix_clear(poly_matrix *A) {
    EACH (k, A->rows * A->columns)
        flint_free(A->entries[k].at);
    flint_free(A->entries);
    *A = (poly_matrix){0};
}

void poly_matrix_replace(poly_matrix *out, poly_matrix A) {
    poly_matrix_clear(out);
    *out = A;
}

bool poly_matrix_is_zero(const poly_matrix *A) {
    EACH (k, A->rows * A->columns)
        if (A->entries[k].count)
            return false;
    return true;
}

poly_matrix poly_matrix_mul(calc *C, const poly_matrix *A, const poly_matrix *B) {
    assert(A->columns == B->rows);
    const poly_matrix out = poly_matrix_zero(A->rows, B->columns);
    poly_sum sum = {.C = C};
    EACH (i, out.rows)
        EACH (j, out.columns) {
            EACH (k, A->columns)
                poly_sum_add_product(&sum, poly_entry(A, i, k), poly_entry(B, k, j));
            *poly_entry(&out, i, j) = poly_sum_finish(&sum);
        }
    return out;
}

poly_matrix poly_matrix_combine(calc *C, const poly *a, const poly_matrix *A, const poly *b,
                                const poly_matrix *B) {
    const poly_matrix out = poly_matrix_zero(A->rows, A->columns);
    poly_sum sum = {.C = C};
    EACH (k, A->rows * A->columns) {
        poly_sum_add_product(&sum, a, A->entries + k);
        if (B)
            poly_sum_add_product(&sum, b, B->entries + k);
        out.entries[k] = poly_sum_finish(&sum);
    }
    return out;
}

void poly_matrix_reduce(calc *C, poly_matrix *A, const poly *modulus) {
    EACH (k, A->rows * A->columns)
        if (A->entries[k].count >= modulus->count)
            poly_replace(A->entries + k, poly_remainder(C, NULL, A->entries + k, modulus));
}

static void clear_column(calc *C, const poly_matrix *A, slong pivot_row, slong column,
                         const poly *modulus) {
    poly_sum sum = {.C = C};
    EACH (i, A->rows) {
        if (i == pivot_row || !poly_entry(A, i, column)->count)
            continue;
        OWNED poly multiplier = poly_scaled(C, poly_entry(A, i, column), MINUS_ONE);
        EACH (j, A->columns) {
            if (!poly_entry(A, pivot_row, j)->count)
                continue;
            poly_sum_add(&sum, ONE, 0, poly_entry(A, i, j));
            poly_sum_add_product(&sum, &multiplier, poly_entry(A, pivot_row, j));
            OWNED poly whole = poly_sum_finish(&sum);
            poly_replace(poly_entry(A, i, j), poly_remainder(C, NULL, &whole, modulus));
        }
    }
}

void poly_matrix_echelon(calc *C, poly_matrix *A, slong *pivots, const int32_t *order,
                         const poly *modulus) {
    slong rank = 0;
    EACH (k, A->columns) {
        const slong column = order ? order[k] : k;
        slong row = rank;
        while (row < A->rows && !poly_entry(A, row, column)->count)
            row++;
        if (row == A->rows)
            continue;
        OWNED poly scale = poly_inverse_mod(C, poly_entry(A, row, column), modulus);
        EACH (j, A->columns) {
            SWAP(*poly_entry(A, row, j), *poly_entry(A, rank, j));
            poly_replace(poly_entry(A, rank, j),
                         poly_mul_mod(C, poly_entry(A, rank, j), &scale, modulus));
        }
        clear_column(C, A, rank, column, modulus);
        pivots[rank++] = column;
    }
    for (slong k = rank * A->columns; k < A->rows * A->columns; k++)
        flint_free(A->entries[k].at);
    A->rows = rank;
}

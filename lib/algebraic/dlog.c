#include "algebraic/dlog.h"

void dlog_clear(dlog_form *form) {
    flint_free(form->places.at);
    ratfuns_clear(&form->coefficients);
    names_clear(&form->labels);
    *form = (dlog_form){0};
}

void dlog_append(dlog_form *form, dlog_place place, ratfun *coefficient, const field *F) {
    assert(place.row < form->rank && place.column < form->rank);
    if (ratfun_is_zero(coefficient))
        return;
    PUSH(form->places, place);
    PUSH(form->coefficients, *coefficient);
    *coefficient = ratfun_zero(F);
}

static int compare_places(const void *data, int32_t left, int32_t right) {
    const dlog_place a = ((const dlog_place *)data)[left], b = ((const dlog_place *)data)[right];
    if (a.row != b.row)
        return a.row - b.row;
    return a.column != b.column ? a.column - b.column : a.letter - b.letter;
}

void dlog_tidy(dlog_form *form, const ring *R) {
    const slong count = form->places.count;
    OWNED int32_t *sorted = indices_new(count);
    sort_indices(sorted, count, compare_places, form->places.at);
    LOCAL_DLOG tidy = dlog_new(form->rank);
    LOCAL_RATFUN(total, R->F);
    for (slong start = 0, end = 0; start < count; start = end) {
        ratfun_list sum = {0};
        for (; end < count && !compare_places(form->places.at, sorted[start], sorted[end]); end++) {
            PUSH(sum, form->coefficients.at[sorted[end]]);
            form->coefficients.at[sorted[end]] = ratfun_zero(R->F);
        }
        algebraic_sum_finish(&total, &sum, R);
        dlog_append(&tidy, form->places.at[sorted[start]], &total, R->F);
    }
    SWAP(tidy.labels, form->labels);
    SWAP(tidy, *form);
}

slong dlog_entry_end(const dlog_form *form, slong term) {
    const dlog_place first = form->places.at[term];
    while (term < form->places.count && form->places.at[term].row == first.row &&
           form->places.at[term].column == first.column)
        term++;
    return term;
}

slong *dlog_row_starts(const dlog_form *form) {
    slong *starts = NEW(slong, form->rank + 1);
    EACH (t, form->places.count)
        starts[form->places.at[t].row + 1]++;
    EACH (row, form->rank)
        starts[row + 1] += starts[row];
    return starts;
}

/* Replaces each residue C by the transpose of C A, or of C times the transpose of A. */
static void multiply_and_transpose(dlog_form *form, const matrix *A, bool transposed,
                                   const ring *R) {
    OWNED int_list *supports = NEW(int_list, form->rank);
    for (int32_t k = 0; k < form->rank; k++)
        for (int32_t j = 0; j < form->rank; j++)
            if (!ratfun_is_zero(transposed ? entry(A, j, k) : entry(A, k, j)))
                PUSH(supports[k], j);
    LOCAL_DLOG result = dlog_new(form->rank);
    LOCAL_RATFUN(term, R->F);
    EACH (t, form->places.count) {
        const dlog_place place = form->places.at[t];
        EACH (n, supports[place.column].count) {
            const int32_t j = supports[place.column].at[n];
            ratfun_mul(&term, form->coefficients.at + t,
                       transposed ? entry(A, j, place.column) : entry(A, place.column, j), R->F);
            dlog_append(&result, (dlog_place){j, place.row, place.letter}, &term, R->F);
        }
    }
    EACH (k, form->rank)
        flint_free(supports[k].at);
    dlog_tidy(&result, R);
    SWAP(result.labels, form->labels);
    SWAP(result, *form);
}

void dlog_conjugate(dlog_form *form, const matrix *g, const matrix *h, const ring *R) {
    multiply_and_transpose(form, h, false, R);
    multiply_and_transpose(form, g, true, R);
}

void dlog_digest(digest *hash, const dlog_form *form, const field *F) {
    digest_word(hash, (ulong)form->rank);
    ratfuns_digest(hash, &form->coefficients, F);
    EACH (t, form->places.count) {
        digest_word(hash, (ulong)form->places.at[t].row);
        digest_word(hash, (ulong)form->places.at[t].column);
        digest_word(hash, (ulong)form->places.at[t].letter);
    }
}

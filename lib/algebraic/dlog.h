/* A connection as a sum of constant matrices times the dlogs of letters. Only the coefficients that
 * are not zero are kept; the letters are its owner's. */
#pragma once

#include "algebraic/arithmetic.h"

typedef struct {
    int32_t row, column, letter;
} dlog_place;
typedef VEC(dlog_place) place_list;

/* All zero bytes is a form that is absent. */
typedef struct {
    bool present;
    slong rank;
    place_list places;        /* ascending, by row, column and letter */
    ratfun_list coefficients; /* reduced, and free of the variables */
    name_list labels;         /* what the input called the letters; none, or one for each */
} dlog_form;

#define LOCAL_DLOG SCOPED(dlog_clear) dlog_form

static inline dlog_form dlog_new(slong rank) {
    return (dlog_form){.present = true, .rank = rank};
}
void dlog_clear(dlog_form *form);
/* Takes the coefficient, leaving 0. Call dlog_tidy unless the places ascend. */
void dlog_append(dlog_form *form, dlog_place place, ratfun *coefficient, const field *F);
/* Sorts the terms, and adds up those of one place. They may be products of reduced functions. */
void dlog_tidy(dlog_form *form, const ring *R);
/* The end of the terms that share their row and column with this one. */
slong dlog_entry_end(const dlog_form *form, slong term);
/* For each row its first term, and then the number of terms. For the caller to free. */
slong *dlog_row_starts(const dlog_form *form);
/* Each residue C becomes g C h. */
void dlog_conjugate(dlog_form *form, const matrix *g, const matrix *h, const ring *R);
void dlog_digest(digest *hash, const dlog_form *form, const field *F);

/* All that depends on how FLINT lays out a polynomial in memory. Its own accessors are calls that
 * unpack a term through a general routine, which shows on answers of millions of terms.
 * tests/unit/layout.c holds each function here against them.
 *
 * In lexicographic order, a term's exponents fill words from the lowest bit up, the last symbol
 * first. Each has `bits` bits, of which the top one is clear, and none straddles two words. */
#pragma once

#include "base/memory.h"

typedef fmpz_mpoly_struct zpoly;
typedef fmpq_mpoly_struct qpoly;

static inline slong zpoly_terms(const zpoly *p) {
    return p->length;
}
/* Like strchr, it does not keep the const. */
static inline fmpz *zpoly_coefficient(const zpoly *p, slong term) {
    return p->coeffs + term;
}
/* Every exponent is below 2 to this power. It is known without looking at the terms. */
static inline slong zpoly_exponent_bits(const zpoly *p) {
    return (slong)p->bits;
}
/* Whether the exponents take the least room that FLINT ever gives them, and so are below 128. */
static inline bool zpoly_has_small_exponents(const zpoly *p) {
    return p->bits <= MPOLY_MIN_BITS;
}

/* A polynomial over Q is its content times a primitive one with a positive leading coefficient. */
static inline fmpq *qpoly_content(const qpoly *p) {
    return (fmpq *)p->content;
}
static inline zpoly *qpoly_primitive(const qpoly *p) {
    return (zpoly *)p->zpoly;
}
/* Shares the terms of p, which must be such a primitive one. Not to be changed or released. */
static inline qpoly qpoly_borrow(const zpoly *p) {
    return (qpoly){{{1, 1}}, {*p}};
}

/* Clearing a polynomial does not look at its context. */
static inline void zpoly_release(zpoly *p) {
    fmpz_mpoly_clear(p, NULL);
}
static inline void qpoly_release(qpoly *p) {
    fmpq_clear(p->content);
    zpoly_release(p->zpoly);
}

static inline void layout_exponents(ulong *exponents, slong symbols, const zpoly *p, slong term,
                                    const fmpz_mpoly_ctx_t ring) {
    const slong bits = (slong)p->bits;
    if (bits >= FLINT_BITS) {
        fmpz_mpoly_get_term_exp_ui(exponents, p, term, ring);
        return;
    }
    const ulong *words = p->exps + term * mpoly_words_per_exp_sp(p->bits, ring->minfo);
    const ulong mask = (UWORD(1) << bits) - 1;
    for (slong s = symbols - 1, shift = 0; s >= 0; s--, shift += bits) {
        if (shift + bits > FLINT_BITS) {
            shift = 0;
            words++;
        }
        exponents[s] = *words >> shift & mask;
    }
}

/* Appends a term. The coefficient is left with any value. */
void layout_append(zpoly *p, fmpz_t coefficient, const ulong *exponents,
                   const fmpz_mpoly_ctx_t ring);
/* Sorts the terms, and leaves like ones apart. */
void layout_sort(zpoly *p, const fmpz_mpoly_ctx_t ring);

#include "field/layout.h"

/* Below this length, FLINT's sort is as fast. */
enum { RADIX_SORT_TERMS = 200, BYTE_VALUES = 256 };

void layout_append(zpoly *p, fmpz_t coefficient, const ulong *exponents,
                   const fmpz_mpoly_ctx_t ring) {
    const slong symbols = ring->minfo->nvars, bits = (slong)p->bits;
    ulong all = 0;
    EACH (s, symbols)
        all |= exponents[s];
    if (bits >= FLINT_BITS || all >> (bits - 1) || p->length == p->alloc) {
        fmpz_mpoly_push_term_fmpz_ui(p, coefficient, exponents, ring);
        return;
    }
    ulong *word = p->exps + p->length * mpoly_words_per_exp_sp(p->bits, ring->minfo);
    *word = 0;
    for (slong s = symbols - 1, shift = 0; s >= 0; s--, shift += bits) {
        if (shift + bits > FLINT_BITS) {
            shift = 0;
            *++word = 0;
        }
        *word |= exponents[s] << shift;
    }
    fmpz_swap(p->coeffs + p->length++, coefficient);
}

typedef struct {
    ulong *exponents;
    fmpz *coefficients;
} term_arrays;

/* One stable pass, in descending order of the byte at this place in the exponents. */
static void sort_by_byte(term_arrays to, term_arrays from, slong length, slong width, slong word,
                         int shift) {
    slong starts[BYTE_VALUES + 1] = {0};
    EACH (t, length)
        starts[BYTE_VALUES - (from.exponents[t * width + word] >> shift & 255)]++;
    EACH (k, BYTE_VALUES)
        starts[k + 1] += starts[k];
    EACH (t, length) {
        const slong place = starts[255 - (from.exponents[t * width + word] >> shift & 255)]++;
        to.coefficients[place] = from.coefficients[t];
        EACH (k, width)
            to.exponents[place * width + k] = from.exponents[t * width + k];
    }
}

/* By bytes, from the lowest. FLINT's goes bit by bit, which is slow on long polynomials. */
static void radix_sort(zpoly *p, slong width) {
    const slong length = p->length;
    OWNED ulong *storage = flint_malloc((size_t)(length * (width + 1)) * sizeof(ulong));
    term_arrays current = {p->exps, p->coeffs}, spare = {storage, (fmpz *)storage + length * width};
    EACH (word, width) {
        ulong varying = 0;
        EACH (t, length)
            varying |= current.exponents[t * width + word] ^ current.exponents[word];
        for (int shift = 0; shift < FLINT_BITS; shift += 8)
            if (varying >> shift & 255) {
                sort_by_byte(spare, current, length, width, word, shift);
                SWAP(current, spare);
            }
    }
    if (current.exponents != p->exps) {
        memcpy(p->exps, current.exponents, (size_t)(length * width) * sizeof(ulong));
        memcpy(p->coeffs, current.coefficients, (size_t)length * sizeof(fmpz));
    }
}

void layout_sort(zpoly *p, const fmpz_mpoly_ctx_t ring) {
    assert(ring->minfo->ord == ORD_LEX);
    if (mpoly_monomials_inorder_test(p->exps, p->length, p->bits, ring->minfo))
        return;
    if (p->length > RADIX_SORT_TERMS)
        radix_sort(p, mpoly_words_per_exp(p->bits, ring->minfo));
    else
        fmpz_mpoly_sort_terms(p, ring);
}

#include "field/field.h"

field *field_new(slong symbols) {
    field *F = NEW(field, 1);
    F->symbols = FLINT_MAX(symbols, 1); /* FLINT 2.9 is unreliable without variables */
    fmpq_mpoly_ctx_init(F->q, F->symbols, ORD_LEX);
    F->z = F->q->zctx;
    F->table = NEW(factor_table, 1);
    pthread_mutex_init(&F->table->lock, NULL);
    return F;
}

void field_free(field *F) {
    if (!F)
        return;
    EACH (i, F->table->factors.count) {
        factor *f = F->table->factors.at[i];
        zpoly_release(&f->poly);
        flint_free(f->degrees);
        flint_free(f);
    }
    flint_free(F->table->factors.at);
    map_clear(&F->table->index);
    pthread_mutex_destroy(&F->table->lock);
    flint_free(F->table);
    fmpq_mpoly_ctx_clear(F->q);
    flint_free(F);
}

static void fail(const field *F, const char *reason) {
    const char *none = NULL;
    atomic_compare_exchange_strong(&F->table->failure, &none, reason);
}

void field_fail_in_flint(const field *F) {
    fail(F, "FLINT could not finish a gcd or a factorization");
}

bool field_allows_exponent(const field *F, double exponent) {
    if (exponent < LIMIT_WORKING_EXPONENT)
        return true;
    fail(F, "the computation reached an exponent above the limit of 2^30");
    return false;
}

double zpoly_top_exponent(const zpoly *p, const field *F) {
    if (p->bits > FLINT_BITS && !fmpz_mpoly_degrees_fit_si(p, F->z))
        return (double)WORD_MAX;
    slong degrees[LIMIT_SYMBOLS], top = 0;
    fmpz_mpoly_degrees_si(degrees, p, F->z);
    EACH (s, F->symbols)
        top = FLINT_MAX(top, degrees[s]);
    return (double)top;
}

bool zpoly_allows_power(const zpoly *p, slong exponent, const field *F) {
    const bool surely = p->bits < 30 && exponent <= LIMIT_WORKING_EXPONENT >> p->bits;
    return surely || field_allows_exponent(F, zpoly_top_exponent(p, F) * (double)exponent);
}

void zpoly_append(zpoly *p, fmpz_t coefficient, const ulong *exponents, const field *F) {
    ulong all = 0;
    EACH (s, F->symbols)
        all |= exponents[s];
    const slong bits = (slong)p->bits;
    if (bits >= FLINT_BITS || all >> (bits - 1) || p->length == p->alloc) {
        fmpz_mpoly_push_term_fmpz_ui(p, coefficient, exponents, F->z);
        return;
    }
    ulong *word = p->exps + p->length * mpoly_words_per_exp_sp(p->bits, F->z->minfo);
    *word = 0;
    for (slong s = F->symbols - 1, shift = 0; s >= 0; s--, shift += bits) {
        if (shift + bits > FLINT_BITS) {
            shift = 0;
            *++word = 0;
        }
        *word |= exponents[s] << shift;
    }
    fmpz_swap(p->coeffs + p->length++, coefficient);
}

/* A radix sort by bytes, from the lowest; FLINT's goes bit by bit, which is slow on long
 * polynomials. */
static void sort_terms(zpoly *p, const field *F) {
    const slong width = mpoly_words_per_exp(p->bits, F->z->minfo), length = p->length;
    OWNED ulong *spare = flint_malloc((size_t)(length * (width + 1)) * sizeof(ulong));
    ulong *exponents[] = {p->exps, spare};
    fmpz *coefficients[] = {p->coeffs, (fmpz *)spare + length * width};
    slong from = 0;
    EACH (word, width) {
        ulong varying = 0;
        EACH (t, length)
            varying |= exponents[from][t * width + word] ^ exponents[from][word];
        for (int shift = 0; shift < FLINT_BITS; shift += 8) {
            if (!(varying >> shift & 255))
                continue;
            const ulong *source = exponents[from];
            slong starts[257] = {0};
            EACH (t, length)
                starts[256 - (source[t * width + word] >> shift & 255)]++;
            EACH (k, 256)
                starts[k + 1] += starts[k];
            EACH (t, length) {
                const slong place = starts[255 - (source[t * width + word] >> shift & 255)]++;
                coefficients[1 - from][place] = coefficients[from][t];
                for (slong k = 0; k < width; k++)
                    exponents[1 - from][place * width + k] = source[t * width + k];
            }
            from = 1 - from;
        }
    }
    if (from) {
        memcpy(p->exps, exponents[1], (size_t)(length * width) * sizeof(ulong));
        memcpy(p->coeffs, coefficients[1], (size_t)length * sizeof(fmpz));
    }
}

void zpoly_tidy(zpoly *p, const field *F) {
    const bool sorted = mpoly_monomials_inorder_test(p->exps, p->length, p->bits, F->z->minfo);
    if (!sorted && p->length > 200)
        sort_terms(p, F);
    else if (!sorted)
        fmpz_mpoly_sort_terms(p, F->z);
    fmpz_mpoly_combine_like_terms(p, F->z);
}

void qpoly_take(qpoly *out, zpoly *p, const field *F) {
    fmpz_mpoly_swap(out->zpoly, p, F->z);
    fmpz_mpoly_zero(p, F->z);
    fmpq_one(out->content);
    fmpq_mpoly_reduce(out, F->q);
}

ulong zpoly_hash(const zpoly *p, const field *F) {
    ulong hash = 0, exponents[LIMIT_SYMBOLS];
    EACH (t, p->length) {
        zpoly_exponents(exponents, p, t, F);
        EACH (s, F->symbols)
            hash = hash * 1000003 + exponents[s];
        hash = hash_integer(hash, p->coeffs + t);
    }
    return hash;
}

double zpoly_words(const zpoly *p) {
    if (!p->length)
        return 0;
    const size_t ends = fmpz_size(p->coeffs) + fmpz_size(p->coeffs + p->length / 2);
    return (double)p->length * (double)ends / 2;
}

void zpoly_gcd(zpoly *gcd, const zpoly *a, const zpoly *b, const field *F) {
    if (!fmpz_mpoly_gcd(gcd, a, b, F->z)) {
        field_fail_in_flint(F);
        fmpz_mpoly_one(gcd, F->z);
    }
}

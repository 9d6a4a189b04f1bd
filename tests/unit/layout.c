/* What field/layout.h reads and writes directly, against FLINT's own accessors. */
#include "harness.h"

/* The same random terms, by our route and by FLINT's. */
static void fill(zpoly *ours, zpoly *theirs, random_source *random, slong terms, slong bits,
                 const field *F) {
    ulong exponents[LIMIT_SYMBOLS];
    LOCAL_FMPZ(c);
    EACH (t, terms) {
        EACH (s, F->symbols)
            exponents[s] = random_word(random) >> (FLINT_BITS - between(random, 1, bits));
        fmpz_set_si(c, between(random, -9, 9));
        fmpz_mul_2exp(c, c, (ulong)between(random, 0, 100));
        fmpz_mpoly_push_term_fmpz_ui(theirs, c, exponents, F->z);
        zpoly_append(ours, c, exponents, F);
    }
    zpoly_tidy(ours, F);
    fmpz_mpoly_sort_terms(theirs, F->z);
    fmpz_mpoly_combine_like_terms(theirs, F->z);
}

static void check_terms(const zpoly *p, const field *F) {
    ulong ours[LIMIT_SYMBOLS], theirs[LIMIT_SYMBOLS];
    LOCAL_FMPZ(c);
    REQUIRE(zpoly_terms(p) == fmpz_mpoly_length(p, F->z), "the number of terms");
    EACH (t, zpoly_terms(p)) {
        zpoly_exponents(ours, p, t, F);
        fmpz_mpoly_get_term_exp_ui(theirs, p, t, F->z);
        fmpz_mpoly_get_term_coeff_fmpz(c, p, t, F->z);
        REQUIRE(fmpz_equal(c, zpoly_coefficient(p, t)), "the coefficient of term %ld", t);
        EACH (s, F->symbols) {
            REQUIRE(ours[s] == theirs[s], "exponent %ld of term %ld", s, t);
            REQUIRE((slong)FLINT_BIT_COUNT(theirs[s]) <= zpoly_exponent_bits(p), "the bound");
            REQUIRE(theirs[s] < 128 || !zpoly_has_small_exponents(p), "%lu is small", theirs[s]);
        }
    }
}

static void check_content(zpoly *p, const field *F) {
    LOCAL_QPOLY(whole, F);
    LOCAL_QPOLY(rebuilt, F);
    qpoly_take(&whole, p, F);
    if (fmpq_mpoly_is_zero(&whole, F->q))
        return;
    const qpoly borrowed = qpoly_borrow(qpoly_primitive(&whole));
    REQUIRE(fmpq_mpoly_is_canonical(&borrowed, F->q), "a borrowed polynomial");
    fmpq_mpoly_scalar_mul_fmpq(&rebuilt, &borrowed, qpoly_content(&whole), F->q);
    REQUIRE(fmpq_mpoly_equal(&rebuilt, &whole, F->q), "content times primitive part");
}

int main(void) {
    static const slong symbol_counts[] = {1, 2, 7, 8, 9, 40}, lengths[] = {0, 1, 30, 900},
                       widths[] = {1, 7, 8, 20, 31, 32, 62, 63};
    random_source random = {0};
    EACH (i, COUNT_OF(symbol_counts)) {
        field *F = field_new(symbol_counts[i]);
        EACH (j, COUNT_OF(lengths))
            EACH (k, COUNT_OF(widths)) {
                LOCAL_ZPOLY(ours, F);
                LOCAL_ZPOLY(theirs, F);
                fill(&ours, &theirs, &random, lengths[j], widths[k], F);
                fmpz_mpoly_assert_canonical(&ours, F->z);
                REQUIRE(fmpz_mpoly_equal(&ours, &theirs, F->z), "%ld symbols, %ld terms, %ld bits",
                        symbol_counts[i], lengths[j], widths[k]);
                check_terms(&ours, F);
                check_content(&ours, F);
            }
        field_free(F);
    }
    return 0;
}

/* The table of irreducibles, and products of their powers.
 *
 * The denominators of one problem share a few factors. So a new polynomial is first looked up, then
 * divided by those that are known, and only what is left is factored. Each irreducible is stored
 * once, so factors are compared by their addresses. */
#include "field/image.h"

enum {
    TRIAL_FACTORS = 400, /* beyond this many, trial division costs more than factoring afresh */
    SMALL_TERMS = 8,     /* as it does for a polynomial of up to this many terms */
    SPECIALIZATIONS = 3, /* tries at the cheap proof of irreducibility */
    GATHERED_TERMS = 4   /* small factors are multiplied with each other up to this length */
};

/* With create, p is known to be irreducible and is added if it is new. */
static const factor *look_up(const zpoly *p, bool create, const field *F) {
    factor_table *table = F->table;
    ulong key = zpoly_hash(p, F);
    pthread_mutex_lock(&table->lock);
    int32_t id;
    while ((id = map_get(&table->index, key)) >= 0 &&
           !fmpz_mpoly_equal(&table->factors.at[id]->poly, p, F->z))
        key++;
    factor *f = id >= 0 ? table->factors.at[id] : NULL;
    if (!f && create) {
        assert(fmpz_sgn(zpoly_coefficient(p, 0)) > 0 && !fmpz_mpoly_is_fmpz(p, F->z));
        f = NEW(factor, 1);
        *f = (factor){zpoly_zero(F), table->factors.count, fmpz_mpoly_total_degree_si(p, F->z), -1,
                      NEW(slong, F->symbols)};
        fmpz_mpoly_set(&f->poly, p, F->z);
        fmpz_mpoly_degrees_si(f->degrees, p, F->z);
        EACH (s, F->symbols)
            if (zpoly_terms(p) == 1 && f->degrees[s])
                f->symbol = s;
        map_put(&table->index, key, (int32_t)f->id);
        PUSH(table->factors, f);
    }
    pthread_mutex_unlock(&table->lock);
    return f;
}

const factor *factor_of_symbol(const field *F, slong symbol) {
    LOCAL_ZPOLY(p, F);
    fmpz_mpoly_gen(&p, symbol, F->z);
    return look_up(&p, true, F);
}

const factor *factor_of_irreducible(const zpoly *p, const field *F) {
    return look_up(p, true, F);
}

slong factor_count(const field *F) {
    pthread_mutex_lock(&F->table->lock);
    const slong count = F->table->factors.count;
    pthread_mutex_unlock(&F->table->lock);
    return count;
}

const factor *factor_at(const field *F, slong id) {
    pthread_mutex_lock(&F->table->lock);
    const factor *f = F->table->factors.at[id];
    pthread_mutex_unlock(&F->table->lock);
    return f;
}

int factor_compare(const factor *a, const factor *b, const field *F) {
    if (a == b)
        return 0;
    if (a->degree != b->degree)
        return a->degree < b->degree ? -1 : 1;
    if (zpoly_terms(&a->poly) != zpoly_terms(&b->poly))
        return zpoly_terms(&a->poly) < zpoly_terms(&b->poly) ? -1 : 1;
    ulong left[LIMIT_SYMBOLS], right[LIMIT_SYMBOLS];
    EACH (t, zpoly_terms(&a->poly)) {
        zpoly_exponents(left, &a->poly, t, F);
        zpoly_exponents(right, &b->poly, t, F);
        EACH (s, F->symbols)
            if (left[s] != right[s])
                return left[s] > right[s] ? -1 : 1;
    }
    EACH (t, zpoly_terms(&a->poly)) {
        const int order = fmpz_cmp(zpoly_coefficient(&a->poly, t), zpoly_coefficient(&b->poly, t));
        if (order)
            return order;
    }
    return 0;
}

void product_times(product *out, const factor *base, slong exponent, const field *F) {
    EACH (i, out->count) {
        if (out->at[i].base != base)
            continue;
        if ((out->at[i].exponent += exponent) == 0)
            memmove(out->at + i, out->at + i + 1, (size_t)(--out->count - i) * sizeof(power));
        return;
    }
    if (!exponent)
        return;
    PUSH(*out, (power){base, exponent});
    for (slong i = out->count - 1; i && factor_compare(out->at[i - 1].base, base, F) > 0; i--)
        SWAP(out->at[i - 1], out->at[i]);
}

slong product_exponent(const product *p, const factor *base) {
    EACH (i, p->count)
        if (p->at[i].base == base)
            return p->at[i].exponent;
    return 0;
}

void product_lcm(product *out, const product *other, const field *F) {
    EACH (i, other->count) {
        const slong missing = other->at[i].exponent - product_exponent(out, other->at[i].base);
        if (missing > 0)
            product_times(out, other->at[i].base, missing, F);
    }
}

void zpoly_times_quotient(zpoly *p, const product *multiple, const product *divisor,
                          const field *F) {
    LOCAL_ZPOLY(raised, F);
    LOCAL_ZPOLY(pending, F); /* small factors are gathered, to pass over a long p less often */
    fmpz_mpoly_one(&pending, F->z);
    EACH (i, multiple->count) {
        const factor *base = multiple->at[i].base;
        const slong exponent =
            multiple->at[i].exponent - (divisor ? product_exponent(divisor, base) : 0);
        if (exponent <= 0 || !zpoly_allows_power(&base->poly, exponent, F))
            continue;
        if (zpoly_terms(&pending) >= GATHERED_TERMS) {
            fmpz_mpoly_mul(p, p, &pending, F->z);
            fmpz_mpoly_one(&pending, F->z);
        }
        if (!fmpz_mpoly_pow_ui(&raised, &base->poly, (ulong)exponent, F->z))
            field_fail_in_flint(F);
        fmpz_mpoly_mul(&pending, &pending, &raised, F->z);
    }
    if (!fmpz_mpoly_is_one(&pending, F->z))
        fmpz_mpoly_mul(p, p, &pending, F->z);
}

static bool is_primitive_in(const zpoly *p, slong symbol, const field *F) {
    LOCAL_ZPOLY(content, F);
    return fmpz_mpoly_content_vars(&content, p, &symbol, 1, F->z) &&
           fmpz_mpoly_is_fmpz(&content, F->z);
}

/* Whether p keeps its degree in the symbol and stays irreducible with numbers for the others. */
static bool specializes_irreducibly(const zpoly *p, slong symbol, slong degree, ulong attempt,
                                    const field *F) {
    fmpz_poly_t image;
    fmpz_poly_init2(image, degree + 1);
    LOCAL_FMPZ(term);
    ulong exponents[LIMIT_SYMBOLS], values[LIMIT_SYMBOLS];
    EACH (s, F->symbols)
        values[s] = 2 + hash_word(attempt << 32, (ulong)s) % 250;
    EACH (t, zpoly_terms(p)) {
        zpoly_exponents(exponents, p, t, F);
        fmpz_set(term, zpoly_coefficient(p, t));
        ulong word = 1; /* gathers values, each below 2^8, while it has room */
        EACH (s, F->symbols)
            for (ulong e = s == symbol ? 0 : exponents[s]; e; e--) {
                if (word >> 54) {
                    fmpz_mul_ui(term, term, word);
                    word = 1;
                }
                word *= values[s];
            }
        fmpz_addmul_ui(image->coeffs + exponents[symbol], term, word);
    }
    _fmpz_poly_set_length(image, degree + 1);
    _fmpz_poly_normalise(image);
    bool irreducible = false;
    if (fmpz_poly_degree(image) == degree) {
        fmpz_poly_factor_t pieces;
        fmpz_poly_factor_init(pieces);
        fmpz_poly_factor(pieces, image);
        irreducible = pieces->num == 1 && pieces->exp[0] == 1;
        fmpz_poly_factor_clear(pieces);
    }
    fmpz_poly_clear(image);
    return irreducible;
}

/* A proof that is much cheaper than factoring, and spares FLINT 2.9 inputs on which it aborts. */
static bool is_plainly_irreducible(const zpoly *p, const field *F) {
    slong degrees[LIMIT_SYMBOLS], best = -1, used = 0;
    fmpz_mpoly_degrees_si(degrees, p, F->z);
    EACH (s, F->symbols) {
        used += degrees[s] > 0;
        if (degrees[s] && (best < 0 || degrees[s] < degrees[best]))
            best = s;
    }
    if (best < 0 || (used == 1 && degrees[best] > 1))
        return false;
    bool irreducible = degrees[best] == 1;
    for (ulong attempt = 0; attempt < SPECIALIZATIONS && !irreducible; attempt++)
        irreducible = specializes_irreducibly(p, best, degrees[best], attempt, F);
    return irreducible && is_primitive_in(p, best, F);
}

static void times_new_factors(product *out, const zpoly *p, slong exponent, const field *F) {
    if (is_plainly_irreducible(p, F)) {
        product_times(out, look_up(p, true, F), exponent, F);
        return;
    }
    fmpz_mpoly_factor_t pieces;
    fmpz_mpoly_factor_init(pieces, F->z);
    if (!fmpz_mpoly_factor(pieces, p, F->z))
        field_fail_in_flint(F);
    else
        EACH (i, pieces->num) {
            zpoly *piece = pieces->poly + i;
            if (fmpz_sgn(zpoly_coefficient(piece, 0)) < 0)
                fmpz_mpoly_neg(piece, piece, F->z);
            product_times(out, look_up(piece, true, F), exponent * fmpz_get_si(pieces->exp + i), F);
        }
    fmpz_mpoly_factor_clear(pieces, F->z);
}

void product_times_poly(product *out, const zpoly *p, slong exponent, const field *F) {
    if (fmpz_mpoly_is_fmpz(p, F->z) || !zpoly_allows_power(p, FLINT_ABS(exponent), F))
        return;
    const factor *known = look_up(p, false, F);
    if (known) {
        product_times(out, known, exponent, F);
        return;
    }
    LOCAL_ZPOLY(rest, F);
    LOCAL_ZPOLY(monomial, F);
    ulong exponents[LIMIT_SYMBOLS];
    fmpz_mpoly_term_content(&monomial, p, F->z);
    fmpz_mpoly_divides(&rest, p, &monomial, F->z);
    zpoly_exponents(exponents, &monomial, 0, F);
    EACH (s, F->symbols)
        if (exponents[s])
            product_times(out, factor_of_symbol(F, s), exponent * (slong)exponents[s], F);
    if (zpoly_terms(&rest) > SMALL_TERMS) {
        const slong count = FLINT_MIN(factor_count(F), TRIAL_FACTORS);
        OWNED power *trials = NEW(power, count);
        EACH (i, count)
            trials[i] = (power){factor_at(F, i), WORD_MAX};
        divide_out(&rest, trials, count, F);
        EACH (i, count)
            product_times(out, trials[i].base, exponent * (WORD_MAX - trials[i].exponent), F);
    }
    if (!fmpz_mpoly_is_fmpz(&rest, F->z))
        times_new_factors(out, &rest, exponent, F);
}

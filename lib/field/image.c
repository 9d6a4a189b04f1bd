/* Values come with the sums x df/dx, which cost one multiplication more for each term and symbol.
 * The derivative of a quotient follows from them and the logarithmic derivatives of the poles,
 * which all functions at one point share. FLINT's evaluation gives the value alone. */
#include "field/image.h"

enum {
    TABULATED_POWERS = 4096, /* higher ones are computed each time */
    SCREENED_TERMS = 24,     /* from this size on, a failed division costs more than a screening */
    SCREENED_DEGREE = 2000   /* the screen is dense, so higher degrees go without it */
};
static const ulong SCREENING_PRIME = UWORD(1152921504606846883); /* the last below 2^60 */

void site_init(site *at, const field *F, const ulong *point, nmod_t mod) {
    *at = (site){F,
                 mod,
                 COPY_OF(ulong, point, F->symbols),
                 NEW(ulong, F->symbols),
                 NEW(word_list, F->symbols),
                 {0}};
}

void site_clear(site *at) {
    if (!at->F)
        return;
    EACH (s, at->F->symbols)
        flint_free(at->powers[s].at);
    flint_free(at->powers);
    flint_free(at->point);
    flint_free(at->inverses);
    flint_free(at->factor_jets.at);
    *at = (site){0};
}

/* Each power is followed by Shoup's quotient for it. */
static ulong times_new_power(site *at, ulong x, slong symbol, ulong exponent) {
    word_list *powers = &at->powers[symbol];
    while (powers->count <= 2 * (slong)exponent && exponent < TABULATED_POWERS) {
        const ulong next =
            powers->count ? nmod_mul(powers->at[powers->count - 2], at->point[symbol], at->mod) : 1;
        PUSH(*powers, next);
        PUSH(*powers, n_mulmod_precomp_shoup(next, at->mod.n));
    }
    return nmod_mul(x, nmod_pow_ui(at->point[symbol], exponent, at->mod), at->mod);
}

/* Walks over the terms. Neighbours share their first exponents, and so a partial product. */
typedef struct {
    ulong exponents[LIMIT_SYMBOLS], previous[LIMIT_SYMBOLS], partial[LIMIT_SYMBOLS + 1];
} term_walk;

static inline ulong next_term(term_walk *walk, const zpoly *p, slong term, site *at) {
    const slong symbols = at->F->symbols;
    zpoly_exponents(walk->exponents, p, term, at->F);
    slong s = 0;
    walk->partial[0] = 1;
    while (term && s < symbols && walk->exponents[s] == walk->previous[s])
        s++;
    for (; s < symbols; s++) {
        const ulong e = walk->previous[s] = walk->exponents[s];
        const word_list *powers = at->powers + s;
        walk->partial[s + 1] = 2 * (slong)e < powers->count
                                   ? n_mulmod_shoup(powers->at[2 * e], walk->partial[s],
                                                    powers->at[2 * e + 1], at->mod.n)
                                   : times_new_power(at, walk->partial[s], s, e);
    }
    const fmpz c = *zpoly_coefficient(p, term);
    if (COEFF_IS_MPZ(c) || (ulong)FLINT_ABS(c) >= at->mod.n)
        return nmod_mul(walk->partial[symbols], fmpz_fdiv_ui(zpoly_coefficient(p, term), at->mod.n),
                        at->mod);
    return nmod_mul(walk->partial[symbols], c < 0 ? at->mod.n + (ulong)c : (ulong)c, at->mod);
}

/* The value, then x*d/dx of p for the first `count` symbols x. */
static void euler_sums(ulong *out, const zpoly *p, slong count, site *at) {
    wide sums[LIMIT_SYMBOLS + 1];
    term_walk walk;
    memset(sums, 0, (size_t)(count + 1) * sizeof *sums);
    EACH (t, zpoly_terms(p)) {
        const ulong value = next_term(&walk, p, t, at);
        sums[0] += value;
        EACH (s, count)
            sums[s + 1] += (wide)value * walk.exponents[s];
    }
    EACH (s, count + 1)
        out[s] = wide_mod(sums[s], at->mod);
}

void zpoly_complex_sums(ulong *re, ulong *im, const zpoly *p, const bool *is_imaginary, site *at) {
    const slong symbols = at->F->symbols;
    wide sums[2][LIMIT_SYMBOLS + 1];
    term_walk walk;
    EACH (part, 2)
        memset(sums[part], 0, (size_t)(symbols + 1) * sizeof(wide));
    EACH (t, zpoly_terms(p)) {
        ulong value = next_term(&walk, p, t, at), turns = 0;
        EACH (s, symbols)
            if (is_imaginary[s])
                turns += walk.exponents[s];
        if (turns % 4 >= 2)
            value = nmod_neg(value, at->mod);
        wide *part = sums[turns % 2];
        part[0] += value;
        EACH (s, symbols)
            part[s + 1] += (wide)value * walk.exponents[s];
    }
    EACH (s, symbols + 1) {
        re[s] = wide_mod(sums[0][s], at->mod);
        im[s] = wide_mod(sums[1][s], at->mod);
    }
}

ulong zpoly_value(const zpoly *p, site *at) {
    ulong value;
    euler_sums(&value, p, 0, at);
    return value;
}

/* The value, then x*d/dx of the logarithm for every symbol x. */
static const ulong *factor_jet(const factor *f, site *at) {
    const slong symbols = at->F->symbols, width = symbols + 2;
    while (at->factor_jets.count < (f->id + 1) * width)
        PUSH(at->factor_jets, 0);
    ulong *known = at->factor_jets.at + f->id * width, *jet = known + 1;
    if (!*known) {
        *known = 1;
        euler_sums(jet, &f->poly, symbols, at);
        if (jet[0])
            _nmod_vec_scalar_mul_nmod(jet + 1, jet + 1, symbols, nmod_inv(jet[0], at->mod),
                                      at->mod);
    }
    return jet;
}

ulong factor_value(const factor *f, site *at) {
    return factor_jet(f, at)[0];
}

bool qpoly_value(ulong *value, const qpoly *p, site *at) {
    if (!rational_mod(value, qpoly_content(p), at->mod))
        return false;
    *value = nmod_mul(*value, zpoly_value(qpoly_primitive(p), at), at->mod);
    return true;
}

bool ratfun_jet(ulong *jet, const ratfun *f, slong count, site *at) {
    const nmod_t mod = at->mod;
    euler_sums(jet, qpoly_primitive(&f->num), count, at);
    if (ratfun_is_zero(f))
        return true;
    ulong denominator = fmpz_fdiv_ui(fmpq_denref(qpoly_content(&f->num)), mod.n);
    EACH (i, f->den.count) {
        const ulong *pole = factor_jet(f->den.at[i].base, at), order = (ulong)f->den.at[i].exponent;
        denominator = nmod_mul(denominator, nmod_pow_ui(pole[0], order, mod), mod);
        const ulong weight = nmod_mul(jet[0], order, mod);
        EACH (s, count)
            jet[s + 1] = nmod_sub(jet[s + 1], nmod_mul(weight, pole[s + 1], mod), mod);
    }
    if (!denominator)
        return false;
    const ulong scale =
        nmod_div(fmpz_fdiv_ui(fmpq_numref(qpoly_content(&f->num)), mod.n), denominator, mod);
    _nmod_vec_scalar_mul_nmod(jet, jet, count + 1, scale, mod);
    EACH (s, count) {
        if (!at->inverses[s])
            at->inverses[s] = nmod_inv(at->point[s], mod);
        jet[s + 1] = nmod_mul(jet[s + 1], at->inverses[s], mod);
    }
    return true;
}

bool ratfun_value(ulong *value, const ratfun *f, site *at) {
    return ratfun_jet(value, f, 0, at);
}

/* For each listed symbol, p as a polynomial in t when that coordinate is multiplied by t. */
static void axis_images(nmod_poly_struct *images, const zpoly *p, const int32_t *symbols,
                        slong count, const slong *degrees, site *at) {
    EACH (i, count) {
        const slong length = degrees[symbols[i]] + 1;
        nmod_poly_fit_length(images + i, length);
        _nmod_vec_zero(images[i].coeffs, length);
        images[i].length = length;
    }
    term_walk walk;
    EACH (t, zpoly_terms(p)) {
        const ulong value = next_term(&walk, p, t, at);
        EACH (i, count) {
            ulong *coefficient = images[i].coeffs + walk.exponents[symbols[i]];
            *coefficient = nmod_add(*coefficient, value, at->mod);
        }
    }
    EACH (i, count)
        _nmod_poly_normalise(images + i);
}

/* Picks an axis along which f varies, preferably one already listed; -1 if f is too large. */
static slong choose_axis(int_list *axes, const factor *f, const slong *degrees, const field *F) {
    slong best = -1;
    EACH (s, F->symbols) {
        if (f->degrees[s] > degrees[s])
            return -1;
        if (f->degrees[s] && (best < 0 || degrees[s] < degrees[best]))
            best = s;
    }
    EACH (i, axes->count)
        if (f->degrees[axes->at[i]])
            return i;
    PUSH(*axes, (int32_t)best);
    return axes->count - 1;
}

/* Lowers each bound to the multiplicity seen on a line. The true one cannot be higher, so a fixed
 * prime and point are safe: bad luck only costs a division. */
static void screen(slong *bounds, const zpoly *p, const power *factors, slong count,
                   const field *F) {
    const nmod_t mod = modulus(SCREENING_PRIME);
    slong degrees[LIMIT_SYMBOLS];
    ulong point[LIMIT_SYMBOLS];
    fmpz_mpoly_degrees_si(degrees, p, F->z);
    EACH (s, F->symbols) {
        if (degrees[s] > SCREENED_DEGREE)
            return;
        point[s] = hash_word(0, (ulong)s) >> 5;
    }
    LOCAL_SITE(at, F, point, mod);
    OWNED int_list axes = {0};
    OWNED slong *axis = NEW(slong, count);
    EACH (i, count) {
        axis[i] = bounds[i] > 0 ? choose_axis(&axes, factors[i].base, degrees, F) : -1;
        if (axis[i] < 0)
            bounds[i] = 0;
    }
    if (!axes.count)
        return;
    OWNED nmod_poly_struct *images = NEW(nmod_poly_struct, axes.count);
    EACH (i, axes.count)
        nmod_poly_init_preinv(images + i, mod.n, mod.ninv);
    axis_images(images, p, axes.at, axes.count, degrees, &at);
    LOCAL_NMOD_POLY(divisor, mod);
    LOCAL_NMOD_POLY(quotient, mod);
    LOCAL_NMOD_POLY(remainder, mod);
    EACH (i, count) {
        if (axis[i] < 0 || nmod_poly_is_zero(images + axis[i]))
            continue;
        axis_images(divisor, &factors[i].base->poly, axes.at + axis[i], 1, factors[i].base->degrees,
                    &at);
        if (nmod_poly_degree(divisor) < 1)
            continue;
        slong multiplicity = 0;
        for (nmod_poly_set(quotient, images + axis[i]); multiplicity < bounds[i]; multiplicity++) {
            nmod_poly_divrem(quotient, remainder, quotient, divisor);
            if (!nmod_poly_is_zero(remainder))
                break;
        }
        bounds[i] = multiplicity;
    }
    EACH (i, axes.count)
        nmod_poly_clear(images + i);
}

/* All at once, because x^1000000 is a fair input. */
static slong divide_by_symbol(zpoly *p, slong symbol, slong bound, const field *F) {
    ulong exponents[LIMIT_SYMBOLS];
    for (slong t = zpoly_terms(p) - 1; t >= 0 && bound; t--) {
        zpoly_exponents(exponents, p, t, F);
        bound = FLINT_MIN(bound, (slong)exponents[symbol]);
    }
    if (bound) {
        LOCAL_ZPOLY(monomial, F);
        fmpz_mpoly_gen(&monomial, symbol, F->z);
        fmpz_mpoly_pow_ui(&monomial, &monomial, (ulong)bound, F->z);
        fmpz_mpoly_divides(p, p, &monomial, F->z);
    }
    return bound;
}

void divide_out(zpoly *p, power *factors, slong count, const field *F) {
    if (!count || fmpz_mpoly_is_fmpz(p, F->z))
        return;
    OWNED slong *bounds = NEW(slong, count);
    EACH (i, count)
        if (factors[i].base->symbol >= 0)
            factors[i].exponent -=
                divide_by_symbol(p, factors[i].base->symbol, factors[i].exponent, F);
        else if (zpoly_terms(p) > 1)
            bounds[i] = factors[i].exponent;
    if (zpoly_terms(p) >= SCREENED_TERMS || count >= SCREENED_TERMS)
        screen(bounds, p, factors, count, F);
    LOCAL_ZPOLY(quotient, F);
    EACH (i, count)
        for (; bounds[i] > 0 && fmpz_mpoly_divides(&quotient, p, &factors[i].base->poly, F->z);
             bounds[i]--) {
            fmpz_mpoly_swap(p, &quotient, F->z);
            factors[i].exponent--;
        }
}

#include "algebraic/point.h"

#include <math.h>

/* False if a radicand is zero or infinite at the point. */
static bool place_roots(root_site *at, ulong *point) {
    const ring *R = at->R;
    const nmod_t mod = at->mod;
    LOCAL_SITE(plain, R->F, point, mod);
    ulong jet[LIMIT_SYMBOLS + 1];
    EACH (k, R->radicands.count) {
        if (!ratfun_jet(jet, R->radicands.at + k, R->vars, &plain) || !jet[0])
            return false;
        const ulong root = nmod_pow_ui(jet[0], (mod.n + 1) / 4, mod); /* of it, or of minus it */
        point[root_symbol(R, k)] = root;
        at->is_imaginary[root_symbol(R, k)] = nmod_mul(root, root, mod) != jet[0];
        _nmod_vec_scalar_mul_nmod(at->root_slopes + k * R->vars, jet + 1, R->vars,
                                  nmod_inv(nmod_add(jet[0], jet[0], mod), mod), mod);
    }
    return true;
}

void root_site_init(root_site *at, const ring *R, random_source *random) {
    *at = (root_site){.R = R,
                      .inverses = NEW(ulong, R->vars),
                      .root_slopes = NEW(ulong, R->radicands.count * R->vars)};
    for (;;) {
        at->mod = random_check_prime(random);
        OWNED ulong *point = random_point(random, R->F->symbols, at->mod);
        if (at->mod.n % 4 != 3 || !place_roots(at, point))
            continue;
        site_init(&at->at, R->F, point, at->mod);
        EACH (i, R->vars)
            at->inverses[i] = nmod_inv(point[i], at->mod);
        return;
    }
}

void root_site_clear(root_site *at) {
    site_clear(&at->at);
    flint_free(at->inverses);
    flint_free(at->root_slopes);
    EACH (k, at->poles.count)
        flint_free(at->poles.at[k]);
    flint_free(at->poles.at);
}

static gaussian gaussian_inv(gaussian a, nmod_t mod) {
    const ulong norm = wide_mod((wide)a.re * a.re + (wide)a.im * a.im, mod);
    return gaussian_scale((gaussian){a.re, nmod_neg(a.im, mod)}, nmod_inv(norm, mod), mod);
}

/* The value and the derivatives, by the chain rule from the sums s d/ds over all symbols s. */
static void poly_jet(gaussian *jet, const zpoly *p, root_site *at) {
    const ring *R = at->R;
    ulong re[LIMIT_SYMBOLS + 1], im[LIMIT_SYMBOLS + 1];
    zpoly_complex_sums(re, im, p, at->is_imaginary, &at->at);
    jet[0] = (gaussian){re[0], im[0]};
    EACH (i, R->vars) {
        jet[1 + i] = gaussian_scale((gaussian){re[1 + i], im[1 + i]}, at->inverses[i], at->mod);
        EACH (k, R->radicands.count) {
            const slong sum = 1 + root_symbol(R, k);
            const gaussian through_root = gaussian_scale((gaussian){re[sum], im[sum]},
                                                         at->root_slopes[k * R->vars + i], at->mod);
            jet[1 + i] = gaussian_add(jet[1 + i], through_root, at->mod);
        }
    }
}

/* Turns a jet into the inverse of the value and the derivatives of the logarithm. */
static bool take_logarithm(gaussian *jet, const root_site *at) {
    if (gaussian_is_zero(jet[0]))
        return false;
    jet[0] = gaussian_inv(jet[0], at->mod);
    EACH (i, at->R->vars)
        jet[1 + i] = gaussian_mul(jet[0], jet[1 + i], at->mod);
    return true;
}

/* The same two things for the denominator of f. */
static bool denominator_jet(gaussian *jet, const ratfun *f, root_site *at) {
    const slong vars = at->R->vars;
    memset(jet, 0, (size_t)(vars + 1) * sizeof *jet);
    jet[0].re = 1;
    EACH (k, ratfun_poles(f)->count) {
        const power pole = ratfun_poles(f)->at[k];
        while (at->poles.count <= pole.base->id)
            PUSH(at->poles, NULL);
        gaussian *known = at->poles.at[pole.base->id];
        if (!known) {
            known = at->poles.at[pole.base->id] = NEW(gaussian, vars + 1);
            poly_jet(known, &pole.base->poly, at);
            take_logarithm(known, at);
        }
        if (gaussian_is_zero(known[0]))
            return false;
        gaussian square = known[0];
        for (slong rest = pole.exponent; rest; rest /= 2) {
            if (rest % 2)
                jet[0] = gaussian_mul(jet[0], square, at->mod);
            square = gaussian_mul(square, square, at->mod);
        }
        EACH (i, vars)
            jet[1 + i] = gaussian_add(
                jet[1 + i], gaussian_scale(known[1 + i], (ulong)pole.exponent, at->mod), at->mod);
    }
    return true;
}

bool algebraic_jet(gaussian *jet, const ratfun *f, bool values_only, root_site *at) {
    const nmod_t mod = at->mod;
    gaussian above[LIMIT_SYMBOLS + 1], below[LIMIT_SYMBOLS + 1];
    ulong content;
    if (!rational_mod(&content, ratfun_content(f), mod) || !denominator_jet(below, f, at))
        return false;
    if (values_only && ratfun_is_constant(f, at->R->F)) {
        jet[0] = (gaussian){content, 0};
        return true;
    }
    poly_jet(above, ratfun_primitive(f), at);
    const gaussian scale = gaussian_scale(below[0], content, mod);
    jet[0] = gaussian_mul(scale, above[0], mod);
    if (!values_only)
        EACH (i, at->R->vars)
            jet[1 + i] = gaussian_sub(gaussian_mul(scale, above[1 + i], mod),
                                      gaussian_mul(jet[0], below[1 + i], mod), mod);
    return true;
}

bool letter_jet(gaussian *slopes, const ratfun *letter, root_site *at) {
    gaussian above[LIMIT_SYMBOLS + 1], below[LIMIT_SYMBOLS + 1];
    poly_jet(above, ratfun_primitive(letter), at);
    if (!take_logarithm(above, at) || !denominator_jet(below, letter, at))
        return false;
    EACH (i, at->R->vars)
        slopes[i] = gaussian_sub(above[1 + i], below[1 + i], at->mod);
    return true;
}

void problem_size_add(problem_size *size, const ratfun *f, const field *F) {
    size->bits += 2 * (double)fmpq_height_bits(ratfun_content(f));
    if (ratfun_is_constant(f, F))
        return;
    size->degree += (double)fmpz_mpoly_total_degree_si(ratfun_primitive(f), F->z);
    size->bits += zpoly_norm_bits(ratfun_primitive(f));
    EACH (k, ratfun_poles(f)->count) {
        const power pole = ratfun_poles(f)->at[k];
        size->degree += (double)(pole.exponent * pole.base->degree);
        size->bits += (double)pole.exponent * zpoly_norm_bits(&pole.base->poly);
    }
}

/* Over the product of all numerators and denominators, squared, the expression is a polynomial in
 * the symbols and the roots. Its norm, the product over all signs of the roots, is a polynomial
 * without roots, which is not zero. A point misses only if the prime divides that, or the point is
 * a zero of it (Schwartz and Zippel). There are 2^52 primes to draw from, and 2^59 values for each
 * coordinate. */
slong points_needed(problem_size size, const ring *R) {
    enum { DIRECTIONS = 3 }; /* random vectors that the expression is linear in */
    const double margin = 8; /* 2 for the square, 2 for the squares of roots, 2 for skipped poles */
    const double useless_miss = 0.25;
    problem_size radicands = {1, 1};
    EACH (k, R->radicands.count)
        problem_size_add(&radicands, R->radicands.at + k, R->F);
    const double degree = (size.degree + DIRECTIONS) * radicands.degree,
                 bits = size.bits + (size.degree + DIRECTIONS) * radicands.bits;
    const double miss =
        margin * exp2((double)R->radicands.count) * (degree / 0x1p59 + bits / 59 / 0x1p52);
    return miss < useless_miss ? (slong)ceil(64 / -log2(miss)) : 0;
}

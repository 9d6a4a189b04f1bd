#include "field/substitute.h"

#include "base/tuples.h"

void substitution_init(substitution *map, const field *from, const field *to) {
    *map = (substitution){.from = from, .to = to};
    ratfuns_init(&map->images, from->symbols, to);
}

void substitution_init_identity(substitution *map, const field *F) {
    substitution_init(map, F, F);
    EACH (s, F->symbols)
        ratfun_set_symbol(map->images.at + s, s, F);
}

void substitution_clear(substitution *map) {
    ratfuns_clear(&map->images);
    ratfuns_clear(&map->inverses);
}

/* The symbol that f is, or -1. */
static slong as_symbol(const ratfun *f, const field *F) {
    if (f->den.count || !fmpq_mpoly_is_gen(&f->num, -1, F->q))
        return -1;
    ulong exponents[LIMIT_SYMBOLS];
    zpoly_exponents(exponents, qpoly_primitive(&f->num), 0, F);
    slong symbol = 0;
    while (!exponents[symbol])
        symbol++;
    return symbol;
}

void substitute_poly(ratfun *out, const zpoly *p, const substitution *map) {
    /* Renamed symbols move term by term. Terms are grouped by their exponents in the others. */
    const field *from = map->from, *to = map->to;
    slong target[LIMIT_SYMBOLS];
    ulong exponents[LIMIT_SYMBOLS], moved[LIMIT_SYMBOLS];
    int32_t kept[LIMIT_SYMBOLS];
    if (!field_allows_exponent(to, zpoly_exponent_bits(p) < 30 ? 0 : zpoly_top_exponent(p, from))) {
        ratfun_set_si(out, 1, to);
        return;
    }
    enum { UNSEEN = -2 };
    EACH (s, from->symbols)
        target[s] = UNSEEN;
    SCOPED(tuples_clear) tuples groups = {.width = from->symbols};
    OWNED VEC(zpoly) parts = {0};
    LOCAL_FMPZ(coefficient);
    EACH (t, zpoly_terms(p)) {
        zpoly_exponents(exponents, p, t, from);
        memset(moved, 0, (size_t)to->symbols * sizeof *moved);
        EACH (s, from->symbols) {
            if (exponents[s] && target[s] == UNSEEN)
                target[s] = as_symbol(map->images.at + s, to);
            kept[s] = target[s] < 0 ? (int32_t)exponents[s] : 0;
            if (target[s] >= 0)
                moved[target[s]] += exponents[s];
        }
        const int32_t group = tuples_add(&groups, kept);
        if (group == parts.count)
            PUSH(parts, zpoly_zero(to));
        fmpz_set(coefficient, zpoly_coefficient(p, t));
        zpoly_append(parts.at + group, coefficient, moved, to);
    }
    ratfun_list sum = {0};
    LOCAL_RATFUN(raised, to);
    EACH (g, parts.count) {
        ratfun part = ratfun_zero(to);
        zpoly_tidy(parts.at + g, to);
        ratfun_take_poly(&part, parts.at + g, NULL, to);
        zpoly_release(parts.at + g);
        EACH (s, from->symbols)
            if (tuple_at(&groups, g)[s]) {
                ratfun_pow(&raised, map->images.at + s, tuple_at(&groups, g)[s], to);
                ratfun_mul(&part, &part, &raised, to);
            }
        PUSH(sum, part);
    }
    sum_finish(out, &sum, to);
}

/* For an irreducible polynomial with the content 1 or -1. */
static void invert_irreducible(ratfun *out, const ratfun *f, const field *F) {
    power pole = {factor_of_irreducible(ratfun_primitive(f), F), 1};
    ratfun_set_fmpq(out, ratfun_content(f), F);
    ratfun_set_poles(out, &(product){&pole, 1, 1});
}

const factor *substitute(ratfun *out, const ratfun *f, substitution *map) {
    const field *to = map->to;
    if (ratfun_is_constant(f, map->from)) {
        ratfun_set_fmpq(out, ratfun_content(f), to);
        return NULL;
    }
    LOCAL_RATFUN(scale, to);
    LOCAL_RATFUN(image, to);
    ratfun_set_fmpq(&scale, qpoly_content(&f->num), to);
    EACH (i, f->den.count) {
        const factor *base = f->den.at[i].base;
        while (map->inverses.count <= base->id)
            PUSH(map->inverses, ratfun_zero(to));
        ratfun *inverse = map->inverses.at + base->id;
        if (ratfun_is_zero(inverse)) {
            substitute_poly(&image, &base->poly, map);
            if (ratfun_is_zero(&image))
                return base;
            (map->is_renaming ? invert_irreducible : ratfun_inv)(inverse, &image, to);
        }
        ratfun_pow(&image, inverse, f->den.at[i].exponent, to);
        ratfun_mul(&scale, &scale, &image, to);
    }
    substitute_poly(&image, qpoly_primitive(&f->num), map);
    if (map->is_renaming)
        ratfun_mul_uncancelled(&image, &scale, to);
    else
        ratfun_mul(&image, &image, &scale, to);
    SWAP(*out, image);
    return NULL;
}

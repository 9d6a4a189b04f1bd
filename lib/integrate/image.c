#include "integrate/image.h"

void integral_image_clear(integral_image *M) {
    if (!M->F)
        return;
    substitution_clear(&M->at);
    substitution_clear(&M->down);
    orthant_clear(&M->monomials);
    ratfun_clear(&M->jacobian);
    field_free(M->F);
}

static wc_status require_all_values(const query *Q, const integral *I) {
    const field *F = I->R->F;
    TRY(require_values(Q, &I->rational, I->over, F));
    EACH (k, I->twists.count) {
        TRY(require_values(Q, &I->twists.at[k].base, I->over, F));
        TRY(require_values(Q, &I->twists.at[k].exponent, I->over, F));
    }
    EACH (j, I->masters.count)
        EACH (k, I->masters.at[j].count)
            TRY(require_values(Q, I->masters.at[j].at + k, I->over, F));
    return WC_OK;
}

/* 1 + x, as a finite range leaves it. */
static bool is_of_range(const factor *f, const integral *I) {
    const field *F = I->R->F;
    LOCAL_ZPOLY(rest, F);
    fmpz_mpoly_sub_ui(&rest, &f->poly, 1, F->z);
    return factor_involves_first(f, I->over) && fmpz_mpoly_is_gen(&rest, -1, F->z);
}

/* In exp(-u v), with a finite range for u, the argument has the denominator q = 1 + x and is
 * unbounded. With q v in the place of v it is a polynomial. */
static void clear_exponential(integral_image *M) {
    const integral *I = M->I;
    const field *F = I->R->F;
    LOCAL_RATFUN(g, F);
    LOCAL_RATFUN(q, F);
    LOCAL_RATFUN(slope, F);
    EACH (k, I->twists.count)
        if (ratfun_is_zero(&I->twists.at[k].base))
            ratfun_add(&g, &g, &I->twists.at[k].exponent, F);
    ratfun_set_si(&q, 1, F);
    EACH (j, ratfun_poles(&g)->count)
        if (is_of_range(ratfun_poles(&g)->at[j].base, I))
            ratfun_times_factor(&q, ratfun_poles(&g)->at[j].base, ratfun_poles(&g)->at[j].exponent,
                                F);
    LOCAL_RATFUN(scale, M->F);
    substitute_poly(&scale, ratfun_primitive(&q), &M->at);
    EACH (i, M->over) {
        ratfun_derivative(&slope, &g, i, F);
        bool is_entangled = false;
        EACH (j, ratfun_poles(&slope)->count)
            is_entangled |= is_of_range(ratfun_poles(&slope)->at[j].base, I);
        if (!is_entangled || ratfun_has_pole_in(&g, i))
            continue;
        ratfun_mul(M->at.images.at + i, M->at.images.at + i, &scale, M->F);
        ratfun_mul(&M->jacobian, &M->jacobian, &scale, M->F);
    }
}

wc_status integral_image_init(integral_image *M, query *Q, const integral *I, bool is_projective) {
    const field *ground_field = Q->G.F;
    *M = (integral_image){Q, I, .over = I->over - is_projective};
    TRY(require_all_values(Q, I));
    if (M->over + ground_field->symbols > LIMIT_SYMBOLS)
        return GIVE_UP(Q->context, "%s: there are more names than the limit of %d", Q->G.position,
                       LIMIT_SYMBOLS);
    M->F = field_new(M->over + ground_field->symbols);
    M->monomials = orthant_new(&Q->G, 0, M->over);
    SCOPED(substitution_clear) substitution up;
    substitution_init(&up, ground_field, M->F);
    substitution_init(&M->down, M->F, ground_field);
    substitution_init(&M->at, I->R->F, M->F);
    EACH (s, ground_field->symbols) {
        ratfun_set_symbol(up.images.at + s, M->over + s, M->F);
        ratfun_set_symbol(M->down.images.at + M->over + s, s, ground_field);
    }
    EACH (i, M->over) {
        ratfun_set_symbol(M->at.images.at + i, i, M->F);
        ratfun_set_si(M->down.images.at + i, 1, ground_field);
    }
    if (is_projective)
        ratfun_set_si(M->at.images.at + M->over, 1, M->F);
    EACH (s, Q->S.vars) {
        SCOPED(ratfun_clear) ratfun value = ground_value(Q, s);
        substitute(M->at.images.at + I->over + s, &value, &up);
    }
    M->jacobian = ratfun_zero(M->F);
    ratfun_set_si(&M->jacobian, 1, M->F);
    clear_exponential(M);
    return WC_OK;
}

static wc_status refuse_pole(const integral_image *M, const char *name) {
    return REFUSE(M->Q->context, "%s: %s has a pole at this point", M->Q->G.position, name);
}

wc_status image_of(ratfun *out, integral_image *M, const ratfun *f, const char *name) {
    return substitute(out, f, &M->at) ? refuse_pole(M, name) : WC_OK;
}

wc_status image_in_ground(ratfun *out, integral_image *M, const ratfun *f) {
    return substitute(out, f, &M->down) || !simplify_constants(out, M->Q)
               ? refuse_pole(M, "the integrand")
               : WC_OK;
}

typedef VEC(zpoly) zpoly_list;

static void zpolys_clear(zpoly_list *list) {
    EACH (k, list->count)
        zpoly_release(list->at + k);
    flint_free(list->at);
}

/* The coefficient of each monomial in the variables. */
static zpoly_list split_by_monomials(tuples *monomials, const zpoly *p, const integral_image *M) {
    const field *ground_field = M->Q->G.F;
    zpoly_list parts = {0};
    ulong exponents[LIMIT_SYMBOLS] = {0};
    int32_t monomial[LIMIT_SYMBOLS];
    EACH (t, zpoly_terms(p)) {
        zpoly_exponents(exponents, p, t, M->F);
        EACH (i, M->over)
            monomial[i] = (int32_t)exponents[i];
        const int32_t id = tuples_add(monomials, monomial);
        if (id == parts.count)
            PUSH(parts, zpoly_zero(ground_field));
        fmpz_mpoly_push_term_fmpz_ui(parts.at + id, zpoly_coefficient(p, t), exponents + M->over,
                                     ground_field->z);
    }
    return parts;
}

wc_status append_image_terms(index_sum *out, integral_image *M, const ratfun *f,
                             const int32_t *poles, const orthant *P) {
    const field *ground_field = M->Q->G.F;
    OWNED int32_t *corner = NEW(int32_t, orthant_axes(P)), *place = NEW(int32_t, orthant_axes(P));
    if (poles)
        memcpy(place, poles, (size_t)P->factors * sizeof *place);
    LOCAL_RATFUN(rest, M->F);
    ratfun_set_fmpq(&rest, ratfun_content(f), M->F);
    EACH (j, ratfun_poles(f)->count) {
        const power pole = ratfun_poles(f)->at[j];
        assert(!is_proper_factor(pole.base, M));
        if (factor_involves_first(pole.base, M->over))
            corner[pole.base->symbol] = -(int32_t)pole.exponent;
        else
            ratfun_times_factor(&rest, pole.base, -pole.exponent, M->F);
    }
    LOCAL_RATFUN(scale, ground_field);
    LOCAL_RATFUN(c, ground_field);
    TRY(image_in_ground(&scale, M, &rest));
    SCOPED(tuples_clear) tuples monomials = {.width = M->over};
    SCOPED(zpolys_clear) zpoly_list parts = split_by_monomials(&monomials, ratfun_primitive(f), M);
    EACH (id, parts.count) {
        ratfun_set_zpoly(&c, parts.at + id, ground_field);
        ratfun_mul(&c, &c, &scale, ground_field);
        if (!simplify_constants(&c, M->Q))
            return refuse_pole(M, "the integrand");
        EACH (i, M->over)
            place[P->factors + i] = corner[i] + tuple_at(&monomials, id)[i];
        if (!ratfun_is_zero(&c))
            push_index_term(out, place, &c, P);
    }
    return WC_OK;
}

#include "euler/family.h"

#include "euler/cone.h"

index_sum index_sum_copy(const index_sum *f, const field *F) {
    const slong size = f->indices.count;
    index_sum copy = {{COPY_OF(int32_t, f->indices.at, size), size, size}, {0}};
    EACH (t, f->coefficients.count)
        PUSH(copy.coefficients, ratfun_copy(f->coefficients.at + t, F));
    return copy;
}

void index_sum_clear(index_sum *f) {
    flint_free(f->indices.at);
    ratfuns_clear(&f->coefficients);
}

void index_sums_clear(index_sum_list *list) {
    EACH (k, list->count)
        index_sum_clear(list->at + k);
    flint_free(list->at);
    *list = (index_sum_list){0};
}

void family_clear(family *K) {
    flint_free(K->factors.at);
    flint_free(K->hidden.at);
    ratfun_clear(&K->numerator);
    ratfuns_clear(&K->beta);
    index_sum_clear(&K->shifts);
    ratfuns_clear(&K->growth);
}

/* The symbols of integration become 1. */
static ratfun in_document(const ratfun *f, const family *K) {
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, K->I->R, K->R);
    EACH (s, K->I->over)
        ratfun_set_si(map.images.at + s, 1, K->R->F);
    ratfun image = ratfun_zero(K->R->F);
    substitute(&image, f, &map);
    return image;
}

void substitution_in_integral(substitution *map, const integral *I, const assignment *at) {
    substitution_init_identity(map, I->R->F);
    EACH (s, at->symbols)
        if (at->is_set[s])
            ratfun_set_fmpq(map->images.at + I->over + s, at->values + s, I->R->F);
}

/* Sets the place of 1 over the poles of f, and leaves those that are not integrated. Returns a pole
 * that the family lacks, or null. */
static const factor *place_poles(int32_t *place, product *others, const ratfun *f,
                                 const family *K) {
    EACH (j, ratfun_poles(f)->count) {
        const power pole = ratfun_poles(f)->at[j];
        slong k = 0;
        while (k < K->factors.count && K->factors.at[k] != pole.base)
            k++;
        if (k < K->factors.count)
            place[k] += (int32_t)pole.exponent;
        else if (!factor_involves_first(pole.base, K->I->over))
            PUSH(*others, pole);
        else if (pole.base->symbol >= 0)
            place[K->factors.count + pole.base->symbol] -= (int32_t)pole.exponent;
        else
            return pole.base;
    }
    return NULL;
}

/* Appends the terms of f as a sum of x^a/f^b, moved by `origin`. Returns as place_poles does. */
static const factor *append_terms(index_sum *out, const ratfun *f, const int32_t *origin,
                                  const family *K) {
    const field *F = K->I->R->F;
    const slong over = K->I->over, first = K->factors.count;
    OWNED int32_t *corner = origin ? COPY_OF(int32_t, origin, K->axes) : NEW(int32_t, K->axes);
    OWNED product others = {0};
    const factor *stray = place_poles(corner, &others, f, K);
    if (stray)
        return stray;
    SCOPED(tuples_clear) tuples monomials = {.width = over};
    slong symbols[LIMIT_SYMBOLS];
    EACH (s, over)
        symbols[s] = s;
    ulong exponents[LIMIT_SYMBOLS] = {0};
    int32_t monomial[LIMIT_SYMBOLS];
    LOCAL_QPOLY(part, F);
    LOCAL_RATFUN(coefficient, F);
    EACH (t, ratfun_terms(f)) {
        zpoly_exponents(exponents, ratfun_primitive(f), t, F);
        EACH (s, over)
            monomial[s] = (int32_t)exponents[s];
        if (tuples_find(&monomials, monomial) >= 0)
            continue;
        tuples_add(&monomials, monomial);
        EACH (i, K->axes)
            PUSH(out->indices, corner[i] + (i < first ? 0 : monomial[i - first]));
        fmpq_mpoly_get_coeff_vars_ui(&part, ratfun_numerator(f), symbols, exponents, over, F->q);
        ratfun_set_qpoly(&coefficient, &part, F);
        EACH (j, others.count)
            ratfun_times_factor(&coefficient, others.at[j].base, -others.at[j].exponent, F);
        PUSH(out->coefficients, in_document(&coefficient, K));
    }
    return NULL;
}

/* Taking the integrand apart */

/* The irreducible factors of all bases, each with the sum of its exponents. */
typedef struct {
    VEC(const factor *) bases;
    ratfun_list exponents;
    slong in_powers; /* so many come from the twists, and are the first */
} factorization;

static void factorization_clear(factorization *all) {
    flint_free(all->bases.at);
    ratfuns_clear(&all->exponents);
}

product irreducible_factors(const ratfun *f, const field *F) {
    product pieces = {0};
    product_times_poly(&pieces, ratfun_primitive(f), 1, F);
    EACH (j, ratfun_poles(f)->count)
        product_times(&pieces, ratfun_poles(f)->at[j].base, -ratfun_poles(f)->at[j].exponent, F);
    return pieces;
}

static void add_power(factorization *all, const ratfun *base, const ratfun *exponent,
                      const field *F) {
    OWNED product pieces = irreducible_factors(base, F);
    LOCAL_RATFUN(share, F);
    EACH (j, pieces.count) {
        slong k = 0;
        while (k < all->bases.count && all->bases.at[k] != pieces.at[j].base)
            k++;
        if (k == all->bases.count) {
            PUSH(all->bases, pieces.at[j].base);
            PUSH(all->exponents, ratfun_zero(F));
        }
        ratfun_scale(&share, exponent, &(fmpq){pieces.at[j].exponent, 1}, F);
        ratfun_add(all->exponents.at + k, all->exponents.at + k, &share, F);
    }
}

static bool is_natural(const ratfun *f, const field *F) {
    return ratfun_is_integer(f, F) && fmpq_sgn(ratfun_content(f)) >= 0;
}

/* Adds the multiplier times the derivatives of f, which is not integrated. */
static void add_growth(family *K, const ratfun *multiplier, const ratfun *f) {
    const field *F = K->I->R->F;
    LOCAL_RATFUN(slope, F);
    EACH (i, K->R->vars) {
        ratfun_derivative(&slope, f, K->I->over + i, F);
        ratfun_mul(&slope, &slope, multiplier, F);
        SCOPED(ratfun_clear) ratfun image = in_document(&slope, K);
        ratfun_add(K->growth.at + i, K->growth.at + i, &image, K->R->F);
    }
}

/* False if the numerator would be too large. */
static bool sort_factors(family *K, const factorization *all) {
    const field *F = K->I->R->F;
    SCOPED(ratfuns_clear) ratfun_list nu;
    ratfuns_init(&nu, K->I->over, K->R->F);
    LOCAL_RATFUN(f, F);
    LOCAL_RATFUN(multiplier, F);
    EACH (k, all->bases.count) {
        const factor *base = all->bases.at[k];
        const ratfun *exponent = all->exponents.at + k;
        SCOPED(ratfun_clear) ratfun s = in_document(exponent, K);
        if (!factor_involves_first(base, K->I->over)) {
            ratfun_set_zpoly(&f, &base->poly, F);
            ratfun_div(&multiplier, exponent, &f, F);
            add_growth(K, &multiplier, &f);
        } else if (base->symbol >= 0) {
            SWAP(nu.at[base->symbol], s);
        } else if (is_natural(exponent, F)) {
            if (fmpq_cmp_si(ratfun_content(exponent), LIMIT_EULER_DEGREE) > 0)
                return false;
            if (k < all->in_powers)
                PUSH(K->hidden, base);
            ratfun_times_factor(&K->numerator, base,
                                fmpz_get_si(fmpq_numref(ratfun_content(exponent))), F);
        } else {
            PUSH(K->factors, base);
            ratfun_neg(&s, &s, K->R->F);
            PUSH(K->beta, ratfun_copy(&s, K->R->F));
        }
    }
    LOCAL_RATFUN(one, K->R->F);
    ratfun_set_si(&one, 1, K->R->F);
    EACH (i, nu.count) {
        ratfun_add(nu.at + i, nu.at + i, &one, K->R->F);
        PUSH(K->beta, ratfun_copy(nu.at + i, K->R->F));
    }
    K->axes = K->beta.count;
    return true;
}

/* A shift of 0 is not integrated. False unless the argument is a Laurent polynomial. */
static bool add_exponential(family *K, const ratfun *argument) {
    SCOPED(index_sum_clear) index_sum terms = {0};
    if (append_terms(&terms, argument, NULL, K))
        return false;
    LOCAL_RATFUN(slope, K->R->F);
    EACH (t, terms.coefficients.count) {
        const int32_t *place = term_indices(&terms, t, K);
        const slong last = exponents_last(place, K->axes);
        if (exponents_last(place, K->factors.count) >= 0)
            return false;
        if (last >= 0) {
            EACH (i, K->axes)
                PUSH(K->shifts.indices, place[i]);
            PUSH(K->shifts.coefficients, ratfun_copy(terms.coefficients.at + t, K->R->F));
            continue;
        }
        EACH (i, K->R->vars) {
            ratfun_derivative(&slope, terms.coefficients.at + t, i, K->R->F);
            ratfun_add(K->growth.at + i, K->growth.at + i, &slope, K->R->F);
        }
    }
    return true;
}

static wc_status take_apart(family *K, wc_context *context, const char *position) {
    const integral *I = K->I;
    const field *F = I->R->F;
    SCOPED(factorization_clear) factorization all = {0};
    LOCAL_RATFUN(argument, F);
    LOCAL_RATFUN(f, F);
    ratfun_set_si(&K->numerator, 1, F);
    EACH (k, I->twists.count) {
        const twist *t = I->twists.at + k;
        if (ratfun_is_zero(&t->base))
            ratfun_add(&argument, &argument, &t->exponent, F);
        else
            add_power(&all, &t->base, &t->exponent, F);
    }
    all.in_powers = all.bases.count;
    add_power(&all, &I->rational, &K->numerator, F);
    if (!sort_factors(K, &all))
        return GIVE_UP(context, "%s: a numerator's power is above the limit of %d", position,
                       LIMIT_EULER_DEGREE);
    if (K->axes > LIMIT_EULER_AXES)
        return GIVE_UP(
            context, "%s: there are more factors and variables of integration than the limit of %d",
            position, LIMIT_EULER_AXES);
    EACH (k, K->factors.count) {
        OWNED int32_t *unit = NEW(int32_t, K->axes);
        unit[k] = 1;
        ratfun_set_zpoly(&f, &K->factors.at[k]->poly, F);
        append_terms(&K->shifts, &f, unit, K);
    }
    if (!add_exponential(K, &argument))
        return REFUSE(context,
                      "%s: the argument of exp must be a Laurent polynomial in the "
                      "variables of integration; change those so that it is",
                      position);
    return conclude(context, I->R, WC_OK);
}

wc_status family_init(family *K, wc_context *context, const wc_document *document) {
    const integral *I = document->integral;
    const char *position = document_position(document, INTEGRAND);
    *K = (family){document->R, I, .numerator = ratfun_zero(I->R->F)};
    ratfuns_init(&K->growth, K->R->vars, K->R->F);
    if (ratfun_is_zero(&I->rational))
        return REFUSE(context, "%s: the integrand is 0", position);
    if (!integral_is_on_orthant(I))
        return REFUSE(context, "%s: a system is found only for the range 0..Infinity", position);
    TRY(take_apart(K, context, position));
    index_sum whole = integrand_sum(K);
    const wc_status status = check_convergence(context, K, &whole, 1, position);
    index_sum_clear(&whole);
    return status;
}

/* Sums of columns */

/* The quotient of x^a W/f^b by the column (b, a). */
static void column_scale(ratfun *out, const family *K, const int32_t *column) {
    const field *F = K->R->F;
    LOCAL_RATFUN(falling, F);
    ratfun_set_si(out, 1, F);
    EACH (k, K->factors.count)
        EACH (b, column[k]) {
            ratfun_set_si(&falling, -b, F);
            ratfun_sub(&falling, &falling, K->beta.at + k, F);
            ratfun_div(out, out, &falling, F);
        }
}

index_sum factor_terms(const family *K, const factor *base) {
    index_sum terms = {0};
    const ratfun f = ratfun_borrow(qpoly_borrow(&base->poly));
    append_terms(&terms, &f, NULL, K);
    return terms;
}

index_sum integrand_sum(const family *K) {
    index_sum whole = {0};
    append_terms(&whole, &K->numerator, NULL, K);
    return whole;
}

index_sum column_sum(const family *K, const int32_t *column) {
    index_sum single = {{COPY_OF(int32_t, column, K->axes), K->axes, K->axes}, {0}};
    ratfuns_init(&single.coefficients, 1, K->R->F);
    column_scale(single.coefficients.at, K, column);
    return single;
}

master column_master(const family *K, const int32_t *column) {
    const field *F = K->I->R->F;
    master sum;
    ratfuns_init(&sum, 1, F);
    ratfun_inv(sum.at, &K->numerator, F);
    EACH (k, K->factors.count)
        ratfun_times_factor(sum.at, K->factors.at[k], -column[k], F);
    EACH (s, K->I->over)
        ratfun_times_factor(sum.at, factor_of_symbol(F, s), column[K->factors.count + s], F);
    return sum;
}

static wc_status master_sum(index_sum *out, wc_context *context, const family *K,
                            const master_list *masters, slong j, const char *position) {
    const integral *I = K->I;
    LOCAL_RATFUN(f, I->R->F);
    LOCAL_RATFUN(scale, K->R->F);
    OWNED buffer shown = {0};
    EACH (k, masters->at[j].count) {
        ratfun_mul(&f, masters->at[j].at + k, &K->numerator, I->R->F);
        const factor *stray = append_terms(out, &f, NULL, K);
        if (stray)
            return REFUSE(context, "%s: master %ld has the pole %s, which the integrand lacks",
                          position, j + 1, show_factor(&shown, stray, I->R));
    }
    EACH (t, out->coefficients.count) {
        if (exponents_degree(term_indices(out, t, K), K->factors.count) > LIMIT_EULER_DEGREE)
            return GIVE_UP(context, "%s: master %ld has more poles than the limit of %d", position,
                           j + 1, LIMIT_EULER_DEGREE);
        column_scale(&scale, K, term_indices(out, t, K));
        ratfun_mul(out->coefficients.at + t, out->coefficients.at + t, &scale, K->R->F);
    }
    return WC_OK;
}

wc_status master_sums(index_sum_list *sums, wc_context *context, const family *K,
                      const master_list *masters, const char *position) {
    EACH (j, masters->count) {
        PUSH(*sums, (index_sum){0});
        TRY(master_sum(&LAST(*sums), context, K, masters, j, position));
    }
    TRY(conclude(context, K->I->R, WC_OK));
    return check_convergence(context, K, sums->at, sums->count, position);
}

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
    coordinates_free(K->X);
    index_sum_clear(&K->fractions);
    index_sums_clear(&K->slopes);
    flint_free(K->seams.at);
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
    product needed;  /* these are factors of the family even if their exponent is natural */
} factorization;

static void factorization_clear(factorization *all) {
    flint_free(all->bases.at);
    ratfuns_clear(&all->exponents);
    flint_free(all->needed.at);
}

product irreducible_factors(const ratfun *f, const field *F) {
    product pieces = {0};
    product_times_poly(&pieces, ratfun_primitive(f), 1, F);
    EACH (j, ratfun_poles(f)->count)
        product_times(&pieces, ratfun_poles(f)->at[j].base, -ratfun_poles(f)->at[j].exponent, F);
    return pieces;
}

/* A new one gets the exponent 0. */
static slong place_of(factorization *all, const factor *base, const field *F) {
    EACH (k, all->bases.count)
        if (all->bases.at[k] == base)
            return k;
    PUSH(all->bases, base);
    PUSH(all->exponents, ratfun_zero(F));
    return all->bases.count - 1;
}

static void add_power(factorization *all, const ratfun *base, const ratfun *exponent,
                      const field *F) {
    OWNED product pieces = irreducible_factors(base, F);
    LOCAL_RATFUN(share, F);
    EACH (j, pieces.count) {
        const slong k = place_of(all, pieces.at[j].base, F);
        ratfun_scale(&share, exponent, &(fmpq){pieces.at[j].exponent, 1}, F);
        ratfun_add(all->exponents.at + k, all->exponents.at + k, &share, F);
    }
}

static bool is_natural(const ratfun *f, const field *F) {
    return ratfun_is_integer(f, F) && fmpq_sgn(ratfun_content(f)) >= 0;
}

/* Of any summand of a master. */
static slong highest_pole(const integral *I, const factor *base) {
    slong order = 0;
    EACH (j, I->masters.count)
        EACH (k, I->masters.at[j].count)
            order = FLINT_MAX(order, product_exponent(ratfun_poles(I->masters.at[j].at + k), base));
    return order;
}

/* Those of g, and those that the change of coordinates gives to the masters. */
static void need_poles(factorization *all, const family *K, const ratfun *argument) {
    const field *F = K->I->R->F;
    EACH (j, ratfun_poles(argument)->count) {
        const factor *base = ratfun_poles(argument)->at[j].base;
        place_of(all, base, F);
        product_times(&all->needed, base, 1, F);
    }
    EACH (j, K->X->poles.count) {
        const factor *base = K->X->poles.at[j].base;
        const slong k = place_of(all, base, F);
        if (is_natural(all->exponents.at + k, F) &&
            fmpq_cmp_si(ratfun_content(all->exponents.at + k), highest_pole(K->I, base)) < 0)
            product_times(&all->needed, base, 1, F);
    }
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
            const bool is_needed = product_exponent(&all->needed, base) > 0;
            if (k < all->in_powers)
                PUSH(K->hidden, base);
            ratfun_times_factor(&K->numerator, base,
                                fmpz_get_si(fmpq_numref(ratfun_content(exponent))) + is_needed, F);
            if (is_needed) { /* f^n is f^(n + 1) times 1/f */
                PUSH(K->factors, base);
                PUSH(K->beta, ratfun_zero(K->R->F));
                ratfun_set_si(&LAST(K->beta), 1, K->R->F);
            }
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

/* The argument has a factor of the family as a pole. */
static void add_fractions(family *K, const ratfun *argument) {
    const field *F = K->I->R->F;
    append_terms(&K->fractions, argument, NULL, K);
    LOCAL_RATFUN(slope, F);
    EACH (s, K->I->moving) {
        ratfun_derivative(&slope, argument, s, F);
        if (s < K->I->over)
            ratfun_times_factor(&slope, factor_of_symbol(F, s), 1, F);
        PUSH(K->slopes, (index_sum){0});
        append_terms(&LAST(K->slopes), &slope, NULL, K);
    }
}

static bool is_laurent_polynomial(const ratfun *f, slong over) {
    EACH (j, ratfun_poles(f)->count) {
        const factor *base = ratfun_poles(f)->at[j].base;
        if (base->symbol < 0 && factor_involves_first(base, over))
            return false;
    }
    return true;
}

/* A shift of 0 is not integrated. */
static void add_exponential(family *K, const ratfun *argument) {
    SCOPED(index_sum_clear) index_sum terms = {0};
    append_terms(&terms, argument, NULL, K);
    LOCAL_RATFUN(slope, K->R->F);
    EACH (t, terms.coefficients.count) {
        const int32_t *place = term_indices(&terms, t, K);
        const slong last = exponents_last(place, K->axes);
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
    if (K->X)
        need_poles(&all, K, &argument);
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
    if (is_laurent_polynomial(&argument, I->over))
        add_exponential(K, &argument);
    else if (K->X)
        add_fractions(K, &argument);
    else
        return REFUSE(context,
                      "%s: the argument of exp must be a Laurent polynomial in the "
                      "variables of integration; change those so that it is",
                      position);
    return conclude(context, I->R, WC_OK);
}

static bool is_in_a_base(const integral *I, const factor *f) {
    EACH (k, I->twists.count) {
        if (ratfun_is_zero(&I->twists.at[k].base))
            continue;
        OWNED product pieces = irreducible_factors(&I->twists.at[k].base, I->R->F);
        if (product_exponent(&pieces, f))
            return true;
    }
    return false;
}

/* domain.c has the reasons. */
static void find_seams(family *K) {
    OWNED int_list lone = axes_with_lone_facet(K);
    EACH (j, lone.count) {
        const slong s = lone.at[j] - K->factors.count;
        if (range_is_whole_line(K->X->given->ranges + s) &&
            !is_in_a_base(K->I, factor_of_symbol(K->I->R->F, s)))
            PUSH(K->seams, lone.at[j]);
    }
}

wc_status family_init(family *K, wc_context *context, const wc_document *document) {
    const integral *I = document->integral;
    const char *position = document_position(document, INTEGRAND);
    *K = (family){document->R, I, .numerator = ratfun_zero(I->R->F)};
    ratfuns_init(&K->growth, K->R->vars, K->R->F);
    if (ratfun_is_zero(&I->rational))
        return REFUSE(context, "%s: the integrand is 0", position);
    if (!integral_is_on_orthant(I)) {
        K->X = coordinates_new(I);
        K->I = K->X->image;
        TRY(conclude(context, I->R, WC_OK));
    }
    TRY(take_apart(K, context, position));
    SCOPED(index_sum_clear) index_sum whole = integrand_sum(K);
    TRY(check_convergence(context, K, &whole, 1, position));
    if (K->X && integral_whole_lines(I))
        find_seams(K);
    return WC_OK;
}

/* Sums of columns */

void step_scale(ratfun *out, const family *K, const int32_t *column, const int32_t *step) {
    const field *F = K->R->F;
    LOCAL_RATFUN(falling, F);
    ratfun_set_si(out, 1, F);
    EACH (k, K->factors.count)
        EACH (b, step[k]) {
            ratfun_set_si(&falling, -column[k] - b, F);
            ratfun_sub(&falling, &falling, K->beta.at + k, F);
            ratfun_div(out, out, &falling, F);
        }
}

/* The quotient of x^a W/f^b by the column (b, a). */
static void column_scale(ratfun *out, const family *K, const int32_t *column) {
    static const int32_t ORIGIN[LIMIT_EULER_AXES];
    step_scale(out, K, ORIGIN, column);
}

index_sum factor_terms(const family *K, const factor *base) {
    index_sum terms = {0};
    const ratfun f = ratfun_borrow(qpoly_borrow(&base->poly));
    append_terms(&terms, &f, NULL, K);
    return terms;
}

index_sum essential_terms(const family *K) {
    const field *F = K->I->R->F;
    LOCAL_RATFUN(poles, F);
    ratfun_set_si(&poles, 1, F);
    EACH (k, K->factors.count)
        if (is_essential(K, k))
            ratfun_times_factor(&poles, K->factors.at[k], term_indices(&K->fractions, 0, K)[k], F);
    index_sum terms = {0};
    append_terms(&terms, &poles, NULL, K);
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
                          position, j + 1, show_given_factor(&shown, stray, I->R, K->X));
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

/* Each power in the integrand is the principal value of its base as it was typed. The base is a
 * constant times powers of irreducible polynomials, and zeros.c confines the argument of each. If
 * the sum of those ranges fits between -pi and pi after some whole turns, then the principal
 * logarithm of the base is the sum of theirs plus those turns, all over the domain. If not, the
 * base may cross its cut, and is refused.
 *
 * A real polynomial with both signs needs a side. It takes the sign with which that side is -i0. */
#include "integrate/factors.h"

#include "integrate/drift.h"

enum { BRANCH_BITS = 256 };

void constant_powers_clear(constant_powers *list) {
    EACH (k, list->count) {
        ratfun_clear(&list->at[k].base);
        ratfun_clear(&list->at[k].exponent);
    }
    flint_free(list->at);
    *list = (constant_powers){0};
}

void factored_integrand_clear(factored_integrand *W) {
    EACH (k, W->factors.count) {
        oriented_factor *g = W->factors.at + k;
        flint_free(g->parts.at);
        ratfun_clear(&g->polynomial);
        index_sum_clear(&g->terms);
        index_sum_clear(&g->motion);
        ball_polynomial_clear(&g->numbers);
        arb_clear(&g->low);
        arb_clear(&g->high);
        ratfun_clear(&g->exponent);
    }
    flint_free(W->factors.at);
    ratfuns_clear(&W->nu);
    constant_powers_clear(&W->constants);
    ratfun_clear(&W->argument);
    masters_clear(&W->integrands);
}

slong pole_order_in(const ratfun *f, const oriented_factor *g) {
    slong order = 0;
    EACH (j, g->parts.count) {
        const power part = g->parts.at[j];
        const slong own = product_exponent(ratfun_poles(f), part.base);
        order = FLINT_MAX(order, (own + part.exponent - 1) / part.exponent);
    }
    return order;
}

typedef struct {
    factored_integrand *W;
    integral_image *M;
    factor_namer namer;
    ratfun rational;
} splitter;

/* Sides */

product integral_factors(const integral *I) {
    const field *F = I->R->F;
    product all = {0};
    product_lcm(&all, ratfun_poles(&I->rational), F);
    EACH (k, I->twists.count) {
        if (ratfun_is_zero(&I->twists.at[k].base))
            continue;
        OWNED product own = irreducible_factors(&I->twists.at[k].base, F);
        EACH (j, own.count)
            product_times(&all, own.at[j].base, 1, F);
    }
    EACH (j, I->masters.count)
        EACH (k, I->masters.at[j].count)
            product_lcm(&all, ratfun_poles(I->masters.at[j].at + k), F);
    return all;
}

/* On its zeros, a factor moves as each source that it divides, over the cofactor. Sets one source.
 */
static wc_status find_drift(drift *d, const factor **source, splitter *X, oriented_factor *g) {
    integral_image *M = X->M;
    OWNED product sources = integral_factors(M->I);
    LOCAL_RATFUN(image, M->F);
    EACH (j, sources.count) {
        const ratfun f = ratfun_borrow(qpoly_borrow(&sources.at[j].base->poly));
        TRY(image_of(&image, M, &f, "the integrand"));
        if (ratfun_is_zero(&image))
            continue;
        ratfun_inv(&image, &image, M->F);
        if (!pole_order_in(&image, g))
            continue;
        *source = sources.at[j].base;
        ratfun_mul(&image, &image, &g->polynomial, M->F);
        drift own = {0};
        TRY(add_drift(&own, &g->motion, M, &f, &image));
        d->is_unclear |= own.is_unclear || (d->side && own.side != d->side) ||
                         (!own.side && d->side) || pole_order_in(&image, g);
        if (!own.side && !own.is_unclear) {
            *d = own;
            return WC_OK;
        }
        d->side = own.side;
    }
    return WC_OK;
}

static wc_status refuse_sheet(const ground *G) {
    return GIVE_UP(
        G->context,
        "%s: the sheet is not clear at this complex point: above a threshold, invariants must not "
        "lie below the real axis, nor squared masses above it; go there with wc-solve",
        G->position);
}

static wc_status refuse_zero(splitter *X, const oriented_factor *g, const factor *source, drift d) {
    const ground *G = &X->M->Q->G;
    if (X->W->directions && g->region == ANYWHERE)
        return refuse_sheet(G);
    OWNED buffer scratch = {0};
    const char *name = X->namer.show(&scratch, source, X->namer.data);
    if (g->region == ANYWHERE)
        return GIVE_UP(G->context,
                       "%s: %s may vanish inside the domain: its complex coefficients lie in no "
                       "half plane",
                       G->position, name);
    if (d.is_unclear)
        return REFUSE(G->context,
                      "%s: %s may vanish inside the domain, and --i0 does not move all its zeros "
                      "to one side",
                      G->position, name);
    return REFUSE(
        G->context,
        "%s: %s vanishes inside the domain or on its boundary, or comes too near to 0 for "
        "a proof that it does not; split the domain there, or give a name in it a side "
        "with --i0",
        G->position, name);
}

/* Factors */

static void negate_factor(oriented_factor *g, const integral_image *M) {
    ratfun_neg(&g->polynomial, &g->polynomial, M->F);
    EACH (t, g->terms.coefficients.count)
        ratfun_neg(g->terms.coefficients.at + t, g->terms.coefficients.at + t, M->Q->G.F);
    _acb_vec_neg(g->numbers.coefficients.at, g->numbers.coefficients.at,
                 g->numbers.coefficients.count);
}

/* `side` is that of the product of the parts, if it is known without --i0. */
static wc_status add_factor(splitter *X, const product *parts, int side) {
    integral_image *M = X->M;
    PUSH(X->W->factors,
         (oriented_factor){{COPY_OF(power, parts->at, parts->count), parts->count, parts->count},
                           ratfun_zero(M->F),
                           .exponent = ratfun_zero(M->Q->G.F)});
    oriented_factor *g = &LAST(X->W->factors);
    ratfun_set_si(&g->polynomial, 1, M->F);
    EACH (j, parts->count)
        ratfun_times_factor(&g->polynomial, parts->at[j].base, parts->at[j].exponent, M->F);
    TRY(append_image_terms(&g->terms, M, &g->polynomial, NULL, &M->monomials));
    TRY(ball_polynomial_init(&g->numbers, M, &g->terms));
    if (!g->terms.coefficients.count)
        return REFUSE(M->Q->context, "%s: a base or a denominator is 0 at this point",
                      M->Q->G.position);
    int sign = 1;
    g->region = locate_values(&sign, &g->low, &g->high, &g->numbers);
    if (g->region >= REAL_WITH_SIGNS) {
        drift d = {0};
        const factor *source = NULL;
        TRY(find_drift(&d, &source, X, g));
        d = side ? (drift){.side = side} : d;
        if (g->region == ANYWHERE || d.is_unclear || !d.side)
            return refuse_zero(X, g, source, d);
        sign = -d.side;
        g->region = BELOW_AXIS;
        arb_set_si(&g->low, -1);
        arb_zero(&g->high);
    }
    if (sign < 0)
        negate_factor(g, M);
    return WC_OK;
}

static slong find_factor(const factored_integrand *W, const factor *part) {
    EACH (k, W->factors.count)
        if (product_exponent(&W->factors.at[k].parts, part))
            return k;
    return -1;
}

static wc_status add_new_factors(splitter *X, const product *parts) {
    EACH (j, parts->count)
        if (is_proper_factor(parts->at[j].base, X->M) && find_factor(X->W, parts->at[j].base) < 0)
            TRY(add_factor(X, &(product){&(power){parts->at[j].base, 1}, 1, 1}, 0));
    return WC_OK;
}

/* The sheet is that which the straight way from positive coefficients reaches. A coefficient on the
 * left must not come from above, and one on the negative axis would, if any other did. */
static wc_status check_sheet(splitter *X, const ratfun *F) {
    integral_image *M = X->M;
    SCOPED(index_sum_clear) index_sum terms = {0};
    LOCAL_BALL_POLYNOMIAL numbers = {0};
    TRY(append_image_terms(&terms, M, F, NULL, &M->monomials));
    TRY(ball_polynomial_init(&numbers, M, &terms));
    bool has_upper = false, has_exposed = false;
    EACH (t, numbers.coefficients.count) {
        acb_srcptr c = numbers.coefficients.at + t;
        has_upper |= !arb_is_nonpositive(acb_imagref(c));
        has_exposed |= !is_on_right(c) && !arb_is_negative(acb_imagref(c));
    }
    return has_upper && has_exposed ? refuse_sheet(&M->Q->G) : WC_OK;
}

/* Only the whole of F has -i0. So its parts that are not plainly positive stay together. */
static wc_status add_rest_of_symanzik(splitter *X, const ratfun *F) {
    integral_image *M = X->M;
    OWNED product all = irreducible_factors(F, M->F), mixed = {0};
    SCOPED(ratfun_clear) ratfun cofactor = ratfun_copy(F, M->F);
    int sign;
    EACH (j, all.count) {
        if (!is_proper_factor(all.at[j].base, M))
            continue;
        const ratfun part = ratfun_borrow(qpoly_borrow(&all.at[j].base->poly));
        TRY(find_sign(&sign, M, &part));
        if (sign || find_factor(X->W, all.at[j].base) >= 0)
            continue;
        PUSH(mixed, all.at[j]);
        ratfun_times_factor(&cofactor, all.at[j].base, -all.at[j].exponent, M->F);
    }
    if (!mixed.count)
        return WC_OK;
    TRY(find_sign(&sign, M, &cofactor));
    return add_factor(X, &mixed, -sign);
}

/* Powers */

static wc_status refuse_branch(splitter *X, const twist *t, const char *why) {
    const ground *G = &X->M->Q->G;
    if (X->W->directions)
        return refuse_sheet(G);
    OWNED product parts = irreducible_factors(&t->base, X->M->I->R->F);
    OWNED buffer scratch = {0};
    slong shown = 0;
    EACH (j, parts.count)
        shown = parts.at[j].base->degree > parts.at[shown].base->degree ? j : shown;
    return GIVE_UP(G->context, "%s: the base with the factor %s %s", G->position,
                   X->namer.show(&scratch, parts.at[shown].base, X->namer.data), why);
}

/* For a base that is negative all over the domain. */
static wc_status choose_side(int *side, splitter *X, slong which) {
    const twist *t = X->M->I->twists.at + which;
    drift d = {.side = X->W->directions && which ? -1 : 0};
    if (!d.side)
        TRY(add_drift(&d, NULL, X->M, &t->base, NULL));
    if (d.is_unclear)
        return refuse_branch(X, t, "is negative, and --i0 does not move it to one side");
    if (!d.side)
        note(X->M->Q->context,
             "%s: took the principal power of a negative base; --i0 chooses the side",
             X->M->Q->G.position);
    *side = d.side ? d.side : 1;
    return WC_OK;
}

/* Adds the argument of the constant to the range, and sets the turns that bring it round 0. */
static wc_status find_turns(constant_power *c, splitter *X, slong which, arb_t low, arb_t high) {
    const ground *G = &X->M->Q->G;
    LOCAL_GROUND_VALUES at = ground_at(G, NULL, BRANCH_BITS);
    LOCAL_ACB(value);
    LOCAL_ARB(x);
    ball_of(value, &c->base, &at);
    if (!acb_is_finite(value) || acb_contains_zero(value))
        return GIVE_UP(G->context,
                       "%s: a base is 0 or infinite at this point, or cannot be told from that",
                       G->position);
    if (acb_is_real(value)) {
        arb_set_si(x, !is_on_right(value));
    } else {
        acb_arg(x, value, BRANCH_BITS);
        arb_const_pi(acb_realref(value), BRANCH_BITS);
        arb_div(x, x, acb_realref(value), BRANCH_BITS);
    }
    arb_add(low, low, x, BRANCH_BITS);
    arb_add(high, high, x, BRANCH_BITS);
    arb_add(x, low, high, BRANCH_BITS);
    arb_mul_2exp_si(x, x, -2);
    c->turns = -arf_get_si(arb_midref(x), ARF_RND_NEAR);
    arb_add_si(low, low, 2 * c->turns, BRANCH_BITS);
    arb_add_si(high, high, 2 * c->turns, BRANCH_BITS);
    if (arb_is_int(low) && arb_equal(low, high) && !arb_is_zero(low)) {
        int side = 1;
        TRY(choose_side(&side, X, which));
        c->turns += side == arf_sgn(arb_midref(low)) ? 0 : side;
        return WC_OK;
    }
    arb_add_si(low, low, 1, BRANCH_BITS);
    arb_sub_si(high, high, 1, BRANCH_BITS);
    return arb_is_nonnegative(low) && arb_is_nonpositive(high)
               ? WC_OK
               : refuse_branch(
                     X, X->M->I->twists.at + which,
                     "may cross the negative axis; write its power as a product of powers");
}

static void add_multiple(ratfun *sum, const ratfun *f, slong times, const field *F) {
    LOCAL_RATFUN(term, F);
    ratfun_scale(&term, f, &(fmpq){times, 1}, F);
    ratfun_add(sum, sum, &term, F);
}

/* A base that is real and has zeros is negative in places. The side there must be that at its
 * zeros. */
static wc_status check_whole_side(splitter *X, slong which) {
    const twist *t = X->M->I->twists.at + which;
    drift d = {0};
    if (!X->W->directions)
        TRY(add_drift(&d, NULL, X->M, &t->base, NULL));
    return d.is_unclear ? refuse_branch(X, t,
                                        "is negative in places, and --i0 may not move all of them "
                                        "to one side; write its power as a product of powers")
                        : WC_OK;
}

/* Spoils the base. */
static wc_status add_power(splitter *X, slong which, ratfun *base, const ratfun *exponent) {
    factored_integrand *W = X->W;
    integral_image *M = X->M;
    const field *ground_field = M->Q->G.F;
    OWNED product parts = irreducible_factors(base, M->F);
    TRY(add_new_factors(X, &parts));
    LOCAL_ARB(low);
    LOCAL_ARB(high);
    LOCAL_RATFUN(divisor, M->F);
    EACH (j, parts.count) {
        const power part = parts.at[j];
        if (!factor_involves_first(part.base, M->over))
            continue;
        if (part.base->symbol >= 0) {
            add_multiple(W->nu.at + part.base->symbol, exponent, part.exponent, ground_field);
            ratfun_times_factor(base, part.base, -part.exponent, M->F);
            continue;
        }
        oriented_factor *g = W->factors.at + find_factor(W, part.base);
        if (g->parts.at->base != part.base)
            continue;
        const slong times = part.exponent / g->parts.at->exponent;
        add_multiple(&g->exponent, exponent, times, ground_field);
        if (g->region == BELOW_AXIS &&
            _acb_vec_is_real(g->numbers.coefficients.at, g->numbers.coefficients.count))
            TRY(check_whole_side(X, which));
        arb_addmul_si(low, times > 0 ? &g->low : &g->high, times, BRANCH_BITS);
        arb_addmul_si(high, times > 0 ? &g->high : &g->low, times, BRANCH_BITS);
        ratfun_pow(&divisor, &g->polynomial, -times, M->F);
        ratfun_mul(base, base, &divisor, M->F);
    }
    EACH (i, M->over)
        assert(!ratfun_involves(base, i, M->F));
    PUSH(W->constants, (constant_power){ratfun_zero(ground_field),
                                        .exponent = ratfun_copy(exponent, ground_field)});
    TRY(image_in_ground(&LAST(W->constants).base, M, base));
    return find_turns(&LAST(W->constants), X, which, low, high);
}

static wc_status check_exponent(const ratfun *exponent, const ground *G) {
    if (ratfun_has_pole_in(exponent, REGULATOR) ||
        fmpq_mpoly_degree_si(ratfun_numerator(exponent), REGULATOR, G->F->q) > 1)
        return GIVE_UP(
            G->context,
            "%s: an exponent is not linear in the regulator; give that a value with --at",
            G->position);
    LOCAL_GROUND_VALUES at = ground_at(G, NULL, BRANCH_BITS);
    LOCAL_ACB(value);
    LOCAL_MAG(size);
    ball_of(value, exponent, &at);
    acb_get_mag_lower(size, value);
    if (mag_get_d(size) > LIMIT_EULER_DEGREE + 1)
        return GIVE_UP(G->context, "%s: an exponent is past the limit of %d", G->position,
                       LIMIT_EULER_DEGREE);
    return WC_OK;
}

static wc_status take_twist(splitter *X, slong which) {
    integral_image *M = X->M;
    const ground *G = &M->Q->G;
    const twist *t = M->I->twists.at + which;
    LOCAL_RATFUN(base, M->F);
    LOCAL_RATFUN(image, M->F);
    TRY(image_of(&base, M, &t->base, "a base"));
    TRY(image_of(&image, M, &t->exponent, "an exponent"));
    if (ratfun_is_zero(&t->base)) {
        ratfun_add(&X->W->argument, &X->W->argument, &image, M->F);
        return WC_OK;
    }
    X->W->is_zero = ratfun_is_zero(&base);
    if (X->W->is_zero)
        return X->W->directions ? WC_OK
                                : REFUSE(G->context, "%s: a base is 0 at this point", G->position);
    LOCAL_RATFUN(exponent, G->F);
    TRY(image_in_ground(&exponent, M, &image));
    TRY(check_exponent(&exponent, G));
    if (X->W->directions && which) {
        TRY(check_sheet(X, &base));
        TRY(add_rest_of_symanzik(X, &base));
    }
    if (!ratfun_is_integer(&exponent, G->F))
        return add_power(X, which, &base, &exponent);
    ratfun_pow(&base, &base, fmpz_get_si(fmpq_numref(ratfun_content(&exponent))), M->F);
    ratfun_mul(&X->rational, &X->rational, &base, M->F);
    return WC_OK;
}

static wc_status take_integrands(splitter *X) {
    integral_image *M = X->M;
    const master_list *masters = &M->I->masters;
    master_list *out = &X->W->integrands;
    EACH (j, masters->count) {
        PUSH(*out, (master){0});
        ratfuns_init(&LAST(*out), masters->at[j].count, M->F);
        EACH (k, masters->at[j].count) {
            ratfun *term = LAST(*out).at + k;
            TRY(image_of(term, M, masters->at[j].at + k, "a master"));
            ratfun_mul(term, term, &X->rational, M->F);
        }
    }
    if (!masters->count) {
        PUSH(*out, (master){0});
        PUSH(LAST(*out), ratfun_copy(&X->rational, M->F));
    }
    EACH (j, out->count)
        EACH (k, out->at[j].count)
            TRY(add_new_factors(X, ratfun_poles(out->at[j].at + k)));
    return WC_OK;
}

static void splitter_clear(splitter *X) {
    ratfun_clear(&X->rational);
}

wc_status factor_integrand(factored_integrand *W, integral_image *M, const ratfun_list *directions,
                           factor_namer namer) {
    const ground *G = &M->Q->G;
    *W = (factored_integrand){M, directions, .argument = ratfun_zero(M->F)};
    ratfuns_init(&W->nu, M->over, G->F);
    EACH (i, M->over)
        ratfun_set_si(W->nu.at + i, 1, G->F);
    SCOPED(splitter_clear) splitter X = {W, M, namer, ratfun_zero(M->F)};
    TRY(image_of(&X.rational, M, &M->I->rational, "the integrand"));
    ratfun_mul(&X.rational, &X.rational, &M->jacobian, M->F);
    for (slong k = 0; k < M->I->twists.count && !W->is_zero; k++)
        TRY(take_twist(&X, k));
    if (!W->is_zero)
        TRY(take_integrands(&X));
    return field_failure(M->F) ? GIVE_UP(G->context, "%s: %s", G->position, field_failure(M->F))
                               : WC_OK;
}

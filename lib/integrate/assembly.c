/* A factor f whose coefficients lie in no half plane becomes f + t P, where P has positive
 * coefficients, on terms of f only. For t in the lower right quadrant this has no zero, and keeps
 * its side of the negative axis: either its real part is firmly positive, or all its coefficients
 * are positive or below the axis. The Newton polytope stays, so the integral is analytic in t
 * there. The same is done to -g.
 *
 * On a finite range, g has a part p/q that is bounded and is no Laurent polynomial. Cauchy's
 * formula makes that a factor: exp(p/q) is the integral of exp(t) q/(t q - p) dt/(2 pi i) round its
 * values. */
#include "integrate/assembly.h"

enum { RATIO_BITS = 256, LARGEST_SPAN = 10000 };

void assembled_integral_clear(assembled_integral *A) {
    orthant_clear(&A->P);
    ratfuns_clear(&A->scales);
    constant_powers_clear(&A->constants);
    fmpz_clear(&A->box.left);
    fmpz_clear(&A->box.below);
    fmpz_clear(&A->box.above);
    index_sum_clear(&A->deformation);
}

static void multiply_integrands(factored_integrand *W, const ratfun *f, slong exponent) {
    const field *F = W->M->F;
    LOCAL_RATFUN(multiplier, F);
    ratfun_pow(&multiplier, f, exponent, F);
    EACH (j, W->integrands.count)
        EACH (k, W->integrands.at[j].count)
            ratfun_mul(W->integrands.at[j].at + k, W->integrands.at[j].at + k, &multiplier, F);
}

/* Leaves an exponent that is no natural number, or else 0 for a factor that is gone. The poles that
 * all terms have go into it. */
static wc_status settle_exponent(factored_integrand *W, oriented_factor *g) {
    const ground *G = &W->M->Q->G;
    const fmpq *value = ratfun_content(&g->exponent);
    if (ratfun_is_integer(&g->exponent, G->F) && fmpq_sgn(value) > 0) {
        if (fmpq_cmp_si(value, LIMIT_EULER_DEGREE) > 0)
            return GIVE_UP(G->context, "%s: an integer exponent is past the limit of %d",
                           G->position, LIMIT_EULER_DEGREE);
        multiply_integrands(W, &g->polynomial, fmpz_get_si(fmpq_numref(value)));
        ratfun_set_si(&g->exponent, 0, G->F);
    }
    slong least = WORD_MAX, most = 0;
    EACH (j, W->integrands.count)
        EACH (k, W->integrands.at[j].count) {
            const slong order = pole_order_in(W->integrands.at[j].at + k, g);
            least = FLINT_MIN(least, order);
            most = FLINT_MAX(most, order);
        }
    if (!most)
        return WC_OK;
    if (most - least > LIMIT_EULER_DEGREE)
        return GIVE_UP(G->context, "%s: a master has more poles than the limit of %d", G->position,
                       LIMIT_EULER_DEGREE);
    const slong shift = FLINT_MAX(least, ratfun_is_zero(&g->exponent));
    LOCAL_RATFUN(taken, G->F);
    ratfun_set_si(&taken, shift, G->F);
    ratfun_sub(&g->exponent, &g->exponent, &taken, G->F);
    multiply_integrands(W, &g->polynomial, shift);
    return WC_OK;
}

/* The deformation */

/* A power of 2 above the moduli of the coefficients that are not on the right, or 0. */
static void choose_push(fmpq_t push, const ball_polynomial *p) {
    LOCAL_MAG(largest);
    LOCAL_MAG(size);
    EACH (t, p->coefficients.count)
        if (!is_on_right(p->coefficients.at + t)) {
            acb_get_mag(size, p->coefficients.at + t);
            mag_max(largest, largest, size);
        }
    mag_mul_ui(largest, largest, 3);
    round_down(push, largest, 1);
}

/* The terms of F that belong to one cut of the diagram have equal derivatives by the products of
 * the legs. Moving whole cuts is a change of the kinematics, which brings few new masters. By term,
 * this gives the coefficient in a sum of those derivatives, or 0. */
static wc_status label_cuts(ratfun_list *labels, factored_integrand *W, const oriented_factor *g) {
    integral_image *M = W->M;
    const field *ground_field = M->Q->G.F, *F = M->I->R->F;
    ratfuns_init(labels, g->terms.coefficients.count, ground_field);
    if (!W->directions)
        return WC_OK;
    LOCAL_RATFUN(sum, F);
    for (slong k = M->I->over; k < W->directions->count; k++) {
        ratfun_scale(&sum, &sum, &(fmpq){101, 1}, F);
        ratfun_add(&sum, &sum, W->directions->at + k, F);
    }
    LOCAL_RATFUN(image, M->F);
    LOCAL_RATFUN(whole, M->F);
    TRY(image_of(&image, M, &sum, "the family"));
    TRY(image_of(&whole, M, &LAST(M->I->twists).base, "the family"));
    ratfun_div(&whole, &g->polynomial, &whole, M->F);
    ratfun_mul(&image, &image, &whole, M->F);
    if (!is_laurent(&image, M))
        return WC_OK;
    SCOPED(index_sum_clear) index_sum terms = {0};
    TRY(append_image_terms(&terms, M, &image, NULL, &M->monomials));
    EACH (t, terms.coefficients.count) {
        const int32_t own = tuples_find(&g->numbers.monomials, place_of(&terms, t, &M->monomials));
        if (own >= 0)
            SWAP(labels->at[own], terms.coefficients.at[t]);
    }
    return WC_OK;
}

static bool is_pushed(slong term, const ball_polynomial *p, const ratfun_list *labels,
                      const field *F) {
    if (!is_on_right(p->coefficients.at + term))
        return true;
    if (!labels || ratfun_is_zero(labels->at + term))
        return false;
    EACH (t, p->coefficients.count)
        if (!is_on_right(p->coefficients.at + t) &&
            ratfun_equal(labels->at + t, labels->at + term, F))
            return true;
    return false;
}

/* For the owner -1, the polynomial is -g. */
static void push_shift(index_sum *out, const orthant *P, slong owner, const int32_t *monomial,
                       const ratfun *c) {
    OWNED int32_t *place = NEW(int32_t, orthant_axes(P));
    memcpy(place + P->factors, monomial, (size_t)P->over * sizeof *place);
    if (owner >= 0)
        place[owner] = 1;
    push_index_term(out, place, c, P);
    if (owner < 0)
        ratfun_neg(&LAST(out->coefficients), &LAST(out->coefficients), P->G->F);
}

static void deform(assembled_integral *A, slong owner, const ball_polynomial *p,
                   const ratfun_list *labels) {
    const field *F = A->P.G->F;
    LOCAL_FMPQ(push);
    choose_push(push, p);
    LOCAL_RATFUN(c, F);
    ratfun_set_symbol(&c, ABSCISSA, F);
    ratfun_scale(&c, &c, push, F);
    EACH (t, p->coefficients.count)
        if (is_pushed(t, p, labels, F))
            push_shift(&A->deformation, &A->P, owner, tuple_at(&p->monomials, t), &c);
}

/* To move a factor as --i0 does keeps the point a regular one. False if that motion has other
 * monomials, or misses one that needs it. */
static bool follow_drift(assembled_integral *A, const integral_image *M, const oriented_factor *g,
                         slong owner) {
    const field *F = A->P.G->F;
    LOCAL_BALL_POLYNOMIAL motion = {0};
    if (ball_polynomial_init(&motion, M, &g->motion) != WC_OK || !common_sign(&motion))
        return false;
    EACH (t, motion.monomials.count)
        if (tuples_find(&g->numbers.monomials, tuple_at(&motion.monomials, t)) < 0)
            return false;
    LOCAL_BALLS ratios = balls_copy(&g->numbers.coefficients);
    EACH (t, ratios.count) {
        const int32_t own = tuples_find(&motion.monomials, tuple_at(&g->numbers.monomials, t));
        if (own < 0 && !is_on_right(ratios.at + t))
            return false;
        if (own >= 0)
            acb_div(ratios.at + t, ratios.at + t, motion.coefficients.at + own, FLINT_BITS);
        if (own >= 0 && common_sign(&motion) < 0)
            acb_neg(ratios.at + t, ratios.at + t);
    }
    LOCAL_FMPQ(push);
    choose_push(push, &(ball_polynomial){.coefficients = ratios});
    fmpq_mul_si(push, push, common_sign(&motion));
    LOCAL_RATFUN(c, F);
    EACH (t, motion.monomials.count) {
        ratfun_scale(&c, g->motion.coefficients.at + t, push, F);
        ratfun_times_factor(&c, factor_of_symbol(F, ABSCISSA), 1, F);
        push_shift(&A->deformation, &A->P, owner, tuple_at(&motion.monomials, t), &c);
    }
    return true;
}

static wc_status add_factor(assembled_integral *A, factored_integrand *W, const oriented_factor *g,
                            slong owner) {
    ratfun_neg(A->P.beta.at + owner, &g->exponent, A->P.G->F);
    EACH (t, g->terms.coefficients.count)
        push_shift(&A->P.shifts, &A->P, owner, tuple_at(&g->numbers.monomials, t),
                   g->terms.coefficients.at + t);
    if (g->region == IN_HALF_PLANE)
        return WC_OK;
    A->sided_factors += g->region == BELOW_AXIS;
    if (follow_drift(A, W->M, g, owner))
        return WC_OK;
    SCOPED(ratfuns_clear) ratfun_list labels = {0};
    TRY(label_cuts(&labels, W, g));
    deform(A, owner, &g->numbers, &labels);
    return WC_OK;
}

/* The exponential */

/* The argument is the Laurent polynomial plus above/below. */
typedef struct {
    ratfun laurent, above, below;
} split_argument;

static void split_argument_clear(split_argument *g) {
    ratfun_clear(&g->laurent);
    ratfun_clear(&g->above);
    ratfun_clear(&g->below);
}

static split_argument split_exponential(const ratfun *argument, const integral_image *M) {
    const field *F = M->F;
    split_argument g = {ratfun_zero(F), ratfun_zero(F), ratfun_zero(F)};
    LOCAL_RATFUN(others, F);
    ratfun_set_si(&g.below, 1, F);
    ratfun_set_si(&others, 1, F);
    EACH (j, ratfun_poles(argument)->count) {
        const power pole = ratfun_poles(argument)->at[j];
        if (is_proper_factor(pole.base, M))
            ratfun_times_factor(&g.below, pole.base, pole.exponent, F);
        else
            ratfun_times_factor(&others, pole.base, -pole.exponent, F);
    }
    LOCAL_QPOLY(quotient, F);
    fmpq_mpoly_div(&quotient, ratfun_numerator(argument), ratfun_numerator(&g.below), F->q);
    ratfun_set_qpoly(&g.laurent, &quotient, F);
    ratfun_mul(&g.laurent, &g.laurent, &others, F);
    ratfun_sub(&g.above, argument, &g.laurent, F);
    ratfun_mul(&g.above, &g.above, &g.below, F);
    return g;
}

static wc_status add_laurent_part(assembled_integral *A, integral_image *M, const ratfun *g) {
    const ground *G = &M->Q->G;
    SCOPED(index_sum_clear) index_sum all = {0}, varying = {0};
    TRY(append_image_terms(&all, M, g, NULL, &M->monomials));
    EACH (t, all.coefficients.count) {
        ratfun *c = all.coefficients.at + t;
        const int32_t *monomial = place_of(&all, t, &M->monomials);
        if (exponents_last(monomial, M->over) < 0) {
            PUSH(A->constants,
                 (constant_power){ratfun_zero(G->F), .exponent = ratfun_copy(c, G->F)});
            continue;
        }
        ratfun_neg(c, c, G->F);
        push_index_term(&varying, monomial, c, &M->monomials);
        push_shift(&A->P.shifts, &A->P, -1, monomial, c);
    }
    LOCAL_BALL_POLYNOMIAL numbers = {0};
    TRY(ball_polynomial_init(&numbers, M, &varying));
    if (!grows_firmly(&numbers))
        return GIVE_UP(
            G->context,
            "%s: the exponential is not proven to decay wherever its argument grows; the "
            "integral diverges, or converges only by oscillating",
            G->position);
    deform(A, -1, &numbers, NULL);
    return WC_OK;
}

/* Raises the integer to at least the sign times x. */
static void cover(fmpz_t bound, const arb_t x, int sign) {
    LOCAL_ARB(y);
    LOCAL_FMPZ(own);
    arb_mul_si(y, x, sign, RATIO_BITS);
    arb_get_ubound_arf(arb_midref(y), y, RATIO_BITS);
    arf_get_fmpz(own, arb_midref(y), ARF_RND_CEIL);
    if (fmpz_cmp(own, bound) > 0)
        fmpz_set(bound, own);
}

/* The values of p/q are means of the quotients of their terms, and of 0. Less `right`, they lie in
 * the box. False unless q is positive and has all the monomials. */
static bool enclose_values(value_box *box, fmpz_t right, const ball_polynomial *p,
                           const ball_polynomial *q) {
    LOCAL_ACB(ratio);
    EACH (t, p->coefficients.count) {
        const int32_t partner = tuples_find(&q->monomials, tuple_at(&p->monomials, t));
        if (partner < 0)
            return false;
        acb_div(ratio, p->coefficients.at + t, q->coefficients.at + partner, RATIO_BITS);
        cover(right, acb_realref(ratio), 1);
        cover(&box->left, acb_realref(ratio), -1);
        cover(&box->above, acb_imagref(ratio), 1);
        cover(&box->below, acb_imagref(ratio), -1);
    }
    fmpz_add(&box->left, &box->left, right);
    return common_sign(q) > 0;
}

static wc_status add_loop(assembled_integral *A, integral_image *M, const split_argument *g) {
    const ground *G = &M->Q->G;
    SCOPED(index_sum_clear) index_sum above = {0}, below = {0};
    LOCAL_BALL_POLYNOMIAL p = {0}, q = {0};
    TRY(append_image_terms(&above, M, &g->above, NULL, &M->monomials));
    TRY(append_image_terms(&below, M, &g->below, NULL, &M->monomials));
    TRY(ball_polynomial_init(&p, M, &above));
    TRY(ball_polynomial_init(&q, M, &below));
    LOCAL_FMPQ(right);
    if (!enclose_values(&A->box, fmpq_numref(right), &p, &q))
        return GIVE_UP(
            G->context,
            "%s: the argument of exp has a denominator that cannot be handled; change the "
            "variables so that it is a Laurent polynomial",
            G->position);
    const fmpz *spans[] = {&A->box.left, &A->box.below, &A->box.above};
    EACH (k, COUNT_OF(spans))
        if (fmpz_cmp_si(spans[k], LARGEST_SPAN) > 0)
            return GIVE_UP(
                G->context,
                "%s: on a finite range, the argument of exp varies by more than the limit of %d",
                G->position, LARGEST_SPAN);
    PUSH(A->constants, (constant_power){ratfun_zero(G->F), .exponent = ratfun_zero(G->F)});
    ratfun_set_fmpq(&LAST(A->constants).exponent, right, G->F);
    const slong owner = A->P.factors - 1;
    ratfun_set_si(A->P.beta.at + owner, 1, G->F);
    LOCAL_RATFUN(c, G->F);
    EACH (t, p.coefficients.count) {
        ratfun_neg(&c, above.coefficients.at + t, G->F);
        push_shift(&A->P.shifts, &A->P, owner, tuple_at(&p.monomials, t), &c);
    }
    EACH (t, q.coefficients.count) {
        ratfun_set_symbol(&c, ABSCISSA, G->F);
        ratfun_add(&c, &c, &LAST(A->constants).exponent, G->F);
        ratfun_mul(&c, &c, below.coefficients.at + t, G->F);
        push_shift(&A->P.shifts, &A->P, owner, tuple_at(&q.monomials, t), &c);
    }
    gather_index_terms(&A->P.shifts, &A->P);
    A->has_loop = true;
    return WC_OK;
}

/* The targets */

/* The poles in the regulator go to the scale. */
static void clear_regulator(index_sum *target, ratfun *scale, const field *F) {
    OWNED product poles = {0};
    EACH (t, target->coefficients.count)
        product_lcm(&poles, ratfun_poles(target->coefficients.at + t), F);
    ratfun_set_si(scale, 1, F);
    EACH (j, poles.count) {
        if (!poles.at[j].base->degrees[REGULATOR])
            continue;
        ratfun_times_factor(scale, poles.at[j].base, -poles.at[j].exponent, F);
        EACH (t, target->coefficients.count)
            ratfun_times_factor(target->coefficients.at + t, poles.at[j].base, poles.at[j].exponent,
                                F);
    }
}

static wc_status add_target(assembled_integral *A, factored_integrand *W, const int_list *kept,
                            master *terms) {
    orthant *P = &A->P;
    const field *F = W->M->F;
    PUSH(P->targets, (index_sum){0});
    index_sum *target = &LAST(P->targets);
    OWNED int32_t *poles = NEW(int32_t, P->factors);
    LOCAL_RATFUN(multiplier, F);
    EACH (k, terms->count) {
        EACH (j, kept->count) {
            const oriented_factor *g = W->factors.at + kept->at[j];
            poles[j] = (int32_t)pole_order_in(terms->at + k, g);
            ratfun_pow(&multiplier, &g->polynomial, poles[j], F);
            ratfun_mul(terms->at + k, terms->at + k, &multiplier, F);
        }
        const slong first = target->coefficients.count;
        TRY(append_image_terms(target, W->M, terms->at + k, poles, P));
        SCOPED(ratfun_clear) ratfun weight = column_weight(poles, P);
        ratfun_inv(&weight, &weight, P->G->F);
        for (slong t = first; t < target->coefficients.count; t++)
            ratfun_mul(target->coefficients.at + t, target->coefficients.at + t, &weight, P->G->F);
    }
    gather_index_terms(target, P);
    PUSH(A->scales, ratfun_zero(P->G->F));
    clear_regulator(target, &LAST(A->scales), P->G->F);
    return WC_OK;
}

/* The lowest column of any target. Its powers of the variables go into their exponents. */
static void choose_origin(orthant *P) {
    const int32_t *lowest = NULL;
    EACH (j, P->targets.count)
        EACH (t, P->targets.at[j].coefficients.count) {
            const int32_t *place = place_of(P->targets.at + j, t, P);
            if (!lowest ||
                exponents_degree(place, P->factors) < exponents_degree(lowest, P->factors))
                lowest = place;
        }
    if (!lowest)
        return;
    OWNED int32_t *origin = COPY_OF(int32_t, lowest, orthant_axes(P));
    LOCAL_RATFUN(shift, P->G->F);
    for (slong axis = P->factors; axis < orthant_axes(P); axis++) {
        ratfun_set_si(&shift, origin[axis], P->G->F);
        ratfun_add(P->beta.at + axis, P->beta.at + axis, &shift, P->G->F);
        EACH (j, P->targets.count)
            EACH (t, P->targets.at[j].coefficients.count)
                P->targets.at[j].indices.at[t * orthant_axes(P) + axis] -= origin[axis];
        origin[axis] = 0;
    }
    tuples_add(&P->origins, origin);
}

/* No ray of a small polytope is orthogonal to these. */
static void tilt_exponents(orthant *P) {
    LOCAL_RATFUN(tilt, P->G->F);
    ratfun_set_symbol(&tilt, REGULATOR, P->G->F);
    EACH (i, P->over) {
        ratfun_add(P->beta.at + P->factors + i, P->beta.at + P->factors + i, &tilt, P->G->F);
        ratfun_scale(&tilt, &tilt, &(fmpq){7, 11}, P->G->F);
    }
}

wc_status assemble(assembled_integral *A, factored_integrand *W) {
    integral_image *M = W->M;
    *A = (assembled_integral){.is_zero = W->is_zero};
    if (A->is_zero)
        return WC_OK;
    SWAP(A->constants, W->constants);
    OWNED int_list kept = {0};
    EACH (k, W->factors.count) {
        TRY(settle_exponent(W, W->factors.at + k));
        if (!ratfun_is_zero(&W->factors.at[k].exponent))
            PUSH(kept, (int32_t)k);
    }
    SCOPED(split_argument_clear) split_argument g = split_exponential(&W->argument, M);
    const bool has_loop = !ratfun_is_zero(&g.above);
    if (kept.count + has_loop + M->over > LIMIT_EULER_AXES)
        return GIVE_UP(M->Q->context,
                       "%s: there are more factors and variables than the limit of %d",
                       M->Q->G.position, LIMIT_EULER_AXES);
    A->P = orthant_new(&M->Q->G, kept.count + has_loop, M->over);
    EACH (i, M->over)
        SWAP(A->P.beta.at[A->P.factors + i], W->nu.at[i]);
    EACH (j, kept.count)
        TRY(add_factor(A, W, W->factors.at + kept.at[j], j));
    TRY(add_laurent_part(A, M, &g.laurent));
    if (has_loop) {
        TRY(add_loop(A, M, &g));
        multiply_integrands(W, &g.below, 1);
    }
    EACH (j, W->integrands.count)
        TRY(add_target(A, W, &kept, W->integrands.at + j));
    choose_origin(&A->P);
    A->is_zero = !A->P.origins.count;
    if (M->Q->helped_by == TILTED_EXPONENTS)
        tilt_exponents(&A->P);
    return conclude(M->Q->context, M->Q->R, WC_OK);
}

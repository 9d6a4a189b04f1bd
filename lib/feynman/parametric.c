#include "feynman/parametric.h"

#include "feynman/symanzik.h"

/* The Gaussian mean */

/* The symbols of the ring are the entries of W and of mu, by product_index, and the document's. */
typedef struct {
    const feynman_family *K;
    ring *R;
    substitution inwards;
    matrix W;
    matrix centres; /* of each momentum, as a sum of legs */
    matrix products;
    ratfun dimension;
} gaussian;

static void gaussian_init(gaussian *G, const wc_document *document) {
    const feynman_family *K = document->family;
    ring *R = ring_with_unnamed(loop_products(K), document->R);
    *G = (gaussian){K, R, .W = matrix_zero(K->loops, K->loops, R->F),
                    .centres = matrix_zero(family_momenta(K), K->legs, R->F),
                    .dimension = ratfun_zero(R->F)};
    substitution_init_by_name(&G->inwards, document->R, R);
    matrix_substitute(&G->products, &K->products, &G->inwards);
    substitute(&G->dimension, &K->dimension, &G->inwards);
    EACH (i, K->loops)
        EACH (a, family_momenta(K))
            ratfun_set_symbol(a < K->loops ? entry(&G->W, i, a)
                                           : entry(&G->centres, i, a - K->loops),
                              product_index(K, i, a), R->F);
    EACH (e, K->legs)
        ratfun_set_si(entry(&G->centres, K->loops + e, e), 1, R->F);
}

static void gaussian_clear(gaussian *G) {
    substitution_clear(&G->inwards);
    matrix_clear(&G->W);
    matrix_clear(&G->centres);
    matrix_clear(&G->products);
    ratfun_clear(&G->dimension);
    ring_free(G->R);
}

/* Entry (i, a) of W beside mu, where a leg has no W and is its own centre. */
static const ratfun *moment(const gaussian *G, slong i, slong a, const ratfun *zero) {
    const slong loops = G->K->loops;
    if (a >= loops)
        return entry(&G->centres, i, a - loops);
    return i < loops ? entry(&G->W, i, a) : zero;
}

/* From <P> to <P q_a q_b>, for a loop momentum a and any momentum b. */
static void times_product(ratfun *mean, const gaussian *G, slong a, slong b) {
    const feynman_family *K = G->K;
    const field *F = G->R->F;
    LOCAL_RATFUN(zero, F);
    LOCAL_RATFUN(slope, F);
    LOCAL_RATFUN(term, F);
    ratfun_list sum = {0}, weight = {0};
    EACH (i, K->loops)
        for (slong c = i; c < family_momenta(K); c++) {
            ratfun_derivative(&slope, mean, product_index(K, i, c), F);
            ratfun_div_si(&slope, &slope, -2, F);
            ratfun_mul(&term, moment(G, a, i, &zero), moment(G, b, c, &zero), F);
            sum_add_product(&sum, &slope, &term, F);
            ratfun_mul(&term, moment(G, b, i, &zero), moment(G, a, c, &zero), F);
            sum_add_product(&sum, &slope, &term, F);
        }
    ratfun_div_si(&term, &G->dimension, -2, F);
    sum_add_product(&weight, &term, moment(G, b, a, &zero), F);
    EACH (e, K->legs)
        EACH (f, K->legs) {
            ratfun_mul(&term, entry(&G->centres, a, e), entry(&G->centres, b, f), F);
            sum_add_product(&weight, &term, entry(&G->products, e, f), F);
        }
    sum_finish(&term, &weight, F);
    sum_add_product(&sum, mean, &term, F);
    sum_finish(mean, &sum, F);
}

/* Adds the mean of P times the coefficient times the loop products to these powers. */
static void add_multiple(ratfun_list *sum, const ratfun *mean, const ratfun *coefficient,
                         const int32_t *powers, gaussian *G) {
    const field *F = G->R->F;
    if (ratfun_is_zero(coefficient))
        return;
    LOCAL_RATFUN(term, F);
    substitute(&term, coefficient, &G->inwards);
    ratfun_mul(&term, &term, mean, F);
    EACH (a, G->K->loops)
        for (slong b = a; b < family_momenta(G->K); b++)
            EACH (n, powers[product_index(G->K, a, b)])
                times_product(&term, G, a, b);
    sum_add(sum, &term, F);
}

static void times_propagator(ratfun *mean, gaussian *G, slong propagator) {
    ratfun_list sum = {0};
    int32_t powers[LIMIT_SYMBOLS] = {0};
    EACH (s, G->K->propagators.columns) {
        powers[s] = 1;
        add_multiple(&sum, mean, entry(&G->K->propagators, propagator, s), powers, G);
        powers[s] = 0;
    }
    sum_finish(mean, &sum, G->R->F);
}

/* The parts of <P>, by the number of factors W. */
static ratfun_list graded_mean(gaussian *G, const int32_t *powers, bool has_numerator) {
    const feynman_family *K = G->K;
    const field *F = G->R->F;
    LOCAL_RATFUN(mean, F);
    ratfun_set_si(&mean, 1, F);
    if (has_numerator) {
        ratfun_list sum = {0};
        EACH (k, K->numerator.count)
            add_multiple(&sum, &mean, &K->numerator.at[k].coefficient, K->numerator.at[k].powers.at,
                         G);
        sum_finish(&mean, &sum, F);
    }
    EACH (j, family_propagators(K))
        EACH (n, -powers[j])
            times_propagator(&mean, G, j);
    ratfun_list parts = {0};
    const ratfun numerator = ratfun_borrow(*ratfun_numerator(&mean));
    LOCAL_RATFUN(term, F);
    ulong exponents[LIMIT_SYMBOLS] = {0};
    EACH (t, ratfun_terms(&mean)) {
        zpoly_exponents(exponents, ratfun_primitive(&mean), t, F);
        slong degree = 0;
        EACH (i, K->loops)
            EACH (other, i + 1)
                degree += (slong)exponents[product_index(K, i, other)];
        while (parts.count <= degree)
            PUSH(parts, ratfun_zero(F));
        ratfun_term(&term, &numerator, t, F);
        ratfun_add(parts.at + degree, parts.at + degree, &term, F);
    }
    const product *poles = ratfun_poles(&mean);
    EACH (w, parts.count)
        EACH (k, poles->count)
            ratfun_times_factor(parts.at + w, poles->at[k].base, -poles->at[k].exponent, F);
    return parts;
}

/* The prescription */

/* Symmetric elimination, which spoils the matrix of numbers. */
static bool is_semidefinite(matrix *A, const field *F) {
    LOCAL_RATFUN(term, F);
    EACH (p, A->rows) {
        const ratfun *pivot = entry(A, p, p);
        if (fmpq_sgn(ratfun_content(pivot)) < 0)
            return false;
        for (slong i = p + 1; i < A->rows; i++) {
            if (ratfun_is_zero(entry(A, i, p)))
                continue;
            if (ratfun_is_zero(pivot))
                return false;
            for (slong j = p + 1; j < A->rows; j++) {
                ratfun_mul(&term, entry(A, i, p), entry(A, p, j), F);
                ratfun_div(&term, &term, pivot, F);
                ratfun_sub(entry(A, i, j), entry(A, i, j), &term, F);
            }
        }
    }
    return true;
}

static wc_status check_prescription(wc_context *context, const wc_document *document, slong j) {
    const feynman_family *K = document->family;
    const field *F = document->R->F;
    LOCAL_MATRIX A = matrix_zero(K->loops, K->loops, F);
    EACH (a, K->loops)
        EACH (b, K->loops) {
            ratfun_div_si(entry(&A, a, b), entry(&K->propagators, j, product_index(K, a, b)),
                          a == b ? 1 : 2, F);
            if (!ratfun_is_constant(entry(&A, a, b), F))
                return REFUSE(context,
                              "%s: a symbol multiplies the square of the loop momenta here, so the "
                              "side of +i0 is not known; move it to the prefactor",
                              K->propagator_positions.at[j]);
        }
    if (is_semidefinite(&A, F))
        return WC_OK;
    return REFUSE(context,
                  "%s: the loop momenta do not enter as a positive square here, so +i0 is not "
                  "Feynman's prescription; write k^2 - m2 for m2 - k^2, with the sign in the "
                  "prefactor",
                  K->propagator_positions.at[j]);
}

/* The form */

/* x1, x2 and so on by the propagators' places, with as many x as it takes to be new. */
static name_list parameter_names(const int_list *chosen, const ring *R) {
    name_list names = {0};
    EACH (j, chosen->count) {
        OWNED buffer stem = {0}, name = {0};
        do {
            put_char(&stem, 'x');
            name.count = 0;
            put_format(&name, "%s%d", buffer_string(&stem), chosen->at[j] + 1);
        } while (names_find(&R->names, buffer_string(&name)) >= 0);
        PUSH(names, string_copy(name.at));
    }
    return names;
}

/* Twice this is the derivative of F by the product of two different legs. */
static void leg_direction(ratfun *out, const symanzik *S, const matrix *squares, slong e, slong f,
                          const field *F) {
    ratfun_list sum = {0};
    LOCAL_RATFUN(term, F);
    EACH (i, S->B.rows)
        EACH (l, S->B.rows) {
            ratfun_mul(&term, entry(&S->B, i, e), entry(&S->B, l, f), F);
            sum_add_product(&sum, &term, entry(&S->adjugate, i, l), F);
        }
    ratfun_neg(&term, &S->U, F);
    sum_add_product(&sum, &term, entry(squares, e, f), F);
    sum_finish(out, &sum, F);
}

/* The part of C that the momenta of the propagators give, as a quadratic form in the legs. */
static matrix leg_squares(const wc_document *document, const int_list *chosen,
                          substitution *inwards) {
    const feynman_family *K = document->family;
    const field *F = inwards->to;
    matrix squares = matrix_zero(K->legs, K->legs, F);
    LOCAL_RATFUN(outer, inwards->from);
    LOCAL_RATFUN(term, F);
    LOCAL_RATFUN(x, F);
    EACH (j, chosen->count) {
        SCOPED(square_form_clear) square_form form;
        if (!propagator_as_square(&form, K, chosen->at[j], inwards->from))
            continue;
        ratfun_set_symbol(&x, j, F);
        const ratfun *legs = form.momentum.at + K->loops;
        EACH (e, K->legs)
            EACH (f, K->legs) {
                ratfun_mul(&outer, legs + e, legs + f, inwards->from);
                ratfun_mul(&outer, &outer, &form.scale, inwards->from);
                substitute(&term, &outer, inwards);
                ratfun_mul(&term, &term, &x, F);
                ratfun_add(entry(&squares, e, f), entry(&squares, e, f), &term, F);
            }
    }
    return squares;
}

static void find_directions(ratfun_list *out, const symanzik *S, const wc_document *document,
                            const int_list *chosen, substitution *inwards) {
    const field *F = inwards->to;
    EACH (j, chosen->count) {
        PUSH(*out, ratfun_zero(F));
        ratfun_set_symbol(&LAST(*out), j, F);
        ratfun_mul(&LAST(*out), &LAST(*out), &S->U, F);
    }
    LOCAL_MATRIX squares = leg_squares(document, chosen, inwards);
    EACH (e, squares.rows)
        for (slong f = e; f < squares.rows; f++) {
            PUSH(*out, ratfun_zero(F));
            leg_direction(&LAST(*out), S, &squares, e, f, F);
            if (f > e)
                ratfun_add(&LAST(*out), &LAST(*out), &LAST(*out), F);
        }
}

/* Gives W and mu their values. */
static void init_moment_values(substitution *map, const gaussian *G, const symanzik *S,
                               const ring *R) {
    const feynman_family *K = G->K;
    substitution_init_by_name(map, G->R, R);
    LOCAL_MATRIX centres = {0};
    matrix_mul(&centres, &S->adjugate, &S->B, R->F);
    EACH (i, K->loops)
        for (slong a = i; a < family_momenta(K); a++) {
            ratfun *image = map->images.at + product_index(K, i, a);
            if (a < K->loops)
                ratfun_set(image, entry(&S->adjugate, i, a), R->F);
            else
                ratfun_neg(image, entry(&centres, i, a - K->loops), R->F);
            ratfun_div(image, image, &S->U, R->F);
        }
}

static slong positive_sum(const int32_t *powers, const int_list *chosen) {
    slong sum = 0;
    EACH (j, chosen->count)
        sum += powers[chosen->at[j]];
    return sum;
}

/* (-1)^N prod x^(n - 1)/Gamma(n) */
static void set_measure(ratfun *out, const int32_t *powers, const int_list *chosen,
                        const field *F) {
    ratfun_set_si(out, positive_sum(powers, chosen) % 2 ? -1 : 1, F);
    EACH (j, chosen->count)
        for (slong n = 1; n < powers[chosen->at[j]]; n++) {
            ratfun_times_factor(out, factor_of_symbol(F, j), 1, F);
            ratfun_div_si(out, out, n, F);
        }
}

/* Multiplies by Gamma(gamma + steps)/Gamma(gamma) (U/F)^steps. */
static void raise_weight(ratfun *f, const ratfun *gamma, slong steps, const symanzik *S,
                         const field *F) {
    LOCAL_RATFUN(step, F);
    EACH (n, steps) {
        ratfun_set_si(&step, n, F);
        ratfun_add(&step, &step, gamma, F);
        ratfun_mul(&step, &step, &S->U, F);
        ratfun_div(&step, &step, &S->F, F);
        ratfun_mul(f, f, &step, F);
    }
}

static void set_twists(parametric_form *form, const symanzik *S, const feynman_family *K,
                       slong lowest, substitution *inwards) {
    const field *outer = inwards->from, *F = inwards->to;
    LOCAL_RATFUN(term, outer);
    ratfun_set_si(&term, K->loops, outer);
    ratfun_mul(&term, &term, &K->dimension, outer);
    ratfun_div_si(&term, &term, 2, outer);
    ratfun_set_si(&form->gamma, lowest, outer);
    ratfun_sub(&form->gamma, &form->gamma, &term, outer);
    twist_list *twists = &form->I->twists;
    ratfun_div_si(&term, &K->dimension, 2, outer);
    ratfun_sub(&term, &form->gamma, &term, outer);
    PUSH(*twists, (twist){ratfun_copy(&S->U, F), ratfun_zero(F)});
    substitute(&LAST(*twists).exponent, &term, inwards);
    ratfun_neg(&term, &form->gamma, outer);
    PUSH(*twists, (twist){ratfun_copy(&S->F, F), ratfun_zero(F)});
    substitute(&LAST(*twists).exponent, &term, inwards);
    ratfun_set_si(&form->I->rational, 1, F);
}

typedef struct {
    const wc_document *document;
    const int32_t *const *powers;
    slong count;
    bool has_numerator;
    int_list chosen;
} request;

static wc_status set_masters(parametric_form *form, wc_context *context, const request *asked,
                             const symanzik *S, substitution *inwards) {
    const field *F = inwards->to;
    SCOPED(gaussian_clear) gaussian G;
    gaussian_init(&G, asked->document);
    SCOPED(masters_clear) master_list means = {0};
    slong lowest = WORD_MAX;
    EACH (k, asked->count) {
        PUSH(means, graded_mean(&G, asked->powers[k], asked->has_numerator));
        const slong most_factors = FLINT_MAX(LAST(means).count - 1, 0);
        lowest = FLINT_MIN(lowest, positive_sum(asked->powers[k], &asked->chosen) - most_factors);
    }
    set_twists(form, S, G.K, lowest, inwards);
    SCOPED(substitution_clear) substitution values;
    init_moment_values(&values, &G, S, form->I->R);
    LOCAL_RATFUN(gamma, F);
    LOCAL_RATFUN(measure, F);
    LOCAL_RATFUN(term, F);
    substitute(&gamma, &form->gamma, inwards);
    EACH (k, asked->count) {
        PUSH(form->I->masters, (master){0});
        set_measure(&measure, asked->powers[k], &asked->chosen, F);
        EACH (w, means.at[k].count) {
            substitute(&term, means.at[k].at + w, &values);
            ratfun_mul(&term, &term, &measure, F);
            raise_weight(&term, &gamma, positive_sum(asked->powers[k], &asked->chosen) - w - lowest,
                         S, F);
            if (!ratfun_is_zero(&term))
                PUSH(LAST(form->I->masters), ratfun_copy(&term, F));
        }
    }
    return conclude(context, G.R, WC_OK);
}

static wc_status fill_form(parametric_form *form, wc_context *context, const request *asked) {
    const wc_document *document = asked->document;
    SCOPED(substitution_clear) substitution inwards;
    substitution_init_by_name(&inwards, document->R, form->I->R);
    SCOPED(symanzik_clear) symanzik S;
    symanzik_init(&S, document->family, &asked->chosen, &inwards);
    form->is_zero = ratfun_is_zero(&S.U) || ratfun_is_zero(&S.F);
    if (!form->is_zero) {
        find_directions(&form->directions, &S, document, &asked->chosen, &inwards);
        TRY(set_masters(form, context, asked, &S, &inwards));
    }
    return conclude(context, form->I->R, WC_OK);
}

wc_status parametric_form_init(parametric_form *form, wc_context *context,
                               const wc_document *document, const int32_t *const *powers,
                               slong count, bool has_numerator) {
    assert(count > 0);
    *form = (parametric_form){true, .gamma = ratfun_zero(document->R->F)};
    OWNED int_list chosen = {0};
    EACH (j, family_propagators(document->family)) {
        EACH (k, count)
            assert((powers[k][j] > 0) == (powers[0][j] > 0));
        if (powers[0][j] <= 0)
            continue;
        TRY(check_prescription(context, document, j));
        PUSH(chosen, (int32_t)j);
    }
    if (!chosen.count)
        return WC_OK;
    SCOPED(names_clear) name_list over = parameter_names(&chosen, document->R);
    form->I = integral_new(&over, document->R);
    TRY(fill_form(form, context, &(request){document, powers, count, has_numerator, chosen}));
    if (form->is_zero) {
        integral_free(form->I);
        form->I = NULL;
    }
    return WC_OK;
}

void parametric_form_clear(parametric_form *form) {
    ratfuns_clear(&form->directions);
    ratfun_clear(&form->gamma);
    integral_free(form->I);
}

#include "numeric/path.h"

#include "weyl/print.h"

/* The samples divide the path evenly, with each leg counting the same. */
static slong locate_sample(fmpq_t t, const path *way, slong sample) {
    const slong parts = way->P->samples - 1,
                which = FLINT_MIN(sample * way->leg_count / parts, way->leg_count - 1);
    fmpq_set_si(t, sample * way->leg_count - which * parts, (ulong)parts);
    return which;
}

ratfun_list sample_point(const path *way, slong sample) {
    const task *P = way->P;
    LOCAL_FMPQ(t);
    const ratfun_list *from = P->points.at + locate_sample(t, way, sample);
    ratfun_list point;
    ratfuns_init(&point, P->S.vars, P->S.F);
    EACH (i, P->S.vars) {
        ratfun_sub(point.at + i, from[1].at + i, from->at + i, P->S.F);
        ratfun_scale(point.at + i, point.at + i, t, P->S.F);
        ratfun_add(point.at + i, point.at + i, from->at + i, P->S.F);
    }
    return point;
}

static void push_stop(leg *l, const fmpq_t t, slong sample) {
    PUSH(l->stops, (fmpq){0, 1});
    fmpq_set(&LAST(l->stops), t);
    PUSH(l->samples, (int32_t)sample);
}

/* The last sample is the end, and needs no stop. */
static void place_stops(path *way) {
    LOCAL_FMPQ(t);
    EACH (k, way->leg_count)
        push_stop(way->legs + k, t, -1);
    EACH (sample, way->P->samples - 1) {
        leg *l = way->legs + locate_sample(t, way, sample);
        way->is_missing[sample] = singularities_contain(&l->C.poles, t);
        if (fmpq_is_zero(t))
            l->samples.at[0] = way->is_missing[sample] ? -1 : (int32_t)sample;
        else if (!way->is_missing[sample])
            push_stop(l, t, sample);
    }
    fmpq_one(t);
    EACH (k, way->leg_count)
        push_stop(way->legs + k, t, -1);
}

static int compare_crossings(const void *a, const void *b) {
    return arf_cmp(arb_midref(((const crossing *)a)->t), arb_midref(((const crossing *)b)->t));
}

static void find_crossings(leg *l) {
    const singularities *poles = &l->C.poles;
    EACH (k, poles->sets.count) {
        const singular_set *set = poles->sets.at + k;
        if (set_contains(set, l->stops.at) || set_contains(set, &LAST(l->stops)))
            continue;
        EACH (j, set->zeros.count) {
            const arb_struct *t = acb_realref(set->zeros.at + j);
            if (acb_is_real(set->zeros.at + j) && arb_is_positive(t) &&
                arf_cmp_si(arb_midref(t), 1) < 0)
                PUSH(l->crossings, (crossing){.t = t, .set = k});
        }
    }
    sort_array(l->crossings.at, l->crossings.count, sizeof(crossing), compare_crossings);
}

/* Sides */

static ratfun on_leg(const ratfun *polynomial, leg *l) {
    const space *S = l->on.M.S;
    ratfun image = ratfun_zero(S->F);
    exact_image(&image, polynomial, &l->on.along, S);
    return image;
}

static bool vanishes_at(const ratfun *polynomial, leg *l, const crossing *c) {
    SCOPED(ratfun_clear) ratfun image = on_leg(polynomial, l);
    LOCAL_FMPZ_POLY(real);
    exact_real_multiple(real, &image, l->on.M.S);
    return !fmpz_poly_is_zero(real) &&
           fmpz_poly_divides(real, real, &l->C.poles.sets.at[c->set].poly);
}

/* The sign of the real part of `shift` over the letter's derivative by t. Adding i0 times the shift
 * to the letter takes its zero off the path, which then passes it on that side. */
static int side_of_shift(const ratfun *shift, const ratfun *letter, leg *l, const crossing *c) {
    const space *S = l->on.M.S;
    const evaluator e = {S, NULL, 2 * l->C.poles.precision};
    SCOPED(ratfun_clear) ratfun above = on_leg(shift, l), below = on_leg(letter, l);
    ratfun_derivative(&below, &below, S->t, S->F);
    LOCAL_ACB(t);
    LOCAL_ACB(quotient);
    LOCAL_ACB(slope);
    acb_set_arb(t, c->t);
    evaluate_polynomial(quotient, &above, t, e);
    evaluate_polynomial(slope, &below, t, e);
    acb_div(quotient, quotient, slope, e.precision);
    return arb_is_positive(acb_realref(quotient)) - arb_is_negative(acb_realref(quotient));
}

typedef struct {
    bool is_above, is_below;
} votes;

static void vote(votes *v, int side) {
    v->is_above |= side > 0;
    v->is_below |= side < 0;
}

static bool has_votes(votes v) {
    return v.is_above || v.is_below;
}

static bool variable_moves(const leg *l, slong variable) {
    return ratfun_involves(l->on.along.images.at + variable, l->on.M.S->t, l->on.M.S->F);
}

static slong moving_count(const leg *l) {
    slong count = 0;
    EACH (i, l->on.M.S->vars)
        count += variable_moves(l, i);
    return count;
}

/* What the listed variables that move, or else those that do not, say about the letters. */
static votes votes_of_variables(const path *way, leg *l, const crossing *c, bool of_moving) {
    const space *S = &way->P->S;
    votes v = {0};
    LOCAL_RATFUN(slope, S->F);
    EACH (a, way->locus.count) {
        const ratfun *letter = way->locus.at + a;
        if (!vanishes_at(letter, l, c))
            continue;
        EACH (k, way->P->sides.count) {
            slong variable;
            const int sign = side_of_variable(&variable, way->P->sides.at + k, S);
            if (!sign || variable_moves(l, variable) != of_moving)
                continue;
            ratfun_derivative(&slope, letter, variable, S->F);
            vote(&v, sign * side_of_shift(&slope, letter, l, c));
        }
    }
    return v;
}

static wc_status choose_side(path *way, leg *l, crossing *c) {
    const space *S = &way->P->S;
    const ratfun_list *sides = &way->P->sides;
    LOCAL_RATFUN(one, S->F);
    ratfun_set_si(&one, 1, S->F);
    votes own = {0}, lone = {0};
    bool has_variables = false;
    EACH (k, sides->count) {
        slong variable;
        const bool is_variable = side_of_variable(&variable, sides->at + k, S);
        has_variables |= is_variable;
        if (vanishes_at(sides->at + k, l, c))
            vote(&own, side_of_shift(&one, sides->at + k, l, c));
        else if (is_variable && variable_moves(l, variable) && moving_count(l) == 1)
            vote(&lone, side_of_shift(&one, sides->at + k, l, c));
    }
    votes v = has_votes(own) ? own : lone;
    if (!has_votes(v) && has_variables) {
        if (!way->locus.count)
            TRY(singular_locus(&way->locus, way->P));
        v = votes_of_variables(way, l, c, true);
        v = has_votes(v) ? v : votes_of_variables(way, l, c, false);
    }
    c->side = v.is_above - v.is_below;
    c->number = c->side ? -1 : way->open_crossings++;
    return WC_OK;
}

static void put_approximate_point(buffer *out, const leg *l, const crossing *c) {
    const space *S = l->on.M.S;
    LOCAL_ACB(t);
    LOCAL_ACB(x);
    acb_set_arb(t, c->t);
    EACH (i, S->vars) {
        evaluate_polynomial(x, l->on.along.images.at + i, t, (evaluator){S, NULL, FLINT_BITS});
        const double re = arb_contains_zero(acb_realref(x))
                              ? 0
                              : arf_get_d(arb_midref(acb_realref(x)), ARF_RND_NEAR);
        put_format(out, "%s%s=%.6g", i ? ", " : "", S->R->names.at[i], re);
        if (!arb_contains_zero(acb_imagref(x)))
            put_format(out, "%+.6g*I", arf_get_d(arb_midref(acb_imagref(x)), ARF_RND_NEAR));
    }
}

void put_crossing(buffer *out, path *way, slong number) {
    if (!way->locus.count && has_plain_locus(way->P))
        singular_locus(&way->locus, way->P);
    OWNED buffer shown = {0};
    EACH (k, way->leg_count)
        EACH (j, way->legs[k].crossings.count) {
            const crossing *c = way->legs[k].crossings.at + j;
            if (c->number != number)
                continue;
            slong a = 0;
            while (a < way->locus.count && !vanishes_at(way->locus.at + a, way->legs + k, c))
                a++;
            if (a < way->locus.count)
                put_format(out, "the zero of %s",
                           show_function(&shown, way->locus.at + a, way->P->S.R));
            put(out, a < way->locus.count ? " at " : "a pole at ");
            put_approximate_point(out, way->legs + k, c);
        }
}

/* The whole path */

static wc_status check_ends(path *way, slong k) {
    LOCAL_FMPQ(t);
    const bool at_first = singularities_contain(&way->legs[k].C.poles, t);
    fmpq_one(t);
    const bool at_last = singularities_contain(&way->legs[k].C.poles, t);
    way->is_singular_start |= at_first;
    way->is_singular_end = at_last;
    if (!(at_first && k > 0) && !(at_last && k + 1 < way->leg_count))
        return WC_OK;
    OWNED buffer point = {0};
    put_point(&point, way->P->points.at[at_first && k > 0 ? k : k + 1].at, &way->P->S);
    return REFUSE(way->P->context, "the system is singular at %s; choose another point for --via",
                  buffer_abridged(&point));
}

wc_status path_init(path *way, const task *P) {
    const slong count = P->points.count - 1;
    *way = (path){P,
                  0,
                  count,
                  NEW(leg, count),
                  NEW(const segment *, count),
                  .is_missing = NEW(bool, P->samples)};
    EACH (k, count) {
        leg *l = way->legs + k;
        TRY(restrict_to_leg(&l->on, P, k));
        way->segments[k] = &l->on.M;
        way->rank = l->on.M.rank;
        if (!way->rank)
            return REFUSE(P->context, "%s: the rank is 0, so 0 is the only solution",
                          P->document->position);
        if (P->samples && !l->on.is_even)
            return REFUSE(P->context, "--samples needs a path on which no root branches at an "
                                      "end; solve up to a point next to it first");
        l->C = circuit_new(&l->on.M);
        TRY(check_ends(way, k));
    }
    way->scales = NEW(slong, way->rank);
    if (!lower_orders(way->scales, way->segments, count))
        return GIVE_UP(P->context,
                       "%s: no scaling of the unknowns removes the poles in %s; change the basis "
                       "with wc-gauge or wc-epsform, or give it a value with -s",
                       P->document->position, P->S.R->names.at[P->S.eps]);
    place_stops(way);
    EACH (k, count) {
        leg *l = way->legs + k;
        singularities_locate(&l->C.poles, &l->stops);
        find_crossings(l);
        EACH (j, l->crossings.count)
            TRY(choose_side(way, l, l->crossings.at + j));
    }
    return conclude(P->context, P->S.R, WC_OK);
}

void path_clear(path *way) {
    EACH (k, way->leg_count) {
        leg *l = way->legs + k;
        circuit_clear(&l->C);
        restriction_clear(&l->on);
        rationals_clear(&l->stops);
        flint_free(l->samples.at);
        flint_free(l->crossings.at);
    }
    flint_free(way->legs);
    flint_free(way->segments);
    flint_free(way->scales);
    flint_free(way->is_missing);
    ratfuns_clear(&way->locus);
}

/* The reach stays short of the next stop, and of the middle. */
wc_status path_origin(origin **out, const path *way, const slong *scales, bool is_end) {
    const leg *l = way->legs + (is_end ? way->leg_count - 1 : 0);
    LOCAL_FMPQ(longest);
    LOCAL_FMPQ(most);
    fmpq_set(longest, l->stops.at + 1);
    if (is_end)
        fmpq_sub(longest, &LAST(l->stops), l->stops.at + l->stops.count - 2);
    fmpq_set_si(most, 3, 8);
    fmpq_mul(longest, longest, most);
    if (!is_end)
        return origin_new(out, way->P->context, &l->on.M, scales, longest, "start");
    LOCAL_SEGMENT reversed = segment_reversed(&l->on.M);
    return origin_new(out, way->P->context, &reversed, scales, longest, "end");
}

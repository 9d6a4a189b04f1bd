/* Leading terms become inputs of the exact equations for the first terms, and so every first term
 * an exact combination of them. That holds for any value of the regulator, so exponents such as 0
 * and 1 + eps are told apart. Only then do the values' numbers come in, and is it expanded. */
#include "numeric/start.h"

#include <math.h>

/* Real parts of exponents are compared as doubles. */
static const double SLACK = 1e-9;

typedef VEC(germ) germ_list;

static void germs_clear(germ_list *list) {
    EACH (k, list->count)
        germ_clear(list->at + k);
    flint_free(list->at);
}

static bool is_open(const start *s, slong unknown) {
    return unknown >= s->values.items.count || value_is_open(s->values.items.at[unknown]);
}

wc_status start_init(start *s, path *way, const wc_text *values) {
    const task *P = way->P;
    *s = (start){way, .length = P->expands ? FLINT_MAX(P->last_order, 0) + 1 + SPARE_ORDERS : 1};
    TRY(value_list_read(&s->values, P->context, values));
    if (s->values.items.count > way->rank)
        return REFUSE_AT(P->context, s->values.items.at[way->rank],
                         "there are %ld values, but the system has %ld unknown%s",
                         s->values.items.count, way->rank, way->rank == 1 ? "" : "s");
    OWNED buffer point = {0};
    put_point(&point, P->points.at->at, &P->S);
    if (s->values.point.from && !excerpt_is(s->values.point, buffer_string(&point)))
        note_at(P->context, s->values.point, "these values were taken at %.*s, not at the start",
                QUOTE(s->values.point));
    bool is_complete = true;
    EACH (i, way->rank)
        is_complete &= !is_open(s, i);
    return is_complete && !way->is_singular_start ? WC_OK
                                                  : path_origin(&s->o, way, way->scales, false);
}

void start_clear(start *s) {
    EACH (k, s->inputs ? s->classes.count : 0)
        flint_free(s->inputs[k].at);
    flint_free(s->inputs);
    leading_list_clear(&s->classes);
    origin_free(s->o);
    value_list_clear(&s->values);
}

/* Reading the values */

static void drop_terms_past_horizon(germ *g, const space *S) {
    for (slong k = g->terms.count - 1; k >= 0; k--)
        if (exponent_real_part(&g->terms.at[k].exponent, S) > g->horizon - SLACK) {
            ratfun_clear(&g->terms.at[k].exponent);
            series_clear(&g->terms.at[k].coefficient);
            g->terms.at[k] = g->terms.at[--g->terms.count];
        }
}

static wc_status read_germs(germ_list *germs, start *s, series_setting with,
                            bool drops_uncertainty) {
    const task *P = s->way->P;
    const space *S = &P->S;
    SCOPED(substitution_clear) substitution along;
    substitution_init_identity(&along, S->F);
    bool is_bystander[LIMIT_SYMBOLS] = {0};
    slong moving = 0;
    EACH (i, S->vars) {
        const ratfun *x = s->way->legs->on.along.images.at + i, *first = P->points.at->at + i;
        ratfun_set(along.images.at + i, s->o ? x : first, S->F);
        moving += ratfun_involves(x, S->t, S->F);
        is_bystander[i] = ratfun_involves(x, S->t, S->F) && !ratfun_is_zero(first);
    }
    if (moving == 1)
        memset(is_bystander, 0, sizeof is_bystander);
    formula_reader reader = task_reader(P);
    reader.where = (germ_setting){with, &along, is_bystander, &P->sides, false};
    reader.drops_uncertainty = drops_uncertainty;
    EACH (i, s->way->rank) {
        PUSH(*germs, germ_zero(S));
        if (is_open(s, i))
            continue;
        const excerpt item = s->values.items.at[i];
        TRY(read_formula(&LAST(*germs), &reader, item));
        const char *reason = germ_expand(&LAST(*germs), &reader.where);
        if (reason)
            return REFUSE_AT(P->context, item, "%s", reason);
        drop_terms_past_horizon(&LAST(*germs), S);
        if (reader.where.took_principal_side && !s->is_planned)
            note_at(P->context, item,
                    "took the principal value on a branch cut; --i0 chooses the side");
        reader.where.took_principal_side = false;
    }
    s->is_uncertain = reader.met_uncertainty;
    return WC_OK;
}

/* The exact part */

/* The real part of the power of t through which the value of Z_i is complete. */
static double completeness(const start *s, const germ_list *germs, slong i) {
    const germ *g = germs->at + i;
    double highest = g->terms.count ? -INFINITY : fmin(0, g->horizon - 2 * SLACK);
    EACH (k, g->terms.count)
        highest = fmax(highest, exponent_real_part(&g->terms.at[k].exponent, &s->way->P->S));
    return highest - (double)s->o->shifts[i];
}

static void note_class(start *s, const ratfun *exponent) {
    const space *S = &s->way->P->S;
    slong difference;
    EACH (k, s->classes.count)
        if (exponents_differ_by(&difference, exponent, &s->classes.at[k].exponent, S))
            return;
    PUSH(s->classes,
         (leading_terms){ratfun_copy(exponent, S->F), s->way->rank, .lanes = 1, .orders = 1});
}

static bool index_in_class(slong *m, const start *s, const leading_terms *L, const germ_term *term,
                           slong unknown) {
    if (!exponents_differ_by(m, &term->exponent, &L->exponent, &s->way->P->S))
        return false;
    *m -= s->o->shifts[unknown];
    return true;
}

/* The last m that is known of an unknown. */
static slong last_known(const start *s, const leading_terms *L, const germ_list *germs, slong i) {
    const double m = completeness(s, germs, i) - exponent_real_part(&L->exponent, &s->way->P->S);
    return (slong)floor(fmax(-1e12, fmin(m + SLACK, 1e12)));
}

/* Finds the inputs, the terms and the lanes. A solution with more logarithms than were typed would
 * have a derivative by log(t) that leaves a constant free, so no more lanes are needed. */
static void shape_class(leading_terms *L, typed_list *inputs, const start *s,
                        const germ_list *germs) {
    const field *F = s->way->P->S.F;
    slong first = WORD_MAX, last = WORD_MIN, m;
    cover_exponents(&first, &last, &L->exponent, s->o);
    EACH (i, L->rank) {
        if (is_open(s, i))
            continue;
        last = FLINT_MAX(last, last_known(s, L, germs, i));
        EACH (k, germs->at[i].terms.count)
            if (index_in_class(&m, s, L, germs->at[i].terms.at + k, i)) {
                PUSH(*inputs, (typed_term){i, k});
                first = FLINT_MIN(first, m);
                L->lanes = FLINT_MAX(L->lanes, germs->at[i].terms.at[k].logs + 1);
            }
    }
    first = FLINT_MIN(first, last);
    LOCAL_RATFUN(shift, F);
    ratfun_set_si(&shift, first, F);
    ratfun_add(&L->exponent, &L->exponent, &shift, F);
    L->terms = last - first + 1;
}

/* One coefficient of an unknown is the input that was typed for it, or else 0. */
static void equate_term(leading_terms *L, const typed_list *inputs, const start *s,
                        const germ_list *germs, slong unknown, slong m, slong lane) {
    LOCAL_RATFUN(minus_one, s->way->P->S.F);
    ratfun_set_si(&minus_one, -1, s->way->P->S.F);
    EACH (p, inputs->count) {
        if (inputs->at[p].unknown != unknown)
            continue;
        const germ_term *term = germs->at[unknown].terms.at + inputs->at[p].term;
        slong index;
        if (term->logs == lane && index_in_class(&index, s, L, term, unknown) && index == m)
            echelon_add_term(&L->E, p, &minus_one);
    }
    leading_add_unknown(L, s->o, NULL, m, lane, unknown, 0);
    echelon_finish_equation(&L->E);
}

static wc_status solve_class(leading_terms *L, const typed_list *inputs, const start *s,
                             const germ_list *germs) {
    const task *P = s->way->P;
    if (!leading_prepare(L, inputs->count, &P->S))
        return GIVE_UP(P->context, "the exponents at the start are too far apart; choose another "
                                   "start, or type fewer terms");
    EACH (i, L->rank) {
        const slong known = is_open(s, i) ? 0 : last_known(s, L, germs, i) + 1;
        EACH (m, known)
            EACH (lane, L->lanes)
                equate_term(L, inputs, s, germs, i, m, lane);
    }
    leading_solve(L, s->o, NULL);
    if (L->E.is_undecided)
        return GIVE_UP(P->context, "at the start the open unknowns depend on roots; give values "
                                   "for them, or remove the roots with wc-subst");
    return conclude(P->context, P->S.R, WC_OK);
}

/* More lanes may show more free constants, until one shows none. */
static wc_status count_free(slong *count, leading_terms *L, const typed_list *inputs,
                            const start *s, const germ_list *germs) {
    slong before = 0;
    for (; leading_free_count(L) > before; L->lanes++) {
        before = leading_free_count(L);
        L->lanes++;
        TRY(solve_class(L, inputs, s, germs));
        L->lanes--;
    }
    *count += before;
    return WC_OK;
}

static wc_status plan(start *s, const germ_list *germs) {
    const task *P = s->way->P;
    LOCAL_RATFUN(zero, P->S.F);
    EACH (i, s->way->rank) {
        if (!is_open(s, i) && !germs->at[i].terms.count)
            note_class(s, &zero);
        EACH (k, germs->at[i].terms.count)
            note_class(s, &germs->at[i].terms.at[k].exponent);
    }
    s->inputs = NEW(typed_list, s->classes.count);
    slong free_count = s->classes.count ? 0 : s->way->rank;
    EACH (k, s->classes.count) {
        shape_class(s->classes.at + k, s->inputs + k, s, germs);
        TRY(solve_class(s->classes.at + k, s->inputs + k, s, germs));
        TRY(count_free(&free_count, s->classes.at + k, s->inputs + k, s, germs));
    }
    if (free_count)
        return REFUSE_AT(P->context, s->values.items.at[0],
                         "these values leave %ld constant%s free; give more of the %ld unknowns, "
                         "or more terms",
                         free_count, free_count == 1 ? "" : "s", s->way->rank);
    return WC_OK;
}

/* The numbers */

void seed_lists_clear(seed_lists *lists) {
    EACH (k, lists->count)
        series_list_clear(lists->at + k);
    flint_free(lists->at);
    *lists = (seed_lists){0};
}

static series_list input_series(const typed_list *inputs, const germ_list *germs,
                                series_setting with) {
    series_list list = {0};
    LOCAL_ACB(factorial);
    EACH (p, inputs->count) {
        const germ_term *term = germs->at[inputs->at[p].unknown].terms.at + inputs->at[p].term;
        PUSH(list, series_zero());
        arb_fac_ui(acb_realref(factorial), (ulong)term->logs, with.numbers.precision);
        series_scale(&LAST(list), &term->coefficient, factorial, with);
    }
    return list;
}

static void combine(series *out, const exact_sum *sum, const series_list *inputs,
                    series_setting with) {
    LOCAL_SERIES(term);
    EACH (k, sum->count) {
        series_set_exact(&term, &sum->at[k].coefficient, with);
        series_mul(&term, &term, inputs->at + sum->at[k].column, with);
        series_add(out, out, &term, with);
    }
}

/* The largest modulus that any input has up to each order, as a series; 1 if all are 0. */
static void input_sizes(series *sizes, const series_list *inputs, slong last, series_setting with) {
    sizes->low = last;
    EACH (p, inputs->count)
        sizes->low = FLINT_MIN(sizes->low, inputs->at[p].low);
    LOCAL_ACB(c);
    LOCAL_MAG(largest);
    LOCAL_MAG(size);
    for (slong order = sizes->low; order <= FLINT_MIN(last, sizes->low + with.length); order++) {
        EACH (p, inputs->count) {
            series_coefficient(c, inputs->at + p, order);
            acb_get_mag(size, c);
            mag_max(largest, largest, size);
        }
        acb_zero(c);
        arf_set_mag(arb_midref(acb_realref(c)), largest);
        acb_poly_set_coeff_acb(&sizes->poly, order - sizes->low, c);
    }
}

/* The first order at which the sum is not 0 to the digits asked for, or ALL_ORDERS. */
static slong find_contradiction(const exact_sum *condition, const series_list *inputs,
                                const series *sizes, const task *P, series_setting with) {
    LOCAL_SERIES(sum);
    LOCAL_SERIES(c);
    LOCAL_MAG(allowed);
    LOCAL_ACB(x);
    slong lowest = ALL_ORDERS;
    EACH (k, condition->count) {
        series_set_exact(&c, &condition->at[k].coefficient, with);
        lowest = FLINT_MIN(lowest, c.low);
        EACH (a, acb_poly_length(&c.poly))
            if (a <= P->last_order - sizes->low)
                add_size(allowed, c.poly.coeffs + a);
        series_mul(&c, &c, inputs->at + condition->at[k].column, with);
        series_add(&sum, &sum, &c, with);
    }
    LOCAL_MAG(limit);
    LOCAL_MAG(size);
    relative_tolerance(limit, P->digits);
    mag_mul(allowed, allowed, limit);
    for (slong order = sum.low; order < sum.top && order <= P->last_order + lowest; order++) {
        series_coefficient(x, sizes, order - lowest);
        acb_get_mag(limit, x);
        mag_mul(limit, limit, allowed);
        series_coefficient(x, &sum, order);
        acb_get_mag_lower(size, x);
        if (mag_cmp(size, limit) > 0)
            return order - lowest;
    }
    return ALL_ORDERS;
}

static wc_status refuse_contradiction(const start *s, const exact_sum *condition,
                                      const typed_list *typed, slong order) {
    enum { MOST_NAMED = 8 };
    const task *P = s->way->P;
    OWNED buffer which = {0};
    slong previous = -1, named = 0;
    for (slong k = condition->count - 1; k >= 0 && named <= MOST_NAMED; k--) {
        const slong unknown = typed->at[condition->at[k].column].unknown;
        if (unknown != previous && named++ == MOST_NAMED)
            put(&which, ", ...");
        else if (unknown != previous)
            put_format(&which, "%s%ld", which.count ? ", " : "", unknown + 1);
        previous = unknown;
    }
    if (P->expands)
        put_format(&which, ", at %s^%ld", P->S.R->names.at[P->S.eps], order);
    return REFUSE_AT(P->context, s->values.items.at[typed->at[condition->at->column].unknown],
                     "the values contradict the system: no solution has these leading terms of "
                     "unknown%s %s; correct them, or leave one open with ?",
                     named > 1 ? "s" : "", buffer_string(&which));
}

wc_status find_seeds(seed_lists *seeds, start *s, series_setting with, bool drops_uncertainty) {
    SCOPED(germs_clear) germ_list germs = {0};
    TRY(read_germs(&germs, s, with, drops_uncertainty));
    if (s->o && !s->is_planned)
        TRY(plan(s, &germs));
    s->is_planned = true;
    if (!s->o) {
        PUSH(*seeds, (series_list){0});
        EACH (i, germs.count) {
            PUSH(LAST(*seeds), series_zero());
            if (germs.at[i].terms.count)
                series_set(&LAST(LAST(*seeds)), &germs.at[i].terms.at->coefficient);
        }
    }
    EACH (c, s->classes.count) {
        const leading_terms *L = s->classes.at + c;
        SCOPED(series_list_clear) series_list inputs = input_series(s->inputs + c, &germs, with);
        LOCAL_SERIES(sizes);
        input_sizes(&sizes, &inputs, s->way->P->last_order, with);
        EACH (k, drops_uncertainty ? 0 : L->E.conditions.count) {
            const exact_sum *condition = L->E.conditions.at + k;
            const slong order = find_contradiction(condition, &inputs, &sizes, s->way->P, with);
            if (order != ALL_ORDERS)
                return refuse_contradiction(s, condition, s->inputs + c, order);
        }
        PUSH(*seeds, (series_list){0});
        EACH (k, L->terms * L->lanes * L->rank) {
            const slong i = k % L->rank, lane = k / L->rank % L->lanes, m = k / L->rank / L->lanes;
            PUSH(LAST(*seeds), series_zero());
            combine(&LAST(LAST(*seeds)), L->E.solutions + leading_column(L, m, lane, i, 0), &inputs,
                    with);
        }
    }
    return WC_OK;
}

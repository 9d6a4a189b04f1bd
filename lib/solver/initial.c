#include "solver/initial.h"

enum { MOST_LENGTH = 4 * LIMIT_EPS_ORDER + 100 };

/* Lowers the orders to the path's scales plus one constant. */
static void follow_path_scales(slong *orders, const path *way) {
    slong offset = ALL_ORDERS;
    EACH (i, way->rank)
        offset = FLINT_MIN(offset, orders[i] - way->scales[i]);
    EACH (i, way->rank)
        orders[i] = way->scales[i] + offset;
}

/* Sets the scales, and returns the first order that is not known of some unknown. */
static slong choose_scales(initial_data *d, const seed_lists *seeds, const start *s) {
    const path *way = s->way;
    const slong last = way->P->last_order + way->depth;
    OWNED slong *tops = NEW(slong, way->rank);
    EACH (i, way->rank) {
        d->scales[i] = last;
        tops[i] = ALL_ORDERS;
    }
    EACH (c, seeds->count)
        EACH (k, seeds->at[c].count) {
            d->scales[k % way->rank] = FLINT_MIN(d->scales[k % way->rank], seeds->at[c].at[k].low);
            tops[k % way->rank] = FLINT_MIN(tops[k % way->rank], seeds->at[c].at[k].top);
        }
    const bool is_mixed = s->o && s->o->is_mixed;
    bool is_even = true;
    EACH (i, way->rank)
        is_even &= !way->scales[i];
    /* One scale for all costs no orders, and leaves the zeros at low ones to be skipped. */
    if (is_mixed || is_even)
        follow_path_scales(d->scales, way);
    if (is_mixed)
        follow_path_scales(tops, way);
    lower_orders(d->scales, way->segments, way->leg_count);
    lower_orders(tops, way->segments, way->leg_count);
    slong lowest = last, top = ALL_ORDERS;
    EACH (i, way->rank) {
        lowest = FLINT_MIN(lowest, d->scales[i]);
        top = FLINT_MIN(top, tops[i]);
    }
    d->orders = last + 1 - lowest;
    return top - way->depth;
}

/* Lengthens the series until they reach the last order, or get no further. */
static wc_status find_long_seeds(seed_lists *seeds, initial_data *d, start *s, evaluator numbers) {
    const task *P = s->way->P;
    for (slong before = -ALL_ORDERS;;) {
        seed_lists_clear(seeds);
        TRY(find_seeds(seeds, s, (series_setting){numbers, s->length}, false));
        const slong top = choose_scales(d, seeds, s);
        if (top > P->last_order)
            return WC_OK;
        if (top <= before)
            return REFUSE_AT(
                P->context, s->G.texts->items.at[0],
                "these values give the result only through %s^%ld at best; type more orders, "
                "or lower --eps-order",
                P->S.R->names.at[P->S.eps], top - 1 - (P->last_order - P->shown_order));
        before = top;
        s->length += P->last_order + 1 - top + SPARE_ORDERS;
        if (s->length > MOST_LENGTH)
            return GIVE_UP(P->context, "the values need more than %d orders", MOST_LENGTH);
    }
}

static balls scaled_seeds(const series_list *seeds, const initial_data *d, slong rank) {
    const balls list = balls_new(seeds->count * d->orders);
    EACH (k, seeds->count)
        EACH (a, d->orders)
            series_coefficient(list.at + k * d->orders + a, seeds->at + k, d->scales[k % rank] + a);
    return list;
}

static balls sum_seeds(const seed_lists *seeds, const initial_data *d, const start *s,
                       const local_step *at) {
    const slong rank = s->way->rank;
    if (!s->way->is_singular_start)
        return scaled_seeds(seeds->at, d, rank);
    balls sum = balls_new(rank * d->orders);
    const series_setting with = {{&s->way->P->S, NULL, fine_precision(at->g.accuracy.precision)},
                                 d->orders};
    LOCAL_SERIES(exponent);
    LOCAL_BALLS by_order = balls_new(d->orders);
    EACH (c, seeds->count) {
        LOCAL_BALLS first = scaled_seeds(seeds->at + c, d, rank);
        series_set_exact(&exponent, &s->classes.at[c].L.exponent, with);
        EACH (a, d->orders)
            series_coefficient(by_order.at + a, &exponent, a);
        frobenius_add_value(&sum, at, &s->classes.at[c].L, &by_order, &first, s->way->P->context);
    }
    return sum;
}

static bool can_sum_classes(const start *s, const local_step *at) {
    const space *S = &s->way->P->S;
    LOCAL_ACB(x);
    EACH (c, s->classes.count) {
        if (!s->classes.at[c].inputs.count)
            continue;
        SCOPED(ratfun_clear) ratfun exponent = exponent_at_0(&s->classes.at[c].L.exponent, S);
        evaluate_constant(x, &exponent, (evaluator){S, NULL, fine_precision(0)});
        if (frobenius_is_hopeless(at, x))
            return false;
    }
    return true;
}

static void initial_data_init(initial_data *d, const path *way, slong precision) {
    *d = (initial_data){NEW(slong, way->rank),
                        1,
                        {0, 1},
                        .roots = roots_at_start(way, 2 * fine_precision(precision)),
                        .t_im = {0, 1}};
}

static wc_status check_orders(const initial_data *d, wc_context *context) {
    return d->orders > MOST_LENGTH
               ? GIVE_UP(context, "the solution needs more than %d orders", MOST_LENGTH)
               : WC_OK;
}

/* Each ball becomes one around 0 that holds its difference from the other. */
static void keep_difference(balls *spreads, const balls *middles, slong precision) {
    LOCAL_MAG(size);
    EACH (k, spreads->count) {
        acb_ptr spread = spreads->at + k;
        acb_sub(spread, spread, middles->at + k, precision);
        acb_get_mag(size, spread);
        acb_zero(spread);
        mag_swap(arb_radref(acb_realref(spread)), size); /* read as the radius of a disc */
    }
}

wc_status initial_data_of_values(initial_data *d, start *s, slong precision) {
    const path *way = s->way;
    initial_data_init(d, way, precision);
    const evaluator numbers = {&way->P->S, &d->roots, fine_precision(precision)};
    SCOPED(seed_lists_clear) seed_lists seeds = {0}, middles = {0};
    TRY(find_long_seeds(&seeds, d, s, numbers));
    TRY(check_orders(d, way->P->context));
    /* Errors below the working precision may as well stay in the first column. */
    d->has_errors = s->G.has_errors || mag_cmp_2exp_si(&s->rounding, -precision) > 0;
    if (d->has_errors)
        TRY(find_seeds(&middles, s, (series_setting){numbers, s->length}, true));
    SCOPED(local_step_clear) local_step at = {.step = {0, 1}};
    if (way->is_singular_start) {
        LOCAL_MATRIX residue = origin_residue(s->o, d->scales);
        local_step_init(&at, s->o, &residue, (working_accuracy){d->orders, precision, d->scales},
                        &d->roots);
        if (!can_sum_classes(s, &at))
            return give_up_on_residue(way->P->context, "start");
        fmpq_set(&d->t, &at.step);
        fmpq_set(&d->t_im, &at.step_im);
    }
    if (d->has_errors)
        PUSH(d->columns, sum_seeds(&middles, d, s, &at));
    PUSH(d->columns, sum_seeds(&seeds, d, s, &at));
    if (d->has_errors)
        keep_difference(d->columns.at + 1, d->columns.at, precision);
    LOCAL_ACB(zero);
    if (way->is_singular_start)
        continue_roots(&d->roots, &way->legs->on.M, zero, &at.g.step, 2 * numbers.precision);
    return WC_OK;
}

static void push_identity(initial_data *d, slong rank) {
    EACH (j, rank) {
        PUSH(d->columns, balls_new(rank * d->orders));
        acb_one(LAST(d->columns).at + j * d->orders);
    }
}

initial_data initial_data_with_identity(const initial_data *d, slong rank) {
    initial_data copy = {COPY_OF(slong, d->scales, rank),
                         d->orders,
                         {0, 1},
                         .roots = balls_copy(&d->roots),
                         .t_im = {0, 1}};
    fmpq_set(&copy.t_im, &d->t_im);
    fmpq_set(&copy.t, &d->t);
    push_identity(&copy, rank);
    return copy;
}

void initial_data_keep_columns(initial_data *d, const int_list *kept) {
    EACH (k, kept->count)
        SWAP(d->columns.at[k], d->columns.at[kept->at[k]]);
    while (d->columns.count > kept->count)
        balls_clear(d->columns.at + --d->columns.count);
}

wc_status initial_data_of_identity(initial_data *d, const path *way, slong precision) {
    initial_data_init(d, way, precision);
    memcpy(d->scales, way->scales, (size_t)way->rank * sizeof *d->scales);
    slong lowest = 0, highest = -ALL_ORDERS;
    EACH (i, way->rank) {
        lowest = FLINT_MIN(lowest, d->scales[i]);
        highest = FLINT_MAX(highest, d->scales[i]);
    }
    d->orders = FLINT_MAX(1, way->P->last_order + 1 + way->depth + highest - lowest);
    TRY(check_orders(d, way->P->context));
    push_identity(d, way->rank);
    return WC_OK;
}

void initial_data_clear(initial_data *d) {
    EACH (c, d->columns.count)
        balls_clear(d->columns.at + c);
    flint_free(d->columns.at);
    flint_free(d->scales);
    fmpq_clear(&d->t);
    fmpq_clear(&d->t_im);
    balls_clear(&d->roots);
}

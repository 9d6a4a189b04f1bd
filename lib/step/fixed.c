/* The bounds. Let s[j] bound the moduli of all coefficients j that the gates of some order read,
 * each in its own units. A gate's defect at that order is then at most the sum of:
 *
 *   - the rounding of each of its coefficients (fixed_history.h);
 *   - its filter's slack times the sum of all s[j];
 *   - its weights with a delay, times the errors of the balls that they reach back to;
 *   - past the end, the weights with a delay of at least d times s[terms - d], for each d.
 *
 * The gates see the unknowns cut to whole units. The majorant carries that difference.
 *
 * More room gives the weights more places, and the slack is that of the last weights. It does not
 * cover the earlier cuts, but the rounding does. With room w, each part of a number is less than
 * 0.51 * 2^(52 w), and each part of a weight is cut by less than 2^(-52 w). So the cut costs a real
 * product at most 0.51 units. A part of a gate with n weights has 2n such products, and with its
 * rounding it is off by at most 1/2 + n (w + 1.02). The last room W is at least w + 1, so the
 * modulus is below the 1 + 2 n W that every coefficient is charged. Nothing else depends on the
 * room: the tails, and the rest of the slack, come from the weights before they are cut. */
#include "step/fixed.h"

enum {
    GUARD_BITS = 8,        /* for the many roundings of a step */
    GROWTH_BITS = 32,      /* room to begin with, for the mixers' sums */
    MOST_PRECISION = 1200, /* past it, Arb's products are as fast */
    QUIET_TERMS = 2
};

fixed_stream fixed_stream_new(const recurrence *g) {
    const bool suits = g->C->M->is_dlog && g->accuracy.precision <= MOST_PRECISION;
    return (fixed_stream){g, NULL, suits ? UNDECIDED : DECLINED,
                          .largest = radii_new(g->accuracy.orders),
                          .units = NEW(slong, g->accuracy.orders)};
}

void fixed_stream_clear(fixed_stream *f) {
    radii_clear(&f->largest);
    radii_clear(&f->inherited);
    flint_free(f->units);
    flint_free(f->is_cut);
    weights_clear(&f->W);
    fixed_history_clear(&f->T);
}

/* Lower orders were taken by the runs before, but the last of them may have changed since. */
static slong first_new_order(const stream_request *request) {
    return FLINT_MAX(0, request->first_order - 1);
}

static void watch_unknowns(fixed_stream *f, slong m, slong order) {
    LOCAL_MAG(size);
    EACH (i, f->g->C->M->rank) {
        acb_get_mag(size, history_at(f->past, i, m) + order);
        mag_max(f->largest.at + order, f->largest.at + order, size);
    }
}

/* For an order that is all 0 it is of no account. False if it is extreme. */
static bool choose_unit(fixed_stream *f, slong order, const mag_t size) {
    const slong bits = mag_is_zero(size) ? 0 : size_bits(size);
    f->units[order] = bits - f->g->accuracy.precision - GUARD_BITS;
    return FLINT_ABS(bits) <= MOST_EXPONENT;
}

/* False if a sum of products could then overflow. */
static bool make_room(fixed_stream *f, slong room) {
    weights_clear(&f->W);
    if (room > MOST_DIGITS || !weights_init(&f->W, f->g, room) ||
        2 * f->W.most_terms * room > MOST_PRODUCTS)
        return false;
    if (f->T.shape)
        fixed_history_widen(&f->T, room);
    else
        f->T = fixed_history_new(f->past, room);
    if (f->W.is_complex)
        fixed_history_make_complex(&f->T);
    return true;
}

static slong gate_unit(const fixed_stream *f, slong which, slong order) {
    const slong lag = which < f->g->C->M->rank ? 0 : FLINT_MAX(f->g->lag, 0);
    return f->units[FLINT_MAX(order - lag, 0)] + f->W.exponents[which];
}

static bool store(fixed_stream *f, slong which, slong m, slong order) {
    acb_srcptr x = history_at(f->past, which, m) + order;
    while (!fixed_history_store(&f->T, which, m, order, x, gate_unit(f, which, order)))
        if (!make_room(f, f->T.room + 1))
            return false;
    return true;
}

static bool is_whole(const acb_t x, slong unit) {
    return arf_is_int_2exp_si(arb_midref(acb_realref(x)), unit) &&
           arf_is_int_2exp_si(arb_midref(acb_imagref(x)), unit);
}

/* Takes over the coefficients below m that a gate can still read. */
static bool inherit(fixed_stream *f, slong m) {
    const recurrence *g = f->g;
    const slong orders = g->accuracy.orders;
    f->inherited = radii_new(g->C->gates.count * orders);
    LOCAL_MAG(error);
    EACH (n, g->C->gates.count)
        for (slong j = FLINT_MAX(0, m + 1 - f->past->depths[n]); j < m; j++)
            EACH (k, orders) {
                acb_srcptr x = history_at(f->past, n, j) + k;
                if (!store(f, n, j, k))
                    return false;
                disc_radius(error, x);
                mag_mul_2exp_si(error, error, -gate_unit(f, n, k));
                mag_add_ui(error, error, is_whole(x, gate_unit(f, n, k)) ? 0 : 2);
                mag_add(f->inherited.at + n * orders + k, f->inherited.at + n * orders + k, error);
                fixed_history_liveness(&f->T, k)[n] |= !mag_is_zero(error);
            }
    return true;
}

/* A shared unit gives the smallest order the whole precision. */
static fixed_state begin(fixed_stream *f, slong m) {
    const recurrence *g = f->g;
    mag_srcptr least = NULL;
    EACH (k, g->accuracy.orders)
        if (!mag_is_zero(f->largest.at + k) && (!least || mag_cmp(f->largest.at + k, least) < 0))
            least = f->largest.at + k;
    if (!least)
        return UNDECIDED;
    slong bits = 0;
    EACH (k, g->accuracy.orders) {
        if (!choose_unit(f, k, mixes_orders(g) ? least : f->largest.at + k))
            return DECLINED;
        bits = FLINT_MAX(bits, size_bits(f->largest.at + k) - f->units[k]);
    }
    if (!make_room(f, digits_for_bits(bits + GROWTH_BITS)))
        return DECLINED;
    f->is_cut = NEW(bool, recurrence_slots(g));
    f->first_term = m;
    fixed_history_reach(&f->T, m);
    return inherit(f, m) ? IN_FIXED_POINT : DECLINED;
}

static bool take_unknowns(fixed_stream *f, const stream_request *request) {
    const recurrence *g = f->g;
    for (slong k = first_new_order(request); k < request->end_order; k++) {
        if (!mixes_orders(g) && mag_is_zero(f->largest.at + k)) {
            watch_unknowns(f, request->m, k);
            if (!choose_unit(f, k, f->largest.at + k))
                return false;
        }
        f->T.unknown_widths[k] = 0;
        EACH (i, g->C->M->rank) {
            acb_srcptr x = history_at(f->past, i, request->m) + k;
            assert(f->past->depths[i] == 1 && acb_is_exact(x));
            if (!store(f, i, request->m, k))
                return false;
            bool *is_cut = f->is_cut + i * g->accuracy.orders + k;
            *is_cut = *is_cut || !is_whole(x, f->units[k]);
        }
    }
    return true;
}

static bool run_fixed_history(fixed_stream *f, const stream_request *request,
                              const wc_context *context) {
    fixed_history_reach(&f->T, request->m);
    if (!take_unknowns(f, request))
        return false;
    while (!fixed_history_run(&f->T, &f->W, request, context))
        if (!make_room(f, f->T.room + 1))
            return false;
    return true;
}

bool fixed_stream_run(fixed_stream *f, const history *past, const stream_request *request,
                      const wc_context *context) {
    f->past = past;
    if (f->state == UNDECIDED) {
        for (slong k = first_new_order(request); k < request->end_order; k++)
            watch_unknowns(f, request->m, k);
        if (!request->keeps_balls)
            f->state = begin(f, request->m);
    }
    if (!fixed_stream_has_begun(f))
        return false;
    assert(!request->keeps_balls);
    if (f->state == IN_FIXED_POINT && !run_fixed_history(f, request, context))
        f->state = OVERFLOWED;
    const circuit *C = f->g->C;
    EACH (i, C->M->rank) {
        const slong n = output_gate(C, i);
        acb_ptr row = history_at(f->past, n, request->m);
        for (slong k = request->first_order; k < request->end_order; k++)
            if (f->state == OVERFLOWED)
                acb_zero(row + k);
            else
                fixed_history_load(row + k, &f->T, n, request->m, k, gate_unit(f, n, k));
    }
    return true;
}

/* The bounds */

static radii no_bound(const recurrence *g) {
    const radii rows = radii_new(recurrence_slots(g));
    EACH (slot, rows.count)
        mag_inf(rows.at + slot);
    return rows;
}

/* The s[j] of the paragraph at the top, by order and j. */
static radii term_sizes(const fixed_history *T, slong terms) {
    const slong orders = T->shape->g->accuracy.orders;
    const radii sizes = radii_new(orders * terms);
    EACH (j, terms) {
        slong bits = 0;
        EACH (k, orders) {
            bits = FLINT_MAX(mixes_orders(T->shape->g) ? bits : 0, *fixed_history_bits(T, j, k));
            mag_set_ui_2exp_si(sizes.at + k * terms + j, bits > 0, bits + 1);
        }
    }
    return sizes;
}

/* Gives each gate that has been computed the defects of its filter, by order, and brings all to the
 * unit 1. */
static void spread_defects(radii *defects, const radii *by_filter, const fixed_stream *f) {
    const recurrence *g = f->g;
    const slong orders = g->accuracy.orders;
    for (slong n = g->C->M->rank; n < g->C->gates.count; n++)
        EACH (k, orders) {
            mag_ptr defect = defects->at + n * orders + k;
            if (fixed_history_liveness(&f->T, k)[n])
                mag_add(defect, defect, by_filter->at + g->C->gates.at[n].filter * orders + k);
            mag_mul_2exp_si(defect, defect, gate_unit(f, n, k));
        }
}

radii fixed_stream_truncation(const fixed_stream *f, slong terms) {
    const recurrence *g = f->g;
    if (f->state == OVERFLOWED)
        return no_bound(g);
    assert(terms == fixed_history_terms(&f->T));
    const slong orders = g->accuracy.orders;
    LOCAL_RADII sizes = term_sizes(&f->T, terms),
                by_filter = radii_new(g->C->filters.count * orders),
                defects = radii_new(g->C->gates.count * orders);
    EACH (which, g->C->filters.count) {
        const radii *tails = &f->W.filters[which].tails;
        for (slong d = 1; d < tails->count && d <= terms; d++)
            EACH (k, orders)
                mag_addmul(by_filter.at + which * orders + k, tails->at + d,
                           sizes.at + k * terms + terms - d);
    }
    spread_defects(&defects, &by_filter, f);
    return recurrence_majorize(g, NULL, &defects);
}

static radii inherited_defects(const fixed_stream *f) {
    const recurrence *g = f->g;
    const slong orders = g->accuracy.orders;
    const radii defects = radii_new(g->C->gates.count * orders);
    LOCAL_MAG(delayed);
    for (slong n = g->C->M->rank; n < g->C->gates.count; n++) {
        const weighted_filter *weighted = f->W.filters + g->C->gates.at[n].filter;
        if (weighted->tails.count < 2)
            continue;
        mag_add(delayed, weighted->tails.at + 1, &weighted->slack);
        for (slong j = f->W.strand_starts[n]; j < f->W.strand_starts[n + 1]; j++) {
            const strand *t = f->W.strands.at + j;
            for (slong k = t->shift; k < orders; k++)
                mag_addmul(defects.at + n * orders + k, delayed,
                           f->inherited.at + t->input * orders + k - t->shift);
        }
    }
    return defects;
}

radii fixed_stream_rounding(const fixed_stream *f) {
    const recurrence *g = f->g;
    if (f->state == OVERFLOWED)
        return no_bound(g);
    const slong orders = g->accuracy.orders, terms = fixed_history_terms(&f->T);
    LOCAL_RADII sizes = term_sizes(&f->T, terms), norms = radii_new(orders),
                by_filter = radii_new(g->C->filters.count * orders),
                cuts = radii_new(recurrence_slots(g)), defects = inherited_defects(f);
    EACH (k, orders)
        EACH (j, terms)
            mag_add(norms.at + k, norms.at + k, sizes.at + k * terms + j);
    EACH (which, g->C->filters.count) {
        const weighted_filter *weighted = f->W.filters + which;
        const slong units = terms * (1 + 2 * weighted->count * f->T.room);
        for (slong k = 0; k < orders && weighted->count; k++) {
            mag_set_ui(by_filter.at + which * orders + k, (ulong)units);
            mag_addmul(by_filter.at + which * orders + k, &weighted->slack, norms.at + k);
        }
    }
    spread_defects(&defects, &by_filter, f);
    EACH (slot, cuts.count)
        mag_set_ui_2exp_si(cuts.at + slot, f->is_cut[slot] ? 2 * (ulong)terms : 0,
                           f->units[slot % orders]);
    return recurrence_majorize(g, &cuts, &defects);
}

static slong most_bits(const fixed_history *T, slong first, slong end) {
    slong bits = 0;
    for (slong j = first; j < end; j++)
        EACH (k, T->shape->g->accuracy.orders)
            bits = FLINT_MAX(bits, *fixed_history_bits(T, j, k));
    return bits;
}

/* Rounding can keep a recurrence swinging by a few units for ever. */
bool fixed_stream_is_spent(const fixed_stream *f) {
    if (f->state != IN_FIXED_POINT)
        return f->state == OVERFLOWED;
    const recurrence *g = f->g;
    const slong terms = fixed_history_terms(&f->T), window = g->memory + QUIET_TERMS;
    if (terms - f->first_term < 2 * window)
        return false;
    const slong recent = most_bits(&f->T, terms - window, terms);
    return !recent || (recent < g->accuracy.precision / 2 &&
                       recent >= most_bits(&f->T, terms - 2 * window, terms - window));
}

#include "step/wiring.h"

enum { MOST_WEIGHT_BITS = 1 << 16, UNIT_MARGIN_BITS = 2 };

typedef struct {
    wiring *W;
    const recurrence *g;
    const number_layout *L;
    slong slope;
    VEC(weight_digits) heaps; /* of one gate: by place from -room on, real and then imaginary */
    VEC(digit) scratch;
} wirer;

static void wirer_clear(wirer *w) {
    EACH (k, w->heaps.count)
        flint_free(w->heaps.at[k].at);
    flint_free(w->heaps.at);
    flint_free(w->scratch.at);
}

static bool grid_is_real(const grid *p) {
    return _acb_vec_is_real(p->cells.at, p->cells.count);
}

bool recurrence_is_real(const recurrence *g) {
    bool is_real = acb_is_real(&g->step);
    EACH (k, g->C->filters.count) {
        is_real &= grid_is_real(current_grid(&g->filters[k].minus_divisor));
        EACH (j, g->C->filters.at[k].taps.count)
            is_real &= grid_is_real(current_grid(g->filters[k].taps + j));
    }
    return is_real;
}

static bool is_last_gate(const circuit *C, slong n) {
    return n == output_gate(C, C->gates.at[n].row);
}

/* Each gate gets a unit that is small beside those of the gates that read it. */
static void choose_exponents(slong *exponents, const recurrence *g) {
    const circuit *C = g->C;
    const slong rank = C->M->rank;
    LOCAL_MAG(length);
    acb_get_mag(length, &g->step);
    for (slong n = rank; n < C->gates.count; n++)
        exponents[n] = is_last_gate(C, n) ? exponents[C->gates.at[n].row] : WORD_MAX;
    for (slong n = C->gates.count - 1; n >= rank; n--) {
        const gate *z = C->gates.at + n;
        assert(exponents[n] != WORD_MAX);
        const slong own = exponents[n] - (is_last_gate(C, n) ? size_bits(length) : 0);
        EACH (k, C->filters.at[z->filter].taps.count) {
            const slong source = C->inputs.at[z->first_input + k];
            const slong gain = size_bits(g->filters[z->filter].taps[k].norms.at);
            if (source >= rank)
                exponents[source] = FLINT_MIN(exponents[source], own - gain - UNIT_MARGIN_BITS);
        }
    }
}

/* False if it is extreme. What is cut off goes to the slack. */
static bool heap_digits(wirer *w, wire *to, const arf_t x, bool is_imaginary) {
    if (arf_is_zero(x))
        return true;
    if (arf_cmpabs_2exp_si(x, MOST_WEIGHT_BITS) > 0)
        return false;
    const slong room = w->L->room, cut = -room * DIGIT_BITS;
    if (!arf_is_int_2exp_si(x, cut))
        mag_add_ui_2exp_si(&to->slack, &to->slack, 1, cut);
    if (arf_cmpabs_2exp_si(x, cut) < 0)
        return true;
    const slong count = digits_for_bits(arf_abs_bound_lt_2exp_si(x) - cut + 2);
    RESERVE(w->scratch, count);
    if (!digits_from_arf(w->scratch.at, count, x, cut))
        return false;
    while (w->heaps.count < 2 * count)
        PUSH(w->heaps, (weight_digits){0});
    const slong offset = number_index(w->L, w->L->starts[to->source] + to->delay, -to->shift);
    EACH (a, count)
        if (w->scratch.at[a])
            PUSH(w->heaps.at[2 * a + is_imaginary],
                 (weight_digit){w->scratch.at[a], (int32_t)offset, to->shift});
    return true;
}

/* The weights of one order of a polynomial, times the factor. `at` has the first delay. */
static bool add_wires(wirer *w, slong n, wire at, const grid *p, slong order, const acb_t factor) {
    if (order < 0 || order >= p->orders)
        return true;
    const slong exponent = w->W->exponents[at.source] - w->W->exponents[n] - w->slope * at.shift;
    LOCAL_ACB(weight);
    for (; at.delay < p->length; at.delay++) {
        acb_srcptr c = grid_row(p, order) + at.delay;
        if (acb_is_zero(c))
            continue;
        acb_mul(weight, c, factor, fine_precision(w->g->accuracy.precision));
        acb_mul_2exp_si(weight, weight, exponent);
        if (!acb_is_finite(weight))
            return false;
        PUSH(w->W->wires, at);
        w->W->gates[n].reads_own_lanes |= at.source == n && !at.delay;
        wire *made = &LAST(w->W->wires);
        acb_get_mag(&made->size, weight);
        disc_radius(&made->slack, weight);
        if (!heap_digits(w, made, arb_midref(acb_realref(weight)), false) ||
            !heap_digits(w, made, arb_midref(acb_imagref(weight)), true))
            return false;
    }
    return true;
}

/* What a root's series leaves out counts as the slack of a weight that is 0. */
static void add_rest(wirer *w, slong n, const acb_t factor) {
    const gate *z = w->g->C->gates.at + n;
    if (!w->g->C->filters.at[z->filter].roots)
        return;
    PUSH(w->W->wires, (wire){.source = w->g->C->inputs.at[z->first_input]});
    wire *made = &LAST(w->W->wires);
    acb_get_mag(&made->slack, factor);
    mag_mul(&made->slack, &made->slack, &w->g->filters[z->filter].rest);
    mag_mul_2exp_si(&made->slack, &made->slack, w->W->exponents[made->source] - w->W->exponents[n]);
}

static void tie_bundle(wiring *W, weight_digits *heap, bundle made, slong lanes) {
    made.first = W->digits.count;
    PUSH(W->bundles, made);
    slong next = 0;
    EACH (lane, lanes) {
        for (; next < heap->count && heap->at[next].shift <= lane; next++)
            PUSH(W->digits, heap->at[next]);
        PUSH(W->counts, (int32_t)next);
    }
    heap->count = 0;
}

static bool wire_gate(wirer *w, slong n) {
    const recurrence *g = w->g;
    const gate *z = g->C->gates.at + n;
    const ball_filter *f = g->filters + z->filter;
    LOCAL_ACB(factor);
    acb_set(factor, &f->inverse);
    if (is_last_gate(g->C, n))
        acb_mul(factor, factor, &g->step, fine_precision(g->accuracy.precision));
    EACH (shift, g->accuracy.orders) {
        EACH (k, g->C->filters.at[z->filter].taps.count) {
            const slong input = z->first_input + k;
            const wire from = {.source = g->C->inputs.at[input], .shift = (int32_t)shift};
            if (!add_wires(w, n, from, current_grid(f->taps + k), shift - g->shifts[input], factor))
                return false;
        }
        const wire back = {.source = (int32_t)n, .delay = !shift, .shift = (int32_t)shift};
        if (!add_wires(w, n, back, current_grid(&f->minus_divisor), shift, &f->inverse))
            return false;
    }
    add_rest(w, n, factor);
    gate_wiring *made = w->W->gates + n;
    EACH (k, w->heaps.count) {
        const bundle b = {.place = (int32_t)(k / 2 - w->L->room), .is_imaginary = k % 2};
        if (!w->heaps.at[k].count)
            continue;
        made->top_place = b.place;
        made->low_digits += b.place < -1 ? w->heaps.at[k].count : 0;
        tie_bundle(w->W, w->heaps.at + k, b, w->L->lanes);
    }
    made[1] = (gate_wiring){.first_wire = w->W->wires.count,
                            .first_bundle = w->W->bundles.count,
                            .first_digit = w->W->digits.count};
    return made[1].first_digit - made->first_digit <= MOST_PRODUCTS;
}

bool wiring_init(wiring *W, const recurrence *g, const number_layout *L, const slong *exponents,
                 slong slope) {
    const circuit *C = g->C;
    *W = (wiring){NEW(slong, C->gates.count), .gates = NEW(gate_wiring, C->gates.count + 1)};
    if (number_index(L, L->starts[C->gates.count], 0) > INT32_MAX)
        return false;
    memcpy(W->exponents, exponents, (size_t)C->M->rank * sizeof *exponents);
    choose_exponents(W->exponents, g);
    SCOPED(wirer_clear) wirer w = {W, g, L, .slope = slope};
    for (slong n = C->M->rank; n < C->gates.count; n++)
        if (!wire_gate(&w, n))
            return false;
    return true;
}

void wiring_clear(wiring *W) {
    EACH (k, W->wires.count) {
        mag_clear(&W->wires.at[k].size);
        mag_clear(&W->wires.at[k].slack);
    }
    flint_free(W->exponents);
    flint_free(W->gates);
    flint_free(W->wires.at);
    flint_free(W->bundles.at);
    flint_free(W->counts.at);
    flint_free(W->digits.at);
    *W = (wiring){0};
}

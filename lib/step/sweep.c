/* The bound. All series end after the same N terms. In its own units, a lane of a gate then has a
 * defect of at most the sum of:
 *
 *   - the rounding of each coefficient (registers.h), unless all that it reads is 0;
 *   - for each weight, its slack times the norm of what it reads;
 *   - for each weight with a delay d, its size times the last d coefficients of what it reads.
 *
 * The gains carry those to the rows. What remains of the residual is z' less the row's last gate:
 * the remainder of each division by m + 1, whose parts are at most m, and that gate's last term. */
#include "step/sweep.h"

#include "step/history.h"
#include "step/tiles.h"

enum {
    GUARD_BITS = 14,       /* for the roundings of a step */
    GROWTH_BITS = 16,      /* room to begin with */
    MOST_SLOPE = 16,       /* bits by which the unit grows from order to order */
    BELOW_INPUT_BITS = 32, /* how much finer a unit may be than those of the row's inputs */
    QUIET_BITS = 8,
    TAIL_BITS = 4, /* by which the truncation may exceed the rounding */
    LEAST_WINDOW = 16,
    LONGEST_MEMORY = 48,
    STALL_BITS = 3,
    HUMP_BITS = 16, /* so near their peak, terms are level without noise */
    MOST_WIDENINGS = 6
};

/* The exponent of an unknown that stays 0. Others must be far from it. */
static const slong NO_SIZE = -(WORD(1) << 36);

/* Units. No bound rests on their choice. */

static slong number_bits(const acb_t x) {
    return acb_is_zero(x) ? NO_SIZE : ball_bits(x);
}

static slong choose_slope(const balls *start, slong orders) {
    slong first = -1, first_bits = 0, slope = 0;
    EACH (k, orders) {
        slong bits = NO_SIZE;
        for (slong slot = k; slot < start->count; slot += orders) {
            const slong own = number_bits(start->at + slot);
            bits = FLINT_MAX(bits, own);
        }
        if (bits == NO_SIZE)
            continue;
        if (first < 0) {
            first = k;
            first_bits = bits;
        } else {
            slope = (bits - first_bits) / (k - first);
        }
    }
    return FLINT_MAX(0, FLINT_MIN(slope, MOST_SLOPE));
}

/* Roughly the largest effect on a row of one unit of an unknown. */
static slong input_bits(const gains *G, slong row, const slong *exponents, slong slope) {
    slong most = NO_SIZE;
    for (slong e = G->row_starts[row]; e < G->row_starts[row + 1]; e++) {
        const slong own = exponents[G->columns.at[e]];
        EACH (a, G->g->accuracy.orders)
            if (own != NO_SIZE && !mag_is_zero(gains_entry(G, e) + a))
                most = FLINT_MAX(most, own + size_bits(gains_entry(G, e) + a) - slope * a);
    }
    return most;
}

/* False if a number is extreme. */
static bool choose_exponents(slong *exponents, const balls *start, sweep_request r, slong slope) {
    const slong rank = start->count / r.lanes;
    OWNED slong *own = NEW(slong, rank);
    EACH (i, rank) {
        own[i] = NO_SIZE;
        EACH (k, r.lanes) {
            acb_srcptr x = start->at + i * r.lanes + k;
            const slong bits = number_bits(x);
            if (acb_is_zero(x))
                continue;
            if (!acb_is_finite(x) || FLINT_ABS(bits) > -NO_SIZE / 16)
                return false;
            own[i] = FLINT_MAX(own[i], bits - slope * k - r.precision - GUARD_BITS);
        }
    }
    EACH (i, rank) {
        const slong noise = input_bits(r.G, i, own, slope) - BELOW_INPUT_BITS;
        exponents[i] = own[i] == NO_SIZE ? NO_SIZE : FLINT_MAX(own[i], noise);
    }
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        EACH (i, rank)
            if (exponents[i] == NO_SIZE) {
                exponents[i] = input_bits(r.G, i, exponents, slope);
                has_changed |= exponents[i] != NO_SIZE;
            }
    }
    return true;
}

/* Summing */

typedef struct {
    sweep_request request;
    const recurrence *g;
    slong rank, slope, terms;
    registers R;
    tiling T;
    digit_sum *totals;        /* by unknown, digit, part and lane */
    radii norms;              /* by unknown and lane, in its units */
    slong height, peak, rise; /* the bits of the last term, and of the largest, and its number */
    slong window_end, window_height, last_window_height, stalls;
} summation;

static void summation_clear(summation *z) {
    registers_clear(&z->R);
    tiling_clear(&z->T);
    flint_free(z->totals);
    radii_clear(&z->norms);
}

static slong unit_of(const summation *z, slong which, slong lane) {
    return z->R.W.exponents[which] + z->slope * lane;
}

static slong total_index(const number_layout *L, slong unknown, slong a, slong part) {
    return ((unknown * L->room + a) * L->parts + part) * L->lanes;
}

/* Adds a bound on the modulus of a lane of a gate's coefficient. */
static void add_number(mag_t sum, const registers *R, slong which, slong delay, slong lane) {
    const number_layout *L = &R->L;
    for (slong a = R->cell_widths[L->starts[which] + delay] - 1; a >= 0; a--) {
        const digit *x = registers_at(R, which, delay, lane) + a * digit_distance(L);
        ulong top = 0;
        EACH (part, L->parts)
            top += (ulong)FLINT_ABS(x[part * L->pitch]);
        if (top) {
            mag_add_ui_2exp_si(sum, sum, top + (ulong)L->parts, a * DIGIT_BITS);
            return;
        }
    }
}

static void count_unknown(summation *z, slong i) {
    const number_layout *L = &z->R.L;
    const slong width = z->R.cell_widths[L->starts[i]];
    if (!width)
        return;
    const digit *x = registers_at(&z->R, i, 0, 0);
    digit_sum *total = z->totals + total_index(L, i, 0, 0);
    EACH (j, width * L->parts)
        EACH (k, L->lanes)
            total[j * L->lanes + k] += x[j * L->pitch + k];
    if (z->request.needs_norms)
        EACH (k, L->lanes)
            add_number(z->norms.at + i * L->lanes + k, &z->R, i, 0, k);
}

/* False if there is no room. The residual gets what is cut off. */
static bool take_start(summation *z, radii *residual, const balls *start) {
    const number_layout *L = &z->R.L;
    EACH (i, z->rank) {
        EACH (k, L->lanes) {
            acb_srcptr x = start->at + i * L->lanes + k;
            mag_ptr cut = residual->at + i * L->lanes + k;
            const slong unit = unit_of(z, i, k), bits = registers_store(&z->R, i, k, x, unit);
            if (bits < 0)
                return false;
            EACH (part, L->parts)
                if (!arf_is_int_2exp_si(arb_midref(part ? acb_imagref(x) : acb_realref(x)), unit))
                    mag_add_ui_2exp_si(cut, cut, 1, unit);
            z->peak = FLINT_MAX(z->peak, bits);
        }
        count_unknown(z, i);
    }
    return true;
}

/* Large entries that cancel keep the terms at a level of noise. Two windows of terms in a row that
 * are as large as the one before show that. */
static bool has_stalled(summation *z) {
    z->window_height = FLINT_MAX(z->window_height, z->height);
    if (z->terms >= z->window_end) {
        const bool is_level = FLINT_ABS(z->window_height - z->last_window_height) < STALL_BITS;
        const bool is_past_peak =
            z->window_height < z->peak - HUMP_BITS || z->terms > 4 * (z->rise + LONGEST_MEMORY);
        z->stalls = is_level && is_past_peak ? z->stalls + 1 : 0;
        z->last_window_height = z->window_height;
        z->window_height = 0;
        z->window_end =
            z->terms + LEAST_WINDOW + FLINT_MIN(z->g->memory, LONGEST_MEMORY) + z->terms / 8;
    }
    return z->stalls >= 2 || z->terms > 8 * (z->request.precision + z->g->memory) + 4000;
}

/* Raises the height to that of the tile's unknowns. False if there is no room. */
static bool take_term(slong *height, summation *z, const tile *own, slong term) {
    const slong m = z->terms + term;
    EACH (a, own->rows.count) {
        const slong i = own->rows.at[a];
        if (m) {
            const slong bits = registers_integrate(&z->R, i, m);
            *height = FLINT_MAX(*height, bits);
            count_unknown(z, i);
        }
        tiling_keep(&z->T, &z->R, i, term);
    }
    tiling_restore(&z->T, &z->R, own, term);
    EACH (a, own->rows.count)
        if (!registers_run(&z->R, own->rows.at[a]))
            return false;
    return true;
}

/* The next terms of all gates. False if there is no room. */
static bool take_round(bool *must_end, summation *z) {
    slong heights[ROUND_TERMS] = {z->terms ? 0 : z->peak};
    EACH (t, z->T.tiles.count)
        EACH (term, z->T.round_terms)
            if (!take_term(heights + term, z, z->T.tiles.at + t, term))
                return false;
    EACH (term, z->T.round_terms) {
        z->height = heights[term];
        if (z->height > z->peak) {
            z->peak = z->height;
            z->rise = z->terms;
        }
        z->terms++;
        *must_end |= has_stalled(z);
    }
    return true;
}

/* The bound */

/* From defects in the gates' units to the rows. */
static radii rows_of_defects(radii *defects, const summation *z) {
    const circuit *C = z->g->C;
    const slong lanes = z->request.lanes;
    LOCAL_MAG(length);
    acb_get_mag_lower(length, &z->g->step);
    for (slong n = z->rank; n < C->gates.count; n++)
        EACH (k, lanes) {
            mag_ptr defect = defects->at + n * lanes + k;
            mag_mul_2exp_si(defect, defect, unit_of(z, n, k));
            if (n == output_gate(C, C->gates.at[n].row))
                mag_div(defect, defect, length);
        }
    radii rows = radii_new(z->rank * lanes);
    gains_add_defects(&rows, z->request.G, defects, lanes);
    return rows;
}

static void add_gate_rounding(mag_ptr defects, const summation *z, slong n) {
    const wiring *W = &z->R.W;
    const slong lanes = z->request.lanes;
    LOCAL_MAG(term);
    EACH (k, lanes) {
        bool is_live = false;
        for (slong j = W->gates[n].first_wire; j < W->gates[n + 1].first_wire; j++) {
            const wire *w = W->wires.at + j;
            const slong peak = w->shift > k ? 0 : z->R.peaks[w->source * lanes + k - w->shift];
            is_live |= peak > 0;
            if (!peak || mag_is_zero(&w->slack))
                continue;
            mag_mul_2exp_si(term, &w->slack, peak + 1);
            mag_add(defects + k, defects + k, term);
        }
        if (is_live)
            mag_add_ui(defects + k, defects + k, (ulong)(2 + W->gates[n].low_digits / 2));
        mag_mul_ui(defects + k, defects + k, (ulong)z->terms);
    }
}

static radii rounding_residual(const summation *z) {
    const circuit *C = z->g->C;
    const slong lanes = z->request.lanes;
    LOCAL_RADII defects = radii_new(C->gates.count * lanes);
    for (slong n = z->rank; n < C->gates.count; n++)
        add_gate_rounding(defects.at + n * lanes, z, n);
    const radii rows = rows_of_defects(&defects, z);
    EACH (i, z->rank)
        EACH (k, lanes)
            if (z->R.peaks[output_gate(C, i) * lanes + k])
                mag_add_ui_2exp_si(rows.at + i * lanes + k, rows.at + i * lanes + k,
                                   (ulong)(z->terms * z->terms), unit_of(z, i, k));
    return rows;
}

/* By cell and lane: the sum of the moduli of the gate's coefficients from that one on. */
static radii last_terms(const summation *z) {
    const number_layout *L = &z->R.L;
    const radii sums = radii_new(L->starts[z->g->C->gates.count] * L->lanes);
    EACH (n, z->g->C->gates.count)
        EACH (delay, L->starts[n + 1] - L->starts[n])
            EACH (k, L->lanes) {
                mag_ptr sum = sums.at + (L->starts[n] + delay) * L->lanes + k;
                if (delay)
                    mag_set(sum, sum - L->lanes);
                add_number(sum, &z->R, n, delay, k);
            }
    return sums;
}

static radii truncation_residual(const summation *z) {
    const circuit *C = z->g->C;
    const wiring *W = &z->R.W;
    const slong lanes = z->request.lanes, *starts = z->R.L.starts;
    LOCAL_RADII defects = radii_new(C->gates.count * lanes), last = last_terms(z);
    for (slong n = z->rank; n < C->gates.count; n++)
        for (slong j = W->gates[n].first_wire; j < W->gates[n + 1].first_wire; j++) {
            const wire *w = W->wires.at + j;
            if (w->delay)
                EACH (k, lanes - w->shift)
                    mag_addmul(defects.at + n * lanes + k + w->shift, &w->size,
                               last.at + (starts[w->source] + w->delay - 1) * lanes + k);
        }
    const radii rows = rows_of_defects(&defects, z);
    EACH (i, z->rank)
        EACH (k, lanes) {
            mag_ptr term = last.at + starts[output_gate(C, i)] * lanes + k;
            mag_mul_2exp_si(term, term, unit_of(z, i, k));
            mag_add(rows.at + i * lanes + k, rows.at + i * lanes + k, term);
        }
    return rows;
}

/* The bits by which ending here costs too much more than the rounding. If there are none, or the
 * series must end, the residual gets both. */
static slong try_to_end(radii *residual, const summation *z, bool must_end) {
    LOCAL_RADII rounding = rounding_residual(z), truncation = truncation_residual(z);
    slong excess = 0;
    EACH (slot, rounding.count)
        excess = FLINT_MAX(excess, size_bits(truncation.at + slot) - size_bits(rounding.at + slot) -
                                       TAIL_BITS);
    if (excess && !must_end)
        return excess;
    radii_add(residual, &rounding);
    radii_add(residual, &truncation);
    return 0;
}

static void set_total(arf_t out, const digit_sum *total, const number_layout *L, slong exponent) {
    LOCAL_FMPZ(sum);
    LOCAL_FMPZ(column);
    for (slong a = L->room - 1; a >= 0; a--) {
        const digit_sum own = total[total_index(L, 0, a, 0)];
        fmpz_mul_2exp(sum, sum, DIGIT_BITS);
        fmpz_set_signed_uiui(column, (ulong)(own >> FLINT_BITS), (ulong)own);
        fmpz_add(sum, sum, column);
    }
    arf_set_fmpz(out, sum);
    arf_mul_2exp_si(out, out, exponent);
}

static void read_off(sweep *out, summation *z) {
    const number_layout *L = &z->R.L;
    out->end = balls_new(z->rank * L->lanes);
    EACH (i, z->rank)
        EACH (k, L->lanes) {
            const slong slot = i * L->lanes + k;
            acb_ptr x = out->end.at + slot;
            EACH (part, L->parts)
                set_total(arb_midref(part ? acb_imagref(x) : acb_realref(x)),
                          z->totals + total_index(L, i, 0, part) + k, L, unit_of(z, i, k));
            mag_mul_2exp_si(z->norms.at + slot, z->norms.at + slot, unit_of(z, i, k));
        }
    SWAP(out->norms, z->norms);
    out->rise = z->rise;
}

static sweep_outcome sum_series(sweep *out, summation *z, const balls *start) {
    z->totals = NEW(digit_sum, total_index(&z->R.L, z->rank, 0, 0));
    z->norms = radii_new(start->count);
    out->residual = radii_new(start->count);
    if (!take_start(z, &out->residual, start))
        return NO_ROOM;
    z->T = tiling_new(&z->R);
    for (slong next_check = 0;;) {
        bool must_end = false;
        if (!take_round(&must_end, z))
            return NO_ROOM;
        if (z->request.last_rise && z->rise > z->request.last_rise)
            return STILL_RISING;
        if (!must_end && (z->height > QUIET_BITS || z->terms < next_check))
            continue;
        const slong excess = try_to_end(&out->residual, z, must_end);
        if (!excess)
            break;
        next_check = z->terms + FLINT_MIN(excess, z->terms / 4 + 2);
    }
    read_off(out, z);
    return SWEPT;
}

sweep_outcome sweep_series(sweep *out, const balls *start, sweep_request request) {
    const recurrence *g = request.G->g;
    const slong rank = g->C->M->rank;
    *out = (sweep){0};
    const slong slope = g->accuracy.orders > 1 ? choose_slope(start, request.lanes) : 0;
    OWNED slong *exponents = NEW(slong, rank);
    if (!choose_exponents(exponents, start, request, slope))
        return EXTREME_NUMBERS;
    OWNED slong *starts = history_starts(g);
    const bool is_real = recurrence_is_real(g) && _acb_vec_is_real(start->at, start->count);
    number_layout L = {request.lanes, is_real ? 1 : 2,
                       digits_for_bits(request.precision + GUARD_BITS + GROWTH_BITS) + 1,
                       .starts = starts};
    sweep_outcome outcome = NO_ROOM;
    for (slong k = 0; k < MOST_WIDENINGS && outcome == NO_ROOM; k++) {
        sweep_clear(out);
        SCOPED(summation_clear) summation z = {request, g, rank, .slope = slope};
        if (!registers_init(&z.R, g, L, exponents, slope, request.simd))
            return EXTREME_NUMBERS;
        outcome = sum_series(out, &z, start);
        L.room += WORD(2) << k;
    }
    return outcome;
}

void sweep_clear(sweep *s) {
    balls_clear(&s->end);
    radii_clear(&s->residual);
    radii_clear(&s->norms);
}

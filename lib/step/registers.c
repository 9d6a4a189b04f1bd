#include "step/registers.h"

/* With fewer lanes, the wide loops are no faster. */
enum { LEAST_WIDE_LANES = 2 };

static digit *align_to_wide_lanes(digit *x) {
    return x + (-(uintptr_t)x / sizeof *x) % WIDE_LANES;
}

bool registers_init(registers *R, const recurrence *g, number_layout L, const slong *exponents,
                    slong slope, simd_choice simd) {
    const slong gates = g->C->gates.count;
    const wide_loops *wide = L.lanes >= LEAST_WIDE_LANES ? wide_loops_for(simd) : NULL;
    L.pitch = wide ? wide_pitch(L.lanes) : L.lanes;
    *R = (registers){.C = g->C, .L = L, .wide = wide};
    if (!wiring_init(&R->W, g, &L, exponents, slope))
        return false;
    slong columns = 0;
    EACH (n, gates)
        columns = FLINT_MAX(columns, column_count(&R->W, n, L.room));
    /* The sums come first, and then a gap into which a shift may point. */
    const slong before = 2 * columns * WIDE_LANES + L.pitch;
    R->storage = NEW(digit, WIDE_LANES + before + number_index(&L, L.starts[gates], 0));
    R->wide_sums = align_to_wide_lanes(R->storage);
    R->numbers = R->wide_sums + before;
    R->cell_widths = NEW(slong, L.starts[gates]);
    R->widths = NEW(slong, gates);
    R->peaks = NEW(slong, gates * L.lanes);
    R->sums = NEW(digit_sum, 2 * columns);
    return true;
}

void registers_clear(registers *R) {
    wiring_clear(&R->W);
    flint_free(R->storage);
    flint_free(R->cell_widths);
    flint_free(R->widths);
    flint_free(R->peaks);
    flint_free(R->sums);
    *R = (registers){0};
}

/* The part is below 2 to this power, which is 0 only for 0. */
static inline slong part_bits(const digit *x, slong width, slong distance) {
    while (width && !x[(width - 1) * distance])
        width--;
    if (!width)
        return 0;
    return width * DIGIT_BITS + FLINT_BITS - DIGIT_BITS -
           __builtin_clzl((ulong)FLINT_ABS(x[(width - 1) * distance]));
}

static inline void note_peak(registers *R, slong which, slong lane, slong bits) {
    slong *peak = R->peaks + which * R->L.lanes + lane;
    *peak = FLINT_MAX(*peak, bits);
}

/* Of a gate's newest coefficient. */
static inline void note_width(registers *R, slong which, slong bits) {
    slong *own = R->cell_widths + R->L.starts[which];
    const slong width = digits_for_bits(bits);
    *own = FLINT_MAX(*own, width);
    R->widths[which] = FLINT_MAX(R->widths[which], width);
}

slong registers_store(registers *R, slong which, slong lane, const acb_t x, slong exponent) {
    const number_layout *L = &R->L;
    OWNED digit *digits = NEW(digit, L->room);
    slong most = 0;
    EACH (part, L->parts) {
        if (!digits_from_arf(digits, L->room, arb_midref(part ? acb_imagref(x) : acb_realref(x)),
                             exponent))
            return -1;
        EACH (a, L->room)
            registers_at(R, which, 0, lane)[a * digit_distance(L) + part * L->pitch] = digits[a];
        const slong bits = part_bits(digits, L->room, 1);
        most = FLINT_MAX(most, bits);
    }
    note_peak(R, which, lane, most);
    note_width(R, which, most);
    return most;
}

/* Delays a gate's coefficients by one, and makes the newest 0. */
static void advance(registers *R, slong which) {
    if (!R->widths[which])
        return;
    const slong first = R->L.starts[which], depth = R->L.starts[which + 1] - first;
    slong *widths = R->cell_widths + first, widest = 0;
    for (slong d = depth - 1; d > 0; d--) {
        copy_cell(registers_at(R, which, d, 0), widths + d, registers_at(R, which, d - 1, 0),
                  widths[d - 1], &R->L);
        widest = FLINT_MAX(widest, widths[d]);
    }
    memset(registers_at(R, which, 0, 0), 0,
           (size_t)(widths[0] * digit_distance(&R->L)) * sizeof(digit));
    widths[0] = 0;
    R->widths[which] = widest;
}

static wide_target target_of(const registers *R, slong which, slong width) {
    return (wide_target){&R->L, registers_at(R, which, 0, 0), R->peaks + which * R->L.lanes, width};
}

typedef struct {
    const weight_digit *weights;
    slong count, distance;
} products;

/* With a constant width, the sums stay in the processor's registers. */
static inline __attribute__((always_inline)) void
add_columns(digit_sum *sums, const digit *numbers, products p, bool is_minus, const slong width) {
    digit_sum column[4] = {0};
    EACH (k, p.count) {
        const digit *x = numbers + p.weights[k].offset;
#pragma GCC unroll 4
        EACH (a, width)
            column[a] += (digit_sum)p.weights[k].value * x[a * p.distance];
    }
#pragma GCC unroll 4
    EACH (a, width)
        sums[a] = is_minus ? sums[a] - column[a] : sums[a] + column[a];
}

static inline __attribute__((always_inline)) void
add_products(digit_sum *sums, const digit *numbers, products p, bool is_minus, slong width) {
    for (; width > 4; width -= 3, sums += 3, numbers += 3 * p.distance)
        add_columns(sums, numbers, p, is_minus, 3);
    if (width == 4)
        add_columns(sums, numbers, p, is_minus, 4);
    else if (width == 3)
        add_columns(sums, numbers, p, is_minus, 3);
    else if (width == 2)
        add_columns(sums, numbers, p, is_minus, 2);
    else
        add_columns(sums, numbers, p, is_minus, 1);
}

/* Leaves the sums 0, and returns the bits, or -1 if there is no room. */
static inline slong round_sums(digit *out, digit_sum *sums, slong count, slong room,
                               slong distance) {
    digit_sum carry = sums[0];
    sums[0] = 0;
    take_digit(&carry);
    bool fits = true;
    for (slong a = 1; a < count; a++) {
        carry += sums[a];
        sums[a] = 0;
        const digit next = take_digit(&carry);
        if (a <= room)
            out[(a - 1) * distance] = next;
        else
            fits &= !next;
    }
    return fits && !carry ? part_bits(out, FLINT_MIN(count - 1, room), distance) : -1;
}

/* Returns as round_sums. */
static slong run_lane(registers *R, slong n, slong lane, slong width) {
    const wiring *W = &R->W;
    const number_layout L = R->L;
    const slong count = column_count(W, n, width), distance = digit_distance(&L);
    digit_sum *real = R->sums, *imaginary = real + count;
    for (slong k = W->gates[n].first_bundle; k < W->gates[n + 1].first_bundle; k++) {
        const bundle *b = W->bundles.at + k;
        const slong skipped = skipped_digits(b), first = b->place + 1 + skipped;
        const products p = {W->digits.at + b->first, W->counts.at[k * L.lanes + lane], distance};
        if (skipped >= width || !p.count)
            continue;
        EACH (part, L.parts)
            add_products((part != b->is_imaginary ? imaginary : real) + first,
                         R->numbers + skipped * distance + part * L.pitch + lane, p,
                         part && b->is_imaginary, width - skipped);
    }
    digit *out = registers_at(R, n, 0, lane);
    slong most = 0;
    EACH (part, L.parts) {
        const slong bits =
            round_sums(out + part * L.pitch, real + part * count, count, L.room, distance);
        if (bits < 0)
            return bits;
        most = FLINT_MAX(most, bits);
    }
    note_peak(R, n, lane, most);
    return most;
}

/* False if there is no room. */
static bool run_gate(registers *R, slong n, slong width) {
    const gate_wiring *own = R->W.gates + n;
    if (R->wide && !own->reads_own_lanes &&
        own[1].first_digit - own->first_digit <= MOST_WIDE_DIGITS) {
        const wide_target z = target_of(R, n, width);
        const slong bits = R->wide->run_gate(&z, &R->W, n, R->numbers, R->wide_sums);
        if (bits >= 0)
            note_width(R, n, bits);
        return bits >= 0;
    }
    EACH (lane, R->L.lanes) {
        const slong bits = run_lane(R, n, lane, FLINT_MAX(width, R->widths[n]));
        if (bits < 0)
            return false;
        note_width(R, n, bits);
    }
    return true;
}

bool registers_run(registers *R, slong row) {
    const circuit *C = R->C;
    for (slong n = C->row_starts[row]; n < C->row_starts[row + 1]; n++) {
        const gate *z = C->gates.at + n;
        advance(R, n);
        slong width = R->widths[n];
        EACH (k, C->filters.at[z->filter].taps.count)
            width = FLINT_MAX(width, R->widths[C->inputs.at[z->first_input + k]]);
        if (width && column_count(&R->W, n, width) >= LEAST_COLUMNS && !run_gate(R, n, width))
            return false;
    }
    return true;
}

/* The remainder is smaller than the divisor, which is below 2^24. The base is high times the
 * divisor, plus low. Returns the bits. */
static inline slong divide(digit *out, const digit *x, slong width, slong distance, slong divisor) {
    const digit base = (digit)1 << DIGIT_BITS, high = base / divisor, low = base % divisor;
    digit remainder = 0;
    for (slong a = width - 1; a >= 0; a--) {
        const digit rest = remainder * low + x[a * distance];
        out[a * distance] = remainder * high + rest / divisor;
        remainder = rest % divisor;
    }
    digit_sum carry = 0;
    EACH (a, width) {
        carry += out[a * distance];
        out[a * distance] = take_digit(&carry);
    }
    assert(!carry);
    return part_bits(out, width, distance);
}

static slong divide_lanes(registers *R, slong unknown, const digit *x, slong width, slong divisor) {
    digit *out = registers_at(R, unknown, 0, 0);
    slong most = 0;
    EACH (part, R->L.parts)
        EACH (lane, R->L.lanes) {
            const slong at = part * R->L.pitch + lane,
                        bits = divide(out + at, x + at, width, digit_distance(&R->L), divisor);
            note_peak(R, unknown, lane, bits);
            most = FLINT_MAX(most, bits);
        }
    return most;
}

slong registers_integrate(registers *R, slong unknown, slong divisor) {
    assert(divisor > 0 && divisor < WORD(1) << 24);
    const slong row = output_gate(R->C, unknown), width = R->cell_widths[R->L.starts[row]];
    advance(R, unknown);
    if (!width)
        return 0;
    const digit *x = registers_at(R, row, 0, 0);
    const wide_target z = target_of(R, unknown, width);
    const slong bits =
        R->wide ? R->wide->divide(&z, x, divisor) : divide_lanes(R, unknown, x, width, divisor);
    note_width(R, unknown, bits);
    return bits;
}

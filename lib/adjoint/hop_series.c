/* For any row phi(z) whatever,
 *
 *     the integral of R Y dy  =  phi Y between the ends  -  the integral of (phi' + y' (phi A - R))
 * Y dz.
 *
 * So a hop takes a polynomial phi for which that residual is small, and its error is the residual's
 * largest modulus times the envelope of Y. No error is carried on, and nothing is assumed of the
 * other solutions of the system. R is one more row of A, against which phi has the entry -1.
 *
 * Every signal is an exact polynomial. We bound its distance, for z in [0, 1], from the function of
 * phi that it stands for, by one number for all its entries, in units. |s| is the sum of the moduli
 * of the terms of s. Let a filter's output s miss (1 - a z) s = (p + q z) g by a polynomial d, and
 * its input g be off by e. Then s is off by at most (|d| + (|p| + |q|) e)/(1 - |a|). In d are the
 * rounding of each term, the errors of the taps times |s| and |g|, and the term after the last. */
#include "adjoint/hop_series.h"

enum { FEWEST_TERMS = 4, NEAR_BITS = 30, SPARE_WIRE_DIGITS = 8 };

/* A slab, and what the bounds need of all its terms so far. */
typedef struct {
    slab now;
    mag_struct norm;
    slong bits; /* of the last */
} wire;

typedef struct {
    wire input, output;
    slab earlier; /* input */
} filter_state;

typedef struct {
    const network *N;
    product_loop *run;
    wire phi;
    slab sum, scratch;
    filter_state *states; /* by level, and then the last */
    slab *sources;        /* by level */
    slab one;
    slab_product unit;
    slab_product *products;
    slong widest;
} hop_state;

static wire wire_new(slong entries, slong room) {
    return (wire){.now = slab_new(entries, room)};
}

static void wire_clear(wire *s) {
    slab_clear(&s->now);
    mag_clear(&s->norm);
}

static void take_note(wire *s, hop_state *H) {
    s->bits = slab_bits(&s->now);
    mag_add_ui_2exp_si(&s->norm, &s->norm, 1, s->bits);
    H->widest = FLINT_MAX(H->widest, s->bits / SLAB_BITS + 1);
}

static void hop_state_clear(hop_state *H) {
    wire_clear(&H->phi);
    slab_clear(&H->sum);
    slab_clear(&H->scratch);
    slab_clear(&H->one);
    EACH (k, H->N->levels.count + 1) {
        wire_clear(&H->states[k].input);
        wire_clear(&H->states[k].output);
        slab_clear(&H->states[k].earlier);
        slab_clear(H->sources + k);
    }
    flint_free(H->states);
    flint_free(H->sources);
    flint_free(H->products);
}

static const filter_level *level_at(const network *N, slong k) {
    return k < N->levels.count ? N->levels.at + k : &N->last;
}

static hop_state hop_state_new(const network *N, slong room) {
    const slong rank = N->F->S->rank, depth = N->levels.count;
    hop_state H = {N,
                   choose_product_loop(N->F->S->s->whole.G->context->simd),
                   wire_new(rank, room),
                   slab_new(rank, room),
                   slab_new(1, room + SLAB_BLOCK),
                   NEW(filter_state, depth + 1),
                   NEW(slab, depth + 1),
                   slab_new(1, 2),
                   .products = NEW(slab_product, N->channels.count + rank + TAPS)};
    EACH (k, depth + 1) {
        const slong channels = level_at(N, k)->channels;
        H.states[k] = (filter_state){wire_new(channels, room), wire_new(channels, room),
                                     slab_new(channels, room)};
        H.sources[k] = slab_new(k < depth ? channels : 0, room);
    }
    LOCAL_ACB(one);
    acb_one(one);
    EACH (lane, SLAB_LANES)
        slab_set(&H.one, lane, one, 0);
    H.unit = slab_multiplier(&H.one, 0, 0);
    return H;
}

/* One term */

static void add_product(hop_state *H, slong *count, slab_product p, const slab *v, slong group) {
    if (group >= v->groups || p.low == p.high || !v->widths[group])
        return;
    p.value = slab_group(v, group);
    p.width = v->widths[group];
    H->products[(*count)++] = p;
}

/* For one group of the columns of a matrix. */
static slong add_row_products(hop_state *H, const multipliers *M, const slab *row, slong rows,
                              slong group) {
    const slong groups = rows ? M->digits.groups / rows : 0;
    slong count = 0;
    EACH (i, rows) {
        const slong before = count;
        add_product(H, &count, M->groups[i * groups + group], row, i / SLAB_LANES);
        if (count > before) {
            H->products[before].value += i % SLAB_LANES;
            H->products[before].is_broadcast = true;
        }
    }
    return count;
}

static bool run_filters(hop_state *H, slong k) {
    const filter_level *level = level_at(H->N, k);
    filter_state *s = H->states + k;
    const slab *operands[TAPS] = {&s->output.now, &s->input.now, &s->earlier};
    take_note(&s->input, H);
    EACH (group, s->output.now.groups) {
        slong count = 0;
        EACH (tap, TAPS)
            add_product(H, &count, level->taps[tap].groups[group], operands[tap], group);
        if (!slab_sum_products(&s->output.now, group, H->products, count, &H->scratch, H->run))
            return false;
    }
    take_note(&s->output, H);
    SWAP(s->input.now, s->earlier);
    return true;
}

/* From term n of phi to the next. False if there is no room. */
static bool advance(hop_state *H, slong n) {
    const network *N = H->N;
    const slong rank = N->F->S->rank, depth = N->levels.count;
    take_note(&H->phi, H);
    slab_accumulate(&H->sum, &H->phi.now);
    for (slong k = depth - 1; k >= 0; k--) {
        slab *input = &H->states[k].input.now;
        EACH (group, input->groups) {
            slong count = add_row_products(H, &N->levels.at[k].entries, &H->phi.now, rank, group);
            if (k + 1 < depth)
                add_product(H, &count, H->unit, &H->states[k + 1].output.now, group);
            if (!n)
                add_product(H, &count, H->unit, H->sources + k, group);
            if (!slab_sum_products(input, group, H->products, count, &H->scratch, H->run))
                return false;
        }
        if (!run_filters(H, k))
            return false;
    }
    slab *input = &H->states[depth].input.now;
    EACH (group, input->groups) {
        const slong count =
            add_row_products(H, &N->exits, &H->states->output.now, N->channels.count, group);
        if (!slab_sum_products(input, group, H->products, count, &H->scratch, H->run))
            return false;
    }
    if (!run_filters(H, depth))
        return false;
    slab_divide(&H->phi.now, &H->states[depth].output.now, -(n + 1));
    return true;
}

/* The error */

/* Adds that of a row times a matrix, or of a filter's product, in all terms. */
static void add_product_error(mag_t error, const hop_state *H, const multipliers *M, const wire *s,
                              slong rows, slong terms) {
    LOCAL_MAG(own);
    mag_set_ui(own, (ulong)(terms * slab_rounding(H->widest)));
    mag_addmul(own, &M->error, &s->norm);
    mag_mul_ui(own, own, (ulong)rows);
    mag_add(error, error, own);
}

/* From the error of the input to that of the output. */
static void pass_error(mag_t error, const hop_state *H, slong k, slong terms) {
    const multipliers *taps = level_at(H->N, k)->taps;
    const filter_state *s = H->states + k;
    LOCAL_MAG(x);
    mag_add(x, &taps[DIRECT].size, &taps[DELAYED].size);
    mag_mul(error, error, x);
    EACH (tap, TAPS) {
        const wire *operand = tap == FEEDBACK ? &s->output : &s->input;
        add_product_error(error, H, taps + tap, operand, 1, terms);
        mag_mul_2exp_si(x, &taps[tap].size, operand->bits);
        if (tap != DIRECT)
            mag_add(error, error, x);
    }
    mag_one(x);
    mag_sub_lower(x, x, &taps[FEEDBACK].size);
    mag_div(error, error, x);
}

/* A source is within 1, and so is the start. A division by n leaves at most 2 n in the residual,
 * and the term that was computed last is not in phi. */
static void bound_residual(mag_t error, const hop_state *H, hop_request request, slong terms) {
    const network *N = H->N;
    const slong rank = N->F->S->rank;
    mag_zero(error);
    for (slong k = N->levels.count - 1; k >= 0; k--) {
        add_product_error(error, H, &N->levels.at[k].entries, &H->phi, rank, terms);
        mag_add_ui(error, error, (ulong)terms + 1);
        pass_error(error, H, k, terms);
    }
    LOCAL_MAG(x);
    mag_mul_ui(x, &N->exits.size, (ulong)N->channels.count);
    mag_mul(error, error, x);
    add_product_error(error, H, &N->exits, &H->states->output, N->channels.count, terms);
    network_slack(x, N, &H->phi.norm, request.output, request.shift);
    mag_add(error, error, x);
    pass_error(error, H, N->levels.count, terms);
    mag_add_ui_2exp_si(error, error, 1, H->states[N->levels.count].output.bits);
    mag_add_ui(error, error, (ulong)(terms * terms + terms + 1));
}

/* The hop */

slong source_bits(const network *N, slong output) {
    LOCAL_MAG(size);
    slong bits = WORD_MIN / 2;
    EACH (k, N->levels.count)
        EACH (c, N->levels.at[k].channels) {
            acb_get_mag(size, channel_entry(N, k, c, N->F->S->rank + output));
            bits = FLINT_MAX(bits, size_bits(size) - N->levels.at[k].units[c]);
        }
    return bits;
}

static bool set_start(hop_state *H, const balls *start, hop_request request) {
    const network *N = H->N;
    EACH (j, start->count)
        if (!slab_set(&H->phi.now, j, start->at + j, N->of_masters[j] + request.shift))
            return false;
    if (request.output < 0)
        return true;
    LOCAL_ACB(x);
    EACH (k, N->levels.count)
        EACH (c, N->levels.at[k].channels) {
            acb_neg(x, channel_entry(N, k, c, start->count + request.output));
            if (!slab_set(H->sources + k, c, x, N->levels.at[k].units[c] + request.shift))
                return false;
        }
    return true;
}

static slong room_for(const network *N) {
    slong integer_bits = 0;
    EACH (k, N->levels.count)
        integer_bits = FLINT_MAX(integer_bits, size_bits(&N->levels.at[k].entries.size));
    return FLINT_MIN(2 * N->fraction + integer_bits / SLAB_BITS + SPARE_WIRE_DIGITS,
                     MOST_SLAB_DIGITS);
}

hop_outcome sum_hop(functional *next, slong *last_bits, const balls *start, hop_request request) {
    const network *N = request.N;
    SCOPED(hop_state_clear) hop_state H = hop_state_new(N, room_for(N));
    if (!set_start(&H, start, request))
        return NOT_FALLING;
    slong terms = 0, peak = 0;
    for (*last_bits = 0; terms < FEWEST_TERMS || *last_bits > request.floor_bits;) {
        if (terms > 3 * peak + FLINT_BITS)
            return *last_bits < request.floor_bits + NEAR_BITS ? STALLED : NOT_FALLING;
        if (!advance(&H, terms++))
            return NOT_FALLING;
        const slong bits = slab_bits(&H.phi.now);
        *last_bits = FLINT_MAX(bits, H.phi.bits);
        peak = FLINT_MAX(peak, bits);
    }
    LOCAL_MAG(residual);
    LOCAL_MAG(worth);
    bound_residual(residual, &H, request, terms);
    next->row = balls_new(start->count);
    EACH (j, start->count) {
        slab_get(next->row.at + j, &H.sum, j, N->of_masters[j] + request.shift);
        mag_mul_2exp_si(worth, request.sizes->at + j, N->of_masters[j] + request.shift);
        mag_addmul(&next->error, residual, worth);
    }
    return SUMMED;
}

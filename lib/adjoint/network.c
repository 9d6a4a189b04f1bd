#include "adjoint/network.h"

enum {
    DRIFT_BITS = 6, /* by which a unit may be off before all matrices are scaled again */
    INTEGER_DIGITS = 2,
    MOST_UNIT_BITS = 1 << 24
};

static void multipliers_clear(multipliers *M) {
    slab_clear(&M->digits);
    flint_free(M->groups);
    mag_clear(&M->size);
    mag_clear(&M->error);
    *M = (multipliers){0};
}

static void level_clear(filter_level *level) {
    flint_free(level->units);
    multipliers_clear(&level->entries);
    EACH (tap, TAPS)
        multipliers_clear(level->taps + tap);
}

void network_clear(network *N) {
    flint_free(N->channels.at);
    flint_free(N->of_masters);
    flint_free(N->of_channels);
    EACH (k, N->levels.count)
        level_clear(N->levels.at + k);
    flint_free(N->levels.at);
    multipliers_clear(&N->exits);
    level_clear(&N->last);
    balls_clear(&N->taps);
    radii_clear(&N->slacks);
}

static slong deepest(const fractions *F) {
    slong depth = 1;
    EACH (b, F->blocks.count)
        depth = FLINT_MAX(depth, F->blocks.at[b].order);
    return depth;
}

/* Long chains come first, and real ones before complex ones, whose groups cost twice as much. */
static void list_channels(network *N, slong order, bool is_real) {
    EACH (b, N->F->blocks.count) {
        const fraction_block *block = N->F->blocks.at + b;
        if (block->order != order || is_real != (!block->pole || acb_is_real(&block->pole->point)))
            continue;
        EACH (index, block->width)
            PUSH(N->channels, (channel){block, index});
    }
}

network network_new(const fractions *F) {
    const slong depth = deepest(F), rank = F->S->rank;
    network N = {F,
                 F->S->precision / SLAB_BITS + 2,
                 .of_masters = NEW(slong, rank),
                 .last = {.channels = rank},
                 .taps = balls_new(F->blocks.count * depth * TAPS),
                 .slacks = radii_new(F->blocks.count * depth)};
    EACH (k, depth)
        PUSH(N.levels, (filter_level){0});
    for (slong k = depth - 1; k >= 0; k--) {
        list_channels(&N, k + 1, true);
        list_channels(&N, k + 1, false);
        N.levels.at[k] = (filter_level){N.channels.count, .units = NEW(slong, N.channels.count)};
    }
    N.of_channels = NEW(slong, N.channels.count);
    return N;
}

static slong place_of_level(const network *N, const fraction_block *block, slong k) {
    return (block - N->F->blocks.at) * N->levels.count + k;
}

static acb_ptr taps_of(const network *N, const fraction_block *block, slong k) {
    return N->taps.at + place_of_level(N, block, k) * TAPS;
}

/* The taps */

/* (above[0] + above[1] z)/(below[0] + below[1] z) */
static void set_taps(acb_ptr taps, acb_srcptr above, acb_srcptr below, slong precision) {
    LOCAL_ACB(inverse);
    acb_inv(inverse, below, precision);
    acb_neg(taps + FEEDBACK, below + 1);
    _acb_vec_set(taps + DIRECT, above, 2);
    _acb_vec_scalar_mul(taps, taps, TAPS, inverse, precision);
}

/* With y = point/bent, y' is speed/bent^2, and y less a pole is gap/bent. */
static void find_taps(network *N, hop h) {
    const slong precision = N->F->S->precision;
    LOCAL_BALLS lines = balls_new(8);
    acb_ptr speed = lines.at, bent = lines.at + 2, point = lines.at + 4, gap = lines.at + 6;
    acb_one(bent);
    acb_set_d(bent + 1, h.bend);
    acb_set_d_d(point, creal(h.from), cimag(h.from));
    acb_set_d_d(speed, creal(h.to), cimag(h.to));
    acb_sub(speed, speed, point, precision);
    acb_addmul(speed, speed, bent + 1, precision);
    acb_mul(point + 1, point, bent + 1, precision);
    acb_add(point + 1, point + 1, speed, precision);
    EACH (b, N->F->blocks.count) {
        const fraction_block *block = N->F->blocks.at + b;
        _acb_vec_set(gap, block->pole ? point : bent, 2);
        if (block->pole)
            _acb_vec_scalar_submul(gap, bent, 2, &block->pole->point, precision);
        set_taps(taps_of(N, block, 0), speed, gap, precision);
        for (slong k = 1; k < block->order; k++)
            set_taps(taps_of(N, block, k), block->pole ? bent : point, gap, precision);
    }
}

static void gain_of(mag_t gain, acb_srcptr taps) {
    mag_zero(gain);
    add_size(gain, taps + DIRECT);
    add_size(gain, taps + DELAYED);
}

/* The units */

static slong bits_of(const acb_t x) {
    LOCAL_MAG(size);
    acb_get_mag(size, x);
    return size_bits(size);
}

static slong output_unit(const network *N, slong k, slong c) {
    return k ? N->levels.at[k - 1].units[c] : N->of_channels[c];
}

static slong gain_bits(const network *N, slong k, slong c) {
    LOCAL_MAG(gain);
    gain_of(gain, taps_of(N, N->channels.at[c].block, k));
    return size_bits(gain);
}

static bool has_drifted(const network *N, const radii *sizes) {
    slong low = WORD_MAX, high = WORD_MIN;
    EACH (j, sizes->count) {
        low = FLINT_MIN(low, size_bits(sizes->at + j) + N->of_masters[j]);
        high = FLINT_MAX(high, size_bits(sizes->at + j) + N->of_masters[j]);
    }
    if (!N->is_scaled || high - low > 2L * DRIFT_BITS)
        return true;
    EACH (k, N->levels.count)
        EACH (c, N->levels.at[k].channels)
            if (labs(N->levels.at[k].units[c] + gain_bits(N, k, c) - output_unit(N, k, c)) >
                DRIFT_BITS)
                return true;
    return false;
}

static acb_srcptr exit_of(channel c, slong master) {
    return c.block->exits.at + master * c.block->width + c.index;
}

static bool choose_units(network *N, const radii *sizes) {
    bool is_moderate = true;
    EACH (j, sizes->count) {
        N->of_masters[j] = -size_bits(sizes->at + j);
        is_moderate &= labs(N->of_masters[j]) < MOST_UNIT_BITS;
    }
    EACH (c, N->channels.count) {
        N->of_channels[c] = WORD_MAX;
        EACH (j, sizes->count)
            N->of_channels[c] = FLINT_MIN(
                N->of_channels[c], N->of_masters[j] - bits_of(exit_of(N->channels.at[c], j)));
    }
    EACH (k, N->levels.count)
        EACH (c, N->levels.at[k].channels) {
            N->levels.at[k].units[c] = output_unit(N, k, c) - gain_bits(N, k, c);
            is_moderate &= labs(N->levels.at[k].units[c]) < MOST_UNIT_BITS;
        }
    return is_moderate;
}

/* The multipliers */

/* A number times 2^exponent. */
typedef struct {
    acb_srcptr x;
    slong exponent;
} scaled_number;

/* By row and column. Each row starts a new group. */
static bool set_multipliers(multipliers *M, const scaled_number *numbers, slong rows, slong columns,
                            slong fraction) {
    multipliers_clear(M);
    LOCAL_MAG(size);
    EACH (k, rows * columns) {
        acb_get_mag(size, numbers[k].x);
        mag_mul_2exp_si(size, size, numbers[k].exponent);
        mag_max(&M->size, &M->size, size);
        disc_radius(size, numbers[k].x);
        mag_mul_2exp_si(size, size, numbers[k].exponent);
        mag_max(&M->error, &M->error, size);
    }
    mag_add_ui_2exp_si(&M->error, &M->error, 1, -fraction * SLAB_BITS);
    mag_add(&M->size, &M->size, &M->error);
    const slong room = fraction + FLINT_MAX(size_bits(&M->size), 0) / SLAB_BITS + INTEGER_DIGITS,
                width = slab_groups(columns) * SLAB_LANES;
    if (room > MOST_SLAB_DIGITS)
        return false;
    M->digits = slab_new(rows * width, room);
    EACH (row, rows)
        EACH (column, columns) {
            const scaled_number *number = numbers + row * columns + column;
            if (!slab_set(&M->digits, row * width + column, number->x,
                          -fraction * SLAB_BITS - number->exponent))
                return false;
        }
    M->groups = NEW(slab_product, M->digits.groups);
    EACH (group, M->digits.groups)
        M->groups[group] = slab_multiplier(&M->digits, group, fraction);
    return true;
}

static bool scale_entries(network *N, slong k) {
    filter_level *level = N->levels.at + k;
    const slong rank = N->F->S->rank;
    OWNED scaled_number *numbers = NEW(scaled_number, rank * level->channels);
    EACH (i, rank)
        EACH (c, level->channels)
            numbers[i * level->channels + c] =
                (scaled_number){channel_entry(N, k, c, i), N->of_masters[i] - level->units[c]};
    return set_multipliers(&level->entries, numbers, rank, level->channels, N->fraction);
}

static bool scale_exits(network *N) {
    const slong rank = N->F->S->rank;
    OWNED scaled_number *numbers = NEW(scaled_number, rank * N->channels.count);
    EACH (c, N->channels.count)
        EACH (j, rank)
            numbers[c * rank + j] = (scaled_number){exit_of(N->channels.at[c], j),
                                                    N->of_channels[c] - N->of_masters[j]};
    return set_multipliers(&N->exits, numbers, N->channels.count, rank, N->fraction);
}

/* The greatest entry of one row, in the units of the masters. */
static void row_slack(mag_t most, const network *N, const fraction_block *block, slong k,
                      slong row) {
    const sampled_stage *S = N->F->S;
    LOCAL_MAG(size);
    mag_zero(most);
    EACH (j, S->rank) {
        mag_mul_2exp_si(size, block->slack.at + (k * (S->rank + S->outputs) + row) * S->rank + j,
                        -N->of_masters[j]);
        mag_max(most, most, size);
    }
}

static void scale_slacks(network *N) {
    LOCAL_MAG(size);
    radii_zero(&N->slacks);
    EACH (b, N->F->blocks.count) {
        const fraction_block *block = N->F->blocks.at + b;
        EACH (k, block->order)
            EACH (i, N->F->S->rank) {
                mag_ptr sum = N->slacks.at + place_of_level(N, block, k);
                row_slack(size, N, block, k, i);
                mag_mul_2exp_si(size, size, N->of_masters[i]);
                mag_add(sum, sum, size);
            }
    }
}

static bool scale_taps(network *N, slong k) {
    filter_level *level = N->levels.at + k;
    OWNED scaled_number *numbers = NEW(scaled_number, level->channels);
    EACH (tap, TAPS) {
        EACH (c, level->channels)
            numbers[c] =
                (scaled_number){taps_of(N, N->channels.at[c].block, k) + tap,
                                tap == FEEDBACK ? 0 : level->units[c] - output_unit(N, k, c)};
        if (!set_multipliers(level->taps + tap, numbers, 1, level->channels, N->fraction))
            return false;
    }
    return true;
}

static bool set_last_taps(network *N, double bend) {
    LOCAL_BALLS taps = balls_new(TAPS);
    acb_set_d(taps.at + FEEDBACK, -bend);
    acb_one(taps.at + DIRECT);
    OWNED scaled_number *numbers = NEW(scaled_number, N->last.channels);
    EACH (tap, TAPS) {
        EACH (j, N->last.channels)
            numbers[j].x = taps.at + tap;
        if (!set_multipliers(N->last.taps + tap, numbers, 1, N->last.channels, N->fraction))
            return false;
    }
    return true;
}

bool network_aim(network *N, hop h, const radii *sizes) {
    find_taps(N, h);
    if (has_drifted(N, sizes)) {
        N->is_scaled = choose_units(N, sizes) && scale_exits(N);
        for (slong k = 0; k < N->levels.count && N->is_scaled; k++)
            N->is_scaled = scale_entries(N, k);
        if (!N->is_scaled)
            return false;
        scale_slacks(N);
    }
    EACH (k, N->levels.count)
        if (!scale_taps(N, k))
            return false;
    return set_last_taps(N, h.bend);
}

void network_slack(mag_t slack, const network *N, const mag_t norm, slong output, slong shift) {
    LOCAL_MAG(chain);
    LOCAL_MAG(size);
    LOCAL_MAG(room);
    mag_zero(slack);
    EACH (b, N->F->blocks.count) {
        const fraction_block *block = N->F->blocks.at + b;
        mag_zero(chain);
        for (slong k = block->order - 1; k >= 0; k--) {
            mag_addmul(chain, norm, N->slacks.at + place_of_level(N, block, k));
            if (output >= 0) {
                row_slack(size, N, block, k, N->F->S->rank + output);
                mag_mul_2exp_si(size, size, -shift);
                mag_add(chain, chain, size);
            }
            gain_of(size, taps_of(N, block, k));
            mag_mul(chain, chain, size);
            acb_get_mag(size, taps_of(N, block, k) + FEEDBACK);
            mag_one(room);
            mag_sub_lower(room, room, size);
            mag_div(chain, chain, room);
        }
        mag_add(slack, slack, chain);
    }
}

/* The lanes of an unknown share a unit, so each vector is first scaled by a power of 2. That is
 * exact, and the series and their residuals are linear in the start. */
#include "step/batch.h"

static const slong NO_SIZE = WORD_MIN;

/* The power that makes the vector as large as the earlier ones in some unknown, and in none larger.
 * `sizes` has their bits by unknown, and gets its own where there are none. */
static slong choose_power(slong *sizes, const balls *v) {
    slong power = WORD_MAX;
    EACH (i, v->count)
        if (sizes[i] != NO_SIZE && !acb_is_zero(v->at + i))
            power = FLINT_MIN(power, sizes[i] - ball_bits(v->at + i));
    if (power == WORD_MAX)
        power = 0;
    EACH (i, v->count)
        if (sizes[i] == NO_SIZE && !acb_is_zero(v->at + i))
            sizes[i] = ball_bits(v->at + i) + power;
    return power;
}

sweep_outcome sweep_batch(sweep *out, const balls *starts, slong count, sweep_request request) {
    if (count == 1)
        return sweep_series(out, starts, request);
    assert(request.lanes == 1);
    const slong rank = starts->count;
    OWNED slong *sizes = NEW(slong, rank), *powers = NEW(slong, count);
    EACH (i, rank)
        sizes[i] = NO_SIZE;
    LOCAL_BALLS start = balls_new(rank * count);
    EACH (k, count) {
        powers[k] = choose_power(sizes, starts + k);
        EACH (i, rank)
            acb_mul_2exp_si(start.at + i * count + k, starts[k].at + i, powers[k]);
    }
    request.lanes = count;
    SCOPED(sweep_clear) sweep all;
    const sweep_outcome outcome = sweep_series(&all, &start, request);
    if (outcome != SWEPT)
        return outcome;
    EACH (k, count) {
        out[k] = (sweep){balls_new(rank), radii_new(rank), .rise = all.rise};
        EACH (i, rank) {
            acb_mul_2exp_si(out[k].end.at + i, all.end.at + i * count + k, -powers[k]);
            mag_mul_2exp_si(out[k].residual.at + i, all.residual.at + i * count + k, -powers[k]);
        }
    }
    return outcome;
}

/* The right side of the adjoint equation on one hop, as filters in fixed point.
 *
 * In z, each partial fraction is a chain of filters (p + q z)/(1 - a z), which take one term of a
 * series at a time. A channel is one such chain. Its filter of the level k gets phi U_k plus the
 * output of the level above, and V takes the outputs of the level 0 back to the masters. A last
 * filter divides by 1 + bend z.
 *
 * Every signal has a power of 2 as its unit, chosen so that one unit matters about as much
 * everywhere. */
#pragma once

#include "adjoint/fractions.h"
#include "adjoint/slab.h"
#include "adjoint/waypoints.h"

enum { FEEDBACK, DIRECT, DELAYED, TAPS }; /* a, p and q */

/* Multipliers, scaled to the units. The bounds are on any one entry. */
typedef struct {
    slab digits;
    slab_product *groups;
    mag_struct size, error;
} multipliers;

typedef struct {
    slong channels;      /* the first so many have this level */
    slong *units;        /* of their inputs */
    multipliers entries; /* by master, and group of channels */
    multipliers taps[TAPS];
} filter_level;

typedef struct {
    const fraction_block *block;
    slong index;
} channel;

typedef struct {
    const fractions *F;
    slong fraction; /* digits of a multiplier */
    VEC(channel) channels;
    slong *of_masters, *of_channels; /* units of phi, and of the outputs of the level 0 */
    VEC(filter_level) levels;
    multipliers exits; /* by channel, and group of masters */
    filter_level last;
    balls taps;   /* by block, level and tap; not scaled */
    radii slacks; /* by block and level: the sum over the rows, in units */
    bool is_scaled;
} network;

/* Of U_k, not scaled. */
static inline acb_srcptr channel_entry(const network *N, slong k, slong c, slong row) {
    const channel own = N->channels.at[c];
    const slong rows = N->F->S->rank + N->F->S->outputs;
    return own.block->entries.at + (k * own.block->width + own.index) * rows + row;
}

network network_new(const fractions *F);
void network_clear(network *N);
/* Sets the taps, and new units if the masters have changed much in size. False if a number is
 * extreme. */
bool network_aim(network *N, hop h, const radii *sizes);
/* The distance between the true right side and what the filters stand for, in units, if the entries
 * of phi are at most `norm`, in units, and that of the output is 1. All units are times 2^shift. */
void network_slack(mag_t slack, const network *N, const mag_t norm, slong output, slong shift);

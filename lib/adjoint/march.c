/* Each hop is tried until its error is small, with shorter steps or more digits. */
#include "adjoint/march.h"

enum {
    SHARE_BITS = 9, /* the first hops aim at so small a share of the tolerance */
    SPARE_BITS = 3, /* and may miss that by so much */
    FIRST_HOPS = 16,
    FIRST_GUARD = 16,
    FIRST_NOISE = 16,
    MOST_CAUTION = 30,
    MOST_HOPS = 5000
};

marcher marcher_new(const fractions *F) {
    return (marcher){network_new(F), FIRST_GUARD, FIRST_NOISE, .last_excess = WORD_MAX};
}

/* The sector is convex, and at most a quarter turn wide on the side that paths take. So the line
 * between the ends stays in it, and comes no nearer to 0 than half of the nearer end. */
static radii sizes_on(const sampled_stage *S, hop h) {
    LOCAL_MAG(least);
    LOCAL_MAG(greatest);
    LOCAL_MAG(modulus);
    LOCAL_ACB(y);
    LOCAL_ARB(argument);
    mag_inf(least);
    const double complex ends[] = {h.from, h.to};
    EACH (k, 2) {
        acb_set_d_d(y, creal(ends[k]), cimag(ends[k]));
        acb_arg(argument, y, MAG_BITS);
        arb_get_mag(modulus, argument);
        assert(mag_get_d(modulus) < envelope_angle(&S->bounds) &&
               cimag(ends[k]) > -creal(ends[k]) / 100);
        acb_get_mag(modulus, y);
        mag_max(greatest, greatest, modulus);
        acb_get_mag_lower(modulus, y);
        mag_min(least, least, modulus);
    }
    mag_mul_2exp_si(least, least, -1);
    const radii sizes = radii_new(S->rank);
    EACH (j, S->rank)
        bound_master(sizes.at + j, S->envelopes + j, least, greatest);
    return sizes;
}

/* Of the largest entry of phi or of the output, for a shift of 0. */
static slong start_bits(const network *N, const balls *row, slong output) {
    slong bits = output < 0 ? WORD_MIN / 2 : source_bits(N, output);
    LOCAL_MAG(size);
    EACH (j, row->count) {
        acb_get_mag(size, row->at + j);
        bits = FLINT_MAX(bits, size_bits(size) - N->of_masters[j]);
    }
    return bits;
}

/* log2 of the most that a unit of phi gives in the integral. */
static slong worth_of_unit(const network *N, const radii *sizes) {
    slong bits = WORD_MIN;
    EACH (j, sizes->count)
        bits = FLINT_MAX(bits, size_bits(sizes->at + j) + N->of_masters[j]);
    return bits;
}

/* Rounding noise is multiplied by the largest entry, even if that cancels in phi itself. */
static slong amplification(const network *N) {
    slong bits = 0;
    EACH (k, N->levels.count)
        bits = FLINT_MAX(bits, size_bits(&N->levels.at[k].entries.size));
    return bits;
}

/* False if it must be tried again. `allowed` is log2 of its error. */
static bool try_hop(functional *phi, marcher *M, hop h, slong output, slong allowed) {
    const network *N = &M->N;
    LOCAL_RADII sizes = sizes_on(N->F->S, h);
    if (!network_aim(&M->N, h, &sizes)) {
        mag_inf(&phi->error);
        return true;
    }
    const slong floor_bits = M->noise + amplification(N),
                wanted = allowed - M->guard - worth_of_unit(N, &sizes) - floor_bits,
                finest = start_bits(N, &phi->row, output) - N->F->S->precision - floor_bits;
    SCOPED(functional_clear) functional next = {0};
    slong last_bits = 0;
    const hop_outcome outcome =
        sum_hop(&next, &last_bits, &phi->row,
                (hop_request){N, output, &sizes, FLINT_MAX(wanted, finest), floor_bits});
    if (outcome != SUMMED) {
        M->caution++;
        if (outcome == STALLED)
            M->noise += last_bits - floor_bits + 2;
        else if (M->caution > 2)
            M->noise += FIRST_NOISE;
        return false;
    }
    const slong excess = size_bits(&next.error) - allowed;
    const bool may_improve = wanted > finest && 2 * excess <= M->last_excess;
    if (may_improve)
        M->guard = FLINT_MAX(
            M->guard + FLINT_MIN(excess > 0 ? excess + 2 : excess / 2, N->F->S->precision), 0);
    M->last_excess = WORD_MAX;
    if (excess > SPARE_BITS && may_improve) {
        M->last_excess = excess;
        return false;
    }
    M->hops++;
    M->caution -= M->caution > 0;
    SWAP(phi->row, next.row);
    mag_add(&phi->error, &phi->error, &next.error);
    return true;
}

void march(functional *phi, marcher *M, slong output, double complex from, double complex to,
           const mag_t tolerance) {
    for (slong count = 0; from != to && mag_cmp(&phi->error, tolerance) <= 0; count++) {
        const hop h = next_hop(M->N.F->S, from, to, M->caution);
        const slong share = SHARE_BITS + 2 * (slong)FLINT_BIT_COUNT((ulong)M->hops / FIRST_HOPS);
        if (count > MOST_HOPS || M->caution > MOST_CAUTION || h.to == from)
            mag_inf(&phi->error);
        else if (try_hop(phi, M, h, output, size_bits(tolerance) - share))
            from = h.to;
    }
}

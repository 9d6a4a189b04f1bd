/* For any row phi(z) whatever,
 *
 *     the integral of R Y dy  =  phi Y between the ends  -  the integral of (phi' + y' (phi A - R))
 * Y dz.
 *
 * So a hop takes a polynomial phi for which that residual is small, and its error is the residual's
 * largest modulus times the envelope of Y. No error is carried on, and nothing is assumed of the
 * other solutions of the system.
 *
 * In z, each partial fraction is a chain of filters (p + q z)/(1 - a z), which take one term of a
 * series at a time. R is one more row of A, against which phi has the entry -1. Every series is
 * kept as an exact polynomial, and a bound on its distance, for z in [0, 1], from the function of
 * phi that it stands for. If a filter's output s misses (1 - a z) s = (p + q z) g by a polynomial
 * d, for the rounding and the last term, and its input g is off by e, then s is off by at most
 * (|d| + (|p| + |q|) e)/(1 - |a|), where |d| adds up the moduli of the coefficients. */
#include "adjoint/march.h"

#include "adjoint/waypoints.h"

enum {
    SHARE_BITS = 10, /* each hop may use so small a share of the tolerance */
    FIRST_GUARD = 16,
    LEAST_BITS = 32,
    FEWEST_TERMS = 4,
    MOST_CAUTION = 30,
    MOST_HOPS = 100000
};

/* Filters */

enum { FEEDBACK, DIRECT, DELAYED, TAPS }; /* a, p and q; and s, g and the g before it */

/* The filters of one level of one block, which share their taps. */
typedef struct {
    balls taps, states;        /* the states are by channel and tap */
    radii of_input, of_output; /* by channel: the rounding so far */
} filter_bank;

typedef VEC(filter_bank) filter_banks;

static void filter_banks_clear(filter_banks *banks) {
    EACH (k, banks->count) {
        balls_clear(&banks->at[k].taps);
        balls_clear(&banks->at[k].states);
        radii_clear(&banks->at[k].of_input);
        radii_clear(&banks->at[k].of_output);
    }
    flint_free(banks->at);
}

/* (above[0] + above[1] z)/(below[0] + below[1] z) */
static void push_bank(filter_banks *banks, slong width, acb_srcptr above, acb_srcptr below,
                      slong precision) {
    const filter_bank bank = {balls_new(TAPS), balls_new(TAPS * width), radii_new(width),
                              radii_new(width)};
    acb_neg(bank.taps.at + FEEDBACK, below + 1);
    _acb_vec_set(bank.taps.at + DIRECT, above, 2);
    _acb_vec_scalar_div(bank.taps.at, bank.taps.at, TAPS, below, precision);
    PUSH(*banks, bank);
}

/* The banks of each block, lowest level first, and at last the common factor 1/(1 + bend z). */
static filter_banks banks_for(const fractions *F, hop h) {
    const slong precision = F->S->precision;
    LOCAL_BALLS all = balls_new(10);
    acb_ptr speed = all.at, bent = all.at + 2, point = all.at + 4, gap = all.at + 6,
            one = all.at + 8;
    acb_one(one);
    acb_one(bent);
    acb_set_d(bent + 1, h.bend);
    acb_set_d_d(point, creal(h.from), cimag(h.from));
    acb_set_d_d(speed, creal(h.to), cimag(h.to));
    acb_sub(speed, speed, point, precision);
    acb_addmul(speed, speed, bent + 1, precision);
    acb_mul(point + 1, point, bent + 1, precision);
    acb_add(point + 1, point + 1, speed, precision);
    filter_banks banks = {0};
    EACH (b, F->blocks.count) {
        const fraction_block *block = F->blocks.at + b;
        _acb_vec_set(gap, block->pole ? point : bent, 2);
        if (block->pole)
            _acb_vec_scalar_submul(gap, bent, 2, &block->pole->point, precision);
        push_bank(&banks, block->width, speed, gap, precision);
        for (slong k = 1; k < block->order; k++)
            push_bank(&banks, block->width, block->pole ? bent : point, gap, precision);
    }
    push_bank(&banks, F->S->rank, one, bent, precision);
    return banks;
}

static acb_ptr bank_state(const filter_bank *bank, slong channel, slong tap) {
    return bank->states.at + TAPS * channel + tap;
}

/* Takes the input, and leaves a spare number in its place. */
static void run_filter(filter_bank *bank, slong channel, acb_t input, slong bits) {
    move_radius(bank->of_input.at + channel, input);
    acb_swap(bank_state(bank, channel, DELAYED), bank_state(bank, channel, DIRECT));
    acb_swap(bank_state(bank, channel, DIRECT), input);
    acb_dot(input, NULL, false, bank->taps.at, 1, bank_state(bank, channel, 0), 1, TAPS, bits);
    move_radius(bank->of_output.at + channel, input);
    acb_swap(bank_state(bank, channel, FEEDBACK), input);
}

/* From a bound on a filter's input to one on its output. */
static void pass_bound(mag_t x, const filter_bank *bank, const mag_t defect) {
    LOCAL_MAG(gain);
    LOCAL_MAG(room);
    add_size(gain, bank->taps.at + DIRECT);
    add_size(gain, bank->taps.at + DELAYED);
    mag_mul(x, x, gain);
    if (defect)
        mag_add(x, x, defect);
    acb_get_mag(gain, bank->taps.at + FEEDBACK);
    mag_one(room);
    mag_sub_lower(room, room, gain);
    mag_div(x, x, room);
}

static void pass_error(mag_t error, const filter_bank *bank, slong channel) {
    LOCAL_ACB(next);
    acb_dot(next, NULL, false, bank->taps.at, DELAYED, bank_state(bank, channel, FEEDBACK), DIRECT,
            2, LEAST_BITS);
    LOCAL_MAG(defect);
    mag_set(defect, bank->of_output.at + channel);
    add_size(defect, next);
    mag_add(error, error, bank->of_input.at + channel);
    pass_bound(error, bank, defect);
}

/* One hop */

typedef struct {
    const fractions *F;
    filter_banks banks;
    balls term, sum, slope; /* of phi; the term has the outputs' entries too */
    radii residual;         /* by master: of the division by n */
    mag_struct norm;        /* of all entries of phi */
} hop_series;

static void hop_series_clear(hop_series *H) {
    filter_banks_clear(&H->banks);
    balls_clear(&H->term);
    balls_clear(&H->sum);
    balls_clear(&H->slope);
    radii_clear(&H->residual);
    mag_clear(&H->norm);
}

/* Adds the block's next term to the slope. `rows` of phi's term may be other than 0. */
static void run_block(hop_series *H, const fraction_block *block, filter_bank *banks, slong rows,
                      slong bits) {
    const slong rank = H->F->S->rank, width = block->width;
    LOCAL_ACB(x);
    for (slong k = block->order - 1; k >= 0; k--)
        EACH (channel, width) {
            acb_dot(x, k + 1 < block->order ? bank_state(banks + k + 1, channel, FEEDBACK) : NULL,
                    false, H->term.at, 1, block->entries.at + (k * width + channel) * H->term.count,
                    1, rows, bits);
            run_filter(banks + k, channel, x, bits);
        }
    EACH (j, rank)
        if (width == rank)
            acb_add(H->slope.at + j, H->slope.at + j, bank_state(banks, j, FEEDBACK), bits);
        else if (width)
            acb_dot(H->slope.at + j, H->slope.at + j, false, bank_state(banks, 0, FEEDBACK), TAPS,
                    block->exits.at + j * width, 1, width, bits);
}

/* From term n to the next. */
static void advance(hop_series *H, slong n, slong bits) {
    const sampled_stage *S = H->F->S;
    _acb_vec_zero(H->slope.at, S->rank);
    filter_bank *banks = H->banks.at;
    EACH (b, H->F->blocks.count) {
        run_block(H, H->F->blocks.at + b, banks, n ? S->rank : H->term.count, bits);
        banks += H->F->blocks.at[b].order;
    }
    LOCAL_MAG(rounding);
    EACH (j, S->rank) {
        acb_ptr x = H->term.at + j;
        add_size(&H->norm, x);
        acb_add(H->sum.at + j, H->sum.at + j, x, S->precision);
        run_filter(banks, j, H->slope.at + j, bits);
        acb_div_si(x, bank_state(banks, j, FEEDBACK), -(n + 1), bits);
        mag_zero(rounding);
        move_radius(rounding, x);
        mag_mul_ui(rounding, rounding, (ulong)n + 1);
        mag_add(H->residual.at + j, H->residual.at + j, rounding);
    }
}

static void add_block_error(radii *errors, const hop_series *H, const fraction_block *block,
                            const filter_bank *banks) {
    const slong rank = errors->count, width = block->width;
    LOCAL_MAG(error);
    LOCAL_MAG(size);
    EACH (channel, width) {
        mag_zero(error);
        for (slong k = block->order - 1; k >= 0; k--)
            pass_error(error, banks + k, channel);
        EACH (j, rank) {
            if (width == rank)
                mag_set_ui(size, j == channel);
            else
                acb_get_mag(size, block->exits.at + j * width + channel);
            mag_addmul(errors->at + j, error, size);
        }
    }
    EACH (j, rank) {
        mag_zero(error);
        for (slong k = block->order - 1; k >= 0; k--) {
            mag_addmul(error, &H->norm, block->slack.at + k * rank + j);
            pass_bound(error, banks + k, NULL);
        }
        mag_add(errors->at + j, errors->at + j, error);
    }
}

/* The polynomial ends before the last term that was computed, so that is in the residual. */
static void bound_hop(mag_t error, hop_series *H, slong terms, const radii *sizes) {
    LOCAL_RADII errors = radii_new(sizes->count);
    const filter_bank *banks = H->banks.at;
    EACH (b, H->F->blocks.count) {
        add_block_error(&errors, H, H->F->blocks.at + b, banks);
        banks += H->F->blocks.at[b].order;
    }
    LOCAL_MAG(last);
    mag_zero(error);
    EACH (j, sizes->count) {
        pass_error(errors.at + j, banks, j);
        acb_get_mag(last, H->term.at + j);
        mag_mul_ui(last, last, (ulong)terms);
        mag_add(last, last, errors.at + j);
        mag_add(last, last, H->residual.at + j);
        move_radius(last, H->sum.at + j);
        mag_addmul(error, last, sizes->at + j);
    }
}

static slong weighted_bits(const balls *term, const radii *sizes) {
    LOCAL_MAG(sum);
    LOCAL_MAG(size);
    EACH (j, sizes->count) {
        acb_get_mag(size, term->at + j);
        mag_addmul(sum, size, sizes->at + j);
    }
    return size_bits(sum);
}

typedef struct {
    const fractions *F;
    slong output;
    slong allowed; /* log2 of the error of one hop */
    slong guard, caution;
} marcher;

typedef enum { HOPPED, AT_FULL_PRECISION, TOO_SLOW } hop_outcome;

/* Terms below 2^floor are left out, and so are digits. */
static hop_outcome sum_hop(functional *next, const marcher *M, const balls *start, hop h,
                           const radii *sizes) {
    const sampled_stage *S = M->F->S;
    SCOPED(hop_series_clear)
    hop_series H = {M->F,
                    banks_for(M->F, h),
                    balls_new(S->rank + S->outputs),
                    balls_new(S->rank),
                    balls_new(S->rank),
                    .residual = radii_new(S->rank)};
    _acb_vec_set(H.term.at, start->at, S->rank);
    if (M->output >= 0) {
        acb_set_si(H.term.at + S->rank + M->output, -1);
        mag_one(&H.norm);
    }
    slong floor = M->allowed - M->guard, size = weighted_bits(&H.term, sizes), peak = size, n = 0;
    hop_outcome outcome = HOPPED;
    for (slong recent = size; n < FEWEST_TERMS || recent > floor; n++) {
        if (n > 2 * (peak - floor) + S->precision)
            return TOO_SLOW;
        advance(&H, n,
                n ? FLINT_MIN(S->precision, FLINT_MAX(recent - floor, 0) + LEAST_BITS)
                  : S->precision);
        const slong before = size;
        size = weighted_bits(&H.term, sizes);
        recent = FLINT_MAX(before, size);
        peak = FLINT_MAX(peak, size);
        if (peak - floor > S->precision) {
            floor = peak - S->precision;
            outcome = AT_FULL_PRECISION;
        }
    }
    bound_hop(&next->error, &H, n, sizes);
    SWAP(next->row, H.sum);
    return outcome;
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
        acb_arg(argument, y, LEAST_BITS);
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

/* False if it must be tried again. */
static bool try_hop(functional *phi, marcher *M, hop h) {
    LOCAL_RADII sizes = sizes_on(M->F->S, h);
    SCOPED(functional_clear) functional next = {0};
    const hop_outcome outcome = sum_hop(&next, M, &phi->row, h, &sizes);
    if (outcome == TOO_SLOW) {
        M->caution++;
        return false;
    }
    const slong excess = size_bits(&next.error) - M->allowed;
    const bool may_improve = outcome == HOPPED && M->guard < M->F->S->precision;
    if (excess > SHARE_BITS / 2 && may_improve) {
        M->guard += FLINT_MIN(excess, M->F->S->precision);
        return false;
    }
    if (may_improve)
        M->guard = FLINT_MAX(M->guard + excess / 2, 0);
    M->caution -= M->caution > 0;
    SWAP(phi->row, next.row);
    mag_add(&phi->error, &phi->error, &next.error);
    return true;
}

void march(functional *phi, const fractions *F, slong output, double complex from,
           double complex to, const mag_t tolerance) {
    marcher M = {F, output, size_bits(tolerance) - SHARE_BITS, .guard = FIRST_GUARD};
    for (slong count = 0; from != to && mag_is_finite(&phi->error); count++) {
        const hop h = next_hop(F->S, from, to, M.caution);
        if (count > MOST_HOPS || M.caution > MOST_CAUTION || h.to == from)
            mag_inf(&phi->error);
        else if (try_hop(phi, &M, h))
            from = h.to;
    }
}

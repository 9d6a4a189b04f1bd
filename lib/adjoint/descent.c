/* A stage turns weights of its targets into weights of its masters at the anchor, and those are the
 * next stage's targets. So one row goes down through all stages for each output, and meets the
 * value of the integrand at the last. Each stage's error is a number, and the errors add up. */
#include "adjoint/descent.h"

#include <math.h>

#include "adjoint/end_series.h"
#include "adjoint/tail.h"
#include "adjoint/waypoints.h"
#include "base/parallel.h"

enum { SPARE_BITS = 32, ATTEMPTS = 8, BLIND_ATTEMPTS = 4 };

typedef struct {
    sampled_stage S;
    fractions F;
    end_operator ends[2];
    bool has_end[2];
    double angle;
    functional *halves; /* by output and end */
    mag_srcptr tolerance;
} stage_run;

static void stage_run_clear(stage_run *run) {
    EACH (k, 2 * run->S.outputs)
        functional_clear(run->halves + k);
    flint_free(run->halves);
    EACH (end, 2)
        end_operator_clear(run->ends + end);
    fractions_clear(&run->F);
    sampled_stage_clear(&run->S);
}

static void prepare(void *data, slong item, slong worker) {
    (void)worker;
    stage_run *run = data;
    if (item) {
        run->has_end[item - 1] = end_operator_init(run->ends + item - 1, &run->S, item - 1);
        return;
    }
    run->F = fractions_new(&run->S);
    run->angle = choose_ray(&run->S);
}

static double complex meeting_point(const stage_run *run) {
    return cexp(rough_number(0, run->angle));
}

/* From one end to the meeting point. At infinity the way runs backwards. A series usually starts
 * nearer than a tail may be cut, but it cannot start short of a far pole. */
static void cross_half(void *data, slong item, slong worker) {
    (void)worker;
    const stage_run *run = data;
    const slong output = item / 2, end = item % 2;
    functional *phi = run->halves + item;
    LOCAL_MAG(share);
    mag_mul_2exp_si(share, run->tolerance, -2);
    SCOPED(marcher_clear) marcher M = marcher_new(&run->F);
    const double start = leave_end(phi, run->ends + end, output, share);
    double complex entrance = ray_entrance(start, run->angle);
    SCOPED(functional_clear) functional tail = {0};
    const double cut = end_decays(run->S.s, end) ? cut_tail(&tail, &run->S, end, output, share) : 1;
    if (cut != 1 && (start == 1 || fabs(log(cut)) < fabs(log(start)))) {
        SWAP(*phi, tail);
        entrance = cut * meeting_point(run);
    } else {
        if (end)
            _acb_vec_neg(phi->row.at, phi->row.at, phi->row.count);
        march(phi, &M, output, start, entrance, run->tolerance);
    }
    march(phi, &M, output, entrance, meeting_point(run), run->tolerance);
}

/* Leaves the whole in the first half. */
static void join_halves(void *data, slong output, slong worker) {
    (void)worker;
    const stage_run *run = data;
    functional *phi = run->halves + 2 * output;
    EACH (i, phi->row.count)
        acb_sub(phi->row.at + i, phi->row.at + i, phi[1].row.at + i, ARF_PREC_EXACT);
    mag_add(&phi->error, &phi->error, &phi[1].error);
    SCOPED(marcher_clear) marcher M = marcher_new(&run->F);
    march(phi, &M, -1, meeting_point(run), 1, run->tolerance);
}

static void run_loop(stage_run *run, const descent *D, void (*body)(void *, slong, slong),
                     slong count) {
    const wc_context quiet = {.threads = D->threads};
    const double size = (double)run->S.rank, bits = (double)run->S.precision;
    parallel_for(&quiet, (loop){body, run, count,
                                .nanoseconds = 10 * (size + 3) * (size + 3) * bits * bits});
}

typedef struct {
    balls weights;
    radii errors;
} partial_result;

static void partial_result_clear(partial_result *result) {
    balls_clear(&result->weights);
    radii_clear(&result->errors);
}

/* Returns by how many bits the tolerance is missed, or WORD_MAX. At 0, the result has moved on. */
static slong try_stage(partial_result *result, const descent *D, slong which,
                       const mag_t tolerance) {
    const slong outputs = result->errors.count;
    SCOPED(stage_run_clear)
    stage_run run = {.halves = NEW(functional, 2 * outputs), .tolerance = tolerance};
    if (!sampled_stage_init(&run.S, D->chain->stages.at + which, &result->weights, D->regulator,
                            D->precisions[which]))
        return WORD_MAX;
    run_loop(&run, D, prepare, 3);
    if (!run.has_end[0] || !run.has_end[1])
        return WORD_MAX;
    run_loop(&run, D, cross_half, 2 * outputs);
    run_loop(&run, D, join_halves, outputs);
    slong excess = 0;
    EACH (output, outputs) {
        const mag_srcptr error = &run.halves[2 * output].error;
        if (!mag_is_finite(error))
            return WORD_MAX;
        if (mag_cmp(error, tolerance) > 0)
            excess = FLINT_MAX(excess, size_bits(error) - size_bits(tolerance) + 1);
    }
    if (excess)
        return excess;
    const slong rank = run.S.rank;
    balls_clear(&result->weights);
    result->weights = balls_new(outputs * rank);
    EACH (output, outputs) {
        const functional *phi = run.halves + 2 * output;
        _acb_vec_set(result->weights.at + output * rank, phi->row.at, rank);
        mag_add(result->errors.at + output, result->errors.at + output, &phi->error);
    }
    return 0;
}

static bool cross_stage(partial_result *result, const descent *D, slong which,
                        const mag_t tolerance) {
    slong *precision = D->precisions + which, blind = 0;
    if (which)
        *precision = FLINT_MAX(*precision, precision[-1] / 2);
    EACH (attempt, ATTEMPTS) {
        const slong excess = try_stage(result, D, which, tolerance);
        if (!excess)
            return true;
        if (excess == WORD_MAX && ++blind > BLIND_ATTEMPTS)
            return false;
        *precision += FLINT_MIN(excess, *precision) + (SPARE_BITS << attempt);
    }
    return false;
}

/* If all is real, the real part of a row serves as well. */
static bool is_real_problem(const descent *D) {
    const orthant *P = &D->chain->stages.at->whole;
    return _acb_vec_is_real(D->weights->at, D->weights->count) && orthant_is_real(P);
}

static void meet_integrand(balls *values, const partial_result *result, const descent *D) {
    const orthant *P = &D->chain->rest;
    LOCAL_BALLS integrand = balls_new(1);
    LOCAL_MAG(radius);
    slong precision = D->precisions[D->chain->stages.count - 1];
    EACH (output, values->count) {
        acb_ptr value = values->at + output;
        for (slong attempt = 0; attempt < ATTEMPTS; attempt++, precision *= 2) {
            LOCAL_GROUND_VALUES at = ground_at(P->G, D->regulator, precision);
            integrand_value(integrand.at, P, P->targets.at, &at);
            acb_mul(value, result->weights.at + output, integrand.at, precision);
            disc_radius(radius, value);
            if (mag_cmp(radius, D->tolerance) < 0)
                break;
        }
    }
}

bool descend_stages(balls *values, descent D) {
    const stage_chain *chain = D.chain;
    const slong outputs = D.weights->count / chain->stages.at->whole.targets.count;
    const bool is_real = is_real_problem(&D);
    *values = balls_new(outputs);
    SCOPED(partial_result_clear)
    partial_result result = {balls_copy(D.weights), radii_new(outputs)};
    LOCAL_MAG(share);
    mag_div_ui(share, D.tolerance, (ulong)chain->stages.count + 1);
    for (slong k = 0; k < chain->stages.count && chain->stages.at[k].rank; k++) {
        if (!cross_stage(&result, &D, k, share))
            return false;
        if (is_real)
            EACH (j, result.weights.count)
                arb_zero(acb_imagref(result.weights.at + j));
    }
    D.tolerance = share;
    if (LAST(chain->stages).rank)
        meet_integrand(values, &result, &D);
    EACH (output, outputs) {
        arb_add_error_mag(acb_realref(values->at + output), result.errors.at + output);
        if (!is_real)
            arb_add_error_mag(acb_imagref(values->at + output), result.errors.at + output);
    }
    return true;
}

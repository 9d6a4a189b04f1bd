/* The terms of a stride's bound, each in a case where it is all of the error, or nearly all. */
#include "specimen.h"
#include "step/batch.h"

enum { PRECISION = 64 };

/* Each test runs with the portable loops, and with the best. */
static simd_choice loops;

/* Steps from 0 with one vector. */
typedef struct {
    wc_context *context;
    outset o;
    enclosure y;
    stride s;
    acb_struct here;
} walk;

static void walk_init(walk *w, const char *system, slong orders, const char *end) {
    *w = (walk){.context = context_with_orders(orders)};
    outset_init(&w->o, w->context, system, end, NULL);
    const slong slots = w->o.way.rank * w->o.from.orders;
    w->y = (enclosure){balls_new(slots), radii_new(slots)};
    stride_init(&w->s, &w->o.way.legs->taken.circuits, accuracy_at(&w->o, PRECISION),
                &w->o.from.roots, &w->y, 1);
    w->s.simd = loops;
}

static void walk_clear(walk *w) {
    stride_clear(&w->s);
    enclosure_clear(&w->y);
    outset_clear(&w->o);
    wc_context_free(w->context);
    acb_clear(&w->here);
}

static void advance(walk *w, double re, double im) {
    LOCAL_ACB(step);
    acb_set_d_d(step, re, im);
    const double excess = stride_move(&w->s, &w->here, step, &w->o.from.roots);
    REQUIRE(excess >= 0 && excess <= 1, "%g", excess);
    REQUIRE(stride_step(&w->s, w->context), "%g", re);
    acb_add(&w->here, &w->here, step, SERIES_BITS);
}

/* The bound must hold, and be at most 2^loose_bits of the true error, unless that is 0. */
static void require_within(const acb_t truth, const walk *w, slong slot, slong loose_bits,
                           const char *what) {
    LOCAL_RADII errors = stride_errors(&w->s, 0);
    LOCAL_ACB(difference);
    LOCAL_MAG(distance);
    acb_sub(difference, truth, w->y.middles.at + slot, SERIES_BITS);
    acb_get_mag_lower(distance, difference);
    const bool is_tight =
        !loose_bits || size_bits(errors.at + slot) <= size_bits(distance) + loose_bits;
    REQUIRE(mag_is_finite(errors.at + slot) && mag_cmp(distance, errors.at + slot) <= 0 && is_tight,
            "slot %ld is off by %g, and the bound is %g: %s", slot, mag_get_d(distance),
            mag_get_d(errors.at + slot), what);
}

/* The residual */

static buffer integrating_system(const specimen *f) {
    buffer system = {0};
    put(&system, "{{0, ");
    put_specimen(&system, f);
    put(&system, "}, {0, 0}}");
    return system;
}

static void integrate(acb_t out, const specimen *f, slong order, const acb_t end) {
    LOCAL_ACB_POLY(series);
    specimen_series(series, f, order, end);
    acb_poly_integral(series, series, SERIES_BITS);
    acb_one(out);
    acb_poly_evaluate(out, series, out, SERIES_BITS);
    acb_mul(out, out, end, SERIES_BITS);
}

/* The first unknown is its start plus the integral of f. */
static void sweep_integrates(const specimen *f, double length, slong start) {
    enum { ORDERS = 2 };
    OWNED buffer system = integrating_system(f);
    SCOPED(walk_clear) walk w;
    walk_init(&w, buffer_string(&system), ORDERS, "z=1");
    acb_set_si(w.y.middles.at, start);
    acb_one(w.y.middles.at + ORDERS);
    advance(&w, length, 0);
    LOCAL_ACB(truth);
    EACH (order, ORDERS) {
        integrate(truth, f, order, &w.here);
        acb_add_si(truth, truth, order ? 0 : start, SERIES_BITS);
        require_within(truth, &w, order, 0, system.at);
    }
}

/* Powers round when they are divided or integrated. Small ones round to 0, or come after a pause at
 * which the series may end. Quotients and roots have tails. */
static void residuals_hold(void) {
    static const slong SMALL_BITS[] = {0, PRECISION - 20, PRECISION + 5, PRECISION + 400};
    EACH (start, 2)
        EACH (k, COUNT_OF(SMALL_BITS)) {
            EACH (degree, SPECIMEN_LENGTH)
                for (slong divisor = 1; divisor <= 3; divisor += 2) {
                    specimen f = {.bottom = {divisor}, .small_bits = SMALL_BITS[k]};
                    f.top[degree] = 1;
                    sweep_integrates(&f, degree % 2 ? 1 : 64, start);
                }
            const slong bits = SMALL_BITS[k];
            const specimen others[] = {
                {.top = {1}, .bottom = {1, 1}, .small_bits = bits},
                {.top = {1},
                 .bottom = {3, 0, 0, 0, 0, 0, 0, 1},
                 .drift = {5, 1},
                 .small_bits = bits},
                {.top = {1}, .radicand = {1, 1}, .bottom = {1, 1}, .small_bits = bits}};
            EACH (j, COUNT_OF(others))
                sweep_integrates(others + j, 0.375, start);
        }
}

/* A recurrence of few bits has coarse weights, and a short series for its root. */
static void coarse_weights_are_charged(const specimen *f, double length) {
    enum { FEW_BITS = 8, MANY_BITS = 200 };
    OWNED buffer system = integrating_system(f);
    SCOPED(walk_clear) walk w;
    walk_init(&w, buffer_string(&system), 1, "z=1");
    acb_set_d(&w.here, length);
    SCOPED(recurrence_clear) recurrence g = first_recurrence(&w.o, FEW_BITS, &w.here);
    SCOPED(gains_clear) gains G = gains_new(&g);
    gains_update(&G, false);
    acb_one(w.y.middles.at + 1);
    SCOPED(sweep_clear) sweep s;
    const sweep_request request = {&G, .lanes = 1, .precision = MANY_BITS};
    REQUIRE(sweep_series(&s, &w.y.middles, request) == SWEPT, "%s", system.at);
    SWAP(w.y.middles, s.end);
    SWAP(w.y.errors, s.residual);
    LOCAL_ACB(truth);
    integrate(truth, f, 0, &w.here);
    require_within(truth, &w, 0, 0, system.at);
}

static void a_start_is_cut_to_the_unit(void) {
    SCOPED(walk_clear) walk w;
    walk_init(&w, "{{0, eps}, {0, 0}}", 1, "z=1");
    LOCAL_ACB(truth);
    acb_const_pi(truth, SERIES_BITS / 2);
    acb_get_mid(truth, truth);
    acb_set(w.y.middles.at, truth);
    advance(&w, 1, 0);
    require_within(truth, &w, 0, 10, "a constant");
}

/* Errors that come in */

/* For z' = c z, they fall, turn and grow as the solutions do. */
static void scalar_errors_follow_solutions(double re, double im) {
    SCOPED(walk_clear) walk w;
    walk_init(&w, "{{1 + eps}}", 2, "z=1");
    mag_one(w.y.errors.at);
    EACH (k, 3)
        advance(&w, re, im);
    LOCAL_ACB(truth);
    acb_exp(truth, &w.here, SERIES_BITS);
    require_within(truth, &w, 0, 1, "an exponential");
    acb_mul(truth, truth, &w.here, SERIES_BITS);
    require_within(truth, &w, 1, 0, "its next order");
}

/* The damping is that at the center, less what the rest of the series may undo. */
static void damping_may_end_within_a_step(void) {
    SCOPED(walk_clear) walk w;
    walk_init(&w, "{{2*z - 1 + eps}}", 1, "z=1");
    mag_one(w.y.errors.at);
    advance(&w, 1, 0);
    LOCAL_ACB(one);
    acb_one(one);
    require_within(one, &w, 0, 1, "a damping that ends");
}

/* What falls within a step has been large before, and a later block has felt that. */
static void later_blocks_feel_the_whole_step(void) {
    SCOPED(walk_clear) walk w;
    walk_init(&w, "{{0, 8}, {0, -8 + eps}}", 1, "z=1");
    mag_one(w.y.errors.at + 1);
    advance(&w, 1, 0);
    LOCAL_ACB(truth);
    acb_set_si(truth, -8);
    acb_expm1(truth, truth, SERIES_BITS);
    require_within(truth, &w, 0, 5, "the integral of what falls");
}

/* The first unknown is at least (exp(3 z) - 1)/3 times the last, though the second is damped. */
static void forcing_grows_beside_damping(void) {
    SCOPED(walk_clear) walk w;
    walk_init(&w, "{{3 + eps, 1/1000, 1}, {1/1000, -8, 0}, {0, 0, 0}}", 1, "z=1");
    mag_one(w.y.errors.at + 2);
    advance(&w, 1, 0);
    LOCAL_ACB(least);
    acb_set_si(least, 6);
    require_within(least, &w, 0, 3, "a forced block");
}

/* A rotation, seen through (1 k; 0 1) (1 0; k 1), with k = 1000. The last unknown integrates the
 * first, and the regulator multiplies the block by exp(eps z). */
static const char CANCELLING[] = "{{1000^3 + 2*1000 + eps, -1000^4 - 3*1000^2 - 1, 0},"
                                 " {1000^2 + 1, -1000^3 - 2*1000 + eps, 0}, {1, 0, 0}}";

/* The matrix squares to -1, so the solution from a unit vector is cos z + M sin z. */
static void frames_follow_solutions(slong steps, bool starts_with_error) {
    enum { ORDERS = 2 };
    SCOPED(walk_clear) walk w;
    walk_init(&w, CANCELLING, ORDERS, "z=1");
    if (starts_with_error)
        mag_one(w.y.errors.at);
    else
        acb_one(w.y.middles.at);
    EACH (k, steps)
        advance(&w, 0.75, 0);
    REQUIRE(w.s.lanes == 2, "%ld", w.s.lanes);
    LOCAL_ACB(sine);
    LOCAL_ACB(cosine);
    LOCAL_ACB(truth);
    acb_sin_cos(sine, cosine, &w.here, SERIES_BITS);
    acb_set(truth, cosine);
    acb_addmul_si(truth, sine, 1000002000, SERIES_BITS);
    require_within(truth, &w, 0, starts_with_error ? 8 : 0, "the first of a block");
    acb_mul(truth, truth, &w.here, SERIES_BITS);
    require_within(truth, &w, 1, 0, "its next order");
    acb_mul_si(truth, sine, 1000001, SERIES_BITS);
    require_within(truth, &w, ORDERS, starts_with_error ? 8 : 0, "the second of a block");
    acb_sub_ui(cosine, cosine, 1, SERIES_BITS);
    acb_submul_si(sine, cosine, 1000002000, SERIES_BITS);
    require_within(sine, &w, 2L * ORDERS, 0, "a later block");
}

/* A frame of 1 is given W = 1 and V = 1 for a step on which D is the constant d. Their residuals
 * are then d, and they alone make up for the growth. */
static void frames_cover_their_own_defects(void) {
    enum { DEFECT_BITS = 24 };
    static const int32_t MEMBER = 0;
    LOCAL_RADII ones = radii_new(1), forcing = radii_new(1), largest = radii_new(1);
    mag_one(ones.at);
    SCOPED(moving_frame_clear) moving_frame F;
    moving_frame_init(&F, &MEMBER, 1, &ones);
    SCOPED(sweep_clear) sweep s = {balls_new(2), radii_new(2), .norms = radii_new(2)};
    EACH (k, 2) {
        acb_one(s.end.at + k);
        mag_one(s.norms.at + k);
        mag_set_ui_2exp_si(s.residual.at + k, 1, -DEFECT_BITS);
    }
    REQUIRE(!moving_frame_measure(&F, &s, 1, PRECISION), "a small defect");
    moving_frame_carry(&ones, &largest, &F, &forcing);
    moving_frame_advance(&F);
    moving_frame_convert(&ones, &F, true);
    LOCAL_MAG(truth);
    mag_set_ui_2exp_si(truth, (1 << DEFECT_BITS) + 1, -DEFECT_BITS);
    REQUIRE(mag_cmp(ones.at, truth) > 0 && mag_cmp(largest.at, truth) > 0, "%g",
            mag_get_d(ones.at) - 1);
    EACH (k, 2) {
        radii_zero(&s.residual);
        mag_one(s.residual.at + k);
        REQUIRE(moving_frame_measure(&F, &s, 1, PRECISION), "a large residual %ld", k);
    }
}

/* Batches and tiles */

/* Y0 is its start plus Y1 times an integral, whose series is cut. The vectors differ in size. */
static void batches_scale_back(void) {
    static const slong POWERS[] = {0, 300, -300};
    const specimen f = {.top = {1}, .bottom = {3, 1}};
    OWNED buffer system = integrating_system(&f);
    SCOPED(walk_clear) walk w;
    walk_init(&w, buffer_string(&system), 1, "z=1");
    acb_set_d(&w.here, 0.375);
    SCOPED(recurrence_clear) recurrence g = first_recurrence(&w.o, 2L * PRECISION, &w.here);
    SCOPED(gains_clear) gains G = gains_new(&g);
    gains_update(&G, false);
    balls starts[COUNT_OF(POWERS)];
    sweep results[COUNT_OF(POWERS)];
    EACH (k, COUNT_OF(POWERS)) {
        starts[k] = balls_new(2);
        acb_one(starts[k].at + 1);
        acb_mul_2exp_si(starts[k].at + 1, starts[k].at + 1, POWERS[k]);
    }
    const sweep_request request = {&G, 1, PRECISION, .simd = loops};
    REQUIRE(sweep_batch(results, starts, COUNT_OF(POWERS), request) == SWEPT, "%s", system.at);
    LOCAL_ACB(truth);
    EACH (k, COUNT_OF(POWERS)) {
        SWAP(w.y.middles, results[k].end);
        SWAP(w.y.errors, results[k].residual);
        integrate(truth, &f, 0, &w.here);
        acb_mul_2exp_si(truth, truth, POWERS[k]);
        require_within(truth, &w, 0, 30, "a batch");
        sweep_clear(results + k);
        balls_clear(starts + k);
    }
}

/* The last unknowns are powers of 1 + z, and each other is the integral of z^2 times a later one.
 * So tiles run against the order of the rows, and read the history of earlier ones. */
static void tiles_read_earlier_ones(void) {
    enum { SIZE = 1500, GAP = 500, ORDERS = 9 };
    OWNED buffer system = {0};
    put(&system, "SparseArray[{");
    for (slong i = 1; i <= SIZE - GAP; i++)
        put_format(&system, "{%ld, %ld} -> z^2, ", i, i + GAP);
    for (slong i = SIZE - GAP + 1; i <= SIZE; i++)
        put_format(&system, "{%ld, %ld} -> (%ld + 0*eps)/(1 + z)%s", i, i, 20 + i % 3,
                   i < SIZE ? ", " : "}]");
    SCOPED(walk_clear) walk w;
    walk_init(&w, buffer_string(&system), ORDERS, "z=1");
    for (slong i = SIZE - GAP; i < SIZE; i++)
        acb_one(w.y.middles.at + i * ORDERS);
    advance(&w, 0.125, 0);
    LOCAL_ACB_POLY(solution);
    LOCAL_ACB(truth);
    for (slong top = SIZE - GAP; top < SIZE; top += 7) {
        acb_poly_one(solution);
        acb_poly_set_coeff_si(solution, 1, 1);
        acb_poly_pow_ui(solution, solution, (ulong)(20 + (top + 1) % 3), SERIES_BITS);
        for (slong i = top; i >= 0; i -= GAP) {
            acb_poly_evaluate(truth, solution, &w.here, SERIES_BITS);
            require_within(truth, &w, i * ORDERS, 0, "tiles");
            REQUIRE(mag_cmp_2exp_si(w.y.errors.at + i * ORDERS, -PRECISION / 2) < 0, "%ld", i);
            acb_poly_shift_left(solution, solution, 2);
            acb_poly_integral(solution, solution, SERIES_BITS);
        }
    }
}

static void run_all(void) {
    residuals_hold();
    coarse_weights_are_charged(&(specimen){.top = {1}, .bottom = {3}}, 0x1p-30);
    coarse_weights_are_charged(&(specimen){.top = {1}, .radicand = {1, 1}}, 0.375);
    a_start_is_cut_to_the_unit();
    forcing_grows_beside_damping();
    static const double STEPS[][2] = {{1.0 / 64, 0}, {1, 0}, {4, 0}, {-8, 0}, {0, 8}, {-3, 4}};
    EACH (k, COUNT_OF(STEPS))
        scalar_errors_follow_solutions(STEPS[k][0], STEPS[k][1]);
    damping_may_end_within_a_step();
    later_blocks_feel_the_whole_step();
    EACH (starts_with_error, 2) {
        frames_follow_solutions(1, starts_with_error);
        frames_follow_solutions(60, starts_with_error);
    }
    frames_cover_their_own_defects();
    batches_scale_back();
    tiles_read_earlier_ones();
}

int main(void) {
    loops = SIMD_PORTABLE;
    run_all();
    loops = SIMD_BEST;
    run_all();
    flint_cleanup();
    return 0;
}

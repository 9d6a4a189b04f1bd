/* The errors of single steps, regular and singular, and of their products. The solutions are
 * integrals of specimens, which Arb's power series give term by term. The specimens are such that
 * all is exact but one thing, so that only one term of the bound covers the error. */
#include "specimen.h"
#include "step/chain.h"

enum { PRECISION = 64, ORDERS = 2 };

static void require_within(const acb_t truth, const enclosure *y, slong slot, const char *what) {
    LOCAL_ACB(difference);
    LOCAL_MAG(distance);
    acb_sub(difference, truth, y->middles.at + slot, SERIES_BITS);
    acb_get_mag_lower(distance, difference);
    REQUIRE(acb_is_exact(y->middles.at + slot) && mag_is_finite(y->errors.at + slot) &&
                mag_cmp(distance, y->errors.at + slot) <= 0,
            "slot %ld is off by %g and not by %g: %s", slot, mag_get_d(distance),
            mag_get_d(y->errors.at + slot), what);
}

static enclosure enclosure_new(slong slots) {
    return (enclosure){balls_new(slots), radii_new(slots)};
}

/* Regular points */

static void take_step(enclosure *y, const char *system, const acb_t step, bool is_dlog) {
    SCOPED(context_release) wc_context *context = context_with_orders(1);
    SCOPED(outset_clear) outset o;
    outset_init(&o, context, system, "z=1", NULL);
    if (is_dlog)
        treat_as_dlog(&o);
    SCOPED(recurrence_clear) recurrence g = first_recurrence(&o, PRECISION, step);
    SCOPED(stream_clear) stream s = stream_new(&g, context);
    taylor_step(y, &s);
}

/* The first unknown is 1 plus the integral of f. */
static void step_integrates(const specimen *f, double length, bool is_dlog) {
    OWNED buffer system = {0};
    put(&system, "{{0, ");
    put_specimen(&system, f);
    put(&system, "}, {0, 0}}");
    LOCAL_ACB(step);
    acb_set_d(step, length);
    SCOPED(enclosure_clear) enclosure y = enclosure_new(2);
    acb_one(y.middles.at);
    acb_one(y.middles.at + 1);
    take_step(&y, buffer_string(&system), step, is_dlog);
    LOCAL_ACB_POLY(series);
    LOCAL_ACB(truth);
    specimen_series(series, f, 0, step);
    acb_poly_integral(series, series, SERIES_BITS);
    acb_one(truth);
    acb_poly_evaluate(truth, series, truth, SERIES_BITS);
    acb_mul(truth, truth, step, SERIES_BITS);
    acb_add_ui(truth, truth, 1, SERIES_BITS);
    require_within(truth, &y, 0, system.at);
}

/* A large power of z rounds when it is integrated, and a third of it before. A small one rounds
 * when it is added, or the series ends at it or before it. */
static void regular_steps_hold(bool is_dlog) {
    static const slong SMALL_BITS[] = {0, PRECISION - 5, PRECISION + 50};
    EACH (degree, SPECIMEN_LENGTH)
        EACH (k, COUNT_OF(SMALL_BITS))
            for (slong divisor = 1; divisor <= 3; divisor += 2) {
                specimen f = {.bottom = {divisor}, .small_bits = SMALL_BITS[k]};
                f.top[degree] = 1;
                step_integrates(&f, 1, is_dlog);
                step_integrates(&f, 64, is_dlog);
            }
    step_integrates(&(specimen){.top = {1}, .radicand = {1, 1}, .bottom = {1, 1}}, 0.375, is_dlog);
}

/* For a constant, the majorant is the system itself. */
static void errors_grow_as_solutions_do(void) {
    LOCAL_ACB(step);
    LOCAL_ACB(truth);
    for (slong bits = -6; bits <= 4; bits++) {
        SCOPED(enclosure_clear) enclosure y = enclosure_new(1);
        mag_one(y.errors.at);
        acb_one(step);
        acb_mul_2exp_si(step, step, bits);
        take_step(&y, "{{1 + eps}}", step, false);
        acb_exp(truth, step, SERIES_BITS);
        require_within(truth, &y, 0, "an exponential");
    }
}

static void a_step_has_a_length_in_any_direction(void) {
    SCOPED(enclosure_clear) enclosure y = enclosure_new(2);
    LOCAL_ACB(step);
    acb_onei(step);
    mag_one(y.errors.at + 1);
    take_step(&y, "{{0, 1 + eps}, {0, 0}}", step, false);
    require_within(step, &y, 0, "an imaginary step");
}

/* The series of exp(2^20) has more terms than a step will sum. */
static void too_much_growth_has_no_bound(void) {
    SCOPED(enclosure_clear) enclosure y = enclosure_new(1);
    LOCAL_ACB(step);
    acb_set_si(step, WORD(1) << 20);
    mag_one(y.errors.at);
    take_step(&y, "{{1 + eps}}", step, false);
    REQUIRE(mag_is_inf(y.errors.at), "the error has %ld bits", size_bits(y.errors.at));
}

/* No unit of the fixed point is as small or as large as these. */
static void extreme_values_keep_their_digits(slong bits) {
    SCOPED(enclosure_clear) enclosure y = enclosure_new(1);
    LOCAL_ACB(step);
    LOCAL_ACB(truth);
    acb_one(step);
    acb_mul_2exp_si(y.middles.at, step, bits);
    take_step(&y, "{{1 + eps}}", step, true);
    acb_exp(truth, step, SERIES_BITS);
    acb_mul_2exp_si(truth, truth, bits);
    require_within(truth, &y, 0, "an extreme value");
    REQUIRE(mag_cmp_2exp_si(y.errors.at, bits - PRECISION / 2) < 0, "2^%ld", bits);
}

static void no_number_has_no_bound(bool is_dlog) {
    SCOPED(enclosure_clear) enclosure y = enclosure_new(1);
    LOCAL_ACB(step);
    acb_one(step);
    arf_nan(arb_midref(acb_realref(y.middles.at)));
    take_step(&y, "{{eps}}", step, is_dlog);
    REQUIRE(mag_is_inf(y.errors.at), "the error is %g", mag_get_d(y.errors.at));
}

static void discs_and_boxes_hold_each_other(void) {
    LOCAL_BALLS box = balls_new(1);
    LOCAL_ACB(point);
    mag_one(arb_radref(acb_realref(box.at)));
    mag_one(arb_radref(acb_imagref(box.at)));
    SCOPED(enclosure_clear) enclosure disc = enclosure_of(&box);
    acb_set_si_si(point, 1, 1);
    require_within(point, &disc, 0, "a corner");
    LOCAL_BALLS around = enclosure_balls(&disc);
    acb_set_d_d(point, 0, 1.41);
    REQUIRE(acb_contains(around.at, point), "the top of the disc");
    LOCAL_MAG(moved);
    move_radius(moved, box.at);
    REQUIRE(acb_is_zero(box.at) && mag_get_d(moved) > 1.4143, "a corner");
}

/* Each factor and the vector are (2 + eps), and either those or this may be larger by 1/4. */
static void products_carry_errors(slong steps, bool has_exact_factors) {
    SCOPED(chain_clear) chain T = {1, ORDERS, .precision = PRECISION};
    SCOPED(enclosure_clear) enclosure factor = enclosure_new(ORDERS), y = enclosure_new(ORDERS);
    EACH (k, ORDERS) {
        acb_set_si(factor.middles.at + k, 2 - k);
        acb_set_si(y.middles.at + k, 2 - k);
    }
    mag_set_ui_2exp_si(has_exact_factors ? y.errors.at : factor.errors.at, 1, -2);
    LOCAL_ACB_POLY(truth);
    LOCAL_ACB_POLY(worst);
    acb_poly_set_coeff_si(truth, 1, 1);
    acb_poly_set_coeff_si(worst, 1, 1);
    acb_set_d(truth->coeffs, has_exact_factors ? 2.25 : 2);
    acb_set_d(worst->coeffs, has_exact_factors ? 2 : 2.25);
    EACH (k, steps) {
        chain_extend(&T, &factor);
        acb_poly_mullow(truth, truth, worst, ORDERS, SERIES_BITS);
    }
    chain_apply(&y, &T);
    EACH (k, ORDERS)
        require_within(truth->coeffs + k, &y, k, "a product");
}

/* Singular points. With the exponent a = re + I im + slope eps, the system is
 *
 *     z Y0' = a Y0 + Y1,    z Y1' = a Y1,    z Y2' = f Y0,    z Y3' = eps Y2.
 *
 * Y0 is z^a log(z), or else it is z^a, and Y1 and its errors are exactly 0. */

enum { RANK = 4 };

typedef struct {
    specimen f; /* 0 at z = 0, and free of eps */
    double re, im;
    slong slope;
    double blur; /* the exponent is given as a ball, with the true one at its edge */
    bool may_fail;
} singular_case;

static const singular_case SINGULAR_CASES[] = {
    {.f = {.top = {0, 0, 0, 1}}},                   /* the division by m rounds */
    {.f = {.top = {0, 0, 0, 0, 1}, .bottom = {3}}}, /* a gate rounds */
    /* The series end before the last term. The other orders and lanes feel that in turn. */
    {.f = {.plain = {0, 1}, .top = {[9] = 1}, .small_bits = PRECISION}},
    {.f = {.plain = {0, 1}, .top = {[9] = 1}, .small_bits = PRECISION}, .slope = 1024},
    /* A small divisor magnifies the rounding of a gate, and the rest of a root. */
    {.f = {.top = {0, 0, 0, 1}, .bottom = {3}}, .re = -3, .im = 0x1p-40},
    {.f = {.top = {0, 0, 0, 1}}, .re = -3, .im = 0x1p-40, .blur = 0x1p-60},
    /* It also magnifies a term that would be negligible without it. */
    {.f = {.plain = {0, 1}, .top = {[9] = 1}, .small_bits = PRECISION}, .re = -9, .im = 0x1p-40},
    {.f = {.top = {0, 1}, .radicand = {1, 1}}, .re = -80, .im = 0x1p-300, .may_fail = true},
    {.f = {.top = {0, 1}, .radicand = {1, 1}, .bottom = {3, 1}}, .re = -2.5, .slope = 3}};

/* Y2 for one integration, and Y3/eps for two. Each takes z^b to z^b/b, and a logarithm is the
 * derivative by b. */
static void integrate_terms(acb_poly_t sum, const singular_case *c, const balls *exponent,
                            const acb_t step, bool has_logarithm, slong integrations) {
    LOCAL_ACB_POLY(f);
    LOCAL_ACB_POLY(b);
    LOCAL_ACB_POLY(term);
    LOCAL_ACB_POLY(factor);
    LOCAL_ACB(logarithm);
    specimen_series(f, &c->f, 0, step);
    acb_log(logarithm, step, SERIES_BITS);
    EACH (k, ORDERS)
        acb_poly_set_coeff_acb(b, k, exponent->at + k);
    LOCAL_ACB_POLY(raised);
    acb_poly_scalar_mul(raised, b, logarithm, SERIES_BITS);
    acb_poly_exp_series(raised, raised, ORDERS, SERIES_BITS);
    for (slong m = 1; m < f->length; m++) {
        acb_poly_add_si(b, b, 1, SERIES_BITS);
        acb_poly_scalar_mul(term, raised, f->coeffs + m, SERIES_BITS);
        EACH (k, integrations)
            acb_poly_div_series(term, term, b, ORDERS, SERIES_BITS);
        if (has_logarithm) {
            acb_poly_set_si(factor, -integrations);
            acb_poly_div_series(factor, factor, b, ORDERS, SERIES_BITS);
            acb_add(factor->coeffs, factor->coeffs, logarithm, SERIES_BITS);
            acb_poly_mullow(term, term, factor, ORDERS, SERIES_BITS);
        }
        acb_poly_add(sum, sum, term, SERIES_BITS);
    }
}

static void put_double(buffer *out, double x) {
    LOCAL_ARB(ball);
    LOCAL_FMPQ(exact);
    arb_set_d(ball, x);
    arf_get_fmpq(exact, arb_midref(ball));
    put_char(out, '(');
    put_rational(out, exact);
    put_char(out, ')');
}

static void singular_step_holds(const singular_case *c, bool has_logarithm, bool is_dlog) {
    OWNED buffer system = {0}, rule = {0};
    put_format(&system, "{{(a + %ld*eps)/z, 1/z, 0, 0}, {0, (a + %ld*eps)/z, 0, 0}, {", c->slope,
               c->slope);
    put_specimen(&system, &c->f);
    put(&system, "/z, 0, 0, 0}, {0, 0, eps/z, 0}}");
    put(&rule, "a=");
    put_double(&rule, c->re);
    put(&rule, " + I*");
    put_double(&rule, c->im);
    SCOPED(context_release) wc_context *context = context_with_orders(ORDERS);
    SCOPED(outset_clear) outset o;
    outset_init(&o, context, buffer_string(&system), "z=1", buffer_string(&rule));
    if (is_dlog)
        treat_as_dlog(&o);
    LOCAL_BALLS exponent = balls_new(ORDERS);
    acb_set_d_d(exponent.at, c->re, c->im);
    acb_set_si(exponent.at + 1, c->slope);
    LOCAL_ACB(step);
    LOCAL_BALLS first = balls_new(2L * RANK * ORDERS);
    acb_one(first.at + (has_logarithm ? RANK * ORDERS : 0));
    acb_set_si(first.at + ORDERS, has_logarithm);
    LOCAL_BALLS blurred = balls_copy(&exponent);
    arb_set_d(acb_imagref(blurred.at), c->im + c->blur);
    mag_set_d(arb_radref(acb_imagref(blurred.at)), c->blur);
    LOCAL_BALLS sum = sum_at_origin(step, &o, PRECISION, &blurred, &first);
    if (c->may_fail && !acb_is_finite(sum.at))
        return;
    REQUIRE(has_logarithm || _acb_vec_is_zero(sum.at + ORDERS, ORDERS), "%s", system.at);
    SCOPED(enclosure_clear) enclosure y = enclosure_of(&sum);
    LOCAL_ACB(truth);
    EACH (lag, 2) {
        LOCAL_ACB_POLY(integral);
        integrate_terms(integral, c, &exponent, step, has_logarithm, lag + 1);
        for (slong k = lag; k < ORDERS; k++) {
            acb_poly_get_coeff_acb(truth, integral, k - lag);
            require_within(truth, &y, (2 + lag) * ORDERS + k, system.at);
        }
    }
}

/* The geometric series is nearly sharp for a term that is left out at m0 itself. Here Y0 = z^a is
 * given, every other unknown starts with z^a too, and their further terms solve
 *
 *     z Y[i]' = eighths Y[i]/8 + coupling Y[i - 1] + I 2^-PRECISION z^degree Y0,
 *
 * where Y1 has no coupling. One of the degrees is m0, which a low exponent puts far out. A
 * negative diagonal damps the errors, and a positive one does not. */
enum { LINKS = 4, LOW_EXPONENT = -60 };

static void put_chain(buffer *out, slong links, slong coupling, slong eighths, slong degree) {
    put(out, "{{0");
    EACH (j, links)
        put(out, ", 0");
    for (slong i = 1; i <= links; i++) {
        put_format(out, "}, {I*(1 + eps)*z^%ld/2^%d", degree - 1, PRECISION);
        for (slong j = 1; j <= links; j++)
            put_format(out, ", %ld/(8*z)", j == i - 1 ? 8 * coupling : (j == i) * eighths);
    }
    put(out, "}}");
}

static void a_tail_is_passed_along(slong links, slong coupling, slong eighths, slong degree) {
    OWNED buffer system = {0};
    put_chain(&system, links, coupling, eighths, degree);
    SCOPED(context_release) wc_context *context = context_with_orders(1);
    SCOPED(outset_clear) outset o;
    outset_init(&o, context, buffer_string(&system), "z=1", NULL);
    LOCAL_BALLS exponent = balls_new(1), first = balls_new(links + 1);
    acb_set_d(exponent.at, LOW_EXPONENT - 0.5);
    EACH (i, first.count)
        acb_one(first.at + i);
    LOCAL_ACB(step);
    LOCAL_BALLS sum = sum_at_origin(step, &o, PRECISION, &exponent, &first);
    LOCAL_ACB(source);
    LOCAL_ACB(divisor);
    LOCAL_ACB(term);
    LOCAL_ACB(truth);
    acb_pow_si(source, step, degree, SERIES_BITS);
    acb_mul_onei(source, source);
    acb_mul_2exp_si(source, source, -PRECISION);
    acb_set_d(divisor, (double)degree - (double)eighths / 8);
    acb_add(divisor, divisor, exponent.at, SERIES_BITS);
    for (slong i = 1; i <= links; i++) {
        acb_mul_si(term, term, coupling, SERIES_BITS);
        acb_add(term, term, source, SERIES_BITS);
        acb_div(term, term, divisor, SERIES_BITS);
        acb_pow(truth, step, exponent.at, SERIES_BITS);
        acb_addmul(truth, truth, term, SERIES_BITS);
        REQUIRE(acb_is_finite(sum.at + i) && acb_overlaps(sum.at + i, truth), "unknown %ld of %s",
                i, system.at);
    }
}

int main(void) {
    discs_and_boxes_hold_each_other();
    errors_grow_as_solutions_do();
    a_step_has_a_length_in_any_direction();
    too_much_growth_has_no_bound();
    extreme_values_keep_their_digits(WORD(1) << 50);
    extreme_values_keep_their_digits(-(WORD(1) << 50));
    for (slong degree = -LOW_EXPONENT; degree < 10 - LOW_EXPONENT; degree++) {
        a_tail_is_passed_along(1, 0, 1, degree);
        a_tail_is_passed_along(LINKS, 16, 1, degree);
        a_tail_is_passed_along(1, 0, -321, degree);
        a_tail_is_passed_along(1, 0, 67, degree);
    }
    for (slong steps = 1; steps <= 7; steps++) {
        products_carry_errors(steps, false);
        products_carry_errors(steps, true);
    }
    EACH (is_dlog, 2) {
        no_number_has_no_bound(is_dlog);
        regular_steps_hold(is_dlog);
        EACH (k, COUNT_OF(SINGULAR_CASES)) {
            singular_step_holds(SINGULAR_CASES + k, false, is_dlog);
            singular_step_holds(SINGULAR_CASES + k, true, is_dlog);
        }
    }
    flint_cleanup();
    return 0;
}

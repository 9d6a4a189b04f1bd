/* With dY/dt = A Y and a target R Y, three linear problems give its coefficients in Y at the
 * anchor.
 *
 * If t = 0 is regular, a row with phi' = -phi A keeps phi Y constant, and starts as R there. Round
 * a loop, a row with phi' = R - phi (A + 1) that starts as 0 gathers the integral of exp(t) R Y. In
 * both cases it does not matter on which side a pole of A is passed, since Y itself has none there.
 *
 * If t = 0 is singular, R Y becomes one more unknown, and the transition matrix has its limit.
 * Powers of t that have the regulator are dropped, as continuation in it does. Some other solution
 * may have no limit. Then the values of all masters are carried instead. */
#include "integrate/detour.h"

#include "solver/solver.h"

void detour_clear(detour *D) {
    slice_system_clear(&D->Y);
    fmpq_clear(&D->anchor);
}

/* With constants, any letter may vanish there. The space fails if that cannot be told. */
static bool has_pole_at_zero(const product *poles, query *Q) {
    const field *F = Q->G.F;
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, F);
    ratfun_set_si(map.images.at + ABSCISSA, 0, F);
    LOCAL_RATFUN(value, F);
    LOCAL_RATFUN(exact, Q->S.F);
    EACH (j, poles->count) {
        substitute_poly(&value, &poles->at[j].base->poly, &map);
        exact_image(&exact, &value, &Q->into_space, &Q->S);
        if (ratfun_is_zero(&exact))
            return true;
        exact_prove_nonzero(&exact, &Q->S);
    }
    return false;
}

wc_status detour_init(detour *D, query *Q, orthant *P, const value_box *box) {
    const ground *G = P->G;
    *D = (detour){.anchor = {0, 1}, .box = box};
    progress(G->context, box ? "reducing for the exponential" : "reducing for the signs", 0, 0);
    LOCAL_RATFUN(zero, G->F);
    TRY(slice_system_init(&D->Y, P, &zero));
    if (!D->Y.masters.count)
        return WC_OK;
    OWNED product poles = slice_system_poles(&D->Y);
    D->kind = box ? ROUND_LOOP : has_pole_at_zero(&poles, Q) ? FROM_SINGULAR : FROM_REGULAR;
    choose_anchor(&D->anchor, &poles, NULL, G);
    orthant there = orthant_at(P, &D->anchor, &D->Y.masters);
    orthant_clear(P);
    *P = there;
    return space_conclude(Q->context, &Q->S);
}

/* The systems */

static const ratfun *target_entry(const detour *D, slong target, slong master) {
    return entry(&D->Y.rows, D->Y.masters.count + target, master);
}

/* For a loop, a last unknown is 1. */
static matrix adjoint_matrix(const detour *D, slong target, const field *F) {
    const slong rank = D->Y.masters.count, size = rank + (D->kind == ROUND_LOOP);
    const matrix A = matrix_zero(size, size, F);
    LOCAL_RATFUN(one, F);
    ratfun_set_si(&one, 1, F);
    EACH (i, rank) {
        EACH (j, rank)
            ratfun_neg(entry(&A, i, j), entry(&D->Y.rows, j, i), F);
        if (size > rank) {
            ratfun_sub(entry(&A, i, i), entry(&A, i, i), &one, F);
            ratfun_set(entry(&A, i, rank), target_entry(D, target, i), F);
        }
    }
    return A;
}

/* The masters, and then the targets. */
static matrix extended_matrix(const detour *D, const field *F) {
    const slong rank = D->Y.masters.count, size = D->Y.rows.rows;
    LOCAL_MATRIX A = matrix_block(&D->Y.rows, 0, rank, 0, rank, F),
                 R = matrix_block(&D->Y.rows, rank, size - rank, 0, rank, F), RA = {0};
    matrix_mul(&RA, &R, &A, F);
    const matrix whole = matrix_zero(size, size, F);
    EACH (j, rank) {
        EACH (i, rank)
            SWAP(*entry(&whole, i, j), *entry(&A, i, j));
        EACH (i, size - rank) {
            ratfun *x = entry(&whole, rank + i, j);
            ratfun_derivative(x, entry(&R, i, j), ABSCISSA, F);
            ratfun_add(x, x, entry(&RA, i, j), F);
        }
    }
    return whole;
}

/* The solver */

typedef VEC(buffer) buffer_list;

static void buffers_clear(buffer_list *list) {
    EACH (k, list->count)
        flint_free(list->at[k].at);
    flint_free(list->at);
}

static wc_text text_of(buffer *b) {
    buffer_string(b);
    return (wc_text){"the way from positive coefficients", b->at, (size_t)b->count};
}

/* The corners are uneven, so that no pole is likely to lie on the way. */
static buffer_list corners_of(const detour *D) {
    buffer_list corners = {0};
    const slong count = D->kind == ROUND_LOOP ? 6 : 3;
    EACH (k, count)
        PUSH(corners, (buffer){0});
    OWNED char *anchor = fmpq_get_str(NULL, 10, &D->anchor);
    put_format(corners.at, "t=%s", D->kind == FROM_REGULAR ? "0" : anchor);
    put_format(&LAST(corners), "t=%s", D->kind == FROM_SINGULAR ? "0" : anchor);
    if (D->kind != ROUND_LOOP) {
        put_format(corners.at + 1, "t=(%s)*(7/16 - 13/32*I)", anchor);
        return corners;
    }
    OWNED char *left = fmpz_get_str(NULL, 10, &D->box->left),
               *below = fmpz_get_str(NULL, 10, &D->box->below),
               *above = fmpz_get_str(NULL, 10, &D->box->above);
    put_format(corners.at + 1, "t=17/16 + (%s + 23/16)*I", above);
    put_format(corners.at + 2, "t=-%s - 19/16 + (%s + 21/16)*I", left, above);
    put_format(corners.at + 3, "t=-%s - 21/16 - (%s + 19/16)*I", left, below);
    put_format(corners.at + 4, "t=19/16 - (%s + 25/16)*I", below);
    return corners;
}

static buffer constant_rules(const query *Q) {
    buffer rules = {0};
    LOCAL_PRINTER(p, Q->S.R);
    EACH (k, Q->constants.count) {
        put_format(&rules, "%s%s=", k ? ", " : "", Q->R->names.at[FIRST_CONSTANT + k]);
        print_function(&rules, Q->constants.at + k, &p);
    }
    return rules;
}

typedef struct {
    query *Q;
    const detour *D;
    slong last_order, digits;
} errand;

/* Takes the matrix. */
static wc_status run_solver(wc_solution **solution, errand e, matrix A, buffer *values) {
    const query *Q = e.Q;
    name_list names = ring_plain_names(Q->R);
    LOCAL_DOCUMENT system = document_new(ring_new(&names, 1), Q->G.position);
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, Q->R, system->R);
    matrix image = {0};
    matrix_substitute(&image, &A, &map);
    matrix_clear(&A);
    document_set_matrix(system, ABSCISSA, image);
    char digits[32], order[32], yes[] = "";
    snprintf(digits, sizeof digits, "%ld", e.digits);
    snprintf(order, sizeof order, "%ld", e.last_order);
    wc_context own = context_for_subtask(Q->context);
    own.settings[SETTING_DIGITS] = digits;
    own.settings[SETTING_EPS_ORDER] = Q->expands ? order : NULL;
    own.settings[SETTING_REGULATED] = Q->expands && e.D->kind == FROM_SINGULAR ? yes : NULL;
    SCOPED(buffers_clear) buffer_list corners = corners_of(e.D);
    OWNED wc_text *points = NEW(wc_text, corners.count);
    EACH (k, corners.count)
        points[k] = text_of(corners.at + k);
    OWNED buffer rules = constant_rules(Q);
    const wc_text rule = text_of(&rules), start = values ? text_of(values) : rule;
    const wc_status status = wc_solve(&own, system, points, (size_t)corners.count, &rule,
                                      Q->constants.count > 0, values ? &start : NULL, solution);
    OWNED buffer error = own.error;
    e.Q->has_doubtful_limit |=
        status == WC_OK && e.D->may_diverge && (*solution)->has_doubtful_limit;
    return status == WC_OK ? WC_OK
                           : GIVE_UP(Q->context, "%s: on the way from positive coefficients: %s",
                                     Q->G.position, buffer_string(&error));
}

/* False if the entry has no limit. */
static bool read_series(series *out, const wc_solution *s, slong row, slong column,
                        slong precision) {
    LOCAL_BALLS orders = balls_new(s->orders);
    LOCAL_MAG(error);
    EACH (a, s->orders) {
        if (!from_decimal(orders.at + a, error,
                          s->numbers + (row * s->columns + column) * s->orders + a, precision))
            return false;
        acb_add_error_mag(orders.at + a, error);
    }
    if (!s->regulator) {
        series_set_ball(out, orders.at);
        return true;
    }
    series_set_orders(out, orders.at, s->orders);
    out->low += s->first_order;
    out->top += s->first_order;
    return true;
}

static slong precision_of(errand e) {
    return 4 * e.digits + FLINT_BITS;
}

static ratfun entry_at(const detour *D, slong target, slong master, const fmpq_t t,
                       const field *F) {
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, F);
    ratfun_set_fmpq(map.images.at + ABSCISSA, t, F);
    ratfun value = ratfun_zero(F);
    const factor *pole = substitute(&value, target_entry(D, target, master), &map);
    assert(!pole);
    return value;
}

static buffer adjoint_start(errand e, slong target) {
    buffer values = {0};
    LOCAL_PRINTER(p, e.Q->R);
    EACH (j, e.D->Y.masters.count) {
        put(&values, j ? ", " : "");
        if (e.D->kind == ROUND_LOOP) {
            put(&values, "0");
            continue;
        }
        SCOPED(ratfun_clear) ratfun value = entry_at(e.D, target, j, &(fmpq){0, 1}, e.Q->G.F);
        print_function(&values, &value, &p);
    }
    put(&values, e.D->kind == ROUND_LOOP ? ", 1" : "");
    return values;
}

static wc_status add_adjoint_row(series_list *out, errand e, slong target) {
    const detour *D = e.D;
    const slong precision = precision_of(e);
    OWNED buffer values = adjoint_start(e, target);
    SCOPED(solution_release) wc_solution *solution = NULL;
    TRY(run_solver(&solution, e, adjoint_matrix(D, target, e.Q->G.F), &values));
    LOCAL_ACB(scale);
    LOCAL_ACB(turn);
    acb_one(scale);
    if (D->kind == ROUND_LOOP) {
        acb_set_fmpq(scale, &D->anchor, precision);
        acb_exp(scale, scale, precision);
        arb_const_pi(acb_imagref(turn), precision);
        acb_mul_2exp_si(turn, turn, 1);
        acb_div(scale, scale, turn, precision);
    }
    EACH (j, D->Y.masters.count) {
        PUSH(*out, series_zero());
        const bool is_whole = read_series(&LAST(*out), solution, j, 0, precision);
        assert(is_whole);
        series_scale(&LAST(*out), &LAST(*out), scale,
                     query_setting(e.Q, precision, solution->orders));
    }
    return WC_OK;
}

/* Of a target at the anchor, through the last order. */
static void anchor_series(series *out, errand e, slong target, slong master, slong last_order) {
    SCOPED(ratfun_clear) ratfun value = entry_at(e.D, target, master, &e.D->anchor, e.Q->G.F);
    if (!simplify_constants(&value, e.Q))
        space_fail_to_tell(&e.Q->S);
    series_of(out, e.Q, &value, query_setting(e.Q, precision_of(e), 1));
    const slong length = FLINT_MAX(last_order - out->low, 0) + 1;
    series_of(out, e.Q, &value, query_setting(e.Q, precision_of(e), length));
}

static series_setting long_setting(errand e) {
    return query_setting(e.Q, precision_of(e), 8L * LIMIT_EPS_ORDER);
}

static wc_status add_limit_rows(series_list *out, errand e) {
    const detour *D = e.D;
    const slong rank = D->Y.masters.count;
    SCOPED(solution_release) wc_solution *solution = NULL;
    TRY(run_solver(&solution, e, extended_matrix(D, e.Q->G.F), NULL));
    LOCAL_SERIES(start);
    EACH (target, D->Y.rows.rows - rank)
        EACH (j, rank) {
            PUSH(*out, series_zero());
            if (!read_series(&LAST(*out), solution, rank + target, j, precision_of(e))) {
                series_list_clear(out);
                return WC_OK;
            }
            anchor_series(&start, e, target, j, e.last_order);
            series_add(&LAST(*out), &LAST(*out), &start, long_setting(e));
        }
    return WC_OK;
}

static void put_value(buffer *out, const series *s, errand e) {
    LOCAL_ACB(c);
    LOCAL_MAG(error);
    put(out, "0");
    EACH (a, s->poly.length) {
        acb_set(c, s->poly.coeffs + a);
        mag_zero(error);
        move_radius(error, c);
        decimal_ball x = to_decimal(c, error, 2 * e.digits);
        put_format(out, " + (%s + (%s)*I +/- %s)", x.re, x.im, x.error);
        decimal_ball_clear(&x);
        if (e.Q->expands)
            put_format(out, "*eps^(%ld)", s->low + a);
    }
    if (e.Q->expands && s->top < ALL_ORDERS)
        put_format(out, " + O(eps^(%ld))", s->top);
    put_char(out, '\n');
}

/* The targets start as 0, and their values at the anchor are added afterwards. */
wc_status detour_limits(series_list *out, query *Q, const detour *D, const series_list *masters,
                        slong last_order, slong digits) {
    const errand e = {Q, D, last_order, digits};
    const slong rank = masters->count, targets = D->Y.rows.rows - rank;
    OWNED buffer values = {0};
    EACH (j, rank)
        put_value(&values, masters->at + j, e);
    EACH (target, targets)
        put(&values, "0\n");
    SCOPED(solution_release) wc_solution *solution = NULL;
    const wc_status status = run_solver(&solution, e, extended_matrix(D, Q->G.F), &values);
    if (status != WC_OK)
        return Q->expands ? WC_OK : status;
    LOCAL_SERIES(term);
    bool is_whole = true;
    EACH (target, targets) {
        PUSH(*out, series_zero());
        if (!read_series(&LAST(*out), solution, rank + target, 0, precision_of(e)))
            return REFUSE(Q->context,
                          "%s: the integral diverges at this point, where zeros of its factors "
                          "pinch the domain",
                          Q->G.position);
        EACH (j, rank) {
            anchor_series(&term, e, target, j, last_order - FLINT_MIN(masters->at[j].low, 0));
            series_mul(&term, &term, masters->at + j, long_setting(e));
            series_add(&LAST(*out), &LAST(*out), &term, long_setting(e));
        }
        is_whole &= LAST(*out).top > last_order;
    }
    if (!is_whole)
        series_list_clear(out);
    return WC_OK;
}

wc_status detour_coefficients(series_list *out, query *Q, const detour *D, slong last_order,
                              slong digits) {
    const errand e = {Q, D, last_order, digits};
    if (D->kind == FROM_SINGULAR)
        return add_limit_rows(out, e);
    EACH (target, D->Y.rows.rows - D->Y.masters.count)
        TRY(add_adjoint_row(out, e, target));
    return WC_OK;
}

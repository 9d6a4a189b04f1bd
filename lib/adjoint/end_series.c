/* Put y^delta into the integrand. The integral from 0 to y0 is meromorphic in delta, and what the
 * stage needs is its coefficient of delta^0: the poles cancel against those of the other end, since
 * the whole integral has none. For any Laurent polynomial phi in y and delta,
 *
 *     the integral of y^delta (rho/Q) Y dy/y  =  y0^delta phi(y0) Y(y0) + that of y^delta (r/Q) Y
 * dy/y,
 *
 * with the residual r = rho - L(phi) - delta phi Q. That is plain for large Re delta, and then
 * holds by continuation. There is no term from y = 0, so nothing need be known of the solutions
 * there.
 *
 * The part of phi or r with one power of delta is a lane. The residual is kept in balls, and each
 * new term of phi is exact and is taken off it. So it does not matter how those terms are found.
 * What is left of r/Q is split into a few low powers of y, and a rest that is integrable against
 * the envelope. The low powers meet the moments of Y, whose coefficients in delta Cauchy's estimate
 * bounds. Their poles are why lanes with positive powers of delta must be small too. */
#include "adjoint/end_series.h"

#include <math.h>

#include "adjoint/pivoting.h"

enum {
    BITS_PER_TERM = 7,  /* the series is taken where it falls about so fast */
    NOISE_BITS = 24,    /* a polar lane this near the rounding is dropped */
    LOG_NOTCH_BITS = 5, /* |log y|^k/k! <= 2^(5 k) y^(-1/32) */
    FARTHEST_OCTAVE = 900
};

typedef struct {
    balls phi, residual; /* by order and master */
} lane;

typedef struct {
    const end_operator *E;
    slong rank, precision;
    slong first, last;  /* the n of the terms that are solved for */
    slong base, orders; /* of the lanes' arrays */
    slong low_end;      /* from this order of r/Q on, the envelopes are integrable */
    slong lag;          /* solving for n clears the orders of r/Q up to n - lag */
    slong positive;     /* lane k has the power positive - k of delta */
    VEC(lane) lanes;
    VEC(circle_bound) moments; /* by order of r/Q, from that of the base, and master */
} end_series;

static void end_series_clear(end_series *Z) {
    EACH (k, Z->lanes.count) {
        balls_clear(&Z->lanes.at[k].phi);
        balls_clear(&Z->lanes.at[k].residual);
    }
    flint_free(Z->lanes.at);
    EACH (k, Z->moments.count)
        mag_clear(&Z->moments.at[k].size);
    flint_free(Z->moments.at);
}

static acb_ptr at_order(const balls *array, slong order, const end_series *Z) {
    assert(order >= Z->base && order < Z->base + Z->orders);
    return array->at + (order - Z->base) * Z->rank;
}

static void add_lanes(end_series *Z, slong count) {
    while (Z->lanes.count < count)
        PUSH(Z->lanes, (lane){balls_new(Z->orders * Z->rank), balls_new(Z->orders * Z->rank)});
}

static slong growth_of(const end_series *Z, slong master) {
    return Z->E->S->envelopes[master].growth[Z->E->end];
}

/* Setting out */

/* WORD_MAX if the output is 0. */
static slong first_term(const end_operator *E, acb_srcptr rho) {
    slong first = WORD_MAX;
    EACH (order, E->length)
        EACH (j, E->S->rank)
            if (!acb_is_zero(rho + order * E->S->rank + j))
                first = FLINT_MIN(first, order - E->orders[j]);
    return first;
}

static void bound_moments(end_series *Z) {
    const sampled_stage *S = Z->E->S;
    for (slong order = Z->base - Z->E->lowest; order < Z->low_end; order++)
        EACH (i, Z->rank) {
            PUSH(Z->moments, (circle_bound){0});
            if (NOTCHES * order <= growth_of(Z, i))
                LAST(Z->moments) =
                    moment_bound(&S->bounds, tuple_at(&S->s->masters, i), Z->E->end, order);
            Z->positive = FLINT_MAX(Z->positive, LAST(Z->moments).pole_order);
        }
}

static void set_out(end_series *Z, acb_srcptr rho) {
    const end_operator *E = Z->E;
    slong least_order = E->lowest, growth = WORD_MIN;
    EACH (i, Z->rank) {
        least_order = FLINT_MIN(least_order, E->orders[i]);
        growth = FLINT_MAX(growth, growth_of(Z, i));
    }
    Z->low_end = growth / NOTCHES + 1;
    Z->lag = E->right.count - 1 + E->lowest - least_order;
    const slong terms =
        E->irregularity ? Z->precision * E->irregularity / 2 : Z->precision / BITS_PER_TERM;
    Z->last = FLINT_MAX(Z->first, Z->low_end + Z->lag + terms);
    Z->base = Z->first - (E->left.count - 1) + least_order;
    Z->base = FLINT_MIN(Z->base, Z->first - (E->left.count - 1));
    Z->orders = FLINT_MAX(Z->last, 0) + E->length + 1 - Z->base;
    bound_moments(Z);
    add_lanes(Z, Z->positive + 1);
    for (slong order = FLINT_MAX(Z->base, 0); order < E->length; order++)
        _acb_vec_set(at_order(&Z->lanes.at[Z->positive].residual, order, Z), rho + order * Z->rank,
                     Z->rank);
}

/* One term */

/* Order n of r C, as a column. */
static void read_residual(acb_mat_t G, slong column, const end_series *Z, const lane *l, slong n) {
    const end_operator *E = Z->E;
    LOCAL_BALLS row = balls_new(Z->rank);
    EACH (k, E->right.count) {
        EACH (j, Z->rank) {
            const slong order = n - k + E->orders[j];
            acb_zero(row.at + j);
            if (order >= Z->base)
                acb_get_mid(row.at + j, at_order(&l->residual, order, Z) + j);
        }
        EACH (i, Z->rank) {
            acb_ptr sum = acb_mat_entry(G, i, column);
            EACH (j, Z->rank)
                if (!acb_is_zero(acb_mat_entry(E->right.at + k, j, i)))
                    acb_addmul(sum, row.at + j, acb_mat_entry(E->right.at + k, j, i), Z->precision);
        }
    }
}

/* The equations (M + delta D) psi = G are the rows of (M | D | G), with a column of G for each
 * lane. One whose part in M can be made 0 is divided by delta. False if there is none. */
static bool divide_by_delta(acb_mat_t equations, slong rank, slong precision) {
    const slong width = acb_mat_ncols(equations);
    OWNED slong *pivots = NEW(slong, rank);
    const slong solved = reduce_ball_rows(equations, pivots, rank, precision);
    if (solved == rank)
        return false;
    LOCAL_ACB_MAT(wider, rank, width + 1);
    EACH (i, rank) {
        acb_ptr from = acb_mat_entry(equations, i, 0), to = acb_mat_entry(wider, i, 0);
        if (i < solved) {
            _acb_vec_set(to, from, width);
            continue;
        }
        _acb_vec_set(to, from + rank, rank);
        _acb_vec_set(to + 2 * rank + 1, from + 2 * rank, width - 2 * rank);
    }
    acb_mat_swap(equations, wider);
    return true;
}

static void set_equations(acb_mat_t equations, const end_series *Z, slong n, slong top) {
    const end_operator *E = Z->E;
    EACH (i, Z->rank)
        EACH (j, Z->rank) {
            acb_ptr x = acb_mat_entry(equations, j, i);
            acb_set(x, acb_mat_entry(&E->constant, i, j));
            acb_addmul_si(x, acb_mat_entry(&E->leading, i, j), n, Z->precision);
            acb_set(x + Z->rank, acb_mat_entry(&E->leading, i, j));
        }
    for (slong k = top; k < Z->lanes.count; k++)
        read_residual(equations, 2 * Z->rank + k - top, Z, Z->lanes.at + k, n);
}

static bool factor_square(acb_mat_t LU, slong *order, const acb_mat_t equations, slong precision) {
    EACH (i, acb_mat_nrows(LU))
        _acb_vec_set(acb_mat_entry(LU, i, 0), acb_mat_entry(equations, i, 0), acb_mat_nrows(LU));
    return acb_mat_lu(order, LU, LU, precision);
}

/* By lane from `top` on, and master. Empty if no solution is found. */
static balls solve_term(const end_series *Z, slong n, slong top) {
    const slong rank = Z->rank;
    LOCAL_ACB_MAT(equations, rank, 2 * rank + Z->lanes.count - top);
    LOCAL_ACB_MAT(LU, rank, rank);
    OWNED slong *order = NEW(slong, rank);
    set_equations(equations, Z, n, top);
    for (slong round = 0; !factor_square(LU, order, equations, Z->precision); round++) {
        if (round > rank + 1)
            return (balls){0};
        divide_by_delta(equations, rank, Z->precision);
    }
    const slong lanes = acb_mat_ncols(equations) - 2 * rank;
    const balls psi = balls_new(lanes * rank);
    LOCAL_ACB_MAT(right_side, rank, 1);
    LOCAL_ACB_MAT(x, rank, 1);
    for (slong k = lanes - 1; k >= 0; k--) {
        EACH (i, rank)
            acb_approx_dot(acb_mat_entry(right_side, i, 0),
                           acb_mat_entry(equations, i, 2 * rank + k), true,
                           acb_mat_entry(equations, i, rank), 1, psi.at + (k + 1) * rank, 1,
                           k + 1 < lanes ? rank : 0, Z->precision);
        acb_mat_approx_solve_lu_precomp(x, order, LU, right_side, Z->precision);
        EACH (i, rank)
            acb_get_mid(psi.at + k * rank + i, acb_mat_entry(x, i, 0));
    }
    return psi;
}

/* Adds step y^order to phi in one lane, and takes that off the residuals. */
static void add_to_phi(end_series *Z, slong which, slong order, acb_srcptr step) {
    const end_operator *E = Z->E;
    const slong rank = Z->rank, precision = Z->precision;
    lane *l = Z->lanes.at + which;
    acb_ptr phi = at_order(&l->phi, order, Z);
    _acb_vec_add(phi, phi, step, rank, precision);
    LOCAL_ACB(term);
    EACH (d, E->length)
        EACH (j, rank) {
            acb_ptr r = at_order(&l->residual, order + d, Z) + j;
            acb_dot(r, r, true, step, 1, E->B.at + (d * rank + j) * rank, 1, rank, precision);
            if (acb_is_zero(E->Q.at + d))
                continue;
            acb_mul(term, step + j, E->Q.at + d, precision);
            acb_submul_si(r, term, order, precision);
            if (which) {
                r = at_order(&l[-1].residual, order + d, Z) + j;
                acb_sub(r, r, term, precision);
            }
        }
}

static void add_psi(end_series *Z, slong which, slong n, acb_srcptr psi) {
    const end_operator *E = Z->E;
    add_lanes(Z, which + 1);
    LOCAL_BALLS step = balls_new(Z->rank);
    EACH (k, E->left.count) {
        _acb_vec_zero(step.at, Z->rank);
        EACH (i, Z->rank)
            EACH (j, Z->rank)
                if (!acb_is_zero(acb_mat_entry(E->left.at + k, i, j)))
                    acb_addmul(step.at + j, psi + i, acb_mat_entry(E->left.at + k, i, j),
                               Z->precision);
        EACH (j, Z->rank)
            acb_get_mid(step.at + j, step.at + j);
        if (!_acb_vec_is_zero(step.at, Z->rank))
            add_to_phi(Z, which, n - k, step.at);
    }
}

static slong vector_bits(acb_srcptr v, slong count) {
    LOCAL_MAG(sum);
    EACH (k, count)
        add_size(sum, v + k);
    return size_bits(sum);
}

static bool add_term(end_series *Z, slong n) {
    const slong top = n < Z->low_end + Z->lag ? 0 : Z->positive;
    LOCAL_BALLS psi = solve_term(Z, n, top);
    const slong noise = vector_bits(psi.at, psi.count) - Z->precision + NOISE_BITS;
    EACH (k, psi.count / Z->rank) {
        acb_srcptr part = psi.at + k * Z->rank;
        if (top + k < Z->lanes.count || vector_bits(part, Z->rank) > noise)
            add_psi(Z, top + k, n, part);
    }
    return psi.count > 0;
}

/* The point */

/* Leaves the low orders of r/Q in place of those of r, and above them the numerator of the rest. */
static void divide_low_orders(end_series *Z, lane *l) {
    const end_operator *E = Z->E;
    acb_srcptr unit = E->Q.at + E->lowest;
    for (slong order = Z->base; order < Z->low_end + E->lowest; order++) {
        acb_ptr low = at_order(&l->residual, order, Z);
        _acb_vec_scalar_div(low, low, Z->rank, unit, Z->precision);
        for (slong d = 1; d < E->length - E->lowest; d++)
            _acb_vec_scalar_submul(at_order(&l->residual, order + d, Z), low, Z->rank, unit + d,
                                   Z->precision);
    }
}

/* Of Q/y^lowest, up to this radius. */
static void least_denominator(mag_t least, const end_operator *E, const mag_t radius) {
    LOCAL_MAG(rest);
    for (slong d = E->length - 1; d > E->lowest; d--) {
        add_size(rest, E->Q.at + d);
        mag_mul(rest, rest, radius);
    }
    acb_get_mag_lower(least, E->Q.at + E->lowest);
    mag_sub_lower(least, least, rest);
}

/* As far out as the unsolved orders allow. 0 if that is too near. */
static double choose_point(const end_series *Z, const mag_t tolerance) {
    const end_operator *E = Z->E;
    LOCAL_MAG(size);
    LOCAL_MAG(unit);
    acb_get_mag_lower(unit, E->Q.at + E->lowest);
    double octave = -1;
    for (slong k = Z->positive; k < Z->lanes.count; k++)
        for (slong order = FLINT_MAX(Z->last + 1 - Z->lag + E->lowest, Z->base);
             order < Z->base + Z->orders; order++)
            EACH (i, Z->rank) {
                acb_get_mag(size, at_order(&Z->lanes.at[k].residual, order, Z) + i);
                mag_mul(size, size, &E->S->envelopes[i].size);
                const slong room = size_bits(tolerance) + size_bits(unit) - size_bits(size) -
                                   LOG_NOTCH_BITS * (k - Z->positive + 2) -
                                   (slong)FLINT_BIT_COUNT(Z->rank);
                const double exponent =
                    (double)(order - E->lowest) - (double)(growth_of(Z, i) + 1) / NOTCHES;
                octave = fmin(octave, (double)room / exponent);
            }
    LOCAL_MAG(least);
    mag_mul_2exp_si(unit, unit, -2);
    for (int halvings = 0; octave - halvings > -FARTHEST_OCTAVE; halvings++) {
        const double point = exp2(octave - halvings);
        mag_set_d(size, point);
        least_denominator(least, E, size);
        if (mag_cmp(least, unit) > 0)
            return point;
    }
    return 0;
}

/* The error */

/* Bounds on the point y0, and on log(1/y0). */
typedef struct {
    mag_struct below, above, logarithm;
} point_bounds;

static void point_bounds_clear(point_bounds *y) {
    mag_clear(&y->below);
    mag_clear(&y->above);
    mag_clear(&y->logarithm);
}

/* For the coefficient of delta^k in the integral of y^(order + delta) Y dy/y from 0 to y0. Below
 * the low end that is the moment, less the part from y0 to 1. The circle of delta has a radius of
 * at most 1/2. */
static void bound_moment(mag_t size, const end_series *Z, const point_bounds *y, slong order,
                         slong master, slong k) {
    const slong excess = NOTCHES * order - growth_of(Z, master);
    const mag_srcptr envelope_size = &Z->E->S->envelopes[master].size;
    mag_zero(size);
    if (excess > 0) {
        if (k < 0)
            return;
        bound_notched_power(size, &y->above, excess - 1);
        mag_mul(size, size, envelope_size);
        mag_mul_2exp_si(size, size, LOG_NOTCH_BITS * (k + 1));
        return;
    }
    const circle_bound *B = Z->moments.at + (order - (Z->base - Z->E->lowest)) * Z->rank + master;
    if (k < -B->pole_order)
        return;
    if (k >= 0) {
        bound_notched_power(size, &y->below, excess);
        mag_mul(size, size, envelope_size);
        EACH (j, k + 1)
            mag_mul(size, size, &y->logarithm);
    }
    LOCAL_MAG(whole);
    mag_mul_2exp_si(whole, &B->size, k * B->radius_bits);
    mag_add(size, size, whole);
}

static void add_lane_error(mag_t error, const end_series *Z, slong which, const point_bounds *y) {
    const end_operator *E = Z->E;
    const slong k = which - Z->positive;
    LOCAL_MAG(least);
    LOCAL_MAG(size);
    LOCAL_MAG(moment);
    least_denominator(least, E, &y->above);
    for (slong order = Z->base; order < Z->base + Z->orders; order++)
        EACH (i, Z->rank) {
            acb_get_mag(size, at_order(&Z->lanes.at[which].residual, order, Z) + i);
            if (mag_is_zero(size))
                continue;
            if (order - E->lowest >= Z->low_end)
                mag_div(size, size, least);
            bound_moment(moment, Z, y, order - E->lowest, i, k);
            mag_addmul(error, size, moment);
        }
}

/* The coefficient of delta^0 in y0^delta phi(y0). */
static void evaluate_phi(balls *row, const end_series *Z, const acb_t point) {
    LOCAL_BALLS powers = balls_new(Z->orders);
    LOCAL_ACB(weight);
    LOCAL_ACB(logarithm);
    LOCAL_ACB(sum);
    _acb_vec_set_powers(powers.at, point, Z->orders, Z->precision);
    acb_pow_si(weight, point, Z->base, Z->precision);
    acb_log(logarithm, point, Z->precision);
    EACH (k, Z->lanes.count - Z->positive) {
        EACH (i, Z->rank) {
            acb_dot(sum, NULL, false, Z->lanes.at[Z->positive + k].phi.at + i, Z->rank, powers.at,
                    1, Z->orders, Z->precision);
            acb_addmul(row->at + i, sum, weight, Z->precision);
        }
        acb_mul(weight, weight, logarithm, Z->precision);
        acb_div_ui(weight, weight, (ulong)k + 1, Z->precision);
    }
}

static void finish(functional *phi, const end_series *Z, double in_stage) {
    const end_operator *E = Z->E;
    LOCAL_ACB(point);
    acb_set_d(point, in_stage);
    LOCAL_MAG(least);
    LOCAL_MAG(greatest);
    acb_get_mag_lower(least, point);
    acb_get_mag(greatest, point);
    if (E->end)
        acb_inv(point, point, Z->precision);
    SCOPED(point_bounds_clear) point_bounds y = {0};
    acb_get_mag_lower(&y.below, point);
    acb_get_mag(&y.above, point);
    mag_neg_log(&y.logarithm, &y.below);
    EACH (which, Z->lanes.count)
        add_lane_error(&phi->error, Z, which, &y);
    evaluate_phi(&phi->row, Z, point);
    LOCAL_MAG(rounding);
    LOCAL_MAG(size);
    EACH (i, Z->rank) {
        mag_zero(rounding);
        move_radius(rounding, phi->row.at + i);
        bound_master(size, E->S->envelopes + i, least, greatest);
        mag_addmul(&phi->error, rounding, size);
    }
}

double leave_end(functional *phi, const end_operator *E, slong output, const mag_t tolerance) {
    const slong rank = E->S->rank;
    acb_srcptr rho = E->rho.at + output * E->length * rank;
    *phi = (functional){.row = balls_new(rank)};
    SCOPED(end_series_clear) end_series Z = {E, rank, E->S->precision, .first = first_term(E, rho)};
    if (Z.first == WORD_MAX)
        return 1;
    set_out(&Z, rho);
    bool is_solved = true;
    for (slong n = Z.first; n <= Z.last && is_solved; n++)
        is_solved = add_term(&Z, n);
    EACH (k, Z.lanes.count)
        divide_low_orders(&Z, Z.lanes.at + k);
    const double point = is_solved ? choose_point(&Z, tolerance) : 0;
    if (point == 0) {
        mag_inf(&phi->error);
        return 1;
    }
    const double in_stage = E->end ? 1 / point : point;
    finish(phi, &Z, in_stage);
    return in_stage;
}

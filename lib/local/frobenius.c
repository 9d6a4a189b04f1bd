/* The terms below some m0 are computed as balls, so they hold the true ones. From there on
 * midpoints are kept, which leave a residual r[m][l] in the equations at the top of leading.c, and
 * past the last term. Let D[l] be the sum over m of the moduli of the errors of Z[m][l] step^m.
 * For m >= m0, let the real part of exponent + m be at least mu. Where the residue has R on its
 * diagonal, |exponent + m - R| is then at least mu - Re R, and the rest of that entry of the system
 * has a norm of at most the majorant's less |R|. So with d = |R| - Re R, summing the equations of
 * the errors over m >= m0 gives, row by row,
 *
 *     (mu + d) D[l] <= norm of r[l] + D[l + 1] + (majorant + higher orders of the exponent) D[l].
 *
 * m0 is so large that the bracket over mu + d has a spectral radius of about 1/2. So this bounds
 * D[l] by a geometric series, from the highest l down. D[l] is finite, since the step lies within
 * the disc of convergence.
 *
 * Binary splitting keeps all its terms as balls. So there m0 is the number of terms, and all of r
 * lies past the last. */
#include "local/frobenius.h"

#include <math.h>

#include "series/series.h"
#include "step/step.h"

enum { MOST_HALVINGS = 200, MOST_BALL_TERMS = 100000, SHARED_TERMS = 64 };

static double move_to_step(local_step *at, const balls *roots) {
    LOCAL_ACB(center);
    LOCAL_ACB(step);
    LOCAL_MAG(one);
    mag_one(one);
    arb_set_fmpq(acb_realref(step), &at->step, fine_precision(at->g.accuracy.precision));
    arb_set_fmpq(acb_imagref(step), &at->step_im, fine_precision(at->g.accuracy.precision));
    recurrence_move(&at->g, center, step, roots);
    LOCAL_RADII relief = radii_copy(&at->dampings);
    EACH (i, relief.count)
        mag_mul_2exp_si(relief.at + i, relief.at + i, -1);
    return recurrence_growth(&at->g, one, &relief, 1, WORD_MAX);
}

static void evaluate_gauge(local_step *at, evaluator e) {
    const origin *o = at->o;
    const working_accuracy *accuracy = &at->g.accuracy;
    at->gauge = balls_new(o->step_gauge.count * accuracy->orders);
    LOCAL_SERIES(c);
    LOCAL_ACB(raised);
    EACH (k, o->step_gauge.count) {
        const gauge_term *term = o->step_gauge.at + k;
        const slong first = accuracy->scales[term->row] - accuracy->scales[term->column];
        series_set_exact(&c, &term->coefficient, (series_setting){e, accuracy->orders});
        assert(c.low >= first);
        acb_pow_si(raised, &at->g.step, term->power, e.precision);
        EACH (a, accuracy->orders) {
            acb_ptr out = at->gauge.at + k * accuracy->orders + a;
            series_coefficient(out, &c, first + a);
            acb_mul(out, out, raised, e.precision);
        }
    }
}

/* Takes 1/16 off the step, and then moves it by at most 1/32 to a short point. */
static void shorten_step(local_step *at) {
    LOCAL_ARB(length);
    LOCAL_MAG(tolerance);
    fmpq_mul_ui(&at->step, &at->step, 15);
    fmpq_div_2exp(&at->step, &at->step, 4);
    arb_set_fmpq(length, &at->step, FLINT_BITS);
    arb_get_mag_lower(tolerance, length);
    mag_mul_2exp_si(tolerance, tolerance, -5);
    abscissa_shorten(&at->step, &at->step_im, at->o->abscissa, tolerance);
}

void local_step_init(local_step *at, const origin *o, const matrix *residue,
                     working_accuracy accuracy, const balls *roots) {
    *at = (local_step){o,
                       recurrence_new(&o->C, accuracy, roots),
                       {0, 1},
                       .residue = balls_new(residue->entries.count),
                       .step_im = {0, 1},
                       .resolvents = NEW(resolvent_list, 1)};
    *at->resolvents = resolvents_new(residue);
    const evaluator e = {o->B.S, roots, fine_precision(accuracy.precision)};
    EACH (k, residue->entries.count)
        evaluate_constant(at->residue.at + k, residue->entries.at + k, e);
    at->dampings = radii_new(o->B.rank);
    EACH (i, residue->rows)
        bound_damping(at->dampings.at + i, at->residue.at + i * residue->rows + i);
    fmpq_set(&at->step, &o->reach);
    at->growth = move_to_step(at, roots);
    /* What a shorter step would save belongs to the regular part, which Taylor steps do better. */
    const double tolerated = 8 + (double)accuracy.precision / 32;
    for (slong k = 0; k < MOST_HALVINGS && at->growth > tolerated; k++) {
        const double before = at->growth;
        fmpq_div_2exp(&at->step, &at->step, 1);
        at->growth = move_to_step(at, roots);
        if (before - at->growth < tolerated)
            break;
    }
    at->splitting = splitter_new(&at->g, o->abscissa, true);
    if (o->abscissa && splitter_is_active(&at->splitting)) {
        shorten_step(at);
        at->growth = move_to_step(at, roots);
    }
    evaluate_gauge(at, e);
}

void local_step_clear(local_step *at) {
    recurrence_clear(&at->g);
    splitter_clear(&at->splitting);
    fmpq_clear(&at->step);
    fmpq_clear(&at->step_im);
    balls_clear(&at->residue);
    balls_clear(&at->gauge);
    radii_clear(&at->dampings);
    if (at->resolvents)
        resolvents_clear(at->resolvents);
    flint_free(at->resolvents);
}

typedef struct {
    stream s;
    balls sum;
    radii residual;
} lane_state;

typedef struct {
    const local_step *at;
    const balls *exponent;
    slong rank, orders, lanes, precision;
    lane_state *lane;
    decay falling;
    slong first_midpoint; /* m0 */
    acb_struct diagonal;  /* the exponent at the order 0, plus m */
    acb_mat_struct lu;    /* of that less the residue */
    slong *permutation;
    const acb_mat_struct *inverse; /* null, or takes its place */
    bool shares_inverses;          /* with earlier solutions; else they serve only below m0 */
} summation;

static void summation_clear(summation *z) {
    EACH (l, z->lanes) {
        stream_clear(&z->lane[l].s);
        balls_clear(&z->lane[l].sum);
        radii_clear(&z->lane[l].residual);
    }
    flint_free(z->lane);
    flint_free(z->permutation);
    decay_clear(&z->falling);
    acb_clear(&z->diagonal);
    acb_mat_clear(&z->lu);
}

static void count_term(summation *z, slong l, slong m) {
    EACH (slot, z->rank * z->orders) {
        acb_srcptr term = stream_at(&z->lane[l].s, slot / z->orders, m) + slot % z->orders;
        acb_add(z->lane[l].sum.at + slot, z->lane[l].sum.at + slot, term, z->precision + 8);
        decay_see(&z->falling, slot, term);
    }
}

static void take_seeds(summation *z, const leading_terms *shape, const balls *seeds) {
    LOCAL_ACB(scale);
    acb_one(scale);
    EACH (m, shape->terms) {
        decay_open_term(&z->falling);
        EACH (l, z->lanes) {
            EACH (i, z->rank)
                _acb_vec_scalar_mul(stream_at(&z->lane[l].s, i, m),
                                    seeds->at + seed_index(shape, m, l, i, z->orders), z->orders,
                                    scale, z->precision);
            stream_run(&z->lane[l].s, (stream_request){m, 0, z->orders, z->precision, true});
            count_term(z, l, m);
        }
        acb_mul(scale, scale, &z->at->g.step, fine_precision(z->precision));
    }
}

static bool factor_matrix(summation *z, slong m, slong precision) {
    acb_add_si(&z->diagonal, z->exponent->at, m, fine_precision(z->precision));
    if (!z->at->residue.count)
        return !acb_contains_zero(&z->diagonal);
    z->inverse = NULL;
    if (m < z->first_midpoint + (z->shares_inverses ? SHARED_TERMS : 0)) {
        z->inverse = resolvent_at(z->at->resolvents, &z->at->residue, z->rank, &z->diagonal, m,
                                  fine_precision(z->precision));
        return z->inverse != NULL;
    }
    EACH (i, z->rank) {
        EACH (j, z->rank)
            acb_neg(acb_mat_entry(&z->lu, i, j), z->at->residue.at + i * z->rank + j);
        acb_add(acb_mat_entry(&z->lu, i, i), acb_mat_entry(&z->lu, i, i), &z->diagonal, precision);
    }
    return acb_mat_approx_lu(z->permutation, &z->lu, &z->lu, precision);
}

/* The right side of one equation less the left, with the term as it stands. */
static void imbalance(acb_t out, const summation *z, slong l, slong m, slong i, slong k,
                      slong precision) {
    const stream *s = &z->lane[l].s;
    acb_srcptr term = stream_at(s, i, m);
    acb_dot(out, stream_at(s, output_gate(s->g->C, i), m) + k, 1, z->exponent->at + 1, 1,
            k ? term + k - 1 : term, -1, k, precision);
    acb_submul(out, &z->diagonal, term + k, precision);
    if (l + 1 < z->lanes)
        acb_sub(out, out, stream_at(&z->lane[l + 1].s, i, m) + k, precision);
}

static void solve_term(summation *z, slong l, slong m, slong k, slong precision) {
    stream *s = &z->lane[l].s;
    const stream_request request = {m, k, k + 1, precision, m < z->first_midpoint};
    EACH (i, z->rank)
        acb_zero(stream_at(s, i, m) + k);
    stream_run(s, request);
    LOCAL_ACB_MAT(right, z->rank, 1);
    EACH (i, z->rank)
        imbalance(acb_mat_entry(right, i, 0), z, l, m, i, k, precision);
    if (!z->at->residue.count)
        acb_mat_scalar_div_acb(right, right, &z->diagonal, precision);
    else if (z->inverse)
        resolvent_apply(right, z->inverse, precision);
    else
        acb_mat_approx_solve_lu_precomp(right, z->permutation, &z->lu, right, precision);
    if (!request.keeps_balls)
        acb_mat_get_mid(right, right);
    EACH (i, z->rank)
        acb_swap(stream_at(s, i, m) + k, acb_mat_entry(right, i, 0));
    if (s->g->has_order_0)
        stream_run(s, request);
    if (request.keeps_balls)
        return;
    LOCAL_ACB(rest);
    EACH (i, z->rank) {
        imbalance(rest, z, l, m, i, k, precision);
        add_size(z->lane[l].residual.at + i * z->orders + k, rest);
    }
}

static bool may_end(summation *z, slong terms, const mag_t inverse_mu) {
    bool is_spent = true;
    EACH (l, z->lanes)
        is_spent &= stream_is_spent(&z->lane[l].s);
    if (terms < z->first_midpoint || !(is_spent || decay_seems_done(&z->falling)))
        return false;
    OWNED radii *tails = NEW(radii, z->lanes);
    LOCAL_RADII all = radii_new(z->rank * z->orders);
    EACH (l, z->lanes) {
        tails[l] = stream_truncation(&z->lane[l].s, terms);
        EACH (slot, all.count)
            mag_addmul(all.at + slot, tails[l].at + slot, inverse_mu);
    }
    const bool is_accepted = is_spent || decay_accepts(&z->falling, &all);
    EACH (l, z->lanes) {
        if (is_accepted)
            radii_add(&z->lane[l].residual, tails + l);
        radii_clear(tails + l);
    }
    return is_accepted;
}

static bool sum_terms(summation *z, slong first, const mag_t inverse_mu) {
    for (slong m = first; !may_end(z, m, inverse_mu); m++) {
        const slong precision = m < z->first_midpoint ? z->precision : decay_precision(&z->falling);
        if (!factor_matrix(z, m, precision))
            return false;
        decay_open_term(&z->falling);
        for (slong l = z->lanes - 1; l >= 0; l--) {
            EACH (k, z->orders)
                solve_term(z, l, m, k, precision);
            count_term(z, l, m);
        }
    }
    EACH (l, z->lanes) {
        LOCAL_RADII rounding = stream_rounding(&z->lane[l].s);
        radii_add(&z->lane[l].residual, &rounding);
    }
    return true;
}

/* With G the bracket over mu + d, and u = v/(mu + d), the errors have D <= u + G D, and v becomes a
 * bound on D. Let x be a partial sum of the series of 5G/4 times u. If its next term is at most
 * x/8, then G x <= 9x/10.
 *
 * Where x is 0 that says nothing of G's spectral radius, but there D is 0. Those entries have no
 * residual, and they read no others, or G x would not be 0. So their errors solve the homogeneous
 * equations of a diagonal block, and are 0 below m0. The first terms go past every m at which the
 * equations are singular (leading.h), and a block is then regular too. So the errors stay 0.
 *
 * Hence D <= c x for a least c. Then D <= x + 9 c x/10, so c is at most 10. That has room for the
 * rounding of x: the terms of the series of G beyond those in x add only about x. */
static bool apply_geometric_series(radii *v, const summation *z, const mag_t inverse_mu) {
    LOCAL_RADII ratios = radii_new(z->rank);
    LOCAL_MAG(size);
    EACH (i, z->rank) {
        mag_ptr ratio = ratios.at + i;
        mag_inv_lower(ratio, inverse_mu);
        mag_add_lower(ratio, ratio, z->at->dampings.at + i);
        mag_inv(ratio, ratio);
        EACH (k, z->orders)
            mag_mul(v->at + i * z->orders + k, v->at + i * z->orders + k, ratio);
        mag_mul_ui(ratio, ratio, 5);
        mag_mul_2exp_si(ratio, ratio, -2);
    }
    LOCAL_RADII term = radii_copy(v);
    EACH (round, 4 * v->count + 2000) {
        LOCAL_RADII next = recurrence_majorize(&z->at->g, &term, NULL);
        bool is_done = true;
        EACH (slot, v->count) {
            for (slong a = 1; a <= slot % z->orders; a++) {
                acb_get_mag(size, z->exponent->at + a);
                mag_addmul(next.at + slot, size, term.at + slot - a);
            }
            mag_mul(next.at + slot, next.at + slot, ratios.at + slot / z->orders);
            mag_mul_2exp_si(size, v->at + slot, -3);
            is_done &= mag_cmp(next.at + slot, size) <= 0;
        }
        if (is_done) {
            mag_set_ui(size, 10);
            radii_scale(v, size);
            return true;
        }
        radii_add(v, &next);
        SWAP(term, next);
    }
    return false;
}

static bool add_errors(summation *z, const mag_t inverse_mu) {
    LOCAL_RADII errors = radii_new(z->rank * z->orders);
    for (slong l = z->lanes - 1; l >= 0; l--) {
        radii_add(&errors, &z->lane[l].residual);
        if (!apply_geometric_series(&errors, z, inverse_mu))
            return false;
        EACH (slot, errors.count)
            acb_add_error_mag(z->lane[l].sum.at + slot, errors.at + slot);
    }
    return true;
}

/* Multiplies by the logarithms, the power of the step, and the gauge. */
static void add_lanes(balls *sum, const summation *z) {
    const slong precision = fine_precision(z->precision);
    LOCAL_ACB(logarithm);
    LOCAL_ACB(scale);
    LOCAL_BALLS total = balls_new(sum->count);
    acb_log(logarithm, &z->at->g.step, precision);
    acb_one(scale);
    EACH (l, z->lanes) {
        _acb_vec_scalar_addmul(total.at, z->lane[l].sum.at, total.count, scale, precision);
        acb_mul(scale, scale, logarithm, precision);
        acb_div_ui(scale, scale, (ulong)l + 1, precision);
    }
    LOCAL_BALLS exponent = balls_new(z->orders), raised = balls_new(z->orders),
                row = balls_new(z->orders);
    _acb_vec_scalar_mul(exponent.at, z->exponent->at, z->orders, logarithm, precision);
    _acb_poly_exp_series(raised.at, exponent.at, z->orders, z->orders, precision);
    const slong orders = z->orders;
    EACH (j, z->rank) {
        _acb_poly_mullow_classical(row.at, total.at + j * orders, orders, raised.at, orders, orders,
                                   precision);
        _acb_vec_set(total.at + j * orders, row.at, orders);
    }
    EACH (k, z->at->o->step_gauge.count) {
        const gauge_term *term = z->at->o->step_gauge.at + k;
        _acb_poly_mullow_classical(row.at, total.at + term->column * orders, orders,
                                   z->at->gauge.at + k * orders, orders, orders, precision);
        acb_ptr out = sum->at + term->row * orders;
        _acb_vec_add(out, out, row.at, orders, precision);
    }
}

/* False unless mu is positive. */
static bool invert_mu(mag_t inverse_mu, const summation *z, slong m0) {
    LOCAL_ARB(mu);
    arb_add_si(mu, acb_realref(z->exponent->at), m0, z->precision);
    arb_get_mag_lower(inverse_mu, mu);
    mag_inv(inverse_mu, inverse_mu);
    return arb_is_positive(mu);
}

static double ball_terms(const local_step *at, const acb_t exponent) {
    return 2 * at->growth + 2 - arf_get_d(arb_midref(acb_realref(exponent)), ARF_RND_NEAR);
}

/* An infinite growth may come of too few bits. */
bool frobenius_is_hopeless(const local_step *at, const acb_t exponent) {
    return isfinite(at->growth) && ball_terms(at, exponent) >= MOST_BALL_TERMS;
}

wc_status give_up_on_residue(wc_context *context, const char *where) {
    return GIVE_UP(context,
                   "the series at the %s would need over %d terms, since its residue has large "
                   "entries or exponents; choose a regular point",
                   where, MOST_BALL_TERMS);
}

/* False if there is no m0 that can be reached. */
static bool choose_first_midpoint(summation *z, slong seeded) {
    const double wanted = ball_terms(z->at, z->exponent->at);
    if (!(wanted < MOST_BALL_TERMS))
        return false;
    z->first_midpoint = FLINT_MAX(seeded, (slong)ceil(fmax(wanted, 0)));
    return z->first_midpoint < z->at->g.true_terms;
}

/* A stream runs twice for each lane, and a residue takes a factorization and its substitutions. */
static double cost_of_term(const summation *z) {
    const double rank = (double)z->rank, vectors = (double)(z->lanes * z->orders),
                 solving = z->at->residue.count ? rank * rank * (rank / 3 + vectors) : 0;
    return 2 * (double)z->lanes * z->at->splitting.rival +
           solving * cost_of_long_product(z->precision);
}

/* Returns the number of terms that binary splitting has summed, or 0. */
static slong sum_by_splitting(summation *z, const leading_terms *shape, const balls *seeds) {
    const local_step *at = z->at;
    if (!splitter_is_active(&at->splitting))
        return 0;
    const slong width = z->lanes * z->orders, precision = fine_precision(z->precision);
    SCOPED(partial_sum_clear) partial_sum series = partial_sum_new(z->rank * width, shape->terms);
    LOCAL_ACB(scale);
    acb_one(scale);
    EACH (m, shape->terms) {
        EACH (i, z->rank)
            EACH (l, z->lanes)
                _acb_vec_scalar_mul(series.seeds.at + (m * z->rank + i) * width + l * z->orders,
                                    seeds->at + seed_index(shape, m, l, i, z->orders), z->orders,
                                    scale, precision);
        acb_mul(scale, scale, &at->g.step, precision);
    }
    const block_job job = {
        &series, 1, z->lanes, shape->terms, z->first_midpoint, z->precision, cost_of_term(z)};
    const slong terms =
        split_at_origin(&job, &at->splitting, (exact_position){&at->step, &at->step_im},
                        &shape->exponent, z->exponent, at->o->B.S);
    if (!terms)
        return 0;
    EACH (l, z->lanes)
        EACH (i, z->rank)
            EACH (k, z->orders) {
                const slong from = i * width + l * z->orders + k, to = i * z->orders + k;
                acb_swap(z->lane[l].sum.at + to, series.sum.at + from);
                mag_swap(z->lane[l].residual.at + to, series.residual.at + from);
            }
    return terms;
}

/* Sets the lanes' sums and residuals, and the bound on 1/mu that goes with them. */
static bool sum_series(summation *z, mag_t inverse_mu, const leading_terms *shape,
                       const balls *seeds) {
    if (!choose_first_midpoint(z, shape->terms))
        return false;
    const slong terms = sum_by_splitting(z, shape, seeds);
    if (terms)
        return invert_mu(inverse_mu, z, terms);
    take_seeds(z, shape, seeds);
    return invert_mu(inverse_mu, z, z->first_midpoint) && sum_terms(z, shape->terms, inverse_mu);
}

static slong used_lanes(const leading_terms *shape, const balls *seeds, slong orders) {
    slong lanes = 0;
    EACH (m, shape->terms)
        EACH (l, shape->lanes)
            if (!_acb_vec_is_zero(seeds->at + seed_index(shape, m, l, 0, orders),
                                  shape->rank * orders))
                lanes = FLINT_MAX(lanes, l + 1);
    return lanes;
}

void frobenius_add_value(balls *sum, const local_step *at, const leading_terms *shape,
                         const balls *exponent, const balls *seeds, const wc_context *context) {
    const working_accuracy *accuracy = &at->g.accuracy;
    const slong lanes = used_lanes(shape, seeds, accuracy->orders);
    if (!lanes)
        return;
    SCOPED(summation_clear)
    summation z = {at,
                   exponent,
                   shape->rank,
                   accuracy->orders,
                   lanes,
                   accuracy->precision,
                   NEW(lane_state, lanes),
                   decay_new(&at->g, NULL),
                   .permutation = NEW(slong, shape->rank),
                   .shares_inverses = at->resolvents->all.count > 0};
    const slong size = at->residue.count ? z.rank : 0;
    acb_mat_init(&z.lu, size, size);
    EACH (l, lanes)
        z.lane[l] =
            (lane_state){stream_new(&at->g, context), balls_new(sum->count), radii_new(sum->count)};
    LOCAL_MAG(inverse_mu);
    if (sum_series(&z, inverse_mu, shape, seeds) && add_errors(&z, inverse_mu))
        add_lanes(sum, &z);
    else
        _acb_vec_indeterminate(sum->at, sum->count);
}

#include "solver/walker.h"

#include "base/parallel.h"

enum {
    MOST_STRIDE_DIGITS = 700, /* beyond that, binary splitting wins */
    STEPS_BEFORE_LOOKING = 100,
    MOST_ENTRY_BITS = 8192,
    ROUNDS_BEFORE_STRIDES = 16, /* in which a majorant must show that it is tame */
    STEP_BITS = 6,
    PROGRESS_PARTS = 1000,
    TERMS_PER_STEP = 50,
    NANOSECONDS_PER_PRODUCT = 15
};

static bool is_striding(const walker *w) {
    return w->strides.columns != NULL;
}

/* The columns get their true errors back. */
static void end_strides(walker *w) {
    EACH (c, w->strides.column_count) {
        LOCAL_RADII errors = stride_errors(&w->strides, c);
        SWAP(w->columns.at[c].errors, errors);
    }
    stride_clear(&w->strides);
}

static void drop_recurrence(walker *w) {
    end_strides(w);
    while (w->streams.count)
        stream_clear(w->streams.at + --w->streams.count);
    splitter_clear(&w->splitting);
    abscissa_free(w->abscissa);
    w->abscissa = NULL;
    recurrence_clear(&w->g);
    w->g = (recurrence){0};
}

void walker_clear(walker *w) {
    drop_recurrence(w);
    flint_free(w->streams.at);
    EACH (c, w->columns.count)
        enclosure_clear(w->columns.at + c);
    flint_free(w->columns.at);
    chain_clear(&w->product);
    balls_clear(&w->roots);
    waypoint_clear(&w->here);
    mag_clear(&w->longest);
    acb_clear(&w->origin);
    acb_clear(&w->velocity);
}

working_accuracy accuracy_of(const walker *w) {
    return (working_accuracy){w->j.from->orders, w->j.precision, w->j.from->scales};
}

slong point_precision(const walker *w) {
    const slong of_poles =
        FLINT_MAX(w->l->C.poles.precision, w->l->taken.circuits.of_series.poles.precision);
    return 2 * fine_precision(w->j.precision) + of_poles + w->entry_bits;
}

static slong entry_bits_of(const segment *M) {
    slong height = 0;
    EACH (k, M->kernels.count)
        height = FLINT_MAX(height, exact_height(M->kernels.at + k));
    return FLINT_MIN(4 * height, MOST_ENTRY_BITS);
}

static evaluator evaluator_of(const walker *w) {
    return (evaluator){&w->j.way->P->S, &w->roots, point_precision(w)};
}

static void begin_plain_steps(walker *w) {
    w->g = recurrence_new(&w->l->C, accuracy_of(w), &w->roots);
    w->abscissa = leg_abscissa(w->l, false);
    w->splitting = splitter_new(&w->g, w->abscissa, false);
    const bool shares_columns = w->columns.count > 2 && w->context->threads > 1;
    const slong stream_count = shares_columns ? w->context->threads : 1;
    EACH (k, stream_count)
        PUSH(w->streams, stream_new(&w->g, shares_columns ? &w->alone : w->context));
}

static void begin_strides(walker *w) {
    const course *way = &w->l->taken;
    w->may_stride = false;
    w->entry_bits = entry_bits_of(way->M);
    mag_inf(&w->longest);
    evaluate_constant(&w->origin, &way->origin, evaluator_of(w));
    evaluate_constant(&w->velocity, &way->velocity, evaluator_of(w));
    if (course_changes_unknowns(way))
        EACH (c, w->columns.count) {
            LOCAL_BALLS v = enclosure_balls(w->columns.at + c);
            course_enter(&v, way, evaluator_of(w));
            enclosure_clear(w->columns.at + c);
            w->columns.at[c] = enclosure_of(&v);
        }
    stride_init(&w->strides, &way->circuits, accuracy_of(w), &w->roots, w->columns.at,
                w->columns.count);
    w->strides.simd = w->context->simd;
}

/* Numbers that are too extreme for fixed point are left to the balls. */
static void fall_back(walker *w) {
    end_strides(w);
    if (course_changes_unknowns(&w->l->taken))
        w->is_lost = true;
    else
        begin_plain_steps(w);
}

static void step_column(void *data, slong column, slong worker) {
    walker *w = data;
    taylor_step(w->columns.at + column, w->streams.at + worker);
}

static void set_unit_vector(enclosure *y, slong slot) {
    _acb_vec_zero(y->middles.at, y->middles.count);
    radii_zero(&y->errors);
    acb_one(y->middles.at + slot);
}

static void check_errors(walker *w) {
    EACH (c, w->columns.count)
        EACH (k, w->columns.at[c].errors.count)
            w->is_lost |= mag_is_inf(w->columns.at[c].errors.at + k);
}

static void step_columns(walker *w, const waypoint *to) {
    if (w->j.is_chained)
        EACH (c, w->columns.count)
            set_unit_vector(w->columns.at + c, c * w->j.from->orders);
    const double nanoseconds =
        w->g.products * (double)w->columns.count * TERMS_PER_STEP * NANOSECONDS_PER_PRODUCT;
    if (!split_step(w->columns.at, w->columns.count, &w->splitting, &w->g,
                    exact_position_of(&w->here), exact_position_of(to)))
        parallel_for(w->streams.count > 1 ? w->context : &w->alone,
                     (loop){step_column, w, w->columns.count, nanoseconds, NULL});
    check_errors(w);
    if (w->j.is_chained)
        chain_extend(&w->product, w->columns.at);
}

enclosure stepped_column(const walker *w, slong c) {
    if (w->j.is_chained) {
        enclosure y = enclosure_of(w->j.from->columns.at + c);
        chain_apply(&y, &w->product);
        return y;
    }
    return (enclosure){balls_copy(&w->columns.at[c].middles),
                       is_striding(w) ? stride_errors(&w->strides, c)
                                      : radii_copy(&w->columns.at[c].errors)};
}

enclosure carried_column(const walker *w, slong c) {
    enclosure y = stepped_column(w, c);
    if (!course_changes_unknowns(&w->l->taken) || w->is_lost)
        return y;
    LOCAL_BALLS v = enclosure_balls(&y);
    enclosure_clear(&y);
    course_exit(&v, &w->l->taken, &w->here.re, evaluator_of(w));
    return enclosure_of(&v);
}

/* One straight edge of the route. All steps end exactly on it. */
typedef struct {
    waypoint from, extent;
    fmpq done; /* the share of it that lies behind */
} edge;

static void edge_clear(edge *s) {
    waypoint_clear(&s->from);
    waypoint_clear(&s->extent);
    fmpq_clear(&s->done);
}

static void subtract(waypoint *out, const waypoint *a, const waypoint *b) {
    fmpq_sub(&out->re, &a->re, &b->re);
    fmpq_sub(&out->im, &a->im, &b->im);
}

static void point_on_edge(waypoint *out, const edge *s, const fmpq_t share) {
    fmpq_set(&out->re, &s->from.re);
    fmpq_set(&out->im, &s->from.im);
    fmpq_addmul(&out->re, &s->extent.re, share);
    fmpq_addmul(&out->im, &s->extent.im, share);
}

/* A short number that is at most `reach` further on. Two last steps share what is left. */
static void next_share(fmpq_t share, const edge *s, const mag_t reach) {
    LOCAL_ACB(x);
    LOCAL_MAG(part);
    LOCAL_MAG(rest);
    waypoint_ball(x, &s->extent, FLINT_BITS);
    acb_get_mag(part, x);
    mag_div_lower(part, reach, part);
    fmpq_one(share);
    fmpq_sub(share, share, &s->done);
    acb_set_fmpq(x, share, FLINT_BITS);
    acb_get_mag(rest, x);
    if (mag_is_inf(reach) || mag_cmp(part, rest) >= 0) {
        fmpq_one(share);
        return;
    }
    mag_mul_2exp_si(rest, rest, -1);
    mag_min(part, part, rest);
    const ulong bits = (ulong)(STEP_BITS - size_bits(part));
    round_down(share, part, STEP_BITS);
    fmpq_add(share, share, &s->done);
    fmpq_mul_2exp(share, share, bits);
    fmpz_fdiv_q(fmpq_numref(share), fmpq_numref(share), fmpq_denref(share));
    fmpz_one(fmpq_denref(share));
    fmpq_div_2exp(share, share, bits);
}

/* The point in the plane of the circuit that takes the steps. */
static void center_at(acb_t center, const walker *w, const waypoint *point) {
    waypoint_ball(center, point, point_precision(w));
    if (!is_striding(w))
        return;
    acb_mul(center, center, &w->velocity, point_precision(w));
    acb_add(center, center, &w->origin, point_precision(w));
}

/* In the leg's t. */
static void reach_from(mag_t reach, const walker *w, const acb_t center) {
    if (!is_striding(w)) {
        circuit_reach(reach, &w->l->C, center);
        return;
    }
    stride_reach(reach, &w->strides, center);
    LOCAL_MAG(speed);
    acb_get_mag(speed, &w->velocity);
    mag_div_lower(reach, reach, speed);
}

/* As stride_move, for a step in the leg's t. The majorant costs the bits of the growth, and
 * cancellation in the series does too. */
static double move_to_step(walker *w, const acb_t center, const acb_t step) {
    if (is_striding(w)) {
        LOCAL_ACB(scaled);
        acb_mul(scaled, step, &w->velocity, point_precision(w));
        return stride_move(&w->strides, center, scaled, &w->roots);
    }
    const double tolerated = 4 + (double)w->j.precision / 16;
    LOCAL_MAG(length);
    acb_get_mag(length, step);
    recurrence_move(&w->g, center, step, &w->roots);
    return recurrence_growth(&w->g, length, NULL, tolerated / 2,
                             w->may_stride ? ROUNDS_BEFORE_STRIDES : WORD_MAX) /
           tolerated;
}

/* Moves to the next step, which is shortened until solutions grow by a tolerable factor, unless
 * strides are to take over then. False if strides cannot take it. */
static bool prepare_step(fmpq_t share, walker *w, const edge *s) {
    LOCAL_ACB(center);
    LOCAL_ACB(step);
    LOCAL_MAG(reach);
    LOCAL_MAG(length);
    LOCAL_WAYPOINT(difference);
    center_at(center, w, &w->here);
    reach_from(reach, w, center);
    for (slong tries = 0;; tries++) {
        mag_min(reach, reach, &w->longest);
        if (mag_is_zero(reach)) { /* a pole cannot be told from this point */
            w->is_lost = true;
            return true;
        }
        next_share(share, s, reach);
        point_on_edge(&difference, s, share);
        subtract(&difference, &difference, &w->here);
        waypoint_ball(step, &difference, point_precision(w));
        const double excess = move_to_step(w, center, step);
        if (excess <= 0.5) {
            mag_mul_2exp_si(&w->longest, &w->longest, 1);
            return excess >= 0;
        }
        acb_get_mag(length, step);
        mag_set_d(&w->longest, FLINT_MAX(0.8 / excess, 1.0 / 16));
        mag_mul(&w->longest, &w->longest, length);
        w->is_lost |= tries > w->j.precision;
        if (excess <= 1 || w->is_lost || w->may_stride)
            return true;
    }
}

/* Sets the share of the edge that it reaches. */
static void take_step(fmpq_t share, walker *w, const edge *s) {
    if (is_striding(w)) {
        if (prepare_step(share, w, s) && (w->is_lost || stride_step(&w->strides, w->context))) {
            check_errors(w);
            return;
        }
        fall_back(w);
    }
    if (!w->is_lost)
        prepare_step(share, w, s);
    if (w->may_stride && !mag_is_inf(&w->longest)) {
        drop_recurrence(w);
        begin_strides(w);
        take_step(share, w, s);
        return;
    }
    if (w->is_lost)
        return;
    LOCAL_WAYPOINT(ahead);
    point_on_edge(&ahead, s, share);
    step_columns(w, &ahead);
}

/* Whether the middle half of what is left of the edge alone would take more steps than remain. It
 * would if solutions grow too fast for steps of that length, wherever that is tried. */
static bool is_hopeless(walker *w, const edge *s) {
    LOCAL_FMPQ(rest);
    LOCAL_FMPQ(share);
    LOCAL_WAYPOINT(point);
    LOCAL_ACB(center);
    LOCAL_ACB(step);
    LOCAL_MAG(reach);
    LOCAL_MAG(length);
    fmpq_one(rest);
    fmpq_sub(rest, rest, &s->done);
    fmpq_div_2exp(rest, rest, 2);
    point_on_edge(&point, s, rest);
    subtract(&point, &point, &s->from);
    waypoint_ball(step, &point, point_precision(w));
    acb_div_si(step, step, (LIMIT_STEPS - w->steps) / 2 + 1, point_precision(w));
    acb_get_mag(length, step);
    fmpq_set(share, &s->done);
    EACH (quarter, 3) {
        fmpq_add(share, share, rest);
        point_on_edge(&point, s, share);
        center_at(center, w, &point);
        reach_from(reach, w, center);
        if (mag_cmp(reach, length) < 0 || move_to_step(w, center, step) <= 1)
            return false;
    }
    return true;
}

void walk_to(walker *w, const waypoint *target, slong leg_number) {
    SCOPED(edge_clear) edge s = {{{0, 1}, {0, 1}, -1, false}, {{0, 1}, {0, 1}, -1, false}, {0, 1}};
    fmpq_set(&s.from.re, &w->here.re);
    fmpq_set(&s.from.im, &w->here.im);
    subtract(&s.extent, target, &w->here);
    if (fmpq_is_zero(&s.extent.re) && fmpq_is_zero(&s.extent.im))
        return;
    LOCAL_FMPQ(next);
    LOCAL_ACB(from);
    LOCAL_ACB(to);
    const slong look_ahead_at = w->steps + STEPS_BEFORE_LOOKING;
    for (; !fmpq_is_one(&s.done) && !w->is_lost && w->steps < LIMIT_STEPS; w->steps++) {
        if (w->steps == look_ahead_at && is_hopeless(w, &s)) {
            w->steps = LIMIT_STEPS;
            return;
        }
        const double legs = (double)leg_number + fmpq_get_d(&w->here.re);
        progress(w->context, "integrating", (slong)(FLINT_MAX(legs, 0) * PROGRESS_PARTS),
                 w->j.way->leg_count * PROGRESS_PARTS);
        take_step(next, w, &s);
        if (w->roots.count)
            waypoint_ball(from, &w->here, point_precision(w));
        fmpq_set(&s.done, next);
        point_on_edge(&w->here, &s, next);
        if (!w->roots.count)
            continue;
        waypoint_ball(to, &w->here, point_precision(w));
        continue_roots(&w->roots, &w->l->on.M, from, to, point_precision(w));
    }
}

bool takes_strides(const leg *l, const task *P) {
    return course_changes_unknowns(&l->taken) ||
           (course_has_strides(&l->taken) && P->digits <= MOST_STRIDE_DIGITS);
}

void begin_leg(walker *w, const leg *l) {
    drop_recurrence(w);
    w->l = l;
    w->may_stride = takes_strides(l, w->j.way->P) && !w->j.is_chained;
    /* Plain steps are faster in dlog form, as long as its majorant is tame. */
    if (w->may_stride && !l->taken.M->is_dlog)
        begin_strides(w);
    else
        begin_plain_steps(w);
    mag_inf(&w->longest);
}

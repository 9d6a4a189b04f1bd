#include "solver/transport.h"

#include "solver/walker.h"

void readouts_clear(readout_list *list) {
    EACH (c, list->count) {
        balls_clear(&list->at[c].middles);
        radii_clear(&list->at[c].errors);
    }
    flint_free(list->at);
    *list = (readout_list){0};
}

static void record(walker *w, slong block) {
    EACH (c, w->out->count) {
        SCOPED(enclosure_clear) enclosure y = carried_column(w, c);
        const slong first = block * y.middles.count;
        _acb_vec_set(w->out->at[c].middles.at + first, y.middles.at, y.middles.count);
        EACH (k, y.errors.count)
            mag_set(w->out->at[c].errors.at + first + k, y.errors.at + k);
    }
}

static void walk_leg(walker *w, slong number, const fmpq_t to) {
    const leg *l = w->j.way->legs + number;
    begin_leg(w, l);
    if (l->samples.at[0] >= 0 && fmpq_is_zero(&w->here.re))
        record(w, l->samples.at[0]);
    SCOPED(route_clear) route r = route_new(l, &w->here.re, to, w->j.open_sides);
    if (w->abscissa && splitter_is_active(&w->splitting))
        burst_route(&r, &w->here, &l->C.poles, w->abscissa, !fmpq_is_one(to), w->j.precision);
    EACH (k, r.count) {
        walk_to(w, r.at + k, number);
        if (r.at[k].sample >= 0)
            record(w, r.at[k].sample);
    }
}

static void arrive_at_singularity(walker *w) {
    const path *way = w->j.way;
    LOCAL_BALLS roots = balls_copy(&w->roots);
    LOCAL_ACB(from);
    LOCAL_ACB(one);
    waypoint_ball(from, &w->here, point_precision(w));
    acb_one(one);
    continue_roots(&roots, &w->l->on.M, from, one, point_precision(w));
    SCOPED(local_basis_clear) local_basis own = {0};
    local_basis *end = w->j.kept_end ? w->j.kept_end : &own;
    if (!end->plan)
        local_basis_init(end, w->j.limits, accuracy_of(w), &roots, w->context);
    LOCAL_WAYPOINT(target);
    fmpq_one(&target.re);
    fmpq_sub(&target.re, &target.re, &end->at.step);
    fmpq_neg(&target.im, &end->at.step_im);
    walk_to(w, &target, way->leg_count - 1);
    const slong first = (block_count(way) - 1) * way->rank * w->j.from->orders;
    EACH (c, w->out->count) {
        const readout *out = w->out->at + c;
        SCOPED(enclosure_clear) enclosure y = stepped_column(w, c);
        LOCAL_BALLS value = enclosure_balls(&y);
        take_limits(out->middles.at + first, end, &value);
        for (slong k = first; k < out->middles.count; k++) {
            w->is_lost |= !acb_is_finite(out->middles.at + k);
            move_radius(out->errors.at + k, out->middles.at + k);
        }
    }
    SWAP(w->roots, roots);
}

static void forget_readouts(readout_list *list) {
    EACH (c, list->count)
        EACH (k, list->at[c].errors.count) {
            acb_zero(list->at[c].middles.at + k);
            mag_inf(list->at[c].errors.at + k);
        }
}

bool transport(readout_list *out, transport_job j, const wc_context *context) {
    const path *way = j.way;
    SCOPED(walker_clear)
    walker w = {j,
                context,
                *context,
                out,
                .product = {way->rank, j.from->orders, .precision = fine_precision(j.precision)},
                .roots = balls_copy(&j.from->roots),
                .here = {{0, 1}, {0, 1}, -1, false}};
    w.alone.threads = 1;
    assert(!j.is_chained || !course_changes_unknowns(&way->legs->taken));
    fmpq_set(&w.here.re, &j.from->t);
    fmpq_set(&w.here.im, &j.from->t_im);
    const slong rows = block_count(way) * way->rank + (j.limits ? j.limits->further_rows.count : 0);
    EACH (c, j.from->columns.count) {
        const balls *column = j.from->columns.at + c;
        EACH (k, column->count)
            w.is_lost |= !acb_is_finite(column->at + k);
        if (!j.is_chained)
            PUSH(w.columns, enclosure_of(column));
        PUSH(*out, (readout){balls_new(rows * j.from->orders), radii_new(rows * j.from->orders)});
    }
    const slong slots = way->rank * j.from->orders;
    while (j.is_chained && w.columns.count < way->rank)
        PUSH(w.columns, (enclosure){balls_new(slots), radii_new(slots)});
    LOCAL_FMPQ(to);
    EACH (k, way->leg_count) {
        if (k) {
            turn_corner(&w.roots, way->legs + k - 1, way->legs + k, point_precision(&w));
            fmpq_zero(&w.here.re);
        }
        fmpq_one(to);
        if (j.limits && k + 1 == way->leg_count)
            fmpq_sub(to, to, &j.limits->o->reach);
        walk_leg(&w, k, to);
    }
    if (!j.limits)
        record(&w, block_count(way) - 1);
    else if (!w.is_lost && w.steps < LIMIT_STEPS)
        arrive_at_singularity(&w);
    if (w.is_lost)
        forget_readouts(out);
    if (j.last_roots)
        SWAP(*j.last_roots, w.roots);
    return w.steps < LIMIT_STEPS;
}

/* Each crossing gets a small triangle that holds no other singularity. Corners are then cut
 * wherever the triangle that is cut off holds none, and the shorter way stays as far from them. */
#include "numeric/route.h"

static void waypoint_clear(waypoint *w) {
    fmpq_clear(&w->re);
    fmpq_clear(&w->im);
}

void route_clear(route *r) {
    EACH (k, r->count)
        waypoint_clear(r->at + k);
    flint_free(r->at);
}

void waypoint_ball(acb_t out, const waypoint *w, slong precision) {
    arb_set_fmpq(acb_realref(out), &w->re, precision);
    arb_set_fmpq(acb_imagref(out), &w->im, precision);
}

static waypoint *push_real(route *r, const fmpq_t t, slong sample, bool is_fixed) {
    PUSH(*r, (waypoint){{0, 1}, {0, 1}, sample, is_fixed});
    fmpq_set(&LAST(*r).re, t);
    return &LAST(*r);
}

/* From the crossing to the nearest other singularity, and to the two real points. */
static void free_room(mag_t room, const singularities *poles, const crossing *c,
                      const fmpq_t before, const fmpq_t after) {
    LOCAL_ACB(difference);
    LOCAL_MAG(distance);
    mag_inf(room);
    EACH (k, poles->sets.count)
        EACH (j, poles->sets.at[k].zeros.count) {
            acb_srcptr other = poles->sets.at[k].zeros.at + j;
            acb_sub_arb(difference, other, c->t, poles->precision);
            acb_get_mag_lower(distance, difference);
            mag_mul_2exp_si(distance, distance, -1);
            if (acb_realref(other) != c->t)
                mag_min(room, room, distance);
        }
    EACH (k, 2) {
        acb_set_fmpq(difference, k ? after : before, poles->precision);
        acb_sub_arb(difference, difference, c->t, poles->precision);
        acb_get_mag_lower(distance, difference);
        mag_min(room, room, distance);
    }
    assert(!mag_is_zero(room));
}

static void push_detour(route *r, const leg *l, const crossing *c, int side, const fmpq_t next) {
    LOCAL_MAG(room);
    free_room(room, &l->C.poles, c, &LAST(*r).re, next);
    mag_mul_ui_lower(room, room, 7);
    mag_mul_2exp_si(room, room, -3);
    LOCAL_FMPQ(radius);
    LOCAL_FMPQ(center);
    LOCAL_FMPQ(t);
    round_down(radius, room, 3);
    arf_t rounded; /* to within 1/64 of the radius, since the crossing is below 1 */
    arf_init(rounded);
    arf_set_round(rounded, arb_midref(c->t), 8 - size_bits(room), ARF_RND_NEAR);
    arf_get_fmpq(center, rounded);
    arf_clear(rounded);
    fmpq_sub(t, center, radius);
    push_real(r, t, -1, false);
    fmpq_mul_si(&push_real(r, center, -1, false)->im, radius, side);
    fmpq_add(t, center, radius);
    push_real(r, t, -1, false);
}

/* Where z lies if the side from a to b is mapped to that from 0 to 1. */
static void relative_position(acb_t out, const acb_t z, const acb_t a, const acb_t b,
                              slong precision) {
    LOCAL_ACB(side);
    acb_sub(side, b, a, precision);
    acb_sub(out, z, a, precision);
    acb_div(out, out, side, precision);
}

static void distance_to_side(mag_t distance, const acb_t z, const acb_t a, const acb_t b,
                             slong precision) {
    LOCAL_ACB(w);
    relative_position(w, z, a, b, precision);
    arb_struct *along = acb_realref(w);
    if (arf_cmp_si(arb_midref(along), 1) > 0)
        arb_sub_ui(along, along, 1, precision);
    else if (arf_sgn(arb_midref(along)) > 0)
        arb_zero(along);
    acb_get_mag_lower(distance, w);
    LOCAL_MAG(length);
    acb_sub(w, b, a, precision);
    acb_get_mag(length, w);
    mag_mul(distance, distance, length);
}

/* It is outside the triangle if it is left of one side and right of another. */
static bool allows_shortcut(const acb_t z, acb_srcptr corners, slong precision) {
    LOCAL_ACB(w);
    LOCAL_RADII distances = radii_new(3);
    bool is_left = false, is_right = false;
    EACH (k, 3) {
        relative_position(w, z, corners + k, corners + (k + 1) % 3, precision);
        is_left |= arb_is_positive(acb_imagref(w));
        is_right |= arb_is_negative(acb_imagref(w));
        distance_to_side(distances.at + k, z, corners + k, corners + (k + 1) % 3, precision);
    }
    mag_min(distances.at, distances.at, distances.at + 1);
    mag_mul_ui(distances.at, distances.at, 3);
    mag_mul_2exp_si(distances.at, distances.at, -2);
    return is_left && is_right && mag_cmp(distances.at + 2, distances.at) >= 0;
}

static bool may_cut(const waypoint *corner, const singularities *poles) {
    LOCAL_BALLS corners = balls_new(3);
    EACH (k, 3)
        waypoint_ball(corners.at + k, corner - 1 + k, poles->precision);
    EACH (k, poles->sets.count)
        EACH (j, poles->sets.at[k].zeros.count)
            if (!allows_shortcut(poles->sets.at[k].zeros.at + j, corners.at, poles->precision))
                return false;
    return true;
}

route route_new(const leg *l, const fmpq_t from, const fmpq_t to, const int *open_sides) {
    route r = {0};
    push_real(&r, from, -1, true);
    LOCAL_ARB(stop);
    slong next = 0;
    for (slong k = 1; k < l->stops.count; k++) {
        const fmpq *t = k + 1 < l->stops.count ? l->stops.at + k : to;
        arb_set_fmpq(stop, t, l->C.poles.precision);
        for (; next < l->crossings.count && arb_lt(l->crossings.at[next].t, stop); next++) {
            const crossing *c = l->crossings.at + next;
            push_detour(&r, l, c, c->side ? c->side : open_sides[c->number], t);
        }
        push_real(&r, t, l->samples.at[k], true);
    }
    assert(next == l->crossings.count);
    for (slong k = 1; k + 1 < r.count; k++)
        if (!r.at[k].is_fixed && fmpq_is_zero(&r.at[k].im) && may_cut(r.at + k, &l->C.poles)) {
            waypoint_clear(r.at + k);
            memmove(r.at + k, r.at + k + 1, (size_t)(--r.count - k) * sizeof *r.at);
            k--;
        }
    return r;
}

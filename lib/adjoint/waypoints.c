#include "adjoint/waypoints.h"

#include <math.h>

enum { BISECTIONS = 7, RAYS = 8, MOST_TRIAL_HOPS = 400, MOST_HALVINGS = 60 };
/* By which a series falls in each term. Near 1/e the terms for a given way are fewest. */
static const double RATIO = 0.42;
static const double BENDS[] = {0, 0.1875, -0.1875, 0.375, -0.375};
static const double SHARE_OF_ANGLE = 0.97; /* which leaves room for rounding */
static const double COMPLEX_COST = 1.2;    /* of a term, beside a real one */

/* Sets the best bend, and returns the greatest inverse modulus of a pole in z. */
static double best_bend(hop *h, const sampled_stage *S) {
    double worst[COUNT_OF(BENDS)];
    EACH (b, COUNT_OF(BENDS))
        worst[b] = BENDS[b] * BENDS[b];
    const double complex way = h->to - h->from;
    for (slong k = -1; k < S->poles.count; k++) {
        const double complex reach = way / (h->from - (k < 0 ? 0 : S->poles.at[k].rough));
        EACH (b, COUNT_OF(BENDS)) {
            const double re = BENDS[b] + (1 + BENDS[b]) * creal(reach),
                         im = (1 + BENDS[b]) * cimag(reach), norm = re * re + im * im;
            worst[b] = norm <= worst[b] ? worst[b] : norm;
        }
    }
    slong best = 0;
    EACH (b, COUNT_OF(BENDS))
        best = worst[b] < worst[best] ? b : best;
    h->bend = BENDS[best];
    return sqrt(worst[best]);
}

hop next_hop(const sampled_stage *S, double complex from, double complex goal, slong caution) {
    const double complex way = clog(goal) - clog(from);
    const double ratio = ldexp(RATIO, -(int)caution);
    hop h = {from, .to = goal};
    if (best_bend(&h, S) <= ratio)
        return h;
    double share = fmin(1, 2 / cabs(way));
    for (slong k = 0; k < MOST_HALVINGS && !(best_bend(&h, S) <= ratio); k++) {
        share /= 2;
        h.to = from * cexp(share * way);
    }
    double stride = share;
    EACH (k, BISECTIONS) {
        stride /= 2;
        hop longer = {from, .to = from * cexp((share + stride) * way)};
        if (best_bend(&longer, S) <= ratio) {
            share += stride;
            h = longer;
        }
    }
    return h;
}

double complex ray_entrance(double start, double angle) {
    const double distance = log(start), rest = fmax(fabs(distance) - 2 * angle, 0);
    return angle > 0 ? cexp(rough_number(copysign(rest, distance), angle)) : start;
}

static slong count_hops(const sampled_stage *S, double complex from, double complex goal) {
    slong count = 0;
    for (; from != goal && count < MOST_TRIAL_HOPS; count++)
        from = next_hop(S, from, goal, 0).to;
    return count;
}

double choose_ray(const sampled_stage *S) {
    double low = 1, high = 1;
    EACH (k, S->poles.count) {
        const double modulus = cabs(S->poles.at[k].rough);
        low = modulus > 0 ? fmin(low, modulus) : low;
        high = fmax(high, modulus);
    }
    double best = 0, least_cost = INFINITY;
    EACH (k, RAYS + 1) {
        const double angle = SHARE_OF_ANGLE * envelope_angle(&S->bounds) * (double)k / RAYS;
        const double complex middle = cexp(rough_number(0, angle));
        const slong hops = count_hops(S, middle * low / 8, middle) +
                           count_hops(S, middle * high * 8, middle) + count_hops(S, middle, 1);
        const double cost = (double)hops * (k ? COMPLEX_COST : 1);
        if (cost < least_cost) {
            least_cost = cost;
            best = angle;
        }
    }
    return best;
}

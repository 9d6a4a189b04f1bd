/* If the output's integrand is at most M y^m for dy/y, its integral from 0 to y0 is at most M
 * y0^m/m. Here y is the inverse at infinity. Each m has its M, and the best one is taken. */
#include "adjoint/tail.h"

#include <math.h>

enum { FIRST_POWER = 8, FARTHEST_OCTAVE = 900 };

bool end_decays(const stage *s, slong end) {
    EACH (k, s->rays.rays.count) {
        const ray *w = s->rays.rays.at + k;
        if (!w->decay && (end ? -1 : 1) * ray_rise(w, &s->rays) > 0)
            return false;
    }
    return true;
}

static void bound_output(mag_t size, const sampled_stage *S, slong end, slong output, slong power) {
    const orthant *P = &S->s->whole;
    LOCAL_ACB(c);
    LOCAL_ACB(scale);
    LOCAL_MAG(weight);
    mag_zero(size);
    EACH (j, P->targets.count)
        EACH (t, P->targets.at[j].coefficients.count) {
            const int32_t *column = place_of(P->targets.at + j, t, P);
            ball_of(c, P->targets.at[j].coefficients.at + t, &S->at);
            acb_pow_si(scale, S->at.of_symbols.at + ABSCISSA, column[orthant_axes(P) - 1],
                       MAG_BITS);
            acb_mul(c, c, scale, MAG_BITS);
            acb_get_mag(weight, c);
            mag_mul(weight, weight, S->weight_sizes.at + output * P->targets.count + j);
            const slong falls[2] = {end ? 0 : power, end ? power : 0};
            envelope E = column_envelope(&S->bounds, column, falls);
            assert(E.growth[end] == -NOTCHES * power);
            mag_addmul(size, weight, &E.size);
            mag_clear(&E.size);
        }
}

double cut_tail(functional *phi, const sampled_stage *S, slong end, slong output,
                const mag_t tolerance) {
    *phi = (functional){.row = balls_new(S->rank)};
    LOCAL_MAG(size);
    double best = -FARTHEST_OCTAVE;
    slong chosen = 0;
    for (slong power = FIRST_POWER; power <= 4 * S->precision; power *= 2) {
        bound_output(size, S, end, output, power);
        const double octave =
            fmin((double)(size_bits(tolerance) - size_bits(size) - 2) / (double)power, -1);
        if (octave > best) {
            best = octave;
            chosen = power;
            mag_swap(&phi->error, size);
        }
    }
    if (!chosen) {
        mag_inf(&phi->error);
        return 1;
    }
    /* The point is rounded when it is turned, so the bound is for one a little further in. */
    mag_set_d(size, exp2(best) * (1 + 0x1p-40));
    mag_pow_ui(size, size, (ulong)chosen);
    mag_mul(&phi->error, &phi->error, size);
    return exp2(end ? -best : best);
}

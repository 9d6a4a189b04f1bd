#include "document/orthants.h"

void integrals_clear(integral_list *list) {
    EACH (k, list->count)
        integral_free(list->at[k]);
    flint_free(list->at);
    *list = (integral_list){0};
}

/* Sets the image of the name s, after those of the earlier ones. The map so far is birational, so
 * no denominator becomes 0. */
static void map_range(substitution *map, ratfun *jacobian, const range *r, slong s,
                      bool is_negative_half) {
    const field *F = map->to;
    ratfun *u = map->images.at + s;
    LOCAL_RATFUN(lower, F);
    LOCAL_RATFUN(upper, F);
    substitute(&lower, &r->lower.value, map);
    substitute(&upper, &r->upper.value, map);
    ratfun_set_symbol(u, s, F);
    if (r->lower.is_infinite && (!r->upper.is_infinite || is_negative_half)) {
        ratfun_sub(u, &upper, u, F);
        return;
    }
    if (!r->upper.is_infinite) {
        LOCAL_RATFUN(below, F);
        LOCAL_RATFUN(scale, F);
        ratfun_set_si(&below, 1, F);
        ratfun_add(&below, &below, u, F);
        ratfun_sub(&scale, &upper, &lower, F);
        ratfun_div(&scale, &scale, &below, F);
        ratfun_mul(u, u, &scale, F);
        ratfun_div(&scale, &scale, &below, F);
        ratfun_mul(jacobian, jacobian, &scale, F);
    }
    ratfun_add(u, u, &lower, F);
}

integral *integral_on_orthant(substitution *map, const integral *I, ulong halves) {
    const field *F = I->R->F;
    substitution_init_identity(map, F);
    LOCAL_RATFUN(jacobian, F);
    ratfun_set_si(&jacobian, 1, F);
    EACH (s, I->over) {
        map_range(map, &jacobian, I->ranges + s, s, halves & 1);
        halves >>= range_is_whole_line(I->ranges + s);
    }
    integral *piece = integral_beside(I);
    integral_set_image(piece, I, map);
    ratfun_mul(&piece->rational, &piece->rational, &jacobian, F);
    return piece;
}

integral_list integral_on_orthants(const integral *I) {
    const slong lines = integral_whole_lines(I);
    assert(lines <= LIMIT_WHOLE_LINES);
    integral_list pieces = {0};
    EACH (halves, WORD(1) << lines) {
        SCOPED(substitution_clear) substitution map;
        PUSH(pieces, integral_on_orthant(&map, I, (ulong)halves));
    }
    return pieces;
}

void substitution_init_from_orthant(substitution *map, const integral *I) {
    const field *F = I->R->F;
    substitution_init_identity(map, F);
    LOCAL_RATFUN(rest, F);
    EACH (s, I->over) {
        const range *r = I->ranges + s;
        ratfun *x = map->images.at + s;
        ratfun_sub(&rest, &r->upper.value, x, F);
        ratfun_sub(x, x, &r->lower.value, F);
        if (r->upper.is_infinite)
            continue;
        if (r->lower.is_infinite)
            ratfun_set(x, &rest, F);
        else
            ratfun_div(x, x, &rest, F);
    }
}

/* `weights` has the degree of each name's image. */
static double weighted_degree(const zpoly *p, const double *weights, const integral *I) {
    ulong exponents[LIMIT_SYMBOLS];
    double highest = 0;
    EACH (t, zpoly_terms(p)) {
        zpoly_exponents(exponents, p, t, I->R->F);
        double degree = 0;
        EACH (s, I->over)
            degree += weights[s] * (double)exponents[s];
        highest = FLINT_MAX(highest, degree);
    }
    return highest;
}

static double image_degree(const ratfun *f, const double *weights, const integral *I) {
    double below = 0;
    EACH (j, ratfun_poles(f)->count) {
        const power pole = ratfun_poles(f)->at[j];
        below += (double)pole.exponent * weighted_degree(&pole.base->poly, weights, I);
    }
    const double above = weighted_degree(ratfun_primitive(f), weights, I);
    return FLINT_MAX(above, below);
}

bool integral_is_too_large_to_map(const integral *I) {
    if (integral_is_on_orthant(I))
        return false;
    double weights[LIMIT_SYMBOLS] = {0};
    EACH (s, I->over) {
        const range *r = I->ranges + s;
        if (ratfun_is_zero(&r->lower.value) && ratfun_is_zero(&r->upper.value))
            continue; /* u = x or u = -x */
        const double lower = image_degree(&r->lower.value, weights, I),
                     upper = image_degree(&r->upper.value, weights, I);
        weights[s] = 1 + FLINT_MAX(lower, upper);
        if (weights[s] > LIMIT_EULER_DEGREE)
            return true;
    }
    bool is_large = image_degree(&I->rational, weights, I) > LIMIT_EULER_DEGREE;
    EACH (k, I->twists.count)
        is_large |= image_degree(&I->twists.at[k].base, weights, I) > LIMIT_EULER_DEGREE ||
                    image_degree(&I->twists.at[k].exponent, weights, I) > LIMIT_EULER_DEGREE;
    EACH (j, I->masters.count)
        EACH (k, I->masters.at[j].count)
            is_large |= image_degree(I->masters.at[j].at + k, weights, I) > LIMIT_EULER_DEGREE;
    return is_large;
}

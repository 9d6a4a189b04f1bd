#include "orthant/columns.h"

orthant orthant_new(const ground *G, slong factors, slong over) {
    orthant P = {G, factors, over, .origins = {.width = factors + over}};
    ratfuns_init(&P.beta, factors + over, G->F);
    return P;
}

void orthant_clear(orthant *P) {
    ratfuns_clear(&P->beta);
    index_sum_clear(&P->shifts);
    index_sums_clear(&P->targets);
    tuples_clear(&P->origins);
    *P = (orthant){0};
}

void push_index_term(index_sum *f, const int32_t *place, const ratfun *c, const orthant *P) {
    RESERVE(f->indices, f->indices.count + 1); /* so that even a place without axes is one */
    EACH (i, orthant_axes(P))
        PUSH(f->indices, place[i]);
    PUSH(f->coefficients, ratfun_copy(c, P->G->F));
}

void gather_index_terms(index_sum *f, const orthant *P) {
    const field *F = P->G->F;
    SCOPED(tuples_clear) tuples places = {.width = orthant_axes(P)};
    SCOPED(ratfuns_clear) ratfun_list sums = {0};
    EACH (t, f->coefficients.count) {
        const int32_t id = tuples_add(&places, place_of(f, t, P));
        if (id == sums.count)
            PUSH(sums, ratfun_zero(F));
        ratfun_add(sums.at + id, sums.at + id, f->coefficients.at + t, F);
    }
    index_sum_clear(f);
    *f = (index_sum){0};
    EACH (id, sums.count)
        if (!ratfun_is_zero(sums.at + id))
            push_index_term(f, tuple_at(&places, id), sums.at + id, P);
}

index_sum sum_of_column(const int32_t *column, const orthant *P) {
    LOCAL_RATFUN(one, P->G->F);
    ratfun_set_si(&one, 1, P->G->F);
    index_sum single = {0};
    push_index_term(&single, column, &one, P);
    return single;
}

ratfun column_weight(const int32_t *column, const orthant *P) {
    const field *F = P->G->F;
    ratfun weight = ratfun_zero(F);
    ratfun_set_si(&weight, 1, F);
    LOCAL_RATFUN(falling, F);
    EACH (k, P->factors)
        EACH (b, column[k]) {
            ratfun_set_si(&falling, -b, F);
            ratfun_sub(&falling, &falling, P->beta.at + k, F);
            ratfun_mul(&weight, &weight, &falling, F);
        }
    return weight;
}

/* New variables */

/* The axes of the variable that goes last, and of the one that takes its exponent too. */
typedef struct {
    slong last, partner, axes;
} turn;

static void turn_place(int32_t *place, turn how) {
    if (how.partner >= 0)
        place[how.partner] += place[how.last];
    SWAP(place[how.last], place[how.axes - 1]);
}

static index_sum turned_sum(const index_sum *f, turn how, const field *F) {
    index_sum image = index_sum_copy(f, F);
    EACH (t, f->coefficients.count)
        turn_place(image.indices.at + t * how.axes, how);
    return image;
}

orthant orthant_turned(const orthant *P, slong i, slong j) {
    const field *F = P->G->F;
    const turn how = {P->factors + i, j < 0 ? -1 : P->factors + j, orthant_axes(P)};
    orthant image = orthant_new(P->G, P->factors, P->over);
    ratfun *beta = image.beta.at;
    EACH (axis, how.axes)
        ratfun_set(beta + axis, P->beta.at + axis, F);
    if (how.partner >= 0)
        ratfun_add(beta + how.partner, beta + how.partner, beta + how.last, F);
    SWAP(beta[how.last], beta[how.axes - 1]);
    image.shifts = turned_sum(&P->shifts, how, F);
    EACH (k, P->targets.count)
        PUSH(image.targets, turned_sum(P->targets.at + k, how, F));
    EACH (k, P->origins.count) {
        OWNED int32_t *place = COPY_OF(int32_t, tuple_at(&P->origins, k), how.axes);
        turn_place(place, how);
        tuples_add(&image.origins, place);
    }
    return image;
}

static index_sum sliced_sum(const index_sum *f, slong lowering, const orthant *P,
                            const orthant *slice) {
    const field *F = P->G->F;
    index_sum image = {0};
    EACH (t, f->coefficients.count) {
        const int32_t *place = place_of(f, t, P);
        push_index_term(&image, place, f->coefficients.at + t, slice);
        ratfun_times_factor(&LAST(image.coefficients), factor_of_symbol(F, ABSCISSA),
                            place[orthant_axes(slice)] - lowering, F);
    }
    gather_index_terms(&image, slice);
    return image;
}

orthant orthant_sliced(const orthant *P) {
    assert(P->over > 0);
    orthant slice = orthant_new(P->G, P->factors, P->over - 1);
    EACH (axis, orthant_axes(&slice))
        ratfun_set(slice.beta.at + axis, P->beta.at + axis, P->G->F);
    slice.shifts = sliced_sum(&P->shifts, 0, P, &slice);
    EACH (k, P->targets.count)
        PUSH(slice.targets, sliced_sum(P->targets.at + k, 1, P, &slice));
    EACH (k, P->origins.count)
        tuples_add(&slice.origins, tuple_at(&P->origins, k));
    return slice;
}

orthant orthant_at(const orthant *P, const fmpq_t abscissa, const tuples *columns) {
    const field *F = P->G->F;
    orthant image = orthant_new(P->G, P->factors, P->over);
    EACH (axis, orthant_axes(P))
        ratfun_set(image.beta.at + axis, P->beta.at + axis, F);
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, F);
    ratfun_set_fmpq(map.images.at + ABSCISSA, abscissa, F);
    image.shifts = index_sum_copy(&P->shifts, F);
    EACH (t, image.shifts.coefficients.count) {
        ratfun *c = image.shifts.coefficients.at + t;
        const factor *pole = substitute(c, c, &map);
        assert(!pole && !ratfun_is_zero(c));
    }
    EACH (k, columns->count)
        PUSH(image.targets, sum_of_column(tuple_at(columns, k), P));
    EACH (k, P->origins.count)
        tuples_add(&image.origins, tuple_at(&P->origins, k));
    return image;
}

/* Values */

static bool are_real(const ratfun_list *functions, const ground_values *at) {
    LOCAL_ACB_POLY(p);
    EACH (k, functions->count) {
        polynomial_of(p, functions->at + k, REGULATOR, at);
        if (!acb_poly_is_real(p))
            return false;
    }
    return true;
}

bool orthant_is_real(const orthant *P) {
    if (!P->G->constants->count)
        return true;
    LOCAL_ACB(one);
    acb_one(one);
    LOCAL_GROUND_VALUES at = ground_at(P->G, one, FLINT_BITS);
    EACH (k, P->targets.count)
        if (!are_real(&P->targets.at[k].coefficients, &at))
            return false;
    return are_real(&P->beta, &at) && are_real(&P->shifts.coefficients, &at);
}

void integrand_value(acb_t out, const orthant *P, const index_sum *f, const ground_values *at) {
    assert(!P->over && f->coefficients.count == 1 && exponents_last(f->indices.at, P->factors) < 0);
    const slong precision = at->precision;
    ball_of(out, f->coefficients.at, at);
    LOCAL_ACB(value);
    LOCAL_ACB(exponent);
    EACH (t, P->shifts.coefficients.count) {
        const slong owner = owner_of(t, P);
        ball_of(value, P->shifts.coefficients.at + t, at);
        if (owner < 0) {
            acb_exp(value, value, precision);
        } else {
            ball_of(exponent, P->beta.at + owner, at);
            acb_neg(exponent, exponent);
            acb_pow(value, value, exponent, precision);
        }
        acb_mul(out, out, value, precision);
    }
}

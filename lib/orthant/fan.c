#include "orthant/fan.h"

#include "euler/cone.h"

enum { MASK_BITS = 31 };

void fan_clear(fan *N) {
    EACH (k, N->rays.count) {
        flint_free(N->rays.at[k].weights);
        ratfun_clear(&N->rays.at[k].form);
    }
    flint_free(N->rays.at);
    *N = (fan){0};
}

/* The shifts with one more axis, that of 1 + g. */
static index_sum shifts_with_exponential(const orthant *P) {
    const slong axes = orthant_axes(P);
    index_sum all = {0};
    EACH (t, P->shifts.coefficients.count) {
        const int32_t *place = place_of(&P->shifts, t, P);
        if (exponents_last(place, axes) < 0)
            continue;
        EACH (i, axes)
            PUSH(all.indices, place[i]);
        PUSH(all.indices, owner_of(t, P) < 0);
        PUSH(all.coefficients, ratfun_zero(P->G->F));
    }
    EACH (i, axes + 1)
        PUSH(all.indices, i == axes);
    PUSH(all.coefficients, ratfun_zero(P->G->F));
    return all;
}

static void add_ray(fan *N, const int32_t *weights, const orthant *P) {
    const field *F = P->G->F;
    ray w = {COPY_OF(int32_t, weights, N->axes), 0, weights[N->axes], ratfun_zero(F)};
    ulong unit = (ulong)w.decay;
    EACH (t, P->shifts.coefficients.count) {
        const slong level = ray_level(&w, place_of(&P->shifts, t, P), N);
        unit = n_gcd(unit, (ulong)FLINT_ABS(level));
    }
    w.unit = FLINT_MAX((slong)unit, 1);
    LOCAL_RATFUN(term, F);
    EACH (i, N->axes) {
        ratfun_scale(&term, P->beta.at + i, &(fmpq){weights[i], 1}, F);
        ratfun_add(&w.form, &w.form, &term, F);
    }
    PUSH(N->rays, w);
}

wc_status fan_init(fan *N, const orthant *P) {
    *N = (fan){.axes = orthant_axes(P)};
    if (!P->over)
        return WC_OK;
    SCOPED(index_sum_clear) index_sum shifts = shifts_with_exponential(P);
    SCOPED(tuples_clear) tuples facets, lines;
    if (!list_facets(&facets, &lines, &(family){.axes = N->axes + 1, .shifts = shifts}))
        return GIVE_UP(P->G->context, "%s: the Newton polytope is past the limit of its facets",
                       P->G->position);
    N->is_flat = lines.count > 0;
    const tuples *found = N->is_flat ? &lines : &facets;
    EACH (k, found->count)
        if (exponents_last(tuple_at(found, k), N->axes) >= P->factors)
            add_ray(N, tuple_at(found, k), P);
    return WC_OK;
}

fan fan_with_wall(fan *whole, fan *slice) {
    fan N = {.axes = whole->axes};
    EACH (k, whole->rays.count)
        if (ray_rise(whole->rays.at + k, whole)) {
            PUSH(N.rays, whole->rays.at[k]);
            whole->rays.at[k] = (ray){0};
        }
    EACH (k, slice->rays.count) {
        ray w = slice->rays.at[k];
        slice->rays.at[k] = (ray){0};
        w.weights = flint_realloc(w.weights, (size_t)N.axes * sizeof *w.weights);
        w.weights[N.axes - 1] = 0;
        PUSH(N.rays, w);
    }
    fan_clear(whole);
    fan_clear(slice);
    return N;
}

typedef struct {
    bool only_poles;
    slong falling_axis; /* or -1 */
} ray_filter;

static divergence divergence_of_column(const fan *N, const int32_t *column, ray_filter filter,
                                       const field *F) {
    LOCAL_FMPQ(height);
    EACH (k, N->rays.count) {
        const ray *w = N->rays.at + k;
        if (w->decay ||
            !(filter.only_poles ? ratfun_is_integer : ratfun_is_constant)(&w->form, F) ||
            (filter.falling_axis >= 0 && w->weights[filter.falling_axis] <= 0))
            continue;
        fmpq_add_si(height, ratfun_content(&w->form), ray_level(w, column, N));
        if (N->is_flat || (fmpq_sgn(height) <= 0 &&
                           (!filter.only_poles || fmpz_divisible_si(fmpq_numref(height), w->unit))))
            return (divergence){w, fmpq_sgn(height) > 0};
    }
    return (divergence){0};
}

bool column_has_pole(const fan *N, const int32_t *column, const field *F) {
    return divergence_of_column(N, column, (ray_filter){true, -1}, F).w != NULL;
}

static divergence search_targets(const fan *N, const orthant *P, ray_filter filter) {
    EACH (k, P->targets.count)
        EACH (t, P->targets.at[k].coefficients.count) {
            const divergence where =
                divergence_of_column(N, place_of(P->targets.at + k, t, P), filter, P->G->F);
            if (where.w)
                return where;
        }
    return (divergence){0};
}

divergence find_pole_of(const fan *N, const orthant *P) {
    return search_targets(N, P, (ray_filter){true, -1});
}

divergence find_divergence_of(const fan *N, const orthant *P, slong variable) {
    return search_targets(N, P, (ray_filter){false, variable < 0 ? -1 : P->factors + variable});
}

/* A cone belongs to a choice of one term from each factor, and has the rays that weigh all those at
 * 0. So each mask is cut by each term of the factor. */
static tuples masks_after(const tuples *masks, slong owner, const fan *N, const orthant *P) {
    tuples cut = {.width = masks->width};
    OWNED int32_t *zeros = NEW(int32_t, cut.width), *mask = NEW(int32_t, cut.width);
    EACH (t, P->shifts.coefficients.count) {
        if (owner_of(t, P) != owner)
            continue;
        memset(zeros, 0, (size_t)cut.width * sizeof *zeros);
        EACH (k, N->rays.count)
            if (!ray_level(N->rays.at + k, place_of(&P->shifts, t, P), N))
                zeros[k / MASK_BITS] |= 1 << k % MASK_BITS;
        EACH (id, masks->count) {
            EACH (word, cut.width)
                mask[word] = tuple_at(masks, id)[word] & zeros[word];
            tuples_add(&cut, mask);
        }
    }
    return cut;
}

static slong rank_of_mask(const int32_t *mask, const fan *N, const orthant *P) {
    OWNED int_list members = {0};
    EACH (k, N->rays.count)
        if (mask[k / MASK_BITS] >> k % MASK_BITS & 1)
            PUSH(members, (int32_t)k);
    fmpz_mat_t A;
    fmpz_mat_init(A, members.count, P->over);
    EACH (row, members.count)
        EACH (i, P->over)
            fmpz_set_si(fmpz_mat_entry(A, row, i),
                        N->rays.at[members.at[row]].weights[P->factors + i]);
    const slong rank = fmpz_mat_rank(A);
    fmpz_mat_clear(A);
    return rank;
}

slong most_in_one_cone(const fan *N, const bool *is_marked, const orthant *P) {
    SCOPED(tuples_clear) tuples masks = {.width = N->rays.count / MASK_BITS + 1};
    OWNED int32_t *all = NEW(int32_t, masks.width);
    EACH (k, N->rays.count)
        all[k / MASK_BITS] |= is_marked[k] << k % MASK_BITS;
    tuples_add(&masks, all);
    EACH (owner, P->factors) {
        tuples cut = masks_after(&masks, owner, N, P);
        SWAP(masks, cut);
        tuples_clear(&cut);
    }
    slong most = 0;
    EACH (id, masks.count) {
        const slong rank = rank_of_mask(tuple_at(&masks, id), N, P);
        most = FLINT_MAX(most, rank);
    }
    return most;
}

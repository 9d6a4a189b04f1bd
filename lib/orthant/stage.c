/* Any ratio of two variables may be the abscissa too. For a Feynman integral that joins two
 * propagators into one, as Hidding and Usovitsch do (arXiv:2206.14790). The choice that leaves the
 * fewest terms tends to leave the fewest masters. */
#include "orthant/stage.h"

static void stage_clear(stage *s) {
    orthant_clear(&s->whole);
    fan_clear(&s->rays);
    tuples_clear(&s->masters);
    flint_free(s->letters.at);
    ratfun_clear(&s->denominator);
    matrix_clear(&s->numerators);
    fmpq_clear(&s->anchor);
}

void stage_chain_clear(stage_chain *chain) {
    EACH (k, chain->stages.count)
        stage_clear(chain->stages.at + k);
    flint_free(chain->stages.at);
    orthant_clear(&chain->rest);
    *chain = (stage_chain){0};
}

typedef struct {
    slong variable, partner, terms;
} candidate;

typedef VEC(candidate) candidate_list;

static int compare_candidates(const void *a, const void *b) {
    const candidate *x = a, *y = b;
    if (x->terms != y->terms)
        return x->terms < y->terms ? -1 : 1;
    if (x->partner != y->partner)
        return x->partner < y->partner ? -1 : 1;
    return (x->variable < y->variable) - (x->variable > y->variable);
}

static slong terms_of_slice(const orthant *P, slong i, slong j) {
    SCOPED(tuples_clear) tuples seen = {.width = orthant_axes(P)};
    EACH (t, P->shifts.coefficients.count) {
        OWNED int32_t *place = COPY_OF(int32_t, place_of(&P->shifts, t, P), seen.width);
        if (j >= 0)
            place[P->factors + j] += place[P->factors + i];
        place[P->factors + i] = 0;
        tuples_add(&seen, place);
    }
    return seen.count;
}

static candidate_list list_candidates(const orthant *P) {
    candidate_list all = {0};
    EACH (i, P->over)
        for (slong j = -1; j < i; j++)
            PUSH(all, (candidate){i, j, terms_of_slice(P, i, j)});
    sort_array(all.at, all.count, sizeof *all.at, compare_candidates);
    return all;
}

/* An origin with a pole could bring in relations that do not hold. */
static void keep_regular_origins(orthant *slice, const fan *N) {
    tuples kept = {.width = slice->origins.width};
    EACH (k, slice->origins.count)
        if (!column_has_pole(N, tuple_at(&slice->origins, k), slice->G->F))
            tuples_add(&kept, tuple_at(&slice->origins, k));
    for (slong j = 0; j < slice->targets.count && !kept.count; j++)
        if (slice->targets.at[j].coefficients.count)
            tuples_add(&kept, slice->targets.at[j].indices.at);
    SWAP(slice->origins, kept);
    tuples_clear(&kept);
}

/* Sets the stage's integral and rays, or leaves the slice empty if there is no choice. */
static wc_status choose_abscissa(stage *s, orthant *slice, const orthant *P) {
    OWNED candidate_list candidates = list_candidates(P);
    EACH (k, candidates.count) {
        LOCAL_ORTHANT whole =
            orthant_turned(P, candidates.at[k].variable, candidates.at[k].partner);
        LOCAL_ORTHANT inner = orthant_sliced(&whole);
        LOCAL_FAN of_whole = {0}, of_slice = {0};
        TRY(fan_init(&of_slice, &inner));
        if (find_pole_of(&of_slice, &inner).w)
            continue;
        TRY(fan_init(&of_whole, &whole));
        assert(!of_whole.is_flat && !of_slice.is_flat);
        keep_regular_origins(&inner, &of_slice);
        s->rays = fan_with_wall(&of_whole, &of_slice);
        SWAP(s->whole, whole);
        SWAP(*slice, inner);
        break;
    }
    return WC_OK;
}

static void take_system(stage *s, slice_system *Y) {
    const field *F = s->whole.G->F;
    s->rank = Y->masters.count;
    s->masters.width = Y->masters.width + 1;
    OWNED int32_t *column = NEW(int32_t, s->masters.width);
    EACH (k, s->rank) {
        memcpy(column, tuple_at(&Y->masters, k), (size_t)Y->masters.width * sizeof *column);
        tuples_add(&s->masters, column);
    }
    s->letters = slice_system_poles(Y);
    SWAP(s->numerators, Y->rows);
    ratfun_set_si(&s->denominator, 1, F);
    EACH (j, s->letters.count) {
        const power letter = s->letters.at[j];
        ratfun_times_factor(&s->denominator, letter.base, letter.exponent, F);
        EACH (k, s->numerators.entries.count)
            ratfun_times_factor(s->numerators.entries.at + k, letter.base, letter.exponent, F);
    }
    choose_anchor(&s->anchor, &s->letters, &s->whole, s->whole.G);
}

static bool has_terms(const index_sum_list *sums) {
    EACH (j, sums->count)
        if (sums->at[j].coefficients.count)
            return true;
    return false;
}

wc_status stage_chain_init(stage_chain *chain, bool *needs_regulator, const orthant *P) {
    const ground *G = P->G;
    assert(P->over > 0 && has_terms(&P->targets));
    *chain = (stage_chain){0};
    for (const orthant *left = P; left->over; left = &chain->rest) {
        progress(G->context, "reducing stages", chain->stages.count, P->over);
        PUSH(chain->stages, (stage){.denominator = ratfun_zero(G->F), .anchor = {0, 1}});
        stage *s = &LAST(chain->stages);
        LOCAL_ORTHANT slice = {0};
        TRY(choose_abscissa(s, &slice, left));
        *needs_regulator = !slice.G;
        if (*needs_regulator)
            return GIVE_UP(G->context,
                           "%s: in every order of the variables, an inner integral diverges and no "
                           "exponent regulates it",
                           G->position);
        SCOPED(slice_system_clear) slice_system Y;
        TRY(slice_system_init(&Y, &slice, &LAST(s->whole.beta)));
        take_system(s, &Y);
        if (!s->rank)
            break;
        orthant_clear(&chain->rest);
        chain->rest = orthant_at(&slice, &s->anchor, &Y.masters);
    }
    return conclude(G->context, G->R, WC_OK);
}

#include "solver/passages.h"

#include <math.h>

#include "base/parallel.h"

enum { MOST_MIXED_CROSSINGS = 10 };

static bool needs_every_mix(const path *way) {
    return way->is_singular_end || way->has_open_root;
}

wc_status passages_check_count(const path *way) {
    if (needs_every_mix(way) && way->open_crossings > MOST_MIXED_CROSSINGS)
        return GIVE_UP(way->P->context, "more than %d poles on this path have no side; give --i0",
                       MOST_MIXED_CROSSINGS);
    return WC_OK;
}

passages passages_new(path *way, bool is_matrix) {
    const slong open = way->open_crossings,
                count = needs_every_mix(way) ? WORD(1) << open : open + 1;
    return (passages){way, is_matrix, count, .readouts = NEW(readout_list, count),
                      .has_arrived = NEW(bool, count)};
}

/* The last crossing that a passage takes below. An earlier passage differs in that one alone. */
static slong last_below(const path *way, slong passage) {
    return (needs_every_mix(way) ? (slong)FLINT_BIT_COUNT((ulong)passage) : passage) - 1;
}

void passages_clear(passages *all) {
    EACH (k, all->count)
        readouts_clear(all->readouts + k);
    flint_free(all->readouts);
    flint_free(all->has_arrived);
    balls_clear(&all->last_roots);
}

static void run_passage(void *data, slong which, slong worker) {
    passages *all = data;
    wc_context own = *all->way->P->context;
    own.threads = FLINT_MAX(1, own.threads / all->count);
    own.progress = worker ? NULL : own.progress;
    const path *way = all->way;
    OWNED int *sides = NEW(int, way->open_crossings);
    EACH (k, way->open_crossings)
        sides[k] = (needs_every_mix(way) ? which >> k & 1 : k < which) ? -1 : 1;
    transport_job j = all->j;
    j.open_sides = sides;
    j.last_roots = which ? NULL : &all->last_roots;
    j.kept_end = which ? NULL : j.kept_end;
    readouts_clear(all->readouts + which);
    all->has_arrived[which] = transport(all->readouts + which, j, &own);
}

wc_status run_passages(passages *all, transport_job j) {
    wc_context *context = all->way->P->context;
    all->j = j;
    parallel_for(context, (loop){run_passage, all, all->count, HUGE_VAL, NULL});
    EACH (k, all->count)
        if (!all->has_arrived[k])
            return GIVE_UP(context, "the path takes more than %d steps; shorten it", LIMIT_STEPS);
    return WC_OK;
}

static table table_of(const passages *all, slong which, slong column) {
    return table_new(all->readouts[which].at + column, all->is_matrix, all->j);
}

/* With the errors of the values. */
static table whole_table(const passages *all, slong side) {
    table T = table_of(all, side, 0);
    if (all->j.from->has_errors) {
        LOCAL_TABLE spread = table_of(all, side, 1);
        radii_add(&T.errors, &spread.errors);
        EACH (k, T.errors.count)
            add_size(T.errors.at + k, spread.middles.at + k);
    }
    table_mark_limits(&T);
    return T;
}

table midpoint_table(const passages *all, slong side) {
    table T = table_of(all, side, 0);
    if (all->way->is_singular_end) {
        LOCAL_TABLE whole = whole_table(all, side);
        SWAP(T.has_no_limit, whole.has_no_limit);
    }
    return T;
}

slong coarseness(const passages *all) {
    slong most = 0;
    EACH (side, all->count) {
        LOCAL_TABLE T = whole_table(all, side);
        const slong shortfall = table_shortfall(&T, all->way->P->digits, MARGIN_BITS - 1);
        most = FLINT_MAX(most, shortfall);
    }
    return most;
}

/* Joins them. */
static bool sides_agree(table *T, const passages *all, slong side, bool is_coarse) {
    const slong digits = all->way->P->digits;
    LOCAL_TABLE other = whole_table(all, side);
    const slong before =
        is_coarse ? FLINT_MAX(table_shortfall(T, digits, 1), table_shortfall(&other, digits, 1))
                  : 0;
    table_join(T, &other);
    if (memcmp(T->has_no_limit, other.has_no_limit, (size_t)block_size(T)) != 0)
        return false;
    if (table_shortfall(T, digits, 1) > before)
        table_round_to_zero(T, digits + 1);
    return table_shortfall(T, digits, 1) <= before + (is_coarse ? 2 : 0);
}

wc_status join_passages(table *T, const passages *all, bool is_coarse) {
    *T = whole_table(all, 0);
    for (slong k = 1; k < all->count; k++) {
        if (sides_agree(T, all, k, is_coarse))
            continue;
        OWNED buffer place = {0};
        put_crossing(&place, all->way, last_below(all->way, k));
        return REFUSE(all->way->P->context,
                      "the path meets %s, and the results on its two sides differ; choose one with "
                      "--i0, or go round it with --via",
                      buffer_string(&place));
    }
    return WC_OK;
}

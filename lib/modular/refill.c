/* Coefficients of known terms modulo a further prime. Counting shows which terms are alone. */
#include "base/parallel.h"
#include "modular/sparse.h"

typedef struct {
    int32_t count, terms; /* the unsolved terms in the bucket, and the xor of their indices */
} census;

typedef struct {
    slong size;
    const ulong *strides;
    ulong *values;
    census *buckets;
} table;

typedef struct {
    sparse_poly *poly;
    VEC(table) tables;
    bool *solved;
    slong missing;
} puzzle;

typedef struct {
    slong width, size;
    scaling scale;
    VEC(puzzle *) active;
    row_list rows;
    const ulong *strides;
    atomic_bool leftover;
} refill;

static void puzzle_clear(puzzle *z) {
    EACH (j, z->tables.count) {
        flint_free(z->tables.at[j].values);
        flint_free(z->tables.at[j].buckets);
    }
    flint_free(z->tables.at);
    flint_free(z->solved);
    *z = (puzzle){0};
}

static void solve_lone_terms(const refill *r, puzzle *z, word_list *leads) {
    sparse_poly *p = z->poly;
    while (leads->count) {
        const ulong lead = leads->at[--leads->count];
        const table *in = z->tables.at + (lead >> 32);
        if (in->buckets[(uint32_t)lead].count != 1)
            continue;
        const int32_t t = in->buckets[(uint32_t)lead].terms;
        const ulong value = p->images.at[t] = in->values[(uint32_t)lead];
        z->solved[t] = true;
        z->missing--;
        EACH (j, z->tables.count) {
            const table *other = z->tables.at + j;
            const ulong b =
                bucket_of(p->exponents.at + t * r->width, other->strides, r->width, other->size);
            other->values[b] = nmod_sub(other->values[b], value, r->scale.mod);
            other->buckets[b].terms ^= t;
            if (--other->buckets[b].count == 1)
                PUSH(*leads, pair_key((int32_t)j, (int32_t)b));
        }
    }
}

static void peel(void *data, slong item, slong worker) {
    (void)worker;
    refill *r = data;
    puzzle *z = r->active.at[item];
    sparse_poly *p = z->poly;
    const table fresh = {r->size, r->strides, r->rows.at[item], NEW(census, r->size)};
    r->rows.at[item] = NULL;
    PUSH(z->tables, fresh);
    if (!z->solved)
        z->solved = NEW(bool, p->terms);
    EACH (t, p->terms) {
        const ulong b =
            bucket_of(p->exponents.at + t * r->width, fresh.strides, r->width, fresh.size);
        if (z->solved[t]) {
            fresh.values[b] = nmod_sub(fresh.values[b], p->images.at[t], r->scale.mod);
        } else {
            fresh.buckets[b].count++;
            fresh.buckets[b].terms ^= (int32_t)t;
        }
    }
    OWNED word_list leads = {0};
    EACH (b, fresh.size)
        if (fresh.buckets[b].count == 1)
            PUSH(leads, pair_key((int32_t)z->tables.count - 1, (int32_t)b));
    solve_lone_terms(r, z, &leads);
    if (z->missing)
        return;
    EACH (j, z->tables.count)
        if (!_nmod_vec_is_zero(z->tables.at[j].values, z->tables.at[j].size))
            r->leftover = true;
    scaling_undo(&r->scale, p);
    puzzle_clear(z);
}

/* Chooses the next table, and who uses it. A polynomial joins the rounds once a table is at least
 * half its size, and they go from small to large, so that memory stays in proportion to the terms.
 */
static void choose_round(refill *r, puzzle *puzzles, slong count, ulong *strides,
                         generator *random) {
    slong fewest = WORD_MAX, most = 0, started = 0;
    OWNED sparse_list polys = {0};
    EACH (e, count)
        if (puzzles[e].poly) {
            PUSH(polys, puzzles[e].poly);
            fewest = FLINT_MIN(fewest, puzzles[e].missing);
            most = FLINT_MAX(most, puzzles[e].missing);
            started = FLINT_MAX(started, puzzles[e].tables.count ? puzzles[e].missing : 0);
        }
    r->active.count = 0;
    if (!polys.count)
        return;
    r->size = dense_strides(strides, &polys, r->width);
    if (!r->size || r->size > FLINT_MAX(4 * most, BLOCK)) {
        random_strides(strides, r->width, random);
        const slong affordable = FLINT_MAX(8 * fewest, (WORD(1) << 23) / polys.count);
        const slong reach = started ? started : FLINT_MIN(most, affordable);
        r->size = FLINT_MIN(power_of_two_above(FLINT_MAX(reach / 2 + 1, BLOCK)), LARGEST_TABLE);
        most = r->size == LARGEST_TABLE ? most : 2 * r->size;
    }
    EACH (e, count)
        if (puzzles[e].poly && puzzles[e].missing <= most)
            PUSH(r->active, puzzles + e);
}

outcome sparse_refill(chart *C, prober *probes, const sparse_list *polys, nmod_t mod) {
    refill r = {.width = C->free.count};
    scaling_init(&r.scale, polys, r.width, &C->context->random, mod);
    OWNED puzzle *puzzles = NEW(puzzle, polys->count);
    EACH (e, polys->count)
        puzzles[e] = (puzzle){.poly = polys->at[e], .missing = polys->at[e]->terms};
    LOCAL_ROWS strides = {0};
    OWNED node_list outputs = {0};
    do {
        PUSH(strides, NEW(ulong, r.width));
        r.strides = LAST(strides);
        choose_round(&r, puzzles, polys->count, LAST(strides), &C->context->random);
        if (!r.active.count)
            break;
        outputs.count = 0;
        EACH (e, r.active.count)
            PUSH(outputs, r.active.at[e]->poly->function);
        prober_aim(probes, C->context, &C->program, outputs.at, outputs.count);
        if (!probe_spectrum(probes, &r.rows, (curve){NULL, r.scale.scales, r.strides}, r.size, mod))
            break;
        parallel_for(C->context,
                     (loop){peel, &r, r.active.count,
                            (200 + 30 * (double)r.size) * (double)r.active.count, NULL});
    } while (strides.count < MOST_ROUNDS);
    EACH (e, polys->count)
        puzzle_clear(puzzles + e);
    rows_clear(&r.rows);
    scaling_clear(&r.scale);
    flint_free(r.active.at);
    return r.active.count || r.leftover ? UNLUCKY : FOUND;
}

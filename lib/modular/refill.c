/* Coefficients of known terms modulo a further prime; sparse.h has the idea. No keys are needed:
 * counting shows which terms are alone, and the xor of the indices in a bucket then names the term.
 *
 * Invariant: a bucket's value, count and xor are those of its unsolved terms. A value that is left
 * when all are solved belongs to a term that the first prime hid. */
#include "base/parallel.h"
#include "modular/sparse.h"

enum {
    DENSE_WASTE = 4,        /* a table without collisions may have so many buckets to a term */
    SPARSE_WASTE = 8,       /* and another so many, for the smallest polynomial that uses it */
    FREE_BUCKETS = 1 << 23, /* unless all tables together have no more than this */
    PER_TABLE = 200,        /* rough nanoseconds */
    PER_BUCKET = 30
};

typedef struct {
    int32_t table, bucket;
} bucket_place;
typedef VEC(bucket_place) bucket_list;

typedef struct {
    int32_t count, terms; /* the unsolved terms in the bucket, and the xor of their indices */
} occupancy;

typedef struct {
    slong size;
    const ulong *strides;
    ulong *values;
    occupancy *buckets;
} table;

/* The coefficients of one polynomial. All zero bytes once they are found. */
typedef struct {
    sparse_poly *poly;
    VEC(table) tables;
    bool *solved;
    slong missing;
} unknowns;

typedef struct {
    slong width, size;
    scaling scale;
    VEC(unknowns *) active;
    row_list rows;
    const ulong *strides;
    atomic_bool leftover;
} refill;

static void unknowns_clear(unknowns *u) {
    EACH (j, u->tables.count) {
        flint_free(u->tables.at[j].values);
        flint_free(u->tables.at[j].buckets);
    }
    flint_free(u->tables.at);
    flint_free(u->solved);
    *u = (unknowns){0};
}

static void solve_lone_terms(const refill *r, unknowns *u, bucket_list *lone) {
    sparse_poly *p = u->poly;
    while (lone->count) {
        const bucket_place at = lone->at[--lone->count];
        const table *in = u->tables.at + at.table;
        if (in->buckets[at.bucket].count != 1)
            continue;
        const int32_t t = in->buckets[at.bucket].terms;
        assert(t < p->terms && !u->solved[t]);
        const ulong value = p->images.at[t] = in->values[at.bucket];
        u->solved[t] = true;
        u->missing--;
        EACH (j, u->tables.count) {
            const table *other = u->tables.at + j;
            const ulong b =
                bucket_of(p->exponents.at + t * r->width, other->strides, r->width, other->size);
            other->values[b] = nmod_sub(other->values[b], value, r->scale.mod);
            other->buckets[b].terms ^= t;
            if (--other->buckets[b].count == 1)
                PUSH(*lone, (bucket_place){(int32_t)j, (int32_t)b});
        }
    }
}

static void peel(void *data, slong item, slong worker) {
    (void)worker;
    refill *r = data;
    unknowns *u = r->active.at[item];
    sparse_poly *p = u->poly;
    const table fresh = {r->size, r->strides, r->rows.at[item], NEW(occupancy, r->size)};
    r->rows.at[item] = NULL;
    PUSH(u->tables, fresh);
    if (!u->solved)
        u->solved = NEW(bool, p->terms);
    EACH (t, p->terms) {
        const ulong b =
            bucket_of(p->exponents.at + t * r->width, fresh.strides, r->width, fresh.size);
        if (u->solved[t]) {
            fresh.values[b] = nmod_sub(fresh.values[b], p->images.at[t], r->scale.mod);
        } else {
            fresh.buckets[b].count++;
            fresh.buckets[b].terms ^= (int32_t)t;
        }
    }
    OWNED bucket_list lone = {0};
    EACH (b, fresh.size)
        if (fresh.buckets[b].count == 1)
            PUSH(lone, (bucket_place){(int32_t)u->tables.count - 1, (int32_t)b});
    solve_lone_terms(r, u, &lone);
    if (u->missing)
        return;
    EACH (j, u->tables.count)
        if (!_nmod_vec_is_zero(u->tables.at[j].values, u->tables.at[j].size))
            r->leftover = true;
    scaling_undo(&r->scale, p);
    unknowns_clear(u);
}

/* Chooses the next table, and who uses it. A polynomial joins the rounds once a table is at least
 * half its size, and they go from small to large, so that memory stays in proportion to the terms.
 */
static void choose_round(refill *r, unknowns *all, slong count, ulong *strides,
                         random_source *random) {
    slong fewest = WORD_MAX, most = 0, started = 0;
    OWNED sparse_list polys = {0};
    EACH (e, count)
        if (all[e].poly) {
            PUSH(polys, all[e].poly);
            fewest = FLINT_MIN(fewest, all[e].missing);
            most = FLINT_MAX(most, all[e].missing);
            started = FLINT_MAX(started, all[e].tables.count ? all[e].missing : 0);
        }
    r->active.count = 0;
    if (!polys.count)
        return;
    r->size = dense_strides(strides, &polys, r->width);
    if (!r->size || r->size > FLINT_MAX(DENSE_WASTE * most, BLOCK)) {
        random_strides(strides, r->width, random);
        const slong affordable = FLINT_MAX(SPARSE_WASTE * fewest, FREE_BUCKETS / polys.count);
        const slong reach = started ? started : FLINT_MIN(most, affordable);
        r->size = FLINT_MIN(power_of_two_above(FLINT_MAX(reach / 2 + 1, BLOCK)), LARGEST_TABLE);
        most = r->size == LARGEST_TABLE ? most : 2 * r->size;
    }
    EACH (e, count)
        if (all[e].poly && all[e].missing <= most)
            PUSH(r->active, all + e);
}

setback sparse_refill(chart *C, prober *probes, const sparse_list *polys, nmod_t mod) {
    refill r = {.width = C->free.count};
    scaling_init(&r.scale, polys, r.width, &C->context->random, mod);
    OWNED unknowns *all = NEW(unknowns, polys->count);
    EACH (e, polys->count)
        all[e] = (unknowns){.poly = polys->at[e], .missing = polys->at[e]->terms};
    LOCAL_ROWS strides = {0};
    OWNED node_list outputs = {0};
    setback result = NO_SETBACK;
    do {
        PUSH(strides, NEW(ulong, r.width));
        r.strides = LAST(strides);
        choose_round(&r, all, polys->count, LAST(strides), &C->context->random);
        if (!r.active.count)
            break;
        outputs.count = 0;
        EACH (e, r.active.count)
            PUSH(outputs, r.active.at[e]->poly->function);
        prober_aim(probes, C->context, &C->program, outputs.at, outputs.count);
        result =
            probe_spectrum(probes, &r.rows, (curve){NULL, r.scale.scales, r.strides}, r.size, mod);
        if (result != NO_SETBACK)
            break;
        parallel_for(C->context,
                     (loop){peel, &r, r.active.count,
                            (PER_TABLE + PER_BUCKET * (double)r.size) * (double)r.active.count,
                            NULL});
    } while (strides.count < MOST_ROUNDS);
    EACH (e, polys->count)
        unknowns_clear(all + e);
    rows_clear(&r.rows);
    scaling_clear(&r.scale);
    flint_free(r.active.at);
    ATTEMPT(result);
    return r.active.count || r.leftover ? UNLUCKY : NO_SETBACK;
}

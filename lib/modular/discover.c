/* Finding unknown terms; sparse.h has the idea. Beside each polynomial p goes sum K_i x_i dp/dx_i,
 * in which a term is multiplied by its exponents, packed into a key by the K_i. In a bucket that
 * holds one term, the ratio of the two is that key, so a lone term names itself.
 *
 * Invariant: each table holds the polynomial less the terms found so far. When all are empty, the
 * terms found are the polynomial. */
#include <math.h>

#include "base/parallel.h"
#include "modular/sparse.h"

/* A key leaves 10 bits of the prime unused: a mixed bucket rarely passes for a lone term. */
enum { KEY_BITS = 40, MOST_KEYS = LIMIT_SYMBOLS };

/* The sizes of tables were tuned on the hard systems of examples/systems. */
enum {
    FIRST_TABLE = 2 * BLOCK,
    SMALL_TABLE = 1024,  /* while they are full, smaller ones grow fourfold, and others twofold */
    FULL_SHARE = 64,     /* a table with less than one empty bucket in so many tells nothing */
    CROWDED_LOAD = 6,    /* nor will one with so many missing terms to a bucket */
    EXPECTED_TABLES = 3, /* that a search still needs */
    BATCH = 256,         /* candidates that share one inversion */
    PER_BUCKET = 50      /* rough nanoseconds */
};

/* Where the exponents go in the keys. */
typedef struct {
    slong keys;
    slong key[LIMIT_SYMBOLS], shift[LIMIT_SYMBOLS], bits[LIMIT_SYMBOLS]; /* for each variable */
    slong key_bits[MOST_KEYS];
} packing;

/* What is left of one polynomial in one round: the values, then one row for each key. */
typedef struct {
    slong size;
    const ulong *strides;
    ulong **rows;
} table;

typedef struct {
    sparse_poly *poly;
    node *slopes;
    VEC(table) tables;
    double missing; /* an estimate of the terms not yet found; negative if the tables are full */
    bool done;
} term_search;

typedef struct {
    slong width;
    nmod_t mod;
    packing layout;
    scaling scale;
    VEC(term_search *) pending;
    row_list rows;
    slong size;
    const ulong *strides;
} discovery;

/* A bucket that may hold one term, with the value that it had. If that has changed, a newer
 * candidate stands for it. */
typedef struct {
    int32_t table, bucket;
    ulong value;
} candidate;
typedef VEC(candidate) candidate_list;

static void choose_packing(packing *layout, const sparse_list *polys, slong width) {
    *layout = (packing){.keys = 1};
    EACH (i, width) {
        ulong span = 0;
        EACH (e, polys->count)
            span |= (ulong)(polys->at[e]->high[i] - polys->at[e]->low[i]);
        layout->bits[i] = (slong)FLINT_BIT_COUNT(span);
        if (layout->key_bits[layout->keys - 1] + layout->bits[i] > KEY_BITS)
            layout->keys++;
        layout->key[i] = layout->keys - 1;
        layout->shift[i] = layout->key_bits[layout->keys - 1];
        layout->key_bits[layout->keys - 1] += layout->bits[i];
    }
}

static void pack(ulong *keys, const discovery *d, const int32_t *exponents) {
    EACH (k, d->layout.keys)
        keys[k] = 0;
    EACH (i, d->width)
        keys[d->layout.key[i]] += (ulong)exponents[i] << d->layout.shift[i];
}

/* The term's share of each row. */
static void term_shares(ulong *shares, const discovery *d, const int32_t *exponents, ulong value) {
    shares[0] = value;
    pack(shares + 1, d, exponents);
    EACH (k, d->layout.keys)
        shares[k + 1] = wide_mod((wide)value * shares[k + 1], d->mod);
}

/* Returns its bucket. */
static ulong remove_term(const table *from, const discovery *d, const int32_t *exponents,
                         const ulong *shares) {
    const ulong bucket = bucket_of(exponents, from->strides, d->width, from->size);
    EACH (k, d->layout.keys + 1)
        from->rows[k][bucket] = nmod_sub(from->rows[k][bucket], shares[k], d->mod);
    return bucket;
}

/* False unless the keys in the bucket spell a term that is within the bounds and belongs there.
 * `inverse` is that of the value. */
static bool read_lone_term(int32_t *exponents, const discovery *d, const term_search *search,
                           candidate at, ulong inverse, const ulong *low_keys) {
    const table *in = search->tables.at + at.table;
    ulong keys[MOST_KEYS];
    EACH (k, d->layout.keys) {
        keys[k] =
            nmod_sub(nmod_mul(in->rows[k + 1][at.bucket], inverse, d->mod), low_keys[k], d->mod);
        if (keys[k] >> d->layout.key_bits[k])
            return false;
    }
    EACH (i, d->width) {
        const ulong digit =
            keys[d->layout.key[i]] >> d->layout.shift[i] & ((UWORD(1) << d->layout.bits[i]) - 1);
        exponents[i] = search->poly->low[i] + (int32_t)digit;
        if (exponents[i] > search->poly->high[i])
            return false;
    }
    return bucket_of(exponents, in->strides, d->width, in->size) == (ulong)at.bucket;
}

static void add_term(sparse_poly *p, const int32_t *exponents, slong width, ulong value) {
    RESERVE(p->exponents, p->exponents.count + width);
    EACH (i, width)
        p->exponents.at[p->exponents.count++] = exponents[i];
    PUSH(p->images, value);
    p->terms++;
}

/* Tries a batch of candidates, and appends the buckets from which it removes a term. */
static void try_candidates(const discovery *d, term_search *search, candidate_list *candidates,
                           const ulong *low_keys) {
    candidate batch[BATCH];
    ulong before[BATCH], all = 1, shares[MOST_KEYS + 1];
    int32_t exponents[LIMIT_SYMBOLS];
    slong count = 0;
    while (candidates->count && count < BATCH) {
        const candidate next = candidates->at[--candidates->count];
        if (search->tables.at[next.table].rows[0][next.bucket] != next.value)
            continue;
        before[count] = all;
        all = nmod_mul(all, next.value, d->mod);
        batch[count++] = next;
    }
    all = nmod_inv(all, d->mod);
    while (count--) {
        const candidate at = batch[count];
        const ulong inverse = nmod_mul(all, before[count], d->mod);
        all = nmod_mul(all, at.value, d->mod);
        if (search->tables.at[at.table].rows[0][at.bucket] != at.value ||
            !read_lone_term(exponents, d, search, at, inverse, low_keys))
            continue;
        add_term(search->poly, exponents, d->width, at.value);
        term_shares(shares, d, exponents, at.value);
        EACH (j, search->tables.count) {
            const ulong bucket = remove_term(search->tables.at + j, d, exponents, shares);
            if (search->tables.at[j].rows[0][bucket])
                PUSH(*candidates, (candidate){(int32_t)j, (int32_t)bucket,
                                              search->tables.at[j].rows[0][bucket]});
        }
    }
}

static void table_clear(table *t, slong keys) {
    EACH (k, keys + 1)
        flint_free(t->rows[k]);
    flint_free(t->rows);
}

static void drop_tables(term_search *search, slong below_size, slong keys) {
    slong kept = 0;
    EACH (j, search->tables.count)
        if (search->tables.at[j].size < below_size)
            table_clear(search->tables.at + j, keys);
        else
            search->tables.at[kept++] = search->tables.at[j];
    search->tables.count = kept;
}

/* A mixed bucket that passed for a term is found again later with the opposite sign. */
static void merge_repeated_terms(sparse_poly *p, slong width, nmod_t mod) {
    const ulong size = (ulong)power_of_two_above(2 * p->terms + 1);
    OWNED int32_t *successors = NEW(int32_t, size);
    EACH (t, p->terms) {
        const int32_t *exponents = p->exponents.at + t * width;
        ulong slot = 0;
        EACH (i, width)
            slot = slot * 1000003 + (ulong)exponents[i];
        for (slot = scramble(slot) & (size - 1); successors[slot]; slot = (slot + 1) & (size - 1))
            if (exponents_equal(exponents, p->exponents.at + (successors[slot] - 1) * width, width))
                break;
        if (successors[slot]) {
            ulong *first = p->images.at + successors[slot] - 1;
            *first = nmod_add(*first, p->images.at[t], mod);
            p->images.at[t] = 0;
        } else {
            successors[slot] = (int32_t)t + 1;
        }
    }
    slong kept = 0;
    EACH (t, p->terms)
        if (p->images.at[t]) {
            memmove(p->exponents.at + kept * width, p->exponents.at + t * width,
                    (size_t)width * sizeof(int32_t));
            p->images.at[kept++] = p->images.at[t];
        }
    p->terms = p->images.count = kept;
    p->exponents.count = kept * width;
}

/* From the empty buckets. Strides can leave buckets empty by their parity alone, so a newest table
 * that is full overrules the older ones. Finishes the polynomial if nothing is missing. */
static void estimate_missing(const discovery *d, term_search *search) {
    search->done = true;
    search->missing = -1;
    EACH (j, search->tables.count) {
        const table *t = search->tables.at + j;
        slong empty = 0;
        EACH (b, t->size)
            empty += !t->rows[0][b];
        search->done &= empty == t->size;
        if (empty > t->size / FULL_SHARE) /* as if the terms had fallen at random */
            search->missing =
                FLINT_MAX(search->missing, (double)t->size * log((double)t->size / (double)empty));
        else if (j == search->tables.count - 1)
            search->missing = -1;
    }
    if (search->done) {
        drop_tables(search, WORD_MAX, d->layout.keys);
        merge_repeated_terms(search->poly, d->width, d->mod);
        scaling_undo(&d->scale, search->poly);
    } else {
        drop_tables(search, search->missing < 0 ? d->size : (slong)(search->missing / CROWDED_LOAD),
                    d->layout.keys);
    }
}

/* Adds the new table of one polynomial, and takes out all terms that come to stand alone. */
static void peel(void *data, slong item, slong worker) {
    (void)worker;
    const discovery *d = data;
    term_search *search = d->pending.at[item];
    const slong height = d->layout.keys + 1;
    ulong **rows = d->rows.at + item * height, shares[MOST_KEYS + 1], low_keys[MOST_KEYS];
    const table fresh = {d->size, d->strides, COPY_OF(ulong *, rows, height)};
    memset(rows, 0, (size_t)height * sizeof *rows);
    PUSH(search->tables, fresh);
    EACH (t, search->poly->terms) {
        const int32_t *exponents = search->poly->exponents.at + t * d->width;
        term_shares(shares, d, exponents, search->poly->images.at[t]);
        remove_term(&fresh, d, exponents, shares);
    }
    pack(low_keys, d, search->poly->low);
    EACH (k, d->layout.keys)
        low_keys[k] %= d->mod.n;
    OWNED candidate_list candidates = {0};
    EACH (b, fresh.size)
        if (fresh.rows[0][b])
            PUSH(candidates,
                 (candidate){(int32_t)search->tables.count - 1, (int32_t)b, fresh.rows[0][b]});
    while (candidates.count)
        try_candidates(d, search, &candidates, low_keys);
    estimate_missing(d, search);
}

/* Reads a table in which each place of the bounding box has a bucket to itself. */
static void read_box(void *data, slong item, slong worker) {
    (void)worker;
    const discovery *d = data;
    term_search *search = d->pending.at[item];
    sparse_poly *p = search->poly;
    drop_tables(search, WORD_MAX, d->layout.keys);
    p->terms = p->images.count = p->exponents.count = 0;
    int32_t exponents[LIMIT_SYMBOLS];
    memcpy(exponents, p->high, (size_t)d->width * sizeof *exponents);
    for (slong i = 0; i >= 0;) {
        const ulong value = d->rows.at[item][bucket_of(exponents, d->strides, d->width, d->size)];
        if (value)
            add_term(p, exponents, d->width, value);
        for (i = d->width - 1; i >= 0 && exponents[i]-- == p->low[i]; i--)
            exponents[i] = p->high[i];
    }
    scaling_undo(&d->scale, p);
    search->done = true;
}

/* Adds the keyed sums to the program. False if it has no room. */
static bool add_slopes(chart *C, const discovery *d) {
    OWNED node *functions = NEW(node, d->pending.count), *slopes = NEW(node, d->pending.count),
               *direction = NEW(node, d->width);
    EACH (e, d->pending.count) {
        functions[e] = d->pending.at[e]->poly->function;
        d->pending.at[e]->slopes = NEW(node, d->layout.keys);
    }
    EACH (k, d->layout.keys) {
        if (slp_is_full(&C->program))
            return false;
        EACH (i, d->width) {
            const slong weight = d->layout.key[i] == k ? WORD(1) << d->layout.shift[i] : 0;
            direction[i] =
                slp_mul(&C->program, slp_integer(&C->program, weight), C->program.inputs.at[i]);
        }
        slp_slopes(&C->program, slopes, functions, d->pending.count, direction);
        EACH (e, d->pending.count)
            d->pending.at[e]->slopes[k] = slopes[e];
    }
    return true;
}

/* A table with one or two missing terms to a bucket, or a larger one if that is not yet known. */
static slong next_size(const discovery *d) {
    slong size = BLOCK;
    EACH (e, d->pending.count) {
        const term_search *search = d->pending.at[e];
        if (search->missing >= 0)
            size = FLINT_MAX(size, power_of_two_above((slong)(search->missing / 2)));
        else
            size = FLINT_MAX(size, LAST(search->tables).size *
                                       (LAST(search->tables).size < SMALL_TABLE ? 4 : 2));
    }
    return FLINT_MIN(size, LARGEST_TABLE);
}

/* Probes one more table for each polynomial that is not finished. */
static setback run_round(chart *C, discovery *d, prober *probes, ulong *strides) {
    OWNED sparse_list polys = {0};
    EACH (e, d->pending.count)
        PUSH(polys, d->pending.at[e]->poly);
    const slong box = dense_strides(strides, &polys, d->width),
                size = FLINT_MAX(next_size(d), d->size ? 0 : FIRST_TABLE);
    /* A probe with keys costs 1 + 2 keys times as much. */
    const bool dense = box && box <= EXPECTED_TABLES * size * (1 + 2 * d->layout.keys);
    if (!dense) {
        random_strides(strides, d->width, &C->context->random);
        if (!d->pending.at[0]->slopes && !add_slopes(C, d))
            return TOO_LARGE;
    }
    d->size = dense ? box : size;
    d->strides = strides;
    OWNED node_list outputs = {0};
    EACH (e, d->pending.count) {
        PUSH(outputs, d->pending.at[e]->poly->function);
        if (!dense)
            EACH (k, d->layout.keys)
                PUSH(outputs, d->pending.at[e]->slopes[k]);
    }
    prober_aim(probes, C->context, &C->program, outputs.at, outputs.count);
    ATTEMPT(
        probe_spectrum(probes, &d->rows, (curve){NULL, d->scale.scales, strides}, d->size, d->mod));
    parallel_for(C->context, (loop){dense ? read_box : peel, d, d->pending.count,
                                    PER_BUCKET * (double)d->size * (double)d->pending.count, NULL});
    slong kept = 0;
    EACH (e, d->pending.count)
        if (!d->pending.at[e]->done)
            d->pending.at[kept++] = d->pending.at[e];
    d->pending.count = kept;
    return NO_SETBACK;
}

setback sparse_discover(chart *C, const sparse_list *polys, nmod_t mod) {
    discovery d = {.width = C->free.count, .mod = mod};
    choose_packing(&d.layout, polys, d.width);
    scaling_init(&d.scale, polys, d.width, &C->context->random, mod);
    OWNED term_search *searches = NEW(term_search, polys->count);
    EACH (e, polys->count) {
        searches[e].poly = polys->at[e];
        PUSH(d.pending, searches + e);
    }
    LOCAL_PROBER probes = {.phase = "probes for terms"};
    LOCAL_ROWS strides = {0};
    setback result = NO_SETBACK;
    while (result == NO_SETBACK && d.pending.count && strides.count < MOST_ROUNDS) {
        PUSH(strides, NEW(ulong, d.width));
        result = run_round(C, &d, &probes, LAST(strides));
    }
    EACH (e, polys->count) {
        drop_tables(searches + e, WORD_MAX, d.layout.keys);
        flint_free(searches[e].tables.at);
        flint_free(searches[e].slopes);
    }
    rows_clear(&d.rows);
    scaling_clear(&d.scale);
    flint_free(d.pending.at);
    if (result != NO_SETBACK || !d.pending.count)
        return result;
    return d.size == LARGEST_TABLE ? TOO_LARGE : UNLUCKY;
}

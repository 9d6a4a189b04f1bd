/* Finding unknown terms. Beside each polynomial p goes sum K_i x_i dp/dx_i, in which a term is
 * multiplied by its exponents, packed into a key by the K_i. So a lone term names itself. */
#include <math.h>

#include "base/parallel.h"
#include "modular/sparse.h"

/* A key leaves 10 bits of the prime unused: a mixed bucket rarely passes for a lone term. */
enum { KEY_BITS = 40, MOST_KEYS = LIMIT_SYMBOLS };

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
} hunt;

typedef struct {
    slong width;
    nmod_t mod;
    packing layout;
    scaling scale;
    VEC(hunt *) pending;
    row_list rows;
    slong size;
    const ulong *strides;
} discovery;

typedef struct {
    int32_t table, bucket;
    ulong value;
} lead;
typedef VEC(lead) lead_list;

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

static ulong remove_term(const table *from, const discovery *d, const int32_t *exponents,
                         const ulong *shares) {
    const ulong bucket = bucket_of(exponents, from->strides, d->width, from->size);
    EACH (k, d->layout.keys + 1)
        from->rows[k][bucket] = nmod_sub(from->rows[k][bucket], shares[k], d->mod);
    return bucket;
}

static bool read_lone_term(int32_t *exponents, const discovery *d, const hunt *h, lead at,
                           ulong inverse, const ulong *low_keys) {
    const table *in = h->tables.at + at.table;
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
        exponents[i] = h->poly->low[i] + (int32_t)digit;
        if (exponents[i] > h->poly->high[i])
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

/* Follows up to a few hundred leads with one inversion, and appends those that they open. */
static void follow_leads(const discovery *d, hunt *h, lead_list *leads, const ulong *low_keys) {
    enum { BATCH = 256 };
    lead batch[BATCH];
    ulong before[BATCH], all = 1, shares[MOST_KEYS + 1];
    int32_t exponents[LIMIT_SYMBOLS];
    slong count = 0;
    while (leads->count && count < BATCH) {
        const lead next = leads->at[--leads->count];
        if (h->tables.at[next.table].rows[0][next.bucket] != next.value)
            continue;
        before[count] = all;
        all = nmod_mul(all, next.value, d->mod);
        batch[count++] = next;
    }
    all = nmod_inv(all, d->mod);
    while (count--) {
        const lead at = batch[count];
        const ulong inverse = nmod_mul(all, before[count], d->mod);
        all = nmod_mul(all, at.value, d->mod);
        if (h->tables.at[at.table].rows[0][at.bucket] != at.value ||
            !read_lone_term(exponents, d, h, at, inverse, low_keys))
            continue;
        add_term(h->poly, exponents, d->width, at.value);
        term_shares(shares, d, exponents, at.value);
        EACH (j, h->tables.count) {
            const ulong bucket = remove_term(h->tables.at + j, d, exponents, shares);
            if (h->tables.at[j].rows[0][bucket])
                PUSH(*leads, (lead){(int32_t)j, (int32_t)bucket, h->tables.at[j].rows[0][bucket]});
        }
    }
}

static void table_clear(table *t, slong keys) {
    EACH (k, keys + 1)
        flint_free(t->rows[k]);
    flint_free(t->rows);
}

static void drop_tables(hunt *h, slong below_size, slong keys) {
    slong kept = 0;
    EACH (j, h->tables.count)
        if (h->tables.at[j].size < below_size)
            table_clear(h->tables.at + j, keys);
        else
            h->tables.at[kept++] = h->tables.at[j];
    h->tables.count = kept;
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

static void assess(const discovery *d, hunt *h) {
    h->done = true;
    h->missing = -1;
    EACH (j, h->tables.count) {
        const table *t = h->tables.at + j;
        slong empty = 0;
        EACH (b, t->size)
            empty += !t->rows[0][b];
        h->done &= empty == t->size;
        if (empty > t->size / 64) /* as if the terms had fallen at random */
            h->missing =
                FLINT_MAX(h->missing, (double)t->size * log((double)t->size / (double)empty));
    }
    if (h->done) {
        drop_tables(h, WORD_MAX, d->layout.keys);
        merge_repeated_terms(h->poly, d->width, d->mod);
        scaling_undo(&d->scale, h->poly);
    } else {
        drop_tables(h, h->missing < 0 ? d->size : (slong)(h->missing / 6), d->layout.keys);
    }
}

static void peel(void *data, slong item, slong worker) {
    (void)worker;
    const discovery *d = data;
    hunt *h = d->pending.at[item];
    const slong height = d->layout.keys + 1;
    ulong **rows = d->rows.at + item * height, shares[MOST_KEYS + 1], low_keys[MOST_KEYS];
    const table fresh = {d->size, d->strides, COPY_OF(ulong *, rows, height)};
    memset(rows, 0, (size_t)height * sizeof *rows);
    PUSH(h->tables, fresh);
    EACH (t, h->poly->terms) {
        const int32_t *exponents = h->poly->exponents.at + t * d->width;
        term_shares(shares, d, exponents, h->poly->images.at[t]);
        remove_term(&fresh, d, exponents, shares);
    }
    pack(low_keys, d, h->poly->low);
    EACH (k, d->layout.keys)
        low_keys[k] %= d->mod.n;
    OWNED lead_list leads = {0};
    EACH (b, fresh.size)
        if (fresh.rows[0][b])
            PUSH(leads, (lead){(int32_t)h->tables.count - 1, (int32_t)b, fresh.rows[0][b]});
    while (leads.count)
        follow_leads(d, h, &leads, low_keys);
    assess(d, h);
}

/* Reads a table in which each place of the bounding box has a bucket to itself. */
static void read_box(void *data, slong item, slong worker) {
    (void)worker;
    const discovery *d = data;
    hunt *h = d->pending.at[item];
    sparse_poly *p = h->poly;
    drop_tables(h, WORD_MAX, d->layout.keys);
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
    h->done = true;
}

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
        const hunt *h = d->pending.at[e];
        if (h->missing >= 0)
            size = FLINT_MAX(size, power_of_two_above((slong)(h->missing / 2)));
        else
            size = FLINT_MAX(size, LAST(h->tables).size * (LAST(h->tables).size < 1024 ? 4 : 2));
    }
    return FLINT_MIN(size, LARGEST_TABLE);
}

static bool play_round(chart *C, discovery *d, prober *probes, ulong *strides) {
    OWNED sparse_list polys = {0};
    EACH (e, d->pending.count)
        PUSH(polys, d->pending.at[e]->poly);
    const slong box = dense_strides(strides, &polys, d->width),
                size = FLINT_MAX(next_size(d), d->size ? 0 : 2 * BLOCK);
    /* A probe with keys costs 1 + 2 keys times as much, and about three tables are still to come.
     */
    const bool dense = box && box <= 3 * size * (1 + 2 * d->layout.keys);
    if (!dense) {
        random_strides(strides, d->width, &C->context->random);
        if (!d->pending.at[0]->slopes && !add_slopes(C, d))
            return false;
    }
    d->size = dense ? box : size;
    d->strides = strides;
    OWNED node_list outputs = {0};
    EACH (e, d->pending.count) {
        PUSH(outputs, d->pending.at[e]->poly->function);
        EACH (k, dense ? 0 : d->layout.keys)
            PUSH(outputs, d->pending.at[e]->slopes[k]);
    }
    prober_aim(probes, C->context, &C->program, outputs.at, outputs.count);
    if (!probe_spectrum(probes, &d->rows, (curve){NULL, d->scale.scales, strides}, d->size, d->mod))
        return false;
    parallel_for(C->context, (loop){dense ? read_box : peel, d, d->pending.count,
                                    50 * (double)d->size * (double)d->pending.count, NULL});
    slong kept = 0;
    EACH (e, d->pending.count)
        if (!d->pending.at[e]->done)
            d->pending.at[kept++] = d->pending.at[e];
    d->pending.count = kept;
    return true;
}

outcome sparse_discover(chart *C, const sparse_list *polys, nmod_t mod) {
    discovery d = {.width = C->free.count, .mod = mod};
    choose_packing(&d.layout, polys, d.width);
    scaling_init(&d.scale, polys, d.width, &C->context->random, mod);
    OWNED hunt *hunts = NEW(hunt, polys->count);
    EACH (e, polys->count) {
        hunts[e].poly = polys->at[e];
        PUSH(d.pending, hunts + e);
    }
    LOCAL_PROBER probes = {.phase = "probes for terms"};
    LOCAL_ROWS strides = {0};
    bool lucky = true;
    while (lucky && d.pending.count && strides.count < MOST_ROUNDS) {
        PUSH(strides, NEW(ulong, d.width));
        lucky = play_round(C, &d, &probes, LAST(strides));
    }
    EACH (e, polys->count) {
        drop_tables(hunts + e, WORD_MAX, d.layout.keys);
        flint_free(hunts[e].tables.at);
        flint_free(hunts[e].slopes);
    }
    rows_clear(&d.rows);
    scaling_clear(&d.scale);
    flint_free(d.pending.at);
    return !d.pending.count ? FOUND : lucky && d.size == LARGEST_TABLE ? TOO_LARGE : UNLUCKY;
}

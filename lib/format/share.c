#include "format/share.h"

#define SHARE_LINE "wc-part: %ld/%ld %016lx\n"

/* White space around a line, which a transfer may change, does not count. */
static ulong checksum(slong part, slong parts, excerpt text) {
    ulong hash = hash_word((ulong)part, (ulong)parts);
    while (excerpt_size(text)) {
        const excerpt line = trimmed(take_line(&text));
        if (excerpt_size(line))
            hash = hash_bytes(hash, line.start, (size_t)excerpt_size(line));
    }
    return hash;
}

wc_status write_share(writing *w) {
    const wc_document *document = w->document;
    put_format(&w->out, SHARE_LINE, document->part, document->parts, UWORD(0));
    const slong body = w->out.count;
    TRY(write_text(w));
    OWNED buffer line = {0};
    put_format(&line, SHARE_LINE, document->part, document->parts,
               checksum(document->part, document->parts,
                        (excerpt){NULL, w->out.at + body, w->out.at + w->out.count}));
    memcpy(w->out.at, line.at, (size_t)body);
    return WC_OK;
}

typedef struct {
    draft d;
    excerpt line, body;
    slong part, parts;
    ulong job; /* a hash of all that the shares of one job have in common */
} share;

typedef VEC(share) share_list;

static void shares_clear(share_list *shares) {
    EACH (k, shares->count)
        draft_clear(&shares->at[k].d);
    flint_free(shares->at);
}

static wc_status open_share(share *s, const wc_text *input) {
    wc_context *context = s->d.context;
    TRY(draft_add_source(&s->d, input, &s->body));
    s->body = trimmed(s->body);
    excerpt rest = s->line = take_line(&s->body);
    if (!take_mark(&rest, "wc-part:"))
        return REFUSE_AT(context, s->line,
                         "this is not a share written with --part, or its start is damaged");
    char *at = rest.start;
    s->part = strtol(at, &at, 10);
    s->parts = *at == '/' ? strtol(at + 1, &at, 10) : 0;
    const ulong stated = strtoul(at, &at, 16);
    const char *matrices = find_text(s->body, "\nconnection ");
    if (s->part < 1 || s->part > s->parts || s->parts > LIMIT_PARTS || !matrices ||
        stated != checksum(s->part, s->parts, s->body))
        return REFUSE_AT(
            context, s->line,
            "this share is damaged or cut off: its checksum does not match; compute it again");
    s->job = checksum(0, s->parts, excerpt_between(s->body, s->body.start, matrices));
    return WC_OK;
}

/* The job that most shares belong to, so that the odd one out is the one named. */
static const share *typical_share(const share_list *shares) {
    SCOPED(map_clear) map votes = {0};
    const share *typical = shares->at;
    EACH (k, shares->count) {
        const int32_t count = FLINT_MAX(map_get(&votes, shares->at[k].job), 0) + 1;
        map_put(&votes, shares->at[k].job, count);
        if (count > map_get(&votes, typical->job))
            typical = shares->at + k;
    }
    return typical;
}

static wc_status check_complete(wc_context *context, const share_list *shares) {
    const share *typical = typical_share(shares);
    OWNED const share **by_part = NEW(const share *, typical->parts + 1);
    EACH (k, shares->count) {
        const share *s = shares->at + k;
        if (s->job != typical->job || s->parts != typical->parts)
            return REFUSE_AT(context, s->line,
                             "this share belongs to another job than %s: its input, options or "
                             "number of parts differ",
                             typical->line.from->name);
        if (by_part[s->part])
            return REFUSE_AT(context, s->line, "part %ld/%ld is repeated: %s is that part too",
                             s->part, s->parts, by_part[s->part]->line.from->name);
        by_part[s->part] = s;
    }
    OWNED buffer missing = {0};
    for (slong part = 1; part <= typical->parts; part++)
        if (!by_part[part])
            put_format(&missing, "%s%ld/%ld", missing.count ? ", " : "", part, typical->parts);
    return missing.count ? REFUSE(context, "missing part %s", buffer_abridged(&missing)) : WC_OK;
}

static wc_status add_share(wc_document *document, share *s) {
    const ring *R = document->R;
    slong next = 0;
    EACH (i, R->vars) {
        matrix *whole = document->connection + i;
        if (!matrix_exists(whole))
            continue;
        LOCAL_MATRIX part = {0};
        if (next < s->d.connection.count)
            TRY(draft_evaluate_matrix(&part, &s->d, s->d.connection.at + next++, R));
        if (!matrix_exists(&part) || part.rows != whole->rows)
            return REFUSE_AT(s->d.context, s->line, "this share's matrices do not fit the others");
        EACH (k, part.entries.count) {
            if (ratfun_is_zero(part.entries.at + k))
                continue;
            if (!ratfun_is_zero(whole->entries.at + k))
                return REFUSE_AT(
                    s->d.context, s->line,
                    "this share overlaps another; were they made by the same version?");
            SWAP(whole->entries.at[k], part.entries.at[k]);
        }
    }
    return WC_OK;
}

wc_status merge_shares(wc_document **document, wc_context *context, const wc_text *inputs,
                       slong count) {
    if (!count)
        return REFUSE(context, "no parts were given");
    SCOPED(shares_clear) share_list shares = {0};
    EACH (k, count) {
        PUSH(shares, (share){.d = {.context = context}});
        TRY(open_share(&LAST(shares), inputs + k));
    }
    TRY(check_complete(context, &shares));
    LOCAL_DOCUMENT merged = NULL;
    EACH (k, count) {
        TRY(read_text(&shares.at[k].d, shares.at[k].body, false));
        TRY(k ? add_share(merged, shares.at + k) : draft_build(&merged, &shares.at[k].d));
    }
    merged->fresh = bit(CONNECTION);
    SWAP(*document, merged);
    return WC_OK;
}

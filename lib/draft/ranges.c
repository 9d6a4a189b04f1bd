#include "draft/ranges.h"

#include "source/indexed.h"

void split_ranges(excerpt_list *items, excerpt list) {
    OWNED excerpt_list pieces = {0}, words = {0};
    split(&pieces, list, ",;");
    EACH (k, pieces.count) {
        const char *in = find_name(pieces.at[k], "in");
        /* In "u in [0, 1]" the brackets are no index. */
        if (!in || in == pieces.at[k].start || *skip_space(in + 2, pieces.at[k].end) != '[')
            respell_indexed(pieces.at[k], is_any_symbol, NULL);
        words.count = 0;
        split(&words, pieces.at[k], " \t\n");
        bool are_names = true;
        EACH (j, words.count)
            are_names &= is_blank(words.at[j]) || is_name(words.at[j]);
        if (!are_names && (find_text(pieces.at[k], "..") || find_name(pieces.at[k], "in"))) {
            PUSH(*items, pieces.at[k]);
            continue;
        }
        EACH (j, words.count)
            if (!is_blank(words.at[j]))
                PUSH(*items, words.at[j]);
    }
}

/* 1 or -1 for an infinite bound, and else 0. */
static int sign_of_infinity(excerpt bound) {
    const bool is_negative = take_mark(&bound, "-");
    if (!is_negative)
        take_mark(&bound, "+");
    if (!is_listed(trimmed(bound), INFINITY_NAMES "∞ "))
        return 0;
    return is_negative ? -1 : 1;
}

bool is_infinite_bound(excerpt bound) {
    return sign_of_infinity(bound) != 0;
}

static bool is_not_infinity(void *found, excerpt name, bool differentiated) {
    (void)differentiated;
    *(excerpt *)found = name;
    return !is_listed(name, INFINITY_NAMES);
}

/* `side` is -1 for a lower bound, and 1 for an upper one. */
static wc_status check_bound(const draft *d, excerpt bound, int side) {
    const char *which = side < 0 ? "lower" : "upper";
    if (is_blank(bound))
        return REFUSE_AT(d->context, bound,
                         "the %s bound is missing; write %sInfinity if there is none", which,
                         side < 0 ? "-" : "");
    if (sign_of_infinity(bound) == -side)
        return REFUSE_AT(d->context, bound,
                         "the %s bound cannot be %sInfinity; exchange the bounds, and negate the "
                         "integrand",
                         which, side < 0 ? "+" : "-");
    excerpt name;
    if (!is_infinite_bound(bound) && !visit_names(bound, (dialect){0}, is_not_infinity, &name))
        return REFUSE_AT(d->context, name, "%.*s must be the whole bound, but for a sign",
                         QUOTE(name));
    return check_brackets(d->context, bound);
}

/* The item becomes its name. */
static wc_status take_range(draft *d, written_range *out, excerpt *item) {
    excerpt rest = *item;
    const excerpt name = take_name(&rest);
    const char *mark = skip_space(rest.start, rest.end);
    if (!excerpt_size(name) || !(take_mark(&rest, "∈") || excerpt_is(take_name(&rest), "in")))
        return REFUSE_AT(d->context, excerpt_size(name) ? excerpt_from(*item, mark) : *item,
                         "expected one name and its range, as in 'u in 0..1'");
    const char *dots = find_text(rest, "..");
    if (!dots)
        return REFUSE_AT(d->context, trimmed(rest),
                         "expected two bounds with two dots between them, as in 0..1");
    const char *further = find_text(excerpt_from(rest, dots + 1), "..");
    if (further == dots + 1)
        return REFUSE_AT(d->context, excerpt_from(rest, dots),
                         "three dots can be read in two ways; write 0..1, 0..0.1 or 0.0..1");
    if (further)
        return REFUSE_AT(d->context, excerpt_from(rest, further),
                         "a range has two bounds; put a comma before the next name");
    *item = name;
    *out = (written_range){true, trimmed(excerpt_between(rest, rest.start, dots)),
                           trimmed(excerpt_from(rest, dots + 2))};
    TRY(check_bound(d, out->lower, -1));
    return check_bound(d, out->upper, 1);
}

wc_status ranges_take(draft *d) {
    const excerpt_list *items = &d->header[KEY_OVER].items;
    d->ranges.count = 0;
    EACH (k, items->count) {
        PUSH(d->ranges, (written_range){0});
        excerpt *item = items->at + k;
        if (is_name(*item) || !(find_text(*item, "..") || find_name(*item, "in")))
            continue;
        TRY(take_range(d, &LAST(d->ranges), item));
        if (k && !d->ranges.at[k - 1].present)
            note_at(d->context, items->at[k - 1],
                    "took 0..Infinity for %.*s; a range belongs to one name",
                    QUOTE(items->at[k - 1]));
    }
    return WC_OK;
}

/* Of the name s. */
static wc_status evaluate_bound(bound *out, draft *d, excerpt text, const integral *I, slong s) {
    out->is_infinite = is_infinite_bound(text);
    if (out->is_infinite)
        return WC_OK;
    SCOPED(vocabulary_clear) vocabulary words;
    vocabulary_init(&words, I->R, (dialect){.prefixes = ""}, NULL, NULL);
    TRY(parse_function(d->context, &out->value, text, &words));
    for (slong later = s; later < I->over; later++) {
        if (!ratfun_involves(&out->value, later, I->R->F))
            continue;
        const char *name = I->R->names.at[later], *use = find_name(text, name);
        const excerpt where = use ? excerpt_from(text, use) : text;
        if (later == s)
            return REFUSE_AT(d->context, where, "a bound of %s cannot have %s itself", name, name);
        return REFUSE_AT(d->context, where,
                         "a bound of %s can have %s only if that comes first: the outermost "
                         "integration is named first",
                         I->R->names.at[s], name);
    }
    return WC_OK;
}

wc_status ranges_evaluate(integral *I, draft *d) {
    const char *clash = symbol_like_infinity(I);
    EACH (s, I->over) {
        const written_range *written = d->ranges.at + s;
        if (!written->present)
            continue;
        if (clash)
            return REFUSE_AT(d->context, written->lower,
                             "%s cannot be a symbol beside bounds, in which it means infinity",
                             clash);
        TRY(evaluate_bound(&I->ranges[s].lower, d, written->lower, I, s));
        TRY(evaluate_bound(&I->ranges[s].upper, d, written->upper, I, s));
        if (range_is_empty(I->ranges + s, I->R->F))
            return REFUSE_AT(d->context, written->lower,
                             "the bounds of %s are equal, so the integral is 0", I->R->names.at[s]);
    }
    const excerpt where = d->header[KEY_OVER].where;
    if (integral_whole_lines(I) > LIMIT_WHOLE_LINES)
        return GIVE_UP_AT(d->context, where,
                          "more names run over the whole line than the limit of %d",
                          LIMIT_WHOLE_LINES);
    return WC_OK;
}

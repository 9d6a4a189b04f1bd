#include "integrate/query.h"

#include "draft/draft.h"
#include "path/path.h"
#include "source/indexed.h"

enum { ROOM_FOR_CONSTANTS = 16, MOST_OTHER_SYMBOLS = 128 };

void query_clear(query *Q) {
    ratfuns_clear(&Q->values);
    ratfuns_clear(&Q->typed);
    ratfuns_clear(&Q->sides);
    ratfuns_clear(&Q->constants);
    flint_free(Q->has_value);
    flint_free(Q->side_of);
    if (Q->R) {
        substitution_clear(&Q->into_space);
        substitution_clear(&Q->from_space);
        ring_free(Q->R);
    }
    if (Q->S.R)
        space_clear(&Q->S);
}

/* -1 if the document has none. */
static wc_status find_regulator(slong *symbol, const query *Q) {
    const ring *R = Q->document->R;
    const char *named = Q->context->regulator;
    *symbol = -1;
    EACH (s, ring_plain_symbols(R)) {
        if (named ? strcmp(named, R->names.at[s]) != 0
                  : !is_epsilon_name(excerpt_of(R->names.at[s])))
            continue;
        if (*symbol >= 0)
            return REFUSE(Q->context,
                          "%s: both %s and %s could be the regulator; name it with --eps",
                          Q->document->position, R->names.at[*symbol], R->names.at[s]);
        *symbol = s;
    }
    if (named && *symbol < 0)
        return REFUSE(Q->context, "--eps:1:1: '%s' is not a name in the document", named);
    return WC_OK;
}

static wc_status read_point(query *Q, const ring *all, slong regulator) {
    const space *S = &Q->S;
    const assignment *fixed = &Q->document->at;
    EACH (s, fixed->symbols)
        if (fixed->is_set[s]) {
            ratfun_set_fmpq(Q->typed.at + s, fixed->values + s, S->F);
            Q->has_value[s] = true;
        }
    const char *text = Q->context->settings[SETTING_AT];
    if (!text)
        return WC_OK;
    LOCAL_RATFUN(eps, S->F);
    ratfun_set_symbol(&eps, S->eps, S->F);
    const name_list names = {S->R->names.at + S->eps, 1, 1};
    const formula_reader reader = {Q->context, S, &names, &(ratfun_list){&eps, 1, 1},
                                   .regulator = &eps};
    TRY(read_assignments(Q->typed.at, Q->has_value, reader, &(wc_text){"--at", text, strlen(text)},
                         all, true));
    EACH (s, all->vars)
        if (is_infinite(Q->typed.at + s, S) ||
            (s == regulator && ratfun_involves(Q->typed.at + s, S->eps, S->F)))
            return REFUSE(Q->context, "--at:1:1: %s needs a finite number", all->names.at[s]);
    return WC_OK;
}

/* An integrand has these as names. */
static wc_status read_known_constants(query *Q, const ring *all) {
    static const char *const RULES[][2] = {
        {"I", "I=I"}, {"Pi", "Pi=Pi"}, {"pi", "pi=Pi"}, {"π", "π=Pi"}};
    const formula_reader reader = {Q->context, &Q->S, &(name_list){0},
                                   .meanings = &(ratfun_list){0}};
    EACH (k, COUNT_OF(RULES)) {
        const slong symbol = names_find(&all->names, RULES[k][0]);
        if (symbol >= Q->document->R->vars && !Q->has_value[symbol])
            TRY(read_assignments(Q->typed.at, Q->has_value, reader,
                                 &(wc_text){"--at", RULES[k][1], strlen(RULES[k][1])}, all, true));
    }
    return WC_OK;
}

static wc_status check_real_point(const query *Q) {
    if (!Q->document->integral || !Q->document->integral->assumes_real)
        return WC_OK;
    EACH (s, Q->S.vars)
        if (!exact_is_real(Q->values.at + s, &Q->S))
            return REFUSE(Q->context,
                          "%s: %s is not real, so a power of a power may have another phase; write "
                          "each factor as one power",
                          document_position(Q->document, INTEGRAND), Q->S.R->names.at[s]);
    return WC_OK;
}

/* The regulator of the space becomes what it stands for. */
static wc_status settle_regulator(query *Q, slong regulator) {
    const space *S = &Q->S;
    const bool is_asked = Q->context->settings[SETTING_EPS_ORDER] != NULL;
    Q->has_fixed_regulator = regulator >= 0 && Q->has_value[regulator];
    if (is_asked && Q->has_fixed_regulator)
        return REFUSE(Q->context, "%s has a value, so --eps-order cannot expand in it",
                      S->R->names.at[S->eps]);
    bool occurs = regulator >= 0;
    EACH (s, S->vars)
        occurs |= ratfun_involves(Q->typed.at + s, S->eps, S->F);
    Q->shows_series = is_asked || (occurs && !Q->has_fixed_regulator);
    Q->expands = Q->shows_series || Q->helped_by != NO_AID;
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, S->F);
    ratfun *meaning = map.images.at + S->eps;
    if (Q->has_fixed_regulator && Q->helped_by != SHIFTED_REGULATOR)
        ratfun_set_si(meaning, 0, S->F);
    if (Q->has_fixed_regulator)
        ratfun_add(meaning, meaning, Q->typed.at + regulator, S->F);
    EACH (s, S->vars)
        if (!exact_image(Q->values.at + s, Q->typed.at + s, &map, S))
            return REFUSE(Q->context, "--at:1:1: %s is infinite", S->R->names.at[s]);
    if (regulator >= 0) {
        ratfun_set(Q->values.at + regulator, meaning, S->F);
        Q->has_value[regulator] = true;
    }
    return WC_OK;
}

static wc_status read_sides(query *Q, const ring *all) {
    const char *list = Q->context->settings[SETTING_I0];
    if (!list)
        return WC_OK;
    const space *S = &Q->S;
    LOCAL_SOURCE from = NULL;
    TRY(source_new(&from, Q->context, &(wc_text){"--i0", list, strlen(list)}));
    respell_indexed(whole_source(from), NULL, NULL);
    OWNED excerpt_list pieces = {0};
    split(&pieces, whole_source(from), ",");
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, S->F);
    formula_reader reader = {Q->context, S, &all->names, .meanings = &map.images};
    EACH (k, pieces.count) {
        PUSH(Q->sides, ratfun_zero(S->F));
        TRY(read_exact_formula(&LAST(Q->sides), &reader, pieces.at[k]));
        slong symbol = 0;
        const int side = ratfun_is_polynomial(&LAST(Q->sides)) && exact_is_real(&LAST(Q->sides), S)
                             ? side_of_variable(&symbol, &LAST(Q->sides), S)
                             : 0;
        if (!side)
            return REFUSE_AT(Q->context, pieces.at[k], "expected a name, or minus a name");
        if (Q->side_of[symbol] == -side)
            return REFUSE_AT(Q->context, pieces.at[k], "this name already has the other side");
        Q->side_of[symbol] = side;
    }
    return WC_OK;
}

static void make_ground(query *Q) {
    const space *S = &Q->S;
    OWNED int_list symbols = {0};
    bool has_unit = S->constants->count > 0;
    EACH (k, S->constants->count)
        PUSH(symbols, (int32_t)space_constant(S, k));
    EACH (s, S->vars)
        has_unit |= ratfun_involves(Q->values.at + s, S->unit, S->F);
    if (has_unit)
        PUSH(symbols, (int32_t)S->unit);
    name_list names = {0};
    PUSH(names, string_copy("t"));
    PUSH(names, string_copy("eps"));
    EACH (k, symbols.count) {
        buffer name = {0};
        put_format(&name, "c%ld", k + 1);
        PUSH(names, (char *)buffer_string(&name));
    }
    Q->R = ring_new(&names, 1);
    const field *F = Q->R->F;
    substitution_init(&Q->into_space, F, S->F);
    substitution_init(&Q->from_space, S->F, F);
    ratfun_set_symbol(Q->into_space.images.at + REGULATOR, S->eps, S->F);
    ratfun_set_symbol(Q->from_space.images.at + S->eps, REGULATOR, F);
    ratfuns_init(&Q->constants, symbols.count, S->F);
    EACH (k, symbols.count) {
        ratfun_set_symbol(Q->constants.at + k, symbols.at[k], S->F);
        ratfun_set_symbol(Q->into_space.images.at + FIRST_CONSTANT + k, symbols.at[k], S->F);
        ratfun_set_symbol(Q->from_space.images.at + symbols.at[k], FIRST_CONSTANT + k, F);
    }
    const wc_document *document = Q->document;
    Q->G = (ground){
        Q->context, document->family ? document->position : document_position(document, INTEGRAND),
        Q->R,       F,
        S,          &Q->constants,
        &Q->share};
}

static void start_share(query *Q) {
    const wc_context *context = Q->context;
    /* A number that is found as a series must be judged whole, so the first part does all. */
    const bool is_shared = context->parts && (Q->shows_series || Q->helped_by == NO_AID);
    Q->share = (work_share){is_shared ? context->part - 1 : 0, is_shared ? context->parts : 1,
                            .plan = document_digest(Q->document)};
    ratfuns_digest(&Q->share.plan, &Q->values, Q->S.F);
    EACH (k, Q->S.R->names.count)
        digest_bytes(&Q->share.plan, Q->S.R->names.at[k], (slong)strlen(Q->S.R->names.at[k]) + 1);
    const setting options[] = {SETTING_DIGITS, SETTING_EPS_ORDER, SETTING_EPS, SETTING_I0,
                               SETTING_POWERS};
    EACH (k, COUNT_OF(options)) {
        const char *text = context->settings[options[k]] ? context->settings[options[k]] : "";
        digest_bytes(&Q->share.plan, text, (slong)strlen(text) + 1);
    }
}

wc_status query_init(query *Q, wc_context *context, const wc_document *document, aid helped_by) {
    *Q = (query){context, document, DEFAULT_DIGITS, .helped_by = helped_by};
    TRY(read_count_option(&Q->digits, context, SETTING_DIGITS, "digits", 1, LIMIT_INTEGRAL_DIGITS));
    TRY(read_count_option(&Q->last_order, context, SETTING_EPS_ORDER, "eps-order", -LIMIT_EPS_ORDER,
                          LIMIT_EPS_ORDER));
    const slong count = ring_plain_symbols(document->R);
    if (count > MOST_OTHER_SYMBOLS)
        return GIVE_UP(context, "%s: there are more names than the limit of %d", document->position,
                       MOST_OTHER_SYMBOLS);
    slong regulator;
    TRY(find_regulator(&regulator, Q));
    name_list names = ring_plain_names(document->R);
    SCOPED(ring_release) ring *all = ring_new(&names, count);
    Q->S = space_new(all, regulator < 0 ? "eps" : all->names.at[regulator], ROOM_FOR_CONSTANTS);
    ratfuns_init(&Q->values, count, Q->S.F);
    ratfuns_init(&Q->typed, count, Q->S.F);
    Q->has_value = NEW(bool, count);
    Q->side_of = NEW(int, count);
    TRY(read_point(Q, all, regulator));
    TRY(read_known_constants(Q, all));
    TRY(settle_regulator(Q, regulator));
    TRY(check_real_point(Q));
    TRY(read_sides(Q, all));
    start_share(Q);
    make_ground(Q);
    return space_conclude(context, &Q->S);
}

ratfun ground_value(query *Q, slong symbol) {
    ratfun value = ratfun_zero(Q->G.F);
    substitute(&value, Q->values.at + symbol, &Q->from_space);
    return value;
}

wc_status require_values(const query *Q, const ratfun *f, slong offset, const field *F) {
    EACH (s, Q->S.vars)
        if (!Q->has_value[s] && ratfun_involves(f, offset + s, F))
            return REFUSE(Q->context, "%s: %s has no value; give --at %s=VALUE", Q->G.position,
                          Q->S.R->names.at[s], Q->S.R->names.at[s]);
    return WC_OK;
}

wc_status in_ground(ratfun *out, query *Q, const ratfun *f, const field *F, const char *name) {
    TRY(require_values(Q, f, 0, F));
    SCOPED(substitution_clear) substitution map;
    substitution_init(&map, F, Q->G.F);
    EACH (s, Q->S.vars) {
        SCOPED(ratfun_clear) ratfun value = ground_value(Q, s);
        SWAP(map.images.at[s], value);
    }
    return substitute(out, f, &map) || !simplify_constants(out, Q)
               ? REFUSE(Q->context, "%s: %s has a pole at this point", Q->G.position, name)
               : WC_OK;
}

/* A pole is where an integer multiple of d/2, by at most 2 L + 1 for L loops, is an integer. */
bool has_special_dimension(query *Q) {
    const feynman_family *K = Q->document->family;
    LOCAL_RATFUN(d, Q->G.F);
    return in_ground(&d, Q, &K->dimension, Q->document->R->F, "the dimension") == WC_OK &&
           ratfun_is_constant(&d, Q->G.F) &&
           fmpz_cmp_si(fmpq_denref(ratfun_content(&d)), 4 * K->loops + 2) <= 0;
}

bool simplify_constants(ratfun *f, query *Q) {
    if (!Q->constants.count)
        return true;
    assert(!ratfun_involves(f, ABSCISSA, Q->G.F));
    LOCAL_RATFUN(exact, Q->S.F);
    return exact_image(&exact, f, &Q->into_space, &Q->S) && !substitute(f, &exact, &Q->from_space);
}

void series_of(series *out, query *Q, const ratfun *f, series_setting with) {
    LOCAL_RATFUN(exact, Q->S.F);
    const bool is_finite = exact_image(&exact, f, &Q->into_space, &Q->S);
    assert(is_finite);
    series_set_exact(out, &exact, with);
}

#include "document/document.h"

#include "document/feynman_print.h"

const char *const SECTION_KEYS[ALL_SECTIONS] = {
    "ideal",      "groebner", "weyl-groebner", "basis", "operators", "letters", "pole-orders",
    "connection", "matrix",   "residues",      "dlog",  "integrand", "masters", "reductions"};

wc_document *document_new(ring *R, const char *position) {
    wc_document *document = NEW(wc_document, 1);
    document->R = R;
    document->connection = NEW(matrix, R->vars);
    document->position = string_copy(position);
    assignment_init(&document->at, R->F->symbols);
    return document;
}

void operator_list_clear(operator_list *list) {
    ops_clear(&list->items);
    names_clear(&list->positions);
    list->present = false;
}

void matrices_clear(matrix_list *list) {
    EACH (k, list->count)
        matrix_clear(list->at + k);
    flint_free(list->at);
    *list = (matrix_list){0};
}

static void drop_of_integral(wc_document *document, section which) {
    if (which == MASTERS && document->integral)
        masters_clear(&document->integral->masters);
    if (which == MASTERS && document->family)
        power_sums_clear(&document->family->masters);
    if (document->family) {
        power_sums_clear(&document->family->reduced);
        matrix_clear(&document->family->reductions);
    }
    if (which == INTEGRAND) {
        feynman_family_free(document->family);
        document->family = NULL;
        integral_free(document->integral);
        document->integral = NULL;
    }
}

static void drop(wc_document *document, section which) {
    if (which >= SECTIONS)
        drop_of_integral(document, which);
    else if (which < LISTS)
        operator_list_clear(document->lists + which);
    else if (which == MATRIX)
        matrix_clear(&document->gauge);
    else if (which == RESIDUES)
        matrices_clear(&document->residues);
    else if (which == DLOG)
        dlog_clear(&document->dlog);
    else
        EACH (i, document->R->vars)
            matrix_clear(document->connection + i);
    flint_free(document->positions[which]);
    document->positions[which] = NULL;
}

void document_drop_integral(wc_document *document, const wc_context *context, const char *since) {
    if (document_has(document, MASTERS))
        note(context, "the %s and the masters are left out, since %s",
             document->family ? "family" : "integrand", since);
    drop(document, MASTERS);
    drop(document, INTEGRAND);
}

void document_gauge_masters(wc_document *document, const matrix *g) {
    if (document->family)
        feynman_family_gauge(document->family, g, document->R->F);
    else
        integral_gauge(document->integral, g, document->R);
}

void document_copy_integral(wc_document *copy, const wc_document *document) {
    if (document->integral)
        copy->integral = integral_in_ring(document->integral, copy->R);
    if (!document->family)
        return;
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, document->R, copy->R);
    map.is_renaming = true;
    const char *obstacle;
    copy->family = feynman_family_map(document->family, &map, document->R, copy->R, &obstacle);
}

void document_free_but_ring(wc_document *document) {
    document_keep(document, 0);
    assignment_clear(&document->at);
    flint_free(document->connection);
    flint_free(document->position);
    flint_free(document);
}

void wc_document_free(wc_document *document) {
    if (!document)
        return;
    ring *R = document->R;
    document_free_but_ring(document);
    ring_free(R);
}

bool document_has(const wc_document *document, section which) {
    if (which < LISTS)
        return document->lists[which].present;
    if (which == REDUCTIONS)
        return document->family && document->family->reduced.count;
    if (which >= SECTIONS && document->family)
        return which == INTEGRAND || document->family->masters.count;
    if (which >= SECTIONS)
        return document->integral && (which == INTEGRAND || document->integral->masters.count);
    if (which == DLOG)
        return document->dlog.present;
    if (which != CONNECTION)
        return which == MATRIX ? matrix_exists(&document->gauge) : document->residues.count > 0;
    EACH (i, document->R->vars)
        if (matrix_exists(document->connection + i))
            return true;
    return false;
}

const char *document_position(const wc_document *document, section which) {
    if (which == CONNECTION && document->dlog.present)
        which = DLOG;
    return document->positions[which] ? document->positions[which] : document->position;
}

slong document_rank(const wc_document *document) {
    EACH (i, document->R->vars)
        if (matrix_exists(document->connection + i))
            return document->connection[i].rows;
    return document->dlog.rank;
}

bool document_expects_matrix(const wc_document *document, slong variable) {
    return assignment_keeps_matrix(&document->at, variable, document->R->vars);
}

bool is_regulator_name(const char *name, size_t size) {
    static const char *const USUAL[] = {"eps", "ep", "epsilon", "ε", "ϵ"};
    EACH (k, COUNT_OF(USUAL))
        if (strlen(USUAL[k]) == size && memcmp(USUAL[k], name, size) == 0)
            return true;
    return false;
}

bool connection_involves(const wc_document *document, slong symbol) {
    EACH (i, document->R->vars)
        EACH (k, document->connection[i].entries.count)
            if (depends_on(document->connection[i].entries.at + k, symbol, document->R))
                return true;
    EACH (t, document->dlog.places.count)
        if (depends_on(document->dlog.coefficients.at + t, symbol, document->R))
            return true;
    if (document->dlog.present)
        EACH (k, document->lists[LETTERS].items.count)
            if (depends_on(document_letter(document, k), symbol, document->R))
                return true;
    return false;
}

function_view section_functions(const wc_document *document, section which) {
    function_view view = {0};
    if (which < LISTS)
        EACH (k, document->lists[which].items.count)
            PUSH(view, &document->lists[which].items.at[k].coefficients);
    if (which == CONNECTION)
        EACH (i, document->R->vars)
            PUSH(view, &document->connection[i].entries);
    if (which == RESIDUES)
        EACH (k, document->residues.count)
            PUSH(view, &document->residues.at[k].entries);
    if (which == REDUCTIONS && document->family)
        PUSH(view, &document->family->reductions.entries);
    if (which == MATRIX || which == DLOG)
        PUSH(view, which == DLOG ? &document->dlog.coefficients : &document->gauge.entries);
    return view;
}

const operator_list *document_generators(const wc_document *document) {
    for (section which = IDEAL; which <= WEYL_GROEBNER; which++)
        if (document->lists[which].present)
            return document->lists + which;
    return NULL;
}

digest document_digest(const wc_document *document) {
    const ring *R = document->R;
    digest hash = digest_new();
    digest_word(&hash, (ulong)R->vars);
    digest_word(&hash, (ulong)R->names.count);
    digest_word(&hash, R->order.revlex);
    EACH (i, R->vars)
        digest_rational(&hash, R->weights + i);
    assignment_digest(&hash, &document->at);
    for (section which = IDEAL; which < LISTS; which++) {
        digest_word(&hash, document->lists[which].present);
        ops_digest(&hash, &document->lists[which].items, R);
    }
    EACH (i, R->vars)
        ratfuns_digest(&hash, &document->connection[i].entries, R->F);
    ratfuns_digest(&hash, &document->gauge.entries, R->F);
    digest_word(&hash, (ulong)document->residues.count);
    EACH (k, document->residues.count)
        ratfuns_digest(&hash, &document->residues.at[k].entries, R->F);
    dlog_digest(&hash, &document->dlog, R->F);
    ratfuns_digest(&hash, &R->radicands, R->F);
    if (document->integral) {
        OWNED buffer text = {0};
        print_integrand(&text, document->integral);
        put_char(&text, '\n');
        print_masters(&text, document->integral, "\n");
        if (!integral_is_on_orthant(document->integral))
            print_ranges(&text, document->integral, "\n");
        digest_bytes(&hash, text.at, text.count);
    }
    if (document->family)
        feynman_family_digest(&hash, document->family, R);
    return hash;
}

void document_keep(wc_document *document, unsigned sections) {
    const operator_list *generators = document_generators(document);
    if (generators && sections & bit(IDEAL) && generators != document->lists + IDEAL) {
        const slong which = generators - document->lists;
        SWAP(document->lists[IDEAL], document->lists[which]);
        SWAP(document->positions[IDEAL], document->positions[which]);
    }
    for (section which = IDEAL; which < ALL_SECTIONS; which++)
        if (!(sections & bit(which)))
            drop(document, which);
    if (!(sections & (bit(CONNECTION) | bit(LETTERS) | bit(MATRIX) | bit(REDUCTIONS)))) {
        assignment_clear(&document->at);
        assignment_init(&document->at, document->R->F->symbols);
    }
    document->fresh = 0;
    if (document->origin) {
        texts_clear(&document->origin->inputs);
        flint_free(document->origin->format);
        names_clear(&document->origin->conventions);
        names_clear(&document->origin->relations);
        flint_free(document->origin);
        document->origin = NULL;
    }
}

void document_set_list(wc_document *document, section which, op_list *items) {
    assert(which < LISTS);
    EACH (k, items->count)
        AUDIT(op_is_tidy(items->at + k, document->R));
    drop(document, which);
    document->lists[which] = (operator_list){true, *items, {0}};
    *items = (op_list){0};
    document->fresh |= bit(which);
}

void document_set_matrix(wc_document *document, slong variable, matrix A) {
    assert(A.rows == A.columns && variable < document->R->vars);
    matrix_replace(variable < 0 ? &document->gauge : document->connection + variable, A);
    document->fresh |= bit(variable < 0 ? MATRIX : CONNECTION);
}

static const factor *map_dlog(dlog_form *out, const dlog_form *in, substitution *map) {
    LOCAL_RATFUN(image, map->to);
    *out = dlog_new(in->rank);
    EACH (k, in->labels.count)
        PUSH(out->labels, string_copy(in->labels.at[k]));
    EACH (t, in->places.count) {
        const factor *pole = substitute(&image, in->coefficients.at + t, map);
        if (pole)
            return pole;
        dlog_append(out, in->places.at[t], &image, map->to);
    }
    return NULL;
}

static const factor *map_section(wc_document *out, const wc_document *in, section which,
                                 substitution *map) {
    const factor *pole = NULL;
    if (which == MATRIX)
        return matrix_substitute(&out->gauge, &in->gauge, map);
    if (which == DLOG)
        return map_dlog(&out->dlog, &in->dlog, map);
    if (which == RESIDUES) {
        for (slong k = 0; k < in->residues.count && !pole; k++) {
            PUSH(out->residues, (matrix){0});
            pole = matrix_substitute(&LAST(out->residues), in->residues.at + k, map);
        }
    } else if (which == CONNECTION) {
        for (slong i = 0; i < out->R->vars && !pole; i++) {
            const slong old = names_find(&in->R->names, out->R->names.at[i]);
            if (old >= 0 && old < in->R->vars && matrix_exists(in->connection + old))
                pole = matrix_substitute(out->connection + i, in->connection + old, map);
        }
    } else {
        const operator_list *from = in->lists + which;
        operator_list *to = out->lists + which;
        to->present = true;
        EACH (k, from->positions.count)
            PUSH(to->positions, string_copy(from->positions.at[k]));
        for (slong k = 0; k < from->items.count && !pole; k++) {
            PUSH(to->items, (op){0});
            pole = op_substitute(&LAST(to->items), from->items.at + k, in->R, out->R, map);
        }
    }
    return pole;
}

wc_document *document_map(const wc_document *document, ring *R, substitution *map,
                          unsigned sections, const factor **pole) {
    wc_document *out = document_new(R, document->position);
    *pole = NULL;
    for (section which = IDEAL; which < SECTIONS && !*pole; which++) {
        if (!(sections & bit(which)) || !document_has(document, which))
            continue;
        if (document->positions[which])
            out->positions[which] = string_copy(document->positions[which]);
        *pole = map_section(out, document, which, map);
    }
    EACH (s, document->R->names.count) {
        const slong target = names_find(&R->names, document->R->names.at[s]);
        if (document->at.is_set[s] && target >= 0) {
            out->at.is_set[target] = true;
            out->at.count++;
            fmpq_set(out->at.values + target, document->at.values + s);
        }
    }
    out->fresh = document->fresh & sections;
    return out;
}

static wc_document *copy_to_ring(const wc_document *document, ring *R, unsigned sections) {
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, document->R, R);
    map.is_renaming = true;
    const factor *pole;
    wc_document *copy = document_map(document, R, &map, sections, &pole);
    if (!document_has(document, INTEGRAND) || !(sections & integral_bits()))
        return copy;
    document_copy_integral(copy, document);
    for (section which = INTEGRAND; which < ALL_SECTIONS; which++)
        if (document->positions[which])
            copy->positions[which] = string_copy(document->positions[which]);
    return copy;
}

wc_document *document_in_ring(const wc_document *document, ring *R) {
    return copy_to_ring(document, R, ~0U);
}

/* Returns how many it marks. */
static slong mark_used_roots(bool *is_used, const wc_document *document, unsigned sections) {
    const ring *R = document->R;
    slong count = 0;
    EACH (k, R->radicands.count)
        is_used[k] = false;
    for (section which = IDEAL; which < SECTIONS; which++) {
        OWNED function_view lists =
            sections & bit(which) ? section_functions(document, which) : (function_view){0};
        EACH (n, lists.count)
            for (slong j = 0; j < lists.at[n]->count && count < R->radicands.count; j++)
                EACH (k, R->radicands.count)
                    if (!is_used[k] &&
                        ratfun_involves(lists.at[n]->at + j, root_symbol(R, k), R->F)) {
                        is_used[k] = true;
                        count++;
                    }
    }
    return count;
}

wc_document *document_copy(const wc_document *document, unsigned sections) {
    const ring *R = document->R;
    bool is_used[LIMIT_ROOTS];
    mark_used_roots(is_used, document, sections);
    name_list names = ring_plain_names(R);
    return copy_to_ring(document, ring_with_roots(&names, R->vars, R, is_used, 0), sections);
}

void document_drop_unused_roots(wc_document *document) {
    bool is_used[LIMIT_ROOTS];
    if (mark_used_roots(is_used, document, ~0U) == document->R->roots)
        return;
    LOCAL_DOCUMENT smaller = document_copy(document, ~0U);
    SWAP(*document, *smaller);
}

#include "connection/pullback.h"

#include "connection/rebase.h"
#include "connection/verify.h"

/* A'_y is the sum over the old variables x of dx/dy A_x. */
static const factor *apply_chain_rule(wc_document *out, const wc_document *in, substitution *map) {
    const field *F = out->R->F;
    const slong rank = document_rank(in);
    EACH (j, out->R->vars)
        document_set_matrix(out, j, matrix_zero(rank, rank, F));
    LOCAL_RATFUN(slope, F);
    EACH (i, in->R->vars) {
        LOCAL_MATRIX image = {0};
        EACH (j, out->R->vars) {
            ratfun_derivative(&slope, map->images.at + i, j, F);
            if (ratfun_is_zero(&slope))
                continue;
            const factor *pole =
                matrix_exists(&image) ? NULL : matrix_substitute(&image, in->connection + i, map);
            if (pole)
                return pole;
            matrix_add_scaled(out->connection + j, &image, &slope, F);
        }
        /* A variable held on a pole of its own matrix is still on the singular locus. */
        const factor *pole =
            matrix_exists(&image) ? NULL : matrix_substitute(&image, in->connection + i, map);
        if (pole)
            return pole;
    }
    return NULL;
}

/* At special values the ideal can have more solutions than the connection has. */
static wc_status keep_ideal_if_true(wc_context *context, wc_document *document) {
    if (!document_has(document, IDEAL) || !document_has(document, CONNECTION))
        return WC_OK;
    wc_verdict *verdict = verdict_new();
    const wc_status status = check_claims(verdict, context, document, false);
    if (status != WC_OK || !verdict->result) {
        note(context,
             "after this substitution the connection is not the ideal's, so the ideal and the "
             "basis are left out; substitute in the ideal first to get its full system");
        document_keep(document, bit(CONNECTION) | bit(MATRIX));
    }
    wc_verdict_free(verdict);
    return status == WC_GAVE_UP ? status : WC_OK;
}

/* The integral */

/* Whether the images are algebraically independent, which their Jacobian matrix shows. */
static bool is_dominant(const substitution *map, const ring *from, const ring *to) {
    LOCAL_MATRIX slopes = matrix_zero(ring_plain_symbols(from), ring_plain_symbols(to), to->F);
    EACH (i, slopes.rows)
        EACH (j, slopes.columns)
            ratfun_derivative(entry(&slopes, i, j), map->images.at + i, j, to->F);
    return matrix_rank(&slopes, to->F) == slopes.rows;
}

static bool has_roots_in_images(const substitution *map, const ring *to) {
    EACH (k, map->images.count)
        for (slong s = ring_plain_symbols(to); s < to->names.count; s++)
            if (ratfun_involves(map->images.at + k, s, to->F))
                return true;
    return false;
}

/* Returns null, or why the image stays without an integral or a family. */
static const char *map_integral(wc_document *image, const wc_document *document,
                                substitution *map) {
    const char *obstacle = NULL;
    if (document->family)
        image->family = feynman_family_map(document->family, map, document->R, image->R, &obstacle);
    else
        image->integral =
            integral_substituted(document->integral, map, document->R, image->R, &obstacle);
    return document_has(image, INTEGRAND) ? NULL : obstacle;
}

/* Gives the image the document's integral after the substitution, or says why not. */
static void carry_integral(wc_document *image, bool *is_special, const wc_context *context,
                           wc_document *document, substitution *map) {
    if (!document_has(document, MASTERS))
        return;
    const char *obstacle = "they cannot stand beside roots";
    if (!document->R->roots && !has_roots_in_images(map, image->R))
        obstacle = map_integral(image, document, map);
    if (obstacle) {
        document_drop_integral(document, context, obstacle);
        return;
    }
    for (section which = INTEGRAND; which <= MASTERS; which++)
        image->positions[which] = string_copy(document_position(document, which));
    *is_special |= !is_dominant(map, document->R, image->R);
}

/* The values of at: go into the integral too, before their symbols leave the ring. */
static wc_status substitute_fixed_symbols(wc_context *context, wc_document *document) {
    if (!document->at.count || !document_has(document, MASTERS))
        return drop_fixed_symbols(context, document);
    name_list names = ring_plain_names(document->R);
    LOCAL_DOCUMENT fixed = document_new(ring_new(&names, document->R->vars), document->position);
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, document->R, fixed->R);
    EACH (s, ring_plain_symbols(document->R))
        if (document->at.is_set[s])
            ratfun_set_fmpq(map.images.at + s, document->at.values + s, fixed->R->F);
    const char *obstacle = map_integral(fixed, document, &map);
    if (obstacle)
        document_drop_integral(document, context, obstacle);
    document_keep(document, ~integral_bits());
    TRY(drop_fixed_symbols(context, document));
    document_copy_integral(document, fixed);
    return WC_OK;
}

wc_status prepare_for_new_variables(wc_context *context, wc_document *document) {
    if (!document_has(document, CONNECTION) && !document_has(document, DLOG) &&
        document_generators(document))
        TRY(rebase(context, document, (rebasing){0}));
    return substitute_fixed_symbols(context, document);
}

/* The matrices must stay free of the symbols in at:, so the images get their values. */
static wc_status apply_fixed_values(substitution *map, wc_context *context,
                                    const wc_document *document, const ring *R) {
    const assignment *at = &document->at;
    if (!at->count)
        return WC_OK;
    const name_list *names = &document->R->names;
    SCOPED(substitution_clear) substitution values;
    substitution_init_identity(&values, R->F);
    EACH (s, names->count)
        if (at->is_set[s])
            ratfun_set_fmpq(values.images.at + names_find(&R->names, names->at[s]), at->values + s,
                            R->F);
    LOCAL_RATFUN(image, R->F);
    EACH (s, names->count) {
        if (at->is_set[s])
            continue;
        if (substitute(&image, map->images.at + s, &values))
            return REFUSE(context,
                          "%s: the rule for %s has a pole at the values of at:", document->position,
                          names->at[s]);
        SWAP(map->images.at[s], image);
    }
    return WC_OK;
}

wc_status pull_back(bool *is_special, wc_context *context, wc_document *document, ring *R,
                    substitution *map, bool changes_variables) {
    const bool connected = document_has(document, CONNECTION);
    const operator_list *generators = document_generators(document);
    const unsigned ideal = generators ? bit((section)(generators - document->lists)) : 0;
    const unsigned sections = bit(MATRIX) | (changes_variables ? 0
                                             : connected ? ideal | bit(BASIS) | bit(CONNECTION)
                                                         : ideal);
    const wc_status fixed = apply_fixed_values(map, context, document, R);
    const factor *pole;
    LOCAL_DOCUMENT image = document_map(document, R, map, sections, &pole); /* it takes the ring */
    TRY(fixed);
    if (!pole && changes_variables && connected)
        pole = apply_chain_rule(image, document, map);
    TRY(conclude(context, R, WC_OK));
    if (pole)
        return refuse_pole_of_substitution(context, document, pole);
    document_keep(image, bit(IDEAL) | bit(BASIS) | bit(CONNECTION) | bit(MATRIX));
    TRY(keep_ideal_if_true(context, image));
    carry_integral(image, is_special, context, document, map);
    image->fresh = bit(connected ? CONNECTION : generators ? IDEAL : MATRIX);
    SWAP(*document, *image);
    return WC_OK;
}

/* With roots, or in dlog form */

/* `images` are those of the matrices of the old variables. */
static void apply_algebraic_chain_rule(wc_document *out, const matrix *images, slong count,
                                       const substitution *map) {
    const ring *R = out->R;
    LOCAL_RATFUN(slope, R->F);
    LOCAL_RATFUN(term, R->F);
    EACH (j, R->vars) {
        const matrix A = matrix_zero(images->rows, images->rows, R->F);
        EACH (i, count) {
            algebraic_derivative(&slope, map->images.at + i, j, R);
            EACH (k, A.entries.count) {
                algebraic_mul(&term, &slope, images[i].entries.at + k, R);
                ratfun_add(A.entries.at + k, A.entries.at + k, &term, R->F);
            }
        }
        document_set_matrix(out, j, A);
    }
}

static wc_status map_matrices(wc_document *out, wc_context *context, const wc_document *in,
                              substitution *map) {
    SCOPED(matrices_clear) matrix_list images = {0};
    EACH (i, in->R->vars) {
        PUSH(images, (matrix){0});
        const factor *pole = matrix_substitute(&LAST(images), in->connection + i, map);
        if (pole)
            return refuse_pole_of_substitution(context, in, pole);
        EACH (k, LAST(images).entries.count)
            if (!algebraic_reduce(LAST(images).entries.at + k, out->R))
                return REFUSE(context, "%s: the substitution lands on a pole of connection %s",
                              in->position, in->R->names.at[i]);
    }
    apply_algebraic_chain_rule(out, images.at, images.count, map);
    return WC_OK;
}

wc_status pull_back_with_roots(bool *is_special, wc_document *document, root_builder *to,
                               substitution *map, const bool *is_given) {
    wc_context *context = to->context;
    const unsigned dlog = document->dlog.present ? bit(LETTERS) | bit(DLOG) : 0;
    SHARING_DOCUMENT image = NULL;
    TRY(document_map_roots(&image, document, to, map, is_given, dlog | bit(MATRIX)));
    image->fresh = dlog ? dlog : bit(MATRIX);
    if (document_has(document, CONNECTION)) {
        image->fresh = 0;
        TRY(map_matrices(image, context, document, map));
    }
    TRY(conclude(context, to->R, WC_OK));
    if (document_generators(document) || document_has(document, BASIS))
        note(context, "the ideal and the basis are left out, since they cannot follow a "
                      "substitution with roots");
    roots_finish_names(to->R);
    carry_integral(image, is_special, context, document, map);
    LOCAL_DOCUMENT result = document_copy(image, ~0U);
    SWAP(*document, *result);
    return WC_OK;
}

/* The verdicts. */
#include "api/api.h"
#include "connection/dlog_matrices.h"
#include "connection/epsilon.h"
#include "connection/equal.h"
#include "connection/fit.h"
#include "connection/integrable.h"
#include "connection/letters.h"
#include "connection/verify.h"
#include "draft/prefactor.h"
#include "epsform/alphabet.h"
#include "euler/euler.h"
#include "ibp/ibp.h"

/* Up to this many dependent roots, all their signs are tried; beyond, one at a time. */
enum { ALL_SIGNS_ROOTS = 5, MOST_SIGN_TRIALS = (1 << ALL_SIGNS_ROOTS) - 1 };

typedef struct inquiry inquiry;
struct inquiry {
    wc_status (*judge)(wc_verdict *verdict, wc_context *context, const inquiry *asked);
    const wc_document *documents[2]; /* the second may be null */
    bool exact;
    const long *exponent;
};

static bool holds_with_signs(wc_context *context, inquiry asked, slong side, ulong flipped) {
    const reading *origin = asked.documents[side]->origin;
    LOCAL_DOCUMENT variant = NULL;
    if (read_with_signs(context, &variant, origin->inputs.at, origin->inputs.count, origin->format,
                        flipped) != WC_OK)
        return false;
    asked.documents[side] = variant;
    asked.exact = false;
    wc_verdict *verdict = verdict_new();
    const bool holds = asked.judge(verdict, context, &asked) == WC_OK && verdict->result;
    wc_verdict_free(verdict);
    return holds;
}

/* The signs of dependent roots were a convention, and may be all that is wrong. */
static void try_other_signs(wc_verdict *verdict, wc_context *context, const inquiry *asked,
                            slong side) {
    const name_list *roots = &asked->documents[side]->origin->conventions;
    const bool tries_all = roots->count <= ALL_SIGNS_ROOTS;
    const slong trials =
        tries_all ? (WORD(1) << roots->count) - 1 : FLINT_MIN(roots->count, MOST_SIGN_TRIALS);
    void (*const note_callback)(void *, const char *) = context->note;
    context->note = NULL;
    ulong found = 0;
    for (slong k = 0; k < trials && !found; k++) {
        const ulong flipped = tries_all ? (ulong)k + 1 : UWORD(1) << k;
        found = holds_with_signs(context, *asked, side, flipped) ? flipped : 0;
    }
    context->note = note_callback;
    json_t *places = json_array();
    OWNED buffer listed = {0};
    EACH (k, FLINT_MIN(roots->count, MOST_SIGN_TRIALS))
        if (found >> k & 1) {
            put_format(&listed, "%s%s", listed.count ? " and " : "", roots->at[k]);
            json_array_append_new(places, json_string(roots->at[k]));
        }
    json_object_set_new(verdict->fields, "other-signs", places);
    if (found)
        verdict_say(verdict, "it is true with the other sign for the root at %s; see --signs-at",
                    listed.at);
    else if (tries_all)
        verdict_say(verdict, "no other signs of the dependent roots make it true");
    else
        verdict_say(verdict,
                    "the other sign for one of the first %ld dependent roots does not make it true",
                    trials);
}

static wc_status decide(wc_context *context, inquiry asked, wc_verdict **verdict) {
    *verdict = NULL;
    EACH (side, 2)
        if (asked.documents[side])
            TRY(require_whole(context, asked.documents[side]));
    progress(context, "checking", 0, 0);
    wc_verdict *found = verdict_new();
    const wc_status status = asked.judge(found, context, &asked);
    if (status != WC_OK) {
        wc_verdict_free(found);
        return status;
    }
    EACH (side, 2)
        if (!found->result && asked.documents[side] && asked.documents[side]->origin)
            try_other_signs(found, context, &asked, side);
    *verdict = found;
    return found->result ? WC_OK : WC_FALSE;
}

static wc_status judge_integrable(wc_verdict *verdict, wc_context *context, const inquiry *asked) {
    const wc_document *document;
    LOCAL_DOCUMENT computed = NULL;
    bool proved;
    TRY(with_connection(&document, &computed, context, asked->documents[0]));
    TRY(check_integrable(verdict, &proved, context, document, asked->exact));
    verdict_set_method(verdict, proved);
    return WC_OK;
}

wc_status wc_check_integrable(wc_context *context, const wc_document *document, unsigned flags,
                              wc_verdict **verdict) {
    return decide(context, (inquiry){judge_integrable, {document}, flags & WC_EXACT, NULL},
                  verdict);
}

static wc_status judge_factorized(wc_verdict *verdict, wc_context *context, const inquiry *asked) {
    const wc_document *document;
    LOCAL_DOCUMENT computed = NULL;
    TRY(with_connection(&document, &computed, context, asked->documents[0]));
    return check_epsilon_factorized(verdict, context, document, asked->exponent);
}

wc_status wc_check_epsilon_factorized(wc_context *context, const wc_document *document,
                                      const long *exponent, wc_verdict **verdict) {
    return decide(context, (inquiry){judge_factorized, {document}, false, exponent}, verdict);
}

static wc_status judge_claims(wc_verdict *verdict, wc_context *context, const inquiry *asked) {
    const wc_document *document = asked->documents[0];
    LOCAL_DOCUMENT expanded = NULL;
    if (document->dlog.present &&
        (document_has(document, IDEAL) || document_has(document, INTEGRAND)))
        TRY(with_matrices(&document, &expanded, context, document));
    if (document->family && !document_has(document, IDEAL)) {
        TRY(require_rational(context, document));
        SCOPED(ratfuns_clear) ratfun_list drift = {0};
        if (document_has(document, CONNECTION))
            TRY(find_prefactor_slopes(&drift, context, document));
        return check_family_claims(verdict, context, document, &drift, asked->exact);
    }
    if (document->integral && !document_has(document, IDEAL)) {
        TRY(require_rational(context, document));
        return check_euler_claims(verdict, context, document, asked->exact);
    }
    return check_claims(verdict, context, document, asked->exact);
}

wc_status wc_check_claims(wc_context *context, const wc_document *document, unsigned flags,
                          wc_verdict **verdict) {
    return decide(context, (inquiry){judge_claims, {document}, flags & WC_EXACT, NULL}, verdict);
}

static wc_status judge_equal(wc_verdict *verdict, wc_context *context, const inquiry *asked) {
    return check_equal(verdict, context, asked->documents[0], asked->documents[1]);
}

wc_status wc_check_equal(wc_context *context, const wc_document *first, const wc_document *second,
                         wc_verdict **verdict) {
    return decide(context, (inquiry){judge_equal, {first, second}, false, NULL}, verdict);
}

/* A copy of the matrices, with the letters of the option beside them. */
static wc_status add_alphabet(wc_document **out, wc_context *context, const wc_document *document) {
    LOCAL_DOCUMENT matrices = document_copy(document, bit(CONNECTION));
    matrices->R->closed = false; /* a letter that is not needed may have other symbols */
    SCOPED(draft_clear) draft d = {.context = context, .syntax = {.prefixes = ""}};
    LOCAL_EXTENSION e;
    TRY(extension_init(&e, &d, matrices->R));
    TRY(extension_add_alphabet(&e));
    TRY(extension_evaluate(&e, 0));
    LOCAL_OPS letters = {0};
    EACH (k, e.rules.alphabet.count) {
        const ratfun *letter;
        TRY(extension_letter(&letter, &e, k));
        SCOPED(ratfun_clear) ratfun copy = ratfun_copy(letter, e.R->F);
        PUSH(letters, op_of_function(&copy, e.R));
    }
    TRY(document_in_extension(out, matrices, &e));
    document_set_list(*out, LETTERS, &letters);
    document_drop_unused_roots(*out);
    return WC_OK;
}

static wc_status judge_dlog(wc_verdict *verdict, wc_context *context, const inquiry *asked) {
    const wc_document *document = asked->documents[0];
    LOCAL_DOCUMENT computed = NULL;
    if (has_dlog_connection(document) && !context->letters.count) {
        verdict->attachment = document_copy(document, ~0U);
        TRY(adopt_residues(context, verdict->attachment));
        verdict->attachment->fresh = bit(LETTERS) | bit(DLOG);
        return WC_OK;
    }
    TRY(with_matrices(&document, &computed, context, document));
    if (document->at.count) {
        if (!computed)
            document = computed = document_copy(document, ~0U);
        TRY(drop_fixed_symbols(context, computed));
    }
    if (!context->letters.count)
        return document->R->roots ? find_alphabet(verdict, context, document)
                                  : check_dlog(verdict, context, document);
    TRY(add_alphabet(&verdict->attachment, context, document));
    verdict->attachment->fresh = 0;
    return fit_letters(verdict, context, verdict->attachment);
}

wc_status wc_check_dlog(wc_context *context, const wc_document *document, wc_verdict **verdict) {
    return decide(context, (inquiry){judge_dlog, {document}, false, NULL}, verdict);
}

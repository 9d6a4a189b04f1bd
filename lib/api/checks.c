/* The verdicts. */
#include "connection/epsilon.h"
#include "connection/equal.h"
#include "connection/integrable.h"
#include "connection/letters.h"
#include "connection/verify.h"

static wc_verdict *begin(wc_context *context, wc_verdict **verdict) {
    progress(context, "checking", 0, 0);
    return *verdict = verdict_new();
}

static wc_status end(wc_context *context, const wc_document *document, wc_verdict **verdict,
                     wc_status status) {
    if (document->parts)
        status = REFUSE(context, "%s: this is one share of a result; join the shares first",
                        document->position);
    if (status == WC_OK)
        return (*verdict)->result ? WC_OK : WC_FALSE;
    wc_verdict_free(*verdict);
    *verdict = NULL;
    return status;
}

static wc_status judge_integrable(wc_verdict *verdict, wc_context *context,
                                  const wc_document *document, bool exact) {
    LOCAL_DOCUMENT computed = NULL;
    bool proved;
    TRY(with_connection(&document, &computed, context, document));
    TRY(check_integrable(verdict, &proved, context, document, exact));
    verdict_set_method(verdict, proved);
    return WC_OK;
}

wc_status wc_check_integrable(wc_context *context, const wc_document *document, unsigned flags,
                              wc_verdict **verdict) {
    return end(context, document, verdict,
               judge_integrable(begin(context, verdict), context, document, flags & WC_EXACT));
}

static wc_status judge_factorized(wc_verdict *verdict, wc_context *context,
                                  const wc_document *document, const long *exponent) {
    LOCAL_DOCUMENT computed = NULL;
    TRY(with_connection(&document, &computed, context, document));
    return check_epsilon_factorized(verdict, context, document, exponent);
}

wc_status wc_check_epsilon_factorized(wc_context *context, const wc_document *document,
                                      const long *exponent, wc_verdict **verdict) {
    return end(context, document, verdict,
               judge_factorized(begin(context, verdict), context, document, exponent));
}

wc_status wc_check_claims(wc_context *context, const wc_document *document, unsigned flags,
                          wc_verdict **verdict) {
    return end(context, document, verdict,
               check_claims(begin(context, verdict), context, document, flags & WC_EXACT));
}

wc_status wc_check_equal(wc_context *context, const wc_document *first, const wc_document *second,
                         wc_verdict **verdict) {
    return end(context, first->parts ? first : second, verdict,
               check_equal(begin(context, verdict), context, first, second));
}

static wc_status judge_dlog(wc_verdict *verdict, wc_context *context, const wc_document *document) {
    LOCAL_DOCUMENT computed = NULL;
    TRY(with_connection(&document, &computed, context, document));
    if (document->at.count) {
        if (!computed)
            document = computed = document_in_ring(document, ring_duplicate(document->R));
        TRY(drop_fixed_symbols(context, computed));
    }
    return check_dlog(verdict, context, document);
}

wc_status wc_check_dlog(wc_context *context, const wc_document *document, wc_verdict **verdict) {
    return end(context, document, verdict, judge_dlog(begin(context, verdict), context, document));
}

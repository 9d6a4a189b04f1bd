/* The verdicts. */
#include "connection/epsilon.h"
#include "connection/equal.h"
#include "connection/integrable.h"
#include "connection/letters.h"
#include "connection/verify.h"

static wc_status begin(wc_context *context, const wc_document *document, wc_verdict **verdict) {
    *verdict = NULL;
    TRY(require_whole(context, document));
    progress(context, "checking", 0, 0);
    return WC_OK;
}

static wc_verdict *start(wc_verdict **verdict) {
    return *verdict = verdict_new();
}

static wc_status end(wc_verdict **verdict, wc_status status) {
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
    TRY(begin(context, document, verdict));
    return end(verdict, judge_integrable(start(verdict), context, document, flags & WC_EXACT));
}

static wc_status judge_factorized(wc_verdict *verdict, wc_context *context,
                                  const wc_document *document, const long *exponent) {
    LOCAL_DOCUMENT computed = NULL;
    TRY(with_connection(&document, &computed, context, document));
    return check_epsilon_factorized(verdict, context, document, exponent);
}

wc_status wc_check_epsilon_factorized(wc_context *context, const wc_document *document,
                                      const long *exponent, wc_verdict **verdict) {
    TRY(begin(context, document, verdict));
    return end(verdict, judge_factorized(start(verdict), context, document, exponent));
}

wc_status wc_check_claims(wc_context *context, const wc_document *document, unsigned flags,
                          wc_verdict **verdict) {
    TRY(begin(context, document, verdict));
    return end(verdict, check_claims(start(verdict), context, document, flags & WC_EXACT));
}

wc_status wc_check_equal(wc_context *context, const wc_document *first, const wc_document *second,
                         wc_verdict **verdict) {
    TRY(begin(context, first->parts ? first : second, verdict));
    return end(verdict, check_equal(start(verdict), context, first, second));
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
    TRY(begin(context, document, verdict));
    return end(verdict, judge_dlog(start(verdict), context, document));
}

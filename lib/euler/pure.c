/* If each exponent is an integer plus a multiple of epsilon, take the integers out. The products of
 * dlogs, times what is left, have a connection that is epsilon times constant residues
 * (arrangement.c). They and the document's masters belong to one family, so one reduction gives
 * that connection and the gauge matrix. A search for the same matrix by residues alone costs far
 * more, and ends in a basis that means nothing. */
#include "euler/pure.h"

#include "euler/arrangement.h"
#include "euler/logarithmic.h"
#include "euler/reduction.h"

enum { TRIES = 3, MOST_COLUMNS = 100000 /* a second or so */ };

typedef struct {
    wc_context *context;
    const wc_document *document;
    slong eps;
    family K;
    random_source random;
    ratfun_list entries; /* of the matrix for each variable, and then of the gauge matrix */
} attempt;

static void attempt_clear(attempt *a) {
    family_clear(&a->K);
    ratfuns_clear(&a->entries);
}

/* The rows are the chosen candidates with their derivatives, and then the document's masters. False
 * unless both are bases of one space. */
static bool express_all(node *entries, const reduced_rows *rows, slong rank) {
    const slong vars = rows->plan.vars;
    LOCAL_SPAN pure = {0}, given = {0};
    if (span_reduced_rows(&pure, rows, 0, rank) < rank ||
        span_reduced_rows(&given, rows, rank, rank) < rank)
        return false;
    EACH (i, vars)
        EACH (k, rank)
            if (!span_express_or_add(&pure, entries + (i * rank + k) * rank,
                                     reduced_vector(rows, k, i)))
                return false;
    EACH (k, rank)
        if (!span_express_or_add(&given, entries + (vars * rank + k) * rank,
                                 reduced_vector(rows, k, -1)))
            return false;
    return true;
}

/* The further the integers are from 0, the more degrees it takes to relate the masters to the
 * candidates. False unless the two span one space. */
static bool relate_to_candidates(logarithmic_search *L) {
    while (L->m.r.columns.count < MOST_COLUMNS && logarithmic_search_advance(L))
        if (L->spans_all)
            return true;
    return false;
}

/* If it succeeds, it sets the entries and the masters. */
static bool try_once(attempt *a, master_list *masters, setback *stopped) {
    const wc_document *document = a->document;
    const slong rank = document_rank(document), count = (document->R->vars + 1) * rank * rank;
    SCOPED(logarithmic_search_clear) logarithmic_search L;
    if (!logarithmic_search_init(&L, a->context, &a->K, pure_masters(&a->K, a->eps),
                                 &a->K.I->masters, rank, document->position, &a->random) ||
        !relate_to_candidates(&L))
        return false;
    OWNED index_sum_list borrowed = logarithmic_search_seeds(&L);
    const reduction_mode mode = {.is_exact = a->context->engine == ENGINE_EXACT};
    SCOPED(reduced_rows_clear)
    reduced_rows rows = reduce_on_calculator(&L.m, &borrowed, rank, mode, &a->random);
    calc *C = rows.C;
    OWNED node *entries = NEW(node, count);
    ratfuns_clear(&a->entries);
    const bool is_found = calc_ok(C) && express_all(entries, &rows, rank) &&
                          calc_finish(C, &a->entries, entries, count, NULL) < 0 && calc_ok(C);
    *stopped = C->setback;
    if (is_found)
        logarithmic_search_take(masters, &L);
    return is_found;
}

bool find_pure_form(wc_document *result, master_list *masters, wc_context *context,
                    const wc_document *document, slong eps) {
    if (!document->integral || !document_has(document, MASTERS))
        return false;
    SCOPED(attempt_clear)
    attempt a = {context, document, eps, .random.state = scramble(context->random.state)};
    if (family_init(&a.K, context, document) != WC_OK)
        return false;
    bool is_found = false;
    setback stopped = UNLUCKY;
    for (slong tries = 0; tries < TRIES && stopped == UNLUCKY; tries++) {
        stopped = NO_SETBACK;
        is_found = try_once(&a, masters, &stopped);
    }
    if (!is_found)
        return false;
    masters_to_given_names(masters, a.K.X);
    const ring *R = document->R;
    const slong rank = document_rank(document);
    EACH (i, R->vars)
        document_set_matrix(result, i,
                            matrix_take(a.entries.at + i * rank * rank, rank, rank, R->F));
    matrix_replace(&result->gauge,
                   matrix_take(a.entries.at + R->vars * rank * rank, rank, rank, R->F));
    return true;
}

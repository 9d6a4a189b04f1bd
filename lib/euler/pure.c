/* If each exponent is an integer plus a multiple of epsilon, take the integers out. The logarithmic
 * forms times what is left have a connection that is epsilon times constant residues
 * (arrangement.c). They and the document's masters belong to one family, so one reduction gives
 * that connection and the gauge matrix. A search for the same matrix by residues alone costs far
 * more, and ends in a basis that means nothing. */
#include "euler/pure.h"

#include "calculus/span.h"
#include "calculus/trace.h"
#include "euler/arrangement.h"
#include "euler/reduction.h"

enum { TRIES = 3, MOST_COLUMNS = 100000 /* a second or so */ };

typedef struct {
    wc_context *context;
    const wc_document *document;
    family K;
    master_list candidates;
    form_list seeds; /* the candidates, and then the document's masters */
    random_source random;
    int_list chosen;     /* among the candidates */
    ratfun_list entries; /* of the matrix for each variable, and then of the gauge matrix */
} attempt;

static void attempt_clear(attempt *a) {
    family_clear(&a->K);
    masters_clear(&a->candidates);
    forms_clear(&a->seeds);
    flint_free(a->chosen.at);
    ratfuns_clear(&a->entries);
}

/* The plan has the chosen forms with their derivatives, and then the masters. False unless both are
 * bases of one space. */
static bool express_all(node *entries, calc *C, const reduction *plan, const node *vectors) {
    const slong rank = plan->forms / 2, width = plan->free_columns->count;
    LOCAL_SPAN pure = {.C = C, .width = width}, given = {.C = C, .width = width};
    EACH (k, rank)
        if (span_express_or_add(&pure, NULL, vectors + reduction_row(plan, k, -1) * width) ||
            span_express_or_add(&given, NULL, vectors + reduction_row(plan, rank + k, -1) * width))
            return false;
    EACH (i, plan->vars + 1) {
        const bool is_gauge = i == plan->vars;
        EACH (k, rank)
            if (!span_express_or_add(is_gauge ? &given : &pure, entries + (i * rank + k) * rank,
                                     vectors + reduction_row(plan, k, is_gauge ? -1 : i) * width))
                return false;
    }
    return true;
}

/* The further the integers are from 0, the more degrees it takes to relate the masters to the
 * candidates. False unless the two span one space. */
static bool choose_candidates(attempt *a, master_search *m) {
    const slong rank = document_rank(a->document);
    m->known_rank = rank;
    while (m->r.columns.count < MOST_COLUMNS && master_search_advance(m) == WC_OK) {
        flint_free(a->chosen.at);
        a->chosen = independent_seeds(m);
        slong candidates = 0;
        EACH (k, a->chosen.count)
            candidates += a->chosen.at[k] < a->candidates.count;
        if (candidates != rank)
            return false;
        if (a->chosen.count == rank)
            return true;
    }
    return false;
}

static bool reduce_forms(attempt *a, setback *stopped) {
    const ring *R = a->document->R;
    const slong rank = document_rank(a->document), count = (R->vars + 1) * rank * rank;
    SCOPED(master_search_clear) master_search m;
    master_search_init(&m, a->context, &a->K, &a->seeds, a->document->position, &a->random);
    if (!choose_candidates(a, &m))
        return false;
    OWNED form_list borrowed = {0};
    EACH (k, rank)
        PUSH(borrowed, a->seeds.at[a->chosen.at[k]]);
    EACH (k, rank)
        PUSH(borrowed, a->seeds.at[a->candidates.count + k]);
    SCOPED(reduction_clear) reduction plan = reduction_new(&m, &borrowed, rank, &a->random);
    const bool is_exact = a->context->engine == ENGINE_EXACT;
    SCOPED(calc_release)
    calc *C = reduction_calculator(a->context, R, is_exact, WORKING_POINTS);
    OWNED node *vectors = reduce_on_calculator(C, &plan, is_exact, &a->random);
    OWNED node *entries = NEW(node, count);
    ratfuns_clear(&a->entries);
    const bool is_found = calc_ok(C) && express_all(entries, C, &plan, vectors) &&
                          calc_finish(C, &a->entries, entries, count, NULL) < 0 && calc_ok(C);
    *stopped = C->setback;
    return is_found;
}

static bool find_seeds(attempt *a, slong eps) {
    const wc_document *document = a->document;
    if (family_init(&a->K, a->context, document) != WC_OK)
        return false;
    a->candidates = pure_masters(&a->K, eps);
    return a->candidates.count >= document_rank(document) &&
           master_forms(&a->seeds, a->context, &a->K, &a->candidates, document->position) ==
               WC_OK &&
           master_forms(&a->seeds, a->context, &a->K, &document->integral->masters,
                        document->position) == WC_OK;
}

bool find_pure_form(wc_document *result, master_list *masters, wc_context *context,
                    const wc_document *document, slong eps) {
    if (!document_has(document, MASTERS))
        return false;
    SCOPED(attempt_clear)
    attempt a = {context, document, .random.state = scramble(context->random.state)};
    if (!find_seeds(&a, eps))
        return false;
    bool is_found = false;
    setback stopped = UNLUCKY;
    for (slong tries = 0; tries < TRIES && stopped == UNLUCKY; tries++) {
        stopped = NO_SETBACK;
        is_found = reduce_forms(&a, &stopped);
    }
    if (!is_found)
        return false;
    const ring *R = document->R;
    const slong rank = a.chosen.count;
    EACH (i, R->vars)
        document_set_matrix(result, i,
                            matrix_take(a.entries.at + i * rank * rank, rank, rank, R->F));
    matrix_replace(&result->gauge,
                   matrix_take(a.entries.at + R->vars * rank * rank, rank, rank, R->F));
    EACH (k, rank) {
        PUSH(*masters, (master){0});
        SWAP(LAST(*masters), a.candidates.at[a.chosen.at[k]]);
    }
    return true;
}

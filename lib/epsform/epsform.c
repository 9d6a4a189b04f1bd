#include "epsform/epsform.h"

#include <math.h>

#include "calculus/trace.h"
#include "connection/algebraic_gauge.h"
#include "connection/epsilon.h"
#include "connection/integrable.h"
#include "connection/rebase.h"
#include "epsform/gauge_check.h"
#include "epsform/radicals.h"
#include "euler/pure.h"

enum { RETRIES = 8, LINE_LIMIT = 1 << 14 };
/* Rough nanoseconds. The first bounds the trace, and so its memory; the second includes replay. */
static const double TRACE_BUDGET = 2e10, TOTAL_BUDGET = 7e10;

static wc_status find_gauge(matrix *g, root_choice *choice, problem *task) {
    wc_context *context = task->context;
    const ring *R = task->R;
    const char *stage = "reading the connection";
    EACH (retry, RETRIES) {
        work_meter meter = {.limit = TOTAL_BUDGET};
        context->meter = &meter;
        SCOPED(calc_release)
        calc *C =
            context->engine == ENGINE_EXACT
                ? calc_new_exact(context, R->F, R->vars, INFINITY)
                : calc_new_traced(context, R->F, R->vars, TRACE_BUDGET, WORKING_POINTS, LINE_LIMIT);
        const wc_status status = search_gauge(g, choice, &stage, C, task);
        context->meter = NULL;
        if (calc_ok(C))
            return status;
        if (C->setback != TOO_LARGE)
            continue;
        if (task->keeps_gauge_short || strcmp(stage, STAGE_OF_GAUGE) != 0)
            break;
        task->keeps_gauge_short = true;
    }
    return GIVE_UP(context, "stopped at the limit of work, in the stage: %s", stage);
}

static bool is_epsilon_form(const matrix *connection, const ring *R, slong eps) {
    slong exponent;
    EACH (i, R->vars)
        EACH (k, connection[i].entries.count) {
            const ratfun *f = connection[i].entries.at + k;
            if (!ratfun_is_zero(f) &&
                (!ratfun_is_power_of(&exponent, f, eps, R->F) || exponent != 1))
                return false;
        }
    EACH (k, R->radicands.count)
        EACH (i, R->vars)
            EACH (j, connection[i].entries.count)
                if (ratfun_involves(R->radicands.at + k, eps, R->F) &&
                    ratfun_involves(connection[i].entries.at + j, root_symbol(R, k), R->F))
                    return false;
    return true;
}

/* The shortest entry of a row that is not zero. */
static const ratfun *plainest_entry(const matrix *A, slong row) {
    const ratfun *plainest = NULL;
    EACH (column, A->columns) {
        const ratfun *f = entry(A, row, column);
        if (!ratfun_is_zero(f) && (!plainest || ratfun_words(f) < ratfun_words(plainest)))
            plainest = f;
    }
    assert(plainest);
    return plainest;
}

/* Rows that the form does not link can be scaled apart. Each such group loses the factors in
 * epsilon, and the number, that the base point left in all its entries. Its first row shows them.
 */
static void remove_content(const matrix *g, const matrix *form, const ring *R) {
    const slong rank = g->rows;
    OWNED int32_t *labels = indices_new(rank);
    EACH (variable, R->vars)
        EACH (i, rank)
            EACH (j, rank)
                if (!ratfun_is_zero(entry(form + variable, i, j)))
                    merge_labels(labels, rank, i, j);
    SCOPED(ratfuns_clear) ratfun_list scales;
    ratfuns_init(&scales, rank, R->F);
    EACH (i, rank) {
        ratfun *scale = scales.at + labels[i];
        if (ratfun_is_zero(scale)) {
            ratfun_part_free_of(scale, plainest_entry(g, i), R->vars, R->F);
            ratfun_inv(scale, scale, R->F);
        }
        EACH (j, rank)
            ratfun_mul(entry(g, i, j), entry(g, i, j), scale, R->F);
    }
}

/* The connection alone, gauged by g, in a document that shares the ring. */
static wc_status transform(wc_document *result, wc_context *context, const wc_document *document,
                           const matrix *g) {
    EACH (i, document->R->vars)
        document_set_matrix(result, i, matrix_copy(document->connection + i, document->R->F));
    return rebase(context, result, (rebasing){.gauge = g, .gauge_position = document->position});
}

/* `result` has a connection and a gauge matrix. Its ring may have more roots than the document's.
 */
static wc_status check_result(wc_context *context, const wc_document *result,
                              const wc_document *document, slong eps) {
    if (!is_epsilon_form(result->connection, result->R, eps))
        return GIVE_UP(context, "stopped at the last check: the form found on the axes through a "
                                "base point does not extend off them");
    return satisfies_gauge_equation(result, document,
                                    context->engine == ENGINE_EXACT ? NULL : &context->random)
               ? WC_OK
               : GIVE_UP(context, "stopped at the last check: the matrix found does not satisfy "
                                  "the gauge equation");
}

/* `result` shares the document's ring. If the form has roots, *with_roots takes its place. The
 * masters stay empty unless the form comes with its own. */
static wc_status reduce(wc_document *result, wc_document **with_roots, master_list *masters,
                        wc_context *context, const wc_document *document, slong eps) {
    const ring *R = document->R;
    LOCAL_MATRIX g = {0};
    if (is_epsilon_form(document->connection, R, eps)) {
        g = matrix_identity(document_rank(document), R->F);
        TRY(transform(result, context, document, &g));
        SWAP(result->gauge, g);
        return WC_OK;
    }
    reseed(context, document_digest(document));
    if (find_pure_form(result, masters, context, document, eps) &&
        check_result(context, result, document, eps) == WC_OK)
        return WC_OK;
    masters_clear(masters);
    document_keep(result, 0);
    SCOPED(problem_clear) problem task;
    problem_init(&task, context, document, eps);
    task.keeps_gauge_short = document_has(document, INTEGRAND);
    SCOPED(root_choice_clear) root_choice choice = {0};
    TRY(find_gauge(&g, &choice, &task));
    progress(context, "applying the gauge", 0, 0);
    TRY(transform(result, context, document, &g));
    remove_content(&g, result->connection, R);
    SWAP(result->gauge, g);
    if (choice.radicands.count > 1)
        TRY(take_roots_out(with_roots, result, &task, &choice));
    return check_result(context, *with_roots ? *with_roots : result, document, eps);
}

wc_status find_epsilon_form(wc_context *context, wc_document *document) {
    /* With an ideal the connection is recomputed, or else checked, so that the new basis is true.
     */
    if (document_generators(document))
        TRY(rebase(context, document, (rebasing){.checked = true}));
    if (!document_has(document, CONNECTION))
        return REFUSE(context, "%s: the document has neither an ideal nor a connection",
                      document->position);
    slong eps;
    TRY(find_epsilon(&eps, context, document));
    TRY(drop_fixed_symbols(context, document));
    TRY(find_epsilon(&eps, context, document));
    const ring *R = document->R;
    if (eps < R->vars)
        return REFUSE(context, "%s: %s is a variable, but the regulator must be a parameter",
                      document->position, R->names.at[eps]);
    TRY(require_integrable(context, document));
    LOCAL_DOCUMENT with_roots = NULL; /* it may end up with the ring that the next one shares */
    SHARING_DOCUMENT result = document_new(document->R, document->position);
    SCOPED(masters_clear) master_list masters = {0};
    TRY(conclude(context, R, reduce(result, &with_roots, &masters, context, document, eps)));
    if (with_roots) {
        drop_rational_basis(context, document);
        SWAP(*document, *with_roots);
        document->fresh = bit(CONNECTION) | bit(MATRIX);
        return WC_OK;
    }
    document_keep(document, bit(IDEAL) | bit(BASIS) | integral_bits());
    if (masters.count)
        SWAP(document->integral->masters, masters);
    else if (document_has(document, MASTERS))
        document_gauge_masters(document, &result->gauge);
    if (document_has(document, BASIS)) {
        op_list basis = gauged_basis(&result->gauge, &document->lists[BASIS].items, R);
        document_set_list(document, BASIS, &basis);
    }
    EACH (i, R->vars)
        SWAP(document->connection[i], result->connection[i]);
    SWAP(document->gauge, result->gauge);
    document->fresh = bit(CONNECTION) | bit(MATRIX);
    return WC_OK;
}

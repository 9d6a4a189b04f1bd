#include "epsform/epsform.h"

#include <math.h>

#include "calculus/trace.h"
#include "connection/epsilon.h"
#include "connection/integrable.h"
#include "connection/rebase.h"
#include "epsform/search.h"

enum { RETRIES = 8, LINE_LIMIT = 1 << 14 };
/* Rough nanoseconds. The first bounds the trace, and so its memory; the second includes replay. */
static const double TRACE_BUDGET = 2e10, TOTAL_BUDGET = 7e10;

static wc_status find_gauge(matrix *g, const problem *task) {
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
        const wc_status status = search_gauge(g, &stage, C, task);
        context->meter = NULL;
        if (calc_ok(C))
            return status;
        if (C->setback == TOO_LARGE)
            break;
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

/* The values of A, and its derivatives by the variable unless `slope` is null. False on a pole. */
static bool load(nmod_mat_t value, nmod_mat_t slope, const matrix *A, slong variable, site *at) {
    ulong jet[LIMIT_SYMBOLS + 1];
    EACH (i, A->rows)
        EACH (j, A->columns) {
            if (!ratfun_jet(jet, entry(A, i, j), slope ? variable + 1 : 0, at))
                return false;
            nmod_mat_entry(value, i, j) = jet[0];
            if (slope)
                nmod_mat_entry(slope, i, j) = jet[variable + 1];
        }
    return true;
}

/* g A + g' = A' g with g invertible, at random points, by code that took no part in the search. */
static bool is_gauge_at_random(const matrix *g, const matrix *before, const matrix *after,
                               const ring *R, random_source *random) {
    for (slong passed = 0; passed < 2 * R->vars;) {
        const nmod_t mod = random_check_prime(random);
        const slong variable = passed / 2;
        OWNED ulong *point = random_point(random, R->F->symbols, mod);
        LOCAL_SITE(at, R->F, point, mod);
        LOCAL_NMOD_MAT(gauge, g->rows, g->rows, mod);
        LOCAL_NMOD_MAT(slope, g->rows, g->rows, mod);
        LOCAL_NMOD_MAT(given, g->rows, g->rows, mod);
        LOCAL_NMOD_MAT(form, g->rows, g->rows, mod);
        LOCAL_NMOD_MAT(side, g->rows, g->rows, mod);
        if (!load(gauge, slope, g, variable, &at) ||
            !load(given, NULL, before + variable, 0, &at) ||
            !load(form, NULL, after + variable, 0, &at))
            continue;
        nmod_mat_mul(side, gauge, given);
        nmod_mat_add(slope, slope, side);
        nmod_mat_mul(side, form, gauge);
        if (!nmod_mat_equal(slope, side) || nmod_mat_rank(gauge) < g->rows)
            return false;
        passed++;
    }
    return true;
}

/* The same in exact arithmetic. The exact engine has inverted g already. */
static bool is_gauge_exactly(const matrix *g, const matrix *before, const matrix *after,
                             const ring *R) {
    LOCAL_RATFUN(slope, R->F);
    EACH (i, R->vars) {
        LOCAL_MATRIX left = {0}, right = {0};
        matrix_mul(&left, g, before + i, R->F);
        matrix_mul(&right, after + i, g, R->F);
        EACH (k, g->entries.count) {
            ratfun_derivative(&slope, g->entries.at + k, i, R->F);
            ratfun_add(&slope, &slope, left.entries.at + k, R->F);
            if (!ratfun_equal(&slope, right.entries.at + k, R->F))
                return false;
        }
    }
    return true;
}

/* The connection alone, gauged by g, in a document that shares the ring. */
static wc_status transform(wc_document *result, wc_context *context, const wc_document *document,
                           const matrix *g) {
    EACH (i, document->R->vars)
        document_set_matrix(result, i, matrix_copy(document->connection + i, document->R->F));
    return rebase(context, result, (rebasing){.gauge = g, .gauge_position = document->position});
}

static wc_status reduce(wc_document *result, matrix *g, wc_context *context,
                        const wc_document *document, slong eps) {
    const ring *R = document->R;
    if (is_epsilon_form(document->connection, R, eps)) {
        *g = matrix_identity(document_rank(document), R->F);
        return transform(result, context, document, g);
    }
    SCOPED(problem_clear) problem task;
    problem_init(&task, context, document, eps);
    reseed(context, document_digest(document));
    TRY(find_gauge(g, &task));
    progress(context, "applying the gauge", 0, 0);
    TRY(transform(result, context, document, g));
    if (!is_epsilon_form(result->connection, R, eps))
        return GIVE_UP(context, "stopped at the last check: the form found on the axes through a "
                                "base point does not extend off them");
    remove_content(g, result->connection, R);
    const matrix *before = document->connection, *after = result->connection;
    if (context->engine == ENGINE_EXACT
            ? !is_gauge_exactly(g, before, after, R)
            : !is_gauge_at_random(g, before, after, R, &context->random))
        return GIVE_UP(
            context,
            "stopped at the last check: the matrix found does not satisfy the gauge equation");
    return WC_OK;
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
    SHARING_DOCUMENT result = document_new(document->R, document->position);
    LOCAL_MATRIX g = {0};
    TRY(conclude(context, R, reduce(result, &g, context, document, eps)));
    document_keep(document, bit(IDEAL) | bit(BASIS) | integral_bits());
    if (document_has(document, MASTERS))
        integral_gauge(document->integral, &g, R);
    if (document_has(document, BASIS)) {
        op_list basis = gauged_basis(&g, &document->lists[BASIS].items, R);
        document_set_list(document, BASIS, &basis);
        document->fresh = 0;
    }
    EACH (i, R->vars)
        SWAP(document->connection[i], result->connection[i]);
    document->fresh = bit(CONNECTION);
    document_set_matrix(document, -1, g);
    g = (matrix){0};
    return WC_OK;
}

#include "connection/algebraic_gauge.h"

#include "algebraic/linear.h"
#include "base/parallel.h"
#include "connection/dlog_matrices.h"

bool is_constant_matrix(const matrix *A, const ring *R) {
    EACH (k, A->entries.count)
        if (find_variable_in(A->entries.at + k, R) >= 0)
            return false;
    return true;
}

typedef struct {
    const wc_document *document;
    const matrix *g, *inverse;
    bool inverse_was_given;
} transformation;

/* A' = (g A + g') g^-1 = g (A g^-1 - (g^-1)'). The matrix that was given is the simpler one to
 * differentiate. */
static void transform_matrix(void *data, slong variable, slong worker) {
    (void)worker;
    const transformation *job = data;
    const ring *R = job->document->R;
    matrix *A = job->document->connection + variable;
    const matrix *given = job->inverse_was_given ? job->inverse : job->g;
    if (job->inverse_was_given)
        algebraic_matrix_mul(A, A, given, R);
    else
        algebraic_matrix_mul(A, given, A, R);
    LOCAL_RATFUN(slope, R->F);
    EACH (k, A->entries.count) {
        algebraic_derivative(&slope, given->entries.at + k, variable, R);
        (job->inverse_was_given ? ratfun_sub : ratfun_add)(A->entries.at + k, A->entries.at + k,
                                                           &slope, R->F);
    }
    if (job->inverse_was_given)
        algebraic_matrix_mul(A, job->g, A, R);
    else
        algebraic_matrix_mul(A, A, job->inverse, R);
}

void drop_rational_basis(const wc_context *context, wc_document *document) {
    if (document_generators(document) || document_has(document, BASIS))
        note(context, "the new basis has roots, which operators cannot, so the ideal and the basis "
                      "are left out");
    document_drop_integral(document, context, "masters cannot have roots");
    document_keep(document, bit(CONNECTION) | bit(LETTERS) | bit(DLOG));
}

static void change_basis(wc_context *context, wc_document *document, const matrix *g) {
    if (matrix_has_roots(g, document->R))
        drop_rational_basis(context, document);
    const unsigned connection = document->dlog.present ? bit(LETTERS) | bit(DLOG) : bit(CONNECTION);
    document_keep(document, connection | integral_bits() | bit(IDEAL) | bit(BASIS));
    if (document_has(document, MASTERS))
        document_gauge_masters(document, g);
    if (document_has(document, BASIS)) {
        op_list basis = gauged_basis(g, &document->lists[BASIS].items, document->R);
        document_set_list(document, BASIS, &basis);
    }
    document->fresh = connection;
}

wc_status gauge_algebraically(wc_context *context, wc_document *document, rebasing request) {
    const ring *R = document->R;
    const slong rank = document_rank(document);
    assert(!document->dlog.present || is_constant_matrix(request.gauge, R));
    if (request.gauge->rows != rank)
        return REFUSE(context, "%s: the gauge matrix has %ld rows, but the rank is %ld",
                      request.gauge_position, request.gauge->rows, rank);
    progress(context, "inverting the gauge matrix", 0, 0);
    LOCAL_MATRIX other = matrix_identity(rank, R->F);
    if (!algebraic_solve(&other, request.gauge, R))
        return conclude(
            context, R,
            REFUSE(context, "%s: the gauge matrix is singular", request.gauge_position));
    const transformation job = {document, request.inverse ? &other : request.gauge,
                                request.inverse ? request.gauge : &other, request.inverse};
    if (request.matrix_only) {
        document_keep(document, bit(IDEAL));
        document_set_matrix(document, -1, matrix_copy(job.g, R->F));
        return conclude(context, R, WC_OK);
    }
    if (document->dlog.present)
        dlog_conjugate(&document->dlog, job.g, job.inverse, R);
    else
        parallel_for(context, (loop){transform_matrix, (void *)&job, R->vars,
                                     1e4 * matrix_words(&other), "applying the gauge"});
    change_basis(context, document, job.g);
    return conclude(context, R, WC_OK);
}

/* Row j of a connection matrix is the derivative of basis vector j, written in that basis. So every
 * change of basis is one question to a module: find the vectors, differentiate, and express. The
 * module comes from the ideal if there is one, and else from the stated matrices. */
#include "connection/rebase.h"

#include "connection/integrable.h"

typedef struct {
    wc_context *context;
    const wc_document *document;
    rebasing request;
    bool from_ideal;
    int_list written; /* the variables that get a matrix; the answers come in this order */
    tuples standard;
    slong rank;
} job;

static wc_status add_operators(const job *j, frame *basis, const operator_list *operators,
                               const char *position) {
    OWNED buffer reason = {0};
    slong culprit;
    if (frame_add_operators(basis, &operators->items, &reason, &culprit))
        return WC_OK;
    return REFUSE(j->context, "%s: %s",
                  culprit < operators->positions.count ? operators->positions.at[culprit]
                                                       : position,
                  buffer_string(&reason));
}

static wc_status refuse_difference(wc_context *context, const wc_document *document,
                                   entry_place place) {
    if (place.variable < 0)
        return WC_OK;
    return REFUSE(context,
                  "%s: entry (%ld, %ld) of connection %s does not belong to the ideal in this "
                  "basis; remove the connection or the ideal",
                  document_position(document, CONNECTION), place.row + 1, place.column + 1,
                  document->R->names.at[place.variable]);
}

static wc_status add_current_basis(job *j, frame *basis) {
    const wc_document *document = j->document;
    const operator_list *stated = document->lists + BASIS;
    const bool readable = j->from_ideal || j->request.operators;
    if (stated->present && readable)
        TRY(add_operators(j, basis, stated, document_position(document, BASIS)));
    else if (j->from_ideal)
        frame_add_standard(basis, &j->standard);
    else
        frame_add_own(basis);
    if (!j->from_ideal && !basis->is_own)
        return REFUSE(j->context, "%s: the basis does not fit the connection",
                      document_position(document, BASIS));
    if (!j->from_ideal || !j->request.checked || !document_has(document, CONNECTION) ||
        document->at.count)
        return WC_OK;
    if (document_rank(document) != j->rank)
        return REFUSE(j->context, "%s: the matrices have %ld rows, but the ideal has rank %ld",
                      document_position(document, CONNECTION), document_rank(document), j->rank);
    return refuse_difference(j->context, document,
                             frame_find_difference(basis, document->connection));
}

/* Reads the gauge matrix into `rows`, inverting it if asked to. */
static wc_status read_gauge(const job *j, module *M, node *rows) {
    const matrix *given = j->request.gauge;
    const slong rank = M->rank;
    if (given->rows != rank)
        return REFUSE(j->context, "%s: the gauge matrix has %ld rows, but the rank is %ld",
                      j->request.gauge_position, given->rows, rank);
    EACH (k, rank * rank)
        rows[k] = calc_value(M->C, given->entries.at + k);
    const slong dependent = invert_nodes(M->C, j->request.inverse ? rows : NULL, rows, rank);
    if (dependent >= 0)
        return REFUSE(j->context,
                      "%s: the gauge matrix is singular: row %ld depends on the rows above it",
                      j->request.gauge_position, dependent + 1);
    return WC_OK;
}

/* Equal rows, those of d_i s_j for one monomial, stay in one share. */
static bool is_my_share(const job *j, const op_list *basis, slong variable, slong row,
                        slong column) {
    if (!j->request.parts)
        return true;
    const ring *R = j->document->R;
    const int32_t *leading = basis ? basis->at[row].exponents.at : tuple_at(&j->standard, row);
    ulong hash = 0;
    EACH (i, R->vars)
        hash = hash_word(hash, (ulong)leading[i] + (i == variable));
    return (slong)((hash % LIMIT_RANK + (ulong)column) % (ulong)j->request.parts) + 1 ==
           j->request.part;
}

static const op_list *stated_basis(const job *j) {
    const operator_list *list =
        j->request.operators ? j->request.operators : j->document->lists + BASIS;
    return list->present ? &list->items : NULL;
}

static void add_connection(const job *j, frame *basis, node_list *outputs) {
    const slong rank = j->rank;
    OWNED node *entries = NEW(node, rank);
    if (!calc_ok(basis->M->C))
        return;
    EACH (k, j->written.count)
        EACH (row, rank) {
            const slong i = j->written.at[k];
            frame_connection_row(basis, entries, i, row);
            EACH (column, rank)
                PUSH(*outputs,
                     is_my_share(j, stated_basis(j), i, row, column) ? entries[column] : ZERO);
        }
}

/* The gauge is transformed as g = T^-1 would be, but without differentiating an inverse:
 * A' = T^-1 (A T - T'). */
static void add_inverse_transform(const job *j, module *M, const node *inverse,
                                  node_list *outputs) {
    const slong rank = M->rank;
    OWNED node *T = NEW(node, rank * rank), *inner = NEW(node, rank * rank),
               *entries = NEW(node, rank);
    OWNED node_list pairs = {0};
    EACH (k, rank * rank)
        T[k] = calc_value(M->C, j->request.gauge->entries.at + k);
    EACH (k, j->written.count) {
        const slong i = j->written.at[k];
        EACH (row, rank)
            EACH (column, rank) {
                pairs.count = 0;
                push_pair(&pairs, MINUS_ONE, calc_derivative(M->C, T[row * rank + column], i));
                EACH (l, rank)
                    push_pair(&pairs, module_row(M, i, row)[l], T[l * rank + column]);
                inner[row * rank + column] = calc_dot(M->C, &pairs);
            }
        EACH (row, rank) {
            multiply_row(M->C, entries, inverse + row * rank, inner, rank);
            EACH (column, rank)
                PUSH(*outputs, entries[column]);
        }
    }
}

static wc_status ask_matrices(void *data, module *M, node_list *outputs) {
    job *j = data;
    const rebasing *request = &j->request;
    const slong rank = j->rank = M->rank;
    if (j->from_ideal)
        TRY(refuse_stray(j->context, j->document, find_stray(j->document, M, NULL)));
    LOCAL_FRAME(current, M);
    LOCAL_FRAME(target, M);
    if (!request->operators || request->matrix_only || request->checked)
        TRY(add_current_basis(j, &current));
    OWNED node *gauge = NEW(node, rank * rank), *vector = NEW(node, rank);
    if (request->operators)
        TRY(add_operators(j, &target, request->operators, j->document->position));
    if (request->gauge)
        TRY(read_gauge(j, M, gauge));
    if (!calc_ok(M->C))
        return WC_OK;
    if (request->matrix_only) {
        if (request->operators)
            EACH (row, rank)
                frame_express(&current, gauge + row * rank, target.vectors.at + row * rank);
        EACH (k, rank * rank)
            PUSH(*outputs, gauge[k]);
    } else if (request->inverse && current.is_own) {
        add_inverse_transform(j, M, gauge, outputs);
    } else {
        if (request->gauge)
            EACH (row, rank) {
                multiply_row(M->C, vector, gauge + row * rank, current.vectors.at, rank);
                frame_add(&target, vector);
            }
        add_connection(j, request->operators || request->gauge ? &target : &current, outputs);
    }
    return WC_OK;
}

op_list gauged_basis(const matrix *gauge, const op_list *basis, const ring *R) {
    op_list gauged = {0};
    EACH (row, gauge->rows) {
        PUSH(gauged, (op){0});
        EACH (k, gauge->columns) {
            op term = op_copy(basis->at + k, R);
            op_scale(&term, entry(gauge, row, k), R);
            op_append_all(&LAST(gauged), &term, R);
        }
        op_tidy(&LAST(gauged), R);
    }
    return gauged;
}

static wc_status refuse_pole(const job *j, slong pole) {
    const ring *R = j->document->R;
    if (j->request.met_pole)
        *j->request.met_pole = true;
    const slong size = j->rank * j->rank;
    const slong variable = j->request.matrix_only ? 0 : j->written.at[pole / size];
    return REFUSE(j->context,
                  "%s: these values lie on a pole of entry (%ld, %ld) of %s%s; choose others",
                  j->context->settings[SETTING_AT] ? "--at:1:1" : j->document->position,
                  pole % size / j->rank + 1, pole % j->rank + 1,
                  j->request.matrix_only ? "the gauge matrix" : "connection ",
                  j->request.matrix_only ? "" : R->names.at[variable]);
}

static wc_status prepare_connection(linear_system *system, ratfun_list *one, const job *j) {
    const wc_document *document = j->document;
    wc_context *context = j->context;
    if (!document_has(document, CONNECTION))
        return REFUSE(context, "%s: the document has neither an ideal nor a connection%s",
                      document->position,
                      document->integral ? "; wc-euler finds the connection of its integrand"
                      : document->family ? "; wc-euler finds the connection of its family"
                      : document_has(document, MATRIX)
                          ? ": one matrix does not make a connection in these variables"
                          : "");
    *system = system_of_connection(document, NULL);
    if (!j->request.operators)
        return WC_OK;
    EACH (i, document->R->vars)
        if (document->at.is_set[i])
            return REFUSE(context,
                          "%s: a basis of operators needs the ideal, or matrices in which no "
                          "variable is fixed",
                          system->position);
    if (!find_vector_of_one(one, document))
        return REFUSE(context, "%s: without the ideal, the basis must contain a function such as 1",
                      document_position(document, BASIS));
    system->vector_of_one = one->at;
    return require_integrable(context, document);
}

static wc_status find_answers(job *j, question *q) {
    linear_system system;
    SCOPED(ratfuns_clear) ratfun_list one = {0};
    TRY(j->from_ideal ? system_of_ideal(&system, j->context, j->document)
                      : prepare_connection(&system, &one, j));
    const assignment *at = q->at;
    for (int32_t i = 0; i < system.R->vars; i++) {
        if (!assignment_keeps_matrix(at, i, system.R->vars))
            continue;
        PUSH(j->written, i);
        if (!j->from_ideal && !matrix_exists(j->document->connection + i))
            return REFUSE(j->context,
                          "%s: the matrix for %s is missing, and there is no ideal to compute it "
                          "from; leave a variable free",
                          system.position, system.R->names.at[i]);
    }
    assignment_digest(&system.input, at);
    if (j->request.gauge)
        ratfuns_digest(&system.input, &j->request.gauge->entries, system.R->F);
    if (j->request.operators)
        ops_digest(&system.input, &j->request.operators->items, system.R);
    if (stated_basis(j))
        q->order = ops_order(stated_basis(j), system.R);
    TRY(solve(j->context, &system, q));
    return q->pole < 0 ? WC_OK : refuse_pole(j, q->pole);
}

static void job_clear(job *j) {
    flint_free(j->written.at);
    tuples_clear(&j->standard);
}

static job job_new(wc_context *context, const wc_document *document, rebasing request) {
    return (job){.context = context,
                 .document = document,
                 .request = request,
                 .from_ideal = document_generators(document) != NULL};
}

wc_status compare_at_point(entry_place *place, wc_context *context, const wc_document *document) {
    SCOPED(job_clear) job j = job_new(context, document, (rebasing){0});
    SCOPED(question_clear)
    question q = {.ask = ask_matrices, .data = &j, .at = &document->at, .is_verdict = true};
    TRY(find_answers(&j, &q));
    *place = (entry_place){-1, 0, 0};
    const slong size = j.rank * j.rank;
    for (slong k = 0; k < j.written.count && place->variable < 0; k++) {
        const slong i = j.written.at[k];
        const matrix computed = {{q.answers.at + k * size, size, 0}, j.rank, j.rank};
        *place = j.rank == document_rank(document)
                     ? find_difference(&computed, document->connection + i, document->R)
                     : (entry_place){0};
        if (place->variable >= 0)
            place->variable = i;
    }
    return WC_OK;
}

static wc_status ask_inverse(void *data, module *M, node_list *outputs) {
    RESERVE(*outputs, M->rank * M->rank);
    outputs->count = M->rank * M->rank;
    return read_gauge(data, M, outputs->at);
}

/* A question of its own: the basis needs the inverse symbolic, whatever values the matrices get. */
static wc_status invert_gauge(matrix *inverse, job *j) {
    const ring *R = j->document->R;
    SCOPED(question_clear) question q = {.ask = ask_inverse, .data = j};
    OWNED matrix *absent = NEW(matrix, R->vars);
    linear_system system = {.R = R, .connection = absent, .rank = j->rank, .input = digest_new()};
    ratfuns_digest(&system.input, &j->request.gauge->entries, R->F);
    TRY(solve(j->context, &system, &q));
    *inverse = matrix_take(q.answers.at, j->rank, j->rank, R->F);
    return WC_OK;
}

/* Last of all that can fail, since it changes the masters. */
static wc_status find_new_basis(op_list *basis, wc_document *document, job *j) {
    const ring *R = document->R;
    const rebasing *request = &j->request;
    *basis = stated_basis(j) ? ops_copy(stated_basis(j), R) : monomial_operators(&j->standard, R);
    if (request->operators || j->from_ideal)
        document_drop_integral(document, j->context, "the new basis is one of operators");
    if (!request->gauge || (!basis->count && !document_has(document, MASTERS)))
        return WC_OK;
    LOCAL_MATRIX inverted = {0};
    if (request->inverse)
        TRY(invert_gauge(&inverted, j));
    const matrix *g = request->inverse ? &inverted : request->gauge;
    if (document_has(document, MASTERS))
        document_gauge_masters(document, g);
    LOCAL_OPS gauged = basis->count ? gauged_basis(g, basis, R) : (op_list){0};
    SWAP(*basis, gauged);
    return WC_OK;
}

wc_status rebase(wc_context *context, wc_document *document, rebasing request) {
    const ring *R = document->R;
    SCOPED(job_clear) job j = job_new(context, document, request);
    if (j.from_ideal && request.checked && document->at.count &&
        document_has(document, CONNECTION)) {
        entry_place place;
        TRY(compare_at_point(&place, context, document));
        TRY(refuse_difference(context, document, place));
    }
    SCOPED(question_clear)
    question q = {.ask = ask_matrices, .data = &j, .at = request.at ? request.at : &document->at};
    TRY(find_answers(&j, &q));
    const bool has_basis = j.from_ideal || stated_basis(&j);
    LOCAL_OPS basis = {0};
    if (!request.matrix_only)
        TRY(find_new_basis(&basis, document, &j));
    SCOPED(assignment_clear) assignment at = assignment_copy(q.at);
    document_keep(document, bit(IDEAL) | (request.matrix_only ? 0 : integral_bits()));
    SWAP(document->at, at);
    if (request.matrix_only) {
        document_set_matrix(document, -1, matrix_take(q.answers.at, j.rank, j.rank, R->F));
        return WC_OK;
    }
    if (has_basis)
        document_set_list(document, BASIS, &basis);
    document->fresh = 0;
    EACH (k, j.written.count)
        document_set_matrix(document, j.written.at[k],
                            matrix_take(q.answers.at + k * j.rank * j.rank, j.rank, j.rank, R->F));
    document->part = request.part;
    document->parts = request.parts;
    return conclude(context, R, WC_OK);
}

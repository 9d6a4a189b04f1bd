#include "connection/rebase.h"

#include "connection/integrable.h"

typedef struct {
    wc_context *context;
    const wc_document *document;
    rebasing request;
    bool from_ideal;
    bool *written; /* for each variable */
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
    LOCAL_FRAME(span_of_rows, M);
    EACH (row, rank) {
        EACH (column, rank)
            rows[row * rank + column] = calc_value(M->C, entry(given, row, column));
        if (!frame_add(&span_of_rows, rows + row * rank))
            return REFUSE(j->context,
                          "%s: the gauge matrix is singular: row %ld depends on the rows above it",
                          j->request.gauge_position, row + 1);
    }
    OWNED node *unit = NEW(node, rank);
    EACH (row, j->request.inverse ? rank : 0) {
        unit[row] = ONE;
        frame_express(&span_of_rows, rows + row * rank, unit);
        unit[row] = ZERO;
    }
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
    EACH (i, calc_ok(basis->M->C) ? j->document->R->vars : 0)
        EACH (row, j->written[i] ? rank : 0) {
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
    EACH (i, M->R->vars) {
        EACH (k, j->written[i] ? rank * rank : 0) {
            pairs.count = 0;
            push_pair(&pairs, MINUS_ONE, calc_derivative(M->C, T[k], i));
            EACH (l, rank)
                push_pair(&pairs, module_row(M, i, k / rank)[l], T[l * rank + k % rank]);
            inner[k] = calc_dot(M->C, &pairs);
        }
        EACH (row, j->written[i] ? rank : 0) {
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
        EACH (row, request->operators ? rank : 0)
            frame_express(&current, gauge + row * rank, target.vectors.at + row * rank);
        EACH (k, rank * rank)
            PUSH(*outputs, gauge[k]);
    } else if (request->inverse && current.is_own) {
        add_inverse_transform(j, M, gauge, outputs);
    } else {
        EACH (row, request->gauge ? rank : 0) {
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
    const slong size = j->rank * j->rank;
    slong variable = 0;
    for (slong skipped = pole / size; !j->written[variable] || skipped; variable++)
        skipped -= j->written[variable];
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
                      document_has(document, MATRIX)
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
    bool any_free = false;
    EACH (i, system.R->vars)
        any_free |= !at->is_set[i];
    EACH (i, system.R->vars) {
        j->written[i] = !any_free || !at->is_set[i];
        if (j->written[i] && !j->from_ideal && !matrix_exists(j->document->connection + i))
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
    TRY(solve(j->context, &system, q));
    return q->pole < 0 ? WC_OK : refuse_pole(j, q->pole);
}

static void job_clear(job *j) {
    flint_free(j->written);
    tuples_clear(&j->standard);
}

static job job_new(wc_context *context, const wc_document *document, rebasing request) {
    return (job){context,
                 document,
                 request,
                 document_generators(document) != NULL,
                 NEW(bool, document->R->vars),
                 {0},
                 0};
}

wc_status compare_at_point(entry_place *place, wc_context *context, const wc_document *document) {
    SCOPED(job_clear) job j = job_new(context, document, (rebasing){0});
    SCOPED(question_clear)
    question q = {.ask = ask_matrices, .data = &j, .at = &document->at, .is_verdict = true};
    TRY(find_answers(&j, &q));
    *place = (entry_place){-1, 0, 0};
    for (slong i = 0, first = 0; i < document->R->vars && place->variable < 0; i++) {
        if (!j.written[i])
            continue;
        const matrix computed = {{q.answers.at + first, j.rank * j.rank, 0}, j.rank, j.rank};
        *place = j.rank == document_rank(document)
                     ? find_difference(&computed, document->connection + i, document->R)
                     : (entry_place){0};
        place->variable = place->variable < 0 ? -1 : i;
        first += j.rank * j.rank;
    }
    return WC_OK;
}

static wc_status find_new_basis(op_list *basis, const job *j) {
    const ring *R = j->document->R;
    const rebasing *request = &j->request;
    *basis = stated_basis(j) ? ops_copy(stated_basis(j), R) : monomial_operators(&j->standard, R);
    if (!request->gauge || !basis->count)
        return WC_OK;
    LOCAL_MATRIX inverted = {0};
    if (request->inverse) {
        SCOPED(job_clear)
        job inverter =
            job_new(j->context, j->document,
                    (rebasing){.gauge = request->gauge, .inverse = true, .matrix_only = true});
        inverter.from_ideal = false;
        SCOPED(question_clear) question q = {.ask = ask_matrices, .data = &inverter};
        OWNED matrix *absent = NEW(matrix, R->vars);
        linear_system system = {
            .R = R, .connection = absent, .rank = j->rank, .input = digest_new()};
        ratfuns_digest(&system.input, &request->gauge->entries, R->F);
        TRY(solve(j->context, &system, &q));
        inverted = matrix_take(q.answers.at, j->rank, j->rank, R->F);
    }
    LOCAL_OPS gauged = gauged_basis(request->inverse ? &inverted : request->gauge, basis, R);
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
        TRY(find_new_basis(&basis, &j));
    SCOPED(assignment_clear) assignment at = assignment_copy(q.at);
    document_keep(document, bit(IDEAL));
    SWAP(document->at, at);
    if (request.matrix_only) {
        document_set_matrix(document, -1, matrix_take(q.answers.at, j.rank, j.rank, R->F));
        return WC_OK;
    }
    if (has_basis)
        document_set_list(document, BASIS, &basis);
    document->fresh = 0;
    for (slong i = 0, first = 0; i < R->vars; first += j.written[i++] ? j.rank * j.rank : 0)
        if (j.written[i])
            document_set_matrix(document, i,
                                matrix_take(q.answers.at + first, j.rank, j.rank, R->F));
    document->part = request.part;
    document->parts = request.parts;
    return conclude(context, R, WC_OK);
}

/* A scout finds the masters and the useful relations, a calculator follows those, and a second
 * scout checks the result at a point and modulo a prime of its own. */
#include "euler/euler.h"

#include "connection/dlog_matrices.h"
#include "connection/verify.h"
#include "euler/arrangement.h"
#include "euler/basis.h"
#include "euler/domain.h"
#include "euler/logarithmic.h"
#include "euler/reduction.h"
#include "euler/resonance.h"
#include "groebner/macaulay.h"

enum { RETRIES = 8, CHECK_TRIES = 3 };

typedef struct job job;
struct job {
    wc_context *context;
    const wc_document *document;
    family K;
    index_sum_list seeds; /* the document's masters, or else the integrand */
    bool is_exact, is_verdict;
    random_source random; /* for the scouts, since the exact engine takes none of the context's */
    /* Gets the masters and their derivatives. It may ask for one more degree instead. */
    wc_status (*conclude)(job *j, const reduced_rows *rows);
    bool needs_degree;
    const assignment *at;
    slong part, parts;

    master_list masters;    /* if they were chosen */
    matrix_list connection; /* by variable */
    slong degree;
    entry_place fault; /* of a stated connection; its column is not known */
};

static void job_clear(job *j) {
    family_clear(&j->K);
    index_sums_clear(&j->seeds);
    masters_clear(&j->masters);
    matrices_clear(&j->connection);
}

static const char *position_of_basis(const job *j) {
    return document_position(j->document, document_has(j->document, MASTERS) ? MASTERS : INTEGRAND);
}

/* Sets the job's masters, and gives their sums. */
static index_sum_list choose_masters(job *j, master_search *m) {
    OWNED int_list columns = choose_basis(m, &j->random);
    const field *F = j->K.I->R->F;
    masters_clear(&j->masters);
    PUSH(j->masters, (master){0});
    ratfuns_init(j->masters.at, 1, F);
    ratfun_set_si(j->masters.at->at, 1, F);
    EACH (k, columns.count)
        PUSH(j->masters, column_master(&j->K, tuple_at(&m->r.columns, columns.at[k])));
    return basis_sums(&m->r, &columns);
}

static wc_status follow_search(setback *stopped, job *j, master_search *m,
                               const index_sum_list *sums) {
    SCOPED(reduced_rows_clear)
    reduced_rows rows = reduce_on_calculator(
        m, sums, sums->count, (reduction_mode){j->is_exact, j->is_verdict}, &j->random);
    const calc *C = rows.C;
    j->degree = top_degree(&m->r);
    j->needs_degree = false;
    const wc_status status = calc_ok(C) ? j->conclude(j, &rows) : WC_OK;
    *stopped = C->setback;
    return calc_ok(C) ? status : WC_OK;
}

/* Logarithmic masters are taken if they span just what the integrand leads to, whose dimension is
 * `rank`. If so, *is_done is set. */
static wc_status try_logarithmic(bool *is_done, setback *stopped, job *j, slong rank) {
    SCOPED(logarithmic_search_clear) logarithmic_search L;
    if (!logarithmic_search_init(&L, j->context, &j->K, logarithmic_masters(&j->K), NULL, rank,
                                 position_of_basis(j), &j->random) ||
        !logarithmic_search_advance(&L) || L.m.free_columns.count != rank || L.chosen.at[0] != 0)
        return WC_OK;
    masters_clear(&j->masters);
    logarithmic_search_take(&j->masters, &L);
    OWNED index_sum_list borrowed = logarithmic_search_seeds(&L);
    TRY(follow_search(stopped, j, &L.m, &borrowed));
    *is_done = !j->needs_degree;
    return WC_OK;
}

/* The relations are those of generic values. At special ones a boundary may add a term. */
static wc_status refuse_vanishing(const job *j) {
    const bool has_values = j->at && j->at->count;
    return REFUSE(j->context,
                  "%s: %sthe integrand is a total derivative or scaleless, so the integral "
                  "vanishes%s and has no system%s",
                  position_of_basis(j), has_values ? "for generic values " : "",
                  may_trust_orthant(&j->K) ? "" : " on twisted cycles",
                  has_values ? "; at the given values it need not vanish, so write those into the "
                               "integrand"
                             : "");
}

static wc_status follow_in_basis(setback *stopped, job *j, master_search *m) {
    if (document_has(j->document, MASTERS))
        return follow_search(stopped, j, m, &j->seeds);
    if (!m->free_columns.count)
        return refuse_vanishing(j);
    bool is_done = false;
    TRY(try_logarithmic(&is_done, stopped, j, m->free_columns.count));
    if (is_done)
        return WC_OK;
    SCOPED(index_sums_clear) index_sum_list chosen = choose_masters(j, m);
    return follow_search(stopped, j, m, &chosen);
}

static wc_status run(job *j) {
    wc_context *context = j->context;
    digest input = document_digest(j->document);
    if (j->at)
        assignment_digest(&input, j->at);
    reseed(context, input);
    j->random.state = scramble(context->random.state);
    TRY(family_init(&j->K, context, j->document));
    if (document_has(j->document, MASTERS))
        TRY(master_sums(&j->seeds, context, &j->K, &j->K.I->masters, position_of_basis(j)));
    else
        PUSH(j->seeds, integrand_sum(&j->K));
    setback stopped = UNLUCKY;
    for (slong retry = 0; retry < RETRIES && stopped == UNLUCKY; retry++) {
        SCOPED(master_search_clear) master_search m;
        master_search_init(&m, context, &j->K, &j->seeds, document_position(j->document, INTEGRAND),
                           &j->random);
        TRY(master_search_advance(&m));
        if (!retry)
            TRY(check_resonance(&m, &j->random));
        TRY(follow_in_basis(&stopped, j, &m));
        while (stopped == NO_SETBACK && j->needs_degree) {
            TRY(master_search_advance(&m));
            TRY(follow_in_basis(&stopped, j, &m));
        }
    }
    TRY(conclude(context, j->document->R, WC_OK));
    if (stopped == UNLUCKY)
        return GIVE_UP(context, "the result failed its check at %d random points", RETRIES);
    return stopped == NO_SETBACK
               ? WC_OK
               : GIVE_UP(context,
                         "the connection is too large; give some symbols values with --at");
}

/* The domain */

/* Nothing is said if the system holds over the orthant without a condition. */
static void note_domain(const wc_context *context, const domain *D, const wc_document *document,
                        bool is_checked) {
    SCOPED(names_clear) name_list inequalities = domain_inequalities(D, document->R);
    if (D->kind != TWISTED && !inequalities.count && !D->needs_continuation)
        return;
    OWNED buffer sentence = {0};
    if (!is_checked)
        put(&sentence, "provided that the input is true, which wc-verify checks, ");
    describe_domain(&sentence, D, document->R);
    note(context, "%s: %s", document_position(document, INTEGRAND), buffer_string(&sentence));
}

static void state_domain(wc_verdict *verdict, const domain *D, const ring *R) {
    OWNED buffer sentence = {0};
    describe_domain(&sentence, D, R);
    verdict_say(verdict, "%s", buffer_string(&sentence));
    static const char *const NAMES[] = {
        [TWISTED] = "twisted", [ORTHANT] = "orthant", [CHAMBERS] = "chambers"};
    verdict_set_string(verdict, "domain",
                       D->has_bounds && D->kind == ORTHANT ? "bounds" : NAMES[D->kind]);
    if (D->kind == TWISTED)
        return;
    SCOPED(names_clear) name_list inequalities = domain_inequalities(D, R);
    json_t *region = json_array();
    EACH (k, inequalities.count)
        json_array_append_new(region, json_string(inequalities.at[k]));
    json_object_set_new(verdict->fields, "region", region);
}

/* The connection */

static wc_status express_derivatives(module *M, const job *j, const reduced_rows *rows) {
    LOCAL_SPAN basis;
    const slong independent = span_reduced_rows(&basis, rows, 0, M->rank);
    if (independent < M->rank)
        return REFUSE(j->context, "%s: master %ld is 0, or depends on those before it",
                      position_of_basis(j), independent + 1);
    EACH (k, M->rank)
        EACH (i, M->R->vars)
            if (!span_express_or_add(&basis, module_row(M, i, k), reduced_vector(rows, k, i)))
                return REFUSE(j->context,
                              "%s: the derivative of master %ld by %s is not in the span of the "
                              "masters; add more, or remove the section to have them chosen",
                              position_of_basis(j), k + 1, M->R->names.at[i]);
    return WC_OK;
}

/* Curvature shows a relation among the masters that a later degree has. */
static bool is_flat(const job *j, const module *M) {
    return j->is_exact ? module_is_flat(M) : traced_module_is_integrable(M);
}

static bool is_my_share(const job *j, slong entry_number) {
    return !j->parts || (slong)(scramble((ulong)entry_number) % (ulong)j->parts) + 1 == j->part;
}

static bool is_written(const job *j, slong variable) {
    return assignment_keeps_matrix(j->at, variable, j->document->R->vars);
}

/* The matrix of one variable at the scout's point. The masters' vectors are made square by a random
 * projection. False if the point is special. */
static bool connection_at_point(nmod_mat_t A, const nmod_mat_t projected, const reduction *plan,
                                slong variable) {
    LOCAL_NMOD_MAT(basis, plan->sums, plan->sums, A->mod);
    LOCAL_NMOD_MAT(slopes, plan->sums, plan->sums, A->mod);
    EACH (k, plan->sums)
        EACH (c, plan->sums) {
            nmod_mat_entry(basis, c, k) = nmod_mat_entry(projected, reduction_row(plan, k, -1), c);
            nmod_mat_entry(slopes, c, k) =
                nmod_mat_entry(projected, reduction_row(plan, k, variable), c);
        }
    if (!nmod_mat_solve(A, basis, slopes))
        return false;
    nmod_mat_transpose(A, A);
    return true;
}

typedef enum { AGREES, DIFFERS, POINT_IS_SPECIAL } comparison;

static comparison compare_with_relations(job *j, const reduction *plan) {
    const slong rank = plan->sums, width = plan->free_columns->count;
    LOCAL_SCOUT(fresh, plan->r, j->at, &j->random);
    const nmod_t mod = fresh.at.mod;
    LOCAL_NMOD_MAT(vectors, plan->rows.count, width, mod);
    LOCAL_NMOD_MAT(projection, width, rank, mod);
    LOCAL_NMOD_MAT(projected, plan->rows.count, rank, mod);
    LOCAL_NMOD_MAT(A, rank, rank, mod);
    if (!reduce_at_point(vectors, &fresh, plan))
        return POINT_IS_SPECIAL;
    EACH (row, width)
        EACH (column, rank)
            nmod_mat_entry(projection, row, column) = random_unit(&j->random, mod);
    nmod_mat_mul(projected, vectors, projection);
    EACH (i, plan->vars) {
        if (!is_written(j, i))
            continue;
        if (!connection_at_point(A, projected, plan, i))
            return POINT_IS_SPECIAL;
        EACH (row, rank)
            EACH (column, rank) {
                ulong value;
                if (!ratfun_value(&value, entry(j->connection.at + i, row, column), &fresh.at))
                    return POINT_IS_SPECIAL;
                if (is_my_share(j, (i * rank + row) * rank + column) &&
                    value != nmod_mat_entry(A, row, column))
                    return DIFFERS;
            }
    }
    return AGREES;
}

/* The values of --at may be special, and then the result is a limit that no point can check. */
static bool passes_check(job *j, const reduction *plan) {
    progress(j->context, "checking", 0, 0);
    comparison found = POINT_IS_SPECIAL;
    for (slong k = 0; k < CHECK_TRIES && found == POINT_IS_SPECIAL; k++)
        found = compare_with_relations(j, plan);
    return found == AGREES || (found == POINT_IS_SPECIAL && j->at->count);
}

static wc_status find_matrices(job *j, const reduced_rows *rows) {
    calc *C = rows->C;
    const ring *R = j->document->R;
    const slong rank = rows->plan.sums, size = rank * rank;
    LOCAL_MODULE M;
    module_init(&M, C, R, rank);
    TRY(express_derivatives(&M, j, rows));
    j->needs_degree = calc_ok(C) && !is_flat(j, &M);
    if (j->needs_degree)
        return WC_OK;
    EACH (k, R->vars * size)
        if (!is_written(j, k / size) || !is_my_share(j, k))
            M.action[k] = ZERO;
    SCOPED(ratfuns_clear) ratfun_list entries;
    const slong pole = calc_finish(C, &entries, M.action, R->vars * size, j->at);
    if (pole >= 0)
        return REFUSE(
            j->context,
            "%s: these values lie on a pole of entry (%ld, %ld) of connection %s; choose others",
            j->context->settings[SETTING_AT] ? "--at:1:1" : j->document->position,
            pole % size / rank + 1, pole % rank + 1, R->names.at[pole / size]);
    matrices_clear(&j->connection);
    EACH (i, R->vars)
        PUSH(j->connection, matrix_take(entries.at + i * size, rank, rank, R->F));
    if (calc_ok(C) && !passes_check(j, &rows->plan))
        calc_stop(C, UNLUCKY);
    return WC_OK;
}

wc_status find_euler_connection(wc_context *context, wc_document *document, const assignment *at) {
    SCOPED(job_clear)
    job j = {context,
             document,
             .is_exact = context->engine == ENGINE_EXACT,
             .conclude = find_matrices,
             .at = at,
             .part = context->part,
             .parts = context->parts};
    TRY(run(&j));
    SCOPED(domain_clear) domain D;
    TRY(prove_domain(&D, context, &j.K, j.masters.count ? &j.masters : &j.K.I->masters, at));
    note_domain(context, &D, document, true);
    masters_to_given_names(&j.masters, j.K.X);
    TRY(conclude(context, j.K.I->R, WC_OK));
    SCOPED(assignment_clear) assignment values = assignment_copy(at);
    document_keep(document, integral_bits());
    if (j.masters.count)
        SWAP(document->integral->masters, j.masters);
    EACH (i, document->R->vars)
        if (is_written(&j, i)) {
            document_set_matrix(document, i, j.connection.at[i]);
            j.connection.at[i] = (matrix){0};
        }
    SWAP(document->at, values);
    document->part = context->part;
    document->parts = context->parts;
    return WC_OK;
}

/* The verdict */

/* This asks nothing of the masters, which may depend on each other. */
static wc_status find_false_row(job *j, const reduced_rows *rows) {
    calc *C = rows->C;
    const reduction *plan = &rows->plan;
    const slong rank = plan->sums, width = plan->free_columns->count;
    OWNED node *stated = NEW(node, rank * rank);
    OWNED node_list pairs = {0};
    j->fault.variable = -1;
    EACH (i, plan->vars) {
        C->methods->sample(C, stated, j->document->connection[i].entries.at, rank * rank);
        EACH (row, rank)
            EACH (column, width) {
                pairs.count = 0;
                push_pair(&pairs, MINUS_ONE, reduced_vector(rows, row, i)[column]);
                EACH (k, rank)
                    push_pair(&pairs, stated[row * rank + k], reduced_vector(rows, k, -1)[column]);
                if (calc_dot(C, &pairs) != ZERO) {
                    j->fault = (entry_place){i, row, 0};
                    return WC_OK;
                }
            }
    }
    return WC_OK;
}

/* Sets the job's fault, if the document's connection has one. */
static wc_status find_fault(job *j) {
    const wc_document *document = j->document;
    j->is_verdict = true;
    j->conclude = document->at.count ? find_matrices : find_false_row;
    j->at = &document->at;
    j->fault.variable = -1;
    TRY(run(j));
    for (slong i = 0; i < j->connection.count && j->fault.variable < 0; i++) {
        if (!is_written(j, i))
            continue;
        j->fault = find_difference(j->connection.at + i, document->connection + i, document->R);
        j->fault.variable = j->fault.variable < 0 ? -1 : i;
    }
    return WC_OK;
}

wc_status check_euler_claims(wc_verdict *verdict, wc_context *context, const wc_document *document,
                             bool exact) {
    const ring *R = document->R;
    if (!document_has(document, CONNECTION) || !document_has(document, MASTERS))
        return REFUSE(context,
                      "%s: the document claims nothing about its integral: that takes masters and "
                      "a connection",
                      document->position);
    exact |= context->engine == ENGINE_EXACT;
    SCOPED(job_clear) job j = {context, document, .is_exact = exact};
    TRY(find_fault(&j));
    if (j.fault.variable >= 0) {
        const char *name = R->names.at[j.fault.variable];
        verdict_deny(verdict,
                     "connection: row %ld for %s does not follow from the integral's relations, "
                     "which were taken up to degree %ld",
                     j.fault.row + 1, name, j.degree);
        verdict_set_string(verdict, "claim", SECTION_KEYS[CONNECTION]);
        verdict_set_string(verdict, "variable", name);
        json_object_set_new(verdict->fields, "row", json_integer(j.fault.row + 1));
    }
    TRY(finish_integral_claims(verdict, context, document));
    if (!verdict->result)
        return WC_OK;
    SCOPED(domain_clear) domain D;
    TRY(prove_domain(&D, context, &j.K, &j.K.I->masters, &document->at));
    state_domain(verdict, &D, R);
    verdict_set_method(verdict, exact);
    return WC_OK;
}

/* After a substitution */

/* Returns null, or why the integral cannot stay. */
static const char *confirm_integral(domain *D, wc_context *context, const wc_document *document,
                                    bool is_special) {
    SCOPED(job_clear) job j = {context, document, .is_exact = context->engine == ENGINE_EXACT};
    if (family_init(&j.K, context, document) != WC_OK ||
        master_sums(&j.seeds, context, &j.K, &j.K.I->masters, document->position) != WC_OK)
        return "at these values a master diverges or has a pole of its own, or the integral has no "
               "scale";
    if (prove_domain(D, context, &j.K, &j.K.I->masters, &document->at) != WC_OK)
        return "their domain could not be examined";
    if (!is_special)
        return NULL;
    LOCAL_DOCUMENT expanded = document_copy(document, ~0U);
    SCOPED(job_clear) job check = {context, expanded, .is_exact = j.is_exact};
    if (expand_dlog(context, expanded) != WC_OK || find_fault(&check) != WC_OK)
        return "the connection could not be checked against them at these values";
    return check.fault.variable < 0
               ? NULL
               : "at these values the connection does not follow from their relations";
}

static void drop_unproven_integral(wc_document *document, const wc_context *context,
                                   const char *obstacle) {
    OWNED buffer reason = {0};
    put_format(&reason, "%s; the system is only the limit of one for twisted cycles", obstacle);
    document_drop_integral(document, context, buffer_string(&reason));
}

wc_status keep_integral_if_true(wc_context *context, wc_document *document, bool is_special) {
    if (!document->integral || !document_has(document, MASTERS))
        return WC_OK;
    SCOPED(domain_clear) domain D = {0};
    const char *obstacle = confirm_integral(&D, context, document, is_special);
    if (obstacle)
        drop_unproven_integral(document, context, obstacle);
    else
        note_domain(context, &D, document, is_special);
    return WC_OK;
}

#include "connection/verify.h"

#include <math.h>

#include "connection/integrable.h"
#include "connection/letters.h"
#include "connection/rebase.h"

typedef struct {
    wc_verdict *verdict;
    const wc_document *document;
    const ring *R;
    bool wants_one; /* the coordinates of 1 in the basis are the outputs */
    tuples standard;
    buffer shown;
} audit;

static void audit_clear(audit *a) {
    tuples_clear(&a->standard);
    flint_free(a->shown.at);
}

static bool blame(const audit *a, section which, slong element) {
    verdict_set_string(a->verdict, "claim", SECTION_KEYS[which]);
    if (element >= 0)
        json_object_set_new(a->verdict->fields, "element", json_integer(element + 1));
    return false;
}

static bool deny_element(const audit *a, section which, slong element, const char *fault) {
    verdict_deny(a->verdict, "%s: element %ld %s", SECTION_KEYS[which], element + 1, fault);
    return blame(a, which, element);
}

static bool accept_entry(const audit *a, entry_place place) {
    if (place.variable < 0)
        return true;
    const char *variable = a->R->names.at[place.variable];
    verdict_deny(a->verdict,
                 "connection %s: entry (%ld, %ld) is not that of the ideal in this basis", variable,
                 place.row + 1, place.column + 1);
    verdict_set_entry(a->verdict, variable, place.row, place.column);
    return blame(a, CONNECTION, -1);
}

/* Up to the order of the elements, and factors: functions in R, constants in D. */
static bool matches_basis(audit *a, section which, const op_list *true_basis) {
    const op_list *stated = &a->document->lists[which].items;
    OWNED bool *seen = NEW(bool, true_basis->count);
    LOCAL_RATFUN(ratio, a->R->F);
    EACH (k, stated->count) {
        slong match = -1;
        for (slong j = 0; j < true_basis->count && match < 0 && op_terms(stated->at + k); j++) {
            if (seen[j] || !exponents_equal(stated->at[k].exponents.at,
                                            true_basis->at[j].exponents.at, a->R->vars))
                continue;
            ratfun_div(&ratio, stated->at[k].coefficients.at, true_basis->at[j].coefficients.at,
                       a->R->F);
            bool allowed = true;
            EACH (i, which == WEYL_GROEBNER ? a->R->vars : 0)
                allowed &= !ratfun_involves(&ratio, i, a->R->F);
            LOCAL_OP scaled = op_copy(true_basis->at + j, a->R);
            op_scale(&scaled, &ratio, a->R);
            match = allowed && op_equal(&scaled, stated->at + k, a->R) ? j : -1;
        }
        if (match < 0)
            return deny_element(a, which, k,
                                "is not in the reduced basis of the ideal, or is repeated");
        seen[match] = true;
    }
    EACH (j, true_basis->count)
        if (!seen[j]) {
            verdict_deny(a->verdict, "%s: the element %s is missing", SECTION_KEYS[which],
                         show_operator(&a->shown, true_basis->at + j, a->R));
            return blame(a, which, -1);
        }
    return true;
}

static bool check_groebner(audit *a, module *M) {
    const op_list *stated = &a->document->lists[GROEBNER].items;
    SCOPED(staircase_clear) staircase S;
    staircase_init(&S, M, -1);
    OWNED bool *seen = NEW(bool, S.leading.count);
    EACH (k, stated->count) {
        const op *P = stated->at + k;
        if (!module_annihilates(M, P))
            return deny_element(a, GROEBNER, k, "is not in the ideal");
        const int32_t corner = op_terms(P) ? tuples_find(&S.leading, P->exponents.at) : -1;
        if (corner < 0 || seen[corner])
            return deny_element(a, GROEBNER, k,
                                "is redundant, or does not lead with a minimal monomial");
        seen[corner] = true;
        for (slong t = 1; t < op_terms(P); t++)
            if (tuples_find(&S.standard, op_monomial(P, t, a->R)) < 0)
                return deny_element(a, GROEBNER, k, "is not reduced");
    }
    EACH (j, S.leading.count)
        if (!seen[j]) {
            LOCAL_OP leading = op_of_monomial(tuple_at(&S.leading, j), a->R);
            verdict_deny(a->verdict, "groebner: an element that leads with %s is missing",
                         show_operator(&a->shown, &leading, a->R));
            return blame(a, GROEBNER, -1);
        }
    return true;
}

static bool check_matrices(audit *a, module *M, node_list *outputs) {
    const wc_document *document = a->document;
    LOCAL_FRAME(basis, M);
    slong culprit;
    if (!document_has(document, BASIS)) {
        frame_add_standard(&basis, &a->standard);
    } else if (!frame_add_operators(&basis, &document->lists[BASIS].items, &a->shown, &culprit)) {
        verdict_deny(a->verdict, "basis: %s", buffer_string(&a->shown));
        return blame(a, BASIS, culprit);
    }
    if (!document_has(document, CONNECTION) || !calc_ok(M->C))
        return true;
    if (document_rank(document) != M->rank) {
        verdict_deny(a->verdict,
                     "connection: the matrices have size %ld, but the ideal has rank %ld",
                     document_rank(document), M->rank);
        return blame(a, CONNECTION, -1);
    }
    if (!document->at.count &&
        !accept_entry(a, frame_find_difference(&basis, document->connection)))
        return false;
    RESERVE(*outputs, M->rank);
    outputs->count = a->wants_one ? M->rank : 0;
    if (a->wants_one)
        frame_express(&basis, outputs->at, M->coordinates.at);
    return true;
}

static void start_over(const audit *a) {
    a->verdict->result = true;
    a->verdict->reason.count = 0;
    json_object_clear(a->verdict->fields);
}

static wc_status ask_claims(void *data, module *M, node_list *outputs) {
    audit *a = data;
    start_over(a);
    if ((!document_has(a->document, GROEBNER) || check_groebner(a, M)) &&
        (document_has(a->document, BASIS) || document_has(a->document, CONNECTION)))
        check_matrices(a, M, outputs);
    return WC_OK;
}

static bool judge_if_infinite(void *data, const op_list *groebner, const tuples *standard) {
    audit *a = data;
    if (standard)
        return false;
    start_over(a);
    if (document_has(a->document, GROEBNER) && !matches_basis(a, GROEBNER, groebner))
        return true;
    const section finite = document_has(a->document, BASIS) ? BASIS : CONNECTION;
    if (document_has(a->document, finite)) {
        verdict_deny(a->verdict, "%s: the rank of the ideal is infinite", SECTION_KEYS[finite]);
        blame(a, finite, -1);
    }
    return true;
}

/* Shows that R/RI maps onto the stated connection, basis to basis. The vector of 1 is only a
 * certificate: where it came from does not matter. */
static void prove_annihilation(audit *a, wc_context *context, const ratfun *vector_of_one) {
    const wc_document *document = a->document;
    SCOPED(calc_release) calc *C = calc_new_exact(context, a->R->F, a->R->vars, INFINITY);
    LOCAL_MODULE M;
    module_init_connection(&M, C, a->R, document->connection, document_rank(document),
                           vector_of_one);
    for (section which = IDEAL; which <= WEYL_GROEBNER && a->verdict->result; which++) {
        progress(context, "exact annihilation", which, 0);
        const slong survivor = first_non_member(&document->lists[which].items, &M, NULL, a->R);
        if (survivor >= 0)
            deny_element(a, which, survivor, "does not annihilate the solutions of the connection");
    }
    LOCAL_OPS standard = monomial_operators(&a->standard, a->R);
    LOCAL_FRAME(basis, &M);
    slong culprit;
    if (a->verdict->result &&
        !(frame_add_operators(
              &basis, document_has(document, BASIS) ? &document->lists[BASIS].items : &standard,
              &a->shown, &culprit) &&
          basis.is_own)) {
        verdict_deny(a->verdict, "basis: its elements are not the unknowns of the connection");
        blame(a, BASIS, -1);
    }
}

static bool check_letters(audit *a) {
    const wc_document *document = a->document;
    const ring *R = a->R;
    const op_list *stated = &document->lists[LETTERS].items,
                  *orders = &document->lists[POLE_ORDERS].items;
    OWNED product letters = connection_letters(document->connection, R);
    OWNED bool *seen = NEW(bool, letters.count);
    LOCAL_RATFUN(order, R->F);
    EACH (k, stated->count) {
        slong match = -1;
        EACH (j, op_terms(stated->at + k) && !stated->at[k].coefficients.at[0].den.count
                     ? letters.count
                     : 0)
            if (!seen[j] && fmpz_mpoly_equal(stated->at[k].coefficients.at[0].num.zpoly,
                                             &letters.at[j].base->poly, R->F->z))
                match = j;
        if (match < 0)
            return deny_element(a, LETTERS, k, "is not a pole of the connection, or is repeated");
        seen[match] = true;
        ratfun_set_si(&order, letters.at[match].exponent, R->F);
        if (document_has(document, POLE_ORDERS) &&
            (orders->count != stated->count || !op_terms(orders->at + k) ||
             !ratfun_equal(&order, orders->at[k].coefficients.at, R->F)))
            return deny_element(a, POLE_ORDERS, k, "is not the order of that pole");
    }
    EACH (j, letters.count)
        if (!seen[j]) {
            verdict_deny(a->verdict, "letters: %s is missing",
                         show_factor(&a->shown, letters.at[j].base, R));
            return blame(a, LETTERS, -1);
        }
    return true;
}

static wc_status consult_engine(audit *a, wc_context *context, question *q, bool exactly) {
    linear_system system;
    TRY(system_of_ideal(&system, context, a->document));
    const engine_choice engine = context->engine;
    context->engine = exactly ? ENGINE_EXACT : engine;
    const wc_status status = solve(context, &system, q);
    context->engine = engine;
    return status;
}

static void list_claims(const audit *a, unsigned checked) {
    OWNED buffer line = {0};
    json_t *claims = json_array();
    for (section which = GROEBNER; which < SECTIONS; which++)
        if (checked & bit(which) && document_has(a->document, which)) {
            put_format(&line, "%s%s", line.count ? ", " : "", SECTION_KEYS[which]);
            json_array_append_new(claims, json_string(SECTION_KEYS[which]));
        }
    json_object_set_new(a->verdict->fields, "claims", claims);
    verdict_say(a->verdict, "verified: %s", buffer_string(&line));
    for (section which = GROEBNER; which < SECTIONS; which++)
        if (!(checked & bit(which)) && document_has(a->document, which))
            verdict_say(a->verdict,
                        "not checked: %s, which claims nothing that follows from the ideal alone",
                        SECTION_KEYS[which]);
}

wc_status check_claims(wc_verdict *verdict, wc_context *context, const wc_document *document,
                       bool exact) {
    const bool connected = document_has(document, CONNECTION);
    const bool rational =
        connected || document_has(document, GROEBNER) || document_has(document, BASIS);
    if (!document_has(document, IDEAL))
        return REFUSE(context, "%s: the document has no ideal to verify against",
                      document->position);
    if (!rational && !document_has(document, WEYL_GROEBNER))
        return REFUSE(context,
                      "%s: the document claims nothing about its ideal: it has no groebner, basis "
                      "or connection",
                      document->position);
    SCOPED(audit_clear) audit a = {.verdict = verdict, .document = document, .R = document->R};
    /* Without whole matrices there is no certificate to check, so the exact engine computes anew.
     */
    const bool by_certificate = exact && connected && !document->at.count;
    a.wants_one = by_certificate;
    SCOPED(question_clear)
    question q = {.ask = ask_claims,
                  .shortcut = judge_if_infinite,
                  .needs_basis = true,
                  .data = &a,
                  .is_verdict = true,
                  .was_exact = true};
    if (rational)
        TRY(consult_engine(&a, context, &q, exact && !by_certificate));
    if (verdict->result && connected && document->at.count) {
        entry_place place;
        const engine_choice engine = context->engine;
        context->engine = q.was_exact ? ENGINE_EXACT : engine;
        const wc_status status = compare_at_point(&place, context, document);
        context->engine = engine;
        TRY(status);
        accept_entry(&a, place);
    }
    if (verdict->result && document_has(document, WEYL_GROEBNER)) {
        LOCAL_OPS basis = {0};
        buchberger(&basis, &document->lists[IDEAL].items, a.R, true, INFINITY, context);
        matches_basis(&a, WEYL_GROEBNER, &basis);
    }
    if (verdict->result && connected && document_has(document, LETTERS))
        check_letters(&a);
    bool proved;
    if (verdict->result && by_certificate)
        TRY(check_integrable(verdict, &proved, context, document, true));
    if (verdict->result && by_certificate)
        prove_annihilation(&a, context, q.answers.at);
    if (!verdict->result)
        return conclude(context, a.R, WC_OK);
    list_claims(&a, bit(GROEBNER) | bit(WEYL_GROEBNER) | bit(BASIS) | bit(CONNECTION) |
                        (connected ? bit(LETTERS) | bit(POLE_ORDERS) : 0));
    if (by_certificate && !q.was_exact)
        verdict_say(verdict, "integrability and annihilation are proved in exact arithmetic; that "
                             "the rank is no larger is");
    verdict_set_method(verdict, q.was_exact);
    return conclude(context, a.R, WC_OK);
}

/* Each engine stalls on some inputs that the other does at once, so they take turns under budgets
 * that grow. Budgets count work and not time, so a run repeats exactly.
 *
 * As a rule the exact engine gets only a glance before the modular one starts, since its
 * expressions swell in many symbols. Two kinds of question are open contests. A derivative of order
 * n takes the exact engine n steps, but the trace n^2 steps, each replayed for every point and
 * prime. And in one or two symbols there is little to swell. There the exact engine also gets turns
 * during replay, in proportion to the work of that, and goes on from where it stopped. */
#include "groebner/solve.h"

#include <math.h>

#include "groebner/macaulay.h"

enum {
    RETRIES = 12, /* of the modular engine, after bad luck */
    GROWTH = 4,   /* of the budget, from round to round */
    FIRST_LINE_LIMIT = 1 << 12,
    LINE_GROWTH = 8,
    CONTEST_ORDER = 8,
    CONTEST_SYMBOLS = 2,
    /* The exact engine's estimates assume schoolbook products, and are about this much too high
     * in so few symbols. The section "engines" of the benchmark shows the effect. */
    EXACT_DISCOUNT = 4
};
/* Rough nanoseconds. */
static const double GLANCE = 4e5, FIRST_BUDGET = 1e9, FIRST_CONTEST_BUDGET = 2e6,
                    LAST_BUDGET = 256e9;
static const double REVIEW_GROWTH = 1.3; /* of the modular work, between turns during replay */

typedef struct {
    setback setback;
    wc_status status; /* if there is none */
} attempt;

typedef struct {
    wc_context *context;
    const linear_system *system;
    question *q;

    /* What the exact engine has done so far. */
    calc *exact;
    double granted; /* to that calculator */
    bool has_basis;
    op_list basis;
    attempt exact_result;
    slong exact_turns;

    bool is_contest;
    double exact_share; /* there: its budget for each unit of modular work */
    work_meter meter;   /* of the modular engine, in a contest */
} race;

static void race_clear(race *r) {
    calc_release(&r->exact);
    ops_clear(&r->basis);
}

static attempt refuse_infinite(const race *r, slong direction) {
    const char *name = r->system->R->names.at[direction];
    return (attempt){NO_SETBACK,
                     REFUSE(r->context,
                            "%s: the rank is infinite in the direction of %s: the ideal holds no "
                            "ODE in d%s alone",
                            r->system->position, name, name)};
}

static bool take_shortcut(question *q, const op_list *groebner, const tuples *standard) {
    q->was_direct = q->shortcut && q->shortcut(q->data, groebner, standard);
    return q->was_direct;
}

static attempt ask(const question *q, module *M, node_list *outputs) {
    const wc_status status = calc_ok(M->C) ? q->ask(q->data, M, outputs) : WC_OK;
    return (attempt){M->C->setback, status};
}

static bool went_well(attempt tried) {
    return tried.setback == NO_SETBACK && tried.status == WC_OK;
}

/* The exact engine */

static attempt answer_exactly(question *q, module *M) {
    OWNED node_list outputs = {0};
    const attempt asked = ask(q, M, &outputs);
    if (!went_well(asked))
        return asked;
    ratfuns_clear(&q->answers);
    q->pole = calc_finish(M->C, &q->answers, outputs.at, outputs.count, q->at);
    return (attempt){M->C->setback, WC_OK};
}

/* The budget is for all turns together. Buchberger's algorithm starts afresh until it has finished.
 */
static attempt run_exact(race *r, double budget) {
    const linear_system *system = r->system;
    const ring *R = system->R;
    if (system->ideal && !r->has_basis) {
        r->has_basis = buchberger(&r->basis, system->ideal, R, false, budget, r->context);
        if (!r->has_basis)
            return (attempt){TOO_LARGE, WC_OK};
    }
    if (r->exact)
        calc_resume_exact(r->exact, budget);
    else
        r->exact = calc_new_exact(r->context, R->F, R->vars, budget);
    LOCAL_MODULE M = {0};
    if (!system->ideal) {
        module_init_connection(&M, r->exact, R, system->connection, system->rank,
                               system->vector_of_one);
        return answer_exactly(r->q, &M);
    }
    const slong direction = unbounded_direction(&r->basis, R);
    SCOPED(tuples_clear) tuples standard = {0};
    if (direction < 0 && !standard_monomials(&standard, &r->basis, R))
        return (attempt){NO_SETBACK, GIVE_UP(r->context, "%s: the rank is above the limit of %d",
                                             system->position, LIMIT_RANK)};
    if (take_shortcut(r->q, &r->basis, direction < 0 ? &standard : NULL))
        return (attempt){NO_SETBACK, WC_OK};
    if (direction >= 0)
        return refuse_infinite(r, direction);
    module_from_groebner(&M, r->exact, &r->basis, &standard, R);
    return answer_exactly(r->q, &M);
}

/* True if it has answered. */
static bool give_exact_turn(race *r, double budget) {
    if (budget <= r->granted)
        return false;
    r->granted = budget;
    r->exact_turns++;
    r->exact_result = run_exact(r, budget);
    r->q->was_exact = r->exact_result.setback == NO_SETBACK;
    return r->q->was_exact;
}

/* Called during replay. The modular engine stops unless its limit is raised. */
static void review(void *data) {
    race *r = data;
    if (!r->q->was_exact && !give_exact_turn(r, r->exact_share * r->meter.spent))
        r->meter.limit = REVIEW_GROWTH * r->meter.spent;
}

/* The modular engine */

static attempt answer_traced(race *r, module *M) {
    question *q = r->q;
    calc *C = M->C;
    OWNED node_list outputs = {0};
    const attempt asked = ask(q, M, &outputs);
    if (!went_well(asked))
        return asked;
    const slong turns = r->exact_turns;
    SCOPED(ratfuns_clear) ratfun_list answers;
    r->context->meter = r->is_contest ? &r->meter : NULL;
    const slong pole = calc_finish(C, &answers, outputs.at, outputs.count, q->at);
    r->context->meter = NULL;
    if (q->was_exact)
        return r->exact_result;
    ratfuns_clear(&q->answers);
    SWAP(q->answers, answers);
    q->pole = pole;
    if (r->exact_turns == turns)
        return (attempt){C->setback, WC_OK};
    /* The exact engine was stopped in the middle of writing to the question's data. */
    C->budget = INFINITY;
    outputs.count = 0;
    return ask(q, M, &outputs);
}

/* The Macaulay matrix has a graded order. For another, only the exact engine has the Groebner
 * basis. */
static attempt answer_infinite(race *r, const op_list *basis, slong direction) {
    question *q = r->q;
    if (q->needs_basis && !order_is_graded(&r->system->R->order)) {
        give_exact_turn(r, INFINITY);
        return r->exact_result;
    }
    if (take_shortcut(q, q->needs_basis ? basis : NULL, NULL))
        return (attempt){NO_SETBACK, WC_OK};
    return refuse_infinite(r, direction);
}

static attempt run_modular(race *r, double budget, slong line_limit) {
    const linear_system *system = r->system;
    const ring *R = system->R;
    const slong points = r->q->is_verdict ? VERDICT_POINTS : WORKING_POINTS;
    SCOPED(calc_release)
    calc *C = calc_new_traced(r->context, R->F, R->vars, budget, points, line_limit);
    LOCAL_MODULE M = {0};
    if (!system->ideal) {
        module_init_connection(&M, C, R, system->connection, system->rank, system->vector_of_one);
        return answer_traced(r, &M);
    }
    LOCAL_OPS basis = {0};
    const bool wants_basis = r->q->needs_basis && order_is_graded(&R->order);
    const slong direction = module_learn(&M, wants_basis ? &basis : NULL, C, system->ideal, R);
    if (!calc_ok(C))
        return (attempt){C->setback, WC_OK};
    return direction < 0 ? answer_traced(r, &M) : answer_infinite(r, &basis, direction);
}

static attempt give_modular_turn(race *r, double budget, slong line_limit) {
    attempt tried = {UNLUCKY, WC_OK};
    for (slong retry = 0; retry < RETRIES && tried.setback == UNLUCKY; retry++)
        tried = run_modular(r, budget, line_limit);
    return tried;
}

static attempt take_turns(race *r) {
    const bool both = r->context->engine == ENGINE_AUTO;
    if (both && give_exact_turn(r, GLANCE))
        return r->exact_result;
    slong line_limit = FIRST_LINE_LIMIT;
    double budget = r->is_contest ? FIRST_CONTEST_BUDGET : FIRST_BUDGET;
    while (budget <= LAST_BUDGET) {
        const attempt tried = give_modular_turn(r, budget, line_limit);
        if (tried.setback == NO_SETBACK)
            return tried;
        if (both && give_exact_turn(r, r->is_contest ? r->exact_share * budget : budget))
            return r->exact_result;
        budget *= GROWTH;
        line_limit = FLINT_MIN(line_limit * LINE_GROWTH, WORD(1) << REPLAY_ROOT_BITS);
    }
    return (attempt){TOO_LARGE, WC_OK};
}

wc_status solve(wc_context *context, const linear_system *system, question *q) {
    q->pole = -1;
    q->was_exact = q->was_direct = false;
    reseed(context, system->input);
    SCOPED(race_clear) race r = {.context = context, .system = system, .q = q};
    const bool has_few_symbols = system->R->names.count <= CONTEST_SYMBOLS;
    r.is_contest = context->engine == ENGINE_AUTO && !q->is_verdict /* which needs no replay */ &&
                   (q->order >= CONTEST_ORDER || has_few_symbols);
    r.exact_share = has_few_symbols ? EXACT_DISCOUNT : 1;
    r.meter = (work_meter){.limit = FIRST_CONTEST_BUDGET, .review = review, .data = &r};
    attempt tried = context->engine == ENGINE_EXACT ? (attempt){TOO_LARGE, WC_OK} : take_turns(&r);
    if (tried.setback != NO_SETBACK) {
        give_exact_turn(&r, INFINITY);
        tried = r.exact_result;
    }
    /* With no bound on its work, the exact engine stops only where the field has failed. */
    assert(tried.setback == NO_SETBACK || field_failure(system->R->F));
    return conclude(context, system->R, tried.status);
}

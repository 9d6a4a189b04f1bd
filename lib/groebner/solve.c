/* Each engine stalls on some inputs that the other does at once, so in turn each gets a budget
 * that grows. Budgets count work and not time, so a run repeats exactly. */
#include "groebner/solve.h"

#include <math.h>

#include "groebner/macaulay.h"

enum { RETRIES = 12, GROWTH = 4, FIRST_LINE_LIMIT = 1 << 12, MODULAR_ROUNDS = 5 };
static const double GLANCE = 4e5, FIRST_BUDGET = 1e9; /* rough nanoseconds */

typedef struct {
    setback result;
    wc_status status; /* if NO_SETBACK */
} attempt;

static attempt answer(module *M, question *q) {
    calc *C = M->C;
    OWNED node_list outputs = {0};
    const wc_status status = calc_ok(C) ? q->ask(q->data, M, &outputs) : WC_OK;
    if (!calc_ok(C) || status != WC_OK)
        return (attempt){C->setback, status};
    ratfuns_clear(&q->answers);
    q->pole = calc_finish(C, &q->answers, outputs.at, outputs.count, q->at);
    return (attempt){C->setback, WC_OK};
}

static attempt refuse_infinite(wc_context *context, const linear_system *system, slong direction) {
    const char *name = system->R->names.at[direction];
    return (attempt){
        NO_SETBACK,
        REFUSE(
            context,
            "%s: the rank is infinite in the direction of %s: the ideal holds no ODE in d%s alone",
            system->position, name, name)};
}

static attempt try_exact(wc_context *context, const linear_system *system, question *q,
                         double budget) {
    const ring *R = system->R;
    SCOPED(calc_release) calc *C = calc_new_exact(context, R->F, R->vars, budget);
    LOCAL_MODULE M = {0};
    q->was_exact = true;
    if (!system->ideal) {
        module_init_connection(&M, C, R, system->connection, system->rank, system->vector_of_one);
        return answer(&M, q);
    }
    LOCAL_OPS basis = {0};
    if (!buchberger(&basis, system->ideal, R, false, budget, context))
        return (attempt){TOO_LARGE, WC_OK};
    const slong direction = unbounded_direction(&basis, R);
    SCOPED(tuples_clear) tuples standard = {0};
    if (direction < 0 && !standard_monomials(&standard, &basis, R))
        return (attempt){NO_SETBACK, GIVE_UP(context, "%s: the rank is above the limit of %d",
                                             system->position, LIMIT_RANK)};
    if (q->shortcut &&
        (q->was_direct = q->shortcut(q->data, &basis, direction < 0 ? &standard : NULL)))
        return (attempt){NO_SETBACK, WC_OK};
    if (direction >= 0)
        return refuse_infinite(context, system, direction);
    module_from_groebner(&M, C, &basis, &standard, R);
    return answer(&M, q);
}

/* The Macaulay matrix has a graded order. For another, only the exact engine has the Groebner
 * basis. */
static attempt answer_infinite(wc_context *context, const linear_system *system, question *q,
                               const op_list *basis, slong direction) {
    if (q->needs_basis && !order_is_graded(&system->R->order))
        return try_exact(context, system, q, INFINITY);
    if (q->shortcut && (q->was_direct = q->shortcut(q->data, q->needs_basis ? basis : NULL, NULL)))
        return (attempt){NO_SETBACK, WC_OK};
    return refuse_infinite(context, system, direction);
}

static attempt try_modular(wc_context *context, const linear_system *system, question *q,
                           double budget, slong line_limit) {
    const ring *R = system->R;
    attempt tried = {UNLUCKY, WC_OK};
    q->was_exact = false;
    for (slong retry = 0; retry < RETRIES && tried.result == UNLUCKY; retry++) {
        SCOPED(calc_release)
        calc *C = calc_new_traced(context, R->F, R->vars, budget,
                                  q->is_verdict ? VERDICT_POINTS : WORKING_POINTS, line_limit);
        LOCAL_MODULE M = {0};
        LOCAL_OPS basis = {0};
        slong direction = -1;
        if (system->ideal)
            direction =
                module_learn(&M, q->needs_basis && order_is_graded(&R->order) ? &basis : NULL, C,
                             system->ideal, R);
        else
            module_init_connection(&M, C, R, system->connection, system->rank,
                                   system->vector_of_one);
        if (!calc_ok(C))
            tried = (attempt){C->setback, WC_OK};
        else
            tried = direction < 0 ? answer(&M, q)
                                  : answer_infinite(context, system, q, &basis, direction);
    }
    return tried;
}

static attempt take_turns(wc_context *context, const linear_system *system, question *q) {
    const bool both = context->engine == ENGINE_AUTO;
    attempt tried = both ? try_exact(context, system, q, GLANCE) : (attempt){TOO_LARGE, WC_OK};
    double budget = FIRST_BUDGET;
    slong line_limit = FIRST_LINE_LIMIT;
    for (slong round = 0; round < MODULAR_ROUNDS && tried.result != NO_SETBACK; round++) {
        tried = try_modular(context, system, q, budget, line_limit);
        if (tried.result != NO_SETBACK && both)
            tried = try_exact(context, system, q, budget);
        budget *= GROWTH;
        line_limit = FLINT_MIN(line_limit * 8, WORD(1) << REPLAY_ROOT_BITS);
    }
    return tried;
}

wc_status solve(wc_context *context, const linear_system *system, question *q) {
    q->pole = -1;
    reseed(context, system->input);
    attempt tried = {TOO_LARGE, WC_OK};
    if (context->engine != ENGINE_EXACT)
        tried = take_turns(context, system, q);
    if (tried.result != NO_SETBACK)
        tried = try_exact(context, system, q, INFINITY);
    return conclude(context, system->R, tried.status);
}

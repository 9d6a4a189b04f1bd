/* The regulator is expanded first, so t^eps becomes logarithms. The local solutions whose orders 0
 * are independent are then a basis over the series, and matching to it costs no orders. */
#include "local/limit.h"

#include "local/regions.h"

static wc_status give_up(wc_context *context, const char *reason) {
    return GIVE_UP(context, "no limits can be found, since %s; end at a regular point", reason);
}

static void shape_classes(limit_plan *plan, slong rank) {
    const origin *o = plan->o;
    const space *S = o->B.S;
    slong lowest_shift = 0;
    EACH (i, rank)
        lowest_shift = FLINT_MIN(lowest_shift, o->shifts[i]);
    EACH (k, o->exponents.count) {
        slong first = 0, last = 0;
        cover_exponents(&first, &last, o->exponents.at + k, o);
        bool is_known = first < 0; /* its class starts at another */
        EACH (c, plan->classes.count)
            is_known |= ratfun_equal(&plan->classes.at[c].exponent, o->exponents.at + k, S->F);
        if (is_known)
            continue;
        last = FLINT_MAX(last, steps_to_reach(o->exponents.at + k, NULL, S) - lowest_shift);
        PUSH(plan->classes, (leading_terms){ratfun_copy(o->exponents.at + k, S->F), rank, last + 1,
                                            .orders = plan->orders});
    }
}

wc_status solve_for_basis(leading_list *classes, wc_context *context, const origin *o,
                          const slong *scales) {
    const slong rank = o->B.rank, orders = classes->at->orders;
    for (slong lanes = orders, found = 0; found < rank; lanes++) {
        found = 0;
        EACH (c, classes->count) {
            leading_terms *L = classes->at + c;
            L->lanes = lanes;
            if (!leading_prepare(L, 0, o->B.S))
                return give_up(context, "the series at the end are too large");
            leading_solve(L, o, scales);
            if (L->E.is_undecided)
                return give_up(context, "the series at the end depend on roots");
            found += leading_free_count(L);
        }
        TRY(space_conclude(context, o->B.S));
        const bool is_possible = found <= rank && lanes <= rank * orders;
        assert(is_possible || o->B.S->constants->count);
        if (!is_possible)
            return give_up(context,
                           "the exponents there may be related in a way that is not known");
    }
    return WC_OK;
}

/* Null if it is 0 in every solution. */
static exact_sum *coefficient_of(limit_plan *plan, const slong *scales, slong c, slong m,
                                 slong lane, slong unknown) {
    leading_terms *L = plan->classes.at + c;
    exact_sum *by_order = NEW(exact_sum, L->orders);
    bool is_zero = true;
    EACH (a, L->orders) {
        leading_add_unknown(L, plan->o, scales, m, lane, unknown, a);
        by_order[a] = echelon_take(&L->E);
        is_zero &= !by_order[a].count;
    }
    if (is_zero)
        flint_free(by_order);
    return is_zero ? NULL : by_order;
}

static void find_lasting_terms(limit_plan *plan, const slong *scales, slong c) {
    const leading_terms *L = plan->classes.at + c;
    const space *S = plan->o->B.S;
    const slong last = steps_within(&L->exponent, NULL, S);
    const bool is_integer = exponent_is_integer(&L->exponent, S);
    EACH (i, L->rank)
        EACH (m, L->terms) {
            const slong power = m + plan->o->shifts[i];
            if (power > last)
                break;
            EACH (lane, L->lanes) {
                exact_sum *by_order = coefficient_of(plan, scales, c, m, lane, i);
                if (!by_order)
                    continue;
                const bool is_constant = is_integer && power == last && !lane;
                PUSH(plan->lasting, (lasting_term){i, c, is_constant, by_order});
                if (!is_constant)
                    PUSH(plan->further_rows, (int32_t)i);
            }
        }
}

wc_status limit_plan_init(limit_plan *plan, wc_context *context, const slong *scales,
                          slong orders) {
    origin *o = plan->o;
    plan->orders = orders;
    const char *reason = adjoin_zeros(&o->exponents, &o->other_exponents, o->B.S);
    if (reason)
        return GIVE_UP(context, "the exponents at the end are irrational, and %s", reason);
    plan->residue = origin_residue(plan->o, scales);
    shape_classes(plan, o->B.rank);
    TRY(solve_for_basis(&plan->classes, context, o, scales));
    EACH (c, plan->classes.count) {
        const leading_terms *L = plan->classes.at + c;
        EACH (column, L->rank * L->terms * L->lanes)
            if (!L->E.is_solved[column])
                PUSH(plan->basis, (local_solution){c, column});
    }
    if (plan->goal.terms || plan->goal.is_regulated)
        TRY(plan_regions(plan, context, scales));
    else
        EACH (c, plan->classes.count)
            find_lasting_terms(plan, scales, c);
    return conclude(context, o->B.S->R, WC_OK);
}

void limit_goal_clear(limit_goal *goal) {
    ratfun_clear(&goal->distance);
    ratfun_clear(&goal->direction);
}

void limit_plan_clear(limit_plan *plan) {
    limit_goal_clear(&plan->goal);
    EACH (k, plan->groups.count)
        ratfun_clear(&plan->groups.at[k].exponent);
    flint_free(plan->groups.at);
    flint_free(plan->row_scales.at);
    origin_free(plan->o);
    matrix_clear(&plan->residue);
    leading_list_clear(&plan->classes);
    flint_free(plan->basis.at);
    EACH (k, plan->lasting.count) {
        EACH (a, plan->orders)
            exact_sum_clear(plan->lasting.at[k].by_order + a);
        flint_free(plan->lasting.at[k].by_order);
    }
    flint_free(plan->lasting.at);
    flint_free(plan->further_rows.at);
    *plan = (limit_plan){0};
}

static void evaluate_column(acb_t out, const exact_sum *sum, slong column, evaluator e) {
    EACH (k, sum->count)
        if (sum->at[k].column == column)
            evaluate_constant(out, &sum->at[k].coefficient, e);
}

static balls lasting_terms_of(const limit_plan *plan, local_solution solution, evaluator e) {
    const balls terms = balls_new(plan->lasting.count * plan->orders);
    EACH (k, plan->lasting.count)
        if (plan->lasting.at[k].class_index == solution.class_index)
            EACH (a, plan->orders)
                evaluate_column(terms.at + k * plan->orders + a, plan->lasting.at[k].by_order + a,
                                solution.column, e);
    return terms;
}

static balls seeds_of(const leading_terms *L, slong free_column, evaluator e) {
    const balls seeds = balls_new(L->E.columns);
    EACH (m, L->terms)
        EACH (lane, L->lanes)
            EACH (slot, L->rank * L->orders) {
                const slong column = leading_column(L, m, lane, slot / L->orders, slot % L->orders);
                acb_ptr seed = seeds.at + seed_index(L, m, lane, 0, L->orders) + slot;
                if (column == free_column)
                    acb_one(seed);
                evaluate_column(seed, L->E.solutions + column, free_column, e);
            }
    return seeds;
}

void local_basis_init(local_basis *end, const limit_plan *plan, working_accuracy accuracy,
                      const balls *roots, const wc_context *context) {
    const slong rank = plan->basis.count;
    *end = (local_basis){plan, .lasting = NEW(balls, rank), .values = NEW(balls, rank)};
    local_step_init(&end->at, plan->o, &plan->residue, accuracy, roots);
    const evaluator e = {plan->o->B.S, roots, fine_precision(accuracy.precision)};
    LOCAL_BALLS exponent = balls_new(accuracy.orders);
    EACH (b, rank) {
        const leading_terms *L = plan->classes.at + plan->basis.at[b].class_index;
        evaluate_constant(exponent.at, &L->exponent, e);
        end->is_hopeless |= frobenius_is_hopeless(&end->at, exponent.at);
        end->lasting[b] = lasting_terms_of(plan, plan->basis.at[b], e);
        LOCAL_BALLS seeds = seeds_of(L, plan->basis.at[b].column, e);
        end->values[b] = balls_new(rank * accuracy.orders);
        frobenius_add_value(end->values + b, &end->at, L, &exponent, &seeds, context);
    }
    acb_mat_init(&end->inverse, rank, rank);
    EACH (i, rank)
        EACH (b, rank)
            acb_set(acb_mat_entry(&end->inverse, i, b), end->values[b].at + i * accuracy.orders);
    if (!acb_mat_inv(&end->inverse, &end->inverse, e.precision))
        acb_mat_indeterminate(&end->inverse);
}

void local_basis_clear(local_basis *end) {
    if (!end->plan)
        return;
    EACH (b, end->plan->basis.count) {
        balls_clear(end->lasting + b);
        balls_clear(end->values + b);
    }
    flint_free(end->lasting);
    flint_free(end->values);
    acb_mat_clear(&end->inverse);
    local_step_clear(&end->at);
}

/* The series c_b for which the sum of c_b times solution b is the value. */
static void match(balls *c, const local_basis *end, const balls *value) {
    const slong rank = end->plan->basis.count, orders = end->plan->orders,
                precision = fine_precision(end->at.g.accuracy.precision);
    LOCAL_ACB(rest);
    EACH (k, orders)
        EACH (i, rank) {
            acb_set(rest, value->at + i * orders + k);
            EACH (b, rank)
                EACH (a, k)
                    acb_submul(rest, c->at + b * orders + a, end->values[b].at + i * orders + k - a,
                               precision);
            EACH (b, rank)
                acb_addmul(c->at + b * orders + k, acb_mat_entry(&end->inverse, b, i), rest,
                           precision);
        }
}

void take_limits(acb_ptr out, const local_basis *end, const balls *value) {
    const limit_plan *plan = end->plan;
    const slong rank = plan->basis.count, orders = plan->orders,
                precision = fine_precision(end->at.g.accuracy.precision);
    LOCAL_BALLS c = balls_new(rank * orders), term = balls_new(orders);
    match(&c, end, value);
    slong next_row = rank;
    EACH (k, plan->lasting.count) {
        const lasting_term *t = plan->lasting.at + k;
        acb_ptr row = out + (t->is_constant ? t->unknown : next_row++) * orders;
        EACH (b, rank) {
            _acb_poly_mullow_classical(term.at, end->lasting[b].at + k * orders, orders,
                                       c.at + b * orders, orders, orders, precision);
            _acb_vec_add(row, row, term.at, orders, precision);
        }
    }
    if (plan->goal.terms)
        restate_terms(out + rank * orders, plan, (evaluator){plan->o->B.S, NULL, precision});
}

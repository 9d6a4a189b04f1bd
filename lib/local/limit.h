/* Limits at a singular end, order by order in the regulator, and what else is read off there. */
#pragma once

#include "local/frobenius.h"

/* The solution in which one free column is 1, and the others 0. */
typedef struct {
    slong class_index, column;
} local_solution;

/* A term of an unknown's series at the end that does not tend to 0, or that is asked for. */
typedef struct {
    slong unknown, class_index;
    bool is_constant;
    exact_sum *by_order; /* in the free columns */
} lasting_term;

typedef struct {
    slong terms;       /* so many powers in each class, in the place of the limit; or 0 */
    bool is_regulated; /* the limit leaves out the powers whose exponents have the regulator */
    /* The terms are in powers of |direction| times this function, which starts with t or t^2. */
    ratfun distance, direction;
} limit_goal;

void limit_goal_clear(limit_goal *goal);

/* The terms of one unknown in one class: a further row for each power and lane. */
typedef struct {
    slong unknown;
    ratfun exponent; /* of t in the first */
    slong powers, lanes, first_row;
} term_group;

/* What is read off has a row for each unknown's constant term, and then further rows. */
typedef struct {
    origin *o;
    limit_goal goal;
    matrix residue;
    slong orders;
    leading_list classes;
    VEC(local_solution) basis;
    VEC(lasting_term) lasting;
    int_list further_rows; /* the unknown of each lasting term that is not constant */
    VEC(slong) row_scales; /* the first order of each row; empty if that is the unknown's scale */
    VEC(term_group) groups;
} limit_plan;

/* The origin, which suits the scales, and the goal are set. Clear the plan whatever the status. */
wc_status limit_plan_init(limit_plan *plan, wc_context *context, const slong *scales, slong orders);
/* Solves the classes, with more and more lanes until there is a solution for each unknown. The
 * scales are as for leading_solve. */
wc_status solve_for_basis(leading_list *classes, wc_context *context, const origin *o,
                          const slong *scales);
void limit_plan_clear(limit_plan *plan);

/* The basis in numbers. */
typedef struct {
    const limit_plan *plan;
    local_step at;
    balls *values, *lasting; /* by solution: at the recurrence's step, and its lasting terms */
    acb_mat_struct inverse;  /* of the values at the order 0; not finite if they may be dependent */
    bool is_hopeless;        /* as frobenius_is_hopeless, for some solution */
} local_basis;

/* The roots have their values at the end. Threads may call these side by side. */
void local_basis_init(local_basis *end, const limit_plan *plan, working_accuracy accuracy,
                      const balls *roots, const wc_context *context);
void local_basis_clear(local_basis *end);
/* From a solution's value at the step, all rows of the plan. */
void take_limits(acb_ptr out, const local_basis *end, const balls *value);

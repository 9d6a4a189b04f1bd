/* The stages of the search; lib/README.md has the outline. The normalized form is unique once the
 * basis is fixed at the base point. So its residues can be read on the axes through that point
 * alone, where the other variables are numbers, and only the gauge matrix needs all of them
 * symbolic. */
#include "epsform/search.h"

#include "epsform/intertwine.h"
#include "epsform/simplify.h"

/* Values of epsilon at which to read the residues; a special one loses information. */
static const slong SAMPLES[] = {5, -97, 1009};

typedef struct {
    calc *C;
    const problem *task;
    slong rank;
    const char **stage;
    int32_t *ends;      /* of each row's diagonal block */
    node_list residues; /* matrices that span those of the normalized form */
    axis last;          /* the last axis through the base point */
} search;

static void search_clear(search *s) {
    flint_free(s->ends);
    flint_free(s->residues.at);
    axis_clear(&s->last);
}

static void enter(const search *s, const char *stage) {
    if (calc_ok(s->C))
        *s->stage = stage;
    progress(s->task->context, stage, 0, 0);
}

static wc_status normalize_axis(axis *a, const search *s, slong variable, const bool *fixed) {
    axis_clear(a);
    axis_init(a, s->C, s->task, variable, fixed);
    for (slong i = 0; i < s->task->blocks.count && calc_ok(s->C); i++) {
        enter(s, "diagonal blocks");
        TRY(normalize_block(a, i));
    }
    enter(s, "off-diagonal blocks");
    clear_off_diagonal_poles(a);
    return WC_OK;
}

/* Writes the coefficient of u^c in the block to the c-th of some square matrices of this rank. */
static void spread_block(node *corner, const poly_matrix *block, slong rank, slong degree) {
    EACH (i, block->rows)
        EACH (j, block->columns) {
            const poly *p = poly_entry(block, i, j);
            EACH (c, FLINT_MIN(p->count, degree))
                corner[(c * rank + i) * rank + j] = p->at[c];
        }
}

/* A residue is a polynomial modulo its place; each of its coefficients is a constant matrix. */
static wc_status collect_residue(search *s, const axis *a, slong where) {
    const problem *task = s->task;
    const place *at = a->X.places.at + where;
    const slong size = s->rank * s->rank, degree = at->base->degrees[a->X.variable];
    OWNED node *coefficients = NEW(node, size * degree);
    for (slong i = 0, row = 0; i < task->blocks.count; row += task->blocks.at[i++].count)
        for (slong j = 0, column = 0; j <= i; column += task->blocks.at[j++].count) {
            LOCAL_POLY_MATRIX residue =
                fraction_leading(&a->X, axis_block(a, a->form, i, j), where, 1,
                                 task->blocks.at[i].count, task->blocks.at[j].count);
            if (!poly_matrix_is_zero(&residue) && at->base->degrees[task->eps]) {
                OWNED buffer which = {0}, shown = {0};
                set_error(task->context, NO_FORM "%s is singular at %s, which moves with %s",
                          show_block(&which, task, i), show_place(&shown, a, where),
                          task->R->names.at[task->eps]);
                return WC_FALSE;
            }
            spread_block(coefficients + row * s->rank + column, &residue, s->rank, degree);
        }
    EACH (c, degree) {
        bool known = nodes_are_zero(coefficients + c * size, size);
        for (slong r = 0; r < s->residues.count && !known; r += size)
            known = nodes_equal(s->residues.at + r, coefficients + c * size, size);
        if (!known)
            EACH (k, size)
                PUSH(s->residues, coefficients[c * size + k]);
    }
    return WC_OK;
}

static wc_status collect_residues(search *s) {
    bool fixed[LIMIT_SYMBOLS];
    memset(fixed, true, sizeof fixed);
    for (slong variable = 0; variable < s->task->R->vars && calc_ok(s->C); variable++) {
        TRY(normalize_axis(&s->last, s, variable, fixed));
        for (slong k = 0; k < s->last.X.places.count && calc_ok(s->C); k++)
            TRY(collect_residue(s, &s->last, k));
    }
    return WC_OK;
}

/* False on a pole, or if the calculator stops. */
static bool evaluate(ratfun_list *values, const search *s, const node *outputs, slong count,
                     const assignment *at) {
    return calc_finish(s->C, values, outputs, count, at) < 0 && calc_ok(s->C);
}

/* If there is an epsilon-form, its residues are conjugate to these at any general epsilon, over it.
 */
static bool sample_target(node *target, const search *s, slong sample) {
    const field *F = s->C->F;
    SCOPED(assignment_clear) assignment at;
    assignment_init(&at, F->symbols);
    at.is_set[s->task->eps] = true;
    at.count = 1;
    fmpq_set_si(at.values + s->task->eps, sample, 1);
    SCOPED(ratfuns_clear) ratfun_list values;
    if (!evaluate(&values, s, s->residues.at, s->residues.count, &at))
        return false;
    SCOPED(matrices_clear) matrix_list residues = {0};
    const slong size = s->rank * s->rank;
    EACH (k, values.count)
        ratfun_div_si(values.at + k, values.at + k, sample, F);
    for (slong first = 0; first < values.count; first += size)
        PUSH(residues, matrix_take(values.at + first, s->rank, s->rank, F));
    enter(s, "making the numbers small");
    simplify_residues(&residues, s->ends, F);
    LOCAL_RATFUN(eps, F);
    ratfun_set_symbol(&eps, s->task->eps, F);
    const node scale = calc_value(s->C, &eps);
    EACH (r, residues.count)
        EACH (k, size)
            target[r * size + k] =
                calc_mul(s->C, scale, calc_value(s->C, residues.at[r].entries.at + k));
    return true;
}

static bool factor_out_epsilon(node *K, const search *s) {
    const slong count = s->residues.count / (s->rank * s->rank);
    OWNED node *target = NEW(node, s->residues.count);
    OWNED int32_t *whole = NEW(int32_t, s->rank);
    EACH (i, s->rank)
        whole[i] = (int32_t)s->rank;
    EACH (k, COUNT_OF(SAMPLES)) {
        enter(s, "factoring out epsilon");
        if (!sample_target(target, s, SAMPLES[k]))
            continue;
        enter(s, "factoring out epsilon");
        if (find_intertwiner(s->C, K, s->residues.at, target, count, s->rank, s->ends))
            return true;
        /* A form may exist that does not respect the blocks. */
        if (k == 1 && s->task->blocks.count > 1 &&
            find_intertwiner(s->C, K, s->residues.at, target, count, s->rank, whole))
            return true;
    }
    return false;
}

static slong block_of_row(const problem *task, slong row) {
    slong index = 0;
    while (row >= task->blocks.at[index].count)
        row -= task->blocks.at[index++].count;
    return index;
}

/* Failing at a few values of epsilon proves nothing, but this does. If the residues M were
 * eps K S K^-1 with S free of eps, then X = K' K^-1 would solve X M - M X = M' - M/eps, where the
 * prime is d/d eps. That is a linear system for X, and a contradiction in it rules out every K. */
static wc_status explain_failure(const search *s) {
    const problem *task = s->task;
    const field *F = s->C->F;
    const char *eps = task->R->names.at[task->eps];
    const slong count = s->residues.count;
    SCOPED(ratfuns_clear) ratfun_list values;
    OWNED node *M = NEW(node, count), *D = NEW(node, count);
    slong obstructed = -1;
    if (evaluate(&values, s, s->residues.at, count, NULL)) {
        LOCAL_RATFUN(slope, F);
        EACH (k, count) {
            M[k] = calc_value(s->C, values.at + k);
            ratfun_derivative(&slope, values.at + k, task->eps, F);
            ratfun_times_factor(values.at + k, factor_of_symbol(F, task->eps), -1, F);
            ratfun_sub(&slope, &slope, values.at + k, F);
            D[k] = calc_value(s->C, &slope);
        }
        obstructed =
            find_obstructed_entry(s->C, M, D, count / (s->rank * s->rank), s->rank, s->ends);
    }
    if (obstructed < 0)
        return GIVE_UP(task->context,
                       "stopped while factoring out %s: the system is Fuchsian with normalized "
                       "eigenvalues, but no constant change of basis was found that frees the "
                       "residues of it",
                       eps);
    OWNED buffer dependent = {0}, other = {0};
    const slong row = block_of_row(task, obstructed / s->rank),
                column = block_of_row(task, obstructed % s->rank);
    set_error(task->context,
              NO_FORM "no constant change of basis frees the residues of %s; it stays in the "
                      "coupling of %s to %s",
              eps, show_block(&dependent, task, row),
              row == column ? "itself" : show_block(&other, task, column));
    return WC_FALSE;
}

/* A short program for what a long one computed, since many probes will run it. */
static void shorten(const search *s, node *nodes, slong count) {
    SCOPED(ratfuns_clear) ratfun_list values;
    if (evaluate(&values, s, nodes, count, NULL))
        EACH (k, count)
            nodes[k] = calc_value(s->C, values.at + k);
}

/* T(x)/T(base) is unique, so it is the product of the steps along a path of axes from the base. */
static wc_status walk_axes(node *T, search *s) {
    const slong vars = s->task->R->vars, size = s->rank * s->rank;
    OWNED node *step = NEW(node, size), *before = NEW(node, size);
    bool fixed[LIMIT_SYMBOLS];
    for (slong variable = vars - 1; variable >= 0 && calc_ok(s->C); variable--) {
        EACH (i, vars)
            fixed[i] = i < variable;
        if (variable < vars - 1)
            TRY(normalize_axis(&s->last, s, variable, fixed));
        axis_transformation(&s->last, step);
        memcpy(before, T, (size_t)size * sizeof *T);
        EACH (row, s->rank)
            multiply_row(s->C, T + row * s->rank, step + row * s->rank, before, s->rank);
        if (variable > 0 && variable == vars - 1)
            shorten(s, T, size);
    }
    return WC_OK;
}

wc_status search_gauge(matrix *g, const char **stage, calc *C, const problem *task) {
    const slong rank = task->order.count;
    SCOPED(search_clear)
    search s = {.C = C, .task = task, .rank = rank, .stage = stage, .ends = NEW(int32_t, rank)};
    for (slong i = 0, row = 0; i < task->blocks.count; row += task->blocks.at[i++].count)
        EACH (k, task->blocks.at[i].count)
            s.ends[row + k] = (int32_t)(row + task->blocks.at[i].count);
    TRY(collect_residues(&s));
    OWNED node *T = NEW(node, rank * rank), *inverse = NEW(node, rank * rank);
    if (!calc_ok(C) || !factor_out_epsilon(T, &s))
        return explain_failure(&s);
    TRY(walk_axes(T, &s));
    enter(&s, "reconstructing the gauge matrix");
    SCOPED(ratfuns_clear) ratfun_list values = {0};
    if (invert_nodes(C, inverse, T, rank) >= 0 ||
        !evaluate(&values, &s, inverse, rank * rank, NULL))
        return GIVE_UP(task->context, "stopped while reconstructing the gauge matrix");
    matrix_replace(g, matrix_zero(rank, rank, C->F));
    EACH (i, rank)
        EACH (j, rank)
            SWAP(*entry(g, i, task->order.at[j]), values.at[i * rank + j]);
    return WC_OK;
}

#include "calculus/trace.h"

#include "base/parallel.h"

enum { PER_NODE = 60, PER_OPERAND = 8, PER_TERM = 30 }; /* rough nanoseconds */
/* A node with the value of so small an integer at every point is taken for it. */
enum { SMALL_CONSTANT = 1 << 20 };

/* The node with these values, or -1. */
static node find_by_value(tracer *T, const ulong *values) {
    slong zeros = 0;
    EACH (k, T->points)
        zeros += !values[k];
    if (zeros && zeros < T->points)
        calc_stop(&T->base, UNLUCKY);
    if (zeros)
        return ZERO;
    const node n = map_get(&T->by_value, values[0]);
    if (n < 0)
        return -1;
    EACH (k, T->points)
        if (T->values[k].at[n] != values[k])
            return -1;
    return n;
}

/* n is the step that was just added to the program. */
static node record(tracer *T, node n, const ulong *values, ulong variables) {
    assert(n == T->lineages.count);
    EACH (k, T->points)
        PUSH(T->values[k], values[k]);
    PUSH(T->lineages, (lineage){.variables = variables});
    map_put(&T->by_value, values[0], n);
    return n;
}

static node trace_constant(tracer *T, const fmpq_t c) {
    const node n = slp_constant(&T->program, c);
    if (n < T->lineages.count)
        return n;
    ulong values[VERDICT_POINTS] = {0};
    EACH (k, T->points)
        if (!rational_mod(values + k, c, T->sites[k].mod) || !values[k])
            calc_stop(&T->base, UNLUCKY);
    return record(T, n, values, 0);
}

node trace_integer(tracer *T, const fmpz_t c) {
    return trace_constant(T, &(fmpq){*c, 1});
}

/* As find_by_value, but it also recognizes a small integer. */
static node find_known(tracer *T, const ulong *values) {
    const node n = find_by_value(T, values);
    const slong c =
        values[0] < SMALL_CONSTANT ? (slong)values[0] : (slong)(values[0] - T->sites[0].mod.n);
    if (n >= 0 || c < -SMALL_CONSTANT)
        return n;
    EACH (k, T->points)
        if (values[k] != (c < 0 ? T->sites[k].mod.n : 0) + (ulong)c)
            return -1;
    return trace_integer(T, &c);
}

node trace_poly(tracer *T, const qpoly *p) {
    const field *F = T->base.F;
    if (fmpq_mpoly_is_fmpq(p, F->q))
        return trace_constant(T, qpoly_content(p));
    ulong values[VERDICT_POINTS] = {0}, variables = 0;
    EACH (k, T->points)
        if (!qpoly_value(values + k, p, T->sites + k) || !values[k]) {
            calc_stop(&T->base, UNLUCKY);
            return ZERO;
        }
    const node known = find_by_value(T, values);
    if (known >= 0)
        return known;
    slong degrees[LIMIT_SYMBOLS];
    fmpq_mpoly_degrees_si(degrees, p, F->q);
    EACH (i, T->base.vars)
        if (degrees[i] > 0)
            variables |= variable_bit(i);
    PUSH(T->leaves, ratfun_zero(F));
    ratfun_set_qpoly(&LAST(T->leaves), p, F);
    return record(T, slp_input(&T->program), values, variables);
}

static node trace_dot(calc *C, const node *pairs, slong count) {
    tracer *T = as_tracer(C);
    ulong values[VERDICT_POINTS] = {0}, variables = 0;
    EACH (k, T->points)
        values[k] = pairs_value(pairs, count, T->values[k].at, T->values[k].at, T->sites[k].mod);
    const node known = find_known(T, values);
    if (T->program.operands.count > INT32_MAX / 2)
        calc_stop(C, TOO_LARGE);
    calc_spend(C, PER_NODE + PER_OPERAND * (double)count);
    if (known >= 0)
        return known;
    EACH (k, count)
        variables |= T->lineages.at[pairs[k]].variables;
    const node n = slp_dot(&T->program, pairs, count);
    return n < T->lineages.count ? n : record(T, n, values, variables);
}

static node trace_inverse(calc *C, node a) {
    tracer *T = as_tracer(C);
    ulong values[VERDICT_POINTS] = {0};
    EACH (k, T->points)
        values[k] = nmod_inv(T->values[k].at[a], T->sites[k].mod);
    const node known = find_known(T, values);
    return known >= 0 ? known
                      : record(T, slp_inverse(&T->program, a), values, T->lineages.at[a].variables);
}

static node raised(calc *C, node a, slong exponent) {
    if (exponent == 1)
        return a;
    const node half = raised(C, a, exponent / 2), square = calc_mul(C, half, half);
    return exponent % 2 ? calc_mul(C, square, a) : square;
}

static node trace_value(calc *C, const ratfun *f) {
    tracer *T = as_tracer(C);
    const product *poles = ratfun_poles(f);
    node scale = ONE;
    for (slong i = poles->count - 1; i >= 0; i--) {
        const factor *base = poles->at[i].base;
        while (T->inverse_factors.count <= base->id)
            PUSH(T->inverse_factors, ZERO);
        if (T->inverse_factors.at[base->id] == ZERO) {
            const qpoly borrowed = qpoly_borrow(&base->poly);
            T->inverse_factors.at[base->id] = calc_inverse(C, trace_poly(T, &borrowed));
        }
        scale =
            calc_mul(C, scale, raised(C, T->inverse_factors.at[base->id], poles->at[i].exponent));
    }
    return calc_mul(C, trace_poly(T, ratfun_numerator(f)), scale);
}

typedef struct {
    tracer *T;
    const ratfun *functions;
    slong count;
    ulong (*values)[VERDICT_POINTS];
    atomic_bool on_pole;
} sampling;

static void sample_at_point(void *data, slong point, slong worker) {
    (void)worker;
    sampling *job = data;
    EACH (k, job->count)
        if (!ratfun_value(job->values[k] + point, job->functions + k, job->T->sites + point))
            job->on_pole = true;
}

/* The functions are not kept, and their nodes are never merged with others. */
static void trace_sample(calc *C, node *out, const ratfun *functions, slong count) {
    tracer *T = as_tracer(C);
    sampling job = {T, functions, count, flint_calloc((size_t)count + 1, sizeof *job.values),
                    false};
    double terms = 0;
    EACH (k, count)
        terms += (double)ratfun_terms(&functions[k]);
    parallel_for(C->context, (loop){sample_at_point, &job, T->points,
                                    PER_TERM * terms * (double)T->points, NULL});
    if (job.on_pole)
        calc_stop(C, UNLUCKY);
    EACH (k, count) {
        out[k] = ratfun_is_zero(functions + k) ? ZERO : find_by_value(T, job.values[k]);
        if (out[k] == ZERO && !ratfun_is_zero(functions + k))
            calc_stop(C, UNLUCKY);
        if (out[k] >= 0)
            continue;
        PUSH(T->leaves, ratfun_zero(C->F));
        out[k] = slp_input(&T->program);
        PUSH(T->lineages, (lineage){0});
        EACH (point, T->points)
            PUSH(T->values[point], job.values[k][point]);
    }
    flint_free(job.values);
}

static node trace_derivative(calc *C, node a, slong variable) {
    tracer *T = as_tracer(C);
    return trace_taylor(T, a, tuples_shift(&T->orders, 0, variable, 1));
}

/* Older nodes depend on less. */
static double trace_cost(const calc *C, node a) {
    return ((const tracer *)C)->program.steps.at[a].varies ? a : 0;
}

void trace_slopes(tracer *T, ulong *slopes, const node *outputs, slong count,
                  const ulong *direction, slong point) {
    const nmod_t mod = T->sites[point].mod;
    OWNED node_list steps = slp_needed(&T->program, outputs, count);
    OWNED ulong *all = NEW(ulong, T->program.steps.count), *inputs = NEW(ulong, T->leaves.count);
    ulong jet[LIMIT_SYMBOLS + 1];
    EACH (i, steps.count) {
        const slp_step step = T->program.steps.at[steps.at[i]];
        if (step.kind == SLP_INPUT &&
            ratfun_jet(jet, T->leaves.at + step.first, T->base.vars, T->sites + point))
            inputs[step.first] = dot_mod(jet + 1, direction, T->base.vars, mod);
    }
    slp_evaluate_slopes(&T->program, all, T->values[point].at, &steps, inputs, mod);
    EACH (i, count)
        slopes[i] = all[outputs[i]];
}

static void trace_free(calc *C) {
    tracer *T = as_tracer(C);
    slp_clear(&T->program);
    ratfuns_clear(&T->leaves);
    EACH (k, T->points) {
        site_clear(T->sites + k);
        flint_free(T->values[k].at);
    }
    EACH (i, T->splittings.count)
        flint_free(T->splittings.at[i].at);
    flint_free(T->splittings.at);
    flint_free(T->lineages.at);
    flint_free(T->inverse_factors.at);
    map_clear(&T->by_value);
    map_clear(&T->taylor);
    tuples_clear(&T->orders);
    flint_free(T);
}

calc *calc_new_traced(wc_context *context, const field *F, slong vars, double budget, slong points,
                      slong line_limit) {
    assert(points >= 1 && points <= VERDICT_POINTS);
    static const calc_methods methods = {trace_value,   trace_sample,     trace_dot,
                                         trace_inverse, trace_derivative, trace_cost,
                                         trace_finish,  trace_free};
    tracer *T = NEW(tracer, 1);
    *T = (tracer){.base = {&methods, context, F, vars, budget, context->meter, NO_SETBACK},
                  .points = points,
                  .line_limit = line_limit,
                  .orders = {.width = vars}};
    slp_init(&T->program);
    ulong constants[MINUS_ONE + 1][VERDICT_POINTS] = {{0}};
    EACH (k, points) {
        const nmod_t mod = random_check_prime(&context->random);
        OWNED ulong *point = random_point(&context->random, F->symbols, mod);
        site_init(T->sites + k, F, point, mod);
        constants[ONE][k] = 1;
        constants[MINUS_ONE][k] = mod.n - 1;
    }
    for (node n = ZERO; n <= MINUS_ONE; n++)
        record(T, n, constants[n], 0);
    tuples_add(&T->orders, (int32_t[LIMIT_SYMBOLS]){0});
    return &T->base;
}

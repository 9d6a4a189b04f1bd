/* From a trace to rational functions, with some symbols set to numbers or none.
 *
 * The numbers are put into the program, so that only the other symbols are interpolated. The
 * program may divide by zero there although the answer is finite, because a pivot vanishes. A line
 * through the point tells the two cases apart, and in the second the answer is a limit along such a
 * line. */
#include "calculus/trace.h"
#include "modular/line.h"
#include "modular/reconstruct.h"

/* The trace as a program in the symbols. */
typedef struct {
    const tracer *T;
    const field *F;
    slp program;
    node symbols[LIMIT_SYMBOLS];
    int_list input_symbols;
    node *outputs;
    slong count;
} lowering;

static node lower_leaf(void *data, slong index) {
    lowering *low = data;
    const qpoly *leaf = ratfun_numerator(low->T->leaves.at + index);
    const node whole = slp_poly(&low->program, qpoly_primitive(leaf), low->symbols, low->F);
    return slp_mul(&low->program, slp_constant(&low->program, qpoly_content(leaf)), whole);
}

/* With a direction, the assigned symbols move along it, by one more input: the last. That input
 * borrows the place of the first assigned symbol. */
static void lower(lowering *low, const tracer *T, const node *outputs, slong count,
                  const assignment *at, const slong *direction) {
    *low = (lowering){.T = T, .F = T->base.F, .outputs = NEW(node, count), .count = count};
    slp *P = &low->program;
    slp_init(P);
    EACH (s, low->F->symbols)
        if (!at || !at->is_set[s]) {
            low->symbols[s] = slp_input(P);
            PUSH(low->input_symbols, (int32_t)s);
        }
    const node step = direction ? slp_input(P) : ZERO;
    EACH (s, low->F->symbols)
        if (at && at->is_set[s]) {
            /* Written as a sum, 0 is not ZERO, which would swallow a division by zero beside it. */
            const node value = fmpq_is_zero(at->values + s)
                                   ? slp_dot(P, (node[]){ONE, ONE, MINUS_ONE, ONE}, 4)
                                   : slp_constant(P, at->values + s);
            low->symbols[s] = slp_dot(
                P, (node[]){ONE, value, step, slp_integer(P, direction ? direction[s] : 0)}, 4);
            if (low->input_symbols.count < P->inputs.count)
                PUSH(low->input_symbols, (int32_t)s);
        }
    slp_copy(P, low->outputs, &T->program, outputs, count, lower_leaf, low);
}

static void lowering_clear(lowering *low) {
    slp_clear(&low->program);
    flint_free(low->input_symbols.at);
    flint_free(low->outputs);
}

/* Whether the program gets by without a division by zero. */
static bool runs(const lowering *low, random_source *random) {
    const nmod_t mod = random_check_prime(random);
    OWNED node_list steps = slp_needed(&low->program, low->outputs, low->count);
    OWNED ulong *values = NEW(ulong, low->program.steps.count),
                *point = random_point(random, low->program.inputs.count, mod);
    return slp_evaluate(&low->program, values, &steps, point, mod);
}

static setback reconstruct_lowered(ratfun *results, const lowering *low) {
    return reconstruct(results, low->T->base.context, &low->program, low->outputs, low->count,
                       low->input_symbols.at, low->F, low->T->line_limit);
}

/* Finds an output whose denominator vanishes on the assigned points. On a line through such a point
 * the denominator has a root there, or else has lost degree to the numerator. */
static setback find_pole(slong *pole, const tracer *T, const node *outputs, slong count,
                         const assignment *at) {
    wc_context *context = T->base.context;
    const slong symbols = T->base.F->symbols;
    SCOPED(lowering_clear) lowering low;
    lower(&low, T, outputs, count, NULL, NULL);
    const nmod_t mod = random_replay_prime(&context->random);
    OWNED ulong *offsets = random_point(&context->random, symbols, mod),
                *slopes = random_point(&context->random, symbols, mod);
    LOCAL_PROBER probes = {0};
    prober_aim(&probes, context, &low.program, low.outputs, count);
    SCOPED(line_clear) line_images generic;
    ATTEMPT(line_sample(&generic, &probes, offsets, slopes, T->line_limit, &context->random, mod));
    const ulong arrival = random_unit(&context->random, mod);
    EACH (s, symbols)
        if (at->is_set[s]) {
            if (!rational_mod(offsets + s, at->values + s, mod))
                return UNLUCKY;
            offsets[s] = nmod_sub(offsets[s], nmod_mul(arrival, slopes[s], mod), mod);
        }
    SCOPED(line_clear) line_images special;
    ATTEMPT(line_sample(&special, &probes, offsets, slopes, T->line_limit, &context->random, mod));
    LOCAL_NMOD_POLY(usual, mod);
    LOCAL_NMOD_POLY(here, mod);
    for (slong i = 0; i < count && *pole < 0; i++) {
        line_denominator(usual, &generic, i);
        line_denominator(here, &special, i);
        if (nmod_poly_degree(here) < nmod_poly_degree(usual) ||
            !nmod_poly_evaluate_nmod(here, arrival))
            *pole = i;
    }
    return NO_SETBACK;
}

/* The program divides by zero at the assigned values although the answer has no pole there. So
 * approach them along a line, and go to the limit in the answer. */
static setback approach(ratfun *results, const tracer *T, const node *outputs, slong count,
                        const assignment *at) {
    const field *F = T->base.F;
    slong direction[LIMIT_SYMBOLS] = {0};
    SCOPED(substitution_clear) substitution arrive;
    substitution_init_identity(&arrive, F);
    EACH (s, F->symbols) {
        direction[s] = 1 + (slong)(random_word(&T->base.context->random) % 1000);
        if (at->is_set[s])
            ratfun_set_si(arrive.images.at + s, 0, F);
    }
    SCOPED(lowering_clear) lowering low;
    lower(&low, T, outputs, count, at, direction);
    ATTEMPT(reconstruct_lowered(results, &low));
    EACH (i, count)
        if (substitute(results + i, results + i, &arrive))
            return UNLUCKY;
    return NO_SETBACK;
}

setback trace_finish(calc *C, ratfun *results, const node *outputs, slong count,
                     const assignment *at, slong *pole) {
    const tracer *T = as_tracer(C);
    *pole = -1;
    if (!count)
        return NO_SETBACK;
    SCOPED(lowering_clear) lowering low;
    lower(&low, T, outputs, count, at, NULL);
    if (!at || runs(&low, &C->context->random))
        return reconstruct_lowered(results, &low);
    ATTEMPT(find_pole(pole, T, outputs, count, at));
    if (*pole < 0)
        return approach(results, T, outputs, count, at);
    slong again = -1; /* a refusal is confirmed with another prime */
    ATTEMPT(find_pole(&again, T, outputs, count, at));
    return again == *pole ? NO_SETBACK : UNLUCKY;
}

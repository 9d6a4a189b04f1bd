/* Compiling a program for replay. Replay is bound by the cache, so the steps are ordered to keep
 * few values alive, and a slot is used again as soon as its value has been read for the last time.
 * An inversion costs as much as 60 products, so all inverses of one depth share one (Montgomery,
 * Math. Comp. 48, 1987).
 *
 * Invariant: uses[n] is the number of reads of step n that are not yet in the code. */
#include "modular/plan.h"

/* Costs, in multiplications. */
enum { PER_BATCH = 60, PER_INVERSE = 9, PER_REDUCTION = 2, PER_OUTPUT = 4 };
enum { BATCH_END = -1 };

typedef struct {
    const slp *P;
    plan *out;
    int32_t *uses;  /* reads that are still to come */
    int32_t *place; /* a varying step's slot, or a constant's index plus 1 */
    bool *scheduled;
    node *first_slope, *next_slope; /* chain the derivatives of each step */
    node_list order;                /* each batch of inverses ends in BATCH_END */
    int_list free_slots;
} compiler;

static void push_slopes(const compiler *c, node n, node_list *stack) {
    for (node slope = c->first_slope[n]; slope != ZERO; slope = c->next_slope[slope])
        PUSH(*stack, slope);
}

/* Depth first, so that a value is made just before its first use. On the stack, ~n marks a step
 * whose operands have been dealt with. */
static void schedule(compiler *c, node root, node_list *stack) {
    PUSH(*stack, root);
    while (stack->count) {
        const node top = LAST(*stack);
        if (top < 0) {
            PUSH(c->order, ~top);
            stack->count--;
            push_slopes(c, ~top, stack);
        } else if (c->scheduled[top] || c->P->steps.at[top].kind != SLP_DOT ||
                   !c->P->steps.at[top].varies) {
            stack->count--;
        } else {
            c->scheduled[top] = true;
            LAST(*stack) = ~top;
            for (slong k = c->P->steps.at[top].count - 1; k >= 0; k--)
                if (!c->scheduled[slp_operands(c->P, top)[k]])
                    PUSH(*stack, slp_operands(c->P, top)[k]);
        }
    }
}

static int compare_depths(const void *depths, int32_t a, int32_t b) {
    return ((const int32_t *)depths)[a] - ((const int32_t *)depths)[b];
}

/* Inverses that do not depend on each other share one modular inversion. */
static void schedule_inverses(compiler *c, const node_list *steps, node_list *stack) {
    OWNED int32_t *depth = NEW(int32_t, c->P->steps.count);
    OWNED node_list inverses = {0};
    EACH (i, steps->count) {
        const node n = steps->at[i], *operands = slp_operands(c->P, n);
        const slp_step step = c->P->steps.at[n];
        if (!step.varies) {
            PUSH(c->out->constant_steps, n);
            continue;
        }
        EACH (k, step.count) {
            depth[n] = FLINT_MAX(depth[n], depth[operands[k]]);
            c->uses[operands[k]]++;
        }
        if (step.base != ZERO) {
            c->next_slope[n] = c->first_slope[step.base];
            c->first_slope[step.base] = n;
        }
        if (step.kind == SLP_INVERSE) {
            depth[n]++;
            PUSH(inverses, n);
        }
    }
    sort_indices(inverses.at, inverses.count, compare_depths, depth);
    for (slong start = 0, end = 0; start < inverses.count; start = end) {
        for (; end < inverses.count && depth[inverses.at[end]] == depth[inverses.at[start]]; end++)
            schedule(c, slp_operands(c->P, inverses.at[end])[0], stack);
        for (slong i = start; i < end; i++)
            PUSH(c->order, inverses.at[i]);
        PUSH(c->order, BATCH_END);
        for (slong i = start; i < end; i++)
            push_slopes(c, inverses.at[i], stack);
        schedule(c, ZERO, stack);
    }
}

static int32_t take_slot(compiler *c) {
    return c->free_slots.count ? c->free_slots.at[--c->free_slots.count]
                               : (int32_t)(BLOCK * c->out->slots++);
}

static void release_use(compiler *c, node n) {
    const slp_step step = c->P->steps.at[n];
    if (!step.varies || step.kind == SLP_INPUT)
        return;
    assert(c->uses[n] > 0);
    if (--c->uses[n] == 0)
        PUSH(c->free_slots, c->place[n]);
}

static int32_t constant_index(compiler *c, node n) {
    if (!c->place[n]) {
        PUSH(c->out->constants, n);
        c->place[n] = (int32_t)c->out->constants.count;
    }
    return c->place[n] - 1;
}

static void emit(compiler *c, slong word) {
    PUSH(c->out->code, (int32_t)word);
}

/* The products of two varying steps come first, then those with a constant. */
static void emit_dot(compiler *c, node n) {
    const node *pairs = slp_operands(c->P, n);
    const slp_step *steps = c->P->steps.at;
    const slong count = steps[n].count;
    slong products = 0;
    for (slong k = 0; k < count; k += 2)
        products += steps[pairs[k]].varies && steps[pairs[k + 1]].varies;
    EACH (k, count)
        release_use(c, pairs[k]);
    /* The slot may be an operand's: a lane is read before it is written. */
    const int32_t target = take_slot(c);
    emit(c, PLAN_DOT);
    emit(c, target);
    emit(c, products);
    emit(c, count / 2 - products);
    EACH (k, count)
        if (steps[pairs[k]].varies && steps[pairs[k ^ 1]].varies)
            emit(c, c->place[pairs[k]]);
    for (slong k = 0; k < count; k += 2) {
        const slong constant = steps[pairs[k]].varies ? k + 1 : k;
        if (!steps[pairs[constant]].varies) {
            emit(c, constant_index(c, pairs[constant]));
            emit(c, c->place[pairs[constant ^ 1]]);
        }
    }
    c->place[n] = target;
    c->out->multiplications += count / 2 + PER_REDUCTION;
}

static void emit_inverses(compiler *c, const node *batch, slong count) {
    emit(c, PLAN_INVERT);
    emit(c, count);
    EACH (i, count) {
        emit(c, c->place[batch[i]] = take_slot(c));
        emit(c, c->place[slp_operands(c->P, batch[i])[0]]);
    }
    EACH (i, count)
        release_use(c, slp_operands(c->P, batch[i])[0]);
    c->out->multiplications += PER_BATCH + PER_INVERSE * count;
}

/* Rewrites the program so that every product in a varying sum has a varying factor, and every
 * output varies: constants are multiplied by one more input, which replay sets to 1. */
static void separate_constants(slp *to, node *copies, const slp *from, const node *outputs,
                               slong count) {
    OWNED node_list steps = slp_needed(from, outputs, count), pairs = {0}, fixed = {0};
    OWNED node *image = NEW(node, from->steps.count);
    EACH (i, from->inputs.count)
        image[from->inputs.at[i]] = slp_input(to);
    const node unit = slp_input(to);
    EACH (i, steps.count) {
        const node n = steps.at[i], *operands = slp_operands(from, n);
        const slp_step step = from->steps.at[n];
        if (step.kind == SLP_CONSTANT) {
            image[n] = slp_constant(to, from->constants.at + step.first);
        } else if (step.kind == SLP_INVERSE) {
            image[n] = slp_inverse(to, image[operands[0]]);
        } else if (step.kind == SLP_DOT) {
            pairs.count = fixed.count = 0;
            for (slong k = 0; k < step.count; k += 2) {
                const bool varies =
                    from->steps.at[operands[k]].varies || from->steps.at[operands[k + 1]].varies;
                push_pair(varies ? &pairs : &fixed, image[operands[k]], image[operands[k + 1]]);
            }
            image[n] = slp_dot(to, fixed.at, fixed.count);
            if (step.varies) {
                push_pair(&pairs, image[n], unit);
                image[n] = slp_dot(to, pairs.at, pairs.count);
                if (image[n] == to->steps.count - 1)
                    to->steps.at[image[n]].base = image[step.base];
            }
        }
    }
    EACH (i, count) {
        copies[i] = image[outputs[i]];
        if (!to->steps.at[copies[i]].varies)
            copies[i] = slp_mul(to, copies[i], unit);
    }
}

/* rows[n] and then next_row[] chain the outputs that are step n; each holds a row plus 1. */
static void emit_outputs(compiler *c, node n, const int32_t *rows, const int32_t *next_row) {
    for (int32_t row = rows[n]; row; row = next_row[row - 1]) {
        emit(c, PLAN_OUTPUT);
        emit(c, c->place[n]);
        emit(c, row - 1);
        release_use(c, n);
        c->out->multiplications += PER_OUTPUT;
    }
}

static void emit_all(compiler *c, const node *outputs, slong count) {
    OWNED int32_t *rows = NEW(int32_t, c->P->steps.count), *next_row = NEW(int32_t, count);
    EACH (i, count) {
        next_row[i] = rows[outputs[i]];
        rows[outputs[i]] = (int32_t)i + 1;
        c->uses[outputs[i]]++;
        if (outputs[i] == ZERO)
            PUSH(c->out->zero_rows, (int32_t)i);
    }
    EACH (i, c->P->inputs.count) {
        c->place[c->P->inputs.at[i]] = take_slot(c);
        emit_outputs(c, c->P->inputs.at[i], rows, next_row);
    }
    for (slong i = 0; i < c->order.count; i++) {
        const node *next = c->order.at + i;
        slong made = 1;
        if (c->P->steps.at[*next].kind == SLP_DOT) {
            emit_dot(c, *next);
        } else {
            while (next[made] != BATCH_END)
                made++;
            emit_inverses(c, next, made);
            i += made;
        }
        EACH (k, made)
            emit_outputs(c, next[k], rows, next_row);
    }
    emit(c, PLAN_END);
}

void plan_compile(plan *out, const slp *P, const node *outputs, slong count) {
    *out = (plan){.inputs = P->inputs.count};
    slp_init(&out->program);
    OWNED node *copies = NEW(node, count);
    separate_constants(&out->program, copies, P, outputs, count);
    const slong size = out->program.steps.count;
    compiler c = {.P = &out->program,
                  .out = out,
                  .uses = NEW(int32_t, size),
                  .place = NEW(int32_t, size),
                  .scheduled = NEW(bool, size),
                  .first_slope = NEW(node, size),
                  .next_slope = NEW(node, size)};
    OWNED node_list steps = slp_needed(c.P, copies, count), stack = {0};
    schedule_inverses(&c, &steps, &stack);
    EACH (i, count)
        schedule(&c, copies[i], &stack);
    emit_all(&c, copies, count);
    flint_free(c.uses);
    flint_free(c.place);
    flint_free(c.scheduled);
    flint_free(c.first_slope);
    flint_free(c.next_slope);
    flint_free(c.order.at);
    flint_free(c.free_slots.at);
}

void plan_clear(plan *compiled) {
    slp_clear(&compiled->program);
    flint_free(compiled->code.at);
    flint_free(compiled->zero_rows.at);
    flint_free(compiled->constants.at);
    flint_free(compiled->constant_steps.at);
    *compiled = (plan){0};
}

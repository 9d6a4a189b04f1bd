#include "ibp/follow.h"

/* Its row is the equation plus `lower` times the rows of earlier steps, and has none of their
 * pivots. Steps are numbered as their pivots are. */
typedef struct {
    sparse_vector lower;
    node scale;          /* -1 over the row's entry at its pivot */
    sparse_vector upper; /* the rest of the row at the sector's pivots */
    sparse_vector outer; /* the equation at all other columns */
} step;

/* The steps of one sector. */
typedef struct {
    int32_t first, end;
    double size;
    fmpz sums, masters; /* a bit for each that reaches it, and that it reaches */
} stage;

typedef struct {
    calc *C;
    const schedule *plan;
    follow_mode mode;
    equation_maker maker;
    tuples idle;
    step *steps;
    VEC(stage) stages;
    int32_t *stage_of; /* by step */
    accumulator sum, weights;
} follower;

static void follower_clear(follower *f) {
    EACH (e, f->plan->columns.count) {
        flint_free(f->steps[e].lower.at);
        flint_free(f->steps[e].upper.at);
        flint_free(f->steps[e].outer.at);
    }
    EACH (k, f->stages.count) {
        fmpz_clear(&f->stages.at[k].sums);
        fmpz_clear(&f->stages.at[k].masters);
    }
    flint_free(f->steps);
    flint_free(f->stages.at);
    flint_free(f->stage_of);
    tuples_clear(&f->idle);
    equation_maker_clear(&f->maker);
    accumulator_clear(&f->sum);
    accumulator_clear(&f->weights);
}

/* -1 for an integral that is left out. */
static int32_t column_of(follower *f, const int32_t *powers) {
    const tuples *columns = &f->plan->columns;
    const int32_t column = tuples_find(columns, powers);
    if (column >= 0 || f->mode != FOLLOW_PROVING ||
        sector_of(f->maker.sectors, lines_of(powers, columns->width)) < 0)
        return column;
    return (int32_t)columns->count + tuples_add(&f->idle, powers);
}

static node take_entry(accumulator *sum, int32_t index) {
    if (index >= sum->pairs.count)
        return ZERO;
    const node value = calc_dot(sum->C, sum->pairs.at + index);
    sum->pairs.at[index].count = 0;
    return value;
}

/* Factoring */

/* Queues the earlier steps whose pivots the row has met since it had `seen` columns. */
static slong queue_earlier(heap *earlier, const accumulator *row, slong seen, int32_t e) {
    for (; seen < row->touched.count; seen++)
        if (row->touched.at[seen] < e)
            heap_push(earlier, ~(ulong)row->touched.at[seen], row->touched.at[seen]);
    return seen;
}

static void factor_step(follower *f, stage *sector_steps, int32_t e) {
    const scheduled_equation source = f->plan->equations.at[e - f->plan->masters];
    step *s = f->steps + e;
    make_equation(&f->maker, source.S, source.kind, tuple_at(&f->plan->seeds, source.seed));
    EACH (t, f->maker.terms.coefficients.count) {
        const sparse_term term = {column_of(f, term_powers(&f->maker, t)),
                                  f->maker.terms.coefficients.at[t]};
        if (term.index >= sector_steps->first && term.index < sector_steps->end)
            accumulate(&f->sum, term.index, ONE, term.coefficient);
        else if (term.index >= 0)
            PUSH(s->outer, term);
    }
    OWNED heap earlier = {0};
    for (slong seen = queue_earlier(&earlier, &f->sum, 0, e); earlier.count;
         seen = queue_earlier(&earlier, &f->sum, seen, e)) {
        const int32_t other = heap_pop(&earlier).index;
        const node multiple = calc_mul(f->C, take_entry(&f->sum, other), f->steps[other].scale);
        if (multiple != ZERO)
            PUSH(s->lower, (sparse_term){other, multiple});
        accumulate_vector(&f->sum, multiple, &f->steps[other].upper);
    }
    const node pivot = take_entry(&f->sum, e);
    if (pivot == ZERO)
        calc_stop(f->C, UNLUCKY);
    s->scale = calc_mul(f->C, MINUS_ONE, calc_inverse(f->C, pivot));
    accumulator_collect(&f->sum, &s->upper);
    sector_steps->size += (double)(2 + s->lower.count + s->upper.count + s->outer.count);
}

static void follower_init(follower *f, calc *C, const schedule *plan, const descent *D,
                          follow_mode mode) {
    *f = (follower){C,
                    plan,
                    mode,
                    equation_maker_new(C, D->ids, D->sectors, mode == FOLLOW_ON_CUT),
                    .idle = {.width = plan->columns.width},
                    .steps = NEW(step, plan->columns.count),
                    .stage_of = NEW(int32_t, plan->columns.count),
                    .sum = {.C = C},
                    .weights = {.C = C}};
    EACH (k, plan->equations.count) {
        const int32_t e = (int32_t)(plan->masters + k);
        if (!k || plan->equations.at[k].S != plan->equations.at[k - 1].S)
            PUSH(f->stages, (stage){.first = e});
        LAST(f->stages).end = e + 1;
        f->stage_of[e] = (int32_t)f->stages.count - 1;
    }
    for (int32_t e = (int32_t)plan->masters; e < plan->columns.count && calc_ok(C); e++)
        factor_step(f, f->stages.at + f->stage_of[e], e);
}

/* The two ways */

/* Clears the stage's pivots from the sum in the making. */
static void go_down(follower *f, const stage *here) {
    for (int32_t e = here->first; e < here->end; e++) {
        const node multiple = calc_mul(f->C, take_entry(&f->sum, e), f->steps[e].scale);
        accumulate_vector(&f->sum, multiple, &f->steps[e].upper);
        accumulate(&f->weights, e, ONE, multiple);
    }
    for (int32_t e = here->end - 1; e >= here->first; e--) {
        const node weight = take_entry(&f->weights, e);
        accumulate_vector(&f->weights, weight, &f->steps[e].lower);
        accumulate_vector(&f->sum, weight, &f->steps[e].outer);
    }
    f->weights.touched.count = 0;
}

static void push_products(node_list *pairs, const sparse_vector *terms, const node *values) {
    EACH (k, terms->count)
        push_pair(pairs, terms->at[k].coefficient, values[terms->at[k].index]);
}

/* Gives the stage's pivots the values that satisfy its equations. */
static void go_up(follower *f, const stage *here, node *values) {
    OWNED node_list pairs = {0};
    for (int32_t e = here->first; e < here->end; e++) {
        pairs.count = 0;
        push_products(&pairs, &f->steps[e].outer, values);
        push_products(&pairs, &f->steps[e].lower, values);
        values[e] = calc_dot(f->C, &pairs);
    }
    for (int32_t e = here->end - 1; e >= here->first; e--) {
        pairs.count = 0;
        push_pair(&pairs, ONE, values[e]);
        push_products(&pairs, &f->steps[e].upper, values);
        values[e] = calc_mul(f->C, calc_dot(f->C, &pairs), f->steps[e].scale);
    }
}

/* The later stages that this one's equations have. It learns of its own masters meanwhile. */
static int_list next_stages(follower *f, stage *here) {
    OWNED bool *is_listed = NEW(bool, f->stages.count);
    int_list later = {0};
    for (int32_t e = here->first; e < here->end; e++)
        EACH (k, f->steps[e].outer.count) {
            const int32_t column = f->steps[e].outer.at[k].index;
            if (column < f->plan->masters) {
                fmpz_setbit(&here->masters, (ulong)column);
            } else if (!is_listed[f->stage_of[column]]) {
                is_listed[f->stage_of[column]] = true;
                PUSH(later, f->stage_of[column]);
            }
        }
    return later;
}

/* How many stages the sums should go down. */
static slong cheapest_meeting(follower *f, const sparse_vector *sums, slong count) {
    stage *stages = f->stages.at;
    EACH (row, count)
        EACH (k, sums[row].count)
            if (sums[row].at[k].index >= f->plan->masters)
                fmpz_setbit(&stages[f->stage_of[sums[row].at[k].index]].sums, (ulong)row);
    OWNED int_list *later = NEW(int_list, f->stages.count);
    EACH (k, f->stages.count) {
        later[k] = next_stages(f, stages + k);
        EACH (j, later[k].count)
            fmpz_or(&stages[later[k].at[j]].sums, &stages[later[k].at[j]].sums, &stages[k].sums);
    }
    slong best = f->stages.count;
    double saving = 0, best_saving = 0;
    for (slong k = f->stages.count - 1; k >= 0; k--) {
        EACH (j, later[k].count)
            fmpz_or(&stages[k].masters, &stages[k].masters, &stages[later[k].at[j]].masters);
        flint_free(later[k].at);
        saving += stages[k].size *
                  ((double)fmpz_popcnt(&stages[k].sums) - (double)fmpz_popcnt(&stages[k].masters));
        if (saving > best_saving) {
            best_saving = saving;
            best = k;
        }
    }
    return best;
}

static void add_sum(follower *f, const power_sum *sum, node scale) {
    EACH (t, sum->count) {
        const int32_t column = column_of(f, sum->at[t].powers.at);
        if (column >= 0)
            accumulate(&f->sum, column, scale, calc_value(f->C, &sum->at[t].coefficient));
    }
}

/* Replaces `out` by what is left of the sum in the making after so many stages. */
static void go_down_to(follower *f, sparse_vector *out, slong meeting) {
    EACH (k, meeting)
        go_down(f, f->stages.at + k);
    accumulator_collect(&f->sum, out);
    EACH (k, out->count)
        if (out->at[k].index >= f->plan->columns.count)
            calc_stop(f->C, UNLUCKY);
}

node *follow_schedule(calc *C, const schedule *plan, const descent *D, const power_sum *sums,
                      slong count, follow_mode mode) {
    SCOPED(follower_clear) follower f;
    follower_init(&f, C, plan, D, mode);
    OWNED sparse_vector *rests = NEW(sparse_vector, count);
    EACH (row, count) {
        add_sum(&f, sums + row, ONE);
        accumulator_collect(&f.sum, rests + row);
    }
    const slong meeting =
        mode == FOLLOW_PROVING ? f.stages.count : cheapest_meeting(&f, rests, count);
    EACH (row, count) {
        if (mode != FOLLOW_ON_CUT)
            progress(C->context, "following the equations", row, count + plan->masters);
        accumulate_vector(&f.sum, ONE, rests + row);
        go_down_to(&f, rests + row, meeting);
    }
    node *vectors = NEW(node, count * plan->masters);
    OWNED node_list pairs = {0};
    for (slong m = 0; m < plan->masters && calc_ok(C); m++) {
        if (mode != FOLLOW_ON_CUT)
            progress(C->context, "following the equations", count + m, count + plan->masters);
        OWNED node *values = NEW(node, plan->columns.count);
        values[m] = ONE;
        for (slong k = f.stages.count - 1; k >= meeting; k--)
            if (fmpz_tstbit(&f.stages.at[k].masters, (ulong)m))
                go_up(&f, f.stages.at + k, values);
        EACH (row, count) {
            pairs.count = 0;
            push_products(&pairs, rests + row, values);
            vectors[row * plan->masters + m] = calc_dot(C, &pairs);
        }
    }
    EACH (row, count)
        flint_free(rests[row].at);
    return vectors;
}

bool schedule_passes_check(const schedule *plan, descent *D, const power_sum *sums, slong count) {
    progress(D->context, "checking", 0, 0);
    const nmod_t mod = random_check_prime(&D->random);
    OWNED ulong *point = random_point(&D->random, D->ids->F->symbols, mod);
    SCOPED(calc_release) calc *C = calc_new_residue(D->context, D->ids->F, point, mod);
    SCOPED(follower_clear) follower f;
    follower_init(&f, C, plan, D, FOLLOW_PROVING);
    EACH (row, count)
        add_sum(&f, sums + row, residue_node(C, random_unit(&D->random, mod)));
    OWNED sparse_vector rest = {0};
    go_down_to(&f, &rest, f.stages.count);
    return calc_ok(C);
}

#include "ibp/cut.h"

#include <math.h>

/* By how much seeds may exceed an integral before it counts as a master. */
enum { SPARE_DOTS = 2, SPARE_RANK = 2 };
/* Seeds beyond what an integral usually needs count so many times more for each dot or rank. Tuned
 * on the triple box, the tennis court and the double pentagon. */
enum { EXCESS_COST = 4 };

enum { COMPLEXITY_BITS = 11, TIE_BITS = FLINT_BITS - 2 * COMPLEXITY_BITS };

cut cut_new(const sector *S, slong propagators, nmod_t mod) {
    return (cut){S, mod, .integrals = {.width = propagators}};
}

void cut_clear(cut *c) {
    tuples_clear(&c->integrals);
    EACH (dots, c->fronts.count)
        flint_free(c->fronts.at[dots].waiting.at);
    flint_free(c->fronts.at);
    flint_free(c->columns.at);
    flint_free(c->rules.at);
    flint_free(c->terms.at);
    flint_free(c->multiples.at);
    flint_free(c->queue.at);
    flint_free(c->masters.at);
}

/* Columns */

static ulong append_digit(ulong weight, slong digit, slong bits) {
    return weight << bits | FLINT_MIN((ulong)digit, (UWORD(1) << bits) - 1);
}

/* Ties go by the last powers, as far as a word holds them. */
static ulong weight_of(const int32_t *powers, slong n) {
    const complexity size = complexity_of(powers, n);
    const slong bits = FLINT_MAX(TIE_BITS / n, 1);
    ulong weight =
        append_digit(append_digit(0, size.dots, COMPLEXITY_BITS), size.rank, COMPLEXITY_BITS);
    for (slong j = n - 1, room = TIE_BITS; j >= 0 && room >= bits; j--, room -= bits)
        weight = append_digit(weight, powers[j] > 0 ? powers[j] - 1 : -powers[j], bits);
    return weight;
}

int32_t cut_column_of(cut *c, const int32_t *powers) {
    const int32_t column = tuples_add(&c->integrals, powers);
    if (column == c->columns.count)
        PUSH(c->columns, (cut_column){weight_of(powers, c->integrals.width), .rule = -1});
    c->is_too_large |= column >= LIMIT_SECTOR_COLUMNS;
    return column;
}

static complexity column_complexity(const cut *c, int32_t column) {
    return complexity_of(tuple_at(&c->integrals, column), c->integrals.width);
}

/* Shares what is left among the first `count` powers. */
static void distribute(int_list *out, cut *c, int32_t *powers, slong count, complexity left) {
    if (!count && !left.dots && !left.rank)
        PUSH(*out, cut_column_of(c, powers));
    if (!count || c->is_too_large)
        return;
    const slong j = count - 1;
    const bool is_line = has_line(c->S->lines, j);
    const line_set earlier = ((line_set)1 << j) - 1;
    const bool is_last = !(earlier & (is_line ? c->S->lines : ~c->S->lines));
    const slong most = is_line ? left.dots : left.rank;
    for (slong share = is_last ? most : 0; share <= most; share++) {
        powers[j] = (int32_t)(is_line ? 1 + share : -share);
        distribute(out, c, powers, j,
                   (complexity){left.dots - is_line * share, left.rank - !is_line * share});
    }
}

void list_columns(int_list *out, cut *c, complexity size) {
    int32_t powers[LIMIT_PROPAGATORS];
    distribute(out, c, powers, c->integrals.width, size);
}

/* Elimination. The queue holds the columns of the sum that is being reduced. */

static inline void add_value(cut *c, int32_t index, ulong value) {
    cut_column *column = c->columns.at + index;
    column->value = nmod_add(column->value, value, c->mod);
    if (!column->is_queued)
        heap_push(&c->queue, column->weight, index);
    column->is_queued = true;
}

static residue_entry take_top(cut *c) {
    const int32_t index = heap_pop(&c->queue).index;
    cut_column *column = c->columns.at + index;
    const ulong value = column->value;
    column->value = 0;
    column->is_queued = false;
    return (residue_entry){index, value};
}

/* Applies rules until the hardest column is free, and takes that. Its value is 0 if none is left.
 */
static residue_entry take_free(cut *c, residue_sum *multiples) {
    while (c->queue.count) {
        const residue_entry top = take_top(c);
        const int32_t rule = c->columns.at[top.index].rule;
        if (!top.value)
            continue;
        if (rule < 0)
            return top;
        PUSH(*multiples, (residue_entry){rule, top.value});
        const ulong quotient = n_mulmod_precomp_shoup(top.value, c->mod.n);
        const slong end = c->rules.at[rule].terms_end;
        for (slong k = rule ? c->rules.at[rule - 1].terms_end : 0; k < end; k++)
            add_value(c, c->terms.at[k].index,
                      n_mulmod_shoup(top.value, c->terms.at[k].value, quotient, c->mod.n));
    }
    return (residue_entry){0};
}

static void forget_master(cut *c, int32_t column) {
    slong kept = 0;
    EACH (k, c->masters.count)
        if (c->masters.at[k] != column)
            c->masters.at[kept++] = c->masters.at[k];
    c->masters.count = kept;
    c->columns.at[column].is_master = false;
    c->revisions++;
}

static void add_equation(cut *c, equation_maker *maker, equation source) {
    make_equation(maker, c->S, source.kind, tuple_at(&c->integrals, source.seed));
    EACH (t, maker->terms.coefficients.count)
        add_value(c, cut_column_of(c, term_powers(maker, t)),
                  residue_of(maker->C, maker->terms.coefficients.at[t]));
    const slong known = c->multiples.count;
    const residue_entry pivot = take_free(c, &c->multiples);
    if (!pivot.value) {
        c->multiples.count = known;
        return;
    }
    const ulong scale = nmod_neg(nmod_inv(pivot.value, c->mod), c->mod);
    for (residue_entry term; (term = take_free(c, &c->multiples)).value;)
        PUSH(c->terms, (residue_entry){term.index, nmod_mul(term.value, scale, c->mod)});
    c->columns.at[pivot.index].rule = (int32_t)c->rules.count;
    PUSH(c->rules, (cut_rule){source, scale, c->terms.count, c->multiples.count});
    if (c->columns.at[pivot.index].is_master)
        forget_master(c, pivot.index);
    c->is_too_large |= c->terms.count + c->multiples.count > LIMIT_SECTOR_TERMS;
}

/* From multiples of the rows to multiples of their equations. */
static void find_weights(const cut *c, residue_sum *weights, const residue_sum *multiples) {
    OWNED ulong *of_rows = NEW(ulong, c->rules.count);
    EACH (k, multiples->count)
        of_rows[multiples->at[k].index] = multiples->at[k].value;
    weights->count = 0;
    for (slong rule = c->rules.count - 1; rule >= 0; rule--) {
        if (!of_rows[rule])
            continue;
        const ulong weight = nmod_mul(of_rows[rule], c->rules.at[rule].scale, c->mod);
        PUSH(*weights, (residue_entry){(int32_t)rule, weight});
        const slong end = c->rules.at[rule].multiples_end;
        for (slong k = rule ? c->rules.at[rule - 1].multiples_end : 0; k < end; k++) {
            ulong *sum = of_rows + c->multiples.at[k].index;
            *sum = nmod_add(*sum, nmod_mul(weight, c->multiples.at[k].value, c->mod), c->mod);
        }
    }
}

/* The hardest column that is left and is no master, or -1. The sum comes out hardest first. */
static int32_t reduce_sum(cut *c, residue_sum *sum, residue_sum *multiples) {
    EACH (k, sum->count)
        add_value(c, sum->at[k].index, sum->at[k].value);
    sum->count = 0;
    int32_t obstacle = -1;
    for (residue_entry term; (term = take_free(c, multiples)).value;) {
        PUSH(*sum, term);
        if (obstacle < 0 && !c->columns.at[term.index].is_master)
            obstacle = term.index;
    }
    return obstacle;
}

bool cut_reduce(cut *c, residue_sum *sum, residue_sum *weights) {
    OWNED residue_sum multiples = {0};
    const bool is_done = reduce_sum(c, sum, &multiples) < 0;
    if (weights)
        find_weights(c, weights, &multiples);
    return is_done;
}

/* Seeds */

/* A symmetry without numerators goes to one dot more than the identities, as their integrals do. */
static void add_plain_symmetries(cut *c, equation_maker *maker, slong dots) {
    OWNED int_list seeds = {0};
    EACH (s, c->S->symmetries.count) {
        if (matrix_exists(&c->S->symmetries.at[s].numerators))
            continue;
        if (!seeds.count)
            list_columns(&seeds, c, (complexity){dots, 0});
        EACH (k, seeds.count)
            add_equation(c, maker, (equation){~(int32_t)s, seeds.at[k]});
    }
}

/* Adds the next seed with so many dots, unless that passes the rank. */
static bool add_seed(cut *c, equation_maker *maker, complexity limit) {
    while (c->fronts.count <= limit.dots) {
        if (!c->fronts.count)
            add_plain_symmetries(c, maker, 0);
        PUSH(c->fronts, (seed_front){.rank = -1});
        add_plain_symmetries(c, maker, c->fronts.count);
    }
    seed_front *front = c->fronts.at + limit.dots;
    while (!front->waiting.count && front->rank < limit.rank) {
        list_columns(&front->waiting, c, (complexity){limit.dots, ++front->rank});
        EACH (k, front->waiting.count / 2)
            SWAP(front->waiting.at[k], front->waiting.at[front->waiting.count - 1 - k]);
    }
    if (!front->waiting.count || front->rank > limit.rank || c->is_too_large)
        return false;
    const int32_t seed = front->waiting.at[--front->waiting.count];
    EACH (s, c->S->symmetries.count)
        if (matrix_exists(&c->S->symmetries.at[s].numerators))
            add_equation(c, maker, (equation){~(int32_t)s, seed});
    EACH (k, maker->ids->vanishing.count)
        add_equation(c, maker, (equation){(int32_t)k, seed});
    return true;
}

/* A sum that is to be reduced, as far as that has got. */
typedef struct {
    residue_sum rest, multiples;
    int32_t obstacle;
} goal;

static void goal_clear(goal *g) {
    flint_free(g->rest.at);
    flint_free(g->multiples.at);
}

static void pursue(cut *c, goal *g) {
    g->multiples.count = 0;
    g->obstacle = reduce_sum(c, &g->rest, &g->multiples);
}

static goal goal_new(cut *c, const residue_sum *sum) {
    goal g = {.rest = {COPY_OF(residue_entry, sum->at, sum->count), sum->count, sum->count}};
    pursue(c, &g);
    return g;
}

/* Adds the seeds with these dots up to this rank, but stops once the goal is reached. */
static void seed_front_towards(cut *c, equation_maker *maker, goal *g, complexity limit) {
    while (g->obstacle >= 0 && add_seed(c, maker, limit))
        if (c->columns.at[g->obstacle].rule >= 0)
            pursue(c, g);
    pursue(c, g);
}

/* The same for fewer dots too. */
static void seed_towards(cut *c, equation_maker *maker, goal *g, complexity limit) {
    EACH (dots, limit.dots + 1)
        seed_front_towards(c, maker, g, (complexity){dots, limit.rank});
}

static void declare_master(cut *c, int32_t column) {
    c->columns.at[column].is_master = true;
    PUSH(c->masters, column);
    c->revisions++;
}

/* Takes back all rules but the first `rules`, and the seeds of all fronts but the first `fronts`.
 */
static void take_back(cut *c, slong rules, slong fronts) {
    EACH (column, c->columns.count)
        if (c->columns.at[column].rule >= rules)
            c->columns.at[column].rule = -1;
    c->rules.count = rules;
    c->terms.count = rules ? LAST(c->rules).terms_end : 0;
    c->multiples.count = rules ? LAST(c->rules).multiples_end : 0;
    while (c->fronts.count > fronts)
        flint_free(c->fronts.at[--c->fronts.count].waiting.at);
}

static slong count_free(const cut *c, const int_list *columns) {
    slong count = 0;
    EACH (k, columns->count)
        count += c->columns.at[columns->at[k]].rule < 0;
    return count;
}

static residue_sum random_sum(const cut *c, const int_list *columns) {
    residue_sum sum = {0};
    EACH (k, columns->count)
        PUSH(sum,
             (residue_entry){columns->at[k], 1 + hash_word(c->mod.n, (ulong)k) % (c->mod.n - 1)});
    return sum;
}

/* Declares the masters of this rank, without dots, and is false if there are none. Seeds with dots
 * stay only if they remove one, since their equations send more dots to the simpler sectors. */
static bool survey_rank(cut *c, equation_maker *maker, slong rank) {
    OWNED int_list columns = {0};
    list_columns(&columns, c, (complexity){0, rank});
    EACH (k, columns.count)
        if (c->columns.at[columns.at[k]].is_master)
            forget_master(c, columns.at[k]);
    OWNED residue_sum sum = random_sum(c, &columns);
    SCOPED(goal_clear) goal g = goal_new(c, &sum);
    seed_towards(c, maker, &g, (complexity){0, rank + c->depth});
    const slong left = count_free(c, &columns), rules = c->rules.count, fronts = c->fronts.count,
                revisions = c->revisions;
    seed_towards(c, maker, &g, (complexity){c->depth, rank});
    if (fronts == 1 && count_free(c, &columns) == left && c->revisions == revisions)
        take_back(c, rules, fronts);
    EACH (k, columns.count)
        if (c->columns.at[columns.at[k]].rule < 0)
            declare_master(c, columns.at[k]);
    c->surveyed = FLINT_MAX(c->surveyed, rank);
    return count_free(c, &columns) > 0;
}

/* The highest rank among the columns with so many dots or more; -1 if there is none. */
static slong highest_rank(const cut *c, const residue_sum *sum, slong dots) {
    slong rank = -1;
    EACH (k, sum->count) {
        const complexity size = column_complexity(c, sum->at[k].index);
        if (size.dots >= dots)
            rank = FLINT_MAX(rank, size.rank);
    }
    return rank;
}

static double count_shares(slong total, slong places) {
    double count = 1;
    EACH (k, total)
        count *= (double)(places + k) / (double)(k + 1);
    return count;
}

/* The rank of the next seeds with so many dots. */
static slong next_rank(const cut *c, slong dots) {
    return dots < c->fronts.count ? c->fronts.at[dots].rank + !c->fronts.at[dots].waiting.count : 0;
}

/* The cheapest seeds to add next, for a sum with these highest ranks by dots. Its dots are -1 if
 * none are left within the margins. */
static complexity next_seeds(const cut *c, const int_list *ranks) {
    const slong lines = line_count(c->S->lines), usual = FLINT_MAX(ranks->count - 2, 0);
    complexity best = {-1, 0};
    double least = INFINITY;
    EACH (dots, usual + SPARE_DOTS + 1) {
        const slong rank = next_rank(c, dots),
                    wanted = ranks->at[FLINT_MIN(dots ? dots + 1 : 0, ranks->count - 1)];
        const slong excess = FLINT_MAX(dots - usual, 0) + FLINT_MAX(rank - wanted, 0);
        const double cost = count_shares(dots, lines) *
                            count_shares(rank, c->integrals.width - lines) *
                            pow(EXCESS_COST, (double)excess);
        if (rank <= FLINT_MAX(ranks->at[0], c->surveyed) + SPARE_RANK && cost < least) {
            least = cost;
            best = (complexity){dots, rank};
        }
    }
    return best;
}

/* A symmetry can leave a rank without masters, so the survey may have stopped too soon. It goes on
 * where a goal is stuck at a rank that the seeds have passed. */
static void resume_survey(cut *c, equation_maker *maker, goal *g) {
    while (g->obstacle >= 0 && !c->is_too_large) {
        const complexity stuck = column_complexity(c, g->obstacle);
        if (stuck.dots || c->surveyed >= stuck.rank || c->surveyed + 2 > c->fronts.at->rank)
            return;
        survey_rank(c, maker, c->surveyed + 1);
        pursue(c, g);
    }
}

static void seed_until_settled(cut *c, equation_maker *maker, const residue_sum *sum) {
    SCOPED(goal_clear) goal g = goal_new(c, sum);
    OWNED int_list ranks = {0};
    for (slong rank; (rank = highest_rank(c, sum, ranks.count)) >= 0;)
        PUSH(ranks, (int32_t)rank);
    while (g.obstacle >= 0 && !c->is_too_large) {
        const complexity next = next_seeds(c, &ranks);
        if (next.dots < 0)
            break;
        seed_front_towards(c, maker, &g, next);
        resume_survey(c, maker, &g);
    }
    for (slong k = g.rest.count - 1; k >= 0; k--)
        if (!c->columns.at[g.rest.at[k].index].is_master)
            declare_master(c, g.rest.at[k].index);
}

void cut_survey(cut *c, equation_maker *maker, slong depth) {
    if (c->depth > depth || is_mapped_away(c->S))
        return;
    c->depth = depth + 1;
    survey_rank(c, maker, 0);
    for (slong rank = 1; survey_rank(c, maker, rank) && !c->is_too_large; rank++)
        continue;
    /* Dots lead to the masters beyond a gap. */
    for (slong dots = 1, known = 0; c->masters.count > known && !c->is_too_large; dots++) {
        known = c->masters.count;
        OWNED int_list columns = {0};
        list_columns(&columns, c, (complexity){dots, 0});
        OWNED residue_sum sum = random_sum(c, &columns);
        seed_until_settled(c, maker, &sum);
    }
}

/* Adds up the values of each column, and drops those that cancel. */
static void tidy_sum(cut *c, residue_sum *sum) {
    EACH (k, sum->count)
        add_value(c, sum->at[k].index, sum->at[k].value);
    sum->count = 0;
    while (c->queue.count) {
        const residue_entry term = take_top(c);
        if (term.value)
            PUSH(*sum, term);
    }
}

void cut_settle(cut *c, equation_maker *maker, residue_sum *sum, residue_sum *weights) {
    tidy_sum(c, sum);
    if (is_mapped_away(c->S)) {
        EACH (k, sum->count)
            if (c->columns.at[sum->at[k].index].rule < 0)
                add_equation(c, maker, (equation){~0, sum->at[k].index});
    } else if (sum->count) {
        cut_survey(c, maker, 0);
        seed_until_settled(c, maker, sum);
    }
    cut_reduce(c, sum, weights);
}

#include "ibp/seeding.h"

#include <math.h>

/* By how much seeds may exceed an integral before it counts as a master. */
enum { SPARE_DOTS = 2, SPARE_RANK = 2 };
/* Seeds beyond what an integral usually needs count so many times more for each dot or rank. Tuned
 * on the triple box, the tennis court and the double pentagon. */
enum { EXCESS_COST = 4 };

static complexity column_complexity(const cut *c, int32_t column) {
    return complexity_of(tuple_at(&c->integrals, column), c->integrals.width);
}

/* A symmetry without numerators goes to one dot more than the identities, as their integrals do. */
static void add_plain_symmetries(cut *c, equation_maker *maker, slong dots) {
    OWNED int_list seeds = {0};
    EACH (s, c->S->symmetries.count) {
        if (matrix_exists(&c->S->symmetries.at[s].numerators))
            continue;
        if (!seeds.count)
            list_columns(&seeds, c, (complexity){dots, 0});
        EACH (k, seeds.count)
            cut_add_equation(c, maker, (equation){~(int32_t)s, seeds.at[k]});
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
            cut_add_equation(c, maker, (equation){~(int32_t)s, seed});
    EACH (k, maker->ids->vanishing.count)
        cut_add_equation(c, maker, (equation){(int32_t)k, seed});
    return true;
}

/* A sum that is to be reduced, as far as that has got. */
typedef struct {
    residue_sum rest;
    int32_t obstacle;
} goal;

static void goal_clear(goal *g) {
    flint_free(g->rest.at);
}

static void pursue(cut *c, goal *g) {
    g->obstacle = cut_reduce(c, &g->rest, NULL);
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
            cut_forget_master(c, columns.at[k]);
    OWNED residue_sum sum = random_sum(c, &columns);
    SCOPED(goal_clear) goal g = goal_new(c, &sum);
    seed_towards(c, maker, &g, (complexity){0, rank + c->depth});
    const slong left = count_free(c, &columns), rules = c->rules.count, fronts = c->fronts.count,
                revisions = c->revisions;
    seed_towards(c, maker, &g, (complexity){c->depth, rank});
    if (fronts == 1 && count_free(c, &columns) == left && c->revisions == revisions) {
        cut_take_back(c, rules);
        while (c->fronts.count > fronts)
            flint_free(c->fronts.at[--c->fronts.count].waiting.at);
    }
    EACH (k, columns.count)
        if (c->columns.at[columns.at[k]].rule < 0)
            cut_declare_master(c, columns.at[k]);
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
            cut_declare_master(c, g.rest.at[k].index);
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

void cut_settle(cut *c, equation_maker *maker, residue_sum *sum, residue_sum *weights) {
    cut_tidy(c, sum);
    if (is_mapped_away(c->S)) {
        EACH (k, sum->count)
            if (c->columns.at[sum->at[k].index].rule < 0)
                cut_add_equation(c, maker, (equation){~0, sum->at[k].index});
    } else if (sum->count) {
        cut_survey(c, maker, 0);
        seed_until_settled(c, maker, sum);
    }
    cut_reduce(c, sum, weights);
}

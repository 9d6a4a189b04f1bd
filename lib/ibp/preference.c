#include "ibp/preference.h"

#include <math.h>

#include "calculus/trace.h"
#include "ibp/follow.h"

/* A factor that has a symbol's value in it has longer coefficients than any in the dimension alone.
 */
enum { VALUE_BITS = 12, SHORT_BITS = 8, MOST_CANDIDATES = 200 };

/* The sector's masters, and then other columns that its rules reduce. Gives their weights. */
static int_list list_candidates(residue_sum *weights, descent *D, cut *c) {
    static const complexity SIZES[] = {{0, 1}, {1, 0}, {0, 2}, {2, 0}, {1, 1}, {3, 0}};
    int_list candidates = {0};
    OWNED int_list columns = {0};
    OWNED residue_sum all = {0}, one = {0};
    EACH (k, c->masters.count)
        PUSH(candidates, c->masters.at[k]);
    EACH (k, COUNT_OF(SIZES))
        list_columns(&columns, c, SIZES[k]);
    for (slong k = 0; k < columns.count && candidates.count < MOST_CANDIDATES; k++) {
        one.count = 0;
        PUSH(one, (residue_entry){columns.at[k], 1});
        if (c->columns.at[columns.at[k]].is_master || cut_reduce(c, &one, NULL) >= 0)
            continue;
        PUSH(candidates, columns.at[k]);
        PUSH(all, (residue_entry){columns.at[k], random_unit(&D->random, D->mod)});
    }
    cut_reduce(c, &all, weights);
    return candidates;
}

/* The same on every run, for all symbols but one of the dimension. */
static assignment fixed_values(const identities *ids) {
    assignment at;
    assignment_init(&at, ids->F->symbols);
    slong regulator = 0;
    while (!ratfun_involves(&ids->K->dimension, regulator, ids->F))
        regulator++;
    EACH (s, at.symbols) {
        if (s == regulator)
            continue;
        const ulong low = UWORD(1) << VALUE_BITS;
        fmpq_set_ui(at.values + s, next_prime(low + hash_word((ulong)s, 0) % (4 * low)), 1);
        at.is_set[s] = true;
        at.count++;
    }
    return at;
}

static slong mixed_pole_degree(const ratfun *f) {
    slong degree = 0;
    EACH (k, ratfun_poles(f)->count) {
        const power pole = ratfun_poles(f)->at[k];
        if (pole.base->degree > 1 || zpoly_norm_bits(&pole.base->poly) > SHORT_BITS)
            degree += pole.exponent * pole.base->degree;
    }
    return degree;
}

/* A dot counts twice where the lines outnumber the other propagators: there it brings more poles in
 * the variables than a second numerator does. */
static slong size_of(const power_sum *integral) {
    const int_list *powers = &integral->at->powers;
    const complexity size = complexity_of(powers->at, powers->count);
    const bool has_many_lines =
        2 * line_count(lines_of(powers->at, powers->count)) > powers->count + 1;
    return (has_many_lines ? 2 : 1) * size.dots + size.rank;
}

typedef struct {
    slong row, column;
    slong gain, simpler; /* the first counts before the second */
} trade;

static bool is_better(trade a, trade b) {
    return a.gain != b.gain ? a.gain > b.gain : a.simpler > b.simpler;
}

/* The first candidate with the best exchange. Its row is -1 if none is good. */
static trade best_trade(const matrix *table, const int32_t *basis, const power_sum_list *candidates,
                        const field *F) {
    LOCAL_RATFUN(inverse, F);
    trade best = {.row = -1};
    EACH (row, table->rows)
        for (slong m = table->columns - 1; m >= 0; m--) {
            const ratfun *coefficient = entry(table, row, m);
            trade next = {row, m, mixed_pole_degree(coefficient),
                          size_of(candidates->at + basis[m]) - size_of(candidates->at + row)};
            if (ratfun_is_zero(coefficient) || !is_better(next, best))
                continue;
            ratfun_inv(&inverse, coefficient, F);
            next.gain -= mixed_pole_degree(&inverse);
            best = is_better(next, best) ? next : best;
        }
    return best;
}

static void exchange(matrix *table, slong row, slong column, const field *F) {
    LOCAL_MATRIX entering = matrix_block(table, row, 1, 0, table->columns, F);
    LOCAL_RATFUN(term, F);
    EACH (candidate, table->rows) {
        ratfun *share = entry(table, candidate, column);
        ratfun_div(share, share, entry(&entering, 0, column), F);
        EACH (m, table->columns) {
            ratfun_mul(&term, share, entry(&entering, 0, m), F);
            if (m != column)
                ratfun_sub(entry(table, candidate, m), entry(table, candidate, m), &term, F);
        }
    }
}

/* Changes the places of the masters among the candidates. */
static setback improve_basis(int32_t *basis, descent *D, slong place,
                             const power_sum_list *candidates, const residue_sum *weights) {
    const field *F = D->ids->F;
    SCOPED(schedule_clear) schedule plan;
    ATTEMPT(schedule_sector(&plan, D, place, weights));
    /* The exact engine takes none of the context's random numbers, and this reports no progress. */
    wc_context quiet = *D->context;
    quiet.random = (random_source){.state = random_word(&D->random)};
    quiet.progress = NULL;
    SCOPED(calc_release)
    calc *C = calc_new_traced(&quiet, F, 0, INFINITY, 1, WORD(1) << REPLAY_ROOT_BITS);
    OWNED node *vectors =
        follow_schedule(C, &plan, D, candidates->at, candidates->count, FOLLOW_ON_CUT);
    SCOPED(assignment_clear) assignment at = fixed_values(D->ids);
    SCOPED(ratfuns_clear) ratfun_list entries;
    if (calc_finish(C, &entries, vectors, candidates->count * plan.masters, &at) >= 0)
        return NO_SETBACK;
    ATTEMPT(C->setback);
    LOCAL_MATRIX table = matrix_take(entries.at, candidates->count, plan.masters, F);
    /* Each exchange lowers the mixed degree of the determinant, or else the sizes, so this ends. */
    for (trade next;
         (next = best_trade(&table, basis, candidates, F)).row >= 0 && !field_failure(F);) {
        exchange(&table, next.row, next.column, F);
        basis[next.column] = (int32_t)next.row;
    }
    return NO_SETBACK;
}

static int compare_candidates(const void *candidates, int32_t a, int32_t b) {
    const power_sum *all = candidates;
    const slong excess = size_of(all + a) - size_of(all + b);
    return excess ? (excess > 0) - (excess < 0) : (a > b) - (a < b);
}

setback append_preferred_masters(power_sum_list *masters, descent *D, slong place) {
    cut *c = &D->stations[place].c;
    const slong count = c->masters.count, n = c->integrals.width;
    if (count == 1)
        PUSH(*masters, power_sum_of(tuple_at(&c->integrals, c->masters.at[0]), n, D->ids->F));
    if (count <= 1)
        return NO_SETBACK;
    OWNED residue_sum weights = {0};
    OWNED int_list columns = list_candidates(&weights, D, c);
    SCOPED(power_sums_clear) power_sum_list candidates = {0};
    EACH (k, columns.count)
        PUSH(candidates, power_sum_of(tuple_at(&c->integrals, columns.at[k]), n, D->ids->F));
    OWNED int32_t *basis = indices_new(count);
    ATTEMPT(improve_basis(basis, D, place, &candidates, &weights));
    sort_indices(basis, count, compare_candidates, candidates.at);
    EACH (k, count)
        PUSH(*masters, power_sum_copy(candidates.at + basis[k], D->ids->F));
    return NO_SETBACK;
}

#include "ibp/equations.h"

equation_maker equation_maker_new(calc *C, const identities *ids, const sector_table *sectors,
                                  bool is_on_cut) {
    return (equation_maker){C,
                            ids,
                            sectors,
                            is_on_cut,
                            .identity_nodes = NEW(node *, ids->vanishing.count),
                            .sum = {.C = C}};
}

void equation_maker_clear(equation_maker *maker) {
    EACH (k, maker->ids->vanishing.count)
        flint_free(maker->identity_nodes[k]);
    flint_free(maker->identity_nodes);
    flint_free(maker->terms.powers.at);
    flint_free(maker->terms.coefficients.at);
    flint_free(maker->numerator_nodes.at);
    flint_free(maker->pairs.at);
    accumulator_clear(&maker->sum);
}

complexity complexity_of(const int32_t *powers, slong count) {
    complexity found = {0};
    EACH (j, count)
        if (powers[j] > 0)
            found.dots += powers[j] - 1;
        else
            found.rank -= powers[j];
    return found;
}

static node integer_node(equation_maker *maker, slong c) {
    if (FLINT_ABS(c) > CACHED_INTEGERS)
        return calc_integer(maker->C, c);
    node *known = maker->integers + CACHED_INTEGERS + c;
    if (*known == ZERO && c)
        *known = FLINT_ABS(c) > 1 ? calc_integer(maker->C, c) : c > 0 ? ONE : MINUS_ONE;
    return *known;
}

static bool counts(const equation_maker *maker, const sector *S, line_set lines) {
    return lines == S->lines || (!maker->is_on_cut && sector_of(maker->sectors, lines) >= 0);
}

/* Returns the copy of the powers, or null if the coefficient is 0. */
static int32_t *append_term(equation_maker *maker, const int32_t *powers, node coefficient) {
    if (coefficient == ZERO)
        return NULL;
    const slong n = family_propagators(maker->ids->K);
    int_list *all = &maker->terms.powers;
    RESERVE(*all, all->count + n);
    all->count += n;
    PUSH(maker->terms.coefficients, coefficient);
    return memcpy(all->at + all->count - n, powers, (size_t)n * sizeof *powers);
}

static void apply_identity(equation_maker *maker, const sector *S, slong which,
                           const int32_t *seed) {
    const shift_operator *P = maker->ids->vanishing.at + which;
    if (!maker->identity_nodes[which]) {
        maker->identity_nodes[which] = NEW(node, P->count);
        EACH (t, P->count)
            maker->identity_nodes[which][t] = calc_value(maker->C, &P->at[t].coefficient);
    }
    maker->pairs.count = 0;
    EACH (t, P->count) {
        const int32_t raised = P->at[t].raised, lowered = P->at[t].lowered;
        const node weight = raised < 0 ? ONE : integer_node(maker, seed[raised]),
                   coefficient = maker->identity_nodes[which][t];
        if (raised == lowered) {
            push_pair(&maker->pairs, weight, coefficient);
            continue;
        }
        if (weight == ZERO || (lowered >= 0 && seed[lowered] == 1 &&
                               !counts(maker, S, S->lines & ~((line_set)1 << lowered))))
            continue;
        int32_t *powers = append_term(maker, seed, calc_mul(maker->C, weight, coefficient));
        if (powers && raised >= 0)
            powers[raised]++;
        if (powers && lowered >= 0)
            powers[lowered]--;
    }
    append_term(maker, seed, calc_dot(maker->C, &maker->pairs));
}

static void cache_numerators(equation_maker *maker, const symmetry *map) {
    if (maker->cached == map)
        return;
    maker->cached = map;
    maker->numerator_nodes.count = 0;
    EACH (k, map->numerators.entries.count)
        PUSH(maker->numerator_nodes, calc_value(maker->C, map->numerators.entries.at + k));
}

/* Multiplies a sum of the integrals by the image of a propagator. What does not count is dropped at
 * once, since further factors cannot bring a line back. */
static void times_image(equation_maker *maker, const sector *S, sparse_vector *sum,
                        tuples *integrals, slong propagator) {
    const slong n = integrals->width;
    const node *image = maker->numerator_nodes.at + propagator * (n + 1);
    int32_t powers[LIMIT_PROPAGATORS];
    EACH (k, sum->count) {
        const sparse_term term = sum->at[k];
        memcpy(powers, tuple_at(integrals, term.index), (size_t)n * sizeof *powers);
        const line_set lines = lines_of(powers, n);
        accumulate(&maker->sum, term.index, term.coefficient, image[n]);
        EACH (i, n) {
            if (image[i] == ZERO ||
                (powers[i] == 1 && !counts(maker, S, lines & ~((line_set)1 << i))))
                continue;
            powers[i]--;
            accumulate(&maker->sum, tuples_add(integrals, powers), term.coefficient, image[i]);
            powers[i]++;
        }
    }
    accumulator_collect(&maker->sum, sum);
}

static void apply_symmetry(equation_maker *maker, const sector *S, const symmetry *map,
                           const int32_t *seed) {
    const slong n = family_propagators(maker->ids->K);
    int32_t powers[LIMIT_PROPAGATORS] = {0};
    EACH (j, n)
        if (has_line(S->lines, j))
            powers[map->images[j]] = seed[j];
    SCOPED(tuples_clear) tuples integrals = {.width = n};
    OWNED sparse_vector sum = {0};
    if (counts(maker, S, lines_of(powers, n)))
        PUSH(sum, (sparse_term){tuples_add(&integrals, powers), ONE});
    for (slong j = 0; j < n && sum.count; j++)
        EACH (times, -seed[j]) {
            assert(matrix_exists(&map->numerators));
            cache_numerators(maker, map);
            times_image(maker, S, &sum, &integrals, j);
        }
    accumulate_vector(&maker->sum, ONE, &sum);
    accumulate(&maker->sum, tuples_add(&integrals, seed), ONE, MINUS_ONE);
    accumulator_collect(&maker->sum, &sum);
    EACH (k, sum.count)
        append_term(maker, tuple_at(&integrals, sum.at[k].index), sum.at[k].coefficient);
}

void make_equation(equation_maker *maker, const sector *S, equation_kind kind,
                   const int32_t *seed) {
    maker->terms.powers.count = maker->terms.coefficients.count = 0;
    if (kind >= 0)
        apply_identity(maker, S, kind, seed);
    else
        apply_symmetry(maker, S, S->symmetries.at + ~kind, seed);
}

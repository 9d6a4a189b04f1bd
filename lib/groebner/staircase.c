/* The algorithm of Faugere, Gianni, Lazard and Mora, which carries over to derivatives. */
#include "groebner/module.h"

static int32_t take_least(int_list *candidates, const tuples *seen, const term_order *order) {
    slong least = 0;
    EACH (k, candidates->count)
        if (order_compare(order, tuple_at(seen, candidates->at[k]),
                          tuple_at(seen, candidates->at[least])) < 0)
            least = k;
    SWAP(candidates->at[least], LAST(*candidates));
    return candidates->at[--candidates->count];
}

static bool is_multiple(const tuples *leading, const int32_t *exponents) {
    EACH (k, leading->count)
        if (exponents_divide(tuple_at(leading, k), exponents, leading->width))
            return true;
    return false;
}

void staircase_init(staircase *S, module *M, slong only_variable) {
    const slong vars = M->R->vars;
    *S = (staircase){{.width = vars}, {.width = vars}, {0}, {.C = M->C, .width = M->rank}};
    SCOPED(tuples_clear) tuples seen = {.width = vars};
    OWNED int_list candidates = {0};
    PUSH(candidates, tuples_add(&seen, (int32_t[LIMIT_SYMBOLS]){0}));
    while (candidates.count && calc_ok(M->C)) {
        const int32_t id = take_least(&candidates, &seen, &M->R->order);
        if (is_multiple(&S->leading, tuple_at(&seen, id)))
            continue;
        OWNED node *tail = NEW(node, M->rank);
        if (span_express_or_add(&S->coordinates, tail, module_monomial(M, tuple_at(&seen, id)))) {
            tuples_add(&S->leading, tuple_at(&seen, id));
            EACH (k, M->rank)
                PUSH(S->tails, tail[k]);
            continue;
        }
        tuples_add(&S->standard, tuple_at(&seen, id));
        EACH (i, vars) {
            const slong known = seen.count;
            if ((only_variable < 0 || i == only_variable) && tuples_shift(&seen, id, i, 1) == known)
                PUSH(candidates, (int32_t)known);
        }
    }
}

void staircase_clear(staircase *S) {
    tuples_clear(&S->standard);
    tuples_clear(&S->leading);
    flint_free(S->tails.at);
    span_clear(&S->coordinates);
}

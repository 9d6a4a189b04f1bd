/* From a Groebner basis to its standard monomials, and to the action on them. */
#include "groebner/buchberger.h"

slong unbounded_direction(const op_list *basis, const ring *R) {
    EACH (i, R->vars) {
        bool bounded = false;
        EACH (k, basis->count) {
            const int32_t *leading = basis->at[k].exponents.at;
            bounded |= exponents_degree(leading, R->vars) == leading[i];
        }
        if (!bounded)
            return i;
    }
    return -1;
}

static const op *find_leading(const op_list *basis, const int32_t *monomial, const ring *R,
                              bool exactly) {
    EACH (k, basis->count)
        if ((exactly ? exponents_equal : exponents_divide)(basis->at[k].exponents.at, monomial,
                                                           R->vars))
            return basis->at + k;
    return NULL;
}

bool standard_monomials(tuples *standard, const op_list *basis, const ring *R) {
    SCOPED(tuples_clear) tuples seen = {.width = R->vars};
    OWNED int_list kept = {0};
    tuples_add(&seen, (int32_t[LIMIT_SYMBOLS]){0});
    for (int32_t id = 0; id < seen.count; id++) {
        if (find_leading(basis, tuple_at(&seen, id), R, false))
            continue;
        if (kept.count == LIMIT_RANK)
            return false;
        PUSH(kept, id);
        EACH (i, R->vars)
            tuples_shift(&seen, id, i, 1);
    }
    order_sort(kept.at, kept.count, &seen, &R->order);
    *standard = (tuples){.width = R->vars};
    EACH (k, kept.count)
        tuples_add(standard, tuple_at(&seen, kept.at[k]));
    return true;
}

static void read_tail(module *M, node *vector, const op *element, const tuples *standard) {
    calc *C = M->C;
    const node scale =
        calc_mul(C, MINUS_ONE, calc_inverse(C, calc_value(C, element->coefficients.at)));
    for (slong t = 1; t < op_terms(element); t++) {
        const int32_t place = tuples_find(standard, op_monomial(element, t, M->R));
        assert(place >= 0); /* the basis is reduced */
        vector[place] = calc_mul(C, scale, calc_value(C, element->coefficients.at + t));
    }
}

void module_from_groebner(module *M, calc *C, const op_list *basis, const tuples *standard,
                          const ring *R) {
    module_init_monomial(M, C, R, standard);
    SCOPED(tuples_clear) tuples all = {.width = R->vars};
    EACH (j, M->rank)
        tuples_add(&all, tuple_at(standard, j));
    EACH (j, M->rank)
        EACH (i, R->vars)
            tuples_shift(&all, (int32_t)j, i, 1);
    /* In ascending order, a border monomial leads an element or is a derivative of an earlier one,
     * and the rows that this derivative needs belong to earlier ones too. */
    OWNED int32_t *sorted = indices_new(all.count);
    order_sort(sorted, all.count, &all, &R->order);
    int32_t monomial[LIMIT_SYMBOLS];
    for (slong k = 0; k < all.count && calc_ok(C); k++) {
        if (sorted[k] < M->rank)
            continue;
        progress(C->context, "normal forms", k, all.count);
        memcpy(monomial, tuple_at(&all, sorted[k]), (size_t)R->vars * sizeof *monomial);
        OWNED node *vector = NEW(node, M->rank);
        const op *element = find_leading(basis, monomial, R, true);
        if (element)
            read_tail(M, vector, element, standard);
        for (slong i = R->vars - 1; i >= 0 && !element; i--) {
            monomial[i]--;
            const int32_t before = monomial[i] < 0 ? -1 : tuples_find(&M->monomials, monomial);
            monomial[i]++;
            if (before >= M->rank) {
                module_differentiate(M, vector, M->coordinates.at + before * M->rank, i);
                break;
            }
        }
        module_learn_monomial(M, monomial, vector);
        EACH (i, R->vars) {
            monomial[i]--;
            const int32_t row = monomial[i] < 0 ? -1 : tuples_find(standard, monomial);
            monomial[i]++;
            if (row >= 0)
                memcpy(module_row(M, i, row), vector, (size_t)M->rank * sizeof *vector);
        }
    }
}

#include "groebner/module.h"

#include "calculus/sparse_vector.h"

enum { PER_MONOMIAL = 100 }; /* rough nanoseconds */

void module_init(module *M, calc *C, const ring *R, slong rank) {
    *M = (module){C, R, rank, NEW(node, R->vars * rank * rank), {.width = R->vars}, {0}};
    RESERVE(M->coordinates, 1);
}

void module_init_monomial(module *M, calc *C, const ring *R, const tuples *basis) {
    module_init(M, C, R, basis->count);
    OWNED node *unit = NEW(node, M->rank);
    int32_t next[LIMIT_SYMBOLS] = {0};
    if (!M->rank)
        module_learn_monomial(M, next, unit);
    EACH (j, M->rank) {
        unit[j] = ONE;
        module_learn_monomial(M, tuple_at(basis, j), unit);
        unit[j] = ZERO;
        memcpy(next, tuple_at(basis, j), (size_t)R->vars * sizeof *next);
        EACH (i, R->vars) {
            next[i]++;
            const int32_t inside = tuples_find(basis, next);
            if (inside >= 0)
                module_row(M, i, j)[inside] = ONE;
            next[i]--;
        }
    }
}

void module_init_connection(module *M, calc *C, const ring *R, const matrix *connection, slong rank,
                            const ratfun *vector_of_one) {
    module_init(M, C, R, rank);
    EACH (i, R->vars)
        EACH (k, connection[i].entries.count)
            module_row(M, i, 0)[k] = calc_value(C, connection[i].entries.at + k);
    OWNED node *one = NEW(node, rank);
    if (vector_of_one)
        EACH (k, rank)
            one[k] = calc_value(C, vector_of_one + k);
    module_learn_monomial(M, (int32_t[LIMIT_SYMBOLS]){0}, one);
}

void module_clear(module *M) {
    flint_free(M->action);
    flint_free(M->coordinates.at);
    tuples_clear(&M->monomials);
    *M = (module){0};
}

void module_learn_monomial(module *M, const int32_t *exponents, const node *vector) {
    const slong known = M->monomials.count;
    if (tuples_add(&M->monomials, exponents) == known)
        EACH (k, M->rank)
            PUSH(M->coordinates, vector[k]);
}

void module_differentiate(const module *M, node *out, const node *vector, slong variable) {
    assert(out != vector);
    OWNED node_list pairs = {0};
    OWNED int_list support = {0};
    EACH (j, M->rank)
        if (vector[j] != ZERO)
            PUSH(support, (int32_t)j);
    EACH (k, M->rank) {
        pairs.count = 0;
        push_pair(&pairs, ONE, calc_derivative(M->C, vector[k], variable));
        EACH (j, support.count)
            push_pair(&pairs, vector[support.at[j]], module_row(M, variable, support.at[j])[k]);
        out[k] = calc_dot(M->C, &pairs);
    }
}

/* The variable whose derivative is best taken last: the earliest known monomials are simplest. */
static slong last_step(const module *M, int32_t *exponents) {
    slong best = exponents_last(exponents, M->R->vars);
    int32_t earliest = INT32_MAX;
    EACH (i, M->R->vars) {
        if (!exponents[i])
            continue;
        exponents[i]--;
        const int32_t known = tuples_find(&M->monomials, exponents);
        exponents[i]++;
        if (known >= 0 && known < earliest) {
            earliest = known;
            best = i;
        }
    }
    return best;
}

const node *module_monomial(module *M, const int32_t *exponents) {
    int32_t current[LIMIT_SYMBOLS], id;
    memcpy(current, exponents, (size_t)M->R->vars * sizeof *current);
    OWNED int_list path = {0};
    while ((id = tuples_find(&M->monomials, current)) < 0) {
        PUSH(path, (int32_t)last_step(M, current));
        current[LAST(path)]--;
    }
    OWNED node *vector = NEW(node, M->rank);
    while (path.count && calc_spend(M->C, PER_MONOMIAL)) {
        const int32_t variable = path.at[--path.count];
        module_differentiate(M, vector, M->coordinates.at + id * M->rank, variable);
        current[variable]++;
        module_learn_monomial(M, current, vector);
        id = (int32_t)M->monomials.count - 1;
    }
    return M->coordinates.at + id * M->rank;
}

static void combine_monomials(module *M, node *out, const op *P, const node *coefficients) {
    SCOPED(accumulator_clear) accumulator sum = {.C = M->C};
    for (slong t = op_terms(P) - 1; t >= 0; t--) { /* lower monomials lead to the higher ones */
        const node *vector = module_monomial(M, op_monomial(P, t, M->R));
        EACH (k, M->rank)
            accumulate(&sum, (int32_t)k, coefficients[t], vector[k]);
    }
    OWNED sparse_vector result = {0};
    accumulator_collect(&sum, &result);
    EACH (k, M->rank)
        out[k] = ZERO;
    EACH (k, result.count)
        out[result.at[k].index] = result.at[k].coefficient;
}

void module_operator(module *M, node *out, const op *P) {
    OWNED node *coefficients = NEW(node, op_terms(P));
    EACH (t, op_terms(P))
        coefficients[t] = calc_value(M->C, P->coefficients.at + t);
    combine_monomials(M, out, P, coefficients);
}

bool module_annihilates(module *M, const op *P) {
    OWNED node *coefficients = NEW(node, op_terms(P)), *vector = NEW(node, M->rank);
    M->C->methods->sample(M->C, coefficients, P->coefficients.at, op_terms(P));
    combine_monomials(M, vector, P, coefficients);
    return nodes_are_zero(vector, M->rank);
}

void module_curvature(const module *M, node *out, slong i, slong j, slong row) {
    OWNED node *other = NEW(node, M->rank);
    OWNED node_list pairs = {0};
    module_differentiate(M, out, module_row(M, j, row), i);
    module_differentiate(M, other, module_row(M, i, row), j);
    EACH (k, M->rank) {
        pairs.count = 0;
        push_pair(&pairs, ONE, out[k]);
        push_pair(&pairs, MINUS_ONE, other[k]);
        out[k] = calc_dot(M->C, &pairs);
    }
}

static void project(node *out, const node *vector, const span *relations, const int_list *kept) {
    OWNED node *remainder = NEW(node, relations->width);
    span_remainder(relations, remainder, vector);
    EACH (k, kept->count)
        out[k] = remainder[kept->at[k]];
}

bool module_is_flat(const module *M) {
    OWNED node *row = NEW(node, M->rank);
    EACH (i, M->R->vars)
        EACH (other, i)
            EACH (k, M->rank) {
                module_curvature(M, row, i, other, k);
                if (!nodes_are_zero(row, M->rank))
                    return false;
            }
    return true;
}

void module_quotient(module *M, span *relations) {
    OWNED node *vector = NEW(node, M->rank);
    for (slong r = 0; r < relations->count && relations->count < M->rank; r++)
        EACH (i, M->R->vars) {
            module_differentiate(M, vector, relations->rows.at + 2 * r * M->rank, i);
            span_express_or_add(relations, NULL, vector);
        }
    OWNED bool *dropped = NEW(bool, M->rank);
    OWNED int_list kept = {0};
    EACH (r, relations->count)
        dropped[relations->pivots.at[r]] = true;
    EACH (k, M->rank)
        if (!dropped[k])
            PUSH(kept, (int32_t)k);
    LOCAL_MODULE quotient;
    module_init(&quotient, M->C, M->R, kept.count);
    EACH (i, M->R->vars)
        EACH (j, kept.count)
            project(module_row(&quotient, i, j), module_row(M, i, kept.at[j]), relations, &kept);
    project(vector, M->coordinates.at, relations, &kept);
    module_learn_monomial(&quotient, tuple_at(&M->monomials, 0), vector);
    SWAP(*M, quotient);
}

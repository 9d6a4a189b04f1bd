#include "epsform/intertwine.h"

enum { CHOICES = 6 };

typedef struct {
    int32_t unknown;
    node coefficient;
} term;
typedef VEC(term) form;

/* Every entry of K as a linear form in the entries that are still free. */
typedef struct {
    calc *C;
    slong size;
    form *entries;
    node_list *sums;
    int_list touched;
} solution;

/* One more unknown stands for the number 1. */
static int32_t constant_term(const solution *s) {
    return (int32_t)(s->size * s->size);
}

/* The entries of row i are free before column ends[i], and zero from there. */
static solution solution_new(calc *C, slong size, const int32_t *ends) {
    const solution s = {C, size, NEW(form, size * size), NEW(node_list, size * size + 1), {0}};
    EACH (row, size)
        EACH (column, ends[row])
            PUSH(s.entries[row * size + column], (term){(int32_t)(row * size + column), ONE});
    return s;
}

static void solution_clear(solution *s) {
    EACH (e, s->size * s->size)
        flint_free(s->entries[e].at);
    EACH (e, s->size * s->size + 1)
        flint_free(s->sums[e].at);
    flint_free(s->entries);
    flint_free(s->sums);
    flint_free(s->touched.at);
}

static void accumulate(solution *s, const form *f, node scale) {
    EACH (k, scale == ZERO ? 0 : f->count) {
        node_list *sum = s->sums + f->at[k].unknown;
        if (!sum->count)
            PUSH(s->touched, f->at[k].unknown);
        push_pair(sum, scale, f->at[k].coefficient);
    }
}

static void collect(solution *s, form *out) {
    out->count = 0;
    EACH (k, s->touched.count) {
        const node coefficient = calc_dot(s->C, s->sums + s->touched.at[k]);
        s->sums[s->touched.at[k]].count = 0;
        if (coefficient != ZERO)
            PUSH(*out, (term){s->touched.at[k], coefficient});
    }
    s->touched.count = 0;
}

/* Later rows are solved in terms of earlier ones, and in a row the diagonal stays free longest. */
static slong priority(const solution *s, int32_t unknown) {
    if (unknown == constant_term(s))
        return -1;
    const slong row = unknown / s->size, column = unknown % s->size;
    return row * (s->size + 1) + (column == row ? 0 : column + 1);
}

static void impose(solution *s, form *equation) {
    if (!equation->count)
        return;
    slong best = 0;
    EACH (k, equation->count)
        if (priority(s, equation->at[k].unknown) > priority(s, equation->at[best].unknown))
            best = k;
    const term pivot = equation->at[best];
    equation->at[best] = equation->at[--equation->count];
    const node scale = calc_mul(s->C, MINUS_ONE, calc_inverse(s->C, pivot.coefficient));
    EACH (e, s->size * s->size) {
        form *f = s->entries + e;
        EACH (k, f->count) {
            if (f->at[k].unknown != pivot.unknown)
                continue;
            const node weight = calc_mul(s->C, scale, f->at[k].coefficient);
            f->at[k] = f->at[--f->count];
            accumulate(s, f, ONE);
            accumulate(s, equation, weight);
            collect(s, f);
            break;
        }
    }
}

/* Imposes that one entry of M K - K S, plus the constant, is zero. False on a contradiction. */
static bool impose_entry(solution *s, const node *M, const node *S, node constant, slong row,
                         slong column) {
    const slong size = s->size;
    OWNED form equation = {0};
    EACH (k, size) {
        accumulate(s, s->entries + k * size + column, M[row * size + k]);
        accumulate(s, s->entries + row * size + k, calc_mul(s->C, MINUS_ONE, S[k * size + column]));
    }
    accumulate(s, &(form){&(term){constant_term(s), ONE}, 1, 1}, constant);
    collect(s, &equation);
    if (equation.count == 1 && equation.at[0].unknown == constant_term(s))
        return false;
    impose(s, &equation);
    return true;
}

/* Imposes M K - K S + D = 0 inside the shape, where a null D is zero. It goes block row by block
 * row, from the diagonal outwards: each equation then meets few unknowns. Returns the first entry
 * that gives a contradiction, or -1. */
static slong impose_all(solution *s, const node *M, const node *S, const node *D, slong count,
                        const int32_t *ends) {
    const slong size = s->size, area = size * size;
    for (slong start = 0; start < size && calc_ok(s->C); start = ends[start])
        for (slong column = ends[start] - 1; column >= 0; column--)
            EACH (r, count)
                for (slong row = start; row < ends[start]; row++) {
                    const node constant = D ? D[r * area + row * size + column] : ZERO;
                    if (!impose_entry(s, M + r * area, S + r * area, constant, row, column))
                        return row * size + column;
                }
    return -1;
}

/* The free entries are those of the identity if that will do, and else arbitrary small numbers. */
static bool choose(const solution *s, node *K, ulong attempt) {
    const slong size = s->size;
    OWNED node_list pairs = {0};
    OWNED node *inverse = NEW(node, size * size);
    EACH (e, size * size) {
        pairs.count = 0;
        EACH (k, s->entries[e].count) {
            const term t = s->entries[e].at[k];
            const slong number = attempt ? 1 + (slong)(hash_word(attempt, (ulong)t.unknown) %
                                                       (UWORD(1) << 3 * (attempt - 1)))
                                         : t.unknown % (size + 1) == 0;
            push_pair(&pairs, t.coefficient, calc_integer(s->C, number));
        }
        K[e] = calc_dot(s->C, &pairs);
    }
    return invert_nodes(s->C, inverse, K, size);
}

bool find_intertwiner(calc *C, node *K, const node *M, const node *S, slong count, slong size,
                      const int32_t *ends) {
    SCOPED(solution_clear) solution s = solution_new(C, size, ends);
    impose_all(&s, M, S, NULL, count, ends);
    bool found = false;
    for (ulong attempt = 0; attempt < CHOICES && !found; attempt++)
        found = choose(&s, K, attempt);
    return found;
}

slong find_obstructed_entry(calc *C, const node *M, const node *D, slong count, slong size,
                            const int32_t *ends) {
    OWNED int32_t *whole = NEW(int32_t, size);
    EACH (row, size)
        whole[row] = (int32_t)size;
    SCOPED(solution_clear) solution s = solution_new(C, size, whole);
    /* Outside the shape D is zero, so these equations cannot contradict each other. */
    for (slong row = 0; row < size && calc_ok(C); row++)
        for (slong column = size - 1; column >= ends[row]; column--)
            EACH (r, count)
                impose_entry(&s, M + r * size * size, M + r * size * size, ZERO, row, column);
    return impose_all(&s, M, M, D, count, ends);
}

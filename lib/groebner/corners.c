/* When the rows of a Macaulay matrix up to some degree hold a whole Groebner basis, of infinite
 * rank.
 *
 * They span one degree of the homogenized ideal, so Buchberger's criterion applies to that: every
 * pair of corners must have been reached, or be implied by the chain criterion. A corner has the
 * exponents of a leading monomial and then, as the power of the homogenizing variable, how many
 * degrees later than its own it appeared. */
#include "groebner/macaulay_state.h"

enum { PER_CORNER = 10, PER_COLUMN = 20 }; /* rough nanoseconds */

/* Whether the lcm of a and b is a proper divisor of `multiple`, which both divide. */
static bool falls_short(const int32_t *a, const int32_t *b, const int32_t *multiple, slong width) {
    EACH (i, width)
        if (a[i] < multiple[i] && b[i] < multiple[i])
            return true;
    return false;
}

static bool corners_are_complete(const tuples *corners, slong degree, calc *C) {
    const slong width = corners->width;
    int32_t lcm[LIMIT_SYMBOLS + 1];
    for (slong j = corners->count - 1; j > 0; j--)
        EACH (i, j) {
            const int32_t *a = tuple_at(corners, i), *b = tuple_at(corners, j);
            EACH (k, width)
                lcm[k] = FLINT_MAX(a[k], b[k]);
            bool covered = exponents_degree(lcm, width) <= degree;
            slong k = 0;
            for (; k < corners->count && !covered; k++) {
                const int32_t *link = tuple_at(corners, k);
                covered = exponents_divide(link, lcm, width) && falls_short(a, link, lcm, width) &&
                          falls_short(b, link, lcm, width);
            }
            if (!covered || !calc_spend(C, PER_CORNER * (double)(k + 1)))
                return false;
        }
    return true;
}

/* The pivots that no earlier pivot explains. */
static tuples find_corners(const macaulay *m) {
    const slong vars = m->R->vars;
    tuples corners = {.width = vars + 1};
    int32_t exponents[LIMIT_SYMBOLS + 1];
    EACH (id, m->rules.columns.count) {
        const rewritten_column *c = m->rules.columns.at + id;
        bool explained = c->state == FREE;
        memcpy(exponents, tuple_at(&m->monomials, id), (size_t)vars * sizeof *exponents);
        for (slong i = 0; i < vars && !explained; i++) {
            exponents[i]--;
            const int32_t before = exponents[i] < 0 ? -1 : tuples_find(&m->monomials, exponents);
            exponents[i]++;
            explained = before >= 0 && m->rules.columns.at[before].state != FREE &&
                        m->origins.at[before].birth < m->origins.at[id].birth;
        }
        exponents[vars] = (int32_t)(m->origins.at[id].birth - exponents_degree(exponents, vars));
        if (!explained)
            tuples_add(&corners, exponents);
    }
    return corners;
}

slong macaulay_unbounded_direction(const macaulay *m) {
    const slong vars = m->R->vars;
    bool bounded[LIMIT_SYMBOLS] = {0};
    if (!calc_spend(&m->T->base, PER_COLUMN * (double)m->rules.columns.count))
        return -1;
    EACH (id, m->rules.columns.count) {
        const int32_t *exponents = tuple_at(&m->monomials, id);
        const slong last = exponents_last(exponents, vars);
        if (m->rules.columns.at[id].state != FREE && last < 0)
            return -1;
        if (m->rules.columns.at[id].state != FREE && exponents_degree(exponents, last) == 0)
            bounded[last] = true;
    }
    slong direction = 0;
    while (direction < vars && bounded[direction])
        direction++;
    if (direction == vars)
        return -1;
    SCOPED(tuples_clear) tuples corners = find_corners(m);
    return corners_are_complete(&corners, m->degree, &m->T->base) ? direction : -1;
}

static bool has_proper_divisor(const tuples *corners, const int32_t *exponents, slong vars) {
    EACH (k, corners->count)
        if (exponents_divide(tuple_at(corners, k), exponents, vars) &&
            !exponents_equal(tuple_at(corners, k), exponents, vars))
            return true;
    return false;
}

/* False if a rule still holds a monomial that a later degree will reduce. */
static bool find_reduced_rules(macaulay *m, int_list *leading, node_list *coefficients) {
    const slong vars = m->R->vars;
    SCOPED(tuples_clear) tuples corners = find_corners(m);
    EACH (k, corners.count)
        if (!has_proper_divisor(&corners, tuple_at(&corners, k), vars))
            PUSH(*leading, tuples_find(&m->monomials, tuple_at(&corners, k)));
    order_sort(leading->at, leading->count, &m->monomials, &m->order);
    EACH (k, leading->count) {
        rewriting_refresh(&m->rules, leading->at[k]);
        const sparse_vector *rule = &m->rules.columns.at[leading->at[k]].rule;
        EACH (t, rule->count) {
            if (has_proper_divisor(&corners, tuple_at(&m->monomials, rule->at[t].index), vars))
                return false;
            PUSH(*coefficients, rule->at[t].coefficient);
        }
    }
    return true;
}

bool macaulay_read_basis(macaulay *m, op_list *basis) {
    calc *C = &m->T->base;
    OWNED int_list leading = {0};
    OWNED node_list coefficients = {0};
    if (!find_reduced_rules(m, &leading, &coefficients) || !calc_ok(C))
        return false;
    SCOPED(ratfuns_clear) ratfun_list values;
    calc_finish(C, &values, coefficients.at, coefficients.count, NULL);
    if (!calc_ok(C))
        return false;
    ratfun *next = values.at;
    EACH (k, leading.count) {
        op element = op_of_monomial(tuple_at(&m->monomials, leading.at[k]), m->R);
        const sparse_vector *rule = &m->rules.columns.at[leading.at[k]].rule;
        EACH (t, rule->count) {
            ratfun_neg(next, next, C->F);
            op_append(&element, next++, tuple_at(&m->monomials, rule->at[t].index), m->R);
        }
        op_tidy(&element, m->R);
        op_make_primitive(&element, m->R);
        PUSH(*basis, element);
    }
    return true;
}

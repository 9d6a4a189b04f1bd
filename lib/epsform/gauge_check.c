#include "epsform/gauge_check.h"

#include "algebraic/linear.h"
#include "algebraic/point.h"

enum { CHECKED_POINTS = 2 };

/* A number a + b i of the quadratic extension is the block (a, -b; b, a). */
static void put_number(nmod_mat_t out, slong row, slong column, gaussian z) {
    nmod_mat_entry(out, 2 * row, 2 * column) = nmod_mat_entry(out, 2 * row + 1, 2 * column + 1) =
        z.re;
    nmod_mat_entry(out, 2 * row + 1, 2 * column) = z.im;
    nmod_mat_entry(out, 2 * row, 2 * column + 1) = nmod_neg(z.im, out->mod);
}

/* The values of A, or its derivatives by a variable that is not -1. False on a pole. */
static bool load(nmod_mat_t out, const matrix *A, slong variable, root_site *at) {
    gaussian jet[LIMIT_SYMBOLS + 1];
    EACH (i, A->rows)
        EACH (j, A->columns) {
            jet[variable + 1] = (gaussian){0, 0};
            if (!ratfun_is_zero(entry(A, i, j)) &&
                !algebraic_jet(jet, entry(A, i, j), variable < 0, at))
                return false;
            put_number(out, i, j, jet[variable + 1]);
        }
    return true;
}

typedef enum { HOLDS, FAILS, ON_POLE } point_verdict;

static point_verdict check_at_random(const wc_document *after, const matrix *given,
                                     random_source *random) {
    SCOPED(root_site_clear) root_site at;
    root_site_init(&at, after->R, random);
    const slong size = 2 * after->gauge.rows;
    LOCAL_NMOD_MAT(gauge, size, size, at.mod);
    LOCAL_NMOD_MAT(left, size, size, at.mod);
    LOCAL_NMOD_MAT(A, size, size, at.mod);
    LOCAL_NMOD_MAT(form, size, size, at.mod);
    LOCAL_NMOD_MAT(side, size, size, at.mod);
    if (!load(gauge, &after->gauge, -1, &at))
        return ON_POLE;
    EACH (i, after->R->vars) {
        if (!load(left, &after->gauge, i, &at) || !load(A, given + i, -1, &at) ||
            !load(form, after->connection + i, -1, &at))
            return ON_POLE;
        nmod_mat_mul(side, gauge, A);
        nmod_mat_add(left, left, side);
        nmod_mat_mul(side, form, gauge);
        if (!nmod_mat_equal(left, side))
            return FAILS;
    }
    return nmod_mat_rank(gauge) == size ? HOLDS : FAILS;
}

/* The exact engine has inverted g already. */
static bool check_exactly(const wc_document *after, const matrix *given) {
    const ring *R = after->R;
    const matrix *g = &after->gauge;
    LOCAL_RATFUN(slope, R->F);
    EACH (i, R->vars) {
        LOCAL_MATRIX left = {0}, right = {0};
        algebraic_matrix_mul(&left, g, given + i, R);
        algebraic_matrix_mul(&right, after->connection + i, g, R);
        EACH (k, g->entries.count) {
            algebraic_derivative(&slope, g->entries.at + k, i, R);
            ratfun_add(&slope, &slope, left.entries.at + k, R->F);
            if (!ratfun_equal(&slope, right.entries.at + k, R->F))
                return false;
        }
    }
    return true;
}

bool satisfies_gauge_equation(const wc_document *after, const wc_document *before,
                              random_source *random) {
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, before->R, after->R);
    map.is_renaming = true;
    SCOPED(matrices_clear) matrix_list given = {0};
    EACH (i, before->R->vars) {
        PUSH(given, (matrix){0});
        matrix_substitute(&LAST(given), before->connection + i, &map);
    }
    if (!random)
        return check_exactly(after, given.at);
    for (slong passed = 0; passed < CHECKED_POINTS;) {
        const point_verdict found = check_at_random(after, given.at, random);
        if (found == FAILS)
            return false;
        passed += found == HOLDS;
    }
    return true;
}

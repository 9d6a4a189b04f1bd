/* The vectors with no pole in the regulator form a lattice, and N has none in a basis of one that
 * d/dt - M maps to itself. Each round adds a column of M's leading coefficient, over the regulator,
 * which every such lattice above this one holds. That column is first made a basis vector. It
 * is divided only by an entry that is 0 at poles of M alone, and until there is one, Euclid's
 * algorithm reduces the entries. So no new pole arises.
 *
 * If there is such a lattice, the least one is spanned by the first rank - 1 derivatives (Gerard
 * and Levelt, 1973). For a pole of order p it lies within eps^-(rank - 1)p of the first, so the
 * rounds end. The adjoint system gives the largest such lattice below the first, which may be far
 * nearer. */
#include "segment/lattice.h"

enum { MOST_GROWTH = 200, FREE_WORDS = 1 << 20 };

typedef struct {
    const space *S;
    slong rank;
    matrix N, T, inverse;
    product poles; /* of M */
} changed_system;

static void changed_system_clear(changed_system *L) {
    matrix_clear(&L->N);
    matrix_clear(&L->T);
    matrix_clear(&L->inverse);
    flint_free(L->poles.at);
}

static void add_product(ratfun *out, const ratfun *a, const ratfun *b, const space *S) {
    if (ratfun_is_zero(b))
        return;
    LOCAL_RATFUN(term, S->F);
    algebraic_mul(&term, a, b, S->R);
    ratfun_add(out, out, &term, S->F);
}

static matrix entries_of(const segment *M) {
    const space *S = M->S;
    const matrix A = matrix_zero(M->rank, M->rank, S->F);
    EACH (k, M->terms.count) {
        const segment_term *term = M->terms.at + k;
        add_product(entry(&A, term->row, term->column), &term->coefficient,
                    M->kernels.at + term->kernel, S);
    }
    return A;
}

static slong pole_of(const ratfun *f, const space *S) {
    return product_exponent(ratfun_poles(f), factor_of_symbol(S->F, S->eps));
}

slong regulator_pole(const matrix *A, const space *S) {
    slong order = 0;
    EACH (k, A->entries.count) {
        const slong own = pole_of(A->entries.at + k, S);
        order = FLINT_MAX(order, own);
    }
    return order;
}

/* Of the leading coefficient, as polynomials. It is empty if it is 0. */
static ratfun_list leading_column(const changed_system *L, slong j, slong order) {
    ratfun_list column = {0};
    EACH (i, L->rank) {
        const ratfun *f = entry(&L->N, i, j);
        if (pole_of(f, L->S) < order)
            continue;
        if (!column.count)
            ratfuns_init(&column, L->rank, L->S->F);
        ratfun_clear(column.at + i);
        column.at[i] = exact_leading(f, L->S->eps, L->S);
    }
    if (column.count)
        ratfuns_make_primitive(column.at, column.count, L->S->F);
    return column;
}

static ratfun_list shortest_column(const changed_system *L, slong order) {
    ratfun_list best = {0};
    slong fewest = WORD_MAX;
    for (slong j = 0; j < L->rank && fewest > 1; j++) {
        SCOPED(ratfuns_clear) ratfun_list column = leading_column(L, j, order);
        slong terms = 0;
        EACH (i, column.count)
            terms += ratfun_terms(column.at + i);
        if (terms && terms < fewest) {
            fewest = terms;
            SWAP(best, column);
        }
    }
    return best;
}

/* Adds q times basis vector i to basis vector r. */
static void shear(changed_system *L, slong r, slong i, const ratfun *q) {
    const space *S = L->S;
    LOCAL_RATFUN(minus, S->F);
    ratfun_neg(&minus, q, S->F);
    EACH (k, L->rank) {
        add_product(entry(&L->T, k, r), q, entry(&L->T, k, i), S);
        add_product(entry(&L->N, k, r), q, entry(&L->N, k, i), S);
    }
    EACH (k, L->rank) {
        add_product(entry(&L->inverse, i, k), &minus, entry(&L->inverse, r, k), S);
        add_product(entry(&L->N, i, k), &minus, entry(&L->N, r, k), S);
    }
    ratfun_derivative(&minus, &minus, S->t, S->F);
    ratfun_add(entry(&L->N, i, r), entry(&L->N, i, r), &minus, S->F);
}

static void times_regulator(ratfun *f, slong exponent, const space *S) {
    if (!ratfun_is_zero(f))
        exact_times_power(f, S->eps, exponent, S);
}

static void divide_by_regulator(changed_system *L, slong r) {
    EACH (k, L->rank) {
        times_regulator(entry(&L->T, k, r), -1, L->S);
        times_regulator(entry(&L->N, k, r), -1, L->S);
        times_regulator(entry(&L->inverse, r, k), 1, L->S);
        times_regulator(entry(&L->N, r, k), 1, L->S);
    }
}

static slong degree_in_t(const ratfun *f, const space *S) {
    return exact_degree(f, S->t, S);
}

static ratfun top_coefficient(const ratfun *f, const space *S) {
    SCOPED(ratfuns_clear) ratfun_list all = exact_series(f, S->t, degree_in_t(f, S) + 1, S);
    return ratfun_copy(&LAST(all), S->F);
}

/* Leaves the remainder in f. */
static ratfun divide_in_t(ratfun *f, const ratfun *divisor, const space *S) {
    ratfun quotient = ratfun_zero(S->F);
    SCOPED(ratfun_clear) ratfun inverse = top_coefficient(divisor, S);
    algebraic_inv(&inverse, &inverse, S->R);
    while (degree_in_t(f, S) >= degree_in_t(divisor, S)) {
        SCOPED(ratfun_clear) ratfun term = top_coefficient(f, S);
        algebraic_mul(&term, &term, &inverse, S->R);
        exact_times_power(&term, S->t, degree_in_t(f, S) - degree_in_t(divisor, S), S);
        ratfun_add(&quotient, &quotient, &term, S->F);
        ratfun_neg(&term, &term, S->F);
        add_product(f, &term, divisor, S);
    }
    return quotient;
}

/* Whether dividing by the polynomial makes no pole where M has none. */
static bool is_unit(const changed_system *L, const ratfun *f) {
    LOCAL_RATFUN(inverse, L->S->F);
    algebraic_inv(&inverse, f, L->S->R);
    const product *poles = ratfun_poles(&inverse);
    EACH (k, poles->count)
        if (poles->at[k].base->degrees[L->S->t] && !product_exponent(&L->poles, poles->at[k].base))
            return false;
    return true;
}

/* The entry of the lowest degree, among the units if so asked; or -1. */
static slong lowest_entry(const changed_system *L, const ratfun_list *column, bool of_units) {
    slong r = -1;
    EACH (i, L->rank) {
        const ratfun *f = column->at + i;
        if (ratfun_is_zero(f) ||
            (r >= 0 && degree_in_t(f, L->S) >= degree_in_t(column->at + r, L->S)))
            continue;
        if (!of_units || is_unit(L, f))
            r = i;
    }
    return r;
}

/* Changes the basis until the column has one entry, and gives its row; or -1 if a root is in the
 * way. */
static slong make_basis_vector(changed_system *L, ratfun_list *column) {
    const space *S = L->S;
    LOCAL_RATFUN(q, S->F);
    for (;;) {
        slong count = 0;
        bool has_root = false;
        EACH (i, L->rank) {
            count += !ratfun_is_zero(column->at + i);
            has_root |= exact_has_roots(column->at + i, S);
        }
        if (count == 1 || has_root)
            return count == 1 ? lowest_entry(L, column, false) : -1;
        const slong unit = lowest_entry(L, column, true),
                    r = unit >= 0 ? unit : lowest_entry(L, column, false);
        EACH (i, L->rank) {
            if (i == r || ratfun_is_zero(column->at + i))
                continue;
            if (unit >= 0) {
                algebraic_inv(&q, column->at + r, S->R);
                algebraic_mul(&q, &q, column->at + i, S->R);
                ratfun_set_si(column->at + i, 0, S->F);
            } else {
                ratfun_clear(&q);
                q = divide_in_t(column->at + i, column->at + r, S);
            }
            shear(L, r, i, &q);
        }
    }
}

static void transpose(matrix *A) {
    EACH (i, A->rows)
        EACH (j, i)
            SWAP(*entry(A, i, j), *entry(A, j, i));
}

/* The rows of the inverse of a fundamental matrix solve the adjoint system. */
static void pass_to_adjoint(changed_system *L) {
    SWAP(L->T, L->inverse);
    transpose(&L->N);
    transpose(&L->T);
    transpose(&L->inverse);
    EACH (k, L->N.entries.count)
        ratfun_neg(L->N.entries.at + k, L->N.entries.at + k, L->S->F);
}

static changed_system unchanged_system(const segment *M) {
    const space *S = M->S;
    changed_system L = {S, M->rank, entries_of(M), matrix_identity(M->rank, S->F),
                        .inverse = matrix_identity(M->rank, S->F)};
    EACH (k, M->kernels.count)
        product_lcm(&L.poles, ratfun_poles(M->kernels.at + k), S->F);
    return L;
}

/* It may be called again with more words. */
static lattice_outcome widen_lattice(changed_system *L, slong deepest, double most_words) {
    for (slong order; (order = regulator_pole(&L->N, L->S)) > 0;) {
        if (matrix_words(&L->N) > most_words)
            return LATTICE_TOO_LARGE;
        SCOPED(ratfuns_clear) ratfun_list column = shortest_column(L, order);
        const slong r = make_basis_vector(L, &column);
        if (r < 0)
            return LATTICE_NEEDS_ROOTS;
        divide_by_regulator(L, r);
        if (regulator_pole(&L->T, L->S) > deepest)
            return NO_LATTICE;
    }
    return LATTICE_FOUND;
}

/* The system and its adjoint take turns, under a growing limit on their size. */
static lattice_outcome widen_either(changed_system *L, changed_system *adjoint) {
    const slong deepest = (L->rank - 1) * regulator_pole(&L->N, L->S);
    const double words = matrix_words(&L->N);
    lattice_outcome own = LATTICE_TOO_LARGE, other = LATTICE_TOO_LARGE;
    for (slong growth = 2; (double)growth * words < MOST_GROWTH * words + FREE_WORDS; growth *= 2) {
        if (own == LATTICE_TOO_LARGE)
            own = widen_lattice(L, deepest, (double)growth * words);
        if (other == LATTICE_TOO_LARGE && own != NO_LATTICE)
            other = widen_lattice(adjoint, deepest, (double)growth * words);
        if (other == LATTICE_FOUND &&
            (own != LATTICE_FOUND || matrix_words(&adjoint->N) < matrix_words(&L->N))) {
            pass_to_adjoint(adjoint);
            SWAP(*L, *adjoint);
            return LATTICE_FOUND;
        }
        if (own == LATTICE_FOUND || own == NO_LATTICE)
            return own;
        if (other == NO_LATTICE)
            return other;
    }
    return own;
}

/* Multiplies basis vector r by its denominators in t. They are not 0 where the regulator is. */
static void make_polynomial(changed_system *L, slong r) {
    const field *F = L->S->F;
    OWNED product poles = {0};
    EACH (k, L->rank)
        product_lcm(&poles, ratfun_poles(entry(&L->T, k, r)), F);
    LOCAL_RATFUN(d, F);
    LOCAL_RATFUN(inverse, F);
    ratfun_set_si(&d, 1, F);
    EACH (k, poles.count)
        if (poles.at[k].base->degrees[L->S->t])
            ratfun_times_factor(&d, poles.at[k].base, poles.at[k].exponent, F);
    algebraic_inv(&inverse, &d, L->S->R);
    EACH (k, L->rank) {
        ratfun_mul(entry(&L->T, k, r), entry(&L->T, k, r), &d, F);
        ratfun_mul(entry(&L->N, k, r), entry(&L->N, k, r), &d, F);
        ratfun_mul(entry(&L->inverse, r, k), entry(&L->inverse, r, k), &inverse, F);
        ratfun_mul(entry(&L->N, r, k), entry(&L->N, r, k), &inverse, F);
    }
    ratfun_derivative(&d, &d, L->S->t, F);
    ratfun_neg(&d, &d, F);
    add_product(entry(&L->N, r, r), &d, &inverse, L->S);
}

lattice_outcome find_lattice(segment *N, matrix *T, matrix *inverse, const segment *M,
                             bool is_polynomial) {
    const space *S = M->S;
    SCOPED(changed_system_clear)
    changed_system L = unchanged_system(M), adjoint = unchanged_system(M);
    pass_to_adjoint(&adjoint);
    const lattice_outcome outcome = widen_either(&L, &adjoint);
    if (outcome != LATTICE_FOUND)
        return outcome;
    if (is_polynomial)
        EACH (r, M->rank)
            make_polynomial(&L, r);
    *N = segment_new(S, M->rank);
    EACH (k, M->radicands.count)
        ratfun_set(N->radicands.at + k, M->radicands.at + k, S->F);
    EACH (i, M->rank)
        EACH (j, M->rank)
            segment_add_entry(N, i, j, entry(&L.N, i, j));
    SWAP(*T, L.T);
    SWAP(*inverse, L.inverse);
    return LATTICE_FOUND;
}

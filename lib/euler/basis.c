/* The lowest columns are a basis, but where they become dependent the connection has poles that no
 * integral has. These mix the parameters with the variables, and swell every entry. To exchange a
 * master for a column multiplies the basis's determinant by that column's coefficient. So an
 * exchange is good if that has more such factors below than above. Smirnov and Smirnov
 * (arXiv:2002.08042) and Usovitsch (arXiv:2002.08173) do so for the factors that mix.
 *
 * All is done on a random line in the variables, modulo a prime. There a false pole shows in the
 * trace of the connection, where its residue is a positive integer. Nothing here affects whether
 * the result is right. */
#include "euler/basis.h"

#include "euler/reduction.h"
#include "modular/line.h"

enum {
    SPARE_CANDIDATES = 40, /* in each degree, and a few more for each of its masters: */
    CANDIDATES_PER_MASTER = 6,
    FIRST_POINTS = 16,
    SPARE_POINTS = 3, /* that confirm a function of the line */
    LARGEST_RESIDUE = 32
};
static const double MOST_PRODUCTS = 5e8; /* a few seconds */

index_sum_list basis_sums(const relations *r, const int_list *columns) {
    index_sum_list sums = {0};
    PUSH(sums, index_sum_copy(r->seeds->at, r->K->R->F));
    EACH (k, columns->count)
        PUSH(sums, column_sum(r->K, tuple_at(&r->columns, columns->at[k])));
    return sums;
}

/* The integrand takes the place of the lowest column that it reduces to. */
static int_list first_basis(master_search *m) {
    OWNED pooled_row row = {0};
    OWNED residue_vector terms = {0};
    sum_row(&row, &m->r, m->r.seeds->at);
    scout_reduce(&m->s, &terms, &row);
    int32_t lowest = INT32_MAX;
    EACH (k, terms.count)
        lowest = FLINT_MIN(lowest, m->r.heights.at[terms.at[k].index]);
    int_list columns = {0};
    EACH (k, m->free_columns.count)
        if (m->r.heights.at[m->free_columns.at[k]] != lowest)
            PUSH(columns, m->free_columns.at[k]);
    return columns;
}

static void add_candidates(int_list *columns, master_search *m) {
    const relations *r = &m->r;
    const slong highest = column_degree(r, LAST(m->free_columns));
    EACH (degree, highest + 1) {
        slong wanted = SPARE_CANDIDATES;
        EACH (k, m->free_columns.count)
            wanted += column_degree(r, m->free_columns.at[k]) == degree ? CANDIDATES_PER_MASTER : 0;
        const slong first = degree_start(r, degree),
                    count = FLINT_MIN(wanted, r->degree_ends.at[degree] - first);
        EACH (k, count) {
            const int32_t column = r->ascending.at[first + k];
            if (!scout_is_free(&m->s, column) && master_search_holds(m, column))
                PUSH(*columns, column);
        }
    }
}

/* Sampling */

/* A sample is one row: the candidates in the basis, row by row, then a random sum of the entries of
 * the connection, and last its trace. */
typedef struct {
    reduction plan;
    slong rank, width;
    nmod_t mod;
    ulong *origin, *direction, *mix;
    word_list points, samples;
    double products;
} line;

static void line_release(line *L) {
    reduction_clear(&L->plan);
    flint_free(L->origin);
    flint_free(L->direction);
    flint_free(L->mix);
    flint_free(L->points.at);
    flint_free(L->samples.at);
}

static void push_sample(line *L, const nmod_mat_t coordinates) {
    const reduction *plan = &L->plan;
    for (slong c = L->rank; c < plan->sums; c++)
        EACH (j, L->rank)
            PUSH(L->samples, nmod_mat_entry(coordinates, reduction_row(plan, c, -1), j));
    ulong sum = 0, trace = 0;
    EACH (i, plan->vars)
        EACH (j, L->rank) {
            const ulong *row = &nmod_mat_entry(coordinates, reduction_row(plan, j, i), 0);
            const ulong mixed = dot_mod(row, L->mix + j * L->rank, L->rank, L->mod);
            sum = nmod_addmul(sum, L->direction[i], mixed, L->mod);
            trace = nmod_addmul(trace, L->direction[i], row[j], L->mod);
        }
    PUSH(L->samples, sum);
    PUSH(L->samples, trace);
}

/* False if the point is special. */
static bool sample(line *L) {
    const reduction *plan = &L->plan;
    const slong symbols = plan->r->K->R->F->symbols;
    const ulong position = (ulong)L->points.count;
    PUSH(L->points, position);
    OWNED ulong *point = COPY_OF(ulong, L->origin, symbols);
    _nmod_vec_scalar_addmul_nmod(point, L->direction, plan->vars, position, L->mod);
    SCOPED(scout_clear) scout s;
    scout_init(&s, plan->r, point, L->mod);
    LOCAL_NMOD_MAT(vectors, plan->rows.count, L->rank, L->mod);
    LOCAL_NMOD_MAT(coordinates, plan->rows.count, L->rank, L->mod);
    LOCAL_NMOD_MAT(inverse, L->rank, L->rank, L->mod);
    if (!reduce_at_point(vectors, &s, plan))
        return false;
    L->products +=
        s.products + (double)(plan->rows.count * L->rank * L->rank + 4 * plan->r->columns.count);
    EACH (k, L->rank)
        EACH (j, L->rank)
            nmod_mat_entry(inverse, k, j) = nmod_mat_entry(vectors, reduction_row(plan, k, -1), j);
    if (!nmod_mat_inv(inverse, inverse))
        return false;
    nmod_mat_mul(coordinates, vectors, inverse);
    push_sample(L, coordinates);
    return true;
}

/* The denominator of a random sum of all the functions, by Euclid's algorithm. False if there are
 * too few points. */
static bool find_denominator(nmod_poly_t out, const line *L) {
    const slong count = L->points.count;
    OWNED ulong *sums = NEW(ulong, count);
    EACH (k, count)
        sums[k] = dot_mod(L->samples.at + k * L->width, L->mix, L->width, L->mod);
    LOCAL_NMOD_POLY(above, L->mod);
    LOCAL_NMOD_POLY(rest, L->mod);
    LOCAL_NMOD_POLY(earlier, L->mod);
    LOCAL_NMOD_POLY(quotient, L->mod);
    nmod_poly_product_roots_nmod_vec(above, L->points.at, count);
    nmod_poly_interpolate_nmod_vec(rest, L->points.at, sums, count);
    nmod_poly_one(out);
    while (nmod_poly_degree(above) - nmod_poly_degree(rest) <= SPARE_POINTS) {
        if (nmod_poly_is_zero(rest))
            return false;
        nmod_poly_divrem(quotient, above, above, rest);
        nmod_poly_swap(above, rest);
        nmod_poly_mul(quotient, quotient, out);
        nmod_poly_sub(earlier, earlier, quotient);
        nmod_poly_swap(earlier, out);
    }
    return !nmod_poly_is_zero(rest);
}

/* False if that is too much work. */
static bool sample_enough(nmod_poly_t denominator, line *L) {
    for (slong wanted = FIRST_POINTS;; wanted += wanted / 2) {
        while (L->points.count < wanted)
            if (!sample(L) || L->products / (double)L->points.count *
                                      (double)FLINT_MAX(wanted, WORD(4) * FIRST_POINTS) >
                                  MOST_PRODUCTS)
                return false;
        if (find_denominator(denominator, L))
            return true;
    }
}

/* Exchanging */

/* Row c is candidate c in the basis. The members after the candidates' are those of a sample. */
typedef struct {
    nmod_poly_struct *above;
    slong count, rows, rank;
    nmod_poly_t below;
    nmod_poly_t letters; /* the poles that are taken to be true */
    slong poles;         /* how many the connection has */
} tableau;

static void tableau_clear(tableau *T) {
    EACH (k, T->count)
        nmod_poly_clear(T->above + k);
    flint_free(T->above);
    nmod_poly_clear(T->below);
    nmod_poly_clear(T->letters);
}

static void interpolate(tableau *T, const line *L) {
    const slong count = L->points.count;
    LOCAL_NMOD_MAT(powers, count, count, L->mod);
    LOCAL_NMOD_MAT(values, count, L->width, L->mod);
    LOCAL_NMOD_MAT(coefficients, count, L->width, L->mod);
    EACH (k, count) {
        const ulong scale = nmod_poly_evaluate_nmod(T->below, L->points.at[k]);
        _nmod_vec_scalar_mul_nmod(&nmod_mat_entry(values, k, 0), L->samples.at + k * L->width,
                                  L->width, scale, L->mod);
        EACH (d, count)
            nmod_mat_entry(powers, k, d) =
                d ? nmod_mul(nmod_mat_entry(powers, k, d - 1), L->points.at[k], L->mod) : 1;
    }
    nmod_mat_solve(coefficients, powers, values);
    T->above = NEW(nmod_poly_struct, L->width);
    for (; T->count < L->width; T->count++) {
        nmod_poly_init(T->above + T->count, L->mod.n);
        for (slong d = count - 1; d >= 0; d--)
            nmod_poly_set_coeff_ui(T->above + T->count, d,
                                   nmod_mat_entry(coefficients, d, T->count));
    }
}

/* Divides p, which is not 0, by all that it has in common with powers of q. */
static void strip(nmod_poly_t p, const nmod_poly_t q) {
    LOCAL_NMOD_POLY(common, p->mod);
    for (nmod_poly_gcd(common, p, q); nmod_poly_degree(common) > 0;
         nmod_poly_gcd(common, p, common))
        nmod_poly_div(p, p, common);
}

static void count_poles(tableau *T) {
    LOCAL_NMOD_POLY(poles, T->below->mod);
    nmod_poly_gcd(poles, T->above + T->count - 2, T->below);
    nmod_poly_div(poles, T->below, poles);
    nmod_poly_make_monic(poles, poles);
    nmod_poly_make_squarefree(poles);
    T->poles = nmod_poly_degree(poles);
}

static void find_letters(tableau *T) {
    const nmod_t mod = T->below->mod;
    LOCAL_NMOD_POLY(trace, mod);
    LOCAL_NMOD_POLY(poles, mod);
    LOCAL_NMOD_POLY(slope, mod);
    LOCAL_NMOD_POLY(common, mod);
    nmod_poly_gcd(common, T->above + T->count - 1, T->below);
    nmod_poly_div(trace, T->above + T->count - 1, common);
    nmod_poly_div(poles, T->below, common);
    nmod_poly_derivative(slope, poles);
    nmod_poly_set(T->letters, T->below);
    EACH (residue, LARGEST_RESIDUE) {
        nmod_poly_sub(trace, trace, slope);
        nmod_poly_gcd(common, trace, poles);
        strip(T->letters, common);
    }
}

/* The entry whose exchange removes the most false poles, or -1 if none removes any. */
static slong find_exchange(const tableau *T) {
    LOCAL_NMOD_POLY(false_poles, T->below->mod);
    LOCAL_NMOD_POLY(rest, T->below->mod);
    nmod_poly_set(false_poles, T->below);
    strip(false_poles, T->letters);
    slong best = -1, least = nmod_poly_degree(false_poles);
    EACH (c, T->rows)
        for (slong j = T->rank - 1; j > 0 && least > 0; j--) {
            if (nmod_poly_is_zero(T->above + c * T->rank + j))
                continue;
            nmod_poly_set(rest, T->above + c * T->rank + j);
            strip(rest, T->letters);
            if (nmod_poly_degree(rest) < least) {
                least = nmod_poly_degree(rest);
                best = c * T->rank + j;
            }
        }
    return best;
}

static void cancel(tableau *T) {
    LOCAL_NMOD_POLY(common, T->below->mod);
    nmod_poly_set(common, T->below);
    EACH (k, T->rows * T->rank)
        nmod_poly_gcd(common, common, T->above + k);
    EACH (k, T->rows * T->rank)
        nmod_poly_div(T->above + k, T->above + k, common);
    nmod_poly_div(T->below, T->below, common);
}

/* The old master takes the candidate's row. */
static void exchange(tableau *T, slong row, slong column) {
    nmod_poly_struct *chosen = T->above + row * T->rank, *pivot = chosen + column;
    LOCAL_NMOD_POLY(term, T->below->mod);
    EACH (c, T->rows) {
        nmod_poly_struct *other = T->above + c * T->rank;
        if (c == row)
            continue;
        EACH (j, T->rank) {
            if (j == column)
                continue;
            nmod_poly_mul(term, other + column, chosen + j);
            nmod_poly_mul(other + j, other + j, pivot);
            nmod_poly_sub(other + j, other + j, term);
        }
        nmod_poly_mul(other + column, other + column, T->below);
    }
    nmod_poly_mul(term, T->below, pivot);
    nmod_poly_neg(pivot, T->below);
    nmod_poly_neg(T->below, T->below);
    EACH (j, T->rank)
        nmod_poly_mul(chosen + j, chosen + j, T->below);
    nmod_poly_swap(T->below, term);
    cancel(T);
}

/* The list has the masters but for the integrand, and then the candidates. Clear the tableau
 * whatever the outcome, which is false if there is too much work. */
static bool tableau_init(tableau *T, const int_list *columns, master_search *m,
                         random_source *random) {
    const slong rank = m->free_columns.count, rows = columns->count + 1 - rank,
                symbols = m->r.K->R->F->symbols;
    SCOPED(index_sums_clear) index_sum_list sums = basis_sums(&m->r, columns);
    const nmod_t mod = random_check_prime(random);
    SCOPED(line_release)
    line L = {reduction_new(m, &sums, rank, random), rank, rows * rank + 2, .mod = mod};
    L.origin = random_point(random, symbols, mod);
    L.direction = random_point(random, symbols, mod);
    L.mix = random_point(random, L.width + rank * rank, mod);
    *T = (tableau){.rows = rows, .rank = rank};
    nmod_poly_init(T->below, mod.n);
    nmod_poly_init(T->letters, mod.n);
    if (!sample_enough(T->below, &L))
        return false;
    interpolate(T, &L);
    count_poles(T);
    find_letters(T);
    cancel(T);
    return true;
}

/* A true pole can have an integer residue too. So the exchanges count only if a pole goes. */
static bool improve(int_list *columns, master_search *m, random_source *random) {
    SCOPED(tableau_clear) tableau T;
    if (!tableau_init(&T, columns, m, random) || find_exchange(&T) < 0)
        return false;
    for (slong best; (best = find_exchange(&T)) >= 0;) { /* each lowers the determinant's degree */
        exchange(&T, best / T.rank, best % T.rank);
        SWAP(columns->at[T.rank - 1 + best / T.rank], columns->at[best % T.rank - 1]);
    }
    columns->count = T.rank - 1;
    SCOPED(tableau_clear) tableau after;
    return tableau_init(&after, columns, m, random) && after.poles < T.poles;
}

int_list choose_basis(master_search *m, random_source *random) {
    progress(m->context, "choosing the masters", 0, 0);
    int_list columns = first_basis(m);
    OWNED int_list other = {COPY_OF(int32_t, columns.at, columns.count), columns.count,
                            columns.count};
    add_candidates(&other, m);
    if (columns.count && other.count > columns.count && improve(&other, m, random))
        SWAP(columns, other);
    sort_columns(&columns, &m->r);
    return columns;
}

/* The relations of euler/family.h hold for continued integrals too, wherever their columns have no
 * pole: both sides are meromorphic in beta, and agree where all converges. And a shift never makes
 * a pole. So this only drives the search, and asks for no more than that the masters close. */
#include "orthant/slice_system.h"

#include <math.h>

#include "euler/basis.h"
#include "euler/reduction.h"

enum { RETRIES = 8, ROOT_BITS = 100, ROOT_ITERATIONS = 500, FAR_OCTAVES = 3 };
static const double ROOMY = 0.2; /* the distance of an anchor from the poles, over the anchor */

void slice_system_clear(slice_system *Y) {
    tuples_clear(&Y->masters);
    matrix_clear(&Y->rows);
}

/* Over no variable, the integrand is the one master. */
static void solve_without_variables(slice_system *Y, const orthant *P, const ratfun *growth) {
    const field *F = P->G->F;
    OWNED int32_t *zero = NEW(int32_t, P->factors);
    tuples_add(&Y->masters, zero);
    Y->rows = matrix_zero(1 + P->targets.count, 1, F);
    ratfun *slope = entry(&Y->rows, 0, 0);
    ratfun_set(slope, growth, F);
    SCOPED(ratfuns_clear) ratfun_list inverses;
    ratfuns_init(&inverses, P->factors, F);
    LOCAL_RATFUN(term, F);
    EACH (t, P->shifts.coefficients.count) {
        const slong k = owner_of(t, P);
        ratfun_derivative(&term, P->shifts.coefficients.at + t, ABSCISSA, F);
        if (k >= 0) {
            ratfun_inv(inverses.at + k, P->shifts.coefficients.at + t, F);
            ratfun_mul(&term, &term, inverses.at + k, F);
            ratfun_mul(&term, &term, P->beta.at + k, F);
            ratfun_neg(&term, &term, F);
        }
        ratfun_add(slope, slope, &term, F);
    }
    EACH (j, P->targets.count) {
        const index_sum *f = P->targets.at + j;
        ratfun_list sum = {0};
        EACH (t, f->coefficients.count) {
            SCOPED(ratfun_clear) ratfun value = column_weight(place_of(f, t, P), P);
            EACH (k, P->factors) {
                ratfun_pow(&term, inverses.at + k, place_of(f, t, P)[k], F);
                ratfun_mul(&value, &value, &term, F);
            }
            sum_add_product(&sum, &value, f->coefficients.at + t, F);
        }
        sum_finish(entry(&Y->rows, 1 + j, 0), &sum, F);
    }
}

/* The first seed is a column. It stays a master, unless it is 0. */
static int_list choose_columns(master_search *m, random_source *random) {
    OWNED pooled_row row = {0};
    OWNED residue_vector terms = {0};
    sum_row(&row, &m->r, m->r.seeds->at);
    scout_reduce(&m->s, &terms, &row);
    const slong rank = m->free_columns.count;
    if (!terms.count)
        return (int_list){COPY_OF(int32_t, m->free_columns.at, rank), rank, rank};
    int_list columns = choose_basis(m, random);
    PUSH(columns, row.at[0].index);
    return columns;
}

static setback follow(slice_system *Y, master_search *m, const orthant *P, random_source *random) {
    const field *F = P->G->F;
    OWNED int_list columns = choose_columns(m, random);
    const slong rank = columns.count, count = rank + P->targets.count;
    SCOPED(index_sums_clear) index_sum_list sums = {0};
    EACH (k, rank) {
        const int32_t *column = tuple_at(&m->r.columns, columns.at[k]);
        tuples_add(&Y->masters, column);
        PUSH(sums, sum_of_column(column, P));
    }
    EACH (j, P->targets.count)
        PUSH(sums, index_sum_copy(P->targets.at + j, F));
    const reduction_mode mode = {.is_exact = P->G->context->engine == ENGINE_EXACT};
    SCOPED(reduced_rows_clear)
    reduced_rows rows = reduce_on_calculator(m, &sums, rank, mode, random);
    calc *C = rows.C;
    LOCAL_SPAN basis;
    if (span_reduced_rows(&basis, &rows, 0, rank) < rank)
        calc_stop(C, UNLUCKY);
    ATTEMPT(C->setback);
    OWNED node *nodes = NEW(node, count * rank);
    EACH (k, count)
        if (!span_express_or_add(&basis, nodes + k * rank,
                                 reduced_vector(&rows, k, k < rank ? ABSCISSA : -1)))
            return UNLUCKY;
    SCOPED(ratfuns_clear) ratfun_list entries;
    calc_finish(C, &entries, nodes, count * rank, NULL);
    Y->rows = matrix_take(entries.at, count, rank, F);
    return C->setback;
}

static index_sum_list seeds_of(const orthant *P) {
    assert(P->origins.count);
    index_sum_list seeds = {0};
    EACH (k, P->origins.count)
        PUSH(seeds, sum_of_column(tuple_at(&P->origins, k), P));
    EACH (j, P->targets.count)
        PUSH(seeds, index_sum_copy(P->targets.at + j, P->G->F));
    return seeds;
}

wc_status slice_system_init(slice_system *Y, const orthant *P, const ratfun *exponent) {
    const ground *G = P->G;
    *Y = (slice_system){.masters = {.width = orthant_axes(P)}};
    SCOPED(ratfun_clear) ratfun growth = ratfun_copy(exponent, G->F);
    ratfun_times_factor(&growth, factor_of_symbol(G->F, ABSCISSA), -1, G->F);
    if (!P->over) {
        solve_without_variables(Y, P, &growth);
        return conclude(G->context, G->R, WC_OK);
    }
    const family K = {.R = G->R,
                      .factors = {.count = P->factors},
                      .axes = orthant_axes(P),
                      .beta = P->beta,
                      .shifts = P->shifts,
                      .growth = {&growth, 1, 1}};
    SCOPED(index_sums_clear) index_sum_list seeds = seeds_of(P);
    random_source random = {.state = scramble(random_word(&G->context->random))};
    setback stopped = UNLUCKY;
    for (slong retry = 0; retry < RETRIES && stopped == UNLUCKY; retry++) {
        slice_system_clear(Y);
        *Y = (slice_system){.masters = {.width = K.axes}};
        SCOPED(master_search_clear) master_search m;
        master_search_init(&m, G->context, &K, &seeds, G->position, &random);
        TRY(master_search_advance(&m));
        stopped = m.free_columns.count ? follow(Y, &m, P, &random) : NO_SETBACK;
    }
    TRY(conclude(G->context, G->R, WC_OK));
    if (stopped == UNLUCKY)
        return GIVE_UP(G->context, "a stage failed its check at %d random points", RETRIES);
    return stopped == NO_SETBACK
               ? WC_OK
               : GIVE_UP(G->context, "%s: the system of a stage is too large", G->position);
}

product slice_system_poles(const slice_system *Y) {
    product all = {0};
    EACH (k, Y->rows.entries.count) {
        const product *poles = ratfun_poles(Y->rows.entries.at + k);
        EACH (j, poles->count) {
            if (!poles->at[j].base->degrees[ABSCISSA])
                continue;
            slong known = 0;
            while (known < all.count && all.at[known].base != poles->at[j].base)
                known++;
            if (known == all.count)
                PUSH(all, poles->at[j]);
            all.at[known].exponent = FLINT_MAX(all.at[known].exponent, poles->at[j].exponent);
        }
    }
    return all;
}

/* The anchor */

typedef VEC(double complex) rough_points;

static rough_points rough_zeros(const product *poles, const ground *G) {
    LOCAL_GROUND_VALUES at = ground_at(G, NULL, 4L * ROOT_BITS);
    LOCAL_ACB_POLY(p);
    rough_points zeros = {0};
    EACH (j, poles->count) {
        const ratfun letter = ratfun_borrow(qpoly_borrow(&poles->at[j].base->poly));
        polynomial_of(p, &letter, ABSCISSA, &at);
        if (acb_poly_degree(p) < 1 || acb_contains_zero(p->coeffs + acb_poly_degree(p)))
            continue;
        acb_poly_shift_right(p, p, acb_poly_valuation(p));
        LOCAL_BALLS roots = balls_new(acb_poly_degree(p));
        acb_poly_find_roots(roots.at, p, NULL, ROOT_ITERATIONS, ROOT_BITS);
        EACH (k, roots.count)
            PUSH(zeros, rough_value(roots.at + k));
    }
    return zeros;
}

/* The power of 2 in the middle of the zeros, or the nearest at which no term of g is large; but 1
 * if that is near. */
static slong typical_octave(const rough_points *zeros, const orthant *P) {
    double middle = 0, lowest = -INFINITY, highest = INFINITY;
    EACH (k, zeros->count) {
        const double octave = log2(cabs(zeros->at[k]));
        middle += isfinite(octave) ? octave / (double)zeros->count : 0;
    }
    LOCAL_GROUND_VALUES at = ground_at(P->G, NULL, ROOT_BITS);
    LOCAL_ACB(c);
    LOCAL_MAG(size);
    EACH (t, P->shifts.coefficients.count) {
        const int32_t degree = place_of(&P->shifts, t, P)[orthant_axes(P) - 1];
        if (owner_of(t, P) >= 0 || !degree)
            continue;
        ball_of(c, P->shifts.coefficients.at + t, &at);
        acb_get_mag(size, c);
        const double octave = -(double)size_bits(size) / degree;
        lowest = degree < 0 ? fmax(lowest, octave) : lowest;
        highest = degree > 0 ? fmin(highest, octave) : highest;
    }
    const slong octave =
        lround(lowest > highest ? (lowest + highest) / 2 : fmin(fmax(middle, lowest), highest));
    return FLINT_ABS(octave) < FAR_OCTAVES ? 0 : octave;
}

void choose_anchor(fmpq_t anchor, const product *poles, const orthant *whole, const ground *G) {
    static const fmpq SHORT[] = {{1, 1}, {2, 1}, {1, 2}, {3, 1}, {1, 3}, {3, 2},  {2, 3},
                                 {4, 1}, {1, 4}, {5, 2}, {5, 1}, {7, 1}, {11, 1}, {17, 1}};
    OWNED rough_points zeros = rough_zeros(poles, G);
    LOCAL_FMPQ(unit);
    LOCAL_FMPQ(candidate);
    const slong octave = whole ? typical_octave(&zeros, whole) : 0;
    fmpq_one(unit);
    if (octave < 0)
        fmpq_div_2exp(unit, unit, (ulong)-octave);
    else
        fmpq_mul_2exp(unit, unit, (ulong)octave);
    double most_room = -1;
    for (slong k = 0; k < COUNT_OF(SHORT) && most_room < ROOMY; k++) {
        fmpq_mul(candidate, unit, SHORT + k);
        if (!whole && fmpq_cmp_ui(candidate, 1) < 0)
            continue;
        const double x = fmpq_get_d(candidate);
        double room = ROOMY;
        EACH (j, zeros.count)
            room = fmin(room, cabs(zeros.at[j] - x) / x);
        if (room > most_room) {
            most_room = room;
            fmpq_set(anchor, candidate);
        }
    }
}

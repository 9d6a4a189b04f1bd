/* The factors and the variables of integration are hyperplanes. For n of them that meet in a point,
 * take the product of their dlogs, times the rest of the integrand. Such masters span all
 * integrals, and their connection has simple poles with constant residues (Aomoto and Kita, Theory
 * of Hypergeometric Functions, 2011). A factor with an integer exponent is left out of that rest. A
 * master without it then leads to no master with it, so the connection is triangular too.
 *
 * Nothing here affects whether the result is right. */
#include "euler/arrangement.h"

enum {
    MOST_VISITS = 5000,
    MOST_POLES = 7 /* they become numerators, and each of their terms has its own relations */
};

/* The order of the pole, if the factor has an integer exponent; else 0. */
static slong pole_order(const family *K, slong k) {
    const fmpq *beta = ratfun_content(K->beta.at + k);
    if (!ratfun_is_integer(K->beta.at + k, K->R->F))
        return 0;
    return fmpq_cmp_si(beta, MOST_POLES) > 0 ? MOST_POLES + 1 : fmpz_get_si(fmpq_numref(beta));
}

static slong count_poles(const family *K) {
    slong poles = 0;
    EACH (k, K->factors.count)
        poles += pole_order(K, k);
    return poles;
}

bool is_arrangement(const family *K) {
    if (K->fractions.coefficients.count)
        return false;
    EACH (t, K->shifts.coefficients.count) {
        const int32_t *place = term_indices(&K->shifts, t, K);
        if (exponents_degree(place, K->factors.count) != 1 ||
            exponents_degree(place + K->factors.count, K->I->over) > 1)
            return false;
    }
    return true;
}

/* Without poles, the integrand is one of the masters, and all converge where it does. With them the
 * masters never converge, so their variables must have a regulator. */
static bool suits(const family *K) {
    const slong poles = count_poles(K);
    if (!is_arrangement(K) || poles > MOST_POLES)
        return false;
    if (!poles)
        return ratfun_is_one(&K->numerator, K->I->R->F);
    EACH (s, K->I->over)
        if (ratfun_is_constant(K->beta.at + K->factors.count + s, K->R->F))
            return false;
    return true;
}

typedef struct {
    const family *K;
    ratfun_list found;
    int_list pole_counts;
    slong visits;
} enumeration;

static void enumeration_clear(enumeration *e) {
    ratfuns_clear(&e->found);
    flint_free(e->pole_counts.at);
}

/* The variables come first. */
static const factor *hyperplane(const family *K, slong h) {
    return h < K->I->over ? factor_of_symbol(K->I->R->F, h) : K->factors.at[h - K->I->over];
}

/* Clears the column in the rows below this one. */
static matrix eliminated(const matrix *normals, slong row, slong column, const field *F) {
    const matrix rest = matrix_copy(normals, F);
    LOCAL_RATFUN(ratio, F);
    LOCAL_RATFUN(term, F);
    for (slong h = row + 1; h < rest.rows; h++) {
        ratfun_div(&ratio, entry(normals, h, column), entry(normals, row, column), F);
        EACH (s, rest.columns) {
            ratfun_mul(&term, &ratio, entry(normals, row, s), F);
            ratfun_sub(entry(&rest, h, s), entry(&rest, h, s), &term, F);
        }
    }
    return rest;
}

typedef struct {
    slong next, missing, poles;
} choice;

/* `partial` has the hyperplanes so far as its poles, and the product of their pivots. */
static void extend(enumeration *e, const matrix *normals, const ratfun *partial, choice so_far) {
    const family *K = e->K;
    const field *F = K->I->R->F;
    if (!so_far.missing) {
        PUSH(e->found, ratfun_copy(partial, F));
        fmpq_one(qpoly_content(ratfun_numerator(&LAST(e->found))));
        PUSH(e->pole_counts, (int32_t)so_far.poles);
        return;
    }
    LOCAL_RATFUN(longer, F);
    for (slong h = so_far.next; h + so_far.missing <= normals->rows; h++) {
        slong column = 0;
        while (column < normals->columns && ratfun_is_zero(entry(normals, h, column)))
            column++;
        if (column == normals->columns || ++e->visits > MOST_VISITS)
            continue;
        ratfun_mul(&longer, partial, entry(normals, h, column), F);
        ratfun_times_factor(&longer, hyperplane(K, h), -1, F);
        LOCAL_MATRIX rest = eliminated(normals, h, column, F);
        const bool is_pole = h >= K->I->over && pole_order(K, h - K->I->over);
        extend(e, &rest, &longer, (choice){h + 1, so_far.missing - 1, so_far.poles + is_pole});
    }
}

static matrix normals_of(const family *K) {
    const field *F = K->I->R->F;
    const matrix normals = matrix_zero(K->axes, K->I->over, F);
    LOCAL_RATFUN(f, F);
    EACH (h, normals.rows) {
        ratfun_set_zpoly(&f, &hyperplane(K, h)->poly, F);
        EACH (s, normals.columns)
            ratfun_derivative(entry(&normals, h, s), &f, s, F);
    }
    return normals;
}

/* What multiplies the dlogs, over the integrand. */
static ratfun rest_of_integrand(const family *K) {
    const field *F = K->I->R->F;
    ratfun rest = ratfun_zero(F);
    ratfun_inv(&rest, &K->numerator, F);
    EACH (k, K->factors.count)
        ratfun_times_factor(&rest, K->factors.at[k], pole_order(K, k), F);
    if (count_poles(K))
        return rest;
    EACH (s, K->I->over)
        ratfun_times_factor(&rest, hyperplane(K, s), 1, F);
    return rest;
}

static void push_master(master_list *masters, const ratfun *f, const field *F) {
    PUSH(*masters, (master){0});
    PUSH(LAST(*masters), ratfun_copy(f, F));
}

/* Appends each product of dlogs times the rest, those with fewer poles first. False if there are
 * too many. */
static bool push_dlog_products(master_list *masters, const family *K, const ratfun *rest) {
    const field *F = K->I->R->F;
    SCOPED(enumeration_clear) enumeration e = {.K = K};
    LOCAL_MATRIX normals = normals_of(K);
    LOCAL_RATFUN(f, F);
    ratfun_set_si(&f, 1, F);
    extend(&e, &normals, &f, (choice){.missing = K->I->over});
    if (e.visits > MOST_VISITS)
        return false;
    EACH (poles, K->I->over + 1)
        EACH (k, e.found.count)
            if (e.pole_counts.at[k] == poles) {
                ratfun_mul(&f, e.found.at + k, rest, F);
                push_master(masters, &f, F);
            }
    return true;
}

master_list logarithmic_masters(const family *K) {
    const field *F = K->I->R->F;
    master_list masters = {0};
    if (!suits(K))
        return masters;
    LOCAL_RATFUN(one, F);
    ratfun_set_si(&one, 1, F);
    push_master(&masters, &one, F);
    SCOPED(ratfun_clear) ratfun rest = rest_of_integrand(K);
    if (!push_dlog_products(&masters, K, &rest))
        masters_clear(&masters);
    return masters;
}

/* False unless the exponent is a small integer plus a multiple of the regulator. */
static bool integer_part(slong *part, const ratfun *exponent, slong eps, const field *F) {
    LOCAL_RATFUN(rest, F);
    ratfun_derivative(&rest, exponent, eps, F);
    if (ratfun_involves(&rest, eps, F))
        return false;
    ratfun_times_factor(&rest, factor_of_symbol(F, eps), 1, F);
    ratfun_sub(&rest, exponent, &rest, F);
    const fmpz *integer = fmpq_numref(ratfun_content(&rest));
    if (!ratfun_is_integer(&rest, F) || fmpz_cmp_si(integer, MOST_POLES) > 0 ||
        fmpz_cmp_si(integer, -MOST_POLES) < 0)
        return false;
    *part = fmpz_get_si(integer);
    return true;
}

/* The integrand where the regulator is 0. False if that is not rational. */
static bool integrand_at_0(ratfun *out, const integral *I, slong eps) {
    const field *F = I->R->F;
    LOCAL_RATFUN(raised, F);
    ratfun_set(out, &I->rational, F);
    EACH (k, I->twists.count) {
        const twist *t = I->twists.at + k;
        slong part;
        if (ratfun_is_zero(&t->base) || !integer_part(&part, &t->exponent, eps, F))
            return false;
        ratfun_pow(&raised, &t->base, FLINT_ABS(part), F);
        (part < 0 ? ratfun_div : ratfun_mul)(out, out, &raised, F);
    }
    return true;
}

static slong count_poles_at_0(const family *K, const ratfun *at_0) {
    const product *poles = ratfun_poles(at_0);
    slong count = 0;
    EACH (j, poles->count)
        if (factor_involves_first(poles->at[j].base, K->I->over) && poles->at[j].base->symbol < 0)
            count += poles->at[j].exponent;
    return count;
}

master_list pure_masters(const family *K, slong eps) {
    const field *F = K->I->R->F;
    master_list masters = {0};
    LOCAL_RATFUN(rest, F);
    if (!is_arrangement(K) || !integrand_at_0(&rest, K->I, K->I->over + eps) ||
        count_poles_at_0(K, &rest) > MOST_POLES)
        return masters;
    ratfun_inv(&rest, &rest, F);
    push_dlog_products(&masters, K, &rest);
    return masters;
}

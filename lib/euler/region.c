/* To raise a coefficient keeps a polynomial firmly positive. So a region is given by a floor under
 * each coefficient that has symbols, once the polynomial of the floors is proven positive. The
 * floor is 0 if that will do, and else somewhat below the value at one point. That point also shows
 * that the region is not empty. It is found by a descent on the number of terms with the wrong
 * sign, which only proposes: positivity.c decides. */
#include "euler/region.h"

#include "euler/hull.h"

/* A value is a digit times a power of 2, from 1/256 to 30720. */
enum { STARTS = 12, MOVES_PER_SYMBOL = 32, LARGEST_DIGIT = 15, LEAST_SHIFT = -8, SHIFTS = 20 };

void requirements_clear(requirement_list *list) {
    EACH (k, list->count) {
        tuples_clear(&list->at[k].exponents);
        ratfuns_clear(&list->at[k].coefficients);
    }
    flint_free(list->at);
    *list = (requirement_list){0};
}

void region_clear(region *found) {
    ratfuns_clear(&found->conditions);
}

bool requirement_has_symbols(const requirement *r, const field *F) {
    EACH (t, r->coefficients.count)
        if (!ratfun_is_constant(r->coefficients.at + t, F))
            return true;
    return false;
}

/* A requirement's coefficients at a point, times the sign. */
typedef struct {
    fmpq *values;
    slong count;
    int sign;
    bool is_special; /* a function among them has a zero or a pole there */
} sample;

static void sample_clear(sample *s) {
    _fmpq_vec_clear(s->values, s->count);
}

slong anchor_term(const tuples *exponents) {
    slong anchor = 0;
    EACH (t, exponents->count)
        if (exponents_degree(tuple_at(exponents, t), exponents->width) <=
            exponents_degree(tuple_at(exponents, anchor), exponents->width))
            anchor = t;
    return anchor;
}

static sample sample_at(const requirement *r, const assignment *point, const field *F) {
    sample s = {_fmpq_vec_init(r->coefficients.count), r->coefficients.count, .sign = 1};
    SCOPED(substitution_clear) substitution map;
    substitution_init_at(&map, point, F);
    LOCAL_RATFUN(value, F);
    EACH (t, s.count) {
        const ratfun *c = r->coefficients.at + t;
        if (ratfun_is_constant(c, F))
            fmpq_set(s.values + t, ratfun_content(c));
        else if (substitute(&value, c, &map) || ratfun_is_zero(&value))
            s.is_special = true;
        else
            fmpq_set(s.values + t, ratfun_content(&value));
    }
    if (r->base && fmpq_sgn(s.values + anchor_term(&r->exponents)) < 0) {
        s.sign = -1;
        EACH (t, s.count)
            fmpq_neg(s.values + t, s.values + t);
    }
    return s;
}

/* The proof at one point */

static void add_condition(ratfun_list *conditions, const ratfun *c, int sign, const fmpq_t floor,
                          const field *F) {
    LOCAL_RATFUN(excess, F);
    LOCAL_RATFUN(f, F);
    ratfun_scale(&excess, c, &(fmpq){sign, 1}, F);
    ratfun_set_fmpq(&f, floor, F);
    ratfun_sub(&excess, &excess, &f, F);
    LOCAL_FMPQ(scale);
    fmpq_abs(scale, ratfun_content(&excess));
    fmpq_inv(scale, scale);
    ratfun_scale(&excess, &excess, scale, F);
    /* Of two that differ by a constant, the smaller says all. */
    EACH (k, conditions->count) {
        ratfun_sub(&f, conditions->at + k, &excess, F);
        if (!ratfun_is_constant(&f, F))
            continue;
        if (fmpq_sgn(ratfun_content(&f)) > 0)
            SWAP(conditions->at[k], excess);
        return;
    }
    PUSH(*conditions, ratfun_copy(&excess, F));
}

/* A positive function gets this share of its value for a floor, and a negative one 3/2 of it. */
static bool try_floors(ratfun_list *conditions, const requirement *r, const sample *s,
                       const fmpq_t share, const field *F) {
    SCOPED(sample_clear) sample floors = {_fmpq_vec_init(s->count), .count = s->count};
    EACH (t, s->count)
        if (ratfun_is_constant(r->coefficients.at + t, F))
            fmpq_set(floors.values + t, s->values + t);
        else
            fmpq_mul(floors.values + t, s->values + t,
                     fmpq_sgn(s->values + t) > 0 ? share : &(fmpq){3, 2});
    if (!is_firmly_positive(&r->exponents, floors.values))
        return false;
    EACH (t, s->count)
        if (!ratfun_is_constant(r->coefficients.at + t, F))
            add_condition(conditions, r->coefficients.at + t, s->sign, floors.values + t, F);
    return true;
}

/* Above the floors, the polynomial bounds each monomial whose coefficient is not identically 0. The
 * corners are among those, so it bounds the others too. */
static positivity judge(ratfun_list *conditions, const requirement *r, const assignment *point,
                        const field *F) {
    SCOPED(sample_clear) sample s = sample_at(r, point, F);
    if (s.is_special || !corners_are_positive(&r->exponents, s.values))
        return WRONG_CORNER;
    if (try_floors(conditions, r, &s, &(fmpq){0, 1}, F) ||
        (requirement_has_symbols(r, F) && try_floors(conditions, r, &s, &(fmpq){1, 2}, F)))
        return FIRMLY_POSITIVE;
    return UNDECIDED;
}

/* Of those requirements that have symbols, or of the others. */
static region judge_all(const requirement_list *list, bool with_symbols, const assignment *point,
                        const field *F) {
    region found = {.best = FIRMLY_POSITIVE};
    for (slong k = 0; k < list->count && found.best != WRONG_CORNER; k++) {
        if (requirement_has_symbols(list->at + k, F) != with_symbols)
            continue;
        const positivity verdict = judge(&found.conditions, list->at + k, point, F);
        if (verdict < found.best) {
            found.best = verdict;
            found.culprit = k;
        }
    }
    return found;
}

/* The search for a point */

static int_list symbols_of(const requirement_list *list, const field *F) {
    int_list symbols = {0};
    EACH (s, F->symbols) {
        bool occurs = false;
        EACH (k, list->count)
            EACH (t, list->at[k].coefficients.count)
                occurs = occurs || ratfun_involves(list->at[k].coefficients.at + t, s, F);
        if (occurs)
            PUSH(symbols, (int32_t)s);
    }
    return symbols;
}

static slong count_wrong_signs(const requirement_list *list, const assignment *point,
                               const field *F) {
    slong wrong = 0;
    EACH (k, list->count) {
        if (!requirement_has_symbols(list->at + k, F))
            continue;
        SCOPED(sample_clear) sample s = sample_at(list->at + k, point, F);
        EACH (t, s.count)
            wrong +=
                fmpq_sgn(s.values + t) <= 0 && !ratfun_is_zero(list->at[k].coefficients.at + t);
    }
    return wrong;
}

static void draw_value(fmpq_t out, random_source *random) {
    const slong digit = 1 + (slong)(random_word(random) % LARGEST_DIGIT);
    const slong sign = random_word(random) % 2 ? 1 : -1;
    fmpq_set_si(out, sign * digit, UWORD(1) << -LEAST_SHIFT);
    fmpq_mul_2exp(out, out, random_word(random) % SHIFTS);
}

static void descend(assignment *point, const requirement_list *list, const int_list *symbols,
                    random_source *random, const field *F) {
    slong wrong = count_wrong_signs(list, point, F);
    LOCAL_FMPQ(other);
    for (slong move = 0; move < MOVES_PER_SYMBOL * symbols->count && wrong; move++) {
        fmpq *value = point->values + symbols->at[move % symbols->count];
        draw_value(other, random);
        fmpq_swap(value, other);
        const slong now = count_wrong_signs(list, point, F);
        if (now < wrong)
            wrong = now;
        else
            fmpq_swap(value, other);
    }
}

/* The first start is the point (1, ..., 1). */
static region search(const requirement_list *list, assignment *point, const field *F) {
    OWNED int_list symbols = symbols_of(list, F);
    random_source fixed = {0};
    region best = {.best = WRONG_CORNER};
    for (slong start = 0; start < STARTS && best.best != FIRMLY_POSITIVE; start++) {
        descend(point, list, &symbols, &fixed, F);
        SCOPED(region_clear) region found = judge_all(list, true, point, F);
        if (!start || found.best > best.best)
            SWAP(best, found);
        EACH (k, symbols.count)
            draw_value(point->values + symbols.at[k], &fixed);
    }
    return best;
}

region find_region(const requirement_list *list, const field *F) {
    SCOPED(assignment_clear) assignment point;
    assignment_init(&point, F->symbols);
    point.count = F->symbols;
    EACH (s, F->symbols) {
        point.is_set[s] = true;
        fmpq_one(point.values + s);
    }
    region found = judge_all(list, false, &point, F);
    if (found.best == WRONG_CORNER)
        return found;
    SCOPED(region_clear) region moving = search(list, &point, F);
    if (moving.best < found.best || found.best == FIRMLY_POSITIVE)
        SWAP(found, moving);
    return found;
}

/* Affine functions */

/* The column gets the slope by each symbol, then the constant term, and then 1. */
static void set_affine_column(fmpq_mat_t A, slong column, const ratfun *f, const field *F) {
    ulong exponents[LIMIT_SYMBOLS];
    EACH (t, ratfun_terms(f)) {
        zpoly_exponents(exponents, ratfun_primitive(f), t, F);
        slong row = 0;
        while (row < F->symbols && !exponents[row])
            row++;
        fmpq_mul_fmpz(fmpq_mat_entry(A, row, column), ratfun_content(f),
                      zpoly_coefficient(ratfun_primitive(f), t));
    }
    fmpq_one(fmpq_mat_entry(A, F->symbols + 1, column));
}

/* That is so if and only if a mean of them, plus a constant that is not negative, is 0. */
bool are_never_all_positive(const ratfun_list *functions, const field *F) {
    const slong slack = functions->count;
    fmpq_mat_t A;
    fmpq_mat_init(A, F->symbols + 2, slack + 2);
    EACH (k, functions->count) {
        const ratfun *f = functions->at + k;
        if (ratfun_is_polynomial(f) && fmpz_mpoly_total_degree_si(ratfun_primitive(f), F->z) <= 1)
            set_affine_column(A, k, f, F);
    }
    fmpq_one(fmpq_mat_entry(A, F->symbols, slack));
    fmpq_one(fmpq_mat_entry(A, F->symbols + 1, slack + 1));
    const bool never = cone_holds_last_column(A);
    fmpq_mat_clear(A);
    return never;
}

/* The shifts span a cone, and the column m converges if beta + m lies inside it. Each facet is a
 * way for the variables to go to 0 or infinity together. Continued in beta, the column has poles
 * only where l(beta + m) is one of 0, -1, -2, ..., for the least linear functional l that is 0 on a
 * facet and a natural number on each shift (Berkesch, Forsgard and Passare, Michigan Math. J. 63,
 * 2014). A shift never lowers l. So if a column has no pole, none that it leads to has. All that
 * takes factors without zeros, and an exponential that decays: see domain.c.
 *
 * Fractions span the cone too. A facet then counts only if it holds a shift of each factor: just
 * these give the order of the integrand along a path x = r^w, on which g stays bounded.
 *
 * The facets are found by double description (Motzkin and others, 1953): the functionals that are
 * nowhere negative on the shifts so far are a cone too, and each further shift cuts it. */
#include "euler/cone.h"

enum { MOST_FACETS = 20000, WEIGHT_BITS = 20 };

typedef struct {
    fmpz *weights; /* by axis */
    ulong *zeros;  /* a bit for each shift so far on which it vanishes */
    fmpz value;    /* on the shift at hand */
} facet;

typedef struct {
    const family *K;
    slong words;
    VEC(facet) facets;
} cone;

/* The shifts, and then the fractions. */
static slong count_generators(const family *K) {
    return K->shifts.coefficients.count + K->fractions.coefficients.count;
}

static const int32_t *generator(const family *K, slong t) {
    const slong shifts = K->shifts.coefficients.count;
    return t < shifts ? term_indices(&K->shifts, t, K) : term_indices(&K->fractions, t - shifts, K);
}

static void facet_clear(facet *l, const cone *C) {
    _fmpz_vec_clear(l->weights, C->K->axes);
    flint_free(l->zeros);
    fmpz_clear(&l->value);
}

static void cone_clear(cone *C) {
    EACH (k, C->facets.count)
        facet_clear(C->facets.at + k, C);
    flint_free(C->facets.at);
}

static facet *push_facet(cone *C) {
    PUSH(C->facets, (facet){_fmpz_vec_init(C->K->axes), NEW(ulong, C->words), 0});
    return &LAST(C->facets);
}

static void weigh(fmpz_t out, const fmpz *weights, const int32_t *place, slong axes) {
    fmpz_zero(out);
    EACH (i, axes)
        fmpz_addmul_si(out, weights + i, place[i]);
}

static void mark(facet *l, slong shift) {
    l->zeros[shift / FLINT_BITS] |= UWORD(1) << shift % FLINT_BITS;
}

/* Two facets meet in a ridge if no third holds all the shifts that both do. */
static bool are_neighbours(ulong *common, const cone *C, slong a, slong b, slong count) {
    slong shared = 0;
    EACH (w, C->words) {
        common[w] = C->facets.at[a].zeros[w] & C->facets.at[b].zeros[w];
        shared += __builtin_popcountl(common[w]);
    }
    if (shared < C->K->axes - 2)
        return false;
    EACH (k, count) {
        bool holds_all = k != a && k != b;
        for (slong w = 0; w < C->words && holds_all; w++)
            holds_all = !(common[w] & ~C->facets.at[k].zeros[w]);
        if (holds_all)
            return false;
    }
    return true;
}

static void join(cone *C, slong above, slong below, const ulong *common) {
    const slong axes = C->K->axes;
    facet *l = push_facet(C);
    const facet *a = C->facets.at + above, *b = C->facets.at + below;
    _fmpz_vec_scalar_mul_fmpz(l->weights, b->weights, axes, &a->value);
    _fmpz_vec_scalar_submul_fmpz(l->weights, a->weights, axes, &b->value);
    LOCAL_FMPZ(content);
    _fmpz_vec_content(content, l->weights, axes);
    _fmpz_vec_scalar_divexact_fmpz(l->weights, l->weights, axes, content);
    memcpy(l->zeros, common, (size_t)C->words * sizeof *common);
}

/* False if there are too many facets. */
static bool add_shift(cone *C, slong shift) {
    const slong before = C->facets.count;
    EACH (k, before)
        weigh(&C->facets.at[k].value, C->facets.at[k].weights, generator(C->K, shift), C->K->axes);
    OWNED ulong *common = NEW(ulong, C->words);
    EACH (below, before) {
        if (fmpz_sgn(&C->facets.at[below].value) >= 0)
            continue;
        EACH (above, before)
            if (fmpz_sgn(&C->facets.at[above].value) > 0 &&
                are_neighbours(common, C, above, below, before))
                join(C, above, below, common);
        if (C->facets.count > MOST_FACETS)
            return false;
    }
    slong kept = 0;
    EACH (k, C->facets.count) {
        facet *l = C->facets.at + k;
        if (fmpz_is_zero(&l->value))
            mark(l, shift);
        if (fmpz_sgn(&l->value) < 0)
            facet_clear(l, C);
        else
            C->facets.at[kept++] = *l;
    }
    C->facets.count = kept;
    return true;
}

/* Reduces (shifts | 1). The first `rank` rows then end in the facets of a simplex of shifts, which
 * go to the cone. The others end in functionals that vanish on all shifts, and go to `flat`. */
static void start_with_simplex(cone *C, cone *flat, bool *is_used) {
    const family *K = C->K;
    const slong shifts = count_generators(K);
    fmpz_mat_t A;
    fmpz_mat_init(A, K->axes, shifts + K->axes);
    EACH (i, K->axes) {
        EACH (t, shifts)
            fmpz_set_si(fmpz_mat_entry(A, i, t), generator(K, t)[i]);
        fmpz_one(fmpz_mat_entry(A, i, shifts + i));
    }
    LOCAL_FMPZ(scale);
    fmpz_mat_rref(A, scale, A);
    OWNED slong *pivots = NEW(slong, K->axes);
    EACH (i, K->axes)
        while (fmpz_is_zero(fmpz_mat_entry(A, i, pivots[i])))
            pivots[i]++;
    EACH (i, K->axes) {
        facet *l = push_facet(pivots[i] < shifts ? C : flat);
        _fmpz_vec_scalar_mul_si(l->weights, fmpz_mat_entry(A, i, shifts), K->axes, fmpz_sgn(scale));
        EACH (j, K->axes)
            if (j != i && pivots[j] < shifts)
                mark(l, pivots[j]);
        if (pivots[i] < shifts)
            is_used[pivots[i]] = true;
    }
    fmpz_mat_clear(A);
}

static ratfun weigh_beta(const facet *l, const family *K) {
    const field *F = K->R->F;
    ratfun sum = ratfun_zero(F);
    LOCAL_RATFUN(term, F);
    EACH (i, K->axes) {
        ratfun_scale(&term, K->beta.at + i, &(fmpq){l->weights[i], 1}, F);
        ratfun_add(&sum, &sum, &term, F);
    }
    return sum;
}

static bool meets_factor(const facet *l, const family *K, slong k) {
    LOCAL_FMPZ(value);
    EACH (t, K->shifts.coefficients.count) {
        if (!generator(K, t)[k])
            continue;
        weigh(value, l->weights, generator(K, t), K->axes);
        if (fmpz_is_zero(value))
            return true;
    }
    return false;
}

/* A functional with no weight on a variable is -s_k on beta. Its relation f_k/f_k = 1 divides by
 * nothing, and f^s converges whenever the terms of f times f^(s - 1) do. Any other facet meets each
 * factor that is no pole of g. */
static bool is_boundary(const facet *l, const family *K) {
    EACH (k, K->factors.count)
        if (is_essential(K, k) && !meets_factor(l, K, k))
            return false;
    return !_fmpz_vec_is_zero(l->weights + K->factors.count, K->I->over);
}

/* The distance between the poles of a facet. It is 0 for a functional that vanishes on all shifts,
 * of which only l(beta + m) = 0 is a pole. With bounds every integer counts: at one that is spared,
 * the value would depend on the coordinates in which the exponents are continued. */
static void spacing_of_poles(fmpz_t unit, const facet *l, const family *K) {
    if (K->X) {
        _fmpz_vec_content(unit, l->weights, K->axes);
        return;
    }
    LOCAL_FMPZ(value);
    fmpz_zero(unit);
    EACH (t, count_generators(K)) {
        weigh(value, l->weights, generator(K, t), K->axes);
        fmpz_gcd(unit, unit, value);
    }
}

static bool has_pole(const facet *l, const family *K, const index_sum *f) {
    SCOPED(ratfun_clear) ratfun height = weigh_beta(l, K);
    if (!ratfun_is_integer(&height, K->R->F) || !is_boundary(l, K))
        return false;
    LOCAL_FMPZ(unit);
    LOCAL_FMPZ(value);
    spacing_of_poles(unit, l, K);
    EACH (t, f->coefficients.count) {
        weigh(value, l->weights, term_indices(f, t, K), K->axes);
        fmpz_add(value, value, fmpq_numref(ratfun_content(&height)));
        if (fmpz_is_zero(value) ||
            (fmpz_sgn(value) < 0 && !fmpz_is_zero(unit) && fmpz_divisible(value, unit)))
            return true;
    }
    return false;
}

/* As in "u goes to 0 and v goes to infinity". Returns the first of those names. */
static const char *describe(buffer *out, const facet *l, const family *K) {
    const char *first = NULL;
    EACH (s, K->I->over) {
        const int sign = fmpz_sgn(l->weights + K->factors.count + s);
        if (!sign)
            continue;
        put_format(out, "%s%s goes to %s", first ? " and " : "", K->I->R->names.at[s],
                   end_of_range(K->X, s, sign > 0));
        first = first ? first : K->I->R->names.at[s];
    }
    assert(first);
    return first;
}

/* Says which sum diverges where, and returns the name of a variable there. Null if none does. */
static const char *find_pole(buffer *why, const cone *C, const index_sum *sums, slong count) {
    EACH (k, C->facets.count)
        EACH (j, count) {
            if (!has_pole(C->facets.at + k, C->K, sums + j))
                continue;
            OWNED buffer limit = {0};
            const char *name = describe(&limit, C->facets.at + k, C->K);
            put_format(why, count > 1 ? "master %ld" : "the integral", j + 1);
            put_format(why, " diverges as %s", buffer_abridged(&limit));
            return name;
        }
    return NULL;
}

static wc_status check_facets(wc_context *context, const cone *C, const index_sum *sums,
                              slong count, const char *position) {
    OWNED buffer why = {0};
    const char *name = find_pole(&why, C, sums, count);
    if (!name)
        return WC_OK;
    OWNED buffer advice = {0};
    put_format(&advice, C->K->X ? "(%s - a)^delta for a bound a" : "%s^delta", name);
    return GIVE_UP(context,
                   "%s: %s, and no exponent regulates that; add a regulator, such as a factor %s",
                   position, buffer_string(&why), buffer_string(&advice));
}

static void add_opposites(cone *flat) {
    const slong count = flat->facets.count;
    EACH (k, count) {
        fmpz *weights = push_facet(flat)->weights;
        _fmpz_vec_neg(weights, flat->facets.at[k].weights, flat->K->axes);
    }
}

/* The cone is only finished if `flat` stays empty. False if there are too many facets. */
static bool find_facets(cone *C, cone *flat, const family *K) {
    const slong shifts = count_generators(K);
    *C = *flat = (cone){K, .words = shifts / FLINT_BITS + 1};
    OWNED bool *is_used = NEW(bool, shifts);
    start_with_simplex(C, flat, is_used);
    if (flat->facets.count) {
        if (K->X)
            add_opposites(flat);
        return true;
    }
    EACH (t, shifts)
        if (!is_used[t] && !add_shift(C, t))
            return false;
    return true;
}

static bool list_functionals(tuples *out, const cone *C) {
    const slong axes = C->K->axes;
    OWNED int32_t *weights = NEW(int32_t, axes);
    LOCAL_FMPZ(content);
    EACH (k, C->facets.count) {
        fmpz *exact = C->facets.at[k].weights;
        _fmpz_vec_content(content, exact, axes);
        _fmpz_vec_scalar_divexact_fmpz(exact, exact, axes, content);
        if (FLINT_ABS(_fmpz_vec_max_bits(exact, axes)) > WEIGHT_BITS)
            return false;
        EACH (i, axes)
            weights[i] = (int32_t)fmpz_get_si(exact + i);
        tuples_add(out, weights);
    }
    return true;
}

bool list_facets(tuples *facets, tuples *flat, const family *K) {
    SCOPED(cone_clear) cone C, lines;
    *facets = *flat = (tuples){.width = K->axes};
    return find_facets(&C, &lines, K) &&
           (lines.facets.count ? list_functionals(flat, &lines) : list_functionals(facets, &C));
}

wc_status check_convergence(wc_context *context, const family *K, const index_sum *sums,
                            slong count, const char *position) {
    SCOPED(cone_clear) cone C, flat;
    if (!find_facets(&C, &flat, K))
        return GIVE_UP(context, "%s: the Newton polytope has more facets than the limit of %d",
                       position, MOST_FACETS);
    TRY(check_facets(context, &flat, sums, count, position));
    if (flat.facets.count) {
        OWNED buffer limit = {0};
        describe(&limit, flat.facets.at, K);
        return REFUSE(context,
                      "%s: %sthe integral is scaleless, so it vanishes and has no system: the "
                      "integrand only gains a constant factor as %s",
                      position, K->hidden.count ? "on twisted cycles, where sqrt(f^2) is f, " : "",
                      buffer_abridged(&limit));
    }
    return check_facets(context, &C, sums, count, position);
}

/* For a family that has passed check_convergence, whose facets do not depend on the exponents. */
static cone known_cone(const family *K) {
    cone C;
    SCOPED(cone_clear) cone flat;
    const bool is_whole = find_facets(&C, &flat, K);
    assert(is_whole && !flat.facets.count);
    return C;
}

void find_divergence(buffer *why, const family *K, const index_sum_list *sums) {
    SCOPED(cone_clear) cone C = known_cone(K);
    find_pole(why, &C, sums->at, sums->count);
}

/* The least l(beta + m) over the terms of the sum. */
static ratfun least_height(const facet *l, const family *K, const index_sum *f) {
    LOCAL_FMPQ(least);
    LOCAL_FMPZ(value);
    EACH (t, f->coefficients.count) {
        weigh(value, l->weights, term_indices(f, t, K), K->axes);
        if (!t || fmpz_cmp(value, fmpq_numref(least)) < 0)
            fmpz_set(fmpq_numref(least), value);
    }
    LOCAL_RATFUN(offset, K->R->F);
    ratfun_set_fmpq(&offset, least, K->R->F);
    ratfun height = weigh_beta(l, K);
    ratfun_add(&height, &height, &offset, K->R->F);
    return height;
}

void append_margins(ratfun_list *margins, const family *K) {
    SCOPED(cone_clear) cone C = known_cone(K);
    SCOPED(index_sum_clear) index_sum whole = integrand_sum(K);
    EACH (k, C.facets.count)
        if (is_boundary(C.facets.at + k, K))
            PUSH(*margins, least_height(C.facets.at + k, K, &whole));
}

int_list axes_with_lone_facet(const family *K) {
    SCOPED(cone_clear) cone C = known_cone(K);
    int_list axes = {0};
    for (slong i = K->factors.count; i < K->axes; i++) {
        slong own = 0, others = 0;
        EACH (k, C.facets.count) {
            const fmpz *weights = C.facets.at[k].weights;
            if (fmpz_sgn(weights + i) <= 0 || !is_boundary(C.facets.at + k, K))
                continue;
            if (_fmpz_vec_is_zero(weights, i) &&
                _fmpz_vec_is_zero(weights + i + 1, K->axes - i - 1))
                own++;
            else
                others++;
        }
        if (own && !others)
            PUSH(axes, (int32_t)i);
    }
    return axes;
}

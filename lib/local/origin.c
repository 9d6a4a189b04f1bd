#include "local/origin.h"

#include "local/saturation.h"
#include "local/spectrum.h"

void origin_put_roots(ratfun *f, const origin *o) {
    const space *S = o->B.S;
    if (!exact_has_roots(f, S))
        return;
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, S->F);
    EACH (k, S->roots)
        ratfun_set(map.images.at + space_root(S, k), o->root_values.at + k, S->F);
    exact_image(f, f, &map, S);
}

/* With null scales, for any regulator. */
static matrix sum_residues(const origin *o, const slong *scales) {
    const segment *B = &o->B;
    const space *S = B->S;
    matrix residue = {0};
    EACH (k, B->terms.count) {
        const segment_term *term = B->terms.at + k;
        if (scales && term->order + scales[term->column] - scales[term->row] > 0)
            continue;
        const ratfun *kernel = B->kernels.at + term->kernel;
        if (exact_order(kernel, S->t, S) > 0)
            continue;
        SCOPED(ratfun_clear) ratfun value = exact_leading(kernel, S->t, S);
        algebraic_mul(&value, &value, &term->coefficient, S->R);
        if (scales) {
            exact_times_power(&value, S->eps, -term->order, S);
            SCOPED(ratfun_clear) ratfun first = exponent_at_0(&value, S);
            SWAP(first, value);
        }
        origin_put_roots(&value, o);
        if (!matrix_exists(&residue))
            residue = matrix_zero(B->rank, B->rank, S->F);
        ratfun *sum = entry(&residue, term->row, term->column);
        ratfun_add(sum, sum, &value, S->F);
    }
    if (matrix_exists(&residue) && matrix_is_zero(&residue))
        matrix_clear(&residue);
    return residue;
}

matrix origin_residue(const origin *o, const slong *scales) {
    return sum_residues(o, scales);
}

matrix origin_whole_residue(const origin *o) {
    return sum_residues(o, NULL);
}

static void find_exponents(origin *o, const slong *scales) {
    LOCAL_MATRIX residue = origin_residue(o, scales);
    if (matrix_exists(&residue))
        find_eigenvalues(&o->exponents, &o->other_exponents, &residue, o->B.S);
    else
        PUSH(o->exponents, ratfun_zero(o->B.S->F));
}

ulong origin_residue_roots(const origin *o) {
    const space *S = o->B.S;
    ulong roots = 0;
    LOCAL_MATRIX residue = origin_whole_residue(o);
    EACH (k, residue.entries.count)
        EACH (r, S->roots)
            roots |= (ulong)ratfun_involves(residue.entries.at + k, space_root(S, r), S->F) << r;
    return roots;
}

wc_status origin_set_roots(origin *o, wc_context *context, const slong *scales,
                           const balls *roots) {
    const space *S = o->B.S;
    const ulong needed = origin_residue_roots(o);
    LOCAL_ACB(x);
    EACH (k, S->roots) {
        if (!(needed >> k & 1))
            continue;
        ratfun *value = o->root_values.at + k;
        SCOPED(ratfun_clear) ratfun square = exact_leading(o->B.radicands.at + k, S->t, S);
        const char *reason = exact_power(value, &square, &(fmpq){1, 2}, true, S);
        if (reason)
            return GIVE_UP(context, "a residue has a root, and %s", reason);
        evaluate_constant(x, value, (evaluator){S, NULL, 2L * FLINT_BITS});
        acb_div(x, x, roots->at + k, 2L * FLINT_BITS);
        if (arb_is_negative(acb_realref(x)))
            ratfun_neg(value, value, S->F);
        else if (!arb_is_positive(acb_realref(x)))
            space_fail_to_tell(S);
    }
    if (o->needs_roots)
        find_exponents(o, scales);
    o->needs_roots = false;
    return conclude(context, S->R, WC_OK);
}

/* A number of three bits, so that its powers stay short. */
static void find_reach(origin *o, const fmpq_t longest) {
    SCOPED(rationals_clear) rational_list stops = {0};
    PUSH(stops, (fmpq){0, 1});
    singularities_locate(&o->C.poles, &stops);
    LOCAL_ACB(zero);
    LOCAL_MAG(reach);
    circuit_reach(reach, &o->C, zero);
    fmpq_set(&o->reach, longest);
    if (mag_is_inf(reach))
        return;
    LOCAL_FMPQ(short_reach);
    round_down(short_reach, reach, 3);
    if (fmpq_cmp(short_reach, longest) < 0)
        fmpq_set(&o->reach, short_reach);
}

static void push_gauge_row(origin *o, const matrix *T, slong i) {
    const space *S = o->B.S;
    o->shifts[i] = WORD_MAX;
    EACH (j, T->columns)
        if (!ratfun_is_zero(entry(T, i, j)))
            o->shifts[i] = FLINT_MIN(o->shifts[i], exact_order(entry(T, i, j), S->t, S));
    EACH (j, T->columns) {
        ratfun *f = entry(T, i, j);
        if (ratfun_is_zero(f))
            continue;
        exact_times_power(f, S->t, -o->shifts[i], S);
        const slong count = 1 + exact_degree(f, S->t, S);
        SCOPED(ratfuns_clear) ratfun_list by_power = exact_series(f, S->t, count, S);
        EACH (d, count)
            if (!ratfun_is_zero(by_power.at + d))
                PUSH(o->gauge, (gauge_term){i, j, d, ratfun_copy(by_power.at + d, S->F)});
    }
}

/* Whether a pole moves onto 0 as the regulator goes to 0. */
static bool has_moving_pole(const segment *B) {
    const space *S = B->S;
    EACH (k, B->kernels.count) {
        SCOPED(ratfun_clear) ratfun divisor = exact_denominator(B->kernels.at + k, S);
        SCOPED(ratfun_clear) ratfun at_0 = exact_leading(&divisor, S->eps, S);
        if (exact_order(&at_0, S->t, S) > 0)
            return true;
    }
    return false;
}

static bool residue_cancels(const origin *o, const slong *scales) {
    LOCAL_MATRIX residue = origin_residue(o, scales);
    SCOPED(diagonal_clear) diagonal_blocks B = diagonal_of_matrix(&residue);
    EACH (b, B.count)
        if (block_cancels(&residue, &B, b, o->B.S))
            return true;
    return false;
}

static bool make_pole_simple(origin *o, const segment *M, const slong *scales) {
    LOCAL_MATRIX T = {0};
    const bool is_simple = segment_at_origin(&o->B, o->shifts, M);
    if (!is_simple || (!has_moving_pole(&o->B) && residue_cancels(o, scales))) {
        LOCAL_SEGMENT mixed = {0};
        o->is_mixed = saturate(&mixed, &T, M, scales);
        if (o->is_mixed)
            SWAP(o->B, mixed);
        else if (!is_simple)
            return false;
    }
    EACH (i, M->rank) {
        if (o->is_mixed) {
            push_gauge_row(o, &T, i);
        } else {
            PUSH(o->gauge, (gauge_term){i, i, 0, ratfun_zero(M->S->F)});
            ratfun_set_si(&LAST(o->gauge).coefficient, 1, M->S->F);
        }
        o->gauge_starts[i + 1] = o->gauge.count;
    }
    EACH (k, o->gauge.count) {
        const gauge_term *term = o->gauge.at + k;
        PUSH(o->step_gauge,
             (gauge_term){term->row, term->column, o->shifts[term->row] + term->power,
                          ratfun_copy(&term->coefficient, M->S->F)});
    }
    return true;
}

void origin_set_view(origin *o, const matrix *T) {
    const space *S = o->B.S;
    LOCAL_MATRIX view = matrix_zero(T->rows, T->rows, S->F);
    LOCAL_RATFUN(f, S->F);
    EACH (k, o->step_gauge.count) {
        const gauge_term *term = o->step_gauge.at + k;
        EACH (i, T->rows) {
            if (ratfun_is_zero(entry(T, i, term->row)))
                continue;
            algebraic_mul(&f, entry(T, i, term->row), &term->coefficient, S->R);
            exact_times_power(&f, S->t, term->power, S);
            ratfun_add(entry(&view, i, term->column), entry(&view, i, term->column), &f, S->F);
        }
    }
    while (o->gauge.count)
        ratfun_clear(&o->gauge.at[--o->gauge.count].coefficient);
    EACH (i, T->rows) {
        push_gauge_row(o, &view, i);
        o->gauge_starts[i + 1] = o->gauge.count;
    }
    o->is_mixed = true;
}

wc_status origin_new(origin **out, wc_context *context, const segment *M, const slong *scales,
                     const fmpq_t longest, const char *where) {
    origin *o = *out = NEW(origin, 1);
    o->shifts = NEW(slong, M->rank);
    o->gauge_starts = NEW(slong, M->rank + 1);
    fmpq_init(&o->reach);
    const space *S = M->S;
    ratfuns_init(&o->root_values, S->roots, S->F);
    EACH (k, S->roots)
        ratfun_set_symbol(o->root_values.at + k, space_root(S, k), S->F);
    if (!make_pole_simple(o, M, scales))
        return GIVE_UP(context, "the singularity at the %s is irregular%s; choose a regular point",
                       where, M->S->roots ? ", or has roots and a pole of higher order" : "");
    o->C = circuit_new(&o->B);
    LOCAL_FMPQ(zero);
    if (singularities_contain(&o->C.poles, zero))
        return GIVE_UP(context,
                       "a pole moves onto the %s as the regulator goes to 0; choose another point, "
                       "or give the regulator a value with -s",
                       where);
    LOCAL_MATRIX residue = origin_residue(o, scales);
    EACH (k, residue.entries.count)
        o->needs_roots |= exact_has_roots(residue.entries.at + k, S);
    if (!o->needs_roots)
        find_exponents(o, scales);
    find_reach(o, longest);
    return conclude(context, S->R, WC_OK);
}

void origin_free(origin *o) {
    if (!o)
        return;
    abscissa_free(o->abscissa);
    circuit_clear(&o->C);
    segment_clear(&o->B);
    ratfuns_clear(&o->exponents);
    ratfuns_clear(&o->other_exponents);
    ratfuns_clear(&o->root_values);
    fmpq_clear(&o->reach);
    EACH (k, o->gauge.count)
        ratfun_clear(&o->gauge.at[k].coefficient);
    flint_free(o->gauge.at);
    EACH (k, o->step_gauge.count)
        ratfun_clear(&o->step_gauge.at[k].coefficient);
    flint_free(o->step_gauge.at);
    flint_free(o->gauge_starts);
    flint_free(o->shifts);
    flint_free(o);
}

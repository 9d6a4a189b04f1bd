#include "path/course.h"

/* Horner's rule loses bits to cancellation where a pole is nearer to the leg than this. */
enum { NEAR_BITS = 10 };

void course_init(course *c, const restriction *on) {
    const space *S = on->M.S;
    *c = (course){&on->M, ratfun_zero(S->F), .velocity = ratfun_zero(S->F)};
    ratfun_set_si(&c->velocity, 1, S->F);
    /* With I or constants a denominator is a norm. The conjugates of the poles cancel on the leg if
     * it meets them, but not in the variable itself. */
    bool is_rational = true;
    EACH (k, on->on_axis.kernels.count) {
        const ratfun *kernel = on->on_axis.kernels.at + k;
        is_rational &= exact_is_real(kernel, S) && !exact_has_constants(kernel, S);
    }
    if (!on->on_axis.rank || !is_rational)
        return;
    c->M = &on->on_axis;
    SCOPED(ratfuns_clear)
    ratfun_list line = exact_series(on->along.images.at + on->axis, S->t, 2, S);
    SWAP(c->origin, line.at[0]);
    SWAP(c->velocity, line.at[1]);
}

void course_clear(course *c) {
    if (!c->M)
        return;
    circuit_clear(&c->circuits.of_series);
    circuit_clear(&c->circuits.of_majorant);
    circuit_clear(&c->circuits.pair);
    segment_clear(&c->changed);
    segment_clear(&c->with_adjoints);
    matrix_clear(&c->entrance);
    matrix_clear(&c->exit);
    ratfun_clear(&c->origin);
    ratfun_clear(&c->velocity);
}

/* Changing the unknowns */

/* The map puts the point at which the leg's t has this value. */
static void init_position(substitution *map, const course *c, const ratfun *t) {
    const space *S = c->M->S;
    substitution_init_identity(map, S->F);
    ratfun *point = map->images.at + S->t;
    algebraic_mul(point, &c->velocity, t, S->R);
    ratfun_add(point, point, &c->origin, S->F);
}

static void map_functions(ratfun_list *out, const ratfun_list *in, substitution *map,
                          const space *S) {
    EACH (k, in->count) {
        const bool is_finite = exact_image(out->at + k, in->at + k, map, S);
        assert(is_finite);
    }
}

static matrix matrix_at(const matrix *A, const course *c, const fmpq_t t) {
    const space *S = c->M->S;
    LOCAL_RATFUN(position, S->F);
    ratfun_set_fmpq(&position, t, S->F);
    SCOPED(substitution_clear) substitution map;
    init_position(&map, c, &position);
    matrix image = matrix_zero(A->rows, A->columns, S->F);
    map_functions(&image.entries, &A->entries, &map, S);
    return image;
}

static void scale_by_regulator(matrix *A, slong exponent, const space *S) {
    EACH (k, A->entries.count)
        if (!ratfun_is_zero(A->entries.at + k))
            exact_times_power(A->entries.at + k, S->eps, exponent, S);
}

static wc_status change_on_leg(course *c, const task *P) {
    static const char *const REASONS[] = {
        [NO_LATTICE] = "no change of basis removes, so the solutions are no Laurent series in it",
        [LATTICE_NEEDS_ROOTS] = "only a change of basis with roots could remove",
        [LATTICE_TOO_LARGE] = "take too large a change of basis to remove"};
    LOCAL_MATRIX inverse = {0};
    const lattice_outcome outcome = find_lattice(&c->changed, &c->exit, &inverse, c->M,
                                                 c->starts_by_series || c->ends_by_series);
    if (outcome != LATTICE_FOUND)
        return GIVE_UP(P->context,
                       "%s: the system has poles in %s that %s; give it a value with -s",
                       P->document->position, P->S.R->names.at[P->S.eps], REASONS[outcome]);
    c->M = &c->changed;
    if (!c->starts_by_series)
        c->entrance = matrix_at(&inverse, c, &(fmpq){0, 1});
    return WC_OK;
}

wc_status change_unknowns(slong *depth, course *const *courses, slong count, const task *P) {
    const space *S = &P->S;
    OWNED slong *spent = NEW(slong, count); /* powers of the regulator, by the start of each leg */
    *depth = 0;
    EACH (k, count) {
        course *c = courses[k];
        TRY(change_on_leg(c, P));
        if (k) {
            LOCAL_MATRIX last = matrix_at(&courses[k - 1]->exit, courses[k - 1], &(fmpq){1, 1});
            LOCAL_MATRIX first = c->entrance;
            c->entrance = (matrix){0};
            matrix_mul(&c->entrance, &first, &last, S->F);
            EACH (j, c->entrance.entries.count)
                algebraic_reduce(c->entrance.entries.at + j, S->R);
        }
        const slong pole = regulator_pole(&c->entrance, S);
        scale_by_regulator(&c->entrance, pole, S);
        spent[k] = (k ? spent[k - 1] : 0) + pole;
        const slong own = spent[k] + regulator_pole(&c->exit, S);
        *depth = FLINT_MAX(*depth, own);
    }
    EACH (k, count) {
        courses[k]->exit_power = *depth - spent[k];
        scale_by_regulator(&courses[k]->exit, courses[k]->exit_power, S);
    }
    return WC_OK;
}

segment course_near(matrix *view, const course *c, bool is_end) {
    const space *S = c->M->S;
    LOCAL_RATFUN(t, S->F);
    ratfun_set_symbol(&t, S->t, S->F);
    SCOPED(ratfun_clear)
    ratfun position = is_end ? exact_from_other_end(&t, S) : ratfun_copy(&t, S->F);
    SCOPED(substitution_clear) substitution map;
    init_position(&map, c, &position);
    *view = matrix_zero(c->M->rank, c->M->rank, S->F);
    map_functions(&view->entries, &c->exit.entries, &map, S);
    if (!is_end)
        scale_by_regulator(view, -c->exit_power, S);
    segment near = segment_copy(c->M);
    map_functions(&near.kernels, &c->M->kernels, &map, S);
    map_functions(&near.radicands, &c->M->radicands, &map, S);
    LOCAL_RATFUN(velocity, S->F);
    ratfun_derivative(&velocity, map.images.at + S->t, S->t, S->F);
    EACH (k, near.kernels.count)
        algebraic_mul(near.kernels.at + k, near.kernels.at + k, &velocity, S->R);
    return near;
}

/* The matrix is free of t. */
static void multiply_vector(balls *v, const matrix *A, evaluator e) {
    const slong orders = v->count / A->rows;
    LOCAL_BALLS image = balls_new(v->count), by_order = balls_new(orders);
    LOCAL_SERIES(f);
    EACH (i, A->rows)
        EACH (j, A->columns) {
            if (ratfun_is_zero(entry(A, i, j)))
                continue;
            series_set_exact(&f, entry(A, i, j), (series_setting){e, orders});
            assert(f.low >= 0 && f.top >= orders);
            EACH (k, orders) {
                acb_ptr sum = image.at + i * orders + k;
                series_coefficient(by_order.at + k, &f, k);
                acb_dot(sum, sum, 0, by_order.at, 1, v->at + j * orders + k, -1, k + 1,
                        e.precision);
            }
        }
    SWAP(*v, image);
}

void course_enter(balls *v, const course *c, evaluator e) {
    if (!c->starts_by_series)
        multiply_vector(v, &c->entrance, e);
}

void course_exit(balls *v, const course *c, const fmpq_t t, evaluator e) {
    LOCAL_MATRIX there = matrix_at(&c->exit, c, t);
    multiply_vector(v, &there, e);
}

/* The circuits */

/* Poles on the leg do not count: the route keeps its distance from them. */
static bool passes_near_a_pole(const singularities *poles) {
    LOCAL_ACB(difference);
    LOCAL_MAG(distance);
    EACH (k, poles->sets.count)
        EACH (j, poles->sets.at[k].zeros.count) {
            acb_get_mid(difference, poles->sets.at[k].zeros.at + j);
            arb_ptr along = acb_realref(difference);
            if (arf_cmp_si(arb_midref(along), 1) > 0)
                arb_sub_ui(along, along, 1, poles->precision);
            else if (arb_is_positive(along))
                arb_zero(along);
            acb_get_mag(distance, difference);
            if (!mag_is_zero(distance) && mag_cmp_2exp_si(distance, -NEAR_BITS) < 0)
                return true;
        }
    return singularities_added_bits(poles) > 0;
}

/* The bits by which the leg is shorter than its distance from 0. */
static slong shortness_bits(const course *c, slong precision) {
    const evaluator e = {c->M->S, NULL, precision};
    LOCAL_ACB(x);
    LOCAL_MAG(origin);
    LOCAL_MAG(velocity);
    evaluate_constant(x, &c->origin, e);
    acb_get_mag(origin, x);
    evaluate_constant(x, &c->velocity, e);
    acb_get_mag(velocity, x);
    return size_bits(origin) - size_bits(velocity);
}

static circuit located_circuit(const segment *M, row_style style, slong precision) {
    circuit C = circuit_in_style(M, style);
    const rational_list no_stops = {0};
    do
        singularities_locate(&C.poles, &no_stops);
    while (C.poles.precision < precision);
    return C;
}

static bool has_long_row(const segment *M) {
    for (slong k = LEAST_HORNER_TERMS - 1; k < M->terms.count; k++)
        if (M->terms.at[k].row == M->terms.at[k + 1 - LEAST_HORNER_TERMS].row)
            return !M->is_dlog;
    return false;
}

void course_prepare(course *c, const slong *scales, const singularities *poles) {
    c->with_adjoints = diagonal_with_adjoints(c->M, scales);
    if (c->M->is_dlog && !c->with_adjoints.terms.count)
        return;
    SCOPED(diagonal_clear) diagonal_blocks B = diagonal_new(c->M, scales);
    if (c->with_adjoints.terms.count)
        EACH (b, B.count)
            c->largest_block = FLINT_MAX(c->largest_block, block_rank(&B, b));
    const slong shortness = shortness_bits(c, poles->precision);
    const slong precision = poles->precision + (shortness > NEAR_BITS ? shortness : 0);
    const bool is_near = passes_near_a_pole(poles) || shortness > FLINT_BITS;
    const row_style style = is_near ? OVER_ONE_DENOMINATOR : BY_HORNER;
    c->circuits.of_series = located_circuit(c->M, style, precision);
    c->circuits.pair = located_circuit(&c->with_adjoints, style, precision);
    if (has_long_row(c->M))
        c->circuits.of_majorant = located_circuit(c->M, ENTRY_BY_ENTRY, precision);
}

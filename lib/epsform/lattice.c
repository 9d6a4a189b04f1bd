/* One diagonal block. The basis changes by one kind of step: at a place l, keep a subspace of the
 * rows modulo l and multiply the others by l, perhaps then dividing all by l. Nothing has to be
 * balanced against a second point: the rows are merely kept reduced at infinity, and their degrees
 * there show at the end whether a form without a pole at infinity exists (Birkhoff-Grothendieck).
 */
#include "epsform/exponents.h"

enum { LARGEST_SHIFT = 500 };

typedef struct {
    const curve_places *X;
    slong size;
    fraction *A, *T, *inverse;
    slong *degrees; /* of the rows at infinity */
} lattice;

/* The degree of a row of E, and the last column in which it is reached. */
static slong row_degree(const lattice *L, const poly_matrix *E, slong row, slong *column) {
    slong degree = WORD_MIN;
    *column = 0;
    EACH (j, L->size)
        if (poly_entry(E, row, j)->count &&
            poly_entry(E, row, j)->count - 1 + L->degrees[j] >= degree) {
            degree = poly_entry(E, row, j)->count - 1 + L->degrees[j];
            *column = j;
        }
    return degree;
}

static void add_multiple(calc *C, poly *target, node scale, slong shift, const poly *source) {
    if (!source->count)
        return;
    poly_sum sum = {.C = C};
    poly_sum_add(&sum, ONE, 0, target);
    poly_sum_add(&sum, scale, shift, source);
    poly_replace(target, poly_sum_finish(&sum));
}

/* The weak Popov form of Mulders and Storjohann. V undergoes the inverse column operations. */
static void reduce_at_infinity(const lattice *L, const poly_matrix *E, const poly_matrix *V) {
    calc *C = L->X->C;
    OWNED slong *owners = NEW(slong, L->size); /* of each column: a row plus 1 */
    EACH (start, L->size)
        for (slong row = start, column; calc_ok(C);) {
            row_degree(L, E, row, &column);
            if (!owners[column]) {
                owners[column] = row + 1;
                break;
            }
            slong other = owners[column] - 1;
            if (poly_entry(E, row, column)->count < poly_entry(E, other, column)->count) {
                owners[column] = row + 1;
                SWAP(row, other);
            }
            const poly *high = poly_entry(E, row, column), *low = poly_entry(E, other, column);
            const slong shift = high->count - low->count;
            const node ratio = calc_mul(C, LAST(*high), calc_inverse(C, LAST(*low))),
                       negated = calc_mul(C, MINUS_ONE, ratio);
            EACH (j, L->size) {
                add_multiple(C, poly_entry(E, row, j), negated, shift, poly_entry(E, other, j));
                add_multiple(C, poly_entry(V, j, other), ratio, shift, poly_entry(V, j, row));
            }
        }
}

static void change_basis(const lattice *L, const fraction *g, const fraction *inverse) {
    const curve_places *X = L->X;
    LOCAL_FRACTION moved = fraction_derivative(X, g);
    fraction_add_product(X, &moved, ONE, g, L->A);
    fraction_cancel(X, &moved);
    fraction_replace(L->A, fraction_mul(X, &moved, inverse));
    fraction_replace(L->T, fraction_mul(X, L->T, inverse));
    fraction_replace(L->inverse, fraction_mul(X, g, L->inverse));
    fraction_cancel(X, L->A);
    fraction_cancel(X, L->T);
    fraction_cancel(X, L->inverse);
}

static int compare_degrees(const void *data, int32_t a, int32_t b) {
    const slong *degrees = data;
    return (degrees[a] < degrees[b]) - (degrees[a] > degrees[b]);
}

/* The step for the subspace that the rows of W span. Spoils W. */
static void keep_subspace(const lattice *L, slong where, poly_matrix *W, bool divide) {
    calc *C = L->X->C;
    const poly *l = &L->X->places.at[where].monic;
    OWNED int32_t *order = indices_new(L->size);
    OWNED slong *pivots = NEW(slong, L->size), *degrees = NEW(slong, L->size);
    sort_indices(order, L->size, compare_degrees, L->degrees); /* the lowest rows are to rise */
    poly_matrix_echelon(C, W, pivots, order, l);
    /* E has W's rows in the places of their pivots and l elsewhere, and V = l E^-1. */
    poly_matrix E = poly_matrix_scalar(L->size, l),
                V = poly_matrix_scalar(L->size, &(poly){(node[]){ONE}, 1, 1});
    EACH (r, W->rows) {
        EACH (j, L->size) {
            poly_replace(poly_entry(&V, pivots[r], j),
                         poly_scaled(C, j == pivots[r] ? l : poly_entry(W, r, j),
                                     j == pivots[r] ? ONE : MINUS_ONE));
            SWAP(*poly_entry(&E, pivots[r], j), *poly_entry(W, r, j));
        }
    }
    reduce_at_infinity(L, &E, &V);
    slong column;
    EACH (row, calc_ok(C) ? L->size : 0)
        degrees[row] = row_degree(L, &E, row, &column) - (divide ? l->count - 1 : 0);
    memcpy(L->degrees, degrees, (size_t)L->size * sizeof *degrees);
    LOCAL_FRACTION g = fraction_of(L->X, E, where, divide),
                   inverse = fraction_of(L->X, V, where, !divide);
    change_basis(L, &g, &inverse);
}

/* Saturation after Gerard and Levelt: at a regular singular point, fewer than `size` steps lower
 * the order of the pole. False at an irregular one. */
static bool make_simple_pole(const lattice *L, slong where) {
    for (slong steps = 0, order; (order = fraction_order(L->A, where)) > 1 && calc_ok(L->X->C);) {
        if (++steps > L->size)
            return false;
        LOCAL_POLY_MATRIX leading = fraction_leading(L->X, L->A, where, order, L->size, L->size);
        keep_subspace(L, where, &leading, true);
        steps = fraction_order(L->A, where) < order ? 0 : steps;
    }
    return true;
}

/* W times shape(R - offset). */
static poly_matrix apply_class(calc *C, const poly_matrix *W, const poly_matrix *residue,
                               const exponent_class *class, const poly *l) {
    OWNED poly one = poly_constant(ONE), offset = poly_constant(calc_integer(C, -class->offset));
    LOCAL_POLY_MATRIX identity = poly_matrix_scalar(residue->rows, &one);
    LOCAL_POLY_MATRIX centred = poly_matrix_combine(C, &one, residue, &offset, &identity);
    poly_matrix value = poly_matrix_zero(W->rows, W->columns);
    for (slong k = class->shape.count - 1; k >= 0; k--) {
        OWNED poly coefficient = poly_constant(class->shape.at[k]);
        LOCAL_POLY_MATRIX raised = poly_matrix_mul(C, &value, &centred);
        poly_matrix_reduce(C, &raised, l);
        poly_matrix_replace(&value, poly_matrix_combine(C, &one, &raised, &coefficient, W));
    }
    return value;
}

/* Moves every eigenvalue whose integer part has this sign one step towards 0. False if none has. */
static bool shear(const lattice *L, slong where, exponents *found, int sign) {
    calc *C = L->X->C;
    const poly *l = &L->X->places.at[where].monic;
    bool any = false;
    EACH (k, found->classes.count)
        any |= found->classes.at[k].offset * sign > 0;
    if (!any || !calc_ok(C))
        return false;
    LOCAL_POLY_MATRIX residue = fraction_leading(L->X, L->A, where, 1, L->size, L->size);
    LOCAL_POLY_MATRIX W = poly_matrix_scalar(L->size, &(poly){(node[]){ONE}, 1, 1});
    OWNED slong *pivots = NEW(slong, L->size);
    /* What is multiplied by l rises, and is what these products remove from W. */
    EACH (k, found->classes.count) {
        const exponent_class *class = found->classes.at + k;
        for (slong before = WORD_MAX;
             (sign < 0 ? class->offset < 0 : class->offset <= 0) && W.rows < before;) {
            before = W.rows;
            LOCAL_POLY_MATRIX smaller = apply_class(C, &W, &residue, class, l);
            poly_matrix_echelon(C, &smaller, pivots, NULL, l);
            if (smaller.rows < before)
                SWAP(W, smaller);
        }
    }
    keep_subspace(L, where, &W, sign > 0);
    EACH (k, found->classes.count)
        found->classes.at[k].offset -= found->classes.at[k].offset * sign > 0 ? sign : 0;
    return true;
}

static wc_status shift_exponents(const axis *a, const lattice *L, slong index, exponents *found) {
    const slong places = a->X.places.count;
    OWNED buffer which = {0}, where = {0};
    EACH (k, places) {
        LOCAL_POLY_MATRIX residue = fraction_leading(L->X, L->A, k, 1, L->size, L->size);
        exponents_find(found + k, a, &residue, k);
    }
    if (!calc_ok(a->X.C))
        return WC_OK;
    TRY(report_exponents(a, index, found));
    EACH (k, places)
        EACH (j, found[k].classes.count)
            if (FLINT_ABS(found[k].classes.at[j].offset) > LARGEST_SHIFT)
                return GIVE_UP(
                    a->task->context,
                    "stopped in %s: at %s an eigenvalue is further from 0 than the limit of %d",
                    show_block(&which, a->task, index), show_place(&where, a, k), LARGEST_SHIFT);
    /* Place by place in turn, so that the degrees at infinity stay close together. */
    for (bool moved = true; moved;) {
        moved = false;
        for (slong k = places - 1; k >= 0; k--) {
            moved |= shear(L, k, found + k, 1);
            moved |= shear(L, k, found + k, -1);
        }
    }
    return WC_OK;
}

static fraction constant_fraction(const curve_places *X, const node *entries, slong size) {
    const poly_matrix top = poly_matrix_zero(size, size);
    EACH (k, size * size)
        top.entries[k] = poly_constant(entries[k]);
    return fraction_of(X, top, 0, 0);
}

static void fix_at_base_point(const lattice *L) {
    OWNED node *value = NEW(node, L->size * L->size), *inverse = NEW(node, L->size * L->size);
    fraction_at_infinity(L->X, value, L->T);
    fraction_at_infinity(L->X, inverse, L->inverse);
    LOCAL_FRACTION forward = constant_fraction(L->X, value, L->size),
                   backward = constant_fraction(L->X, inverse, L->size);
    change_basis(L, &forward, &backward);
}

wc_status normalize_block(axis *a, slong index) {
    const int_list *unknowns = a->task->blocks.at + index;
    const slong size = unknowns->count;
    OWNED slong *degrees = NEW(slong, size);
    const lattice L = {&a->X,
                       size,
                       axis_block(a, a->form, index, index),
                       axis_block(a, a->T, index, index),
                       a->inverses + index,
                       degrees};
    const poly one = {(node[]){ONE}, 1, 1};
    *L.A = fraction_read(&a->X, &a->given, unknowns, unknowns);
    *L.T = fraction_of(&a->X, poly_matrix_scalar(size, &one), 0, 0);
    *L.inverse = fraction_of(&a->X, poly_matrix_scalar(size, &one), 0, 0);
    OWNED buffer which = {0}, where = {0};
    EACH (k, a->X.places.count)
        if (!make_simple_pole(&L, k)) {
            set_error(a->task->context,
                      NO_FORM "%s has an irregular singular "
                              "point at %s",
                      show_block(&which, a->task, index), show_place(&where, a, k));
            return WC_FALSE;
        }
    OWNED exponents *found = NEW(exponents, a->X.places.count);
    const wc_status shifted = shift_exponents(a, &L, index, found);
    EACH (k, a->X.places.count)
        exponents_clear(found + k);
    TRY(shifted);
    EACH (row, size)
        if (degrees[row]) {
            set_error(a->task->context,
                      NO_FORM
                      "in %s, the eigenvalues of the residues "
                      "in %s cannot be multiples of %s at all letters at once (the normalized "
                      "bundle is not trivial)",
                      show_block(&which, a->task, index), a->task->R->names.at[a->X.variable],
                      a->task->R->names.at[a->task->eps]);
            return WC_FALSE;
        }
    fix_at_base_point(&L);
    return WC_OK;
}

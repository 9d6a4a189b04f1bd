#include "epsform/fraction.h"

void fraction_clear(fraction *f) {
    poly_matrix_clear(&f->top);
    flint_free(f->orders);
    f->orders = NULL;
}

void fraction_replace(fraction *out, fraction f) {
    fraction_clear(out);
    *out = f;
}

fraction fraction_of(const curve_places *X, poly_matrix top, slong where, slong order) {
    const fraction f = {top, NEW(slong, X->places.count)};
    f.orders[where] = order;
    return f;
}

/* The product of the places to the powers `high` less `low`. */
static poly denominator(const curve_places *X, const slong *high, const slong *low) {
    poly all = poly_constant(ONE);
    EACH (k, X->places.count)
        for (slong order = low[k]; order < high[k]; order++)
            poly_replace(&all, poly_mul(X->C, &all, &X->places.at[k].monic));
    return all;
}

poly poly_read(calc *C, const zpoly *p, slong variable, node scale) {
    poly out = {0};
    LOCAL_ZPOLY(coefficient, C->F);
    LOCAL_RATFUN(f, C->F);
    const slong degree = fmpz_mpoly_degree_si(p, variable, C->F->z);
    for (ulong k = 0; (slong)k <= degree; k++) {
        fmpz_mpoly_get_coeff_vars_ui(&coefficient, p, &variable, &k, 1, C->F->z);
        ratfun_take_poly(&f, &coefficient, NULL, C->F);
        PUSH(out, calc_mul(C, calc_value(C, &f), scale));
    }
    while (out.count && LAST(out) == ZERO)
        out.count--;
    return out;
}

static fraction read_entry(const curve_places *X, const ratfun *f) {
    calc *C = X->C;
    fraction read = fraction_of(X, poly_matrix_zero(1, 1), 0, 0);
    LOCAL_RATFUN(constant, C->F);
    ratfun_set_fmpq(&constant, ratfun_content(f), C->F);
    OWNED product constant_poles = {0};
    node scale = ONE;
    EACH (i, ratfun_poles(f)->count) {
        const power pole = ratfun_poles(f)->at[i];
        if (!pole.base->degrees[X->variable])
            PUSH(constant_poles, pole);
        EACH (k, X->places.count)
            if (X->places.at[k].base == pole.base)
                for (; read.orders[k] < pole.exponent; read.orders[k]++)
                    scale = calc_mul(C, scale, X->places.at[k].lead_inverse);
    }
    ratfun_set_poles(&constant, &constant_poles);
    read.top.entries[0] = poly_read(C, ratfun_primitive(f), X->variable,
                                    calc_mul(C, scale, calc_value(C, &constant)));
    return read;
}

fraction fraction_read(const curve_places *X, const matrix *A, const int_list *rows,
                       const int_list *columns) {
    const slong count = rows->count * columns->count;
    const fraction whole = fraction_of(X, poly_matrix_zero(rows->count, columns->count), 0, 0);
    OWNED fraction *entries = NEW(fraction, count);
    EACH (i, rows->count)
        EACH (j, columns->count) {
            const ratfun *f = entry(A, rows->at[i], columns->at[j]);
            fraction *read = entries + i * columns->count + j;
            if (!ratfun_is_zero(f))
                *read = read_entry(X, f);
            EACH (k, X->places.count)
                whole.orders[k] = FLINT_MAX(whole.orders[k], fraction_order(read, k));
        }
    EACH (e, count) {
        if (!entries[e].orders)
            continue;
        OWNED poly cofactor = denominator(X, whole.orders, entries[e].orders);
        whole.top.entries[e] = poly_mul(X->C, entries[e].top.entries, &cofactor);
        fraction_clear(entries + e);
    }
    return whole;
}

fraction fraction_mul(const curve_places *X, const fraction *a, const fraction *b) {
    if (fraction_is_zero(a) || fraction_is_zero(b))
        return (fraction){0};
    const fraction out = fraction_of(X, poly_matrix_mul(X->C, &a->top, &b->top), 0, 0);
    EACH (k, X->places.count)
        out.orders[k] = a->orders[k] + b->orders[k];
    return out;
}

void fraction_add(const curve_places *X, fraction *a, node sign, const fraction *b) {
    if (fraction_is_zero(b))
        return;
    if (fraction_is_zero(a)) {
        fraction_replace(a, fraction_of(X, poly_matrix_zero(b->top.rows, b->top.columns), 0, 0));
        EACH (k, X->places.count)
            a->orders[k] = fraction_order(b, k);
    }
    slong *orders = NEW(slong, X->places.count);
    EACH (k, X->places.count)
        orders[k] = FLINT_MAX(a->orders[k], b->orders[k]);
    OWNED poly left = denominator(X, orders, a->orders), right = denominator(X, orders, b->orders);
    poly_replace(&right, poly_scaled(X->C, &right, sign));
    fraction_replace(
        a, (fraction){poly_matrix_combine(X->C, &left, &a->top, &right, &b->top), orders});
}

void fraction_add_product(const curve_places *X, fraction *sum, node sign, const fraction *a,
                          const fraction *b) {
    LOCAL_FRACTION term = fraction_mul(X, a, b);
    fraction_add(X, sum, sign, &term);
}

static bool divide_all(calc *C, poly_matrix *A, const poly *divisor) {
    LOCAL_POLY_MATRIX quotient = poly_matrix_zero(A->rows, A->columns);
    EACH (k, A->rows * A->columns) {
        OWNED poly rest = poly_remainder(C, quotient.entries + k, A->entries + k, divisor);
        if (rest.count)
            return false;
    }
    SWAP(*A, quotient);
    return true;
}

void fraction_cancel(const curve_places *X, fraction *f) {
    if (fraction_is_zero(f)) {
        fraction_clear(f);
        return;
    }
    EACH (k, X->places.count)
        while (f->orders[k] && divide_all(X->C, &f->top, &X->places.at[k].monic))
            f->orders[k]--;
}

fraction fraction_derivative(const curve_places *X, const fraction *f) {
    if (fraction_is_zero(f))
        return (fraction){0};
    calc *C = X->C;
    LOCAL_POLY_MATRIX derived = poly_matrix_zero(f->top.rows, f->top.columns);
    EACH (k, derived.rows * derived.columns)
        derived.entries[k] = poly_derivative(C, f->top.entries + k);
    slong *orders = COPY_OF(slong, f->orders, X->places.count + 1);
    OWNED poly radical = poly_constant(ONE), slope = {0};
    EACH (k, X->places.count) {
        if (!orders[k])
            continue;
        const place *at = X->places.at + k;
        OWNED poly weighted = poly_scaled(C, &at->slope, calc_integer(C, -orders[k]++));
        poly_sum sum = {.C = C};
        poly_sum_add_product(&sum, &slope, &at->monic);
        poly_sum_add_product(&sum, &weighted, &radical);
        poly_replace(&slope, poly_sum_finish(&sum));
        poly_replace(&radical, poly_mul(C, &radical, &at->monic));
    }
    return (fraction){poly_matrix_combine(C, &radical, &derived, &slope, &f->top), orders};
}

poly_matrix fraction_leading(const curve_places *X, const fraction *f, slong where, slong order,
                             slong rows, slong columns) {
    calc *C = X->C;
    const place *at = X->places.at + where;
    const poly_matrix out = poly_matrix_zero(rows, columns);
    if (fraction_order(f, where) < order)
        return out;
    OWNED poly others = poly_scaled(C, &at->slope, ONE);
    EACH (k, X->places.count) {
        if (k == where || !f->orders[k])
            continue;
        OWNED poly image = poly_remainder(C, NULL, &X->places.at[k].monic, &at->monic);
        EACH (step, f->orders[k])
            poly_replace(&others, poly_mul_mod(C, &others, &image, &at->monic));
    }
    OWNED poly scale = poly_inverse_mod(C, &others, &at->monic);
    EACH (k, rows * columns) {
        OWNED poly rest = poly_remainder(C, NULL, f->top.entries + k, &at->monic);
        out.entries[k] = poly_mul_mod(C, &rest, &scale, &at->monic);
    }
    return out;
}

void fraction_at(const curve_places *X, node *out, slong stride, const fraction *f, node u) {
    calc *C = X->C;
    node scale = ONE;
    EACH (k, X->places.count) {
        const node inverse =
            fraction_order(f, k) ? calc_inverse(C, poly_at(C, &X->places.at[k].monic, u)) : ZERO;
        EACH (step, fraction_order(f, k))
            scale = calc_mul(C, scale, inverse);
    }
    EACH (i, f->top.rows)
        EACH (j, f->top.columns)
            out[i * stride + j] = calc_mul(C, scale, poly_at(C, poly_entry(&f->top, i, j), u));
}

slong denominator_degree(const curve_places *X, const fraction *f) {
    slong degree = 0;
    EACH (k, X->places.count)
        degree += fraction_order(f, k) * X->places.at[k].base->degrees[X->variable];
    return degree;
}

node fraction_at_infinity(const curve_places *X, const fraction *f, slong row, slong column,
                          slong degree) {
    const slong top = denominator_degree(X, f) + degree;
    const poly *p = f->top.entries ? poly_entry(&f->top, row, column) : NULL;
    return p && p->count > top ? p->at[top] : ZERO;
}

poly_matrix fraction_whole_part(const curve_places *X, const fraction *f) {
    const poly_matrix whole = poly_matrix_zero(f->top.rows, f->top.columns);
    if (fraction_is_zero(f))
        return whole;
    OWNED slong *none = NEW(slong, X->places.count);
    OWNED poly below = denominator(X, f->orders, none);
    EACH (k, whole.rows * whole.columns)
        if (f->top.entries[k].count >= below.count)
            flint_free(poly_remainder(X->C, whole.entries + k, f->top.entries + k, &below).at);
    return whole;
}

/* Matrices of rational functions in one variable, whose poles lie at known places. */
#pragma once

#include "epsform/poly.h"
#include "field/matrix.h"

/* An irreducible polynomial. Its roots are never taken. */
typedef struct {
    const factor *base;
    const factor *letter; /* of the input, that it comes from; null for the point at infinity */
    poly monic, slope;
    node lead_inverse; /* monic is base times this */
} place;

typedef struct {
    calc *C;
    slong variable;
    VEC(place) places;
} curve_places;

/* The numerator over the product of the places to these powers. All zero bytes is a zero matrix of
 * any size. Functions return new ones. */
typedef struct {
    poly_matrix top;
    slong *orders;
} fraction;

#define LOCAL_FRACTION SCOPED(fraction_clear) fraction

static inline bool fraction_is_zero(const fraction *f) {
    return poly_matrix_is_zero(&f->top);
}
static inline slong fraction_order(const fraction *f, slong where) {
    return f->orders ? f->orders[where] : 0;
}

void fraction_clear(fraction *f);
void fraction_replace(fraction *out, fraction f);
/* Takes the numerator; the denominator is one place to a power. */
fraction fraction_of(const curve_places *X, poly_matrix top, slong where, slong order);
/* The entries of A in these rows and columns. */
fraction fraction_read(const curve_places *X, const matrix *A, const int_list *rows,
                       const int_list *columns);
/* A polynomial in the variable, with the other symbols in its coefficients. */
poly poly_read(calc *C, const zpoly *p, slong variable, node scale);

/* These leave common factors; fraction_cancel removes them. */
fraction fraction_mul(const curve_places *X, const fraction *a, const fraction *b);
/* a += sign * b, where the sign is ONE or MINUS_ONE. */
void fraction_add(const curve_places *X, fraction *a, node sign, const fraction *b);
void fraction_add_product(const curve_places *X, fraction *sum, node sign, const fraction *a,
                          const fraction *b);
void fraction_cancel(const curve_places *X, fraction *f);
fraction fraction_derivative(const curve_places *X, const fraction *f);

/* The coefficient of the given power of the place, which is the highest, over the place's
 * derivative. For the power 1 it is the residue. It is zero if the pole is lower. */
poly_matrix fraction_leading(const curve_places *X, const fraction *f, slong where, slong order,
                             slong rows, slong columns);
/* Writes the values at u into a block of a larger matrix. */
void fraction_at(const curve_places *X, node *out, slong stride, const fraction *f, node u);
/* The limit at infinity of an entry over u^degree, which must exist. */
node fraction_at_infinity(const curve_places *X, const fraction *f, slong row, slong column,
                          slong degree);
slong denominator_degree(const curve_places *X, const fraction *f);
/* What is left without the poles. It has no entries if the fraction has none. */
poly_matrix fraction_whole_part(const curve_places *X, const fraction *f);

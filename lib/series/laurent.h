/* Laurent series in the regulator, with balls as coefficients. Outputs may alias inputs. */
#pragma once

#include "series/space.h"

/* Above every order that can occur. Sums of a few do not overflow. */
#define ALL_ORDERS (WORD(1) << 40)

/* eps^low times the polynomial, plus O(eps^top). Its first coefficient is not exactly 0, and
 * without one low is top. */
typedef struct {
    acb_poly_struct poly;
    slong low, top;
} series;

typedef VEC(series) series_list;

typedef struct {
    evaluator numbers;
    slong length; /* how many coefficients a result keeps */
} series_setting;

series series_zero(void);
void series_clear(series *s);
void series_list_clear(series_list *list);
#define LOCAL_SERIES(s) SCOPED(series_clear) series s = series_zero()
#define LOCAL_SERIES_LIST(list) SCOPED(series_list_clear) series_list list = {0}

void series_set(series *out, const series *s);
void series_set_ball(series *out, const acb_t c);
/* The orders from 0 on, plus O(eps^count). */
void series_set_orders(series *out, acb_srcptr orders, slong count);
void series_set_integer(series *out, slong c);
/* O(eps^order) */
void series_set_unknown(series *out, slong order);
/* f is free of the variables and of t. */
void series_set_exact(series *out, const ratfun *f, series_setting with);
/* It is 0 beyond the orders that are known. */
void series_coefficient(acb_t out, const series *s, slong order);

/* Exactly, and in all orders. */
static inline bool series_is_zero(const series *s) {
    return s->low >= ALL_ORDERS;
}
/* Of any of them; ALL_ORDERS if all are 0. */
static inline slong series_list_low(const series_list *list) {
    slong lowest = ALL_ORDERS;
    EACH (k, list->count)
        lowest = FLINT_MIN(lowest, list->at[k].low);
    return lowest;
}
/* Whether some coefficient is certainly not 0. */
bool series_is_nonzero(const series *s);
bool series_is_constant(const series *s);
/* These two are about the value for a regulator of 0, and false in doubt. The integer is small. */
bool series_starts_with_integer(slong *integer, const series *s);
bool series_exceeds_1(const series *s);

void series_add_integer(series *out, const series *s, slong c, series_setting with);
void series_div_integer(series *out, const series *s, slong c, series_setting with);
void series_add(series *out, const series *a, const series *b, series_setting with);
void series_mul(series *out, const series *a, const series *b, series_setting with);
void series_scale(series *out, const series *s, const acb_t c, series_setting with);

/* These are false if the result is no Laurent series, or if that cannot be told. A negative `side`
 * takes a negative argument to lie below the cut; for the polylogarithm that argument is 1 - z. */
bool series_inv(series *out, const series *s, series_setting with);
bool series_exp(series *out, const series *s, series_setting with);
bool series_log(series *out, const series *s, int side, series_setting with);
bool series_sqrt(series *out, const series *s, int side, series_setting with);
bool series_polylog(series *out, const series *weight, const acb_t z, int side,
                    series_setting with);

/* As Arb's functions of power series. */
typedef void analytic_function(acb_poly_t out, const acb_poly_t argument, slong terms,
                               slong precision);
analytic_function whole_zeta, zeta_without_pole;
/* Appends so many Taylor coefficients of the function at s. */
bool series_taylor(series_list *out, const series *s, analytic_function *function, slong count,
                   series_setting with);

/* Laurent series in the regulator, with balls as coefficients. Outputs may alias inputs. */
#pragma once

#include "numeric/space.h"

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

void series_set(series *out, const series *s);
void series_set_ball(series *out, const acb_t c);
/* O(eps^order) */
void series_set_unknown(series *out, slong order);
/* f is free of the variables and of t. */
void series_set_exact(series *out, const ratfun *f, series_setting with);
/* It is 0 beyond the orders that are known. */
void series_coefficient(acb_t out, const series *s, slong order);

void series_add(series *out, const series *a, const series *b, series_setting with);
void series_mul(series *out, const series *a, const series *b, series_setting with);
void series_scale(series *out, const series *s, const acb_t c, series_setting with);

/* These are false if the result is no Laurent series, or if that cannot be told. */
typedef bool series_function(series *out, const series *s, series_setting with);
series_function series_inv, series_exp, series_log, series_gamma, series_zeta;
bool series_polylog(series *out, const series *weight, const series *z, series_setting with);

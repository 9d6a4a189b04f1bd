/* What a user types for an unknown, as a function near the start of the path. */
#pragma once

#include "numeric/series.h"

/* coefficient t^exponent log(t)^logs */
typedef struct {
    ratfun exponent; /* may have the regulator, but no pole in it */
    slong logs;
    series coefficient;
} germ_term;

typedef struct {
    bool is_exact;
    ratfun exact;         /* then it is this function of the variables */
    VEC(germ_term) terms; /* and otherwise their sum */
    double horizon;       /* from this real part on, powers of t are missing from the sum */
} germ;

typedef struct {
    series_setting with;
    substitution *along; /* gives the variables in terms of t; null allows exact germs only */
    /* Variables that move without starting at 0, while others move too. An expression in them
     * stands for its leading term. */
    const bool *is_bystander;
    const ratfun_list *sides; /* what gets +i0 */
    bool took_principal_side; /* of a cut, on which a variable had put an argument */
} germ_setting;

germ germ_zero(const space *S);
void germ_clear(germ *g);
#define LOCAL_GERM(g, S) SCOPED(germ_clear) germ g = germ_zero(S)

/* These change their first argument, may spoil the others, and give null or the reason why they
 * fail. */
typedef const char *germ_operation(germ *a, germ *b, germ_setting *where);
typedef const char *germ_function(germ *g, germ_setting *where);

/* Makes it a sum of terms. */
germ_function germ_expand;
germ_operation germ_add, germ_mul, germ_div, germ_pow, germ_polylog;
germ_function germ_neg, germ_sqrt, germ_exp, germ_log, germ_gamma, germ_zeta;
/* O(g), for a power of the regulator. */
germ_function germ_order;
/* Anything of at most that modulus. */
germ_function germ_uncertainty;
const char *germ_set_ball(germ *g, const acb_t c, germ_setting *where);

/* If the polynomial is linear in one variable and has no other, the sign of its slope; else 0. */
int side_of_variable(slong *variable, const ratfun *side, const space *S);

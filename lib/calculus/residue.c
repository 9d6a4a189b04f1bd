#include "calculus/residue.h"

#include <math.h>

static residue_calc *as_residue(calc *C) {
    return (residue_calc *)C;
}

node residue_node(calc *C, ulong value) {
    word_list *values = &as_residue(C)->values;
    if (values->count == INT32_MAX)
        calc_stop(C, TOO_LARGE);
    if (!value || !calc_ok(C))
        return ZERO;
    PUSH(*values, value);
    return (node)values->count - 1;
}

static node residue_value(calc *C, const ratfun *f) {
    ulong value = 0;
    if (!ratfun_value(&value, f, &as_residue(C)->at) || !value)
        calc_stop(C, UNLUCKY);
    return residue_node(C, value);
}

static node residue_dot(calc *C, const node *pairs, slong count) {
    const residue_calc *self = as_residue(C);
    return residue_node(C,
                        pairs_value(pairs, count, self->values.at, self->values.at, self->at.mod));
}

static node residue_inverse(calc *C, node a) {
    return residue_node(C, nmod_inv(residue_of(C, a), as_residue(C)->at.mod));
}

static double residue_cost(const calc *C, node a) {
    (void)C;
    (void)a;
    return 0;
}

static void residue_free(calc *C) {
    site_clear(&as_residue(C)->at);
    flint_free(as_residue(C)->values.at);
    flint_free(C);
}

calc *calc_new_residue(wc_context *context, const field *F, const ulong *point, nmod_t mod) {
    static const calc_methods methods = {.value = residue_value,
                                         .dot = residue_dot,
                                         .inverse = residue_inverse,
                                         .cost = residue_cost,
                                         .free = residue_free};
    residue_calc *self = NEW(residue_calc, 1);
    self->base = (calc){&methods, context, F, 0, INFINITY, NULL, NO_SETBACK};
    site_init(&self->at, F, point, mod);
    PUSH(self->values, 0);
    PUSH(self->values, 1);
    PUSH(self->values, mod.n - 1);
    return &self->base;
}

#include "epsform/axis.h"

static void add_place(axis *a, const factor *base, const factor *letter) {
    calc *C = a->X.C;
    EACH (k, a->X.places.count)
        if (a->X.places.at[k].base == base)
            return;
    OWNED poly whole = poly_read(C, &base->poly, a->X.variable, ONE);
    place added = {.base = base,
                   .letter = letter,
                   .lead_inverse = whole.count ? calc_inverse(C, LAST(whole)) : ZERO};
    added.monic = poly_scaled(C, &whole, added.lead_inverse);
    added.slope = poly_derivative(C, &added.monic);
    PUSH(a->X.places, added);
}

void axis_init(axis *a, calc *C, const problem *task, slong variable, const bool *fixed) {
    const field *F = task->R->F;
    const slong blocks = task->blocks.count;
    *a = (axis){task,
                {C, variable, {0}},
                {{0}, 0, 0},
                NEW(fraction, blocks * blocks),
                NEW(fraction, blocks * blocks),
                NEW(fraction, blocks)};
    SCOPED(substitution_clear) substitution map;
    substitution_init_identity(&map, F);
    EACH (i, task->R->vars)
        if (fixed[i] || i == variable)
            ratfun_set_si(map.images.at + i, task->base[i], F);
    const factor *u = factor_of_symbol(F, variable);
    LOCAL_RATFUN(f, F);
    ratfun_set_si(&f, 1, F);
    ratfun_times_factor(&f, u, -1, F);
    ratfun_add(map.images.at + variable, map.images.at + variable, &f, F);
    matrix_substitute(&a->given, task->document->connection + variable, &map);
    EACH (k, a->given.entries.count) { /* dx = -du/u^2 */
        ratfun_neg(a->given.entries.at + k, a->given.entries.at + k, F);
        ratfun_times_factor(a->given.entries.at + k, u, -2, F);
    }
    EACH (k, task->letters.count) {
        const factor *letter = task->letters.at[k].base;
        if (!letter->degrees[variable] || letter->id >= map.inverses.count)
            continue;
        const product *pieces = ratfun_poles(&map.inverses.at[letter->id]);
        EACH (i, pieces->count)
            if (pieces->at[i].base->degrees[variable])
                add_place(a, pieces->at[i].base, letter);
    }
    add_place(a, u, NULL);
}

void axis_clear(axis *a) {
    const slong blocks = a->task ? a->task->blocks.count : 0;
    EACH (k, blocks * blocks) {
        fraction_clear(a->form + k);
        fraction_clear(a->T + k);
    }
    EACH (k, blocks)
        fraction_clear(a->inverses + k);
    EACH (k, a->X.places.count) {
        flint_free(a->X.places.at[k].monic.at);
        flint_free(a->X.places.at[k].slope.at);
    }
    flint_free(a->X.places.at);
    flint_free(a->form);
    flint_free(a->T);
    flint_free(a->inverses);
    matrix_clear(&a->given);
    *a = (axis){0};
}

void axis_transformation(const axis *a, node *out) {
    const problem *task = a->task;
    const field *F = task->R->F;
    LOCAL_RATFUN(u, F);
    LOCAL_RATFUN(base, F);
    ratfun_set_symbol(&u, a->X.variable, F);
    ratfun_set_si(&base, task->base[a->X.variable], F);
    ratfun_sub(&u, &u, &base, F);
    const node point = calc_inverse(a->X.C, calc_value(a->X.C, &u));
    const slong rank = task->order.count;
    memset(out, 0, (size_t)(rank * rank) * sizeof *out);
    for (slong i = 0, row = 0; i < task->blocks.count; row += task->blocks.at[i++].count)
        for (slong j = 0, column = 0; j <= i; column += task->blocks.at[j++].count)
            fraction_at(&a->X, out + row * rank + column, rank, axis_block(a, a->T, i, j), point);
}

const char *show_block(buffer *scratch, const problem *task, slong index) {
    scratch->count = 0;
    EACH (k, task->blocks.at[index].count)
        put_format(scratch, "%s%d", k ? ", " : "block {", task->blocks.at[index].at[k] + 1);
    put_char(scratch, '}');
    return buffer_abridged(scratch);
}

const char *show_place(buffer *scratch, const axis *a, slong where) {
    const factor *letter = a->X.places.at[where].letter;
    OWNED buffer shown = {0};
    scratch->count = 0;
    if (letter)
        put_format(scratch, "the letter %s", show_factor(&shown, letter, a->task->R));
    else
        put_format(scratch, "%s = infinity", a->task->R->names.at[a->X.variable]);
    return buffer_string(scratch);
}

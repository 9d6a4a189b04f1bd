#include "connection/frame.h"

void frame_init(frame *basis, module *M) {
    *basis = (frame){M, {0}, {.C = M->C, .width = M->rank}, true};
}

void frame_clear(frame *basis) {
    flint_free(basis->vectors.at);
    span_clear(&basis->coordinates);
}

bool frame_add(frame *basis, const node *vector) {
    const slong index = basis->coordinates.count;
    if (span_express_or_add(&basis->coordinates, NULL, vector))
        return false;
    EACH (k, basis->M->rank) {
        PUSH(basis->vectors, vector[k]);
        basis->is_own &= vector[k] == (k == index ? ONE : ZERO);
    }
    return true;
}

void frame_add_own(frame *basis) {
    OWNED node *unit = NEW(node, basis->M->rank);
    EACH (k, basis->M->rank) {
        unit[k] = ONE;
        frame_add(basis, unit);
        unit[k] = ZERO;
    }
}

void frame_add_standard(frame *basis, tuples *standard) {
    SCOPED(staircase_clear) staircase S;
    staircase_init(&S, basis->M, -1);
    SWAP(*standard, S.standard);
    EACH (k, standard->count)
        frame_add(basis, module_monomial(basis->M, tuple_at(standard, k)));
}

bool frame_add_operators(frame *basis, const op_list *operators, buffer *reason, slong *culprit) {
    module *M = basis->M;
    OWNED node *vector = NEW(node, M->rank);
    OWNED buffer shown = {0};
    reason->count = 0;
    for (*culprit = 0; *culprit < operators->count; ++*culprit) {
        module_operator(M, vector, operators->at + *culprit);
        if (frame_add(basis, vector))
            continue;
        put_format(reason, "element %ld of the basis, %s, %s", *culprit + 1,
                   show_operator(&shown, operators->at + *culprit, M->R),
                   nodes_are_zero(vector, M->rank) ? "is zero modulo the ideal"
                                                   : "depends on those before it");
        if (operators->count > M->rank)
            put_format(reason, "; the rank is only %ld", M->rank);
        return false;
    }
    if (operators->count == M->rank)
        return true;
    *culprit = FLINT_MAX(*culprit - 1, 0);
    put_format(reason, "the basis is too short: it has %ld element%s, but the rank is %ld",
               operators->count, operators->count == 1 ? "" : "s", M->rank);
    return false;
}

void frame_express(frame *basis, node *coordinates, const node *vector) {
    assert(basis->coordinates.count == basis->M->rank || !calc_ok(basis->M->C));
    if (basis->is_own)
        memcpy(coordinates, vector, (size_t)basis->M->rank * sizeof *vector);
    else
        span_express_or_add(&basis->coordinates, coordinates, vector);
}

void frame_connection_row(frame *basis, node *out, slong variable, slong row) {
    const module *M = basis->M;
    if (!calc_ok(M->C))
        return;
    OWNED node *derivative = NEW(node, M->rank);
    module_differentiate(M, derivative, basis->vectors.at + row * M->rank, variable);
    frame_express(basis, out, derivative);
}

entry_place frame_find_difference(frame *basis, const matrix *connection) {
    const module *M = basis->M;
    OWNED node *true_row = NEW(node, M->rank), *stated = NEW(node, M->rank * M->rank);
    EACH (i, M->R->vars) {
        M->C->methods->sample(M->C, stated, connection[i].entries.at, M->rank * M->rank);
        EACH (row, M->rank) {
            frame_connection_row(basis, true_row, i, row);
            if (!calc_ok(M->C))
                return (entry_place){-1, 0, 0};
            EACH (column, M->rank)
                if (!calc_equal(M->C, true_row[column], stated[row * M->rank + column]))
                    return (entry_place){i, row, column};
        }
    }
    return (entry_place){-1, 0, 0};
}

entry_place find_difference(const matrix *first, const matrix *second, const ring *R) {
    EACH (row, first->rows)
        EACH (column, first->columns)
            if (!ratfun_equal(entry(first, row, column), entry(second, row, column), R->F))
                return (entry_place){0, row, column};
    return (entry_place){-1, 0, 0};
}

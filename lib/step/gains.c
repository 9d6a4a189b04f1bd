#include "step/gains.h"

enum { ROUGH_PRECISION = 60 };

gains gains_new(const recurrence *g) {
    const circuit *C = g->C;
    const slong rank = C->M->rank, orders = g->accuracy.orders;
    gains G = {g, NEW(slong, rank + 1), .entry_of = NEW(int32_t, C->inputs.count)};
    OWNED slong *after_last = NEW(slong, rank); /* by column: its last entry so far, plus 1 */
    EACH (i, rank) {
        for (slong n = C->row_starts[i]; n < C->row_starts[i + 1]; n++) {
            const gate *z = C->gates.at + n;
            EACH (k, C->filters.at[z->filter].taps.count) {
                const int32_t j = C->inputs.at[z->first_input + k];
                if (j >= rank)
                    continue;
                if (after_last[j] <= G.row_starts[i]) {
                    PUSH(G.columns, j);
                    after_last[j] = G.columns.count;
                }
                G.entry_of[z->first_input + k] = (int32_t)after_last[j] - 1;
            }
        }
        G.row_starts[i + 1] = G.columns.count;
    }
    G.entries = radii_new(G.columns.count * orders);
    G.of_gates = radii_new(C->gates.count * orders);
    G.dampings = radii_new(rank);
    return G;
}

void gains_clear(gains *G) {
    flint_free(G->row_starts);
    flint_free(G->columns.at);
    flint_free(G->entry_of);
    radii_clear(&G->entries);
    radii_clear(&G->of_gates);
    radii_clear(&G->dampings);
    *G = (gains){0};
}

/* That of h M at the order 0 and at the center. `values` has room for the row's gates. */
static void diagonal_entry(acb_t sum, acb_ptr values, const recurrence *g, slong row) {
    const circuit *C = g->C;
    const slong first = C->row_starts[row];
    for (slong n = first; n < C->row_starts[row + 1]; n++) {
        const gate *z = C->gates.at + n;
        const ball_filter *f = g->filters + z->filter;
        acb_ptr value = values + n - first;
        acb_zero(value);
        EACH (k, C->filters.at[z->filter].taps.count) {
            const slong source = C->inputs.at[z->first_input + k];
            acb_srcptr weight = current_grid(f->taps + k)->cells.at;
            if (g->shifts[z->first_input + k])
                continue;
            if (source == row)
                acb_add(value, value, weight, ROUGH_PRECISION);
            else if (source >= first)
                acb_addmul(value, weight, values + source - first, ROUGH_PRECISION);
        }
        if (!acb_is_zero(value))
            acb_mul(value, value, &f->inverse, ROUGH_PRECISION);
    }
    acb_mul(sum, values + output_gate(C, row) - first, &g->step, ROUGH_PRECISION);
}

/* If a series starts with c, the rest of it has a norm of at most B - |c|. So its real part is at
 * most B - (|c| - Re c). */
static void find_dampings(gains *G) {
    const circuit *C = G->g->C;
    LOCAL_BALLS values = balls_new(C->gates.count);
    LOCAL_ACB(c);
    EACH (i, C->M->rank) {
        diagonal_entry(c, values.at, G->g, i);
        bound_damping(G->dampings.at + i, c);
    }
}

void gains_update(gains *G, bool has_dampings) {
    const recurrence *g = G->g;
    const circuit *C = g->C;
    const slong rank = C->M->rank, orders = g->accuracy.orders;
    radii_zero(&G->entries);
    radii_zero(&G->of_gates);
    EACH (i, rank)
        acb_get_mag(G->of_gates.at + output_gate(C, i) * orders, &g->step);
    for (slong n = C->gates.count - 1; n >= rank; n--) {
        const gate *z = C->gates.at + n;
        EACH (k, C->filters.at[z->filter].taps.count) {
            const slong input = z->first_input + k, source = C->inputs.at[input];
            add_convolution(source < rank ? gains_entry(G, G->entry_of[input])
                                          : G->of_gates.at + source * orders,
                            &g->filters[z->filter].taps[k].norms, G->of_gates.at + n * orders,
                            g->shifts[input], orders);
        }
    }
    if (has_dampings)
        find_dampings(G);
}

void gains_add_defects(radii *rows, const gains *G, const radii *defects, slong lanes) {
    const recurrence *g = G->g;
    const circuit *C = g->C;
    const slong orders = g->accuracy.orders;
    assert(orders == lanes || orders == 1);
    LOCAL_RADII changes = radii_new(lanes);
    for (slong n = C->M->rank; n < C->gates.count; n++) {
        const gate *z = C->gates.at + n;
        const radii gain = {G->of_gates.at + n * orders, orders};
        radii_zero(&changes);
        add_convolution(changes.at, &g->filters[z->filter].minus_divisor.norms,
                        defects->at + n * lanes, 0, lanes);
        add_convolution(rows->at + z->row * lanes, &gain, changes.at, 0, lanes);
    }
}

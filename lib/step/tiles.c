#include "step/tiles.h"

/* Well within a second-level cache. A system of a few times that does as well in one piece. */
enum { TILE_BYTES = 1 << 18, LEAST_TILES = 4 };

static slong depth_of(const registers *R, slong which) {
    return R->L.starts[which + 1] - R->L.starts[which];
}

/* Numbers fill half their room on average. It is the same with all loops, so that results are. */
static slong row_bytes(const registers *R, slong row) {
    const number_layout *L = &R->L;
    const slong first = R->C->row_starts[row], end = R->C->row_starts[row + 1],
                cells = L->starts[end] - L->starts[first] + depth_of(R, row),
                weights = R->W.gates[end].first_digit - R->W.gates[first].first_digit;
    return cells * L->room / 2 * L->parts * wide_pitch(L->lanes) * (slong)sizeof(digit) +
           weights * (slong)sizeof(weight_digit);
}

static void cut_into_tiles(tiling *T, const registers *R) {
    SCOPED(diagonal_clear) diagonal_blocks B = diagonal_new(R->C->M, NULL);
    slong bytes = TILE_BYTES;
    EACH (b, B.count) {
        if (bytes >= TILE_BYTES) {
            PUSH(T->tiles, (tile){0});
            bytes = 0;
        }
        EACH (a, block_rank(&B, b)) {
            PUSH(LAST(T->tiles).rows, block_members(&B, b)[a]);
            bytes += row_bytes(R, block_members(&B, b)[a]);
        }
    }
}

static void find_imports(tiling *T, const circuit *C) {
    const slong rank = C->M->rank;
    OWNED slong *last_user = NEW(slong, rank); /* by unknown: a tile's number plus 1 */
    EACH (t, T->tiles.count) {
        tile *own = T->tiles.at + t;
        EACH (a, own->rows.count)
            last_user[own->rows.at[a]] = t + 1;
        EACH (a, own->rows.count) {
            const slong row = own->rows.at[a];
            const gate *last = C->gates.at + output_gate(C, row);
            const slong end = last->first_input + C->filters.at[last->filter].taps.count;
            for (slong k = C->gates.at[C->row_starts[row]].first_input; k < end; k++) {
                const int32_t j = C->inputs.at[k];
                if (j >= rank || last_user[j] == t + 1)
                    continue;
                assert(last_user[j]);
                last_user[j] = t + 1;
                PUSH(own->imports, j);
            }
        }
    }
}

static void make_room_to_keep(tiling *T, const registers *R) {
    slong cells = 0;
    EACH (t, T->tiles.count)
        EACH (k, T->tiles.at[t].imports.count) {
            const slong j = T->tiles.at[t].imports.at[k];
            if (T->first_kept[j] >= 0)
                continue;
            T->first_kept[j] = cells;
            cells += depth_of(R, j) - 1 + ROUND_TERMS;
        }
    T->kept = NEW(digit, number_index(&R->L, cells, 0));
    T->kept_widths = NEW(slong, cells);
}

tiling tiling_new(const registers *R) {
    const slong rank = R->C->M->rank;
    tiling T = {.first_kept = NEW(slong, rank)};
    slong bytes = 0;
    EACH (i, rank) {
        T.first_kept[i] = -1;
        bytes += row_bytes(R, i);
    }
    if (bytes < (slong)LEAST_TILES * TILE_BYTES) {
        PUSH(T.tiles, (tile){0});
        EACH (i, rank)
            PUSH(T.tiles.at->rows, (int32_t)i);
    } else {
        cut_into_tiles(&T, R);
        find_imports(&T, R->C);
        make_room_to_keep(&T, R);
    }
    T.round_terms = T.tiles.count > 1 ? ROUND_TERMS : 1;
    return T;
}

void tiling_clear(tiling *T) {
    EACH (t, T->tiles.count) {
        flint_free(T->tiles.at[t].rows.at);
        flint_free(T->tiles.at[t].imports.at);
    }
    flint_free(T->tiles.at);
    flint_free(T->first_kept);
    flint_free(T->kept);
    flint_free(T->kept_widths);
}

static slong kept_cell(const tiling *T, const registers *R, slong unknown, slong term,
                       slong delay) {
    return T->first_kept[unknown] + depth_of(R, unknown) - 1 + term - delay;
}

void tiling_keep(const tiling *T, const registers *R, slong unknown, slong term) {
    if (T->first_kept[unknown] < 0)
        return;
    const slong fresh = term ? 1 : depth_of(R, unknown);
    EACH (delay, fresh) {
        const slong cell = kept_cell(T, R, unknown, term, delay);
        copy_cell(T->kept + number_index(&R->L, cell, 0), T->kept_widths + cell,
                  registers_at(R, unknown, delay, 0), R->cell_widths[R->L.starts[unknown] + delay],
                  &R->L);
    }
}

void tiling_restore(const tiling *T, registers *R, const tile *own, slong term) {
    EACH (k, own->imports.count) {
        const slong j = own->imports.at[k];
        R->widths[j] = 0;
        EACH (delay, depth_of(R, j)) {
            const slong cell = kept_cell(T, R, j, term, delay);
            copy_cell(registers_at(R, j, delay, 0), R->cell_widths + R->L.starts[j] + delay,
                      T->kept + number_index(&R->L, cell, 0), T->kept_widths[cell], &R->L);
            R->widths[j] = FLINT_MAX(R->widths[j], T->kept_widths[cell]);
        }
    }
}

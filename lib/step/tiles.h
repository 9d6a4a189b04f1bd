/* The order in which a sweep goes through the rows of a large system.
 *
 * Term by term through all rows, the numbers would leave the cache each time. So the rows are cut
 * into tiles, of which each reads only its own unknowns and those of earlier ones, and a tile takes
 * a round of several terms before the next. The earlier unknowns are then ahead, so their
 * coefficients of the round are kept, and are put back term by term. After the round all registers
 * are just as they would be without tiles. */
#pragma once

#include "step/registers.h"

enum { ROUND_TERMS = 8 };

typedef struct {
    int_list rows;
    int_list imports; /* the unknowns of earlier tiles that it reads */
} tile;

typedef struct {
    VEC(tile) tiles;
    slong round_terms; /* 1 for a single tile */
    /* By unknown: the first of its kept cells, oldest first, or -1 if no other tile reads it. */
    slong *first_kept;
    digit *kept;
    slong *kept_widths;
} tiling;

tiling tiling_new(const registers *R);
void tiling_clear(tiling *T);
/* After an unknown has got its coefficient for this term of the round. */
void tiling_keep(const tiling *T, const registers *R, slong unknown, slong term);
/* Before a tile runs for that term. */
void tiling_restore(const tiling *T, registers *R, const tile *own, slong term);

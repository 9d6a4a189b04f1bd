/* A result of wc-solve, in decimal. */
#pragma once

#include "series/series.h"
#include "solver/table.h"
#include "solver/terms.h"

/* Of a result that is one summand of an integral's value. With 0 parts it is the whole. */
typedef struct {
    slong part, parts, digits;
    ulong job; /* a digest of all on which the summands must agree */
} share_label;

struct wc_solution {
    slong rank, columns, first_order, orders;
    bool is_matrix;
    bool has_doubtful_limit; /* a diverging term is 0 only within its error */
    char *regulator;         /* null unless it is expanded */
    slong samples, blocks;
    name_list variables;
    name_list points;       /* the exact coordinates of each block */
    name_list plain_points; /* the same in decimals: a real and an imaginary part each */
    name_list other_sheets; /* radicands whose roots end as minus their principal values */
    term_list terms;
    char *came_from;       /* null, or the point on the line to which they hold */
    decimal_ball *numbers; /* by block, row, column and order */
    share_label share;
};

static inline void solution_release(wc_solution **solution) {
    wc_solution_free(*solution);
}
/* A digest of all that a share says. */
ulong solution_seal(const wc_solution *solution);

wc_solution *solution_new(const table *T, bool is_matrix, const path *way);
/* For a table of one block and one column, with no point yet. Without a regulator, it keeps only
 * the last order. */
wc_solution *solution_of_table(const table *T, const char *regulator, slong digits);
/* For the caller to free. */
buffer solution_as_text(const wc_solution *solution, bool is_bare);
buffer solution_as_json(const wc_solution *solution);

/* The inverses of exponent + m less the residue, kept for all solutions that have that exponent.
 *
 * Substitution in balls widens them at each unknown, and so again at each term. A product with the
 * inverse widens them only as much as the true solution can. */
#pragma once

#include "segment/segment.h"

typedef struct {
    acb_struct diagonal;
    acb_mat_struct inverse;
} resolvent;

typedef struct {
    diagonal_blocks B; /* of the residue */
    VEC(resolvent) all;
    bool last_is_passing; /* it makes way for the next */
} resolvent_list;

/* The residue may be absent. */
resolvent_list resolvents_new(const matrix *residue);
void resolvents_clear(resolvent_list *kept);
/* The balls hold the residue, by row. Null if the matrix may be singular. The result
 * lasts until the next call. Only those of the first terms are kept. */
const acb_mat_struct *resolvent_at(resolvent_list *kept, const balls *residue, slong rank,
                                   const acb_t diagonal, slong m, slong precision);
/* The column becomes the inverse times it. */
void resolvent_apply(acb_mat_t column, const acb_mat_t inverse, slong precision);

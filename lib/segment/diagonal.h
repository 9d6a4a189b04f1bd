/* The diagonal blocks of a system where the regulator is 0.
 *
 * Unknowns are in one block if each depends on the other there. Only those blocks, D, make
 * solutions grow exponentially: the rest of M is nilpotent on the orders that are kept. They are
 * the same for all scales that rid M of poles, since the orders round a cycle add up to 0 for all.
 */
#pragma once

#include "segment/system.h"

typedef struct {
    slong count;
    int32_t *members; /* of the blocks in turn; each depends on earlier blocks only */
    slong *starts;    /* the first member of each block, and then the rank */
    int32_t *block_of;
} diagonal_blocks;

/* With null scales, these are the blocks for any value of the regulator. */
diagonal_blocks diagonal_new(const segment *M, const slong *scales);
/* Those of a square matrix, which may be absent. */
diagonal_blocks diagonal_of_matrix(const matrix *A);
void diagonal_clear(diagonal_blocks *B);

static inline slong block_rank(const diagonal_blocks *B, slong which) {
    return B->starts[which + 1] - B->starts[which];
}

static inline const int32_t *block_members(const diagonal_blocks *B, slong which) {
    return B->members + B->starts[which];
}
matrix diagonal_block(const matrix *A, const diagonal_blocks *B, slong which, const field *F);

/* The system of twice the rank that has D, and then minus its transpose. */
segment diagonal_with_adjoints(const segment *M, const slong *scales);

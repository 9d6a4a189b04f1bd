/* The residue R is block triangular, and mostly sparse. The rows X_I of the inverse of d - R that
 * belong to a block I follow from those of the blocks K before it:
 *
 *     (d - R_II) X_I = 1_I + the sum of R_IK X_K. */
#include "local/resolvent.h"

enum { MOST_KEPT_BYTES = 1 << 27, MOST_KEPT_TERMS = 256 };

static void drop_last(resolvent_list *kept) {
    acb_clear(&LAST(kept->all).diagonal);
    acb_mat_clear(&LAST(kept->all).inverse);
    kept->all.count--;
    kept->last_is_passing = false;
}

resolvent_list resolvents_new(const matrix *residue) {
    return (resolvent_list){.B = diagonal_of_matrix(residue)};
}

void resolvents_clear(resolvent_list *kept) {
    while (kept->all.count)
        drop_last(kept);
    flint_free(kept->all.at);
    diagonal_clear(&kept->B);
    *kept = (resolvent_list){0};
}

static void init_real_part(arb_mat_t real, const acb_mat_t A) {
    arb_mat_init(real, A->r, A->c);
    EACH (i, A->r)
        EACH (j, A->c)
            arb_set(arb_mat_entry(real, i, j), acb_realref(acb_mat_entry(A, i, j)));
}

/* X becomes the inverse of A times it. Real numbers take half the time. */
static bool divide(acb_mat_t X, const acb_mat_t A, slong precision) {
    if (!acb_mat_is_real(A) || !acb_mat_is_real(X))
        return acb_mat_solve_lu(X, A, X, precision);
    arb_mat_t divisor, real;
    init_real_part(divisor, A);
    init_real_part(real, X);
    const bool is_regular = arb_mat_solve_lu(real, divisor, real, precision);
    acb_mat_set_arb_mat(X, real);
    arb_mat_clear(divisor);
    arb_mat_clear(real);
    return is_regular;
}

/* One matrix d - R, and its inverse as far as it is known. */
typedef struct {
    const diagonal_blocks *B;
    const balls *residue;
    acb_srcptr diagonal;
    acb_mat_struct *X;
    slong precision;
} inversion;

/* Puts the right side in the place of the block's rows, and gives its columns that are not 0. */
static int_list gather_right_side(const inversion *v, slong block) {
    const slong rank = v->X->r;
    OWNED bool *is_filled = NEW(bool, rank);
    EACH (a, block_rank(v->B, block)) {
        const slong i = block_members(v->B, block)[a];
        acb_one(acb_mat_entry(v->X, i, i));
        is_filled[i] = true;
        EACH (k, rank) {
            acb_srcptr r = v->residue->at + i * rank + k;
            if (v->B->block_of[k] == block || acb_is_zero(r))
                continue;
            EACH (j, rank)
                if (!acb_is_zero(acb_mat_entry(v->X, k, j))) {
                    acb_addmul(acb_mat_entry(v->X, i, j), r, acb_mat_entry(v->X, k, j),
                               v->precision);
                    is_filled[j] = true;
                }
        }
    }
    int_list columns = {0};
    EACH (j, rank)
        if (is_filled[j])
            PUSH(columns, (int32_t)j);
    return columns;
}

static bool invert_block(const inversion *v, slong block) {
    const slong size = block_rank(v->B, block);
    const int32_t *members = block_members(v->B, block);
    OWNED int_list columns = gather_right_side(v, block);
    LOCAL_ACB_MAT(A, size, size);
    LOCAL_ACB_MAT(rows, size, columns.count);
    EACH (a, size) {
        EACH (b, size)
            acb_neg(acb_mat_entry(A, a, b), v->residue->at + members[a] * v->X->r + members[b]);
        acb_add(acb_mat_entry(A, a, a), acb_mat_entry(A, a, a), v->diagonal, v->precision);
        EACH (c, columns.count)
            acb_swap(acb_mat_entry(rows, a, c), acb_mat_entry(v->X, members[a], columns.at[c]));
    }
    if (!divide(rows, A, v->precision))
        return false;
    EACH (a, size)
        EACH (c, columns.count)
            acb_swap(acb_mat_entry(rows, a, c), acb_mat_entry(v->X, members[a], columns.at[c]));
    return true;
}

const acb_mat_struct *resolvent_at(resolvent_list *kept, const balls *residue, slong rank,
                                   const acb_t diagonal, slong m, slong precision) {
    const bool is_early = m < MOST_KEPT_TERMS;
    if (is_early)
        EACH (k, kept->all.count)
            if (acb_equal(&kept->all.at[k].diagonal, diagonal))
                return &kept->all.at[k].inverse;
    if (kept->last_is_passing)
        drop_last(kept);
    const slong bytes = residue->count * ((slong)sizeof(acb_struct) + precision / 4);
    kept->last_is_passing = !is_early || kept->all.count * bytes > MOST_KEPT_BYTES;
    PUSH(kept->all, (resolvent){0});
    acb_mat_struct *A = &LAST(kept->all).inverse;
    acb_set(&LAST(kept->all).diagonal, diagonal);
    acb_mat_init(A, rank, rank);
    const inversion v = {&kept->B, residue, diagonal, A, precision};
    EACH (block, kept->B.count)
        if (!invert_block(&v, block)) {
            drop_last(kept);
            return NULL;
        }
    return A;
}

void resolvent_apply(acb_mat_t column, const acb_mat_t inverse, slong precision) {
    LOCAL_BALLS before = balls_new(column->r);
    EACH (i, column->r)
        acb_swap(before.at + i, acb_mat_entry(column, i, 0));
    EACH (i, column->r)
        acb_dot(acb_mat_entry(column, i, 0), NULL, 0, acb_mat_entry(inverse, i, 0), 1, before.at, 1,
                column->r, precision);
}

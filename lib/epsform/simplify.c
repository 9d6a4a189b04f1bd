/* The residues arrive in an arbitrary basis, with large numbers. In a basis that they themselves
 * single out, their entries are invariants, which are as small as those of any good basis. */
#include "epsform/simplify.h"

typedef struct {
    const matrix_list *all;
    const field *F;
    slong start, size; /* of the diagonal block at hand */
} view;

static matrix submatrix(const matrix *A, slong row, slong rows, slong column, slong columns,
                        const field *F) {
    const matrix part = matrix_zero(rows, columns, F);
    EACH (k, rows * columns)
        ratfun_set(part.entries.at + k, entry(A, row + k / columns, column + k % columns), F);
    return part;
}

static void conjugate(const view *v, const matrix *K, const matrix *inverse) {
    EACH (r, v->all->count) {
        matrix_mul(v->all->at + r, v->all->at + r, K, v->F);
        matrix_mul(v->all->at + r, inverse, v->all->at + r, v->F);
    }
}

/* Appends the vector, a column, to those in `basis` if it is independent of them. */
static void offer(matrix_list *basis, const matrix *vector, const field *F) {
    if (basis->count == vector->rows)
        return;
    LOCAL_MATRIX rows = matrix_zero(basis->count + 1, vector->rows, F);
    EACH (k, rows.entries.count)
        ratfun_set(
            rows.entries.at + k,
            (k / rows.columns < basis->count ? basis->at + k / rows.columns : vector)->entries.at +
                k % rows.columns,
            F);
    OWNED slong *pivots = NEW(slong, rows.rows);
    if (matrix_rref(&rows, pivots, F) == rows.rows)
        PUSH(*basis, matrix_copy(vector, F));
}

/* Columns that span the kernel. */
static matrix kernel_of(const matrix *A, const field *F) {
    LOCAL_MATRIX reduced = matrix_copy(A, F);
    OWNED slong *pivots = NEW(slong, A->columns);
    const slong rank = matrix_rref(&reduced, pivots, F);
    const matrix kernel = matrix_zero(A->columns, A->columns - rank, F);
    for (slong column = 0, passed = 0; column < A->columns; column++) {
        if (passed < rank && pivots[passed] == column) {
            passed++;
            continue;
        }
        ratfun_set_si(entry(&kernel, column, column - passed), 1, F);
        EACH (r, passed)
            ratfun_neg(entry(&kernel, pivots[r], column - passed), entry(&reduced, r, column), F);
    }
    return kernel;
}

/* Appends A - lambda for each rational eigenvalue, if the entries are numbers. */
static void add_singular_shifts(matrix_list *shifts, const matrix *A, const field *F) {
    fmpq_mat_t numbers;
    fmpq_poly_t characteristic;
    fmpz_poly_t whole;
    fmpz_poly_factor_t pieces;
    fmpq_mat_init(numbers, A->rows, A->rows);
    fmpq_poly_init(characteristic);
    fmpz_poly_init(whole);
    fmpz_poly_factor_init(pieces);
    bool numeric = !matrix_is_zero(A);
    EACH (k, A->entries.count) {
        numeric &= ratfun_is_constant(A->entries.at + k, F);
        fmpq_set(fmpq_mat_entry(numbers, k / A->rows, k % A->rows), A->entries.at[k].num.content);
    }
    if (numeric) {
        fmpq_mat_charpoly(characteristic, numbers);
        fmpq_poly_get_numerator(whole, characteristic);
        fmpz_poly_factor(pieces, whole);
    }
    /* FLINT's order of factors is not promised, so they are taken by size. */
    OWNED VEC(fmpq) roots = {0};
    EACH (k, pieces->num)
        if (pieces->p[k].length == 2) {
            PUSH(roots, (fmpq){0, 1});
            fmpq_set_fmpz_frac(&LAST(roots), pieces->p[k].coeffs, pieces->p[k].coeffs + 1);
            for (slong j = roots.count - 1; j && fmpq_cmp(roots.at + j, roots.at + j - 1) < 0; j--)
                SWAP(roots.at[j], roots.at[j - 1]);
        }
    LOCAL_MATRIX identity = matrix_identity(A->rows, F);
    LOCAL_RATFUN(shift, F);
    EACH (k, roots.count) {
        ratfun_set_fmpq(&shift, roots.at + k, F);
        PUSH(*shifts, matrix_copy(A, F));
        matrix_add_scaled(&LAST(*shifts), &identity, &shift, F);
        fmpq_clear(roots.at + k);
    }
    fmpq_mat_clear(numbers);
    fmpq_poly_clear(characteristic);
    fmpz_poly_clear(whole);
    fmpz_poly_factor_clear(pieces);
}

static slong rank_of(const matrix *A, const field *F) {
    LOCAL_MATRIX reduced = matrix_copy(A, F);
    OWNED slong *pivots = NEW(slong, A->columns);
    return matrix_rref(&reduced, pivots, F);
}

/* Offers the column space of A if that is a line. */
static void offer_if_line(matrix_list *basis, const matrix *A, const field *F) {
    EACH (column, basis->count < A->rows && rank_of(A, F) == 1 ? A->columns : 0) {
        LOCAL_MATRIX vector = submatrix(A, 0, A->rows, column, 1, F);
        offer(basis, &vector, F);
    }
}

/* Lines that the residues single out: kernels and images of their singular shifts, then the images
 * of one's kernel under another, and the parts of one's kernel that another kills. */
static void offer_lines(matrix_list *basis, const matrix_list *shifts, const field *F) {
    SCOPED(matrices_clear) matrix_list kernels = {0};
    EACH (k, shifts->count) {
        PUSH(kernels, kernel_of(shifts->at + k, F));
        offer_if_line(basis, shifts->at + k, F);
        offer_if_line(basis, kernels.at + k, F);
    }
    EACH (k, shifts->count * shifts->count) {
        const matrix *space = kernels.at + k / shifts->count;
        if (basis->count == space->rows)
            break;
        LOCAL_MATRIX image = {0};
        matrix_mul(&image, shifts->at + k % shifts->count, space, F);
        offer_if_line(basis, &image, F);
        LOCAL_MATRIX common = kernel_of(&image, F);
        matrix_mul(&common, space, &common, F);
        offer_if_line(basis, &common, F);
    }
}

static void simplify_diagonal_block(const view *v) {
    const field *F = v->F;
    SCOPED(matrices_clear) matrix_list blocks = {0}, shifts = {0}, basis = {0};
    EACH (r, v->all->count) {
        PUSH(blocks, submatrix(v->all->at + r, v->start, v->size, v->start, v->size, F));
        add_singular_shifts(&shifts, &LAST(blocks), F);
    }
    offer_lines(&basis, &shifts, F);
    LOCAL_MATRIX identity = matrix_identity(v->size, F);
    for (slong spun = 0, unit = 0; basis.count < v->size;) {
        LOCAL_MATRIX vector = submatrix(&identity, 0, v->size, unit, 1, F);
        if (spun == basis.count) {
            offer(&basis, &vector, F);
            unit++;
            continue;
        }
        EACH (r, blocks.count) {
            matrix_mul(&vector, blocks.at + r, basis.at + spun, F);
            offer(&basis, &vector, F);
        }
        spun++;
    }
    LOCAL_MATRIX K = matrix_identity(v->all->at[0].rows, F), inverse = {0};
    EACH (k, v->size * v->size)
        ratfun_set(entry(&K, v->start + k % v->size, v->start + k / v->size),
                   basis.at[k / v->size].entries.at + k % v->size, F);
    matrix_inverse(&inverse, &K, F);
    conjugate(v, &K, &inverse);
}

/* Conjugating by 1 + D changes the rows left of the block by S_block D - D S_earlier. This uses D
 * to make as many of those entries zero as it can, the nearest to the diagonal first. */
static void simplify_block_row(const view *v) {
    const field *F = v->F;
    const slong count = v->all->count, unknowns = v->size * v->start, entries = unknowns * count;
    LOCAL_MATRIX effects = matrix_zero(unknowns, entries, F);
    LOCAL_MATRIX row = matrix_zero(1, entries, F);
    EACH (e, entries) {
        const matrix *S = v->all->at + e % count;
        const slong i = e / count % v->size, j = v->start - 1 - e / count / v->size;
        ratfun_set(row.entries.at + e, entry(S, v->start + i, j), F);
        EACH (k, v->size)
            ratfun_set(entry(&effects, k * v->start + j, e), entry(S, v->start + i, v->start + k),
                       F);
        EACH (k, v->start)
            ratfun_sub(entry(&effects, i * v->start + k, e), entry(&effects, i * v->start + k, e),
                       entry(S, k, j), F);
    }
    /* Later block rows move too, so D itself is needed: the identity is carried along. */
    LOCAL_MATRIX joined = matrix_zero(unknowns, entries + unknowns, F);
    EACH (k, unknowns) {
        EACH (e, entries)
            SWAP(*entry(&joined, k, e), *entry(&effects, k, e));
        ratfun_set_si(entry(&joined, k, entries + k), 1, F);
    }
    OWNED slong *pivots = NEW(slong, unknowns);
    matrix_rref(&joined, pivots, F);
    LOCAL_MATRIX K = matrix_identity(v->all->at[0].rows, F), inverse = matrix_identity(K.rows, F);
    EACH (k, unknowns) {
        ratfun_list sum = {0};
        for (slong r = 0; r < unknowns && pivots[r] < entries; r++)
            sum_add_product(&sum, row.entries.at + pivots[r], entry(&joined, r, entries + k), F);
        ratfun *D = entry(&inverse, v->start + k / v->start, k % v->start);
        sum_finish(D, &sum, F);
        ratfun_neg(entry(&K, v->start + k / v->start, k % v->start), D, F);
    }
    conjugate(v, &K, &inverse);
}

/* Multiplies the rows in the set by c, and divides its columns. */
static void rescale(const view *v, const int32_t *labels, int32_t set, const ratfun *c) {
    LOCAL_RATFUN(inverse, v->F);
    ratfun_inv(&inverse, c, v->F);
    EACH (r, v->all->count) {
        const matrix *S = v->all->at + r;
        EACH (k, S->entries.count) {
            const bool in_row = labels[k / S->rows] == set, in_column = labels[k % S->rows] == set;
            if (in_row != in_column && !ratfun_is_zero(S->entries.at + k))
                ratfun_mul(S->entries.at + k, S->entries.at + k, in_row ? c : &inverse, v->F);
        }
    }
}

/* Makes the entries along a spanning forest 1, which removes all arbitrary scales. */
static void fix_scales(const view *v) {
    const slong size = v->all->at[0].rows;
    OWNED int32_t *labels = indices_new(size);
    LOCAL_RATFUN(c, v->F);
    EACH (k, size * size * v->all->count) {
        const slong i = k / v->all->count / size, j = size - 1 - k / v->all->count % size;
        const ratfun *link = entry(v->all->at + k % v->all->count, i, j);
        const int32_t joined = labels[i];
        if (joined == labels[j] || ratfun_is_zero(link))
            continue;
        ratfun_inv(&c, link, v->F);
        rescale(v, labels, joined, &c);
        EACH (l, size)
            labels[l] = labels[l] == joined ? labels[j] : labels[l];
    }
}

/* The bits in row and column i if they are scaled by c. */
static slong bits_after(const view *v, slong i, const fmpq_t c) {
    LOCAL_FMPQ(scaled);
    slong bits = 0;
    EACH (r, v->all->count)
        EACH (k, 2 * v->all->at[r].rows) {
            const ratfun *f =
                k % 2 ? entry(v->all->at + r, i, k / 2) : entry(v->all->at + r, k / 2, i);
            if (k / 2 == i || ratfun_is_zero(f))
                continue;
            (k % 2 ? fmpq_mul : fmpq_div)(scaled, f->num.content, c);
            bits += (slong)(fmpz_bits(fmpq_numref(scaled)) + fmpz_bits(fmpq_denref(scaled)));
        }
    return bits;
}

/* Tries to cancel the numerator or the denominator of each entry in row and column i. */
static bool improve_scale(const view *v, slong i, const int32_t *labels) {
    LOCAL_RATFUN(best, v->F);
    LOCAL_FMPQ(c);
    fmpq_one(c);
    slong fewest = bits_after(v, i, c);
    EACH (r, v->all->count)
        EACH (k, 4 * v->all->at[r].rows) {
            const ratfun *f =
                k % 2 ? entry(v->all->at + r, i, k / 4) : entry(v->all->at + r, k / 4, i);
            const fmpz *part =
                k / 2 % 2 ? fmpq_numref(f->num.content) : fmpq_denref(f->num.content);
            if (ratfun_is_zero(f) || fmpz_is_pm1(part))
                continue;
            fmpq_one(c);
            fmpz_abs(k % 2 == k / 2 % 2 ? fmpq_denref(c) : fmpq_numref(c), part);
            const slong bits = bits_after(v, i, c);
            if (bits < fewest) {
                fewest = bits;
                ratfun_set_fmpq(&best, c, v->F);
            }
        }
    if (!ratfun_is_zero(&best))
        rescale(v, labels, (int32_t)i, &best);
    return !ratfun_is_zero(&best);
}

void simplify_residues(const matrix_list *residues, const int32_t *ends, const field *F) {
    const slong size = residues->count ? residues->at[0].rows : 0;
    view v = {residues, F, 0, 0};
    for (; v.start < size; v.start += v.size) {
        v.size = ends[v.start] - v.start;
        if (v.size > 1)
            simplify_diagonal_block(&v);
        if (v.start)
            simplify_block_row(&v);
    }
    if (size)
        fix_scales(&v);
    OWNED int32_t *labels = indices_new(size);
    for (bool improved = true; improved;) {
        improved = false;
        EACH (i, size)
            improved |= improve_scale(&v, i, labels);
    }
}

/* The momentum of each line must go to that of its image, up to a sign. As many lines as there are
 * loops fix the loop momenta, for each choice of their signs. Each other line then says where one
 * sum of legs goes, and reflections extend that to all legs, as in the proof of Witt's theorem. */
#include "feynman/symmetry.h"

typedef struct {
    const feynman_family *K;
    const field *F;
    matrix source, target; /* the momenta of the lines that are squares, and of their images */
    slong basis[LIMIT_PROPAGATORS]; /* the rows that fix the loop momenta */
    matrix inverse;                 /* of the source's loop parts in those rows */
} lifting;

static void lifting_clear(lifting *l) {
    matrix_clear(&l->source);
    matrix_clear(&l->target);
    matrix_clear(&l->inverse);
}

static void leg_product(ratfun *out, const matrix *u, const matrix *v, const lifting *l) {
    LOCAL_MATRIX lowered = {0};
    matrix_mul(&lowered, u, &l->K->products, l->F);
    ratfun_list sum = {0};
    EACH (e, l->K->legs)
        sum_add_product(&sum, entry(&lowered, 0, e), entry(v, 0, e), l->F);
    sum_finish(out, &sum, l->F);
}

static void add_signed(matrix *A, const matrix *B, slong sign, const field *F) {
    LOCAL_RATFUN(c, F);
    ratfun_set_si(&c, sign, F);
    matrix_add_scaled(A, B, &c, F);
}

/* Follows the isometry T by the reflection that takes v T to w. False if there is none. */
static bool reflect_onto(matrix *T, const matrix *v, const matrix *w, const lifting *l) {
    const field *F = l->F;
    LOCAL_MATRIX normal = {0};
    matrix_mul(&normal, v, T, F);
    add_signed(&normal, w, -1, F);
    if (matrix_is_zero(&normal))
        return true;
    LOCAL_RATFUN(square, F);
    LOCAL_RATFUN(c, F);
    leg_product(&square, &normal, &normal, l);
    if (ratfun_is_zero(&square))
        return false;
    ratfun_div_si(&square, &square, -2, F);
    EACH (e, T->rows) {
        LOCAL_MATRIX row = matrix_block(T, e, 1, 0, T->columns, F);
        leg_product(&c, &row, &normal, l);
        ratfun_div(&c, &c, &square, F);
        matrix_add_scaled(&row, &normal, &c, F);
        EACH (f, T->columns)
            SWAP(*entry(T, e, f), *entry(&row, 0, f));
    }
    return true;
}

/* 1 or -1 if a is that times b in the first `count` entries, and else 0. */
static slong relative_sign(const ratfun *a, const ratfun *b, slong count, const field *F) {
    LOCAL_RATFUN(sum, F);
    bool is_same = true, is_opposite = true;
    EACH (k, count) {
        ratfun_add(&sum, a + k, b + k, F);
        is_same &= ratfun_equal(a + k, b + k, F);
        is_opposite &= ratfun_is_zero(&sum);
    }
    return is_same ? 1 : -is_opposite;
}

/* The loop momenta through the basis's rows of `momenta`, of which `signs` negates some. */
static matrix through_basis(const matrix *momenta, ulong signs, const lifting *l) {
    LOCAL_MATRIX rows = matrix_zero(l->K->loops, momenta->columns, l->F);
    EACH (i, rows.rows)
        EACH (a, rows.columns)
            ratfun_div_si(entry(&rows, i, a), entry(momenta, l->basis[i], a),
                          signs >> i & 1 ? -1 : 1, l->F);
    matrix out = {0};
    matrix_mul(&out, &l->inverse, &rows, l->F);
    return out;
}

/* The image of each momentum, if these signs lead to one. */
static matrix try_signs(ulong signs, slong leg_sign, const lifting *l) {
    const field *F = l->F;
    const slong loops = l->K->loops, legs = l->K->legs, lines = l->source.rows;
    LOCAL_MATRIX before = through_basis(&l->source, 0, l),
                 after = through_basis(&l->target, signs, l);
    LOCAL_MATRIX loop_parts = matrix_block(&l->source, 0, lines, 0, loops, F), v = {0}, w = {0};
    matrix_mul(&v, &loop_parts, &before, F);
    add_signed(&v, &l->source, -1, F);
    matrix_mul(&w, &loop_parts, &after, F);
    LOCAL_MATRIX T = matrix_identity(legs, F);
    EACH (e, legs)
        ratfun_set_si(entry(&T, e, e), leg_sign, F);
    EACH (j, lines) {
        const slong sign = relative_sign(entry(&w, j, 0), entry(&l->target, j, 0), loops, F);
        LOCAL_MATRIX offset = matrix_block(&v, j, 1, loops, legs, F),
                     image = matrix_block(&w, j, 1, loops, legs, F),
                     own = matrix_block(&l->target, j, 1, loops, legs, F);
        add_signed(&image, &own, -sign, F);
        if (!sign || !reflect_onto(&T, &offset, &image, l))
            return (matrix){0};
    }
    LOCAL_MATRIX shifts = matrix_block(&before, 0, loops, loops, legs, F);
    matrix_mul(&shifts, &shifts, &T, F);
    matrix change = matrix_zero(loops + legs, loops + legs, F);
    EACH (k, after.entries.count)
        SWAP(change.entries.at[k], after.entries.at[k]);
    EACH (f, legs) {
        EACH (i, loops)
            ratfun_sub(entry(&change, i, loops + f), entry(&change, i, loops + f),
                       entry(&shifts, i, f), F);
        EACH (e, legs)
            SWAP(*entry(&change, loops + e, loops + f), *entry(&T, e, f));
    }
    return change;
}

static bool keeps_leg_products(const matrix *change, const lifting *l) {
    const feynman_family *K = l->K;
    LOCAL_RATFUN(value, l->F);
    EACH (e, K->legs)
        EACH (f, e + 1) {
            LOCAL_MATRIX u = matrix_block(change, K->loops + e, 1, K->loops, K->legs, l->F),
                         v = matrix_block(change, K->loops + f, 1, K->loops, K->legs, l->F);
            leg_product(&value, &u, &v, l);
            if (!ratfun_equal(&value, entry(&K->products, e, f), l->F))
                return false;
        }
    return true;
}

/* The rows of the propagators after the change. */
static matrix changed_propagators(const matrix *change, const lifting *l) {
    const feynman_family *K = l->K;
    const slong width = loop_products(K) + 1;
    LOCAL_MATRIX products = matrix_zero(width, width, l->F);
    ratfun *one = entry(&products, width - 1, width - 1);
    ratfun_set_si(one, 1, l->F);
    EACH (a, K->loops)
        for (slong b = a; b < family_momenta(K); b++)
            add_scalar_product(entry(&products, product_index(K, a, b), 0), one,
                               entry(change, a, 0), entry(change, b, 0), K, l->F);
    matrix rows = {0};
    matrix_mul(&rows, &K->propagators, &products, l->F);
    return rows;
}

/* False if the squares among the lines do not fix the loop momenta. */
static bool lifting_init(lifting *l, const identities *ids, const square_form *const *squares,
                         const int32_t *from, const int32_t *to, slong count) {
    const feynman_family *K = ids->K;
    const field *F = ids->F;
    OWNED int_list lines = {0};
    EACH (k, count)
        if (squares[from[k]] && squares[to[k]])
            PUSH(lines, (int32_t)k);
    *l = (lifting){K, F, .source = matrix_zero(lines.count, family_momenta(K), F),
                   .target = matrix_zero(lines.count, family_momenta(K), F)};
    LOCAL_MATRIX transposed = matrix_zero(K->loops, lines.count, F);
    EACH (j, lines.count)
        EACH (a, family_momenta(K)) {
            ratfun_set(entry(&l->source, j, a), squares[from[lines.at[j]]]->momentum.at + a, F);
            ratfun_set(entry(&l->target, j, a), squares[to[lines.at[j]]]->momentum.at + a, F);
            if (a < K->loops)
                ratfun_set(entry(&transposed, a, j), entry(&l->source, j, a), F);
        }
    if (matrix_rref(&transposed, l->basis, F) < K->loops)
        return false;
    LOCAL_MATRIX square = matrix_zero(K->loops, K->loops, F);
    EACH (i, K->loops)
        EACH (a, K->loops)
            ratfun_set(entry(&square, i, a), entry(&l->source, l->basis[i], a), F);
    return matrix_inverse(&l->inverse, &square, F);
}

/* The determinant needs no check: it multiplies U by its square, and the caller has found the two U
 * to be equal. */
matrix lift_symmetry(const identities *ids, const square_form *const *squares, const int32_t *from,
                     const int32_t *to, slong count) {
    const feynman_family *K = ids->K;
    SCOPED(lifting_clear) lifting l;
    if (!lifting_init(&l, ids, squares, from, to, count))
        return (matrix){0};
    /* To negate all momenta changes nothing, so the first sign is that of the legs instead. */
    for (ulong signs = 0; !(signs >> K->loops); signs++) {
        LOCAL_MATRIX change = try_signs(signs & ~UWORD(1), signs & 1 ? -1 : 1, &l);
        if (!matrix_exists(&change) || !keeps_leg_products(&change, &l))
            continue;
        LOCAL_MATRIX rows = changed_propagators(&change, &l);
        bool is_exact = true;
        EACH (k, count)
            is_exact &= relative_sign(entry(&rows, from[k], 0), entry(&K->propagators, to[k], 0),
                                      rows.columns, ids->F) == 1;
        if (!is_exact)
            continue;
        matrix images = {0};
        matrix_mul(&images, &rows, &ids->in_propagators, ids->F);
        return images;
    }
    return (matrix){0};
}

/* An unknown of an epsilon-form is the root of a product R of places, times a row v. Its exponents
 * are multiples of epsilon, so v is free of the exponent -1/2 at every place outside R. It is
 * finite at the base point, so v has the degree -deg(R)/2 there. For each R those are linear
 * conditions, and their solutions are just the unknowns that take this root: the bundle with its
 * flags is a sum of parabolic lines of degree 0, which have no maps between them (Mehta and
 * Seshadri, Math. Ann. 248, 1980). So the sets of letters are tried, the small ones first, until
 * the block is full. */
#include "epsform/splitting.h"

enum { MOST_LETTERS = 16 };

typedef struct {
    const half_block *block;
    const curve_places *X;
    VEC(const factor *) letters; /* those that have the exponent */
    slong *remaining;            /* by place: how many rows that are still to come have its root */
    poly_matrix *G;
    bool *branches;
    slong rows;
} splitter;

static void splitter_clear(splitter *s) {
    flint_free(s->letters.at);
    flint_free(s->remaining);
}

/* Marks the places of the letters in the set, and that of x = infinity if the degree is odd. False
 * if no further row can have these. */
static bool choose_places(bool *chosen, const splitter *s, ulong set) {
    const slong last = s->X->places.count - 1;
    slong degree = 0;
    EACH (k, last) {
        chosen[k] = false;
        EACH (j, s->letters.count)
            chosen[k] |= set >> j & 1 && s->X->places.at[k].letter == s->letters.at[j];
        degree += chosen[k] ? poly_degree(&s->X->places.at[k].monic) : 0;
    }
    assert(!s->X->places.at[last].letter);
    chosen[last] = degree % 2;
    EACH (k, last + 1)
        if (chosen[k] ? !s->remaining[k] : s->remaining[k] == s->block->size - s->rows)
            return false;
    return true;
}

/* What u^power times a row leaves in the tests of the places that are not chosen. */
static node_list failed_tests(const splitter *s, const bool *chosen, slong row, slong power) {
    calc *C = s->X->C;
    node_list failures = {0};
    EACH (k, s->X->places.count) {
        const poly *l = &s->X->places.at[k].monic;
        const slong columns = chosen[k] ? 0 : s->block->tests[k].columns;
        EACH (j, columns) {
            poly_sum sum = {.C = C};
            poly_sum_add(&sum, ONE, power, poly_entry(s->block->tests + k, row, j));
            OWNED poly whole = poly_sum_finish(&sum), rest = poly_remainder(C, NULL, &whole, l);
            EACH (c, poly_degree(l))
                PUSH(failures, c < rest.count ? rest.at[c] : ZERO);
        }
    }
    return failures;
}

typedef struct {
    slong row, power;
} shifted_row;

/* The new row is one shifted row less a combination of others. */
static void add_row(splitter *s, const bool *chosen, shifted_row own, const shifted_row *others,
                    const node *weights, slong count) {
    OWNED poly one = poly_constant(ONE), minus_one = poly_constant(MINUS_ONE);
    EACH (j, s->block->size) {
        poly_sum sum = {.C = s->X->C};
        poly_sum_add(&sum, own.row == j ? ONE : ZERO, own.power, &one);
        EACH (k, count)
            poly_sum_add(&sum, others[k].row == j ? weights[k] : ZERO, others[k].power, &minus_one);
        *poly_entry(s->G, s->rows, j) = poly_sum_finish(&sum);
    }
    EACH (k, s->X->places.count) {
        s->branches[s->rows * s->X->places.count + k] = chosen[k];
        s->remaining[k] -= chosen[k];
    }
    s->rows++;
}

/* False if there are more solutions than rows. */
static bool add_solutions(splitter *s, const bool *chosen) {
    const slong half_degree = half_degree_of(s->X, chosen);
    LOCAL_SPAN failures = {.C = s->X->C};
    OWNED VEC(shifted_row) independent = {0};
    EACH (row, s->block->size)
        for (slong power = 0; power + s->block->degrees[row] <= -half_degree; power++) {
            OWNED node_list vector = failed_tests(s, chosen, row, power);
            OWNED node *weights = NEW(node, independent.count);
            failures.width = vector.count;
            if (!span_express_or_add(&failures, weights, vector.at))
                PUSH(independent, (shifted_row){row, power});
            else if (s->rows < s->block->size)
                add_row(s, chosen, (shifted_row){row, power}, independent.at, weights,
                        independent.count);
            else
                return false;
        }
    return true;
}

/* target -= multiple * source, for whole rows. */
static void subtract_row(calc *C, const poly_matrix *A, slong target, const poly *multiple,
                         slong source) {
    OWNED poly negated = poly_scaled(C, multiple, MINUS_ONE);
    EACH (j, A->columns) {
        poly_sum sum = {.C = C};
        poly_sum_add(&sum, ONE, 0, poly_entry(A, target, j));
        poly_sum_add_product(&sum, &negated, poly_entry(A, source, j));
        poly_replace(poly_entry(A, target, j), poly_sum_finish(&sum));
    }
}

static void scale_row(calc *C, const poly_matrix *A, slong row, node scale) {
    EACH (j, A->columns)
        poly_replace(poly_entry(A, row, j), poly_scaled(C, poly_entry(A, row, j), scale));
}

/* A new row is a constant multiple of the old ones of its degree, plus lower ones. So Gauss and
 * Jordan find constant pivots among those, or else the rows are no basis. */
static bool invert(poly_matrix *inverse, const splitter *s) {
    calc *C = s->X->C;
    const slong size = s->block->size;
    OWNED poly one = poly_constant(ONE);
    LOCAL_POLY_MATRIX left = poly_matrix_combine(C, &one, s->G, NULL, NULL),
                      right = poly_matrix_identity(size);
    OWNED slong *pivots = NEW(slong, size);
    OWNED bool *is_used = NEW(bool, size);
    EACH (column, size) {
        slong row = 0;
        while (row < size && (is_used[row] || poly_entry(&left, row, column)->count != 1 ||
                              half_degree_of(s->X, s->branches + row * s->X->places.count) !=
                                  -s->block->degrees[column]))
            row++;
        if (row == size)
            return false;
        is_used[pivots[column] = row] = true;
        const node scale = calc_inverse(C, poly_entry(&left, row, column)->at[0]);
        scale_row(C, &left, row, scale);
        scale_row(C, &right, row, scale);
        EACH (other, size) {
            OWNED poly multiple = poly_scaled(C, poly_entry(&left, other, column), ONE);
            if (other == row || !multiple.count)
                continue;
            subtract_row(C, &left, other, &multiple, row);
            subtract_row(C, &right, other, &multiple, row);
        }
    }
    EACH (i, size)
        EACH (j, size)
            SWAP(*poly_entry(inverse, i, j), *poly_entry(&right, pivots[i], j));
    return true;
}

splitting_outcome split_block(poly_matrix *G, poly_matrix *inverse, bool *branches,
                              const half_block *block) {
    const curve_places *X = &block->a->X;
    *G = poly_matrix_zero(block->size, block->size);
    *inverse = poly_matrix_zero(block->size, block->size);
    SCOPED(splitter_clear)
    splitter s = {block, X, .remaining = COPY_OF(slong, block->half_counts, X->places.count), G};
    s.branches = branches;
    EACH (k, X->places.count) { /* the places of one letter follow each other */
        const factor *letter = X->places.at[k].letter;
        if (block->half_counts[k] && letter && (!s.letters.count || LAST(s.letters) != letter))
            PUSH(s.letters, letter);
    }
    if (s.letters.count > MOST_LETTERS)
        return TOO_MANY_ROOTS;
    OWNED bool *chosen = NEW(bool, X->places.count);
    EACH (members, s.letters.count + 1)
        for (ulong set = 0; set >> s.letters.count == 0 && s.rows < block->size && calc_ok(X->C);
             set++)
            if (__builtin_popcountl(set) == members && choose_places(chosen, &s, set) &&
                !add_solutions(&s, chosen))
                return DOES_NOT_SPLIT;
    return s.rows == block->size && invert(inverse, &s) ? SPLITS : DOES_NOT_SPLIT;
}

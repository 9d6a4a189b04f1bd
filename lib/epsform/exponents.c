/* No root is ever computed. The residue at a place is a matrix modulo that polynomial, and its
 * minimal polynomial over the constants is found by Krylov's method, reconstructed and factored.
 * The roots of an irreducible factor are n plus multiples of epsilon exactly if, shifted by n, it
 * is homogeneous in the eigenvalue and epsilon; and n can only be the mean of the roots at epsilon
 * = 0. */
#include "epsform/exponents.h"

void exponents_clear(exponents *found) {
    EACH (k, found->classes.count)
        flint_free(found->classes.at[k].shape.at);
    flint_free(found->classes.at);
    flint_free(found->fault.at);
}

/* Rows on which a polynomial in the residue vanishes only if it is zero: those of the identity, or
 * one random row, which does the same for a fraction of the work. */
static poly_matrix telling_rows(calc *C, slong size) {
    if (C->context->engine == ENGINE_EXACT)
        return poly_matrix_identity(size);
    const poly_matrix row = poly_matrix_zero(1, size);
    EACH (k, size)
        row.entries[k] = poly_constant(
            k ? calc_integer(C, 1 + (slong)(random_word(&C->context->random) >> 8)) : ONE);
    return row;
}

/* The minimal polynomial over the constants, less its leading 1: the first linear relation among
 * the images of those rows under the powers of the residue. */
static node_list minimal_polynomial(calc *C, const poly_matrix *residue, const poly *modulus) {
    LOCAL_POLY_MATRIX vector = telling_rows(C, residue->rows);
    const slong size = vector.rows * vector.columns, degree = FLINT_MAX(modulus->count - 1, 1);
    LOCAL_SPAN orbit = {.C = C, .width = size * degree};
    const node_list tail = {NEW(node, orbit.width), 0, orbit.width};
    for (;;) {
        OWNED node *flat = NEW(node, orbit.width);
        EACH (k, size)
            EACH (c, FLINT_MIN(vector.entries[k].count, degree))
                flat[k * degree + c] = vector.entries[k].at[c];
        if (span_express_or_add(&orbit, tail.at, flat))
            return (node_list){tail.at, orbit.count, tail.room};
        poly_matrix_replace(&vector, poly_matrix_mul(C, &vector, residue));
        poly_matrix_reduce(C, &vector, modulus);
    }
}

static void coefficient_of(ratfun *out, const zpoly *p, slong symbol, slong exponent,
                           const field *F) {
    LOCAL_ZPOLY(c, F);
    fmpz_mpoly_get_coeff_vars_ui(&c, p, &symbol, &(ulong){(ulong)exponent}, 1, F->z);
    ratfun_set_zpoly(out, &c, F);
}

static void describe_fault(exponents *out, const axis *a, const factor *f, const ratfun *mean) {
    const ring *R = a->task->R;
    const slong z = a->X.variable;
    OWNED buffer shown = {0};
    if (out->fault.count)
        return;
    if (f->degrees[z] == 1) {
        /* Term by term, so that it reads as eps + 1/2. */
        LOCAL_OP terms = {0};
        LOCAL_RATFUN(term, R->F);
        if (ratfun_is_polynomial(mean))
            EACH (t, ratfun_terms(mean)) {
                ratfun_term(&term, mean, t, R->F);
                op_append(&terms, &term, NULL, R);
            }
        put_format(&out->fault, "the eigenvalue %s",
                   op_terms(&terms) ? show_operator(&shown, &terms, R)
                                    : show_function(&shown, mean, R));
    } else {
        put_format(&out->fault, "as eigenvalues the roots %s of %s", R->names.at[z],
                   show_factor(&shown, f, R));
    }
}

/* Whether every term has this degree in the two symbols together. */
static bool is_homogeneous(const zpoly *p, slong first, slong second, slong degree,
                           const field *F) {
    ulong powers[LIMIT_SYMBOLS];
    EACH (t, zpoly_terms(p)) {
        zpoly_exponents(powers, p, t, F);
        if ((slong)(powers[first] + powers[second]) != degree)
            return false;
    }
    return true;
}

/* f is irreducible; the axis's own symbol stands for the eigenvalue. */
static void classify(exponents *out, const axis *a, const factor *f) {
    const field *F = a->task->R->F;
    const slong z = a->X.variable, eps = a->task->eps, degree = f->degrees[z];
    LOCAL_RATFUN(lead, F);
    LOCAL_RATFUN(mean, F);
    LOCAL_RATFUN(offset, F);
    LOCAL_RATFUN(centred, F);
    coefficient_of(&lead, &f->poly, z, degree, F);
    coefficient_of(&mean, &f->poly, z, degree - 1, F);
    ratfun_div(&mean, &mean, &lead, F);
    ratfun_div_si(&mean, &mean, -degree, F);
    SCOPED(substitution_clear) substitution at_zero, shift;
    substitution_init_identity(&at_zero, F);
    substitution_init_identity(&shift, F);
    ratfun_set_si(at_zero.images.at + eps, 0, F);
    bool fits = !substitute(&offset, &mean, &at_zero) && ratfun_is_constant(&offset, F);
    if (fits) {
        ratfun_add(shift.images.at + z, shift.images.at + z, &offset, F);
        substitute_poly(&centred, &f->poly, &shift);
        fits = is_homogeneous(ratfun_primitive(&centred), z, eps, degree, F);
    }
    LOCAL_FMPQ(n);
    const bool is_half = fits && fmpz_equal_si(fmpq_denref(ratfun_content(&offset)), 2);
    fmpq_add(n, ratfun_content(&offset), &(fmpq){is_half, is_half ? 2 : 1});
    if (fits && fmpz_is_one(fmpq_denref(n)) && (!is_half || a->task->takes_roots)) {
        ratfun_set_fmpq(&offset, n, F);
        ratfun_set_symbol(shift.images.at + z, z, F);
        ratfun_add(shift.images.at + z, shift.images.at + z, &offset, F);
        substitute_poly(&centred, &f->poly, &shift);
        const slong whole =
            fmpz_bits(fmpq_numref(n)) < 30 ? fmpz_get_si(fmpq_numref(n)) : INT32_MAX;
        PUSH(out->classes, (exponent_class){poly_read(a->X.C, ratfun_primitive(&centred), z, ONE),
                                            whole, is_half});
        return;
    }
    *(is_half ? &out->has_half : &out->has_other) = true;
    describe_fault(out, a, f, &mean);
}

void exponents_find(exponents *out, const axis *a, const poly_matrix *residue, slong where) {
    calc *C = a->X.C;
    const field *F = C->F;
    *out = (exponents){0};
    if (poly_matrix_is_zero(residue))
        return;
    OWNED node_list tail = minimal_polynomial(C, residue, &a->X.places.at[where].monic);
    SCOPED(ratfuns_clear) ratfun_list coefficients;
    calc_finish(C, &coefficients, tail.at, tail.count, NULL);
    if (!calc_ok(C))
        return;
    LOCAL_RATFUN(minimal, F);
    ratfun_set_si(&minimal, 1, F);
    for (slong k = tail.count - 1; k >= 0; k--) {
        ratfun_times_factor(&minimal, factor_of_symbol(F, a->X.variable), 1, F);
        ratfun_sub(&minimal, &minimal, coefficients.at + k, F);
    }
    OWNED product pieces = {0};
    product_times_poly(&pieces, ratfun_primitive(&minimal), 1, F);
    EACH (k, pieces.count)
        if (pieces.at[k].base->degrees[a->X.variable])
            classify(out, a, pieces.at[k].base);
}

static void put_new_name(buffer *out, const ring *R) {
    for (slong k = 0; !out->count || names_find(&R->names, out->at) >= 0; k++) {
        out->count = 0;
        put_format(out, k < 4 ? "%c" : "%c%ld", k < 4 ? "ytuw"[k] : 'y', k - 3);
    }
}

/* With linear letters p and q, or p and infinity for q = 1, the rule that makes p/q a square. */
static void suggest_rule(buffer *advice, const axis *a, const factor *p, const factor *q) {
    const ring *R = a->task->R;
    const field *F = R->F;
    const slong x = a->X.variable;
    LOCAL_RATFUN(square, F);
    SCOPED(ratfuns_clear) ratfun_list sides;
    ratfuns_init(&sides, 2, F);
    ratfun_set_symbol(&square, x, F);
    ratfun_pow(&square, &square, 2, F);
    EACH (k, 2) { /* the coefficients of x^k in p - y^2 q, with y in the place of x */
        LOCAL_RATFUN(other, F);
        coefficient_of(sides.at + k, &p->poly, x, k, F);
        ratfun_set_si(&other, !k, F);
        if (q)
            coefficient_of(&other, &q->poly, x, k, F);
        ratfun_mul(&other, &other, &square, F);
        ratfun_sub(sides.at + k, sides.at + k, &other, F);
    }
    ratfun_div(&square, sides.at, sides.at + 1, F);
    ratfun_neg(&square, &square, F);
    OWNED buffer name = {0};
    put_new_name(&name, R);
    LOCAL_PRINTER(renamed, R);
    flint_free(renamed.names.at[x]);
    renamed.names.at[x] = string_copy(name.at);
    put_format(advice, ", which wc-subst -s '%s=", R->names.at[x]);
    print_function(advice, &square, &renamed);
    EACH (i, R->vars)
        put_format(advice, "%s%s", i ? "," : "' --new-vars ", renamed.names.at[i]);
    put(advice, " makes rational");
}

static void advise(buffer *advice, const axis *a, const exponents *found) {
    const factor *letters[2] = {NULL, NULL}, *last = NULL;
    slong count = 0, points = 0;
    OWNED buffer shown = {0};
    EACH (k, a->X.places.count) {
        const factor *letter = a->X.places.at[k].letter;
        if (!found[k].has_half || (letter && letter == last))
            continue;
        points += letter ? letter->degrees[a->X.variable] : 1;
        if (!letter)
            continue;
        put_format(advice, "%s(%s)", count ? "*" : "; the square root of ",
                   show_factor(&shown, letter, a->task->R));
        letters[count++ > 0] = last = letter;
    }
    put(advice, count ? " is needed" : "");
    if (count && points == 2 && letters[0]->degrees[a->X.variable] == 1)
        suggest_rule(advice, a, letters[0], letters[1]);
    put(advice, "; --roots allows square roots");
}

wc_status report_exponents(const axis *a, slong block, const exponents *found) {
    slong first = -1;
    bool only_halves = true;
    EACH (k, a->X.places.count) {
        only_halves &= !found[k].has_other;
        if (first < 0 && found[k].fault.count)
            first = k;
    }
    if (first < 0)
        return WC_OK;
    OWNED buffer which = {0}, where = {0}, advice = {0};
    if (only_halves)
        advise(&advice, a, found);
    set_error(
        a->task->context,
        "%s: in %s, the residue at %s has %s, which is not %san integer plus a multiple of %s%s",
        no_form(a->task), show_block(&which, a->task, block), show_place(&where, a, first),
        found[first].fault.at, a->task->takes_roots ? "half " : "",
        a->task->R->names.at[a->task->eps], buffer_string(&advice));
    return WC_FALSE;
}

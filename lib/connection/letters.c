#include "connection/letters.h"

product connection_letters(const matrix *connection, const ring *R) {
    OWNED product all = {0};
    EACH (i, R->vars)
        EACH (k, connection[i].entries.count)
            product_lcm(&all, ratfun_poles(connection[i].entries.at + k), R->F);
    product letters = {0};
    EACH (k, all.count)
        if (factor_involves_first(all.at[k].base, R->vars))
            PUSH(letters, all.at[k]);
    return letters;
}

static void push_function(op_list *list, ratfun *f, const ring *R) {
    PUSH(*list, (op){0});
    op_append(&LAST(*list), f, NULL, R);
}

void document_set_letters(wc_document *document, bool orders) {
    const ring *R = document->R;
    OWNED product letters = connection_letters(document->connection, R);
    LOCAL_OPS bases = {0}, exponents = {0};
    LOCAL_RATFUN(f, R->F);
    EACH (k, letters.count) {
        ratfun_set_zpoly(&f, &letters.at[k].base->poly, R->F);
        push_function(&bases, &f, R);
        ratfun_set_si(&f, letters.at[k].exponent, R->F);
        push_function(&exponents, &f, R);
    }
    document_keep(document,
                  bit(IDEAL) | bit(BASIS) | bit(CONNECTION) | bit(MATRIX) | integral_bits());
    document_set_list(document, LETTERS, &bases);
    if (orders)
        document_set_list(document, POLE_ORDERS, &exponents);
}

ratfun_list letter_slopes(const op_list *letters, slong variable, const ring *R) {
    ratfun_list slopes;
    ratfuns_init(&slopes, letters->count, R->F);
    EACH (k, letters->count)
        if (op_terms(letters->at + k)) {
            ratfun_derivative(slopes.at + k, letters->at[k].coefficients.at, variable, R->F);
            ratfun_div(slopes.at + k, slopes.at + k, letters->at[k].coefficients.at, R->F);
        }
    return slopes;
}

void dlog_entry(ratfun *out, const matrix_list *residues, const ratfun *slopes, slong index,
                const field *F) {
    ratfun_list sum = {0};
    EACH (k, residues->count)
        sum_add_product(&sum, residues->at[k].entries.at + index, slopes + k, F);
    sum_finish(out, &sum, F);
}

static void top_coefficient(zpoly *out, const zpoly *p, slong variable, const field *F) {
    const ulong degree = (ulong)FLINT_MAX(fmpz_mpoly_degree_si(p, variable, F->z), 0);
    fmpz_mpoly_get_coeff_vars_ui(out, p, &variable, &degree, 1, F->z);
}

/* The top coefficient of the polynomial f modulo the letter, both seen as polynomials in one
 * variable. */
static void remainder_top(ratfun *out, const ratfun *f, const zpoly *letter, slong variable,
                          const field *F) {
    LOCAL_ZPOLY(rest, F);
    LOCAL_ZPOLY(lead, F);
    LOCAL_ZPOLY(top, F);
    LOCAL_ZPOLY(shift, F);
    fmpz_mpoly_set(&rest, ratfun_primitive(f), F->z);
    top_coefficient(&lead, letter, variable, F);
    slong steps = 0;
    for (slong excess; (excess = fmpz_mpoly_degree_si(&rest, variable, F->z) -
                                 fmpz_mpoly_degree_si(letter, variable, F->z)) >= 0;
         steps++) {
        top_coefficient(&top, &rest, variable, F);
        fmpz_mpoly_gen(&shift, variable, F->z);
        fmpz_mpoly_pow_ui(&shift, &shift, (ulong)excess, F->z);
        fmpz_mpoly_mul(&top, &top, &shift, F->z);
        fmpz_mpoly_mul(&top, &top, letter, F->z);
        fmpz_mpoly_mul(&rest, &rest, &lead, F->z);
        fmpz_mpoly_sub(&rest, &rest, &top, F->z);
    }
    top_coefficient(&top, &rest, variable, F);
    LOCAL_RATFUN(scale, F);
    ratfun_set_zpoly(&scale, &lead, F);
    ratfun_pow(&scale, &scale, -steps, F);
    ratfun_scale(&scale, &scale, ratfun_content(f), F);
    ratfun_set_zpoly(out, &top, F);
    ratfun_mul(out, out, &scale, F);
}

/* If f = N/(l D) is c dl/l plus something regular along l, then N = c D dl modulo l. That stays
 * true with numbers for the other variables. False if these numbers tell nothing. */
static bool residue_on_line(ratfun *c, const ratfun *f, const factor *letter, slong variable,
                            const substitution *line) {
    const field *F = line->from;
    LOCAL_RATFUN(above, F);
    LOCAL_RATFUN(below, F);
    LOCAL_RATFUN(piece, F);
    LOCAL_RATFUN(modulus, F);
    substitute_poly(&modulus, &letter->poly, line);
    if (!ratfun_involves(&modulus, variable, F))
        return false;
    ratfun_derivative(&below, &modulus, variable, F);
    EACH (i, ratfun_poles(f)->count)
        if (ratfun_poles(f)->at[i].base != letter) {
            substitute_poly(&piece, &ratfun_poles(f)->at[i].base->poly, line);
            ratfun_pow(&piece, &piece, ratfun_poles(f)->at[i].exponent, F);
            ratfun_mul(&below, &below, &piece, F);
        }
    substitute_poly(&above, ratfun_primitive(f), line);
    remainder_top(&above, &above, ratfun_primitive(&modulus), variable, F);
    remainder_top(&below, &below, ratfun_primitive(&modulus), variable, F);
    if (ratfun_is_zero(&below))
        return false;
    ratfun_div(c, &above, &below, F);
    ratfun_scale(c, c, ratfun_content(f), F);
    return true;
}

/* The only residue that the entries could have. Any line that tells gives the same, so the lines
 * follow a fixed sequence. */
static matrix candidate_residue(const wc_document *document, const factor *letter) {
    random_source fixed = {0};
    const ring *R = document->R;
    slong variable = -1;
    EACH (i, R->vars)
        if (letter->degrees[i] && (variable < 0 || letter->degrees[i] < letter->degrees[variable]))
            variable = i;
    const matrix *A = document->connection + variable;
    const matrix residue = matrix_zero(A->rows, A->columns, R->F);
    SCOPED(substitution_clear) substitution line;
    substitution_init_identity(&line, R->F);
    bool drawn = false;
    EACH (k, A->entries.count)
        while (product_exponent(ratfun_poles(A->entries.at + k), letter) &&
               !(drawn && residue_on_line(residue.entries.at + k, A->entries.at + k, letter,
                                          variable, &line))) {
            drawn = true;
            EACH (i, R->vars)
                if (i != variable)
                    ratfun_set_si(line.images.at + i, (slong)(random_word(&fixed) % 1000000), R->F);
        }
    return residue;
}

wc_status check_dlog(wc_verdict *verdict, wc_context *context, const wc_document *document) {
    const ring *R = document->R;
    OWNED product letters = connection_letters(document->connection, R);
    OWNED buffer shown = {0};
    EACH (k, letters.count)
        if (letters.at[k].exponent > 1) {
            verdict_deny(verdict, "the letter %s has a pole of order %ld",
                         show_factor(&shown, letters.at[k].base, R), letters.at[k].exponent);
            verdict_set_string(verdict, "letter", shown.at);
            return WC_OK;
        }
    wc_document *found = verdict->attachment = document_copy(document, ~0U);
    R = found->R;
    document_set_letters(found, false);
    OWNED product own_letters = connection_letters(found->connection, R);
    EACH (k, own_letters.count)
        PUSH(found->residues, candidate_residue(found, own_letters.at[k].base));
    found->fresh |= bit(RESIDUES);
    LOCAL_RATFUN(rebuilt, R->F);
    EACH (i, R->vars) {
        SCOPED(ratfuns_clear)
        ratfun_list slopes = letter_slopes(&found->lists[LETTERS].items, i, R);
        const matrix *A = found->connection + i;
        EACH (row, A->rows)
            EACH (column, A->columns) {
                dlog_entry(&rebuilt, &found->residues, slopes.at, row * A->columns + column, R->F);
                if (ratfun_equal(&rebuilt, entry(A, row, column), R->F))
                    continue;
                verdict_deny(
                    verdict,
                    "entry (%ld, %ld) of connection %s is no sum of dlogs with coefficients "
                    "free of the variables",
                    row + 1, column + 1, R->names.at[i]);
                verdict_set_entry(verdict, R->names.at[i], row, column);
                found->fresh = 0;
                return conclude(context, R, WC_OK);
            }
    }
    return conclude(context, R, WC_OK);
}

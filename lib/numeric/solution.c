#include "numeric/solution.h"

#include <math.h>

#include "weyl/print.h"

enum { SPARE_DIGITS = 2, POINT_DIGITS = 17, MOST_LEADING_ZEROS = 5 };

/* Roughly log10, and not above it. */
static slong decimal_exponent(const mag_t x) {
    return (slong)floor((double)(size_bits(x) - 1) * log10(2));
}

/* integer times 10^exponent */
static char *spell_decimal(const fmpz_t integer, slong exponent) {
    if (fmpz_is_zero(integer))
        return string_copy("0");
    OWNED buffer digits = {0};
    put_magnitude(&digits, integer);
    const slong point = digits.count + exponent; /* so many digits stand before it */
    const bool is_plain = point > -MOST_LEADING_ZEROS && point <= FLINT_MAX(digits.count, 6);
    while (LAST(digits) == '0')
        digits.count--;
    buffer out = {0};
    put(&out, fmpz_sgn(integer) < 0 ? "-" : "");
    const slong before = is_plain ? point : 1;
    put(&out, before <= 0 ? "0" : "");
    for (slong k = FLINT_MIN(before, 0); k < FLINT_MAX(before, digits.count); k++) {
        put(&out, k == before ? "." : "");
        put_char(&out, (char)(k >= 0 && k < digits.count ? digits.at[k] : '0'));
    }
    if (!is_plain)
        put_format(&out, "e%ld", point - 1);
    buffer_string(&out);
    return out.at;
}

/* x over 10^exponent */
static void in_units(arb_t out, const arb_t x, slong exponent, slong precision) {
    LOCAL_ARB(unit);
    arb_ui_pow_ui(unit, 10, (ulong)FLINT_ABS(exponent), precision);
    (exponent > 0 ? arb_div : arb_mul)(out, x, unit, precision);
}

/* Rounds to a multiple of 10^exponent, and adds what that changes to the error. */
static char *round_part(mag_t error, const arb_t x, slong exponent, slong precision) {
    LOCAL_ARB(scaled);
    LOCAL_FMPZ(integer);
    in_units(scaled, x, exponent, precision);
    arf_get_fmpz(integer, arb_midref(scaled), ARF_RND_NEAR);
    arb_sub_fmpz(scaled, scaled, integer, precision);
    in_units(scaled, scaled, -exponent, precision);
    LOCAL_MAG(change);
    arb_get_mag(change, scaled);
    mag_add(error, error, change);
    return spell_decimal(integer, exponent);
}

static char *round_up(const mag_t error) {
    if (mag_is_zero(error))
        return string_copy("0");
    const slong exponent = decimal_exponent(error) - 1;
    LOCAL_ARB(scaled);
    LOCAL_MAG(bound);
    LOCAL_FMPZ(integer);
    arf_set_mag(arb_midref(scaled), error);
    in_units(scaled, scaled, exponent, FLINT_BITS);
    arb_get_mag(bound, scaled);
    mag_get_fmpz(integer, bound);
    return spell_decimal(integer, exponent);
}

/* It has the digits that were asked for and a few more, but none that the error hides. */
static decimal_ball to_decimal(const acb_t middle, const mag_t error, slong digits) {
    LOCAL_MAG(total);
    acb_get_mag(total, middle);
    if (mag_is_zero(total))
        return (decimal_ball){string_copy("0"), string_copy("0"), round_up(error)};
    slong exponent = decimal_exponent(total) - digits - SPARE_DIGITS;
    if (!mag_is_zero(error))
        exponent = FLINT_MAX(exponent, decimal_exponent(error) - 1);
    const slong precision = 8 * (digits + SPARE_DIGITS) + acb_bits(middle) + FLINT_BITS;
    mag_set(total, error);
    char *re = round_part(total, acb_realref(middle), exponent, precision),
         *im = round_part(total, acb_imagref(middle), exponent, precision);
    return (decimal_ball){re, im, round_up(total)};
}

static void add_point(wc_solution *solution, const ratfun *coordinates, const space *S) {
    LOCAL_PRINTER(p, S->R);
    LOCAL_ACB(x);
    LOCAL_MAG(zero);
    EACH (i, S->vars) {
        buffer exact = {0};
        print_function(&exact, coordinates + i, &p);
        buffer_string(&exact);
        PUSH(solution->points, exact.at);
        evaluate_constant(x, coordinates + i, (evaluator){S, NULL, fine_precision(FLINT_BITS)});
        const decimal_ball plain = to_decimal(x, zero, POINT_DIGITS - SPARE_DIGITS - 1);
        PUSH(solution->plain_points, plain.re);
        PUSH(solution->plain_points, plain.im);
        flint_free(plain.error);
    }
}

/* Leading orders in which all is exactly 0 are left out. */
static slong empty_orders(const table *T) {
    slong count = T->orders - 1;
    EACH (k, T->middles.count)
        if (!acb_is_zero(T->middles.at + k) || !mag_is_zero(T->errors.at + k))
            count = FLINT_MIN(count, k % T->orders);
    return count;
}

wc_solution *solution_new(const table *T, bool is_matrix, const path *way) {
    const task *P = way->P;
    const slong skipped = empty_orders(T);
    wc_solution *solution = NEW(wc_solution, 1);
    *solution = (wc_solution){T->rank,
                              T->columns,
                              T->first_order + skipped,
                              T->orders - skipped,
                              is_matrix,
                              P->expands ? string_copy(P->S.R->names.at[P->S.eps]) : NULL,
                              P->samples,
                              T->blocks,
                              .numbers = NEW(decimal_ball, T->blocks * block_size(T))};
    EACH (i, P->S.vars)
        PUSH(solution->variables, string_copy(P->S.R->names.at[i]));
    decimal_ball *next = solution->numbers;
    EACH (block, T->blocks) {
        const bool is_end = block + 1 == T->blocks;
        SCOPED(ratfuns_clear)
        ratfun_list point = is_end ? (ratfun_list){0} : sample_point(way, block);
        add_point(solution, is_end ? LAST(P->points).at : point.at, &P->S);
        EACH (k, block_size(T)) {
            if (k % T->orders < skipped)
                continue;
            const slong index = block * block_size(T) + k;
            if (!(is_end ? T->has_no_limit[k] : way->is_missing[block]))
                *next = to_decimal(T->middles.at + index, T->errors.at + index, P->digits);
            next++;
        }
    }
    return solution;
}

void wc_solution_free(wc_solution *solution) {
    if (!solution)
        return;
    EACH (k, solution->blocks * solution->rank * solution->columns * solution->orders) {
        flint_free(solution->numbers[k].re);
        flint_free(solution->numbers[k].im);
        flint_free(solution->numbers[k].error);
    }
    flint_free(solution->numbers);
    flint_free(solution->regulator);
    names_clear(&solution->variables);
    names_clear(&solution->points);
    names_clear(&solution->plain_points);
    flint_free(solution);
}

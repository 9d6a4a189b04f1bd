#include "solver/solution.h"

#include "weyl/print.h"

enum { POINT_DIGITS = 17 };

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
                              table_doubtful_limit(T) >= 0,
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

wc_solution *solution_of_table(const table *T, const char *regulator, slong digits) {
    assert(T->blocks == 1 && T->columns == 1);
    const slong skipped = regulator ? empty_orders(T) : T->orders - 1;
    wc_solution *solution = NEW(wc_solution, 1);
    *solution = (wc_solution){T->rank,
                              1,
                              T->first_order + skipped,
                              T->orders - skipped,
                              .regulator = regulator ? string_copy(regulator) : NULL,
                              .blocks = 1,
                              .numbers = NEW(decimal_ball, block_size(T))};
    decimal_ball *next = solution->numbers;
    EACH (k, block_size(T))
        if (k % T->orders >= skipped)
            *next++ = to_decimal(T->middles.at + k, T->errors.at + k, digits);
    return solution;
}

static void digest_text(digest *hash, const char *text) {
    digest_bytes(hash, text, (slong)strlen(text) + 1);
}

ulong solution_seal(const wc_solution *s) {
    digest hash = digest_new();
    const slong counts[] = {s->share.part, s->share.parts, s->share.digits, (slong)s->share.job,
                            s->rank,       s->first_order, s->orders};
    EACH (k, COUNT_OF(counts))
        digest_word(&hash, (ulong)counts[k]);
    digest_text(&hash, s->regulator ? s->regulator : "");
    EACH (i, s->variables.count) {
        digest_text(&hash, s->variables.at[i]);
        digest_text(&hash, s->points.at[i]);
    }
    EACH (k, s->rank * s->orders) {
        digest_text(&hash, s->numbers[k].re);
        digest_text(&hash, s->numbers[k].im);
        digest_text(&hash, s->numbers[k].error);
    }
    return digest_value(&hash);
}

void wc_solution_free(wc_solution *solution) {
    if (!solution)
        return;
    EACH (k, solution->blocks * solution->rank * solution->columns * solution->orders)
        decimal_ball_clear(solution->numbers + k);
    flint_free(solution->numbers);
    flint_free(solution->regulator);
    names_clear(&solution->variables);
    term_list_clear(&solution->terms);
    flint_free(solution->came_from);
    names_clear(&solution->points);
    names_clear(&solution->other_sheets);
    names_clear(&solution->plain_points);
    flint_free(solution);
}

/* Every attempt gives true bounds. The first takes its tolerance from the size of the integrand,
 * and one that falls short tells the next by how much. */
#include "integrate/digits.h"

#include "integrate/outputs.h"

enum {
    MARGIN_BITS = 3,        /* left for printing */
    GUESS_BITS = 12,        /* by which an order may be below the first guess */
    SHARED_GUESS_BITS = 24, /* and further for a share, which has one attempt */
    MOST_ATTEMPTS = 8,
    NOISE_ATTEMPTS = 3, /* spent on telling a whole result from 0 */
    LIKELY_POLES = 2,
    MOST_ORDERS = 4 * LIMIT_EPS_ORDER
};

static slong wanted_bits(const query *Q) {
    return Q->digits * 10 / 3 + 1;
}

/* Of each contribution of one summand; 0 for the others. */
static wc_status find_multipliers(series_list *out, output_plan *O, slong which,
                                  series_setting with) {
    LOCAL_SERIES(common);
    TRY(common_multiplier(&common, O, which, with));
    series_list_clear(out);
    EACH (k, O->contributions.count) {
        PUSH(*out, series_zero());
        if (O->contributions.at[k].summand != which)
            continue;
        series_of(&LAST(*out), O->Q, &O->contributions.at[k].coefficient, with);
        series_mul(&LAST(*out), &LAST(*out), &common, with);
    }
    return WC_OK;
}

static void add_sizes(mag_t sum, const series *s) {
    EACH (a, s->poly.length)
        add_size(sum, s->poly.coeffs + a);
}

static wc_status guess_size(mag_t size, output_plan *O) {
    LOCAL_SERIES_LIST(multipliers);
    LOCAL_MAG(own);
    EACH (which, O->summands.count) {
        const summand *T = O->summands.at + which;
        if (T->A.is_zero)
            continue;
        TRY(find_multipliers(&multipliers, O, which,
                             query_setting(O->Q, wanted_bits(O->Q) + FLINT_BITS, 1)));
        EACH (k, multipliers.count) {
            if (O->contributions.at[k].summand != which)
                continue;
            mag_zero(own);
            add_sizes(own, multipliers.at + k);
            mag_mul(own, own, T->rough_sizes.at + O->contributions.at[k].target);
            mag_max(size, size, own);
        }
    }
    if (mag_is_special(size))
        mag_one(size);
    return WC_OK;
}

/* The multipliers get as many orders and bits as the values turn out to need. */
static wc_status add_products(series_list *sums, output_plan *O, slong which,
                              const series_list *values, slong lowest, const mag_t tolerance) {
    query *Q = O->Q;
    LOCAL_MAG(size);
    EACH (j, values->count)
        add_sizes(size, values->at + j);
    const slong first = FLINT_MIN(series_list_low(values) + lowest, Q->last_order),
                bits = FLINT_MAX(size_bits(size) - size_bits(tolerance), 0) + 2L * FLINT_BITS;
    LOCAL_SERIES_LIST(terms);
    for (slong length = Q->last_order - first + 1; length <= MOST_ORDERS;
         length += length / 2 + 1) {
        const series_setting with = query_setting(Q, bits + length, length);
        TRY(find_multipliers(&terms, O, which, with));
        bool is_whole = true;
        EACH (k, terms.count)
            if (O->contributions.at[k].summand == which) {
                series_mul(terms.at + k, terms.at + k, values->at + O->contributions.at[k].target,
                           with);
                is_whole &= terms.at[k].top > Q->last_order;
            }
        if (!is_whole)
            continue;
        EACH (k, terms.count) {
            series *sum = sums->at + O->contributions.at[k].output;
            series_add(sum, sum, terms.at + k,
                       query_setting(Q, with.numbers.precision, MOST_ORDERS));
        }
        return WC_OK;
    }
    return GIVE_UP(Q->context, "%s: that takes more orders than the limit of %d", Q->G.position,
                   MOST_ORDERS);
}

static wc_status add_summand_values(series_list *sums, output_plan *O, slong which,
                                    const mag_t tolerance) {
    query *Q = O->Q;
    summand *T = O->summands.at + which;
    LOCAL_SERIES_LIST(multipliers);
    const slong length = FLINT_MAX(Q->last_order, 0) + T->A.P.over + LIKELY_POLES;
    TRY(find_multipliers(&multipliers, O, which,
                         query_setting(Q, wanted_bits(Q) + FLINT_BITS + length, length)));
    const slong lowest = series_list_low(&multipliers);
    if (lowest >= ALL_ORDERS)
        return WC_OK;
    LOCAL_MAG(share);
    EACH (k, multipliers.count)
        add_sizes(share, multipliers.at + k);
    mag_mul_ui(share, share, (ulong)O->summands.count);
    mag_div(share, tolerance, share);
    if (mag_is_special(share))
        return GIVE_UP(Q->context, "%s: a constant factor has no finite bound at this point",
                       Q->G.position);
    LOCAL_SERIES_LIST(values);
    TRY(summand_values(&values, T, Q->last_order - lowest, share));
    return add_products(sums, O, which, &values, lowest, share);
}

static table table_of_sums(const series_list *sums, const query *Q) {
    const table T =
        table_of_zeros(sums->count, FLINT_MIN(series_list_low(sums), Q->last_order), Q->last_order);
    EACH (row, T.rows)
        EACH (a, T.orders) {
            const slong k = table_index(&T, row, 0, a);
            assert(sums->at[row].top > Q->last_order);
            series_coefficient(T.middles.at + k, sums->at + row, T.first_order + a);
            move_radius(T.errors.at + k, T.middles.at + k);
        }
    return T;
}

static wc_status attempt_digits(table *T, output_plan *O, const mag_t tolerance) {
    LOCAL_SERIES_LIST(sums);
    EACH (output, O->count)
        PUSH(sums, series_zero());
    EACH (which, O->summands.count)
        if (!O->summands.at[which].A.is_zero)
            TRY(add_summand_values(&sums, O, which, tolerance));
    table_clear(T);
    *T = table_of_sums(&sums, O->Q);
    return WC_OK;
}

static wc_status reach_all_digits(table *T, output_plan *O) {
    const query *Q = O->Q;
    LOCAL_MAG(tolerance);
    TRY(guess_size(tolerance, O));
    mag_mul_2exp_si(tolerance, tolerance, -wanted_bits(Q) - GUESS_BITS);
    if (Q->share.parts > 1) {
        mag_mul_2exp_si(tolerance, tolerance, -SHARED_GUESS_BITS);
        return attempt_digits(T, O, tolerance);
    }
    EACH (attempt, MOST_ATTEMPTS) {
        TRY(attempt_digits(T, O, tolerance));
        slong missing = table_shortfall(T, Q->digits, MARGIN_BITS);
        if (missing > LIMIT_INTEGER_BITS)
            break;
        if (attempt < NOISE_ATTEMPTS && table_is_all_noise(T) && !Q->shows_series)
            missing = FLINT_MAX(missing, FLINT_MAX(wanted_bits(Q), FLINT_BITS) << attempt);
        if (!missing)
            return WC_OK;
        mag_mul_2exp_si(tolerance, tolerance, -missing - (GUESS_BITS << attempt));
    }
    return GIVE_UP(Q->context, "%s: %ld digits were not reached", Q->G.position, Q->digits);
}

/* A number that was found as a series is its last order. */
static wc_status judge_hidden_poles(const table *T, const query *Q) {
    bool is_doubtful = false;
    EACH (k, T->middles.count) {
        if (k % T->orders + 1 == T->orders)
            continue;
        if (!acb_is_zero(T->middles.at + k))
            return REFUSE(Q->context,
                          "%s: the integral diverges at this value of the regulator; expand in "
                          "that with --eps-order",
                          Q->G.position);
        is_doubtful |= !mag_is_zero(T->errors.at + k);
    }
    /* Tilted exponents move an integral that is known to have no pole. */
    if (is_doubtful && Q->helped_by == SHIFTED_REGULATOR)
        note(Q->context,
             "%s: a pole at this value of the regulator is 0 within the error, which is no proof; "
             "the constant term stands for the value",
             Q->G.position);
    return WC_OK;
}

/* Shares cancel each other, so they keep every digit that their errors leave. */
static slong digits_to_write(const table *T, const query *Q) {
    slong bits = 0;
    for (slong k = 0; k < T->middles.count && Q->context->parts; k++)
        bits = FLINT_MAX(bits, acb_bits(T->middles.at + k));
    return Q->digits + bits / 3;
}

static wc_solution *solution_at_point(const table *T, const query *Q) {
    wc_solution *solution = solution_of_table(
        T, Q->shows_series ? Q->S.R->names.at[Q->S.eps] : NULL, digits_to_write(T, Q));
    const assignment *fixed = &Q->document->at;
    LOCAL_PRINTER(p, Q->S.R);
    EACH (i, Q->document->R->vars) {
        const char *name = Q->S.R->names.at[i];
        if (!Q->has_value[i] || (fixed->count && fixed->is_set[i]) ||
            (!Q->has_fixed_regulator && !strcmp(name, Q->S.R->names.at[Q->S.eps])))
            continue;
        buffer exact = {0};
        print_function(&exact, Q->typed.at + i, &p);
        PUSH(solution->variables, string_copy(name));
        PUSH(solution->points, (char *)buffer_string(&exact));
    }
    return solution;
}

static wc_status integrate_with(wc_solution **solution, aid *wanted, wc_context *context,
                                const wc_document *document) {
    SCOPED(query_clear) query Q;
    TRY(query_init(&Q, context, document, *wanted));
    SCOPED(output_plan_clear) output_plan O;
    TRY(output_plan_init(&O, wanted, &Q));
    const bool is_dealt = Q.share.parts > 1;
    const ulong job = digest_value(&Q.share.plan);
    LOCAL_TABLE T = table_of_zeros(O.count, Q.last_order, Q.last_order);
    if (is_dealt || context->part <= 1)
        TRY(reach_all_digits(&T, &O));
    TRY(conclude(context, Q.R, space_conclude(context, &Q.S)));
    if (Q.has_doubtful_limit)
        note(context,
             "%s: terms that would diverge at this point are 0 within the error, which is no proof "
             "that the integral is finite",
             Q.G.position);
    if (!is_dealt)
        table_round_to_zero(&T, 0);
    if (!Q.shows_series)
        TRY(judge_hidden_poles(&T, &Q));
    *solution = solution_at_point(&T, &Q);
    (*solution)->share = (share_label){context->part, context->parts, Q.digits,
                                       is_dealt ? digest_value(&Q.share.plan) : job};
    return WC_OK;
}

wc_status integrate_numerically(wc_solution **solution, wc_context *context,
                                const wc_document *document) {
    reseed(context, document_digest(document));
    aid wanted = NO_AID;
    const wc_status status = integrate_with(solution, &wanted, context, document);
    return wanted == NO_AID ? status : integrate_with(solution, &wanted, context, document);
}

#include "integrate/numerators.h"

#include "ibp/ibp.h"

enum {
    COSTLY = 10 /* lines times rank; below this the stages take well under a second */
};

static slong numerator_rank(const feynman_family *K) {
    slong rank = 0;
    EACH (t, K->numerator.count)
        rank = FLINT_MAX(rank, exponents_degree(K->numerator.at[t].powers.at, loop_products(K)));
    return rank;
}

/* Masters have the rank 0 or 1, so nothing is gained below 2. */
static bool is_costly(const power_term *term, slong rank) {
    slong lines = 0;
    EACH (j, term->powers.count) {
        lines += term->powers.at[j] > 0;
        rank -= FLINT_MIN(term->powers.at[j], 0);
    }
    return rank >= 2 && lines * rank >= COSTLY;
}

static assignment rational_values(const query *Q) {
    assignment at;
    assignment_init(&at, Q->document->R->F->symbols);
    EACH (s, Q->S.vars)
        if (Q->has_value[s] && ratfun_is_constant(Q->values.at + s, Q->S.F)) {
            fmpq_set(at.values + s, ratfun_content(Q->values.at + s));
            at.is_set[s] = true;
            at.count++;
        }
    return at;
}

static power_sum in_masters(const power_sum *sum, const tuples *integrals,
                            const wc_document *reduced, substitution *map) {
    const feynman_family *K = reduced->family;
    const field *F = reduced->R->F;
    power_sum image = {0};
    LOCAL_RATFUN(weight, F);
    LOCAL_RATFUN(c, F);
    EACH (t, sum->count) {
        substitute(&weight, &sum->at[t].coefficient, map);
        const slong row = tuples_find(integrals, sum->at[t].powers.at);
        EACH (m, K->masters.count) {
            assert(power_sum_is_plain(K->masters.at + m, F));
            ratfun_mul(&c, &weight, entry(&K->reductions, row, m), F);
            power_sum_add(&image, K->masters.at[m].at->powers.at, family_propagators(K), &c, F);
        }
    }
    return image;
}

wc_document *remove_numerators(power_sum_list *asked, bool has_numerator, query *Q) {
    const feynman_family *K = Q->document->family;
    const slong rank = has_numerator ? numerator_rank(K) : 0;
    SCOPED(tuples_clear) tuples integrals = {.width = family_propagators(K)};
    bool pays = false;
    EACH (j, asked->count)
        EACH (t, asked->at[j].count) {
            tuples_add(&integrals, asked->at[j].at[t].powers.at);
            pays |= is_costly(asked->at[j].at + t, rank);
        }
    if (!pays || has_numerator != K->has_numerator || has_special_dimension(Q))
        return NULL;
    LOCAL_DOCUMENT reduced = document_copy(Q->document, integral_bits());
    power_sums_clear(&reduced->family->masters);
    SCOPED(power_sums_clear) power_sum_list plain = {0};
    EACH (k, integrals.count)
        PUSH(plain, power_sum_of(tuple_at(&integrals, k), integrals.width, reduced->R->F));
    SCOPED(assignment_clear) assignment at = rational_values(Q);
    wc_context quiet = context_for_subtask(Q->context);
    const wc_status status = find_family_reductions(&quiet, reduced, &at, &plain);
    flint_free(quiet.error.at);
    if (status != WC_OK)
        return NULL;
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, Q->document->R, reduced->R);
    EACH (j, asked->count) {
        power_sum image = in_masters(asked->at + j, &integrals, reduced, &map);
        power_sum_clear(asked->at + j);
        asked->at[j] = image;
    }
    wc_document *result = reduced;
    reduced = NULL;
    return result;
}

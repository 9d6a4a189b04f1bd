#include "connection/sample.h"

void connection_sample_clear(connection_sample *sample) {
    flint_free(sample->places.at);
    flint_free(sample->values.at);
    flint_free(sample->slopes.at);
    *sample = (connection_sample){0};
}

/* Returns its values, which are zero. */
static gaussian *add_place(connection_sample *sample, dlog_place place) {
    PUSH(sample->places, place);
    EACH (i, sample->vars)
        PUSH(sample->values, (gaussian){0, 0});
    return sample->values.at + sample->values.count - sample->vars;
}

static bool sample_dlog(connection_sample *sample, const wc_document *document, root_site *at) {
    const dlog_form *form = &document->dlog;
    const slong vars = sample->vars, letters = document->lists[LETTERS].items.count;
    OWNED gaussian *slopes = NEW(gaussian, letters * vars);
    EACH (k, letters)
        if (!letter_jet(slopes + k * vars, document_letter(document, k), at))
            return false;
    for (slong t = 0; t < form->places.count;) {
        gaussian *values = add_place(sample, form->places.at[t]), coefficient;
        for (const slong end = dlog_entry_end(form, t); t < end; t++) {
            if (!algebraic_jet(&coefficient, form->coefficients.at + t, true, at))
                return false;
            const gaussian *slope = slopes + form->places.at[t].letter * vars;
            EACH (i, vars)
                values[i] =
                    gaussian_add(values[i], gaussian_mul(coefficient, slope[i], at->mod), at->mod);
        }
    }
    return true;
}

static bool sample_entry(connection_sample *sample, const wc_document *document, dlog_place place,
                         root_site *at) {
    bool is_zero = true;
    EACH (i, sample->vars)
        is_zero &= ratfun_is_zero(entry(document->connection + i, place.row, place.column));
    if (is_zero)
        return true;
    gaussian *values = add_place(sample, place), jet[LIMIT_SYMBOLS + 1];
    EACH (i, sample->vars) {
        if (!algebraic_jet(jet, entry(document->connection + i, place.row, place.column), false,
                           at))
            return false;
        values[i] = jet[0];
        EACH (j, sample->vars)
            PUSH(sample->slopes, jet[1 + j]);
    }
    return true;
}

bool sample_connection(connection_sample *sample, const wc_document *document, root_site *at) {
    sample->vars = document->R->vars;
    sample->places.count = sample->values.count = sample->slopes.count = 0;
    if (document->dlog.present)
        return sample_dlog(sample, document, at);
    const slong rank = document_rank(document);
    for (int32_t row = 0; row < rank; row++)
        for (int32_t column = 0; column < rank; column++)
            if (!sample_entry(sample, document, (dlog_place){row, column, 0}, at))
                return false;
    return true;
}

void measure_connection(problem_size *size, const wc_document *document) {
    static const section SPARSE[] = {LETTERS, DLOG}, DENSE[] = {CONNECTION};
    const bool is_sparse = document->dlog.present;
    const slong count = is_sparse ? COUNT_OF(SPARSE) : COUNT_OF(DENSE);
    EACH (k, count) {
        OWNED function_view lists = section_functions(document, (is_sparse ? SPARSE : DENSE)[k]);
        EACH (n, lists.count)
            EACH (j, lists.at[n]->count)
                problem_size_add(size, lists.at[n]->at + j, document->R->F);
    }
}

/* Past the last place, it gives one that follows all others. */
static dlog_place place_at(const connection_sample *sample, slong k) {
    return k < sample->places.count ? sample->places.at[k] : (dlog_place){INT32_MAX, 0, 0};
}

static entry_place compare_samples(const connection_sample *a, const connection_sample *b) {
    for (slong left = 0, right = 0; left < a->places.count || right < b->places.count;) {
        const dlog_place p = place_at(a, left), q = place_at(b, right);
        const slong order = p.row != q.row ? (slong)p.row - q.row : p.column - q.column;
        const dlog_place here = order <= 0 ? p : q;
        EACH (i, a->vars) {
            const gaussian zero = {0, 0}, u = order <= 0 ? a->values.at[left * a->vars + i] : zero,
                           v = order >= 0 ? b->values.at[right * a->vars + i] : zero;
            if (u.re != v.re || u.im != v.im)
                return (entry_place){i, here.row, here.column};
        }
        left += order <= 0;
        right += order >= 0;
    }
    return (entry_place){-1, 0, 0};
}

bool find_difference_at_random(entry_place *place, wc_context *context, const wc_document *first,
                               const wc_document *second) {
    problem_size size = {0};
    measure_connection(&size, first);
    measure_connection(&size, second);
    slong points = points_needed(size, first->R);
    if (!points)
        return false;
    digest both = document_digest(first);
    const digest other = document_digest(second);
    digest_bytes(&both, &(ulong){digest_value(&other)}, sizeof(ulong));
    reseed(context, both);
    SCOPED(connection_sample_clear) connection_sample a = {0}, b = {0};
    for (*place = (entry_place){-1, 0, 0}; points && place->variable < 0;) {
        SCOPED(root_site_clear) root_site at;
        root_site_init(&at, first->R, &context->random);
        if (sample_connection(&a, first, &at) && sample_connection(&b, second, &at)) {
            *place = compare_samples(&a, &b);
            points--;
        }
    }
    return true;
}

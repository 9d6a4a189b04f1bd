/* The curvature on a random plane, applied to a random vector, takes four products of a sparse
 * matrix and a vector. So the check is linear in the number of entries, and what does not vanish
 * shows the rows that fail. */
#include "connection/curvature.h"

#include "base/parallel.h"
#include "connection/sample.h"

enum { LISTED = 20 }; /* rows or letters in the reason; JSON has all */

/* Two directions in the variables. */
typedef struct {
    const connection_sample *sample;
    nmod_t mod;
    const ulong *directions[2];
} plane;

/* The entry of the matrix for one direction. */
static gaussian entry_along(const plane *p, slong place, slong side) {
    gaussian sum = {0, 0};
    EACH (i, p->sample->vars)
        sum = gaussian_add(sum,
                           gaussian_scale(p->sample->values.at[place * p->sample->vars + i],
                                          p->directions[side][i], p->mod),
                           p->mod);
    return sum;
}

/* The entry of d_u A_v - d_v A_u. */
static gaussian curl(const plane *p, slong place) {
    const slong vars = p->sample->vars;
    gaussian sum = {0, 0};
    if (!p->sample->slopes.count)
        return sum;
    const gaussian *slopes = p->sample->slopes.at + place * vars * vars;
    const ulong *u = p->directions[0], *v = p->directions[1];
    EACH (i, vars)
        EACH (j, vars) {
            const ulong area =
                nmod_sub(nmod_mul(u[j], v[i], p->mod), nmod_mul(u[i], v[j], p->mod), p->mod);
            sum = gaussian_add(sum, gaussian_scale(slopes[i * vars + j], area, p->mod), p->mod);
        }
    return sum;
}

/* (d_u A_v - d_v A_u + A_v A_u - A_u A_v) times a column, or a row times that. */
static gaussian *apply_curvature(const plane *p, const ulong *vector, slong rank, bool is_row) {
    const place_list *places = &p->sample->places;
    const nmod_t mod = p->mod;
    OWNED gaussian *entries = NEW(gaussian, 2 * places->count), *once = NEW(gaussian, 2 * rank);
    gaussian *out = NEW(gaussian, rank);
    EACH (k, places->count) {
        const slong to = is_row ? places->at[k].column : places->at[k].row,
                    from = is_row ? places->at[k].row : places->at[k].column;
        EACH (side, 2) {
            entries[2 * k + side] = entry_along(p, k, side);
            once[2 * to + side] = gaussian_add(
                once[2 * to + side], gaussian_scale(entries[2 * k + side], vector[from], mod), mod);
        }
        out[to] = gaussian_add(out[to], gaussian_scale(curl(p, k), vector[from], mod), mod);
    }
    EACH (k, places->count) {
        const slong to = is_row ? places->at[k].column : places->at[k].row,
                    from = is_row ? places->at[k].row : places->at[k].column;
        const gaussian commutator =
            gaussian_sub(gaussian_mul(entries[2 * k + 1], once[2 * from], mod),
                         gaussian_mul(entries[2 * k], once[2 * from + 1], mod), mod);
        out[to] = (is_row ? gaussian_sub : gaussian_add)(out[to], commutator, mod);
    }
    return out;
}

/* The row is known to fail at this point, so it does for some pair of variables. */
static void locate_failure(curvature_report *report, const connection_sample *sample, slong rank,
                           nmod_t mod) {
    OWNED ulong *unit = NEW(ulong, rank);
    unit[report->row] = 1;
    for (report->first = 0; report->first < sample->vars; report->first++)
        for (report->second = report->first + 1; report->second < sample->vars; report->second++) {
            ulong u[LIMIT_SYMBOLS] = {0}, v[LIMIT_SYMBOLS] = {0};
            u[report->first] = v[report->second] = 1;
            OWNED gaussian *row = apply_curvature(&(plane){sample, mod, {u, v}}, unit, rank, true);
            for (report->column = 0; report->column < rank; report->column++)
                if (!gaussian_is_zero(row[report->column]))
                    return;
        }
    assert(!"a row fails on a plane, but on no plane of two axes");
}

/* False if the point lay on a pole. */
static bool try_point(curvature_report *report, wc_context *context, const wc_document *document) {
    const slong rank = document_rank(document), vars = document->R->vars;
    SCOPED(root_site_clear) root_site at;
    SCOPED(connection_sample_clear) connection_sample sample = {0};
    root_site_init(&at, document->R, &context->random);
    if (!sample_connection(&sample, document, &at))
        return false;
    OWNED ulong *u = random_point(&context->random, vars, at.mod),
                *v = random_point(&context->random, vars, at.mod),
                *vector = random_point(&context->random, rank, at.mod);
    OWNED gaussian *result =
        apply_curvature(&(plane){&sample, at.mod, {u, v}}, vector, rank, false);
    for (slong row = rank - 1; row >= 0; row--)
        if (!gaussian_is_zero(result[row])) {
            report->fails[row] = true;
            report->row = row;
        }
    if (report->row >= 0)
        locate_failure(report, &sample, rank, at.mod);
    return true;
}

/* Matrices, exactly */

typedef struct {
    const wc_document *document;
    curvature_report *rows; /* one for each */
} matrix_check;

/* An entry of d_i A_j + A_j A_i. */
static void one_side(ratfun *out, const wc_document *document, slong i, slong j, slong row,
                     slong column) {
    const ring *R = document->R;
    ratfun_list sum = {0};
    algebraic_derivative(out, entry(document->connection + j, row, column), i, R);
    sum_add(&sum, out, R->F);
    EACH (k, document_rank(document))
        sum_add_product(&sum, entry(document->connection + j, row, k),
                        entry(document->connection + i, k, column), R->F);
    algebraic_sum_finish(out, &sum, R);
}

static void check_row(void *data, slong row, slong worker) {
    (void)worker;
    const matrix_check *job = data;
    const ring *R = job->document->R;
    LOCAL_RATFUN(side, R->F);
    LOCAL_RATFUN(other, R->F);
    job->rows[row].row = -1;
    EACH (i, R->vars)
        for (slong j = i + 1; j < R->vars; j++)
            EACH (column, document_rank(job->document)) {
                one_side(&side, job->document, i, j, row, column);
                one_side(&other, job->document, j, i, row, column);
                if (!ratfun_equal(&side, &other, R->F)) {
                    job->rows[row] = (curvature_report){NULL, row, column, i, j};
                    return;
                }
            }
}

static void find_matrix_curvature(curvature_report *report, const wc_context *context,
                                  const wc_document *document) {
    const slong rank = document_rank(document);
    OWNED curvature_report *rows = NEW(curvature_report, rank);
    parallel_for(context, (loop){check_row, &(matrix_check){document, rows}, rank,
                                 1000 * matrix_words(document->connection), "exact conditions"});
    for (slong row = rank - 1; row >= 0; row--)
        if (rows[row].row >= 0) {
            rows[row].fails = report->fails;
            *report = rows[row];
            report->fails[row] = true;
        }
}

/* The verdict */

static void list_rows(wc_verdict *verdict, const bool *fails, slong rank) {
    OWNED buffer text = {0};
    json_t *rows = json_array();
    EACH (row, rank) {
        if (!fails[row])
            continue;
        if (json_array_size(rows) < LISTED)
            put_format(&text, "%s%ld", text.count ? ", " : "", row + 1);
        json_array_append_new(rows, json_integer(row + 1));
    }
    if (json_array_size(rows) > LISTED)
        put_format(&text, " and %zu more", json_array_size(rows) - LISTED);
    verdict_say(verdict, "failing rows: %s", buffer_string(&text));
    json_object_set_new(verdict->fields, "rows", rows);
}

/* A mistake in a letter spoils the rows that use it. So a letter that a sound row uses is sound. */
static void list_letters(wc_verdict *verdict, const bool *fails, const wc_document *document) {
    const dlog_form *form = &document->dlog;
    const operator_list *letters = document->lists + LETTERS;
    OWNED bool *is_used = NEW(bool, letters->items.count),
               *is_sound = NEW(bool, letters->items.count);
    EACH (t, form->places.count) {
        is_used[form->places.at[t].letter] = true;
        is_sound[form->places.at[t].letter] |= !fails[form->places.at[t].row];
    }
    json_t *suspects = json_array();
    OWNED buffer shown = {0};
    EACH (k, letters->items.count) {
        if (!is_used[k] || is_sound[k])
            continue;
        const char *label = k < form->labels.count ? form->labels.at[k] : "";
        const char *position = k < letters->positions.count ? letters->positions.at[k] : "";
        show_function(&shown, document_letter(document, k), document->R);
        if (!json_array_size(suspects))
            verdict_say(verdict, "letters that only those rows use:");
        if (json_array_size(suspects) < LISTED)
            verdict_say(verdict, "  %s%s%s%s%s", position, *position ? ": " : "", label,
                        *label ? " = " : "", shown.at);
        json_array_append_new(suspects,
                              json_pack("{sIss}", "number", (json_int_t)k + 1, "name", label));
    }
    if (json_array_size(suspects) > LISTED)
        verdict_say(verdict, "  and %zu more", json_array_size(suspects) - LISTED);
    if (!json_array_size(suspects))
        verdict_say(
            verdict,
            "each of their letters is used by a sound row too, so look at the coefficients");
    json_object_set_new(verdict->fields, "suspects", suspects);
}

static void deny(wc_verdict *verdict, const curvature_report *report, const wc_document *document) {
    const char *x = document->R->names.at[report->first],
               *y = document->R->names.at[report->second];
    verdict_deny_condition(verdict, x, y, report->row, report->column);
    list_rows(verdict, report->fails, document_rank(document));
    if (document->dlog.present)
        list_letters(verdict, report->fails, document);
}

wc_status check_curvature(wc_verdict *verdict, bool *proved, wc_context *context,
                          const wc_document *document, bool exact) {
    const ring *R = document->R;
    *proved = true;
    if (R->vars < 2 || !document_rank(document))
        return WC_OK;
    OWNED bool *fails = NEW(bool, document_rank(document));
    curvature_report report = {.fails = fails, .row = -1};
    problem_size size = {0};
    measure_connection(&size, document);
    slong points = context->engine == ENGINE_EXACT ? 0 : points_needed(size, R);
    *proved = exact || !points;
    if (points)
        reseed(context, document_digest(document));
    while (points && report.row < 0)
        points -= try_point(&report, context, document);
    if (*proved && report.row < 0)
        (document->dlog.present ? find_dlog_curvature : find_matrix_curvature)(&report, context,
                                                                               document);
    if (report.row >= 0)
        deny(verdict, &report, document);
    return conclude(context, R, WC_OK);
}

#include "format/several.h"

#include "source/function.h"

/* DiffExp keeps the coefficient of eps^K in the matrix of VAR in the file dVAR_K.m. */
typedef struct {
    excerpt variable;
    slong eps_power;
} series_term;

static bool is_series_term(series_term *term, const char *path) {
    enum { LONGEST_POWER = 4 };
    const char *slash = path ? strrchr(path, '/') : NULL;
    const excerpt file = excerpt_of(slash ? slash + 1 : path ? path : "");
    const char *underscore = strrchr(file.start, '_');
    if (*file.start != 'd' || !underscore)
        return false;
    const char *end = digits_end(underscore + 1, file.end);
    term->variable = excerpt_between(file, file.start + 1, underscore);
    term->eps_power = strtol(underscore + 1, NULL, 10);
    return is_name(term->variable) && end > underscore + 1 &&
           end - underscore <= LONGEST_POWER + 1 && strcmp(end, ".m") == 0;
}

/* With --vars x_1,x_2, the files dx_1.m and dx_2.m are just their matrices. */
static bool is_series(const wc_context *context, const wc_text *inputs, slong count) {
    const char *vars = context->settings[SETTING_VARS];
    EACH (k, count) {
        series_term term;
        if (!is_series_term(&term, inputs[k].name))
            return false;
        OWNED char *variable = excerpt_copy(term.variable);
        if (vars && !find_name(excerpt_of(vars), variable))
            return false;
    }
    return true;
}

void note_lone_series_term(const draft *d, const wc_text *input) {
    series_term term;
    if (d->connection.count == 1 && is_series_term(&term, input->name) && term.eps_power)
        note_at(d->context, d->connection.at[0].where,
                "read this matrix as it stands; only together with the other files dVAR_K.m is it "
                "the coefficient of eps^%ld",
                term.eps_power);
}

static bool is_no_regulator(void *found, excerpt name, bool differentiated) {
    (void)differentiated;
    if (is_epsilon_name(name))
        *(excerpt *)found = name;
    return !is_epsilon_name(name);
}

static wc_status label_series(draft *d, const wc_text *inputs) {
    EACH (k, d->connection.count) {
        block *b = d->connection.at + k;
        series_term term = {0};
        is_series_term(&term, inputs[k].name);
        OWNED char *variable = excerpt_copy(term.variable);
        b->label = draft_add_text(d, inputs[k].name, variable);
        b->eps_power = term.eps_power;
        EACH (j, k)
            if (excerpts_equal(d->connection.at[j].label, b->label) &&
                d->connection.at[j].eps_power == b->eps_power)
                return REFUSE_AT(d->context, b->where, "this term of the series is given twice");
        excerpt regulator;
        EACH (j, b->items.count)
            if (!visit_names(b->items.at[j], d->syntax, is_no_regulator, &regulator))
                return REFUSE_AT(d->context, regulator,
                                 "a file dVAR_K.m holds the coefficient of eps^K, but this one has "
                                 "%.*s; rename the files if they are whole matrices",
                                 QUOTE(regulator));
    }
    const char *named = d->context->settings[SETTING_EPS];
    d->regulator = draft_add_text(d, inputs[0].name, named ? named : "eps");
    PUSH(d->mentioned.items, d->regulator);
    note_at(d->context, d->connection.at[0].where,
            "read each file dVAR_K.m as the coefficient of %s^K in the matrix of VAR",
            d->regulator.start);
    return WC_OK;
}

static bool starts_with_kira(wc_context *context, const wc_text *inputs, const char *format_name) {
    if (format_name)
        return strcmp(format_name, "kira") == 0;
    enum { EXAMINED_BYTES = 1 << 16 };
    const wc_text start = {inputs->name, inputs->bytes, FLINT_MIN(inputs->size, EXAMINED_BYTES)};
    LOCAL_SOURCE text = NULL;
    return source_new(&text, context, &start) == WC_OK && has_kira_key(whole_source(text));
}

static wc_status read_kira_inputs(draft *d, const wc_text *inputs, slong count) {
    OWNED excerpt_list texts = {0};
    EACH (k, count) {
        PUSH(texts, (excerpt){0});
        TRY(draft_add_source(d, inputs + k, &LAST(texts)));
    }
    return read_kira_files(d, &texts);
}

wc_status read_several(draft *d, const wc_text *inputs, slong count, const char *format_name) {
    if (starts_with_kira(d->context, inputs, format_name))
        return read_kira_inputs(d, inputs, count);
    d->expect = EXPECT_PART_OF_CONNECTION;
    dialect first = {0};
    slong equations = 0;
    EACH (k, count) {
        const slong sources = d->sources.count;
        TRY(read_draft(d, inputs + k, format_name));
        const excerpt text = trimmed(whole_source(d->sources.at[sources]));
        const bool has_equations = d->lists[IDEAL].items.count > equations &&
                                   !d->connection.count && has_function_derivative(text, d->syntax);
        const bool has_matrix = d->connection.count == k + 1 && !d->lists[IDEAL].present;
        if ((!has_matrix && !has_equations) || d->header[KEY_VARS].present)
            return REFUSE_AT(d->context, text,
                             "when several files are given, each must hold one bare matrix, or "
                             "each a list of equations");
        if (k && first.rules != d->syntax.rules)
            return REFUSE_AT(d->context, text, "this file is in another format than the first");
        first = d->syntax;
        equations = d->lists[IDEAL].items.count;
    }
    if (equations)
        return WC_OK;
    if (is_series(d->context, inputs, count))
        return label_series(d, inputs);
    if (!d->context->settings[SETTING_VARS])
        return REFUSE_AT(d->context, d->connection.at[0].where,
                         "the files do not say which variable each belongs to; name them, in "
                         "order, with --vars");
    return WC_OK;
}

#include "integrate/merging.h"

#include <jansson.h>

enum { MARGIN_BITS = 1 };

static void json_release(json_t **value) {
    json_decref(*value);
}
#define LOCAL_JSON SCOPED(json_release) json_t *

/* The strings and the objects are borrowed from the text's. */
typedef struct {
    json_int_t version, part, parts, digits, first_order;
    const char *job, *regulator, *seal;
    json_t *at, *rows;
} share_fields;

static bool unpack_share(share_fields *s, json_t *root) {
    *s = (share_fields){0};
    return !json_unpack(root, "{s:I, s:[II!], s:s, s:I, s:s, s?s, s:I, s:o, s:o !}",
                        "wc-share-of-values", &s->version, "part", &s->part, &s->parts, "job",
                        &s->job, "digits", &s->digits, "seal", &s->seal, "eps", &s->regulator,
                        "first-order", &s->first_order, "at", &s->at, "summands", &s->rows) &&
           s->version == 1 && s->part >= 1 && s->part <= s->parts && s->parts <= LIMIT_PARTS &&
           s->digits >= 1 && s->digits <= LIMIT_INTEGRAL_DIGITS &&
           llabs(s->first_order) <= LIMIT_EXPONENT && json_is_object(s->at) &&
           json_array_size(s->rows) > 0 && json_array_size(json_array_get(s->rows, 0)) > 0;
}

/* Null if it has another shape. */
static wc_solution *solution_of_share(const share_fields *s) {
    const slong rank = (slong)json_array_size(s->rows),
                orders = (slong)json_array_size(json_array_get(s->rows, 0));
    EACH (row, rank)
        if ((slong)json_array_size(json_array_get(s->rows, (size_t)row)) != orders)
            return NULL;
    SCOPED(solution_release) wc_solution *read = NEW(wc_solution, 1);
    *read = (wc_solution){rank,
                          1,
                          s->first_order,
                          orders,
                          .regulator = s->regulator ? string_copy(s->regulator) : NULL,
                          .blocks = 1,
                          .numbers = NEW(decimal_ball, rank * orders),
                          .share = {s->part, s->parts, s->digits, strtoull(s->job, NULL, 16)}};
    EACH (row, rank)
        EACH (a, orders) {
            const char *re, *im, *error;
            if (json_unpack(json_array_get(json_array_get(s->rows, (size_t)row), (size_t)a),
                            "[sss!]", &re, &im, &error))
                return NULL;
            read->numbers[row * orders + a] =
                (decimal_ball){string_copy(re), string_copy(im), string_copy(error)};
        }
    const char *name;
    json_t *coordinate;
    json_object_foreach(s->at, name, coordinate) {
        if (!json_is_string(coordinate))
            return NULL;
        PUSH(read->variables, string_copy(name));
        PUSH(read->points, string_copy(json_string_value(coordinate)));
    }
    wc_solution *whole = read;
    read = NULL;
    return whole;
}

static wc_status read_share(wc_solution **share, wc_context *context, const wc_text *text) {
    json_error_t error;
    LOCAL_JSON root = json_loadb(text->bytes, text->size, JSON_REJECT_DUPLICATES, &error);
    if (!root)
        return REFUSE(context, "%s:%d:%d: this is no whole share of an integral: %s", text->name,
                      error.line, error.column, error.text);
    share_fields s;
    *share = unpack_share(&s, root) ? solution_of_share(&s) : NULL;
    return *share && solution_seal(*share) == strtoull(s.seal, NULL, 16)
               ? WC_OK
               : REFUSE(context, "%s:1:1: this share is damaged, or is not one of wc-integrate",
                        text->name);
}

typedef VEC(wc_solution *) solution_list;

static void solutions_clear(solution_list *list) {
    EACH (k, list->count)
        wc_solution_free(list->at[k]);
    flint_free(list->at);
}

static wc_status check_shares(const solution_list *all, wc_context *context, const wc_text *texts) {
    const wc_solution *first = all->at[0];
    OWNED bool *is_there = NEW(bool, first->share.parts);
    EACH (k, all->count) {
        const wc_solution *s = all->at[k];
        if (s->share.job != first->share.job || s->share.parts != first->share.parts ||
            s->rank != first->rank ||
            s->first_order + s->orders != first->first_order + first->orders)
            return REFUSE(context,
                          "%s:1:1: this share is from another job than %s; all need the same "
                          "input, options and seed",
                          texts[k].name, texts->name);
        if (is_there[s->share.part - 1])
            return REFUSE(context, "%s:1:1: share %ld is there twice", texts[k].name,
                          s->share.part);
        is_there[s->share.part - 1] = true;
    }
    EACH (k, first->share.parts)
        if (!is_there[k])
            return REFUSE(context, "share %ld of %ld is missing", k + 1, first->share.parts);
    return WC_OK;
}

/* False if a number is none. */
static bool add_share(table *T, const wc_solution *s) {
    LOCAL_ACB(x);
    EACH (row, s->rank)
        EACH (a, s->orders) {
            const decimal_ball *number = s->numbers + row * s->orders + a;
            const slong k = table_index(T, row, 0, s->first_order + a - T->first_order),
                        precision = 4 * (slong)FLINT_MAX(strlen(number->re), strlen(number->im)) +
                                    4 * s->share.digits + FLINT_BITS;
            LOCAL_MAG(error);
            if (!from_decimal(x, error, number, precision))
                return false;
            acb_add(T->middles.at + k, T->middles.at + k, x, 2 * precision);
            mag_add(T->errors.at + k, T->errors.at + k, error);
            move_radius(T->errors.at + k, T->middles.at + k);
        }
    return true;
}

wc_status merge_values(wc_solution **solution, wc_context *context, const wc_text *shares,
                       slong count) {
    SCOPED(solutions_clear) solution_list all = {0};
    if (!count)
        return REFUSE(context, "there are no shares");
    EACH (k, count) {
        PUSH(all, NULL);
        TRY(read_share(&LAST(all), context, shares + k));
    }
    TRY(check_shares(&all, context, shares));
    wc_solution *first = all.at[0];
    slong lowest = first->first_order;
    EACH (k, count)
        lowest = FLINT_MIN(lowest, all.at[k]->first_order);
    LOCAL_TABLE T = table_of_zeros(first->rank, lowest, first->first_order + first->orders - 1);
    EACH (k, count)
        if (!add_share(&T, all.at[k]))
            return REFUSE(context, "%s:1:1: this share has something else in the place of a number",
                          shares[k].name);
    if (table_shortfall(&T, first->share.digits, MARGIN_BITS))
        note(context, "the shares fall short of %ld digits, as their errors say; ask for more",
             first->share.digits);
    table_round_to_zero(&T, 0);
    *solution = solution_of_table(&T, first->regulator, first->share.digits);
    SWAP((*solution)->variables, first->variables);
    SWAP((*solution)->points, first->points);
    return WC_OK;
}

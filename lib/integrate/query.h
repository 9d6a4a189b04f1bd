/* What wc-integrate is asked: the point, the digits and the orders. */
#pragma once

#include "adjoint/adjoint.h"
#include "document/document.h"
#include "formula/formula.h"

/* A number may have to be found as the constant term of a series, in a regulator that the user does
 * not see. That either moves the user's regulator from its value, or the exponents of the
 * variables. */
typedef enum { NO_AID, SHIFTED_REGULATOR, TILTED_EXPONENTS } aid;

typedef struct {
    wc_context *context;
    const wc_document *document;
    slong digits, last_order;
    bool shows_series, expands;
    bool has_fixed_regulator, has_noted_cut, has_doubtful_limit;
    aid helped_by;
    space S;            /* its variables are all the symbols of the document */
    ratfun_list values; /* by symbol, in the space, as they are used */
    ratfun_list typed;  /* and as they were given */
    bool *has_value;
    ratfun_list sides;     /* what gets +i0 */
    int *side_of;          /* by symbol: the sign of its i0, or 0 */
    ring *R;               /* of the ground field */
    ratfun_list constants; /* its further symbols, in the space */
    work_share share;
    ground G;
    substitution into_space, from_space; /* for the ground field */
} query;

/* It must not be moved. Clear it whatever the status. */
wc_status query_init(query *Q, wc_context *context, const wc_document *document, aid helped_by);
void query_clear(query *Q);
/* The value of one of the document's symbols, in the ground field. */
ratfun ground_value(query *Q, slong symbol);
/* Refuses a function that has a symbol without a value. The document's come after `offset` others.
 */
wc_status require_values(const query *Q, const ratfun *f, slong offset, const field *F);
/* For a function of the document's symbols. The name is for the message at a pole. */
wc_status in_ground(ratfun *out, query *Q, const ratfun *f, const field *F, const char *name);
/* Whether a family's dimension is a number at which some of its integrals may have poles. */
bool has_special_dimension(query *Q);
/* Uses what is known of the constants, such as I^2 = -1. False on a division by 0. */
bool simplify_constants(ratfun *f, query *Q);
/* For a function in the ground field that is free of the abscissa, and has been simplified. */
void series_of(series *out, query *Q, const ratfun *f, series_setting with);
static inline series_setting query_setting(const query *Q, slong precision, slong length) {
    return (series_setting){{&Q->S, NULL, precision}, Q->expands ? length : 1};
}

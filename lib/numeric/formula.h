/* Reading the expressions of values, points and rules. */
#pragma once

#include "document/scan.h"
#include "numeric/germ.h"

typedef struct {
    wc_context *context;
    germ_setting where;
    const name_list *names;
    const ratfun_list *meanings; /* of the names */
    const ratfun *regulator;     /* what its usual names mean otherwise; null for nothing */
    bool drops_uncertainty;      /* takes each uncertain number for its midpoint */
    bool met_uncertainty;
} formula_reader;

wc_status read_formula(germ *out, formula_reader *reader, excerpt text);
/* For a reader without `along`. */
wc_status read_exact_formula(ratfun *out, formula_reader *reader, excerpt text);

/* The state that the parts of the expression parser share. */
#pragma once

#include "document/value.h"

typedef struct {
    excerpt text;
    const char *at;
    const vocabulary *words;
    const ring *R;
    complaint *why;
    slong depth;
    bool derivatives_allowed;
} parser;

/* Returns false, having kept the first complaint. */
bool complain(parser *p, const char *at, const char *format, ...) PRINTF_LIKE(3);
/* True if `why` is null; otherwise complains. */
bool proceed_unless(parser *p, const char *at, const char *why);
bool complain_unexpected(parser *p, const char *expected);

static inline char peek(parser *p) {
    p->at = skip_space(p->at, p->text.end);
    return (char)(p->at < p->text.end ? *p->at : 0);
}

/* The size of the superscript at the cursor, whose plain form goes to *plain; 0 if there is none.
 */
int superscript(const parser *p, char *plain);
/* Enters one more level of nesting; the caller leaves it. */
bool descend(parser *p);
void negate(value *v, const ring *R);
bool parse_product(parser *p, value *out);
bool parse_sum(parser *p, op *out);
/* A sum that stays factored if it has one term. */
bool parse_group(parser *p, value *out);
/* A number, a name, a derivative, or a sum in parentheses. */
bool parse_atom(parser *p, value *out);

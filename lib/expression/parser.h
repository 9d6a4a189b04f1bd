/* The state that the parts of the expression parser share. */
#pragma once

#include "expression/value.h"

typedef struct {
    excerpt text;
    const char *at;
    const vocabulary *words;
    const ring *R;
    expression_rules rules;
    product_rule products;
    const name_list *truncating; /* see arithmetic_rules; or null */
    complaint *why;
    const char
        *assumes_real; /* null, or an integrand's first power that is split for real symbols */
    slong depth;
    bool derivatives_allowed;
    bool in_exponent; /* and not inside brackets there */
} parser;

/* A function of the parser returns false exactly if there is a complaint. The first one is kept. */
bool complain_with(parser *p, wc_status status, const char *at, const char *format, ...)
    PRINTF_LIKE(4);
#define complain(p, at, ...) complain_with(p, WC_BAD_INPUT, at, __VA_ARGS__)
#define complain_of_limit(p, at, ...) complain_with(p, WC_GAVE_UP, at, __VA_ARGS__)
/* True if `why` is null; otherwise complains. */
bool proceed_unless(parser *p, const char *at, const refusal *why);
/* The end of a complaint about a function. */
const char *what_is_supported(const parser *p);
bool complain_unexpected(parser *p, const char *expected);
/* `how` completes the sentence, as in "it divides by" an unknown function. */
bool complain_not_linear(parser *p, const char *at, const char *how);

/* Whether derivatives stand for unknown functions or for logarithms, and so must not multiply. */
static inline bool is_linear(const parser *p) {
    return p->words->unknowns || p->words->extension;
}
static inline char peek(parser *p) {
    p->at = skip_space(p->at, p->text.end);
    return (char)(p->at < p->text.end ? *p->at : 0);
}
static inline excerpt rest_of(const parser *p) {
    return excerpt_from(p->text, p->at);
}

/* Enters one more level of nesting; the caller leaves it. */
bool descend(parser *p);
void negate(value *v, const ring *R);
/* Marks v as one of Singular's machine integers, or complains that it would overflow. */
bool set_machine_integer(parser *p, value *v, double integer, const char *at);

bool parse_product(parser *p, value *out);
/* op_tidy, unless the common denominators would be too large. */
bool tidy_terms(parser *p, op *terms, const char *start);
/* A sum that stays factored if it has one term. */
bool parse_group(parser *p, value *out);
/* A number, a name, a derivative, or a sum in parentheses. */
bool parse_atom(parser *p, value *out);
/* The whole of a piece of the text, as a sum. The cursor stays where it is. */
bool parse_piece(const parser *p, value *out, excerpt piece);
/* The same for an integer that may serve as an exponent. */
bool parse_exponent_piece(const parser *p, slong *exponent, excerpt piece);
/* The derivative by the variable of this name, or x*dx if `euler`. */
bool set_derivative(parser *p, value *out, excerpt variable, bool euler);

/* Each of these leaves *is_there false, and succeeds, if its notation is not at the cursor. */
bool parse_ore_polynomial(parser *p, value *out, bool *is_there);
bool parse_unknown(parser *p, value *out, bool *is_there);
bool parse_extended_name(parser *p, value *out, excerpt name, bool *is_there);
bool parse_twist_name(parser *p, value *out, excerpt name, bool *is_there);
/* In an integrand: a power whose exponent is no integer. */
bool raise_to_function(parser *p, value *v, const ratfun *exponent, const char *at);
/* Spoils v, which has no derivatives. */
bool expand_function(parser *p, ratfun *out, value *v, const char *at);
/* With an extension: replaces v by its square root. */
bool take_root(parser *p, value *v, const char *at);
/* With an extension: replaces P by a derivative of it, as in an equation. */
bool differentiate_with_roots(parser *p, op *P, slong variable, slong order, const char *at);
/* With an extension: brings a whole expression to the shape that its role asks for. */
bool finish_extended(parser *p, op *P, expression_role role);
/* Whether the text has one of the unknown functions. */
bool has_unknown(excerpt text, const vocabulary *words);

/* Expressions, in the spelling of any of the formats. */
#pragma once

#include "document/definition.h"
#include "document/dialect.h"

/* The unknown functions of equations, which all take the same arguments. See equation.c. */
typedef struct {
    name_list names;
    excerpt_list arguments;
} unknown_functions;

/* A name that a script or a guess gives to the derivative by a variable. */
typedef struct {
    excerpt variable, name;
} derivative_name;
typedef VEC(derivative_name) derivative_names;

/* What names mean. Several threads may parse with one. */
typedef struct {
    const ring *R;
    dialect syntax;
    const definition_list *definitions; /* null unless some are needed, which have their values */
    const unknown_functions *unknowns;  /* null unless the text is an equation in them */
    bool has_redefined_names;           /* some definition has one of the names below */
    name_list names;
    int_list meanings; /* a symbol, or the complement of a variable for its derivative */
    map index;
} vocabulary;

enum { NO_MEANING = INT32_MIN };

/* The last two may be null. */
void vocabulary_init(vocabulary *words, const ring *R, dialect syntax,
                     const derivative_names *derivatives, const definition_list *definitions);
void vocabulary_clear(vocabulary *words);
int32_t vocabulary_find(const vocabulary *words, const char *start, const char *end);

/* A status and its message, held back: threads parse side by side, and only the first failure in
 * the text goes to the context. Its owner frees the message. */
typedef struct {
    wc_status status;
    const char *at;
    buffer message;
} complaint;

/* `in` is any excerpt of the source that was parsed. */
wc_status refuse_complaint(wc_context *context, excerpt in, complaint *why);

/* One piece of text to parse. */
typedef struct {
    excerpt text;
    bool derivatives_allowed;
    const arithmetic_rules *rules; /* or null */
} parse_request;

/* Where derivatives are allowed, P = Q is read as P - Q. */
bool parse_operator(op *out, complaint *why, parse_request request, const vocabulary *words);
/* Gives each needed definition its value, unless they have them. */
wc_status evaluate_definitions(definition_list *list, wc_context *context, const vocabulary *words);
wc_status parse_number(wc_context *context, fmpq_t out, excerpt text);

/* Expressions, in the spelling of any of the formats.
 *
 * One parser serves them all, set up by a dialect and a vocabulary; parser.h joins its files. A
 * product stays factored until it is needed (value.h), and its size is bounded before it is
 * multiplied out (extent.h). Names may have values from a script (definition.h) or from rules
 * (rule.h).
 *
 * The parser runs in threads, so it holds its status and message in a `complaint` until the first
 * failure in the text is known. */
#pragma once

#include "algebraic/roots.h"
#include "document/integral.h"
#include "expression/definition.h"
#include "expression/rule.h"

/* The unknown functions of equations, which all take the same arguments. See equation.c. */
typedef struct {
    name_list names;
    excerpt_list arguments;
    excerpt_list heads; /* of those that have a label in the place of arguments */
} unknown_functions;

/* A name that a script or a guess gives to the derivative by a variable. */
typedef struct {
    excerpt variable, name;
} derivative_name;
typedef VEC(derivative_name) derivative_names;

typedef struct {
    int32_t logarithm;
    const char *end; /* of its brackets */
} logarithm_use;

/* What a parser needs for roots, logarithms and rules. See extension.h. */
typedef struct {
    const rule_book *rules;
    root_builder *roots;
    bool may_adjoin; /* false while several threads parse */
    VEC(logarithm_use) uses;
    map use_index; /* by the address of the name Log */
} extension_words;

/* What names mean. Several threads may parse with one. */
typedef struct {
    const ring *R;
    dialect syntax;
    const definition_list *definitions; /* null unless some are needed, which have their values */
    const unknown_functions *unknowns;  /* null unless the text is an equation in them */
    const extension_words *extension;   /* or null */
    integral *integrand;                /* null unless the text is the integrand of this */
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

/* With an extension: an entry is reduced, a radicand gives its root, and the others are tidy. */
typedef enum { AS_ENTRY, AS_LETTER, AS_RULE, AS_RADICAND } expression_role;

/* One piece of text to parse. */
typedef struct {
    excerpt text;
    bool derivatives_allowed;
    const arithmetic_rules *rules; /* or null */
    expression_role role;
} parse_request;

/* Where derivatives are allowed, P = Q is read as P - Q. */
bool parse_operator(op *out, complaint *why, parse_request request, const vocabulary *words);
/* The words are those of an integrand. */
wc_status parse_integrand(wc_context *context, ratfun *rational, twist_list *twists, excerpt text,
                          const vocabulary *words);
/* Gives each needed definition its value, unless they have them. */
wc_status evaluate_definitions(definition_list *list, wc_context *context, const vocabulary *words);
/* A rational function, which has no derivatives. */
wc_status parse_function(wc_context *context, ratfun *out, excerpt text, const vocabulary *words);
wc_status parse_number(wc_context *context, fmpq_t out, excerpt text);

/* Expressions, in the spelling of any of the formats. */
#pragma once

#include "document/scan.h"
#include "weyl/operator.h"

/* What dx*x means: x*dx + 1, or x*dx, or it is refused because the format was only guessed. */
typedef enum { PRODUCTS_ORDERED, PRODUCTS_COMMUTE, PRODUCTS_UNSURE } product_rule;

typedef struct {
    product_rule products;
    const char *prefixes;  /* letters that turn a variable into its derivative */
    const char *constants; /* names of irrational numbers, each between spaces */
    bool mathematica;      /* Der[x], ** between operators, a space as product, 2*^3 */
    bool short_monomials;  /* Singular's 2x3d */
} dialect;

typedef struct {
    excerpt name, body;
    bool evaluated;
    op value;
} definition;

/* Named expressions of a script, in its order. */
typedef struct {
    VEC(definition) all;
    map latest;     /* by the hash of the name */
    int_list older; /* the definition that each hides, or -1 */
} definition_list;

void definitions_add(definition_list *list, excerpt name, excerpt body);
/* The one in force where the name stands, or null. */
definition *definitions_find(const definition_list *list, excerpt name);
void definitions_clear(definition_list *list);

/* What names mean. Several threads may parse with one, if it has no definitions. */
typedef struct {
    const ring *R;
    dialect syntax;
    definition_list *definitions; /* or null */
    name_list names;
    int_list meanings; /* a symbol, or the complement of a variable for its derivative */
    map index;
} vocabulary;

/* A name of up to 7 bytes is its own key; those of longer ones have the top bit set. */
static inline ulong name_key(const char *start, const char *end) {
    if (end - start >= 8)
        return hash_bytes(0, start, (size_t)(end - start)) >> 2 | UWORD(1) << 63;
    ulong key = 0;
    for (; start < end; start++)
        key = key << 8 | (unsigned char)*start;
    return key;
}

enum { NO_MEANING = INT32_MIN };

/* derivatives, if not null, gives further names for them in the order of the variables. */
void vocabulary_init(vocabulary *words, const ring *R, dialect syntax, const name_list *derivatives,
                     definition_list *definitions);
void vocabulary_clear(vocabulary *words);
int32_t vocabulary_find(const vocabulary *words, const char *start, const char *end);

typedef struct {
    const char *at;
    buffer message;
} complaint;

/* On failure the caller frees the complaint's message. */
bool parse_operator(op *out, complaint *why, excerpt text, const vocabulary *words,
                    bool derivatives_allowed);
wc_status parse_number(wc_context *context, fmpq_t out, excerpt text);

/* Calls back for each name in an expression. A name inside
 * Der[ ] or after the partial sign is reported as differentiated. Stops when told false. */
typedef bool (*name_visitor)(void *data, excerpt name, bool differentiated);
bool visit_names(excerpt text, dialect syntax, name_visitor visit, void *data);
/* Why a name cannot be a symbol here, or null. `next` is the text after it. */
const char *unsupported_name(excerpt name, const char *next, const char *end, dialect syntax);
/* The end of the number that starts at `at`. */
const char *number_end(const char *at, const char *end, dialect syntax);
/* The variable's name, if Der[x] or a partial sign with x starts at `at`; *next goes after it. */
excerpt derivative_notation(excerpt text, const char *at, const char **next, dialect syntax);

/* What the scripts of other programs share: statements, and nested lists. */
#pragma once

#include "format/format.h"

/* What each section is called in the scripts that we write, and recognize. */
extern const char *const SCRIPT_NAMES[SECTIONS];

typedef struct {
    excerpt name, value; /* the name is empty for a bare value */
} statement;
typedef VEC(statement) statement_list;

/* Cuts at the terminators, and at a line break where a statement can end if `by_line`. */
wc_status split_statements(draft *d, excerpt_list *statements, excerpt text,
                           const char *terminators, bool by_line);
/* Cuts `name = value` or `name := value`. */
statement as_statement(excerpt text);
/* Whether it is a list, an association, or an ideal or matrix made of one. */
bool is_collection(const draft *d, excerpt value);
/* Reads the collections that no later one uses. Those with our names go to their sections; of the
 * others there must be one. */
wc_status read_collections(draft *d, const statement_list *collections);
/* The whole of a script that has only assignments and values. Calls to the functions in the list
 * `ignored` are passed over. */
wc_status read_plain_script(draft *d, excerpt text, const char *terminators, const char *ignored);
/* Sorts a statement into the definitions and the collections. False if it is neither. */
bool file_statement(draft *d, statement s, statement_list *collections);

/* One section as nested lists. The brackets are "{}" or "[]"; a matrix is wrapped in `open` and
 * `close`. */
void put_nested(writing *w, printer *p, section which, const char *brackets, const char *open,
                const char *close, bool always_list);

/* A script has two rings: first a commutative one for all that has a variable in a denominator,
 * then the Weyl algebra for the rest. Generators are scaled to lie in the second. */
typedef struct {
    const char *comment;
    void (*rational_ring)(writing *w, printer *p), (*weyl_algebra)(writing *w, printer *p);
    void (*list)(writing *w, printer *p, section which, const op_list *items);
    void (*matrices)(writing *w, printer *p, section which);
} script_style;

void put_script(writing *w, printer *p, script_style style);
/* A comment line with the values that the document fixes, if it fixes any. */
void put_at_comment(writing *w, const printer *p, const char *mark);
/* The order on the derivatives, as rows of weights for the variables and the derivatives. */
void put_order_rows(writing *w, const char *open, const char *close);
bool is_script_name(const char *name);

/* A Singular ring needs a variable, even if it only holds functions. */
#define SINGULAR_UNUSED "unusedVariable"

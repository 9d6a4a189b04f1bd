/* A document as a reader finds it: pieces of text, not yet evaluated, and no ring.
 *
 * `draft_build` (build.c) makes a document of it:
 *
 * 1. Infer the ring from the header and a survey of the names (infer.c), with the spelling of the
 *    derivatives (spelling.c).
 * 2. Evaluate the definitions that are needed, and then the excerpts in parallel, in the format's
 *    dialect. With roots or logarithms, each of them and each rule is evaluated once, and a
 *    logarithm is a symbol in which an entry must be linear (extension.h). Equations (equation.h),
 *    an integrand (integral_build.h) and a family (feynman_build.h) take ways of their own.
 *
 * A new key of the header takes a member of `header_key`, at the end, and its name in
 * HEADER_KEY_NAMES. The readers of text and JSON then put its list into `header`, for build.c to
 * evaluate. The keys up to KEY_OVER have options that override them, and are in the order of
 * `setting`. */
#pragma once

#include "document/document.h"
#include "expression/expression.h"

typedef struct {
    bool present;
    excerpt where, label; /* the label of a matrix is its variable, and may be empty */
    excerpt_list items;
    slong rows, columns;
    const arithmetic_rules *rules; /* of the ring that a script wrote it in, or null */
    slong eps_power;               /* in a series, the matrix is the coefficient of this power */
    bool is_sparse;
    place_list places; /* if so, that of each item; in dlog: with its letter */
    bool is_evaluated; /* by an extension, in its ring */
    op_list values;
} block;

typedef VEC(block) block_list;
typedef VEC(const block *) block_view;
typedef enum {
    KEY_VARS,
    KEY_PARAMS,
    KEY_WEIGHTS,
    KEY_ORDER,
    KEY_AT,
    KEY_OVER,
    KEY_ROOTS,
    HEADER_KEYS
} header_key;
extern const char *const HEADER_KEY_NAMES[HEADER_KEYS];

typedef struct {
    bool present;
    excerpt lower, upper;
} written_range;

/* What the caller wants, which settles what a bare list of things is. */
typedef enum {
    EXPECT_ANYTHING,
    EXPECT_OPERATORS,
    EXPECT_MATRIX,
    EXPECT_PART_OF_CONNECTION
} expectation;

typedef struct {
    wc_context *context;
    expectation expect;
    dialect syntax;
    VEC(source *) sources;
    block
        header[HEADER_KEYS]; /* the items of `at` and `roots` alternate between names and values */
    block lists[LISTS], gauge, dlog, factor;
    block integrand, masters;
    VEC(written_range) ranges; /* by name in over: */
    block family[FAMILY_KEYS];
    block master_lines;   /* the masters again, as a family has them: not cut at commas */
    block reductions;     /* their coefficients, row by row */
    excerpt_list reduced; /* the powers of each row */
    block_list connection, residues;
    block mentioned; /* names that the ring must have, although no section shows them */
    definition_list definitions;
    VEC(arithmetic_rules *) rules;
    derivative_names derivatives;
    excerpt regulator; /* if it is not empty, the connection's blocks are a series in it */
    substitution *from_extension; /* while a document is built, for the blocks that have values */
    ulong flipped_signs;          /* see root_builder */
    name_list conventions, relations; /* likewise; building fills them in */
    bool has_indexed_names;
    bool has_chosen_by_name;
    bool is_versioned; /* it says that a tool wrote it */
    bool may_be_empty; /* the document is known to be whole */
} draft;

void draft_clear(draft *d);
wc_status draft_add_source(draft *d, const wc_text *input, excerpt *all);
/* Text that a reader or an option supplies. */
excerpt draft_add_text(draft *d, const char *name, const char *text);
void block_clear(block *b);
void block_list_clear(block_list *list);
/* The row and the column of an item of a matrix. */
dlog_place block_place(const block *b, slong item);
/* The draft's, except that an option has its own. */
dialect block_syntax(const draft *d, const block *b);
wc_status draft_set_integrand(draft *d, excerpt where, excerpt text);
/* The value of a key that is one expression, or a list of names or of powers. The key is open. */
void draft_set_family_key(draft *d, family_key key, excerpt text);
/* Refuses none, and a number that is not the size of the connection. */
wc_status check_master_count(const wc_document *document, const draft *d, slong count);
/* Opens dlog: for a form of that size. */
wc_status draft_open_dlog(draft *d, excerpt where, excerpt size);
/* The row, the column, the letter and the coefficient. */
wc_status draft_add_dlog_term(draft *d, excerpt where, const excerpt_list *parts);
wc_status block_open(draft *d, block *b, excerpt where, const char *key);
block *block_list_add(block_list *list, excerpt where, excerpt label);
/* Refuses a row whose length is not that of the first. */
wc_status block_add_row(draft *d, block *b, excerpt where, const excerpt_list *entries);
/* Replaces a header by a list that is separated by commas, or for names by white space too. */
wc_status draft_set_header(draft *d, header_key key, excerpt where, excerpt list);
/* One element of roots:, which is open. */
wc_status draft_add_root(draft *d, excerpt text);
void draft_add_derivative(draft *d, excerpt variable, excerpt derivative);
/* Moves past a first line of words, with a note. A further test for a title may be given. */
void skip_title(const draft *d, excerpt *text, bool (*is_title)(excerpt line, excerpt rest));
void note_title(const draft *d, excerpt title);
/* All that have expressions for the sections, and no values yet. */
block_view draft_blocks(const draft *d);
bool draft_holds_operators(const draft *d, const block *b);
/* Marks the definitions that those blocks need. */
wc_status draft_need_definitions(draft *d);
/* Then gives names such as x[1] their plain spelling. */
void draft_respell(draft *d);

/* Evaluates it. The context's options override its header. */
wc_status draft_build(wc_document **document, draft *d);
/* Prepares to evaluate a second draft in the ring of a document: that gains the parameters that
 * the draft brings, unless it is closed. */
wc_status draft_widen_ring(draft *d, wc_document *document);
wc_status draft_evaluate_list(operator_list *out, draft *d, const block *b, const ring *R,
                              bool derivatives_allowed);
wc_status draft_evaluate_matrix(matrix *out, draft *d, const block *b, const ring *R);
wc_status draft_evaluate_at(assignment *at, draft *d, const ring *R);

/* The ring that the header and the names in the draft call for. */
wc_status draft_infer_ring(ring **R, draft *d);
/* To a list that starts with the variables, appends the other names that the draft uses, sorted. */
wc_status draft_new_names(name_list *names, draft *d, slong vars);
wc_status check_names(draft *d, name_list *names, const block *declared, slong vars);
/* Refuses names that a text document could not tell from others. */
wc_status check_spellable(const draft *d, const name_list *names, slong vars);
/* Those from `first` on, with x2 before x10. */
void sort_names(name_list *names, slong first);
wc_status refuse_too_many_names(const draft *d, excerpt where);
bool is_epsilon_name(excerpt name);

#define THETA_NAMES " theta θ ϑ vartheta "

/* D, the partial sign or theta, with no variable. */
bool is_bare_derivative(excerpt name);
/* Whether some way of writing makes the name a derivative, in a text that has no ring. */
bool may_be_derivative(excerpt name, excerpt text);

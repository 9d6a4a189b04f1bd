/* A ring and the sections that live in it.
 *
 * This is the data that every tool takes and gives. It knows no format and no parser: of the text
 * that it came from, it keeps only positions for messages, and the bytes if it may have to be read
 * again.
 *
 * A new section that is a list takes a member of `section` before LISTS, and its name at the same
 * place in SECTION_KEYS. It is then read, copied and written with the others; before LETTERS, its
 * items may have derivatives. Any other section needs a member of the document, and a case wherever
 * RESIDUES has one. */
#pragma once

#include "algebraic/dlog.h"
#include "calculus/calc.h"
#include "document/feynman_family.h"
#include "document/integral.h"

/* In the order of writing. The lists come first. */
typedef enum {
    IDEAL,
    GROEBNER,
    WEYL_GROEBNER,
    BASIS,
    OPERATORS,
    LETTERS,
    POLE_ORDERS,
    LISTS,
    CONNECTION = LISTS,
    MATRIX,
    RESIDUES,
    DLOG,
    SECTIONS, /* those so far live in the document's ring, and the others in its integral */
    INTEGRAND = SECTIONS, /* or a Feynman family, with all its keys */
    MASTERS,
    REDUCTIONS, /* of a family */
    ALL_SECTIONS
} section;

extern const char *const SECTION_KEYS[ALL_SECTIONS];

typedef struct {
    bool present;
    op_list items;
    name_list positions; /* of the items, if they were read */
} operator_list;

typedef VEC(matrix) matrix_list;

/* What it takes to read a document again, with other signs for its dependent roots. */
typedef struct {
    text_list inputs;
    char *format;          /* or null */
    name_list conventions; /* where each of those roots stands */
    name_list relations;   /* for each, as root_builder has them */
} reading;

struct wc_document {
    ring *R;
    assignment at;
    operator_list lists[LISTS];
    matrix *connection; /* one for each variable, which may be absent */
    matrix gauge;
    matrix_list residues;   /* one for each letter */
    dlog_form dlog;         /* a connection too, in the place of the matrices */
    integral *integral;     /* or null */
    feynman_family *family; /* or null; never beside an integral */
    reading *origin;        /* null unless it is as it was read, and signs of roots were chosen */
    char *position;         /* of the start */
    char *positions[ALL_SECTIONS]; /* of each section that was read; else null */
    unsigned fresh;                /* a bit for each section that the last computation made */
    slong part, parts;             /* 0 parts unless this is one share of a connection */
};

/* Takes the ring. */
wc_document *document_new(ring *R, const char *position);
static inline void document_release(wc_document **document) {
    wc_document_free(*document);
}
#define LOCAL_DOCUMENT SCOPED(document_release) wc_document *
/* For a document that shares its ring with another. */
void document_free_but_ring(wc_document *document);
static inline void document_release_but_ring(wc_document **document) {
    if (*document)
        document_free_but_ring(*document);
}
#define SHARING_DOCUMENT SCOPED(document_release_but_ring) wc_document *
void operator_list_clear(operator_list *list);
void matrices_clear(matrix_list *list);

bool document_has(const wc_document *document, section which);
/* Where a message about the section should point. */
const char *document_position(const wc_document *document, section which);
/* The size of the connection, whether it has matrices or is a dlog form. */
slong document_rank(const wc_document *document);
/* Whether the variable should have a matrix, given what the document fixes. */
bool document_expects_matrix(const wc_document *document, slong variable);
bool connection_involves(const wc_document *document, slong symbol);
/* Whether it is one of the usual spellings of epsilon. */
bool is_regulator_name(const char *name, size_t size);
/* A letter of the dlog form. */
static inline const ratfun *document_letter(const wc_document *document, slong letter) {
    return document->lists[LETTERS].items.at[letter].coefficients.at;
}
/* All the functions of one section, in lists. For the caller to free. */
typedef VEC(const ratfun_list *) function_view;
function_view section_functions(const wc_document *document, section which);
/* The generators: the ideal, else a Groebner basis. Null if there is neither. */
const operator_list *document_generators(const wc_document *document);
/* Of all that the document says, apart from its names. */
digest document_digest(const wc_document *document);

static inline unsigned bit(section which) {
    return 1U << which;
}
static inline unsigned integral_bits(void) {
    return bit(INTEGRAND) | bit(MASTERS);
}
/* Drops the integrand and the masters, with a note if there are masters. `since` completes it. */
void document_drop_integral(wc_document *document, const wc_context *context, const char *since);
/* The new masters are g times the old ones. g has no roots. */
void document_gauge_masters(wc_document *document, const matrix *g);
/* Gives the copy, whose ring has all the names, the integral or the family. It stays without if one
 * of its other names is taken there. */
void document_copy_integral(wc_document *copy, const wc_document *document);
/* Drops all other sections. The generators become the ideal if that is kept. */
void document_keep(wc_document *document, unsigned sections);
/* These take their contents, and mark the section as fresh. */
void document_set_list(wc_document *document, section which, op_list *items);
void document_set_matrix(wc_document *document, slong variable, matrix A); /* -1: the gauge */

/* A copy of the sections named, in another ring, which it takes. Coefficients go through the map;
 * the matrices of variables that both rings have are carried along. If the map lands on a
 * pole, *pole is set and the copy is unfinished. The integral is left out. */
wc_document *document_map(const wc_document *document, ring *R, substitution *map,
                          unsigned sections, const factor **pole);
/* The same for a ring that has all the names. */
wc_document *document_in_ring(const wc_document *document, ring *R);
/* A copy of some sections, in a ring of its own. */
wc_document *document_copy(const wc_document *document, unsigned sections);
/* Moves the document into a ring that has no other roots than it uses. */
void document_drop_unused_roots(wc_document *document);

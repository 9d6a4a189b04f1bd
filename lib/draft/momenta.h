/* Expressions in momenta.
 *
 * A value is a scalar or a vector. Products are taken from the left, and that of two vectors is
 * their scalar product, so k*p*l*q is (k*p)*(l*q). What has no momentum goes to the parser of
 * expressions. */
#pragma once

#include "draft/draft.h"

typedef struct {
    wc_context *context;
    const feynman_family *K;
    /* Its symbols are the scalar products, by product_index, and then the document's. */
    ring *R;
    slong products; /* how many of them there are */
    vocabulary words;
} momentum_reader;

/* The family has its momenta. */
void momentum_reader_init(momentum_reader *reader, wc_context *context, const feynman_family *K,
                          const ring *of_document);
void momentum_reader_clear(momentum_reader *reader);
/* `what` names the text in a message, as in "a propagator". */
wc_status read_scalar(ratfun *out, const momentum_reader *reader, excerpt text, const char *what);

/* Cuts before each sign of the word list that follows an operand. For the caller to free. */
excerpt_list cut_before(excerpt text, const char *signs);
/* The terms of a sum, each with its sign. For the caller to free. */
excerpt_list signed_terms(excerpt text);

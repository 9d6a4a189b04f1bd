/* A connection with roots, or in dlog form, at a random point. Only entries that are not zero are
 * touched, and nothing is expanded. */
#pragma once

#include "algebraic/point.h"
#include "connection/frame.h"

typedef struct {
    slong vars;
    place_list places;    /* ascending; their letters mean nothing */
    VEC(gaussian) values; /* by place, then by the variable of the matrix */
    VEC(gaussian) slopes; /* then by the variable that differentiates; none for a dlog form */
} connection_sample;

/* False on a pole. The sample starts as zero bytes, and is replaced. */
bool sample_connection(connection_sample *sample, const wc_document *document, root_site *at);
void connection_sample_clear(connection_sample *sample);
void measure_connection(problem_size *size, const wc_document *document);

/* The first entry at which two connections of one size in one ring differ. False if random points
 * cannot decide that within the error bound. */
bool find_difference_at_random(entry_place *place, wc_context *context, const wc_document *first,
                               const wc_document *second);

/* The coordinates x in which an integral with bounds is one over the orthant (orthants.h).
 *
 * The family and its relations live in x, and the document in its own names u. Each is a rational
 * function of the other, so a master goes there and back unchanged. A name that runs over the whole
 * line is its own coordinate: the other orthants differ from this one by the signs of those. */
#pragma once

#include "document/integral.h"

typedef struct {
    const integral *given;
    integral *image;
    substitution back; /* x as functions of u */
    product poles;     /* of u as functions of x: 1 + x for a finite range, and those of bounds */
} coordinates;

coordinates *coordinates_new(const integral *given);
void coordinates_free(coordinates *X);

/* Rewrites masters from x to u. Here and below, null stands for the orthant, where x is u. */
void masters_to_given_names(master_list *masters, coordinates *X);
/* As show_factor, for the factor in u that vanishes where this one in x does. */
const char *show_given_factor(buffer *scratch, const factor *f, const ring *R, coordinates *X);
/* What the name s goes to, as its x goes to 0 or else to infinity. */
const char *end_of_range(const coordinates *X, slong s, bool is_at_0);

/* A routing of the loop momenta in which the propagators are short.
 *
 * Identities and new propagators that are written in it have few terms, and a reduction can be ten
 * times faster for that. Any routing would be right. */
#pragma once

#include "document/feynman_family.h"

typedef struct {
    matrix frame; /* its loop momenta, and then the legs, as sums of the family's momenta */
    matrix lines; /* the momentum of each propagator as a sum of those; 0 if it is no square */
} routing;

routing find_routing(const feynman_family *K, const field *F);
void routing_clear(routing *found);

/* The last check of a gauge matrix, by code that took no part in the search. */
#pragma once

#include "document/document.h"

/* Whether g A + dg = A' g, where `after` has g and A', and `before` has A. The ring of `after` has
 * the same names, and perhaps roots. With a random source it is checked at random points, where g
 * must be invertible too; with null, exactly. */
bool satisfies_gauge_equation(const wc_document *after, const wc_document *before,
                              random_source *random);

/* The one spelling of a Feynman family. */
#pragma once

#include "document/feynman_family.h"

/* Whether the key is written. */
bool family_shows(const feynman_family *K, family_key key);
/* The value of a key. `between` separates the items of a list. */
void print_family_key(buffer *out, const feynman_family *K, family_key key, const char *between,
                      const ring *R);
/* As 1, 1, 0. */
void print_powers(buffer *out, const int32_t *powers, slong count);
/* As s*[1, 1, 0] - eps*[2, 1, 0], with the marks in the place of the brackets. */
void print_power_sum(buffer *out, const power_sum *sum, const char *open, const char *close,
                     printer *p);
/* The same with brackets, also if the master is 0. */
void print_master(buffer *out, const feynman_family *K, slong k, printer *p);
/* The coefficients of a reduction; a 0 if there are no masters. */
void print_reduction(buffer *out, const feynman_family *K, slong k, const char *between,
                     printer *p);
void feynman_family_digest(digest *hash, const feynman_family *K, const ring *R);

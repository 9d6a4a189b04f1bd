/* Maps from one field of rational functions to another. */
#pragma once

#include "field/ratfun.h"

typedef struct {
    const field *from, *to;
    ratfun_list images;   /* of the symbols; 0 until set */
    ratfun_list inverses; /* of the images of factors, by id; 0 until needed */
    /* The symbols that occur go to distinct symbols, so nothing can cancel or split. */
    bool is_renaming;
} substitution;

void substitution_init(substitution *map, const field *from, const field *to);
/* Every symbol to itself. */
void substitution_init_identity(substitution *map, const field *F);
void substitution_clear(substitution *map);
void substitute_poly(ratfun *out, const zpoly *p, const substitution *map);
/* Returns null, or a factor of the denominator whose image is zero. */
const factor *substitute(ratfun *out, const ratfun *f, substitution *map);

/* A basis of a module, and the connection matrices in it. */
#pragma once

#include "connection/system.h"

typedef struct {
    module *M;
    node_list vectors;
    span coordinates;
    bool is_own; /* the vectors are the module's own basis */
} frame;

void frame_init(frame *basis, module *M);
void frame_clear(frame *basis);
#define LOCAL_FRAME(basis, M)                                                                      \
    SCOPED(frame_clear) frame basis;                                                               \
    frame_init(&(basis), M)

/* False, and nothing is added, if the vector depends on those before it. */
bool frame_add(frame *basis, const node *vector);
void frame_add_own(frame *basis);
/* Gives the monomials too. */
void frame_add_standard(frame *basis, tuples *standard);
/* False if the operators are no basis; the reason names the first that is at fault, whose index
 * goes to *culprit. */
bool frame_add_operators(frame *basis, const op_list *operators, buffer *reason, slong *culprit);
/* These need a whole basis. */
void frame_express(frame *basis, node *coordinates, const node *vector);
void frame_connection_row(frame *basis, node *out, slong variable, slong row);

typedef struct {
    slong variable, row, column; /* the variable is -1 for no entry */
} entry_place;

/* The first entry at which the stated matrices differ from the true ones. */
entry_place frame_find_difference(frame *basis, const matrix *connection);
entry_place find_difference(const matrix *first, const matrix *second, const ring *R);

/* A program compiled for replay on blocks of points. */
#pragma once

#include "modular/slp.h"

/* A plan with more slots must not be replayed: their offsets do not fit its code. */
enum { BLOCK = 32, MOST_SLOTS = INT32_MAX / BLOCK };

/* The code is a stream of instructions. A slot holds one value at BLOCK points, and is named by
 * its offset in words.
 *   PLAN_DOT      target, products, scaled, (slot, slot) each product, (constant, slot) each scaled
 *   PLAN_INVERT   count, (target, source) each
 *   PLAN_OUTPUT   slot, row
 * The first slots hold the inputs and then the number 1. */
typedef enum { PLAN_END, PLAN_DOT, PLAN_INVERT, PLAN_OUTPUT } plan_opcode;

typedef struct {
    slp program; /* the part that the outputs need */
    int_list code;
    slong inputs, slots, multiplications;
    int_list zero_rows;       /* outputs that the code does not write */
    node_list constants;      /* in the order in which the code refers to them */
    node_list constant_steps; /* all that they need */
} plan;

void plan_compile(plan *out, const slp *P, const node *outputs, slong count);
void plan_clear(plan *compiled);

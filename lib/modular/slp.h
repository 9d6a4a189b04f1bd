/* Straight-line programs over Q: sums of products, and inverses.
 *
 * A program is a list of steps, each of which uses earlier ones only. It stands for rational
 * functions that would be too large to write down, and can be run at any point modulo any prime.
 * A whole sum of products is one step, so that it needs one reduction modulo the prime. */
#pragma once

#include "base/tuples.h"
#include "field/field.h"

/* A value of a program. Operands always have smaller numbers. */
typedef int32_t node;
typedef int_list node_list;
enum { ZERO = 0, ONE = 1, MINUS_ONE = 2 };

static inline bool node_is_small_constant(node a) {
    return a == ZERO || a == ONE || a == MINUS_ONE;
}
static inline bool nodes_equal(const node *a, const node *b, slong count) {
    return !count || memcmp(a, b, (size_t)count * sizeof *a) == 0;
}
static inline bool nodes_are_zero(const node *vector, slong count) {
    EACH (k, count)
        if (vector[k] != ZERO)
            return false;
    return true;
}

typedef enum { SLP_CONSTANT, SLP_INPUT, SLP_DOT, SLP_INVERSE } slp_kind;

typedef struct {
    uint32_t first; /* the index of the constant, the input or the first operand */
    int32_t count;  /* operands: pairs for a dot, one for an inverse */
    uint8_t kind;
    bool varies; /* with the inputs */
    node base;   /* unless ZERO, this is a derivative of that step, and best computed next to it */
} slp_step;

typedef struct {
    VEC(slp_step) steps;
    node_list operands;
    VEC(fmpq) constants;
    node_list inputs;
    map constant_index, product_index;
} slp;

void slp_init(slp *P);
void slp_clear(slp *P);
#define LOCAL_SLP(P)                                                                               \
    SCOPED(slp_clear) slp P;                                                                       \
    slp_init(&(P))

/* Whether the program is too large to derive another from. Derivatives multiply its size by less
 * than 8, and nodes and operands are numbered in 32 bits. */
static inline bool slp_is_full(const slp *P) {
    return P->operands.count > INT32_MAX / 8;
}

static inline const node *slp_operands(const slp *P, node n) {
    return P->operands.at + (P->steps.at[n].count ? P->steps.at[n].first : 0);
}

static inline void push_pair(node_list *pairs, node a, node b) {
    if (a != ZERO && b != ZERO) {
        PUSH(*pairs, a);
        PUSH(*pairs, b);
    }
}

node slp_input(slp *P);
node slp_constant(slp *P, const fmpq_t c);
node slp_integer(slp *P, slong c);
/* pairs[0] * pairs[1] + pairs[2] * pairs[3] + ..., where count is the length of the array. */
node slp_dot(slp *P, const node *pairs, slong count);
node slp_mul(slp *P, node a, node b);
node slp_power(slp *P, node a, ulong exponent);
node slp_inverse(slp *P, node a);
/* The polynomial at the given value of each symbol. */
node slp_poly(slp *P, const zpoly *p, const node *symbols, const field *F);

/* The steps that the outputs depend on, in ascending order. */
node_list slp_needed(const slp *P, const node *outputs, slong count);
/* Copies what the outputs need into `to`, asking for each input's replacement. */
void slp_copy(slp *to, node *copies, const slp *from, const node *outputs, slong count,
              node (*input)(void *data, slong index), void *data);
/* Derivatives of the outputs along a direction, given by the derivatives of the inputs. */
void slp_slopes(slp *P, node *slopes, const node *outputs, slong count, const node *direction);

/* Fills in values[n] for the listed steps. False on a division by zero. */
bool slp_evaluate(const slp *P, ulong *values, const node_list *steps, const ulong *inputs,
                  nmod_t mod);
/* Likewise the derivatives along a direction, given the values. */
void slp_evaluate_slopes(const slp *P, ulong *slopes, const ulong *values, const node_list *steps,
                         const ulong *direction, nmod_t mod);

/* The sum over pairs of left[pairs[k]] * right[pairs[k + 1]]. */
static inline ulong pairs_value(const node *pairs, slong count, const ulong *left,
                                const ulong *right, nmod_t mod) {
    wide sum = 0;
    for (slong k = 0; k < count; k += 2) {
        sum += (wide)left[pairs[k]] * right[pairs[k + 1]];
        if ((k & 255) == 254) /* 128 products of 120 bits leave room for the carry */
            sum = wide_mod(sum, mod);
    }
    return wide_mod(sum, mod);
}

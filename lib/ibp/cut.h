/* One sector's equations on its cut, where all other sectors count as 0, eliminated at one point
 * modulo a prime.
 *
 * Its integrals are the columns. Those with more dots are the harder, and then those of higher
 * rank. Seeds are added, the simplest first, only until what is asked for is a sum of masters. A
 * master is a column that stayed free although the seeds went well past it. If that was too soon
 * there are more masters than need be, but no equation is false. */
#pragma once

#include "base/heap.h"
#include "calculus/residue.h"
#include "ibp/equations.h"

typedef struct {
    int32_t index;
    ulong value;
} residue_entry;

/* An index may repeat, and then its values add up. */
typedef VEC(residue_entry) residue_sum;

typedef struct {
    equation_kind kind;
    int32_t seed; /* a column */
} equation;

typedef VEC(equation) equation_list;

/* Its row is `scale` times the sum of the equation and of multiples of earlier rows. That has -1 at
 * the pivot, and otherwise simpler columns. */
typedef struct {
    equation source;
    ulong scale;
    slong terms_end, multiples_end;
} cut_rule;

typedef struct {
    ulong weight; /* higher for the harder */
    ulong value;  /* during a reduction */
    int32_t rule; /* or -1 */
    bool is_master, is_queued;
} cut_column;

/* How far the seeds with some number of dots have got. */
typedef struct {
    slong rank; /* of those in the list; all of lower rank are done */
    int_list waiting;
} seed_front;

typedef struct {
    const sector *S;
    nmod_t mod;
    tuples integrals;
    VEC(cut_column) columns;
    VEC(cut_rule) rules;
    residue_sum terms, multiples; /* of all rules */
    VEC(seed_front) fronts;
    heap queue;
    int_list masters; /* simplest first, as they were found */
    slong revisions;  /* how often that list has changed */
    slong depth;      /* of the survey, plus 1; 0 before it */
    slong surveyed;   /* the highest rank whose masters are known */
    bool is_too_large;
} cut;

cut cut_new(const sector *S, slong propagators, nmod_t mod);
void cut_clear(cut *c);
int32_t cut_column_of(cut *c, const int32_t *powers);
/* Appends the sector's columns of this complexity, simplest first. */
void list_columns(int_list *out, cut *c, complexity size);

/* In these two, the maker is on the cut, and on a calculator of residues. */

/* Finds the masters, unless that was done. A greater depth looks harder for relations among them.
 */
void cut_survey(cut *c, equation_maker *maker, slong depth);
/* Reduces the sum to masters, with as many new seeds as it takes. What was added to it is the sum
 * of the rules' equations with the weights. */
void cut_settle(cut *c, equation_maker *maker, residue_sum *sum, residue_sum *weights);
/* The same without new seeds. False if more than masters are left. `weights` may be null. */
bool cut_reduce(cut *c, residue_sum *sum, residue_sum *weights);

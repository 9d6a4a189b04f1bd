/* One sector's equations on its cut, where all other sectors count as 0, eliminated at one point
 * modulo a prime.
 *
 * Its integrals are the columns. Those with more dots are the harder, and then those of higher
 * rank. seeding.h decides which equations it gets. */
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

/* The maker is on the cut, and on a calculator of residues. */
void cut_add_equation(cut *c, equation_maker *maker, equation source);
/* Keeps only so many rules. No master may have been lost since. */
void cut_take_back(cut *c, slong rules);
void cut_declare_master(cut *c, int32_t column);
void cut_forget_master(cut *c, int32_t column);

/* Adds up the values of each column, and drops those that cancel. */
void cut_tidy(cut *c, residue_sum *sum);
/* Leaves the sum in free columns, hardest first, and returns the first that is no master, or -1.
 * What was added to it is the sum of the rules' equations with the weights, which may be null. */
int32_t cut_reduce(cut *c, residue_sum *sum, residue_sum *weights);

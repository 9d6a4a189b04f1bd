/* The seeds of a cut, and its masters.
 *
 * Seeds are added, the cheapest first, only until what is asked for is a sum of masters. A master
 * is a column that stayed free although the seeds went well past it. If that was too soon there are
 * more masters than need be, but no equation is false.
 *
 * The maker is on the cut, and on a calculator of residues. */
#pragma once

#include "ibp/cut.h"

/* Finds the masters, unless that was done. A greater depth looks harder for relations among them.
 */
void cut_survey(cut *c, equation_maker *maker, slong depth);
/* As cut_reduce, with as many new seeds as it takes to leave only masters. */
void cut_settle(cut *c, equation_maker *maker, residue_sum *sum, residue_sum *weights);

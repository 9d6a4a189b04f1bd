/* The choice of a sector's masters among its simple integrals.
 *
 * Where a basis becomes dependent, reductions to it have poles that no integral has. Their factors
 * mix the dimension with the other symbols. To exchange a master for a candidate multiplies the
 * basis's determinant by that candidate's coefficient. So an exchange is good if the coefficient
 * has more such factors below than above (Smirnov and Smirnov, arXiv:2002.08042; Usovitsch,
 * arXiv:2002.08173).
 * Where that makes no difference, fewer dots and numerators are better.
 *
 * This is done on the cut, with numbers for the other symbols. Nothing here affects whether a
 * result is right. */
#pragma once

#include "ibp/descent.h"

/* Appends a basis for the masters that the sector's cut has found. */
setback append_preferred_masters(power_sum_list *masters, descent *D, slong place);

/* The integral over the last piece of the way to an end. */
#pragma once

#include "adjoint/march.h"
#include "adjoint/simple_form.h"

/* Initialises the functional of the output's finite part, from the end to a point. Returns that
 * point, in the stage's own y. The error is infinite if the precision is far too low. */
double leave_end(functional *phi, const end_operator *E, slong output, const mag_t tolerance);

/* A segment's system near t = 0, where it may be singular, as t Z' = B Z with B analytic. */
#pragma once

#include "base/context.h"
#include "segment/segment.h"
#include "splitting/splitting.h"

/* Unknown `row` has the term coefficient t^(shifts[row] + power) Z_column. */
typedef struct {
    slong row, column, power;
    ratfun coefficient;
} gauge_term;

typedef struct {
    segment B;
    slong *shifts;
    VEC(gauge_term) gauge; /* ascending by row */
    slong *gauge_starts;   /* the first term of each row, and then their number */
    /* The same for the unknowns that steps carry, with no shifts. They differ after a view. */
    VEC(gauge_term) step_gauge;
    bool is_mixed; /* the gauge is not diagonal, and suits only the scales it was made for */
    circuit C;
    /* The eigenvalues of B(0) for a regulator of 0, as find_eigenvalues gives them. */
    ratfun_list exponents, other_exponents;
    ratfun_list root_values; /* at 0; the root's own symbol, unless it has been set */
    bool needs_roots;        /* the exponents wait for those */
    fmpq reach;              /* how far from 0 the series may be summed */
    /* Null, unless the caller sets a centered one. It is freed with the origin. */
    abscissa *abscissa;
} origin;

/* `where` names the point in messages. The reach is at most `longest`. The scales rid the segment
 * of poles in the regulator. */
wc_status origin_new(origin **out, wc_context *context, const segment *M, const slong *scales,
                     const fmpq_t longest, const char *where);
/* From now on the gauge gives T times the segment's unknowns. T is polynomial in t, and regular. */
void origin_set_view(origin *o, const matrix *T);
void origin_free(origin *o);
/* A bit for each root that B(0) has, for any regulator. */
ulong origin_residue_roots(const origin *o);
/* Makes the values of the roots in B(0) exact. The balls tell their signs. */
wc_status origin_set_roots(origin *o, wc_context *context, const slong *scales, const balls *roots);
/* In a coefficient of a series at 0, a root's symbol stands for its value there. */
void origin_put_roots(ratfun *f, const origin *o);
/* B(0) for a regulator of 0, after unknown i is divided by eps^scales[i]. Absent if that is 0. */
matrix origin_residue(const origin *o, const slong *scales);
/* B(0) itself, or absent. */
matrix origin_whole_residue(const origin *o);

/* Integrals of a Feynman family, over Feynman parameters.
 *
 * Schwinger's formula, and the Gaussian integral over the L loop momenta, turn positive powers n
 * with the sum N into
 *
 *     (-1)^N integral of prod (x^(n - 1) dx/Gamma(n)) <P> U^(-d/2) exp(-F/U),
 *
 * where P is the numerator times the propagators with negative powers, and <P> its Gaussian mean.
 * That is a polynomial in W = 1/A and in the centre mu = -W B (symanzik.h): multiplying by a loop
 * product is differentiating the integrand by that product's coefficient in the exponent. W has the
 * degree -1 in x, and mu the degree 0. So the integral over the common scale of the x gives the
 * part with w factors W the weight Gamma(g) (F/U)^(-g), where g = N - w - L d/2. */
#pragma once

#include "document/document.h"

/* Integral k is the prefactor times Gamma(gamma) times the projective integral of master k and the
 * twists: any one parameter is 1, and the others run from 0 to infinity. F stands for F - i0. */
typedef struct {
    bool is_zero; /* no power is positive, or U or F is 0; then the other members are empty */
    /* Over one parameter for each positive power. The rational part is 1, and the twists are U^a
     * and F^b, in that order. A master has one term for each power of F, which may have the content
     * of a polynomial/(U^i F^j) cancelled against it; one that is 0 has none. */
    integral *I;
    ratfun gamma; /* in the document's ring; the least of the g, which differ by integers */
    /* In I's ring: the derivatives of F by the squared mass of each propagator, and then by each
     * scalar product of the legs, as if all were free. Some may be 0. */
    ratfun_list directions;
} parametric_form;

/* `powers` points to `count` lists, which are positive at the same places. A propagator whose +i0
 * is not known to be Feynman's prescription is refused. The form has to be cleared in any case. */
wc_status parametric_form_init(parametric_form *form, wc_context *context,
                               const wc_document *document, const int32_t *const *powers,
                               slong count, bool has_numerator);
void parametric_form_clear(parametric_form *form);

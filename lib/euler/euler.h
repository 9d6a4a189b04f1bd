/* From an Euler integral to its connection, and back.
 *
 * Integration by parts gives linear relations among the integrals of x^a/f^b times the integrand
 * (family.h). No power is ever lowered, so no term is lost where a variable is 0. The relations
 * make a Macaulay matrix, and share the lazy elimination of calculus/rewriting.h with that of an
 * ideal.
 *
 * 1. Converge. The facets of the Newton polytope show whether the integrals exist (cone.c), and a
 *    second search shows resonances that they hide (resonance.c).
 * 2. Scout. At one point, modulo one prime, degrees are added until the integrand's derivatives
 *    close on a set of masters that no longer shrinks (search.c).
 * 3. Choose. Linear factors get logarithmic masters (arrangement.c, logarithmic.c). Otherwise
 *    masters are exchanged, on a random line, while that removes false poles (basis.c).
 * 4. Follow. The scout's log, run backwards, names the few relations that the result needs
 *    (scout.c). Only those go to a calculator (reduction.c), and on to replay and reconstruction.
 * 5. Check. The matrices must be integrable, or another degree follows. A new scout then compares
 *    them with the relations.
 * 6. Prove the domain. The relations hold on twisted cycles. domain.c has the theorem that extends
 *    them to the positive orthant, where no factor vanishes on it or on its boundary. region.c
 *    finds such values, and positivity.c certifies them. chambers.c excuses zeros that bound a
 *    twisted cycle, and outside.c says what holds at other values.
 *
 * An integral with bounds is first mapped to the orthant, and its masters back (coordinates.h). */
#pragma once

#include "connection/verdict.h"

/* The basis is the document's masters, if it has any. */
wc_status find_euler_connection(wc_context *context, wc_document *document, const assignment *at);
/* Whether the document's connection follows from the relations among its masters. */
wc_status check_euler_claims(wc_verdict *verdict, wc_context *context, const wc_document *document,
                             bool exact);
/* After a substitution, or new values: says on what domain the document's integral has its
 * connection, or drops the integral with a note. A generic substitution keeps every identity, but a
 * special one is checked. */
wc_status keep_integral_if_true(wc_context *context, wc_document *document, bool is_special);

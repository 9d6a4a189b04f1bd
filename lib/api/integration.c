/* The values of integrals. */
#include "api/api.h"
#include "integrate/integrate.h"

wc_status wc_integrate(wc_context *context, const wc_document *document, wc_solution **solution) {
    *solution = NULL;
    TRY(begin_computing(context, document));
    if (!document->integral && !document->family)
        return REFUSE(context, "%s: the document has no integrand and no propagators",
                      document->position);
    return integrate_numerically(solution, context, document);
}

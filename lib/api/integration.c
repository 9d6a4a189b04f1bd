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

wc_status wc_merge_values(wc_context *context, wc_solution **solution, const wc_text *parts,
                          size_t count) {
    *solution = NULL;
    return merge_values(solution, context, parts, (slong)count);
}

#include "connection/annihilator.h"

#include "connection/integrable.h"
#include "connection/rebase.h"

/* The ring in which this is the only variable, and the others lead the parameters. */
static ring *ring_of_one_variable(const ring *R, slong variable) {
    name_list names = {0};
    PUSH(names, string_copy(R->names.at[variable]));
    EACH (s, R->names.count)
        if (s != variable)
            PUSH(names, string_copy(R->names.at[s]));
    return ring_new(&names, 1);
}

wc_status find_annihilator(wc_context *context, wc_document *document, const char *variable,
                           slong component) {
    if (!document_has(document, CONNECTION))
        TRY(rebase(context, document, (rebasing){0}));
    const slong rank = document_rank(document),
                named = variable ? names_find(&document->R->names, variable) : 0;
    if (named < 0 || named >= document->R->vars || (variable && document->at.is_set[named]))
        return REFUSE(context, "--var:1:1: '%s' is not a free variable of the connection",
                      variable);
    if (component < 1 || component > FLINT_MAX(rank, 1))
        return REFUSE(context, "--component:1:1: there is no component %ld; the rank is %ld",
                      component, rank);
    document_keep(document, ~integral_bits());
    TRY(drop_fixed_symbols(context, document));
    const ring *R = document->R;
    const slong only = variable ? names_find(&R->names, variable) : -1;
    if (!variable)
        TRY(require_integrable(context, document));
    SCOPED(ratfuns_clear) ratfun_list unknown;
    ratfuns_init(&unknown, rank, R->F);
    if (rank)
        ratfun_set_si(unknown.at + component - 1, 1, R->F);
    const linear_system system = system_of_connection(document, unknown.at);
    LOCAL_OPS ideal = {0};
    TRY(groebner_basis(&ideal, context, &system, NULL, only));
    document_keep(document, 0);
    document_set_list(document, IDEAL, &ideal);
    if (variable && R->vars > 1) {
        LOCAL_DOCUMENT ordinary = document_in_ring(document, ring_of_one_variable(R, only));
        SWAP(*document, *ordinary);
    }
    return WC_OK;
}

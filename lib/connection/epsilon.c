#include "connection/epsilon.h"

#include "document/draft.h"

wc_status find_epsilon(slong *symbol, wc_context *context, const wc_document *document) {
    const name_list *names = &document->R->names;
    const char *position = document_position(document, CONNECTION);
    *symbol = -1;
    if (context->settings[SETTING_EPS]) {
        SCOPED(draft_clear) draft option = {.context = context};
        OWNED char *name =
            excerpt_copy(trimmed(draft_add_text(&option, "--eps", context->settings[SETTING_EPS])));
        if ((*symbol = names_find(names, name)) < 0)
            return REFUSE(context,
                          "--eps:1:1: '%s' is not a variable or a parameter of the document", name);
    } else {
        EACH (s, names->count) {
            if (!is_epsilon_name(excerpt_of(names->at[s])))
                continue;
            const bool taken = *symbol >= 0 && connection_involves(document, *symbol);
            if (taken && connection_involves(document, s))
                return REFUSE(context, "%s: both %s and %s occur; choose one with --eps", position,
                              names->at[*symbol], names->at[s]);
            *symbol = taken ? *symbol : s;
        }
    }
    if (*symbol < 0)
        return REFUSE(
            context, "%s: none of eps, ep, epsilon, ε and ϵ occurs; name the symbol with --eps%s",
            position, names_find(names, "d") >= 0 ? ", or use wc-subst -s 'd=4-2*eps' first" : "");
    if (document->at.is_set[*symbol])
        return REFUSE(context, "%s: %s has been given a value, so the dependence on it is lost",
                      position, names->at[*symbol]);
    return WC_OK;
}

wc_status check_epsilon_factorized(wc_verdict *verdict, wc_context *context,
                                   const wc_document *document, const long *demanded) {
    const ring *R = document->R;
    slong symbol, k = demanded ? *demanded : 0;
    TRY(find_epsilon(&symbol, context, document));
    const char *eps = R->names.at[symbol];
    verdict_set_string(verdict, "eps", eps);
    bool known = demanded != NULL;
    EACH (i, R->vars)
        EACH (row, document->connection[i].rows)
            EACH (column, document->connection[i].columns) {
                const ratfun *f = entry(document->connection + i, row, column);
                slong exponent = 0;
                if (ratfun_is_zero(f))
                    continue;
                if (!ratfun_is_power_of(&exponent, f, symbol, R->F))
                    verdict_deny(verdict,
                                 "entry (%ld, %ld) of connection %s is not a power of %s times a "
                                 "function free of it",
                                 row + 1, column + 1, R->names.at[i], eps);
                else if (known && exponent != k)
                    verdict_deny(
                        verdict,
                        "entry (%ld, %ld) of connection %s has the power %ld of %s, but %s %ld",
                        row + 1, column + 1, R->names.at[i], exponent, eps,
                        demanded ? "the power asked for is" : "earlier entries have", k);
                if (!verdict->result) {
                    verdict_set_entry(verdict, R->names.at[i], row, column);
                    return WC_OK;
                }
                known = true;
                k = exponent;
            }
    json_object_set_new(verdict->fields, "k", known ? json_integer(k) : json_null());
    if (known)
        verdict_say(verdict, "k = %ld", k);
    else
        verdict_say(verdict, "every entry is zero, so any k fits");
    return WC_OK;
}

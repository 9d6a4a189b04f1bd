#include "format/format.h"

static const format FORMATS[] = {{"text", read_text, write_text, true, true},
                                 {"json", read_json, write_json, true, true},
                                 {"m2", read_m2, write_m2, false, false},
                                 {"singular", read_singular, write_singular, false, false},
                                 {"mathematica", read_mathematica, write_mathematica, true, true},
                                 {"maple", read_maple, write_maple, true, true},
                                 {"asir", read_asir, write_asir, false, false},
                                 {"sage", read_sage, NULL, false, false},
                                 {"table", read_table, write_table, true, false},
                                 {"integrand", read_integrand, NULL, false, false},
                                 {"kira", read_kira, NULL, false, false},
                                 {"sympy", NULL, write_sympy, true, true},
                                 {"latex", NULL, write_latex, true, true}};

wc_status format_find(const format **found, wc_context *context, const char *name) {
    OWNED buffer known = {0};
    EACH (k, COUNT_OF(FORMATS)) {
        *found = FORMATS + k;
        if (strcmp(name, FORMATS[k].name) == 0)
            return WC_OK;
        put_format(&known, "%s%s", k ? ", " : "", FORMATS[k].name);
    }
    return REFUSE(context, "unknown format '%s'; the formats are %s", name, buffer_string(&known));
}

wc_status read_draft(draft *d, const wc_text *input, const char *format_name) {
    excerpt text;
    TRY(draft_add_source(d, input, &text));
    if (is_blank(text))
        return REFUSE_AT(d->context, text, "the input is empty");
    const format *chosen;
    TRY(format_find(&chosen, d->context, format_name ? format_name : format_detect(d, text)));
    if (!chosen->read)
        return REFUSE(d->context, "%s can be written but not read", chosen->name);
    return chosen->read(d, text, !format_name);
}

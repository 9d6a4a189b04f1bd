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

void put_names(buffer *out, const name_list *names, slong first, slong end, const char *between) {
    for (slong s = first; s < end; s++) {
        put(out, s > first ? between : "");
        put(out, names->at[s]);
    }
}

section single_section(const writing *w) {
    static const section preferred[] = {DLOG,     RESIDUES,  LETTERS,    CONNECTION,
                                        MATRIX,   OPERATORS, BASIS,      WEYL_GROEBNER,
                                        GROEBNER, IDEAL,     POLE_ORDERS};
    section chosen = SECTIONS;
    EACH (pass, 2)
        EACH (k, COUNT_OF(preferred))
            if (chosen == SECTIONS && wants(w, preferred[k]) &&
                (pass || w->document->fresh & bit(preferred[k])))
                chosen = preferred[k];
    for (section other = IDEAL; other < SECTIONS; other++)
        if (other != chosen && (other != LETTERS || chosen != DLOG) && wants(w, other) &&
            (!w->document->fresh || w->document->fresh & bit(other)))
            note(w->context,
                 "this format holds one section: wrote %s, and left out %s (see wc-convert "
                 "--section)",
                 SECTION_KEYS[chosen], SECTION_KEYS[other]);
    return chosen;
}

matrix_view section_matrices(const wc_document *document, section which) {
    matrix_view view = {0};
    if (which == MATRIX)
        PUSH(view, &document->gauge);
    if (which == RESIDUES)
        EACH (k, document->residues.count)
            PUSH(view, document->residues.at + k);
    if (which == CONNECTION)
        EACH (i, document->R->vars)
            if (matrix_exists(document->connection + i))
                PUSH(view, document->connection + i);
    return view;
}

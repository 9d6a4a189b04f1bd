/* Names and expressions hold nothing that JSON must escape, so they are written directly. */
#include "document/feynman_print.h"
#include "writer/writer.h"

static void put_key(writing *w, const char *key) {
    put_format(&w->out, "%s\n  \"%s\": ", w->out.count > 1 ? "," : "", key);
}

static void put_name_array(writing *w, const char *key, const ring *R, slong first, slong end) {
    put_key(w, key);
    put(&w->out, end > first ? "[\"" : "[");
    put_names(&w->out, &R->names, first, end, "\", \"");
    put(&w->out, end > first ? "\"]" : "]");
}

static void put_header(writing *w) {
    const wc_document *document = w->document;
    const ring *R = document->R;
    put(&w->out, "\n  \"wc\": 1");
    put_name_array(w, "vars", R, 0, R->vars);
    if (ring_plain_symbols(R) > R->vars)
        put_name_array(w, "params", R, R->vars, ring_plain_symbols(R));
    if (ring_has_weights(R)) {
        put_key(w, "weights");
        EACH (i, R->vars) {
            put(&w->out, i ? "\", \"" : "[\"");
            put_rational(&w->out, R->weights + i);
        }
        put(&w->out, "\"]");
    }
    put(&w->out, R->order.revlex ? ",\n  \"order\": \"revlex\"" : "");
    for (slong s = 0, written = 0; s < R->names.count; s++)
        if (document->at.is_set[s]) {
            put_format(&w->out, "%s\"%s\": \"", written++ ? ", " : ",\n  \"at\": {",
                       R->names.at[s]);
            put_rational(&w->out, document->at.values + s);
            put(&w->out, written == document->at.count ? "\"}" : "\"");
        }
}

static void put_roots(writing *w, printer *p) {
    const ring *R = w->document->R;
    put_key(w, "roots");
    EACH (k, R->roots) {
        put_format(&w->out, "%s\n    \"%s\": \"", k ? "," : "{", R->names.at[root_symbol(R, k)]);
        print_function(&w->out, R->radicands.at + k, p);
        put_char(&w->out, '"');
    }
    put(&w->out, "\n  }");
}

static void put_dlog(writing *w, printer *p) {
    const dlog_form *form = &w->document->dlog;
    put_format(&w->out, "{\"size\": %ld, \"terms\": [", form->rank);
    EACH (t, form->places.count) {
        const dlog_place place = form->places.at[t];
        put_format(&w->out, "%s\n    [%d, %d, %d, \"", t ? "," : "", place.row + 1,
                   place.column + 1, place.letter + 1);
        print_function(&w->out, form->coefficients.at + t, p);
        put(&w->out, "\"]");
    }
    put(&w->out, form->places.count ? "\n  ]}" : "]}");
}

static void put_section(writing *w, printer *p, section which) {
    const wc_document *document = w->document;
    buffer *out = &w->out;
    put_key(w, SECTION_KEYS[which]);
    if (which == DLOG) {
        put_dlog(w, p);
        return;
    }
    if (which < LISTS) {
        const op_list *items = &document->lists[which].items;
        put(out, items->count ? "[\n    \"" : "[");
        print_operators(out, items, "\",\n    \"", p, w->context);
        put(out, items->count ? "\"\n  ]" : "]");
        return;
    }
    OWNED matrix_view matrices = section_matrices(document, which);
    put(out, which == CONNECTION ? "{" : which == RESIDUES ? "[" : "");
    EACH (k, matrices.count) {
        put(out, which == MATRIX ? "" : k ? ",\n    " : "\n    ");
        if (which == CONNECTION)
            put_format(out,
                       "\"%s\": ", document->R->names.at[matrices.at[k] - document->connection]);
        put_char(out, '[');
        print_matrix(out, matrices.at[k],
                     (layout){which == MATRIX ? "\n    [\"" : "\n      [\"", "\", \"", "\"]", ","},
                     p, w->context);
        put(out, !matrices.at[k]->rows ? "]" : which == MATRIX ? "\n  ]" : "\n    ]");
    }
    put(out, which == CONNECTION ? "\n  }" : which == RESIDUES ? "\n  ]" : "");
}

static void put_integral(writing *w) {
    const integral *I = w->document->integral;
    if (wants(w, INTEGRAND)) {
        put_key(w, "over");
        put(&w->out, "[\"");
        print_ranges(&w->out, I, "\", \"");
        put(&w->out, "\"]");
        put_key(w, SECTION_KEYS[INTEGRAND]);
        put_char(&w->out, '"');
        print_integrand(&w->out, I);
        put_char(&w->out, '"');
    }
    if (wants(w, MASTERS)) {
        put_key(w, SECTION_KEYS[MASTERS]);
        put(&w->out, "[\n    \"");
        print_masters(&w->out, I, "\",\n    \"");
        put(&w->out, "\"\n  ]");
    }
}

static layout family_layout(family_key key) {
    if (key == FAMILY_PRODUCTS || key == FAMILY_PROPAGATORS)
        return (layout){"[\n    \"", "\",\n    \"", "\"\n  ]", ""};
    if (key == FAMILY_POWERS)
        return (layout){"[", ", ", "]", ""};
    return key < FAMILY_POWERS ? (layout){"[\"", "\", \"", "\"]", ""}
                               : (layout){"\"", "", "\"", ""};
}

static void put_family(writing *w, printer *p) {
    const feynman_family *K = w->document->family;
    for (family_key key = FAMILY_LOOPS; key < FAMILY_KEYS; key++) {
        if (!wants(w, INTEGRAND) || !family_shows(K, key))
            continue;
        const layout marks = family_layout(key);
        put_key(w, FAMILY_KEY_NAMES[key]);
        put(&w->out, marks.row_open);
        print_family_key(&w->out, K, key, marks.between_entries, p->R);
        put(&w->out, marks.row_close);
    }
    if (!wants(w, MASTERS))
        return;
    put_key(w, SECTION_KEYS[MASTERS]);
    EACH (k, K->masters.count) {
        const char *quote = power_sum_is_plain(K->masters.at + k, p->R->F) ? "" : "\"";
        put_format(&w->out, "%s\n    %s", k ? "," : "[", quote);
        print_master(&w->out, K, k, p);
        put(&w->out, quote);
    }
    put(&w->out, "\n  ]");
}

static void put_reductions(writing *w, printer *p) {
    const feynman_family *K = w->document->family;
    put_key(w, SECTION_KEYS[REDUCTIONS]);
    EACH (k, K->reduced.count) {
        put_format(&w->out, "%s\n    {\"powers\": ", k ? "," : "[");
        print_power_sum(&w->out, K->reduced.at + k, "[", "]", p);
        put(&w->out, ", \"coefficients\": [\"");
        print_reduction(&w->out, K, k, "\", \"", p);
        put(&w->out, "\"]}");
    }
    put(&w->out, "\n  ]");
}

wc_status write_json(writing *w) {
    LOCAL_PRINTER(p, w->document->R);
    put_char(&w->out, '{');
    if (!w->bare)
        put_header(w);
    if (w->document->R->roots)
        put_roots(w, &p);
    if (w->document->family)
        put_family(w, &p);
    else
        put_integral(w);
    for (section which = IDEAL; which < SECTIONS; which++)
        if (wants(w, which))
            put_section(w, &p, which);
    if (wants(w, REDUCTIONS))
        put_reductions(w, &p);
    put(&w->out, "\n}\n");
    return WC_OK;
}

#include "document/feynman_print.h"
#include "writer/writer.h"

static void put_header(writing *w, printer *p) {
    const wc_document *document = w->document;
    const ring *R = document->R;
    buffer *out = &w->out;
    put(out, R->vars ? "wc: 1\nvars: " : "wc: 1\nvars:");
    put_names(out, &R->names, 0, R->vars, ", ");
    if (ring_plain_symbols(R) > R->vars) {
        put(out, "\nparams: ");
        put_names(out, &R->names, R->vars, ring_plain_symbols(R), ", ");
    }
    if (ring_has_weights(R))
        EACH (i, R->vars) {
            put(out, i ? ", " : "\nweights: ");
            put_rational(out, R->weights + i);
        }
    put(out, R->order.revlex ? "\norder: revlex" : "");
    for (slong s = 0, written = 0; s < R->names.count; s++)
        if (document->at.is_set[s]) {
            put_format(out, "%s%s=", written++ ? ", " : "\nat: ", R->names.at[s]);
            put_rational(out, document->at.values + s);
        }
    if (wants(w, INTEGRAND) && document->integral) {
        put(out, "\nover: ");
        print_ranges(out, document->integral, ", ");
    }
    put(out, R->roots ? "\nroots:" : "");
    EACH (k, R->roots) {
        put_format(out, "\n  %s = sqrt(", R->names.at[root_symbol(R, k)]);
        print_function(out, R->radicands.at + k, p);
        put_char(out, ')');
    }
    put_char(out, '\n');
}

static void put_dlog(writing *w, printer *p) {
    const dlog_form *form = &w->document->dlog;
    put_format(&w->out, "%s %ld:\n", SECTION_KEYS[DLOG], form->rank);
    EACH (t, form->places.count) {
        const dlog_place place = form->places.at[t];
        put_format(&w->out, "  %d, %d, %d, ", place.row + 1, place.column + 1, place.letter + 1);
        print_function(&w->out, form->coefficients.at + t, p);
        put_char(&w->out, '\n');
    }
}

static void put_matrix(writing *w, printer *p, const matrix *A, section which, const char *label,
                       bool titled) {
    if (titled)
        put_format(&w->out, "%s%s%s:\n", SECTION_KEYS[which], *label ? " " : "", label);
    print_matrix(&w->out, A, (layout){titled ? "  " : "", ", ", "\n", ""}, p, w->context);
}

static void put_section(writing *w, printer *p, section which, bool titled) {
    const wc_document *document = w->document;
    if (which == DLOG) {
        put_dlog(w, p);
        return;
    }
    if (which < LISTS) {
        const op_list *items = &document->lists[which].items;
        if (titled)
            put_format(&w->out, "%s:\n%s", SECTION_KEYS[which], items->count ? "  " : "");
        print_operators(&w->out, items, titled ? "\n  " : "\n", p, w->context);
        put(&w->out, items->count ? "\n" : "");
        return;
    }
    OWNED matrix_view matrices = section_matrices(document, which);
    EACH (k, matrices.count) {
        char number[24];
        snprintf(number, sizeof number, "%ld", k + 1);
        const char *label = which == CONNECTION
                                ? document->R->names.at[matrices.at[k] - document->connection]
                            : which == RESIDUES ? number
                                                : "";
        put(&w->out, k && !titled ? "\n" : "");
        put_matrix(w, p, matrices.at[k], which, label, titled);
    }
}

static void put_integral(writing *w, bool titled) {
    for (section which = INTEGRAND; which < ALL_SECTIONS; which++) {
        if (!wants(w, which))
            continue;
        if (titled)
            put_format(&w->out, "%s:\n  ", SECTION_KEYS[which]);
        if (which == INTEGRAND)
            print_integrand(&w->out, w->document->integral);
        else
            print_masters(&w->out, w->document->integral, titled ? "\n  " : "\n");
        put_char(&w->out, '\n');
    }
}

static void put_family(writing *w, printer *p, bool titled) {
    const feynman_family *K = w->document->family;
    for (family_key key = FAMILY_LOOPS; key < FAMILY_KEYS; key++) {
        if (!wants(w, INTEGRAND) || !family_shows(K, key))
            continue;
        const bool has_lines = key == FAMILY_PRODUCTS || key == FAMILY_PROPAGATORS;
        put_format(&w->out, "%s:%s", FAMILY_KEY_NAMES[key], has_lines ? "\n  " : " ");
        print_family_key(&w->out, K, key, has_lines ? "\n  " : ", ", p->R);
        put_char(&w->out, '\n');
    }
    if (!wants(w, MASTERS))
        return;
    if (titled)
        put_format(&w->out, "%s:\n", SECTION_KEYS[MASTERS]);
    EACH (k, K->masters.count) {
        const power_sum *sum = K->masters.at + k;
        put(&w->out, titled ? "  " : "");
        if (power_sum_is_plain(sum, p->R->F))
            print_powers(&w->out, sum->at->powers.at, sum->at->powers.count);
        else
            print_master(&w->out, K, k, p);
        put_char(&w->out, '\n');
    }
}

static void put_reductions(writing *w, printer *p, bool titled) {
    const feynman_family *K = w->document->family;
    if (titled)
        put_format(&w->out, "%s:\n", SECTION_KEYS[REDUCTIONS]);
    EACH (k, K->reduced.count) {
        if (titled) {
            put(&w->out, "  ");
            print_power_sum(&w->out, K->reduced.at + k, "[", "]", p);
            put(&w->out, " = ");
        }
        print_reduction(&w->out, K, k, ", ", p);
        put_char(&w->out, '\n');
    }
}

wc_status write_text(writing *w) {
    LOCAL_PRINTER(p, w->document->R);
    if (w->bare)
        printer_spell_roots(&p, "sqrt(", ")", NULL);
    else
        put_header(w, &p);
    const bool several = w->sections & (w->sections - 1);
    if (w->document->family)
        put_family(w, &p, !w->bare || several);
    else
        put_integral(w, !w->bare || several);
    for (section which = IDEAL; which < SECTIONS; which++)
        if (wants(w, which))
            put_section(w, &p, which, !w->bare || several);
    if (wants(w, REDUCTIONS))
        put_reductions(w, &p, !w->bare || several);
    put(&w->out, w->bare ? "" : "end\n");
    return WC_OK;
}

wc_status put_differentials(writing *w, printer *p, layout marks, const char *differential) {
    /* The sum of A_i dx_i is spelled as an operator of order 1 is, with other names for the d's. */
    const wc_document *document = w->document;
    const ring *R = document->R;
    EACH (i, R->vars) {
        buffer name = {0};
        put_format(&name, "%s%s", differential, p->names.at[i]);
        flint_free(p->derivatives.at[i]);
        p->derivatives.at[i] = name.at;
    }
    const slong rank = document_rank(document);
    LOCAL_RATFUN(c, R->F);
    int32_t monomial[LIMIT_SYMBOLS] = {0};
    EACH (row, rank) {
        LOCAL_OPS differentials = {0};
        EACH (column, rank) {
            PUSH(differentials, (op){0});
            EACH (i, R->vars) {
                monomial[i] = 1;
                if (matrix_exists(document->connection + i))
                    ratfun_set(&c, entry(document->connection + i, row, column), R->F);
                op_append(&LAST(differentials), &c, monomial, R);
                monomial[i] = 0;
            }
        }
        put_format(&w->out, "%s%s", row ? marks.between_rows : "", marks.row_open);
        print_operators(&w->out, &differentials, marks.between_entries, p, w->context);
        put(&w->out, marks.row_close);
    }
    return WC_OK;
}

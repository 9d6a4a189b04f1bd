/* Neither format needs escapes: all that is written is names, numbers and signs. */
#include "solver/solution.h"

static const decimal_ball *entry_of(const wc_solution *s, slong block, slong row, slong column) {
    return s->numbers + ((block * s->rank + row) * s->columns + column) * s->orders;
}

static bool has_no_number(const decimal_ball *entry, slong orders) {
    EACH (a, orders)
        if (entry[a].re)
            return false;
    return true;
}

/* Text */

static void put_ball(buffer *out, const decimal_ball *x) {
    put(out, x->re ? x->re : "null");
    if (x->re && strcmp(x->im, "0") != 0)
        put_format(out, " %c %s*I", *x->im == '-' ? '-' : '+', x->im + (*x->im == '-'));
    if (x->re && strcmp(x->error, "0") != 0)
        put_format(out, " +/- %s", x->error);
}

static void put_series(buffer *out, const wc_solution *s, const decimal_ball *entry) {
    if (!s->regulator || has_no_number(entry, s->orders)) {
        put_ball(out, entry);
        return;
    }
    EACH (a, s->orders) {
        put_char(out, '(');
        put_ball(out, entry + a);
        put_format(out, ")*%s^%ld + ", s->regulator, s->first_order + a);
    }
    put_format(out, "O(%s^%ld)", s->regulator, s->first_order + s->orders);
}

static void put_term(buffer *out, const wc_solution *s, const term_label *term) {
    const char *distance = s->terms.distance;
    if (term->row < 0) {
        put_format(out, "O((%s)^(%s))", distance, term->exponent);
        return;
    }
    put_char(out, '(');
    put_series(out, s, entry_of(s, 0, term->row, 0));
    put_char(out, ')');
    if (strcmp(term->exponent, "0") != 0)
        put_format(out, "*(%s)^(%s)", distance, term->exponent);
    if (term->logarithms)
        put_format(out, "*Log(%s)", distance);
    if (term->logarithms > 1)
        put_format(out, "^%ld", term->logarithms);
}

static void put_terms(buffer *out, const wc_solution *s, const char *indent) {
    EACH (k, s->terms.labels.count) {
        const term_label *term = s->terms.labels.at + k;
        const bool is_last = k + 1 == s->terms.labels.count || term[1].unknown != term->unknown;
        put(out, k && term[-1].unknown == term->unknown ? " + " : indent);
        put_term(out, s, term);
        put(out, is_last ? "\n" : "");
    }
}

static void put_rows(buffer *out, const wc_solution *s, const char *indent) {
    EACH (i, s->rank) {
        EACH (j, s->columns) {
            put(out, j ? ", " : indent);
            put_series(out, s, entry_of(s, 0, i, j));
        }
        put_char(out, '\n');
    }
}

static void put_column_names(buffer *out, const wc_solution *s) {
    put(out, "# share");
    EACH (i, s->variables.count)
        put_format(out, "\tre:%s\tim:%s", s->variables.at[i], s->variables.at[i]);
    static const char *const PARTS[] = {"re", "im", "error"};
    EACH (k, s->rank * s->columns * s->orders)
        EACH (part, COUNT_OF(PARTS)) {
            const slong entry = k / s->orders;
            put_format(out, "\t%s:%s%ld", PARTS[part], s->is_matrix ? "T" : "F",
                       entry / s->columns + 1);
            if (s->is_matrix)
                put_format(out, ",%ld", entry % s->columns + 1);
            if (s->regulator)
                put_format(out, ":%s^%ld", s->regulator, s->first_order + k % s->orders);
        }
    put_char(out, '\n');
}

static void put_table(buffer *out, const wc_solution *s) {
    const slong parts = 2 * s->variables.count;
    EACH (block, s->blocks) {
        put_format(out, "%.15g", (double)block / (double)(s->blocks - 1));
        EACH (k, parts)
            put_format(out, "\t%s", s->plain_points.at[block * parts + k]);
        EACH (k, s->rank * s->columns * s->orders) {
            const decimal_ball *x = entry_of(s, block, 0, 0) + k;
            if (x->re)
                put_format(out, "\t%s\t%s\t%s", x->re, x->im, x->error);
            else
                put(out, "\tNaN\tNaN\tNaN");
        }
        put_char(out, '\n');
    }
}

buffer solution_as_text(const wc_solution *s, bool is_bare) {
    buffer out = {0};
    if (s->samples) {
        if (!is_bare)
            put_column_names(&out, s);
        put_table(&out, s);
        return out;
    }
    if (!is_bare) {
        put(&out, "wc-values: 1\nat:");
        EACH (i, s->variables.count)
            put_format(&out, "%s %s=%s", i ? "," : "", s->variables.at[i], s->points.at[i]);
        if (s->came_from)
            put_format(&out, "\nfrom: %s", s->came_from);
        EACH (k, s->other_sheets.count)
            put_format(&out, "%s%s", k ? ", " : "\nother-sheet: ", s->other_sheets.at[k]);
        put(&out, s->is_matrix ? "\ntransition:\n" : "\nvalues:\n");
    }
    (s->terms.distance ? put_terms : put_rows)(&out, s, is_bare ? "" : "  ");
    put(&out, is_bare ? "" : "end\n");
    return out;
}

/* JSON */

static void put_json_series(buffer *out, const wc_solution *s, const decimal_ball *entry) {
    if (has_no_number(entry, s->orders)) {
        put(out, "null");
        return;
    }
    EACH (a, s->orders) {
        put(out, a ? ", " : "[");
        if (entry[a].re)
            put_format(out, "[\"%s\", \"%s\", \"%s\"]", entry[a].re, entry[a].im, entry[a].error);
        else
            put(out, "null");
    }
    put_char(out, ']');
}

static void put_json_terms(buffer *out, const wc_solution *s) {
    put_format(out, "},\n  \"distance\": \"%s\",\n  \"terms\": [\n", s->terms.distance);
    EACH (i, s->terms.unknowns) {
        slong count = 0;
        put(out, "    [");
        EACH (k, s->terms.labels.count) {
            const term_label *term = s->terms.labels.at + k;
            if (term->unknown != i || term->row < 0)
                continue;
            put_format(out, "%s{\"exponent\": \"%s\", \"log\": %ld, \"value\": ",
                       count++ ? ",\n     " : "", term->exponent, term->logarithms);
            put_json_series(out, s, entry_of(s, 0, term->row, 0));
            put_char(out, '}');
        }
        put(out, i + 1 < s->terms.unknowns ? "],\n" : "]\n");
    }
    put(out, "  ]");
}

/* The member "at", and "values", "transition" or "terms". */
static void put_json_block(buffer *out, const wc_solution *s, slong block, const char *indent) {
    put_format(out, "%s\"at\": {", indent);
    EACH (i, s->variables.count)
        put_format(out, "%s\"%s\": \"%s\"", i ? ", " : "", s->variables.at[i],
                   s->points.at[block * s->variables.count + i]);
    if (s->terms.distance) {
        put_json_terms(out, s);
        return;
    }
    put_format(out, "},\n%s\"%s\": [\n", indent,
               s->is_matrix     ? "transition"
               : s->share.parts ? "summands"
                                : "values");
    EACH (i, s->rank) {
        put_format(out, "%s  %s", indent, s->is_matrix ? "[" : "");
        EACH (j, s->columns) {
            put(out, j ? ", " : "");
            put_json_series(out, s, entry_of(s, block, i, j));
        }
        put_format(out, "%s%s\n", s->is_matrix ? "]" : "", i + 1 < s->rank ? "," : "");
    }
    put_format(out, "%s]", indent);
}

buffer solution_as_json(const wc_solution *s) {
    buffer out = {0};
    if (s->share.parts)
        put_format(
            &out,
            "{\n  \"wc-share-of-values\": 1,\n  \"part\": [%ld, %ld],\n  \"job\": \"%016lx\",\n"
            "  \"digits\": %ld,\n  \"seal\": \"%016lx\",\n",
            s->share.part, s->share.parts, s->share.job, s->share.digits, solution_seal(s));
    else
        put(&out, "{\n  \"wc-values\": 1,\n");
    if (s->regulator)
        put_format(&out, "  \"eps\": \"%s\",\n", s->regulator);
    put_format(&out, "  \"first-order\": %ld,\n", s->first_order);
    EACH (k, s->other_sheets.count)
        put_format(&out, "%s\"%s\"", k ? ", " : "  \"other-sheet\": [", s->other_sheets.at[k]);
    put(&out, s->other_sheets.count ? "],\n" : "");
    put_json_block(&out, s, s->blocks - 1, "  ");
    EACH (block, s->samples) {
        put(&out, block ? ", {\n" : ",\n  \"samples\": [{\n");
        put_json_block(&out, s, block, "    ");
        put(&out, block + 1 < s->samples ? "\n  }" : "\n  }]");
    }
    put(&out, "\n}\n");
    return out;
}

/* Nested lists. They are written bare, because Fuchsia reads nothing else. */
#include "format/rename.h"
#include "format/script.h"

static bool is_plain_name(void *data, excerpt name, bool differentiated) {
    (void)data;
    return differentiated || excerpt_size(name) < 2 || (*name.start | 32) != 'd' ||
           !is_ascii_letter(name.start[1]);
}

wc_status read_mathematica(draft *d, excerpt text, bool guessed) {
    d->syntax = (dialect){PRODUCTS_COMMUTE, "",
                          " I Pi π E EulerGamma Catalan GoldenRatio Degree Infinity "
                          "ComplexInfinity Indeterminate Null ",
                          true, false};
    TRY(blank_comments(
        d->context, text.from,
        (comment_style){.open = "(*", .close = "*)", .nested = true, .strings = true}));
    TRY(read_plain_script(d, text, ";", " Print Needs Get Clear ClearAll SetDirectory "));
    /* Operators in braces, written with dx and no Der[x], could as well be Macaulay2's. */
    if (d->lists[IDEAL].present && !find_text(text, "Der[") &&
        !visit_names(text, d->syntax, is_plain_name, NULL)) {
        d->syntax.prefixes = "dD";
        d->syntax.products = guessed ? PRODUCTS_UNSURE : PRODUCTS_COMMUTE;
    }
    return WC_OK;
}

static bool is_reserved(const char *name) {
    const size_t size = strlen(name);
    const bool may_be_built_in =
        *name >= 'A' && *name <= 'Z' && size > 1 && !is_digit(name[size - 1]);
    return may_be_built_in ||
           is_in_list(name, " C D E I K N O \\[Pi] Log2 Log10 AppellF1 AppellF2 AppellF3 AppellF4 "
                            "HankelH1 HankelH2 StirlingS1 StirlingS2 Hypergeometric0F1 "
                            "Hypergeometric1F1 Hypergeometric2F1 ");
}

wc_status write_mathematica(writing *w) {
    SCOPED(printer_clear) printer p;
    printer_init_renamed(&p, w, (notation){0},
                         (naming){.target = "Mathematica",
                                  .is_reserved = is_reserved,
                                  .named_letters = true,
                                  .derivative = "Der[%s]"});
    put_nested(w, &p, single_section(w), "{}", "", "", false);
    put_char(&w->out, '\n');
    return WC_OK;
}

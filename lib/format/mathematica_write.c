/* Nested lists. They are written bare, because Fuchsia reads nothing else. */
#include "format/rename.h"
#include "format/script_write.h"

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

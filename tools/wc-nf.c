#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"expression", 'e', "OPERATOR", "an operator to reduce; may be repeated"},
    {"file", 'f', "FILE", "a file of operators, or of lists of powers; may be repeated"},
    {"powers", 0, "LIST", "an integral of a Feynman family, such as 2,1,-1; may be repeated"},
    {"at", 0, "VALUES", "for a family: evaluate at values such as 's=1/2, eps=1/7'"},
    {"divide", 0, NULL, "divide by the generators as listed, without completing them"},
    {0}};

static wc_status run(cli *tool) {
    CHECK(cli_read(tool));
    CHECK(cli_gather(tool, "expression", "-e", "file"));
    CHECK(wc_normal_forms(tool->context, tool->document, tool->gathered, tool->gathered_count,
                          cli_flag(tool, "divide", WC_DIVIDE)));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-nf", "Reduce operators modulo an ideal, or Feynman integrals to masters.", NULL,
        OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

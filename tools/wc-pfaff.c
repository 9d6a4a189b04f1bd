#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"basis", 0, "OPERATORS", "use this basis, such as '1, dx', and not the standard monomials"},
    {"at", 0, "VALUES", "evaluate at values such as 'x=1/2, eps=1/7'"},
    {"form", 0, NULL, "show the one matrix of 1-forms, for reading"},
    {"part", 0, "K/N", "compute share K of N, for wc-merge"},
    {0}};

static wc_status run(cli *tool) {
    CHECK(cli_read(tool));
    const char *given = cli_value(tool, "basis");
    const wc_text basis = cli_text("--basis", given ? given : "");
    CHECK(wc_connection(tool->context, tool->document, given ? &basis : NULL));
    return cli_write(tool, cli_flag(tool, "form", WC_FORM));
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-pfaff", "Compute the connection matrices of an ideal.", NULL,
                                  OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"expression", 'e', "INTEGRAND", "the integrand, in the place of a file"},
    {"over", 0, "RANGES", "the variables of integration, such as 'u in 0..1, v'"},
    {"at", 0, "VALUES", "evaluate at values such as 's=1/2, eps=1/7'"},
    {"part", 0, "K/N", "compute share K of N, for wc-merge"},
    {0}};

static wc_status run(cli *tool) {
    CHECK(cli_read_integral(tool));
    CHECK(wc_euler(tool->context, tool->document));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-euler", "Compute the connection matrices of an Euler integral or a Feynman family.",
        NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

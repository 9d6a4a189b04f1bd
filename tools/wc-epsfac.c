#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"eps", 0, "NAME", "the regulator (default: the one of eps, ep, epsilon, ε, ϵ that occurs)"},
    {"power", 0, "K", "demand this power"},
    CLI_PASS_OPTION,
    {0}};

static wc_status run(cli *tool) {
    long power = 0;
    CHECK(cli_integer(tool, "power", &power));
    CHECK(cli_read(tool));
    wc_verdict *verdict;
    const wc_status status = wc_check_epsilon_factorized(
        tool->context, tool->document, cli_value(tool, "power") ? &power : NULL, &verdict);
    return cli_write_verdict(tool, status, verdict);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-epsfac", "Decide whether a connection is a power of epsilon times one free of it.",
        NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

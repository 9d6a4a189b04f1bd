#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"exact", 0, NULL, "prove it, and do not rely on random points"}, CLI_PASS_OPTION, {0}};

static wc_status run(cli *tool) {
    CHECK(cli_read(tool));
    wc_verdict *verdict;
    const wc_status status = wc_check_integrable(tool->context, tool->document,
                                                 cli_flag(tool, "exact", WC_EXACT), &verdict);
    return cli_write_verdict(tool, status, verdict);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-integrable", "Decide whether a connection is integrable.",
                                  NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"orders", 0, NULL, "add the order of each pole"},
    {"dlog", 0, NULL, "decide whether it is a sum of constant matrices times dlogs of the letters"},
    CLI_PASS_OPTION,
    {0}};

static wc_status run(cli *tool) {
    if (cli_value(tool, "pass") && !cli_value(tool, "dlog"))
        return cli_refuse("--pass goes with --dlog");
    CHECK(cli_read(tool));
    if (cli_value(tool, "dlog")) {
        wc_verdict *verdict;
        const wc_status status = wc_check_dlog(tool->context, tool->document, &verdict);
        return cli_write_verdict(tool, status, verdict);
    }
    CHECK(wc_letters(tool->context, tool->document, cli_flag(tool, "orders", WC_ORDERS)));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-poles",
                                  "List the letters of a connection: the factors of its "
                                  "denominators that involve a variable.",
                                  NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

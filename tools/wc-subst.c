#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"set", 's', "NAME=EXPR", "a rule such as 'd=4-2*eps'; may be repeated, and all apply at once"},
    {"new-vars", 0, "NAMES",
     "the variables afterwards; rules for the old ones follow the chain rule"},
    {0}};

static wc_status run(cli *tool) {
    CHECK(cli_read(tool));
    CHECK(cli_gather(tool, "set", "-s", NULL));
    CHECK(wc_substitute(tool->context, tool->document, tool->gathered, tool->gathered_count,
                        cli_value(tool, "new-vars")));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-subst", "Set or replace parameters, or pull a connection back along a rational map.",
        NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

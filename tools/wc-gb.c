#include "cli/cli.h"

static const cli_option OPTIONS[] = {{"weyl", 0, NULL, "in the Weyl algebra instead"}, {0}};

static wc_status run(cli *tool) {
    CHECK(cli_read(tool));
    CHECK(wc_groebner(tool->context, tool->document, cli_flag(tool, "weyl", WC_WEYL)));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-gb", "Compute the reduced Gröbner basis of an ideal in the rational Weyl algebra.",
        NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

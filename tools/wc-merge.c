#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"form", 0, NULL, "show the one matrix of 1-forms, for reading"}, {0}};

static wc_status run(cli *tool) {
    CHECK(cli_read_files(tool));
    CHECK(wc_merge(tool->context, &tool->document, tool->texts, tool->text_count));
    return cli_write(tool, cli_flag(tool, "form", WC_FORM));
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-merge",
                                  "Join the shares that wc-pfaff --part wrote, in any order.",
                                  "PART...", OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

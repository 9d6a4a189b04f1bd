#include "cli/cli.h"

static const cli_option OPTIONS[] = {CLI_PASS_OPTION, {0}};

static wc_status run(cli *tool) {
    if (tool->file_count != 2)
        return cli_refuse("two files are needed; one of them may be -");
    CHECK(cli_read_files(tool));
    const char *format = cli_value(tool, "from");
    wc_document *second;
    CHECK(wc_read(tool->context, &tool->document, tool->texts, 1, format));
    CHECK(wc_read(tool->context, &second, tool->texts + 1, 1, format));
    wc_verdict *verdict;
    const wc_status status = wc_check_equal(tool->context, tool->document, second, &verdict);
    wc_document_free(second);
    return cli_write_verdict(tool, status, verdict);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-equal", "Decide whether two files hold the same ideal, or the same matrices.",
        "FIRST SECOND", OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

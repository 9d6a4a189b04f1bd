#include <string.h>

#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"expression", 'e', "INTEGRAND", "the integrand, in the place of a file"},
    {"over", 0, "RANGES", "the variables of integration, such as 'u in 0..1, v'"},
    {"at", 0, "VALUES", "evaluate at values such as 's=1/2, eps=1/7'"},
    {"part", 0, "K/N", "compute share K of N, for wc-merge"},
    {0}};

static wc_status read_integral(cli *tool) {
    const char *typed = cli_value(tool, "expression"), *format = cli_value(tool, "from");
    if (typed && tool->file_count)
        return cli_refuse("give the integrand with -e or in a file, not both");
    wc_text text = cli_text("-e", typed ? typed : "");
    if (!typed)
        CHECK(cli_read_file(tool, tool->file_count ? tool->files[0] : "-", &text));
    /* The reader of integrands tells Mathematica's syntax from ours. */
    const bool is_detected = !format || strcmp(format, "mathematica") == 0;
    return wc_read(tool->context, &tool->document, &text, 1, is_detected ? "integrand" : format);
}

static wc_status run(cli *tool) {
    CHECK(read_integral(tool));
    CHECK(wc_euler(tool->context, tool->document));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-euler", "Compute the connection matrices of an Euler integral or a Feynman family.",
        NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

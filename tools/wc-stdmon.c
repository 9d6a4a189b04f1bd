#include <stdio.h>
#include <string.h>

#include "cli/cli.h"

static const cli_option OPTIONS[] = {{"rank", 0, NULL, "print only their number, or infinite"},
                                     {0}};

static wc_status write_rank(const cli *tool) {
    long rank;
    CHECK(wc_rank(tool->context, tool->document, &rank));
    const char *format = cli_value(tool, "to");
    const bool json = format && strcmp(format, "json") == 0;
    char line[64];
    const int size = rank == WC_INFINITE_RANK
                         ? snprintf(line, sizeof line, json ? "\"infinite\"\n" : "infinite\n")
                         : snprintf(line, sizeof line, "%ld\n", rank);
    return cli_write_bytes(tool, line, (size_t)size);
}

static wc_status run(cli *tool) {
    CHECK(cli_read(tool));
    if (cli_value(tool, "rank"))
        return write_rank(tool);
    CHECK(wc_standard_monomials(tool->context, tool->document));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-stdmon",
                                  "List the standard monomials of an ideal, in ascending order.",
                                  NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

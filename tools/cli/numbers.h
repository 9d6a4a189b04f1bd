/* The output of the tools that write numbers. The others then start without Arb. */
#pragma once

#include "cli.h"

/* With a null solution, this only checks the format. */
static inline wc_status cli_write_solution(const cli *tool, const wc_solution *solution) {
    char *bytes = NULL;
    size_t size = 0;
    CHECK(wc_solution_write(tool->context, solution, cli_value(tool, "to"),
                            cli_flag(tool, "bare", WC_BARE), &bytes, &size));
    const wc_status status = solution ? cli_write_bytes(tool, bytes, size) : WC_OK;
    wc_free(bytes);
    return status;
}

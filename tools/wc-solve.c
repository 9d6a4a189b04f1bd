#include <stdlib.h>
#include <string.h>

#include "cli/numbers.h"
#include "cli/process.h"

static const cli_option OPTIONS[] = {
    {"start", 0, "POINT", "where the path starts, such as 'x=1/2, y=3-2*I'"},
    {"via", 0, "POINT", "a corner of the path; may be repeated"},
    {"end", 0, "POINT", "where it ends; a variable that is left out keeps its value"},
    {"set", 's', "NAME=VALUE", "fix a parameter; may be repeated"},
    {"values", 0, "LIST", "F at the start, or its leading terms (default: the transition matrix)"},
    {"values-file", 0, "FILE", "the same from a file, which may be an earlier output"},
    {"digits", 0, "N", "how many digits to prove (default: 16)"},
    {"eps-order", 0, "K", "expand in the regulator through this power"},
    {"eps", 0, "NAME", "the regulator (default: eps, ep or epsilon)"},
    {"i0", 0, "LIST", "variables or polynomials that get +i0, such as '-x, y'"},
    {"samples", 0, "N", "write a table of N points along the path"},
    {"terms", 0, "N", "write N powers in each class of exponents at the end, and not the limit"},
    {"regulated", 0, NULL, "take the limit without the powers that have the regulator"},
    {0}};

/* The start, the corners and the end. */
static size_t gather_points(wc_text *points, const cli *tool) {
    size_t count = 0;
    points[count++] = cli_text("--start", cli_value(tool, "start"));
    for (size_t k = 0; k < tool->given_count; k++)
        if (strcmp(tool->given[k].option->name, "via") == 0)
            points[count++] = cli_text("--via", tool->given[k].value);
    points[count++] = cli_text("--end", cli_value(tool, "end"));
    return count;
}

static wc_status run(cli *tool) {
    const char *list = cli_value(tool, "values"), *file = cli_value(tool, "values-file");
    if (!cli_value(tool, "start") || !cli_value(tool, "end"))
        return cli_refuse("the path needs --start and --end, such as --start x=0 --end x=1");
    if (list && file)
        return cli_refuse("give either --values or --values-file");
    CHECK(cli_write_solution(tool, NULL));
    CHECK(cli_read(tool));
    wc_text values = cli_text("--values", list ? list : "");
    if (file)
        CHECK(cli_read_file(tool, file, &values));
    CHECK(cli_gather(tool, "set", "-s", NULL));
    wc_text *points = allocate(NULL, tool->given_count * sizeof *points);
    wc_solution *solution;
    wc_status status =
        wc_solve(tool->context, tool->document, points, gather_points(points, tool), tool->gathered,
                 tool->gathered_count, list || file ? &values : NULL, &solution);
    free(points);
    if (status == WC_OK)
        status = cli_write_solution(tool, solution);
    wc_solution_free(solution);
    return status;
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-solve",
                                  "Carry a solution along a path, with proven error bounds.",
                                  "[FILE...]", OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

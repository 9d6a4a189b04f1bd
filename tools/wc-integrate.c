#include "cli/numbers.h"

static const cli_option OPTIONS[] = {
    {"expression", 'e', "INTEGRAND", "the integrand, in the place of a file"},
    {"over", 0, "RANGES", "the variables of integration, such as 'u in 0..1, v'"},
    {"powers", 0, "LIST", "powers of a family's propagators; may be repeated"},
    {"at", 0, "POINT", "a value for each name, such as 's=30, m2=1-I/10'"},
    {"digits", 0, "N", "how many digits to prove (default: 16)"},
    {"eps-order", 0, "K", "expand in the regulator through this power (default: 0)"},
    {"eps", 0, "NAME", "the regulator (default: eps, ep or epsilon)"},
    {"i0", 0, "LIST", "names that get +i0, such as '-x, y'"},
    {"part", 0, "K/N", "compute share K of N, for wc-merge"},
    {0}};

static wc_status run(cli *tool) {
    CHECK(cli_write_solution(tool, NULL));
    /* The reader then knows that the integrand needs no variable. */
    if (!cli_value(tool, "digits"))
        CHECK(wc_set(tool->context, "digits", "16"));
    CHECK(cli_read_integral(tool));
    wc_solution *solution;
    CHECK(wc_integrate(tool->context, tool->document, &solution));
    const wc_status status = cli_write_solution(tool, solution);
    wc_solution_free(solution);
    return status;
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-integrate",
                                  "Compute an Euler or Feynman integral, with proven error bounds.",
                                  NULL, OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

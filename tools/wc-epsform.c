#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"eps", 0, "NAME", "the regulator (default: the one of eps, ep, epsilon, ε, ϵ that occurs)"},
    {"roots", 0, NULL, "allow square roots of polynomials in the gauge matrix"},
    {0}};

static wc_status run(cli *tool) {
    CHECK(cli_read(tool));
    CHECK(wc_epsilon_form(tool->context, tool->document));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-epsform", "Find a basis in which a connection is epsilon times one free of it.", NULL,
        OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

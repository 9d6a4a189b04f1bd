#include "cli/cli.h"

static const cli_option OPTIONS[] = {
    {"var", 0, "NAME", "the least-order ODE in this variable"},
    {"ideal", 0, NULL, "the whole annihilating ideal"},
    {"component", 0, "J", "the component, counted from 1 (default: 1)"},
    {0}};

static wc_status run(cli *tool) {
    const char *variable = cli_value(tool, "var");
    if (!variable == !cli_value(tool, "ideal"))
        return cli_refuse("give either --var or --ideal");
    long component = 1;
    CHECK(cli_integer(tool, "component", &component));
    CHECK(cli_read(tool));
    CHECK(wc_annihilator(tool->context, tool->document, variable, component));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {
        "wc-ode", "Find the operators that annihilate one component of a connection.", NULL,
        OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

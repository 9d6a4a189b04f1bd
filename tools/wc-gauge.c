#include "cli/cli.h"

static const cli_option OPTIONS[] = {{"basis", 0, "OPERATORS", "the new basis, such as '1, dx'"},
                                     {"matrix", 0, "FILE", "the gauge matrix g, for F' = g F"},
                                     {"inverse", 0, NULL, "the matrix is T, for F = T F'"},
                                     {"print-matrix", 0, NULL, "write g, and do not apply it"},
                                     {0}};

static wc_status run(cli *tool) {
    const char *basis = cli_value(tool, "basis"), *path = cli_value(tool, "matrix");
    const unsigned flags =
        cli_flag(tool, "inverse", WC_INVERSE) | cli_flag(tool, "print-matrix", WC_MATRIX_ONLY);
    if (!basis == !path)
        return cli_refuse("give either --basis or --matrix");
    if (basis && flags & WC_INVERSE)
        return cli_refuse("--inverse goes with --matrix");
    CHECK(cli_read(tool));
    wc_text text = cli_text("--basis", basis ? basis : "");
    if (path)
        CHECK(cli_read_file(tool, path, &text));
    CHECK((path ? wc_gauge_by_matrix : wc_gauge_to_basis)(tool->context, tool->document, &text,
                                                          flags));
    return cli_write(tool, 0);
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-gauge", "Change the basis of a connection.", NULL, OPTIONS,
                                  run};
    return cli_main(&spec, argc, argv);
}

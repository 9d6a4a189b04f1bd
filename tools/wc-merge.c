#include <string.h>

#include "cli/numbers.h"

static const cli_option OPTIONS[] = {
    {"form", 0, NULL, "show the one matrix of 1-forms, for reading"}, {0}};

/* Such a share starts with this key. */
static bool is_share_of_values(const wc_text *text) {
    static const char KEY[] = "\"wc-share-of-values\"";
    const size_t size = sizeof KEY - 1;
    for (size_t k = 0; k + size <= text->size && k < size; k++)
        if (memcmp(text->bytes + k, KEY, size) == 0)
            return true;
    return false;
}

static wc_status merge_numbers(const cli *tool) {
    if (cli_value(tool, "form"))
        return cli_refuse("--form is for a connection, but these are shares of an integral");
    wc_solution *solution;
    CHECK(wc_merge_values(tool->context, &solution, tool->texts, tool->text_count));
    const wc_status status = cli_write_solution(tool, solution);
    wc_solution_free(solution);
    return status;
}

static wc_status run(cli *tool) {
    CHECK(cli_read_files(tool));
    if (is_share_of_values(tool->texts))
        return merge_numbers(tool);
    CHECK(wc_merge(tool->context, &tool->document, tool->texts, tool->text_count));
    return cli_write(tool, cli_flag(tool, "form", WC_FORM));
}

int main(int argc, char **argv) {
    static const cli_spec spec = {"wc-merge", "Join the shares that --part wrote, in any order.",
                                  "PART...", OPTIONS, run};
    return cli_main(&spec, argc, argv);
}

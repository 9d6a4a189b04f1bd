/* Numerical solutions. */
#include "numeric/driver.h"

wc_status wc_solve(wc_context *context, const wc_document *document, const wc_text *points,
                   size_t point_count, const wc_text *rules, size_t rule_count,
                   const wc_text *values, wc_solution **solution) {
    *solution = NULL;
    progress(context, "computing", 0, 0);
    SCOPED(task_clear) task P;
    TRY(task_init(&P, context, document, points, (slong)point_count, rules, (slong)rule_count));
    return solve_numerically(solution, &P, values);
}

wc_status wc_solution_write(wc_context *context, const wc_solution *solution, const char *format,
                            unsigned flags, char **bytes, size_t *size) {
    const bool is_json = format && strcmp(format, "json") == 0;
    if (format && !is_json && strcmp(format, "text") != 0)
        return REFUSE(context, "numbers are written as text or json, not as '%s'", format);
    if (is_json && flags & WC_BARE)
        return REFUSE(context, "--bare goes with text");
    if (!solution)
        return WC_OK;
    buffer out = is_json ? solution_as_json(solution) : solution_as_text(solution, flags & WC_BARE);
    buffer_string(&out);
    *bytes = out.at;
    *size = (size_t)out.count;
    return WC_OK;
}

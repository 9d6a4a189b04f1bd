#include "connection/verdict.h"

wc_verdict *verdict_new(void) {
    wc_verdict *verdict = NEW(wc_verdict, 1);
    verdict->result = true;
    verdict->fields = json_object();
    return verdict;
}

void wc_verdict_free(wc_verdict *verdict) {
    if (!verdict)
        return;
    flint_free(verdict->reason.at);
    json_decref(verdict->fields);
    wc_document_free(verdict->attachment);
    flint_free(verdict);
}

void verdict_say(wc_verdict *verdict, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    put_format_list(&verdict->reason, format, arguments);
    va_end(arguments);
    put_char(&verdict->reason, '\n');
}

void verdict_deny(wc_verdict *verdict, const char *format, ...) {
    verdict->result = false;
    verdict->reason.count = 0;
    va_list arguments;
    va_start(arguments, format);
    put_format_list(&verdict->reason, format, arguments);
    va_end(arguments);
    put_char(&verdict->reason, '\n');
}

void verdict_set_string(wc_verdict *verdict, const char *key, const char *value) {
    json_object_set_new(verdict->fields, key, json_string(value));
}

void verdict_set_entry(wc_verdict *verdict, const char *variable, slong row, slong column) {
    if (variable)
        verdict_set_string(verdict, "variable", variable);
    json_object_set_new(verdict->fields, "entry",
                        json_pack("[II]", (json_int_t)row + 1, (json_int_t)column + 1));
}

void verdict_set_method(wc_verdict *verdict, bool exact) {
    if (!verdict->result)
        return;
    verdict_set_string(verdict, "method", exact ? "exact" : "random");
    if (!exact)
        verdict_set_string(verdict, "error-bound", "2^-64");
    verdict_say(verdict, "%s",
                exact ? "proved in exact arithmetic"
                      : "checked at random points: the probability of error is at most 2^-64");
}

void verdict_deny_condition(wc_verdict *verdict, const char *x, const char *y, slong row,
                            slong column) {
    verdict_deny(verdict, "the condition for %s and %s fails in entry (%ld, %ld)", x, y, row + 1,
                 column + 1);
    json_object_set_new(verdict->fields, "variables", json_pack("[ss]", x, y));
    verdict_set_entry(verdict, NULL, row, column);
}

/* True or false, with reasons for people and fields for programs. */
#pragma once

#include <jansson.h>

#include "connection/frame.h"

struct wc_verdict {
    bool result;
    buffer reason; /* lines */
    json_t *fields;
    wc_document *attachment; /* or null; its fresh sections are written too */
};

/* True, so far. */
wc_verdict *verdict_new(void);
void verdict_say(wc_verdict *verdict, const char *format, ...) PRINTF_LIKE(2);
/* Makes it false. */
void verdict_deny(wc_verdict *verdict, const char *format, ...) PRINTF_LIKE(2);
void verdict_set_string(wc_verdict *verdict, const char *key, const char *value);
void verdict_set_entry(wc_verdict *verdict, const char *variable, slong row, slong column);
/* Makes it false, for an entry of the integrability condition of two variables. */
void verdict_deny_condition(wc_verdict *verdict, const char *x, const char *y, slong row,
                            slong column);
/* Says what a true verdict rests on. */
void verdict_set_method(wc_verdict *verdict, bool exact);

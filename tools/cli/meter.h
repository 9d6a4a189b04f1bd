/* Progress on a terminal, and the time and memory of each phase. */
#pragma once

#include <stdbool.h>

void meter_start(const char *program, bool show_progress);
/* A callback for wc_on_progress. */
void meter_update(void *data, const char *phase, long done, long total);
/* Removes the line of progress, if there is one. Safe in a signal handler. */
void meter_erase(void);
void meter_report(void);

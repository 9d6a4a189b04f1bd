/* The process around a tool: messages, running out of memory, and signals. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* Call first. From then on, only output_write reaches standard output. */
void process_start(const char *program);
/* Never null: running out of memory ends the process with status 3. */
void *allocate(void *old, size_t size);
/* One line on standard error, after the program's name. */
void say(const char *format, ...) __attribute__((format(printf, 1, 2)));
void say_list(const char *format, va_list arguments);
bool has_spoken_of_failure(void);
void mark_failure_spoken(void);

/* Where standard output went when the process started; negative if it was closed. */
int process_data_descriptor(void);
/* A file to remove if the process is stopped, or null. */
void process_set_unfinished_file(char *path);

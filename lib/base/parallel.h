/* Loops shared among threads. */
#pragma once

#include "base/context.h"

typedef struct {
    /* Each worker, numbered below context->threads, runs one item at a time. */
    void (*run)(void *data, slong item, slong worker);
    void *data;
    slong count;
    double nanoseconds; /* a rough guess for the whole loop; short loops stay in one thread */
    const char *phase;  /* reported as progress unless null */
} loop;

void parallel_for(const wc_context *context, loop job);
/* Lowers *least to the index if that is smaller, so that threads agree on the first failure. */
void keep_least(_Atomic slong *least, slong index);

#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

enum {
    NANOSECONDS_PER_THREAD = 100000, /* about what starting and joining one costs */
    STACK_BYTES = 8 << 20            /* the parser recurses as deeply as in the main thread */
};

typedef struct {
    const loop *job;
    _Atomic slong *next;
    slong number;
    pthread_t thread;
} worker;

static void *help(void *argument) {
    const worker *self = argument;
    for (slong item; (item = atomic_fetch_add(self->next, 1)) < self->job->count;)
        self->job->run(self->job->data, item, self->number);
    flint_cleanup();
    return NULL;
}

/* Returns how many started: the loop completes with however few there are. */
static slong start_helpers(worker *helpers, slong wanted, const loop *job, _Atomic slong *next) {
    pthread_attr_t attributes;
    if (wanted <= 0 || pthread_attr_init(&attributes))
        return 0;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    slong started = 0;
    for (; started < wanted; started++) {
        helpers[started] = (worker){.job = job, .next = next, .number = started + 1};
        if (pthread_create(&helpers[started].thread, &attributes, help, &helpers[started]))
            break;
    }
    pthread_attr_destroy(&attributes);
    return started;
}

void parallel_for(const wc_context *context, loop job) {
    slong threads = FLINT_MIN(context->threads, job.count);
    if (job.nanoseconds < (double)threads * NANOSECONDS_PER_THREAD)
        threads = (slong)(job.nanoseconds / NANOSECONDS_PER_THREAD);
    _Atomic slong next = 0;
    OWNED worker *helpers = NEW(worker, threads);
    const slong started = start_helpers(helpers, threads - 1, &job, &next);
    for (slong item; (item = atomic_fetch_add(&next, 1)) < job.count;) {
        if (job.phase)
            progress(context, job.phase, item, job.count);
        job.run(job.data, item, 0);
    }
    EACH (i, started)
        pthread_join(helpers[i].thread, NULL);
}

void keep_least(_Atomic slong *least, slong index) {
    for (slong known = *least;
         index < known && !atomic_compare_exchange_weak(least, &known, index);)
        continue;
}

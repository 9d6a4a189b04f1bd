#define _DEFAULT_SOURCE
#include "process.h"

#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <gmp.h>

#include <flint/flint.h>
#include <jansson.h>
#include <weylconn.h>

#include "meter.h"

enum { LARGE_BLOCK_BYTES = 4 << 20 };

static const char *program_name = "";
static int data_descriptor = STDOUT_FILENO;
static char *volatile unfinished_file;
static bool failure_spoken;

static void remove_unfinished_file(void) {
    if (unfinished_file)
        unlink(unfinished_file);
}

/* Allocates nothing, and may be reached from any thread. */
__attribute__((noreturn)) static void give_up(const char *why) {
    remove_unfinished_file();
    meter_erase();
    char line[200];
    const int size = snprintf(line, sizeof line, "%s: %s\n", program_name, why);
    static volatile int speaking;
    if (__sync_lock_test_and_set(&speaking, 1))
        for (;;)
            pause();
    const ssize_t written = write(STDERR_FILENO, line, (size_t)size);
    (void)written;
    _exit(WC_GAVE_UP);
}

static void *checked(void *block) {
    if (!block)
        give_up("out of memory");
    return block;
}

/* On a long document a quarter of the time goes into page faults, unless the pages are huge. */
static void *on_huge_pages(void *block, size_t size) {
#ifdef MADV_HUGEPAGE
    if (size >= LARGE_BLOCK_BYTES) {
        const size_t offset = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
        madvise((char *)block - offset, size + offset, MADV_HUGEPAGE);
    }
#else
    (void)size;
#endif
    return block;
}

void *allocate(void *old, size_t size) {
    return on_huge_pages(checked(realloc(old, size ? size : 1)), size);
}

static void *allocate_new(size_t size) {
    return on_huge_pages(checked(malloc(size ? size : 1)), size);
}

static void *allocate_zeroed(size_t count, size_t size) {
    return checked(count && size ? calloc(count, size) : malloc(1));
}

static void *reallocate_for_gmp(void *old, size_t old_size, size_t size) {
    (void)old_size;
    return allocate(old, size);
}

__attribute__((noreturn)) static void flint_failed(void) {
    fflush(stdout);
    give_up("FLINT stopped with the error above");
}

static void interrupted(int number) {
    remove_unfinished_file();
    meter_erase(); // NOLINT(bugprone-signal-handler): it only calls write
    signal(number, SIG_DFL);
    raise(number);
}

void process_start(const char *program) {
    program_name = program;
    /* FLINT prints its errors on standard output, where they would pass for data. */
    data_descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    dup2(STDERR_FILENO, STDOUT_FILENO);
    __flint_set_memory_functions(allocate_new, allocate_zeroed, allocate, free);
    mp_set_memory_functions(allocate_new, reallocate_for_gmp, NULL);
    json_set_alloc_funcs(allocate_new, free);
    flint_set_abort(flint_failed);
#ifdef __GLIBC__
    /* Tables are freed and made again every round; handing them back costs a page fault each. */
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 256 << 20);
    mallopt(M_TOP_PAD, 1 << 20);
#endif
    const int fatal[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t k = 0; k < sizeof fatal / sizeof *fatal; k++)
        if (signal(fatal[k], interrupted) == SIG_IGN)
            signal(fatal[k], SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

void say_list(const char *format, va_list arguments) {
    meter_erase();
    char message[4096]; /* one write, so that the tools of a pipeline do not interleave */
    vsnprintf(message, sizeof message, format, arguments);
    fprintf(stderr, "%s: %s\n", program_name, message);
}

void say(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_list(format, arguments);
    va_end(arguments);
}

bool has_spoken_of_failure(void) {
    return failure_spoken;
}

void mark_failure_spoken(void) {
    failure_spoken = true;
}

int process_data_descriptor(void) {
    return data_descriptor;
}

void process_set_unfinished_file(char *path) {
    unfinished_file = path;
}

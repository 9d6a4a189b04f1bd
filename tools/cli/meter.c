#define _XOPEN_SOURCE 700
#include "meter.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

enum { MOST_PHASES = 64 };
static const double QUIET_SECONDS = 1, REDRAW_SECONDS = 0.2;

typedef struct {
    const char *name;
    double seconds, megabytes;
} phase_total;

static struct {
    const char *program;
    bool show_progress;
    phase_total phases[MOST_PHASES], *current;
    int count;
    double start, entered, counting_since, drawn;
    long done;
} meter;
static volatile sig_atomic_t line_is_drawn;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static double peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return (double)usage.ru_maxrss / 1e6;
#else
    return (double)usage.ru_maxrss * 1024 / 1e6;
#endif
}

void meter_start(const char *program, bool show_progress) {
    meter.program = program;
    meter.show_progress = show_progress;
    meter.start = now();
}

static void leave_phase(double time) {
    if (!meter.current)
        return;
    meter.current->seconds += time - meter.entered;
    meter.current->megabytes = peak_megabytes();
}

static void enter_phase(const char *name, double time) {
    leave_phase(time);
    int k = 0;
    while (k < meter.count && strcmp(meter.phases[k].name, name) != 0)
        k++;
    if (k == meter.count && k < MOST_PHASES)
        meter.phases[meter.count++].name = name;
    meter.current = meter.phases + (k < MOST_PHASES ? k : MOST_PHASES - 1);
    meter.entered = meter.counting_since = time;
}

static void draw(const char *phase, long done, long total, double time) {
    char count[80] = "";
    if (total > 0 && done > 0 && time - meter.counting_since > REDRAW_SECONDS)
        snprintf(count, sizeof count, " %ld of %ld, %.0f s left in this step", done, total,
                 (time - meter.counting_since) * (double)(total - done) / (double)done);
    else if (total > 0)
        snprintf(count, sizeof count, " %ld of %ld", done, total);
    else if (done > 0)
        snprintf(count, sizeof count, " %ld done", done);
    line_is_drawn = true;
    fprintf(stderr, "\r%s: %.0f s, %s%s\033[K", meter.program, time - meter.start, phase, count);
    meter.drawn = time;
}

void meter_update(void *data, const char *phase, long done, long total) {
    (void)data;
    const double time = now();
    if (!meter.current || strcmp(meter.current->name, phase) != 0)
        enter_phase(phase, time);
    if (done < meter.done)
        meter.counting_since = time;
    meter.done = done;
    if (meter.show_progress && time - meter.start > QUIET_SECONDS &&
        time - meter.drawn > REDRAW_SECONDS)
        draw(phase, done, total, time);
}

void meter_erase(void) {
    if (line_is_drawn && write(STDERR_FILENO, "\r\033[K", 4) >= 0)
        line_is_drawn = false;
}

void meter_report(void) {
    meter_erase();
    const double time = now();
    leave_phase(time);
    for (int k = 0; k < meter.count; k++)
        fprintf(stderr, "%s: %-26s %9.3f s %9.1f MB\n", meter.program, meter.phases[k].name,
                meter.phases[k].seconds, meter.phases[k].megabytes);
    fprintf(stderr, "%s: %-26s %9.3f s %9.1f MB\n", meter.program, "total", time - meter.start,
            peak_megabytes());
}

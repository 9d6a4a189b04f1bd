/* A path such as /dev/fd/3, or a link to /dev/stdout, stands for a descriptor that is open already.
 * Replacing the file behind it would lose what else was written there, so links are followed one
 * at a time, to see whether one of them lies in the folder of a process's descriptors. */
#define _GNU_SOURCE /* F_SETPIPE_SZ */
#include "output.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "meter.h"
#include "process.h"

enum { MOST_LINKS = 40, USUAL_PIPE_BYTES = 1 << 16, LARGE_PIPE_BYTES = 1 << 20 };

typedef struct {
    enum { TO_DESCRIPTOR, TO_STREAM, TO_FILE } kind; /* a stream is opened, and appended to */
    int descriptor;
    char folder[PATH_MAX], path[PATH_MAX]; /* the folder has no links, and the path is none */
    mode_t mode;                           /* of the file to be */
} target;

static bool fail_with(int error) {
    errno = error;
    return false;
}

static bool join(char path[PATH_MAX], const char *folder, const char *name) {
    return snprintf(path, PATH_MAX, "%s/%s", folder, name) < PATH_MAX || fail_with(ENAMETOOLONG);
}

/* Standard output was moved at the start, to a number that was free then. */
static bool aim_at_descriptor(target *to, long number) {
    const int data = process_data_descriptor();
    to->kind = TO_DESCRIPTOR;
    to->descriptor = number == STDOUT_FILENO ? data : (int)number;
    if (number == data || number > INT_MAX)
        return fail_with(EBADF);
    const int flags = fcntl(to->descriptor, F_GETFL);
    return (flags >= 0 && (flags & O_ACCMODE) != O_RDONLY) || fail_with(EBADF);
}

static bool is_own_descriptor(const char *folder, const char *name) {
    char own[2][64];
    snprintf(own[0], sizeof own[0], "/proc/%d/fd", getpid());
    snprintf(own[1], sizeof own[1], "/proc/%d/task/%d/fd", getpid(), getpid());
    return *name && !name[strspn(name, "0123456789")] &&
           (strcmp(folder, own[0]) == 0 || strcmp(folder, own[1]) == 0);
}

static bool aim_at_file(target *to) {
    struct stat status;
    if (stat(to->path, &status) != 0) {
        const mode_t mask = umask(0);
        umask(mask);
        to->kind = TO_FILE;
        to->mode = 0666 & ~mask;
        return errno == ENOENT && access(to->folder, W_OK) == 0;
    }
    if (S_ISDIR(status.st_mode))
        return fail_with(EISDIR);
    const bool is_descriptor = fnmatch("/proc/*/fd", to->folder, 0) == 0;
    to->kind = S_ISREG(status.st_mode) && !is_descriptor ? TO_FILE : TO_STREAM;
    to->mode = status.st_mode & 0777;
    return access(to->path, W_OK) == 0 && (to->kind == TO_STREAM || access(to->folder, W_OK) == 0);
}

/* False, with errno set, if nothing could be written there. */
static bool aim(target *to, const char *path) {
    if (!path || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0)
        return aim_at_descriptor(to, STDOUT_FILENO);
    char next[PATH_MAX], link[PATH_MAX];
    if (!join(next, *path == '/' ? "" : ".", path))
        return false;
    for (int links = 0; links < MOST_LINKS; links++) {
        char *name = strrchr(next, '/');
        *name++ = 0;
        if (!realpath(next, to->folder) || !join(to->path, to->folder, name))
            return false;
        if (is_own_descriptor(to->folder, name))
            return aim_at_descriptor(to, strtol(name, NULL, 10));
        const ssize_t size = readlink(to->path, link, sizeof link - 1);
        if (size < 0 || fnmatch("/proc/*/fd", to->folder, 0) == 0)
            return aim_at_file(to);
        link[size] = 0;
        if (!join(next, *link == '/' ? "" : to->folder, link))
            return false;
    }
    return fail_with(ELOOP);
}

bool may_try_again(int descriptor, short event) {
    if (errno != EAGAIN)
        return errno == EINTR;
    return poll(&(struct pollfd){.fd = descriptor, .events = event}, 1, -1) >= 0 || errno == EINTR;
}

static bool write_all(int descriptor, const char *bytes, size_t size) {
    if (size > USUAL_PIPE_BYTES)
        fcntl(descriptor, F_SETPIPE_SZ, LARGE_PIPE_BYTES);
    while (size) {
        const ssize_t written = write(descriptor, bytes, size);
        if (written < 0 && !may_try_again(descriptor, POLLOUT))
            return false;
        bytes += written > 0 ? written : 0;
        size -= written > 0 ? (size_t)written : 0;
    }
    return true;
}

/* Some file systems report a failed write only here. The first error stays in errno. */
static bool close_after(int descriptor, bool done) {
    const int error = errno;
    const bool closed = close(descriptor) == 0;
    return done ? closed : fail_with(error);
}

static bool sync_data(int descriptor) {
    return fsync(descriptor) == 0 || errno == EINVAL; /* this file system cannot */
}

/* Through a file beside the target, which reaches the disk before it takes the target's name. So
 * the target is whole or as it was, after a power cut too. */
static bool replace_file(const target *to, const char *bytes, size_t size) {
    char name[PATH_MAX];
    if (!join(name, to->folder, ".wc-XXXXXX"))
        return false;
    process_set_unfinished_file(name);
    const int descriptor = mkstemp(name);
    const bool done =
        descriptor >= 0 &&
        close_after(descriptor, fchmod(descriptor, to->mode) == 0 &&
                                    write_all(descriptor, bytes, size) && sync_data(descriptor)) &&
        rename(name, to->path) == 0;
    const int error = errno;
    if (!done && descriptor >= 0)
        unlink(name);
    process_set_unfinished_file(NULL);
    return done || fail_with(error);
}

static bool deliver(const target *to, const char *bytes, size_t size) {
    if (to->kind == TO_FILE)
        return replace_file(to, bytes, size);
    const int descriptor =
        to->kind == TO_STREAM ? open(to->path, O_WRONLY | O_APPEND) : dup(to->descriptor);
    return descriptor >= 0 && close_after(descriptor, write_all(descriptor, bytes, size));
}

static bool report_failure(const char *path) {
    say("cannot write %s: %s", path ? path : "standard output", strerror(errno));
    mark_failure_spoken();
    return false;
}

bool output_is_possible(const char *path) {
    target to;
    return aim(&to, path) || report_failure(path);
}

bool output_write(const char *path, const char *bytes, size_t size) {
    meter_erase();
    target to;
    if (!aim(&to, path) || !deliver(&to, bytes, size))
        return report_failure(path);
    /* The next tool of a pipeline need not wait while this one frees its memory. */
    if (to.kind == TO_DESCRIPTOR && to.descriptor == process_data_descriptor())
        close(to.descriptor);
    return true;
}

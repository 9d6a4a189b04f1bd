/* Where a result goes: a descriptor, a device, or a file that is replaced whole. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

/* These say why they fail. A null path is standard output. */
bool output_is_possible(const char *path);
bool output_write(const char *path, const char *bytes, size_t size);

/* After a read or a write has failed: whether to repeat it. If the descriptor is non-blocking,
 * this waits for the event of poll(2). */
bool may_try_again(int descriptor, short event);

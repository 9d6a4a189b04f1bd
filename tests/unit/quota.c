/* Prints the processor quota that the files below a folder give. */
#include "base/processors.h"

int main(int argc, char **argv) {
    const slong quota = processor_quota(argc > 1 ? argv[1] : "");
    return printf(quota == WORD_MAX ? "none\n" : "%ld\n", quota) < 0;
}

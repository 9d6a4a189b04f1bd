/* The library works in the rounding mode of the program around it, and leaves that as it was. */
#include <fenv.h>

#include "document/document.h"
#include "harness.h"

int main(void) {
    static const int MODES[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    static const char *const KERNELS[] = {"portable", "avx2", "ifma"};
    EACH (m, COUNT_OF(MODES))
        EACH (k, COUNT_OF(KERNELS)) {
            LOCAL_CONTEXT(context);
            if (wc_set(context, "kernel", KERNELS[k]) != WC_OK)
                continue;
            SUCCEED(context, wc_set(context, "engine", "modular"));
            fesetround(MODES[m]);
            LOCAL_DOCUMENT document = read_document(context, "(x^2 + a*x + b)*dx - (x + 3*a)^2");
            /* With wrong arithmetic the engine tries again and again, and then turns exact. */
            SUCCEED(context, wc_connection(context, document, NULL));
            REQUIRE(context->random.draws < 2000, "%s needed %ld draws", KERNELS[k],
                    context->random.draws);
            OWNED char *result = written(context, document, NULL, WC_BARE);
            REQUIRE(strcmp(result, "(x^2 + 6*x*a + 9*a^2)/(x^2 + x*a + b)\n") == 0, "%s", result);
            volatile double third = 1, negated = -1;
            third /= 3;
            negated /= 3;
            REQUIRE((third == -negated) == (MODES[m] == FE_TOWARDZERO), "%s changed the mode",
                    KERNELS[k]);
        }
    return 0;
}

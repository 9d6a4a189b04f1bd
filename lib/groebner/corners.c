#include "groebner/corners.h"

/* Whether the lcm of a and b is a proper divisor of `multiple`, which both divide. */
static bool falls_short(const int32_t *a, const int32_t *b, const int32_t *multiple, slong width) {
    EACH (i, width)
        if (a[i] < multiple[i] && b[i] < multiple[i])
            return true;
    return false;
}

bool corners_are_complete(const tuples *corners, slong degree, calc *C) {
    const slong width = corners->width;
    int32_t lcm[LIMIT_SYMBOLS + 1];
    for (slong j = corners->count - 1; j > 0; j--)
        EACH (i, j) {
            const int32_t *a = tuple_at(corners, i), *b = tuple_at(corners, j);
            EACH (k, width)
                lcm[k] = FLINT_MAX(a[k], b[k]);
            bool covered = exponents_degree(lcm, width) <= degree;
            slong k = 0;
            for (; k < corners->count && !covered; k++) {
                const int32_t *link = tuple_at(corners, k);
                covered = exponents_divide(link, lcm, width) && falls_short(a, link, lcm, width) &&
                          falls_short(b, link, lcm, width);
            }
            if (!covered || !calc_spend(C, 10 * (double)(k + 1)))
                return false;
        }
    return true;
}

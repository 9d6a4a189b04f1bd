#include "integrate/drift.h"

wc_status find_sign(int *sign, integral_image *M, const ratfun *f) {
    *sign = 1;
    for (slong j = -1; j < ratfun_poles(f)->count; j++) {
        const power *pole = ratfun_poles(f)->at + FLINT_MAX(j, 0);
        const ratfun part =
            ratfun_borrow(j < 0 ? *ratfun_numerator(f) : qpoly_borrow(&pole->base->poly));
        SCOPED(index_sum_clear) index_sum terms = {0};
        LOCAL_BALL_POLYNOMIAL numbers = {0};
        TRY(append_image_terms(&terms, M, &part, NULL, &M->monomials));
        TRY(ball_polynomial_init(&numbers, M, &terms));
        const int own = common_sign(&numbers);
        *sign *= j < 0 || pole->exponent % 2 ? own : own * own;
    }
    return WC_OK;
}

wc_status add_drift(drift *d, index_sum *motion, integral_image *M, const ratfun *f,
                    const ratfun *times) {
    bool is_stationary = false;
    const field *F = M->I->R->F;
    LOCAL_RATFUN(slope, F);
    LOCAL_RATFUN(image, M->F);
    EACH (s, M->Q->S.vars) {
        if (!M->Q->side_of[s])
            continue;
        ratfun_derivative(&slope, f, M->I->over + s, F);
        TRY(image_of(&image, M, &slope, "the integrand"));
        is_stationary |= ratfun_is_zero(&image) && !ratfun_is_zero(&slope);
        if (ratfun_is_zero(&image))
            continue;
        if (times)
            ratfun_mul(&image, &image, times, M->F);
        if (motion && !motion->coefficients.count && is_laurent(&image, M))
            TRY(append_image_terms(motion, M, &image, NULL, &M->monomials));
        int sign;
        TRY(find_sign(&sign, M, &image));
        sign *= M->Q->side_of[s];
        d->is_unclear |= !sign || sign == -d->side;
        d->side = sign;
    }
    d->is_unclear |= is_stationary && !d->side;
    return WC_OK;
}

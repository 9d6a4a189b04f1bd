#include "euler/coordinates.h"

#include "document/orthants.h"

static bool has_pole_in_first(const ratfun *f, slong count) {
    EACH (s, count)
        if (ratfun_has_pole_in(f, s))
            return true;
    return false;
}

/* A polynomial is read term by term, and over v in u..Infinity the terms of v - u may diverge where
 * their sum does not. So the images of the polynomial summands are added up. */
static void join_polynomials(master *image, const master *given, const integral *I) {
    const field *F = I->R->F;
    SCOPED(ratfuns_clear) master joined = {0};
    LOCAL_RATFUN(polynomial, F);
    EACH (k, given->count)
        if (has_pole_in_first(given->at + k, I->over))
            PUSH(joined, ratfun_copy(image->at + k, F));
        else
            ratfun_add(&polynomial, &polynomial, image->at + k, F);
    if (!ratfun_is_zero(&polynomial))
        PUSH(joined, ratfun_copy(&polynomial, F));
    SWAP(*image, joined);
}

coordinates *coordinates_new(const integral *given) {
    const field *F = given->R->F;
    coordinates *X = NEW(coordinates, 1);
    SCOPED(substitution_clear) substitution forth;
    *X = (coordinates){given, .image = integral_on_orthant(&forth, given, 0)};
    substitution_init_from_orthant(&X->back, given);
    EACH (s, given->over)
        product_lcm(&X->poles, ratfun_poles(forth.images.at + s), F);
    EACH (j, given->masters.count)
        join_polynomials(X->image->masters.at + j, given->masters.at + j, given);
    return X;
}

void coordinates_free(coordinates *X) {
    if (!X)
        return;
    integral_free(X->image);
    substitution_clear(&X->back);
    flint_free(X->poles.at);
    flint_free(X);
}

void masters_to_given_names(master_list *masters, coordinates *X) {
    if (!X)
        return;
    LOCAL_RATFUN(image, X->back.to);
    EACH (j, masters->count)
        EACH (k, masters->at[j].count) {
            substitute(&image, masters->at[j].at + k, &X->back);
            SWAP(masters->at[j].at[k], image);
        }
}

/* The last name of integration that the factor has, or -1. */
static slong innermost_name(const factor *f, slong over) {
    while (over && !f->degrees[over - 1])
        over--;
    return over - 1;
}

/* The other factors of the image are lengths of ranges, which lack its innermost name. */
const char *show_given_factor(buffer *scratch, const factor *f, const ring *R, coordinates *X) {
    if (!X)
        return show_factor(scratch, f, R);
    LOCAL_RATFUN(image, R->F);
    substitute_poly(&image, &f->poly, &X->back);
    OWNED product pieces = {0};
    product_times_poly(&pieces, ratfun_primitive(&image), 1, R->F);
    const factor *best = NULL;
    EACH (j, pieces.count)
        if (!best || innermost_name(pieces.at[j].base, X->given->over) >
                         innermost_name(best, X->given->over))
            best = pieces.at[j].base;
    return best ? show_factor(scratch, best, R) : show_function(scratch, &image, R);
}

const char *end_of_range(const coordinates *X, slong s, bool is_at_0) {
    if (!X || range_is_whole_line(X->given->ranges + s))
        return is_at_0 ? "0" : "infinity";
    const range *r = X->given->ranges + s;
    if (r->lower.is_infinite)
        return is_at_0 ? "its upper bound" : "-infinity";
    if (is_at_0)
        return "its lower bound";
    return r->upper.is_infinite ? "infinity" : "its upper bound";
}

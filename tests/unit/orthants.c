/* The pieces of an integral on the orthant, against substitutions that are written out. */
#include "document/orthants.h"
#include "document/document.h"
#include "harness.h"

static char *shown(const integral *I) {
    buffer text = {0};
    print_ranges(&text, I, ", ");
    put_char(&text, '\n');
    print_integrand(&text, I);
    put_char(&text, '\n');
    print_masters(&text, I, ", ");
    buffer_string(&text);
    return text.at;
}

static wc_document *read_integral(wc_context *context, const char *text) {
    OWNED buffer whole = {0};
    put_format(&whole, "vars: z\nparams: a\n%s", text);
    return read_document(context, buffer_string(&whole));
}

/* The list of pieces ends with null. */
static void require_pieces(const char *text, const char *const *expected) {
    LOCAL_CONTEXT(context);
    LOCAL_DOCUMENT document = read_integral(context, text);
    SCOPED(integrals_clear) integral_list pieces = integral_on_orthants(document->integral);
    EACH (k, pieces.count) {
        REQUIRE(expected[k], "too many pieces of\n%s", text);
        LOCAL_DOCUMENT piece = read_integral(context, expected[k]);
        OWNED char *found = shown(pieces.at[k]), *wanted = shown(piece->integral);
        REQUIRE(strcmp(found, wanted) == 0, "found\n%s\nin the place of\n%s", found, wanted);
    }
    REQUIRE(!expected[pieces.count], "too few pieces of\n%s", text);
}

int main(void) {
    require_pieces("over: u in z..1\nintegrand: (2 - 2*u)^a*exp(u)\nmasters: 1, u - 1/u",
                   (const char *[]){"over: u\nintegrand: (2*(1 - z)/(1 + u))^a*exp((z + u)/(1 + u))"
                                    "*(1 - z)/(1 + u)^2\n"
                                    "masters: 1, (z + u)/(1 + u) - (1 + u)/(z + u)",
                                    NULL});
    require_pieces(
        "over: u in 0..1, v in 0..1 - u\nintegrand: (1 - u - v)^a*2^a",
        (const char *[]){"over: u, v\nintegrand: (1/((1 + u)*(1 + v)))^a*2^a/(1 + u)^3/(1 + v)^2",
                         NULL});
    require_pieces("over: u in z..oo, v in -oo..u\nintegrand: (-v)^a*u",
                   (const char *[]){"over: u, v\nintegrand: (v - u - z)^a*(u + z)", NULL});
    require_pieces("over: u in -oo..oo, v in u..oo, w in -oo..oo\nintegrand: (v + 3*w)^a",
                   (const char *[]){"over: u, v, w\nintegrand: (u + v + 3*w)^a",
                                    "over: u, v, w\nintegrand: (v - u + 3*w)^a",
                                    "over: u, v, w\nintegrand: (u + v - 3*w)^a",
                                    "over: u, v, w\nintegrand: (v - u - 3*w)^a", NULL});
    return 0;
}

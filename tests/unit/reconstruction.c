/* Programs made from known functions must give those functions back. */
#include "document/document.h"
#include "harness.h"
#include "modular/reconstruct.h"

static const char *const ALPHABETS[] = {"x", "xy", "xyz", "xyzabc", "xyzabcefghijklmnopqrs"};

/* Every third round is homogeneous, in a grading whose chart has fractional weights. */
static void put_function(buffer *out, random_source *random, const char *names, slong round) {
    if (round % 3 == 2) {
        put_format(out, "(x^2 + %ld*y^3)^%ld*z/(x*(x^2*z - %ld*y^3*z)^2*y^%ld)",
                   between(random, 1, 9), between(random, 0, 9), between(random, 1, 9),
                   between(random, 0, 3));
        return;
    }
    put_format(out, "%ld^%ld/%ld*", between(random, 1, 99), between(random, 0, 40),
               between(random, 1, 999999));
    put_random_poly(out, random, names, between(random, 0, 200), between(random, 1, 30));
    for (slong left = between(random, 0, 3); left; left--) {
        put_char(out, '/');
        put_random_poly(out, random, names, between(random, 1, 4), 3);
        put_format(out, "^%ld", between(random, 1, 3));
    }
}

static node program_of(slp *P, const ratfun *f, const field *F) {
    node value = slp_mul(P, slp_constant(P, ratfun_content(f)),
                         slp_poly(P, ratfun_primitive(f), P->inputs.at, F));
    EACH (i, ratfun_poles(f)->count) {
        const node base = slp_poly(P, &ratfun_poles(f)->at[i].base->poly, P->inputs.at, F);
        value = slp_mul(P, value,
                        slp_inverse(P, slp_power(P, base, (ulong)ratfun_poles(f)->at[i].exponent)));
    }
    return value;
}

/* One draw of strides in four is even in both variables, and fills only half of a table. */
static void dense_terms_are_found_with_any_strides(wc_context *context) {
    LOCAL_DOCUMENT document = read_document(context, "vars: x\noperators: (1 + x + y)^70");
    const field *F = document->R->F;
    const ratfun *expected = document->lists[OPERATORS].items.at[0].coefficients.at;
    LOCAL_SLP(P);
    const node x = slp_input(&P), y = slp_input(&P);
    const node output = slp_power(&P, slp_dot(&P, (node[]){ONE, ONE, ONE, x, ONE, y}, 6), 70);
    EACH (round, 20) {
        LOCAL_RATFUN(result, F);
        const setback found =
            reconstruct(&result, context, &P, &output, 1, (int32_t[]){0, 1}, F, 1 << 12);
        REQUIRE(found == NO_SETBACK && ratfun_equal(&result, expected, F), "round %ld", round);
    }
}

int main(void) {
    LOCAL_CONTEXT(context);
    dense_terms_are_found_with_any_strides(context);
    EACH (round, 60) {
        random_source random = {.state = scramble((ulong)round)};
        OWNED buffer text = {0};
        put(&text, "vars: x\noperators:");
        const slong count = between(&random, 1, 12);
        EACH (e, count) {
            put_char(&text, '\n');
            put_function(&text, &random, ALPHABETS[round % COUNT_OF(ALPHABETS)], round);
        }
        LOCAL_DOCUMENT document = read_document(context, buffer_string(&text));
        const field *F = document->R->F;
        const op *functions = document->lists[OPERATORS].items.at;
        LOCAL_SLP(P);
        EACH (s, F->symbols)
            slp_input(&P);
        OWNED node *outputs = NEW(node, count);
        EACH (e, count)
            outputs[e] = program_of(&P, functions[e].coefficients.at, F);
        OWNED int32_t *symbols = indices_new(F->symbols);
        SCOPED(ratfuns_clear) ratfun_list results;
        ratfuns_init(&results, count, F);
        REQUIRE(reconstruct(results.at, context, &P, outputs, count, symbols, F, 1 << 12) ==
                    NO_SETBACK,
                "round %ld", round);
        EACH (e, count)
            REQUIRE(ratfun_equal(results.at + e, functions[e].coefficients.at, F),
                    "round %ld, function %ld", round, e);
    }
    return 0;
}

/* wc_integrate as a program calls it, against values from Arb. */
#include "document/document.h"
#include "harness.h"
#include "series/ball.h"
#include <jansson.h>

enum { BITS = 256, TIGHT_BITS = 95 /* a little less than 30 digits */ };

static const char *part_of(const json_t *number, size_t index) {
    return json_string_value(json_array_get(number, index));
}

/* The coefficient at this place of the first value is real, and is known. */
static void require_value(wc_context *context, const wc_document *document, size_t place,
                          const arb_t expected) {
    wc_solution *solution = NULL;
    SUCCEED(context, wc_integrate(context, document, &solution));
    char *text = NULL;
    size_t size = 0;
    SUCCEED(context, wc_solution_write(context, solution, "json", 0, &text, &size));
    json_t *written = json_loadb(text, size, 0, NULL);
    const json_t *number =
        json_array_get(json_array_get(json_object_get(written, "values"), 0), place);
    REQUIRE(json_array_size(number) == 3, "%s", text);

    arb_t found, error;
    arb_init(found);
    arb_init(error);
    REQUIRE(!arb_set_str(found, part_of(number, 0), BITS), "%s", text);
    REQUIRE(!arb_set_str(error, part_of(number, 2), BITS), "%s", text);
    arb_add_error(found, error);
    REQUIRE(arb_overlaps(found, expected), "%s", text);
    REQUIRE(arb_rel_accuracy_bits(found) >= TIGHT_BITS, "%s", text);

    arb_clear(found);
    arb_clear(error);
    json_decref(written);
    wc_free(text);
    wc_solution_free(solution);
}

static void require_refusal(wc_context *context, const wc_document *document, const char *cause) {
    char stale;
    wc_solution *solution = (wc_solution *)&stale;
    REQUIRE(wc_integrate(context, document, &solution) == WC_BAD_INPUT, "%s", cause);
    REQUIRE(!solution && strstr(wc_error(context), cause), "%s", wc_error(context));
}

/* A document serves several points, also after a refusal. */
static void check_integrand(wc_context *context, arb_t expected) {
    LOCAL_DOCUMENT document = read_document(context, "over: u in 0..1\nintegrand: z/(1 + z*u)");
    require_refusal(context, document, "z has no value");
    SUCCEED(context, wc_set(context, "at", "z=2"));
    arb_log_ui(expected, 3, BITS);
    require_value(context, document, 0, expected);
    SUCCEED(context, wc_set(context, "at", "z=-2"));
    require_refusal(context, document, "vanishes inside the domain");
    SUCCEED(context, wc_set(context, "at", "z=6"));
    arb_log_ui(expected, 7, BITS);
    require_value(context, document, 0, expected);
}

/* The tadpole with a dot is Gamma(eps) at the mass 1. */
static void check_family(wc_context *context, arb_t expected) {
    LOCAL_DOCUMENT document = read_document(context, "loops: k\npropagators: k^2 - m2");
    SUCCEED(context, wc_set(context, "at", "m2=1"));
    SUCCEED(context, wc_set(context, "powers", "2"));
    SUCCEED(context, wc_set(context, "eps-order", "1"));
    arb_const_euler(expected, BITS);
    arb_neg(expected, expected);
    require_value(context, document, 1, expected);
}

int main(void) {
    LOCAL_CONTEXT(context);
    SUCCEED(context, wc_set(context, "digits", "30"));
    arb_t expected;
    arb_init(expected);
    check_integrand(context, expected);
    check_family(context, expected);
    arb_clear(expected);
    return 0;
}

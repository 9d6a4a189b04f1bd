/* Random choices follow from all that a document says, and the exact engine makes none. */
#include "document/document.h"
#include "harness.h"

/* From Python's hashlib.blake2b with digest_size=8, for the bytes 0, 7, 14, ... */
static void check_digest(void) {
    static const ulong KNOWN[][2] = {{0, 0xb4b2797457a0a6e4},
                                     {3, 0xf86b12389536bbf5},
                                     {128, 0x1e02f9ac24dc503c},
                                     {129, 0x3387ae5f6084aee5},
                                     {1000, 0x8721fc2ba43e721f}};
    EACH (k, COUNT_OF(KNOWN)) {
        digest hash = digest_new();
        EACH (i, (slong)KNOWN[k][0])
            digest_bytes(&hash, &(unsigned char){(unsigned char)(7 * i)}, 1);
        REQUIRE(digest_value(&hash) == KNOWN[k][1], "for %lu bytes", KNOWN[k][0]);
    }
}

/* Each # is one number, which is changed in turn. */
static void check_coverage(void) {
    static const char PATTERN[] =
        "vars: x, y\nparams: a\nweights: #, 1\nat: a=#\nideal: #*dx^# - x^#/(y + #)^#, dy\n"
        "groebner: dx + #\nweyl-groebner: dx + #\nbasis: 1 + #*dx\noperators: #\nletters: x + #\n"
        "pole-orders: #\nconnection x: (x^# + #)/(#*(x + y^# + #)^#)\nconnection y: 1/(x + #)\n"
        "matrix: 1/(x + #)\nresidues 1: #\n";
    LOCAL_CONTEXT(context);
    OWNED word_list seen = {0};
    for (const char *changed = PATTERN; changed; changed = strchr(changed + 1, '#')) {
        OWNED buffer text = {0};
        for (const char *at = PATTERN; *at; at++)
            put_char(&text, (char)(*at != '#' ? *at : at == changed ? '3' : '2'));
        LOCAL_DOCUMENT document = read_document(context, buffer_string(&text));
        const digest hash = document_digest(document);
        EACH (k, seen.count)
            REQUIRE(seen.at[k] != digest_value(&hash), "a change is missed in\n%s", text.at);
        PUSH(seen, digest_value(&hash));
    }
}

static slong draws_of_all_tools(const char *engine) {
    static const char IDEAL[] =
        "x*(1 - x)*dx^2 + (1 + 4*eps - (3*eps + 2)*x)*dx - 2*eps*(eps + 1)\n"
        "y*dy - eps";
    const wc_text basis = text_of("1, x*dx"), rule = text_of("eps=2*eps");
    LOCAL_CONTEXT(context);
    SUCCEED(context, wc_set(context, "engine", engine));
    LOCAL_DOCUMENT document = read_document(context, IDEAL);
    LOCAL_DOCUMENT original = read_document(context, IDEAL);
    SUCCEED(context, wc_normal_forms(context, document, &basis, 1, 0));
    SUCCEED(context, wc_groebner(context, document, 0));
    SUCCEED(context, wc_connection(context, document, NULL));
    SUCCEED(context, wc_gauge_to_basis(context, document, &basis, 0));
    wc_verdict *verdicts[4];
    SUCCEED(context, wc_check_equal(context, document, original, verdicts));
    SUCCEED(context, wc_substitute(context, document, &rule, 1, NULL));
    SUCCEED(context, wc_epsilon_form(context, document));
    SUCCEED(context, wc_check_integrable(context, document, 0, verdicts + 1));
    SUCCEED(context, wc_check_claims(context, document, WC_EXACT, verdicts + 2));
    SUCCEED(context, wc_check_dlog(context, document, verdicts + 3));
    SUCCEED(context, wc_annihilator(context, document, NULL, 1));
    EACH (k, COUNT_OF(verdicts))
        wc_verdict_free(verdicts[k]);
    return context->random.draws;
}

int main(void) {
    check_digest();
    check_coverage();
    REQUIRE(draws_of_all_tools("exact") == 0, "the exact engine drew a random number");
    REQUIRE(draws_of_all_tools("modular") > 0, "draws are not counted");
    return 0;
}

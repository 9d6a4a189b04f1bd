/* Forces a prime that divides a coefficient into every place where a prime is drawn. */
#include "document/document.h"
#include "harness.h"

enum { PLACES = 8 };

/* P stands for the prime. Each answer can be read off its input. */
static const char *const CASES[][2] = {
    {"P*dx^2 + dx", "0, 1\n0, -1/P\n"},
    {"dx - P*x^3 - x", "P*x^3 + x\n"},
    {"dx - P*x^32 - 1", "P*x^32 + 1\n"},
    {"dx - P*x^9*a^9*b^9*c^9 - a - b - c - x^7", "P*x^9*a^9*b^9*c^9 + x^7 + a + b + c\n"},
    {"(P*x + 1)*dx - 1", "1/(P*x + 1)\n"},
    {"(x^2 + P*x*a + 3)*dx - 1", "1/(x^2 + P*x*a + 3)\n"},
    {"(x + P)*dx - x", "x/(x + P)\n"},
    {"x*(x + P)*dx - 1", "1/(x*(x + P))\n"},
    {"P*dx - x", "x/P\n"},
    {"dx - P*x", "P*x\n"},
    {"dx - P*y, dy", "\n"},
    {"dx - P*y, dy - P*x", "P*y\n\nP*x\n"}};

static char *with_prime(const char *pattern, ulong prime) {
    buffer out = {0};
    for (; *pattern; pattern++)
        if (*pattern == 'P')
            put_unsigned(&out, prime);
        else
            put_char(&out, *pattern);
    buffer_string(&out);
    return out.at;
}

static void check_case(const char *const pattern[2], nmod_t (*draw)(random_source *), slong place) {
    random_source random = {.state = (ulong)place << 32};
    LOCAL_CONTEXT(context);
    SUCCEED(context, wc_set(context, "engine", "modular"));
    EACH (k, place + 1)
        PUSH(context->random.forced_primes, draw(&random).n);
    const ulong prime = LAST(context->random.forced_primes);
    OWNED char *input = with_prime(pattern[0], prime), *expected = with_prime(pattern[1], prime);
    LOCAL_DOCUMENT document = read_document(context, input);
    SUCCEED(context, wc_connection(context, document, NULL));
    OWNED char *result = written(context, document, NULL, WC_BARE);
    REQUIRE(strcmp(result, expected) == 0, "%s in place %ld gave\n%s", input, place, result);
    REQUIRE(draw == random_replay_prime || context->random.forced_primes.at[0] == 0,
            "the prime was not used");
}

static void check_verdict(slong place) {
    random_source random = {0};
    LOCAL_CONTEXT(context);
    EACH (k, place + 1)
        PUSH(context->random.forced_primes, random_check_prime(&random).n);
    OWNED char *input =
        with_prime("connection x: P*y\nconnection y: 0", LAST(context->random.forced_primes));
    LOCAL_DOCUMENT document = read_document(context, input);
    wc_verdict *verdict;
    REQUIRE(wc_check_integrable(context, document, 0, &verdict) == WC_FALSE, "%s", input);
    wc_verdict_free(verdict);
}

int main(void) {
    EACH (place, PLACES) {
        EACH (k, COUNT_OF(CASES)) {
            check_case(CASES[k], random_check_prime, place);
            check_case(CASES[k], random_replay_prime, place);
        }
        check_verdict(place);
    }
    return 0;
}

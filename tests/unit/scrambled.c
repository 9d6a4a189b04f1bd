/* Random epsilon-forms are scrambled by random gauge matrices; an epsilon-form must come back. */
#include "document/document.h"
#include "harness.h"

enum { ROUNDS = 60, LETTERS_USED = 3, LARGEST = 4 };

/* Each letter, with its derivatives by x and y. */
static const char *const LETTER_TABLE[][3] = {
    {"x", "1", "0"},         {"x + 1", "1", "0"},
    {"x^2 + 1", "2*x", "0"}, {"x^3 - x - 1", "3*x^2 - 1", "0"},
    {"y", "0", "1"},         {"x - y", "1", "-1"},
    {"x*y + 2", "y", "x"}};

/* In one variable any residues will do. In two they are made to commute. */
static void put_form(buffer *out, random_source *random, slong size, slong vars, bool triangular) {
    slong residues[LETTERS_USED][LARGEST * LARGEST], letters[LETTERS_USED];
    EACH (k, LETTERS_USED) {
        letters[k] = between(random, 0, vars == 1 ? 3 : COUNT_OF(LETTER_TABLE) - 1);
        const slong multiple = between(random, -2, 2), shift = between(random, -2, 2);
        EACH (e, size * size)
            if (k && vars > 1)
                residues[k][e] = multiple * residues[0][e] + (e % (size + 1) ? 0 : shift);
            else
                residues[k][e] = triangular && e % size > e / size
                                     ? 0
                                     : between(random, -3, 3) * between(random, 0, 1);
    }
    put_format(out, "vars: %s\nparams: e\n", vars == 1 ? "x" : "x, y");
    EACH (i, vars) {
        put_format(out, "connection %c:\n", "xy"[i]);
        EACH (e, size * size) {
            EACH (k, LETTERS_USED)
                put_format(out, "%se*(%ld)*(%s)/(%s)", k ? " + " : "", residues[k][e],
                           LETTER_TABLE[letters[k]][1 + i], LETTER_TABLE[letters[k]][0]);
            put_char(out, (e + 1) % size ? ',' : '\n');
        }
    }
}

static void put_gauge(buffer *out, random_source *random, slong size, slong vars, bool triangular) {
    EACH (e, size * size) {
        if (e % (size + 1) && ((triangular && e % size > e / size) || between(random, 0, 3) == 0))
            put_char(out, '0');
        else
            put_random_poly(out, random, vars == 1 ? "xe" : "xye", between(random, 0, 2),
                            vars == 1 ? 2 : 1);
        put_format(out, "*(%s)^(%ld)%c", LETTER_TABLE[between(random, 0, 1)][0],
                   between(random, -2, 1) * between(random, 0, 1), (e + 1) % size ? ',' : '\n');
    }
}

int main(void) {
    LOCAL_CONTEXT(context);
    SUCCEED(context, wc_set(context, "eps", "e"));
    slong scrambled_count = 0;
    EACH (round, ROUNDS) {
        random_source random = {.state = scramble((ulong)round)};
        const slong vars = round % 3 ? 1 : 2, size = between(&random, 1, LARGEST - (vars > 1));
        const bool triangular = between(&random, 0, 1);
        OWNED buffer form = {0}, gauge = {0};
        put_form(&form, &random, size, vars, triangular);
        put_gauge(&gauge, &random, size, vars, triangular && between(&random, 0, 3));
        LOCAL_DOCUMENT document = read_document(context, buffer_string(&form));
        const wc_text scrambler = text_of(buffer_string(&gauge));
        if (wc_gauge_by_matrix(context, document, &scrambler, 0) != WC_OK)
            continue; /* singular */
        scrambled_count++;
        OWNED char *scrambled = written(context, document, NULL, 0);
        REQUIRE(wc_epsilon_form(context, document) == WC_OK, "round %ld: %s\n%s%s", round,
                wc_error(context), form.at, gauge.at);
        wc_verdict *verdict;
        REQUIRE(wc_check_epsilon_factorized(context, document, &(long){1}, &verdict) == WC_OK,
                "round %ld", round);
        wc_verdict_free(verdict);
        OWNED char *result = written(context, document, NULL, 0);
        LOCAL_DOCUMENT again = read_document(context, scrambled);
        const wc_text found = text_of(result);
        SUCCEED(context, wc_gauge_by_matrix(context, again, &found, 0));
        REQUIRE(wc_check_equal(context, again, document, &verdict) == WC_OK, "round %ld", round);
        wc_verdict_free(verdict);
    }
    REQUIRE(scrambled_count > ROUNDS * 3 / 4, "only %ld gauge matrices were regular",
            scrambled_count);
    return 0;
}

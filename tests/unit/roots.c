/* Seeded property tests on systems with random roots, of which the last depends on the others.
 *
 * A system is triangular, with dlog(L_i) on the diagonal and multiples of dlog(L_i/L_j) in one
 * column j below it. That is integrable whatever the letters are. */
#include "document/document.h"
#include "harness.h"

enum { ROUNDS = 25, SIZE = 3, ROOTS = 3 };

typedef struct {
    buffer roots[ROOTS], letters[SIZE];
    slong below[SIZE];
} random_system;

static void random_system_clear(random_system *S) {
    EACH (k, ROOTS)
        flint_free(S->roots[k].at);
    EACH (k, SIZE)
        flint_free(S->letters[k].at);
}

static random_system draw_system(random_source *random) {
    random_system S = {0};
    const slong a = between(random, 1, 9), b = between(random, -9, -1);
    OWNED buffer first = {0}, second = {0};
    put_format(&first, "x*y + %ld*x + 1", a);
    if (between(random, 0, 3))
        put_format(&second, "y^2 + (%ld)*x", b);
    else
        put_format(&second, "%ld", 4 * b + 2);
    put_format(&S.roots[0], "Sqrt[%s]", first.at);
    put_format(&S.roots[1], "Sqrt[%s]", second.at);
    put_format(&S.roots[2], "Sqrt[%ld*(%s)*(%s)/(x + %ld)^2]", a * a, first.at, second.at, a);
    EACH (k, SIZE) {
        put_format(&S.letters[k], "((x^%ld + y + ", k + 3);
        put_random_poly(&S.letters[k], random, "xy", 2, 2);
        put_format(&S.letters[k], "*%s)/(y + %ld + %s))", S.roots[k].at, k,
                   S.roots[between(random, 0, ROOTS - 1)].at);
        S.below[k] = between(random, 1, 9);
    }
    return S;
}

/* The error is added to one residue in the last row. */
static wc_document *read_system(wc_context *context, const random_system *S, slong error) {
    OWNED buffer text = {0};
    EACH (i, SIZE)
        EACH (j, SIZE) {
            put(&text, j ? ", " : i ? "}, {" : "{{");
            if (i == j)
                put_format(&text, "Log[%s]", S->letters[i].at);
            else if (j == 0)
                put_format(&text, "%ld*Log[%s] - %ld*Log[%s]",
                           S->below[i] + (i == SIZE - 1 ? error : 0), S->letters[i].at, S->below[i],
                           S->letters[0].at);
            else
                put(&text, "0");
        }
    put(&text, "}}");
    return read_document(context, buffer_string(&text));
}

static wc_status compared(wc_context *context, const wc_document *a, const wc_document *b) {
    wc_verdict *verdict;
    const wc_status status = wc_check_equal(context, a, b, &verdict);
    wc_verdict_free(verdict);
    return status;
}

static wc_status integrability(wc_context *context, const wc_document *document, unsigned flags) {
    wc_verdict *verdict;
    const wc_status status = wc_check_integrable(context, document, flags, &verdict);
    wc_verdict_free(verdict);
    return status;
}

static wc_document *as_matrices(wc_context *context, const wc_document *document) {
    SUCCEED(context, wc_set(context, "section", "connection"));
    OWNED char *text = written(context, document, "text", 0);
    SUCCEED(context, wc_set(context, "section", NULL));
    REQUIRE(strstr(text, "connection x:") && strstr(text, "roots:"), "%s", text);
    return read_document(context, text);
}

static void printing_then_parsing_is_the_identity(wc_context *context,
                                                  const wc_document *document) {
    static const char *const formats[] = {"text", "json", "mathematica", "maple"};
    OWNED char *text = written(context, document, "text", 0);
    EACH (k, COUNT_OF(formats)) {
        OWNED char *printed = written(context, document, formats[k], 0);
        LOCAL_DOCUMENT again = read_document(context, printed);
        REQUIRE(compared(context, document, again) == WC_OK, "%s", printed);
        OWNED char *text_again = written(context, again, "text", 0);
        const bool keeps_names = k < 2;
        REQUIRE(!keeps_names || strcmp(text, text_again) == 0, "%s\n%s", text, text_again);
    }
}

static void a_gauge_and_its_inverse_cancel(wc_context *context, const random_system *S,
                                           random_source *random) {
    OWNED buffer gauge = {0};
    put_format(&gauge, "{{%s, 0, %ld}, {x, 1, 0}, {0, 0, y + %s}}",
               S->roots[between(random, 0, ROOTS - 1)].at, between(random, 0, 3),
               S->roots[between(random, 0, ROOTS - 1)].at);
    const wc_text text = text_of(gauge.at);
    LOCAL_DOCUMENT original = read_system(context, S, 0);
    LOCAL_DOCUMENT changed = read_system(context, S, 0);
    SUCCEED(context, wc_gauge_by_matrix(context, changed, &text, 0));
    REQUIRE(compared(context, original, changed) == WC_FALSE, "%s", gauge.at);
    REQUIRE(integrability(context, changed, 0) == WC_OK, "%s", gauge.at);
    SUCCEED(context, wc_gauge_by_matrix(context, changed, &text, WC_INVERSE));
    REQUIRE(compared(context, original, changed) == WC_OK, "%s", gauge.at);
}

static void the_residues_come_back(wc_context *context, const random_system *S,
                                   const wc_document *matrices) {
    OWNED buffer alphabet = {0}, expected = {0};
    EACH (k, SIZE)
        put_format(&alphabet, "%s%s%s", k ? ", " : "{", S->letters[k].at, k == SIZE - 1 ? "}" : "");
    put_format(&expected, "dlog %d:\n  1, 1, 1, 1\n", SIZE);
    for (slong i = 2; i <= SIZE; i++)
        put_format(&expected, "  %ld, 1, 1, %ld\n  %ld, 1, %ld, %ld\n  %ld, %ld, %ld, 1\n", i,
                   -S->below[i - 1], i, i, S->below[i - 1], i, i, i);
    const wc_text text = text_of(alphabet.at);
    SUCCEED(context, wc_set_texts(context, "letters", &text, 1));
    wc_verdict *verdict;
    SUCCEED(context, wc_check_dlog(context, matrices, &verdict));
    OWNED char *found = NULL;
    size_t size;
    SUCCEED(context, wc_verdict_write(context, verdict, "text", &found, &size));
    wc_verdict_free(verdict);
    REQUIRE(strstr(found, expected.at), "%s\n%s", found, expected.at);
    SUCCEED(context, wc_set_texts(context, "letters", NULL, 0));
}

static void a_perturbed_residue_is_caught(wc_context *context, const random_system *S, slong error,
                                          unsigned flags) {
    LOCAL_DOCUMENT form = read_system(context, S, error);
    LOCAL_DOCUMENT matrices = as_matrices(context, form);
    const wc_status expected = error ? WC_FALSE : WC_OK;
    REQUIRE(integrability(context, form, flags) == expected, "%s", S->letters[0].at);
    REQUIRE(integrability(context, matrices, 0) == expected, "%s", S->letters[0].at);
}

int main(void) {
    EACH (round, ROUNDS) {
        random_source random = {.state = scramble((ulong)round)};
        LOCAL_CONTEXT(context);
        SUCCEED(context, wc_set(context, "vars", "x,y"));
        SUCCEED(context, wc_set(context, "signs-at", round % 2 ? "x=7/3,y=2" : "x=-11/2,y=1/3"));
        SCOPED(random_system_clear) random_system S = draw_system(&random);
        LOCAL_DOCUMENT form = read_system(context, &S, 0);
        REQUIRE(form->R->roots == ROOTS - 1, "%ld", form->R->roots);
        LOCAL_DOCUMENT matrices = as_matrices(context, form);
        printing_then_parsing_is_the_identity(context, form);
        printing_then_parsing_is_the_identity(context, matrices);
        a_gauge_and_its_inverse_cancel(context, &S, &random);
        the_residues_come_back(context, &S, matrices);
        a_perturbed_residue_is_caught(context, &S, 0, WC_EXACT);
        a_perturbed_residue_is_caught(context, &S, between(&random, 1, 5), 0);
    }
    return 0;
}

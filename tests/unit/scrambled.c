/* Random epsilon-forms, without roots and with them, are scrambled by random gauge matrices; an
 * epsilon-form must come back. */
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

/* With roots */

enum { MOST_ROOTS = 3, BRANCH_LETTERS = 5, ROOT_ROUNDS = 60 };

/* Each letter, and its derivative. The last two are never under a root. */
static const char *const CURVE_LETTERS[][2] = {{"x", "1"},
                                               {"x - 4", "1"},
                                               {"x + 1", "1"},
                                               {"x^2 + 2", "2*x"},
                                               {"x^3 - x - 1", "3*x^2 - 1"},
                                               {"x - 1", "1"},
                                               {"x + 3", "1"}};
static const slong BRANCH_DEGREES[BRANCH_LETTERS] = {1, 1, 1, 2, 3};
/* They give radicands of higher degrees, and letters that only one axis sees. */
static const char *const PULLBACKS[] = {"x=u*v", "x=u/v + v", "x=(u + 1)*(v + 2)"};

/* A radicand has a bit for each of its letters. */
static void put_radicand(buffer *out, ulong radicand) {
    put(out, "(1");
    EACH (k, BRANCH_LETTERS)
        if (radicand >> k & 1)
            put_format(out, "*(%s)", CURVE_LETTERS[k][0]);
    put_char(out, ')');
}

/* An h for which h dx/sqrt(radicand) has simple poles only. Returns the genus of that curve. */
static slong put_logarithmic(buffer *out, random_source *random, ulong radicand) {
    slong degree = 0;
    EACH (k, BRANCH_LETTERS)
        degree += radicand >> k & 1 ? BRANCH_DEGREES[k] : 0;
    put(out, "(0");
    EACH (power, degree / 2)
        put_format(out, " + (%ld)*x^%ld", between(random, -2, 2), power);
    EACH (k, COUNT_OF(CURVE_LETTERS))
        if (!(radicand >> k & 1) && (!radicand || k >= BRANCH_LETTERS) && !between(random, 0, 2))
            put_format(out, " + (%ld)*(%s)/(%s)", between(random, -3, 3), CURVE_LETTERS[k][1],
                       CURVE_LETTERS[k][0]);
    put_char(out, ')');
    return (degree - 1) / 2;
}

/* An epsilon-form whose unknown i is divided by the root of radicands[i], which leaves it rational.
 * Returns the highest genus among its entries. */
static slong put_form_with_roots(buffer *out, random_source *random, const ulong *radicands,
                                 slong size, bool triangular) {
    slong genus = 0;
    put(out, "vars: x\nparams: e\nconnection x:\n");
    EACH (i, size)
        EACH (j, size) {
            put(out, triangular && j > i ? "0*" : "e*");
            const slong own = put_logarithmic(out, random, radicands[i] ^ radicands[j]);
            genus = FLINT_MAX(genus, own);
            put_char(out, '/');
            put_radicand(out, radicands[i] & ~radicands[j]);
            EACH (k, BRANCH_LETTERS)
                if (i == j && radicands[i] >> k & 1)
                    put_format(out, " - (%s)/(2*(%s))", CURVE_LETTERS[k][1], CURVE_LETTERS[k][0]);
            put_char(out, j + 1 < size ? ',' : '\n');
        }
    return genus;
}

/* Returns how many of them are independent. */
static slong draw_radicands(ulong *radicands, random_source *random, slong size, slong roots,
                            slong letters) {
    ulong generators[MOST_ROOTS], products = 1; /* a bit for each product of those so far */
    EACH (g, roots)
        generators[g] = (ulong)between(random, 1, (1 << letters) - 1);
    slong independent = 0;
    EACH (i, size) {
        radicands[i] = 0;
        EACH (g, roots)
            radicands[i] ^= (i < roots ? i == g : between(random, 0, 2) == 0) ? generators[g] : 0;
        independent += !(products >> radicands[i] & 1);
        EACH (other, 1 << BRANCH_LETTERS)
            products |= (products >> other & 1) << ((ulong)other ^ radicands[i]);
    }
    SWAP(radicands[0], radicands[size - 1]);
    return independent;
}

/* The test itself */

/* False if the gauge matrix is singular. Otherwise the document ends as the form that was found. */
static bool scramble_and_recover(wc_context *context, wc_document *document, buffer *gauge,
                                 slong round) {
    const wc_text scrambler = text_of(buffer_string(gauge));
    if (wc_gauge_by_matrix(context, document, &scrambler, 0) != WC_OK)
        return false;
    OWNED char *scrambled = written(context, document, NULL, 0);
    REQUIRE(wc_epsilon_form(context, document) == WC_OK, "round %ld: %s\n%s", round,
            wc_error(context), scrambled);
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
    return true;
}

static bool recover_rational_form(wc_context *context, slong round) {
    random_source random = {.state = scramble((ulong)round)};
    const slong vars = round % 3 ? 1 : 2, size = between(&random, 1, LARGEST - (vars > 1));
    const bool triangular = between(&random, 0, 1);
    OWNED buffer form = {0}, gauge = {0};
    put_form(&form, &random, size, vars, triangular);
    put_gauge(&gauge, &random, size, vars, triangular && between(&random, 0, 3));
    LOCAL_DOCUMENT document = read_document(context, buffer_string(&form));
    return scramble_and_recover(context, document, &gauge, round);
}

static bool recover_form_with_roots(wc_context *context, slong round) {
    random_source random = {.state = scramble((ulong)(ROUNDS + round))};
    const slong vars = round % 4 ? 1 : 2, roots = 1 + round % MOST_ROOTS,
                size = between(&random, FLINT_MAX(roots, 2), LARGEST - (vars > 1));
    const bool triangular = between(&random, 0, 1);
    ulong radicands[LARGEST];
    const slong needed =
        draw_radicands(radicands, &random, size, roots, round % 2 ? BRANCH_LETTERS : 3);
    OWNED buffer form = {0}, gauge = {0};
    const slong genus = put_form_with_roots(&form, &random, radicands, size, triangular);
    put_gauge(&gauge, &random, size, vars, triangular && between(&random, 0, 3));
    LOCAL_DOCUMENT document = read_document(context, buffer_string(&form));
    if (vars > 1) {
        const wc_text rule = text_of(PULLBACKS[between(&random, 0, COUNT_OF(PULLBACKS) - 1)]),
                      renaming = text_of("u=x, v=y");
        SUCCEED(context, wc_substitute(context, document, &rule, 1, "u,v"));
        SUCCEED(context, wc_substitute(context, document, &renaming, 1, "x,y"));
    }
    if (!scramble_and_recover(context, document, &gauge, round))
        return false;
    REQUIRE(document->R->roots == needed, "round %ld has %ld roots for %ld", round,
            document->R->roots, needed);
    if (genus == 0) { /* then every form with simple poles is a sum of dlogs */
        wc_verdict *verdict;
        REQUIRE(wc_check_dlog(context, document, &verdict) == WC_OK, "round %ld: %s\n%s", round,
                wc_error(context), written(context, document, NULL, 0));
        wc_verdict_free(verdict);
    }
    return true;
}

int main(void) {
    LOCAL_CONTEXT(context);
    SUCCEED(context, wc_set(context, "eps", "e"));
    slong recovered = 0;
    EACH (round, ROUNDS)
        recovered += recover_rational_form(context, round);
    REQUIRE(recovered > ROUNDS * 3 / 4, "only %ld gauge matrices were regular", recovered);
    SUCCEED(context, wc_set(context, "roots", ""));
    recovered = 0;
    EACH (round, ROOT_ROUNDS)
        recovered += recover_form_with_roots(context, round);
    REQUIRE(recovered > ROOT_ROUNDS * 3 / 4, "only %ld gauge matrices were regular", recovered);
    return 0;
}

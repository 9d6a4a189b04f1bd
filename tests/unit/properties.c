/* Seeded property tests through the public interface. */
#include "document/document.h"
#include "harness.h"

enum { ROUNDS = 40 };

static void put_random_operator(buffer *out, random_source *random, slong order) {
    put_char(out, '(');
    EACH (t, 3) {
        put(out, t ? " + " : "");
        put_random_poly(out, random, "xya", 2, 2);
        if (between(random, 0, 2) == 0) {
            put_char(out, '/');
            put_random_poly(out, random, "xya", 1, 1);
        }
        const slong first = between(random, 0, order);
        put_format(out, "*dx^%ld*dy^%ld", first, between(random, 0, order - first));
    }
    put_char(out, ')');
}

/* Horn's systems of Appell's kind, in skew coordinates, with a random order. */
static void put_random_ideal(buffer *out, random_source *random, char *generators[2]) {
    static const char *const shapes[][3] = {
        {"X + Y", "X + Y", "X"}, {"X", "X + Y", "X"}, {"X + Y", "X", "X"}, {"X", "X + Y", "X + Y"}};
    const char *const *shape = shapes[between(random, 0, COUNT_OF(shapes) - 1)];
    const slong skew = between(random, 0, 2), shared = between(random, -3, 3);
    put_format(out, "vars: x, y\nparams: a\nweights: %ld, %ld\nideal:\n", between(random, 0, 3),
               between(random, 0, 3));
    char u[2][32], du[2][32];
    snprintf(u[0], sizeof u[0], "(x + %ld*y)", skew);
    snprintf(du[0], sizeof du[0], "dx");
    snprintf(u[1], sizeof u[1], "y");
    snprintf(du[1], sizeof du[1], "(dy - %ld*dx)", skew);
    EACH (i, 2) {
        buffer P = {0};
        EACH (factor, 3) {
            const bool both = strchr(shape[factor], 'Y') != NULL;
            put(&P, factor == 1 ? " - " : factor ? "*" : "");
            put_format(&P, "(%s*%s + %d*%s*%s + ", u[i], du[i], both, u[1 - i], du[1 - i]);
            if (both)
                put_format(&P, "%ld*a + %ld/7)", factor + 1, shared);
            else
                put_format(&P, "%ld/5)", between(random, -9, 9));
            put_format(&P, "*%s", factor ? "1" : du[i]);
        }
        put_format(out, "%s\n", generators[i] = P.at);
    }
}

static void same_text(char *first, char *second, const char *input) {
    REQUIRE(strcmp(first, second) == 0, "\n%s\n%s\nfrom\n%s", first, second, input);
    flint_free(first);
    flint_free(second);
}

static char *normalized(wc_context *context, const char *text, const char *format) {
    LOCAL_DOCUMENT document = read_document(context, text);
    return written(context, document, format, 0);
}

static void printing_then_parsing_is_the_identity(wc_context *context, random_source *random) {
    OWNED buffer text = {0};
    put(&text, "vars: x, y\nparams: a\noperators: ");
    put_random_operator(&text, random, 2);
    put_char(&text, '*');
    put_random_operator(&text, random, 1);
    LOCAL_DOCUMENT original = read_document(context, buffer_string(&text));
    static const char *const formats[] = {"text", "json", "m2", "singular"};
    EACH (k, COUNT_OF(formats)) {
        OWNED char *printed = written(context, original, formats[k], 0);
        LOCAL_DOCUMENT again = read_document(context, printed);
        wc_verdict *verdict;
        REQUIRE(wc_check_equal(context, original, again, &verdict) == WC_OK, "%s", printed);
        wc_verdict_free(verdict);
        same_text(written(context, again, formats[k], 0), string_copy(printed), text.at);
    }
}

static void products_associate(wc_context *context, random_source *random) {
    buffer factors[3] = {{0}};
    EACH (k, 3) {
        put_random_operator(factors + k, random, 2);
        buffer_string(factors + k);
    }
    OWNED buffer left = {0}, right = {0};
    put_format(&left, "vars: x, y\noperators: (%s*%s + 0)*%s", factors[0].at, factors[1].at,
               factors[2].at);
    put_format(&right, "vars: x, y\noperators: %s*(%s*%s + 0)", factors[0].at, factors[1].at,
               factors[2].at);
    same_text(normalized(context, left.at, NULL), normalized(context, right.at, NULL), left.at);
    EACH (k, 3)
        flint_free(factors[k].at);
}

static char *answers(const char *ideal, const char *operators, const char *engine,
                     random_source *random) {
    LOCAL_CONTEXT(context);
    SUCCEED(context, wc_set(context, "engine", engine));
    context->seed = random_word(random);
    context->threads = between(random, 1, 4);
    const wc_text reduced = text_of(operators);
    buffer all = {0};
    EACH (job, 3) {
        LOCAL_DOCUMENT document = read_document(context, ideal);
        SUCCEED(context, job == 0   ? wc_groebner(context, document, 0)
                         : job == 1 ? wc_connection(context, document, NULL)
                                    : wc_normal_forms(context, document, &reduced, 1, 0));
        OWNED char *text = written(context, document, NULL, WC_BARE);
        put_format(&all, "%s", text);
    }
    return all.at;
}

static void engines_agree_and_members_vanish(const char *ideal, char *const generators[2],
                                             random_source *random) {
    OWNED buffer operators = {0};
    put_random_operator(&operators, random, 3);
    EACH (i, 2) {
        put(&operators, i ? " + " : ", ");
        put_random_operator(&operators, random, 1);
        put_format(&operators, "*(%s)", generators[i]);
    }
    char *exact = answers(ideal, operators.at, "exact", random);
    REQUIRE(strcmp(exact + strlen(exact) - 3, "\n0\n") == 0, "a member is left as\n%s", exact);
    same_text(exact, answers(ideal, operators.at, "modular", random), ideal);
}

static void gauging_back_is_the_identity(wc_context *context, wc_document *connection,
                                         random_source *random) {
    const slong rank = document_rank(connection);
    OWNED buffer gauge = {0};
    EACH (k, rank * rank) { /* the diagonal has the highest degree, so the matrix is regular */
        put_random_poly(&gauge, random, "xya", between(random, 0, 1), 1);
        put_format(&gauge, "%s%c", k % (rank + 1) ? "" : " + x*y", (k + 1) % rank ? ',' : '\n');
    }
    const wc_text g = text_of(gauge.at);
    char *before = written(context, connection, NULL, 0);
    SUCCEED(context, wc_gauge_by_matrix(context, connection, &g, 0));
    OWNED char *between_steps = written(context, connection, NULL, 0);
    REQUIRE(strcmp(before, between_steps) != 0, "the gauge did nothing");
    SUCCEED(context, wc_gauge_by_matrix(context, connection, &g, WC_INVERSE));
    same_text(before, written(context, connection, NULL, 0), gauge.at);
}

static void a_perturbed_entry_is_caught(wc_context *context, wc_document *connection,
                                        random_source *random) {
    const slong variable = between(random, 0, 1), rank = document_rank(connection);
    wc_verdict *verdict;
    SUCCEED(context, wc_check_integrable(context, connection, 0, &verdict));
    wc_verdict_free(verdict);
    const field *F = connection->R->F;
    ratfun *changed =
        connection->connection[variable].entries.at + between(random, 0, rank * rank - 1);
    LOCAL_RATFUN(other_variable, F);
    ratfun_set_symbol(&other_variable, 1 - variable, F);
    ratfun_add(changed, changed, &other_variable, F);
    EACH (check, 4) {
        const wc_status status = (check < 2 ? wc_check_integrable : wc_check_claims)(
            context, connection, check % 2 ? WC_EXACT : 0, &verdict);
        REQUIRE(status == WC_FALSE, "check %ld gave status %d", check, status);
        wc_verdict_free(verdict);
    }
}

int main(void) {
    LOCAL_CONTEXT(context);
    slong connections = 0;
    EACH (seed, ROUNDS) {
        random_source random = {.state = scramble((ulong)seed)};
        printing_then_parsing_is_the_identity(context, &random);
        products_associate(context, &random);
        OWNED buffer ideal = {0};
        char *generators[2];
        put_random_ideal(&ideal, &random, generators);
        engines_agree_and_members_vanish(ideal.at, generators, &random);
        EACH (i, 2)
            flint_free(generators[i]);
        LOCAL_DOCUMENT connection = read_document(context, ideal.at);
        SUCCEED(context, wc_connection(context, connection, NULL));
        if (!document_rank(connection))
            continue;
        connections++;
        gauging_back_is_the_identity(context, connection, &random);
        a_perturbed_entry_is_caught(context, connection, &random);
    }
    REQUIRE(connections > ROUNDS / 2, "only %ld ideals had solutions", connections);
    return 0;
}

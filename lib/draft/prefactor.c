#include "draft/prefactor.h"

#include "source/token.h"

static const lexicon SIGNS = {.signs = " ** "};

static bool matches_any(excerpt name, const char *const *words, slong count) {
    EACH (k, count)
        if (excerpt_matches(name, words[k]))
            return true;
    return false;
}

static bool is_call(excerpt name, const char *end) {
    static const char *const FUNCTIONS[] = {"sqrt",  "exp",  "log",     "ln",
                                            "gamma", "zeta", "polylog", "abs"};
    const char *next = skip_space(name.end, end);
    return next < end && (*next == '(' || *next == '[') &&
           matches_any(name, FUNCTIONS, COUNT_OF(FUNCTIONS));
}

bool is_formula_word(excerpt name, const char *end) {
    static const char *const CONSTANTS[] = {"pi", "π", "eulergamma", "catalan", "i"};
    return is_call(name, end) || excerpt_is(name, "E") ||
           matches_any(name, CONSTANTS, COUNT_OF(CONSTANTS));
}

typedef struct {
    wc_context *context;
    const ring *R;
    buffer out;
} checker;

static wc_status copy_formula(checker *c, excerpt text, slong commas, slong depth);

static wc_status copy_group(checker *c, token group, slong commas, slong depth) {
    put_char(&c->out, *group.text.start);
    TRY(copy_formula(c, token_inside(group), commas, depth + 1));
    put_char(&c->out, group.text.end[-1]);
    return WC_OK;
}

/* `text` is what follows the token. */
static wc_status copy_operand(checker *c, token t, excerpt *text, slong depth) {
    if (token_opens(t, '('))
        return copy_group(c, t, 0, depth);
    if (t.kind == TOKEN_NUMBER) {
        *text = excerpt_from(*text, number_end(t.text.start, text->end, (dialect){0}));
        const excerpt number = excerpt_between(t.text, t.text.start, text->start);
        put_bytes(&c->out, number.start, excerpt_size(number));
        return digits_end(number.start, number.end) == number.end
                   ? WC_OK
                   : REFUSE_AT(c->context, number, "write this number as a fraction of integers");
    }
    if (t.kind != TOKEN_NAME)
        return REFUSE_AT(c->context, t.text, "expected a number, a name or a bracket");
    put_bytes(&c->out, t.text.start, excerpt_size(t.text));
    const slong symbol = find_in_names(&c->R->names, t.text);
    const bool is_symbol = symbol >= 0 && symbol < ring_plain_symbols(c->R);
    const token next = peek_token(*text, &SIGNS);
    if (is_call(t.text, text->end) && next.kind == TOKEN_GROUP &&
        (!is_symbol || token_opens(next, '[')))
        return copy_group(c, take_token(text, &SIGNS), excerpt_matches(t.text, "polylog"), depth);
    if (next.kind == TOKEN_GROUP)
        return REFUSE_AT(c->context, t.text,
                         "%.*s is no function; a prefactor may have Abs, Sqrt, Exp, Log, Gamma, "
                         "Zeta and PolyLog, and a product needs *",
                         QUOTE(t.text));
    if (!is_symbol && !is_formula_word(t.text, text->end))
        return REFUSE_AT(c->context, t.text,
                         "%.*s is neither a variable or a parameter, nor I, Pi, E, EulerGamma or "
                         "Catalan",
                         QUOTE(t.text));
    return WC_OK;
}

static wc_status copy_formula(checker *c, excerpt text, slong commas, slong depth) {
    if (depth > LIMIT_NESTING)
        return GIVE_UP_AT(c->context, text, "brackets are nested past the limit of %d",
                          LIMIT_NESTING);
    for (;;) {
        token t;
        while (token_in(t = take_token(&text, &SIGNS), " + - "))
            put_char(&c->out, *t.text.start);
        TRY(copy_operand(c, t, &text, depth));
        t = take_token(&text, &SIGNS);
        if (t.kind == TOKEN_END)
            return commas ? REFUSE_AT(c->context, t.text, "expected a second argument") : WC_OK;
        if (token_in(t, " + - "))
            put_format(&c->out, " %c ", *t.text.start);
        else if (token_in(t, " * / ^ ** "))
            put_char(&c->out, (char)(token_in(t, " ** ") ? '^' : *t.text.start));
        else if (token_in(t, " , ") && commas-- > 0)
            put(&c->out, ", ");
        else
            return REFUSE_AT(c->context, t.text, "expected one of + - * / ^");
    }
}

wc_status read_prefactor(char **out, wc_context *context, excerpt text, const ring *R) {
    TRY(check_brackets(context, text));
    checker c = {context, R, {0}};
    const wc_status status = copy_formula(&c, text, 0, 0);
    buffer_string(&c.out);
    *out = c.out.at;
    return status;
}

/* A whole expression, or an equation between two. */
#include "expression/parser.h"

wc_status refuse_complaint(wc_context *context, excerpt in, complaint *why) {
    assert(why->status != WC_OK);
    set_error_at(context, excerpt_from(whole_source(in.from), why->at), "%s",
                 buffer_string(&why->message));
    return why->status;
}

static parser parser_new(parse_request request, complaint *why, const vocabulary *words) {
    const arithmetic_rules *rules = request.rules;
    return (parser){.text = request.text,
                    .at = request.text.start,
                    .words = words,
                    .R = words->R,
                    .rules = words->syntax.rules,
                    .products = words->extension ? PRODUCTS_COMMUTE
                                : rules && rules->commutes && !words->unknowns
                                    ? PRODUCTS_UNDECLARED
                                    : words->syntax.products,
                    .truncating = rules ? &rules->truncating : NULL,
                    .why = why,
                    .derivatives_allowed = request.derivatives_allowed};
}

static bool parse_side(parser *p, op *out, bool *is_integer) {
    const char *start = skip_space(p->at, p->text.end);
    LOCAL_VALUE sum = {0};
    if (!parse_group(p, &sum))
        return false;
    *is_integer = sum.is_integer;
    return proceed_unless(p, start, value_expand(out, &sum, p->R));
}

/* In dx = 1, the 1 could be an operator or the right side of f' = 1. */
static bool subtract_right_side(parser *p, op *out) {
    const char *sign = p->at;
    excerpt rest = rest_of(p);
    if (!take_mark(&rest, "=="))
        take_mark(&rest, "=");
    p->at = rest.start;
    LOCAL_OP right = {0};
    if (!parse_side(p, &right, &(bool){false}))
        return false;
    if (!p->words->unknowns && op_terms(out) && op_terms(&right) &&
        (!op_order(out, p->R) || !op_order(&right, p->R)))
        return complain(p, sign,
                        "one side has no derivative, so the equation is not homogeneous if that is "
                        "a function; if it is an operator, write P - Q = 0");
    const bool stays = !op_terms(out);
    EACH (t, op_terms(&right))
        if (!stays)
            ratfun_neg(right.coefficients.at + t, right.coefficients.at + t, p->R->F);
    op_append_all(out, &right, p->R);
    op_tidy(out, p->R);
    return true;
}

static bool parse_whole(parser *p, op *out, bool *is_integer) {
    return parse_side(p, out, is_integer) &&
           (peek(p) != '=' || !p->derivatives_allowed || subtract_right_side(p, out)) &&
           (!peek(p) || complain_unexpected(p, "an operator"));
}

/* Where products commute, theta was read as dx, and its powers are composed only now. */
static bool compose_euler_powers(parser *p, op *P) {
    const ring *R = p->R;
    LOCAL_OP sum = {0};
    EACH (t, op_terms(P)) {
        LOCAL_VALUE term = {0};
        value_times_function(&term, P->coefficients.at + t, R);
        const refusal *why = NULL;
        for (slong i = 0; i < R->vars && !why; i++) {
            LOCAL_VALUE theta = {0};
            value_set_derivative(&theta, i, true, R);
            why = value_raise(&theta, op_monomial(P, t, R)[i], PRODUCTS_ORDERED, R);
            why = why ? why : value_multiply(&term, &theta, PRODUCTS_ORDERED, R);
        }
        LOCAL_OP expanded = {0};
        if (!proceed_unless(p, p->text.start, why ? why : value_expand(&expanded, &term, R)))
            return false;
        op_append_all(&sum, &expanded, R);
    }
    op_tidy(&sum, R);
    SWAP(*P, sum);
    return true;
}

bool parse_operator(op *out, complaint *why, parse_request request, const vocabulary *words) {
    if (excerpt_is(request.text, "0"))
        return true;
    parser p = parser_new(request, why, words);
    if (words->extension)
        return parse_whole(&p, out, &(bool){false}) && finish_extended(&p, out, request.role);
    const bool is_deferred = words->syntax.is_euler && words->syntax.products != PRODUCTS_ORDERED;
    return parse_whole(&p, out, &(bool){false}) && (!is_deferred || compose_euler_powers(&p, out));
}

static bool parse_twisted(parser *p, ratfun *rational, twist_list *twists) {
    LOCAL_VALUE whole = {0};
    if (!parse_group(p, &whole) || (peek(p) && !complain_unexpected(p, "an operator")))
        return false;
    SWAP(*twists, whole.twists);
    return expand_function(p, rational, &whole, p->text.start);
}

wc_status parse_integrand(wc_context *context, ratfun *rational, twist_list *twists, excerpt text,
                          const vocabulary *words) {
    complaint why = {0};
    parser p = parser_new((parse_request){.text = text}, &why, words);
    const wc_status status =
        parse_twisted(&p, rational, twists) ? WC_OK : refuse_complaint(context, text, &why);
    flint_free(why.message.at);
    words->integrand->assumes_real |= p.assumes_real != NULL;
    if (status == WC_OK && p.assumes_real)
        note_at(context, excerpt_from(text, p.assumes_real),
                "read a power of a power with the product of the exponents, which is its principal "
                "value if all symbols are real");
    return status;
}

/* In the order of the text, so each finds the values of those it uses, however long the chain. */
wc_status evaluate_definitions(definition_list *list, wc_context *context,
                               const vocabulary *words) {
    if (list->has_values)
        return WC_OK;
    list->has_values = true;
    EACH (k, list->all.count) {
        definition *named = list->all.at + k;
        if (!named->is_needed || named->is_ring)
            continue;
        complaint why = {0};
        const bool derivatives_allowed = !words->extension || words->unknowns;
        parser p = parser_new(
            (parse_request){named->body, derivatives_allowed, named->rules, AS_RULE}, &why, words);
        const bool done = parse_whole(&p, &named->value, &named->is_integer) &&
                          (!words->extension || finish_extended(&p, &named->value, AS_RULE));
        const wc_status status = done ? WC_OK : refuse_complaint(context, named->body, &why);
        flint_free(why.message.at);
        TRY(status);
        named->is_integer &= named->may_be_integer;
    }
    return WC_OK;
}

wc_status parse_function(wc_context *context, ratfun *out, excerpt text, const vocabulary *words) {
    LOCAL_OP f = {0};
    complaint why = {0};
    const bool done = parse_operator(&f, &why, (parse_request){.text = text}, words);
    const wc_status status = done ? WC_OK : refuse_complaint(context, text, &why);
    flint_free(why.message.at);
    ratfun_set_si(out, 0, words->R->F);
    if (done && op_terms(&f))
        SWAP(*out, f.coefficients.at[0]);
    return status;
}

wc_status parse_number(wc_context *context, fmpq_t out, excerpt text) {
    SCOPED(ring_release) ring *R = ring_new(&(name_list){0}, 0);
    SCOPED(vocabulary_clear) vocabulary words;
    vocabulary_init(&words, R, (dialect){.prefixes = ""}, NULL, NULL);
    LOCAL_RATFUN(number, R->F);
    const wc_status status = parse_function(context, &number, text, &words);
    fmpq_set(out, ratfun_content(&number));
    return status;
}

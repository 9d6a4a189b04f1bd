/* What the parser accepts in an integrand alone: any exponent, and exp. */
#include "expression/parser.h"
#include "expression/phase.h"

bool expand_function(parser *p, ratfun *out, value *v, const char *at) {
    LOCAL_OP expanded = {0};
    if (!proceed_unless(p, at, value_expand(&expanded, v, p->R)))
        return false;
    ratfun_set_si(out, 0, p->R->F);
    if (op_terms(&expanded))
        SWAP(*out, expanded.coefficients.at[0]);
    return true;
}

static slong find_moving_symbol(const parser *p, const ratfun *f) {
    EACH (s, p->words->integrand->moving)
        if (ratfun_involves(f, s, p->R->F))
            return s;
    return -1;
}

static bool is_exponential(const value *v) {
    bool only = !v->factors.count;
    EACH (k, v->twists.count)
        only &= ratfun_is_zero(&v->twists.at[k].base);
    return only;
}

/* An integer power has no branch, so it joins the rational factors, as in sqrt(f)^4. */
static bool join_integer_powers(parser *p, value *v, const char *at) {
    const field *F = p->R->F;
    SCOPED(twists_clear) twist_list all = {0};
    SWAP(all, v->twists);
    EACH (k, all.count) {
        twist *t = all.at + k;
        if (ratfun_is_zero(&t->base) || !ratfun_is_integer(&t->exponent, F)) {
            PUSH(v->twists, (twist){ratfun_copy(&t->base, F), ratfun_copy(&t->exponent, F)});
            continue;
        }
        const fmpz *n = fmpq_numref(ratfun_content(&t->exponent));
        if (fmpz_cmp_si(n, LIMIT_EXPONENT) > 0 || fmpz_cmp_si(n, -LIMIT_EXPONENT) < 0)
            return proceed_unless(p, at, &EXPONENT_TOO_HIGH);
        if (!fmpz_is_zero(n))
            PUSH(v->factors, (lazy_power){ratfun_copy(&t->base, F), fmpz_get_si(n)});
    }
    return true;
}

static bool may_split_power(parser *p, const ratfun *base, const twist_list *twists,
                            const char *at) {
    const splitting_of_power found = power_splits(base, twists, p->words->integrand);
    if (found == SPLITS_IF_REAL && !p->assumes_real)
        p->assumes_real = at;
    return found != MAY_NOT_SPLIT ||
           complain(p, at,
                    "this is a power of a power, which can differ by a phase from the one with the "
                    "product of the exponents; write each factor as one power, such as f^(a*b)");
}

bool raise_to_function(parser *p, value *v, const ratfun *exponent, const char *at) {
    const field *F = p->R->F;
    const slong culprit = is_exponential(v) ? -1 : find_moving_symbol(p, exponent);
    if (culprit >= 0)
        return complain(p, at,
                        "this exponent has the variable %s, but may have parameters only; for the "
                        "exponential function, write exp( )",
                        p->R->names.at[culprit]);
    if (!join_integer_powers(p, v, at))
        return false;
    SCOPED(twists_clear) twist_list twists = {0};
    SWAP(twists, v->twists);
    LOCAL_RATFUN(base, F);
    if (!expand_function(p, &base, v, at))
        return false;
    if (ratfun_is_zero(&base))
        return complain(p, at, "the base of this power is 0");
    if (!may_split_power(p, &base, &twists, at))
        return false;
    EACH (k, twists.count)
        ratfun_mul(&twists.at[k].exponent, &twists.at[k].exponent, exponent, F);
    if (!ratfun_is_one(&base, F))
        PUSH(twists, (twist){ratfun_copy(&base, F), ratfun_copy(exponent, F)});
    SWAP(twists, v->twists);
    return true;
}

static bool parse_argument(parser *p, value *out, excerpt name) {
    const char closer = peek(p) == '[' ? ']' : ')';
    p->at++;
    if (!parse_group(p, out))
        return false;
    if (peek(p) != closer)
        return peek(p)
                   ? complain_unexpected(p, "an operator or the closing bracket")
                   : complain(p, name.start, "the bracket after %.*s is never closed", QUOTE(name));
    p->at++;
    return true;
}

bool parse_twist_name(parser *p, value *out, excerpt name, bool *is_there) {
    const field *F = p->R->F;
    LOCAL_RATFUN(f, F);
    ratfun_set_si(&f, 1, F);
    const bool is_root = is_root_name(name),
               is_call = (is_root || is_listed(name, " exp Exp ")) &&
                         is_called(name, p->text.end, p->words->syntax);
    *is_there = is_call || (p->rules == MATHEMATICA_RULES && excerpt_is(name, "E") &&
                            vocabulary_find(p->words, name.start, name.end) == NO_MEANING);
    if (!*is_there)
        return true;
    if (is_call && !parse_argument(p, out, name))
        return false;
    if (is_root) {
        ratfun_div_si(&f, &f, 2, F);
        return raise_to_function(p, out, &f, name.start);
    }
    if (out->twists.count)
        return complain(p, name.start, "the argument of %.*s must be rational", QUOTE(name));
    if (is_call && !expand_function(p, &f, out, name.start))
        return false;
    PUSH(out->twists, (twist){ratfun_zero(F), ratfun_copy(&f, F)});
    return true;
}

#include "document/feynman_print.h"

static bool has_outer_sum(const char *text) {
    slong depth = 0;
    for (const char *at = text; *at; at++) {
        depth += (*at == '(') - (*at == ')');
        if (!depth && at > text && (*at == '+' || *at == '-'))
            return true;
    }
    return false;
}

/* Appends f times the text, which may be empty, to a sum that starts at `start`. */
static void put_term(buffer *out, slong start, const ratfun *f, const char *text, printer *p) {
    if (ratfun_is_zero(f))
        return;
    OWNED buffer spelled = {0};
    print_function(&spelled, f, p);
    const bool is_bracketed = *text && has_outer_sum(buffer_string(&spelled));
    const bool is_negative = !is_bracketed && *buffer_string(&spelled) == '-';
    const char *size = buffer_string(&spelled) + is_negative;
    if (out->count > start)
        put(out, is_negative ? " - " : " + ");
    else
        put(out, is_negative ? "-" : "");
    if (!*text || strcmp(size, "1") != 0)
        put_format(out, is_bracketed ? "(%s)%s" : "%s%s", size, *text ? "*" : "");
    put(out, text);
}

static void print_square(buffer *out, const square_form *form, const feynman_family *K,
                         printer *p) {
    OWNED buffer momentum = {0}, square = {0};
    EACH (a, family_momenta(K))
        put_term(&momentum, 0, form->momentum.at + a, K->momenta.at[a], p);
    put_format(&square, has_outer_sum(buffer_string(&momentum)) ? "(%s)^2" : "%s^2", momentum.at);
    const slong start = out->count;
    put_term(out, start, &form->scale, buffer_string(&square), p);
    put_term(out, start, &form->rest, "", p);
}

static void print_propagator(buffer *out, const feynman_family *K, slong j, printer *p) {
    SCOPED(square_form_clear) square_form form;
    if (propagator_as_square(&form, K, j, p->R->F)) {
        print_square(out, &form, K, p);
        return;
    }
    const slong start = out->count;
    EACH (a, K->loops)
        for (slong b = a; b < family_momenta(K); b++) {
            OWNED buffer name = {0};
            put_scalar_product(&name, K, a, b);
            put_term(out, start, entry(&K->propagators, j, product_index(K, a, b)),
                     buffer_string(&name), p);
        }
    put_term(out, start, entry(&K->propagators, j, loop_products(K)), "", p);
}

static void print_products(buffer *out, const feynman_family *K, const char *between, printer *p) {
    EACH (a, K->legs)
        for (slong b = a; b < K->legs; b++) {
            put(out, b ? between : "");
            put_scalar_product(out, K, K->loops + a, K->loops + b);
            put(out, " = ");
            print_function(out, entry(&K->products, a, b), p);
        }
}

static void print_monomial(buffer *out, const int32_t *powers, const feynman_family *K) {
    EACH (a, K->loops)
        for (slong b = a; b < family_momenta(K); b++) {
            const int32_t exponent = powers[product_index(K, a, b)];
            if (!exponent)
                continue;
            put(out, out->count ? "*(" : "(");
            put_scalar_product(out, K, a, b);
            put_char(out, ')');
            if (exponent > 1)
                put_format(out, "^%d", exponent);
        }
}

static void print_numerator(buffer *out, const feynman_family *K, printer *p) {
    const slong start = out->count;
    EACH (k, K->numerator.count) {
        OWNED buffer monomial = {0};
        print_monomial(&monomial, K->numerator.at[k].powers.at, K);
        put_term(out, start, &K->numerator.at[k].coefficient, buffer_string(&monomial), p);
    }
    put(out, K->numerator.count ? "" : "0");
}

bool family_shows(const feynman_family *K, family_key key) {
    switch (key) {
    case FAMILY_LEGS:
    case FAMILY_PRODUCTS:
        return K->legs > 0;
    case FAMILY_POWERS:
        return K->powers.count > 0;
    case FAMILY_NUMERATOR:
        return K->has_numerator;
    case FAMILY_PREFACTOR:
        return K->prefactor != NULL;
    default:
        return true;
    }
}

static void print_momenta(buffer *out, const feynman_family *K, slong first, slong count,
                          const char *between) {
    EACH (a, count)
        put_format(out, "%s%s", a ? between : "", K->momenta.at[first + a]);
}

void print_family_key(buffer *out, const feynman_family *K, family_key key, const char *between,
                      const ring *R) {
    LOCAL_PRINTER(p, R);
    if (key == FAMILY_LOOPS)
        print_momenta(out, K, 0, K->loops, between);
    else if (key == FAMILY_LEGS)
        print_momenta(out, K, K->loops, K->legs, between);
    else if (key == FAMILY_PRODUCTS)
        print_products(out, K, between, &p);
    else if (key == FAMILY_POWERS)
        print_powers(out, K->powers.at, K->powers.count);
    else if (key == FAMILY_NUMERATOR)
        print_numerator(out, K, &p);
    else if (key == FAMILY_DIMENSION)
        print_function(out, &K->dimension, &p);
    else if (key == FAMILY_PREFACTOR)
        put(out, K->prefactor);
    else
        EACH (j, family_propagators(K)) {
            put(out, j ? between : "");
            print_propagator(out, K, j, &p);
        }
}

void print_powers(buffer *out, const int32_t *powers, slong count) {
    EACH (j, count)
        put_format(out, "%s%d", j ? ", " : "", powers[j]);
}

void print_power_sum(buffer *out, const power_sum *sum, const char *open, const char *close,
                     printer *p) {
    const slong start = out->count;
    EACH (k, sum->count) {
        OWNED buffer integral = {0};
        put(&integral, open);
        print_powers(&integral, sum->at[k].powers.at, sum->at[k].powers.count);
        put(&integral, close);
        put_term(out, start, &sum->at[k].coefficient, buffer_string(&integral), p);
    }
    put(out, sum->count ? "" : "0");
}

void print_master(buffer *out, const feynman_family *K, slong k, printer *p) {
    print_power_sum(out, K->masters.at + k, "[", "]", p);
    if (K->masters.at[k].count)
        return;
    put(out, "*[");
    print_powers(out, (int32_t[LIMIT_PROPAGATORS]){0}, family_propagators(K));
    put_char(out, ']');
}

void print_reduction(buffer *out, const feynman_family *K, slong k, const char *between,
                     printer *p) {
    EACH (m, K->reductions.columns) {
        put(out, m ? between : "");
        print_function(out, entry(&K->reductions, k, m), p);
    }
    put(out, K->reductions.columns ? "" : "0");
}

void feynman_family_digest(digest *hash, const feynman_family *K, const ring *R) {
    OWNED buffer text = {0};
    EACH (key, FAMILY_KEYS) {
        if (family_shows(K, (family_key)key))
            print_family_key(&text, K, (family_key)key, ";", R);
        put_char(&text, '\n');
    }
    LOCAL_PRINTER(p, R);
    EACH (k, K->masters.count) {
        print_master(&text, K, k, &p);
        put_char(&text, '\n');
    }
    EACH (k, K->reduced.count)
        print_power_sum(&text, K->reduced.at + k, "[", "]", &p);
    digest_bytes(hash, text.at, text.count);
    ratfuns_digest(hash, &K->reductions.entries, R->F);
}

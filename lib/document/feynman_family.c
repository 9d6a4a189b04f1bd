#include "document/feynman_family.h"

const char *const FAMILY_KEY_NAMES[FAMILY_KEYS] = {
    "loops", "legs", "products", "propagators", "powers", "numerator", "dimension", "prefactor"};

/* Sums */

static void power_term_clear(power_term *term) {
    flint_free(term->powers.at);
    ratfun_clear(&term->coefficient);
}

void power_sum_clear(power_sum *sum) {
    EACH (k, sum->count)
        power_term_clear(sum->at + k);
    flint_free(sum->at);
    *sum = (power_sum){0};
}

void power_sums_clear(power_sum_list *list) {
    EACH (k, list->count)
        power_sum_clear(list->at + k);
    flint_free(list->at);
    *list = (power_sum_list){0};
}

void power_sum_add(power_sum *sum, const int32_t *powers, slong count, const ratfun *coefficient,
                   const field *F) {
    slong k = 0;
    while (k < sum->count && !exponents_equal(sum->at[k].powers.at, powers, count))
        k++;
    if (k == sum->count)
        PUSH(*sum, (power_term){{COPY_OF(int32_t, powers, count), count, count}, ratfun_zero(F)});
    power_term *term = sum->at + k;
    ratfun_add(&term->coefficient, &term->coefficient, coefficient, F);
    if (!ratfun_is_zero(&term->coefficient))
        return;
    power_term_clear(term);
    memmove(term, term + 1, (size_t)(--sum->count - k) * sizeof *term);
}

power_sum power_sum_copy(const power_sum *sum, const field *F) {
    power_sum copy = {0};
    EACH (k, sum->count)
        power_sum_add(&copy, sum->at[k].powers.at, sum->at[k].powers.count, &sum->at[k].coefficient,
                      F);
    return copy;
}

power_sum power_sum_of(const int32_t *powers, slong count, const field *F) {
    power_sum sum = {0};
    LOCAL_RATFUN(one, F);
    ratfun_set_si(&one, 1, F);
    power_sum_add(&sum, powers, count, &one, F);
    return sum;
}

bool power_sum_is_plain(const power_sum *sum, const field *F) {
    return sum->count == 1 && ratfun_is_one(&sum->at->coefficient, F);
}

/* The family */

void feynman_family_free(feynman_family *K) {
    if (!K)
        return;
    names_clear(&K->momenta);
    matrix_clear(&K->products);
    matrix_clear(&K->propagators);
    flint_free(K->powers.at);
    power_sum_clear(&K->numerator);
    ratfun_clear(&K->dimension);
    flint_free(K->prefactor);
    power_sums_clear(&K->masters);
    power_sums_clear(&K->reduced);
    matrix_clear(&K->reductions);
    EACH (key, FAMILY_KEYS)
        flint_free(K->positions[key]);
    names_clear(&K->propagator_positions);
    flint_free(K);
}

void put_scalar_product(buffer *out, const feynman_family *K, slong a, slong b) {
    put_format(out, "%s%s%s", K->momenta.at[a], a == b ? "^" : "*",
               a == b ? "2" : K->momenta.at[b]);
}

void add_scalar_product(ratfun *row, const ratfun *c, const ratfun *left, const ratfun *right,
                        const feynman_family *K, const field *F) {
    LOCAL_RATFUN(term, F);
    EACH (a, family_momenta(K))
        EACH (b, family_momenta(K)) {
            if (ratfun_is_zero(left + a) || ratfun_is_zero(right + b))
                continue;
            ratfun_mul(&term, left + a, right + b, F);
            ratfun_mul(&term, &term, c, F);
            const bool is_constant = a >= K->loops && b >= K->loops;
            if (is_constant)
                ratfun_mul(&term, &term, entry(&K->products, a - K->loops, b - K->loops), F);
            ratfun *sum = row + (is_constant ? loop_products(K) : product_index(K, a, b));
            ratfun_add(sum, sum, &term, F);
        }
}

void square_form_clear(square_form *form) {
    ratfun_clear(&form->scale);
    ratfun_clear(&form->rest);
    ratfuns_clear(&form->momentum);
}

bool propagator_as_square(square_form *form, const feynman_family *K, slong propagator,
                          const field *F) {
    *form = (square_form){ratfun_zero(F), ratfun_zero(F), {0}};
    ratfuns_init(&form->momentum, family_momenta(K), F);
    const ratfun *row = entry(&K->propagators, propagator, 0);
    slong first = 0;
    while (first < K->loops && ratfun_is_zero(row + product_index(K, first, first)))
        first++;
    if (first == K->loops)
        return false;
    ratfun_set(&form->scale, row + product_index(K, first, first), F);
    for (slong a = first; a < family_momenta(K); a++) {
        ratfun *coefficient = form->momentum.at + a;
        ratfun_div(coefficient, row + product_index(K, first, a), &form->scale, F);
        ratfun_div_si(coefficient, coefficient, a == first ? 1 : 2, F);
    }
    SCOPED(ratfuns_clear) ratfun_list square;
    ratfuns_init(&square, loop_products(K) + 1, F);
    add_scalar_product(square.at, &form->scale, form->momentum.at, form->momentum.at, K, F);
    EACH (s, loop_products(K))
        if (!ratfun_equal(square.at + s, row + s, F))
            return false;
    ratfun_sub(&form->rest, row + loop_products(K), &LAST(square), F);
    return true;
}

bool propagator_momentum(square_form *form, const feynman_family *K, slong propagator,
                         const field *F) {
    if (!propagator_as_square(form, K, propagator, F))
        return false;
    LOCAL_RATFUN(opposite, F);
    LOCAL_RATFUN(root, F);
    ratfun_neg(&opposite, &form->scale, F);
    if (!ratfun_sqrt(&root, &form->scale, F) && !ratfun_sqrt(&root, &opposite, F))
        return true;
    EACH (a, form->momentum.count)
        ratfun_mul(form->momentum.at + a, form->momentum.at + a, &root, F);
    ratfun_mul(&root, &root, &root, F);
    ratfun_div(&form->scale, &form->scale, &root, F);
    return true;
}

/* The prefactor */

static bool is_name_byte(char c) {
    return c & 0x80 || c == '_' || (c >= '0' && c <= '9') || ((c | 32) >= 'a' && (c | 32) <= 'z');
}

/* The size of the name, the number or the sign at the start of a formula. */
static size_t word_size(const char *text) {
    size_t size = 1;
    while (is_name_byte(*text) && is_name_byte(text[size]))
        size++;
    return size;
}

/* The symbol that the word is, or -1. Before a square bracket it is a function. */
static slong symbol_of_word(const char *word, const ring *R) {
    const size_t size = word_size(word);
    OWNED char *name = copy_of(word, size);
    const slong symbol = word[size] == '[' ? -1 : names_find(&R->names, name);
    return symbol < ring_plain_symbols(R) ? symbol : -1;
}

bool prefactor_involves(const feynman_family *K, const char *name) {
    for (const char *at = K->prefactor; at && *at; at += word_size(at))
        if (word_size(at) == strlen(name) && strncmp(at, name, strlen(name)) == 0 &&
            at[strlen(name)] != '[')
            return true;
    return false;
}

/* Null if a new symbol would take the place of a constant or a function. */
static char *map_prefactor(const char *formula, const substitution *map, const ring *from,
                           const ring *to) {
    OWNED buffer out = {0}, image = {0};
    LOCAL_PRINTER(p, to);
    for (const char *at = formula; *at; at += word_size(at)) {
        const slong symbol = symbol_of_word(at, from);
        if (symbol < 0 && symbol_of_word(at, to) >= 0)
            return NULL;
        if (symbol < 0) {
            put_bytes(&out, at, (slong)word_size(at));
            continue;
        }
        image.count = 0;
        print_function(&image, map->images.at + symbol, &p);
        const bool is_word = word_size(buffer_string(&image)) == (size_t)image.count;
        put_format(&out, is_word ? "%s" : "(%s)", image.at);
    }
    return string_copy(buffer_string(&out));
}

/* Maps */

/* False at a pole. */
static bool map_sum(power_sum *out, const power_sum *sum, substitution *map) {
    LOCAL_RATFUN(image, map->to);
    EACH (k, sum->count) {
        const power_term *term = sum->at + k;
        if (substitute(&image, &term->coefficient, map))
            return false;
        power_sum_add(out, term->powers.at, term->powers.count, &image, map->to);
    }
    return true;
}

static bool has_constant_propagator(const feynman_family *K) {
    EACH (j, family_propagators(K)) {
        slong s = 0;
        while (s < loop_products(K) && ratfun_is_zero(entry(&K->propagators, j, s)))
            s++;
        if (s == loop_products(K))
            return true;
    }
    return false;
}

/* Returns an obstacle. */
static const char *map_functions(feynman_family *out, const feynman_family *K, substitution *map,
                                 const ring *from, const ring *to) {
    EACH (a, K->momenta.count)
        if (names_find(&to->names, K->momenta.at[a]) >= 0)
            return "a new name is that of a momentum";
    if (matrix_substitute(&out->products, &K->products, map) ||
        matrix_substitute(&out->propagators, &K->propagators, map) ||
        substitute(&out->dimension, &K->dimension, map) ||
        !map_sum(&out->numerator, &K->numerator, map) || has_constant_propagator(out))
        return "the substitution makes the family singular";
    EACH (k, K->masters.count) {
        PUSH(out->masters, (power_sum){0});
        if (!map_sum(&LAST(out->masters), K->masters.at + k, map))
            return "the substitution lands on a pole of a master";
    }
    if (map->is_renaming && K->reduced.count) {
        matrix_substitute(&out->reductions, &K->reductions, map);
        EACH (k, K->reduced.count) {
            PUSH(out->reduced, (power_sum){0});
            map_sum(&LAST(out->reduced), K->reduced.at + k, map);
        }
    }
    out->prefactor = K->prefactor ? map_prefactor(K->prefactor, map, from, to) : NULL;
    return K->prefactor && !out->prefactor
               ? "a new name is that of a constant or a function in the prefactor"
               : NULL;
}

feynman_family *feynman_family_map(const feynman_family *K, substitution *map, const ring *from,
                                   const ring *to, const char **obstacle) {
    feynman_family *out = NEW(feynman_family, 1);
    *out = (feynman_family){.loops = K->loops,
                            .legs = K->legs,
                            .has_numerator = K->has_numerator,
                            .dimension = ratfun_zero(to->F)};
    EACH (a, K->momenta.count)
        PUSH(out->momenta, string_copy(K->momenta.at[a]));
    EACH (j, K->powers.count)
        PUSH(out->powers, K->powers.at[j]);
    EACH (key, FAMILY_KEYS)
        out->positions[key] = K->positions[key] ? string_copy(K->positions[key]) : NULL;
    EACH (j, K->propagator_positions.count)
        PUSH(out->propagator_positions, string_copy(K->propagator_positions.at[j]));
    *obstacle = map_functions(out, K, map, from, to);
    if (!*obstacle)
        return out;
    feynman_family_free(out);
    return NULL;
}

void feynman_family_gauge(feynman_family *K, const matrix *g, const field *F) {
    assert(g->columns == K->masters.count);
    SCOPED(power_sums_clear) power_sum_list gauged = {0};
    LOCAL_RATFUN(coefficient, F);
    EACH (row, g->rows) {
        PUSH(gauged, (power_sum){0});
        EACH (column, g->columns) {
            if (ratfun_is_zero(entry(g, row, column)))
                continue;
            EACH (k, K->masters.at[column].count) {
                const power_term *term = K->masters.at[column].at + k;
                ratfun_mul(&coefficient, entry(g, row, column), &term->coefficient, F);
                power_sum_add(&LAST(gauged), term->powers.at, term->powers.count, &coefficient, F);
            }
        }
    }
    SWAP(K->masters, gauged);
}

#include "document/integral.h"

void twists_clear(twist_list *list) {
    EACH (k, list->count) {
        ratfun_clear(&list->at[k].base);
        ratfun_clear(&list->at[k].exponent);
    }
    flint_free(list->at);
    *list = (twist_list){0};
}

void masters_clear(master_list *list) {
    EACH (k, list->count)
        ratfuns_clear(list->at + k);
    flint_free(list->at);
    *list = (master_list){0};
}

bool range_is_empty(const range *r, const field *F) {
    return !r->lower.is_infinite && !r->upper.is_infinite &&
           ratfun_equal(&r->lower.value, &r->upper.value, F);
}

static integral *integral_of_zero(ring *R, slong over, slong moving) {
    integral *I = NEW(integral, 1);
    *I = (integral){R, over, moving, .rational = ratfun_zero(R->F), .ranges = NEW(range, over)};
    EACH (s, over)
        I->ranges[s] = (range){{false, ratfun_zero(R->F)}, {true, ratfun_zero(R->F)}};
    return I;
}

integral *integral_new(const name_list *over, const ring *of_document) {
    name_list names = {0};
    EACH (k, over->count)
        PUSH(names, string_copy(over->at[k]));
    EACH (s, ring_plain_symbols(of_document))
        PUSH(names, string_copy(of_document->names.at[s]));
    return integral_of_zero(ring_new(&names, 0), over->count, over->count + of_document->vars);
}

integral *integral_beside(const integral *I) {
    integral *other = integral_of_zero(I->R, I->over, I->moving);
    other->borrows_ring = true;
    return other;
}

void integral_free(integral *I) {
    if (!I)
        return;
    ratfun_clear(&I->rational);
    twists_clear(&I->twists);
    masters_clear(&I->masters);
    EACH (s, I->over) {
        ratfun_clear(&I->ranges[s].lower.value);
        ratfun_clear(&I->ranges[s].upper.value);
    }
    flint_free(I->ranges);
    if (!I->borrows_ring)
        ring_free(I->R);
    flint_free(I);
}

bool integral_is_on_orthant(const integral *I) {
    EACH (s, I->over) {
        const range *r = I->ranges + s;
        if (r->lower.is_infinite || !ratfun_is_zero(&r->lower.value) || !r->upper.is_infinite)
            return false;
    }
    return true;
}

slong integral_whole_lines(const integral *I) {
    slong lines = 0;
    EACH (s, I->over)
        lines += range_is_whole_line(I->ranges + s);
    return lines;
}

bool integral_has_symbols_in(const integral *I, const ratfun *f) {
    for (slong s = I->over; s < I->R->F->symbols; s++)
        if (ratfun_involves(f, s, I->R->F))
            return true;
    return false;
}

bool integral_has_moving_bounds(const integral *I) {
    EACH (s, I->over)
        if (integral_has_symbols_in(I, &I->ranges[s].lower.value) ||
            integral_has_symbols_in(I, &I->ranges[s].upper.value))
            return true;
    return false;
}

const char *symbol_like_infinity(const integral *I) {
    OWNED buffer word = {0};
    EACH (s, I->R->names.count) {
        word.count = 0;
        put_format(&word, " %s ", I->R->names.at[s]);
        if (strstr(INFINITY_NAMES, buffer_string(&word)))
            return I->R->names.at[s];
    }
    return NULL;
}

static ratfun image_of(const ratfun *f, substitution *map) {
    ratfun image = ratfun_zero(map->to);
    substitute(&image, f, map);
    return image;
}

void integral_set_image(integral *image, const integral *I, substitution *map) {
    substitute(&image->rational, &I->rational, map);
    EACH (k, I->twists.count)
        PUSH(image->twists, (twist){image_of(&I->twists.at[k].base, map),
                                    image_of(&I->twists.at[k].exponent, map)});
    EACH (j, I->masters.count) {
        PUSH(image->masters, (master){0});
        EACH (k, I->masters.at[j].count)
            PUSH(LAST(image->masters), image_of(I->masters.at[j].at + k, map));
    }
}

/* False at a pole. */
static bool map_bound(bound *out, const bound *b, substitution *map) {
    out->is_infinite = b->is_infinite;
    return !substitute(&out->value, &b->value, map);
}

const char *integral_map_ranges(integral *out, const integral *I, substitution *map) {
    EACH (s, I->over) {
        if (!map_bound(&out->ranges[s].lower, &I->ranges[s].lower, map) ||
            !map_bound(&out->ranges[s].upper, &I->ranges[s].upper, map))
            return "the substitution lands on a pole of a bound";
        if (range_is_empty(out->ranges + s, map->to))
            return "the substitution makes the two bounds of a range equal";
    }
    return !integral_is_on_orthant(out) && symbol_like_infinity(out)
               ? "a new name means infinity in a bound"
               : NULL;
}

/* With the same names to integrate over. Null if the document has one of them. */
static integral *integral_like(const integral *I, const ring *of_document) {
    EACH (s, I->over)
        if (names_find(&of_document->names, I->R->names.at[s]) >= 0)
            return NULL;
    return integral_new(&(name_list){I->R->names.at, I->over, I->over}, of_document);
}

integral *integral_in_ring(const integral *I, const ring *of_document) {
    integral *copy = integral_like(I, of_document);
    if (!copy)
        return NULL;
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, I->R, copy->R);
    map.is_renaming = true;
    integral_set_image(copy, I, &map);
    integral_map_ranges(copy, I, &map);
    return copy;
}

/* Whether the power is small enough to be multiplied out. */
static bool is_modest_power(const ratfun *base, const fmpz_t exponent) {
    enum { MOST_BITS = 64 }; /* of the number of products of terms */
    slong terms = ratfun_terms(base);
    EACH (j, ratfun_poles(base)->count)
        terms += zpoly_terms(&ratfun_poles(base)->at[j].base->poly);
    if (fmpz_sgn(exponent) < 0 && ratfun_is_polynomial(base))
        return fmpz_cmp_si(exponent, -LIMIT_EULER_DEGREE) >= 0;
    return fmpz_bits(exponent) < FLINT_BIT_COUNT(MOST_BITS) &&
           FLINT_ABS(fmpz_get_si(exponent)) * (slong)FLINT_BIT_COUNT((ulong)terms) <= MOST_BITS;
}

/* An integer power joins the rational part, as it would if it were read. Returns an obstacle. */
static const char *multiply_by_image(integral *out, const twist *t, substitution *map) {
    const field *F = map->to;
    LOCAL_RATFUN(base, F);
    LOCAL_RATFUN(exponent, F);
    if (substitute(&base, &t->base, map) || substitute(&exponent, &t->exponent, map) ||
        ratfun_is_zero(&base) != ratfun_is_zero(&t->base))
        return "the substitution makes the integrand singular";
    if (ratfun_is_zero(&exponent) || ratfun_is_one(&base, F))
        return NULL;
    if (ratfun_is_zero(&base) || !ratfun_is_integer(&exponent, F)) {
        PUSH(out->twists, (twist){ratfun_copy(&base, F), ratfun_copy(&exponent, F)});
        return NULL;
    }
    const fmpz *n = fmpq_numref(ratfun_content(&exponent));
    if (!is_modest_power(&base, n))
        return "a power in the integrand would be too large";
    ratfun_pow(&base, &base, fmpz_get_si(n), F);
    ratfun_mul(&out->rational, &out->rational, &base, F);
    return NULL;
}

/* Returns an obstacle. */
static const char *map_integral(integral *out, const integral *I, substitution *map) {
    if (substitute(&out->rational, &I->rational, map) || ratfun_is_zero(&out->rational))
        return "the substitution makes the integrand singular, or 0";
    EACH (k, I->twists.count) {
        const char *obstacle = multiply_by_image(out, I->twists.at + k, map);
        if (obstacle)
            return obstacle;
    }
    LOCAL_RATFUN(summand, map->to);
    EACH (j, I->masters.count) {
        PUSH(out->masters, (master){0});
        EACH (k, I->masters.at[j].count) {
            if (substitute(&summand, I->masters.at[j].at + k, map))
                return "the substitution lands on a pole of a master";
            if (!ratfun_is_zero(&summand))
                PUSH(LAST(out->masters), ratfun_copy(&summand, map->to));
        }
    }
    return field_failure(map->to) ? "a power in the integrand would be too large" : NULL;
}

integral *integral_substituted(const integral *I, const substitution *map, const ring *from,
                               const ring *to, const char **obstacle) {
    integral *image = integral_like(I, to);
    if (!image) {
        *obstacle = "a new name is one that is integrated over";
        return NULL;
    }
    SCOPED(substitution_clear) substitution inclusion, whole;
    substitution_init_by_name(&inclusion, to, image->R);
    substitution_init_by_name(&whole, I->R, image->R);
    EACH (s, ring_plain_symbols(from))
        substitute(whole.images.at + names_find(&I->R->names, from->names.at[s]),
                   map->images.at + s, &inclusion);
    *obstacle = integral_map_ranges(image, I, &whole);
    if (!*obstacle)
        *obstacle = map_integral(image, I, &whole);
    if (!*obstacle)
        return image;
    integral_free(image);
    return NULL;
}

/* Writes the masters as a matrix times shapes, in which no factor is free of the integration. */
static matrix split_masters(ratfun_list *shapes, const integral *I) {
    const field *F = I->R->F;
    slong summands = 0;
    EACH (j, I->masters.count)
        summands += I->masters.at[j].count;
    LOCAL_MATRIX weights = matrix_zero(I->masters.count, summands, F);
    LOCAL_RATFUN(weight, F);
    LOCAL_RATFUN(shape, F);
    EACH (j, I->masters.count)
        EACH (k, I->masters.at[j].count) {
            ratfun_part_free_of(&weight, I->masters.at[j].at + k, I->over, F);
            ratfun_div(&shape, I->masters.at[j].at + k, &weight, F);
            slong known = 0;
            while (known < shapes->count && !ratfun_equal(shapes->at + known, &shape, F))
                known++;
            if (known == shapes->count)
                PUSH(*shapes, ratfun_copy(&shape, F));
            ratfun_add(entry(&weights, j, known), entry(&weights, j, known), &weight, F);
        }
    return matrix_block(&weights, 0, weights.rows, 0, shapes->count, F);
}

void integral_gauge(integral *I, const matrix *g, const ring *of_document) {
    assert(g->columns == I->masters.count);
    const field *F = I->R->F;
    SCOPED(ratfuns_clear) ratfun_list shapes = {0};
    LOCAL_MATRIX weights = split_masters(&shapes, I), gauge = {0};
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, of_document, I->R);
    map.is_renaming = true;
    matrix_substitute(&gauge, g, &map);
    matrix_mul(&weights, &gauge, &weights, F);
    EACH (j, weights.rows) {
        master *sum = I->masters.at + j;
        ratfuns_clear(sum);
        EACH (k, weights.columns)
            if (!ratfun_is_zero(entry(&weights, j, k))) {
                PUSH(*sum, ratfun_zero(F));
                ratfun_mul(&LAST(*sum), entry(&weights, j, k), shapes.at + k, F);
            }
    }
}

static void print_bound(buffer *out, const bound *b, const char *infinity, printer *p) {
    if (b->is_infinite)
        put(out, infinity);
    else
        print_function(out, &b->value, p);
}

void print_ranges(buffer *out, const integral *I, const char *between) {
    LOCAL_PRINTER(p, I->R);
    const bool are_bare = integral_is_on_orthant(I);
    EACH (s, I->over) {
        put_format(out, "%s%s", s ? between : "", I->R->names.at[s]);
        if (are_bare)
            continue;
        put(out, " in ");
        print_bound(out, &I->ranges[s].lower, "-Infinity", &p);
        put(out, "..");
        print_bound(out, &I->ranges[s].upper, "Infinity", &p);
    }
}

static void print_operand(buffer *out, const ratfun *f, printer *p) {
    OWNED buffer text = {0};
    print_function(&text, f, p);
    const bool is_atom = !strpbrk(buffer_string(&text), "+-*/^");
    put_format(out, is_atom ? "%s" : "(%s)", text.at);
}

void print_integrand(buffer *out, const integral *I) {
    LOCAL_PRINTER(p, I->R);
    if (!I->twists.count) {
        print_function(out, &I->rational, &p);
        return;
    }
    EACH (k, I->twists.count) {
        const twist *t = I->twists.at + k;
        put(out, k ? " * " : "");
        if (ratfun_is_zero(&t->base)) {
            put(out, "exp(");
            print_function(out, &t->exponent, &p);
            put_char(out, ')');
        } else {
            print_operand(out, &t->base, &p);
            put_char(out, '^');
            print_operand(out, &t->exponent, &p);
        }
    }
    if (!ratfun_is_one(&I->rational, I->R->F)) {
        put(out, " * ");
        print_operand(out, &I->rational, &p);
    }
}

void print_masters(buffer *out, const integral *I, const char *between) {
    LOCAL_PRINTER(p, I->R);
    OWNED buffer text = {0};
    EACH (j, I->masters.count) {
        const master *sum = I->masters.at + j;
        put(out, j ? between : "");
        put(out, sum->count ? "" : "0");
        EACH (k, sum->count) {
            text.count = 0;
            print_function(&text, sum->at + k, &p);
            const bool is_subtracted = k && *buffer_string(&text) == '-';
            put(out, is_subtracted ? " - " : k ? " + " : "");
            put(out, buffer_string(&text) + is_subtracted);
        }
    }
}

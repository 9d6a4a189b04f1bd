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

integral *integral_new(const name_list *over, const ring *of_document) {
    name_list names = {0};
    EACH (k, over->count)
        PUSH(names, string_copy(over->at[k]));
    EACH (s, ring_plain_symbols(of_document))
        PUSH(names, string_copy(of_document->names.at[s]));
    ring *R = ring_new(&names, 0);
    integral *I = NEW(integral, 1);
    *I = (integral){R, over->count, over->count + of_document->vars, .rational = ratfun_zero(R->F)};
    return I;
}

void integral_free(integral *I) {
    if (!I)
        return;
    ratfun_clear(&I->rational);
    twists_clear(&I->twists);
    masters_clear(&I->masters);
    ring_free(I->R);
    flint_free(I);
}

static ratfun renamed(const ratfun *f, substitution *map) {
    ratfun image = ratfun_zero(map->to);
    substitute(&image, f, map);
    return image;
}

integral *integral_in_ring(const integral *I, const ring *of_document) {
    EACH (s, I->over)
        if (names_find(&of_document->names, I->R->names.at[s]) >= 0)
            return NULL;
    integral *copy = integral_new(&(name_list){I->R->names.at, I->over, I->over}, of_document);
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, I->R, copy->R);
    map.is_renaming = true;
    substitute(&copy->rational, &I->rational, &map);
    EACH (k, I->twists.count)
        PUSH(copy->twists, (twist){renamed(&I->twists.at[k].base, &map),
                                   renamed(&I->twists.at[k].exponent, &map)});
    EACH (j, I->masters.count) {
        PUSH(copy->masters, (master){0});
        EACH (k, I->masters.at[j].count)
            PUSH(LAST(copy->masters), renamed(I->masters.at[j].at + k, &map));
    }
    return copy;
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

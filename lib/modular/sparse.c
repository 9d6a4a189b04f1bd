#include "modular/sparse.h"

/* Dense tables may take this many words in all, and some more for each term that is known. */
enum { DENSE_WORDS = 1 << 25, DENSE_WORDS_PER_TERM = 8 };

void sparse_clear(sparse_poly *p) {
    flint_free(p->low);
    flint_free(p->high);
    flint_free(p->exponents.at);
    flint_free(p->images.at);
    *p = (sparse_poly){.function = p->function};
}

/* One variable at a time runs around the circle, and the others stand still. */
setback sparse_bound(chart *C, const sparse_list *polys, slong degree_bound, nmod_t mod) {
    const slong width = C->free.count, size = power_of_two_above(degree_bound + 1);
    OWNED node_list functions = {0};
    EACH (e, polys->count) {
        PUSH(functions, polys->at[e]->function);
        polys->at[e]->low = NEW(int32_t, width);
        polys->at[e]->high = NEW(int32_t, width);
    }
    if (!width)
        return NO_SETBACK;
    LOCAL_PROBER probes = {0};
    LOCAL_ROWS rows = {0};
    prober_aim(&probes, C->context, &C->program, functions.at, functions.count);
    OWNED ulong *scales = random_point(&C->context->random, width, mod),
                *strides = NEW(ulong, width);
    EACH (i, width) {
        strides[i] = 1;
        ATTEMPT(probe_spectrum(&probes, &rows, (curve){NULL, scales, strides}, size, mod));
        strides[i] = 0;
        EACH (e, polys->count) {
            int32_t low = 0, high = (int32_t)size - 1;
            while (high > 0 && !rows.at[e][high])
                high--;
            while (low < high && !rows.at[e][low])
                low++;
            if (high >= degree_bound)
                return UNLUCKY; /* no polynomial: a factor of the denominator was missed */
            polys->at[e]->low[i] = low;
            polys->at[e]->high[i] = high;
        }
    }
    return NO_SETBACK;
}

void scaling_init(scaling *s, const sparse_list *polys, slong width, random_source *random,
                  nmod_t mod) {
    *s = (scaling){width, mod, random_point(random, width, mod), {0}};
    EACH (i, width) {
        int32_t degree = 0;
        EACH (e, polys->count)
            degree = FLINT_MAX(degree, polys->at[e]->high[i]);
        ulong *powers = NEW(ulong, degree + 1);
        const ulong inverse = nmod_inv(s->scales[i], mod);
        powers[0] = 1;
        EACH (k, degree)
            powers[k + 1] = nmod_mul(powers[k], inverse, mod);
        PUSH(s->inverse_powers, powers);
    }
}

void scaling_clear(scaling *s) {
    flint_free(s->scales);
    rows_clear(&s->inverse_powers);
}

void scaling_undo(const scaling *s, sparse_poly *p) {
    EACH (i, s->width) {
        const ulong *powers = s->inverse_powers.at[i];
        if (p->high[i])
            EACH (t, p->terms)
                p->images.at[t] =
                    nmod_mul(p->images.at[t], powers[p->exponents.at[t * s->width + i]], s->mod);
    }
}

slong dense_strides(ulong *strides, const sparse_list *polys, slong width) {
    slong box = 1, terms = 0;
    for (slong i = width - 1; i >= 0; i--) {
        slong span = 0;
        EACH (e, polys->count)
            span = FLINT_MAX(span, polys->at[e]->high[i] - polys->at[e]->low[i]);
        strides[i] = (ulong)box;
        if ((box *= span + 1) > LARGEST_TABLE)
            return 0;
    }
    EACH (e, polys->count)
        terms += polys->at[e]->terms;
    box = power_of_two_above(box);
    return box * polys->count <= DENSE_WORDS + DENSE_WORDS_PER_TERM * terms ? box : 0;
}

void random_strides(ulong *strides, slong width, random_source *random) {
    EACH (i, width)
        strides[i] = random_word(random);
}

#include "base/tuples.h"

#include "base/bounds.h"

static int32_t locate(const tuples *set, const int32_t *exponents, ulong *key) {
    *key = 0;
    EACH (i, set->width)
        *key = (*key + (ulong)exponents[i]) * UWORD(0x9e3779b97f4a7c15);
    for (;; ++*key) {
        const int32_t id = map_get(&set->index, *key);
        if (id < 0 || exponents_equal(tuple_at(set, id), exponents, set->width))
            return id;
    }
}

int32_t tuples_find(const tuples *set, const int32_t *exponents) {
    ulong key;
    return locate(set, exponents, &key);
}

int32_t tuples_add(tuples *set, const int32_t *exponents) {
    ulong key;
    const int32_t id = locate(set, exponents, &key);
    if (id >= 0)
        return id;
    RESERVE(set->exponents, set->exponents.count + set->width);
    EACH (i, set->width)
        set->exponents.at[set->exponents.count++] = exponents[i];
    map_put(&set->index, key, (int32_t)set->count);
    return (int32_t)set->count++;
}

int32_t tuples_shift(tuples *set, int32_t id, slong position, int32_t delta) {
    int32_t shifted[2 * LIMIT_SYMBOLS];
    memcpy(shifted, tuple_at(set, id), (size_t)set->width * sizeof *shifted);
    shifted[position] += delta;
    assert(shifted[position] >= 0);
    return tuples_add(set, shifted);
}

void tuples_clear(tuples *set) {
    flint_free(set->exponents.at);
    map_clear(&set->index);
    *set = (tuples){.width = set->width};
}

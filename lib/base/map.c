#include "base/map.h"

ulong hash_bytes(ulong hash, const void *bytes, size_t size) {
    const unsigned char *at = bytes;
    hash = hash_word(hash, size);
    for (; size >= 8; size -= 8, at += 8) {
        ulong word;
        memcpy(&word, at, 8);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
        word = __builtin_bswap64(word);
#endif
        hash = hash_word(hash, word);
    }
    ulong tail = 0;
    while (size)
        tail = tail << 8 | at[--size];
    return hash_word(hash, tail);
}

ulong hash_integer(ulong hash, const fmpz_t x) {
    if (!COEFF_IS_MPZ(*x))
        return hash_word(hash, (ulong)*x);
    EACH (i, (slong)fmpz_size(x))
        hash = hash_word(hash, mpz_getlimbn(COEFF_TO_PTR(*x), i));
    return hash_word(hash, (ulong)fmpz_sgn(x));
}

static void place(map *table, map_slot slot) {
    ulong i = scramble(slot.key) & (table->size - 1);
    while (table->slots[i].successor && table->slots[i].key != slot.key)
        i = (i + 1) & (table->size - 1);
    table->count += !table->slots[i].successor;
    table->slots[i] = slot;
}

void map_reserve(map *table, ulong slots) {
    map larger = {.size = 16};
    while (larger.size < slots)
        larger.size *= 2;
    larger.slots = NEW(map_slot, larger.size);
    EACH (i, (slong)table->size)
        if (table->slots[i].successor)
            place(&larger, table->slots[i]);
    map_clear(table);
    *table = larger;
}

void map_put(map *table, ulong key, int32_t index) {
    assert(index >= 0 && index < INT32_MAX);
    if (2 * table->count >= table->size)
        map_reserve(table, 4 * table->size);
    place(table, (map_slot){key, index + 1});
}

void map_clear(map *table) {
    flint_free(table->slots);
    *table = (map){0};
}

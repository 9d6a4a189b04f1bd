/* Hashing, and a table from 64-bit keys to indices. */
#pragma once

#include "base/memory.h"

typedef struct {
    ulong key;
    int32_t successor; /* the index plus 1, so that 0 marks a free slot */
} map_slot;

typedef struct {
    map_slot *slots;
    ulong size, count;
} map;

/* The finalizer of SplitMix64, a bijection. */
static inline ulong scramble(ulong x) {
    x = (x ^ (x >> 30)) * UWORD(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UWORD(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

static inline ulong hash_word(ulong hash, ulong word) {
    return scramble(hash + word + UWORD(0x9e3779b97f4a7c15));
}

static inline ulong pair_key(int32_t a, int32_t b) {
    return (ulong)(uint32_t)a << 32 | (uint32_t)b;
}

/* The same on every processor. */
ulong hash_bytes(ulong hash, const void *bytes, size_t size);
ulong hash_integer(ulong hash, const fmpz_t x);

/* -1 if absent. Callers whose keys are hashes resolve a collision by trying key + 1. */
static inline int32_t map_get(const map *table, ulong key) {
    if (!table->size)
        return -1;
    ulong i = scramble(key) & (table->size - 1);
    while (table->slots[i].successor && table->slots[i].key != key)
        i = (i + 1) & (table->size - 1);
    return table->slots[i].successor - 1;
}

/* Grows the table to at least this many slots. */
void map_reserve(map *table, ulong slots);
void map_put(map *table, ulong key, int32_t index);
void map_clear(map *table);

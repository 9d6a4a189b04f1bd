/* Repeatable random numbers and primes. */
#pragma once

#include "base/map.h"

enum {
    CHECK_PRIME_BITS = 60,
    /* A replay prime lies less than 2^44 below 2^50, and has roots of unity of order 2^22. */
    REPLAY_PRIME_BITS = 50,
    REPLAY_PRIME_GAP_BITS = 44,
    REPLAY_ROOT_BITS = 22
};

typedef struct {
    ulong state;
    slong draws; /* how many words were taken; the exact engine must take none */
    /* Handed out before any random prime of their size. Tests force bad luck with them. */
    word_list forced_primes;
} random_source;

static inline ulong random_word(random_source *source) {
    source->draws++;
    return hash_word(source->state++, 0);
}

static inline ulong random_unit(random_source *source, nmod_t mod) {
    return 1 + (ulong)((wide)random_word(source) * (mod.n - 1) >> 64);
}

/* An array of random nonzero residues, for the caller to free. */
ulong *random_point(random_source *source, slong count, nmod_t mod);
/* The least prime above n, which is large. */
ulong next_prime(ulong n);
/* Uniform among the more than 2^53 primes of 60 bits. */
nmod_t random_check_prime(random_source *source);
nmod_t random_replay_prime(random_source *source);

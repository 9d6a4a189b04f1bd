#include "base/random.h"

ulong *random_point(random_source *source, slong count, nmod_t mod) {
    ulong *point = NEW(ulong, count);
    EACH (i, count)
        point[i] = random_unit(source, mod);
    return point;
}

static ulong take_forced(random_source *source, int bits) {
    EACH (i, source->forced_primes.count) {
        const ulong prime = source->forced_primes.at[i];
        if (prime >> (bits - 1) == 1) {
            source->forced_primes.at[i] = 0;
            return prime;
        }
    }
    return 0;
}

/* Baillie-PSW has no counterexample below 2^64, and unlike n_is_prime it builds no tables. */
static bool is_prime(ulong n) {
    const ulong odd_primorial = UWORD(16294579238595022365);
    return n_gcd(odd_primorial, n) == 1 && n_is_probabprime_BPSW(n);
}

ulong next_prime(ulong n) {
    do
        n++;
    while (!is_prime(n));
    return n;
}

nmod_t random_check_prime(random_source *source) {
    ulong prime = take_forced(source, CHECK_PRIME_BITS);
    while (!prime || !is_prime(prime))
        prime =
            random_word(source) >> (64 - CHECK_PRIME_BITS) | UWORD(1) << (CHECK_PRIME_BITS - 1) | 1;
    return modulus(prime);
}

nmod_t random_replay_prime(random_source *source) {
    ulong prime = take_forced(source, REPLAY_PRIME_BITS);
    while (!prime || !is_prime(prime)) {
        const ulong steps = random_word(source) >> (64 - REPLAY_PRIME_GAP_BITS + REPLAY_ROOT_BITS);
        prime = (UWORD(1) << REPLAY_PRIME_BITS) - ((steps + 1) << REPLAY_ROOT_BITS) + 1;
    }
    return modulus(prime);
}

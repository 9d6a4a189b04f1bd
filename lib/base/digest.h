/* A cryptographic hash, BLAKE2b (RFC 7693) with 8 bytes of output.
 *
 * Random primes and points are drawn from the digest of the input. With a hash that can be run
 * backwards, as those of map.h can, a document could be built to fit the primes that check it. */
#pragma once

#include "base/compat.h"

enum { DIGEST_BLOCK_BYTES = 128 };

typedef struct {
    ulong state[8];
    ulong compressed_bytes;
    unsigned char block[DIGEST_BLOCK_BYTES];
    slong filled;
} digest;

digest digest_new(void);
void digest_bytes(digest *hash, const void *bytes, slong size);
/* These two mark where their number ends, so different sequences give different bytes. */
void digest_word(digest *hash, ulong word);
void digest_integer(digest *hash, const fmpz_t x);
void digest_rational(digest *hash, const fmpq_t x);
/* The 8 bytes, the first of them lowest. More may be added to the hash afterwards. */
ulong digest_value(const digest *hash);

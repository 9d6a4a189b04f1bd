#include "base/digest.h"

#include "base/memory.h"

enum { ROUNDS = 12, OUTPUT_BYTES = 8, WORD_BYTES = 8 };

/* The fractional parts of the square roots of the first eight primes. */
static const ulong START[8] = {0x6a09e667f3bcc908, 0xbb67ae8584caa73b, 0x3c6ef372fe94f82b,
                               0xa54ff53a5f1d36f1, 0x510e527fade682d1, 0x9b05688c2b3e6c1f,
                               0x1f83d9abfb41bd6b, 0x5be0cd19137e2179};

/* The order in which each round takes the words of a block, as hexadecimal digits from the left. */
static const ulong SCHEDULE[ROUNDS] = {0x0123456789abcdef, 0xea489fd61c02b753, 0xb8c052fdae367194,
                                       0x7931dcbe265a40f8, 0x905724afe1bc683d, 0x2c6a0b834d75fe19,
                                       0xc51fed4a0763928b, 0xdb7ec13950f4862a, 0x6fe9b308c2d714a5,
                                       0xa2847615fb9e3cd0, 0x0123456789abcdef, 0xea489fd61c02b753};

/* Of the 4 x 4 working words, a round mixes the columns and then the diagonals. */
static const int QUARTETS[8][4] = {{0, 4, 8, 12},  {1, 5, 9, 13},  {2, 6, 10, 14}, {3, 7, 11, 15},
                                   {0, 5, 10, 15}, {1, 6, 11, 12}, {2, 7, 8, 13},  {3, 4, 9, 14}};

static inline ulong rotated(ulong x, int bits) {
    return x >> bits | x << (FLINT_BITS - bits);
}

static inline void mix(ulong *work, const int *quartet, ulong input, int first_turn,
                       int second_turn) {
    ulong *a = work + quartet[0], *b = work + quartet[1], *c = work + quartet[2],
          *d = work + quartet[3];
    *a += *b + input;
    *d = rotated(*d ^ *a, first_turn);
    *c += *d;
    *b = rotated(*b ^ *c, second_turn);
}

static void compress(digest *hash, bool is_last) {
    ulong words[16], work[16];
    memcpy(words, hash->block, sizeof words);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    EACH (k, 16)
        words[k] = __builtin_bswap64(words[k]);
#endif
    memcpy(work, hash->state, sizeof hash->state);
    memcpy(work + 8, START, sizeof START);
    hash->compressed_bytes += (ulong)hash->filled;
    hash->filled = 0;
    work[12] ^= hash->compressed_bytes;
    if (is_last)
        work[14] = ~work[14];
#pragma GCC unroll 12
    for (int round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 8
        for (int k = 0; k < 8; k++) {
            const ulong pair = SCHEDULE[round] >> (56 - 8 * k);
            mix(work, QUARTETS[k], words[pair >> 4 & 15], 32, 24);
            mix(work, QUARTETS[k], words[pair & 15], 16, 63);
        }
    }
    EACH (k, 8)
        hash->state[k] ^= work[k] ^ work[k + 8];
}

digest digest_new(void) {
    const ulong sequential_and_unkeyed = 0x01010000;
    digest hash = {0};
    memcpy(hash.state, START, sizeof START);
    hash.state[0] ^= sequential_and_unkeyed | OUTPUT_BYTES;
    return hash;
}

/* A full block waits for the next byte, because the last one is compressed differently. */
static inline void add_byte(digest *hash, unsigned char byte) {
    if (hash->filled == DIGEST_BLOCK_BYTES)
        compress(hash, false);
    hash->block[hash->filled++] = byte;
}

void digest_bytes(digest *hash, const void *bytes, slong size) {
    EACH (k, size)
        add_byte(hash, ((const unsigned char *)bytes)[k]);
}

/* Seven bits a byte, since most words are small exponents. The top bit says that more follow. */
void digest_word(digest *hash, ulong word) {
    for (; word >= 0x80; word >>= 7)
        add_byte(hash, (unsigned char)(word | 0x80));
    add_byte(hash, (unsigned char)word);
}

/* The first word has the sign, and either the magnitude or the number of limbs that follow. */
void digest_integer(digest *hash, const fmpz_t x) {
    const ulong sign = fmpz_sgn(x) < 0 ? 2 : 0;
    if (!COEFF_IS_MPZ(*x)) {
        digest_word(hash, (ulong)FLINT_ABS(*x) << 2 | sign);
        return;
    }
    const slong limbs = (slong)fmpz_size(x);
    digest_word(hash, (ulong)limbs << 2 | sign | 1);
    EACH (i, limbs) {
        const ulong limb = mpz_getlimbn(COEFF_TO_PTR(*x), i);
        EACH (k, WORD_BYTES)
            add_byte(hash, (unsigned char)(limb >> 8 * k));
    }
}

void digest_rational(digest *hash, const fmpq_t x) {
    digest_integer(hash, fmpq_numref(x));
    digest_integer(hash, fmpq_denref(x));
}

ulong digest_value(const digest *hash) {
    digest last = *hash;
    memset(last.block + last.filled, 0, (size_t)(DIGEST_BLOCK_BYTES - last.filled));
    compress(&last, true);
    return last.state[0];
}

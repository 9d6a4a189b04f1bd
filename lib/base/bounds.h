/* The limits that weylconn(7) states. */
#pragma once

enum {
    LIMIT_NESTING = 1000,
    LIMIT_SYMBOLS = 256,
    LIMIT_EXPONENT = 1000000,
    LIMIT_WORKING_EXPONENT = 1 << 30, /* on the way to a result; two may be added in 32 bits */
    LIMIT_FACTOR_DEGREE = 10000,      /* of a denominator that has to be factored */
    LIMIT_INTEGER_BITS = 1 << 26,
    LIMIT_INTEGER_DIGITS = LIMIT_INTEGER_BITS / 10 * 3,
    LIMIT_EXPANDED_WORDS = 1 << 24,
    LIMIT_WEIGHT = 1 << 30,
    LIMIT_RANK = 4096,
    LIMIT_ROOTS = 32, /* independent ones; each doubles the chance that a random point misses */
    LIMIT_RADICANDS = 1000,
    LIMIT_LETTERS = 100000,
    LIMIT_RULE_DEPTH = 1000,
    LIMIT_PRIMES = 100000, /* in one reconstruction; about 240000 exist */
    LIMIT_DIGITS = 100000,
    LIMIT_INTEGRAL_DIGITS = 2000,
    LIMIT_EPS_ORDER = 100,
    LIMIT_TERMS = 100,
    LIMIT_SAMPLES = 100000,
    LIMIT_STEPS = 1000000,  /* along one path */
    LIMIT_EULER_AXES = 512, /* factors, and variables of integration */
    LIMIT_EULER_DEGREE = 1000,
    LIMIT_EULER_COLUMNS = 4000000,
    LIMIT_WHOLE_LINES = 10, /* among the ranges of an integral; each doubles its orthants */
    LIMIT_PROPAGATORS = 60, /* a sector is a word with a bit for each */
    LIMIT_POWER = 1000,     /* of a propagator */
    LIMIT_SECTORS = 100000,
    LIMIT_SECTOR_COLUMNS = 4000000,
    LIMIT_SECTOR_TERMS = 200000000,
    LIMIT_THREADS = 1024,
    LIMIT_PARTS = 100000
};

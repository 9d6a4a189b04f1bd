/* A product_loop. slab.c includes this once for each kind of vector. Column 0 of the sums is the
 * one below the unit, and SLAB_BLOCK columns stay in registers. */
#ifdef LOOP_NAME

#define LOOP_PASS(FETCH, STEP)                                                                     \
    for (slong t = first; t < end; t++) {                                                          \
        const int64_t *m = p->multiplier + t * SLAB_STRIDE + lane,                                 \
                      *x = value + (column - 1 - t) * SLAB_STRIDE;                                 \
        const LOOP_VECTOR a = LOOP_LOAD(m), b = LOOP_LOAD(m + SLAB_LANES);                         \
        (void)b;                                                                                   \
        _Pragma("GCC unroll 4") EACH (k, SLAB_BLOCK) {                                             \
            const LOOP_VECTOR u = FETCH(x + k * SLAB_STRIDE),                                      \
                              v = FETCH(x + k * SLAB_STRIDE + SLAB_LANES);                         \
            STEP                                                                                   \
        }                                                                                          \
    }
#define LOOP_REAL                                                                                  \
    re[k] += LOOP_MUL(a, u);                                                                       \
    im[k] += LOOP_MUL(a, v);
#define LOOP_COMPLEX                                                                               \
    re[k] += LOOP_MUL(a, u) - LOOP_MUL(b, v);                                                      \
    im[k] += LOOP_MUL(a, v) + LOOP_MUL(b, u);

LOOP_TARGET static void LOOP_NAME(int64_t *sums, slong columns, const slab_product *products,
                                  slong count) {
    for (slong lane = 0; lane < SLAB_LANES; lane += LOOP_WIDTH)
        for (slong column = 0; column < columns; column += SLAB_BLOCK) {
            int64_t *place = sums + column * SLAB_STRIDE + lane;
            LOOP_VECTOR re[SLAB_BLOCK], im[SLAB_BLOCK];
            _Pragma("GCC unroll 4") EACH (k, SLAB_BLOCK) {
                re[k] = LOOP_LOAD(place + k * SLAB_STRIDE);
                im[k] = LOOP_LOAD(place + k * SLAB_STRIDE + SLAB_LANES);
            }
            for (const slab_product *p = products; p < products + count; p++) {
                const slong first = FLINT_MAX(p->low, column - p->width),
                            end = FLINT_MIN(p->high, column - 1 + SLAB_BLOCK);
                const int64_t *value = p->value + (p->is_broadcast ? 0 : lane);
                if (p->is_broadcast && p->is_complex) {
                    LOOP_PASS(LOOP_SPREAD, LOOP_COMPLEX)
                } else if (p->is_broadcast) {
                    LOOP_PASS(LOOP_SPREAD, LOOP_REAL)
                } else if (p->is_complex) {
                    LOOP_PASS(LOOP_LOAD, LOOP_COMPLEX)
                } else {
                    LOOP_PASS(LOOP_LOAD, LOOP_REAL)
                }
            }
            _Pragma("GCC unroll 4") EACH (k, SLAB_BLOCK) {
                const LOOP_VECTOR u = re[k], v = im[k];
                memcpy(place + k * SLAB_STRIDE, &u, sizeof u);
                memcpy(place + k * SLAB_STRIDE + SLAB_LANES, &v, sizeof v);
            }
        }
}

#undef LOOP_PASS
#undef LOOP_REAL
#undef LOOP_COMPLEX
#undef LOOP_NAME
#undef LOOP_TARGET
#undef LOOP_WIDTH
#undef LOOP_VECTOR
#undef LOOP_LOAD
#undef LOOP_SPREAD
#undef LOOP_MUL
#endif

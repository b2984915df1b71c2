//: MATRIX
#define GFSMITH2_ROTATE(v, a, bits) v##_xor(v##_shl(a, (unsigned)(bits)), v##_shr(a, 64 - (unsigned)(bits)))

/*
 * r = the images of n vectors, one after another. There are 8 by 8 masks for each lane of an image and word of a
 * vector. The word, in both halves of a lane and rotated left by k, is masked by entry (k, j), and then rotated left
 * by 8 j more. `turns` has the words for each k, and a wide register holds the sums for several j.
 */
#define GFSMITH2_DIAGONALS(v, n) \
    void v##_diagonals##n(uint64_t *r, const uint64_t *masks, const uint64_t *turns, size_t words, size_t lanes) \
    { \
        enum { registers = 8 / v##_COPIES }; \
        for (size_t l = 0; l < lanes; l++) { \
            v##_lane sums[n][registers]; \
            GFSMITH2_EACH(i, n * registers) sums[i % n][i / n] = v##_make(0, 0); \
            for (const uint64_t *turn = turns; turn < turns + 8 * n * words; turn += 4 * n, masks += 64) { \
                GFSMITH2_EACH(k, 4) GFSMITH2_EACH(i, registers) { \
                    const v##_lane mask = v##_load(masks + 16 * k, i); \
                    GFSMITH2_EACH(x, n) \
                        sums[x][i] = v##_xor(sums[x][i], v##_and(mask, v##_make(turn[n * k + x], turn[n * k + x]))); \
                } \
            } \
            GFSMITH2_EACH(x, n) { \
                uint64_t copies[2 * v##_COPIES]; \
                v##_lane sum = sums[x][0]; \
                GFSMITH2_EACH(i, registers - 1) \
                    sum = v##_xor(sum, GFSMITH2_ROTATE(v, sums[x][i + 1], 8 * v##_COPIES * (i + 1))); \
                v##_store(copies, 0, sum); \
                GFSMITH2_EACH(i, v##_COPIES - 1) gfsmith2_store(copies, 0, gfsmith2_xor(gfsmith2_load(copies, 0), \
                    GFSMITH2_ROTATE(gfsmith2, gfsmith2_load(copies, i + 1), 8 * i + 8))); \
                gfsmith2_store(r, x * lanes + l, gfsmith2_load(copies, 0)); \
            } \
        } \
    }

GFSMITH2_APART GFSMITH2_DIAGONALS(gfsmith2, 1)
GFSMITH2_APART GFSMITH2_DIAGONALS(gfsmith2, 2)
#ifdef GFSMITH2_AVX2
GFSMITH2_APART GFSMITH2_FOR_YMM GFSMITH2_DIAGONALS(gfsmith2_pair, 1)
GFSMITH2_APART GFSMITH2_FOR_YMM GFSMITH2_DIAGONALS(gfsmith2_pair, 2)
#endif
#ifdef GFSMITH2_AVX512
GFSMITH2_APART GFSMITH2_FOR_ZMM GFSMITH2_DIAGONALS(gfsmith2_quad, 1)
GFSMITH2_APART GFSMITH2_FOR_ZMM GFSMITH2_DIAGONALS(gfsmith2_quad, 2)
#endif

//needs gfsmith2_lane gfsmith2_pair_lane gfsmith2_quad_lane
#define GFSMITH2_RUN_DIAGONALS(v) (n == 1 ? v##_diagonals1 : v##_diagonals2)(r, masks, turns, words, lanes)
GFSMITH2_INLINE void gfsmith2_apply_diagonals(
    uint64_t *r, const uint64_t *masks, const uint64_t *turns, size_t n, size_t words, size_t lanes)
{
#ifdef GFSMITH2_AVX512
    if (gfsmith2_has(GFSMITH2_EVEX)) { GFSMITH2_RUN_DIAGONALS(gfsmith2_quad); return; }
#endif
#ifdef GFSMITH2_AVX2
    if (gfsmith2_has(GFSMITH2_VEX256)) { GFSMITH2_RUN_DIAGONALS(gfsmith2_pair); return; }
#endif
    GFSMITH2_RUN_DIAGONALS(gfsmith2);
}

/* r = the map of a, and for n = 2 then that of b; for each of the operands that lanes of the kind v hold. */
#define GFSMITH2_APPLY_MATRIX(v, r, masks, a, b, n, words, lanes) \
    GFSMITH2_EACH(c, v##_COPIES) { \
        uint64_t turns[8 * n * words], y[2 * n * lanes]; \
        for (size_t w = 0; w < words; w++) GFSMITH2_EACH(x, n) { \
            const uint64_t word = (x ? b : a)[(w / 2 * v##_COPIES + c) * 2 + w % 2]; \
            GFSMITH2_EACH(k, 8) turns[(8 * w + k) * n + x] = word << k | word >> (64 - k) % 64; \
        } \
        gfsmith2_apply_diagonals(y, masks, turns, n, words, lanes); \
        GFSMITH2_EACH(l, n * lanes) gfsmith2_store(r, l * v##_COPIES + c, gfsmith2_load(y, l)); \
    }

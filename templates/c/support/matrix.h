//: MATRIX
#define GFSMITH2_ROTATE(v, a, bits) v##_xor(v##_shl(a, (unsigned)(bits)), v##_shr(a, 64 - (unsigned)(bits)))

/*
 * There are 8 by 8 masks for each lane of r and word of a. The word, in both halves of a lane and
 * rotated left by k, is masked by entry (k, j), and then rotated left by 8 j more. A wide register
 * holds the sums for several j.
 */
#define GFSMITH2_DIAGONALS(v) \
    void v##_diagonals(uint64_t *r, const uint64_t *masks, const uint64_t *a, size_t words, size_t lanes) \
    { \
        enum { registers = 8 / v##_COPIES }; \
        for (size_t l = 0; l < lanes; l++) { \
            uint64_t copies[2 * v##_COPIES]; \
            v##_lane sums[registers]; \
            GFSMITH2_EACH(i, registers) sums[i] = v##_make(0, 0); \
            for (size_t w = 0; w < words; w++, masks += 128) { \
                const v##_lane word = v##_make(a[w], a[w]); \
                GFSMITH2_EACH(k, 8) { \
                    const v##_lane row = k ? GFSMITH2_ROTATE(v, word, k) : word; \
                    GFSMITH2_EACH(i, registers) sums[i] = v##_xor(sums[i], v##_and(row, v##_load(masks + 16 * k, i))); \
                } \
            } \
            GFSMITH2_EACH(i, registers - 1) sums[0] = v##_xor(sums[0], GFSMITH2_ROTATE(v, sums[i + 1], 8 * v##_COPIES * (i + 1))); \
            v##_store(copies, 0, sums[0]); \
            GFSMITH2_EACH(i, v##_COPIES - 1) gfsmith2_store(copies, 0, \
                gfsmith2_xor(gfsmith2_load(copies, 0), GFSMITH2_ROTATE(gfsmith2, gfsmith2_load(copies, i + 1), 8 * i + 8))); \
            gfsmith2_store(r, l, gfsmith2_load(copies, 0)); \
        } \
    }

GFSMITH2_APART GFSMITH2_DIAGONALS(gfsmith2)
#ifdef GFSMITH2_AVX2
GFSMITH2_APART GFSMITH2_FOR_YMM GFSMITH2_DIAGONALS(gfsmith2_pair)
#endif
#ifdef GFSMITH2_AVX512
GFSMITH2_APART GFSMITH2_FOR_ZMM GFSMITH2_DIAGONALS(gfsmith2_quad)
#endif

/* It picks among gfsmith2_lane, gfsmith2_pair_lane and gfsmith2_quad_lane. */
GFSMITH2_API void gfsmith2_apply_diagonals(uint64_t *r, const uint64_t *masks, const uint64_t *a, size_t words, size_t lanes)
{
#ifdef GFSMITH2_AVX512
    if (gfsmith2_has(GFSMITH2_EVEX)) { gfsmith2_quad_diagonals(r, masks, a, words, lanes); return; }
#endif
#ifdef GFSMITH2_AVX2
    if (gfsmith2_has(GFSMITH2_VEX256)) { gfsmith2_pair_diagonals(r, masks, a, words, lanes); return; }
#endif
    gfsmith2_diagonals(r, masks, a, words, lanes);
}

/* r = the map of a, for each of the operands that lanes of the kind v hold. */
#define GFSMITH2_APPLY_MATRIX(v, r, masks, a, words, lanes) \
    GFSMITH2_EACH(c, v##_COPIES) { \
        uint64_t x[words + 1], y[2 * lanes]; \
        GFSMITH2_EACH(l, (words + 1) / 2) gfsmith2_store(x, l, gfsmith2_load(a, l * v##_COPIES + c)); \
        gfsmith2_apply_diagonals(y, masks, x, words, lanes); \
        GFSMITH2_EACH(l, lanes) gfsmith2_store(r, l * v##_COPIES + c, gfsmith2_load(y, l)); \
    }

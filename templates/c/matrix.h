/* ---- A dense linear map, stored by diagonals so that it needs no single bit of its operand. -- */

#ifndef GFSMITH1_MATRIX
#define GFSMITH1_MATRIX

#define GFSMITH1_ROTATE(v, a, bits) v##_xor(v##_shl(a, (unsigned)(bits)), v##_shr(a, 64 - (unsigned)(bits)))

/*
 * There are 8 by 8 masks for each lane of r and word of a. The word, in both halves of a lane and
 * rotated left by k, is masked by entry (k, j), and then rotated left by 8 j more. A wide register
 * holds the sums for two j.
 */
#define GFSMITH1_DIAGONALS(v) \
    void v##_diagonals(uint64_t *r, const uint64_t *masks, const uint64_t *a, size_t words, size_t lanes) \
    { \
        enum { registers = 8 / v##_COPIES }; \
        for (size_t l = 0; l < lanes; l++) { \
            uint64_t copies[4] = {0, 0, 0, 0}; \
            v##_lane sums[registers]; \
            GFSMITH1_EACH(i, registers) sums[i] = v##_make(0, 0); \
            for (size_t w = 0; w < words; w++, masks += 128) { \
                const v##_lane word = v##_make(a[w], a[w]); \
                GFSMITH1_EACH(k, 8) { \
                    const v##_lane row = k ? GFSMITH1_ROTATE(v, word, k) : word; \
                    GFSMITH1_EACH(i, registers) sums[i] = v##_xor(sums[i], v##_and(row, v##_load(masks + 16 * k, i))); \
                } \
            } \
            GFSMITH1_EACH(i, registers - 1) sums[0] = v##_xor(sums[0], GFSMITH1_ROTATE(v, sums[i + 1], 8 * v##_COPIES * (i + 1))); \
            v##_store(copies, 0, sums[0]); \
            gfsmith1_store(r, l, gfsmith1_xor(gfsmith1_load(copies, 0), GFSMITH1_ROTATE(gfsmith1, gfsmith1_load(copies, 1), 8))); \
        } \
    }

GFSMITH1_APART GFSMITH1_DIAGONALS(gfsmith1)
#ifdef GFSMITH1_PAIRS
GFSMITH1_APART GFSMITH1_AVX2 GFSMITH1_DIAGONALS(gfsmith1_pair)
#define GFSMITH1_WIDEST_DIAGONALS (GFSMITH1_HAS_PAIRS(0) ? gfsmith1_pair_diagonals : gfsmith1_diagonals)
#else
#define GFSMITH1_WIDEST_DIAGONALS gfsmith1_diagonals
#endif

/* r = the map of a, for each of the operands that lanes of the kind v hold. */
#define GFSMITH1_APPLY_MATRIX(v, r, masks, a, words, lanes) \
    GFSMITH1_EACH(c, v##_COPIES) { \
        uint64_t x[words + 1], y[2 * lanes]; \
        GFSMITH1_EACH(l, (words + 1) / 2) gfsmith1_store(x, l, gfsmith1_load(a, l * v##_COPIES + c)); \
        GFSMITH1_WIDEST_DIAGONALS(y, masks, x, words, lanes); \
        GFSMITH1_EACH(l, lanes) gfsmith1_store(r, l * v##_COPIES + c, gfsmith1_load(y, l)); \
    }

#endif /* GFSMITH1_MATRIX */

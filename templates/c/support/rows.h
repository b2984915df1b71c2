//: ROWS
/*
 * r = the sum of `term` on a and each row of a table. The table holds four rows at a time, with the entries of
 * a column side by side, and rows of zeros fill it up.
 */
#ifdef GFSMITH2_HIDE
#define GFSMITH2_FOURS(table) const uint64_t *four = table; __asm__ __volatile__("" : "+r"(four)); \
    _Pragma("GCC unroll 2")
#else
#define GFSMITH2_FOURS(table) const uint64_t *four = table;
#endif
#define GFSMITH2_ADD_ROW(v, term, way, x, rows, i, out) \
    { \
        if (rows % 4 != 0 && first + i >= rows) break; \
        term(way, share, x, four + 2 * i); \
        GFSMITH2_EACH(l, out) { \
            sums[l] = v##_xor(sums[l], v##_load(share, l)); \
            if (out > 1) GFSMITH2_SETTLE(sums[l]); \
        } \
    }
#define GFSMITH2_ADD_ROWS(v, term, way, x, table, rows, at_once, columns, out) \
    uint64_t share[2 * out * v##_COPIES]; \
    v##_lane sums[out]; \
    GFSMITH2_EACH(l, out) sums[l] = v##_make(0, 0); \
    GFSMITH2_FOURS(table) for (size_t first = 0; first < rows; first += 4, four += 8 * columns) { \
        if (at_once == 1) for (size_t i = 0; i < 4; i++) GFSMITH2_ADD_ROW(v, term, way, x, rows, i, out) \
        else GFSMITH2_EACH(i, 4 / at_once) GFSMITH2_ADD_ROW(v, term, way, x, rows, i * at_once, out) \
    }

/* A row at a time, for each of the operands that lanes of the kind v hold. */
#define GFSMITH2_SUM_ROWS(v, term, table, rows, in, columns, out) \
    GFSMITH2_ADD_ROWS(v, term, cpu, a, table, rows, 1, columns, out) \
    GFSMITH2_EACH(l, out) v##_store(r, l, sums[l]);

/* For one operand, with a row in each lane of the register. */
#define GFSMITH2_SUM_ACROSS(v, term, table, rows, in, columns, out) \
    uint64_t x[2 * in * v##_COPIES]; \
    GFSMITH2_EACH(l, in) v##_store(x, l, v##_entry(a, l)); \
    GFSMITH2_ADD_ROWS(v, term, GFSMITH2_ACROSS, x, table, rows, v##_COPIES, columns, out) \
    GFSMITH2_EACH(l, out) gfsmith2_store(r, l, v##_fold(sums[l])); \
    (void)cpu;

/* The wide sums are compiled for their registers, so they can inline only into a copy that is. */
#if defined(GFSMITH2_AVX2) && !defined(__clang__)
#define GFSMITH2_NO_CLONE __attribute__((noclone)) /* gcc would not inline a clone. */
#else
#define GFSMITH2_NO_CLONE
#endif
#define GFSMITH2_SPREADER(target, f) \
    GFSMITH2_API GFSMITH2_NO_CLONE target void f(int cpu, uint64_t *r, const uint64_t *a);
#ifdef GFSMITH2_AVX512
#define GFSMITH2_ACROSS_QUAD(f) GFSMITH2_SPREADER(GFSMITH2_FOR_ZMM, f##_across_quad)
#define GFSMITH2_TRY_QUAD(f) if (cpu == GFSMITH2_ZMM) { f##_across_quad(GFSMITH2_ZMM, r, a); return; }
#else
#define GFSMITH2_ACROSS_QUAD(f)
#define GFSMITH2_TRY_QUAD(f)
#endif
#ifdef GFSMITH2_AVX2
#define GFSMITH2_DECLARE_ACROSS(f) GFSMITH2_ACROSS_QUAD(f) GFSMITH2_SPREADER(GFSMITH2_FOR_YMM, f##_across_pair)
#define GFSMITH2_TRY_ACROSS(f) GFSMITH2_TRY_QUAD(f) if (cpu == GFSMITH2_YMM) { f##_across_pair(GFSMITH2_YMM, r, a); return; }
#else
#define GFSMITH2_DECLARE_ACROSS(f)
#define GFSMITH2_TRY_ACROSS(f)
#endif

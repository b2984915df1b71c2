//: ROWS
/*
 * r = the sum of `term` on a and each row of a table. The table holds four rows at a time, with the entries of
 * a column side by side, and rows of zeros fill it up.
 */
#if defined(GFSMITH2_VECTORS) && !defined(__clang__) && __GNUC__ >= 8 && defined(__OPTIMIZE__)
#define GFSMITH2_ALL(i, count) _Pragma("GCC unroll 256") for (size_t i = 0; i != (size_t)(count); i++)
#define GFSMITH2_STEPS _Pragma("GCC unroll 4")
#else
#define GFSMITH2_ALL GFSMITH2_EACH
#define GFSMITH2_STEPS
#endif
#define GFSMITH2_ADD_ROWS(v, term, x, rows, at_once, columns, out, entry) \
    uint64_t row[2 * columns * v##_COPIES], share[2 * out * v##_COPIES]; \
    v##_lane sums[out]; \
    GFSMITH2_EACH(l, out) sums[l] = v##_make(0, 0); \
    GFSMITH2_STEPS for (size_t i = 0; i < rows; i += at_once) { \
        GFSMITH2_ALL(c, columns) v##_store(row, c, entry); \
        term(cpu, share, x, row); \
        GFSMITH2_EACH(l, out) sums[l] = v##_xor(sums[l], v##_load(share, l)); \
    }
#define GFSMITH2_ENTRY(table, columns) table + 2 * ((i / 4 * columns + c) * 4 + i % 4), 0

/* A row at a time, for each of the operands that lanes of the kind v hold. */
#define GFSMITH2_SUM_ROWS(v, term, table, rows, in, columns, out) \
    GFSMITH2_ADD_ROWS(v, term, a, rows, 1, columns, out, v##_entry(GFSMITH2_ENTRY(table, columns))) \
    GFSMITH2_EACH(l, out) v##_store(r, l, sums[l]);

/* For one operand, with a row in each lane of the register. */
#define GFSMITH2_SUM_ACROSS(v, term, table, rows, in, columns, out) \
    uint64_t x[2 * in * v##_COPIES]; \
    GFSMITH2_EACH(l, in) v##_store(x, l, v##_entry(a, l)); \
    GFSMITH2_ADD_ROWS(v, term, x, rows, v##_COPIES, columns, out, v##_load(GFSMITH2_ENTRY(table, columns))) \
    GFSMITH2_EACH(l, out) gfsmith2_store(r, l, v##_fold(sums[l]));

/* Those are compiled for their registers, so they can inline only into a copy that is. */
#define GFSMITH2_ACROSS(target, f) GFSMITH2_API target void f(int cpu, uint64_t *r, const uint64_t *a);
#ifdef GFSMITH2_AVX512
#define GFSMITH2_ACROSS_QUAD(f) GFSMITH2_ACROSS(GFSMITH2_FOR_ZMM, f##_across_quad)
#define GFSMITH2_TRY_QUAD(f) if (cpu == GFSMITH2_ZMM) { f##_across_quad(GFSMITH2_ZMM, r, a); return; }
#else
#define GFSMITH2_ACROSS_QUAD(f)
#define GFSMITH2_TRY_QUAD(f)
#endif
#ifdef GFSMITH2_AVX2
#define GFSMITH2_DECLARE_ACROSS(f) GFSMITH2_ACROSS_QUAD(f) GFSMITH2_ACROSS(GFSMITH2_FOR_YMM, f##_across_pair)
#define GFSMITH2_TRY_ACROSS(f) GFSMITH2_TRY_QUAD(f) if (cpu == GFSMITH2_YMM) { f##_across_pair(GFSMITH2_YMM, r, a); return; }
#else
#define GFSMITH2_DECLARE_ACROSS(f)
#define GFSMITH2_TRY_ACROSS(f)
#endif

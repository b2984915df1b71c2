/* ---- Two lanes in an AVX2 register, for slices. Each operation acts on both alike. ----------- */

#if defined(GFSMITH2_HAS_PAIRS) && !defined(GFSMITH2_PAIRS)
#define GFSMITH2_PAIRS

#define GFSMITH2_AVX2 __attribute__((target("avx2")))
#define GFSMITH2_PAIR GFSMITH2_INLINE GFSMITH2_AVX2 gfsmith2_pair_lane

typedef uint64_t gfsmith2_pair_lane __attribute__((vector_size(32)));
typedef int64_t gfsmith2_pair_signed __attribute__((vector_size(32)));
typedef char gfsmith2_pair_bytes __attribute__((vector_size(32)));
typedef uint64_t gfsmith2_pair_unaligned __attribute__((vector_size(32), aligned(1), may_alias));
enum { gfsmith2_pair_COPIES = 2 };
/* The back end without VPCLMULQDQ, where a carry-less product is done a lane at a time. */
enum { GFSMITH2_SPLIT = GFSMITH2_FAST + 1 };

GFSMITH2_PAIR gfsmith2_pair_make(uint64_t low, uint64_t high) { gfsmith2_pair_lane r = {low, high, low, high}; return r; }
GFSMITH2_PAIR gfsmith2_pair_load(const uint64_t *w, size_t i) { return *(const gfsmith2_pair_unaligned *)(w + 4 * i); }
GFSMITH2_INLINE GFSMITH2_AVX2 void gfsmith2_pair_store(uint64_t *w, size_t i, gfsmith2_pair_lane a) { *(gfsmith2_pair_unaligned *)(w + 4 * i) = a; }
GFSMITH2_PAIR gfsmith2_pair_xor(gfsmith2_pair_lane a, gfsmith2_pair_lane b) { return a ^ b; }
GFSMITH2_PAIR gfsmith2_pair_and(gfsmith2_pair_lane a, gfsmith2_pair_lane b) { return a & b; }
GFSMITH2_PAIR gfsmith2_pair_shl(gfsmith2_pair_lane a, unsigned bits) { return a << bits; }
GFSMITH2_PAIR gfsmith2_pair_shr(gfsmith2_pair_lane a, unsigned bits) { return a >> bits; }
GFSMITH2_PAIR gfsmith2_pair_sign(gfsmith2_pair_lane a) { return (gfsmith2_pair_lane)((gfsmith2_pair_signed)a >> 63); }

GFSMITH2_PAIR gfsmith2_pair_test(gfsmith2_pair_lane a, gfsmith2_pair_lane mask)
{
#ifndef __clang__
    /* gcc would rebuild a constant that it knows from a general register, at each use. */
    __asm__("" : "+x"(mask));
#endif
    return (gfsmith2_pair_lane)((gfsmith2_pair_bytes)(a & mask) == (gfsmith2_pair_bytes)mask);
}

GFSMITH2_PAIR gfsmith2_pair_permute(int cpu, gfsmith2_pair_lane a, gfsmith2_pair_lane from)
{
    (void)cpu;
    return (gfsmith2_pair_lane)__builtin_ia32_pshufb256((gfsmith2_pair_bytes)a, (gfsmith2_pair_bytes)from);
}

GFSMITH2_PAIR gfsmith2_pair_lookup(int cpu, gfsmith2_pair_lane a, gfsmith2_pair_lane table) { return gfsmith2_pair_permute(cpu, table, a & 0x0f0f0f0f0f0f0f0fu); }

#ifdef __clang__
#define GFSMITH2_JOIN(low, high) __builtin_shufflevector(low, high, 0, 1, 2, 3)
#define GFSMITH2_BOTH(at) GFSMITH2_JOIN(gfsmith2_load(at, 0), gfsmith2_load(at, 0))
#define GFSMITH2_HALF(a, i) __builtin_shufflevector(a, a, 2 * i, 2 * i + 1)
#define GFSMITH2_PAIR_PACK(a, i, b, j) __builtin_shufflevector(a, b, i, 4 + j, 2 + i, 6 + j)
#else
typedef long long gfsmith2_longs __attribute__((vector_size(16)));
typedef long long gfsmith2_pair_longs __attribute__((vector_size(32)));
typedef int gfsmith2_ints __attribute__((vector_size(16)));
#define GFSMITH2_JOIN(low, high) \
    (gfsmith2_pair_lane)__builtin_ia32_insert128i256((gfsmith2_pair_longs)__builtin_ia32_si256_si((gfsmith2_ints)low), (gfsmith2_longs)high, 1)
#define GFSMITH2_BOTH(at) (gfsmith2_pair_lane)__builtin_ia32_vbroadcastsi256((gfsmith2_longs)gfsmith2_load(at, 0))
#define GFSMITH2_HALF(a, i) (gfsmith2_lane)__builtin_ia32_extract128i256((gfsmith2_pair_longs)a, i)
/* Left to itself, gcc picks shuffles that cross the two lanes, which are slower. */
typedef double gfsmith2_pair_floats __attribute__((vector_size(32)));
#define GFSMITH2_PAIR_PACK(a, i, b, j) \
    (gfsmith2_pair_lane)__builtin_ia32_shufpd256((gfsmith2_pair_floats)a, (gfsmith2_pair_floats)b, 5 * i + 10 * j)
#endif

GFSMITH2_PAIR gfsmith2_pair_entry(const uint64_t *table, size_t i) { return GFSMITH2_BOTH(table + 2 * i); }

/* Reads the two lanes, `stride` bytes apart. */
GFSMITH2_PAIR gfsmith2_pair_read(const unsigned char *at, size_t stride)
{
    if (stride == 16) return *(const gfsmith2_pair_unaligned *)at;
    return GFSMITH2_JOIN(gfsmith2_read(at, 0), gfsmith2_read(at + stride, 0));
}

GFSMITH2_INLINE GFSMITH2_AVX2 void gfsmith2_pair_write(unsigned char *at, size_t stride, gfsmith2_pair_lane a)
{
    if (stride == 16) *(gfsmith2_pair_unaligned *)at = a;
    else gfsmith2_write(at, 0, GFSMITH2_HALF(a, 0)), gfsmith2_write(at + stride, 0, GFSMITH2_HALF(a, 1));
}

#define GFSMITH2_PAIR_WORDS(ij, i, j) \
    GFSMITH2_PAIR gfsmith2_pair_pack_##ij(gfsmith2_pair_lane a, gfsmith2_pair_lane b) \
    { \
        return GFSMITH2_PAIR_PACK(a, i, b, j); \
    } \
    GFSMITH2_PAIR gfsmith2_pair_clmul_##ij(int cpu, gfsmith2_pair_lane a, gfsmith2_pair_lane b) \
    { \
        gfsmith2_pair_lane r; \
        if (cpu == GFSMITH2_SPLIT) { \
            const gfsmith2_lane low = gfsmith2_clmul_##ij(GFSMITH2_FAST, GFSMITH2_HALF(a, 0), GFSMITH2_HALF(b, 0)); \
            const gfsmith2_lane high = gfsmith2_clmul_##ij(GFSMITH2_FAST, GFSMITH2_HALF(a, 1), GFSMITH2_HALF(b, 1)); \
            return GFSMITH2_JOIN(low, high); \
        } \
        __asm__("vpclmulqdq {%3, %2, %1, %0|%0, %1, %2, %3}" : "=x"(r) : "x"(a), "x"(b), "n"(16 * j + i)); \
        return r; \
    }
GFSMITH2_PAIR_WORDS(ll, 0, 0)
GFSMITH2_PAIR_WORDS(lh, 0, 1)
GFSMITH2_PAIR_WORDS(hl, 1, 0)
GFSMITH2_PAIR_WORDS(hh, 1, 1)

#define GFSMITH2_PAIR_HALF(half, i) \
    GFSMITH2_PAIR gfsmith2_pair_times_##half(int cpu, gfsmith2_pair_lane a, uint64_t k) { return gfsmith2_pair_clmul_##half##l(cpu, a, gfsmith2_pair_make(k, 0)); } \
    GFSMITH2_PAIR gfsmith2_pair_square_##half(int cpu, gfsmith2_pair_lane a) { return gfsmith2_pair_clmul_##half##half(cpu, a, a); } \
    GFSMITH2_PAIR gfsmith2_pair_zip_##half(gfsmith2_pair_lane a, gfsmith2_pair_lane b) \
    { \
        return (gfsmith2_pair_lane)GFSMITH2_SELECT(gfsmith2_pair_bytes, a, b, GFSMITH2_IN_TURN(i, 32), GFSMITH2_IN_TURN(16 + i, 32)); \
    }
GFSMITH2_PAIR_HALF(l, 0)
GFSMITH2_PAIR_HALF(h, 8)

/* Defines the kernel f, of n operands and with carry-less products, as a copy of f_body for each back end. */
#define GFSMITH2_OUTLINE_PAIR(f, n) \
    GFSMITH2_API GFSMITH2_AVX2 void f##_fast(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_FAST, GFSMITH2_ARGUMENTS##n); } \
    GFSMITH2_API GFSMITH2_AVX2 void f##_split(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_SPLIT, GFSMITH2_ARGUMENTS##n); } \
    GFSMITH2_INLINE GFSMITH2_AVX2 void f(int cpu, GFSMITH2_PARAMETERS##n) \
    { \
        if (cpu == GFSMITH2_SPLIT) f##_split(GFSMITH2_ARGUMENTS##n); \
        else f##_fast(GFSMITH2_ARGUMENTS##n); \
    }

#endif /* GFSMITH2_PAIRS */

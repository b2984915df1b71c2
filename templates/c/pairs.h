/* ---- Two lanes in an AVX2 register, for slices. Each operation acts on both alike. ----------- */

#if defined(GFSMITH1_HAS_PAIRS) && !defined(GFSMITH1_PAIRS)
#define GFSMITH1_PAIRS

#define GFSMITH1_AVX2 __attribute__((target("avx2")))
#define GFSMITH1_PAIR GFSMITH1_INLINE GFSMITH1_AVX2 gfsmith1_pair_lane

typedef uint64_t gfsmith1_pair_lane __attribute__((vector_size(32)));
typedef int64_t gfsmith1_pair_signed __attribute__((vector_size(32)));
typedef char gfsmith1_pair_bytes __attribute__((vector_size(32)));
typedef uint64_t gfsmith1_pair_unaligned __attribute__((vector_size(32), aligned(1), may_alias));
enum { gfsmith1_pair_COPIES = 2 };
/* The back end without VPCLMULQDQ, where a carry-less product is done a lane at a time. */
enum { GFSMITH1_SPLIT = GFSMITH1_FAST + 1 };

GFSMITH1_PAIR gfsmith1_pair_make(uint64_t low, uint64_t high) { gfsmith1_pair_lane r = {low, high, low, high}; return r; }
GFSMITH1_PAIR gfsmith1_pair_load(const uint64_t *w, size_t i) { return *(const gfsmith1_pair_unaligned *)(w + 4 * i); }
GFSMITH1_INLINE GFSMITH1_AVX2 void gfsmith1_pair_store(uint64_t *w, size_t i, gfsmith1_pair_lane a) { *(gfsmith1_pair_unaligned *)(w + 4 * i) = a; }
GFSMITH1_PAIR gfsmith1_pair_xor(gfsmith1_pair_lane a, gfsmith1_pair_lane b) { return a ^ b; }
GFSMITH1_PAIR gfsmith1_pair_and(gfsmith1_pair_lane a, gfsmith1_pair_lane b) { return a & b; }
GFSMITH1_PAIR gfsmith1_pair_shl(gfsmith1_pair_lane a, unsigned bits) { return a << bits; }
GFSMITH1_PAIR gfsmith1_pair_shr(gfsmith1_pair_lane a, unsigned bits) { return a >> bits; }
GFSMITH1_PAIR gfsmith1_pair_sign(gfsmith1_pair_lane a) { return (gfsmith1_pair_lane)((gfsmith1_pair_signed)a >> 63); }

GFSMITH1_PAIR gfsmith1_pair_test(gfsmith1_pair_lane a, gfsmith1_pair_lane mask)
{
#ifndef __clang__
    /* gcc would rebuild a constant that it knows from a general register, at each use. */
    __asm__("" : "+x"(mask));
#endif
    return (gfsmith1_pair_lane)((gfsmith1_pair_bytes)(a & mask) == (gfsmith1_pair_bytes)mask);
}

GFSMITH1_PAIR gfsmith1_pair_permute(int cpu, gfsmith1_pair_lane a, gfsmith1_pair_lane from)
{
    (void)cpu;
    return (gfsmith1_pair_lane)__builtin_ia32_pshufb256((gfsmith1_pair_bytes)a, (gfsmith1_pair_bytes)from);
}

GFSMITH1_PAIR gfsmith1_pair_lookup(int cpu, gfsmith1_pair_lane a, gfsmith1_pair_lane table) { return gfsmith1_pair_permute(cpu, table, a & 0x0f0f0f0f0f0f0f0fu); }

#ifdef __clang__
#define GFSMITH1_JOIN(low, high) __builtin_shufflevector(low, high, 0, 1, 2, 3)
#define GFSMITH1_BOTH(at) GFSMITH1_JOIN(gfsmith1_load(at, 0), gfsmith1_load(at, 0))
#define GFSMITH1_HALF(a, i) __builtin_shufflevector(a, a, 2 * i, 2 * i + 1)
#define GFSMITH1_PAIR_PACK(a, i, b, j) __builtin_shufflevector(a, b, i, 4 + j, 2 + i, 6 + j)
#else
typedef long long gfsmith1_longs __attribute__((vector_size(16)));
typedef long long gfsmith1_pair_longs __attribute__((vector_size(32)));
typedef int gfsmith1_ints __attribute__((vector_size(16)));
#define GFSMITH1_JOIN(low, high) \
    (gfsmith1_pair_lane)__builtin_ia32_insert128i256((gfsmith1_pair_longs)__builtin_ia32_si256_si((gfsmith1_ints)low), (gfsmith1_longs)high, 1)
#define GFSMITH1_BOTH(at) (gfsmith1_pair_lane)__builtin_ia32_vbroadcastsi256((gfsmith1_longs)gfsmith1_load(at, 0))
#define GFSMITH1_HALF(a, i) (gfsmith1_lane)__builtin_ia32_extract128i256((gfsmith1_pair_longs)a, i)
/* Left to itself, gcc picks shuffles that cross the two lanes, which are slower. */
typedef double gfsmith1_pair_floats __attribute__((vector_size(32)));
#define GFSMITH1_PAIR_PACK(a, i, b, j) \
    (gfsmith1_pair_lane)__builtin_ia32_shufpd256((gfsmith1_pair_floats)a, (gfsmith1_pair_floats)b, 5 * i + 10 * j)
#endif

GFSMITH1_PAIR gfsmith1_pair_entry(const uint64_t *table, size_t i) { return GFSMITH1_BOTH(table + 2 * i); }

/* Reads the two lanes, `stride` bytes apart. */
GFSMITH1_PAIR gfsmith1_pair_read(const unsigned char *at, size_t stride)
{
    if (stride == 16) return *(const gfsmith1_pair_unaligned *)at;
    return GFSMITH1_JOIN(gfsmith1_read(at, 0), gfsmith1_read(at + stride, 0));
}

GFSMITH1_INLINE GFSMITH1_AVX2 void gfsmith1_pair_write(unsigned char *at, size_t stride, gfsmith1_pair_lane a)
{
    if (stride == 16) *(gfsmith1_pair_unaligned *)at = a;
    else gfsmith1_write(at, 0, GFSMITH1_HALF(a, 0)), gfsmith1_write(at + stride, 0, GFSMITH1_HALF(a, 1));
}

#define GFSMITH1_PAIR_WORDS(ij, i, j) \
    GFSMITH1_PAIR gfsmith1_pair_pack_##ij(gfsmith1_pair_lane a, gfsmith1_pair_lane b) \
    { \
        return GFSMITH1_PAIR_PACK(a, i, b, j); \
    } \
    GFSMITH1_PAIR gfsmith1_pair_clmul_##ij(int cpu, gfsmith1_pair_lane a, gfsmith1_pair_lane b) \
    { \
        gfsmith1_pair_lane r; \
        if (cpu == GFSMITH1_SPLIT) { \
            const gfsmith1_lane low = gfsmith1_clmul_##ij(GFSMITH1_FAST, GFSMITH1_HALF(a, 0), GFSMITH1_HALF(b, 0)); \
            const gfsmith1_lane high = gfsmith1_clmul_##ij(GFSMITH1_FAST, GFSMITH1_HALF(a, 1), GFSMITH1_HALF(b, 1)); \
            return GFSMITH1_JOIN(low, high); \
        } \
        __asm__("vpclmulqdq {%3, %2, %1, %0|%0, %1, %2, %3}" : "=x"(r) : "x"(a), "x"(b), "n"(16 * j + i)); \
        return r; \
    }
GFSMITH1_PAIR_WORDS(ll, 0, 0)
GFSMITH1_PAIR_WORDS(lh, 0, 1)
GFSMITH1_PAIR_WORDS(hl, 1, 0)
GFSMITH1_PAIR_WORDS(hh, 1, 1)

#define GFSMITH1_PAIR_HALF(half, i) \
    GFSMITH1_PAIR gfsmith1_pair_times_##half(int cpu, gfsmith1_pair_lane a, uint64_t k) { return gfsmith1_pair_clmul_##half##l(cpu, a, gfsmith1_pair_make(k, 0)); } \
    GFSMITH1_PAIR gfsmith1_pair_square_##half(int cpu, gfsmith1_pair_lane a) { return gfsmith1_pair_clmul_##half##half(cpu, a, a); } \
    GFSMITH1_PAIR gfsmith1_pair_zip_##half(gfsmith1_pair_lane a, gfsmith1_pair_lane b) \
    { \
        return (gfsmith1_pair_lane)GFSMITH1_SELECT(gfsmith1_pair_bytes, a, b, GFSMITH1_IN_TURN(i, 32), GFSMITH1_IN_TURN(16 + i, 32)); \
    }
GFSMITH1_PAIR_HALF(l, 0)
GFSMITH1_PAIR_HALF(h, 8)

/* Defines the kernel f, of n operands and with carry-less products, as a copy of f_body for each back end. */
#define GFSMITH1_OUTLINE_PAIR(f, n) \
    GFSMITH1_API GFSMITH1_AVX2 void f##_fast(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_FAST, GFSMITH1_ARGUMENTS##n); } \
    GFSMITH1_API GFSMITH1_AVX2 void f##_split(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_SPLIT, GFSMITH1_ARGUMENTS##n); } \
    GFSMITH1_INLINE GFSMITH1_AVX2 void f(int cpu, GFSMITH1_PARAMETERS##n) \
    { \
        if (cpu == GFSMITH1_SPLIT) f##_split(GFSMITH1_ARGUMENTS##n); \
        else f##_fast(GFSMITH1_ARGUMENTS##n); \
    }

#endif /* GFSMITH1_PAIRS */

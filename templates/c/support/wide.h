//: WIDE
#ifdef GFSMITH2_AVX2
/* The operations on a register v of several lanes, each of which they treat alike. */
#define GFSMITH2_WIDE(v, target) GFSMITH2_INLINE target v##_lane
#define GFSMITH2_WIDE_BY(v, target, name, text, where, source, k) \
    GFSMITH2_WIDE(v, target) v##_##name(int cpu, v##_lane a, v##_lane b) \
    { v##_lane r; (void)cpu; __asm__(text : "=" where(r) : where(a), source(b), "n"(k)); return r; }
#define GFSMITH2_TWO(name) name " {%2, %1, %0|%0, %1, %2}"
#define GFSMITH2_THREE(name) name " {%3, %2, %1, %0|%0, %1, %2, %3}"
#define GFSMITH2_WIDE_WORDS(v, target, where, source, ij, i, j) \
    GFSMITH2_WIDE_BY(v, target, move_##ij, GFSMITH2_THREE("vshufpd"), where, source, 0x55 * i + 0xaa * j) \
    GFSMITH2_WIDE_BY(v, target, whole_##ij, GFSMITH2_THREE("vpclmulqdq"), where, source, 16 * j + i) \
    GFSMITH2_WIDE(v, target) v##_pack_##ij(v##_lane a, v##_lane b) { return v##_move_##ij(0, a, b); } \
    GFSMITH2_WIDE(v, target) v##_clmul_##ij(int cpu, v##_lane a, v##_lane b) \
    { return cpu == GFSMITH2_FAST ? v##_SPLIT(gfsmith2_clmul_##ij) : v##_whole_##ij(cpu, a, b); }
#define GFSMITH2_WIDE_HALF(v, target, where, source, half, unpack) \
    GFSMITH2_WIDE_BY(v, target, unpack_##half, GFSMITH2_TWO(unpack), where, source, 0) \
    GFSMITH2_WIDE(v, target) v##_zip_##half(v##_lane a, v##_lane b) { return v##_unpack_##half(0, a, b); } \
    GFSMITH2_WIDE(v, target) v##_square_##half(int cpu, v##_lane a) { return v##_clmul_##half##half(cpu, a, a); } \
    GFSMITH2_WIDE(v, target) v##_times_##half(int cpu, v##_lane a, uint64_t k) \
    { return v##_clmul_##half##l(cpu, a, v##_make(k, 0)); }
#define GFSMITH2_WIDE_OPERATIONS(v, target, where, source) \
    GFSMITH2_WIDE(v, target) v##_load(const uint64_t *w, size_t i) { return ((const v##_unaligned *)w)[i]; } \
    GFSMITH2_INLINE target void v##_store(uint64_t *w, size_t i, v##_lane a) { ((v##_unaligned *)w)[i] = a; } \
    GFSMITH2_WIDE(v, target) v##_row(int cpu, const uint64_t *row, size_t i) \
    { return cpu == GFSMITH2_ACROSS ? v##_load(row + 8 * i, 0) : v##_entry(row, 4 * i); } \
    GFSMITH2_WIDE(v, target) v##_xor(v##_lane a, v##_lane b) { return a ^ b; } \
    GFSMITH2_WIDE(v, target) v##_and(v##_lane a, v##_lane b) { return a & b; } \
    GFSMITH2_WIDE(v, target) v##_shl(v##_lane a, unsigned bits) { return a << bits; } \
    GFSMITH2_WIDE(v, target) v##_shr(v##_lane a, unsigned bits) { return a >> bits; } \
    GFSMITH2_WIDE(v, target) v##_shl_by(int cpu, v##_lane a, v##_lane bits) { (void)cpu; return a << bits; } \
    GFSMITH2_WIDE(v, target) v##_shr_by(int cpu, v##_lane a, v##_lane bits) { (void)cpu; return a >> bits; } \
    GFSMITH2_WIDE(v, target) v##_sign(v##_lane a) { return -(a >> 63); } \
    GFSMITH2_WIDE(v, target) v##_test(v##_lane a, v##_lane mask) \
    { \
        if (v##_COPIES == 4) return (v##_lane)((v##_bytes)(a & mask) != 0); \
        a = (v##_lane)((v##_bytes)(a & mask) == (v##_bytes)mask); \
        GFSMITH2_SETTLE(a); \
        return a; \
    } \
    GFSMITH2_WIDE_BY(v, target, permute, GFSMITH2_TWO("vpshufb"), where, source, 0) \
    GFSMITH2_WIDE(v, target) v##_lookup(int cpu, v##_lane a, v##_lane table) \
    { return v##_permute(cpu, table, a & v##_both(0x0f0f0f0f0f0f0f0fu)); } \
    GFSMITH2_WIDE_BY(v, target, move_slots, GFSMITH2_TWO("vpermilps"), where, source, 0) \
    GFSMITH2_WIDE(v, target) v##_pick(int cpu, v##_lane a, v##_lane table) { return v##_move_slots(cpu, table, a); } \
    GFSMITH2_WIDE_WORDS(v, target, where, source, ll, 0, 0) GFSMITH2_WIDE_WORDS(v, target, where, source, lh, 0, 1) \
    GFSMITH2_WIDE_WORDS(v, target, where, source, hl, 1, 0) GFSMITH2_WIDE_WORDS(v, target, where, source, hh, 1, 1) \
    GFSMITH2_WIDE_HALF(v, target, where, source, l, "vpunpcklbw") \
    GFSMITH2_WIDE_HALF(v, target, where, source, h, "vpunpckhbw")
#ifdef GFSMITH2_HIDE
#define GFSMITH2_WIDE_BOTH(v, where, k) __extension__({ static const uint64_t held = k; v##_lane all; \
    __asm__("vpbroadcastq {%1, %0|%0, %1}" : "=" where(all) : "m"(held)); all; })
#else
#define GFSMITH2_WIDE_BOTH(v, where, k) v##_make(k, k)
#endif
#endif

//: PAIR
#ifdef GFSMITH2_AVX2
/* Two lanes in an AVX2 register. Without VPCLMULQDQ, carry-less products take them in turn. */
//needs gfsmith2_clmul_ll
#define GFSMITH2_PAIR GFSMITH2_WIDE(gfsmith2_pair, GFSMITH2_FOR_YMM)
typedef uint64_t gfsmith2_pair_lane __attribute__((vector_size(32)));
typedef char gfsmith2_pair_bytes __attribute__((vector_size(32)));
typedef uint64_t gfsmith2_pair_unaligned __attribute__((vector_size(32), aligned(1), may_alias));
enum { gfsmith2_pair_COPIES = 2 };
#ifdef __clang__
#define GFSMITH2_JOIN(low, high) __builtin_shufflevector(low, high, 0, 1, 2, 3)
#define GFSMITH2_BOTH(a) GFSMITH2_JOIN(a, a)
#define GFSMITH2_HALF(a, i) __builtin_shufflevector(a, a, 2 * i, 2 * i + 1)
#else
typedef long long gfsmith2_v2di __attribute__((vector_size(16))), gfsmith2_v4di __attribute__((vector_size(32)));
typedef int gfsmith2_v4si __attribute__((vector_size(16))), gfsmith2_v8si __attribute__((vector_size(32)));
#define GFSMITH2_JOIN(low, high) (gfsmith2_pair_lane)__builtin_ia32_insert128i256( \
    (gfsmith2_v4di)__builtin_ia32_si256_si((gfsmith2_v4si)low), (gfsmith2_v2di)high, 1)
#define GFSMITH2_BOTH(a) (gfsmith2_pair_lane)__builtin_ia32_vbroadcastsi256((gfsmith2_v2di)a)
#define GFSMITH2_HALF(a, i) (gfsmith2_lane)__builtin_ia32_extract128i256((gfsmith2_v4di)a, i)
#endif
#define gfsmith2_pair_both(k) GFSMITH2_WIDE_BOTH(gfsmith2_pair, "x", k)
#define gfsmith2_pair_SPLIT(f) \
    GFSMITH2_JOIN(f(cpu, GFSMITH2_HALF(a, 0), GFSMITH2_HALF(b, 0)), f(cpu, GFSMITH2_HALF(a, 1), GFSMITH2_HALF(b, 1)))
GFSMITH2_PAIR gfsmith2_pair_make(uint64_t l, uint64_t h) { gfsmith2_pair_lane r = {l, h, l, h}; return r; }
GFSMITH2_PAIR gfsmith2_pair_entry(const uint64_t *table, size_t i) { return GFSMITH2_BOTH(gfsmith2_load(table, i)); }
GFSMITH2_INLINE GFSMITH2_FOR_YMM gfsmith2_lane gfsmith2_pair_fold(gfsmith2_pair_lane a)
{
    return GFSMITH2_HALF(a, 0) ^ GFSMITH2_HALF(a, 1);
}
GFSMITH2_WIDE_OPERATIONS(gfsmith2_pair, GFSMITH2_FOR_YMM, "x", GFSMITH2_SOURCE)
#endif

//: PAIR_BLOCKS
#ifdef GFSMITH2_AVX2
GFSMITH2_PAIR gfsmith2_pair_read(const unsigned char *at, size_t stride)
{
    if (stride == 16) return *(const gfsmith2_pair_unaligned *)at;
    return GFSMITH2_JOIN(gfsmith2_read(at, 0), gfsmith2_read(at + stride, 0));
}
GFSMITH2_PAIR gfsmith2_pair_read_part(const unsigned char *at, size_t first, size_t bytes)
{
    return GFSMITH2_JOIN(gfsmith2_read_part(at, first, bytes), gfsmith2_read_part(at, first + 16, bytes));
}
GFSMITH2_INLINE GFSMITH2_FOR_YMM void gfsmith2_pair_write(unsigned char *at, size_t stride, gfsmith2_pair_lane a)
{
    if (stride == 16) *(gfsmith2_pair_unaligned *)at = a;
    else gfsmith2_write(at, 0, GFSMITH2_HALF(a, 0)), gfsmith2_write(at + stride, 0, GFSMITH2_HALF(a, 1));
}
GFSMITH2_INLINE GFSMITH2_FOR_YMM void gfsmith2_pair_write_part(
    unsigned char *at, size_t first, size_t bytes, gfsmith2_pair_lane a)
{
    gfsmith2_write_part(at, first, bytes, GFSMITH2_HALF(a, 0));
    gfsmith2_write_part(at, first + 16, bytes, GFSMITH2_HALF(a, 1));
}
#endif

//: QUAD
#ifdef GFSMITH2_AVX512
/* Four lanes in an AVX-512 register. They are multiplied only where there is VPCLMULQDQ. */
#define GFSMITH2_QUAD GFSMITH2_WIDE(gfsmith2_quad, GFSMITH2_FOR_ZMM)
typedef uint64_t gfsmith2_quad_lane __attribute__((vector_size(64)));
typedef char gfsmith2_quad_bytes __attribute__((vector_size(64)));
typedef uint64_t gfsmith2_quad_unaligned __attribute__((vector_size(64), aligned(1), may_alias));
enum { gfsmith2_quad_COPIES = 4 };
#ifdef __clang__
#define GFSMITH2_JOIN_PAIRS(low, high) __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7)
#define GFSMITH2_ALL_FOUR(a) __builtin_shufflevector(a, a, 0, 1, 0, 1, 0, 1, 0, 1)
#define GFSMITH2_PAIR_OF(a, i) __builtin_shufflevector(a, a, 4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3)
#define GFSMITH2_QUAD_SOURCE "v"
typedef gfsmith2_quad_bytes gfsmith2_masked;
#else
typedef long long gfsmith2_v8di __attribute__((vector_size(64)));
typedef int gfsmith2_v16si __attribute__((vector_size(64)));
#define GFSMITH2_JOIN_PAIRS(low, high) (gfsmith2_quad_lane)__builtin_ia32_inserti64x4_mask( \
    (gfsmith2_v8di)__builtin_ia32_si512_256si((gfsmith2_v8si)low), (gfsmith2_v4di)high, 1, \
    (gfsmith2_v8di)gfsmith2_quad_make(0, 0), 0xff)
#define GFSMITH2_ALL_FOUR(a) (gfsmith2_quad_lane)__builtin_ia32_broadcasti32x4_512( \
    (gfsmith2_v4si)a, (gfsmith2_v16si)gfsmith2_quad_make(0, 0), 0xffff)
#define GFSMITH2_PAIR_OF(a, i) (gfsmith2_pair_lane)__builtin_ia32_extracti64x4_mask( \
    (gfsmith2_v8di)a, i, (gfsmith2_v4di)gfsmith2_pair_make(0, 0), 0xff)
#define GFSMITH2_QUAD_SOURCE "vm"
typedef char gfsmith2_masked;
#endif
#define gfsmith2_quad_both(k) GFSMITH2_WIDE_BOTH(gfsmith2_quad, "v", k)
#define gfsmith2_quad_SPLIT(f) (__builtin_trap(), a)
GFSMITH2_QUAD gfsmith2_quad_make(uint64_t l, uint64_t h) { gfsmith2_quad_lane r = {l, h, l, h, l, h, l, h}; return r; }
GFSMITH2_QUAD gfsmith2_quad_entry(const uint64_t *table, size_t i) { return GFSMITH2_ALL_FOUR(gfsmith2_load(table, i)); }
GFSMITH2_INLINE GFSMITH2_FOR_ZMM gfsmith2_lane gfsmith2_quad_fold(gfsmith2_quad_lane a)
{
    return gfsmith2_pair_fold(GFSMITH2_PAIR_OF(a, 0) ^ GFSMITH2_PAIR_OF(a, 1));
}
GFSMITH2_WIDE_OPERATIONS(gfsmith2_quad, GFSMITH2_FOR_ZMM, "v", GFSMITH2_QUAD_SOURCE)
#endif

//: QUAD_BLOCKS
#ifdef GFSMITH2_AVX512
/* A mask hides the bytes that are not there. */
#define GFSMITH2_THERE (bytes - first < 64 ? ((uint64_t)1 << (bytes - first)) - 1 : ~(uint64_t)0)
GFSMITH2_QUAD gfsmith2_quad_read(const unsigned char *at, size_t stride)
{
    if (stride == 16) return *(const gfsmith2_quad_unaligned *)at;
    return GFSMITH2_JOIN_PAIRS(gfsmith2_pair_read(at, stride), gfsmith2_pair_read(at + 2 * stride, stride));
}
GFSMITH2_QUAD gfsmith2_quad_read_part(const unsigned char *at, size_t first, size_t bytes)
{
    const gfsmith2_quad_lane zero = gfsmith2_quad_make(0, 0);
    if (first >= bytes) return zero;
    return (gfsmith2_quad_lane)__builtin_ia32_loaddquqi512_mask(
        (const gfsmith2_masked *)(const void *)(at + first), (gfsmith2_quad_bytes)zero, GFSMITH2_THERE);
}
GFSMITH2_INLINE GFSMITH2_FOR_ZMM void gfsmith2_quad_write(unsigned char *at, size_t stride, gfsmith2_quad_lane a)
{
    if (stride == 16) *(gfsmith2_quad_unaligned *)at = a;
    else gfsmith2_pair_write(at, stride, GFSMITH2_PAIR_OF(a, 0)),
        gfsmith2_pair_write(at + 2 * stride, stride, GFSMITH2_PAIR_OF(a, 1));
}
GFSMITH2_INLINE GFSMITH2_FOR_ZMM void gfsmith2_quad_write_part(
    unsigned char *at, size_t first, size_t bytes, gfsmith2_quad_lane a)
{
    if (first < bytes)
        __builtin_ia32_storedquqi512_mask((gfsmith2_masked *)(void *)(at + first), (gfsmith2_quad_bytes)a, GFSMITH2_THERE);
}
#endif

//: WIDE_GFNI
#ifdef GFSMITH2_AVX512
/* GFNI's three instructions, on two lanes and on four. */
//gives gfsmith2_pair_affine gfsmith2_pair_affine_inverse gfsmith2_pair_mul_bytes
#define GFSMITH2_WIDE_GFNI(v, target, where, source) \
    GFSMITH2_WIDE_BY(v, target, affine, GFSMITH2_THREE("vgf2p8affineqb"), where, source, 0) \
    GFSMITH2_WIDE_BY(v, target, affine_inverse, GFSMITH2_THREE("vgf2p8affineinvqb"), where, source, 0) \
    GFSMITH2_WIDE_BY(v, target, mul_bytes, GFSMITH2_TWO("vgf2p8mulb"), where, source, 0)
GFSMITH2_WIDE_GFNI(gfsmith2_pair, GFSMITH2_FOR_YMM, "x", GFSMITH2_SOURCE)
GFSMITH2_WIDE_GFNI(gfsmith2_quad, GFSMITH2_FOR_ZMM, "v", GFSMITH2_QUAD_SOURCE)
#endif

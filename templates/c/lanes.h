/* ---- Lanes: shared by all generated headers, and free of any one field. ---------------------- */

#ifndef GFSMITH1_LANES
#define GFSMITH1_LANES

#if defined(GFSMITH_PORTABLE) || !defined(__GNUC__)
#elif defined(__x86_64__) && defined(__SSE2__)
#define GFSMITH1_X86
#elif defined(__aarch64__) && defined(__ARM_NEON) && !defined(__ARM_BIG_ENDIAN)
#define GFSMITH1_ARM
#endif

/* The back ends. A kernel takes one as `cpu`, which is a constant wherever it is inlined. */
enum { GFSMITH1_SOFTWARE, GFSMITH1_LEGACY, GFSMITH1_FAST };

#if defined(GFSMITH1_X86) || defined(GFSMITH1_ARM)

#ifdef __clang__
#define GFSMITH1_SELECT(type, a, b, ...) __builtin_shufflevector((type)(a), (type)(b), __VA_ARGS__)
#else
#define GFSMITH1_SELECT(type, a, b, ...) __builtin_shuffle((type)(a), (type)(b), __extension__(type){__VA_ARGS__})
#endif
#define GFSMITH1_PACK(a, i, b, j) GFSMITH1_SELECT(gfsmith1_lane, a, b, i, 2 + j)
/* Bytes i to i + 7 of each of two registers of n bytes, in turn. */
#define GFSMITH1_IN_TURN(i, n) \
    i, i + n, i + 1, i + 1 + n, i + 2, i + 2 + n, i + 3, i + 3 + n, i + 4, i + 4 + n, i + 5, i + 5 + n, i + 6, i + 6 + n, i + 7, i + 7 + n

/* Two 64-bit words, low (l) and high (h). Shifts act on each word. */
typedef uint64_t gfsmith1_lane __attribute__((vector_size(16)));
typedef int64_t gfsmith1_signed __attribute__((vector_size(16)));
typedef uint8_t gfsmith1_bytes __attribute__((vector_size(16)));
typedef uint64_t gfsmith1_unaligned __attribute__((vector_size(16), aligned(1), may_alias));

GFSMITH1_INLINE gfsmith1_lane gfsmith1_make(uint64_t low, uint64_t high) { gfsmith1_lane r = {low, high}; return r; }
GFSMITH1_INLINE uint64_t gfsmith1_word(gfsmith1_lane a, int i) { return a[i]; }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_load(const uint64_t *w, size_t i) { return *(const gfsmith1_unaligned *)(w + 2 * i); }
GFSMITH1_INLINE void gfsmith1_store(uint64_t *w, size_t i, gfsmith1_lane a) { *(gfsmith1_unaligned *)(w + 2 * i) = a; }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_xor(gfsmith1_lane a, gfsmith1_lane b) { return a ^ b; }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_and(gfsmith1_lane a, gfsmith1_lane b) { return a & b; }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_shl(gfsmith1_lane a, unsigned bits) { return a << bits; }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_shr(gfsmith1_lane a, unsigned bits) { return a >> bits; }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_sign(gfsmith1_lane a) { return (gfsmith1_lane)((gfsmith1_signed)a >> 63); }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_test(gfsmith1_lane a, gfsmith1_lane mask) { return (gfsmith1_lane)((gfsmith1_bytes)(a & mask) == (gfsmith1_bytes)mask); }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_zip_l(gfsmith1_lane a, gfsmith1_lane b) { return (gfsmith1_lane)GFSMITH1_SELECT(gfsmith1_bytes, a, b, GFSMITH1_IN_TURN(0, 16)); }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_zip_h(gfsmith1_lane a, gfsmith1_lane b) { return (gfsmith1_lane)GFSMITH1_SELECT(gfsmith1_bytes, a, b, GFSMITH1_IN_TURN(8, 16)); }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_read(const unsigned char *at, size_t stride) { (void)stride; return *(const gfsmith1_unaligned *)at; }
GFSMITH1_INLINE void gfsmith1_write(unsigned char *at, size_t stride, gfsmith1_lane a) { (void)stride; *(gfsmith1_unaligned *)at = a; }
#define gfsmith1_copy __builtin_memcpy

#else

#define GFSMITH1_PACK(a, i, b, j) gfsmith1_make((a).w[i], (b).w[j])

/* Two 64-bit words, low (l) and high (h). Shifts act on each word. */
typedef struct { uint64_t w[2]; } gfsmith1_lane;

GFSMITH1_INLINE gfsmith1_lane gfsmith1_make(uint64_t low, uint64_t high) { gfsmith1_lane r; r.w[0] = low; r.w[1] = high; return r; }
GFSMITH1_INLINE uint64_t gfsmith1_word(gfsmith1_lane a, int i) { return a.w[i]; }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_load(const uint64_t *w, size_t i) { return gfsmith1_make(w[2 * i], w[2 * i + 1]); }
GFSMITH1_INLINE void gfsmith1_store(uint64_t *w, size_t i, gfsmith1_lane a) { w[2 * i] = a.w[0]; w[2 * i + 1] = a.w[1]; }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_xor(gfsmith1_lane a, gfsmith1_lane b) { return gfsmith1_make(a.w[0] ^ b.w[0], a.w[1] ^ b.w[1]); }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_and(gfsmith1_lane a, gfsmith1_lane b) { return gfsmith1_make(a.w[0] & b.w[0], a.w[1] & b.w[1]); }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_shl(gfsmith1_lane a, unsigned bits) { return gfsmith1_make(a.w[0] << bits, a.w[1] << bits); }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_shr(gfsmith1_lane a, unsigned bits) { return gfsmith1_make(a.w[0] >> bits, a.w[1] >> bits); }

/* Fills each word with its top bit. `volatile` keeps a compiler from branching on the mask. */
GFSMITH1_INLINE gfsmith1_lane gfsmith1_sign(gfsmith1_lane a)
{
    volatile uint64_t low = 0 - (a.w[0] >> 63), high = 0 - (a.w[1] >> 63);
    return gfsmith1_make(low, high);
}

/* Fills each byte with the one bit of it that the mask has. */
GFSMITH1_INLINE gfsmith1_lane gfsmith1_test(gfsmith1_lane a, gfsmith1_lane mask)
{
    for (int i = 0; i < 2; i++) {
        const uint64_t tops = ((a.w[i] & mask.w[i]) + 0x7f7f7f7f7f7f7f7fu) & 0x8080808080808080u;
        a.w[i] = tops | (tops - (tops >> 7));
    }
    return a;
}

/* The bytes of two words, in turn. */
GFSMITH1_API gfsmith1_lane gfsmith1_zip(uint64_t a, uint64_t b)
{
    gfsmith1_lane r = gfsmith1_make(0, 0);
    for (unsigned i = 0; i < 8; i++) r.w[i / 4] |= ((a >> 8 * i & 0xff) | (b >> 8 * i & 0xff) << 8) << i % 4 * 16;
    return r;
}
GFSMITH1_INLINE gfsmith1_lane gfsmith1_zip_l(gfsmith1_lane a, gfsmith1_lane b) { return gfsmith1_zip(a.w[0], b.w[0]); }
GFSMITH1_INLINE gfsmith1_lane gfsmith1_zip_h(gfsmith1_lane a, gfsmith1_lane b) { return gfsmith1_zip(a.w[1], b.w[1]); }

GFSMITH1_API void gfsmith1_copy(void *to, const void *from, size_t bytes)
{
    for (size_t i = 0; i < bytes; i++) ((unsigned char *)to)[i] = ((const unsigned char *)from)[i];
}
GFSMITH1_INLINE gfsmith1_lane gfsmith1_read(const unsigned char *at, size_t stride) { gfsmith1_lane r; (void)stride; gfsmith1_copy(&r, at, 16); return r; }
GFSMITH1_INLINE void gfsmith1_write(unsigned char *at, size_t stride, gfsmith1_lane a) { (void)stride; gfsmith1_copy(at, &a, 16); }

#endif

/* Keeps a load from a table within one cache line. */
#ifdef gfsmith1_copy
#define GFSMITH1_ALIGNED __attribute__((aligned(64)))
#else
#define GFSMITH1_ALIGNED
#endif

/* The lanes in a register, and entry i of a table in each of them. */
enum { gfsmith1_COPIES = 1 };
#define gfsmith1_entry gfsmith1_load

/* gcc keeps a short loop's array in registers only when it is told to unroll. */
#if defined(gfsmith1_copy) && !defined(__clang__) && __GNUC__ >= 8 && defined(__OPTIMIZE__)
#define GFSMITH1_EACH(i, count) _Pragma("GCC unroll 32") for (size_t i = 0; i != (size_t)(count); i++)
#else
#define GFSMITH1_EACH(i, count) for (size_t i = 0; i != (size_t)(count); i++)
#endif

/*
 * The carry-less product of 32-bit words. With every fourth bit of each kept, an integer product
 * holds each column's count in four bits of its own. A count is at most 8, so none spills over,
 * and its lowest bit is the XOR.
 */
GFSMITH1_API uint64_t gfsmith1_clmul32(uint64_t a, uint64_t b)
{
    uint64_t product = 0;
    for (unsigned phase = 0; phase < 4; phase++) {
        uint64_t counts = 0;
        for (unsigned i = 0; i < 4; i++) {
            const uint32_t x = (uint32_t)a & (UINT32_C(0x11111111) << i);
            const uint32_t y = (uint32_t)b & (UINT32_C(0x11111111) << ((phase - i) & 3));
            counts ^= (uint64_t)x * y;
        }
        product |= counts & (UINT64_C(0x1111111111111111) << phase);
    }
    return product;
}

/* The carry-less product of 64-bit words, by Karatsuba. */
GFSMITH1_APART gfsmith1_lane gfsmith1_clmul64(uint64_t a, uint64_t b)
{
    const uint64_t low = gfsmith1_clmul32(a, b), high = gfsmith1_clmul32(a >> 32, b >> 32);
    const uint64_t middle = gfsmith1_clmul32(a ^ (a >> 32), b ^ (b >> 32)) ^ low ^ high;
    return gfsmith1_make(low ^ (middle << 32), high ^ (middle >> 32));
}

/* Moves bit i of the low 32 to bit 2i. */
GFSMITH1_API uint64_t gfsmith1_spread(uint64_t a)
{
    a &= 0xffffffffu;
    a = (a | a << 16) & 0x0000ffff0000ffffu;
    a = (a | a << 8) & 0x00ff00ff00ff00ffu;
    a = (a | a << 4) & 0x0f0f0f0f0f0f0f0fu;
    a = (a | a << 2) & 0x3333333333333333u;
    return (a | a << 1) & 0x5555555555555555u;
}

/*
 * gfsmith1_cpu() finds the back end, GFSMITH1_HARDWARE sets r to a product on it, and
 * GFSMITH1_SHUFFLE to a byte shuffle. Assembly inlines into a caller that was compiled without the
 * instruction; it is volatile so that it cannot move above the check.
 */
#if defined(GFSMITH1_X86) && defined(__PCLMUL__) && defined(__AVX__)

typedef long long gfsmith1_builtin __attribute__((vector_size(16)));
#define GFSMITH1_TUNED
#define GFSMITH1_HARDWARE(r, a, i, b, j) \
    r = (gfsmith1_lane)__builtin_ia32_pclmulqdq128((gfsmith1_builtin)a, (gfsmith1_builtin)b, 16 * j + i)
typedef char gfsmith1_chars __attribute__((vector_size(16)));
#define GFSMITH1_SHUFFLE(r, a, from) r = (gfsmith1_lane)__builtin_ia32_pshufb128((gfsmith1_chars)a, (gfsmith1_chars)from)
GFSMITH1_INLINE int gfsmith1_cpu(void) { return GFSMITH1_FAST; }

#elif defined(GFSMITH1_X86)

/*
 * The fast path has the AVX encoding. On some CPUs the legacy one is a hundred times slower while
 * a caller has a 256-bit value live, so it runs only where there is no AVX.
 */
#define GFSMITH1_TUNED __attribute__((target("avx")))
/* AVX-512 gives the same 128-bit code twice the registers and a three-way XOR. */
#define GFSMITH1_ROOMY __attribute__((target("avx512f,avx512vl")))
#define GFSMITH1_IS_ROOMY __builtin_cpu_supports("avx512vl")
#define GFSMITH1_VEX(r, a, b, halves) \
    __asm__ __volatile__("vpclmulqdq {%3, %2, %1, %0|%0, %1, %2, %3}" : "=x"(r) : "x"(a), "x"(b), "n"(halves))
/* As a float, a low word tells clang that it need not prepare the high one. */
#ifdef __clang__
typedef double gfsmith1_floats __attribute__((vector_size(16)));
#define GFSMITH1_LOW(a) ((gfsmith1_floats)a)[0]
#else
#define GFSMITH1_LOW(a) a
#endif
#define GFSMITH1_HARDWARE(r, a, i, b, j) \
    if (cpu == GFSMITH1_FAST && i + j == 0) \
        GFSMITH1_VEX(r, GFSMITH1_LOW(a), GFSMITH1_LOW(b), 0); \
    else if (cpu == GFSMITH1_FAST) \
        GFSMITH1_VEX(r, a, b, 16 * j + i); \
    else \
        __asm__ __volatile__("pclmulqdq {%3, %2, %0|%0, %2, %3}" : "=x"(r) : "0"(a), "x"(b), "n"(16 * j + i))
#define GFSMITH1_SHUFFLE(r, a, from) \
    if (cpu == GFSMITH1_FAST) \
        __asm__ __volatile__("vpshufb {%2, %1, %0|%0, %1, %2}" : "=x"(r) : "x"(a), "x"(from)); \
    else \
        __asm__ __volatile__("pshufb {%2, %0|%0, %2}" : "=x"(r) : "0"(a), "x"(from))
GFSMITH1_INLINE int gfsmith1_cpu(void)
{
    if (GFSMITH1_LIKELY(__builtin_cpu_supports("pclmul") && __builtin_cpu_supports("avx"))) return GFSMITH1_FAST;
    return __builtin_cpu_supports("pclmul") && __builtin_cpu_supports("ssse3") ? GFSMITH1_LEGACY : GFSMITH1_SOFTWARE;
}

#elif defined(GFSMITH1_ARM)

#define GFSMITH1_TUNED
#define GFSMITH1_HARDWARE(r, a, i, b, j) \
    if (i && j) \
        __asm__ __volatile__(".arch_extension crypto\n\tpmull2 %0.1q, %1.2d, %2.2d" : "=w"(r) : "w"(a), "w"(b)); \
    else \
        __asm__ __volatile__(".arch_extension crypto\n\tpmull %0.1q, %1.1d, %2.1d" \
            : "=w"(r) : "w"(GFSMITH1_PACK(a, i, a, 1)), "w"(GFSMITH1_PACK(b, j, b, 1)))
#define GFSMITH1_SHUFFLE(r, a, from) __asm__("tbl %0.16b, {%1.16b}, %2.16b" : "=w"(r) : "w"(a), "w"(from))
#if defined(__ARM_FEATURE_AES) || defined(__ARM_FEATURE_CRYPTO)
GFSMITH1_INLINE int gfsmith1_cpu(void) { return GFSMITH1_FAST; }
#elif defined(__linux__) && __STDC_HOSTED__
#include <sys/auxv.h>
GFSMITH1_API int gfsmith1_cpu(void)
{
    static int found = -1;
    int cpu = __atomic_load_n(&found, __ATOMIC_RELAXED);
    if (GFSMITH1_LIKELY(cpu >= 0)) return cpu;
    cpu = getauxval(AT_HWCAP) & 1u << 4 ? GFSMITH1_FAST : GFSMITH1_SOFTWARE; /* HWCAP_PMULL */
    __atomic_store_n(&found, cpu, __ATOMIC_RELAXED);
    return cpu;
}
#else
GFSMITH1_INLINE int gfsmith1_cpu(void) { return GFSMITH1_SOFTWARE; }
#endif

#else

#define GFSMITH1_HARDWARE(r, a, i, b, j) r = gfsmith1_clmul64(gfsmith1_word(a, i), gfsmith1_word(b, j))
GFSMITH1_INLINE int gfsmith1_cpu(void) { return GFSMITH1_SOFTWARE; }

#endif

/*
 * The same word, held in a vector register. Under clang, an element that is stored as an integer
 * would otherwise visit a general register between one product and the next. Each path has its
 * own text, so that the fast one does not share the slow one's work on the high word.
 */
GFSMITH1_INLINE uint64_t gfsmith1_pin(uint64_t word, int fast)
{
#if defined(GFSMITH1_X86) && defined(__clang__)
    double held;
    __builtin_memcpy(&held, &word, sizeof word);
    if (fast) __asm__("# fast" : "+x"(held));
    else __asm__("# slow" : "+x"(held));
    __builtin_memcpy(&word, &held, sizeof word);
#endif
    (void)fast;
    return word;
}

/* From an element of one 64-bit word to a lane, and back. */
#if defined(GFSMITH1_X86) && !defined(__clang__)
typedef double gfsmith1_floats __attribute__((vector_size(16)));
#define GFSMITH1_HOLD(a, fast) ((void)fast, (gfsmith1_lane)__extension__(gfsmith1_floats){a->held, 0})
#define GFSMITH1_RELEASE(r, a, fast) ((void)fast, r->held = ((gfsmith1_floats)a)[0])
#else
#define GFSMITH1_HOLD(a, fast) gfsmith1_make(gfsmith1_pin(a->w[0], fast), 0)
#define GFSMITH1_RELEASE(r, a, fast) r->w[0] = gfsmith1_pin(gfsmith1_word(a, 0), fast)
#endif

/* pack_ij gives word i of a and word j of b as a lane; clmul_ij gives their carry-less product. */
#define GFSMITH1_WORDS(ij, i, j) \
    GFSMITH1_INLINE gfsmith1_lane gfsmith1_pack_##ij(gfsmith1_lane a, gfsmith1_lane b) \
    { \
        return GFSMITH1_PACK(a, i, b, j); \
    } \
    GFSMITH1_INLINE gfsmith1_lane gfsmith1_clmul_##ij(int cpu, gfsmith1_lane a, gfsmith1_lane b) \
    { \
        gfsmith1_lane r; \
        if (cpu == GFSMITH1_SOFTWARE) return gfsmith1_clmul64(gfsmith1_word(a, i), gfsmith1_word(b, j)); \
        GFSMITH1_HARDWARE(r, a, i, b, j); \
        return r; \
    }
GFSMITH1_WORDS(ll, 0, 0)
GFSMITH1_WORDS(lh, 0, 1)
GFSMITH1_WORDS(hl, 1, 0)
GFSMITH1_WORDS(hh, 1, 1)

/* The carry-less product by a constant, whose bits decide the shifts. */
GFSMITH1_API gfsmith1_lane gfsmith1_by_shifts(uint64_t a, uint64_t factor)
{
    uint64_t low = 0, high = 0;
    for (unsigned i = 0; factor != 0; i++, factor >>= 1)
        if (factor & 1) low ^= a << i, high ^= a >> 1 >> (63 - i);
    return gfsmith1_make(low, high);
}

/* square_i gives the carry-less square of word i, and times_i its product by a sparse constant. */
#define GFSMITH1_SQUARE(half, i) \
    GFSMITH1_INLINE gfsmith1_lane gfsmith1_times_##half(int cpu, gfsmith1_lane a, uint64_t factor) \
    { \
        if (cpu != GFSMITH1_SOFTWARE) return gfsmith1_clmul_##half##l(cpu, a, gfsmith1_make(factor, 0)); \
        return gfsmith1_by_shifts(gfsmith1_word(a, i), factor); \
    } \
    GFSMITH1_INLINE gfsmith1_lane gfsmith1_square_##half(int cpu, gfsmith1_lane a) \
    { \
        if (cpu != GFSMITH1_SOFTWARE) return gfsmith1_clmul_##half##half(cpu, a, a); \
        return gfsmith1_make(gfsmith1_spread(gfsmith1_word(a, i)), gfsmith1_spread(gfsmith1_word(a, i) >> 32)); \
    }
GFSMITH1_SQUARE(l, 0)
GFSMITH1_SQUARE(h, 1)

/* Byte i is the byte of a that byte i of `from` names, or zero for 0x80. `from` is a constant. */
GFSMITH1_INLINE gfsmith1_lane gfsmith1_permute(int cpu, gfsmith1_lane a, gfsmith1_lane from)
{
    uint64_t w[2] = {0, 0};
#ifdef GFSMITH1_SHUFFLE
    if (cpu != GFSMITH1_SOFTWARE) {
        gfsmith1_lane r;
        GFSMITH1_SHUFFLE(r, a, from);
        return r;
    }
#endif
    (void)cpu;
    for (int i = 0; i < 16; i++) {
        const int k = (int)(gfsmith1_word(from, i / 8) >> i % 8 * 8 & 0xff);
        if (k < 16) w[i / 8] |= (gfsmith1_word(a, k / 8) >> k % 8 * 8 & 0xff) << i % 8 * 8;
    }
    return gfsmith1_load(w, 0);
}

/* A linear table is four of its entries, each of which one bit of a byte multiplies. */
GFSMITH1_APART uint64_t gfsmith1_lookup64(uint64_t a, uint64_t low, uint64_t high)
{
    const uint64_t ones = 0x0101010101010101u;
    return (a & ones) * (low >> 8 & 0xff) ^ (a >> 1 & ones) * (low >> 16 & 0xff) ^ (a >> 2 & ones) * (low >> 32 & 0xff) ^ (a >> 3 & ones) * (high & 0xff);
}

/* Replaces each byte of a by the entry of a linear table that its low four bits name. */
GFSMITH1_INLINE gfsmith1_lane gfsmith1_lookup(int cpu, gfsmith1_lane a, gfsmith1_lane table)
{
    const uint64_t low = gfsmith1_word(table, 0), high = gfsmith1_word(table, 1), nibbles = 0x0f0f0f0f0f0f0f0fu;
    if (cpu != GFSMITH1_SOFTWARE) return gfsmith1_permute(cpu, table, gfsmith1_and(a, gfsmith1_make(nibbles, nibbles)));
    return gfsmith1_make(gfsmith1_lookup64(gfsmith1_word(a, 0), low, high), gfsmith1_lookup64(gfsmith1_word(a, 1), low, high));
}

/* Defines the kernel f, of n operands, as a copy of f_body for each back end. */
#define GFSMITH1_PARAMETERS1 uint64_t *r, const uint64_t *a
#define GFSMITH1_PARAMETERS2 uint64_t *r, const uint64_t *a, const uint64_t *b
#define GFSMITH1_ARGUMENTS1 r, a
#define GFSMITH1_ARGUMENTS2 r, a, b
#ifndef GFSMITH1_ROOMY
#define GFSMITH1_ROOMY
#define GFSMITH1_IS_ROOMY 0
#endif
#ifdef GFSMITH1_TUNED
#define GFSMITH1_OUTLINE(f, n) \
    GFSMITH1_APART GFSMITH1_ROOMY void f##_roomy(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_FAST, GFSMITH1_ARGUMENTS##n); } \
    GFSMITH1_APART GFSMITH1_TUNED void f##_fast(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_FAST, GFSMITH1_ARGUMENTS##n); } \
    GFSMITH1_APART void f##_legacy(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_LEGACY, GFSMITH1_ARGUMENTS##n); } \
    GFSMITH1_APART void f##_software(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_SOFTWARE, GFSMITH1_ARGUMENTS##n); } \
    GFSMITH1_INLINE void f(int cpu, GFSMITH1_PARAMETERS##n) \
    { \
        if (cpu == GFSMITH1_FAST && GFSMITH1_IS_ROOMY) f##_roomy(GFSMITH1_ARGUMENTS##n); \
        else if (cpu == GFSMITH1_FAST) f##_fast(GFSMITH1_ARGUMENTS##n); \
        else if (cpu == GFSMITH1_LEGACY) f##_legacy(GFSMITH1_ARGUMENTS##n); \
        else f##_software(GFSMITH1_ARGUMENTS##n); \
    }
#else
#define GFSMITH1_OUTLINE(f, n) \
    GFSMITH1_INLINE void f(int cpu, GFSMITH1_PARAMETERS##n) { f##_body(cpu, GFSMITH1_ARGUMENTS##n); }
#endif

/* The same for a kernel that needs no back end, and gains only the shorter encoding. */
#if defined(GFSMITH1_X86) && !defined(__AVX__)
#define GFSMITH1_OUTLINE_PLAIN(f, n) \
    GFSMITH1_APART GFSMITH1_TUNED void f##_fast(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_ARGUMENTS##n); } \
    GFSMITH1_APART void f##_plain(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_ARGUMENTS##n); } \
    GFSMITH1_INLINE void f(GFSMITH1_PARAMETERS##n) { (gfsmith1_cpu() == GFSMITH1_FAST ? f##_fast : f##_plain)(GFSMITH1_ARGUMENTS##n); }
#else
#define GFSMITH1_OUTLINE_PLAIN(f, n) \
    GFSMITH1_APART void f(GFSMITH1_PARAMETERS##n) { f##_body(GFSMITH1_ARGUMENTS##n); }
#endif

/*
 * Defines f, which runs a short kernel in its caller. The slow path works on copies, so that the
 * fast one can keep operands of `in` lanes and a result of `out` lanes in registers.
 */
#define GFSMITH1_BRIEF(f, kernel, n, in, out) \
    GFSMITH1_COLD void f##_slow(uint64_t *r, const uint64_t *a) \
    { \
        const uint64_t *b = a + 2 * in; \
        (void)b; \
        kernel(gfsmith1_cpu() == GFSMITH1_LEGACY ? GFSMITH1_LEGACY : GFSMITH1_SOFTWARE, GFSMITH1_ARGUMENTS##n); \
    } \
    GFSMITH1_INLINE void f(GFSMITH1_PARAMETERS##n) \
    { \
        if (GFSMITH1_LIKELY(gfsmith1_cpu() == GFSMITH1_FAST)) { \
            kernel(GFSMITH1_FAST, GFSMITH1_ARGUMENTS##n); \
        } else { \
            const uint64_t *const arguments[] = {GFSMITH1_ARGUMENTS##n}; \
            uint64_t operands[2 * in * n], result[2 * out]; \
            GFSMITH1_EACH(i, in * n) gfsmith1_store(operands, i, gfsmith1_load(arguments[1 + i / in], i % in)); \
            f##_slow(result, operands); \
            GFSMITH1_EACH(i, out) gfsmith1_store(r, i, gfsmith1_load(result, i)); \
        } \
    }

#if defined(GFSMITH1_X86) && (__GNUC__ >= 9 || (defined(__clang__) && __clang_major__ >= 8))
/* Whether slices can use 256-bit registers, with or without carry-less products. */
#define GFSMITH1_HAS_PAIRS(clmul) (__builtin_cpu_supports("avx2") && (!(clmul) || __builtin_cpu_supports("vpclmulqdq")))
#endif

GFSMITH1_API const char *gfsmith1_backend(void)
{
    if (gfsmith1_cpu() == GFSMITH1_SOFTWARE) return "portable";
#ifdef GFSMITH1_HAS_PAIRS
    if (GFSMITH1_HAS_PAIRS(0)) return GFSMITH1_HAS_PAIRS(1) ? "vpclmulqdq" : "pclmulqdq-avx2";
#endif
#ifdef GFSMITH1_ARM
    return "pmull";
#else
    return gfsmith1_cpu() == GFSMITH1_FAST ? "pclmulqdq-avx" : "pclmulqdq";
#endif
}

#endif /* GFSMITH1_LANES */

/* ---- Lanes: shared by all generated headers, and free of any one field. ---------------------- */

#ifndef GFSMITH2_LANES
#define GFSMITH2_LANES

#if defined(GFSMITH_PORTABLE) || !defined(__GNUC__)
#elif defined(__x86_64__) && defined(__SSE2__)
#define GFSMITH2_X86
#elif defined(__aarch64__) && defined(__ARM_NEON) && !defined(__ARM_BIG_ENDIAN)
#define GFSMITH2_ARM
#endif

/* Copies bytes. Only a hosted program is sure to have memcpy. */
GFSMITH2_INLINE void gfsmith2_copy(void *to, const void *from, size_t bytes)
{
#if (defined(GFSMITH2_X86) || defined(GFSMITH2_ARM)) && __STDC_HOSTED__
    __builtin_memcpy(to, from, bytes);
#else
    for (size_t i = 0; i < bytes; i++) ((unsigned char *)to)[i] = ((const unsigned char *)from)[i];
#endif
}

/* The back ends. A kernel takes one as `cpu`, which is a constant wherever it is inlined. */
enum { GFSMITH2_SOFTWARE, GFSMITH2_LEGACY, GFSMITH2_FAST };

#if defined(GFSMITH2_X86) || defined(GFSMITH2_ARM)
#define GFSMITH2_VECTORS

#ifdef __clang__
#define GFSMITH2_SELECT(type, a, b, ...) __builtin_shufflevector((type)(a), (type)(b), __VA_ARGS__)
#else
#define GFSMITH2_SELECT(type, a, b, ...) __builtin_shuffle((type)(a), (type)(b), __extension__(type){__VA_ARGS__})
#endif
#define GFSMITH2_PACK(a, i, b, j) GFSMITH2_SELECT(gfsmith2_lane, a, b, i, 2 + j)
/* Bytes i to i + 7 of each of two registers of n bytes, in turn. */
#define GFSMITH2_IN_TURN(i, n) \
    i, i + n, i + 1, i + 1 + n, i + 2, i + 2 + n, i + 3, i + 3 + n, i + 4, i + 4 + n, i + 5, i + 5 + n, i + 6, i + 6 + n, i + 7, i + 7 + n

/* Two 64-bit words, low (l) and high (h). Shifts act on each word. */
typedef uint64_t gfsmith2_lane __attribute__((vector_size(16)));
typedef int64_t gfsmith2_signed __attribute__((vector_size(16)));
typedef uint8_t gfsmith2_bytes __attribute__((vector_size(16)));
typedef uint64_t gfsmith2_unaligned __attribute__((vector_size(16), aligned(1), may_alias));

GFSMITH2_INLINE gfsmith2_lane gfsmith2_make(uint64_t low, uint64_t high) { gfsmith2_lane r = {low, high}; return r; }
GFSMITH2_INLINE uint64_t gfsmith2_word(gfsmith2_lane a, int i) { return a[i]; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_load(const uint64_t *w, size_t i) { return *(const gfsmith2_unaligned *)(w + 2 * i); }
GFSMITH2_INLINE void gfsmith2_store(uint64_t *w, size_t i, gfsmith2_lane a) { *(gfsmith2_unaligned *)(w + 2 * i) = a; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_xor(gfsmith2_lane a, gfsmith2_lane b) { return a ^ b; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_and(gfsmith2_lane a, gfsmith2_lane b) { return a & b; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shl(gfsmith2_lane a, unsigned bits) { return a << bits; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shr(gfsmith2_lane a, unsigned bits) { return a >> bits; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_sign(gfsmith2_lane a) { return (gfsmith2_lane)((gfsmith2_signed)a >> 63); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_test(gfsmith2_lane a, gfsmith2_lane mask) { return (gfsmith2_lane)((gfsmith2_bytes)(a & mask) == (gfsmith2_bytes)mask); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_zip_l(gfsmith2_lane a, gfsmith2_lane b) { return (gfsmith2_lane)GFSMITH2_SELECT(gfsmith2_bytes, a, b, GFSMITH2_IN_TURN(0, 16)); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_zip_h(gfsmith2_lane a, gfsmith2_lane b) { return (gfsmith2_lane)GFSMITH2_SELECT(gfsmith2_bytes, a, b, GFSMITH2_IN_TURN(8, 16)); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_read(const unsigned char *at, size_t stride) { (void)stride; return *(const gfsmith2_unaligned *)at; }
GFSMITH2_INLINE void gfsmith2_write(unsigned char *at, size_t stride, gfsmith2_lane a) { (void)stride; *(gfsmith2_unaligned *)at = a; }

#else

#define GFSMITH2_PACK(a, i, b, j) gfsmith2_make((a).w[i], (b).w[j])

/* Two 64-bit words, low (l) and high (h). Shifts act on each word. */
typedef struct { uint64_t w[2]; } gfsmith2_lane;

GFSMITH2_INLINE gfsmith2_lane gfsmith2_make(uint64_t low, uint64_t high) { gfsmith2_lane r; r.w[0] = low; r.w[1] = high; return r; }
GFSMITH2_INLINE uint64_t gfsmith2_word(gfsmith2_lane a, int i) { return a.w[i]; }
/* The pointer moves first: gcc 12 can take w[2 * i + 1] for w[0], and then delete a caller's store. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_load(const uint64_t *w, size_t i) { w += 2 * i; return gfsmith2_make(w[0], w[1]); }
GFSMITH2_INLINE void gfsmith2_store(uint64_t *w, size_t i, gfsmith2_lane a) { w += 2 * i; w[0] = a.w[0]; w[1] = a.w[1]; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_xor(gfsmith2_lane a, gfsmith2_lane b) { return gfsmith2_make(a.w[0] ^ b.w[0], a.w[1] ^ b.w[1]); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_and(gfsmith2_lane a, gfsmith2_lane b) { return gfsmith2_make(a.w[0] & b.w[0], a.w[1] & b.w[1]); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shl(gfsmith2_lane a, unsigned bits) { return gfsmith2_make(a.w[0] << bits, a.w[1] << bits); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shr(gfsmith2_lane a, unsigned bits) { return gfsmith2_make(a.w[0] >> bits, a.w[1] >> bits); }

/* Fills each word with its top bit. `volatile` keeps a compiler from branching on the mask. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_sign(gfsmith2_lane a)
{
    volatile uint64_t low = 0 - (a.w[0] >> 63), high = 0 - (a.w[1] >> 63);
    return gfsmith2_make(low, high);
}

/* Fills each byte with the one bit of it that the mask has. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_test(gfsmith2_lane a, gfsmith2_lane mask)
{
    for (int i = 0; i < 2; i++) {
        const uint64_t tops = ((a.w[i] & mask.w[i]) + 0x7f7f7f7f7f7f7f7fu) & 0x8080808080808080u;
        a.w[i] = tops | (tops - (tops >> 7));
    }
    return a;
}

/* The bytes of two words, in turn. */
GFSMITH2_API gfsmith2_lane gfsmith2_zip(uint64_t a, uint64_t b)
{
    gfsmith2_lane r = gfsmith2_make(0, 0);
    for (unsigned i = 0; i < 8; i++) r.w[i / 4] |= ((a >> 8 * i & 0xff) | (b >> 8 * i & 0xff) << 8) << i % 4 * 16;
    return r;
}
GFSMITH2_INLINE gfsmith2_lane gfsmith2_zip_l(gfsmith2_lane a, gfsmith2_lane b) { return gfsmith2_zip(a.w[0], b.w[0]); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_zip_h(gfsmith2_lane a, gfsmith2_lane b) { return gfsmith2_zip(a.w[1], b.w[1]); }

GFSMITH2_INLINE gfsmith2_lane gfsmith2_read(const unsigned char *at, size_t stride) { gfsmith2_lane r; (void)stride; gfsmith2_copy(&r, at, 16); return r; }
GFSMITH2_INLINE void gfsmith2_write(unsigned char *at, size_t stride, gfsmith2_lane a) { (void)stride; gfsmith2_copy(at, &a, 16); }

#endif

/* Keeps a load from a table within one cache line. */
#ifdef GFSMITH2_VECTORS
#define GFSMITH2_ALIGNED __attribute__((aligned(64)))
#else
#define GFSMITH2_ALIGNED
#endif

/* The lanes in a register, and entry i of a table in each of them. */
enum { gfsmith2_COPIES = 1 };
#define gfsmith2_entry gfsmith2_load

/* gcc keeps a short loop's array in registers only when it is told to unroll. */
#if defined(GFSMITH2_VECTORS) && !defined(__clang__) && __GNUC__ >= 8 && defined(__OPTIMIZE__)
#define GFSMITH2_EACH(i, count) _Pragma("GCC unroll 32") for (size_t i = 0; i != (size_t)(count); i++)
#else
#define GFSMITH2_EACH(i, count) for (size_t i = 0; i != (size_t)(count); i++)
#endif

/*
 * The carry-less product of 32-bit words. With every fourth bit of each kept, an integer product
 * holds each column's count in four bits of its own. A count is at most 8, so none spills over,
 * and its lowest bit is the XOR.
 */
GFSMITH2_API uint64_t gfsmith2_clmul32(uint64_t a, uint64_t b)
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
GFSMITH2_APART gfsmith2_lane gfsmith2_clmul64(uint64_t a, uint64_t b)
{
    const uint64_t low = gfsmith2_clmul32(a, b), high = gfsmith2_clmul32(a >> 32, b >> 32);
    const uint64_t middle = gfsmith2_clmul32(a ^ (a >> 32), b ^ (b >> 32)) ^ low ^ high;
    return gfsmith2_make(low ^ (middle << 32), high ^ (middle >> 32));
}

/* Moves bit i of the low 32 to bit 2i. */
GFSMITH2_API uint64_t gfsmith2_spread(uint64_t a)
{
    a &= 0xffffffffu;
    a = (a | a << 16) & 0x0000ffff0000ffffu;
    a = (a | a << 8) & 0x00ff00ff00ff00ffu;
    a = (a | a << 4) & 0x0f0f0f0f0f0f0f0fu;
    a = (a | a << 2) & 0x3333333333333333u;
    return (a | a << 1) & 0x5555555555555555u;
}

#ifdef GFSMITH2_X86

/* What the CPU has, and its system allows. Each implies that the search has run. */
enum { GFSMITH2_SEARCHED = 1, GFSMITH2_SSSE3 = 2, GFSMITH2_PCLMUL = 4, GFSMITH2_VEX128 = 8, GFSMITH2_VEX256 = 16, GFSMITH2_VPCLMUL = 32, GFSMITH2_EVEX = 64 };
static unsigned gfsmith2_found __attribute__((unused));

#define GFSMITH2_CPUID(leaf) __asm__ __volatile__("cpuid" : "=a"(a), "=b"(b), "=c"(c), "=d"(d) : "0"(leaf), "2"(0))

/* Threads that race here all store the same value. */
GFSMITH2_COLD unsigned gfsmith2_search(void)
{
    unsigned a, b, c, d, leaves, saved = 0, found = GFSMITH2_SEARCHED;
    GFSMITH2_CPUID(0);
    leaves = a;
    GFSMITH2_CPUID(1);
    if (c >> 9 & 1) found |= c >> 1 & 1 ? GFSMITH2_SSSE3 | GFSMITH2_PCLMUL : GFSMITH2_SSSE3;
    /* With AVX and OSXSAVE, XCR0 tells which registers the system saves. */
    if ((c >> 27 & 3) == 3) __asm__ __volatile__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if ((saved & 6) == 6) {
        if (found & GFSMITH2_PCLMUL) found |= GFSMITH2_VEX128;
        b = c = 0;
        if (leaves >= 7) GFSMITH2_CPUID(7);
        if (b >> 5 & 1) found |= c >> 10 & 1 ? GFSMITH2_VEX256 | GFSMITH2_VPCLMUL : GFSMITH2_VEX256;
        if ((saved & 0xe0) == 0xe0 && (b >> 16 & b >> 31 & 1)) found |= GFSMITH2_EVEX;
    }
    __atomic_store_n(&gfsmith2_found, found, __ATOMIC_RELAXED);
    return found;
}

/* Whether a feature has been found. This makes no call, so it says no before the first search. */
GFSMITH2_INLINE int gfsmith2_has_found(unsigned feature) { return (__atomic_load_n(&gfsmith2_found, __ATOMIC_RELAXED) & feature) != 0; }

GFSMITH2_INLINE int gfsmith2_has(unsigned feature)
{
    return GFSMITH2_LIKELY(gfsmith2_has_found(feature)) || (!gfsmith2_has_found(GFSMITH2_SEARCHED) && (gfsmith2_search() & feature));
}

#endif

/*
 * gfsmith2_cpu() finds the back end, GFSMITH2_HARDWARE sets r to a product on it, and
 * GFSMITH2_SHUFFLE to a byte shuffle. Assembly inlines into a caller that was compiled without the
 * instruction; it is volatile so that it cannot move above the check.
 */
#if defined(GFSMITH2_X86) && defined(__PCLMUL__) && defined(__AVX__)

typedef long long gfsmith2_builtin __attribute__((vector_size(16)));
#define GFSMITH2_TUNED
#define GFSMITH2_HARDWARE(r, a, i, b, j) \
    r = (gfsmith2_lane)__builtin_ia32_pclmulqdq128((gfsmith2_builtin)a, (gfsmith2_builtin)b, 16 * j + i)
typedef char gfsmith2_chars __attribute__((vector_size(16)));
#define GFSMITH2_SHUFFLE(r, a, from) r = (gfsmith2_lane)__builtin_ia32_pshufb128((gfsmith2_chars)a, (gfsmith2_chars)from)
GFSMITH2_INLINE int gfsmith2_cpu(void) { return GFSMITH2_FAST; }

#elif defined(GFSMITH2_X86)

/*
 * The fast path has the AVX encoding. On some CPUs the legacy one is a hundred times slower while
 * a caller has a 256-bit value live, so it runs only where there is no AVX.
 */
#define GFSMITH2_TUNED __attribute__((target("avx")))
/* AVX-512 gives the same 128-bit code twice the registers and a three-way XOR. */
#define GFSMITH2_ROOMY __attribute__((target("avx512f,avx512vl")))
#define GFSMITH2_IS_ROOMY gfsmith2_has_found(GFSMITH2_EVEX)
#define GFSMITH2_VEX(r, a, b, halves) \
    __asm__ __volatile__("vpclmulqdq {%3, %2, %1, %0|%0, %1, %2, %3}" : "=x"(r) : "x"(a), "x"(b), "n"(halves))
/* As a float, a low word tells clang that it need not prepare the high one. */
#ifdef __clang__
typedef double gfsmith2_floats __attribute__((vector_size(16)));
#define GFSMITH2_LOW(a) ((gfsmith2_floats)a)[0]
#else
#define GFSMITH2_LOW(a) a
#endif
#define GFSMITH2_HARDWARE(r, a, i, b, j) \
    if (cpu == GFSMITH2_FAST && i + j == 0) \
        GFSMITH2_VEX(r, GFSMITH2_LOW(a), GFSMITH2_LOW(b), 0); \
    else if (cpu == GFSMITH2_FAST) \
        GFSMITH2_VEX(r, a, b, 16 * j + i); \
    else \
        __asm__ __volatile__("pclmulqdq {%3, %2, %0|%0, %2, %3}" : "=x"(r) : "0"(a), "x"(b), "n"(16 * j + i))
#define GFSMITH2_SHUFFLE(r, a, from) \
    if (cpu == GFSMITH2_FAST) \
        __asm__ __volatile__("vpshufb {%2, %1, %0|%0, %1, %2}" : "=x"(r) : "x"(a), "x"(from)); \
    else \
        __asm__ __volatile__("pshufb {%2, %0|%0, %2}" : "=x"(r) : "0"(a), "x"(from))
GFSMITH2_INLINE int gfsmith2_cpu(void)
{
    if (GFSMITH2_LIKELY(gfsmith2_has(GFSMITH2_VEX128))) return GFSMITH2_FAST;
    return gfsmith2_has_found(GFSMITH2_PCLMUL) ? GFSMITH2_LEGACY : GFSMITH2_SOFTWARE;
}
#define GFSMITH2_KNOWN_FAST gfsmith2_has_found(GFSMITH2_VEX128)

#elif defined(GFSMITH2_ARM)

#define GFSMITH2_TUNED
#define GFSMITH2_HARDWARE(r, a, i, b, j) \
    if (i && j) \
        __asm__ __volatile__(".arch_extension crypto\n\tpmull2 %0.1q, %1.2d, %2.2d" : "=w"(r) : "w"(a), "w"(b)); \
    else \
        __asm__ __volatile__(".arch_extension crypto\n\tpmull %0.1q, %1.1d, %2.1d" \
            : "=w"(r) : "w"(GFSMITH2_PACK(a, i, a, 1)), "w"(GFSMITH2_PACK(b, j, b, 1)))
#define GFSMITH2_SHUFFLE(r, a, from) __asm__("tbl %0.16b, {%1.16b}, %2.16b" : "=w"(r) : "w"(a), "w"(from))
#if defined(__ARM_FEATURE_AES) || defined(__ARM_FEATURE_CRYPTO)
GFSMITH2_INLINE int gfsmith2_cpu(void) { return GFSMITH2_FAST; }
#elif defined(__linux__) && __STDC_HOSTED__
#include <sys/auxv.h>
GFSMITH2_API int gfsmith2_cpu(void)
{
    static int found = -1;
    int cpu = __atomic_load_n(&found, __ATOMIC_RELAXED);
    if (GFSMITH2_LIKELY(cpu >= 0)) return cpu;
    cpu = getauxval(AT_HWCAP) & 1u << 4 ? GFSMITH2_FAST : GFSMITH2_SOFTWARE; /* HWCAP_PMULL */
    __atomic_store_n(&found, cpu, __ATOMIC_RELAXED);
    return cpu;
}
#else
GFSMITH2_INLINE int gfsmith2_cpu(void) { return GFSMITH2_SOFTWARE; }
#endif

#else

#define GFSMITH2_HARDWARE(r, a, i, b, j) r = gfsmith2_clmul64(gfsmith2_word(a, i), gfsmith2_word(b, j))
GFSMITH2_INLINE int gfsmith2_cpu(void) { return GFSMITH2_SOFTWARE; }

#endif

/* The check for code that inlines. Where it wrongly says no, the slow path's own check corrects it. */
#ifndef GFSMITH2_KNOWN_FAST
#define GFSMITH2_KNOWN_FAST (gfsmith2_cpu() == GFSMITH2_FAST)
#endif

/*
 * The same word, held in a vector register. Under clang, an element that is stored as an integer
 * would otherwise visit a general register between one product and the next. Each path has its
 * own text, so that the fast one does not share the slow one's work on the high word. Its bits may
 * be a NaN's, so this is left out where the compiler may assume that there is none.
 */
GFSMITH2_INLINE uint64_t gfsmith2_pin(uint64_t word, int fast)
{
#if defined(GFSMITH2_X86) && defined(__clang__) && !__FINITE_MATH_ONLY__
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
#if defined(GFSMITH2_X86) && !defined(__clang__) && __GNUC__ >= 10
#define GFSMITH2_HOLD(a, fast) ((void)fast, gfsmith2_make((uint64_t)a->held, 0))
#define GFSMITH2_RELEASE(r, a, fast) ((void)fast, r->held = (__typeof__(r->held))a[0])
#else
#define GFSMITH2_HOLD(a, fast) gfsmith2_make(gfsmith2_pin(a->w[0], fast), 0)
#define GFSMITH2_RELEASE(r, a, fast) r->w[0] = gfsmith2_pin(gfsmith2_word(a, 0), fast)
#endif

/* pack_ij gives word i of a and word j of b as a lane; clmul_ij gives their carry-less product. */
#define GFSMITH2_WORDS(ij, i, j) \
    GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_##ij(gfsmith2_lane a, gfsmith2_lane b) \
    { \
        return GFSMITH2_PACK(a, i, b, j); \
    } \
    GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_##ij(int cpu, gfsmith2_lane a, gfsmith2_lane b) \
    { \
        gfsmith2_lane r; \
        if (cpu == GFSMITH2_SOFTWARE) return gfsmith2_clmul64(gfsmith2_word(a, i), gfsmith2_word(b, j)); \
        GFSMITH2_HARDWARE(r, a, i, b, j); \
        return r; \
    }
GFSMITH2_WORDS(ll, 0, 0)
GFSMITH2_WORDS(lh, 0, 1)
GFSMITH2_WORDS(hl, 1, 0)
GFSMITH2_WORDS(hh, 1, 1)

/* The carry-less product by a constant, whose bits decide the shifts. */
GFSMITH2_API gfsmith2_lane gfsmith2_by_shifts(uint64_t a, uint64_t factor)
{
    uint64_t low = 0, high = 0;
    for (unsigned i = 0; factor != 0; i++, factor >>= 1)
        if (factor & 1) low ^= a << i, high ^= a >> 1 >> (63 - i);
    return gfsmith2_make(low, high);
}

/* square_i gives the carry-less square of word i, and times_i its product by a sparse constant. */
#define GFSMITH2_SQUARE(half, i) \
    GFSMITH2_INLINE gfsmith2_lane gfsmith2_times_##half(int cpu, gfsmith2_lane a, uint64_t factor) \
    { \
        if (cpu != GFSMITH2_SOFTWARE) return gfsmith2_clmul_##half##l(cpu, a, gfsmith2_make(factor, 0)); \
        return gfsmith2_by_shifts(gfsmith2_word(a, i), factor); \
    } \
    GFSMITH2_INLINE gfsmith2_lane gfsmith2_square_##half(int cpu, gfsmith2_lane a) \
    { \
        if (cpu != GFSMITH2_SOFTWARE) return gfsmith2_clmul_##half##half(cpu, a, a); \
        return gfsmith2_make(gfsmith2_spread(gfsmith2_word(a, i)), gfsmith2_spread(gfsmith2_word(a, i) >> 32)); \
    }
GFSMITH2_SQUARE(l, 0)
GFSMITH2_SQUARE(h, 1)

/* Byte i is the byte of a that byte i of `from` names, or zero for 0x80. `from` is a constant. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_permute(int cpu, gfsmith2_lane a, gfsmith2_lane from)
{
    uint64_t w[2];
#ifdef GFSMITH2_SHUFFLE
    if (cpu != GFSMITH2_SOFTWARE) {
        gfsmith2_lane r;
        GFSMITH2_SHUFFLE(r, a, from);
        return r;
    }
#endif
    (void)cpu;
    w[0] = w[1] = 0;
    for (int i = 0; i < 16; i++) {
        const int k = (int)(gfsmith2_word(from, i / 8) >> i % 8 * 8 & 0xff);
        if (k < 16) w[i / 8] |= (gfsmith2_word(a, k / 8) >> k % 8 * 8 & 0xff) << i % 8 * 8;
    }
    return gfsmith2_load(w, 0);
}

/* A linear table is four of its entries, each of which one bit of a byte multiplies. */
GFSMITH2_APART uint64_t gfsmith2_lookup64(uint64_t a, uint64_t low, uint64_t high)
{
    const uint64_t ones = 0x0101010101010101u;
    return (a & ones) * (low >> 8 & 0xff) ^ (a >> 1 & ones) * (low >> 16 & 0xff) ^ (a >> 2 & ones) * (low >> 32 & 0xff) ^ (a >> 3 & ones) * (high & 0xff);
}

/* Replaces each byte of a by the entry of a linear table that its low four bits name. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_lookup(int cpu, gfsmith2_lane a, gfsmith2_lane table)
{
    const uint64_t low = gfsmith2_word(table, 0), high = gfsmith2_word(table, 1), nibbles = 0x0f0f0f0f0f0f0f0fu;
    if (cpu != GFSMITH2_SOFTWARE) return gfsmith2_permute(cpu, table, gfsmith2_and(a, gfsmith2_make(nibbles, nibbles)));
    return gfsmith2_make(gfsmith2_lookup64(gfsmith2_word(a, 0), low, high), gfsmith2_lookup64(gfsmith2_word(a, 1), low, high));
}

/* Defines the kernel f, of n operands, as a copy of f_body for each back end. */
#define GFSMITH2_PARAMETERS1 uint64_t *r, const uint64_t *a
#define GFSMITH2_PARAMETERS2 uint64_t *r, const uint64_t *a, const uint64_t *b
#define GFSMITH2_ARGUMENTS1 r, a
#define GFSMITH2_ARGUMENTS2 r, a, b
#ifndef GFSMITH2_ROOMY
#define GFSMITH2_ROOMY
#define GFSMITH2_IS_ROOMY 0
#endif
#ifdef GFSMITH2_TUNED
#define GFSMITH2_OUTLINE(f, n) \
    GFSMITH2_APART GFSMITH2_ROOMY void f##_roomy(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_FAST, GFSMITH2_ARGUMENTS##n); } \
    GFSMITH2_APART GFSMITH2_TUNED void f##_fast(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_FAST, GFSMITH2_ARGUMENTS##n); } \
    GFSMITH2_APART void f##_legacy(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_LEGACY, GFSMITH2_ARGUMENTS##n); } \
    GFSMITH2_APART void f##_software(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_SOFTWARE, GFSMITH2_ARGUMENTS##n); } \
    GFSMITH2_INLINE void f(int cpu, GFSMITH2_PARAMETERS##n) \
    { \
        if (cpu == GFSMITH2_FAST && GFSMITH2_IS_ROOMY) f##_roomy(GFSMITH2_ARGUMENTS##n); \
        else if (cpu == GFSMITH2_FAST) f##_fast(GFSMITH2_ARGUMENTS##n); \
        else if (cpu == GFSMITH2_LEGACY) f##_legacy(GFSMITH2_ARGUMENTS##n); \
        else f##_software(GFSMITH2_ARGUMENTS##n); \
    }
#else
#define GFSMITH2_OUTLINE(f, n) \
    GFSMITH2_INLINE void f(int cpu, GFSMITH2_PARAMETERS##n) { f##_body(cpu, GFSMITH2_ARGUMENTS##n); }
#endif

/* The same for a kernel that needs no back end, and gains only the shorter encoding. */
#if defined(GFSMITH2_X86) && !defined(__AVX__)
#define GFSMITH2_OUTLINE_PLAIN(f, n) \
    GFSMITH2_APART GFSMITH2_TUNED void f##_fast(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_ARGUMENTS##n); } \
    GFSMITH2_APART void f##_plain(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_ARGUMENTS##n); } \
    GFSMITH2_INLINE void f(GFSMITH2_PARAMETERS##n) { (gfsmith2_cpu() == GFSMITH2_FAST ? f##_fast : f##_plain)(GFSMITH2_ARGUMENTS##n); }
#else
#define GFSMITH2_OUTLINE_PLAIN(f, n) \
    GFSMITH2_APART void f(GFSMITH2_PARAMETERS##n) { f##_body(GFSMITH2_ARGUMENTS##n); }
#endif

/*
 * Defines f, which runs a short kernel in its caller. The slow path works on copies, so that the
 * fast one can keep operands of `in` lanes and a result of `out` lanes in registers.
 */
#define GFSMITH2_BRIEF(f, kernel, n, in, out) \
    GFSMITH2_COLD void f##_slow(uint64_t *r, const uint64_t *a) \
    { \
        const uint64_t *b = a + 2 * in; \
        (void)b; \
        kernel(gfsmith2_cpu() == GFSMITH2_LEGACY ? GFSMITH2_LEGACY : GFSMITH2_SOFTWARE, GFSMITH2_ARGUMENTS##n); \
    } \
    GFSMITH2_INLINE void f(GFSMITH2_PARAMETERS##n) \
    { \
        if (GFSMITH2_LIKELY(GFSMITH2_KNOWN_FAST)) { \
            kernel(GFSMITH2_FAST, GFSMITH2_ARGUMENTS##n); \
        } else { \
            const uint64_t *const arguments[] = {GFSMITH2_ARGUMENTS##n}; \
            uint64_t operands[2 * in * n], result[2 * out]; \
            GFSMITH2_EACH(i, in * n) gfsmith2_store(operands, i, gfsmith2_load(arguments[1 + i / in], i % in)); \
            f##_slow(result, operands); \
            GFSMITH2_EACH(i, out) gfsmith2_store(r, i, gfsmith2_load(result, i)); \
        } \
    }

#if defined(GFSMITH2_X86) && (__GNUC__ >= 9 || (defined(__clang__) && __clang_major__ >= 8))
/* Whether slices can use 256-bit registers, with or without carry-less products. */
#define GFSMITH2_HAS_PAIRS(clmul) gfsmith2_has((clmul) ? GFSMITH2_VPCLMUL : GFSMITH2_VEX256)
#endif

GFSMITH2_API const char *gfsmith2_backend(void)
{
    if (gfsmith2_cpu() == GFSMITH2_SOFTWARE) return "portable";
#ifdef GFSMITH2_HAS_PAIRS
    if (GFSMITH2_HAS_PAIRS(0)) return GFSMITH2_HAS_PAIRS(1) ? "vpclmulqdq" : "pclmulqdq-avx2";
#endif
#ifdef GFSMITH2_ARM
    return "pmull";
#else
    return gfsmith2_cpu() == GFSMITH2_FAST ? "pclmulqdq-avx" : "pclmulqdq";
#endif
}

#endif /* GFSMITH2_LANES */

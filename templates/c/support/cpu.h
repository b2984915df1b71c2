//: CPU
/* The back ends. A kernel takes one as `cpu`, which is a constant wherever it is inlined. */
enum { GFSMITH2_SOFTWARE, GFSMITH2_LEGACY, GFSMITH2_FAST, GFSMITH2_YMM, GFSMITH2_ZMM, GFSMITH2_ACROSS };

#ifdef GFSMITH2_X86
/* On Windows gcc cannot align the stack for wide registers, and spills them as if it had (its bug 54412). */
#if defined(__clang__) ? __clang_major__ >= 10 : __GNUC__ >= 9 && !defined(_WIN64) && !defined(__CYGWIN__)
#define GFSMITH2_AVX2
#define GFSMITH2_FOR_YMM __attribute__((target("avx2")))
#endif
#if defined(GFSMITH2_AVX2)
#define GFSMITH2_AVX512
#define GFSMITH2_FOR_ZMM __attribute__((target("avx512f,avx512vl,avx512bw")))
#endif

/* What the CPU has, and its system allows. Each from VEX128 on implies that and PCLMULQDQ. */
enum {
    GFSMITH2_SEARCHED = 1, GFSMITH2_SSSE3 = 2, GFSMITH2_PCLMUL = 4, GFSMITH2_VEX128 = 8,
    GFSMITH2_VEX256 = 16, GFSMITH2_VPCLMUL = 32, GFSMITH2_GFNI = 64, GFSMITH2_EVEX = 128
};
static unsigned gfsmith2_found __attribute__((unused));
#define GFSMITH2_CPUID(leaf) __asm__ __volatile__("cpuid" : "=a"(a), "=b"(b), "=c"(c), "=d"(d) : "0"(leaf), "2"(0))

/*
 * Threads that race here all store the same value. It is not marked cold, since gcc would then take all that follows
 * a check of the CPU for cold too, and optimise it for size.
 */
GFSMITH2_APART unsigned gfsmith2_search(void)
{
    unsigned a, b, c, d, leaves, saved = 0, found = GFSMITH2_SEARCHED;
    GFSMITH2_CPUID(0);
    leaves = a;
    GFSMITH2_CPUID(1);
    if (c >> 9 & 1) found |= c >> 1 & 1 ? GFSMITH2_SSSE3 | GFSMITH2_PCLMUL : GFSMITH2_SSSE3;
    /* With AVX and OSXSAVE, XCR0 tells which registers the system saves. */
    if ((c >> 27 & 3) == 3) __asm__ __volatile__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if ((saved & 6) == 6 && (found & GFSMITH2_PCLMUL)) {
        b = c = 0;
        if (leaves >= 7) GFSMITH2_CPUID(7);
        found |= b >> 5 & 1 ? GFSMITH2_VEX128 | GFSMITH2_VEX256 : GFSMITH2_VEX128;
        if (b >> 5 & c >> 10 & 1) found |= c >> 8 & 1 ? GFSMITH2_VPCLMUL | GFSMITH2_GFNI : GFSMITH2_VPCLMUL;
        if ((saved & 0xe0) == 0xe0 && (b >> 5 & b >> 16 & b >> 30 & b >> 31 & 1)) found |= GFSMITH2_EVEX;
    }
    __atomic_store_n(&gfsmith2_found, found, __ATOMIC_RELAXED);
    return found;
}

/* Whether these have been found. This makes no call, so it says no before the first search. */
GFSMITH2_INLINE int gfsmith2_has_found(unsigned features)
{
    return (__atomic_load_n(&gfsmith2_found, __ATOMIC_RELAXED) & features) == features;
}

GFSMITH2_INLINE int gfsmith2_has(unsigned features)
{
    if (GFSMITH2_LIKELY(gfsmith2_has_found(features))) return 1;
    return !gfsmith2_has_found(GFSMITH2_SEARCHED) && (gfsmith2_search() & features) == features;
}

#if defined(__PCLMUL__) && defined(__AVX__)
#define GFSMITH2_FOR_FAST
#define GFSMITH2_ALSO_HAS gfsmith2_has
GFSMITH2_INLINE int gfsmith2_cpu(void) { return GFSMITH2_FAST; }
#else
/* Whoever has asked for the back end has searched, and need only look at what was found. */
#define GFSMITH2_ALSO_HAS gfsmith2_has_found
#define GFSMITH2_FOR_FAST __attribute__((target("avx")))
#define GFSMITH2_KNOWN_FAST gfsmith2_has_found(GFSMITH2_VEX128)
GFSMITH2_INLINE int gfsmith2_cpu(void)
{
    if (GFSMITH2_LIKELY(gfsmith2_has(GFSMITH2_VEX128))) return GFSMITH2_FAST;
    return gfsmith2_has_found(GFSMITH2_PCLMUL) ? GFSMITH2_LEGACY : GFSMITH2_SOFTWARE;
}
#endif
#endif

#ifdef GFSMITH2_ARM
#define GFSMITH2_FOR_FAST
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
#endif

#ifndef GFSMITH2_VECTORS
GFSMITH2_INLINE int gfsmith2_cpu(void) { return GFSMITH2_SOFTWARE; }
#endif

/* The check for code that inlines. Where it wrongly says no, the slow path's own check corrects it. */
#ifndef GFSMITH2_KNOWN_FAST
#define GFSMITH2_KNOWN_FAST (gfsmith2_cpu() == GFSMITH2_FAST)
#endif

//: BACKEND
GFSMITH2_API const char *gfsmith2_backend(void)
{
    if (gfsmith2_cpu() == GFSMITH2_SOFTWARE) return "portable";
#ifdef GFSMITH2_AVX512
    if (gfsmith2_has(GFSMITH2_GFNI)) return gfsmith2_has(GFSMITH2_EVEX) ? "gfni-avx512" : "gfni-avx2";
    if (gfsmith2_has(GFSMITH2_EVEX)) return "pclmulqdq-avx512";
#endif
#ifdef GFSMITH2_AVX2
    if (gfsmith2_has(GFSMITH2_VEX256)) return gfsmith2_has(GFSMITH2_VPCLMUL) ? "vpclmulqdq" : "pclmulqdq-avx2";
#endif
#ifdef GFSMITH2_ARM
    return "pmull";
#else
    return gfsmith2_cpu() == GFSMITH2_FAST ? "pclmulqdq-avx" : "pclmulqdq";
#endif
}

//: BIT32
/* All ones if bit i of a is set, and else zero. */
GFSMITH2_INLINE uint32_t gfsmith2_bit32(uint32_t a, unsigned i) { return gfsmith2_hide32(0 - (a >> i & 1)); }

//: FILL32
/* Turns each lone bit into a run of n. */
GFSMITH2_INLINE uint32_t gfsmith2_fill32(uint32_t a, unsigned n) { return gfsmith2_hide32(a << n) - a; }

//: KEEP32
/* Makes the compiler finish a word now. gcc would start every product at once, and run out of registers. */
#ifdef GFSMITH2_ASM
GFSMITH2_INLINE uint32_t gfsmith2_keep32(uint32_t a) { __asm__ volatile("" : "+r"(a)); return a; }
#else
GFSMITH2_INLINE uint32_t gfsmith2_keep32(uint32_t a) { return a; }
#endif

//: CLMUL32
/* Both words of a carry-less product: by Zbkc's instructions on RV32, whatever -march has, and elsewhere by masks. */
GFSMITH2_INLINE uint32_t gfsmith2_carryless32(uint32_t a, uint32_t b, int is_high)
{
    uint32_t r = 0;
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE) && defined(__riscv) && __riscv_xlen == 32
    if (is_high) __asm__(".insn r 0x33, 3, 5, %0, %1, %2" : "=r"(r) : "r"(a), "r"(b));
    else __asm__(".insn r 0x33, 1, 5, %0, %1, %2" : "=r"(r) : "r"(a), "r"(b));
#else
    for (unsigned i = 0; i < 32; i++) { r ^= (is_high ? a >> 1 >> (31 - i) : a << i) & gfsmith2_bit32(b, i); }
#endif
    return r;
}
GFSMITH2_INLINE uint32_t gfsmith2_clmul32(uint32_t a, uint32_t b) { return gfsmith2_carryless32(a, b, 0); }
GFSMITH2_INLINE uint32_t gfsmith2_clmulh32(uint32_t a, uint32_t b) { return gfsmith2_carryless32(a, b, 1); }

//: BUNDLE
/* The word that `count` elements fill in memory. Some CPUs read it far more quickly where it is aligned. */
#ifdef GFSMITH2_ASM
typedef uint32_t gfsmith2_aligned32 __attribute__((may_alias));
typedef struct __attribute__((packed, may_alias)) { uint32_t word; } gfsmith2_packed32;
#ifdef __ARM_FEATURE_UNALIGNED
#define GFSMITH2_IS_ALIGNED(at) 0
#else
#define GFSMITH2_IS_ALIGNED(at) __builtin_expect((uintptr_t)(at) % 4 == 0, 1)
#endif
#endif
GFSMITH2_INLINE uint32_t gfsmith2_bundle(const void *at, size_t count)
{
    (void)count;
#ifdef GFSMITH2_ASM
    return GFSMITH2_IS_ALIGNED(at) ? *(const gfsmith2_aligned32 *)at : ((const gfsmith2_packed32 *)at)->word;
#else
    uint32_t word;
    GFSMITH2_UP_TO(i, 4) { ((unsigned char *)&word)[i] = ((const unsigned char *)at)[i]; }
    return word;
#endif
}
GFSMITH2_INLINE void gfsmith2_set_bundle(void *at, uint32_t word, size_t count)
{
    (void)count;
#ifdef GFSMITH2_ASM
    if (GFSMITH2_IS_ALIGNED(at)) { *(gfsmith2_aligned32 *)at = word; } else { ((gfsmith2_packed32 *)at)->word = word; }
#else
    GFSMITH2_UP_TO(i, 4) { ((unsigned char *)at)[i] = ((const unsigned char *)&word)[i]; }
#endif
}

//: UNROLLED
/* A short loop whose array stays in registers only if it is unrolled. */
#if defined(GFSMITH2_ASM) && defined(__OPTIMIZE__) && (defined(__clang__) || __GNUC__ >= 8)
#define GFSMITH2_UNROLLED(i, n) _Pragma("GCC unroll 16") for (size_t i = 0; i != (n); i++)
#else
#define GFSMITH2_UNROLLED(i, n) for (size_t i = 0; i != (n); i++)
#endif

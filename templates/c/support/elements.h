//: SHORT
/*
 * A short operation that users call. gcc makes it an error to force one into a caller that has
 * another `target`, so there it is only offered.
 */
#ifdef __clang__
#define GFSMITH2_SHORT GFSMITH2_INLINE
#else
#define GFSMITH2_SHORT GFSMITH2_API
#endif

//: COLD
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE)
#define GFSMITH2_COLD static __attribute__((noinline, cold, unused))
#define GFSMITH2_LIKELY(condition) __builtin_expect(condition, 1)
#else
#define GFSMITH2_COLD static inline
#define GFSMITH2_LIKELY(condition) (condition)
#endif

//: HIDE32
/* Hides a word from a compiler that would turn a mask into a branch, or a loop into memcpy. */
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE) && SIZE_MAX > 0xffffu
#define GFSMITH2_ASM
GFSMITH2_INLINE uint32_t gfsmith2_hide32(uint32_t a) { __asm__("" : "+r"(a)); return a; }
#else
GFSMITH2_INLINE uint32_t gfsmith2_hide32(uint32_t a) { volatile uint32_t hidden = a; return hidden; }
#endif

//: HIDE64
/* Hides a value. A 32-bit compiler that saw how it was made could use a long product or a library's shift. */
#ifdef GFSMITH2_LARGE
GFSMITH2_INLINE uint64_t gfsmith2_hide64(uint64_t a) { return a; }
#elif defined(GFSMITH2_ASM)
GFSMITH2_INLINE uint64_t gfsmith2_hide64(uint64_t a) { __asm__ volatile("" : "+r"(a)); return a; }
#else
GFSMITH2_INLINE uint64_t gfsmith2_hide64(uint64_t a) { volatile uint64_t hidden = a; return hidden; }
#endif

//: AFTER
/* at + step. A compiler that saw an index grow could find it by a product, and call its library for that. */
#ifdef GFSMITH2_LARGE
GFSMITH2_INLINE size_t gfsmith2_after(size_t at, size_t step) { return at + step; }
#elif defined(__GNUC__) && !defined(GFSMITH_PORTABLE)
GFSMITH2_INLINE size_t gfsmith2_after(size_t at, size_t step) { at += step; __asm__("" : "+r"(at)); return at; }
#else
GFSMITH2_INLINE size_t gfsmith2_after(size_t at, size_t step) { volatile size_t sum = at + step; return sum; }
#endif

//: UP_TO
#define GFSMITH2_UP_TO(i, n) for (size_t i = 0; i < (n); i = (n) > 1 ? gfsmith2_after(i, 1) : 1)

//: ASSIGN
/* to = from, for two elements. A compiler may call memcpy to assign a structure. */
#define GFSMITH2_ASSIGN(to, from) \
    do { GFSMITH2_UP_TO(w_, sizeof (to).w / sizeof (to).w[0]) { (to).w[w_] = (from).w[w_]; } } while (0)

//: MASKS
/* 1 for zero, else 0; and all ones for 1, zero for 0. Neither has a branch. */
#ifdef GFSMITH2_LARGE
GFSMITH2_INLINE int gfsmith2_is_zero(uint64_t a) { return (int)(~(a | (0 - a)) >> 63); }
GFSMITH2_INLINE uint64_t gfsmith2_mask(int bit)
{
    volatile uint64_t mask = 0 - (uint64_t)bit;
    return mask;
}
#else
GFSMITH2_INLINE int gfsmith2_is_zero(uint64_t a)
{
    const uint32_t any = gfsmith2_hide32((uint32_t)a | (uint32_t)(a >> 32));
    return (int)gfsmith2_hide32(~gfsmith2_hide32(any | (0 - any)) >> 31);
}
GFSMITH2_INLINE uint64_t gfsmith2_mask(int b) { return (uint64_t)(int32_t)gfsmith2_hide32((uint32_t)-b); }
#endif

//: LONG_SHIFTS
/* Shifts by n bits, which is no secret. A 32-bit compiler would call its library for them. */
#ifdef GFSMITH2_LARGE
GFSMITH2_INLINE uint64_t gfsmith2_up(uint64_t a, size_t n) { return a << n; }
GFSMITH2_INLINE uint64_t gfsmith2_down(uint64_t a, size_t n) { return a >> n; }
#else
GFSMITH2_INLINE uint64_t gfsmith2_up(uint64_t a, size_t n)
{
    const uint32_t bottom = (uint32_t)a, low = gfsmith2_hide32(bottom << n % 32);
    const uint32_t high = (uint32_t)(a >> 32) << n % 32 | bottom >> 1 >> (31 - n % 32);
    return (uint64_t)gfsmith2_hide32(n < 32 ? high : low) << 32 | gfsmith2_hide32(n < 32 ? low : 0);
}
GFSMITH2_INLINE uint64_t gfsmith2_down(uint64_t a, size_t n)
{
    const uint32_t top = (uint32_t)(a >> 32), high = gfsmith2_hide32(top >> n % 32);
    const uint32_t low = (uint32_t)a >> n % 32 | top << 1 << (31 - n % 32);
    return (uint64_t)gfsmith2_hide32(n < 32 ? high : 0) << 32 | gfsmith2_hide32(n < 32 ? low : high);
}
#endif

//: TOP_BIT
/* The place of the top bit of a word that is not zero. Its time may depend on the word. */
GFSMITH2_INLINE uint32_t gfsmith2_top_bit(uint64_t a)
{
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE)
    return 63 - (uint32_t)__builtin_clzll(a);
#else
    uint32_t place = 0;
    for (uint32_t step = 32; step > 0; step /= 2) { place += a >> place >> step ? step : 0; }
    return place;
#endif
}

//: HALVES32
GFSMITH2_INLINE uint32_t gfsmith2_low32(uint64_t a) { return (uint32_t)a; }
GFSMITH2_INLINE uint32_t gfsmith2_high32(uint64_t a) { return (uint32_t)(a >> 32); }
GFSMITH2_INLINE uint64_t gfsmith2_join32(uint32_t low, uint32_t high) { return (uint64_t)high << 32 | low; }

//: MULTIPLIERS
/*
 * The products of two words that both the spec's target and this CPU have in constant time: the low word, and the
 * whole. Without them a compiler calls its library, which branches, or uses an instruction that ends early.
 */
#if SIZE_MAX > 0xffffu && (!defined(__riscv) || defined(__riscv_mul) || defined(__riscv_zmmul))
#define GFSMITH2_MULTIPLIER
#endif
#if defined(GFSMITH2_MULTIPLIER) && (!defined(__thumb__) || defined(__thumb2__)) && !defined(__ARM_ARCH_7M__)
#define GFSMITH2_LONG_PRODUCT
#endif

//: SHORT32
/* The low word of an integer product. */
GFSMITH2_INLINE uint32_t gfsmith2_short32(uint32_t a, uint32_t b)
{
#ifdef GFSMITH2_MULTIPLIER
    return a * b;
#else
    uint32_t r = 0;
    for (int i = 0; i < 32; i++) { r += a << i & gfsmith2_hide32(0 - (b >> i & 1)); }
    return r;
#endif
}

//: LONG32
/* The whole integer product. Its halves are hidden, or a compiler would put them together again. */
GFSMITH2_INLINE uint64_t gfsmith2_long32(uint32_t a, uint32_t b)
{
#ifdef GFSMITH2_LONG_PRODUCT
    return (uint64_t)a * b;
#else
    const uint32_t a0 = a & 0xffffu, b0 = b & 0xffffu, low = gfsmith2_short32(a0, b0);
    const uint32_t first = gfsmith2_hide32(gfsmith2_short32(a >> 16, b0) + (low >> 16));
    const uint32_t second = gfsmith2_short32(a0, b >> 16) + (first & 0xffffu);
    const uint32_t high = gfsmith2_short32(a >> 16, b >> 16) + (first >> 16) + (second >> 16);
    return gfsmith2_join32(gfsmith2_hide32(second << 16 | (low & 0xffffu)), gfsmith2_hide32(high));
#endif
}

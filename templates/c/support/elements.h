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
/* The same word, hidden from a compiler that would turn a mask into a branch, or a loop into memcpy. */
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE)
#define GFSMITH2_ASM
#endif
#ifdef GFSMITH2_ASM
GFSMITH2_INLINE uint32_t gfsmith2_hide32(uint32_t a) { __asm__("" : "+r"(a)); return a; }
#else
GFSMITH2_INLINE uint32_t gfsmith2_hide32(uint32_t a) { volatile uint32_t hidden = a; return hidden; }
#endif

//: UP_TO
#ifdef GFSMITH2_LARGE
#define GFSMITH2_UP_TO(i, n) for (size_t i = 0; i < (n); i++)
#else
#define GFSMITH2_UP_TO(i, n) for (size_t i = 0; i < (n); i = (n) > 1 ? gfsmith2_hide32((uint32_t)i + 1) : 1)
#endif

//: ASSIGN
/* to = from, for two elements. A compiler may call memcpy to assign a structure. */
#define GFSMITH2_ASSIGN(to, from) GFSMITH2_UP_TO(at, sizeof (to).w / sizeof (to).w[0]) (to).w[at] = (from).w[at]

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
    return (int)(~gfsmith2_hide32((uint32_t)((a | -a) >> 32)) >> 31);
}
GFSMITH2_INLINE uint64_t gfsmith2_mask(int bit) { return (uint64_t)(int32_t)gfsmith2_hide32(0u - (uint32_t)bit); }
#endif

//: LONG_SHIFTS
/* Shifts by n bits, which is no secret. A 32-bit compiler would call its library for them. */
#ifdef GFSMITH2_LARGE
GFSMITH2_INLINE uint64_t gfsmith2_up(uint64_t a, size_t n) { return a << n; }
GFSMITH2_INLINE uint64_t gfsmith2_down(uint64_t a, size_t n) { return a >> n; }
#else
GFSMITH2_INLINE uint64_t gfsmith2_up(uint64_t a, size_t n)
{
    const uint32_t low = (uint32_t)a << n % 32, high = (uint32_t)(a >> 32) << n % 32 | (uint32_t)a >> 1 >> (31 - n % 32);
    return n < 32 ? (uint64_t)high << 32 | low : (uint64_t)low << 32;
}
GFSMITH2_INLINE uint64_t gfsmith2_down(uint64_t a, size_t n)
{
    const uint32_t top = (uint32_t)(a >> 32), high = top >> n % 32, low = (uint32_t)a >> n % 32 | top << 1 << (31 - n % 32);
    return n < 32 ? (uint64_t)high << 32 | low : high;
}
#endif

//: REST
/* k mod n, with no division. */
GFSMITH2_INLINE size_t gfsmith2_rest(size_t k, size_t n)
{
    size_t rest = 0;
    if (k < n) return k;
    for (size_t bit = 8 * sizeof k; bit-- > 0;) {
        rest = 2 * rest + (k >> bit & 1);
        if (rest >= n) rest -= n;
    }
    return rest;
}

/* ---- What every generated header starts from. ------------------------------------------------ */

#ifndef GFSMITH1_BASE
#define GFSMITH1_BASE

#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE)
#define GFSMITH1_API static inline __attribute__((unused))
#define GFSMITH1_APART static __attribute__((noinline, unused))
#define GFSMITH1_COLD static __attribute__((noinline, cold, unused))
#define GFSMITH1_LIKELY(condition) __builtin_expect(condition, 1)
#ifdef __OPTIMIZE__
#define GFSMITH1_INLINE static inline __attribute__((always_inline, unused))
#else
#define GFSMITH1_INLINE GFSMITH1_API
#endif
#else
#define GFSMITH1_API static inline
#define GFSMITH1_APART static inline
#define GFSMITH1_COLD static inline
#define GFSMITH1_LIKELY(condition) (condition)
#define GFSMITH1_INLINE static inline
#endif

/* 1 for zero, else 0, without a branch. */
GFSMITH1_INLINE int gfsmith1_is_zero(uint64_t a) { return (int)(~(a | (0 - a)) >> 63); }

/* All ones for 1 and zero for 0. `volatile` keeps a compiler from branching on the mask. */
GFSMITH1_INLINE uint64_t gfsmith1_mask(int bit)
{
    volatile uint64_t mask = 0 - (uint64_t)bit;
    return mask;
}

#endif

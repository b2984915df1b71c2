#ifndef GFSMITH2_BASE
#define GFSMITH2_BASE
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE)
#define GFSMITH2_API static inline __attribute__((unused))
#define GFSMITH2_APART static __attribute__((noinline, unused))
#define GFSMITH2_COLD static __attribute__((noinline, cold, unused))
#define GFSMITH2_LIKELY(condition) __builtin_expect(condition, 1)
#ifdef __OPTIMIZE__
#define GFSMITH2_INLINE static inline __attribute__((always_inline, unused))
#else
#define GFSMITH2_INLINE GFSMITH2_API
#endif
#else
#define GFSMITH2_API static inline
#define GFSMITH2_APART static inline
#define GFSMITH2_COLD static inline
#define GFSMITH2_LIKELY(condition) (condition)
#define GFSMITH2_INLINE static inline
#endif
#endif

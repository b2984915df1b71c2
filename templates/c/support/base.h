#ifndef GFSMITH2_BASE
#define GFSMITH2_BASE
#if SIZE_MAX > 0xffffffffu || defined(__x86_64__) || defined(__aarch64__) || defined(__wasm__)
#define GFSMITH2_LARGE
#endif
#if defined(GFSMITH2_LARGE) && defined(__riscv) && !defined(__riscv_mul) && !defined(__riscv_zmmul)
#undef GFSMITH2_LARGE
#endif
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE)
#define GFSMITH2_API static inline __attribute__((unused))
#define GFSMITH2_APART static __attribute__((noinline, unused))
#else
#define GFSMITH2_API static inline
#define GFSMITH2_APART static inline
#endif
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE) && defined(__OPTIMIZE__)
#define GFSMITH2_INLINE static inline __attribute__((always_inline, unused))
#else
#define GFSMITH2_INLINE GFSMITH2_API
#endif
#endif

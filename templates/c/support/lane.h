//: LANE
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE) && defined(__x86_64__) && defined(__SSE2__)
#define GFSMITH2_X86
#endif
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE) && defined(__AARCH64EL__) && defined(__ARM_NEON)
#define GFSMITH2_ARM
#endif
/* A lane is two 64-bit words, low (l) and high (h). An array of words holds lanes one after another. */
#if defined(GFSMITH2_X86) || defined(GFSMITH2_ARM)
#define GFSMITH2_VECTORS
#endif
#ifdef GFSMITH2_VECTORS
typedef uint64_t gfsmith2_lane __attribute__((vector_size(16)));
#else
typedef struct { uint64_t w[2]; } gfsmith2_lane;
#endif

//: BOTH
/* The lane that has these two words. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_make(uint64_t low, uint64_t high);
/* The lane that has a constant in both words. gcc would rebuild one that it knows from a general register. */
#if defined(GFSMITH2_X86) && !defined(__clang__) && __GNUC__ >= 12 && defined(__OPTIMIZE__)
#define GFSMITH2_HIDE(pointer) __asm__("" : "+r"(pointer))
#define gfsmith2_both(k) \
    __extension__({ static const gfsmith2_lane held = {k, k}; const gfsmith2_lane *p = &held; GFSMITH2_HIDE(p); *p; })
/* Makes gcc compute a value here. It would put off a whole sum until its last term, and spill the others. */
#define GFSMITH2_SETTLE(lane) __asm__("" : "+v"(lane))
#else
#define GFSMITH2_SETTLE(lane) (void)0
#define gfsmith2_both(k) gfsmith2_make(k, k)
#endif

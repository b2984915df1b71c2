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

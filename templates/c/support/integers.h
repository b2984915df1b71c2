//: INTEGERS
#ifdef GFSMITH2_VECTORS
/* Arithmetic on each slot of a lane, as an unsigned integer. On x86-64 it runs only where there is AVX2. */
//gives gfsmith2_add64 gfsmith2_sub64 gfsmith2_mul32 gfsmith2_sub32 gfsmith2_min32
//gives gfsmith2_sub16 gfsmith2_mul16 gfsmith2_mul_high16 gfsmith2_min16
#define GFSMITH2_ON_WORDS(v, target) \
    GFSMITH2_INLINE target v##_lane v##_add64(v##_lane a, v##_lane b) { return a + b; } \
    GFSMITH2_INLINE target v##_lane v##_sub64(v##_lane a, v##_lane b) { return a - b; }
#endif
#ifdef GFSMITH2_X86
#define GFSMITH2_SLOTS_BY(v, target, where, source, name, text) \
    GFSMITH2_INLINE target v##_lane v##_##name(v##_lane a, v##_lane b) \
    { v##_lane r; __asm__(text " {%2, %1, %0|%0, %1, %2}" : "=" where(r) : where(a), source(b)); return r; }
#define GFSMITH2_ON_SLOTS(v, target, where, source) \
    GFSMITH2_ON_WORDS(v, target) \
    GFSMITH2_SLOTS_BY(v, target, where, source, mul32, "vpmuludq") \
    GFSMITH2_SLOTS_BY(v, target, where, source, sub32, "vpsubd") \
    GFSMITH2_SLOTS_BY(v, target, where, source, min32, "vpminud") \
    GFSMITH2_SLOTS_BY(v, target, where, source, sub16, "vpsubw") \
    GFSMITH2_SLOTS_BY(v, target, where, source, mul16, "vpmullw") \
    GFSMITH2_SLOTS_BY(v, target, where, source, mul_high16, "vpmulhuw") \
    GFSMITH2_SLOTS_BY(v, target, where, source, min16, "vpminuw")
GFSMITH2_ON_SLOTS(gfsmith2, , "x", GFSMITH2_SOURCE)
#endif
#ifdef GFSMITH2_AVX2
GFSMITH2_ON_SLOTS(gfsmith2_pair, GFSMITH2_FOR_YMM, "x", GFSMITH2_SOURCE)
#endif
#ifdef GFSMITH2_AVX512
GFSMITH2_ON_SLOTS(gfsmith2_quad, GFSMITH2_FOR_ZMM, "v", GFSMITH2_QUAD_SOURCE)
#endif
#ifdef GFSMITH2_ARM
#define GFSMITH2_BY_NEON(name, text) \
    GFSMITH2_INLINE gfsmith2_lane gfsmith2_##name(gfsmith2_lane a, gfsmith2_lane b) \
    { gfsmith2_lane r, spare; __asm__(text : "=&w"(r), "=&w"(spare) : "w"(a), "w"(b)); return r; }
GFSMITH2_ON_WORDS(gfsmith2, )
GFSMITH2_BY_NEON(mul32, "xtn %0.2s, %2.2d\n\txtn %1.2s, %3.2d\n\tumull %0.2d, %0.2s, %1.2s")
GFSMITH2_BY_NEON(sub32, "sub %0.4s, %2.4s, %3.4s")
GFSMITH2_BY_NEON(min32, "umin %0.4s, %2.4s, %3.4s")
GFSMITH2_BY_NEON(sub16, "sub %0.8h, %2.8h, %3.8h")
GFSMITH2_BY_NEON(mul16, "mul %0.8h, %2.8h, %3.8h")
GFSMITH2_BY_NEON(mul_high16, "umull %0.4s, %2.4h, %3.4h\n\tumull2 %1.4s, %2.8h, %3.8h\n\tuzp2 %0.8h, %0.8h, %1.8h")
GFSMITH2_BY_NEON(min16, "umin %0.8h, %2.8h, %3.8h")
#endif

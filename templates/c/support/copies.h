//: COPY_FOR
/* A long kernel f has a copy of f_body for each back end. p is its parameters, and a their names, in brackets. */
#define GFSMITH2_LIST(...) __VA_ARGS__
#define GFSMITH2_COPY_FOR(f, copy, cpu, p, a) void f##_##copy p { f##_body(cpu, GFSMITH2_LIST a); }
#ifdef GFSMITH2_AVX512
/* AVX-512 gives even 128-bit code twice the registers, and a three-way XOR. */
#define GFSMITH2_ZMM_COPY(f, p, a) \
    GFSMITH2_APART GFSMITH2_FOR_ZMM __attribute__((flatten)) GFSMITH2_COPY_FOR(f, zmm, GFSMITH2_ZMM, p, a)
#define GFSMITH2_TRY_ZMM(f, a) if (cpu >= GFSMITH2_FAST && GFSMITH2_ALSO_HAS(GFSMITH2_EVEX)) f##_zmm a; else
#else
#define GFSMITH2_ZMM_COPY(f, p, a)
#define GFSMITH2_TRY_ZMM(f, a)
#endif
#ifdef GFSMITH2_AVX2
#define GFSMITH2_YMM_COPY(f, p, a) \
    GFSMITH2_APART GFSMITH2_FOR_YMM __attribute__((flatten)) GFSMITH2_COPY_FOR(f, ymm, GFSMITH2_YMM, p, a)
#endif

//: OUTLINE
#ifdef GFSMITH2_VECTORS
#define GFSMITH2_OUTLINE(f, p, a) \
    GFSMITH2_ZMM_COPY(f, p, a) \
    GFSMITH2_APART GFSMITH2_FOR_FAST GFSMITH2_COPY_FOR(f, fast, GFSMITH2_FAST, p, a) \
    GFSMITH2_APART GFSMITH2_COPY_FOR(f, legacy, GFSMITH2_LEGACY, p, a) \
    GFSMITH2_APART GFSMITH2_COPY_FOR(f, software, GFSMITH2_SOFTWARE, p, a) \
    GFSMITH2_INLINE void f(int cpu, GFSMITH2_LIST p) \
    { \
        GFSMITH2_TRY_ZMM(f, a) if (cpu >= GFSMITH2_FAST) f##_fast a; \
        else if (cpu == GFSMITH2_LEGACY) f##_legacy a; \
        else f##_software a; \
    }
#else
#define GFSMITH2_OUTLINE(f, p, a) GFSMITH2_INLINE void f(int cpu, GFSMITH2_LIST p) { f##_body(cpu, GFSMITH2_LIST a); }
#endif

//: OUTLINE_WIDE
/* Defines a copy for each CPU of a kernel that gains from wide registers. */
#ifdef GFSMITH2_AVX2
#define GFSMITH2_OUTLINE_WIDE(f, p, a) \
    GFSMITH2_ZMM_COPY(f, p, a) GFSMITH2_YMM_COPY(f, p, a) \
    GFSMITH2_APART GFSMITH2_COPY_FOR(f, legacy, GFSMITH2_LEGACY, p, a) \
    GFSMITH2_APART GFSMITH2_COPY_FOR(f, software, GFSMITH2_SOFTWARE, p, a) \
    GFSMITH2_INLINE void f(int cpu, GFSMITH2_LIST p) \
    { \
        GFSMITH2_TRY_ZMM(f, a) if (cpu >= GFSMITH2_FAST && GFSMITH2_ALSO_HAS(GFSMITH2_VEX256)) f##_ymm a; \
        else if (cpu >= GFSMITH2_LEGACY) f##_legacy a; \
        else f##_software a; \
    }
#else
#define GFSMITH2_OUTLINE_WIDE GFSMITH2_OUTLINE
#endif

//: OUTLINE_GFNI
/* Defines the copies of a kernel that runs only where there is GFNI, and so AVX2. */
#define GFSMITH2_OUTLINE_GFNI(f, p, a) \
    GFSMITH2_ZMM_COPY(f, p, a) GFSMITH2_YMM_COPY(f, p, a) \
    GFSMITH2_INLINE void f(int cpu, GFSMITH2_LIST p) { GFSMITH2_TRY_ZMM(f, a) f##_ymm a; }

//: OUTLINE_PLAIN
/* Defines the copies of a kernel that needs no back end, and gains only AVX's shorter encoding. */
#ifdef GFSMITH2_X86
#define GFSMITH2_OUTLINE_PLAIN(f, p, a) \
    GFSMITH2_APART GFSMITH2_FOR_FAST void f##_fast p { f##_body a; } \
    GFSMITH2_APART void f##_plain p { f##_body a; } \
    GFSMITH2_INLINE void f p { (gfsmith2_cpu() == GFSMITH2_FAST ? f##_fast : f##_plain) a; }
#else
#define GFSMITH2_OUTLINE_PLAIN(f, p, a) \
    GFSMITH2_APART void f##_plain p { f##_body a; } \
    GFSMITH2_INLINE void f p { f##_plain a; }
#endif

//: OUTLINE_PAIR
/* Defines the copies of a kernel on pairs of lanes. Without VPCLMULQDQ it multiplies a lane at a time. */
#define GFSMITH2_OUTLINE_PAIR(f, p, a) \
    GFSMITH2_API GFSMITH2_FOR_YMM GFSMITH2_COPY_FOR(f, whole, GFSMITH2_YMM, p, a) \
    GFSMITH2_API GFSMITH2_FOR_YMM GFSMITH2_COPY_FOR(f, split, GFSMITH2_FAST, p, a) \
    GFSMITH2_INLINE GFSMITH2_FOR_YMM void f(int cpu, GFSMITH2_LIST p) \
    { if (cpu == GFSMITH2_FAST) f##_split a; else f##_whole a; }

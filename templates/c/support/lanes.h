//: LANES
#ifdef GFSMITH2_VECTORS
#ifdef __clang__
#define GFSMITH2_SELECT(type, a, b, ...) __builtin_shufflevector((type)(a), (type)(b), __VA_ARGS__)
#else
#define GFSMITH2_SELECT(type, a, b, ...) __builtin_shuffle((type)(a), (type)(b), __extension__(type){__VA_ARGS__})
#endif
#define GFSMITH2_PACK(a, i, b, j) GFSMITH2_SELECT(gfsmith2_lane, a, b, i, 2 + j)
typedef uint8_t gfsmith2_bytes __attribute__((vector_size(16)));
typedef uint64_t gfsmith2_unaligned __attribute__((vector_size(16), aligned(1), may_alias));
GFSMITH2_INLINE gfsmith2_lane gfsmith2_make(uint64_t low, uint64_t high) { gfsmith2_lane r = {low, high}; return r; }
GFSMITH2_INLINE uint64_t gfsmith2_word(gfsmith2_lane a, int i) { return a[i]; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_load(const uint64_t *w, size_t i) { return ((const gfsmith2_unaligned *)w)[i]; }
GFSMITH2_INLINE void gfsmith2_store(uint64_t *w, size_t i, gfsmith2_lane a) { ((gfsmith2_unaligned *)w)[i] = a; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_xor(gfsmith2_lane a, gfsmith2_lane b) { return a ^ b; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_and(gfsmith2_lane a, gfsmith2_lane b) { return a & b; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shl(gfsmith2_lane a, unsigned bits) { return a << bits; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shr(gfsmith2_lane a, unsigned bits) { return a >> bits; }
#else
#define GFSMITH2_PACK(a, i, b, j) gfsmith2_make((a).w[i], (b).w[j])
#define GFSMITH2_WORDWISE(low, high) { gfsmith2_lane r; r.w[0] = low; r.w[1] = high; return r; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_make(uint64_t low, uint64_t high) GFSMITH2_WORDWISE(low, high)
GFSMITH2_INLINE uint64_t gfsmith2_word(gfsmith2_lane a, int i) { return a.w[i]; }
/* The pointer moves first: gcc 12 can take w[2 * i + 1] for w[0], and then delete a caller's store. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_load(const uint64_t *w, size_t i) { w += 2 * i; GFSMITH2_WORDWISE(w[0], w[1]) }
GFSMITH2_INLINE void gfsmith2_store(uint64_t *w, size_t i, gfsmith2_lane a) { w += 2 * i, w[0] = a.w[0], w[1] = a.w[1]; }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_xor(gfsmith2_lane a, gfsmith2_lane b)
    GFSMITH2_WORDWISE(a.w[0] ^ b.w[0], a.w[1] ^ b.w[1])
GFSMITH2_INLINE gfsmith2_lane gfsmith2_and(gfsmith2_lane a, gfsmith2_lane b)
    GFSMITH2_WORDWISE(a.w[0] & b.w[0], a.w[1] & b.w[1])
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shl(gfsmith2_lane a, unsigned bits)
    GFSMITH2_WORDWISE(a.w[0] << bits, a.w[1] << bits)
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shr(gfsmith2_lane a, unsigned bits)
    GFSMITH2_WORDWISE(a.w[0] >> bits, a.w[1] >> bits)
#endif

//: PACK
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_ll(gfsmith2_lane a, gfsmith2_lane b) { return GFSMITH2_PACK(a, 0, b, 0); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_lh(gfsmith2_lane a, gfsmith2_lane b) { return GFSMITH2_PACK(a, 0, b, 1); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_hl(gfsmith2_lane a, gfsmith2_lane b) { return GFSMITH2_PACK(a, 1, b, 0); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_hh(gfsmith2_lane a, gfsmith2_lane b) { return GFSMITH2_PACK(a, 1, b, 1); }

//: WIDTH
/* What code for registers of any width needs: their lanes, entry i of a table in each, and the sum of all. */
enum { gfsmith2_COPIES = 1 };
#define gfsmith2_entry gfsmith2_load
#define gfsmith2_fold(a) a

//: EACH
/* gcc keeps a short loop's array in registers only when it is told to unroll. */
#if defined(GFSMITH2_VECTORS) && !defined(__clang__) && __GNUC__ >= 8 && defined(__OPTIMIZE__)
#define GFSMITH2_EACH(i, count) _Pragma("GCC unroll 32") for (size_t i = 0; i != (size_t)(count); i++)
#else
#define GFSMITH2_EACH(i, count) for (size_t i = 0; i != (size_t)(count); i++)
#endif

//: WORD_OF
GFSMITH2_INLINE uint64_t gfsmith2_word_of(gfsmith2_lane a, size_t i) { return gfsmith2_word(a, (int)i); }

//: ALIGNED
/* Keeps a load from a table within one cache line. */
#ifdef GFSMITH2_VECTORS
#define GFSMITH2_ALIGNED __attribute__((aligned(64)))
#else
#define GFSMITH2_ALIGNED
#endif

//: SIGN
/* Fills each word with its top bit. `volatile` keeps a compiler from branching on the mask. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_sign(gfsmith2_lane a)
{
#ifdef GFSMITH2_VECTORS
    return -(a >> 63);
#else
    volatile uint64_t low = 0 - (a.w[0] >> 63), high = 0 - (a.w[1] >> 63);
    return gfsmith2_make(low, high);
#endif
}

//: TEST
/* Fills each byte with the one bit of it that the mask has. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_test(gfsmith2_lane a, gfsmith2_lane mask)
{
#ifdef GFSMITH2_VECTORS
    return (gfsmith2_lane)((gfsmith2_bytes)(a & mask) == (gfsmith2_bytes)mask);
#else
    for (int i = 0; i < 2; i++) {
        const uint64_t tops = ((a.w[i] & mask.w[i]) + 0x7f7f7f7f7f7f7f7fu) & 0x8080808080808080u;
        a.w[i] = tops | (tops - (tops >> 7));
    }
    return a;
#endif
}

//: ZIP
/* The bytes of one word of a and of b, in turn. */
//gives gfsmith2_zip_l gfsmith2_zip_h
#ifdef GFSMITH2_VECTORS
#define GFSMITH2_TURN(i) i, i + 16, i + 1, i + 17, i + 2, i + 18, i + 3, i + 19
#define GFSMITH2_ZIP(a, b, i) \
    (gfsmith2_lane)GFSMITH2_SELECT(gfsmith2_bytes, a, b, GFSMITH2_TURN(8 * i), GFSMITH2_TURN(8 * i + 4))
#else
GFSMITH2_API gfsmith2_lane gfsmith2_zip(uint64_t a, uint64_t b)
{
    gfsmith2_lane r = gfsmith2_make(0, 0);
    for (unsigned i = 0; i < 8; i++) { r.w[i / 4] |= ((a >> 8 * i & 0xff) | (b >> 8 * i & 0xff) << 8) << i % 4 * 16; }
    return r;
}
#define GFSMITH2_ZIP(a, b, i) gfsmith2_zip(a.w[i], b.w[i])
#endif
GFSMITH2_INLINE gfsmith2_lane gfsmith2_zip_l(gfsmith2_lane a, gfsmith2_lane b) { return GFSMITH2_ZIP(a, b, 0); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_zip_h(gfsmith2_lane a, gfsmith2_lane b) { return GFSMITH2_ZIP(a, b, 1); }

//: PIN
/*
 * The same word, held in a vector register. Under clang, an element that is stored as an integer
 * would otherwise visit a general register between one product and the next. Each path has its
 * own text, so that the fast one does not share the slow one's work on the high word. Its bits may
 * be a NaN's, so this is left out where the compiler may assume that there is none.
 */
GFSMITH2_INLINE uint64_t gfsmith2_pin(uint64_t word, int fast)
{
#if defined(GFSMITH2_X86) && defined(__clang__) && !__FINITE_MATH_ONLY__
    double held;
    __builtin_memcpy(&held, &word, sizeof word);
    if (fast) __asm__("# fast" : "+x"(held));
    else __asm__("# slow" : "+x"(held));
    __builtin_memcpy(&word, &held, sizeof word);
#endif
    (void)fast;
    return word;
}

/* From an element of one 64-bit word to a lane, and back. */
#if defined(GFSMITH2_X86) && !defined(__clang__) && __GNUC__ >= 10
#define GFSMITH2_HOLD(a, fast) ((void)fast, gfsmith2_make((uint64_t)a->held, 0))
#define GFSMITH2_RELEASE(r, a, fast) ((void)fast, r->held = (__typeof__(r->held))a[0])
#else
#define GFSMITH2_HOLD(a, fast) gfsmith2_make(gfsmith2_pin(a->w[0], fast), 0)
#define GFSMITH2_RELEASE(r, a, fast) r->w[0] = gfsmith2_pin(gfsmith2_word(a, 0), fast)
#endif

//: ROW
/* Entry i of a row of a table. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_row(int cpu, const uint64_t *row, size_t i)
{
    (void)cpu;
    return gfsmith2_load(row, 4 * i);
}

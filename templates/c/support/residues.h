//: INTEGER_PRODUCTS
/* The low word of a product; for gfsmith2_scaled, by a factor that is no secret. */
#ifdef GFSMITH2_LONG_PRODUCT
GFSMITH2_INLINE uint64_t gfsmith2_times(uint64_t a, uint64_t b) { return a * b; }
GFSMITH2_INLINE uint64_t gfsmith2_scaled(uint64_t a, uint64_t k) { return a * k; }
#else
#ifdef GFSMITH2_MULTIPLIER
GFSMITH2_INLINE uint64_t gfsmith2_times(uint64_t a, uint64_t b)
{
    const uint32_t x = gfsmith2_low32(a), y = gfsmith2_low32(b);
    const uint64_t low = gfsmith2_long32(x, y);
    const uint32_t high = gfsmith2_high32(low) + x * gfsmith2_high32(b) + y * gfsmith2_high32(a);
    return gfsmith2_hide64(gfsmith2_join32(gfsmith2_low32(low), high));
}
GFSMITH2_INLINE uint64_t gfsmith2_scaled(uint64_t a, uint64_t k) { return gfsmith2_times(a, k); }
#else
/* Hides a value by halves. A compiler that saw shifts and sums would join them again as a product. */
GFSMITH2_INLINE uint64_t gfsmith2_hide_halves(uint64_t a)
{
    return gfsmith2_join32(gfsmith2_hide32(gfsmith2_low32(a)), gfsmith2_hide32(gfsmith2_high32(a)));
}
GFSMITH2_INLINE uint64_t gfsmith2_times_word(uint64_t a, uint32_t b)
{
    uint64_t r = 0;
    for (int i = 0; i < 16; i++) {
        const uint64_t upper = a & gfsmith2_mask((int)(b >> 31)), lower = a & gfsmith2_mask((int)(b >> 30 & 1));
        r = (r << 2) + (upper << 1) + lower;
        b <<= 2;
    }
    return r;
}
GFSMITH2_INLINE uint64_t gfsmith2_times(uint64_t a, uint64_t b)
{
    const uint64_t low = gfsmith2_times_word(a, (uint32_t)b);
#ifdef GFSMITH2_ASM
    if (__builtin_constant_p(b >> 32) && b >> 32 == 0) return low;
#endif
    return low + (gfsmith2_times_word(a, (uint32_t)(b >> 32)) << 32);
}
GFSMITH2_INLINE uint64_t gfsmith2_scaled(uint64_t a, uint64_t k)
{
    uint64_t r = 0;
    while (k != 0) {
        while ((k & 0xff) == 0) {
            k >>= 8;
            a = gfsmith2_hide_halves(a << 8);
        }
        a = gfsmith2_hide_halves(a);
        if (k & 1) {
            r = k & 2 ? r - a : r + a;
            k += k & 2;
        }
        k >>= 1;
        a <<= 1;
    }
    return r;
}
#endif
#endif

//: BORROW
/* The upper half of a difference of residues: all ones if that is negative. */
#ifdef GFSMITH2_LARGE
#define GFSMITH2_BORROW(x) ((x) >> 32)
#else
#define GFSMITH2_BORROW(x) gfsmith2_hide32((uint32_t)((x) >> 32))
#endif

//: QUOTIENT
/* The high word of a product, by a factor b that is no secret. */
GFSMITH2_INLINE uint64_t gfsmith2_high(uint64_t a, uint64_t b)
{
#if defined(GFSMITH2_LONG_PRODUCT) && defined(__SIZEOF_INT128__) && !defined(GFSMITH_PORTABLE)
    return (uint64_t)(__extension__(unsigned __int128)a * b >> 64);
#else
    const uint64_t a0 = a & 0xffffffffu, b0 = b & 0xffffffffu, a1 = a >> 32, b1 = b >> 32;
    const uint64_t first = gfsmith2_scaled(a1, b0) + (gfsmith2_scaled(a0, b0) >> 32);
    const uint64_t second = gfsmith2_scaled(a0, b1) + (first & 0xffffffffu);
    return gfsmith2_scaled(a1, b1) + (first >> 32) + (second >> 32);
#endif
}

/* The quotient of any x by p, where 2^64 + reciprocal is 2^(64 + shift) / p, rounded up. */
GFSMITH2_INLINE uint64_t gfsmith2_quotient(uint64_t x, uint64_t reciprocal, unsigned shift)
{
    const uint64_t high = gfsmith2_high(x, reciprocal);
    return gfsmith2_down(((x - high) >> 1) + high, shift - 1);
}

//: DIGITS
/* The first digits in base p of the words w, which are used up. Returns 1 if there are no more. */
GFSMITH2_API int gfsmith2_to_digits(uint32_t *digits, size_t count, uint64_t *w, size_t words, uint64_t p, uint64_t reciprocal, unsigned shift)
{
    uint64_t excess = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t rest = 0;
        for (size_t j = words; j-- > 0;) {
            const uint64_t upper = rest << 32 | w[j] >> 32, first = gfsmith2_quotient(upper, reciprocal, shift);
            const uint64_t lower = (upper - gfsmith2_scaled(first, p)) << 32 | (w[j] & 0xffffffffu), second = gfsmith2_quotient(lower, reciprocal, shift);
            w[j] = first << 32 | second;
            rest = lower - gfsmith2_scaled(second, p);
        }
        digits[i] = (uint32_t)rest;
    }
    for (size_t j = 0; j < words; j++) { excess |= w[j]; }
    return gfsmith2_is_zero(excess);
}

/* w = the number that has these digits in base p. */
GFSMITH2_API void gfsmith2_from_digits(uint64_t *w, size_t words, const uint32_t *digits, size_t count, uint64_t p)
{
    GFSMITH2_UP_TO(j, words) { w[j] = 0; }
    while (count-- > 0) {
        uint64_t carry = digits[count];
        for (size_t j = 0; j < words; j++) {
            const uint64_t lower = gfsmith2_scaled(w[j] & 0xffffffffu, p) + carry, upper = gfsmith2_scaled(w[j] >> 32, p) + (lower >> 32);
            w[j] = upper << 32 | (lower & 0xffffffffu);
            carry = upper >> 32;
        }
    }
}

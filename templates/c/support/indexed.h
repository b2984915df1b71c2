//: TABLES
/*
 * r = the sum of one entry from each table. Windows of each word of a index the tables in turn. An
 * entry has one word, or whole lanes.
 */
#define GFSMITH2_APPLY_TABLES(r, tables, a, window, count, words) \
    do { \
        const size_t each = (63 + window) / window; \
        uint64_t word = 0; \
        gfsmith2_lane sum[(words + 1) / 2]; \
        GFSMITH2_EACH(l, (words + 1) / 2) sum[l] = gfsmith2_make(0, 0); \
        GFSMITH2_EACH(i, count) { \
            const size_t index = (size_t)(a[i / each] >> i % each * window) % (1u << window); \
            const uint64_t *entry = tables + words * ((i << window) + index); \
            word ^= entry[0]; \
            GFSMITH2_EACH(l, words / 2) sum[l] = gfsmith2_xor(sum[l], gfsmith2_load(entry, l)); \
        } \
        GFSMITH2_EACH(l, (words + 1) / 2) gfsmith2_store(r, l, words == 1 ? gfsmith2_make(word, 0) : sum[l]); \
    } while (0)

//: EUCLID
/* The length in bits of the first `words` words. */
GFSMITH2_INLINE size_t gfsmith2_bits(const uint64_t *w, size_t words)
{
    size_t bits = 1;
    while (words > 0 && w[words - 1] == 0) words--;
    if (words == 0) return 0;
#ifdef GFSMITH2_VECTORS
    bits = 64 - (size_t)__builtin_clzll(w[words - 1]);
#else
    for (size_t step = 32; step > 0; step /= 2) bits += w[words - 1] >> (bits - 1) >> step ? step : 0;
#endif
    return 64 * (words - 1) + bits;
}

GFSMITH2_INLINE void gfsmith2_add_shifted(uint64_t *sum, const uint64_t *term, size_t bits, size_t shift)
{
    uint64_t carry = 0;
    for (sum += shift / 64, bits = (bits + 63) / 64; bits > 0; bits--, term++) {
        *sum++ ^= *term << shift % 64 | carry;
        carry = *term >> 1 >> (63 - shift % 64);
    }
    *sum ^= carry;
}

/*
 * r = 1 / a modulo an irreducible polynomial, or 0 for 0. `modulus` has two words more than a, and
 * `room` four times as many: two values, each with the multiple of a that it is congruent to.
 */
GFSMITH2_API void gfsmith2_euclid(uint64_t *r, const uint64_t *modulus, const uint64_t *a, size_t words, uint64_t *room)
{
    const size_t n = words + 2, size = gfsmith2_bits(modulus, n);
    uint64_t *first = room, *second = room + 2 * n;
    size_t length = gfsmith2_bits(a, words), other = size;
    for (size_t i = 0; i < n; i++) first[i] = i < words ? a[i] : 0, first[n + i] = i == 0, second[i] = modulus[i], second[n + i] = 0;
    while (length > 1) {
        if (length < other) {
            uint64_t *const shorter = first;
            const size_t less = length;
            first = second, second = shorter, length = other, other = less;
        }
        gfsmith2_add_shifted(first, second, other, length - other);
        gfsmith2_add_shifted(first + n, second + n, size + 1 - length, length - other);
        length = gfsmith2_bits(first, (length + 63) / 64);
    }
    for (size_t i = 0; i < words; i++) r[i] = first[length * n + i];
}

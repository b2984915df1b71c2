//: VEX
#ifdef GFSMITH2_X86
/*
 * r = an instruction on a and b. Assembly inlines into a caller that was compiled without the instruction, and is
 * volatile so that it cannot move above the check. The fast path has the AVX encoding: on some CPUs the legacy one
 * is a hundred times slower while a caller has a 256-bit value live. Only gcc reads b from memory to advantage.
 */
#ifdef __clang__
#define GFSMITH2_SOURCE "x"
#else
#define GFSMITH2_SOURCE "xm"
#endif
#define GFSMITH2_VEX(name, a, b) \
    __asm__ __volatile__(name " {%2, %1, %0|%0, %1, %2}" : "=x"(r) : "x"(a), GFSMITH2_SOURCE(b))
#define GFSMITH2_VEX_WITH(name, a, b, k) \
    __asm__ __volatile__(name " {%3, %2, %1, %0|%0, %1, %2, %3}" : "=x"(r) : "x"(a), GFSMITH2_SOURCE(b), "n"(k))
#endif

//: CLMUL
/*
 * The carry-less product of 32-bit words. With every fourth bit of each kept, an integer product
 * holds each column's count in four bits of its own. A count is at most 8, so none spills over,
 * and its lowest bit is the XOR.
 */
GFSMITH2_API uint64_t gfsmith2_clmul32(uint64_t a, uint64_t b)
{
    uint64_t product = 0;
    for (unsigned phase = 0; phase < 4; phase++) {
        uint64_t counts = 0;
        for (unsigned i = 0; i < 4; i++) {
            const uint32_t x = (uint32_t)a & (UINT32_C(0x11111111) << i);
            const uint32_t y = (uint32_t)b & (UINT32_C(0x11111111) << ((phase - i) & 3));
            counts ^= (uint64_t)x * y;
        }
        product |= counts & (UINT64_C(0x1111111111111111) << phase);
    }
    return product;
}

/* The carry-less product of 64-bit words, by Karatsuba. */
GFSMITH2_APART gfsmith2_lane gfsmith2_clmul64(uint64_t a, uint64_t b)
{
    const uint64_t low = gfsmith2_clmul32(a, b), high = gfsmith2_clmul32(a >> 32, b >> 32);
    const uint64_t middle = gfsmith2_clmul32(a ^ (a >> 32), b ^ (b >> 32)) ^ low ^ high;
    return gfsmith2_make(low ^ (middle << 32), high ^ (middle >> 32));
}

/* Returns the product of word i of a and word j of b, if the CPU has an instruction for it. */
#ifdef GFSMITH2_X86
#if defined(__PCLMUL__) && defined(__AVX__)
typedef long long gfsmith2_longs __attribute__((vector_size(16)));
#define GFSMITH2_BY_HARDWARE(i, j) \
    if (cpu != GFSMITH2_SOFTWARE) \
        return (gfsmith2_lane)__builtin_ia32_pclmulqdq128((gfsmith2_longs)a, (gfsmith2_longs)b, 16 * j + i);
#else
/* As a float, a low word tells clang that it need not prepare the high one. */
#ifdef __clang__
typedef double gfsmith2_floats __attribute__((vector_size(16)));
#define GFSMITH2_LOW(a) ((gfsmith2_floats)a)[0]
#else
#define GFSMITH2_LOW(a) a
#endif
#define GFSMITH2_BY_HARDWARE(i, j) \
    gfsmith2_lane r = a; \
    if (cpu >= GFSMITH2_FAST && i + j == 0) GFSMITH2_VEX_WITH("vpclmulqdq", GFSMITH2_LOW(a), GFSMITH2_LOW(b), 0); \
    else if (cpu >= GFSMITH2_FAST) GFSMITH2_VEX_WITH("vpclmulqdq", a, b, 16 * j + i); \
    else if (cpu) __asm__ __volatile__("pclmulqdq {%2, %1, %0|%0, %1, %2}" : "+x"(r) : "x"(b), "n"(16 * j + i)); \
    if (cpu != GFSMITH2_SOFTWARE) return r;
#endif
#endif
#ifdef GFSMITH2_ARM
#define GFSMITH2_PMULL(text, a, b) __asm__ __volatile__(".arch_extension crypto\n\t" text : "=w"(r) : "w"(a), "w"(b))
#define GFSMITH2_BY_HARDWARE(i, j) \
    gfsmith2_lane r = a; \
    if (cpu && i && j) GFSMITH2_PMULL("pmull2 %0.1q, %1.2d, %2.2d", a, b); \
    else if (cpu) GFSMITH2_PMULL("pmull %0.1q, %1.1d, %2.1d", GFSMITH2_PACK(a, i, a, 1), GFSMITH2_PACK(b, j, b, 1)); \
    if (cpu != GFSMITH2_SOFTWARE) return r;
#endif
#ifndef GFSMITH2_VECTORS
#define GFSMITH2_BY_HARDWARE(i, j) (void)cpu;
#endif
#define GFSMITH2_CLMUL(i, j) \
    { GFSMITH2_BY_HARDWARE(i, j) return gfsmith2_clmul64(gfsmith2_word(a, i), gfsmith2_word(b, j)); }
GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_ll(int cpu, gfsmith2_lane a, gfsmith2_lane b) GFSMITH2_CLMUL(0, 0)
GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_lh(int cpu, gfsmith2_lane a, gfsmith2_lane b) GFSMITH2_CLMUL(0, 1)
GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_hl(int cpu, gfsmith2_lane a, gfsmith2_lane b) GFSMITH2_CLMUL(1, 0)
GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_hh(int cpu, gfsmith2_lane a, gfsmith2_lane b) GFSMITH2_CLMUL(1, 1)

//: TIMES
/* The carry-less product by a constant, whose bits decide the shifts. */
GFSMITH2_API gfsmith2_lane gfsmith2_by_shifts(uint64_t a, uint64_t factor)
{
    uint64_t low = 0, high = 0;
    for (unsigned i = 0; factor != 0; i++, factor >>= 1)
        if (factor & 1) low ^= a << i, high ^= a >> 1 >> (63 - i);
    return gfsmith2_make(low, high);
}

GFSMITH2_INLINE gfsmith2_lane gfsmith2_times_l(int cpu, gfsmith2_lane a, uint64_t factor)
{
    if (cpu != GFSMITH2_SOFTWARE) return gfsmith2_clmul_ll(cpu, a, gfsmith2_make(factor, 0));
    return gfsmith2_by_shifts(gfsmith2_word(a, 0), factor);
}

GFSMITH2_INLINE gfsmith2_lane gfsmith2_times_h(int cpu, gfsmith2_lane a, uint64_t factor)
{
    if (cpu != GFSMITH2_SOFTWARE) return gfsmith2_clmul_hl(cpu, a, gfsmith2_make(factor, 0));
    return gfsmith2_by_shifts(gfsmith2_word(a, 1), factor);
}

//: SQUARE
/* Moves bit i of the low 32 to bit 2i. */
GFSMITH2_API uint64_t gfsmith2_widen_bits(uint64_t a)
{
    a &= 0xffffffffu;
    a = (a | a << 16) & 0x0000ffff0000ffffu;
    a = (a | a << 8) & 0x00ff00ff00ff00ffu;
    a = (a | a << 4) & 0x0f0f0f0f0f0f0f0fu;
    a = (a | a << 2) & 0x3333333333333333u;
    return (a | a << 1) & 0x5555555555555555u;
}

GFSMITH2_INLINE gfsmith2_lane gfsmith2_square_l(int cpu, gfsmith2_lane a)
{
    if (cpu != GFSMITH2_SOFTWARE) return gfsmith2_clmul_ll(cpu, a, a);
    return gfsmith2_make(gfsmith2_widen_bits(gfsmith2_word(a, 0)), gfsmith2_widen_bits(gfsmith2_word(a, 0) >> 32));
}

GFSMITH2_INLINE gfsmith2_lane gfsmith2_square_h(int cpu, gfsmith2_lane a)
{
    if (cpu != GFSMITH2_SOFTWARE) return gfsmith2_clmul_hh(cpu, a, a);
    return gfsmith2_make(gfsmith2_widen_bits(gfsmith2_word(a, 1)), gfsmith2_widen_bits(gfsmith2_word(a, 1) >> 32));
}

//: PERMUTE
GFSMITH2_APART gfsmith2_lane gfsmith2_pick_bytes(gfsmith2_lane a, gfsmith2_lane from)
{
    uint64_t w[2];
    w[0] = w[1] = 0;
    for (int i = 0; i < 16; i++) {
        const int k = (int)(gfsmith2_word(from, i / 8) >> i % 8 * 8 & 0xff);
        if (k < 16) w[i / 8] |= (gfsmith2_word(a, k / 8) >> k % 8 * 8 & 0xff) << i % 8 * 8;
    }
    return gfsmith2_load(w, 0);
}

/* Byte i is the byte of a that byte i of `from` names, or zero for 0x80. `from` is public. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_permute(int cpu, gfsmith2_lane a, gfsmith2_lane from)
{
    gfsmith2_lane r = a;
    if (cpu == GFSMITH2_SOFTWARE) return gfsmith2_pick_bytes(a, from);
#ifdef GFSMITH2_X86
#ifdef __SSSE3__
    typedef char bytes __attribute__((vector_size(16)));
    r = (gfsmith2_lane)__builtin_ia32_pshufb128((bytes)a, (bytes)from);
#else
    if (cpu >= GFSMITH2_FAST) GFSMITH2_VEX("vpshufb", a, from);
    else __asm__ __volatile__("pshufb {%1, %0|%0, %1}" : "+x"(r) : "x"(from));
#endif
#endif
#ifdef GFSMITH2_ARM
    __asm__("tbl %0.16b, {%1.16b}, %2.16b" : "=w"(r) : "w"(a), "w"(from));
#endif
    return r;
}

//: LOOKUP
/* A linear table is four of its entries, each of which one bit of a byte multiplies. */
GFSMITH2_APART uint64_t gfsmith2_lookup64(uint64_t a, uint64_t low, uint64_t high)
{
    const uint64_t ones = 0x0101010101010101u;
    return (a & ones) * (low >> 8 & 0xff) ^ (a >> 1 & ones) * (low >> 16 & 0xff)
        ^ (a >> 2 & ones) * (low >> 32 & 0xff) ^ (a >> 3 & ones) * (high & 0xff);
}

/* Replaces each byte of a by the entry of a linear table that its low four bits name. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_lookup(int cpu, gfsmith2_lane a, gfsmith2_lane table)
{
    const uint64_t low = gfsmith2_word(table, 0), high = gfsmith2_word(table, 1);
    if (cpu != GFSMITH2_SOFTWARE) return gfsmith2_permute(cpu, table, gfsmith2_and(a, gfsmith2_both(0x0f0f0f0f0f0f0f0fu)));
    return gfsmith2_make(
        gfsmith2_lookup64(gfsmith2_word(a, 0), low, high), gfsmith2_lookup64(gfsmith2_word(a, 1), low, high));
}

//: PICK
/* A linear table is two of its entries, each of which one bit of a slot multiplies. */
GFSMITH2_APART uint64_t gfsmith2_pick64(uint64_t a, uint64_t low, uint64_t high)
{
    return (a & 0x100000001u) * (low >> 32) ^ (a >> 1 & 0x100000001u) * (high & 0xffffffffu);
}

/* Replaces each slot of 32 bits by the slot of a linear table that its low two bits name. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pick(int cpu, gfsmith2_lane a, gfsmith2_lane table)
{
    const uint64_t low = gfsmith2_word(table, 0), high = gfsmith2_word(table, 1);
    gfsmith2_lane r;
    if (cpu == GFSMITH2_SOFTWARE) {
        return gfsmith2_make(gfsmith2_pick64(gfsmith2_word(a, 0), low, high), gfsmith2_pick64(gfsmith2_word(a, 1), low, high));
    }
#ifdef GFSMITH2_X86
    if (cpu >= GFSMITH2_FAST) { GFSMITH2_VEX("vpermilps", table, a); return r; }
#endif
    r = gfsmith2_permute(cpu, a, gfsmith2_make(0x0404040400000000u, 0x0c0c0c0c08080808u));
    r = gfsmith2_shl(gfsmith2_and(r, gfsmith2_both(0x0303030303030303u)), 2);
    return gfsmith2_permute(cpu, table, gfsmith2_xor(r, gfsmith2_both(0x0302010003020100u)));
}

//: SHIFTS
/* Each word is shifted by the same word of `bits`, which is below 64 and public. */
#ifdef GFSMITH2_VECTORS
#define GFSMITH2_SHIFT(op) { (void)cpu; return a op bits; }
#else
#define GFSMITH2_SHIFT(op) { (void)cpu; return gfsmith2_make(a.w[0] op bits.w[0], a.w[1] op bits.w[1]); }
#endif
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shl_by(int cpu, gfsmith2_lane a, gfsmith2_lane bits) GFSMITH2_SHIFT(<<)
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shr_by(int cpu, gfsmith2_lane a, gfsmith2_lane bits) GFSMITH2_SHIFT(>>)

//: GFNI
#ifdef GFSMITH2_AVX512
/* Where this wrongly says no, the other path gives the same result, and searches. */
#if defined(__GFNI__) && defined(__VPCLMULQDQ__) && defined(__AVX2__)
#define GFSMITH2_KNOWN_GFNI 1
#elif defined(__PCLMUL__) && defined(__AVX__)
#define GFSMITH2_KNOWN_GFNI gfsmith2_has(GFSMITH2_GFNI)
#else
#define GFSMITH2_KNOWN_GFNI GFSMITH2_LIKELY(gfsmith2_has_found(GFSMITH2_GFNI))
#endif
#define GFSMITH2_BY_GFNI(name, ...) \
    GFSMITH2_INLINE gfsmith2_lane name(int cpu, gfsmith2_lane a, gfsmith2_lane b) \
    { gfsmith2_lane r; (void)cpu; __VA_ARGS__; return r; }
/* Bit i of each byte of a becomes the parity of its AND with byte 7 - i of the same word of b. */
GFSMITH2_BY_GFNI(gfsmith2_affine, GFSMITH2_VEX_WITH("vgf2p8affineqb", a, b, 0))
/* GFNI's linear map, applied to the inverse of each byte in the AES field. */
GFSMITH2_BY_GFNI(gfsmith2_affine_inverse, GFSMITH2_VEX_WITH("vgf2p8affineinvqb", a, b, 0))
/* The products of bytes in the AES field. */
GFSMITH2_BY_GFNI(gfsmith2_mul_bytes, GFSMITH2_VEX("vgf2p8mulb", a, b))
#endif

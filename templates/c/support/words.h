//: BIT32
/* All ones if bit i of a is set, and else zero. */
GFSMITH2_INLINE uint32_t gfsmith2_bit32(uint32_t a, unsigned i) { return gfsmith2_hide32(0 - (a >> i & 1)); }

//: FILL32
/* Turns each lone bit into a run of n. */
GFSMITH2_INLINE uint32_t gfsmith2_fill32(uint32_t a, unsigned n) { return gfsmith2_hide32(a << n) - a; }

//: KEEP32
/* Makes the compiler finish a word now. gcc would start every product at once, and run out of registers. */
#ifdef GFSMITH2_ASM
GFSMITH2_INLINE uint32_t gfsmith2_keep32(uint32_t a) { __asm__ volatile("" : "+r"(a)); return a; }
#else
GFSMITH2_INLINE uint32_t gfsmith2_keep32(uint32_t a) { return a; }
#endif

//: CLMUL32
/* Both words of a carry-less product: by Zbkc's instructions on RV32, whatever -march has, and elsewhere by masks. */
GFSMITH2_INLINE uint32_t gfsmith2_carryless32(uint32_t a, uint32_t b, int is_high)
{
    uint32_t r = 0;
#if defined(__GNUC__) && !defined(GFSMITH_PORTABLE) && defined(__riscv) && __riscv_xlen == 32
    if (is_high) __asm__(".insn r 0x33, 3, 5, %0, %1, %2" : "=r"(r) : "r"(a), "r"(b));
    else __asm__(".insn r 0x33, 1, 5, %0, %1, %2" : "=r"(r) : "r"(a), "r"(b));
#else
    for (unsigned i = 0; i < 32; i++) { r ^= (is_high ? a >> 1 >> (31 - i) : a << i) & gfsmith2_bit32(b, i); }
#endif
    return r;
}
GFSMITH2_INLINE uint32_t gfsmith2_clmul32(uint32_t a, uint32_t b) { return gfsmith2_carryless32(a, b, 0); }
GFSMITH2_INLINE uint32_t gfsmith2_clmulh32(uint32_t a, uint32_t b) { return gfsmith2_carryless32(a, b, 1); }

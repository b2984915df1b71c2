//:
/* Lane i of an array. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_load(const uint64_t *w, size_t i);
//:
/* Sets lane i of an array. */
GFSMITH2_INLINE void gfsmith2_store(uint64_t *w, size_t i, gfsmith2_lane a);
//:
GFSMITH2_INLINE gfsmith2_lane gfsmith2_xor(gfsmith2_lane a, gfsmith2_lane b);
//:
GFSMITH2_INLINE gfsmith2_lane gfsmith2_and(gfsmith2_lane a, gfsmith2_lane b);
//:
/* Shifts each word left. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shl(gfsmith2_lane a, unsigned bits);
//:
/* Shifts each word right. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shr(gfsmith2_lane a, unsigned bits);
//:
/* Fills each word with its top bit. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_sign(gfsmith2_lane a);
//:
/* The low word of a, and then the low word of b. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_ll(gfsmith2_lane a, gfsmith2_lane b);
//:
/* The low word of a, and then the high word of b. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_lh(gfsmith2_lane a, gfsmith2_lane b);
//:
/* The high word of a, and then the low word of b. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_hl(gfsmith2_lane a, gfsmith2_lane b);
//:
/* The high word of a, and then the high word of b. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pack_hh(gfsmith2_lane a, gfsmith2_lane b);
//:
/* The carry-less product of the low word of a and the low word of b. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_ll(int cpu, gfsmith2_lane a, gfsmith2_lane b);
//:
/* The carry-less product of the low word of a and the high word of b. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_lh(int cpu, gfsmith2_lane a, gfsmith2_lane b);
//:
/* The carry-less product of the high word of a and the low word of b. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_hl(int cpu, gfsmith2_lane a, gfsmith2_lane b);
//:
/* The carry-less product of the high word of a and the high word of b. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_clmul_hh(int cpu, gfsmith2_lane a, gfsmith2_lane b);
//:
/* The carry-less square of the low word. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_square_l(int cpu, gfsmith2_lane a);
//:
/* The carry-less square of the high word. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_square_h(int cpu, gfsmith2_lane a);
//:
/* The carry-less product of the low word and a constant. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_times_l(int cpu, gfsmith2_lane a, uint64_t factor);
//:
/* The carry-less product of the high word and a constant. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_times_h(int cpu, gfsmith2_lane a, uint64_t factor);
//:
/* The bytes of the low words of a and b, in turn. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_zip_l(gfsmith2_lane a, gfsmith2_lane b);
//:
/* The bytes of their high words, in turn. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_zip_h(gfsmith2_lane a, gfsmith2_lane b);
//:
/* Fills each byte with the one bit of it that the mask has. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_test(gfsmith2_lane a, gfsmith2_lane mask);
//:
/* Byte i is the byte of a that byte i of `from` names, or zero for 0x80. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_permute(int cpu, gfsmith2_lane a, gfsmith2_lane from);
//:
/* Replaces each byte by the entry of a linear table that its low four bits name. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_lookup(int cpu, gfsmith2_lane a, gfsmith2_lane table);
//:
/* Replaces each slot of 32 bits by the slot of a linear table that its low two bits name. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_pick(int cpu, gfsmith2_lane a, gfsmith2_lane table);
//:
/* Shifts each word left by the same word of `bits`. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shl_by(int cpu, gfsmith2_lane a, gfsmith2_lane bits);
//:
/* Shifts each word right by the same word of `bits`. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_shr_by(int cpu, gfsmith2_lane a, gfsmith2_lane bits);
//:
/* Entry i of a row of a table. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_row(int cpu, const uint64_t *row, size_t i);

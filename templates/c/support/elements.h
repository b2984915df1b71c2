//: SHORT
/*
 * A short operation that users call. gcc makes it an error to force one into a caller that has
 * another `target`, so there it is only offered.
 */
#ifdef __clang__
#define GFSMITH2_SHORT GFSMITH2_INLINE
#else
#define GFSMITH2_SHORT GFSMITH2_API
#endif

//: ASSIGN
/* to = from, for two elements. A compiler may call memcpy to assign a structure. */
#define GFSMITH2_ASSIGN(to, from) for (size_t at = 0; at < sizeof (to).w / sizeof (to).w[0]; at++) (to).w[at] = (from).w[at]

//: MASKS
/* 1 for zero, else 0, without a branch. */
GFSMITH2_INLINE int gfsmith2_is_zero(uint64_t a) { return (int)(~(a | (0 - a)) >> 63); }

/* All ones for 1 and zero for 0. `volatile` keeps a compiler from branching on the mask. */
GFSMITH2_INLINE uint64_t gfsmith2_mask(int bit)
{
    volatile uint64_t mask = 0 - (uint64_t)bit;
    return mask;
}

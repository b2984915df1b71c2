//: BYTES
/* Copies bytes. Only a hosted program is sure to have memcpy. */
GFSMITH2_INLINE void gfsmith2_copy(void *to, const void *from, size_t bytes)
{
#if defined(GFSMITH2_VECTORS) && __STDC_HOSTED__
    __builtin_memcpy(to, from, bytes);
#else
    for (size_t i = 0; i < bytes; i++) { ((unsigned char *)to)[i] = ((const unsigned char *)from)[i]; }
#endif
}

/* Reads and writes the lanes of a register at any alignment, `stride` bytes apart. */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_read(const unsigned char *at, size_t stride)
{
    gfsmith2_lane r;
    (void)stride;
    gfsmith2_copy(&r, at, 16);
    return r;
}
GFSMITH2_INLINE void gfsmith2_write(unsigned char *at, size_t stride, gfsmith2_lane a)
{
    (void)stride;
    gfsmith2_copy(at, &a, 16);
}

//: BLOCKS
/*
 * Reads the lane at byte `first`, of which only what is below `bytes` is there. The rest reads as zero. It must inline:
 * a copy of its own has the legacy encoding, which takes a hundred nanoseconds beside a wide register.
 */
GFSMITH2_INLINE gfsmith2_lane gfsmith2_read_part(const unsigned char *at, size_t first, size_t bytes)
{
    uint64_t w[2];
    w[0] = w[1] = 0;
    if (first + 16 <= bytes) return gfsmith2_read(at + first, 0);
    if (first >= bytes) return gfsmith2_load(w, 0);
    at += first;
    bytes -= first;
#ifdef GFSMITH2_VECTORS
    /* Two pieces that may overlap go straight to registers. */
#define GFSMITH2_ENDS(size) gfsmith2_copy(w, at, size), gfsmith2_copy(w + 1, at + bytes - size, size)
    if (bytes >= 8) return GFSMITH2_ENDS(8), gfsmith2_make(w[0], w[1] >> 8 >> 8 * (15 - bytes));
    if (bytes >= 4) return GFSMITH2_ENDS(4), gfsmith2_make(w[0] | w[1] << 8 * (bytes - 4), 0);
    if (bytes >= 2) return GFSMITH2_ENDS(2), gfsmith2_make(w[0] | w[1] << 8 * (bytes - 2), 0);
    return gfsmith2_make(*at, 0);
#else
    gfsmith2_copy(w, at, bytes);
    return gfsmith2_load(w, 0);
#endif
}

GFSMITH2_INLINE void gfsmith2_write_part(unsigned char *at, size_t first, size_t bytes, gfsmith2_lane a)
{
    const unsigned char *const from = (const unsigned char *)&a;
    if (first >= bytes) return;
    at += first;
    bytes -= first;
    if (bytes >= 16) gfsmith2_write(at, 0, a);
    else if (bytes >= 8) gfsmith2_copy(at, from, 8), gfsmith2_copy(at + bytes - 8, from + bytes - 8, 8);
    else if (bytes >= 4) gfsmith2_copy(at, from, 4), gfsmith2_copy(at + bytes - 4, from + bytes - 4, 4);
    else at[0] = from[0], at[bytes / 2] = from[bytes / 2], at[bytes - 1] = from[bytes - 1];
}

/*
 * A block of a slice is one group of k lanes for each lane in a register of the kind v. These move the `bytes` of
 * it that the slice has. Elements that fit a lane can be `mixed`: go to any group, so that a load is a whole register.
 */
#define GFSMITH2_PIECE(v, k, i) (i % v##_COPIES * k + i / v##_COPIES) * 16
#define GFSMITH2_READ(v, x, slice, bytes, k, mixed) \
    if (bytes == 16 * k * v##_COPIES) \
        GFSMITH2_EACH(l, k) v##_store(x, l, \
            v##_read((const unsigned char *)(slice) + 16 * l * (mixed ? v##_COPIES : 1), mixed ? 16 : 16 * k)); \
    else if (mixed) \
        GFSMITH2_EACH(l, k) v##_store(x, l, v##_read_part((const unsigned char *)(slice), 16 * l * v##_COPIES, bytes)); \
    else \
        for (size_t i = 0; i < k * v##_COPIES; i++) \
            gfsmith2_store(x, i, gfsmith2_read_part((const unsigned char *)(slice), GFSMITH2_PIECE(v, k, i), bytes));
#define GFSMITH2_WRITE(v, x, slice, bytes, k, mixed) \
    if (bytes == 16 * k * v##_COPIES) \
        GFSMITH2_EACH(l, k) \
            v##_write((unsigned char *)(slice) + 16 * l * (mixed ? v##_COPIES : 1), mixed ? 16 : 16 * k, v##_load(x, l)); \
    else if (mixed) \
        GFSMITH2_EACH(l, k) v##_write_part((unsigned char *)(slice), 16 * l * v##_COPIES, bytes, v##_load(x, l)); \
    else \
        for (size_t i = 0; i < k * v##_COPIES; i++) \
            gfsmith2_write_part((unsigned char *)(slice), GFSMITH2_PIECE(v, k, i), bytes, gfsmith2_load(x, i));

/* The one loop over slices: runs statements on the n elements from `at`, for each block of `count`. */
#define GFSMITH2_LONG_BLOCKS(v, group, first, size, ...) \
    for (size_t at = 0, n; at < count; at += n) { \
        n = count - at < group * v##_COPIES ? count - at : group * v##_COPIES; \
        { __VA_ARGS__ } \
    }

/* Planes are as wide as a register, so their blocks are all whole. */
#define GFSMITH2_WHOLE_BLOCKS(v, group, first, size, ...) \
    for (size_t at = 0; at < count; at += group * v##_COPIES) { \
        const size_t n = group * v##_COPIES; \
        { __VA_ARGS__ } \
    }

/* For short statements whole blocks get a copy, and a long loop starts with what lies before a boundary. */
#define GFSMITH2_SHORT_BLOCKS(v, group, first, size, ...) \
    { \
        const size_t whole = group * v##_COPIES, ahead = (0 - (uintptr_t)first) % (16 * v##_COPIES); \
        size_t at = 0, part = (size & (size - 1)) == 0 && count >= 16 * whole ? ahead / size : 0; \
        do { \
            if (part > 0) { const size_t n = part; __VA_ARGS__ at += n; } \
            for (; count - at >= whole; at += whole) { const size_t n = whole; __VA_ARGS__ } \
            part = count - at; \
        } while (part > 0); \
    }

/* The back end for slices. Without a carry-less product, byte shuffles are all that they need. */
GFSMITH2_INLINE int gfsmith2_slice_cpu(int clmul)
{
#ifdef GFSMITH2_X86
    if (!clmul && gfsmith2_cpu() == GFSMITH2_SOFTWARE && gfsmith2_has(GFSMITH2_SSSE3)) return GFSMITH2_LEGACY;
#endif
#ifdef GFSMITH2_ARM
    if (!clmul) return GFSMITH2_FAST;
#endif
    (void)clmul;
    return gfsmith2_cpu();
}

//: PREFETCH
/*
 * Asks for the cache lines of a later block, which may lie past the slice. One instruction reads all the
 * inputs of a matrix in turn, so the CPU sees no stride in it.
 */
GFSMITH2_INLINE void gfsmith2_prefetch(const void *block, size_t bytes)
{
#ifdef GFSMITH2_X86
    for (size_t i = 0; i < bytes; i += 64) { __builtin_prefetch((const void *)((uintptr_t)block + 512 + i)); }
#endif
    (void)block;
    (void)bytes;
}

//: ORDER
/* Compilers know the answer. */
GFSMITH2_INLINE int gfsmith2_is_little_endian(void)
{
    const uint16_t one = 1;
    return *(const unsigned char *)&one;
}

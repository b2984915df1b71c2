/*
 * ---- Loops over slices. --------------------------------------------------------------------------
 * A kernel takes a group of elements, as they lie in memory. A block is one group for each lane in a
 * register. What is left after the last whole block is copied into one of zeros.
 */

#ifndef GFSMITH2_BLOCKS
#define GFSMITH2_BLOCKS

/* What becomes of the products: they are stored in `out`, added to it, or all summed into it. */
enum { GFSMITH2_STORE, GFSMITH2_ADD, GFSMITH2_SUM };

typedef struct {
    void *out;
    const void *a, *b;
    size_t bytes;
    int kind;
    int repeats; /* Whether b is one block, or tables, that serve for all. */
} gfsmith2_job;

GFSMITH2_INLINE gfsmith2_job gfsmith2_job_of(int kind, void *out, const void *a, const void *b, size_t bytes)
{
    gfsmith2_job job;
    job.out = out, job.a = a, job.b = b, job.bytes = bytes, job.kind = kind, job.repeats = 0;
    return job;
}

/* Runs a loop over whole blocks, and then over the rest. `room` holds three blocks. */
GFSMITH2_INLINE void gfsmith2_run(void (*loop)(gfsmith2_job), size_t block, gfsmith2_job job, uint64_t *room)
{
    const size_t rest = job.bytes % block, start = job.bytes - rest;
    unsigned char *const out = (unsigned char *)job.out;
    loop(job);
    if (rest == 0) return;
    for (size_t i = 0; i < 3 * block / 8; i++) room[i] = 0;
    gfsmith2_copy(room, (const unsigned char *)job.a + start, rest), job.a = room;
    if (!job.repeats) gfsmith2_copy(room + block / 8, (const unsigned char *)job.b + start, rest), job.b = room + block / 8;
    if (job.kind == GFSMITH2_ADD) gfsmith2_copy(room + block / 4, out + start, rest);
    if (job.kind != GFSMITH2_SUM) job.out = room + block / 4;
    job.bytes = block;
    loop(job);
    if (job.kind != GFSMITH2_SUM) gfsmith2_copy(out + start, job.out, rest);
}

/*
 * Runs statements on each block, of k lanes a group. Elements of `size` bytes that fit a lane can go to
 * any group, so their loads are whole registers.
 */
#define GFSMITH2_FOR_BLOCKS(v, k, size, ...) \
    { \
        const size_t block = 16 * k * v##_COPIES, step = size <= 16 ? 16 * v##_COPIES : 16, stride = size <= 16 ? 16 : 16 * k; \
        const size_t end = job.bytes / block * block, advance = job.repeats ? 0 : block; \
        const unsigned char *const a = (const unsigned char *)job.a, *b = (const unsigned char *)job.b; \
        for (size_t start = 0; start < end; start += block, b += advance) { \
            uint64_t x[2 * k * v##_COPIES], y[2 * k * v##_COPIES]; \
            GFSMITH2_EACH(l, k) v##_store(x, l, v##_read(a + start + l * step, stride)); \
            GFSMITH2_EACH(l, k) v##_store(y, l, v##_read(b + l * step, stride)); \
            __VA_ARGS__ \
        } \
    }

/* The loop for a kernel that gives a group, of w = k lanes. `call` sets r from x and y. */
#define GFSMITH2_ZIP(v, call, k, w, size) \
    unsigned char *const out = (unsigned char *)job.out; \
    uint64_t r[2 * w * v##_COPIES]; \
    const int adds = job.kind == GFSMITH2_ADD; \
    GFSMITH2_FOR_BLOCKS(v, k, size, call; GFSMITH2_EACH(l, w) { \
        unsigned char *const at = out + start + l * step; \
        v##_write(at, stride, adds ? v##_xor(v##_load(r, l), v##_read(at, stride)) : v##_load(r, l)); \
    })

/* The same, where b is the tables of a linear map. A copy of them can stay in registers. */
#define GFSMITH2_MAP(v, call, k, w, size) \
    uint64_t tables[4 * k * k]; \
    gfsmith2_copy(tables, job.b, sizeof tables); \
    { GFSMITH2_ZIP(v, call, k, w, size) }

/* The loop for a kernel that gives a sum, of w lanes. */
#define GFSMITH2_DOT(v, call, k, w, size) \
    uint64_t r[2 * w * v##_COPIES], *const out = (uint64_t *)job.out; \
    v##_lane sum[w]; \
    GFSMITH2_EACH(l, w) sum[l] = v##_make(0, 0); \
    GFSMITH2_FOR_BLOCKS(v, k, size, call; GFSMITH2_EACH(l, w) sum[l] = v##_xor(sum[l], v##_load(r, l));) \
    GFSMITH2_EACH(l, w) v##_store(r, l, sum[l]); \
    for (size_t i = 0; i < w * v##_COPIES; i++) \
        gfsmith2_store(out, i / v##_COPIES, gfsmith2_xor(gfsmith2_load(out, i / v##_COPIES), gfsmith2_load(r, i)));

#define GFSMITH2_COPY(f, backend, ...) \
    void f(gfsmith2_job job) { const int cpu = backend; (void)cpu; { __VA_ARGS__ } }

/* The back end for slices. Without a carry-less product, byte shuffles are all that they need. */
GFSMITH2_INLINE int gfsmith2_slice_cpu(int clmul)
{
#if defined(GFSMITH2_X86)
    if (!clmul && gfsmith2_cpu() == GFSMITH2_SOFTWARE && gfsmith2_has(GFSMITH2_SSSE3)) return GFSMITH2_LEGACY;
#elif defined(GFSMITH2_ARM)
    if (!clmul) return GFSMITH2_FAST;
#endif
    (void)clmul;
    return gfsmith2_cpu();
}

#ifdef GFSMITH2_PAIRS
#define GFSMITH2_PAIR_COPIES(f, ...) \
    GFSMITH2_API GFSMITH2_AVX2 GFSMITH2_COPY(f##_pairs, GFSMITH2_FAST, __VA_ARGS__) \
    GFSMITH2_API GFSMITH2_AVX2 GFSMITH2_COPY(f##_split, GFSMITH2_SPLIT, __VA_ARGS__)
/* A kernel that mostly shifts and shuffles gains from pairs even without VPCLMULQDQ. */
#define GFSMITH2_TRY_PAIRS(f, k) \
    if (GFSMITH2_HAS_PAIRS(f##_CLMUL)) gfsmith2_run(f##_pairs, 32 * k, job, room); \
    else if (f##_SPLITS != 0 && GFSMITH2_HAS_PAIRS(0) && gfsmith2_cpu() == GFSMITH2_FAST) gfsmith2_run(f##_split, 32 * k, job, room); \
    else
#else
#define GFSMITH2_PAIR_COPIES(f, ...)
#define GFSMITH2_TRY_PAIRS(f, k)
#endif

#ifdef GFSMITH2_TUNED
#define GFSMITH2_COPIES(f, ...) \
    GFSMITH2_API GFSMITH2_TUNED GFSMITH2_COPY(f##_fast, GFSMITH2_FAST, __VA_ARGS__) \
    GFSMITH2_API GFSMITH2_COPY(f##_rest, gfsmith2_slice_cpu(f##_CLMUL), __VA_ARGS__)
#define GFSMITH2_PICK(f) (gfsmith2_slice_cpu(f##_CLMUL) == GFSMITH2_FAST ? f##_fast : f##_rest)
#else
#define GFSMITH2_COPIES(f, ...) GFSMITH2_API GFSMITH2_COPY(f##_rest, GFSMITH2_SOFTWARE, __VA_ARGS__)
#define GFSMITH2_PICK(f) f##_rest
#endif

/* Defines f, which does a job with one of the loops above, in the widest registers. */
#define GFSMITH2_SLICES(f, loop, call, pair_call, k, w, size, clmul, splits) \
    enum { f##_CLMUL = clmul, f##_SPLITS = splits }; \
    GFSMITH2_PAIR_COPIES(f, loop(gfsmith2_pair, pair_call, k, w, size)) \
    GFSMITH2_COPIES(f, loop(gfsmith2, call, k, w, size)) \
    GFSMITH2_API void f(gfsmith2_job job) \
    { \
        uint64_t room[12 * k]; \
        GFSMITH2_TRY_PAIRS(f, k) gfsmith2_run(GFSMITH2_PICK(f), 16 * k, job, room); \
    }

#endif /* GFSMITH2_BLOCKS */

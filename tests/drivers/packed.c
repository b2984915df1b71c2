/*
 * Does all that a packed type can, and compares each lane with the same work on elements. FIELDS lists the
 * prefixes. With SECRET the operands are undefined to valgrind, until a result is compared.
 */

#include <stdio.h>
#include <string.h>

#ifdef SECRET
void mark_secret(void *at, size_t bytes);
void mark_public(void *at, size_t bytes);
#else
#define mark_secret(at, bytes) (void)(at)
#define mark_public(at, bytes) (void)(at)
#endif

/* More than one batch of inverses, and an odd number. */
enum { BLOCKS = 19 };

static void equal(void *found, void *expected, size_t bytes, const char *field, const char *name)
{
    mark_public(found, bytes);
    mark_public(expected, bytes);
    if (memcmp(found, expected, bytes) != 0) printf("%s is wrong for %s\n", name, field);
}

/* Runs `work` on the blocks z, which start as x, and `each` on every element c[i], which starts as a[i]. */
#define STEP(f, name, blocks, work, each) \
    memcpy(z, x, sizeof x), memcpy(c, a, sizeof a), work; \
    for (i = 0; i < blocks * f##_packed_LANES; i++) { each; } \
    f##_packed_unpack_slice(found, z, i); \
    equal(found, c, i * sizeof *c, #f, name);

#define CHECK(f, p) \
    static void check_##f(void) \
    { \
        enum { L = f##_packed_LANES, ALL = BLOCKS * L, COUNT = ALL - L / 2 }; \
        static f##_t a[ALL], b[ALL], c[ALL], found[ALL]; \
        static f##_packed_t x[BLOCKS], z[BLOCKS]; \
        /* These blocks start off a boundary of any register. */ \
        static struct { f##_t before; f##_packed_t blocks[BLOCKS]; } shifted; \
        f##_packed_t *const y = shifted.blocks; \
        f##_t r[2], term, sum, total; \
        uint64_t state = 1; \
        size_t i; \
        int verdicts[2], expected[2] = { 1, 0 }; \
        for (i = 0; i < 2 * COUNT; i++) { \
            uint32_t coords[f##_DEGREE]; \
            for (size_t k = 0; k < f##_DEGREE; k++) { \
                state = state * 0x5851f42d4c957f2du + 1; \
                coords[k] = i % 37 == 0 ? p - 1 : i % 37 == 3 ? 0 : (uint32_t)(state >> 32) % p; \
            } \
            f##_from_coords((i % 2 ? b : a) + i / 2, coords); \
        } \
        mark_secret(a, sizeof a), mark_secret(b, sizeof b); \
        r[0] = a[5], r[1] = b[6]; \
        memset(x, 1, sizeof x); \
        f##_packed_pack_slice(x, a, COUNT), f##_packed_pack_slice(y, b, COUNT); \
        f##_packed_unpack_slice(found, y, COUNT); \
        memcpy(c, b, sizeof b), equal(found, c, COUNT * sizeof *c, #f, "unpack_slice"); \
        STEP(f, "add", 1, f##_packed_add(z, x, y), f##_add(c + i, a + i, b + i)) \
        STEP(f, "sub", 1, f##_packed_sub(z, y, z), f##_sub(c + i, b + i, a + i)) \
        STEP(f, "neg", 1, f##_packed_neg(z, y), f##_neg(c + i, b + i)) \
        STEP(f, "mul", 1, f##_packed_mul(z, y, z), f##_mul(c + i, a + i, b + i)) \
        STEP(f, "square", 1, f##_packed_square(z, y), f##_square(c + i, b + i)) \
        STEP(f, "inv", 1, f##_packed_inv(z, y), f##_inv(c + i, b + i)) \
        STEP(f, "splat", 1, f##_packed_splat(z, r), c[i] = r[0]) \
        STEP(f, "sub_scalar", 1, f##_packed_sub_scalar(z, y, r), f##_sub(c + i, b + i, r)) \
        STEP(f, "mul_scalar", 1, f##_packed_mul_scalar(z, y, r), f##_mul(c + i, b + i, r)) \
        STEP(f, "add_assign_slice", BLOCKS, f##_packed_add_assign_slice(z, y, BLOCKS), f##_add(c + i, a + i, b + i)) \
        STEP(f, "mul_assign_slice", BLOCKS, f##_packed_mul_assign_slice(z, y, BLOCKS), f##_mul(c + i, a + i, b + i)) \
        STEP(f, "scale_slice", BLOCKS, f##_packed_scale_slice(z, r, BLOCKS), f##_mul(c + i, a + i, r)) \
        STEP(f, "mul_add_slice", BLOCKS, f##_packed_mul_add_slice(z, y, r, BLOCKS), \
            f##_mul(&term, b + i, r); f##_add(c + i, a + i, &term)) \
        STEP(f, "inv_slice", BLOCKS, f##_packed_inv_slice(z, BLOCKS), f##_inv(c + i, a + i)) \
        STEP(f, "far", BLOCKS, f##_packed_far_slices(z, z, BLOCKS), f##_far(c + i, a + i)) \
        f##_zero(&total); \
        STEP(f, "mixed", BLOCKS, f##_packed_mixed_slices(z, &sum, x, y, r, BLOCKS), \
            f##_mixed(c + i, &term, a + i, b + i, r); f##_add(&total, &total, &term)) \
        equal(&sum, &total, sizeof sum, #f, "the sum of mixed"), f##_zero(&total); \
        STEP(f, "gated", BLOCKS, f##_packed_gated_slices(z, &sum, z, y, BLOCKS), \
            f##_gated(c + i, &term, a + i, b + i); f##_add(&total, &total, &term)) \
        equal(&sum, &total, sizeof sum, #f, "the sum of gated"); \
        STEP(f, "layer_blocks", 8, (f##_packed_layer_blocks(z, 8, 2, r), f##_layer_blocks(c, 8 * L, 2 * L, r)), (void)0) \
        f##_packed_dot(&sum, x, y, BLOCKS), f##_dot(&total, a, b, ALL); \
        equal(&sum, &total, sizeof sum, #f, "dot"); \
        f##_packed_sum(&sum, x), f##_packed_dot(&total, x, y, 0); \
        for (i = 0; i < L; i++) { f##_add(&total, &total, a + i); } \
        equal(&sum, &total, sizeof sum, #f, "sum"); \
        z[0] = x[0], verdicts[0] = f##_packed_eq(z, x), verdicts[1] = f##_packed_eq(x, x + 1); \
        equal(verdicts, expected, sizeof verdicts, #f, "eq"); \
        puts("done"); \
    }
FIELDS(CHECK)

#define CALL(f, p) check_##f();

int main(void)
{
    puts(f0_backend());
    FIELDS(CALL)
#ifdef TWICE
    HIDE_AVX512;
    FIELDS(CALL)
#endif
    return 0;
}

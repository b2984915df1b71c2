/*
 * Runs each operation on secret operands, and prints valgrind's count of errors for each field. The
 * headers and FIELDS are put before this text.
 */

#include <stdio.h>

void mark_secret(void *at, size_t bytes);
unsigned count_errors(void);

/* Marking a result keeps the compiler from dropping it. */
#define KEEP(x) mark_secret(&(x), sizeof(x))

/* What only characteristic 2 has. */
#define ROOTS(f) (f##_sqrt(&r[3], a), (uint32_t)f##_solve_quadratic(&r[10], a))
#define ODD(f) 0

#define RUN(f, roots) \
    static void run_##f(void) \
    { \
        enum { COUNT = f##_DEGREE <= 32 ? 601 : 37 }; \
        static f##_t a[COUNT], b[COUNT], r[COUNT]; \
        const unsigned before = count_errors(); \
        f##_wide_t wide; \
        uint8_t bytes[f##_BYTES]; \
        uint32_t coords[f##_DEGREE], answers[6]; \
        uint64_t exponent = 5; \
        for (size_t i = 0; i < COUNT; i++) f##_from_hex(&a[i], "6"), f##_from_hex(&b[i], "b"); \
        KEEP(a), KEEP(b), KEEP(exponent); \
        f##_add(&r[0], a, b), f##_mul(&r[1], a, b), f##_square(&r[2], a), f##_sub(&r[13], a, b); \
        f##_div(&r[4], a, b), f##_pow(&r[5], a, exponent), f##_frobenius(&r[6], a, 3), f##_mul_c(&r[7], a); \
        f##_mul_wide(&wide, a, b), f##_reduce(&r[8], &wide), f##_dot(&r[9], a, b, COUNT); \
        answers[0] = f##_trace(a), answers[1] = (uint32_t)f##_is_zero(a), answers[2] = (uint32_t)f##_eq(a, b); \
        answers[3] = roots(f); \
        f##_to_bytes(bytes, a), answers[4] = (uint32_t)f##_from_bytes(&r[11], bytes); \
        f##_pow_le_bytes(&r[14], b, bytes, f##_BYTES), f##_frobenius(&r[15], a, f##_DEGREE - 2); \
        f##_to_coords(coords, a), answers[5] = (uint32_t)f##_from_coords(&r[12], coords); \
        KEEP(r), KEEP(answers); \
        f##_mul_slices(r, a, b, COUNT), f##_add_assign_slice(r, b, COUNT), f##_scale_slice(r, b, COUNT); \
        f##_mul_add_slice(r, a, b, COUNT), f##_inv_slice(r, COUNT), KEEP(r); \
        f##_mul_matrices(r, a, b, 5, 3, 7), answers[0] = (uint32_t)f##_row_reduce(r, 3, 7), KEEP(r), KEEP(answers); \
        f##_gated_slices(r, a, b, COUNT), KEEP(r); \
        printf("%u\n", count_errors() - before); \
    }
FIELDS(RUN)

int main(void)
{
#define CALL(f, roots) run_##f();
    FIELDS(CALL)
    return 0;
}

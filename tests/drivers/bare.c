/*
 * The field `f` on a CPU with no library, under qemu-user. The input is a mode, and then a byte for each coordinate
 * of two operands. The output is a number of 32 bits. With MAP, the header m.h maps a subfield into `f`.
 */

#ifdef SELF_TEST
#include "f_test.c"
#else
#include "f.h"
#endif
#ifdef MAP
#include "m.h"
#endif

#ifdef __riscv
enum { READ = 63, WRITE = 64, EXIT = 93 };
#define CALL "ecall"
#define REGISTERS(number, first, second, third) \
    register long n __asm__("a7") = number, x __asm__("a0") = first, y __asm__("a1") = second, z __asm__("a2") = third
#else
enum { READ = 3, WRITE = 4, EXIT = 1 };
#define CALL "push {r7}; mov r7, r3; svc 0; pop {r7}"
#define REGISTERS(number, first, second, third) \
    register long n __asm__("r3") = number, x __asm__("r0") = first, y __asm__("r1") = second, z __asm__("r2") = third
#endif

static void kernel(long number, long first, const volatile void *second, long third)
{
    REGISTERS(number, first, (long)second, third);
    __asm__ volatile(CALL : "+r"(x) : "r"(n), "r"(y), "r"(z) : "memory");
}

enum { COUNT = 5, PAINTED = 4000 };
static f_t a[COUNT], b[COUNT], r[COUNT];
static uint32_t coords[f_DEGREE];
static volatile uint32_t result;

static void nothing(f_t *out, const f_t *x, const f_t *y) { (void)out, (void)x, (void)y; }
void product(f_t *out, const f_t *x, const f_t *y);
#ifdef ALONG
/* ALONG is a call on these slices, to be counted in the place of the product. */
static f_t first[256] __attribute__((aligned(4))), second[256] __attribute__((aligned(4)));
void product(f_t *out, const f_t *x, const f_t *y) { (void)out, (void)x, (void)y, ALONG; }
#else
void product(f_t *out, const f_t *x, const f_t *y) { f_mul(out, x, y); }
#endif

#ifdef EVERYTHING
static uint8_t bytes[f_BYTES];
static f_wide_t wide;
static f_t *outputs[1] = { r };
static const f_t *inputs[2] = { a, b };

/* Each is a function of its own, so that their frames do not add up. */
#ifdef f_CHARACTERISTIC
#define BINARY(EACH)
#else
#define BINARY(EACH) EACH(sqrt, f_sqrt(r, a)) EACH(solve, result = (uint32_t)f_solve_quadratic(r, a))
#endif
#ifdef FORMULAS
#define OWN(EACH) \
    EACH(formula, f_long(r, r + 1, a, b, a + 1)) EACH(pass, f_long_slices(r, r + 4, a, b, a + 1, 2)) \
    EACH(layer, f_layer_blocks(r, 4, 1, b))
#else
#define OWN(EACH)
#endif
#ifdef MAP
static uint8_t small[m_SOURCE_BYTES];
#define MAPS(EACH) \
    EACH(down, result = (uint32_t)(m_back(small, bytes) + m_norm(small, bytes) + m_trace(small, bytes))) \
    EACH(up, result = (uint32_t)(m_scale(bytes, bytes, small) + m_forward(bytes, small)))
#else
#define MAPS(EACH)
#endif
#ifdef f_packed_LANES
static f_packed_t blocks[2];
#define PACKED(EACH) \
    EACH(pack, (f_packed_pack_slice(blocks, a, 2), f_packed_splat(blocks + 1, b))) \
    EACH(lanes, (f_packed_mul(blocks, blocks, blocks + 1), f_packed_mul_add_slice(blocks, blocks + 1, a, 1))) \
    EACH(invert, (f_packed_inv(blocks, blocks), f_packed_layer_blocks(blocks, 2, 1, b))) \
    EACH(unpack, (f_packed_dot(r, blocks, blocks + 1, 1), f_packed_unpack_slice(r, blocks, 2)))
#else
#define PACKED(EACH)
#endif
#define OPERATIONS(EACH) \
    EACH(sums, (f_add(r, a, b), f_sub(r, r, b), f_neg(r, r))) EACH(mul, f_mul(r, a, b)) EACH(square, f_square(r, a)) \
    EACH(div, f_div(r, a, b)) EACH(pow, f_pow_le_bytes(r, a, bytes, 1)) EACH(frobenius, f_frobenius(r, a, 1003)) \
    EACH(tests, result = f_trace(a) + (uint32_t)(f_eq(a, b) + f_is_zero(a))) EACH(constant, f_mul_c(r, a)) \
    EACH(wide, (f_mul_wide(&wide, a, b), f_wide_add(&wide, &wide, &wide), f_reduce(r, &wide))) \
    EACH(slices, (f_mul_slices(r, a, b, 2), f_mul_add_slice(r, a, b, 2), f_dot(r, a, b, 2))) \
    EACH(inverses, f_inv_slice(a, COUNT)) EACH(matrix, f_mul_matrix_slices(outputs, 1, b, inputs, 2, 1)) \
    EACH(matrices, (f_mul_matrices(r, a, b, 2, 2, 2), result = (uint32_t)f_row_reduce(r, 2, 2))) \
    EACH(bytes, (f_to_be_bytes(bytes, a), result = (uint32_t)f_from_bytes(r, bytes), f_to_coords(coords, r))) \
    EACH(zeros, result = (uint32_t)(f_is_zero(a) + f_is_zero(b))) BINARY(EACH) OWN(EACH) MAPS(EACH) PACKED(EACH)
#define DEFINE(name, call) static __attribute__((noinline)) void run_##name(void) { call; }
#define RUN(name, call) run_##name();
OPERATIONS(DEFINE)

/* Returns the bytes of stack that the deepest operation took. */
static __attribute__((noinline)) uint32_t everything(void)
{
    volatile uint32_t here = 0;
    volatile uint32_t *const volatile top = &here;
    uint32_t depth = PAINTED;
    for (int i = 16; i <= PAINTED; i++) top[-i] = 0xdeadbeefu;
    f_to_bytes(bytes, b);
    OPERATIONS(RUN)
    while (top[-(int)depth] == 0xdeadbeefu) depth--;
    return 4 * depth;
}
#endif

void _start(void);
void _start(void)
{
    static void (*const volatile calls[2])(f_t *, const f_t *, const f_t *) = { nothing, product };
    static volatile uint8_t input[1 + 2 * f_DEGREE];
    kernel(READ, 0, input, sizeof input);
    for (size_t k = 0; k < 2; k++) {
        for (size_t i = 0; i < f_DEGREE; i++) {
            coords[i] = input[1 + k * f_DEGREE + i];
#ifdef f_CHARACTERISTIC
            /* The top bit stands for p - 1. */
            volatile uint32_t is_top = 0 - (coords[i] >> 7);
            coords[i] = (coords[i] & 1) | (is_top & (f_CHARACTERISTIC - 1));
#else
            coords[i] = (coords[i] | coords[i] >> 7) & 1;
#endif
        }
        for (f_t *at = k ? b : a, *end = at + COUNT; at < end; at++) f_from_coords(at, coords);
    }
    calls[input[0] & 1](r, a, b);
#ifdef SELF_TEST
    if (input[0] == 2) result = (uint32_t)f_self_test();
#endif
#ifdef EVERYTHING
    if (input[0] >= 4) result = everything();
#endif
    kernel(WRITE, 1, &result, sizeof result);
    kernel(EXIT, 0, 0, 0);
}

/* Answers the suite's questions. The headers and FIELDS are put before this text. */

#undef NDEBUG
#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

static void show_bytes(const uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) printf("%02x", bytes[i]);
    putchar(' ');
}

/* Each function on slices against the scalar product, with a rest, and off any alignment. */
#define SLICES(f) \
    static void check_slices_##f(const f##_t *a, const f##_t *b) \
    { \
        enum { COUNT = f##_DEGREE <= 32 ? 601 : 37 }; \
        static f##_t y[COUNT + 1], *const x = y + 1, products[COUNT], out[COUNT]; \
        f##_t r, sum; \
        f##_wide_t wide, term; \
        y[0] = *a, f##_zero(&sum); \
        for (size_t i = 0; i < COUNT; i++) multiply_##f(&x[i], &y[i], b), f##_add(&x[i], &x[i], a); \
        x[2] = sum, x[3] = *a; \
        for (size_t i = 0; i < COUNT; i++) multiply_##f(&products[i], &x[i], &y[i]), f##_add(&sum, &sum, &products[i]); \
        f##_mul_slices(out, x, y, COUNT), assert(memcmp(out, products, sizeof out) == 0); \
        f##_dot(&r, x, y, COUNT), assert(f##_eq(&r, &sum)); \
        f##_wide_zero(&wide); \
        for (size_t i = 0; i < COUNT; i++) f##_mul_wide(&term, &x[i], &y[i]), f##_wide_add(&wide, &wide, &term); \
        f##_reduce(&r, &wide), assert(f##_eq(&r, &sum)); \
        for (size_t i = 0; i < COUNT; i++) f##_neg(&products[i], &products[i]); \
        f##_mul_add_slice(out, x, b, COUNT), f##_add_assign_slice(out, products, COUNT), f##_scale_slice(out, a, COUNT); \
        for (size_t i = 0; i < COUNT; i++) multiply_##f(&r, &x[i], b), multiply_##f(&r, &r, a), assert(f##_eq(&r, &out[i])); \
        memcpy(out, x, sizeof out), f##_inv_slice(out, COUNT), assert(f##_is_zero(&out[2])); \
        f##_mul_assign_slice(out, x, COUNT), f##_one(&r); \
        for (size_t i = 0; i < COUNT; i++) assert(f##_eq(&out[i], f##_is_zero(&x[i]) ? &x[i] : &r)); \
        check_matrix_##f(x, y), check_matrices_##f(x, y); \
    }

/* Seven outputs from three inputs, twice. */
#define MATRIX(f) \
    static void check_matrix_##f(const f##_t *x, const f##_t *entries) \
    { \
        enum { LENGTH = f##_DEGREE <= 32 ? 99 : 5 }; \
        static f##_t rows[7][LENGTH]; \
        f##_t *outputs[7], sum, term; \
        const f##_t *inputs[3]; \
        for (size_t i = 0; i < 7; i++) outputs[i] = rows[i], inputs[i % 3] = x + i % 3; \
        f##_mul_matrix_slices(outputs, 7, entries, inputs, 3, LENGTH); \
        f##_mul_add_matrix_slices(outputs, 7, entries + 5, inputs, 3, LENGTH); \
        for (size_t i = 0; i < 7 * LENGTH; i++) { \
            f##_zero(&sum); \
            for (size_t j = 0; j < 3; j++) { \
                f##_add(&term, &entries[i % 7 * 3 + j], &entries[i % 7 * 3 + j + 5]); \
                multiply_##f(&term, &term, &inputs[j][i / 7]), f##_add(&sum, &sum, &term); \
            } \
            assert(f##_eq(&sum, &rows[i % 7][i / 7])); \
        } \
    }

/* Products of each kind of shape, and a system whose solution is known and whose first pivot is zero. */
#define MATRICES(f) \
    static void check_matrices_##f(const f##_t *x, const f##_t *y) \
    { \
        enum { LONG = f##_DEGREE <= 32 ? 70 : 7 }; \
        static const size_t shapes[][3] = { { 5, 3, LONG }, { 3, LONG, 1 }, { 2, 13, 2 }, { 1, 0, 2 } }; \
        static f##_t out[5 * LONG], reduced[12], mixer[9]; \
        f##_t sum, term; \
        for (size_t s = 0; s < 4; s++) { \
            const size_t rows = shapes[s][0], inner = shapes[s][1], columns = shapes[s][2]; \
            f##_mul_matrices(out, x, y, rows, inner, columns); \
            for (size_t at = 0; at < rows * columns; at++) { \
                f##_zero(&sum); \
                for (size_t j = 0; j < inner; j++) \
                    multiply_##f(&term, &x[at / columns * inner + j], &y[j * columns + at % columns]), f##_add(&sum, &sum, &term); \
                assert(f##_eq(&sum, &out[at])); \
            } \
        } \
        for (size_t i = 0; i < 3; i++) f##_one(&reduced[5 * i]), reduced[4 * i + 3] = x[5 + i], mixer[6 + i] = y[5 + i]; \
        f##_one(&mixer[4]), mixer[5] = y[1], mixer[0] = mixer[1] = mixer[3]; \
        mixer[2] = mixer[6] = f##_is_zero(&x[4]) ? mixer[4] : x[4]; \
        f##_mul_matrices(out, mixer, reduced, 3, 3, 4); \
        assert(f##_row_reduce(out, 3, 4) && memcmp(out, reduced, sizeof reduced) == 0); \
        memcpy(mixer, mixer + 6, 3 * sizeof *mixer), memcpy(out, mixer, sizeof mixer); \
        assert(!f##_row_reduce(out, 3, 3)); \
    }

/* One copy of the inlined product is enough. */
#define MULTIPLY(f) \
    static void product_##f(f##_t *r, const f##_t *a, const f##_t *b) { f##_mul(r, a, b); } \
    static void (*volatile multiply_##f)(f##_t *, const f##_t *, const f##_t *) = product_##f;
FIELDS(MULTIPLY)
FIELDS(MATRIX)
FIELDS(MATRICES)
FIELDS(SLICES)

/* r is the square of a. */
#ifdef ODD
#define ROOTS(f) f##_frobenius(&s, &a, 1), f##_pow(&r, &a, f##_CHARACTERISTIC), assert(f##_eq(&r, &s));
#else
#define ROOTS(f) \
    f##_frobenius(&s, &a, 1), assert(f##_eq(&r, &s)); \
    f##_frobenius(&s, &s, f##_DEGREE - 1), assert(f##_eq(&s, &a)); \
    f##_sqrt(&s, &r), assert(f##_eq(&s, &a)); \
    f##_add(&r, &r, &a), assert(f##_solve_quadratic(&s, &r)); \
    f##_add(&s, &s, &a), f##_one(&r), assert(f##_is_zero(&s) || f##_eq(&s, &r)); \
        assert(f##_solve_quadratic(&s, &a) == !f##_trace(&a));
#endif

/* Each operation writes over an operand, since arguments may alias. */
#define ANSWER(f) \
    static void show_##f(const f##_t *a) \
    { \
        char text[f##_HEX_SIZE]; \
        f##_to_hex(text, a); \
        printf("%s ", text); \
    } \
    static void answer_##f(const char *a_text, const char *b_text, uint64_t exponent) \
    { \
        f##_t a, b, r, s; \
        uint8_t bytes[f##_BYTES]; \
        uint32_t coords[f##_DEGREE]; \
        assert(f##_from_hex(&a, a_text) && f##_from_hex(&b, b_text)); \
        check_slices_##f(&a, &b); \
        f##_one(&r), show_##f(&r); \
        r = a, f##_add(&r, &r, &b), show_##f(&r); \
        f##_sub(&r, &r, &b), assert(f##_eq(&r, &a)); \
        r = a, f##_mul(&r, &r, &b), show_##f(&r); \
        s = b, f##_mul(&s, &a, &s), assert(f##_eq(&r, &s)); \
        r = a, f##_square(&r, &r), show_##f(&r); \
        ROOTS(f) \
        r = a, f##_inv(&r, &r), show_##f(&r); \
        r = a, f##_pow(&r, &r, exponent), show_##f(&r); \
        printf("%" PRIu32 " ", f##_trace(&a)); \
        f##_to_bytes(bytes, &a), show_bytes(bytes, f##_BYTES); \
        assert(f##_from_bytes(&r, bytes) && f##_eq(&r, &a)); \
        f##_to_be_bytes(bytes, &a), show_bytes(bytes, f##_BYTES); \
        assert(f##_from_be_bytes(&r, bytes) && f##_eq(&r, &a)); \
        f##_to_coords(coords, &a); \
        assert(f##_from_coords(&r, coords) && f##_eq(&r, &a)); \
        for (size_t i = 0; i < f##_DEGREE; i++) printf("%" PRIu32, coords[i]); \
        putchar('\n'); \
    }
FIELDS(ANSWER)

#define ENTRY(f) answer_##f,
static void (*const answers[])(const char *, const char *, uint64_t) = {FIELDS(ENTRY)};

int main(void)
{
    static char a[1100], b[1100];
    unsigned index;
    uint64_t exponent;
#ifdef QUESTIONS
    /* They are for a CPU with GFNI. The second round hides its AVX-512, to run the 256-bit copies. */
    for (int round = 0; round < 2; round++, HIDE_AVX512) {
        puts(f0_backend());
        for (const char *line = QUESTIONS; *line; line = strchr(line, '\n') + 1) {
            if (sscanf(line, "%u %1099s %1099s %" SCNu64, &index, a, b, &exponent) != 4) return 1;
            answers[index](a, b, exponent);
        }
    }
#else
    puts(f0_backend());
    while (scanf("%u %1099s %1099s %" SCNu64, &index, a, b, &exponent) == 4) answers[index](a, b, exponent);
#endif
    return 0;
}

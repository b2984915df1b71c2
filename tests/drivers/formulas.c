/* Checks each form of some formulas of the field `f`. Uses of FORMULA, and `main`, are appended to this text. */

#include <assert.h>
#include <stdio.h>

#include "f.h"

enum { MOST = 140 };
static f_t inputs[5][MOST], outputs[3][MOST], expected[MOST][3], values[3 * MOST];

/* The densest element first, and a zero now and then. */
static void fill(void)
{
#ifdef f_CHARACTERISTIC
    const uint32_t p = f_CHARACTERISTIC;
#else
    const uint32_t p = 2;
#endif
    uint32_t coords[f_DEGREE];
    uint64_t state = 1;
    for (size_t i = 0; i < 5 * MOST; i++) {
        for (size_t j = 0; j < f_DEGREE; j++) {
            state = state * 6364136223846793005u + 1442695040888963407u;
            coords[j] = i % 11 == 0 ? p - 1 : i % 11 == 7 ? 0 : (uint32_t)(state >> 32) % p;
        }
        assert(f_from_coords(&inputs[i / MOST][i % MOST], coords));
    }
}

/* r = k times one. */
static inline __attribute__((unused)) void integer(f_t *r, uint32_t k)
{
    f_t one;
    f_one(&one), f_zero(r);
    for (int i = 32; i-- > 0;) {
        f_add(r, r, r);
        if (k >> i & 1) f_add(r, r, &one);
    }
}

#define BARE(...) __VA_ARGS__
#define FORMULA(name, operands, count_of_inputs, places, are_sums, steps, single, slices, is_layer, blocks) \
    static const size_t name##_places[] = { BARE places }, name##_sums[] = { BARE are_sums }; \
    enum { name##_RESULTS = sizeof name##_places / sizeof(size_t) }; \
    static void name##_reference(f_t *r, size_t i, size_t scalar) \
    { \
        f_t v[20]; \
        for (size_t k = 0; k < count_of_inputs; k++) v[k] = inputs[k][k < operands ? i : scalar]; \
        BARE steps; \
        for (size_t k = 0; k < name##_RESULTS; k++) r[k] = v[name##_places[k]]; \
    } \
    static void check_##name(void) \
    { \
        f_t *y[3] = { outputs[0], outputs[1], outputs[2] }, r[3]; \
        const f_t *x[5] = { inputs[0], inputs[1], inputs[2], inputs[3], inputs[4] }; \
        for (size_t i = 0; i < MOST; i++) name##_reference(expected[i], i, 0); \
        single; \
        for (size_t k = 0; k < name##_RESULTS; k++) assert(f_eq(y[k], &expected[0][k])); \
        for (size_t count = 0; count <= MOST; count += count < 66 ? 1 : 37) { \
            /* At odd lengths the first result takes the place of the first operand. */ \
            for (size_t i = 0; i < MOST; i++) outputs[0][i] = inputs[0][i]; \
            x[0] = count % 2 == 1 ? outputs[0] : inputs[0]; \
            slices; \
            for (size_t k = 0; k < name##_RESULTS; k++) { \
                f_zero(r); \
                for (size_t i = 0; i < count; i++) f_add(r, r, &expected[i][k]), assert(name##_sums[k] || f_eq(&y[k][i], &expected[i][k])); \
                assert(!name##_sums[k] || f_eq(y[k], r)); \
            } \
            assert(count == 0 || count == MOST || f_eq(&outputs[0][count], &inputs[0][count])); \
        } \
        for (size_t run = 1; run < MOST && is_layer; run += run < 4 ? 1 : run) { \
            const size_t count = MOST / run * run * operands; \
            for (size_t i = 0; i < count; i++) values[i] = inputs[i / run % operands][i / run / operands * run + i % run]; \
            blocks; \
            for (size_t i = 0; i < count; i++) { \
                name##_reference(r, i / run / operands * run + i % run, i / run / operands); \
                assert(f_eq(&values[i], &r[i / run % operands])); \
            } \
        } \
    }

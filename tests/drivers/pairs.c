/* Multiplies in both bases of each pair. The headers and PAIRS are put before this text. */

#include <assert.h>
#include <stdio.h>

/* The first operands have every coordinate at p - 1. */
#define CHECK(p, from, to, map) \
    for (int round = 0; round < 20; round++) { \
        from##_t x[2], product; \
        to##_t y[2]; \
        uint8_t bytes[from##_BYTES]; \
        uint32_t coords[from##_DEGREE]; \
        for (int i = 0; i < 2; i++) { \
            for (int j = 0; j < from##_DEGREE; j++) state = state * 69069 + 1, coords[j] = round == 0 ? p - 1 : (state >> 16) % p; \
            assert(from##_from_coords(&x[i], coords)); \
            from##_to_bytes(bytes, &x[i]); \
            assert(map##_forward(bytes, bytes) && to##_from_bytes(&y[i], bytes)); \
        } \
        from##_mul(&x[0], &x[0], &x[1]), to##_mul(&y[0], &y[0], &y[1]); \
        to##_to_bytes(bytes, &y[0]); \
        assert(map##_back(bytes, bytes) && from##_from_bytes(&product, bytes) && from##_eq(&product, &x[0])); \
    } \
    puts("ok");

int main(void)
{
    uint32_t state = 1;
    PAIRS
    return 0;
}

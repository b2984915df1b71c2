/* The slices of the map `up`, against its single elements and the arithmetic of `large`. */

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "large.h"
#include "up.h"

enum { MOST = 150, S = up_SOURCE_BYTES, T = up_TARGET_BYTES };

/* One byte ahead of each array takes it off any alignment. */
static uint8_t small[1 + MOST * S], values[1 + MOST * T], out[1 + MOST * T];

static large_t at(const uint8_t *bytes, size_t i)
{
    large_t r;
    assert(large_from_bytes(&r, bytes + 1 + i * T));
    return r;
}

int main(void)
{
    static large_t images[MOST];
    uint8_t one[1 + T];
    large_t x, y;
    uint32_t state = 1;
    for (size_t i = 0; i < MOST; i++) {
        do {
            for (size_t j = 0; j < S; j++) small[1 + i * S + j] = (uint8_t)((state = state * 69069 + 1) >> 24);
        } while (!up_forward(one + 1, small + 1 + i * S));
        images[i] = at(one, 0);
        do {
            for (size_t j = 0; j < T; j++) values[1 + i * T + j] = (uint8_t)((state = state * 69069 + 1) >> 24);
        } while (!large_from_bytes(&x, values + 1 + i * T));
    }
    for (size_t count = 0; count < MOST; count++) {
        memcpy(out, values, sizeof out), assert(up_embed_slice(out + 1, small + 1, count));
        for (size_t i = 0; i < count; i++) x = at(out, i), assert(large_eq(&x, &images[i]));
        x = at(out, count), y = at(values, count), assert(large_eq(&x, &y));
#ifdef EQUAL
        assert(up_restrict_slice(out + 1, out + 1, count) && memcmp(out + 1, small + 1, count * S) == 0);
#else
        large_t sum, scalar = at(values, 3);
        memcpy(out, values, sizeof out), assert(up_mul_add_subfield(out + 1, small + 1, values + 1 + 3 * T, count));
        large_zero(&sum);
        for (size_t i = 0; i < count; i++) {
            x = at(values, i), large_mul(&y, &x, &images[i]), large_add(&sum, &sum, &y);
            large_mul(&y, &scalar, &images[i]), large_add(&y, &y, &x);
            x = at(out, i), assert(large_eq(&x, &y));
        }
        assert(up_dot_subfield(one + 1, values + 1, small + 1, count));
        x = at(one, 0), assert(large_eq(&x, &sum));
#endif
    }
    puts("ok");
    return 0;
}

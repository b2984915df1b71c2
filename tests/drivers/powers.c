/* Sets powers and conjugates against plain squares and products. The header f.h and LONG are put before this text. */

#undef NDEBUG
#include <assert.h>
#include <stdio.h>

#ifndef f_CHARACTERISTIC
#define f_CHARACTERISTIC 2
#endif

static f_t plain_power(const f_t *a, const uint8_t *exponent, size_t length)
{
    f_t power;
    f_one(&power);
    for (size_t i = 8 * length; i-- > 0;) {
        f_mul(&power, &power, &power);
        if (exponent[i / 8] >> i % 8 & 1) f_mul(&power, &power, a);
    }
    return power;
}

static uint32_t scattered(size_t i) { return (uint32_t)(i + 1) * 0x9e3779b9u >> 13; }

static void check(const f_t *a, int is_dense)
{
    const size_t lengths[] = { 0, 1, f_BYTES / 2, f_BYTES, f_BYTES + 1, 2 * f_BYTES + 3 };
    const uint8_t p = f_CHARACTERISTIC;
    uint8_t exponent[2 * f_BYTES + 8];
    f_t r, s, t, expected;
    for (size_t i = 0; i < sizeof exponent; i++) exponent[i] = is_dense ? 0xff : (uint8_t)scattered(i);
    for (size_t i = 0; i < 6; i++) {
        r = *a, f_pow_le_bytes(&r, &r, exponent, lengths[i]);
        expected = plain_power(a, exponent, lengths[i]), assert(f_eq(&r, &expected));
    }
    for (size_t i = 0; i < 8; i++) exponent[i] = (uint8_t)(LONG >> 8 * i);
    expected = plain_power(a, exponent, 8);
    f_pow(&r, a, LONG), assert(f_eq(&r, &expected));
    f_pow_vartime(&r, a, LONG), assert(f_eq(&r, &expected));
    f_constant(&s, &t, a), assert(f_eq(&s, &expected));
    expected = *a;
    for (size_t k = 0; k < f_DEGREE + 3; k++) {
        r = *a, f_frobenius(&r, &r, k), assert(f_eq(&r, &expected));
        assert(k != f_DEGREE - 3 || f_eq(&t, &expected));
        expected = plain_power(&expected, &p, 1);
    }
}

int main(void)
{
    for (int kind = 0; kind < 4; kind++) {
        uint32_t coords[f_DEGREE];
        f_t a;
        for (size_t i = 0; i < f_DEGREE; i++) coords[i] = kind < 2 ? scattered(i) % f_CHARACTERISTIC : f_CHARACTERISTIC - 1;
        assert(f_from_coords(&a, coords));
        check(&a, kind % 2);
    }
    return printf("ok") < 0;
}

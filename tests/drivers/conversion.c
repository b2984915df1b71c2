/* Multiplies on both sides of the map `up`, from `Small` to `Large`. */

#include <assert.h>
#include <stdio.h>

#include "Large.h"
#include "Small.h"
#include "up.h"

static Large_t image(const Small_t *a)
{
    uint8_t bytes[Large_BYTES];
    Large_t r;
    Small_to_bytes(bytes, a);
    assert(up_forward(bytes, bytes) && Large_from_bytes(&r, bytes));
    return r;
}

int main(void)
{
    uint8_t large[Large_BYTES], small[Small_BYTES];
    Small_t a, b, ab;
    Large_t x, y, xy, r, expected;
    assert(Small_new(&a, 0x1fff) && Small_new(&b, 0x1234));
    Small_mul(&ab, &a, &b);
    x = image(&a), y = image(&b), expected = image(&ab);
    Large_mul(&xy, &x, &y);
    assert(Large_eq(&xy, &expected));

    Large_to_bytes(large, &x), Small_to_bytes(small, &b);
    assert(up_scale(large, large, small) && Large_from_bytes(&r, large) && Large_eq(&r, &xy));
    assert(up_back(small, large) && Small_from_bytes(&a, small) && Small_eq(&a, &ab));
    /* The subfield has index 11, so its elements are their own traces, and their norms are powers. */
    assert(up_trace(small, large) && Small_from_bytes(&a, small) && Small_eq(&a, &ab));
    Small_pow(&b, &ab, 11);
    assert(up_norm(small, large) && Small_from_bytes(&a, small) && Small_eq(&a, &b));

    small[1] = 0x20;
    assert(!up_forward(large, small) && Large_from_hex(&r, "2"));
    Large_to_bytes(large, &r);
    assert(!up_back(small, large));
    puts("ok");
    return 0;
}

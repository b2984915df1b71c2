/* Square roots, powers and Horner's rule, for every element of a small field `f`. */

#include <assert.h>
#include <stdio.h>

#include "f.h"

int main(void)
{
    static f_t all[1400];
    f_t r, expected;
    size_t order = 0;
    while (f_new(&all[order], order)) order++;
    for (size_t i = order; i < 1400; i++) all[i] = all[i - order];
    for (size_t i = 0; i < order; i++) {
        size_t root = 0;
        while (root < order && (f_square(&r, &all[root]), !f_eq(&r, &all[i]))) root++;
        r = all[i];
        assert(f_checked_sqrt(&r, &r) == (root < order) && f_eq(&r, &all[root]));
        for (uint64_t exponent = 0; exponent != 2 - (uint64_t)5; exponent--)
            r = all[i], f_pow_vartime(&r, &r, exponent), f_pow(&expected, &all[i], exponent), assert(f_eq(&r, &expected));
        r = expected = all[3];
        for (size_t k = 0; k < 5 * i; k++) f_add(&expected, &expected, &all[k]), f_mul(&expected, &expected, &all[i]);
        f_horner(&r, &r, all, &all[i], 5 * i), assert(f_eq(&r, &expected));
    }
    puts("ok");
    return 0;
}

/* Tests the field at start-up, and then hashes one block. A board would signal the result its own way. */

#include "gcm.h"

int gcm_self_test(void);
void _start(void);

/* Linux's exit, which qemu-user offers. */
static void stop(int status)
{
    __asm__ volatile("mov r0, %0; movs r7, #1; svc 0" : : "r"(status) : "r0");
}

void _start(void)
{
    gcm_t key, hash, expected;
    gcm_from_hex(&key, "66e94bd4ef8a2c3b884cfa59ca342b2e");
    gcm_from_hex(&hash, "0388dace60b6a392f328c2b971b2fe78");
    gcm_from_hex(&expected, "5e2ec746917062882c85b0685353deb7");
    gcm_mul(&hash, &hash, &key);
    stop(gcm_self_test() != 0 || !gcm_eq(&hash, &expected));
}

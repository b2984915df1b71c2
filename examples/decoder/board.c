/* Corrects ERRORS errors in the zero codeword, on a Cortex-M4 with no library. With -1 it only fills the tables. */

#include "decoder.h"

void _start(void);

void _start(void)
{
    static uint8_t word[LENGTH];
    int wrong = 0;
    decoder_init();
    for (int i = 0; i < ERRORS; i++) word[15 * i] = (uint8_t)(7 * i + 1);
    if (ERRORS >= 0) wrong = decode(word) != ERRORS;
    for (int i = 0; i < LENGTH; i++) wrong |= word[i] != 0;
    /* Linux's exit, which qemu-user offers. */
    __asm__ volatile("mov r0, %0; movs r7, #1; svc 0" : : "r"(wrong) : "r0");
}

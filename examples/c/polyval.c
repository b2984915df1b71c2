/* POLYVAL, the authenticator of AES-GCM-SIV. The input is a key of 16 bytes, and then the blocks. */

#include <stdio.h>

#include "gf.h"

/* 0 at the end of the input. A short block is padded with zeros. */
static int read_block(gf_t *block)
{
    uint8_t bytes[gf_BYTES] = {0};
    return fread(bytes, 1, sizeof bytes, stdin) > 0 && gf_from_bytes(block, bytes);
}

int main(void)
{
    gf_t key, block, sum;
    uint8_t digest[gf_BYTES];
    if (!read_block(&key)) {
        fputs("usage: polyval < key-and-blocks\n", stderr);
        return 2;
    }
    gf_zero(&sum);
    while (read_block(&block)) {
        gf_add(&sum, &sum, &block);
        gf_mul(&sum, &sum, &key);
    }
    gf_to_bytes(digest, &sum);
    for (size_t i = 0; i < sizeof digest; i++) printf("%02x", digest[i]);
    putchar('\n');
    return ferror(stdin) != 0;
}

/* Checks the decoder against libfec's on words with up to 20 errors, and then times both with 16. */

#define _POSIX_C_SOURCE 199309L
#include <fec.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "decoder.h"

enum { WORDS = 200 };
static uint8_t received[WORDS][LENGTH];
static void *peer;

static int by_libfec(uint8_t word[LENGTH]) { return decode_rs_char(peer, word, NULL, 0); }

/* A random codeword with this many wrong symbols. */
static void receive(uint8_t word[LENGTH], int errors)
{
    const int first = rand();
    for (int i = 0; i < LENGTH; i++) word[i] = (uint8_t)rand();
    encode_rs_char(peer, word, word + LENGTH - CHECKS);
    for (int i = 0; i < errors; i++) word[(first % LENGTH + 7 * i * (first % 2 + 1)) % LENGTH] ^= (uint8_t)(1 + rand() % 255);
}

static double least_nanoseconds(int (*decoder)(uint8_t *))
{
    double least = 1e99;
    for (int round = 0; round < 20; round++) {
        struct timespec start, end;
        uint8_t word[LENGTH];
        clock_gettime(CLOCK_MONOTONIC, &start);
        for (int i = 0; i < WORDS; i++) decoder(memcpy(word, received[i], LENGTH));
        clock_gettime(CLOCK_MONOTONIC, &end);
        const double time = (double)(end.tv_sec - start.tv_sec) * 1e9 + (double)(end.tv_nsec - start.tv_nsec);
        least = time < least ? time : least;
    }
    return least / WORDS;
}

int main(void)
{
    peer = init_rs_char(8, 0x11d, 1, 1, CHECKS, 0);
    decoder_init();
    for (int i = 0; i < 10 * WORDS; i++) {
        uint8_t ours[LENGTH], theirs[LENGTH];
        const int errors = i % 21;
        receive(ours, errors);
        memcpy(theirs, ours, LENGTH);
        if (decode(ours) != (errors > MOST_ERRORS ? -1 : errors)) return 1;
        if (errors <= MOST_ERRORS && (by_libfec(theirs) != errors || memcmp(ours, theirs, LENGTH) != 0)) return 1;
    }
    for (int i = 0; i < WORDS; i++) receive(received[i], MOST_ERRORS);
    return printf("passed: %.0f ns a word, and libfec %.0f\n", least_nanoseconds(decode), least_nanoseconds(by_libfec)) < 0;
}

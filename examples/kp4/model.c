/*
 * Corrupts codewords of RS(544, 514), and decodes them by the C functions of field.toml's formulas. Each
 * call goes into a file as one line, which the test bench of the same block then replays.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "rs.h"

enum { LENGTH = 544, CHECKS = 30, MOST_ERRORS = CHECKS / 2, WIDTH = 8, BITS = 10 };

static FILE *syndromes_file, *chien_file, *forney_file;

static rs_t element(unsigned value)
{
    const uint8_t bytes[rs_BYTES] = {(uint8_t)value, (uint8_t)(value >> 8)};
    rs_t result;
    rs_from_bytes(&result, bytes);
    return result;
}

static unsigned below(unsigned bound)
{
    static uint32_t seed = 1;
    seed = 1664525 * seed + 1013904223;
    return (seed >> 8) % bound;
}

/* sum += a * b. */
static void add_product(rs_t *sum, const rs_t *a, const rs_t *b)
{
    rs_t product;
    rs_mul(&product, a, b);
    rs_add(sum, sum, &product);
}

/* Writes an array as one bus in hex, with element 0 lowest. */
static void put(FILE *file, const rs_t *array, int count)
{
    fputc(' ', file);
    for (int bit = count * BITS - 1, digit = 0; bit >= 0; bit--) {
        uint8_t bytes[rs_BYTES];
        rs_to_bytes(bytes, &array[bit / BITS]);
        digit = 2 * digit + (bytes[bit % BITS / 8] >> bit % BITS % 8 & 1);
        if (bit % 4 == 0) {
            fprintf(file, "%x", digit);
            digit = 0;
        }
    }
}

/* A random message times the generator, which is the product of X - x^j. */
static void encode(rs_t *word)
{
    rs_t root = element(1);
    const rs_t x = element(2);
    for (int i = 0; i < LENGTH; i++) { word[i] = element(i < LENGTH - CHECKS ? below(1 << BITS) : 0); }
    for (int j = 0; j < CHECKS; j++) {
        for (int i = LENGTH - 1; i >= 0; i--) {
            rs_mul(&word[i], &word[i], &root);
            if (i > 0) { rs_add(&word[i], &word[i], &word[i - 1]); }
        }
        rs_mul(&root, &root, &x);
    }
}

static void find_syndromes(rs_t *s, const rs_t *word)
{
    memset(s, 0, CHECKS * sizeof *s);
    for (int at = LENGTH - WIDTH; at >= 0; at -= WIDTH) {
        rs_syndromes(s, s, word + at);
        fprintf(syndromes_file, "%d", at == LENGTH - WIDTH);
        put(syndromes_file, word + at, WIDTH);
        put(syndromes_file, s, CHECKS);
        fputc('\n', syndromes_file);
    }
}

/* Berlekamp and Massey's locator, and its product with the syndromes. Both start as zero. */
static void solve_key_equation(rs_t *locator, rs_t *evaluator, const rs_t *s)
{
    rs_t earlier[CHECKS + 1] = {element(1)};
    locator[0] = element(1);
    for (int n = 0, length = 0; n < CHECKS; n++) {
        rs_t discrepancy = element(0), scale, before[CHECKS + 1];
        for (int i = 0; i <= length; i++) { add_product(&discrepancy, &locator[i], &s[n - i]); }
        memmove(earlier + 1, earlier, CHECKS * sizeof *earlier);
        earlier[0] = element(0);
        memcpy(before, locator, sizeof before);
        for (int i = 0; i <= CHECKS; i++) { add_product(&locator[i], &discrepancy, &earlier[i]); }
        if (!rs_is_zero(&discrepancy) && 2 * length <= n) {
            length = n + 1 - length;
            rs_inv_or_zero(&scale, &discrepancy);
            for (int i = 0; i <= CHECKS; i++) { rs_mul(&earlier[i], &before[i], &scale); }
        }
    }
    for (int k = 0; k < MOST_ERRORS; k++) {
        for (int i = 0; i <= k; i++) { add_product(&evaluator[k], &locator[i], &s[k - i]); }
    }
}

static void correct(rs_t *word, rs_t *locator, rs_t *evaluator)
{
    rs_t l[MOST_ERRORS + 1] = {element(0)}, w[MOST_ERRORS] = {element(0)};
    for (int at = 0; at < LENGTH; at += WIDTH) {
        rs_t found[WIDTH], odd[WIDTH], omega[WIDTH], error[WIDTH];
        rs_chien(l, w, found, odd, omega, l, w, locator, evaluator);
        fprintf(chien_file, "%d", at == 0);
        put(chien_file, locator, MOST_ERRORS + 1);
        put(chien_file, evaluator, MOST_ERRORS);
        put(chien_file, l, MOST_ERRORS + 1);
        put(chien_file, w, MOST_ERRORS);
        put(chien_file, found, WIDTH);
        put(chien_file, odd, WIDTH);
        put(chien_file, omega, WIDTH);
        fputc('\n', chien_file);
        memset(locator, 0, sizeof l);
        memset(evaluator, 0, sizeof w);

        rs_forney(error, omega, odd);
        put(forney_file, omega, WIDTH);
        put(forney_file, odd, WIDTH);
        put(forney_file, error, WIDTH);
        fputc('\n', forney_file);
        for (int k = 0; k < WIDTH; k++) { add_product(&word[at + k], &found[k], &error[k]); }
    }
}

static FILE *create(const char *name)
{
    FILE *file = fopen(name, "w");
    if (file == NULL) {
        perror(name);
        exit(1);
    }
    return file;
}

int main(void)
{
    syndromes_file = create("syndromes.txt");
    chien_file = create("chien.txt");
    forney_file = create("forney.txt");
    for (int errors = 0; errors <= MOST_ERRORS; errors += 5) {
        rs_t sent[LENGTH], word[LENGTH], s[CHECKS];
        rs_t locator[CHECKS + 1] = {element(0)}, evaluator[MOST_ERRORS] = {element(0)};
        encode(sent);
        memcpy(word, sent, sizeof word);
        for (int left = errors; left > 0;) {
            const unsigned at = below(LENGTH);
            if (!rs_eq(&word[at], &sent[at])) continue;
            word[at] = element(below(1 << BITS));
            left -= !rs_eq(&word[at], &sent[at]);
        }
        find_syndromes(s, word);
        solve_key_equation(locator, evaluator, s);
        correct(word, locator, evaluator);
        if (memcmp(word, sent, sizeof word) != 0) {
            printf("FAIL: a word with %d errors is still wrong\n", errors);
            return 1;
        }
        printf("corrected %d errors\n", errors);
    }
    return (fclose(syndromes_file) | fclose(chien_file) | fclose(forney_file)) != 0;
}

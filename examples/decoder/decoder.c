/* No branch or address here depends on the word. The key equation is solved as Sarwate and Shanbhag do it. */

#include "decoder.h"

#include "rs.h"

/* Rows are padded to whole words. The state of the key equation has 3 t + 1 terms. */
enum { ROW = 256, TERMS = 3 * MOST_ERRORS + 4, EVEN = MOST_ERRORS / 2 + 1, ODD = MOST_ERRORS / 2 };
#define ALIGNED __attribute__((aligned(32)))

/* The powers of each place's locator X for the syndromes, and those of 1 / X for three polynomials. */
static rs_t for_syndromes[LENGTH * CHECKS] ALIGNED;
static rs_t for_even[EVEN * ROW] ALIGNED, for_odd[ODD * ROW] ALIGNED, for_values[MOST_ERRORS * ROW] ALIGNED;

void decoder_init(void)
{
    rs_t root, locator, inverse, power;
    rs_new(&root, 2);
    rs_one(&locator);
    for (size_t place = LENGTH; place-- > 0; rs_mul(&locator, &locator, &root)) {
        power = locator;
        for (size_t j = 0; j < CHECKS; j++, rs_mul(&power, &power, &locator)) {
            for_syndromes[place * CHECKS + j] = power;
        }
        rs_inv(&inverse, &locator);
        rs_one(&power);
        for (size_t k = 0; k <= CHECKS + MOST_ERRORS; k++, rs_mul(&power, &power, &inverse)) {
            if (k <= MOST_ERRORS) (k % 2 ? for_odd : for_even)[k / 2 * ROW + place] = power;
            if (k > CHECKS) for_values[(k - CHECKS - 1) * ROW + place] = power;
        }
    }
}

/* Turns the syndromes into t terms of the evaluator and then the locator. Returns the number of errors. */
static unsigned solve_key_equation(rs_t state[TERMS + 1])
{
    /* The state, moved down by one term, and the last state that made the locator longer. */
    rs_t rows[2 * TERMS] ALIGNED, factors[2], takes;
    rs_t *const moved = rows, *const saved = rows + TERMS;
    uint32_t slack = 0;
    rs_one(&state[3 * MOST_ERRORS]);
    rs_one(&factors[0]);
    for (size_t i = 0; i < TERMS; i++) saved[i] = state[i];
    for (size_t round = 0; round < CHECKS; round++) {
        const uint32_t grows = (uint32_t)(1 - rs_is_zero(&state[0])) & ~slack >> 31;
        factors[1] = state[0];
        for (size_t i = 0; i < TERMS; i++) moved[i] = state[i + 1];
        rs_mul_matrices(state, factors, rows, 1, 2, TERMS);
        rs_new(&takes, grows);
        rs_choose_slices(saved, moved, saved, &takes, TERMS);
        rs_choose(&factors[0], &factors[1], &factors[0], &takes);
        slack = (slack ^ (0 - grows)) + 1 - grows;
    }
    return (CHECKS - slack) / 2;
}

int decode(uint8_t word[LENGTH])
{
    rs_t *const symbols = rs_slice_from_bytes_mut(word);
    rs_t state[TERMS + 1] ALIGNED, halves[2][EVEN], even[ROW] ALIGNED, odd[ROW] ALIGNED, values[ROW] ALIGNED;
    unsigned errors, roots = 0;

    rs_mul_matrices(state, symbols, for_syndromes, 1, LENGTH, CHECKS);
    for (size_t i = CHECKS; i <= TERMS; i++) rs_zero(&state[i]);
    errors = solve_key_equation(state);

    /* Chien's search and Forney's formula, at every place. The locator's odd half is z times its derivative. */
    for (size_t k = 0; k <= MOST_ERRORS; k++) halves[k % 2][k / 2] = state[MOST_ERRORS + k];
    rs_mul_matrices(even, halves[0], for_even, 1, EVEN, ROW);
    rs_mul_matrices(odd, halves[1], for_odd, 1, ODD, ROW);
    rs_mul_matrices(values, state, for_values, 1, MOST_ERRORS, ROW);
    rs_correct_slices(symbols, symbols, even, odd, values, LENGTH);
    for (size_t place = 0; place < LENGTH; place++) roots += (unsigned)rs_eq(&even[place], &odd[place]);
    return (int)errors | -(roots != errors);
}

/* RS(255, 223) with the roots a^1 to a^32, decoded in constant time. A word starts with its top coefficient. */

#include <stdint.h>

enum { LENGTH = 255, CHECKS = 32, MOST_ERRORS = CHECKS / 2 };

/* Fills the decoder's tables. Call it once. */
void decoder_init(void);

/* Corrects a word in place, and returns the number of errors. If there are too many it returns -1, and spoils the word. */
int decode(uint8_t word[LENGTH]);

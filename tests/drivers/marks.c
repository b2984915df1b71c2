/* Valgrind's client requests, as functions that any language can call. */

#include <stddef.h>
#include <valgrind/memcheck.h>

/* From now on, a branch or an address that depends on these bytes is an error. */
void mark_secret(void *at, size_t bytes) { (void)VALGRIND_MAKE_MEM_UNDEFINED(at, bytes); }

/* From now on, these bytes may decide anything. */
void mark_public(void *at, size_t bytes) { (void)VALGRIND_MAKE_MEM_DEFINED(at, bytes); }

unsigned count_errors(void) { return VALGRIND_COUNT_ERRORS; }

/* The timed loops in C. The header, and F(x) for its names, are put before this text. */

static void latency(F(t) *c, const F(t) *a, const F(t) *b, size_t count)
{
    F(t) x = a[0];
    for (size_t i = 0; i < count; i++) F(mul)(&x, &x, &b[i]);
    c[0] = x;
}

static void throughput(F(t) *c, const F(t) *a, const F(t) *b, size_t count)
{
    for (size_t i = 0; i < count; i++) F(mul)(&c[i], &a[i], &b[i]);
}

#ifdef __x86_64__
/* The same, while a 256-bit register is in use. */
__attribute__((target("avx2"))) static void within_avx2(F(t) *c, const F(t) *a, const F(t) *b, size_t count)
{
    uint64_t __attribute__((vector_size(32))) live = {1, 2, 3, 4};
    for (size_t i = 0; i < count; i++) {
        F(mul)(&c[i], &a[i], &b[i]);
        __asm__ __volatile__("" : "+x"(live));
    }
}
#else
#define within_avx2 throughput
#endif

void F(loops)(int mode, void *c, const void *a, const void *b, size_t count)
{
    (mode == 0 ? latency : mode == 1 ? throughput : within_avx2)(c, a, b, count);
}

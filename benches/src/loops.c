/* Loops of products in C. The header, and F(x) for its names, are put before this text. */

void F(latency)(F(t) *c, const F(t) *a, const F(t) *b, size_t count)
{
    F(t) x = a[0];
    for (size_t i = 0; i < count; i++) F(mul)(&x, &x, &b[i]);
    c[0] = x;
}

void F(throughput)(F(t) *c, const F(t) *a, const F(t) *b, size_t count)
{
    for (size_t i = 0; i < count; i++) F(mul)(&c[i], &a[i], &b[i]);
}

#ifdef __x86_64__
/* Independent products, while a 256-bit register is in use. */
__attribute__((target("avx2"))) static void within_avx2(F(t) *c, const F(t) *a, const F(t) *b, size_t count)
{
    uint64_t __attribute__((vector_size(32))) live = {1, 2, 3, 4};
    for (size_t i = 0; i < count; i++) {
        F(mul)(&c[i], &a[i], &b[i]);
        __asm__ __volatile__("" : "+x"(live));
    }
}
#else
#define within_avx2 F(throughput)
#endif

void F(loops)(int work, void *out, const void *first, const void *second, size_t count)
{
    F(t) *c = out;
    const F(t) *a = first, *b = second;
    if (work < 3) (work == 0 ? F(latency) : work == 1 ? F(throughput) : within_avx2)(c, a, b, count);
    for (size_t i = 0; work == 3 && i < count; i++) F(inv)(&c[i], &a[i]);
    if (work == 4) F(mul_slices)(c, a, b, count);
    if (work == 5) F(dot)(c, a, b, count);
    if (work == 6) F(mul_add_slice)(c, b, a, count);
    if (work == 7) F(inv_slice)(c, count);
}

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

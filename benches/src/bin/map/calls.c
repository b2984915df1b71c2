/* The work of calls.rs, in C. The build gives the header, and F(x) is x after its prefix. */

#define EACH for (size_t i = 0; i < n; i++)

void F(loops)(size_t work, F(t) *out, const F(t) *a, const F(t) *b, const size_t *sizes)
{
    const size_t n = sizes[0];
    const F(t) scalar = b[0];
    F(t) sum, term;
    switch (work) {
    case 0: F(mul_slices)(out, a, b, n); break;
    case 1: EACH F(mul)(out + i, a + i, b + i); break;
    case 2: F(scale_slice)(out, &scalar, n); break;
    case 3: EACH F(mul)(out + i, out + i, &scalar); break;
    case 4: F(mul_add_slice)(out, a, &scalar, n); break;
    case 5: EACH { F(mul)(&term, a + i, &scalar); F(add)(out + i, out + i, &term); } break;
    case 6: F(dot)(out, a, b, n); break;
    case 7: F(zero)(&sum); EACH { F(mul)(&term, a + i, b + i); F(add)(&sum, &sum, &term); } *out = sum; break;
    case 8: F(inv_slice)(out, n); break;
    case 9: EACH F(inv)(out + i, out + i); break;
    case 10: F(horner)(out, a, a, &scalar, n); break;
    case 11: sum = *a; EACH { F(add)(&sum, &sum, a + i); F(mul)(&sum, &sum, &scalar); } *out = sum; break;
    case 12: F(fold_slices)(out, a, b, &scalar, n); break;
    case 13: EACH { F(sub)(&term, b + i, a + i); F(mul)(&term, &term, &scalar); F(add)(out + i, a + i, &term); } break;
    case 14: F(quotient_slices)(out, a, b, n); break;
    case 15: EACH F(div)(out + i, a + i, b + i); break;
    default: F(mul_matrices)(out, a, b, n, sizes[1], sizes[2]);
    }
}

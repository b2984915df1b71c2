//! The kernels on residues that are loops. An operand has `INPUTS` residues, and a result `OUTPUTS`.
//!
//! A sum of products is kept in two halves, `low` and `high`, neither of which can overflow. In
//! C, an array called `out` is the caller's own, so it must not be an operand.

/// The product of two polynomials.
fn convolve(a: &[Word; INPUTS], b: &[Word; INPUTS]) -> [Word; OUTPUTS] {
    let mut out = [0 as Word; OUTPUTS];
    for k in 0..OUTPUTS {
        let (mut low, mut high) = (0u64, 0u64);
        let first = if k < INPUTS { 0 } else { k + 1 - INPUTS };
        let end = if k < INPUTS { k + 1 } else { INPUTS };
        for i in first..end {
            let product = times::<P>(a[i] as u64, b[k - i] as u64);
            low += product & 0xffff_ffff;
            high += product >> 32;
        }
        out[k] = full::<P>(long::<P>(high + (low >> 32)) << 32 | low & 0xffff_ffff) as Word;
    }
    out
}

/// The product of two polynomials, as `WORDS` words of `SLOTS` coefficients each. The generator has
/// checked that no coefficient overflows its `WIDTH` bits.
fn convolve_packed(a: &[Word; INPUTS], b: &[Word; INPUTS]) -> [Word; OUTPUTS] {
    let (mut x, mut y) = ([0u64; WORDS], [0u64; WORDS]);
    for i in 0..WORDS {
        for slot in 0..SLOTS {
            if i * SLOTS + slot < INPUTS {
                x[i] |= (a[i * SLOTS + slot] as u64) << (slot * WIDTH);
                y[i] |= (b[i * SLOTS + slot] as u64) << (slot * WIDTH);
            }
        }
    }
    let mut out = [0 as Word; OUTPUTS];
    let mut sum = 0u64;
    for k in 0..2 * WORDS {
        let first = if k < WORDS { 0 } else { k + 1 - WORDS };
        let end = if k < WORDS { k + 1 } else { WORDS };
        for i in first..end {
            sum += times::<P>(x[i], y[k - i]);
        }
        for at in k * SLOTS..(k + 1) * SLOTS {
            if at < OUTPUTS {
                out[at] = short::<P>(sum & ((1u64 << WIDTH) - 1)) as Word;
                sum >>= WIDTH;
            }
        }
    }
    out
}

/// A sparse matrix times a. Row i has the next `SIZES[i]` of the `COLUMNS` and the `FACTORS`.
fn apply_rows(a: &[Word; INPUTS]) -> [Word; OUTPUTS] {
    let mut result = [0 as Word; OUTPUTS];
    let mut start = 0;
    for row in 0..OUTPUTS {
        let (mut low, mut high) = (0u64, 0u64);
        let end = start + SIZES[row] as usize;
        for i in start..end {
            let product = times::<P>(a[COLUMNS[i] as usize] as u64, FACTORS[i] as u64);
            low += product & 0xffff_ffff;
            high += product >> 32;
        }
        result[row] = full::<P>(long::<P>(high + (low >> 32)) << 32 | low & 0xffff_ffff) as Word;
        start = end;
    }
    result
}

/// The values at 0, n, 2n, ... of a polynomial that has `PRIME` coefficients, each of n = `BELOW`
/// residues. That takes it from the powers of y to their normal basis, where y^p = y - 1.
fn evaluate(a: &[Word; INPUTS]) -> [Word; OUTPUTS] {
    let mut out = [0 as Word; OUTPUTS];
    for i in 0..PRIME {
        let point = short::<P>((i * BELOW) as u64);
        for j in 0..BELOW {
            let mut sum = 0u64;
            for k in 0..PRIME {
                sum = short::<P>(scaled::<P>(sum, point) + a[(PRIME - 1 - k) * BELOW + j] as u64);
            }
            out[i * BELOW + j] = sum as Word;
        }
    }
    out
}

/// The polynomial that has these values at 0, n, 2n, ..., where n is `BELOW`.
fn interpolate(a: &[Word; INPUTS]) -> [Word; OUTPUTS] {
    let mut out = [0 as Word; OUTPUTS];
    for i in 0..PRIME {
        let point = short::<P>((i * BELOW) as u64);
        for j in 0..BELOW {
            let mut term = a[i * BELOW + j] as u64;
            if i == 0 {
                out[j] = a[j];
            }
            for k in 1..PRIME {
                let at = (PRIME - k) * BELOW + j;
                out[at] = short::<P>(out[at] as u64 + PRIME as u64 - term) as Word;
                term = short::<P>(scaled::<P>(term, point));
            }
        }
    }
    out
}

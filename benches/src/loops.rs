//! The timed loops, for any type.

use std::ops::Mul;

/// The elements in most loops.
pub const COUNT: usize = 1024;

/// An operation, and the shape of its loop. `loops.c` has the same numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Work {
    /// `x = x * b[i]`.
    Latency,
    /// `c[i] = a[i] * b[i]`.
    Throughput,
    /// Independent products, in a function compiled for AVX2 that keeps a 256-bit register in use.
    WithinAvx2,
    /// `c[i] = 1 / a[i]`.
    Inverse,
    /// `mul_slices`.
    MulSlices,
    /// `dot`.
    Dot,
    /// `mul_add_slice`, on 64 KiB.
    MulAdd,
    /// `inv_slice`.
    InvSlice,
    /// `x = x^2`.
    SquareLatency,
    /// `c[i] = a[i]^2`.
    SquareThroughput,
}

impl Work {
    /// Whether this CPU can run it.
    pub fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            return true;
        }
        self != Self::WithinAvx2
    }

    /// The elements in its loop, if each has `size` bytes.
    pub fn count(self, size: usize) -> usize {
        match self {
            Self::Inverse => 32,
            Self::MulAdd => (64 << 10) / size,
            _ => COUNT,
        }
    }
}

/// `x = x * b[i]`, from `a[0]` into `c[0]`.
#[inline(never)]
pub fn latency<T: Copy + Mul<Output = T>>(c: &mut [T], a: &[T], b: &[T]) {
    let mut x = a[0];
    for &b in b {
        x = x * b;
    }
    c[0] = x;
}

/// `c[i] = a[i] * b[i]`.
#[inline(never)]
pub fn throughput<T: Copy + Mul<Output = T>>(c: &mut [T], a: &[T], b: &[T]) {
    for (c, (&a, &b)) in c.iter_mut().zip(a.iter().zip(b)) {
        *c = a * b;
    }
}

#[inline(never)]
pub fn iterate<T: Copy>(c: &mut [T], f: impl Fn(T) -> T) {
    let mut x = c[0];
    for _ in 0..c.len() {
        x = f(x);
    }
    c[0] = x;
}

#[inline(never)]
pub fn map<T: Copy>(c: &mut [T], a: &[T], f: impl Fn(T) -> T) {
    for (c, &a) in c.iter_mut().zip(a) {
        *c = f(a);
    }
}

pub fn within_avx2<T: Copy + Mul<Output = T>>(c: &mut [T], a: &[T], b: &[T]) {
    #[cfg(target_arch = "x86_64")]
    #[inline(never)]
    #[target_feature(enable = "avx2")]
    fn run<T: Copy + Mul<Output = T>>(c: &mut [T], a: &[T], b: &[T]) {
        let mut live = std::arch::x86_64::_mm256_set_epi64x(1, 2, 3, 4);
        for (c, (&a, &b)) in c.iter_mut().zip(a.iter().zip(b)) {
            *c = a * b;
            // SAFETY: the assembly is only a comment.
            unsafe {
                std::arch::asm!("/* {} */", inout(ymm_reg) live, options(nomem, nostack, preserves_flags))
            };
        }
        std::hint::black_box(live);
    }

    assert!(Work::WithinAvx2.is_available() && c.len() == a.len().min(b.len()));
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the CPU has AVX2, as was just checked.
    unsafe {
        run(c, a, b);
    }
}

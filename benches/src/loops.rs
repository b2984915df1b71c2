//! The timed loops, for any type that has `*`.

use std::ops::Mul;

/// The products in one loop.
pub const COUNT: usize = 1024;

/// The shape of a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// `x = x * b[i]`.
    Latency,
    /// `c[i] = a[i] * b[i]`.
    Throughput,
    /// The same, in a function compiled for AVX2 that keeps a 256-bit register in use.
    WithinAvx2,
}

impl Mode {
    /// Every mode.
    pub const ALL: [Self; 3] = [Self::Latency, Self::Throughput, Self::WithinAvx2];

    /// Whether this CPU can run it.
    pub fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            return true;
        }
        self != Self::WithinAvx2
    }
}

pub fn run<T: Copy + Mul<Output = T>>(mode: Mode, c: &mut [T], a: &[T], b: &[T]) {
    assert!(mode.is_available());
    match mode {
        Mode::Latency => c[0] = latency(a[0], b),
        // SAFETY: the CPU has AVX2, as was just checked.
        #[cfg(target_arch = "x86_64")]
        Mode::WithinAvx2 => unsafe { within_avx2(c, a, b) },
        _ => throughput(c, a, b),
    }
}

#[inline(never)]
fn latency<T: Copy + Mul<Output = T>>(mut x: T, b: &[T]) -> T {
    for &b in b {
        x = x * b;
    }
    x
}

#[inline(never)]
fn throughput<T: Copy + Mul<Output = T>>(c: &mut [T], a: &[T], b: &[T]) {
    for (c, (&a, &b)) in c.iter_mut().zip(a.iter().zip(b)) {
        *c = a * b;
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(never)]
#[target_feature(enable = "avx2")]
fn within_avx2<T: Copy + Mul<Output = T>>(c: &mut [T], a: &[T], b: &[T]) {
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

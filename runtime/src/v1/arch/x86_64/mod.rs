//! x86-64: finds what the CPU has at run time, keeps that in one flag, and picks a back end.

mod inline;
mod tokens;
mod xmm;
mod ymm;

use core::marker::PhantomData;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::backend::{Kernel, Task, run_on};
use super::bits::Bits;
use super::portable::{PORTABLE, Software};
pub use inline::{run_brief, run_inline};
use tokens::{Avx, Legacy, Ssse3};
use xmm::Xmm;
use ymm::Avx2;

const COMPILED_FOR_AVX: bool = cfg!(all(target_feature = "pclmulqdq", target_feature = "avx"));

cpufeatures::new!(has_ssse3, "ssse3");
cpufeatures::new!(has_clmul, "pclmulqdq", "ssse3");
cpufeatures::new!(has_avx_clmul, "pclmulqdq", "avx");
cpufeatures::new!(has_avx2, "avx2");
cpufeatures::new!(has_vpclmulqdq, "avx2", "vpclmulqdq");
cpufeatures::new!(has_avx512, "avx2", "fma", "avx512f", "avx512vl");

/// What [`detect`] has found besides PCLMULQDQ. Zero is both "not looked yet" and "no AVX", so
/// the fast path makes one comparison.
static FOUND: AtomicU8 = AtomicU8::new(0);
const AVX: u8 = 1;
const AVX2: u8 = 2;
const VPCLMULQDQ: u8 = 4;
const AVX512: u8 = 8;

#[inline(always)]
fn found() -> u8 {
    FOUND.load(Relaxed)
}

#[inline(always)]
fn found_avx() -> bool {
    COMPILED_FOR_AVX || found() != 0
}

/// Notes whether later calls can take the fast path, and returns that note.
#[cold]
fn detect() -> u8 {
    if has_avx_clmul::get() {
        let flag = |flag: u8, is_there: bool| if is_there { flag } else { 0 };
        let wide = flag(AVX2, has_avx2::get()) | flag(VPCLMULQDQ, has_vpclmulqdq::get());
        FOUND.store(AVX | wide | flag(AVX512, has_avx512::get()), Relaxed);
    }
    found()
}

pub(crate) fn backend_name() -> &'static str {
    let names = [(VPCLMULQDQ, "vpclmulqdq"), (AVX2, "pclmulqdq-avx2"), (AVX, "pclmulqdq-avx")];
    let without_avx = if has_clmul::get() { "pclmulqdq" } else { "portable" };
    names.into_iter().find(|(flag, _)| detect() & flag != 0).map_or(without_avx, |(_, name)| name)
}

/// The first call, and every call on a CPU without AVX.
#[cold]
#[inline(never)]
fn run_slowly<T: Task>(task: T) -> T::Output {
    detect();
    if has_clmul::get() { task.run(Legacy) } else { task.run(PORTABLE) }
}

/// Runs a task that does its products inside [`outlined`](super::Backend::outlined).
#[inline(always)]
pub(crate) fn run_task<T: Task>(task: T) -> T::Output {
    if found_avx() { task.run(Avx) } else { run_slowly(task) }
}

/// Runs a task in the widest registers. `CLMUL` is whether it has a carry-less product, and
/// `SPLITS` whether those registers pay even if that must go a lane at a time.
#[inline(always)]
pub(crate) fn run_widely<T: Task, const CLMUL: bool, const SPLITS: bool>(task: T) -> T::Output {
    let flags = if found() == 0 { detect() } else { found() };
    if CLMUL && flags & VPCLMULQDQ != 0 {
        task.run(Avx2::<true>)
    } else if (SPLITS || !CLMUL) && flags & AVX2 != 0 {
        task.run(Avx2::<false>)
    } else if CLMUL {
        run_task(task)
    } else if has_ssse3::get() {
        task.run(Ssse3)
    } else {
        task.run(PORTABLE)
    }
}

/// Runs a kernel that needs no instruction that a CPU may lack.
#[inline(always)]
pub fn run_plain<K: Kernel<A, R>, const A: usize, const R: usize>(
    a: &Bits<A>,
    b: &Bits<A>,
) -> Bits<R> {
    run_on::<K, Software<Xmm>, A, R>(Software(PhantomData), a, b)
}

//! x86-64: finds what the CPU has at run time, keeps that in one flag, and picks a back end.

mod inline;
mod narrow;
mod tokens;
mod wide;
mod xmm;
mod ymm;
mod zmm;

use core::marker::PhantomData;
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::backend::{Cpus, Task};
use super::dispatch::{Call, Dispatch, Kernel};
use super::portable::{PORTABLE, Software};
use crate::__private::slices::pass::{Pass, Sweep, WideTask};
use crate::__private::slices::scalings::Product;
use crate::__private::{Bits, Element, Matrices, Scaling, Stream};
pub(crate) use inline::run_inline;
use narrow::Narrow;
use tokens::{Avx, Legacy, Ssse3};
use wide::{Avx2, Avx512, BASIC, WITH_GFNI, WITH_VPCLMULQDQ};
use xmm::Xmm;

pub(crate) const CPU: Cpus = Cpus::X86_64;
pub(crate) const PLAIN: Software<Xmm> = Software(PhantomData);

const COMPILED_FOR_AVX: bool = cfg!(all(target_feature = "pclmulqdq", target_feature = "avx"));
const COMPILED_FOR_GFNI: bool =
    cfg!(all(target_feature = "gfni", target_feature = "vpclmulqdq", target_feature = "avx2"));
/// A debug build would gain little from a copy for 512 bits, and take longer to compile.
const HAS_ZMM_COPIES: bool = !cfg!(debug_assertions);

cpufeatures::new!(has_ssse3, "ssse3");
cpufeatures::new!(has_clmul, "pclmulqdq", "ssse3");
cpufeatures::new!(has_avx_clmul, "pclmulqdq", "avx");
cpufeatures::new!(has_avx2, "avx2");
cpufeatures::new!(has_vpclmulqdq, "avx2", "vpclmulqdq");
cpufeatures::new!(has_gfni, "avx2", "vpclmulqdq", "gfni");
cpufeatures::new!(has_avx512, "avx2", "fma", "avx512f", "avx512vl", "avx512bw");

/// What [`detect`] has found. Zero is "not looked yet", and each feature implies PCLMULQDQ and AVX.
static FOUND: AtomicU8 = AtomicU8::new(0);
const LOOKED: u8 = 1;
const AVX: u8 = 2;
const AVX2: u8 = 4;
const VPCLMULQDQ: u8 = 8;
const GFNI: u8 = 16;
const AVX512: u8 = 32;

/// Whether these have been found. This makes no call, so it says no before the first look.
#[inline(always)]
fn found(features: u8) -> bool {
    FOUND.load(Relaxed) & features == features
}

#[inline(always)]
fn has(features: u8) -> bool {
    found(features) || !found(LOOKED) && detect() & features == features
}

#[cold]
fn detect() -> u8 {
    let features = [
        (AVX, true),
        (AVX2, has_avx2::get()),
        (VPCLMULQDQ, has_vpclmulqdq::get()),
        (GFNI, has_gfni::get()),
        (AVX512, has_avx512::get()),
    ];
    let present = features.into_iter().filter(|feature| feature.1 && has_avx_clmul::get());
    let flags = present.fold(LOOKED, |flags, feature| flags | feature.0);
    FOUND.store(flags, Relaxed);
    flags
}

pub(crate) fn backend_name() -> &'static str {
    let names = [
        (GFNI | AVX512, "gfni-avx512"),
        (GFNI, "gfni-avx2"),
        (AVX512, "pclmulqdq-avx512"),
        (VPCLMULQDQ, "vpclmulqdq"),
        (AVX2, "pclmulqdq-avx2"),
        (AVX, "pclmulqdq-avx"),
    ];
    let without_avx = if has_clmul::get() { "pclmulqdq" } else { "portable" };
    names.into_iter().find(|name| has(name.0)).map_or(without_avx, |name| name.1)
}

/// The first call, and every call on an older CPU.
#[cold]
#[inline(never)]
fn run_slowly<T: Task>(task: T) -> T::Output {
    has(LOOKED);
    if has_clmul::get() { task.run(Legacy) } else { task.run(PORTABLE) }
}

/// Runs a task that does its products inside [`outlined`](crate::__private::Backend::outlined).
#[inline(always)]
pub(crate) fn run_task<T: Task>(task: T) -> T::Output {
    if COMPILED_FOR_AVX || found(AVX) { task.run(Avx::<true>) } else { run_slowly(task) }
}

/// Runs a kernel whose body is outlined.
#[inline(always)]
pub(crate) fn run_call<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
    call: Call<K, N, A, R>,
) -> Bits<R> {
    if const { matches!(K::DISPATCH, Dispatch::Call) && K::CPUS.has(Cpus::AVX512) } {
        run_task(call)
    } else if const { matches!(K::DISPATCH, Dispatch::Call) } {
        if found(AVX) { call.run(Avx::<false>) } else { run_slowly(call) }
    } else if const { HAS_ZMM_COPIES && K::CPUS.has(Cpus::AVX512) } && found(AVX512) {
        call.run(Narrow(Avx512::<BASIC>))
    } else if found(AVX2) {
        call.run(Narrow(Avx2::<BASIC>))
    } else {
        run_slowly(call)
    }
}

/// Runs a task in the widest registers that it gains from.
#[inline(always)]
pub(crate) fn run_widely<T: WideTask>(task: T) -> T::Output {
    if const { HAS_ZMM_COPIES && T::WIDEST >= 4 && T::CLMUL } && has(AVX512 | GFNI) {
        task.run(Avx512::<WITH_GFNI>)
    } else if const { HAS_ZMM_COPIES && T::WIDEST >= 4 && !T::CLMUL } && has(AVX512) {
        task.run(Avx512::<BASIC>)
    } else if const { T::CLMUL } && has(VPCLMULQDQ) {
        task.run(Avx2::<WITH_VPCLMULQDQ>)
    } else if const { T::SPLITS || !T::CLMUL } && has(AVX2) {
        task.run(Avx2::<BASIC>)
    } else if const { T::CLMUL && T::WIDEST >= 4 } {
        run_task(task)
    } else if const { T::CLMUL } {
        if found(AVX) { task.run(Avx::<false>) } else { run_slowly(task) }
    } else if has_ssse3::get() {
        task.run(Ssse3)
    } else {
        task.run(PORTABLE)
    }
}

/// Whether [`run_on_vectors`] will run a task.
#[inline(always)]
pub(crate) fn has_vectors() -> bool {
    has(AVX2)
}

/// Runs a task on integers in the widest registers. Without AVX2 it would gain nothing, and is not run.
#[inline(always)]
pub(crate) fn run_on_vectors<T: WideTask>(task: T) -> Option<T::Output> {
    if const { HAS_ZMM_COPIES && T::WIDEST >= 4 } && has(AVX512) {
        return Some(task.run(Avx512::<BASIC>));
    }
    has(AVX2).then(|| task.run(Avx2::<BASIC>))
}

/// Proof that the CPU has GFNI, and with it AVX2 and VPCLMULQDQ.
#[derive(Clone, Copy)]
pub struct Gfni(());

/// The proof that this CPU has GFNI, if it has. The answer never changes.
#[inline(always)]
pub fn gfni() -> Option<Gfni> {
    (COMPILED_FOR_GFNI || has(GFNI)).then_some(Gfni(()))
}

impl Gfni {
    /// Runs a kernel that is written for GFNI.
    #[inline(always)]
    pub fn run<K: Kernel<N, A, R>, const N: usize, const A: usize, const R: usize>(
        self,
        _: K,
        operands: [&Bits<A>; N],
    ) -> Bits<R> {
        let call = Call::<K, N, A, R>(operands, PhantomData);
        if const { matches!(K::DISPATCH, Dispatch::Plain | Dispatch::Inline) } {
            return inline::run_with_gfni(call);
        }
        call.apart(|call| {
            if const { HAS_ZMM_COPIES } && found(AVX512) {
                call.run(Narrow(Avx512::<WITH_GFNI>))
            } else {
                call.run(Narrow(Avx2::<WITH_GFNI>))
            }
        })
    }

    /// Runs a pass that is written for GFNI.
    #[inline]
    #[track_caller]
    pub fn pass<P: Pass<N, W>, const N: usize, const W: usize>(
        self,
        pass: P,
        streams: [Stream<u8>; N],
    ) -> Bits<W> {
        self.widely(&Sweep::new(pass, streams))
    }

    /// Applies a matrix by parts that are written for GFNI.
    #[inline]
    pub fn apply_scalings<S: Scaling<K, T>, E: Element, const K: usize, const T: usize>(
        self,
        matrices: Matrices<E>,
    ) {
        self.widely(Product::<S, E, K, T>(matrices, PhantomData));
    }

    #[inline(always)]
    fn widely<T: Task>(self, task: T) -> T::Output {
        if const { HAS_ZMM_COPIES } && has(AVX512) {
            task.run(Avx512::<WITH_GFNI>)
        } else {
            task.run(Avx2::<WITH_GFNI>)
        }
    }
}

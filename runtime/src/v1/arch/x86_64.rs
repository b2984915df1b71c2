//! x86-64: SSE2 lanes, and PCLMULQDQ found at run time.
//!
//! A short kernel must inline into a caller that was compiled without the instruction, so its
//! products are inline assembly behind one cached flag. They use the AVX encoding: the legacy
//! one is a hundred times slower on some CPUs while a caller has a 256-bit value live, and `cfg`
//! cannot see such a caller. A CPU without AVX takes the legacy encoding, out of line.

use core::arch::asm;
use core::arch::x86_64::{
    __m128i, _mm_and_si128, _mm_castpd_si128, _mm_castps_si128, _mm_castsi128_pd,
    _mm_clmulepi64_si128, _mm_cvtsi32_si128, _mm_set_ss, _mm_shuffle_epi32, _mm_shuffle_pd,
    _mm_sll_epi64, _mm_srai_epi32, _mm_srl_epi64, _mm_unpackhi_epi64, _mm_unpacklo_epi64,
    _mm_xor_si128,
};
use core::marker::PhantomData;
use core::mem::transmute;
use core::ops::{BitAnd, BitXor};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::backend::{Backend, Kernel, Task, run_on};
use super::bits::Bits;
use super::lane::Lane;
use super::portable::{PORTABLE, Software};

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Xmm(__m128i);

/// A lane from SSE2 intrinsics.
macro_rules! sse2 {
    ($intrinsics:expr) => {
        // SAFETY: this file is compiled only for targets that have SSE2.
        Xmm(unsafe { $intrinsics })
    };
}

impl BitXor for Xmm {
    type Output = Self;

    #[inline(always)]
    fn bitxor(self, other: Self) -> Self {
        sse2!(_mm_xor_si128(self.0, other.0))
    }
}

impl BitAnd for Xmm {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        sse2!(_mm_and_si128(self.0, other.0))
    }
}

impl Xmm {
    /// Bit 0 of `HALVES` picks the word of `self`, and bit 1 that of `other`.
    #[inline(always)]
    fn pack<const HALVES: i32>(self, other: Self) -> Self {
        sse2!(_mm_castpd_si128(_mm_shuffle_pd::<HALVES>(
            _mm_castsi128_pd(self.0),
            _mm_castsi128_pd(other.0)
        )))
    }
}

// SAFETY: `__m128i` is 16 plain bytes aligned to 16, with its low word first.
unsafe impl Lane for Xmm {
    #[inline(always)]
    fn from_words(words: [u64; 2]) -> Self {
        // SAFETY: both types are 16 plain bytes.
        Self(unsafe { transmute::<[u64; 2], __m128i>(words) })
    }

    #[inline(always)]
    fn words(self) -> [u64; 2] {
        // SAFETY: both types are 16 plain bytes.
        unsafe { transmute::<__m128i, [u64; 2]>(self.0) }
    }

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        sse2!(_mm_sll_epi64(self.0, _mm_cvtsi32_si128(bits as i32)))
    }

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        sse2!(_mm_srl_epi64(self.0, _mm_cvtsi32_si128(bits as i32)))
    }

    #[inline(always)]
    fn sign(self) -> Self {
        sse2!(_mm_shuffle_epi32::<0b11_11_01_01>(_mm_srai_epi32::<31>(self.0)))
    }

    #[inline(always)]
    fn pack_ll(self, other: Self) -> Self {
        sse2!(_mm_unpacklo_epi64(self.0, other.0))
    }

    #[inline(always)]
    fn pack_lh(self, other: Self) -> Self {
        self.pack::<0b10>(other)
    }

    #[inline(always)]
    fn pack_hl(self, other: Self) -> Self {
        self.pack::<0b01>(other)
    }

    #[inline(always)]
    fn pack_hh(self, other: Self) -> Self {
        sse2!(_mm_unpackhi_epi64(self.0, other.0))
    }
}

#[inline(never)]
#[target_feature(enable = "pclmulqdq")]
fn with_clmul<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[inline(never)]
#[target_feature(enable = "pclmulqdq,avx")]
fn with_avx<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// The same 128-bit code, with twice the registers and a three-way XOR.
#[inline(never)]
#[target_feature(enable = "pclmulqdq,avx512f,avx512vl")]
fn with_avx512<R>(body: impl FnOnce() -> R) -> R {
    body()
}

/// Implements [`Backend`] for a token that has the methods `clmul` and `call`.
macro_rules! backend {
    ($token:ident) => {
        impl Backend for $token {
            type Lane = Xmm;

            #[inline(always)]
            fn outlined<R>(self, body: impl FnOnce() -> R) -> R {
                self.call(body)
            }

            #[inline(always)]
            fn clmul_ll(self, a: Xmm, b: Xmm) -> Xmm {
                self.clmul::<0x00>(a, b)
            }

            #[inline(always)]
            fn clmul_lh(self, a: Xmm, b: Xmm) -> Xmm {
                self.clmul::<0x10>(a, b)
            }

            #[inline(always)]
            fn clmul_hh(self, a: Xmm, b: Xmm) -> Xmm {
                self.clmul::<0x11>(a, b)
            }
        }
    };
}

/// PCLMULQDQ alone.
#[derive(Clone, Copy)]
struct Legacy;
backend!(Legacy);

impl Legacy {
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        // SAFETY: the token is made only once PCLMULQDQ has been found.
        unsafe { with_clmul(body) }
    }

    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Xmm, b: Xmm) -> Xmm {
        // SAFETY: the token is made only once PCLMULQDQ has been found.
        Xmm(unsafe { _mm_clmulepi64_si128::<HALVES>(a.0, b.0) })
    }
}

/// PCLMULQDQ and AVX, for outlined kernels, where intrinsics can inline.
#[derive(Clone, Copy)]
struct Avx;
backend!(Avx);

impl Avx {
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        // A debug build would gain nothing from one more copy, and take longer to compile.
        if const { !COMPILED_FOR_AVX && !cfg!(debug_assertions) } && FOUND.load(Relaxed) == AVX512 {
            // SAFETY: the flag has that value only once these features have been found.
            return unsafe { with_avx512(body) };
        }
        // SAFETY: the token is made only once PCLMULQDQ and AVX have been found.
        unsafe { with_avx(body) }
    }

    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Xmm, b: Xmm) -> Xmm {
        Legacy.clmul::<HALVES>(a, b)
    }
}

/// PCLMULQDQ and AVX, for kernels that inline into any caller.
#[derive(Clone, Copy)]
struct InlineAvx;
backend!(InlineAvx);

impl InlineAvx {
    #[inline(always)]
    fn call<R>(self, body: impl FnOnce() -> R) -> R {
        Avx.call(body)
    }

    #[inline(always)]
    fn clmul<const HALVES: i32>(self, a: Xmm, b: Xmm) -> Xmm {
        macro_rules! vpclmulqdq {
            ($a:expr, $b:expr) => {{
                let product;
                // SAFETY: the token is made only once PCLMULQDQ and AVX have been found, and the
                // instruction touches only its three registers. It is not `pure`, so the compiler
                // cannot lift it above that check.
                unsafe {
                    asm!(
                        "vpclmulqdq {product}, {a}, {b}, {halves}",
                        product = lateout(xmm_reg) product,
                        a = in(xmm_reg) $a,
                        b = in(xmm_reg) $b,
                        halves = const HALVES,
                        options(nomem, nostack, preserves_flags),
                    );
                }
                Xmm(product)
            }};
        }
        // As a float, a low word tells the compiler that it need not prepare the high one.
        let low = |lane: Xmm| f64::from_bits(lane.words()[0]);
        match HALVES {
            0x00 => vpclmulqdq!(low(a), low(b)),
            _ => vpclmulqdq!(a.0, b.0),
        }
    }
}

const COMPILED_FOR_AVX: bool = cfg!(all(target_feature = "pclmulqdq", target_feature = "avx"));

cpufeatures::new!(has_clmul, "pclmulqdq");
cpufeatures::new!(has_avx_clmul, "pclmulqdq", "avx");
cpufeatures::new!(has_avx512, "avx2", "fma", "avx512f", "avx512vl");

/// What [`detect`] has found besides PCLMULQDQ. Zero is both "not looked yet" and "no AVX", so
/// the fast path makes one comparison.
static FOUND: AtomicU8 = AtomicU8::new(0);
const AVX: u8 = 1;
const AVX512: u8 = 2;

#[inline(always)]
fn found_avx() -> bool {
    COMPILED_FOR_AVX || FOUND.load(Relaxed) != 0
}

pub(crate) fn backend_name() -> &'static str {
    match (has_avx_clmul::get(), has_clmul::get()) {
        (true, _) => "vpclmulqdq",
        (false, true) => "pclmulqdq",
        (false, false) => "portable",
    }
}

/// Notes whether later calls can take the fast path. True if this one can use PCLMULQDQ.
fn detect() -> bool {
    if has_avx_clmul::get() {
        FOUND.store(if has_avx512::get() { AVX512 } else { AVX }, Relaxed);
    }
    has_clmul::get()
}

/// The first call, and every call on a CPU without AVX.
#[cold]
#[inline(never)]
fn run_slowly<T: Task>(task: T) -> T::Output {
    if detect() { task.run(Legacy) } else { task.run(PORTABLE) }
}

/// Runs a task that does its products inside [`Backend::outlined`].
#[inline(always)]
pub(crate) fn run_task<T: Task>(task: T) -> T::Output {
    if found_avx() { task.run(Avx) } else { run_slowly(task) }
}

/// Runs a short kernel in the caller, on elements that are stored in `BYTES` bytes.
#[inline(always)]
pub fn run_inline<K: Kernel<1>, const BYTES: usize>(a: &Bits<1>, b: &Bits<1>) -> Bits<1> {
    if COMPILED_FOR_AVX {
        return run_on::<K, _, 1>(Avx, a, b);
    }
    if found_avx() {
        leave::<BYTES, 0>(K::run(InlineAvx, &[enter::<BYTES, 0>(a)], &[enter::<BYTES, 0>(b)])[0])
    } else {
        leave::<BYTES, 1>(Xmm(inline_fallback::<K>(enter::<BYTES, 1>(a).0, enter::<BYTES, 1>(b).0)))
    }
}

/// The same value, which the compiler must now hold in a vector register.
///
/// An element that is stored as an integer would otherwise visit a general register between one
/// product and the next, which adds half to the latency. Uses with different `$site`s are not merged.
macro_rules! pinned {
    ($value:expr, $site:expr) => {{
        let mut value = $value;
        // SAFETY: the assembly is only a comment.
        unsafe {
            asm!("/* {} {} */", inout(xmm_reg) value, const $site, options(pure, nomem, nostack, preserves_flags));
        }
        value
    }};
}

/// Each path widens and narrows for itself, so that the fast one can leave the high word alone.
#[inline(always)]
fn enter<const BYTES: usize, const PATH: usize>(a: &Bits<1>) -> Xmm {
    match BYTES {
        4 => {
            let float = pinned!(f32::from_bits(a.low() as u32), PATH);
            Xmm(pinned!(sse2!(_mm_castps_si128(_mm_set_ss(float))).0, PATH))
        }
        8 => Xmm::from_words([pinned!(f64::from_bits(a.low() as u64), PATH).to_bits(), 0]),
        _ => a.lanes()[0],
    }
}

#[inline(always)]
fn leave<const BYTES: usize, const PATH: usize>(a: Xmm) -> Bits<1> {
    let low = a.words()[0];
    match BYTES {
        4 => Bits::new([pinned!(f32::from_bits(low as u32), PATH).to_bits().into()]),
        8 => Bits::new([pinned!(f64::from_bits(low), PATH).to_bits().into()]),
        _ => Bits::from_lanes([a]),
    }
}

/// Takes vectors in registers. The Rust ABI passes them through memory, which would slow the
/// caller even when this is never called.
#[cold]
#[inline(never)]
#[allow(improper_ctypes_definitions, reason = "only Rust calls it")]
extern "sysv64" fn inline_fallback<K: Kernel<1>>(a: __m128i, b: __m128i) -> __m128i {
    struct Call<K>(Bits<1>, Bits<1>, PhantomData<K>);

    impl<K: Kernel<1>> Task for Call<K> {
        type Output = Bits<1>;

        #[inline(always)]
        fn run<B: Backend>(self, cpu: B) -> Bits<1> {
            cpu.outlined(
                #[inline(always)]
                || run_on::<K, B, 1>(cpu, &self.0, &self.1),
            )
        }
    }

    let call = Call::<K>(Bits::from_lanes([Xmm(a)]), Bits::from_lanes([Xmm(b)]), PhantomData);
    run_slowly(call).lanes::<Xmm>()[0].0
}

/// Runs a kernel that has no carry-less product.
#[inline(always)]
pub fn run_plain<K: Kernel<L>, const L: usize>(a: &Bits<L>, b: &Bits<L>) -> Bits<L> {
    run_on::<K, Software<Xmm>, L>(Software(PhantomData), a, b)
}

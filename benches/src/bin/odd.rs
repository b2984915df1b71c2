//! Products in odd characteristic, beside FLINT's and p3's. Each peer's results are checked first.

use std::ffi::{c_int, c_void};
use std::hint::black_box;

use gfsmith::Field;
use gfsmith_benches::{COUNT, least_time, pin, publish, table, throughput};
use p3_baby_bear::BabyBear;
use p3_field::extension::BinomialExtensionField;
use p3_field::{BasedVectorSpace, PrimeCharacteristicRing, PrimeField32};

const ROUNDS: usize = 100;

// Zech's tables need a primitive modulus, so the first two are Conway's.
#[gfsmith::field(characteristic = 3, modulus = "x^5 + 2*x + 1")]
struct F3x5;
#[gfsmith::field(characteristic = 7, modulus = "x^7 + 6*x + 4")]
struct F7x7;
#[gfsmith::field(characteristic = 3, modulus = "x^97 + x^12 + 2")]
struct F3x97;
#[gfsmith::field(characteristic = 2013265921, modulus = "x^4 - 11")]
struct Quartic;

// flint.c defines these functions.
#[link(name = "flint")]
unsafe extern "C" {
    fn peer_new(
        zech: c_int,
        p: u32,
        n: usize,
        top: *const u32,
        count: usize,
        operands: *const u32,
    ) -> *mut c_void;
    fn peer_multiply(peer: *mut c_void);
    fn peer_product(peer: *mut c_void, i: usize, coordinates: *mut u32);
}

type Run = Box<dyn FnMut()>;

/// `COUNT` first operands, and as many second ones: the powers of a dense element.
fn operands<F: Field>() -> Vec<F> {
    let mut coords = F::ZERO.to_coords();
    (2..)
        .zip(coords.as_mut())
        .for_each(|(i, c): (u32, _)| *c = i.wrapping_mul(0x9e37_79b9) % F::CHARACTERISTIC);
    let seed = F::from_coords(coords).unwrap();
    std::iter::successors(Some(seed), |&power| Some(power * seed)).take(2 * COUNT).collect()
}

fn products<T: Copy + std::ops::Mul<Output = T> + 'static>(operands: Vec<T>) -> Run {
    let mut results = operands[..COUNT].to_vec();
    Box::new(move || {
        let (a, b) = black_box(&operands).split_at(COUNT);
        throughput(black_box(&mut results), a, b);
    })
}

fn flint<F: Field>(zech: bool) -> Run {
    let (all, x) = (operands::<F>(), F::from_hex(&format!("{:x}", F::CHARACTERISTIC)));
    let top = x.pow(F::DEGREE as u64).to_coords();
    let flat: Vec<u32> = all.iter().flat_map(|a| a.to_coords().as_ref().to_vec()).collect();
    // SAFETY: `top` has DEGREE entries, and `flat` has that many for each of 2 COUNT operands.
    let peer = unsafe {
        peer_new(
            zech.into(),
            F::CHARACTERISTIC,
            F::DEGREE,
            top.as_ref().as_ptr(),
            COUNT,
            flat.as_ptr(),
        )
    };
    // SAFETY: the peer is never freed.
    let run = move || unsafe { peer_multiply(peer) };
    run();
    for i in 0..COUNT {
        let mut product = top;
        // SAFETY: i is below COUNT, and there is room for DEGREE entries.
        unsafe { peer_product(peer, i, product.as_mut().as_mut_ptr()) };
        assert_eq!(product, (all[i] * all[COUNT + i]).to_coords());
    }
    Box::new(run)
}

fn p3() -> Run {
    type Theirs = BinomialExtensionField<BabyBear, 4>;
    let ours = operands::<Quartic>();
    let convert =
        |a: &Quartic| Theirs::from_basis_coefficients_fn(|i| BabyBear::from_u32(a.to_coords()[i]));
    let theirs: Vec<Theirs> = ours.iter().map(convert).collect();
    for i in 0..COUNT {
        let product = theirs[i] * theirs[COUNT + i];
        let coords = product.as_basis_coefficients_slice().iter().map(BabyBear::as_canonical_u32);
        assert!(coords.eq((ours[i] * ours[COUNT + i]).to_coords()));
    }
    products(theirs)
}

fn row<F: Field>(peer: &'static str, theirs: Run) -> (String, [Run; 2]) {
    (
        format!("GF({}^{}) | {peer}", F::CHARACTERISTIC, F::DEGREE),
        [products(operands::<F>()), theirs],
    )
}

fn main() {
    let mut rows = [
        row::<F3x5>("`fq_nmod`", flint::<F3x5>(false)),
        row::<F7x7>("`fq_nmod`", flint::<F7x7>(false)),
        row::<F3x97>("`fq_nmod`", flint::<F3x97>(false)),
        row::<F3x5>("`fq_zech`", flint::<F3x5>(true)),
        row::<F7x7>("`fq_zech`", flint::<F7x7>(true)),
        row::<Quartic>("p3-baby-bear", p3()),
    ];
    let mut times = [[f64::MAX; 2]; 6];
    for round in 0..ROUNDS {
        pin(round);
        let runs = rows.iter_mut().flat_map(|(_, runs)| runs);
        runs.zip(times.as_flattened_mut())
            .for_each(|(run, time)| *time = time.min(least_time(COUNT, run)));
    }
    let row = |((label, _), [ours, theirs]): (&(String, _), [f64; 2])| {
        format!("{label} | {ours:.1} | {theirs:.1} | {:.2}", theirs / ours)
    };
    let heading = "Field | Peer | Our ns | Its ns | Its time over ours";
    publish("Odd characteristic", &table(heading, rows.iter().zip(times).map(row)));
}

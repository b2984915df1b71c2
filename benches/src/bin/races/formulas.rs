//! Formulas and `horner`, against the same loops by hand.

use gfsmith::{Coefficients, Field};
use ghash::universal_hash::UniversalHash;
use p3_binary_dft::{AdditiveNtt, ButterflyField, LchNtt, domain_point};
use p3_binary_field::{BinaryField128, Ghash128, TowerLevel};
use p3_field::PackedValue;
use p3_matrix::dense::RowMajorMatrix;

use super::slices::F128;
use super::{Race, mapped, race, values};

#[gfsmith::field(preset = "binius-16", formulas = ["butterfly(a, b; t) = u, u + b where u = a + t * b"])]
struct B16;
#[gfsmith::field(preset = "binius-128")]
struct B128;
#[gfsmith::field(preset = "ghash")]
struct Ghash;
#[gfsmith::field(preset = "polyval")]
struct Polyval;
#[gfsmith::field(preset = "mceliece-13", formulas = ["step(term, point) = term * point, sum(term)"])]
struct F13;

gfsmith::embed!(B16(preset = "binius-16") => B128(preset = "binius-128"));

type Packed = <Ghash128 as p3_field::Field>::Packing;
type Four<T> = [&'static mut [T]; 4];

fn in_p3(a: F128) -> Ghash128 {
    Ghash128::from_le_bytes(a.to_le_bytes())
}

/// A loop over four slices of 8 KiB, which may change the first two.
fn on_slices(name: &str, ours: fn(&mut Four<F128>), theirs: fn([&mut [Packed]; 4])) -> Race {
    let own = || [1, 2, 3, 4].map(|seed| values::<F128>(512, seed));
    let run = move |all: &mut Four<Ghash128>| {
        theirs(all.each_mut().map(|slice| Packed::pack_slice_mut(slice)))
    };
    let agree = |a: &Four<F128>, b: &Four<Ghash128>| (0..2).all(|i| mapped(a[i], in_p3) == b[i]);
    race(
        format!("{name}, 2^128"),
        "p3's packed type",
        (own(), ours),
        (own().map(|slice| mapped(slice, in_p3)), run),
        agree,
    )
}

fn loops() -> Vec<Race> {
    fn scalar(slice: &[Packed]) -> Packed {
        // Without vector instructions, the packed type is the plain one.
        #[allow(clippy::useless_conversion)]
        slice[0].as_slice()[0].into()
    }
    vec![
        on_slices(
            "`fold`",
            |[a, b, c, _]| F128::fold_in_place(a, b, c[0]),
            |[a, b, c, _]| {
                let r = scalar(c);
                a.iter_mut().zip(b).for_each(|(lo, hi)| *lo += r * (*hi - *lo));
            },
        ),
        on_slices(
            "`butterfly`",
            |[a, b, c, _]| F128::butterfly_in_place(a, b, c[0]),
            |[a, b, c, _]| {
                let t = scalar(c);
                for (a, b) in a.iter_mut().zip(b) {
                    *a += t * *b;
                    *b += *a;
                }
            },
        ),
        on_slices(
            "`triple`",
            |[a, b, c, d]| a[0] = F128::triple_slices(b, c, d),
            |[a, b, c, d]| {
                let sum: Packed = b.iter().zip(c).zip(d).map(|((b, c), d)| *b * *c * *d).sum();
                a[0].as_slice_mut()[0] = sum.as_slice().iter().copied().sum();
            },
        ),
        on_slices(
            "`a * b + c * d`",
            |[a, b, c, d]| F128::cross_in_place(a, b, c, d),
            |[a, b, c, d]| {
                a.iter_mut()
                    .zip(b)
                    .zip(c)
                    .zip(d)
                    .for_each(|(((a, b), c), d)| *a = *a * *b + *c * *d);
            },
        ),
    ]
}

/// In a Cantor basis, block i of every layer has the twiddle of point 2i.
fn ntt<F: Field, T: TowerLevel + ButterflyField>(
    label: &str,
    [rows, width]: [usize; 2],
    theirs: fn(F) -> T,
    ours: impl Fn(&mut [F], usize) + 'static,
) -> Race {
    let (input, dft) = (values::<F>(rows * width, 1), LchNtt::<T>::default());
    let copy = mapped(input, theirs).to_vec();
    let layers = move |values: &mut &mut [F]| {
        (0..rows.ilog2()).rev().for_each(|layer| ours(values, width << layer))
    };
    let run = move |values: &mut Vec<T>| {
        *values = dft.ntt_batch(RowMajorMatrix::new(std::mem::take(values), width)).values
    };
    let work = format!("Additive NTT, {label}, 2^{} rows of {width}", rows.ilog2());
    race(work, "p3-binary-dft", (input, layers), (copy, run), |a, b| mapped(a, theirs) == b)
}

fn transforms(shape: [usize; 2]) -> [Race; 2] {
    let points = || (0..shape[0]).step_by(2).map(domain_point::<BinaryField128>);
    let wide: Vec<F128> =
        points().map(|point| F128::new(Ghash128::from(point).to_repr())).collect();
    let narrow: Vec<B16> = points().map(|point| B16::new(point.to_repr() as u16)).collect();
    let tower = |a: B128| BinaryField128::from_le_bytes(a.to_le_bytes());
    [
        ntt("`ghash-lsb`", shape, in_p3, move |values, run| {
            // The first block's twiddle is zero, which the peer knows too.
            let (first, rest) = values.split_at_mut(2 * run);
            let (a, b) = first.split_at_mut(run);
            F128::add_assign_slice(b, a);
            F128::butterfly_blocks(rest, run, &wide[1..])
        }),
        ntt("`binius-128`", shape, tower, move |values, run| {
            B16::butterfly_blocks(B128::coefficients_mut(values), 8 * run, &narrow)
        }),
    ]
}

/// The peer's key is prepared beforehand, and ours is not.
fn horner<F: Field, H>(name: &'static str, new: fn(F::Bytes) -> H, bytes: fn(F) -> F::Bytes) -> Race
where
    H: UniversalHash + Clone + 'static,
{
    let blocks = &*values::<F>(1024, 1);
    let (hash, text) = (
        new(bytes(blocks[0])),
        blocks.iter().flat_map(|&block| bytes(block).as_ref().to_vec()).collect::<Vec<u8>>(),
    );
    let run = move |tag: &mut Vec<u8>| {
        let mut hash = hash.clone();
        hash.update_padded(&text);
        tag.copy_from_slice(&hash.finalize());
    };
    let ours = (F::ZERO, move |tag: &mut F| *tag = F::horner(F::ZERO, blocks, blocks[0]));
    race(format!("`horner`, `{name}`, 16 KiB"), name, ours, (vec![0; 16], run), |a, b| {
        bytes(*a).as_ref() == b
    })
}

/// The 256 sums of term * point^j, over the 8,192 points of the largest Classic McEliece code.
fn syndrome() -> Race {
    let random = |seed| mapped(values::<B16>(8192, seed), |a| a.get() >> 3);
    let (terms, points) = (random(1), &*random(2));
    let product = |a: u16, b: u16| {
        (0..13).rev().fold(0, |sum: u16, i| {
            (sum << 1) ^ ((sum >> 12).wrapping_neg() & 0x201b) ^ ((b >> i & 1).wrapping_neg() & a)
        })
    };
    let own = &*mapped(points, F13::new);
    race(
        "A syndrome in `mceliece-13`",
        "a vectorised shift-and-add loop",
        ((mapped(terms, F13::new), [F13::ZERO; 256]), move |(terms, sums)| {
            sums.fill_with(|| F13::step_in_place(terms, own))
        }),
        ((terms, [0; 256]), move |(terms, sums)| {
            sums.fill_with(|| {
                terms.iter_mut().zip(points).fold(0, |sum, (term, &point)| {
                    sum ^ std::mem::replace(term, product(*term, point))
                })
            });
        }),
        |ours, theirs| ours.1.map(F13::get) == theirs.1,
    )
}

pub fn races() -> Vec<Race> {
    let hashes = [
        horner("ghash", |key: [u8; 16]| ghash::GHash::new(&key.into()), Ghash::to_be_bytes),
        horner("polyval", |key: [u8; 16]| polyval::Polyval::new(&key.into()), Polyval::to_le_bytes),
    ];
    let transforms = [[1 << 13, 1], [1 << 9, 16]].into_iter().flat_map(transforms);
    loops().into_iter().chain(transforms).chain(hashes).chain([syndrome()]).collect()
}

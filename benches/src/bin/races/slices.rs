//! Slices against the packed types of p3, on 8 KiB.

use gfsmith::Field;
use p3_binary_field::{Ghash128, Poly64, Rijndael8b};
use p3_field::{PackedValue, PrimeCharacteristicRing};

use super::{Race, mapped, race, values};

#[gfsmith::field(preset = "aes")]
struct Aes;
#[gfsmith::field(preset = "aes", normal_element = "x^7 + x^6")]
struct Normal8;
#[gfsmith::field(degree = 64)]
struct F64;
#[gfsmith::field(preset = "ghash-lsb", formulas = [
    "fold(lo, hi; r) = lo + r * (hi - lo)",
    "butterfly(a, b; t) = u, u + b where u = a + t * b",
    "triple(a, b, c) = sum(a * b * c)",
    "cross(a, b, c, d) = a * b + c * d",
])]
pub struct F128;

gfsmith::embed!(Normal8(preset = "aes", normal_element = "x^7 + x^6") => Aes(preset = "aes"));

const PEER: &str = "p3's packed type";

/// An output, and two operands.
type Slices<T> = [&'static mut [T]; 3];

fn of<F: Field, T: p3_field::Field>(label: &str, theirs: fn(F) -> T) -> Vec<Race> {
    let own = || [1, 2, 3].map(|seed| values::<F>(8192 / F::BYTES, seed));
    let entry = |name: &str, ours: fn(&mut Slices<F>), other: fn(&mut Slices<T>)| {
        let agree = |a: &Slices<F>, b: &Slices<T>| mapped(a[0], theirs) == b[0];
        let peer = (own().map(|slice| mapped(slice, theirs)), other);
        race(format!("`{name}`, {label}"), PEER, (own(), ours), peer, agree)
    };
    vec![
        entry(
            "mul_slices",
            |[c, a, b]| F::mul_slices(c, a, b),
            |[c, a, b]| {
                let [a, b] = [&**a, b].map(T::Packing::pack_slice);
                gfsmith_benches::throughput(T::Packing::pack_slice_mut(c), a, b);
            },
        ),
        entry(
            "mul_add_slice",
            |[c, a, b]| F::mul_add_slice(c, a, b[0]),
            |[c, a, b]| {
                let scalar = T::Packing::from(b[0]);
                let pairs = T::Packing::pack_slice_mut(c).iter_mut().zip(T::Packing::pack_slice(a));
                pairs.for_each(|(c, &a)| *c += a * scalar);
            },
        ),
        entry(
            "dot",
            |[c, a, b]| c[0] = F::dot(a, b),
            |[c, a, b]| {
                // It reduces once for each array, so the arrays are long.
                let [a, b] =
                    [&**a, b].map(|slice| T::Packing::pack_slice(slice).as_chunks::<64>().0);
                let sum: T::Packing =
                    a.iter().zip(b).map(|(a, b)| T::Packing::dot_product(a, b)).sum();
                c[0] = sum.as_slice().iter().copied().sum();
            },
        ),
    ]
}

fn inverses<F: Field>(label: &str, theirs: fn(F) -> Rijndael8b) -> Race {
    let invert = |values: &mut &mut [Rijndael8b]| {
        let packed = <Rijndael8b as p3_field::Field>::Packing::pack_slice_mut(values);
        packed.iter_mut().for_each(|value| *value = value.invert_or_zero());
    };
    let (ours, peer) = (values::<F>(8192, 1), mapped(values::<F>(8192, 1), theirs));
    race(
        format!("`inv_slice`, {label}"),
        PEER,
        (ours, |values| F::inv_slice(values)),
        (peer, invert),
        |a, b| mapped(a, theirs) == *b,
    )
}

pub fn races() -> Vec<Race> {
    let aes = |a: Aes| Rijndael8b::from_byte(a.get());
    let normal = |a: Normal8| Rijndael8b::from_byte(Aes::from(a).get());
    let all = [
        of("2^64", |a: F64| Poly64::new(a.get())),
        of("2^128", |a: F128| Ghash128::from_le_bytes(a.to_le_bytes())),
        of("`aes`", aes),
        vec![inverses("`aes`", aes)],
        of("a normal basis of 2^8", normal),
        vec![inverses("a normal basis of 2^8", normal)],
    ];
    all.into_iter().flatten().collect()
}

//! Packed types against those of the peers, in the cache and out of it.

use gfsmith::{Field, Packed};
use gfsmith_benches::aligned;
use hekate_math::{Block128, Flat, PackableField, PackedFlat};
use p3_baby_bear::BabyBear;
use p3_binary_dft::{AdditiveNtt, LchNtt, domain_point};
use p3_binary_field::{BinaryField128, Ghash128, TowerLevel};
use p3_field::extension::BinomialExtensionField;
use p3_field::{
    Algebra, BasedVectorSpace, ExtensionField, PackedFieldExtension, PackedValue,
    PrimeCharacteristicRing,
};
use p3_matrix::dense::RowMajorMatrix;

use super::{Race, mapped, race, values};

/// Defines a field with the formulas that a prover needs, and gives generic code those.
macro_rules! field {
    ($name:ident, $packed:ident, $preset:tt) => {
        #[gfsmith::field(preset = $preset, packed = true, formulas = [
            "fold(lo, hi; r) = lo + r * (hi - lo)",
            "butterfly(a, b; t) = u, u + b where u = a + t * b",
            "round(a0, a1, b0, b1) = sum(a0 * b0), sum((a1 - a0) * (b1 - b0))",
            "next(a0, a1, b0, b1, a2, a3, b2, b3; r) = p, q, u, v, sum(p * u), sum((q - p) * (v - u)) where \
             p = a0 + r * (a2 - a0), q = a1 + r * (a3 - a1), u = b0 + r * (b2 - b0), v = b1 + r * (b3 - b1)",
        ])]
        struct $name;

        prover!($name, $name);
        prover!($packed, $name);
    };
}

macro_rules! prover {
    ($type:ident, $element:ident) => {
        impl Prover<$element> for $type {
            fn folds(lo: &mut [Self], hi: &[Self], r: $element) {
                Self::fold_in_place(lo, hi, r);
            }

            fn butterflies(a: &mut [Self], b: &mut [Self], t: $element) {
                Self::butterfly_in_place(a, b, t);
            }

            fn first(a: &[Self], b: &[Self]) -> ($element, $element) {
                let half = a.len() / 2;
                Self::round_slices(&a[..half], &a[half..], &b[..half], &b[half..])
            }

            fn later(a: &mut [Self], b: &mut [Self], r: $element) -> ($element, $element) {
                let ([a0, a1, a2, a3], [b0, b1, b2, b3]) = (quarters(a), quarters(b));
                Self::next_in_place(a0, a1, b0, b1, a2, a3, b2, b3, r)
            }
        }
    };
}

trait Prover<F>: Sized {
    fn folds(lo: &mut [Self], hi: &[Self], r: F);
    fn butterflies(a: &mut [Self], b: &mut [Self], t: F);
    /// The message of a sumcheck's first round.
    fn first(a: &[Self], b: &[Self]) -> (F, F);
    /// Folds both tables by r, and returns the next round's message.
    fn later(a: &mut [Self], b: &mut [Self], r: F) -> (F, F);
}

fn quarters<T>(table: &mut [T]) -> [&mut [T]; 4] {
    let mut parts = table.chunks_mut(table.len() / 4);
    std::array::from_fn(|_| parts.next().unwrap())
}

field!(Ghash, GhashPacked, "ghash-lsb");
field!(Tower, TowerPacked, "binius-128");
field!(Quartic, QuarticPacked, "babybear-4");

type Wide = <Ghash128 as p3_field::Field>::Packing;
type Extension = BinomialExtensionField<BabyBear, 4>;
type WideExtension = <Extension as ExtensionField<BabyBear>>::ExtensionPacking;

const SIZES: [u32; 3] = [10, 14, 20];

fn pack<P: Packed>(values: &[P::Element]) -> Vec<P> {
    let mut blocks = vec![P::ZERO; values.len() / P::LANES];
    P::pack_slice(&mut blocks, values);
    blocks
}

fn unpack<P: Packed>(blocks: &[P]) -> Vec<P::Element> {
    let mut values = vec![P::Element::ZERO; blocks.len() * P::LANES];
    P::unpack_slice(&mut values, blocks);
    values
}

/// A peer's packed type U of elements T: its name, our elements as its own, and how it packs those.
struct Peer<F, T, U> {
    name: &'static str,
    element: fn(F) -> T,
    pack: fn(&[T]) -> Vec<U>,
}

impl<F: Field, T: Copy + 'static, U: Copy + PartialEq + 'static> Peer<F, T, U> {
    fn packed(&self, values: &[F]) -> &'static mut [U] {
        let blocks = (self.pack)(&Vec::from_iter(values.iter().copied().map(self.element)));
        aligned(&blocks, blocks.len())
    }

    /// A loop with a scalar that may change two slices, at each size.
    fn races<P: Packed<Element = F>>(
        &self,
        work: &str,
        ours: fn(&mut [P], &mut [P], F),
        theirs: fn(&mut [U], &mut [U], T),
    ) -> [Race; 3] {
        SIZES.map(|bits| {
            let both = [1, 2].map(|seed| &*values::<F>(1 << bits, seed));
            let (scalar, image) = (both[0][7], (self.element)(both[0][7]));
            race(
                format!("{work}, 2^{bits}"),
                self.name,
                (both.map(pack::<P>), move |[a, b]| ours(a, b, scalar)),
                (both.map(|values| self.packed(values)), move |[a, b]| theirs(a, b, image)),
                |ours, theirs| (0..2).all(|i| self.packed(&unpack(&ours[i])) == theirs[i]),
            )
        })
    }
}

fn loops<F: Field, P, T: Copy + 'static, U>(label: &str, peer: &Peer<F, T, U>) -> Vec<Race>
where
    P: Packed<Element = F> + Prover<F>,
    U: Algebra<T> + Copy + PartialEq + 'static,
{
    let all = [
        peer.races(
            &format!("`fold`, {label}"),
            |a: &mut [P], b, r| P::folds(a, b, r),
            |a, b, r| {
                let r = U::from(r);
                a.iter_mut().zip(b).for_each(|(lo, hi)| *lo += r * (*hi - *lo));
            },
        ),
        peer.races(&format!("`butterfly`, {label}"), P::butterflies, |a, b, t| {
            let t = U::from(t);
            for (a, b) in a.iter_mut().zip(b) {
                *a += t * *b;
                *b += *a;
            }
        }),
        peer.races(
            &format!("A product, {label}"),
            |a: &mut [P], b, _| P::mul_assign_slice(a, b),
            |a, b, _| {
                a.iter_mut().zip(b).for_each(|(a, b)| *a *= *b);
            },
        ),
    ];
    all.into_iter().flatten().collect()
}

/// Packing and unpacking, beside one of our products on as many elements.
fn packing<P: Packed>(label: &str) -> [Race; 3] {
    SIZES.map(|bits| {
        let source = &*values::<P::Element>(1 << bits, 1);
        let (blocks, ones) =
            (pack::<P>(source), vec![P::splat(P::Element::ONE); source.len() / P::LANES]);
        race(
            format!("`pack_slice`, {label}, 2^{bits}"),
            "our packed product",
            (ones.clone(), move |out| P::pack_slice(out, source)),
            (blocks, move |out| P::mul_assign_slice(out, &ones)),
            |ours, theirs| ours == theirs && unpack(ours) == source,
        )
    })
}

/// Depth first, so that the lower layers of a stretch run while it is in the cache.
fn transform<F: Copy, P: Packed + Prover<F>>(rows: &mut [P], twiddles: &[F], index: usize) {
    let (a, b) = rows.split_at_mut(rows.len() / 2);
    if index == 0 {
        P::add_assign_slice(b, a)
    } else {
        P::butterflies(a, b, twiddles[index])
    }
    if a.len() > 64 / P::LANES {
        transform(a, twiddles, 2 * index);
        transform(b, twiddles, 2 * index + 1);
    }
}

fn ntt<F: Field, P: Packed<Element = F> + Prover<F>>(
    label: &str,
    element: fn(F) -> Ghash128,
    back: fn(BinaryField128) -> F,
) -> Race {
    let (input, dft) = (values::<F>(64 << 12, 1), LchNtt::<Ghash128>::default());
    let twiddles = Vec::from_iter((0..1 << 12).step_by(2).map(domain_point).map(back));
    race(
        format!("Additive NTT, {label}, 2^12 rows of 64"),
        "p3-binary-dft, on `Ghash128`",
        (pack::<P>(input), move |rows| transform(rows, &twiddles, 0)),
        (mapped(input, element).to_vec(), move |values| {
            *values = dft.ntt_batch(RowMajorMatrix::new(std::mem::take(values), 64)).values;
        }),
        |ours, theirs| mapped(&unpack(ours), element) == theirs,
    )
}

/// The later rounds, for as long as the tables have four values. Each message has a challenge of its own.
fn rounds<'a, F: Field, T: Prover<F>>(
    mut tables: [&'a mut [T]; 2],
    challenges: &[F],
    messages: &mut Vec<(F, F)>,
) -> [&'a mut [T]; 2] {
    while tables[0].len() >= 4 {
        let [a, b] = &mut tables;
        messages.push(T::later(a, b, challenges[messages.len()]));
        tables = tables.map(|table| table.split_at_mut(table.len() / 2).0);
    }
    tables
}

/// The peer's rounds. Like ours, each folds and sums in one pass.
fn their_rounds<U: Algebra<Ghash128> + Copy>(
    [a, b]: [&mut [U]; 2],
    challenges: &[Ghash128],
    total: fn(U) -> Ghash128,
    messages: &mut Vec<(Ghash128, Ghash128)>,
) {
    let mut quarter = a.len() / 4;
    while quarter > 0 {
        let (r, mut sums) = (U::from(challenges[messages.len()]), [U::ZERO; 2]);
        let ([a0, a1, a2, a3], [b0, b1, b2, b3]) =
            (quarters(&mut a[..4 * quarter]), quarters(&mut b[..4 * quarter]));
        for i in 0..quarter {
            let [p, q, u, v] = [(a0[i], a2[i]), (a1[i], a3[i]), (b0[i], b2[i]), (b1[i], b3[i])]
                .map(|(lo, hi)| lo + r * (hi - lo));
            (a0[i], a1[i], b0[i], b1[i]) = (p, q, u, v);
            sums = [sums[0] + p * u, sums[1] + (q - p) * (v - u)];
        }
        messages.push((total(sums[0]), total(sums[1])));
        quarter /= 2;
    }
}

/// The prover's messages for the product of two tables. The tables are left folded, which changes no time.
fn sumcheck<F, P>(label: &str, peer: &Peer<F, Ghash128, Wide>) -> Race
where
    F: Field + Prover<F>,
    P: Packed<Element = F> + Prover<F>,
{
    let (tables, challenges, element) =
        ([1, 2].map(|seed| &*values::<F>(1 << 14, seed)), &*values::<F>(14, 3), peer.element);
    let images = &*mapped(challenges, element);
    let ours = move |([a, b], messages): &mut ([Vec<P>; 2], Vec<_>)| {
        *messages = vec![P::first(a, b)];
        let [mut a, mut b] = rounds([a, b], challenges, messages).map(|table| unpack(table));
        rounds([&mut a[..], &mut b], challenges, messages);
    };
    let theirs = move |([a, b], messages): &mut ([&mut [Wide]; 2], Vec<_>)| {
        let (total, half) = (|sum: Wide| sum.as_slice().iter().copied().sum(), a.len() / 2);
        let terms = |(((&a0, &a1), &b0), &b1): (((&Wide, &Wide), &Wide), &Wide)| {
            [a0 * b0, (a1 - a0) * (b1 - b0)]
        };
        let terms = a[..half].iter().zip(&a[half..]).zip(&b[..half]).zip(&b[half..]).map(terms);
        let sums =
            terms.fold([Wide::ZERO; 2], |sums, terms| [sums[0] + terms[0], sums[1] + terms[1]]);
        *messages = vec![(total(sums[0]), total(sums[1]))];
        their_rounds([a, b], images, total, messages);
        let [mut a, mut b] =
            [a, b].map(|table| [table[0].as_slice(), table[1].as_slice()].concat());
        their_rounds([&mut a, &mut b], images, |sum| sum, messages);
    };
    race(
        format!("A whole sumcheck, {label}, 2^14"),
        peer.name,
        ((tables.map(pack::<P>), Vec::new()), ours),
        ((tables.map(|table| peer.packed(table)), Vec::new()), theirs),
        |ours, theirs| {
            ours.1.iter().map(|&(a, b)| (element(a), element(b))).eq(theirs.1.iter().copied())
        },
    )
}

fn others() -> Vec<Race> {
    let hekate = Peer {
        name: "hekate-math",
        element: |a: Ghash| Flat::from_raw(Block128::from(a.get())),
        pack: |values| {
            values
                .chunks(Flat::<Block128>::WIDTH)
                .map(Flat::pack)
                .collect::<Vec<PackedFlat<Block128>>>()
        },
    };
    let products = hekate.races(
        "A product, `ghash-lsb`",
        |a: &mut [GhashPacked], b, _| GhashPacked::mul_assign_slice(a, b),
        |a, b, _| {
            a.iter_mut().zip(b).for_each(|(a, b)| *a *= *b);
        },
    );
    let folds = hekate.races(
        "`fold`, `ghash-lsb`",
        |a: &mut [GhashPacked], b, r| GhashPacked::folds(a, b, r),
        |a, b, r| {
            a.iter_mut().zip(b).for_each(|(lo, hi)| *lo += (*hi - *lo) * r);
        },
    );
    // On x86-64 it multiplies in software, so the least size says all.
    [products, folds].into_iter().map(|[least, ..]| least).collect()
}

pub fn races() -> Vec<Race> {
    let name = "p3's packed `Ghash128`";
    let pack = |values: &[Ghash128]| {
        values.chunks(Wide::WIDTH).map(|lanes| Wide::from_fn(|i| lanes[i])).collect()
    };
    let ghash = Peer { name, element: |a: Ghash| Ghash128::from_le_bytes(a.to_le_bytes()), pack };
    let tower = Peer {
        name,
        element: |a: Tower| BinaryField128::from_le_bytes(a.to_le_bytes()).into(),
        pack,
    };
    let quartic = Peer {
        name: "p3's packed BabyBear^4",
        element: |a: Quartic| {
            Extension::from_basis_coefficients_fn(|i| BabyBear::from_u32(a.to_coords()[i]))
        },
        pack: |values| {
            values
                .chunks(<BabyBear as p3_field::Field>::Packing::WIDTH)
                .map(WideExtension::from_ext_slice)
                .collect()
        },
    };
    let whole = vec![
        ntt::<_, GhashPacked>("`ghash-lsb`", ghash.element, |point| {
            Ghash::new(Ghash128::from(point).to_repr())
        }),
        ntt::<_, TowerPacked>("`binius-128`", tower.element, |point| Tower::new(point.to_repr())),
        sumcheck::<_, GhashPacked>("`ghash-lsb`", &ghash),
        sumcheck::<_, TowerPacked>("`binius-128`", &tower),
    ];
    let all = [
        loops::<_, GhashPacked, _, _>("`ghash-lsb`", &ghash),
        loops::<_, TowerPacked, _, _>("`binius-128`", &tower),
        whole,
        loops::<_, QuarticPacked, _, _>("`babybear-4`", &quartic),
        others(),
        packing::<GhashPacked>("`ghash-lsb`").into(),
        packing::<TowerPacked>("`binius-128`").into(),
    ];
    all.into_iter().flatten().collect()
}

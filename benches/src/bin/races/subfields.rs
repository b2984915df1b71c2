//! Slices of two fields at once, and of nibbles.

use gfsmith::{Extension, Field};
use p3_binary_field::{BinaryField8, BinaryField128, Ghash128};

use super::{Race, mapped, race, values};

#[gfsmith::field(preset = "aes")]
struct Aes;
#[gfsmith::field(preset = "binius-128", storage = "working")]
struct Working;
#[gfsmith::field(preset = "binius-8")]
struct B8;
#[gfsmith::field(preset = "binius-128")]
struct B128;
#[gfsmith::field(preset = "binius-128", target = "x86-64-avx2")]
struct B128Avx2;
#[gfsmith::field(preset = "ghash-lsb")]
struct Ghash;
#[gfsmith::field(modulus = "x^4 + x + 1")]
struct Nibble;

gfsmith::embed!(B8(preset = "binius-8") => B128(preset = "binius-128"));
gfsmith::embed!(B8(preset = "binius-8") => B128Avx2(preset = "binius-128", target = "x86-64-avx2"));
gfsmith::embed!(Aes(preset = "aes") => Ghash(preset = "ghash-lsb"));
gfsmith::embed!(B128(preset = "binius-128") => Ghash(preset = "ghash-lsb"));

const COUNT: usize = 1024;

fn tower<F: Field>(a: F) -> BinaryField128 {
    BinaryField128::from_le_bytes(a.to_le_bytes().as_ref().try_into().unwrap())
}

fn dot<F: Field + From<B8> + Extension<B8>>(label: &str) -> Race {
    let (a, b) = (&*values::<F>(COUNT, 1), &*values::<B8>(COUNT, 2));
    let theirs =
        (&*mapped(a, tower), &*mapped(b, |b| BinaryField8::from_le_bytes(b.to_le_bytes())));
    race(
        format!("`dot_subfield`, `binius-128` with `binius-8`{label}"),
        "p3's scalar loop",
        ((a[0], a, b), |(sum, a, b)| *sum = F::dot_subfield(a, b)),
        ((theirs.0[0], theirs), |(sum, (a, b))| {
            *sum = a.iter().zip(*b).map(|(&a, &b)| a * b).sum()
        }),
        |ours, theirs| tower(ours.0) == theirs.0,
    )
}

/// The two maps differ by an automorphism, which is a number of squares.
fn embed() -> Race {
    let (source, image) =
        (&*values::<B128>(COUNT, 1), |a: Ghash| Ghash128::from_le_bytes(a.to_le_bytes()));
    race(
        "`embed_slice`, `binius-128` to `ghash-lsb`",
        "p3",
        (values::<Ghash>(COUNT, 2), move |out| Ghash::embed_slice(out, source)),
        ((mapped(values(COUNT, 2), image), &*mapped(source, tower)), |(out, source)| {
            out.iter_mut().zip(*source).for_each(|(out, &a)| *out = a.into());
        }),
        |ours, theirs| (0..128).any(|k| mapped(ours, |a| image(a.frobenius(k))) == theirs.0),
    )
}

/// A row of MAYO: 78 elements, which by hand are padded to five words.
fn nibbles() -> Race {
    let [acc, src] = [1, 2].map(|seed| {
        let bytes = mapped(values::<B8>(40, seed), B8::get);
        bytes[39] = 0;
        bytes
    });
    let words = |bytes: &[u8]| mapped(bytes.as_chunks().0, u64::from_le_bytes);
    let by_hand = |(acc, src, scalar): &mut (&mut [u64], &mut [u64], u8)| {
        let twice = |a: u64| (a << 1 & 0xf) ^ ((a >> 3) * 3);
        let mut columns = [u64::from(*scalar); 4];
        (1..4).for_each(|k| columns[k] = twice(columns[k - 1]));
        for (acc, word) in acc.iter_mut().zip(&**src) {
            *acc ^=
                (0..4).fold(0, |sum, k| sum ^ ((word >> k & 0x1111_1111_1111_1111) * columns[k]));
        }
    };
    let theirs = (words(acc), words(src), 0xb);
    race(
        "`mul_add_bytes`, 2^4, 39 bytes",
        "nibbles in a `u64`",
        ((acc, src, Nibble::new(0xb)), |(acc, src, scalar)| {
            Nibble::mul_add_bytes(&mut acc[..39], &src[..39], *scalar)
        }),
        (theirs, by_hand),
        |ours, theirs| words(ours.0) == theirs.0,
    )
}

fn by_bytes() -> Race {
    let (a, b) = (&*values::<Ghash>(COUNT, 1), &*values::<Aes>(COUNT, 2));
    let images = &*mapped(b, Ghash::from);
    race(
        "Single products, `ghash-lsb` times `aes`",
        "our full product",
        (values::<Ghash>(COUNT, 3), move |out| {
            out.iter_mut().zip(a).zip(b).for_each(|((out, &a), &b)| *out = a * b)
        }),
        (values::<Ghash>(COUNT, 3), move |out| gfsmith_benches::throughput(out, a, images)),
        |ours, theirs| ours == theirs,
    )
}

/// Both are dense maps of 128 bits, so the two results come from the same elements.
fn entering() -> Race {
    let source = &*values::<B128>(COUNT, 1);
    race(
        "Single elements into `working` storage, `binius-128`",
        "our `embed!` to `ghash-lsb`",
        (values::<Working>(COUNT, 2), move |out| {
            out.iter_mut().zip(source).for_each(|(out, a)| *out = Working::new(a.get()))
        }),
        (values::<Ghash>(COUNT, 2), move |out| {
            out.iter_mut().zip(source).for_each(|(out, &a)| *out = a.into())
        }),
        |ours, theirs| mapped(ours, Working::get) == mapped(theirs, |a| B128::from(a).get()),
    )
}

/// `mul_add_slice` on so many bytes, against fgf's in the same field.
fn against_fgf(bytes: usize) -> Race {
    type Theirs = fgf::FiniteField<2, 8, fgf::Polynomial<{ fgf::AES }>>;
    let ([acc, src], scalar) = ([1, 2].map(|seed| values::<Aes>(bytes, seed)), 0xb7);
    let theirs =
        (mapped(acc, Aes::get), mapped(src, Aes::get), fgf::Elem::<Theirs>::from_raw(scalar));
    race(
        format!("`mul_add_slice`, `aes`, {bytes} bytes"),
        "fgf",
        ((acc, src, Aes::new(scalar)), |(acc, src, scalar)| Aes::mul_add_slice(acc, src, *scalar)),
        (theirs, |(acc, src, scalar)| fgf::ops::mul_add::<Theirs>(acc, *scalar, src)),
        |ours, theirs| Aes::slice_as_bytes(ours.0) == theirs.0,
    )
}

pub fn races() -> Vec<Race> {
    vec![
        dot::<B128>(""),
        dot::<B128Avx2>(", AVX2 alone"),
        embed(),
        by_bytes(),
        entering(),
        nibbles(),
        against_fgf(1024),
        against_fgf(65536),
    ]
}

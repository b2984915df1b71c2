//! What `embed!` gives for slices, and their twins in C, against its functions on single elements.

use gfsmith::{Coefficients, Extension, Field, embed};
use gfsmith_tests::{c, run, write};

use crate::shell::Shell;

#[gfsmith::field(preset = "binius-8")]
struct B8;
#[gfsmith::field(preset = "binius-32")]
struct B32;
#[gfsmith::field(preset = "binius-128")]
struct B128;
#[gfsmith::field(preset = "binius-128", storage = "working")]
struct Working;
#[gfsmith::field(preset = "ghash")]
struct Ghash;
#[gfsmith::field(degree = 4)]
struct F4;
#[gfsmith::field(degree = 12, target = "x86-64-avx2")]
struct F12;
#[gfsmith::field(characteristic = 3, degree = 2)]
struct F9;
#[gfsmith::field(characteristic = 3, degree = 6)]
struct F729;

embed!(B8(preset = "binius-8") => B32(preset = "binius-32"));
embed!(B8(preset = "binius-8") => B128(preset = "binius-128"), traits = ["ops"]);
embed!(B32(preset = "binius-32") => B128(preset = "binius-128"));
// The storage is left out here, as it may be.
embed!(B8(preset = "binius-8") => Working(preset = "binius-128"));
embed!(B8(preset = "binius-8") => Ghash(preset = "ghash"));
embed!(B128(preset = "binius-128") => Ghash(preset = "ghash"));
embed!(F4(degree = 4) => F12(degree = 12, target = "x86-64-avx2"));
embed!(F9(characteristic = 3, degree = 2) => F729(characteristic = 3, degree = 6), traits = ["ops"]);

/// The element whose coordinates are all p - 1, and a sequence from it.
fn elements<F: Field>(count: usize) -> Vec<F> {
    let mut coords = F::ZERO.to_coords();
    coords.as_mut().fill(F::CHARACTERISTIC - 1);
    let dense = F::from_coords(coords).unwrap();
    std::iter::successors(Some(dense), |&a| Some(a * dense + F::from_hex("2")))
        .take(count)
        .collect()
}

fn check<S: Field, T: Field + From<S> + Extension<S>>() {
    let (small, large) = (elements::<S>(210), elements::<T>(210));
    for length in (0..70).chain([127, 128, 200]) {
        let (range, src) = (length % 3..length % 3 + length, &small[length % 5..][..length]);
        let (mut found, mut expected) = (large.clone(), large.clone());
        T::mul_add_subfield(&mut found[range.clone()], src, large[0]);
        expected[range.clone()].iter_mut().zip(src).for_each(|(a, &s)| *a += large[0] * T::from(s));
        assert!(found == expected, "mul_add_subfield on {length} of {}", T::SPEC);
        let products = large[range.clone()].iter().zip(src).map(|(&a, &s)| a * T::from(s));
        assert_eq!(T::dot_subfield(&large[range.clone()], src), products.sum());
        T::embed_slice(&mut found[range.clone()], src);
        expected[range].iter_mut().zip(src).for_each(|(a, &s)| *a = s.into());
        assert!(found == expected, "embed_slice on {length} of {}", T::SPEC);
    }
    assert_eq!(T::from(small[1] * small[2]), T::from(small[1]) * T::from(small[2]));
}

#[test]
fn every_length_agrees_with_single_elements() {
    check::<B8, B32>();
    check::<B8, B128>();
    check::<B32, B128>();
    check::<B8, Working>();
    check::<B8, Ghash>();
    check::<B128, Ghash>();
    check::<Ghash, B128>();
    check::<F4, F12>();
    check::<F9, F729>();
}

#[test]
#[should_panic = "the slices have different lengths: 3 and 2"]
fn unequal_lengths_panic() {
    B128::embed_slice(&mut [B128::ONE; 3], &[B8::ONE; 2]);
}

#[test]
fn coefficients_are_a_view_over_the_subfield() {
    let (mut values, scalar) = (elements::<B128>(9), B32::new(0xdead_beef));
    let expected: Vec<B128> = values.iter().map(|&a| a * B128::from(scalar)).collect();
    B32::scale_slice(B128::coefficients_mut(&mut values), scalar);
    assert_eq!(values, expected);
    let bytes: &[B8] = B128::coefficients(&values[..1]);
    assert_eq!(B8::slice_as_bytes(bytes), values[0].to_le_bytes());
}

#[test]
fn operators_take_the_subfield_on_either_side() {
    let (s, a) = (F9::new(5), F729::new(400));
    let image = F729::from(s);
    assert_eq!(
        [s + a, a + s, s - a, a - s, s * a],
        [image + a, a + image, image - a, a - image, image * a]
    );
    let (s, mut a) = (B8::new(0xa7), B128::new(u128::MAX));
    assert_eq!((Working::new(a.get()) * s).get(), (s * a).get());
    a += s;
    assert_eq!(a.get(), u128::MAX ^ 0xa7);
}

#[test]
fn slices_with_a_subfield_agree_with_single_elements_in_c() {
    let odd = ["characteristic = 3, degree = 2", "characteristic = 3, degree = 6"];
    let pairs = [
        ["binius-8", "binius-128"],
        ["binius-128", "ghash"],
        ["aes", "degree = 32"],
        ["degree = 4", "degree = 12"],
        odd,
    ];
    for [from, to] in pairs {
        let shell = Shell::new();
        shell.output(&["convert", "--from", from, "--to", to, "--lang", "c", "--name", "up"]);
        shell.output(&["gen", to, "--lang", "c", "--name", "large"]);
        let (source, program) = (shell.path().join("main.c"), shell.path().join("main"));
        write(&source, include_str!("../../drivers/subfield_slices.c"));
        let kind = if to == "ghash" { "-DEQUAL" } else { "-DSUBFIELD" };
        c::compile(&c::default_compiler(), &["-O1", kind], &source, &program);
        assert_eq!(run(&mut std::process::Command::new(program), ""), "ok\n");
    }
}

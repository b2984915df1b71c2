//! Slices at every length, their refusals, the byte views, and that nothing allocates.
//!
//! The matrix checks the same functions for every field, language and CPU. These tests are a program
//! of their own, because their allocator would slow the generator in the suite.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use gfsmith::Field;

#[gfsmith::field(preset = "aes")]
struct Aes;

#[gfsmith::field(degree = 4)]
struct Nibble;

#[gfsmith::field(preset = "par2")]
struct Short;

#[gfsmith::field(preset = "nimber-16", storage = "working")]
struct Working;

#[gfsmith::field(preset = "mceliece-13")]
struct F13;

#[gfsmith::field(preset = "binius-32")]
struct Tower;

#[gfsmith::field(preset = "binius-128")]
struct Tall;

#[gfsmith::field(degree = 64)]
struct F64;

#[gfsmith::field(preset = "nist-283")]
struct F283;

#[gfsmith::field(degree = 70, constant_time = false, strategy = "shift-add", bit_order = "msb")]
struct ByEuclid;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator as it is.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller meets the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller meets the same contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A dense element and its powers, with a zero now and then.
fn elements<F: Field>(count: usize) -> Vec<F> {
    let dense = F::from_hex(&"f".repeat(F::DEGREE / 4));
    let powers = std::iter::successors(Some(dense), |&power| Some(power * dense));
    powers
        .take(count)
        .enumerate()
        .map(|(i, power)| if i % 7 == 5 { F::ZERO } else { power })
        .collect()
}

/// Each function changes just its own range, whatever that starts at.
fn check_lengths<F: Field>(lengths: &[usize]) {
    let all = elements::<F>(lengths.iter().max().unwrap() + 8);
    let scalar = all[1];
    for &length in lengths {
        let (range, b) = (length % 5..length % 5 + length, &all[3..][..length]);
        let a = &all[range.clone()];
        let check = |name: &str, slices: &dyn Fn(&mut [F]), each: &dyn Fn(F, F) -> F| {
            let (mut result, mut expected) = (all.clone(), all.clone());
            let before = ALLOCATIONS.get();
            slices(&mut result[range.clone()]);
            expected[range.clone()].iter_mut().zip(b).for_each(|(a, &b)| *a = each(*a, b));
            assert_eq!(ALLOCATIONS.get(), before, "{name} allocates");
            assert!(result == expected, "{name} on {length} elements of {}", F::SPEC);
        };
        check("mul_slices", &|out| F::mul_slices(out, a, b), &|a, b| a * b);
        check("mul_assign_slice", &|acc| F::mul_assign_slice(acc, b), &|a, b| a * b);
        check("add_assign_slice", &|acc| F::add_assign_slice(acc, b), &|a, b| a + b);
        check("scale_slice", &|acc| F::scale_slice(acc, scalar), &|a, _| a * scalar);
        check("mul_add_slice", &|acc| F::mul_add_slice(acc, b, scalar), &|a, b| a + b * scalar);
        check("inv_slice", &F::inv_slice, &|a, _| a.inv_or_zero());
        let (pairs, before) = (|| a.iter().zip(b), ALLOCATIONS.get());
        let sum: F = pairs().map(|(&a, &b)| a * b).sum();
        assert_eq!(
            [F::dot(a, b), F::reduce(pairs().map(|(&a, &b)| a.mul_wide(b)).sum())],
            [sum; 2]
        );
        assert_eq!(ALLOCATIONS.get(), before, "a sum of products allocates");
    }
}

#[test]
fn every_length_and_alignment_agrees_with_the_scalar_operations() {
    let lengths: Vec<usize> = (0..70).chain([128, 129, 257, 513, 1024, 1025]).collect();
    check_lengths::<Aes>(&lengths);
    check_lengths::<F13>(&lengths);
    check_lengths::<Tower>(&lengths);
    check_lengths::<Tall>(&[0, 1, 16, 31, 32, 65]);
    check_lengths::<F64>(&lengths);
    check_lengths::<F283>(&[0, 1, 2, 3, 129]);
    check_lengths::<ByEuclid>(&[0, 1, 2, 3, 30]);
}

#[test]
fn unequal_lengths_panic_before_anything_changes() {
    let (mut long, short) = ([F64::new(2); 3], [F64::new(2); 2]);
    type Call<'a> = &'a dyn Fn(&mut [F64]);
    let calls: [Call; 6] = [
        &|long| F64::mul_slices(long, &[F64::ONE; 3], &short),
        &|long| F64::mul_slices(long, &short, &[F64::ONE; 3]),
        &|long| F64::mul_assign_slice(long, &short),
        &|long| F64::add_assign_slice(long, &short),
        &|long| F64::mul_add_slice(long, &short, F64::ONE),
        &|long| long[0] = F64::dot(long, &short),
    ];
    for call in calls {
        let message = catch_unwind(AssertUnwindSafe(|| call(&mut long))).unwrap_err();
        assert_eq!(
            message.downcast_ref::<String>().unwrap(),
            "the slices have different lengths: 3 and 2"
        );
        assert_eq!(long, [F64::new(2); 3]);
    }
}

fn check_matrix<F: Field>(rows: usize, columns: usize, length: usize) {
    let all = elements::<F>(rows * columns + length + columns + 2);
    let (matrix, inputs): (_, Vec<&[F]>) =
        (&all[2..][..rows * columns], (0..columns).map(|j| &all[j..][..length]).collect());
    let mut outputs = vec![vec![all[0]; length + 2]; rows];
    let mut slices: Vec<&mut [F]> =
        outputs.iter_mut().map(|output| &mut output[1..=length]).collect();
    let before = ALLOCATIONS.get();
    F::mul_matrix_slices(&mut slices, matrix, &inputs);
    slices.iter_mut().for_each(|slice| F::scale_slice(slice, all[1]));
    F::mul_add_matrix_slices(&mut slices, matrix, &inputs);
    assert_eq!(ALLOCATIONS.get(), before, "a matrix allocates");
    for (i, output) in outputs.iter().enumerate() {
        let entry =
            |k: usize| (0..columns).map(|j| matrix[i * columns + j] * inputs[j][k]).sum::<F>();
        let expected = [
            vec![all[0]],
            (0..length).map(|k| entry(k) * (all[1] + F::ONE)).collect(),
            vec![all[0]],
        ];
        assert!(
            *output == expected.concat(),
            "{rows} by {columns} on {length} elements of {}",
            F::SPEC
        );
    }
}

#[test]
fn a_matrix_of_any_shape_agrees_with_the_scalar_operations() {
    let shapes = [
        (0, 3, 5),
        (3, 0, 70),
        (2, 2, 0),
        (1, 1, 1),
        (7, 3, 131),
        (4, 10, 64),
        (5, 140, 33),
        (1, 2, 2100),
    ];
    for (rows, columns, length) in shapes {
        check_matrix::<Aes>(rows, columns, length);
        check_matrix::<F13>(rows, columns, length);
        check_matrix::<Tower>(rows, columns, length);
        check_matrix::<F64>(rows, columns, length);
    }
}

fn check_packed<F: Field>() {
    let bytes: Vec<u8> = (0..2200u32)
        .map(|i| (i.wrapping_mul(0x9e37_79b9) >> 24) as u8 | (u8::from(i < 40) * 0xff))
        .collect();
    let unpacked = |bytes: &[u8]| -> Vec<F> {
        let halves = bytes.iter().flat_map(|byte| [byte & 0xf, byte >> 4]);
        let bytes = if F::DEGREE == 4 { halves.collect() } else { bytes.to_vec() };
        bytes
            .chunks(F::BYTES)
            .map(|bytes| F::from_le_bytes(bytes.try_into().ok().unwrap()).unwrap())
            .collect()
    };
    let scalar = unpacked(&bytes[64..80])[0];
    for count in (0..70).chain([129]) {
        let (range, src) =
            (count % 7..count % 7 + count * F::BYTES, &bytes[9..][..count * F::BYTES]);
        let mut acc = bytes.clone();
        F::mul_add_bytes(&mut acc[range.clone()], src, scalar);
        let expected = unpacked(&bytes[range.clone()])
            .into_iter()
            .zip(unpacked(src))
            .map(|(a, b)| a + b * scalar);
        assert!(expected.eq(unpacked(&acc[range.clone()])), "{count} elements of {}", F::SPEC);
        assert!(
            acc[..range.start] == bytes[..range.start] && acc[range.end..] == bytes[range.end..]
        );
    }
}

#[test]
fn packed_bytes_agree_with_the_scalar_operations_at_any_alignment() {
    check_packed::<Nibble>();
    check_packed::<Aes>();
    check_packed::<Short>();
    check_packed::<Working>();
    check_packed::<F64>();
    check_packed::<Tall>();
}

#[test]
fn a_wrong_shape_panics_with_its_cause() {
    let cases: [(fn(), &str); 4] = [
        (
            || Aes::mul_matrix_slices(&mut [&mut []], &[Aes::ONE], &[&[], &[]]),
            "the matrix has 1 entries, but there are 1 outputs and 2 inputs",
        ),
        (
            || F64::mul_add_matrix_slices(&mut [&mut []], &[F64::ONE], &[&[F64::ONE]]),
            "the slices have different lengths: 0 and 1",
        ),
        (
            || Short::mul_add_bytes(&mut [0; 3], &[0; 3], Short::ONE),
            "3 bytes are no whole number of elements of 2 bytes",
        ),
        (|| F13::mul_add_bytes(&mut [0; 2], &[0xff; 2], F13::ONE), "out of range for the field"),
    ];
    for (call, expected) in cases {
        let message = catch_unwind(call).unwrap_err();
        let text = message.downcast_ref::<String>().map(String::as_str);
        assert!(
            text.or(message.downcast_ref().copied()).unwrap().ends_with(expected),
            "{expected}"
        );
    }
}

#[test]
fn bytes_are_elements_in_place() {
    let (mut parity, data) = ([0x01, 0x00], [0x57, 0x01]);
    Aes::mul_add_slice(
        Aes::slice_from_bytes_mut(&mut parity),
        Aes::slice_from_bytes(&data),
        Aes::new(0x83),
    );
    assert_eq!(parity, [0xc0, 0x83]);
    let mut elements = [Aes::ZERO; 2];
    Aes::slice_as_bytes_mut(&mut elements)[1] = 0xff;
    assert_eq!((elements[1].get(), Aes::slice_as_bytes(&elements)), (0xff, &[0, 0xff][..]));
}

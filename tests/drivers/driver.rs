//! Answers the suite's questions. The fields and `ANSWERS` are appended to this text.

#![forbid(unsafe_code)]
#![deny(warnings)]

use gfsmith::Field;

type Answer = fn(&str, &str, u64) -> String;

/// Each function on slices against the scalar product, with a rest, and off any alignment.
fn check_slices<F: Field>(a: F, b: F) {
    let count = if F::DEGREE <= 32 { 602 } else { 38 };
    let mut x: Vec<F> = std::iter::successors(Some(a), |&x| Some(x * b + a)).take(count).collect();
    (x[3], x[4]) = (F::ZERO, a);
    let (x, y) = (&x[1..], &x[..count - 1]);
    let products: Vec<F> = x.iter().zip(y).map(|(&x, &y)| x * y).collect();
    let mut out = x.to_vec();
    F::mul_slices(&mut out, x, y);
    assert!(out == products);
    assert!(F::dot(x, y) == products.iter().sum());
    assert!(F::reduce(a.mul_wide(b) + x[5].mul_wide(y[5])) == a * b + products[5]);
    F::mul_add_slice(&mut out, x, b);
    F::add_assign_slice(&mut out, &products.iter().map(|&c| -c).collect::<Vec<_>>());
    F::scale_slice(&mut out, a);
    assert!(out.iter().zip(x).all(|(&out, &x)| out == x * b * a));
    out.copy_from_slice(x);
    F::inv_slice(&mut out);
    assert!(out[2].is_zero());
    F::mul_assign_slice(&mut out, x);
    assert!(out.iter().zip(x).all(|(&out, &x)| out == if x.is_zero() { x } else { F::ONE }));
    check_matrix(x, y);
    check_matrices(x, y);
    if F::CHARACTERISTIC == 2 && matches!(F::DEGREE, 4 | 8 | 16 | 32 | 64 | 128) {
        check_bytes(&x[..count - 2], &y[1..], b);
    }
}

/// Seven outputs from three inputs, twice.
fn check_matrix<F: Field>(x: &[F], entries: &[F]) {
    let length = (x.len() - 2).min(99);
    let inputs = [0, 1, 2].map(|j| &x[j..][..length]);
    let mut outputs = vec![inputs[0].to_vec(); 7];
    let mut slices: Vec<&mut [F]> = outputs.iter_mut().map(|output| &mut output[..]).collect();
    F::mul_matrix_slices(&mut slices, &entries[..21], &inputs);
    F::mul_add_matrix_slices(&mut slices, &entries[5..26], &inputs);
    for (i, output) in outputs.iter().enumerate() {
        let term =
            |j: usize, k: usize| (entries[3 * i + j] + entries[3 * i + j + 5]) * inputs[j][k];
        assert!((0..length).all(|k| output[k] == (0..3).map(|j| term(j, k)).sum()));
    }
}

/// Products of each kind of shape, and a system whose solution is known and whose first pivot is zero.
fn check_matrices<F: Field>(x: &[F], y: &[F]) {
    let long = if F::DEGREE <= 32 { 70 } else { 7 };
    for [rows, inner, columns] in [[5, 3, long], [3, long, 1], [2, 13, 2], [1, 0, 2]] {
        let (a, b, mut out) =
            (&x[..rows * inner], &y[..inner * columns], x[..rows * columns].to_vec());
        F::mul_matrices(&mut out, a, b, inner);
        let entry = |at: usize| {
            (0..inner).map(|j| a[at / columns * inner + j] * b[j * columns + at % columns]).sum()
        };
        assert!((0..out.len()).all(|at| out[at] == entry(at)));
    }
    let (zero, one) = (F::ZERO, F::ONE);
    let reduced = [one, zero, zero, x[5], zero, one, zero, x[6], zero, zero, one, x[7]];
    let pivot = if x[4].is_zero() { one } else { x[4] };
    let (mut mixer, mut system) =
        ([zero, zero, pivot, zero, one, y[1], pivot, y[6], y[7]], reduced);
    F::mul_matrices(&mut system, &mixer, &reduced, 3);
    assert!(F::row_reduce(&mut system, 3) && system == reduced);
    mixer.copy_within(6.., 0);
    assert!(!F::row_reduce(&mut mixer, 3));
}

fn check_bytes<F: Field>(x: &[F], y: &[F], scalar: F) {
    let packed = |values: &[F]| {
        let bytes: Vec<u8> =
            values.iter().flat_map(|v| v.to_le_bytes().as_ref().to_vec()).collect();
        let nibbles = || bytes.chunks(2).map(|pair| pair[0] | pair[1] << 4).collect();
        [vec![0], if F::DEGREE == 4 { nibbles() } else { bytes.clone() }].concat()
    };
    let (mut acc, expected): (_, Vec<F>) =
        (packed(x), x.iter().zip(y).map(|(&x, &y)| x + y * scalar).collect());
    F::mul_add_bytes(&mut acc[1..], &packed(y)[1..], scalar);
    assert!(acc == packed(&expected));
}

fn answer<F: Field, const SLICES: bool>(a: &str, b: &str, exponent: u64) -> String {
    let (a, b): (F, F) = (a.parse().unwrap(), b.parse().unwrap());
    if SLICES {
        check_slices(a, b);
    }
    assert_eq!(a - b + b, a);
    assert_eq!(F::from_le_bytes(a.to_le_bytes()), Some(a));
    assert_eq!(F::from_be_bytes(a.to_be_bytes()), Some(a));
    assert_eq!(F::from_coords(a.to_coords()), Some(a));
    assert_eq!(a.frobenius(F::DEGREE + 1), a.pow(F::CHARACTERISTIC.into()));
    if F::CHARACTERISTIC == 2 {
        assert_eq!(a.square().sqrt(), a);
        assert_eq!(a.frobenius(F::DEGREE / 2).frobenius(F::DEGREE - F::DEGREE / 2 - 1), a.sqrt());
        assert_eq!(a.solve_quadratic().is_some(), a.trace() == 0);
        let lesser = |z: &F| z.to_coords().as_ref().iter().rev().copied().collect::<Vec<_>>();
        let roots = [a, a + F::ONE].into_iter();
        assert_eq!((a.square() + a).solve_quadratic(), roots.min_by_key(lesser));
    }
    let results = [F::ONE, a + b, a * b, a.square(), a.inv_or_zero(), a.pow(exponent)];
    let mut words = results.map(|result| result.to_string()).to_vec();
    let hex =
        |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().concat();
    words.extend([
        a.trace().to_string(),
        hex(a.to_le_bytes().as_ref()),
        hex(a.to_be_bytes().as_ref()),
    ]);
    words.push(a.to_coords().as_ref().iter().map(u32::to_string).collect());
    words.join(" ")
}

fn main() {
    println!("{}", gfsmith::backend());
    let read = || std::io::read_to_string(std::io::stdin()).unwrap();
    for line in option_env!("QUESTIONS").map_or_else(read, str::to_owned).lines() {
        let words: Vec<&str> = line.split(' ').collect();
        let answer = ANSWERS[words[0].parse::<usize>().unwrap()];
        println!("{}", answer(words[1], words[2], words[3].parse().unwrap()));
    }
}

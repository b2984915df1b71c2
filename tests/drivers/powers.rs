//! Sets powers and conjugates against plain squares and products. The fields and `main` are appended
//! to this text.

use gfsmith::Field;

fn plain_power<F: Field>(a: F, exponent: &[u8]) -> F {
    let bits = exponent.iter().rev().flat_map(|byte| (0..8).rev().map(move |i| byte >> i & 1));
    bits.fold(F::ONE, |power, bit| if bit == 1 { power * power * a } else { power * power })
}

fn scattered(i: usize) -> u32 {
    (i as u32 + 1).wrapping_mul(0x9e37_79b9) >> 13
}

/// `constant` is a formula with the powers `LONG` and p^(m - 3).
fn check<F: Field>(constant: fn(F) -> (F, F)) {
    let operands: [fn(usize) -> u32; 3] = [|_| 0, |_| F::CHARACTERISTIC - 1, scattered];
    for coordinate in operands {
        let mut coords = F::ZERO.to_coords();
        for (i, c) in coords.as_mut().iter_mut().enumerate() {
            *c = coordinate(i) % F::CHARACTERISTIC;
        }
        let a = F::from_coords(coords).unwrap();
        for length in [0, 1, F::BYTES / 2, F::BYTES, F::BYTES + 1, 2 * F::BYTES + 3] {
            for exponent in [vec![0xff; length], (0..length).map(|i| scattered(i) as u8).collect()]
            {
                assert_eq!(a.pow_le_bytes(&exponent), plain_power(a, &exponent), "{}", F::SPEC);
            }
        }
        for exponent in [0, 1, 2, 3, 0x1_0001, LONG, u64::MAX] {
            let power = plain_power(a, &exponent.to_le_bytes());
            assert_eq!([a.pow(exponent), a.pow_vartime(exponent)], [power; 2], "{}", F::SPEC);
        }
        let mut conjugate = a;
        for k in 0..F::DEGREE + 3 {
            assert_eq!(a.frobenius(k), conjugate, "{k} in {}", F::SPEC);
            conjugate = plain_power(conjugate, &[F::CHARACTERISTIC as u8]);
        }
        assert_eq!(constant(a), (a.pow(LONG), a.frobenius(F::DEGREE - 3)), "{}", F::SPEC);
    }
}

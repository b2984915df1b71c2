//! The provided methods of [`Field`], by its required ones.

use crate::__v2::{check_lengths, check_shape};
use crate::Field;

/// The elements that a loop keeps on the stack.
pub const BATCH: usize = if cfg!(target_pointer_width = "64") { 64 } else { 16 };

#[track_caller]
pub fn mul_matrix<F: Field>(outputs: &mut [&mut [F]], matrix: &[F], inputs: &[&[F]], adds: bool) {
    // A stretch of every slice stays in the cache while all its products are made.
    let (count, stretch) = (check_shape(outputs, matrix, inputs), (8192 / size_of::<F>()).max(64));
    for start in (0..count).step_by(stretch) {
        let end = count.min(start + stretch);
        for (i, output) in outputs.iter_mut().enumerate() {
            if !adds {
                output[start..end].fill(F::ZERO);
            }
            for (input, &scalar) in inputs.iter().zip(&matrix[i * inputs.len()..]) {
                F::mul_add_slice(&mut output[start..end], &input[start..end], scalar);
            }
        }
    }
}

#[inline]
#[track_caller]
pub fn check_packed<F: Field>(acc: &[u8], src: &[u8]) {
    assert!(
        F::CHARACTERISTIC == 2 && matches!(F::DEGREE, 4 | 8 | 16 | 32 | 64 | 128),
        "`mul_add_bytes` is for binary fields of degree 4, 8, 16, 32, 64 or 128, and not GF({}^{})",
        F::CHARACTERISTIC,
        F::DEGREE
    );
    check_lengths(acc.len(), src.len());
    let length = acc.len();
    assert!(
        length.is_multiple_of(F::BYTES),
        "{length} bytes are no whole number of elements of {} bytes",
        F::BYTES
    );
}

pub fn mul_add_bytes<F: Field>(acc: &mut [u8], src: &[u8], scalar: F) {
    let (shifts, mask): (&[u8], _) = if F::DEGREE == 4 { (&[0, 4], 0xf) } else { (&[0], 0xff) };
    let (mut values, mut encoding) = ([F::ZERO; BATCH], F::ZERO.to_le_bytes());
    for (acc, src) in acc.chunks_mut(BATCH * F::BYTES).zip(src.chunks(BATCH * F::BYTES)) {
        let values = &mut values[..src.len() / F::BYTES];
        for shift in shifts {
            for (value, bytes) in values.iter_mut().zip(src.chunks(F::BYTES)) {
                encoding
                    .as_mut()
                    .iter_mut()
                    .zip(bytes)
                    .for_each(|(to, byte)| *to = byte >> shift & mask);
                *value = F::from_le_bytes(encoding).expect("the degree fills the bytes");
            }
            F::scale_slice(values, scalar);
            for (value, bytes) in values.iter().zip(acc.chunks_mut(F::BYTES)) {
                bytes
                    .iter_mut()
                    .zip(value.to_le_bytes().as_ref())
                    .for_each(|(to, byte)| *to ^= byte << shift);
            }
        }
    }
}

pub fn horner<F: Field>(acc: F, blocks: &[F], h: F) -> F {
    const MOST: usize = 2 * BATCH;
    if blocks.len() < 16 || size_of::<F>() > 128 {
        return blocks.iter().fold(acc, |acc, &block| (acc + block) * h);
    }
    // The powers of h fall towards the end of the array.
    let (mut powers, mut count) = ([h; MOST], 1);
    while count < MOST && 8 * count <= blocks.len() {
        powers.copy_within(MOST - count.., MOST - 2 * count);
        let highest = powers[MOST - count];
        F::scale_slice(&mut powers[MOST - 2 * count..][..count], highest);
        count *= 2;
    }
    blocks.chunks(count).fold(acc, |acc, blocks| {
        let powers = &powers[MOST - blocks.len()..];
        acc * powers[0] + F::dot(blocks, powers)
    })
}

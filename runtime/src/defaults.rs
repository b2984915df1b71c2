//! [`Field::mul_add_bytes`], for a type whose passes cannot read packed encodings.

use crate::__private::check_lengths;
use crate::Field;

/// The elements that a loop keeps on the stack.
pub const BATCH: usize = if cfg!(target_pointer_width = "64") { 64 } else { 16 };

/// The bits of each element of a packed byte, and where those start.
const fn places<F: Field>() -> (u8, &'static [u8]) {
    if F::CHARACTERISTIC == 2 && F::DEGREE == 4 { (0xf, &[0, 4]) } else { (0xff, &[0]) }
}

fn unpack<F: Field>(bytes: &[u8], shift: u8) -> Option<F> {
    let mut encoding = F::ZERO.to_le_bytes();
    let pairs = encoding.as_mut().iter_mut().zip(bytes);
    pairs.for_each(|(to, byte)| *to = byte >> shift & places::<F>().0);
    F::from_le_bytes(encoding)
}

#[inline]
#[track_caller]
pub fn check_packed<F: Field>(acc: &[u8], src: &[u8]) {
    check_lengths(acc.len(), src.len());
    let length = acc.len();
    assert!(
        length.is_multiple_of(F::BYTES),
        "{length} bytes are no whole number of elements of {} bytes",
        F::BYTES
    );
    if F::CHARACTERISTIC != 2 || F::DEGREE != 4 && F::DEGREE != 8 * F::BYTES {
        let mut encodings = acc.chunks(F::BYTES).chain(src.chunks(F::BYTES));
        assert!(
            encodings.all(|bytes| unpack::<F>(bytes, 0).is_some()),
            "the bytes hold a value that is out of range for the field"
        );
    }
}

pub fn mul_add_bytes<F: Field>(acc: &mut [u8], src: &[u8], scalar: F) {
    let (shifts, mut values) = (places::<F>().1, [F::ZERO; BATCH]);
    let read =
        |bytes: &[u8], shift: u8| unpack::<F>(bytes, shift).expect("the range has been checked");
    for (acc, src) in acc.chunks_mut(BATCH * F::BYTES).zip(src.chunks(BATCH * F::BYTES)) {
        let values = &mut values[..src.len() / F::BYTES];
        for &shift in shifts {
            values
                .iter_mut()
                .zip(src.chunks(F::BYTES))
                .for_each(|(to, bytes)| *to = read(bytes, shift));
            F::scale_slice(values, scalar);
            for (&value, bytes) in values.iter().zip(acc.chunks_mut(F::BYTES)) {
                if F::CHARACTERISTIC == 2 {
                    let term = value.to_le_bytes();
                    bytes.iter_mut().zip(term.as_ref()).for_each(|(to, byte)| *to ^= byte << shift);
                } else {
                    bytes.copy_from_slice((read(bytes, 0) + value).to_le_bytes().as_ref());
                }
            }
        }
    }
}

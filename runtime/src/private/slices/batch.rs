//! Many inverses for the price of one, and three products each (Montgomery).

use super::stream::{Element, Stream, add};

/// `out[i] = a[i] * b[i]`.
type Multiply<'a, T> = &'a dyn Fn([Stream<T>; 3]);

/// Inverts each value, with one call of `inverse` for each `BLOCK` of them, a power of two.
/// Zeros stay zero, and take the same time.
pub fn invert<T: Element, const BLOCK: usize>(
    values: &mut [T],
    multiply: Multiply<T>,
    inverse: fn(T) -> T,
) {
    for block in values.chunks_mut(BLOCK) {
        // A zero is counted as one, which is its own inverse, and is then taken away again.
        let (mut ones, mut scratch) = ([block[0]; BLOCK], [block[0]; BLOCK]);
        let ones = &mut ones[..block.len()];
        ones.iter_mut().zip(&*block).for_each(|(one, value)| *one = value.one_if_zero());
        add(block, ones);
        by_halves(block, &mut scratch, multiply, inverse);
        add(block, ones);
    }
}

/// 1/a = b / (a b) and 1/b = a / (a b), for a in the first half and b in the second. Unlike a running
/// product, that works on whole slices.
fn by_halves<T: Element>(
    values: &mut [T],
    scratch: &mut [T],
    multiply: Multiply<T>,
    inverse: fn(T) -> T,
) {
    if let [value] = values {
        *value = inverse(*value);
        return;
    }
    let half = values.len() / 2;
    let (products, scratch) = scratch.split_at_mut(values.len() - half);
    let (a, rest) = values.split_at_mut(half);
    let (b, odd) = rest.split_at_mut(half);
    multiply([Stream::of_mut(&mut products[..half]), Stream::of(a), Stream::of(b)]);
    products[half..].copy_from_slice(odd);
    by_halves(products, scratch, multiply, inverse);
    odd.copy_from_slice(&products[half..]);
    let inverses = Stream::of_mut(&mut products[..half]);
    multiply([Stream::of_mut(&mut scratch[..half]), Stream::of(b), inverses]);
    multiply([Stream::of_mut(b), Stream::of(a), inverses]);
    a.copy_from_slice(&scratch[..half]);
}

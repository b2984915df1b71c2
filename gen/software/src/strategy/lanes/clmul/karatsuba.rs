//! Karatsuba's formula on words, whose products overlap.

use crate::program::lanes::{Builder, Half, Wide, Word};

/// The product of `x` and `y`, cut into k parts of `size` words, the last of which may be shorter.
///
/// With t the place value of a part, p_i = x_i y_i and p_ij = (x_i + x_j)(y_i + y_j):
///
/// ```text
/// x y = (1 + t + ... + t^(k-1)) (sum of t^i p_i) + (sum over i < j of t^(i+j) p_ij)
/// ```
///
/// It takes 3 products of parts for k = 2, and 6 for k = 3.
pub fn karatsuba(
    b: &mut Builder,
    x: &[Word],
    y: &[Word],
    size: usize,
    mut multiply: impl FnMut(&mut Builder, &[Word], &[Word]) -> Wide,
) -> Wide {
    let parts: Vec<(&[Word], &[Word])> = x.chunks(size).zip(y.chunks(size)).collect();
    let t = |power: usize| (64 * size * power) as isize;

    let (mut diagonal, mut product) = (Wide::default(), Wide::default());
    for (i, (xi, yi)) in parts.iter().enumerate() {
        let p = multiply(b, xi, yi);
        diagonal.add_shifted(b, &p, t(i));
    }
    for i in 0..parts.len() {
        product.add_shifted(b, &diagonal, t(i));
    }
    for (i, (xi, yi)) in parts.iter().enumerate() {
        for (j, (xj, yj)) in parts.iter().enumerate().skip(i + 1) {
            let (x_sum, y_sum) = (add(b, xi, xj), add(b, yi, yj));
            let p = multiply(b, &x_sum, &y_sum);
            product.add_shifted(b, &p, t(i + j));
        }
    }
    product
}

/// The sum, two words to an XOR where it can be.
fn add(b: &mut Builder, long: &[Word], short: &[Word]) -> Vec<Word> {
    let mut sum = long.to_vec();
    for (sum, short) in sum.chunks_mut(2).zip(short.chunks(2)) {
        if let ([x], [y]) = (&mut *sum, short) {
            // A product reads one word, so the other half of the lane may hold anything.
            let half = x.half.min(y.half);
            let [p, q] = [*x, *y].map(|w| if w.half == half { w.lane } else { b.swap(w.lane) });
            *x = Word { lane: b.xor(p, q), half };
        } else {
            let (p, q) = (b.pack_all(sum)[0], b.pack_all(short)[0]);
            let lane = b.xor(p, q);
            sum.copy_from_slice(&[Half::Low, Half::High].map(|half| Word { lane, half }));
        }
    }
    sum
}

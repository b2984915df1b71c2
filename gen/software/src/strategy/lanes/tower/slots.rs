//! Coefficients of up to 32 bits, to a polynomial basis and back, with four of them in a lane.

use gfsmith_math::algebra::LinearMap;

use crate::program::Value;
use crate::program::lanes::{Builder, Half, Wide, Word, low_bits, repeated};
use crate::strategy::level::Over;

/// The lane whose words have the `n` bits from `start` on of two operands. Above those it has whatever follows.
pub fn pair(b: &mut Builder, [x, y]: [&[Word]; 2], start: usize, n: usize) -> Value {
    let (word, shift) = (start / 64, (start % 64) as isize);
    (word..=(start + n - 1) / 64).fold(Builder::ZERO, |sum, w| {
        let both = b.pack(x[w], y[w]);
        let part = b.shift(both, 64 * (w - word) as isize - shift);
        b.xor(sum, part)
    })
}

/// In each word: the low slot of `low`, and above it the low slot of `high`.
fn join(b: &mut Builder, low: Value, high: Value) -> Value {
    let (low, high) = (b.mask(low, repeated(low_bits(32), 64)), b.shift(high, 32));
    b.xor(low, high)
}

/// For each coefficient, a lane whose words are its images in the two operands.
pub fn enter(b: &mut Builder, over: &Over, map: &LinearMap, operands: &[Vec<Value>]) -> Vec<Value> {
    let (n, count) = (over.n, over.count);
    let [x, y] = [0, 1].map(|i| Word::all(&operands[i], (n * count).div_ceil(64)));
    // A lane has two neighbours of the first operand, and then the same two of the second.
    let lane = |place: usize| match pair(b, [&x, &y], place * n, n) {
        low if place + 1 == count || n == 32 => low,
        low => {
            let high = pair(b, [&x, &y], (place + 1) * n, n);
            join(b, low, high)
        }
    };
    let lanes: Vec<Value> = (0..count).step_by(2).map(lane).collect();
    let images = b.map_slots(&format!("enter{n}"), std::slice::from_ref(map), &lanes);
    let coefficient = |i: usize| {
        let place = over.start(i) / n;
        b.assume(images[place / 2], repeated(low_bits(n), 32));
        match place % 2 {
            0 => b.mask(images[place / 2], repeated(low_bits(n), 64)),
            _ => b.shift(images[place / 2], -32),
        }
    };
    (0..count).map(coefficient).collect()
}

/// The element whose coefficients are the images of these words. A map from more than 32 bits has a
/// slot for each half of a word.
pub fn leave(b: &mut Builder, over: &Over, map: &LinearMap, words: &[Word]) -> Vec<Value> {
    let (n, count) = (over.n, over.count);
    let mut placed = vec![Word::low(Builder::ZERO); count.next_multiple_of(4)];
    (0..count).for_each(|i| placed[over.start(i) / n] = words[i]);
    let packed: Vec<[Value; 2]> =
        placed.chunks(4).map(|w| [b.pack(w[0], w[2]), b.pack(w[1], w[3])]).collect();
    let width = map.inputs().div_ceil(map.inputs().div_ceil(32));
    let (mut maps, mut lanes) = (Vec::new(), Vec::new());
    for (half, bits) in map.images().chunks(width).enumerate() {
        maps.push(LinearMap::new(bits.to_vec(), n));
        for words in &packed {
            let [even, odd] = words.map(|lane| b.shift(lane, -((half * width) as isize)));
            lanes.push(join(b, even, odd));
        }
    }
    let images = b.map_slots(&format!("leave{n}"), &maps, &lanes);
    let mut result = Wide::default();
    for (i, &lane) in images.iter().enumerate() {
        let used = (count - 4 * i).min(4);
        b.assume(lane, repeated(low_bits(n), 32) & low_bits(32 * used));
        if n == 32 {
            result.add_lane(b, lane, 2 * i as isize);
            continue;
        }
        // Each word closes the gap between its slots.
        let (low, high) = (b.mask(lane, repeated(low_bits(32), 64)), b.shift(lane, -32));
        let high = b.shift(high, n as isize);
        let lane = b.xor(low, high);
        for (half, start) in [(Half::Low, 4 * i * n), (Half::High, (4 * i + 2) * n)] {
            let word = b.widen(Word { lane, half });
            result.add_shifted(b, &Wide::from_lanes(&[word]), start as isize);
        }
    }
    result.exact(b, n * count)
}

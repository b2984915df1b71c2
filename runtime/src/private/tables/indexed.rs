//! Loops whose addresses or branches depend on their operands, for `constant_time = false`.

use crate::__private::kernel::backend::Backend;
use crate::__private::kernel::lane::Lane;

/// The sum of one entry from each table. Each word of `a` is cut into windows of log2(`ENTRIES`)
/// bits, which index the tables in turn. An entry has one word, or `OUT` lanes.
#[inline(always)]
pub fn apply_tables<
    B: Backend,
    const IN: usize,
    const WORDS: usize,
    const ENTRIES: usize,
    const COUNT: usize,
    const OUT: usize,
>(
    cpu: B,
    tables: &[[[u64; WORDS]; ENTRIES]; COUNT],
    a: &[B::Lane; IN],
) -> [B::Lane; OUT] {
    let window = ENTRIES.ilog2() as usize;
    let (mut word, mut sum) = (0, [cpu.constant(0); OUT]);
    for (i, tables) in tables.chunks(64usize.div_ceil(window)).enumerate() {
        let indices = a[i / 2].words()[i % 2];
        for (k, table) in tables.iter().enumerate() {
            let entry = &table[(indices >> (k * window)) as usize % ENTRIES];
            word ^= entry[0];
            for (lane, &words) in sum.iter_mut().zip(entry.as_chunks().0) {
                *lane = *lane ^ Lane::from_words(words);
            }
        }
    }
    if WORDS == 1 { [cpu.constant(word.into()); OUT] } else { sum }
}

/// `powers[logs[a] + logs[b]]`. The lengths are powers of two, which spares the bounds checks.
#[inline(always)]
pub fn multiply_by_logs<B: Backend, const LOGS: usize, const POWERS: usize>(
    cpu: B,
    logs: &[u16; LOGS],
    powers: &[u16; POWERS],
    a: &[B::Lane; 1],
    b: &[B::Lane; 1],
) -> [B::Lane; 1] {
    let log = |lane: B::Lane| usize::from(logs[lane.words()[0] as usize % LOGS]);
    [cpu.constant(powers[(log(a[0]) + log(b[0])) % POWERS].into())]
}

/// The inverse of `a` modulo an irreducible polynomial, or zero for zero. `modulus` is its words,
/// with zeros up to two more than `a` has.
#[inline(always)]
pub fn invert_by_euclid<B: Backend, const L: usize, const N: usize>(
    cpu: B,
    modulus: &[u64; N],
    a: &[B::Lane; L],
) -> [B::Lane; L] {
    let (mut u, mut v, mut g, mut h) = ([0; N], *modulus, [0; N], [0; N]);
    u[..2 * L].copy_from_slice(a.map(Lane::words).as_flattened());
    g[0] = 1;
    let inverse = euclid([&mut u, &mut g], [&mut v, &mut h]);
    core::array::from_fn(|i| {
        cpu.constant(u128::from(inverse[2 * i]) | u128::from(inverse[2 * i + 1]) << 64)
    })
}

/// Each pair is a value and the multiple of the operand that it is congruent to.
fn euclid<'a>(mut first: [&'a mut [u64]; 2], mut second: [&'a mut [u64]; 2]) -> &'a [u64] {
    let size = bits(second[0]);
    let mut lengths = (bits(first[0]), size);
    while lengths.0 > 1 {
        if lengths.0 < lengths.1 {
            (first, second, lengths) = (second, first, (lengths.1, lengths.0));
        }
        // The length of one pair's value and that of the other's multiple add up to no more.
        let shift = lengths.0 - lengths.1;
        add_shifted(first[0], &second[0][..lengths.1.div_ceil(64)], shift);
        add_shifted(first[1], &second[1][..(size + 1 - lengths.0).div_ceil(64)], shift);
        lengths.0 = bits(&first[0][..lengths.0.div_ceil(64)]);
    }
    let [value, multiple] = first;
    if lengths.0 == 1 { multiple } else { value }
}

fn bits(words: &[u64]) -> usize {
    let top = words.iter().rposition(|&word| word != 0);
    top.map_or(0, |i| 64 * i + words[i].ilog2() as usize + 1)
}

fn add_shifted(sum: &mut [u64], term: &[u64], shift: usize) {
    let (sum, bits, mut carry) = (&mut sum[shift / 64..][..=term.len()], shift % 64, 0);
    for (sum, &word) in sum.iter_mut().zip(term) {
        *sum ^= word << bits | carry;
        carry = word >> 1 >> (63 - bits);
    }
    sum[term.len()] ^= carry;
}

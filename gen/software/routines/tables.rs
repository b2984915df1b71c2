//! The kernels of binary fields that are loops over tables. An operand has `INPUTS` lanes or words,
//! and a result `OUTPUTS`.

/// On words: the sum of the `IMAGES` that the `BITS` bits of a pick.
fn sum_images(a: &[u32; INPUTS]) -> [u32; OUTPUTS] {
    let mut sum = [0u32; OUTPUTS];
    let mut rest = 0u32;
    for i in 0..BITS {
        if i % 32 == 0 {
            rest = a[i / 32];
        }
        let mask = word::bit(rest, 0);
        for k in 0..OUTPUTS {
            sum[k] ^= IMAGES[i * OUTPUTS + k] & mask;
        }
        rest >>= 1;
    }
    sum
}

/// The sparse-table product: the sum over j of (a >> j) & (the sum of b >> k), where k takes the
/// next `SIZES[j]` of the `OFFSETS`. Every address depends on those tables alone.
fn sum_windows(a: &[B::Lane; INPUTS], b: &[B::Lane; INPUTS]) -> [B::Lane; OUTPUTS] {
    // Entry w is the lane that starts at word w. The last wraps round, and is never read.
    let (mut x, mut y) = ([lane::<B>(0, 0); 2 * INPUTS], [lane::<B>(0, 0); 2 * INPUTS]);
    for i in 0..INPUTS {
        x[2 * i] = a[i];
        y[2 * i] = b[i];
        x[2 * i + 1] = a[i].pack_hl(a[(i + 1) % INPUTS]);
        y[2 * i + 1] = b[i].pack_hl(b[(i + 1) % INPUTS]);
    }
    let mut sum = [lane::<B>(0, 0); OUTPUTS];
    let mut start = 0;
    for j in 0..SIZES.len() {
        let mut right = [lane::<B>(0, 0); OUTPUTS];
        let end = start + SIZES[j] as usize;
        for k in start..end {
            let (at, bits) = (OFFSETS[k] as usize / 64, OFFSETS[k] as u32 % 64);
            let from = &y[at..at + 2 * OUTPUTS];
            for i in 0..OUTPUTS {
                right[i] = right[i] ^ from[2 * i].shr(bits) ^ from[2 * i + 1].shl(1).shl(63 - bits);
            }
        }
        let (from, bits) = (&x[j / 64..j / 64 + 2 * OUTPUTS], j as u32 % 64);
        for i in 0..OUTPUTS {
            let left = from[2 * i].shr(bits) ^ from[2 * i + 1].shl(1).shl(63 - bits);
            sum[i] = sum[i] ^ (left & right[i]);
        }
        start = end;
    }
    sum
}

/// The sum of one entry of `WORDS` words from each of `COUNT` tables. Each word of a is cut into
/// `EACH` windows of `WINDOW` bits, which index the tables in turn. It leaks a.
fn sum_entries(a: &[B::Lane; INPUTS]) -> [B::Lane; OUTPUTS] {
    let mut sum = [lane::<B>(0, 0); OUTPUTS];
    #[when(short)]
    let mut word = 0u64;
    for i in 0..COUNT {
        let indices = word_of::<B>(a[i / EACH / 2], i / EACH % 2) >> (i % EACH * WINDOW);
        let at = WORDS * ((i << WINDOW) + indices as usize % (1 << WINDOW));
        #[when(short)]
        word ^= ENTRIES[at];
        #[when(long)]
        for k in 0..OUTPUTS {
            sum[k] = sum[k] ^ lane_at::<B>(&ENTRIES[at..], k);
        }
    }
    #[when(short)]
    sum[0] = lane::<B>(word, 0);
    sum
}

/// A product by logarithms. The tables' lengths are powers of two, which spares Rust its checks. It
/// leaks a and b.
fn multiply_by_logs(a: &[B::Lane; INPUTS], b: &[B::Lane; INPUTS]) -> [B::Lane; OUTPUTS] {
    let first = LOGS[word_of::<B>(a[0], 0) as usize % LOGS.len()] as usize;
    let second = LOGS[word_of::<B>(b[0], 0) as usize % LOGS.len()] as usize;
    [lane::<B>(POWERS[(first + second) % POWERS.len()] as u64, 0); OUTPUTS]
}

/// A product by logarithms, of elements that are each a 32-bit word. It leaks a and b.
fn multiply_words_by_logs(a: &[u32; INPUTS], b: &[u32; INPUTS]) -> [u32; OUTPUTS] {
    let first = LOGS[a[0] as usize % LOGS.len()] as usize;
    let second = LOGS[b[0] as usize % LOGS.len()] as usize;
    [POWERS[(first + second) % POWERS.len()] as u32; OUTPUTS]
}

/// The inverse modulo `MODULUS`, of `BITS` bits, by Euclid's algorithm; and zero for zero. It leaks a.
fn invert_by_euclid(a: &[B::Lane; INPUTS]) -> [B::Lane; OUTPUTS] {
    // Two pairs, each a value and then the multiple of a that it is congruent to.
    let mut room = [0u64; 4 * WORDS];
    let (mut first, mut second) = (0, 2 * WORDS);
    for i in 0..2 * INPUTS {
        room[i] = word_of::<B>(a[i / 2], i % 2);
    }
    room[WORDS] = 1;
    for i in 0..WORDS {
        room[second + i] = MODULUS[i];
    }
    let (mut length, mut other) = (BITS, BITS);
    loop {
        let mut top = (length + 63) / 64;
        while top > 0 && room[first + top - 1] == 0 {
            top -= 1;
        }
        length = if top == 0 { 0 } else { 64 * top - 63 + room[first + top - 1].ilog2() as usize };
        if length <= 1 {
            break;
        }
        if length < other {
            let less = length;
            length = other;
            other = less;
            first = second;
            second = 2 * WORDS - first;
        }
        let shift = length - other;
        for part in 0..2 {
            // The lengths of one pair's value and of the other's multiple add up to no more than the modulus's.
            let words = (if part == 0 { other } else { BITS + 1 - length } + 63) / 64;
            let (to, from) = (first + part * WORDS + shift / 64, second + part * WORDS);
            let mut carry = 0u64;
            for i in 0..words {
                let word = room[from + i];
                room[to + i] ^= word << (shift % 64) | carry;
                carry = word >> 1 >> (63 - shift % 64);
            }
            room[to + words] ^= carry;
        }
    }
    let mut result = [lane::<B>(0, 0); OUTPUTS];
    for i in 0..OUTPUTS {
        result[i] = lane_at::<B>(&room[first + length * WORDS..], i);
    }
    result
}

//! Horner's rule, as GHASH and POLYVAL have it.

/// Horner's rule, where a batch of up to `POWERS` blocks is one dot product.
#[when(slices, mul, passes)]
fn __horner_by_batches(mut acc: Self, blocks: &[Self], h: Self) -> Self {
    // The powers of h fall towards the end of the array.
    let mut powers = [Self::UNSET; POWERS];
    let mut batch = 1;
    powers[POWERS - 1] = h;
    while batch < POWERS && (batch < 16 || 8 * batch <= blocks.len()) {
        let (unset, known) = powers.split_at_mut(POWERS - batch);
        let higher = &mut unset[POWERS - 2 * batch..];
        higher.copy_from_slice(known);
        Self::scale_slice(higher, known[0]);
        batch *= 2;
    }
    for start in (0..blocks.len()).step_by(batch) {
        let size = batch.min(blocks.len() - start);
        let factors = &powers[POWERS - size..];
        acc = acc * factors[0] + Self::dot(&blocks[start..start + size], factors);
    }
    acc
}

/// Returns `acc`, after `acc = (acc + block) * h` for each block.
#[when(slices, mul)]
pub fn __horner(mut acc: Self, blocks: &[Self], h: Self) -> Self {
    #[when(passes)]
    if blocks.len() >= 32 {
        return Self::__horner_by_batches(acc, blocks, h);
    }
    let mut done = 0;
    #[when(passes)]
    if blocks.len() >= 6 {
        // Only one product of each two waits for the one before.
        let square = h * h;
        while done + 2 <= blocks.len() {
            acc = (acc + blocks[done]) * square + blocks[done + 1] * h;
            done += 2;
        }
    }
    while done < blocks.len() {
        acc = (acc + blocks[done]) * h;
        done += 1;
    }
    acc
}

#[test]
#[when(slices, mul)]
fn horner_s_rule_takes_one_block_after_another(mut acc: Self, blocks: &[Self], h: Self) {
    let all = Self::__horner(acc, blocks, h);
    for i in 0..blocks.len() {
        acc = (acc + blocks[i]) * h;
    }
    assert!(all == acc);
}

//! Operation counts, and the model that turns them into time.

use std::fmt;

use crate::target::Target;

/// The operations that a function runs: on 128-bit lanes, or in odd characteristic on words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// Carry-less products of two words.
    pub clmul: u64,
    /// XORs.
    pub xor: u64,
    /// ANDs.
    pub and: u64,
    /// Shifts of both words.
    pub shift: u64,
    /// Moves of words between or within lanes.
    pub shuffle: u64,
    /// Lanes passed through memory to and from functions that are not inlined.
    pub moves: u64,
    /// Shuffles of single bytes.
    pub byte_shuffle: u64,
    /// Reads from an address, or branches, that depend on an operand.
    pub leaks: u64,
    /// Products of integers.
    pub products: u64,
    /// Sums, shifts and masks of integers.
    pub sums: u64,
    /// Remainders by the characteristic.
    pub reductions: u64,
    /// Maps and products of bytes, by GFNI.
    pub gfni: u64,
    /// Operations that gain from wide registers, or need their instructions.
    pub wide: u64,
    /// Tenths of a cycle saved by loops that run in 256-bit registers.
    pub saved: u64,
    /// The longest chain of dependent operations, in tenths of a cycle.
    pub depth: u64,
}

impl Cost {
    /// An estimate of the time between independent calls, in tenths of a cycle.
    pub fn time(&self) -> u64 {
        self.time_on(&Target::ANY)
    }

    pub fn time_on(&self, Target { issue, .. }: &Target) -> u64 {
        let multiplier = issue.multiplier * self.clmul;
        let rest = issue.logic * (self.xor + self.and + self.shuffle)
            + issue.byte_shuffle * self.byte_shuffle
            + issue.gfni * self.gfni
            + issue.table_read * self.leaks
            + issue.copy * self.moves
            + issue.shift * self.shift
            + issue.clmul * self.clmul
            - self.saved;
        let integers = issue.product * self.products
            + issue.sum * self.sums
            + issue.reduction * self.reductions;
        multiplier.max(rest) + multiplier.min(rest) / issue.overlap + integers
    }

    /// The time of words' arithmetic in a long loop of wide registers. A shift needs no copy there, more
    /// issues at once, and the multiplier overlaps with all else.
    pub fn time_in_pass(&self, Target { issue, .. }: &Target) -> u64 {
        let rest = (5 * issue.logic * (self.operations() - self.clmul) + 9 * self.shift) / 6;
        (issue.multiplier * self.clmul).max(issue.clmul * self.clmul + rest)
    }

    /// An estimate of the time between calls of which each needs the last one's result.
    pub fn latency_on(&self, target: &Target) -> u64 {
        self.depth.max(self.time_on(target))
    }

    /// Whether it has an operation that a CPU may lack.
    pub fn needs_cpu(&self) -> bool {
        self.clmul + self.byte_shuffle + self.gfni + self.wide > 0
    }

    /// Whether it has carry-less products, and gains from wide registers even where those must be
    /// split into lanes. Its shifts and byte shuffles then pay for the splitting.
    pub fn splits(&self) -> bool {
        self.clmul > 0 && 4 * (self.shift + self.byte_shuffle) >= 3 * self.clmul
    }

    pub(crate) fn add(&mut self, other: &Self, times: u64) {
        self.clmul += times * other.clmul;
        self.xor += times * other.xor;
        self.and += times * other.and;
        self.shift += times * other.shift;
        self.shuffle += times * other.shuffle;
        self.moves += times * other.moves;
        self.byte_shuffle += times * other.byte_shuffle;
        self.leaks += times * other.leaks;
        self.products += times * other.products;
        self.sums += times * other.sums;
        self.reductions += times * other.reductions;
        self.gfni += times * other.gfni;
        self.wide += times * other.wide;
        self.saved += times * other.saved;
    }

    pub(crate) fn operations(&self) -> u64 {
        self.clmul + self.xor + self.and + self.shift + self.shuffle + self.byte_shuffle + self.gfni
    }
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { clmul, xor, and, shift, shuffle, products, sums, reductions, .. } = self;
        if *products > 0 && *xor > 0 {
            return write!(f, "{products} integer products, {xor} xor, {and} and, {shift} shift");
        }
        if *products > 0 {
            return write!(f, "{products} products, {sums} sums, {reductions} reductions");
        }
        let shuffle = shuffle + self.byte_shuffle;
        write!(f, "{clmul} clmul, {xor} xor, {and} and, {shift} shift, {shuffle} shuffle")?;
        (self.gfni > 0).then(|| write!(f, ", {} gfni", self.gfni)).transpose()?;
        if self.leaks == 0 { Ok(()) } else { write!(f, ", {} table reads", self.leaks) }
    }
}

//! What the generator knows about a kind of CPU. Times are in tenths of a cycle.

/// A kind of CPU: what it offers, and what each thing costs.
#[derive(Debug, PartialEq, Eq)]
pub struct Target {
    /// The value of the key `target`.
    pub name: &'static str,
    /// The bits of a general register. With 32, a binary field's code is on words and not on lanes.
    pub word_bits: usize,
    /// What code on words may multiply with.
    pub multiplier: Multiplier,
    /// The lanes of the register that one element can be spread over.
    pub copies: usize,
    /// The back ends that generated code has, beside the portable one.
    pub cpus: Cpus,
    pub issue: Issue,
    pub delay: Delay,
    pub memory: Memory,
}

/// A product of two 32-bit words that takes constant time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Multiplier {
    None,
    /// Only the low word of the integer product.
    Short,
    Long,
    Carryless,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpus {
    Any,
    /// The back ends of x86-64, with GFNI and AVX-512.
    X86,
    /// The back ends of x86-64 up to AVX2 and VPCLMULQDQ.
    Avx2,
    Aarch64,
    Portable,
}

impl Cpus {
    pub fn has_gfni(self) -> bool {
        matches!(self, Self::Any | Self::X86)
    }
}

/// The time that an operation takes from a stream of independent ones. The weights are fitted to
/// the benchmarks' sweep.
#[derive(Debug, PartialEq, Eq)]
pub struct Issue {
    /// A carry-less product, in its own unit. It issues every two cycles where it is slowest.
    pub multiplier: u64,
    /// A carry-less product in the units that it shares, since some CPUs take several steps for it.
    pub clmul: u64,
    /// The multiplier and the other units overlap, but for one part in this many.
    pub overlap: u64,
    /// An XOR, an AND or a move of words. About three issue in a cycle.
    pub logic: u64,
    pub byte_shuffle: u64,
    pub gfni: u64,
    /// A call to the copy of a function for this CPU.
    pub call: u64,
    /// A shift. Without AVX it needs a copy too.
    pub shift: u64,
    /// A lane that is stored and loaded again.
    pub copy: u64,
    pub table_read: u64,
    /// The start and the end of a loop over slices.
    pub pass: u64,
    /// What an AND with its XOR, and a shift, save in a loop that runs in 256-bit registers.
    pub wide_and_saving: u64,
    pub wide_shift_saving: u64,
    /// A product in a slice that changes its basis by byte shuffles: its three maps do this many
    /// entries of their matrix in one tenth, and the rest takes this long for each bit.
    pub plane_entries: u64,
    pub plane_bit: u64,
    /// On integers: a product; a sum, a shift or a mask; and a remainder by two products.
    pub product: u64,
    pub sum: u64,
    pub reduction: u64,
}

/// The time from an operation's operands to its result.
#[derive(Debug, PartialEq, Eq)]
pub struct Delay {
    pub clmul: u64,
    /// A shift or a byte shuffle, with the copy that it may need.
    pub unary: u64,
    pub logic: u64,
    pub gfni: u64,
    /// A lane spread over a wide register, and the parts of that added up again.
    pub across: u64,
    /// From a general register to a vector one, and back.
    pub transfer: u64,
    /// Operands and a result that pass through memory.
    pub call: u64,
    /// Reads from tables, side by side; and a product by logarithms, which is two in a row.
    pub table: u64,
    pub logarithms: u64,
    /// A map by tables: its start, and each bit of each lane.
    pub table_map: u64,
    pub table_map_bit: u64,
    /// A round of Euclid's algorithm, whose branch cannot be predicted; and its pass over a lane.
    pub euclid_round: u64,
    pub euclid_lane: u64,
    /// `auto` counts one part in this many of the latency that throughput does not hide.
    pub share: u64,
}

/// Sizes in bytes.
#[derive(Debug, PartialEq, Eq)]
pub struct Memory {
    /// Half of the first-level cache, so that the tables of two maps can share it.
    pub snug_tables: usize,
    /// The most for the tables of one map.
    pub most_tables: usize,
    /// An array of elements that a routine keeps on the stack.
    pub block: usize,
}

impl Target {
    /// Code for every CPU, tuned for one with 128-bit vectors and a carry-less multiplier.
    pub const ANY: Self = Self {
        name: "any",
        word_bits: 64,
        multiplier: Multiplier::Long,
        copies: 2,
        cpus: Cpus::Any,
        issue: Issue {
            multiplier: 21,
            clmul: 15,
            overlap: 5,
            logic: 3,
            byte_shuffle: 4,
            gfni: 4,
            call: 40,
            shift: 8,
            copy: 5,
            table_read: 4,
            pass: 200,
            wide_and_saving: 3,
            wide_shift_saving: 4,
            plane_entries: 24,
            plane_bit: 3,
            product: 10,
            sum: 3,
            reduction: 28,
        },
        delay: Delay {
            clmul: 40,
            unary: 20,
            logic: 10,
            gfni: 30,
            across: 140,
            transfer: 80,
            call: 100,
            table: 60,
            logarithms: 110,
            table_map: 150,
            table_map_bit: 2,
            euclid_round: 250,
            euclid_lane: 45,
            share: 6,
        },
        memory: Memory { snug_tables: 16 << 10, most_tables: 64 << 10, block: 8 << 10 },
    };

    /// Two or four pipes do every operation on a lane alike, and a carry-less product takes one.
    const AARCH64: Self = Self {
        name: "aarch64",
        copies: 1,
        cpus: Cpus::Aarch64,
        issue: Issue {
            multiplier: 10,
            clmul: 5,
            logic: 4,
            shift: 6,
            wide_and_saving: 0,
            wide_shift_saving: 0,
            plane_entries: 12,
            ..Self::ANY.issue
        },
        delay: Delay { clmul: 30, logic: 20, ..Self::ANY.delay },
        ..Self::ANY
    };

    /// A lane is two integers. A carry-less product takes 48 integer ones, and a byte shuffle is a loop.
    const PORTABLE: Self = Self {
        name: "portable",
        copies: 1,
        cpus: Cpus::Portable,
        issue: Issue {
            multiplier: 480,
            clmul: 500,
            logic: 5,
            shift: 6,
            byte_shuffle: 300,
            wide_and_saving: 0,
            wide_shift_saving: 0,
            plane_entries: 1,
            ..Self::ANY.issue
        },
        delay: Delay { clmul: 600, ..Self::ANY.delay },
        ..Self::ANY
    };

    /// Code for RV32I takes constant time on every 32-bit CPU, so a header for `any` has it too.
    pub const RV32I: Self = Self {
        name: "rv32i",
        word_bits: 32,
        multiplier: Multiplier::None,
        memory: Memory { block: 256, ..Self::ANY.memory },
        ..Self::PORTABLE
    };

    pub const ALL: &[Self] = &[
        Self::ANY,
        Self { name: "x86-64", cpus: Cpus::X86, ..Self::ANY },
        Self { name: "x86-64-avx2", cpus: Cpus::Avx2, ..Self::ANY },
        Self::AARCH64,
        Self::PORTABLE,
        Self { name: "cortex-m0", multiplier: Multiplier::Short, ..Self::RV32I },
        // The M3's long product ends early.
        Self { name: "cortex-m3", multiplier: Multiplier::Short, ..Self::RV32I },
        Self { name: "cortex-m4", multiplier: Multiplier::Long, ..Self::RV32I },
        Self { name: "cortex-m7", multiplier: Multiplier::Long, ..Self::RV32I },
        Self { name: "cortex-m33", multiplier: Multiplier::Long, ..Self::RV32I },
        Self::RV32I,
        Self { name: "rv32im", multiplier: Multiplier::Long, ..Self::RV32I },
        Self { name: "rv32-zbkc", multiplier: Multiplier::Carryless, ..Self::RV32I },
    ];

    /// The target whose code on words a header has as well, for a 32-bit CPU. One that names a
    /// 64-bit CPU has none, and code on words needs none.
    pub fn for_small_cpus(&self, is_small: bool) -> Option<&'static Self> {
        let runs_anywhere = matches!(self.cpus, Cpus::Any | Cpus::Portable);
        (runs_anywhere && !self.takes_words(is_small)).then_some(&Self::RV32I)
    }

    /// Whether a binary field's code is on words. `is_small` is whether size matters more than time.
    pub fn takes_words(&self, is_small: bool) -> bool {
        is_small || self.word_bits == 32
    }
}

//! The proof that a circuit equals a bilinear map on all inputs.
//!
//! If each AND joins a sum of bits of a with a sum of bits of b, and each output is a sum of ANDs,
//! the circuit is a sum of terms u(a) v(b) w. Its value on each pair of basis vectors is then read
//! off its wires, far faster than by running it m^2 times.

use gfsmith_math::algebra::Poly;
use gfsmith_software::program::Flaw;

use super::{Circuit, Gate};

/// One AND: the bits of a and of b whose sums it joins, and the outputs that it is a term of.
pub type Term = [Poly; 3];

/// Pairs of operands, the lesser first.
pub type Pairs = std::collections::BTreeSet<[usize; 2]>;

/// The operands that a value depends on, as a mask; and whether it has a product in it.
#[derive(Clone, Default)]
pub struct Reach(Poly, bool);

impl Reach {
    pub fn of(operand: usize) -> Self {
        Self(Poly::monomial(operand), false)
    }

    pub fn sum<'a>(terms: impl IntoIterator<Item = &'a Self>) -> Self {
        let either = |a: &Poly, b: &Poly| &(a + b) + &a.and(b);
        terms.into_iter().fold(Self::default(), |a, b| Self(either(&a.0, &b.0), a.1 || b.1))
    }

    /// `None` if the degree of the product may be more than 2. Notes the operands that it joins.
    pub fn times(&self, other: &Self, pairs: &mut Pairs) -> Option<Self> {
        let second = other.0.exponents();
        for i in self.0.exponents() {
            pairs.extend(second.iter().map(|&j| [i.min(j), i.max(j)]));
        }
        (!self.1 && !other.1).then(|| Self(Self::sum([self, other]).0, true))
    }
}

impl Circuit {
    /// Checks that the circuit is linear in each of its two operands.
    pub fn check_shape(&self) -> Result<(), Flaw> {
        // Bit i is set in a node that is linear in operand i.
        let mut shapes: Vec<u8> = Vec::with_capacity(self.nodes.len());
        for gate in &self.nodes {
            shapes.push(match *gate {
                Gate::Zero => 3,
                Gate::Input { operand, .. } => 1 << operand,
                Gate::Xor(a, b) if shapes[a.index()] == shapes[b.index()] => shapes[a.index()],
                Gate::And(a, b) if shapes[a.index()] & shapes[b.index()] == 0 => 3,
                _ => return Err(Flaw::NotLinear),
            });
        }
        let is_bilinear = self.outputs.iter().all(|output| shapes[output.index()] == 3);
        is_bilinear.then_some(()).ok_or(Flaw::NotLinear)
    }

    /// If no path has two ANDs, the pairs of operands that some AND joins. The circuit is then a
    /// polynomial of degree 2 at most, whose terms of that degree are on those pairs.
    pub fn joined_operands(&self) -> Option<Pairs> {
        let (mut reaches, mut pairs) = (Vec::<Reach>::new(), Pairs::new());
        for gate in &self.nodes {
            let reads: Vec<&Reach> = gate.reads().map(|read| &reaches[read.index()]).collect();
            reaches.push(match *gate {
                Gate::Input { operand, .. } => Reach::of(operand as usize),
                Gate::And(..) => reads[0].times(reads[1], &mut pairs)?,
                _ => Reach::sum(reads),
            });
        }
        Some(pairs)
    }

    /// For each node before the ANDs, the bits of its operand that it is the sum of.
    fn operand_sums(&self) -> Vec<Poly> {
        let mut sums: Vec<Poly> = Vec::with_capacity(self.nodes.len());
        for gate in &self.nodes {
            sums.push(match *gate {
                Gate::Input { bit, .. } => Poly::monomial(bit as usize),
                Gate::Xor(a, b) => &sums[a.index()] + &sums[b.index()],
                _ => Poly::ZERO,
            });
        }
        sums
    }

    /// The nodes that each AND joins, a's first.
    fn factors(&self) -> Vec<(usize, [usize; 2])> {
        let mut is_of_b: Vec<bool> = Vec::with_capacity(self.nodes.len());
        let mut factors = Vec::new();
        for (i, gate) in self.nodes.iter().enumerate() {
            if let Gate::And(x, y) = *gate {
                let pair = if is_of_b[x.index()] { [y, x] } else { [x, y] };
                factors.push((i, pair.map(|bit| bit.index())));
            }
            let is_input_of_b = matches!(gate, Gate::Input { operand: 1, .. });
            is_of_b.push(is_input_of_b || gate.reads().any(|read| is_of_b[read.index()]));
        }
        factors
    }

    /// For each AND, which of the 64 outputs from 64 `word` on it is a term of.
    fn reach(&self, word: usize) -> Vec<u64> {
        let mut reach = vec![0; self.nodes.len()];
        let outputs = self.outputs.iter().skip(64 * word).take(64);
        outputs.enumerate().for_each(|(i, output)| reach[output.index()] ^= 1 << i);
        for (bit, gate) in self.gates().rev() {
            if let Gate::Xor(a, b) = gate {
                reach[a.index()] ^= reach[bit.index()];
                reach[b.index()] ^= reach[bit.index()];
            }
        }
        reach
    }

    /// The terms of a bilinear circuit of up to 64 outputs.
    pub fn terms(&self) -> Vec<Term> {
        let (sums, reach) = (self.operand_sums(), self.reach(0));
        let term = |(and, [u, v]): (usize, [usize; 2])| {
            [sums[u].clone(), sums[v].clone(), Poly::from(reach[and])]
        };
        self.factors().into_iter().map(term).collect()
    }

    /// Proves that entry m i + j of `products` is the result for basis vectors i and j, and that
    /// those decide all others.
    pub fn prove_bilinear(&self, products: &[Poly]) -> Result<(), Flaw> {
        self.check_shape()?;
        let (m, sums, factors) = (self.operands[1], self.operand_sums(), self.factors());
        for word in 0..self.outputs.len().div_ceil(64) {
            let reach = self.reach(word);
            let mut rest: Vec<u64> = products.iter().map(|product| product.word(word)).collect();
            for &(and, [u, v]) in factors.iter().filter(|(and, _)| reach[*and] != 0) {
                let (columns, w) = (sums[v].exponents(), reach[and]);
                let dense: Option<Vec<u64>> = (4 * columns.len() > m)
                    .then(|| (0..m).map(|j| if sums[v].bit(j) { w } else { 0 }).collect());
                for i in sums[u].exponents() {
                    let row = &mut rest[m * i..][..m];
                    match &dense {
                        Some(dense) => row.iter_mut().zip(dense).for_each(|(sum, w)| *sum ^= w),
                        None => columns.iter().for_each(|&j| row[j] ^= w),
                    }
                }
            }
            if let Some(k) = rest.iter().position(|&difference| difference != 0) {
                return Err(Flaw::Wrong(vec![Poly::monomial(k / m), Poly::monomial(k % m)]));
            }
        }
        Ok(())
    }
}

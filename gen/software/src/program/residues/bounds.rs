//! The largest value that each node can have, which shows that nothing overflows.

use super::{Body, Code, Node, Packing, Program, Reduction};
use crate::program::{Flaw, FunctionId};

/// The bound of each slot, from the lowest. A plain value has one, and no width.
#[derive(Clone, Debug)]
pub struct Bound {
    pub slots: Vec<u64>,
    width: u32,
}

impl Bound {
    fn plain(bound: u64) -> Self {
        Self { slots: vec![bound], width: 0 }
    }

    /// `None` if a slot runs into the next, or the last out of the word.
    fn packed(slots: Vec<u64>, width: u32) -> Option<Self> {
        let fits = slots.iter().all(|slot| slot.unbounded_shr(width) == 0)
            && slots.len() as u32 * width <= 64;
        if let [only] = slots[..] {
            Some(Self::plain(only))
        } else {
            fits.then_some(Self { slots, width })
        }
    }

    fn as_plain(&self) -> Option<u64> {
        (self.width == 0).then_some(self.slots[0])
    }

    /// The bound of a node from those before it; `None` unless it is exact for all operands.
    pub(super) fn of(p: u64, node: Node, bounds: &[Self]) -> Option<Self> {
        let of = |value: super::Value| &bounds[value.index()];
        let shared = |a: &Self, b: &Self| {
            (a.width == b.width || a.width.min(b.width) == 0).then_some(a.width.max(b.width))
        };
        match node {
            Node::Zero => Some(Self::plain(0)),
            Node::Input { .. } => Some(Self::plain(p - 1)),
            Node::Add(a, b) => {
                let slot = |v: &Self, i: usize| v.slots.get(i).copied().unwrap_or(0);
                let sum = |i| slot(of(a), i).checked_add(slot(of(b), i));
                let count = of(a).slots.len().max(of(b).slots.len());
                Self::packed((0..count).map(sum).collect::<Option<_>>()?, shared(of(a), of(b))?)
            }
            Node::Mul(a, b) => {
                let mut slots = vec![0u64; of(a).slots.len() + of(b).slots.len() - 1];
                for (i, x) in of(a).slots.iter().enumerate() {
                    for (sum, y) in slots[i..].iter_mut().zip(&of(b).slots) {
                        *sum = sum.checked_add(x.checked_mul(*y)?)?;
                    }
                }
                Self::packed(slots, shared(of(a), of(b))?)
            }
            Node::Scale(a, factor) => of(a).as_plain()?.checked_mul(factor.into()).map(Self::plain),
            Node::Negate(a, from) => {
                (from % p == 0 && from >= of(a).as_plain()?).then(|| Self::plain(from))
            }
            Node::Reduce(a, way) => (Reduction::for_bound(of(a).as_plain()?) as u8 <= way as u8)
                .then(|| Self::plain(p - 1)),
            Node::Pack { low, high, shift, width } => {
                let is_next = [0, width].contains(&of(low).width)
                    && shift == of(low).slots.len() as u32 * width;
                Self::packed(
                    [&of(low).slots[..], &[of(high).as_plain().filter(|_| is_next)?]].concat(),
                    width,
                )
            }
            Node::High(a, shift) => {
                let dropped =
                    shift.checked_div(of(a).width).filter(|slots| slots * of(a).width == shift)?;
                Self::packed(
                    of(a).slots.get(dropped as usize..).filter(|rest| !rest.is_empty())?.to_vec(),
                    of(a).width,
                )
            }
            Node::Low(a, width) => (width == of(a).width).then(|| Self::plain(of(a).slots[0])),
        }
    }
}

fn is_bounded(p: u64, code: &Code) -> Option<bool> {
    let mut bounds = Vec::with_capacity(code.nodes.len());
    for &node in &code.nodes {
        bounds.push(Bound::of(p, node, &bounds)?);
    }
    Some(
        code.result
            .iter()
            .all(|value| bounds[value.index()].as_plain().is_some_and(|most| most < p)),
    )
}

impl Program {
    /// Checks that in `function`, and in all that it calls, no word or slot can overflow and every
    /// result is reduced. Then each operation does to residues what it does to integers.
    pub fn check_bounds(&self, function: FunctionId) -> Result<(), Flaw> {
        let is_exact = |id: FunctionId| match &self[id].body {
            Body::Code(code) => is_bounded(self.prime.0.into(), code) == Some(true),
            Body::Convolution(Some(packing)) => {
                Packing::new(self.prime.0, self[id].signature.operands[0], self.target.word_bits)
                    == Some(*packing)
            }
            _ => true,
        };
        self.reachable(&[function]).into_iter().all(is_exact).then_some(()).ok_or(Flaw::Overflow)
    }
}

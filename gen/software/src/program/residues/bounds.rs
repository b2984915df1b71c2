//! The largest value that each node can have, which shows that nothing overflows.

use super::{Binary, Body, Code, Loop, Packing, Program, Reduction, Unary};
use crate::program::{Flaw, FunctionId};

/// The bound of each slot, from the lowest. A plain value has one, and no width.
#[derive(Clone, Debug)]
pub struct Bound {
    pub slots: Vec<u64>,
    width: u32,
}

impl Bound {
    pub(super) fn plain(bound: u64) -> Self {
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

    /// The bound of an operation's result; `None` unless that is exact for all operands.
    pub(super) fn unary(&self, op: Unary, p: u64) -> Option<Self> {
        match op {
            Unary::Scale(factor) => self.as_plain()?.checked_mul(factor.into()).map(Self::plain),
            Unary::Negate(from) => {
                (from % p == 0 && from >= self.as_plain()?).then(|| Self::plain(from))
            }
            Unary::Reduce(way) => (Reduction::for_bound(self.as_plain()?) as u8 <= way as u8)
                .then(|| Self::plain(p - 1)),
            Unary::Raise { shift, width } => {
                let below = vec![0; Self::whole_slots(shift, width)?];
                Self::packed([below, vec![self.as_plain()?]].concat(), width)
            }
            Unary::High(shift) => {
                let rest = self.slots.get(Self::whole_slots(shift, self.width)?..);
                Self::packed(rest.filter(|rest| !rest.is_empty())?.to_vec(), self.width)
            }
            Unary::Low(width) => (width == self.width).then(|| Self::plain(self.slots[0])),
        }
    }

    fn whole_slots(bits: u32, width: u32) -> Option<usize> {
        bits.checked_div(width).filter(|slots| slots * width == bits).map(|slots| slots as usize)
    }

    /// The bound of a sum or a product; `None` unless that is exact for all operands.
    pub(super) fn binary(&self, op: Binary, other: &Self) -> Option<Self> {
        let (a, b) = (&self.slots, &other.slots);
        let mut slots =
            vec![
                0u64;
                if op == Binary::Add { a.len().max(b.len()) } else { a.len() + b.len() - 1 }
            ];
        let mut add =
            |slot: usize, term: u64| slots[slot].checked_add(term).map(|sum| slots[slot] = sum);
        if op == Binary::Add {
            a.iter().enumerate().chain(b.iter().enumerate()).try_for_each(|(i, &x)| add(i, x))?;
        }
        for (i, x) in a.iter().enumerate().filter(|_| op == Binary::Mul) {
            b.iter().enumerate().try_for_each(|(j, y)| add(i + j, x.checked_mul(*y)?))?;
        }
        let widths_agree = self.width == other.width || self.width.min(other.width) == 0;
        Self::packed(slots, self.width.max(other.width)).filter(|_| widths_agree)
    }
}

impl Program {
    /// Whether nothing overflows in some code, and all that it passes on or returns is reduced.
    fn is_bounded(&self, function: FunctionId, code: &Code) -> bool {
        let p = u64::from(self.prime.0);
        let is_reduced = |bound: &Option<Bound>| {
            bound.as_ref().and_then(Bound::as_plain).is_some_and(|most| most < p)
        };
        let residues = |count: usize| vec![Some(Bound::plain(p - 1)); count];
        let call = |callee: FunctionId, operands: &[Vec<Option<Bound>>]| {
            let count = self[callee].signature.result;
            if operands.iter().flatten().all(is_reduced) {
                residues(count)
            } else {
                vec![None; count]
            }
        };
        let operands: Vec<_> =
            self[function].signature.operands.iter().copied().map(residues).collect();
        let result = code.run(
            &operands,
            &|constant| Some(Bound::plain(constant.into())),
            |op, a| a.as_ref()?.unary(op, p),
            |op, a, b| a.as_ref()?.binary(op, b.as_ref()?),
            &call,
        );
        result.iter().all(is_reduced)
    }

    /// Checks that in `function`, and in all that it calls, no word or slot can overflow and every
    /// result is reduced. Then each operation does to residues what it does to integers.
    pub fn check_bounds(&self, function: FunctionId) -> Result<(), Flaw> {
        let is_exact = |id: FunctionId| match &self[id].body {
            Body::Code(code) => self.is_bounded(id, code),
            Body::Loop(Loop::Convolution(Some(packing))) => {
                Packing::new(self.prime.0, self[id].signature.operands[0], self.target.word_bits)
                    == Some(*packing)
            }
            _ => true,
        };
        self.reachable(&[function]).into_iter().all(is_exact).then_some(()).ok_or(Flaw::Overflow)
    }
}

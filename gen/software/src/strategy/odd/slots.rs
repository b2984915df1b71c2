//! Residues side by side, in the slots of a lane. Each value has a bound, and is made smaller only
//! where the next operation could overflow its slot.

use crate::program::Value;
use crate::program::lanes::{Binary, Builder, Integer, repeated};

const HALF: u64 = 1 << 32;

/// A lane, none of whose slots is above `most`.
#[derive(Clone, Copy)]
pub struct Bounded {
    pub lane: Value,
    pub most: u64,
}

impl Bounded {
    pub const ZERO: Self = Self { lane: Builder::ZERO, most: 0 };
}

pub struct Slots<'a, 'p> {
    pub b: &'a mut Builder<'p>,
    pub p: u64,
    /// The width of a slot: 16 for p below 2^8, or else 64.
    pub bits: usize,
}

impl Slots<'_, '_> {
    fn limit(&self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// The lane that has `value` in each slot.
    pub fn constant(&mut self, value: u64) -> Bounded {
        Bounded { lane: self.b.constant(repeated(value.into(), self.bits)), most: value }
    }

    /// One of two operations: the first for slots of 16 bits.
    fn apply(&mut self, ops: [Integer; 2], a: Value, b: Value) -> Value {
        self.b.binary(Binary::Integer(ops[self.bits / 64]), a, b)
    }

    fn by_constant(&mut self, ops: [Integer; 2], a: Value, constant: u64) -> Value {
        let constant = self.constant(constant).lane;
        self.apply(ops, a, constant)
    }

    /// `a` less `quotient` times `multiple`. No slot of that is negative, so whole words can be subtracted.
    fn less(&mut self, a: Bounded, quotient: Value, multiple: u64, most: u64) -> Bounded {
        let product = self.by_constant([Integer::Mul16, Integer::Mul32], quotient, multiple);
        Bounded { lane: self.apply([Integer::Sub64; 2], a.lane, product), most }
    }

    /// The residue of a value below 2 p.
    fn finished(&mut self, a: Bounded) -> Bounded {
        let difference = self.by_constant([Integer::Sub16, Integer::Sub64], a.lane, self.p);
        let lane = if a.most < HALF {
            // A negative difference wraps, and so is the greater.
            self.apply([Integer::Min16, Integer::Min32], a.lane, difference)
        } else {
            let borrow = self.b.shift(difference, -32);
            let correction = self.b.mask(borrow, repeated(self.p.into(), 64));
            self.apply([Integer::Add64; 2], difference, correction)
        };
        Bounded { lane, most: self.p - 1 }
    }

    /// A value that is congruent to `a`, with a smaller bound. That of `a` is p or more.
    ///
    /// Barrett's quotient is (a / 2^s) c / 2^t, with c near 2^(s+t) / p. Where c is rounded down it
    /// falls short of a / p by what each of the three roundings loses. Where c is rounded up, and
    /// its excess times a stays below 2^t, it is exact.
    fn shrunk(&mut self, a: Bounded) -> Bounded {
        let p = self.p;
        assert!(a.most >= p, "a residue always has room");
        if a.most < 2 * p {
            return self.finished(a);
        }
        let s = (a.most.ilog2() + 1).saturating_sub(32);
        let t = if self.bits == 16 { 16 } else { 32 + p.ilog2() - s };
        let (floor, loss) = ((1 << (s + t)) / p, (1 << (s + t)) % p);
        let is_exact = s == 0 && (a.most * (p - loss)) >> t == 0;
        let most = if is_exact { p - 1 } else { (1 << s) - 1 + (((a.most >> s) * loss) >> t) + p };
        // The upper half times 2^32 is that half times 2^32 mod p.
        let folded = HALF - 1 + (a.most >> 32) * (HALF % p);
        if a.most / p >= HALF || most >= 2 * p && folded < a.most / 4 {
            let (upper, lower) =
                (self.b.shift(a.lane, -32), self.b.mask(a.lane, repeated(u32::MAX.into(), 64)));
            let multiple = self.by_constant([Integer::Mul32; 2], upper, HALF % p);
            return Bounded {
                lane: self.apply([Integer::Add64; 2], lower, multiple),
                most: folded,
            };
        }
        let top = self.b.shift(a.lane, -(s as isize));
        let product = self.by_constant(
            [Integer::MulHigh16, Integer::Mul32],
            top,
            floor + u64::from(is_exact),
        );
        let quotient = if self.bits == 16 { product } else { self.b.shift(product, -(t as isize)) };
        self.less(a, quotient, p, most)
    }

    fn until(&mut self, mut a: Bounded, fits: impl Fn(u64) -> bool) -> Bounded {
        while !fits(a.most) {
            a = self.shrunk(a);
        }
        a
    }

    pub fn reduced(&mut self, a: Bounded) -> Bounded {
        let p = self.p;
        self.until(a, |most| most < p)
    }

    /// A value below 2 p that is congruent to `a` / 2^32, by Montgomery's reduction. It needs slots of 64 bits, and p below 2^31.
    pub fn over_radix(&mut self, a: Bounded) -> Bounded {
        let p = self.p;
        let mut a = self.until(a, |most| most >> 32 < 2 * p);
        if a.most >> 32 >= p {
            // This leaves the lower half alone, and takes p from the upper one if that has room.
            let difference = self.by_constant([Integer::Sub64; 2], a.lane, p << 32);
            a = Bounded {
                lane: self.apply([Integer::Min32; 2], a.lane, difference),
                most: (p << 32) - 1,
            };
        }
        let inverse = (0..5).fold(p, |v, _| v.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(v))));
        let quotient = self.by_constant([Integer::Mul32; 2], a.lane, inverse.wrapping_neg() % HALF);
        let multiple = self.by_constant([Integer::Mul32; 2], quotient, p);
        let sum = self.apply([Integer::Add64; 2], a.lane, multiple);
        let lane = self.b.shift(sum, -32);
        Bounded { lane, most: (a.most + (HALF - 1) * p) >> 32 }
    }

    /// The residues of two values as a *pair*: the halves of each word. p is below 2^31.
    pub fn pair(&mut self, values: [Bounded; 2]) -> Value {
        let p = self.p;
        let [low, high] = values.map(|value| self.until(value, |most| most < 2 * p));
        let raised = self.b.shift(high.lane, 32);
        let both = self.b.xor(low.lane, raised);
        if low.most.max(high.most) < p { both } else { self.lesser_half(both, p) }
    }

    /// The sum of two pairs, or else their difference.
    pub fn add_pairs(&mut self, a: Value, b: Value, is_sum: bool) -> Value {
        let result = self.apply([if is_sum { Integer::Add64 } else { Integer::Sub32 }; 2], a, b);
        self.lesser_half(result, if is_sum { self.p } else { HALF - self.p })
    }

    /// Each half of a word, or that less `step` if this is the lesser. The one that has wrapped is the greater.
    fn lesser_half(&mut self, a: Value, step: u64) -> Value {
        let other = self.by_constant([Integer::Sub32; 2], a, step << 32 | step);
        self.apply([Integer::Min32; 2], a, other)
    }

    pub fn add(&mut self, mut a: Bounded, mut b: Bounded) -> Bounded {
        if a.most == 0 || b.most == 0 {
            return if a.most == 0 { b } else { a };
        }
        while a.most > self.limit() - b.most {
            let larger = if a.most >= b.most { &mut a } else { &mut b };
            *larger = self.shrunk(*larger);
        }
        Bounded { lane: self.apply([Integer::Add64; 2], a.lane, b.lane), most: a.most + b.most }
    }

    pub fn negated(&mut self, a: Bounded) -> Bounded {
        let room = self.limit() - self.p;
        let a = self.until(a, |most| most <= room);
        let multiple = self.constant(a.most.next_multiple_of(self.p));
        Bounded { lane: self.apply([Integer::Sub64; 2], multiple.lane, a.lane), ..multiple }
    }

    /// The product of two residues.
    pub fn mul(&mut self, a: Bounded, b: Bounded) -> Bounded {
        assert!(a.most < self.p && b.most < self.p);
        if a.most == 0 || b.most == 0 {
            return Bounded::ZERO;
        }
        let lane =
            self.apply([Integer::Mul16, Integer::Mul32], a.lane.min(b.lane), a.lane.max(b.lane));
        Bounded { lane, most: a.most * b.most }
    }

    /// `a` times a residue that is known.
    pub fn scaled(&mut self, a: Bounded, factor: u64) -> Bounded {
        let (p, limit, is_short) = (self.p, self.limit(), self.bits == 16);
        match factor {
            _ if factor == 0 || a.most == 0 => return Bounded::ZERO,
            1 => return a,
            _ if factor == p - 1 => return self.negated(a),
            _ => {}
        }
        // Each half of a word has a factor of its own.
        let upper = (factor << 32) % p;
        let bound = |most: u64| (most.min(HALF - 1) * factor).checked_add((most >> 32) * upper);
        let a = self.until(a, |most| {
            bound(most).is_some_and(|bound| bound <= if is_short { limit } else { limit / 2 })
                || most < p
        });
        let mut lane = self.by_constant([Integer::Mul16, Integer::Mul32], a.lane, factor);
        if a.most >= HALF {
            let high = self.b.shift(a.lane, -32);
            let high = self.by_constant([Integer::Mul32; 2], high, upper);
            lane = self.apply([Integer::Add64; 2], lane, high);
        }
        Bounded { lane, most: bound(a.most).expect("it has been made to fit") }
    }

    /// The lane whose slots are all ones where each of some residues is zero, and else zero.
    pub fn zero_mask(&mut self, residues: &[Bounded]) -> Value {
        let any = residues.iter().fold(Builder::ZERO, |any, next| {
            let (either, both) = (self.b.xor(any, next.lane), self.b.and(any, next.lane));
            self.b.xor(either, both)
        });
        let bit = self.by_constant([Integer::Min16, Integer::Min32], any, 1);
        self.by_constant([Integer::Sub16, Integer::Sub64], bit, 1)
    }

    /// What is added up, as words, for the total of all slots of `a`. Each slot adds less than 2^32
    /// to it, or does so to its lower and its upper half, which [`total`](Self::total) can part.
    pub fn terms(&mut self, a: Bounded) -> Vec<Value> {
        if self.bits == 64 {
            return [a.lane]
                .into_iter()
                .chain((a.most >= HALF).then(|| self.b.shift(a.lane, -32)))
                .collect();
        }
        let fold = |lane: Value, half: usize| {
            let upper = self.b.shift(lane, -(half as isize));
            let [low, high] =
                [lane, upper].map(|part| self.b.mask(part, repeated((1 << half) - 1, 2 * half)));
            self.apply([Integer::Add64; 2], low, high)
        };
        vec![[16, 32].into_iter().fold(a.lane, fold)]
    }

    /// In slots of 64 bits, the total that the sums of up to 2^31 slots' [`terms`](Self::terms) stand for.
    pub fn total(&mut self, terms: &[Value]) -> Bounded {
        let mut both_words = |&lane: &Value| {
            let other = self.b.swap(lane);
            Bounded { lane: self.apply([Integer::Add64; 2], lane, other), most: u64::MAX >> 1 }
        };
        let sums: Vec<Bounded> = terms.iter().map(&mut both_words).collect();
        let [wrapped, high] = sums[..] else { return sums[0] };
        let raised = self.b.shift(high.lane, 32);
        let low = Bounded { lane: self.apply([Integer::Sub64; 2], wrapped.lane, raised), ..high };
        let high = self.scaled(high, HALF % self.p);
        self.add(low, high)
    }
}

#[cfg(test)]
mod tests {
    use gfsmith_math::algebra::Poly;
    use gfsmith_math::algebra::dense::Prime;

    use super::*;
    use crate::program::Signature;
    use crate::program::lanes::{Concrete, Program};
    use crate::target::Target;

    #[test]
    fn montgomerys_reduction_divides_by_the_radix_up_to_every_bound() {
        for (p, less) in [40961, 65537, 2013265921, 2147483647]
            .into_iter()
            .flat_map(|p| (0..32).map(move |less| (p, less)))
        {
            let (most, mut program) =
                (u64::MAX >> less, Program::new(Prime(p as u32), &Target::ANY));
            let function = program.define(Signature::new("", "", &[128], 128), |b, x| {
                vec![Slots { b, p, bits: 64 }.over_radix(Bounded { lane: x[0][0], most }).lane]
            });
            for a in
                [most, most - 1, most.min(p << 32), most.min((p << 32) - 1), most / p * p, 1, 0]
            {
                let result = Concrete::run(&program, function, &[&Poly::from(a)]).word(0);
                assert!(result < 2 * p && (result << 32) % p == a % p, "{a} mod {p}");
            }
        }
    }

    /// A quotient's error grows with the value, and shows first beside a multiple of p or of 2^32.
    #[test]
    fn a_scaled_residue_is_exact_up_to_every_bound() {
        let primes = [
            3, 7, 181, 251, 257, 3329, 65521, 65537, 2013265921, 2147483647, 2147483659,
            3221225473, 4294967291,
        ];
        for (p, bits) in primes
            .into_iter()
            .flat_map(|p| [(p, 64), (p, 16)])
            .filter(|&(p, bits)| bits == 64 || p < 256)
        {
            let bounds = (0..bits).map(|less| u64::MAX >> (64 - bits + less)).chain([
                2 * p - 1,
                2 * p,
                (p - 1) * (p - 1),
            ]);
            for (most, factor) in
                bounds.flat_map(|most| [1, 2, p / 2, p - 2, p - 1].map(|factor| (most, factor)))
            {
                let mut program = Program::new(Prime(p as u32), &Target::ANY);
                let function = program.define(Signature::new("", "", &[128], 128), |b, x| {
                    let mut slots = Slots { b, p, bits };
                    let product = slots.scaled(Bounded { lane: x[0][0], most }, factor);
                    vec![slots.reduced(product).lane]
                });
                let edges =
                    [most, most / p * p, most >> 32 << 32, most / 2 / p * p, p.min(most), 1];
                for a in edges.into_iter().flat_map(|edge| [edge, edge.saturating_sub(1)]) {
                    let result = Concrete::run(
                        &program,
                        function,
                        &[&Poly::from_lanes(&[repeated(a.into(), bits)])],
                    );
                    let expected = u128::from(a) * u128::from(factor) % u128::from(p);
                    assert_eq!(
                        result.lanes(1)[0],
                        repeated(expected, bits),
                        "{a} * {factor} mod {p}"
                    );
                }
            }
        }
    }
}

//! Keeping the top steps: only the coefficients over one level change to a polynomial basis, all
//! side by side. Their products are added up unreduced, and a step's constant is a shift.

use std::collections::BTreeMap;

use gfsmith_math::algebra::{LinearMap, Modulus, Poly};
use gfsmith_math::field::Field;

use super::{extension, gfni, slots};
use crate::program::lanes::{Builder, Half, Wide, Word, low_bits};
use crate::program::{FunctionId, Value};
use crate::strategy::choose::cheapest;
use crate::strategy::kind::{Arithmetic, Declined, Reduction, Strategy};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::clmul::product::Products;
use crate::strategy::lanes::linear::square;
use crate::strategy::level::Over;
use crate::strategy::ring::{Ring, polynomial_basis};
use crate::strategy::signatures::mul_signature;

/// The most products in the level.
const MOST_PRODUCTS: usize = 81;
/// A constant of up to this many bits is applied by shifts.
const MOST_SHIFTED: usize = 4;

pub fn build(catalog: &mut Catalog, field: &Field, n: usize) -> Result<Arithmetic, Declined> {
    let over = Over::new(field, n);
    let mul = match catalog.program.has_gfni.then(|| gfni::arithmetic(catalog, &over)).flatten() {
        Some(by_bytes) => return Ok(by_bytes),
        None if over.products() > MOST_PRODUCTS => {
            return Err(Declined(format!("it would take {} products there", over.products())));
        }
        // A level of several words multiplies as it does best itself.
        None if n > 64 => {
            if over.chain[..over.chain.len() - 1]
                .iter()
                .any(|field| field.level().extension().is_none())
            {
                return Err(Declined(
                    "a normal step is over a level of more than a word".to_owned(),
                ));
            }
            let below = catalog.auto(over.level());
            let formula = extension::over(catalog, &over.chain, below)?;
            return Ok(Arithmetic { strategy: Strategy::Subfield(n), ..formula });
        }
        None => Mapped::new(&over).cheapest(catalog),
    };
    catalog.check_size(&[mul])?;
    Ok(Arithmetic::new(Strategy::Subfield(n), mul, square::by_map(catalog, field)))
}

/// For a field of up to 32 bits, a change of the whole basis with both operands in slots, if this CPU gains by that.
pub fn whole_in_slots(catalog: &mut Catalog, field: &Field) -> Option<FunctionId> {
    let (m, program) = (field.degree(), &catalog.program);
    let applies = (9..=32).contains(&m) && program.target.copies > 1 && !program.has_gfni;
    let over = Over::new(field, m);
    let mapped = applies.then(|| Mapped::new(&over)).filter(|mapped| !mapped.is_identity())?;
    Some(mapped.cheapest(catalog))
}

/// How the coefficients lie while a map is applied to all of them.
#[derive(Clone, Copy)]
enum Form {
    Planes,
    Slots,
}

/// A level in a polynomial basis.
struct Mapped<'a> {
    over: &'a Over,
    modulus: Poly,
    /// Into that basis and back.
    maps: [LinearMap; 2],
    /// For each product, the coefficients that are added up for it, and its factor in each
    /// coefficient of the result.
    terms: Vec<(Poly, Vec<Poly>)>,
}

impl<'a> Mapped<'a> {
    fn new(over: &'a Over) -> Self {
        let (modulus, [enter, leave]) = polynomial_basis(over.level());
        let term = |[sum, factor]: [Poly; 2]| {
            (sum, over.coefficients(&factor).iter().map(|c| enter.apply(c)).collect())
        };
        Self {
            over,
            modulus,
            terms: over.terms().into_iter().map(term).collect(),
            maps: [enter, leave],
        }
    }

    fn is_identity(&self) -> bool {
        self.maps[0] == LinearMap::identity(self.over.n)
    }

    /// The longest sum of products, in bits.
    fn bits(&self) -> usize {
        2 * self.over.n - 2
            + self.terms.iter().flat_map(|term| &term.1).map(Poly::bits).max().unwrap_or(1)
    }

    /// The maps go by planes of bytes, or by slots. The sums are reduced by clmul or by shifts, or else
    /// the map back reduces them.
    fn cheapest(&self, catalog: &mut Catalog) -> FunctionId {
        let Catalog { program, products, .. } = catalog;
        let reductions = [
            Some(Some(Reduction::Barrett)),
            (self.modulus.weight() <= 5).then_some(Some(Reduction::Shift)),
            (self.bits() <= 64).then_some(None),
        ];
        // Slots pay where a wide register takes two rows at once, and GFNI is not there.
        let has_slots = (9..=32).contains(&self.over.n)
            && !self.is_identity()
            && program.target.copies > 1
            && !program.has_gfni;
        let forms = [(self.over.count > 1, Form::Planes), (has_slots, Form::Slots)];
        let forms = forms.into_iter().filter(|form| form.0).map(|form| form.1);
        let offers = forms
            .flat_map(|form| reductions.into_iter().flatten().map(move |way| ((form, way), 0)));
        let choice = cheapest(offers, |(form, reduction)| {
            let mul = program.define(mul_signature(self.over.field().degree()), |b, x| {
                let (n, count) = (self.over.n, self.over.count);
                b.phase("c", format!("The {count} coefficients of both operands, in a polynomial basis of GF(2^{n})."));
                let pairs = match form {
                    Form::Planes => self.enter(b, x),
                    Form::Slots => slots::enter(b, self.over, &self.maps[0], x),
                };
                let sums = self.multiply(b, products, &pairs);
                let (words, map) = self.reduce(b, products, sums, reduction);
                b.phase("m", "The coefficients in their own basis, one after another.");
                match (form, map) {
                    (Form::Slots, Some(map)) => slots::leave(b, self.over, &map, &words),
                    (_, map) => self.leave(b, words, map),
                }
            });
            Some((mul, program.time(mul)))
        });
        choice.expect("Barrett's reduction suits any modulus").built
    }

    /// For each coefficient, a lane with that of a and that of b, in the polynomial basis.
    fn enter(&self, b: &mut Builder, operands: &[Vec<Value>]) -> Vec<Value> {
        let (&Over { n, count, .. }, words) = (self.over, self.over.field().degree().div_ceil(64));
        let [x, y] = [0, 1].map(|i| Word::all(&operands[i], words));
        let pair = |b: &mut Builder, i: usize| slots::pair(b, [&x, &y], self.over.start(i), n);
        let masked = |b: &mut Builder, lane: Value, bits: usize| {
            b.mask(lane, low_bits(bits) << 64 | low_bits(bits))
        };
        if self.is_identity() {
            let pairs: Vec<Value> = (0..count).map(|i| pair(b, i)).collect();
            return pairs.into_iter().map(|lane| masked(b, lane, n)).collect();
        }
        // Two coefficients of more than a byte and at most four share a word, on either side of the map.
        let sharing = if (9..=32).contains(&n) && count > 2 { 2 } else { 1 };
        let place = |i: usize, operand: usize| i / sharing * 16 + 8 * operand + i % sharing * 4;
        let mut sources = operands.concat();
        if n % 8 != 0 {
            let lane = |first: usize| match pair(b, first) {
                low if sharing == 1 || first + 1 == count => low,
                low => {
                    let (low, high) = (masked(b, low, 32), pair(b, first + 1));
                    let high = b.shift(high, 32);
                    b.xor(low, high)
                }
            };
            sources = (0..count).step_by(sharing).map(lane).collect();
        }
        let from = |i: usize, operand: usize| {
            if n % 8 == 0 {
                16 * operand * operands[0].len() + self.over.start(i) / 8
            } else {
                place(i, operand)
            }
        };
        let places: Vec<_> =
            (0..2 * count).map(|j| [from(j / 2, j % 2), place(j / 2, j % 2)]).collect();
        let mapped = b.map_each(&format!("enter{n}"), &self.maps[0], &sources, &places);
        let coefficient = |i: usize| {
            let lane = b.shift(mapped[i / sharing], -32 * (i % sharing) as isize);
            let is_shared = i % sharing + 1 < sharing && i + 1 < count;
            let lane = if is_shared { masked(b, lane, n) } else { lane };
            b.assume(lane, low_bits(n) << 64 | low_bits(n));
            lane
        };
        (0..count).map(coefficient).collect()
    }

    /// Each coefficient of the product, unreduced.
    fn multiply(&self, b: &mut Builder, products: &mut Products, pairs: &[Value]) -> Vec<Wide> {
        b.phase(
            "p",
            format!(
                "Karatsuba: {} carry-less products, each of a sum of coefficients.",
                self.terms.len()
            ),
        );
        let mut sums: BTreeMap<Poly, Value> =
            pairs.iter().enumerate().map(|(i, &pair)| (Poly::monomial(i), pair)).collect();
        let mut by_factor = vec![BTreeMap::<Poly, Value>::new(); pairs.len()];
        for (sum, factors) in &self.terms {
            let parts =
                sums.iter().find_map(|(part, &value)| Some(vec![value, *sums.get(&(part + sum))?]));
            let parts = parts
                .filter(|_| sum.weight() > 1)
                .unwrap_or_else(|| sum.exponents().into_iter().map(|i| pairs[i]).collect());
            let lane = *sums.entry(sum.clone()).or_insert(b.sum(&parts));
            let product = b.clmul(Word::low(lane), Word::high(lane));
            for (all, factor) in by_factor.iter_mut().zip(factors) {
                let is_short = factor.bits() <= MOST_SHIFTED;
                let parts = if is_short {
                    factor.exponents().into_iter().map(Poly::monomial).collect()
                } else {
                    vec![factor.clone()]
                };
                for part in parts {
                    let sum = all.entry(part).or_insert(Builder::ZERO);
                    *sum = b.xor(*sum, product);
                }
            }
        }
        let coefficient = |by_factor: BTreeMap<Poly, Value>| {
            by_factor.into_iter().fold(Wide::default(), |mut all, (factor, sum)| {
                if factor.bits() <= MOST_SHIFTED {
                    all.add_multiple(b, &Wide::from_lanes(&[sum]), &factor, 0);
                } else {
                    let product = products.by_constant(b, &[sum], 2 * self.over.n - 1, &factor);
                    all.add_shifted(b, &product, 0);
                }
                all
            })
        };
        by_factor.into_iter().map(coefficient).collect()
    }

    /// Each sum as one word, and the map from such a word to a coefficient unless it is one already.
    fn reduce(
        &self,
        b: &mut Builder,
        products: &mut Products,
        sums: Vec<Wide>,
        reduction: Option<Reduction>,
    ) -> (Vec<Word>, Option<LinearMap>) {
        let (n, ring) = (self.over.n, Ring { modulus: self.modulus.clone(), shift: 0 });
        let coefficient = |sum: Wide| match reduction {
            Some(reduction) => {
                Word::low(reduction.reduce_from(b, products, &ring, sum, self.bits())[0])
            }
            None => sum.word(b, 0),
        };
        let words = sums.into_iter().map(coefficient).collect();
        let map = (reduction.is_none() || !self.is_identity()).then(|| {
            let modulus = Modulus::new(ring.modulus);
            let powers = modulus.multiples(Poly::one()).take(reduction.map_or(self.bits(), |_| n));
            LinearMap::new(powers.collect(), n).then(&self.maps[1])
        });
        (words, map)
    }

    /// The element whose coefficients are the images of these words.
    fn leave(&self, b: &mut Builder, mut words: Vec<Word>, map: Option<LinearMap>) -> Vec<Value> {
        let Over { n, count, .. } = *self.over;
        if let Some(map) = map {
            let places: Vec<_> = (0..count)
                .map(|i| [8 * i, if n % 8 == 0 { self.over.start(i) / 8 } else { 8 * i }])
                .collect();
            let sources = b.pack_all(&words);
            let mapped = b.map_each(&format!("leave{n}"), &map, &sources, &places);
            if n % 8 == 0 {
                return mapped;
            }
            mapped.iter().for_each(|&lane| b.assume(lane, low_bits(n) << 64 | low_bits(n)));
            words = (0..count).map(|i| Word { lane: mapped[i / 2], half: Half::of(i) }).collect();
        }
        let mut result = Wide::default();
        for (i, word) in words.into_iter().enumerate() {
            let lane = b.widen(word);
            result.add_shifted(b, &Wide::from_lanes(&[lane]), self.over.start(i) as isize);
        }
        result.exact(b, n * count)
    }
}

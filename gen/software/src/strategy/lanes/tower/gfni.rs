//! With GFNI, a level that embeds in the AES field: its coefficients are bytes there, and 16 of
//! their products are one instruction.
//!
//! The basis over the level is the products G B of *giant* steps G, a basis over some level between,
//! and *baby* steps B, a basis of that. Then x y = the sum over G of G (the sum over B of x_GB (y B)).
//! Products by a B or a G are sparse matrices of bytes.

use std::collections::BTreeMap;

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{Embedding, Field};

use crate::program::lanes::{Binary, Builder, Word, lane_of, low_bits, matrix_of, repeated};
use crate::program::{FunctionId, Value};
use crate::strategy::kind::{Arithmetic, Strategy};
use crate::strategy::lanes::catalog::Catalog;
use crate::strategy::lanes::linear::square;
use crate::strategy::level::Over;
use crate::strategy::signatures::{inverse_signature, mul_signature};

/// Past this many coefficients, Karatsuba's formula on the top step is quicker.
const MOST_COEFFICIENTS: usize = 32;

/// The map of a field of degree 1, 2, 4 or 8 into the AES field, and its way back.
pub fn in_aes(field: &Field) -> Option<[LinearMap; 2]> {
    let enter = Embedding::new(field, &Field::polynomial(Poly::from(0x11b)), &[]).ok()?.map;
    let leave = enter.left_inverse();
    Some([enter, leave])
}

/// The inverse of each byte, which is an element in its field's own basis.
pub fn invert_bytes(b: &mut Builder, [enter, leave]: &[LinearMap; 2], a: Value) -> Value {
    let entered = b.map_bytes(enter, a);
    b.by_constant(Binary::AffineInverse, entered, repeated(matrix_of(leave, 0, 0).into(), 64))
}

pub fn inverse(catalog: &mut Catalog, field: &Field) -> Option<FunctionId> {
    let maps = catalog.program.has_gfni.then(|| in_aes(field)).flatten()?;
    Some(
        catalog.program.define(inverse_signature(field.degree()), |b, x| {
            vec![invert_bytes(b, &maps, x[0][0])]
        }),
    )
}

/// For each byte of a lane, the bytes of a value that are added up there, each times a constant.
type Mixture = [Vec<(usize, u8)>; 16];

/// A round brings one term to every byte, from one lane.
fn mix(b: &mut Builder, a: &[Value], mixture: &Mixture) -> Value {
    let mut terms = Vec::new();
    for (lane, &value) in a.iter().enumerate() {
        let mut own = mixture.clone();
        for (slot, terms) in own.iter_mut().enumerate() {
            terms.retain(|term| term.0 / 16 == lane);
            terms.sort_by_key(|term| (term.0 % 16 != slot, term.1 == 1));
        }
        for round in 0..own.iter().map(Vec::len).max().unwrap_or(0) {
            let term = |slot: usize| own[slot].get(round).map(|term| (term.0 % 16, term.1));
            let is_plain = (0..16).flat_map(term).all(|term| term.1 == 1);
            let stays =
                !is_plain && (0..16).all(|slot| term(slot).is_none_or(|term| term.0 == slot));
            let moved = if stays {
                value
            } else {
                b.move_bytes(&[value], |slot| term(slot).map(|term| term.0))
            };
            let factors = lane_of(|slot| term(slot).map_or(0, |term| term.1));
            terms.push(if is_plain {
                moved
            } else {
                b.by_constant(Binary::MulBytes, moved, factors)
            });
        }
    }
    b.sum(&terms)
}

struct Bytes<'a> {
    over: &'a Over,
    maps: [LinearMap; 2],
    /// For each baby step and each giant step, the coefficients of its product with each basis vector.
    steps: [Vec<Vec<Vec<u8>>>; 2],
}

pub fn arithmetic(catalog: &mut Catalog, over: &Over) -> Option<Arithmetic> {
    let mul = product(catalog, over)?;
    Some(Arithmetic::new(Strategy::Subfield(over.n), mul, square::by_map(catalog, over.field())))
}

fn product(catalog: &mut Catalog, over: &Over) -> Option<FunctionId> {
    let (&Over { n, count, .. }, level) = (over, over.field().level());
    let maps = (count == 1 || [4, 8].contains(&n) && count <= MOST_COEFFICIENTS)
        .then(|| in_aes(over.level()))??;
    let vector = |level: &Field, i: usize| level.level().one().shl(i * level.degree());
    let matrix = |step: Poly| {
        let column = |i: usize| over.coefficients(&level.mul(&step, &vector(over.level(), i)));
        (0..count)
            .map(|i| column(i).iter().map(|c| maps[0].apply(c).word(0) as u8).collect())
            .collect()
    };
    // Where there are many coefficients, the most even split has the fewest steps.
    let mut between: Vec<&Field> = over.chain.iter().collect();
    between.sort_by_key(|middle| middle.degree() / n + level.degree() / middle.degree());
    let mut built = Vec::new();
    for middle in between.into_iter().take(if count > 8 { 1 } else { 3 }) {
        let babies =
            (0..middle.degree() / n).map(|i| level.lift(&vector(over.level(), i), middle.degree()));
        let giants = (0..level.degree() / middle.degree()).map(|i| vector(middle, i));
        let bytes = Bytes {
            over,
            maps: maps.clone(),
            steps: [babies.map(matrix).collect(), giants.map(matrix).collect()],
        };
        for spreads in [false, true] {
            built.push(
                catalog
                    .program
                    .define(mul_signature(level.degree()), |b, x| bytes.multiply(b, x, spreads)),
            );
        }
    }
    built.into_iter().min_by_key(|&mul| catalog.program.time(mul))
}

impl Bytes<'_> {
    /// Whether two coefficients share a byte. Each word of an element then becomes a lane, with
    /// the low halves of its bytes in the low word.
    fn has_nibbles(&self) -> bool {
        self.over.n == 4 && self.over.count > 1
    }

    /// The byte that holds a coefficient.
    fn place(&self, index: usize) -> usize {
        let bit = self.over.start(index);
        if self.has_nibbles() { bit / 64 * 16 + bit % 64 / 8 + bit % 8 * 2 } else { bit / 8 }
    }

    /// The matrices of one of the maps, for the low halves of bytes and for the high ones.
    fn nibble_matrices(&self, way: usize) -> u128 {
        let low = matrix_of(&self.maps[way], 0, 0);
        u128::from(low) | u128::from(if way == 0 { low << 4 } else { low >> 32 }) << 64
    }

    fn enter(&self, b: &mut Builder, a: &[Value]) -> Vec<Value> {
        if !self.has_nibbles() {
            return a.iter().map(|&lane| b.map_bytes(&self.maps[0], lane)).collect();
        }
        let lane = |word: Word| {
            let both = b.pack(word, word);
            b.by_constant(Binary::Affine, both, self.nibble_matrices(0))
        };
        Word::all(a, self.over.count.div_ceil(16)).into_iter().map(lane).collect()
    }

    fn leave(&self, b: &mut Builder, lanes: &[Value]) -> Vec<Value> {
        if !self.has_nibbles() {
            return lanes.iter().map(|&lane| b.map_bytes(&self.maps[1], lane)).collect();
        }
        let word = |&lane: &Value| {
            let halves = b.by_constant(Binary::Affine, lane, self.nibble_matrices(1));
            Word::low(b.fold_bytes(halves, 16, 8))
        };
        let words: Vec<Word> = lanes.iter().map(word).collect();
        b.pack_all(&words)
    }

    /// With `spreads`, the terms of a short result fill the lane, and are folded at the end.
    fn multiply(&self, b: &mut Builder, operands: &[Vec<Value>], spreads: bool) -> Vec<Value> {
        let (&Over { n, count, .. }, [babies, giants]) = (self.over, &self.steps);
        b.phase("c", format!("The coefficients over GF(2^{n}), as bytes of the AES field."));
        let [x, y] = [0, 1].map(|i| self.enter(b, &operands[i]));
        if count == 1 {
            let product = b.binary(Binary::MulBytes, x[0], y[0]);
            return self.leave(b, &[product]);
        }

        // A slot is a giant step, a baby step, and a coefficient of y times the baby step.
        b.phase("p", "Each coefficient of a, times b and a basis vector.");
        let pairs: Vec<[usize; 2]> =
            (0..count).map(|i| [i / babies.len(), i % babies.len()]).collect();
        let mut sums: BTreeMap<Vec<[usize; 2]>, Vec<Value>> = BTreeMap::new();
        for pairs in pairs.chunks((16 / count).max(1)) {
            let slots: Vec<[usize; 3]> =
                pairs.iter().flat_map(|&[g, baby]| (0..count).map(move |l| [g, baby, l])).collect();
            for slots in slots.chunks(16) {
                let terms = |&[_, baby, l]: &[usize; 3]| {
                    (0..count)
                        .map(|j| (self.place(j), babies[baby][j][l]))
                        .filter(|term| term.1 != 0)
                        .collect()
                };
                let columns = mix(
                    b,
                    &y,
                    &std::array::from_fn(|slot| slots.get(slot).map_or(Vec::new(), terms)),
                );
                let factors = b.move_bytes(&x, |slot| {
                    slots.get(slot).map(|[g, baby, _]| self.place(g * babies.len() + baby))
                });
                let key = slots.iter().map(|&[g, _, l]| [g, l]).collect();
                sums.entry(key).or_default().push(b.binary(Binary::MulBytes, factors, columns));
            }
        }

        b.phase("r", "Their sums, each times the rest of its basis vector.");
        let (span, room) =
            ((n * count).div_ceil(8).next_power_of_two(), if self.has_nibbles() { 8 } else { 16 });
        let copies = if spreads { (room / span).max(1) } else { 1 };
        let mut result = vec![Vec::new(); x.len()];
        for (slots, products) in &sums {
            let (sum, mut mixtures) = (b.sum(products), vec![Mixture::default(); x.len()]);
            for (to, place) in (0..count).map(|to| (to, self.place(to))) {
                let terms =
                    slots.iter().enumerate().map(|(slot, &[g, l])| (slot, giants[g][l][to]));
                for (i, term) in terms.filter(|term| term.1 != 0).enumerate() {
                    mixtures[place / 16][place % 16 + i % copies * span].push(term);
                }
            }
            result
                .iter_mut()
                .zip(&mixtures)
                .for_each(|(terms, mixture)| terms.push(mix(b, &[sum], mixture)));
        }
        let lane = |terms: &Vec<Value>| {
            let sum = b.sum(terms);
            b.fold_bytes(sum, copies * span, span)
        };
        let lanes: Vec<Value> = result.iter().map(lane).collect();
        let lanes = self.leave(b, &lanes);
        lanes
            .iter()
            .enumerate()
            .map(|(i, &lane)| b.mask(lane, low_bits(n * count - 128 * i)))
            .collect()
    }
}

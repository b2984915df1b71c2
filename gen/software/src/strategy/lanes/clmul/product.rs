//! Carry-less products of several words, with the cheapest split at each size.

use std::collections::BTreeMap;

use gfsmith_math::algebra::Poly;

use super::karatsuba::karatsuba;
use crate::program::lanes::{Builder, Half, Program, Wide, Word};
use crate::program::{FunctionId, Signature, Value};
use crate::strategy::kind::Split;

/// A product of more words than this calls functions for its parts.
const MOST_INLINE_WORDS: usize = 16;
/// A product by a constant that would take more word products than this is split like any other.
const MOST_CONSTANT_PRODUCTS: usize = 150;

impl Split {
    /// The ways to cut `words` like this: as evenly as can be, or at whole lanes.
    fn cuts(self, words: usize) -> Vec<Cut> {
        let parts = match self {
            Self::Schoolbook => return vec![Cut { split: self, size: 1 }],
            Self::TwoWay => 2,
            Self::ThreeWay => 3,
        };
        let least = words.div_ceil(parts);
        let sizes = (least..=least.next_multiple_of(2)).filter(|size| (parts - 1) * size < words);
        sizes.map(|size| Cut { split: self, size }).collect()
    }
}

/// A split, with the number of words in each part but the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cut {
    pub split: Split,
    size: usize,
}

/// Remembers the product functions that have been built and timed.
#[derive(Clone, Default)]
pub struct Products {
    functions: BTreeMap<(usize, Cut), FunctionId>,
}

impl Products {
    /// The cheapest cut of `words` among `splits`, if they have one.
    pub fn cheapest(
        &mut self,
        program: &mut Program,
        words: usize,
        splits: &[Split],
    ) -> Option<Cut> {
        let cuts = splits.iter().flat_map(|split| split.cuts(words));
        cuts.min_by_key(|&cut| {
            let function = self.function(program, words, cut);
            program.time(function)
        })
    }

    /// The cheapest cut of any kind.
    pub fn best(&mut self, program: &mut Program, words: usize) -> Cut {
        // Past a few words the schoolbook never wins, and is the slowest to try.
        let splits = &Split::ALL[usize::from(words > 6)..];
        self.cheapest(program, words, splits)
            .expect("one word has the schoolbook, more have halves")
    }

    fn function(&mut self, program: &mut Program, words: usize, cut: Cut) -> FunctionId {
        if let Some(&function) = self.functions.get(&(words, cut)) {
            return function;
        }
        let bits = 64 * words;
        let doc = format!("Returns the carry-less product of the {bits}-bit polynomials a and b.");
        let signature = Signature::new(format!("product{bits}"), doc, &[bits, bits], 2 * bits);
        let function = program.define(signature, |b, operands| {
            b.phase("p", describe(words, cut));
            let [x, y] = [0, 1].map(|i| Word::all(&operands[i], words));
            self.multiply(b, &x, &y, cut).exact(b, 2 * bits)
        });
        self.functions.insert((words, cut), function);
        function
    }

    fn call(&mut self, b: &mut Builder, x: &[Word], y: &[Word], words: usize, cut: Cut) -> Wide {
        let function = self.function(b.program, words, cut);
        let [x, y] = [x, y].map(|operand| {
            let mut lanes = b.pack_all(operand);
            lanes.resize(words.div_ceil(2), Builder::ZERO);
            lanes
        });
        Wide::from_lanes(&b.call(function, &[&x, &y]))
    }

    /// The product of two polynomials of equally many words.
    pub fn multiply(&mut self, b: &mut Builder, x: &[Word], y: &[Word], cut: Cut) -> Wide {
        let words = x.len();
        match (cut.split, words <= MOST_INLINE_WORDS) {
            (Split::Schoolbook, true) => schoolbook(b, x, y),
            (Split::Schoolbook, false) => {
                let size = words.div_ceil(words.div_ceil(8)).next_multiple_of(2);
                let mut product = Wide::default();
                for (i, xi) in x.chunks(size).enumerate() {
                    for (j, yj) in y.chunks(size).enumerate() {
                        let block = self.call(b, xi, yj, size, cut);
                        product.add_shifted(b, &block, (64 * size * (i + j)) as isize);
                    }
                }
                product
            }
            (_, true) => {
                let mut product = karatsuba(b, x, y, cut.size, |b, x, y| {
                    let cut = self.best(b.program, x.len());
                    self.multiply(b, x, y, cut)
                });
                // No terms have been merged, so term k is the sum of x_i y_j over i + j = k.
                product.drop_from(2 * words - 1);
                product
            }
            (_, false) => karatsuba(b, x, y, cut.size, |b, x, y| {
                let cut = self.best(b.program, x.len());
                self.call(b, x, y, x.len(), cut)
            }),
        }
    }

    /// The product of a polynomial of `bits` bits and a constant.
    ///
    /// Word products that the caller does not read are dropped, so half a product costs half.
    pub fn by_constant(
        &mut self,
        b: &mut Builder,
        x: &[Value],
        bits: usize,
        constant: &Poly,
    ) -> Wide {
        let mut product = Wide::default();
        let mut factor = constant.words().to_vec();
        for (index, word) in factor.iter_mut().enumerate().filter(|(_, word)| **word == 1) {
            product.add_shifted(b, &Wide::from_lanes(x), 64 * index as isize);
            *word = 0;
        }
        let factor = Poly::from_words(factor);
        let (mut x, mut y) = (Word::all(x, bits.div_ceil(64)), constant_words(b, &factor));
        let nonzero = factor.words().iter().filter(|&&word| word != 0).count();
        let rest = if x.len() * nonzero <= MOST_CONSTANT_PRODUCTS {
            schoolbook(b, &x, &y)
        } else {
            let (words, zero) = (x.len().max(y.len()), Word::low(Builder::ZERO));
            x.resize(words, zero);
            y.resize(words, zero);
            let cut = self.best(b.program, words);
            self.call(b, &x, &y, words, cut)
        };
        product.add_shifted(b, &rest, 0);
        product
    }
}

/// The words of a constant, two to a lane.
pub fn constant_words(b: &mut Builder, constant: &Poly) -> Vec<Word> {
    let count = constant.words().len();
    let lanes = constant.lanes(count.div_ceil(2));
    (0..count).map(|i| Word { lane: b.constant(lanes[i / 2]), half: Half::of(i) }).collect()
}

/// Every word times every word, one column at a time.
fn schoolbook(b: &mut Builder, x: &[Word], y: &[Word]) -> Wide {
    let mut product = Wide::default();
    for column in 0..x.len() + y.len() {
        for i in (column + 1).saturating_sub(y.len())..x.len().min(column + 1) {
            let term = b.clmul(x[i], y[column - i]);
            product.add_lane(b, term, column as isize);
        }
    }
    product
}

/// A comment for the code of a product.
pub fn describe(words: usize, cut: Cut) -> String {
    if cut.split == Split::Schoolbook {
        return "The carry-less product: every word times every word.".to_owned();
    }
    let size = |start: usize| cut.size.min(words - start).to_string();
    let sizes: Vec<String> = (0..words).step_by(cut.size).map(size).collect();
    format!("The carry-less product, by Karatsuba on parts of {} words.", sizes.join(" + "))
}

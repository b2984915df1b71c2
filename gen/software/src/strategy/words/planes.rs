//! Blocks of a packed type on words. A *plane* is a word that has the same bit of 32 elements, so
//! arithmetic is a circuit of ANDs and XORs on whole words. The planes are of a polynomial basis.

use gfsmith_math::algebra::{LinearMap, Poly, lightest_irreducible};
use gfsmith_math::field::{AnyField, Field, Operator};
use gfsmith_math::formula::{Chains, Formula, Node, Sweep};

use crate::program::words::{Binary, Body, Builder, Program, Unary};
use crate::program::{FunctionId, Pass, Signature, Value, stored_bits};
use crate::strategy::machine::Storage;
use crate::strategy::ring::{Ring, is_polynomial, isomorphism};

/// The elements that a plane has a bit of.
pub const GROUP: usize = 32;
/// The words that a sum takes among a step's results.
const SUM_WORDS: usize = 4;

/// Whether a field's blocks are planes. Above degree 16 their product would be too long for a small CPU.
pub fn suit(field: &AnyField) -> bool {
    field.binary().is_some() && (2..=16).contains(&field.degree())
}

pub struct Planes {
    field: AnyField,
    /// The modulus of the planes' basis.
    modulus: Poly,
    /// Into that basis and back: from encodings, and from elements as they are stored.
    of_encodings: [LinearMap; 2],
    of_stored: [LinearMap; 2],
    /// The words of a group, which are as many as the bits of an element in memory.
    words: usize,
}

fn mapped(b: &mut Builder, map: &LinearMap, planes: &[Value]) -> Vec<Value> {
    let rows = map.transposed();
    let sum = |row: &Poly| {
        row.exponents().into_iter().fold(Builder::ZERO, |sum, i| b.xor(sum, planes[i]))
    };
    rows.images().iter().map(sum).collect()
}

/// Transposes each square of bits that lies across some words, by exchanging ever smaller blocks.
fn transposed(b: &mut Builder, words: &[Value]) -> Vec<Value> {
    let mut words = words.to_vec();
    for size in (0..words.len().ilog2()).rev().map(|bits| 1 << bits) {
        for i in (0..words.len()).filter(|i| i & size == 0) {
            let upper = b.shift(words[i], -(size as isize));
            let difference = b.xor(upper, words[i + size]);
            let difference = b.mask(difference, u32::MAX / ((1 << size) + 1));
            let raised = b.shift(difference, size as isize);
            (words[i], words[i + size]) =
                (b.xor(words[i], raised), b.xor(words[i + size], difference));
        }
    }
    words
}

impl Planes {
    pub fn new(field: &Field, storage: Option<&Storage>) -> Self {
        let m = field.degree();
        let own = (is_polynomial(field) && !field.is_msb()).then(|| Ring::of(field));
        let own = own.filter(|ring| ring.shift == 0 && ring.modulus.weight() <= 5);
        let modulus =
            own.as_ref().map_or_else(|| lightest_irreducible(m), |ring| ring.modulus.clone());
        let [enter, leave] = match own {
            Some(_) => [0, 1].map(|_| LinearMap::identity(m)),
            None => isomorphism(field, &Field::polynomial(modulus.clone())),
        };
        let through = |Storage { maps, .. }: &Storage| [maps[1].then(&enter), leave.then(&maps[0])];
        let of_stored = storage.map_or([enter.clone(), leave.clone()], through);
        Self {
            field: AnyField::Binary(field.clone()),
            modulus,
            of_encodings: [enter, leave],
            of_stored,
            words: stored_bits(m),
        }
    }

    fn product(&self, program: &mut Program) -> FunctionId {
        let (m, doc) =
            (self.field.degree(), "Returns the planes of the products of 32 pairs of elements.");
        program.define(
            Signature::new(format!("mul{m}_planes"), doc, &[32 * m; 2], 32 * m),
            |b, x| {
                let mut columns = vec![Builder::ZERO; 2 * m - 1];
                for k in (0..2 * m - 1).rev() {
                    for i in k.saturating_sub(m - 1)..m.min(k + 1) {
                        let term = b.binary(Binary::And, x[0][i], x[1][k - i]);
                        columns[k] = b.xor(columns[k], term);
                    }
                    columns[k] = b.unary(Unary::Keep, columns[k]);
                    for exponent in
                        self.modulus.exponents().into_iter().filter(|&e| e < m && k >= m)
                    {
                        columns[k - m + exponent] = b.xor(columns[k - m + exponent], columns[k]);
                    }
                }
                columns[..m].to_vec()
            },
        )
    }

    fn inverse(&self, program: &mut Program) -> FunctionId {
        let (m, doc) = (
            self.field.degree(),
            "Returns the planes of the inverses of 32 elements, and 0 for 0.",
        );
        let chain = Chains::default().shortest(m - 1);
        let formula = Formula::new(&[m], |f, x| vec![f.other_conjugates(x[0], &chain)]);
        program.define(Signature::new(format!("inv{m}_planes"), doc, &[32 * m], 32 * m), |b, x| {
            formula.run(x, |node, x| self.apply(b, node, x)).remove(0)
        })
    }

    fn apply(&self, b: &mut Builder, node: &Node, x: &[&Vec<Value>]) -> Vec<Value> {
        let (m, [enter, leave]) = (self.field.degree(), &self.of_encodings);
        match &node.operator {
            Operator::Add | Operator::Sub => b.add(x[0], x[1]),
            Operator::Mul if !node.is_square() => {
                let product = self.product(b.program);
                b.call(product, &[x[0], x[1]])
            }
            Operator::Inverse => {
                let inverse = self.inverse(b.program);
                b.call(inverse, &[x[0]])
            }
            Operator::Constant(value) => {
                let image = enter.apply(value);
                (0..m).map(|i| b.constant(if image.bit(i) { u32::MAX } else { 0 })).collect()
            }
            Operator::IfZero => {
                let ones = b.constant(u32::MAX);
                let is_zero = x[0].iter().fold(ones, |all, &plane| {
                    let clear = b.xor(plane, ones);
                    b.binary(Binary::And, all, clear)
                });
                x[1].iter().map(|&plane| b.binary(Binary::And, plane, is_zero)).collect()
            }
            // Every other operator is linear.
            operator => {
                let image =
                    |a: &Poly| self.field.apply(operator, &vec![a; x.len()]).unwrap_or_default();
                mapped(b, &LinearMap::from_fn(m, |a| enter.apply(&image(&leave.apply(a)))), x[0])
            }
        }
    }

    fn filled(&self, mut planes: Vec<Value>) -> Vec<Value> {
        planes.resize(self.words, Builder::ZERO);
        planes
    }

    /// The functions that pack 32 stored elements, and unpack them.
    fn pack(&self, program: &mut Program) -> [FunctionId; 2] {
        let (m, bits) = (self.field.degree(), GROUP * self.words);
        let signature = |name, doc| Signature::new(name, doc, &[bits], bits);
        let pack = program.define(
            signature("step_packed_pack", "Returns the planes of 32 elements."),
            |b, x| {
                let planes = transposed(b, &x[0]);
                mapped(b, &self.of_stored[0], &planes[..m])
            },
        );
        let doc = "Returns the 32 elements that have these planes.";
        let unpack = program.define(signature("step_packed_unpack", doc), |b, x| {
            let planes = self.filled(mapped(b, &self.of_stored[1], &x[0][..m]));
            transposed(b, &planes)
        });
        [pack, unpack]
    }

    /// The passes that pack slices, and unpack them. What a check runs is the one after the other.
    pub fn changes(&self, program: &mut Program) -> [Pass; 2] {
        let [pack, unpack] = self.pack(program);
        let whole = program.define(program[pack].signature.clone(), |b, x| {
            let planes = b.call(pack, &[&x[0]]);
            b.call(unpack, &[&planes])
        });
        [pack, unpack].map(|step| Pass::of_step(GROUP, step, whole))
    }

    /// The stored sum of the 32 elements that have these planes.
    fn total(&self, b: &mut Builder, planes: &[Value]) -> Vec<Value> {
        let planes = self.filled(mapped(b, &self.of_stored[1], planes));
        let word =
            transposed(b, &planes).into_iter().fold(Builder::ZERO, |sum, word| b.xor(sum, word));
        let sum = [16, 8].into_iter().filter(|&half| half >= self.words).fold(word, |sum, half| {
            let upper = b.shift(sum, -(half as isize));
            b.xor(sum, upper)
        });
        let mut words = b.slice(&[sum], 0, self.field.degree());
        words.resize(SUM_WORDS, Builder::ZERO);
        words
    }

    /// The pass for a formula, unless that is too long. Its step takes the scalars as they are, and has the
    /// results in the formula's order.
    pub fn pass(&self, program: &mut Program, sweep: &Sweep) -> Option<Pass> {
        let (m, operands, [pack, unpack]) =
            (self.field.degree(), sweep.operands(), self.pack(program));
        let lengths = [vec![GROUP * self.words; operands], vec![m; sweep.scalars]].concat();
        let words = |&is_sum: &bool| if is_sum { SUM_WORDS } else { self.words };
        let doc = format!("Returns {}, for the planes of 32 elements.", sweep.operation.result);
        let bits = 32 * sweep.sums.iter().map(words).sum::<usize>();
        let signature = Signature::new(format!("step_{}", sweep.name), doc, &lengths, bits);
        let step = program.define(signature.clone(), |b, x| {
            let mut inputs = Vec::from_iter(x[..operands].iter().map(|group| group[..m].to_vec()));
            for scalar in &x[operands..] {
                let masks =
                    Vec::from_iter((0..m as u32).map(|i| b.unary(Unary::Bit(i), scalar[0])));
                inputs.push(mapped(b, &self.of_stored[0], &masks));
            }
            let results = sweep.operation.meaning.run(&inputs, |node, x| self.apply(b, node, x));
            let result = |(planes, &is_sum): (Vec<Value>, _)| {
                if is_sum { self.total(b, &planes) } else { self.filled(planes) }
            };
            results.into_iter().zip(&sweep.sums).flat_map(result).collect()
        });
        let whole = program.define(signature, |b, x| {
            let planes = Vec::from_iter(x[..operands].iter().map(|group| b.call(pack, &[group])));
            let results = b.call(
                step,
                &Vec::from_iter(planes.iter().chain(&x[operands..]).map(Vec::as_slice)),
            );
            let mut rest = &results[..];
            let result = |is_sum: &bool| {
                let own = rest.split_off(..words(is_sum)).unwrap_or_default();
                if *is_sum { own.to_vec() } else { b.call(unpack, &[own]) }
            };
            sweep.sums.iter().flat_map(result).collect()
        });
        let fits = matches!(&program[step].body, Body::Code(code) if !code.is_too_long());
        fits.then(|| Pass::of_step(GROUP, step, whole))
    }

    /// A function of single elements, which runs one of two groups on copies of them and gives its last result.
    pub fn on_copies(&self, program: &mut Program, function: FunctionId) -> FunctionId {
        let (m, slot) = (self.field.degree(), self.words);
        program.define(Signature::new("on_copies", "", &[m, m], m), |b, x| {
            let [first, second] = [0, 1].map(|i| {
                let word = (0..32).step_by(slot).fold(Builder::ZERO, |word, at| {
                    let copy = b.shift(x[i][0], at);
                    b.xor(word, copy)
                });
                vec![word; slot]
            });
            let results = b.call(function, &[&first, &second]);
            b.slice(&results, (GROUP - 1) * slot, m)
        })
    }
}

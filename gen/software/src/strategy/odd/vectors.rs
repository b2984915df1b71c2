//! Passes over slices for odd p. A *plane* is a lane that has one coordinate of several elements, so a
//! product is the schoolbook formula on whole lanes. A sum of products is reduced once.

use std::collections::BTreeMap;

use gfsmith_math::field::{AnyField, Operator};
use gfsmith_math::formula::{Sweep, Term};

use super::slots::{Bounded, Slots};
use crate::program::lanes::{Builder, Program, Word, lanes_for, low_bits, repeated};
use crate::program::residues::word_bits;
use crate::program::{MOST_OPERATIONS, Pass, Signature, Value};

/// Up to this degree a scalar is prepared as the matrix of its product.
const MOST_FOR_MATRIX: usize = 8;
/// What a block that is not whole adds to a pass, in tenths of a cycle.
const PART: u64 = 300;

/// A linear map, as the coordinates of each image.
type Columns = Vec<Vec<u32>>;

/// Some elements: the sum of `planes`, and of `wide` planes that each multiply a product of two basis
/// vectors. Either may be empty.
#[derive(Clone, Default)]
struct Sum {
    planes: Vec<Bounded>,
    wide: Vec<Bounded>,
    /// The same elements as residues that are two to a word, if they have that form. Sums take half the work there.
    pairs: Vec<Value>,
}

/// How a field's elements lie in lanes, and the products of its basis vectors.
pub struct Vectors<'a> {
    field: &'a AnyField,
    m: usize,
    /// The bytes of a residue in memory, and the bits of its slot.
    word: usize,
    slot: usize,
    /// The distinct products, and which of those each pair of basis vectors has.
    products: Columns,
    places: Vec<Vec<usize>>,
}

impl<'a> Vectors<'a> {
    /// `None` where one product would be too long for straight-line code.
    pub fn new(field: &'a AnyField) -> Option<Self> {
        let (m, word) = (field.degree(), word_bits(field.characteristic()) / 8);
        let mut vectors = (8 * m * m <= MOST_OPERATIONS).then(|| Self {
            field,
            m,
            word,
            slot: if word == 1 { 16 } else { 64 },
            products: Vec::new(),
            places: Vec::new(),
        })?;
        for i in 0..m {
            let place = |product: Vec<u32>| {
                let known = vectors.products.iter().position(|other| *other == product);
                vectors.products.extend(known.is_none().then_some(product));
                known.unwrap_or(vectors.products.len() - 1)
            };
            let row = (0..m)
                .map(|j| field.mul(&field.unit(i), &field.unit(j)).digits(m))
                .map(place)
                .collect();
            vectors.places.push(row);
        }
        Some(vectors)
    }

    /// The bits of an element in memory.
    pub fn bits(&self) -> usize {
        8 * self.word * self.m
    }

    /// A group is one *run* of elements for each slot of a lane. This is the least run that ends where
    /// a slot does.
    fn run(&self) -> usize {
        (1..).find(|count| (count * self.bits()).is_multiple_of(self.slot)).unwrap_or(1)
    }

    fn group(&self) -> usize {
        self.run() * 128 / self.slot
    }

    fn slots<'b, 'p>(&self, b: &'b mut Builder<'p>) -> Slots<'b, 'p> {
        Slots { b, p: self.field.characteristic().into(), bits: self.slot }
    }

    fn residue(&self, lane: Value) -> Bounded {
        Bounded { lane, most: u64::from(self.field.characteristic()) - 1 }
    }

    /// Transposes a matrix of slots that has `columns` columns, and lies row after row in some lanes.
    fn transposed(&self, b: &mut Builder, lanes: &[Value], columns: usize) -> Vec<Value> {
        let rows = lanes.len() * 128 / self.slot / columns;
        let source = |slot: usize| slot % rows * columns + slot / rows;
        let words = Word::all(lanes, 2 * lanes.len());
        let lane = |i: usize| match self.slot {
            64 => b.pack(words[source(2 * i)], words[source(2 * i + 1)]),
            _ => b.move_bytes(lanes, |byte| Some(2 * source(8 * i + byte / 2) + byte % 2)),
        };
        (0..lanes.len()).map(lane).collect()
    }

    /// The planes of each element of a run, from a group as it lies in memory.
    fn planes(&self, b: &mut Builder, group: &[Value]) -> Vec<Bounded> {
        let (columns, width) = (self.transposed(b, group, group.len()), 8 * self.word);
        let plane = |at: usize| {
            let moved = b.shift(columns[at / self.slot], -((at % self.slot) as isize));
            self.residue(b.mask(moved, repeated(low_bits(width), self.slot)))
        };
        (0..self.run() * self.bits()).step_by(width).map(plane).collect()
    }

    /// The group that has these planes, as it lies in memory.
    fn in_memory(&self, b: &mut Builder, planes: &[Bounded]) -> Vec<Value> {
        let width = 8 * self.word;
        let column = |planes: &[Bounded]| {
            let moved: Vec<Value> = (0..)
                .step_by(width)
                .zip(planes)
                .map(|(at, plane)| b.shift(plane.lane, at))
                .collect();
            b.sum(&moved)
        };
        let columns: Vec<Value> = planes.chunks(self.slot / width).map(column).collect();
        self.transposed(b, &columns, 128 / self.slot)
    }

    /// Whether an element is whole words in memory, each with two residues whose sum fits in half of it.
    fn has_pairs(&self) -> bool {
        self.word == 4 && self.m.is_multiple_of(2) && self.field.characteristic() >> 31 == 0
    }

    fn of_pairs(&self, b: &mut Builder, pairs: Vec<Value>) -> Sum {
        let halves = |&pair: &Value| [b.mask(pair, repeated(low_bits(32), 64)), b.shift(pair, -32)];
        let planes = pairs.iter().flat_map(halves).map(|lane| self.residue(lane)).collect();
        Sum { planes, wide: Vec::new(), pairs }
    }

    fn pairs(&self, s: &mut Slots, sum: &Sum) -> Vec<Value> {
        if !sum.pairs.is_empty() {
            return sum.pairs.clone();
        }
        let planes = self.combined(s, &sum.planes, &sum.wide, &self.products);
        planes.as_chunks().0.iter().map(|&both| s.pair(both)).collect()
    }

    /// Each element of a run, from a group as it lies in memory.
    fn elements(&self, b: &mut Builder, group: &[Value]) -> Vec<Sum> {
        if self.has_pairs() {
            let pairs = self.transposed(b, group, group.len());
            return vec![self.of_pairs(b, pairs)];
        }
        let element = |planes: &[Bounded]| Sum { planes: planes.to_vec(), ..Sum::default() };
        self.planes(b, group).chunks(self.m).map(element).collect()
    }

    /// The group that has these elements in each run, as it lies in memory.
    fn group_of(&self, s: &mut Slots, run: &[&Sum]) -> Vec<Value> {
        if self.has_pairs() {
            let pairs = self.pairs(s, run[0]);
            return self.transposed(s.b, &pairs, 2);
        }
        let planes: Vec<Bounded> = run.iter().flat_map(|sum| self.residues(s, sum)).collect();
        self.in_memory(s.b, &planes)
    }

    /// `start`, plus each value times its column.
    fn combined(
        &self,
        s: &mut Slots,
        start: &[Bounded],
        values: &[Bounded],
        columns: &[Vec<u32>],
    ) -> Vec<Bounded> {
        let coordinate = |r: usize| {
            values.iter().zip(columns).fold(
                start.get(r).copied().unwrap_or(Bounded::ZERO),
                |sum, (&value, column)| {
                    let term = s.scaled(value, column[r].into());
                    s.add(sum, term)
                },
            )
        };
        (0..self.m).map(coordinate).collect()
    }

    fn residues(&self, s: &mut Slots, sum: &Sum) -> Vec<Bounded> {
        let planes = self.combined(s, &sum.planes, &sum.wide, &self.products);
        planes.into_iter().map(|plane| s.reduced(plane)).collect()
    }

    /// The planes of a linear operator's result.
    fn mapped(&self, s: &mut Slots, operator: &Operator, a: &Sum) -> Vec<Bounded> {
        let image = |j| {
            self.field.apply(operator, &[&self.field.unit(j)]).unwrap_or_default().digits(self.m)
        };
        let residues = self.residues(s, a);
        self.combined(s, &[], &residues, &(0..self.m).map(image).collect::<Columns>())
    }

    /// Any operator but an inverse.
    fn apply(&self, s: &mut Slots, operator: &Operator, x: &[&Sum]) -> Sum {
        let planes = match (operator, x) {
            (Operator::Constant(value), _) => {
                value.digits(self.m).into_iter().map(|c| s.constant(c.into())).collect()
            }
            (Operator::Add | Operator::Sub, [a, b])
                if !a.pairs.is_empty() && !b.pairs.is_empty() =>
            {
                let is_sum = matches!(operator, Operator::Add);
                let pairs = a
                    .pairs
                    .iter()
                    .zip(&b.pairs)
                    .map(|(&a, &b)| s.add_pairs(a, b, is_sum))
                    .collect();
                return self.of_pairs(s.b, pairs);
            }
            (Operator::Add | Operator::Sub, [a, b]) => {
                let mut joined = |a: &[Bounded], b: &[Bounded]| -> Vec<Bounded> {
                    let term = |i: usize| {
                        let [a, b] = [a, b].map(|all| all.get(i).copied().unwrap_or(Bounded::ZERO));
                        let b = if let Operator::Sub = operator { s.negated(b) } else { b };
                        s.add(a, b)
                    };
                    (0..a.len().max(b.len())).map(term).collect()
                };
                return Sum {
                    planes: joined(&a.planes, &b.planes),
                    wide: joined(&a.wide, &b.wide),
                    pairs: Vec::new(),
                };
            }
            (Operator::Mul, [a, b]) => {
                let ([a, b], mut wide) =
                    ([a, b].map(|x| self.residues(s, x)), vec![Bounded::ZERO; self.products.len()]);
                for (&a, places) in a.iter().zip(&self.places) {
                    for (&b, &place) in b.iter().zip(places) {
                        let product = s.mul(a, b);
                        wide[place] = s.add(wide[place], product);
                    }
                }
                return Sum { wide, ..Sum::default() };
            }
            (Operator::IfZero, [tested, value]) => {
                let [tested, value] = [tested, value].map(|x| self.residues(s, x));
                let mask = s.zero_mask(&tested);
                value
                    .into_iter()
                    .map(|plane| Bounded { lane: s.b.and(plane.lane, mask), ..plane })
                    .collect()
            }
            _ => self.mapped(s, operator, x[0]),
        };
        Sum { planes, ..Sum::default() }
    }

    /// What a scalar's matrix is multiplied by beforehand, if its products are long enough to gain from
    /// Montgomery's reduction.
    fn radix(&self) -> Option<u64> {
        let p = u64::from(self.field.characteristic());
        (p >> 31 == 0 && ((p - 1).pow(2) >> 16) * self.m as u64 >= 1 << 16).then_some((1 << 32) % p)
    }

    /// `a` times the scalar whose products with the basis vectors have these planes.
    fn by_matrix(&self, s: &mut Slots, a: &Sum, matrix: &[Bounded]) -> Sum {
        let a = self.residues(s, a);
        let coordinate = |r: usize| {
            let sum =
                a.iter().zip(matrix.chunks(self.m)).fold(Bounded::ZERO, |sum, (&a, column)| {
                    let term = s.mul(a, column[r]);
                    s.add(sum, term)
                });
            if self.radix().is_none() {
                return sum;
            }
            let quotient = s.over_radix(sum);
            if self.has_pairs() { quotient } else { s.reduced(quotient) }
        };
        let product = Sum { planes: (0..self.m).map(coordinate).collect(), ..Sum::default() };
        if !self.has_pairs() {
            return product;
        }
        let pairs = self.pairs(s, &product);
        self.of_pairs(s.b, pairs)
    }

    /// The fixed terms that a step reads, but for constants, and whether it wants the matrix of each.
    fn wanted(&self, sweep: &Sweep) -> Vec<(Term, bool)> {
        let (formula, fixed) = (&sweep.operation.meaning, sweep.fixed());
        let inputs = formula.inputs.len();
        let varying = formula.nodes().iter().zip(&fixed[inputs..]).filter(|node| !node.1);
        let reads = varying.flat_map(|(node, _)| {
            let is_factor = matches!(node.operator, Operator::Mul) && self.m <= MOST_FOR_MATRIX;
            node.operands.iter().map(move |&term| (term, is_factor))
        });
        let mut all: Vec<_> =
            reads.chain(formula.results().iter().map(|&term| (term, false))).collect();
        all.retain(|(term, _)| {
            fixed[term.index()]
                && term
                    .index()
                    .checked_sub(inputs)
                    .is_none_or(|i| !formula.nodes()[i].operands.is_empty())
        });
        all.sort();
        all.dedup();
        all
    }

    /// The planes of what is `wanted`, from the scalars.
    fn prepared(
        &self,
        b: &mut Builder,
        sweep: &Sweep,
        wanted: &[(Term, bool)],
        scalars: &[Vec<Value>],
    ) -> Vec<Value> {
        let mut spread = |scalar: &Vec<Value>| {
            let plane = |i: usize| {
                let byte = |at: usize| Some(at % (self.slot / 8)).filter(|&byte| byte < self.word);
                self.residue(b.move_bytes(scalar, |at| byte(at).map(|byte| i * self.word + byte)))
            };
            Sum { planes: (0..self.m).map(plane).collect(), ..Sum::default() }
        };
        let (scalars, mut s): (Vec<Sum>, _) =
            (scalars.iter().map(&mut spread).collect(), self.slots(b));
        let fixed = sweep.of_scalars(&wanted.iter().map(|entry| entry.0).collect::<Vec<_>>());
        let values = fixed.meaning.run(&scalars, |node, x| self.apply(&mut s, &node.operator, x));
        let mut planes = Vec::new();
        for (value, &(_, is_factor)) in values.iter().zip(wanted) {
            let value = self.residues(&mut s, value);
            if !is_factor {
                planes.extend(value);
                continue;
            }
            let raised = |plane: Bounded| {
                let multiple = s.scaled(plane, self.radix().unwrap_or(1));
                s.reduced(multiple)
            };
            let value: Vec<Bounded> = value.into_iter().map(raised).collect();
            for places in &self.places {
                let columns: Columns =
                    places.iter().map(|&place| self.products[place].clone()).collect();
                let column = self.combined(&mut s, &[], &value, &columns);
                planes.extend(column.into_iter().map(|plane| s.reduced(plane)));
            }
        }
        planes.into_iter().map(|plane| plane.lane).collect()
    }

    /// The formula's results on a group of each operand, for each element of a run.
    fn results(
        &self,
        b: &mut Builder,
        sweep: &Sweep,
        wanted: &[(Term, bool)],
        x: &[Vec<Value>],
    ) -> Vec<Vec<Sum>> {
        let (formula, fixed, operands) =
            (&sweep.operation.meaning, sweep.fixed(), sweep.operands());
        let mut lanes = x.get(operands).into_iter().flatten().map(|&lane| self.residue(lane));
        let mut take = |entry: &(Term, bool)| {
            (*entry, lanes.by_ref().take(self.m.pow(1 + u32::from(entry.1))).collect())
        };
        let prepared: BTreeMap<_, Vec<Bounded>> = wanted.iter().map(&mut take).collect();
        let given = |term: Term| Sum {
            planes: prepared.get(&(term, false)).cloned().unwrap_or_default(),
            ..Sum::default()
        };
        let runs: Vec<_> = x[..operands].iter().map(|group| self.elements(b, group)).collect();
        let mut s = self.slots(b);
        let each = |element: usize| {
            let mut terms = formula.terms();
            let input = |(i, term): (usize, Term)| {
                runs.get(i).map_or_else(|| given(term), |run| run[element].clone())
            };
            let inputs: Vec<Sum> =
                terms.by_ref().take(formula.inputs.len()).enumerate().map(input).collect();
            formula.run(&inputs, |node, x| {
                let term = terms.next().expect("each node is a term");
                let matrix = node
                    .operands
                    .iter()
                    .enumerate()
                    .find_map(|(i, &term)| Some((i, prepared.get(&(term, true))?)));
                match (&node.operator, matrix) {
                    _ if fixed[term.index()] && !x.is_empty() => given(term),
                    (Operator::Mul, Some((i, matrix))) => self.by_matrix(&mut s, x[1 - i], matrix),
                    (operator, _) => self.apply(&mut s, operator, x),
                }
            })
        };
        (0..self.run()).map(each).collect()
    }

    /// The sums as elements in memory. `shapes` has, for each of a sum's planes and then its wide ones,
    /// the number of its terms.
    fn finished(
        &self,
        b: &mut Builder,
        shapes: &[[Vec<usize>; 2]],
        mut terms: &[Value],
    ) -> Vec<Value> {
        let mut lanes = Vec::new();
        for shape in shapes {
            let mut s = Slots { bits: 64, ..self.slots(b) };
            let [planes, wide] = shape.each_ref().map(|counts| {
                counts
                    .iter()
                    .map(|&count| s.total(terms.split_off(..count).unwrap_or_default()))
                    .collect()
            });
            let residues: Vec<Value> = self
                .residues(&mut s, &Sum { planes, wide, pairs: Vec::new() })
                .iter()
                .map(|r| r.lane)
                .collect();
            let source =
                |at: usize| (at < self.bits() / 8).then(|| 16 * (at / self.word) + at % self.word);
            lanes.extend(
                (0..lanes_for(self.bits()))
                    .map(|lane| b.move_bytes(&residues, |i| source(16 * lane + i))),
            );
        }
        lanes
    }

    /// The pass for a formula that takes `single` on one element, if it has no inverse and is not too long.
    pub fn pass(&self, program: &mut Program, sweep: &Sweep, single: u64) -> Option<Pass> {
        let (nodes, name, m) = (sweep.operation.meaning.nodes(), &sweep.name, self.m);
        let has_inverse = nodes.iter().any(|node| matches!(node.operator, Operator::Inverse));
        if has_inverse || nodes.len() * m > MOST_OPERATIONS / 8 || !sweep.sums_vanish() {
            return None;
        }
        let (wanted, group, bits) = (self.wanted(sweep), self.group(), self.bits());
        let planes: usize = wanted.iter().map(|entry| m.pow(1 + u32::from(entry.1))).sum();
        let scalars = vec![bits; sweep.scalars];
        let prepare = (planes > 0).then(|| {
            let doc = format!("Returns the scalars as `step_{name}` takes them.");
            let signature = Signature::new(format!("prepare_{name}"), doc, &scalars, 128 * planes);
            program.define(signature, |b, x| self.prepared(b, sweep, &wanted, x))
        });

        let (groups, mut shapes) = (vec![group * bits; sweep.operands()], Vec::new());
        let lengths: Vec<usize> =
            groups.iter().copied().chain(prepare.map(|_| 128 * planes)).collect();
        let code = Builder::build(program, &lengths, |b, x| {
            let (results, mut outputs, mut terms) =
                (self.results(b, sweep, &wanted, x), Vec::new(), Vec::new());
            for (r, &is_sum) in sweep.sums.iter().enumerate() {
                let (mut s, each) = (self.slots(b), results.iter().map(|results| &results[r]));
                if is_sum {
                    let sum = each.fold(Sum::default(), |sum, next| {
                        self.apply(&mut s, &Operator::Add, &[&sum, next])
                    });
                    let parts = [sum.planes, sum.wide]
                        .map(|part| Vec::from_iter(part.into_iter().map(|plane| s.terms(plane))));
                    terms.extend(parts.concat().concat());
                    shapes.push(parts.map(|part| part.iter().map(Vec::len).collect()));
                } else {
                    outputs.extend(self.group_of(&mut s, &Vec::from_iter(each)));
                }
            }
            [outputs, terms].concat()
        });
        let (results, outputs) = (code.result.len(), sweep.outputs() * group * bits / 128);
        let doc = format!("Returns {}, for groups of {group}.", sweep.operation.result);
        let signature = Signature::new(format!("step_{name}"), doc, &lengths, 128 * results);
        let step = program.add(signature, crate::program::Body::Code(code));
        let finish = (!shapes.is_empty()).then(|| {
            let doc = format!("Returns the sums that these terms of `step_{name}` stand for.");
            let lengths =
                [results - outputs, shapes.len() * lanes_for(bits)].map(|lanes| 128 * lanes);
            let signature =
                Signature::new(format!("finish_{name}"), doc, &lengths[..1], lengths[1]);
            program.define(signature, |b, x| self.finished(b, &shapes, &x[0]))
        });

        let whole = program.whole_pass(sweep, [bits, group * bits], (prepare, step, finish));
        let few =
            ((program.time(whole) + program.target.issue.pass + PART) / single.max(1)) as usize;
        let fits =
            prepare.into_iter().chain([step]).chain(finish).all(|part| program.is_compilable(part));
        fits.then_some(Pass {
            group,
            prepare,
            step,
            finish,
            whole,
            few,
            scaling: None,
            leader: None,
        })
    }
}

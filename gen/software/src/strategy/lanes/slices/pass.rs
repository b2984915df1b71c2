//! A formula along slices, as one pass. A sum of products is reduced once, a value changes its
//! basis only where it must, and each scalar is prepared once.

use std::collections::BTreeSet;

use gfsmith_math::field::{Field, Operator};
use gfsmith_math::formula::{Formula, Operation, Sweep, Term};

use super::layout::Layout;
use super::scaling;
use crate::program::lanes::{Body, Builder, Program, lanes_for, low_bits};
use crate::program::{
    Class, FunctionId, Pass, Rounds, Scaling, Signature, Value, Versions, stored_bits,
};

/// What a step wants of a value that is the same all along the slices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    /// A group of it, as it would lie in memory.
    Stored,
    /// What a product by it takes.
    Factor,
}

/// A group of values: the sum of a part that is as in memory, one in the working form, and products.
#[derive(Clone, Default)]
struct Sum {
    stored: Vec<Value>,
    working: Vec<Value>,
    /// The factors, in the working form.
    products: BTreeSet<[Vec<Value>; 2]>,
}

#[derive(Clone)]
enum Quantity {
    Fixed(Term),
    Varying(Sum),
}

struct Lowering<'a, 'p> {
    b: &'a mut Builder<'p>,
    layout: &'a Layout,
    /// The field, in the basis that elements have in memory.
    field: &'a Field,
    /// The prepared lanes, and what each stretch of them is.
    prepared: &'a [Value],
    wanted: &'a mut Vec<(Term, Form, usize)>,
    /// The lanes of a group in memory.
    lanes: usize,
}

impl Lowering<'_, '_> {
    fn fixed(&mut self, term: Term, form: Form) -> Vec<Value> {
        let factor =
            self.b.program[self.layout.scale.unwrap_or(self.layout.mul)].signature.operands[1];
        let entry = (term, form, if form == Form::Stored { self.lanes } else { lanes_for(factor) });
        self.wanted.extend((!self.wanted.contains(&entry)).then_some(entry));
        let start: usize =
            self.wanted.iter().take_while(|&&other| other != entry).map(|other| other.2).sum();
        // On the first run, which finds out what is wanted, there are no lanes yet.
        (start..start + entry.2)
            .map(|i| self.prepared.get(i).copied().unwrap_or(Builder::ZERO))
            .collect()
    }

    fn sum(&mut self, quantity: &Quantity) -> Sum {
        match quantity {
            Quantity::Fixed(term) => {
                Sum { stored: self.fixed(*term, Form::Stored), ..Sum::default() }
            }
            Quantity::Varying(sum) => sum.clone(),
        }
    }

    /// The sum of what `function` gives for each product.
    fn each(&mut self, function: FunctionId, products: &BTreeSet<[Vec<Value>; 2]>) -> Vec<Value> {
        products.iter().fold(Vec::new(), |sum, [x, y]| {
            let term = self.b.call(function, &[x, y]);
            self.b.add(&sum, &term)
        })
    }

    /// All but the part that is as in memory.
    fn products(&mut self, sum: &Sum) -> Vec<Value> {
        let products = match self.layout.late.filter(|_| sum.products.len() > 1) {
            None => self.each(self.layout.mul, &sum.products),
            Some(late) => {
                let wide = self.each(late.wide, &sum.products);
                self.b.call(late.reduce, &[&wide])
            }
        };
        self.b.add(&products, &sum.working)
    }

    fn working(&mut self, sum: &Sum) -> Vec<Value> {
        let (entered, products) = (self.layout.enter(self.b, &sum.stored), self.products(sum));
        self.b.add(&entered, &products)
    }

    fn stored(&mut self, sum: &Sum) -> Vec<Value> {
        let products = self.products(sum);
        let left = self.layout.leave(self.b, &products);
        let zeros = vec![Builder::ZERO; self.lanes];
        [&sum.stored, &left].into_iter().fold(zeros, |all, part| self.b.add(&all, part))
    }

    /// `call` computes an operator that is neither a sum nor a product.
    fn apply(&mut self, operator: &Operator, call: Rounds, operands: &[&Quantity]) -> Sum {
        if let Some((function, rounds)) = call {
            // The function of a constant ignores its operand.
            let sum = operands.first().map(|operand| self.sum(operand)).unwrap_or_default();
            let (working, zeros) = (self.working(&sum), vec![Builder::ZERO; self.lanes]);
            let operand = self.b.add(&working, &zeros);
            return Sum { working: self.b.repeat(function, &[&operand], rounds), ..Sum::default() };
        }
        if let Operator::IfZero | Operator::TraceTo(_) = operator {
            let mut stored = |operand: &&Quantity| {
                let sum = self.sum(operand);
                let stored = self.stored(&sum);
                self.layout.elements(self.b, &stored)
            };
            let operands: Vec<Vec<Value>> = operands.iter().map(&mut stored).collect();
            let results = by_verdict(self.b, self.field, &operands);
            return Sum { stored: self.layout.keep(self.b, &results), ..Sum::default() };
        }
        let Operator::Mul = operator else {
            return operands.iter().fold(Sum::default(), |sum, term| {
                let term = self.sum(term);
                Sum {
                    stored: self.b.add(&sum.stored, &term.stored),
                    working: self.b.add(&sum.working, &term.working),
                    products: &sum.products ^ &term.products,
                }
            });
        };
        let mut factors = [operands[0], operands[1]];
        factors.sort_by_key(|factor| matches!(factor, Quantity::Fixed(_)));
        let scale = self.layout.scale.filter(|_| matches!(factors[1], Quantity::Fixed(_)));
        let factors = factors.map(|factor| match factor {
            Quantity::Fixed(term) => self.fixed(*term, Form::Factor),
            Quantity::Varying(sum) => self.working(sum),
        });
        let is_zero = factors.iter().any(Vec::is_empty);
        if let Some(scale) = scale.filter(|_| !is_zero) {
            return Sum {
                working: self.b.call(scale, &[&factors[0], &factors[1]]),
                ..Sum::default()
            };
        }
        Sum { products: [factors].into_iter().filter(|_| !is_zero).collect(), ..Sum::default() }
    }

    /// A group's terms of a sum along the slices: its unreduced products, and the rest as in memory.
    fn terms(&mut self, sum: &Sum) -> [Vec<Value>; 2] {
        let rest = self.stored(&Sum { products: BTreeSet::new(), ..sum.clone() });
        let has_rest = sum.products.is_empty() || rest.iter().any(|&lane| lane != Builder::ZERO);
        let products = self.layout.dot.map_or(Vec::new(), |dot| self.each(dot.wide, &sum.products));
        [products, if has_rest { rest } else { Vec::new() }]
    }
}

/// [`Operator::IfZero`] of two operands, or the trace of one, on elements as they lie in memory.
pub fn by_verdict(b: &mut Builder, field: &Field, operands: &[Vec<Value>]) -> Vec<Value> {
    match operands {
        [tested, values] => b.if_zero(field.degree(), tested, values),
        _ => b.if_odd(field.degree(), &operands[0], &field.trace_mask(), &field.one()),
    }
}

/// The sum of a group's elements of `m` bits, as they lie in memory.
fn sum_of_group(b: &mut Builder, group: &[Value], m: usize) -> Vec<Value> {
    let sum = group.chunks(lanes_for(m)).fold(Vec::new(), |sum, element| b.add(&sum, element));
    let [lane] = sum[..] else { return sum };
    let folded = b.fold_bytes(lane, 16, stored_bits(m) / 8);
    vec![b.mask(folded, low_bits(m))]
}

/// A formula on single elements. `calls` has the function of each node that is no sum or product.
pub fn single(
    program: &mut Program,
    signature: Signature,
    formula: &Formula,
    (field, layout): (&Field, &Layout),
    calls: &[Rounds],
) -> FunctionId {
    program.define(signature, |b, x| {
        let mut lowering = Lowering {
            b,
            layout,
            field,
            prepared: &[],
            wanted: &mut Vec::new(),
            lanes: x[0].len(),
        };
        let input =
            |lanes: &Vec<Value>| Quantity::Varying(Sum { stored: lanes.clone(), ..Sum::default() });
        let mut calls = calls.iter();
        let results = formula.run(&x.iter().map(input).collect::<Vec<_>>(), |node, operands| {
            Quantity::Varying(lowering.apply(
                &node.operator,
                calls.next().copied().flatten(),
                operands,
            ))
        });
        results
            .iter()
            .flat_map(|result| {
                let sum = lowering.sum(result);
                lowering.stored(&sum)
            })
            .collect()
    })
}

/// A pass that has its step.
pub struct Draft<'a> {
    sweep: &'a Sweep,
    layout: &'a Layout,
    step: FunctionId,
    wanted: Vec<(Term, Form, usize)>,
    /// For each sum, the lanes of its two kinds of terms.
    sum_lanes: Vec<[usize; 2]>,
}

impl<'a> Draft<'a> {
    /// Where a node depends on an operand, it is a sum or a product, or else `calls` has its function
    /// on the working form.
    pub fn new(
        program: &mut Program,
        sweep: &'a Sweep,
        (field, layout): (&Field, &'a Layout),
        calls: &[Rounds],
    ) -> Self {
        let (formula, name, m) = (&sweep.operation.meaning, &sweep.name, sweep.operation.length);
        let (bits, operands, is_fixed) =
            (layout.count * stored_bits(m), sweep.operands(), sweep.fixed());
        let (mut wanted, mut sum_lanes, lanes) = (Vec::new(), Vec::new(), lanes_for(bits));
        let mut build = |program: &mut Program, lengths: &[usize]| {
            sum_lanes.clear();
            let code = Builder::build(program, lengths, |b, x| {
                let prepared = x.get(operands).map_or(&[][..], Vec::as_slice);
                let mut lowering =
                    Lowering { b, layout, field, prepared, wanted: &mut wanted, lanes };
                let mut terms = formula
                    .terms()
                    .map(|term| is_fixed[term.index()].then_some(Quantity::Fixed(term)));
                let input =
                    |i: usize| Quantity::Varying(Sum { stored: x[i].clone(), ..Sum::default() });
                let inputs: Vec<_> = (0..formula.inputs.len())
                    .map(|i| terms.next().flatten().unwrap_or_else(|| input(i)))
                    .collect();
                let mut calls = calls.iter();
                let results = formula.run(&inputs, |node, operands| {
                    let call = calls.next().copied().flatten();
                    terms.next().flatten().unwrap_or_else(|| {
                        Quantity::Varying(lowering.apply(&node.operator, call, operands))
                    })
                });
                let mut both = [Vec::new(), Vec::new()];
                for (result, &is_sum) in results.iter().zip(&sweep.sums) {
                    let sum = lowering.sum(result);
                    if is_sum {
                        let terms = lowering.terms(&sum);
                        sum_lanes.push(terms.each_ref().map(Vec::len));
                        both[1].extend(terms.concat());
                    } else {
                        both[0].extend(lowering.stored(&sum));
                    }
                }
                both.concat()
            });
            (code, wanted.clone())
        };
        let mut lengths = vec![bits; operands];
        let prepared: usize = build(program, &lengths).1.iter().map(|entry| entry.2).sum();
        lengths.extend((prepared > 0).then_some(128 * prepared));
        let (code, wanted) = build(program, &lengths);
        let doc = format!("Returns {}, for groups of {}.", sweep.operation.result, layout.count);
        let signature =
            Signature::new(format!("step_{name}"), doc, &lengths, 128 * code.result.len());
        Self { sweep, layout, step: program.add(signature, Body::Code(code)), wanted, sum_lanes }
    }

    /// An estimate of the step's time.
    pub fn time(&self, program: &Program) -> u64 {
        program.time(self.step)
    }

    /// The operation from the scalars to what the step wants of them, if it wants any.
    pub fn scalars(&self) -> Option<Operation> {
        let terms: Vec<Term> = self.wanted.iter().map(|entry| entry.0).collect();
        (!terms.is_empty()).then(|| self.sweep.of_scalars(&terms))
    }

    /// `values` computes those, and `single` the formula on single elements.
    pub fn finish(
        self,
        program: &mut Program,
        values: Option<FunctionId>,
        single: FunctionId,
    ) -> Pass {
        let Self { sweep, layout, step, wanted, sum_lanes } = self;
        let (name, m, operands) = (&sweep.name, sweep.operation.length, sweep.operands());
        let Signature { operands: lengths, result, .. } = program[step].signature.clone();
        let outputs = sweep.outputs() * lanes_for(lengths[0]);
        let prepare = values.map(|values| {
            let doc = format!("Returns the scalars as `step_{name}` takes them.");
            let signature = Signature::new(
                format!("prepare_{name}"),
                doc,
                &program[values].signature.operands,
                lengths[operands],
            );
            program.define(signature, |b, x| {
                let values = b.call(values, &x.iter().map(Vec::as_slice).collect::<Vec<_>>());
                let form = |(value, entry): (&[Value], &(Term, Form, usize))| match entry.1 {
                    Form::Stored => layout.copies(b, value, m),
                    Form::Factor => layout.factor(b, value, m),
                };
                values.chunks(lanes_for(m)).zip(&wanted).flat_map(form).collect()
            })
        });
        let sums = sweep.sums.len() - sweep.outputs();
        let finish = layout.dot.filter(|_| sums > 0).map(|dot| {
            let doc = format!("Returns the sums that these terms of `step_{name}` stand for.");
            let signature = Signature::new(
                format!("finish_{name}"),
                doc,
                &[result - 128 * outputs],
                128 * lanes_for(m) * sums,
            );
            program.define(signature, |b, x| {
                let mut rest = &x[0][..];
                let sum = |lengths: &[usize; 2]| {
                    let [products, stored] =
                        lengths.map(|length| rest.split_off(..length).unwrap_or_default());
                    let reduced = if products.is_empty() {
                        Vec::new()
                    } else {
                        b.call(dot.reduce, &[products])
                    };
                    let elements = layout.elements(b, stored);
                    let stored = sum_of_group(b, &elements, m);
                    b.add(&reduced, &stored)
                };
                sum_lanes.iter().flat_map(sum).collect()
            })
        });

        let scaling = sweep.is_scaling().then_some(Scaling {
            maps: layout.maps,
            mul: layout.mul,
            prepare_group: None,
        });
        let pass = join(program, sweep, layout.count, (prepare, step, finish), single);
        Pass { scaling: scaling.filter(|_| m <= scaling::MOST_DEGREE), ..pass }
    }
}

/// The pass that has these parts. `single` computes the formula on single elements.
pub fn join(
    program: &mut Program,
    sweep: &Sweep,
    group: usize,
    (prepare, step, finish): (Option<FunctionId>, FunctionId, Option<FunctionId>),
    single: FunctionId,
) -> Pass {
    let m = sweep.operation.length;
    let whole = program.whole_pass(sweep, [m, group * stored_bits(m)], (prepare, step, finish));
    let issue = &program.target.issue;
    let few = (program.time(whole) + issue.pass) / (program.time(single) + issue.clmul);
    let few = if sweep.has_nibbles { 0 } else { few as usize };
    Pass { group, prepare, step, finish, whole, few, scaling: None, leader: None }
}

/// `base`, and `twin` for GFNI if that saves enough for each element to be worth a second path.
pub fn quicker_versions(
    program: &Program,
    base: Option<Pass>,
    twin: Option<Pass>,
) -> Versions<Pass> {
    let time = |pass: &Pass, other: &Pass| program.time(pass.step) * other.group as u64;
    let is_quicker = |twin: &Pass| {
        program[twin.step].cost.gfni > 0
            && base.is_none_or(|base| 8 * time(twin, &base) < 7 * time(&base, twin))
    };
    Versions::NONE.with(Class::Base, base).with(Class::Gfni, twin.filter(is_quicker))
}

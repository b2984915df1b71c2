//! A formula along slices, as one pass. A sum of products is reduced once, a value changes its
//! basis only where it must, and each scalar is prepared once.

use std::collections::BTreeSet;

use super::slices::{Groups, broadcast};
use crate::algebra::Poly;
use crate::field::Operator;
use crate::formula::{Operation, Sweep, Term};
use crate::program::{
    Body, Builder, FunctionId, Pass, Program, Signature, Value, lanes_for, stored_bits,
};

/// What a step wants of a value that is the same all along the slices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    /// A group of it, as it would lie in memory.
    Stored,
    /// What a product by it takes.
    Factor,
}

/// A group of values: the sum of a part that is as in memory, and of some products.
#[derive(Clone, Default)]
struct Sum {
    stored: Vec<Value>,
    /// The factors, in the working form.
    products: BTreeSet<[Vec<Value>; 2]>,
}

#[derive(Clone)]
enum Quantity {
    Fixed(Term),
    Varying(Sum),
}

struct Step<'a, 'p> {
    b: &'a mut Builder<'p>,
    groups: &'a Groups,
    /// The prepared lanes, and what each stretch of them is.
    prepared: &'a [Value],
    wanted: &'a mut Vec<(Term, Form, usize)>,
    /// The lanes of a group in memory.
    lanes: usize,
}

impl Step<'_, '_> {
    fn fixed(&mut self, term: Term, form: Form) -> Vec<Value> {
        let factor = self.b.program[self.groups.mul].signature.operands[1];
        let entry = (term, form, if form == Form::Stored { self.lanes } else { lanes_for(factor) });
        self.wanted.extend((!self.wanted.contains(&entry)).then_some(entry));
        let start: usize =
            self.wanted.iter().take_while(|&&other| other != entry).map(|other| other.2).sum();
        // On the first run, which finds out what is wanted, there are no lanes yet.
        (start..start + entry.2)
            .map(|i| self.prepared.get(i).copied().unwrap_or(self.b.zero()))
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

    fn products(&mut self, sum: &Sum) -> Vec<Value> {
        let Some(late) = self.groups.late.filter(|_| sum.products.len() > 1) else {
            return self.each(self.groups.mul, &sum.products);
        };
        let wide = self.each(late.wide, &sum.products);
        self.b.call(late.reduce, &[&wide])
    }

    fn working(&mut self, sum: &Sum) -> Vec<Value> {
        let (entered, products) = (self.groups.map(self.b, 0, &sum.stored), self.products(sum));
        self.b.add(&entered, &products)
    }

    fn stored(&mut self, sum: &Sum) -> Vec<Value> {
        let products = self.products(sum);
        let left = self.groups.map(self.b, 1, &products);
        let zeros = vec![self.b.zero(); self.lanes];
        [&sum.stored, &left].into_iter().fold(zeros, |all, part| self.b.add(&all, part))
    }

    fn apply(&mut self, operator: &Operator, operands: &[&Quantity]) -> Sum {
        let Operator::Mul = operator else {
            return operands.iter().fold(Sum::default(), |sum, term| {
                let term = self.sum(term);
                Sum {
                    stored: self.b.add(&sum.stored, &term.stored),
                    products: &sum.products ^ &term.products,
                }
            });
        };
        let mut factors = [operands[0], operands[1]];
        factors.sort_by_key(|factor| matches!(factor, Quantity::Fixed(_)));
        let factors = factors.map(|factor| match factor {
            Quantity::Fixed(term) => self.fixed(*term, Form::Factor),
            Quantity::Varying(sum) => self.working(sum),
        });
        let is_zero = factors.iter().any(Vec::is_empty);
        Sum { stored: Vec::new(), products: [factors].into_iter().filter(|_| !is_zero).collect() }
    }

    /// A group's terms of a sum along the slices. What is no product is multiplied by one.
    fn terms(&mut self, mut sum: Sum) -> Vec<Value> {
        if !sum.stored.is_empty() {
            sum.products.insert([
                self.groups.map(self.b, 0, &sum.stored),
                self.fixed(Term::ONE, Form::Factor),
            ]);
        }
        let wide = self.groups.dot.expect("groups that sum have a dot product").wide;
        let (terms, zero) = (self.each(wide, &sum.products), self.b.zero());
        self.b.add(&terms, &vec![zero; lanes_for(self.b.program[wide].signature.result)])
    }
}

/// A pass that has its step.
pub(super) struct Draft<'a> {
    sweep: &'a Sweep,
    groups: &'a Groups,
    step: FunctionId,
    wanted: Vec<(Term, Form, usize)>,
}

impl<'a> Draft<'a> {
    /// Where a node depends on an operand, it is a sum or a product.
    pub fn new(program: &mut Program, sweep: &'a Sweep, groups: &'a Groups) -> Self {
        let (formula, name, m) = (&sweep.operation.meaning, &sweep.name, sweep.operation.length);
        let (bits, operands, is_fixed) =
            (groups.count * stored_bits(m), sweep.operands(), sweep.fixed());
        let (mut wanted, lanes) = (Vec::new(), lanes_for(bits));
        let mut build = |program: &mut Program, lengths: &[usize]| {
            let code = Builder::build(program, lengths, |b, x| {
                let prepared = x.get(operands).map_or(&[][..], Vec::as_slice);
                let mut step = Step { b, groups, prepared, wanted: &mut wanted, lanes };
                let mut terms = formula
                    .terms()
                    .map(|term| is_fixed[term.index()].then_some(Quantity::Fixed(term)));
                let input =
                    |i: usize| Quantity::Varying(Sum { stored: x[i].clone(), ..Sum::default() });
                let inputs: Vec<_> = (0..formula.inputs.len())
                    .map(|i| terms.next().flatten().unwrap_or_else(|| input(i)))
                    .collect();
                let results = formula.run(&inputs, |node, operands| {
                    terms
                        .next()
                        .flatten()
                        .unwrap_or_else(|| Quantity::Varying(step.apply(&node.operator, operands)))
                });
                let mut both = [Vec::new(), Vec::new()];
                for (result, &is_sum) in results.iter().zip(&sweep.sums) {
                    let sum = step.sum(result);
                    both[usize::from(is_sum)].extend(if is_sum {
                        step.terms(sum)
                    } else {
                        step.stored(&sum)
                    });
                }
                both.concat()
            });
            (code, wanted.clone())
        };
        let mut lengths = vec![bits; operands];
        let prepared: usize = build(program, &lengths).1.iter().map(|entry| entry.2).sum();
        lengths.extend((prepared > 0).then_some(128 * prepared));
        let (code, wanted) = build(program, &lengths);
        let doc = format!("Returns {}, for groups of {}.", sweep.operation.result, groups.count);
        let signature =
            Signature::new(format!("step_{name}"), doc, &lengths, 128 * code.result.len());
        Self { sweep, groups, step: program.add(signature, Body::Code(code)), wanted }
    }

    /// The operation from the scalars to what the step wants of them, if it wants any.
    pub fn scalars(&self, one: Poly) -> Option<Operation> {
        let terms: Vec<Term> = self.wanted.iter().map(|entry| entry.0).collect();
        (!terms.is_empty()).then(|| self.sweep.of_scalars(&terms, one))
    }

    /// `values` computes those, and `single` the formula on single elements.
    pub fn finish(
        self,
        program: &mut Program,
        values: Option<FunctionId>,
        single: FunctionId,
    ) -> Pass {
        let Self { sweep, groups, step, wanted } = self;
        let (name, m, operands) = (&sweep.name, sweep.operation.length, sweep.operands());
        let Signature { operands: lengths, result, .. } = program[step].signature.clone();
        let (lanes, scalars) = (lanes_for(lengths[0]), &sweep.operation.meaning.inputs[operands..]);
        let outputs = sweep.outputs() * lanes;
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
                    Form::Stored => broadcast(b, value, m, groups.count),
                    Form::Factor => groups.factor(b, value, m),
                };
                values.chunks(lanes_for(m)).zip(&wanted).flat_map(form).collect()
            })
        });
        let sums = sweep.sums.len() - sweep.outputs();
        let finish = groups.dot.filter(|_| sums > 0).map(|dot| {
            let doc = format!("Returns the sums that these terms of `step_{name}` stand for.");
            let signature = Signature::new(
                format!("finish_{name}"),
                doc,
                &[result - 128 * outputs],
                128 * lanes_for(m) * sums,
            );
            program.define(signature, |b, x| {
                x[0].chunks(x[0].len() / sums)
                    .flat_map(|terms| b.call(dot.reduce, &[terms]))
                    .collect()
            })
        });

        let lengths = [&lengths[..operands], scalars].concat();
        let signature = Signature::new(name, "", &lengths, 128 * (outputs + lanes_for(m) * sums));
        let whole = program.define(signature, |b, x| {
            let (x, none): (Vec<&[Value]>, _) =
                (x.iter().map(Vec::as_slice).collect(), vec![b.zero(); lanes_for(m)]);
            let prepared = prepare.map(|prepare| {
                if scalars.is_empty() {
                    b.call(prepare, &[&none])
                } else {
                    b.call(prepare, &x[operands..])
                }
            });
            let results = b.call(
                step,
                &x[..operands].iter().copied().chain(prepared.as_deref()).collect::<Vec<_>>(),
            );
            let totals = finish.map_or(Vec::new(), |finish| b.call(finish, &[&results[outputs..]]));
            let mut parts = [results.chunks(lanes), totals.chunks(lanes_for(m))];
            sweep
                .sums
                .iter()
                .flat_map(|&is_sum| parts[usize::from(is_sum)].next().unwrap_or_default().to_vec())
                .collect()
        });
        let few = (program.time(whole) + program.target.issue.pass)
            / program.time(single).max(program.target.issue.clmul);
        Pass { group: groups.count, prepare, step, finish, whole, few: few as usize }
    }
}

//! A valid field, and a program for it that can be checked and proved.

use super::header::encoding;
use crate::algebra::{Poly, Random};
use crate::emit::{Module, Sample};
use crate::field::{Field, validate};
use crate::program::{Concrete, Flaw, Program, check_shape, prove_bilinear, prove_linear};
use crate::spec::{Error, Key, Settings, Spec, quoted, suggestion};
use crate::strategy::{Arithmetic, Declined, Strategy, Workshop};

/// A spec that has been validated.
pub struct Resolved {
    pub field: Field,
    /// The keys that fix the encoding, with every pick spelt out.
    pub spec: Spec,
    /// `None` for `auto`.
    pub strategy: Option<String>,
}

impl Resolved {
    pub fn new(spec: &Spec) -> Result<Self, Error> {
        let settings = Settings::read(spec)?;
        let (field, spec) = validate(&settings)?;
        Ok(Self { field, spec, strategy: settings.strategy })
    }

    /// The program for the spec's strategy.
    pub fn plan(&self) -> Result<Plan<'_>, Error> {
        let mut shop = Workshop::default();
        let Some(name) = &self.strategy else {
            let arithmetic = shop.auto(&self.field);
            return Ok(Plan::new(self, shop.program, arithmetic));
        };
        let named = Strategy::candidates(&self.field).into_iter().filter(|s| s.answers_to(name));
        let built: Vec<_> = named.map(|strategy| shop.build(&self.field, strategy)).collect();
        if let Some(arithmetic) =
            built.iter().flatten().min_by_key(|arithmetic| shop.time(arithmetic))
        {
            return Ok(Plan::new(self, shop.program, *arithmetic));
        }
        let names: Vec<String> =
            ["auto".to_owned()].into_iter().chain(self.plans().iter().map(Plan::name)).collect();
        let error = match built.first() {
            Some(Err(Declined(reason))) => {
                Error::new(format!("the strategy `{name}` declines this field: {reason}"))
                    .help(format!("choose from {}", names.join(", ")))
            }
            _ => Error::new(format!("this field has no strategy {}", quoted(name)))
                .help(suggestion(name, &names)),
        };
        Err(error.at(Key::Strategy))
    }

    /// The program of every strategy that applies.
    pub fn plans(&self) -> Vec<Plan<'_>> {
        let mut shop = Workshop::default();
        let candidates = Strategy::candidates(&self.field).into_iter();
        let built: Vec<Arithmetic> =
            candidates.filter_map(|s| shop.build(&self.field, s).ok()).collect();
        built
            .into_iter()
            .map(|arithmetic| Plan::new(self, shop.program.clone(), arithmetic))
            .collect()
    }

    /// The spec's strategy, or every one if it names none.
    pub fn plans_to_prove(&self) -> Result<Vec<Plan<'_>>, Error> {
        if self.strategy.is_some() { Ok(vec![self.plan()?]) } else { Ok(self.plans()) }
    }
}

/// One strategy's program for a field.
pub struct Plan<'a> {
    pub resolved: &'a Resolved,
    pub program: Program,
    pub arithmetic: Arithmetic,
}

impl<'a> Plan<'a> {
    fn new(resolved: &'a Resolved, mut program: Program, arithmetic: Arithmetic) -> Self {
        program.name_apart(&arithmetic.roots());
        Self { resolved, program, arithmetic }
    }

    pub fn name(&self) -> String {
        self.arithmetic.strategy.name()
    }

    pub fn module(&self) -> Module<'_> {
        let (field, Arithmetic { mul, square, inv, .. }) = (&self.resolved.field, self.arithmetic);
        Module {
            degree: field.degree(),
            msb: field.is_msb(),
            one: field.one(),
            trace_mask: field.trace_mask(),
            spec: self.resolved.spec.to_string(),
            encoding: encoding(field),
            program: &self.program,
            mul,
            square,
            inv,
        }
    }

    /// Dense, extreme and seeded random operands, with their results by the reference arithmetic.
    pub fn samples(&self) -> Vec<Sample> {
        let (field, m) = (&self.resolved.field, self.resolved.field.degree());
        let mut random = Random::new(m as u64);
        let (ones, top) = (Poly::all_ones(m), Poly::monomial(m - 1));
        let mut pairs = vec![(ones.clone(), ones.clone()), (top.clone(), top), (Poly::ZERO, ones)];
        pairs.extend((0..3).map(|_| (random.poly(m), random.poly(m))));
        let sample = |(a, b): (Poly, Poly)| Sample {
            product: field.mul(&a, &b),
            square: field.mul(&a, &a),
            trace: field.trace(&a),
            a,
            b,
        };
        pairs.into_iter().map(sample).collect()
    }

    fn flawed(&self, operation: &str, flaw: &Flaw) -> Error {
        Error::failure(format!(
            "the {operation} of the strategy `{}` fails its check: {flaw}",
            self.name()
        ))
        .help("this is a bug in gfsmith: report the spec, and choose another strategy meanwhile")
    }

    /// The cheap part of the proof, which every generation runs: linearity, and the samples.
    pub fn check(&self) -> Result<(), Error> {
        let Arithmetic { mul, square, .. } = self.arithmetic;
        let samples = self.samples();
        for (operation, function) in [("product", mul), ("square", square)] {
            check_shape(&self.program, function).map_err(|flaw| self.flawed(operation, &flaw))?;
            for Sample { a, b, product, square, .. } in &samples {
                let (operands, expected) =
                    if function == mul { (vec![a, b], product) } else { (vec![a], square) };
                if Concrete::run(&self.program, function, &operands) != *expected {
                    return Err(self
                        .flawed(operation, &Flaw::Wrong(operands.into_iter().cloned().collect())));
                }
            }
        }
        Ok(())
    }

    fn words(&self) -> usize {
        self.resolved.field.degree().div_ceil(64)
    }

    /// The number of steps in the proof. They can run in any order, or at once.
    pub fn proof_steps(&self) -> usize {
        3 + self.words() * self.words()
    }

    /// One step of the proof of the product and the square. The inverse is only tested.
    pub fn prove(&self, step: usize) -> Result<(), Error> {
        let (field, program) = (&self.resolved.field, &self.program);
        let Arithmetic { mul, square, inv, .. } = self.arithmetic;
        let (operation, outcome) = match step {
            0 => return self.check(),
            1 => ("square", prove_linear(program, square, |a| field.mul(a, a))),
            2 => {
                let inverts = |a: &Poly| {
                    let inverse = Concrete::run(program, inv, &[a]);
                    if a.is_zero() {
                        inverse.is_zero()
                    } else {
                        field.mul(a, &inverse) == field.one()
                    }
                };
                let wrong = self.samples().into_iter().map(|sample| sample.a).find(|a| !inverts(a));
                ("inverse", wrong.map_or(Ok(()), |a| Err(Flaw::Wrong(vec![a]))))
            }
            _ => {
                let words = [(step - 3) / self.words(), (step - 3) % self.words()];
                ("product", prove_bilinear(program, mul, words, |a, b| field.mul(a, b)))
            }
        };
        outcome.map_err(|flaw| self.flawed(operation, &flaw))
    }
}

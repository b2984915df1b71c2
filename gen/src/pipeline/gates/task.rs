//! What a circuit must compute: its variants, the choice among them, and their checks.

use std::sync::OnceLock;

use super::affine::Affine;
use super::{DEFAULT_EFFORT, Request};
use crate::algebra::{LinearMap, Poly, Random};
use crate::field::Field;
use crate::pipeline::check::operands;
use crate::pipeline::mapping::Kind;
use crate::pipeline::{AnyResolved, Mapping, Resolved, settings};
use crate::program::Flaw;
use crate::program::gates::Gate;
use crate::program::gates::Serial;
use crate::spec::{Error, Key, Spec, fold_name, quoted, suggestion};
use crate::strategy::gates::{Foundry, Goal, Variant};

pub const MOST_GATE_DEGREE: usize = 1024;
/// An inverse is proved on every element.
pub const MOST_INVERSE_DEGREE: usize = 16;

enum Meaning {
    Product,
    Inverse,
    Linear(LinearMap),
}

pub struct Task {
    pub request: Request,
    pub op: String,
    /// The result, in terms of `a` and `b`.
    pub result: String,
    field: Field,
    via: Option<Field>,
    meaning: Meaning,
    /// The maps before and after.
    affine: [Affine; 2],
    /// The products of all pairs of basis vectors.
    products: OnceLock<Vec<Poly>>,
}

fn not_binary() -> Error {
    Error::new("gate-level output is for characteristic 2 only")
        .help("for an odd characteristic, generate C or Rust without --gates")
        .at(Key::Characteristic)
}

fn check_degree(degree: usize) -> Result<(), Error> {
    if degree <= MOST_GATE_DEGREE {
        return Ok(());
    }
    let limit = format!("the limit of {MOST_GATE_DEGREE} for gate-level output");
    Err(Error::new(format!("the total degree {degree} is past {limit}"))
        .help("C and Rust without --gates go up to degree 4096"))
}

impl Task {
    /// A spec's field, if it can have circuits. One that cannot is refused before any work.
    pub fn resolve(spec: &Spec) -> Result<Resolved, Error> {
        let settings = settings(spec)?;
        check_degree(settings.total_degree())?;
        match (settings.characteristic == 2).then(|| AnyResolved::new(spec)).transpose()? {
            Some(AnyResolved::Binary(resolved)) => Ok(resolved),
            _ => Err(not_binary()),
        }
    }

    pub fn new(resolved: &Resolved, request: &Request) -> Result<Self, Error> {
        let (field, m) = (&resolved.field, resolved.field.degree());
        let op = request.op.as_deref().unwrap_or("mul");
        let constants = resolved.options.constants.iter();
        let mut constants =
            constants.map(|(name, words)| (format!("mul_{}", name.to_lowercase()), words));
        let (op, result, meaning) = match &*fold_name(op) {
            "mul" => ("mul".to_owned(), "a * b".to_owned(), Meaning::Product),
            "square" => {
                ("square".to_owned(), "a^2".to_owned(), Meaning::Linear(field.frobenius_map(1)))
            }
            "sqrt" => (
                "sqrt".to_owned(),
                "sqrt(a)".to_owned(),
                Meaning::Linear(field.frobenius_map(m - 1)),
            ),
            "inv" if m > MOST_INVERSE_DEGREE => {
                let limit = format!("the limit of {MOST_INVERSE_DEGREE} for an inverse in gates");
                return Err(Error::new(format!("the degree {m} is past {limit}"))
                    .help("invert in several cycles, with the circuits for `mul` and `square`"));
            }
            "inv" => ("inv".to_owned(), "1 / a (0 for 0)".to_owned(), Meaning::Inverse),
            folded => {
                let mut known = ["mul", "square", "sqrt", "inv"].map(str::to_owned).to_vec();
                known.extend(constants.clone().map(|(name, _)| name));
                let (name, words) =
                    constants.find(|(name, _)| fold_name(name) == folded).ok_or_else(|| {
                        let hint = "; a constant's product needs `--constants NAME=VALUE`";
                        let help = suggestion(op, &known)
                            + if folded.starts_with("mul-") { hint } else { "" };
                        Error::new(format!("unknown operation {}", quoted(op)))
                            .help(help)
                            .located("--op")
                    })?;
                let value = Poly::from_words(words.clone());
                (
                    name,
                    format!("a * {}", value.to_hex(m)),
                    Meaning::Linear(field.times(&field.reorder(&value))),
                )
            }
        };
        Self::with(field, op, result, meaning, request)
    }

    pub fn of_conversion(mapping: &Mapping, request: &Request) -> Result<Self, Error> {
        let Kind::Binary(conversion) = &mapping.kind else { return Err(not_binary()) };
        let (field, map) = (&conversion.to.field, &conversion.embedding.map);
        check_degree(field.degree())?;
        let (op, result, map) = match request.op.as_deref().unwrap_or("forward") {
            "forward" => ("forward", "the image of a", map.clone()),
            "back" => ("back", "the element whose image is a", map.left_inverse()),
            op => {
                return Err(Error::new(format!("a conversion has no operation {}", quoted(op)))
                    .help(suggestion(op, &["forward", "back"]))
                    .located("--op"));
            }
        };
        Self::with(field, op.to_owned(), result.to_owned(), Meaning::Linear(map), request)
    }

    fn with(
        field: &Field,
        op: String,
        mut result: String,
        meaning: Meaning,
        request: &Request,
    ) -> Result<Self, Error> {
        let m = field.degree();
        let bits = if let Meaning::Linear(map) = &meaning {
            [map.inputs(), map.outputs()]
        } else {
            [m, m]
        };
        let [before, after] = [(0, "--affine-in"), (1, "--affine-out")]
            .map(|(i, flag)| Affine::read(request.affine[i].as_deref(), bits[i], flag));
        let affine = [before?, after?];
        if request.affine != [None, None] {
            result += ", with the affine maps merged";
            if let Meaning::Product = meaning {
                return Err(Error::new("an affine map goes with an operation of one operand")
                    .help("add `--op inv`, `--op square` or another"));
            }
        }
        if affine[0].offset().is_none() {
            return Err(Error::new("the constant of --affine-in is no sum of its images")
                .help("give a matrix that is invertible"));
        }
        let via = request.via.as_ref().map(Self::resolve).transpose()?.map(|via| via.field);
        if let Some(via) = via.as_ref().filter(|via| via.degree() != m) {
            return Err(Error::new(format!(
                "--via has degree {}, and the field has {m}",
                via.degree()
            ))
            .help("give another basis of the same field"));
        }
        let (request, field, products) = (request.clone(), field.clone(), OnceLock::new());
        Ok(Self { request, op, result, field, via, meaning, affine, products })
    }

    fn foundry(&self) -> Foundry {
        let has_not = |affine: &&Affine| !affine.constant.is_zero();
        let nots = self.affine.iter().filter(has_not).count() as u32;
        let depth = self.request.max_depth.unwrap_or(0).saturating_sub(nots);
        Foundry { effort: self.request.effort.unwrap_or(DEFAULT_EFFORT), depth }
    }

    /// The circuits that work in `inner`, a basis of the field.
    fn through(&self, inner: &Field, is_own: bool) -> Vec<Variant> {
        let (foundry, [before, after]) = (self.foundry(), &self.affine);
        let mut variants = match self.meaning {
            Meaning::Product => foundry.products(&inner.in_lsb_order()),
            _ => foundry.inverses(&inner.in_lsb_order()),
        };
        if inner.is_msb() {
            variants.iter_mut().for_each(|variant| variant.circuit = variant.circuit.reversed());
        }
        if !is_own {
            let merge =
                |[enter, leave]: [LinearMap; 2]| [before.map.then(&enter), leave.then(&after.map)];
            let pairs: Vec<_> =
                foundry.isomorphisms(&self.field, inner).into_iter().map(merge).collect();
            foundry.surrounded(&variants, &pairs)
        } else if self.request.affine != [None, None] {
            foundry.surrounded(&variants, &[[before.map.clone(), after.map.clone()]])
        } else {
            variants
        }
    }

    /// Every circuit, whatever its depth.
    fn all_variants(&self) -> Vec<Variant> {
        let [before, after] = &self.affine;
        let mut variants = match (&self.meaning, &self.via) {
            (Meaning::Linear(map), _) => {
                self.foundry().maps(&before.map.then(map).then(&after.map))
            }
            (_, Some(via)) => self.through(via, false),
            (_, None) => self.through(&self.field, true),
        };
        if let (Meaning::Inverse, None, Some(tower)) =
            (&self.meaning, &self.via, Foundry::tower(&self.field))
        {
            let renamed = |variant: Variant| Variant {
                name: variant.name.replace("norm", "tower"),
                ..variant
            };
            variants.extend(self.through(&tower, false).into_iter().map(renamed));
        }
        let offset = before.offset().unwrap_or_default();
        if !offset.is_zero() || !after.constant.is_zero() {
            variants
                .iter_mut()
                .for_each(|v| v.circuit = v.circuit.complemented(&offset, &after.constant));
        }
        variants
    }

    fn too_deep(&self, what: &str, least: u32) -> Result<(), Error> {
        match self.request.max_depth.filter(|&most| most < least) {
            Some(most) => {
                Err(Error::new(format!("{what} cannot have depth {most}: the least is {least}"))
                    .help(format!(
                        "give `--max-depth {least}` or more; --stages cuts a path into cycles"
                    )))
            }
            None => Ok(()),
        }
    }

    /// The circuits that `--variant` and `--max-depth` leave.
    pub fn variants(&self) -> Result<Vec<Variant>, Error> {
        let (mut variants, mut what) = (self.all_variants(), "this circuit".to_owned());
        if let Some(name) = &self.request.variant {
            let names: Vec<String> = variants.iter().map(|variant| variant.name.clone()).collect();
            variants.retain(|variant| variant.name == fold_name(name));
            what = format!("the variant {}", quoted(name));
            if variants.is_empty() {
                return Err(Error::new(format!("this operation has no variant {}", quoted(name)))
                    .help(suggestion(name, &names))
                    .located("--variant"));
            }
        }
        let depth = |variant: &Variant| variant.circuit.counts.depth;
        self.too_deep(&what, variants.iter().map(depth).min().unwrap_or(0))?;
        variants.retain(|variant| self.request.max_depth.is_none_or(|most| depth(variant) <= most));
        Ok(variants)
    }

    pub fn chosen(&self) -> Result<Variant, Error> {
        let (variants, goal) = (self.variants()?, self.request.goal.unwrap_or(Goal::Area));
        Ok(goal.best(&variants).expect("a variant is left").clone())
    }

    pub fn serial(&self, digit: usize) -> Result<Serial, Error> {
        let m = self.field.degree();
        let refuse =
            |message: String, help: &str| Error::new(message).help(help).located("--digit");
        if !matches!(self.meaning, Meaning::Product) {
            return Err(refuse(
                "only a product can be digit-serial".to_owned(),
                "remove --digit or --op",
            ));
        }
        if digit > m {
            return Err(refuse(
                format!("a digit of {digit} bits is longer than an element"),
                &format!("the most is {m}"),
            ));
        }
        let serial =
            self.foundry().serial(&self.field, digit, self.request.goal.unwrap_or(Goal::Area));
        let serial = serial.ok_or_else(|| {
            let message =
                "a digit-serial product needs a polynomial or a normal basis, with no step";
            refuse(message.to_owned(), "use --stages, or `gfsmith convert` to such a basis")
        })?;
        self.too_deep("a round", serial.round.counts.depth).map(|()| serial)
    }

    pub fn unrolled(serial: &Serial) -> Variant {
        Variant { name: "digit-serial".to_owned(), circuit: serial.unrolled() }
    }

    fn expected(&self, operands: &[Poly]) -> Poly {
        let a = self.affine[0].apply(&operands[0]);
        self.affine[1].apply(&match &self.meaning {
            Meaning::Product => self.field.mul(&a, &operands[1]),
            Meaning::Inverse => self.field.inv(&a).unwrap_or_default(),
            Meaning::Linear(map) => map.apply(&a),
        })
    }

    /// Dense and random operands, or all if they are few; each with its result last.
    pub fn cases(&self) -> Vec<Vec<Poly>> {
        let (bits, count) = (self.affine[0].map.inputs(), 1 + usize::from(self.op == "mul"));
        let mut random = Random::new(0);
        let mut cases: Vec<Vec<Poly>> = if bits * count <= 8 {
            (0..1 << (bits * count)).map(|all| Poly::from(all).split(bits, count)).collect()
        } else {
            let more = std::iter::repeat_with(|| [random.poly(bits), random.poly(bits)]);
            let all =
                operands(bits).into_iter().chain(more).take(if bits <= 64 { 200 } else { 48 });
            all.map(|pair| pair[..count].to_vec()).collect()
        };
        cases.iter_mut().for_each(|case| case.push(self.expected(case)));
        cases
    }

    /// What [`check`](Self::check) shows.
    pub fn checked(&self) -> &'static str {
        match self.meaning {
            Meaning::Product => {
                "The circuit is bilinear by its form, and matches a reference on dense and random \
                 operands. `gfsmith verify` with the same flags proves it for all operands."
            }
            Meaning::Inverse => "Proved: it matches a reference on every operand.",
            Meaning::Linear(_) => {
                "Proved: it has no AND, and matches a reference on zero and on a basis."
            }
        }
    }

    fn flawed(&self, variant: &Variant, flaw: &Flaw) -> Error {
        Error::failure(format!(
            "the circuit `{}` for `{}` fails its check: {flaw}",
            variant.name, self.op
        ))
        .help("this is a bug in gfsmith: report the command, and choose another variant meanwhile")
    }

    fn compare(&self, variant: &Variant, sets: &[Vec<Poly>]) -> Result<(), Error> {
        let mut results = sets.iter().zip(variant.circuit.run(sets));
        let wrong = results.find(|(set, result)| *result != self.expected(set));
        let count = variant.circuit.operands.len();
        wrong.map_or(Ok(()), |(set, _)| {
            Err(self.flawed(variant, &Flaw::Wrong(set[..count].to_vec())))
        })
    }

    /// What every generation runs: the proof, or for a product its cheap part.
    pub fn check(&self, variant: &Variant, cases: &[Vec<Poly>]) -> Result<(), Error> {
        let Meaning::Product = self.meaning else { return self.prove(variant) };
        variant.circuit.check_shape().map_err(|flaw| self.flawed(variant, &flaw))?;
        self.compare(variant, cases)
    }

    pub fn prove(&self, variant: &Variant) -> Result<(), Error> {
        let (circuit, field) = (&variant.circuit, &self.field);
        let bits = circuit.operands[0];
        let operands: Vec<Poly> = match self.meaning {
            Meaning::Product => {
                let product =
                    |k: usize| field.mul(&Poly::monomial(k / bits), &Poly::monomial(k % bits));
                let products =
                    self.products.get_or_init(|| (0..bits * bits).map(product).collect());
                return circuit
                    .prove_bilinear(products)
                    .map_err(|flaw| self.flawed(variant, &flaw));
            }
            Meaning::Inverse => (0..1 << bits).map(Poly::from).collect(),
            _ if circuit.gates().any(|(_, gate)| matches!(gate, Gate::And(..))) => {
                return Err(self.flawed(variant, &Flaw::NotLinear));
            }
            Meaning::Linear(_) => (0..bits).map(Poly::monomial).chain([Poly::ZERO]).collect(),
        };
        self.compare(variant, &operands.into_iter().map(|a| vec![a]).collect::<Vec<_>>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spec::SpecFile;

    #[test]
    fn a_circuit_with_one_wrong_gate_is_rejected() {
        for op in ["mul", "inv", "square"] {
            let spec = SpecFile::parse("preset = 'aes'", "test").unwrap().spec().clone();
            let request =
                Request { op: Some(op.to_owned()), effort: Some(1), ..Request::default() };
            let task = Task::new(&Task::resolve(&spec).unwrap(), &request).unwrap();
            let variant = task.chosen().unwrap();
            assert!(task.prove(&variant).is_ok());
            for (bit, gate) in variant.circuit.gates() {
                let (Gate::Xor(a, b) | Gate::And(a, b)) = gate else { unreachable!() };
                for wrong in [Gate::Xor(a, a), Gate::And(a, b), Gate::Xor(a, b), Gate::Not(a)] {
                    let mut mutant = variant.clone();
                    mutant.circuit.nodes[bit.index()] = wrong;
                    assert_eq!(task.prove(&mutant).is_ok(), wrong == gate, "{op}: {wrong:?}");
                }
            }
        }
    }
}

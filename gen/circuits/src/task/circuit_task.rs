//! What a circuit must compute.

use std::sync::{Arc, OnceLock};

use gfsmith_math::algebra::{LinearMap, Poly};
use gfsmith_math::field::{AnyField, Field, Map, Operator};
use gfsmith_math::formula::{Formula, Parameter, UserFormula};
use gfsmith_math::spec::{Error, Key, Spec, fold_name, quoted, suggestion};
use gfsmith_software::emit::operand;
use gfsmith_software::pipeline::{Conversion, Resolved, settings};

use super::Request;
use super::affine::Affine;
use crate::circuit::Port;
use crate::clocked::Clocking;

pub const MOST_GATE_DEGREE: usize = 1024;
/// An inverse is proved on every element.
pub const MOST_INVERSE_DEGREE: usize = 16;
/// The most that a formula's products, or its constant factors, times the degree squared may be.
const MOST_PRODUCTS: usize = 1 << 22;
const MOST_FACTORS: usize = 1 << 24;

/// Which families of circuits apply.
pub(super) enum Kind {
    Product,
    Inverse,
    Linear(LinearMap),
    Formula(Formula),
}

pub struct Task {
    pub request: Request,
    pub op: String,
    /// The result, in terms of `a` and `b`.
    pub result: String,
    /// The text of a user's formula.
    pub formula: Option<String>,
    pub clocking: Clocking,
    pub(super) meaning: Formula,
    pub(super) kind: Kind,
    pub(super) field: Field,
    /// The field, in the form that the checker takes.
    pub(super) reference: AnyField,
    pub(super) via: Option<Field>,
    /// The maps before and after.
    pub(super) affine: [Affine; 2],
    /// The products of all pairs of basis vectors.
    pub(super) products: OnceLock<Vec<Poly>>,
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

fn check_inverse(m: usize) -> Result<(), Error> {
    if m <= MOST_INVERSE_DEGREE {
        return Ok(());
    }
    let limit = format!("the limit of {MOST_INVERSE_DEGREE} for an inverse in gates");
    Err(Error::new(format!("the degree {m} is past {limit}"))
        .help("invert in several cycles, with `--op inv --digit D`"))
}

fn check_size(formula: &UserFormula, m: usize) -> Result<(), Error> {
    let mut counts = [0, 0];
    for node in formula.sweep.operation.meaning.with_squares(|_| true).nodes() {
        match node.operator {
            Operator::Inverse => check_inverse(m)?,
            Operator::Add | Operator::Constant(_) => {}
            _ if node.is_product() => counts[0] += 1,
            _ => counts[1] += 1,
        }
    }
    let limits = [(MOST_PRODUCTS, "products"), (MOST_FACTORS, "squares and constant factors")];
    match counts.into_iter().zip(limits).find(|(count, (most, _))| count * m * m > *most) {
        Some((count, (most, kind))) => Err(Error::new(format!(
            "`{}` has {count} {kind}, and the limit for a circuit at degree {m} is {}",
            formula.name,
            most / (m * m)
        ))
        .help("split the formula, and give --op for each part")),
        None => Ok(()),
    }
}

/// A task for each `--op`, or for `default`. One that is given twice counts once.
fn for_each_op(
    request: &Request,
    default: &str,
    task: impl Fn(&str) -> Result<Task, Error>,
) -> Result<Vec<Task>, Error> {
    request.check(None)?;
    let ops =
        request.ops.iter().map(String::as_str).chain(request.ops.is_empty().then_some(default));
    let mut tasks: Vec<Task> = Vec::new();
    for next in ops.map(task) {
        let next = next?;
        if tasks.iter().all(|task| task.op != next.op) {
            tasks.push(next);
        }
    }
    Ok(tasks)
}

/// The operation on operands of `bits` bits, between the affine maps.
fn meaning(kind: &Kind, bits: usize, [before, after]: &[Affine; 2], has_maps: bool) -> Formula {
    let linear = |map: &LinearMap| Operator::Map(Arc::new(Map::Bits(map.clone())));
    let inner = match kind {
        Kind::Product => return Formula::product(bits),
        Kind::Formula(formula) if !has_maps => return formula.clone(),
        Kind::Formula(formula) => formula.clone(),
        Kind::Inverse => Formula::of(Operator::Inverse, &[bits]),
        Kind::Linear(map) => Formula::of(linear(map), &[bits]),
    };
    let affine = |f: &mut Formula, affine: &Affine, a| {
        let terms = [
            f.push(linear(&affine.map), &[a]),
            f.push(Operator::Constant(affine.constant.clone()), &[]),
        ];
        f.push(Operator::Add, &terms)
    };
    Formula::new(&[bits], |f, x| {
        let operand = affine(f, before, x[0]);
        let result = f.include(&inner, &[operand])[0];
        vec![affine(f, after, result)]
    })
}

impl Task {
    /// A spec's field, if it can have circuits. One that cannot is refused before any work.
    pub fn resolve(spec: &Spec) -> Result<Resolved, Error> {
        let settings = settings(spec)?;
        check_degree(settings.total_degree())?;
        if settings.characteristic == 2 { Resolved::new(spec) } else { Err(not_binary()) }
    }

    pub fn all(resolved: &Resolved, request: &Request) -> Result<Vec<Self>, Error> {
        for_each_op(request, "mul", |op| Self::new(resolved, op, request))
    }

    pub fn new(resolved: &Resolved, op: &str, request: &Request) -> Result<Self, Error> {
        let (field, m) = (resolved.field.binary().ok_or_else(not_binary)?, resolved.field.degree());
        let folded = fold_name(op);
        let formulas = resolved.formulas.iter();
        if let Some(formula) = formulas.clone().find(|formula| fold_name(&formula.name) == folded) {
            check_size(formula, m)?;
            let ports = |all: &[Parameter]| {
                Vec::from_iter(all.iter().map(|each| Port {
                    name: each.name.clone(),
                    length: each.length,
                    bits: m,
                }))
            };
            let (inputs, outputs) = (ports(&formula.inputs), ports(&formula.results));
            let names = Vec::from_iter(inputs.iter().map(|port| &*port.name));
            let result = format!("{}({})", formula.name, names.join(", "));
            let kind = Kind::Formula(formula.sweep.operation.meaning.with_squares(|_| true));
            let task = Self::with_ports(
                field,
                [&formula.name, &result],
                kind,
                Some([inputs, outputs]),
                request,
            )?;
            return Ok(Self { formula: Some(formula.text.clone()), ..task });
        }
        let linear =
            |op: &str, result: &str, map| Self::with(field, op, result, Kind::Linear(map), request);
        match &*folded {
            "mul" => Self::with(field, "mul", "a * b", Kind::Product, request),
            "square" => linear("square", "a^2", field.frobenius_map(1)),
            "sqrt" => linear("sqrt", "sqrt(a)", field.frobenius_map(m - 1)),
            "trace" => linear(
                "trace",
                "the trace of a",
                LinearMap::new(vec![field.trace_mask()], m).transposed(),
            ),
            "solve" => linear("solve", "the lesser z with z^2 + z = a", field.solve_map()),
            "inv" => request
                .digit
                .map_or_else(|| check_inverse(m), |_| Ok(()))
                .and_then(|()| Self::with(field, "inv", "1 / a (0 for 0)", Kind::Inverse, request)),
            folded => {
                let constants = resolved.constants.iter();
                let mut constants =
                    constants.map(|(name, value)| (format!("mul_{}", name.to_lowercase()), value));
                let mut known =
                    ["mul", "square", "sqrt", "inv", "trace", "solve"].map(str::to_owned).to_vec();
                known.extend(constants.clone().map(|(name, _)| name));
                known.extend(formulas.map(|formula| formula.name.clone()));
                let (name, value) =
                    constants.find(|(name, _)| fold_name(name) == folded).ok_or_else(|| {
                        let hint = "; a constant's product needs `--constants NAME=VALUE`";
                        let help = suggestion(op, &known)
                            + if folded.starts_with("mul-") { hint } else { "" };
                        Error::new(format!("unknown operation {}", quoted(op)))
                            .help(help)
                            .located("--op")
                    })?;
                linear(
                    &name,
                    &format!("a * {}", value.to_hex(m)),
                    field.times(&field.reorder(value)),
                )
            }
        }
    }

    pub fn of_conversion(conversion: &Conversion, request: &Request) -> Result<Vec<Self>, Error> {
        let (Some(field), Map::Bits(map)) = (conversion.to.field.binary(), &*conversion.map) else {
            return Err(not_binary());
        };
        check_degree(field.degree())?;
        for_each_op(request, "forward", |op| {
            let (result, map) = match op {
                "forward" => ("the image of a", map.clone()),
                "back" => ("the element whose image is a", map.left_inverse()),
                _ => {
                    return Err(Error::new(format!(
                        "a conversion has no operation {}",
                        quoted(op)
                    ))
                    .help(suggestion(op, &["forward", "back"]))
                    .located("--op"));
                }
            };
            Self::with(field, op, result, Kind::Linear(map), request)
        })
    }

    pub(super) fn with(
        field: &Field,
        op: &str,
        result: &str,
        kind: Kind,
        request: &Request,
    ) -> Result<Self, Error> {
        Self::with_ports(field, [op, result], kind, None, request)
    }

    /// The inputs and the outputs that are not given are `a`, `b` and so on, and `y`.
    fn with_ports(
        field: &Field,
        [op, result]: [&str; 2],
        kind: Kind,
        ports: Option<[Vec<Port>; 2]>,
        request: &Request,
    ) -> Result<Self, Error> {
        let m = field.degree();
        let bits =
            if let Kind::Linear(map) = &kind { [map.inputs(), map.outputs()] } else { [m, m] };
        let [before, after] = [(0, "--affine-in"), (1, "--affine-out")]
            .map(|(i, flag)| Affine::read(request.affine[i].as_deref(), bits[i], flag));
        let affine = [before?, after?];
        let has_maps = request.affine != [None, None];
        let ends = match &kind {
            Kind::Product => [2, 1],
            Kind::Formula(formula) => [formula.inputs.len(), formula.results().len()],
            _ => [1, 1],
        };
        if has_maps && ends != [1, 1] {
            return Err(Error::new(
                "an affine map goes with an operation of one operand and one result",
            )
            .help("give `--op inv`, `--op square` or another"));
        }
        request
            .digit
            .map(|digit| super::serial::check(&kind, op, [digit, m], has_maps))
            .transpose()?;
        if affine[0].offset().is_none() {
            return Err(Error::new("the constant of --affine-in is no sum of its images")
                .help("give a matrix that is invertible"));
        }
        let via = request
            .via
            .as_ref()
            .map(Self::resolve)
            .transpose()?
            .and_then(|via| via.field.binary().cloned());
        if let Some(via) = via.as_ref().filter(|via| via.degree() != m) {
            return Err(Error::new(format!(
                "--via has degree {}, and the field has {m}",
                via.degree()
            ))
            .help("give another basis of the same field"));
        }
        let [inputs, outputs] = ports.unwrap_or_else(|| {
            let result =
                Port { length: (ends[1] > 1).then_some(ends[1]), ..Port::new("y", bits[1]) };
            [(0..ends[0]).map(|i| Port::new(&operand(i), bits[0])).collect(), vec![result]]
        });
        Ok(Self {
            request: request.clone(),
            op: op.to_owned(),
            result: format!(
                "{result}{}",
                if has_maps { ", with the affine maps merged" } else { "" }
            ),
            formula: None,
            clocking: request.clocking(op, inputs, outputs)?,
            meaning: meaning(&kind, bits[0], &affine, has_maps),
            kind,
            field: field.clone(),
            reference: AnyField::Binary(field.clone()),
            via,
            affine,
            products: OnceLock::new(),
        })
    }
}

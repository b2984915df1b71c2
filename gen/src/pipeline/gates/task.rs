//! What a circuit must compute.

use std::sync::{Arc, OnceLock};

use super::Request;
use super::affine::Affine;
use crate::algebra::{LinearMap, Poly};
use crate::field::{AnyField, Field, Map, Operator};
use crate::formula::Formula;
use crate::pipeline::{Conversion, Resolved, settings};
use crate::spec::{Error, Key, Spec, fold_name, quoted, suggestion};

pub const MOST_GATE_DEGREE: usize = 1024;
/// An inverse is proved on every element.
pub const MOST_INVERSE_DEGREE: usize = 16;

/// Which families of circuits apply.
pub(super) enum Kind {
    Product,
    Inverse,
    Linear(LinearMap),
}

pub struct Task {
    pub request: Request,
    pub op: String,
    /// The result, in terms of `a` and `b`.
    pub result: String,
    pub(super) meaning: Formula,
    pub(super) kind: Kind,
    pub(super) field: Field,
    /// The same, for the checker.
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

/// The operation on operands of `bits` bits, between the affine maps.
fn meaning(kind: &Kind, bits: usize, [before, after]: &[Affine; 2]) -> Formula {
    let linear = |map: &LinearMap| Operator::Map(Arc::new(Map::Bits(map.clone())));
    let operator = match kind {
        Kind::Product => return Formula::product(bits),
        Kind::Inverse => Operator::Inverse,
        Kind::Linear(map) => linear(map),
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
        let result = f.push(operator, &[operand]);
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

    pub fn new(resolved: &Resolved, request: &Request) -> Result<Self, Error> {
        let (field, m) = (resolved.field.binary().ok_or_else(not_binary)?, resolved.field.degree());
        let op = request.op.as_deref().unwrap_or("mul");
        let constants = resolved.constants.iter();
        let mut constants =
            constants.map(|(name, value)| (format!("mul_{}", name.to_lowercase()), value));
        let (op, result, kind) = match &*fold_name(op) {
            "mul" => ("mul".to_owned(), "a * b".to_owned(), Kind::Product),
            "square" => {
                ("square".to_owned(), "a^2".to_owned(), Kind::Linear(field.frobenius_map(1)))
            }
            "sqrt" => {
                ("sqrt".to_owned(), "sqrt(a)".to_owned(), Kind::Linear(field.frobenius_map(m - 1)))
            }
            "inv" if m > MOST_INVERSE_DEGREE => {
                let limit = format!("the limit of {MOST_INVERSE_DEGREE} for an inverse in gates");
                return Err(Error::new(format!("the degree {m} is past {limit}"))
                    .help("invert in several cycles, with the circuits for `mul` and `square`"));
            }
            "inv" => ("inv".to_owned(), "1 / a (0 for 0)".to_owned(), Kind::Inverse),
            folded => {
                let mut known = ["mul", "square", "sqrt", "inv"].map(str::to_owned).to_vec();
                known.extend(constants.clone().map(|(name, _)| name));
                let (name, value) =
                    constants.find(|(name, _)| fold_name(name) == folded).ok_or_else(|| {
                        let hint = "; a constant's product needs `--constants NAME=VALUE`";
                        let help = suggestion(op, &known)
                            + if folded.starts_with("mul-") { hint } else { "" };
                        Error::new(format!("unknown operation {}", quoted(op)))
                            .help(help)
                            .located("--op")
                    })?;
                (
                    name,
                    format!("a * {}", value.to_hex(m)),
                    Kind::Linear(field.times(&field.reorder(value))),
                )
            }
        };
        Self::with(field, op, result, kind, request)
    }

    pub fn of_conversion(conversion: &Conversion, request: &Request) -> Result<Self, Error> {
        let (Some(field), Map::Bits(map)) = (conversion.to.field.binary(), &*conversion.map) else {
            return Err(not_binary());
        };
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
        Self::with(field, op.to_owned(), result.to_owned(), Kind::Linear(map), request)
    }

    fn with(
        field: &Field,
        op: String,
        mut result: String,
        kind: Kind,
        request: &Request,
    ) -> Result<Self, Error> {
        let m = field.degree();
        let bits =
            if let Kind::Linear(map) = &kind { [map.inputs(), map.outputs()] } else { [m, m] };
        let [before, after] = [(0, "--affine-in"), (1, "--affine-out")]
            .map(|(i, flag)| Affine::read(request.affine[i].as_deref(), bits[i], flag));
        let affine = [before?, after?];
        if request.affine != [None, None] {
            result += ", with the affine maps merged";
            if let Kind::Product = kind {
                return Err(Error::new("an affine map goes with an operation of one operand")
                    .help("add `--op inv`, `--op square` or another"));
            }
        }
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
        let (meaning, reference) =
            (meaning(&kind, bits[0], &affine), AnyField::Binary(field.clone()));
        let (request, field, products) = (request.clone(), field.clone(), OnceLock::new());
        Ok(Self { request, op, result, meaning, kind, field, reference, via, affine, products })
    }
}

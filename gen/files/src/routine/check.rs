//! Checks a plan's routines by running them: those on elements by their tests, and a kernel's against
//! the function that the proof has taken it for.

use std::collections::BTreeMap;

use gfsmith_math::algebra::{Poly, Random};
use gfsmith_math::field::AnyField;
use gfsmith_math::spec::Error;
use gfsmith_software::pipeline::{Languages, Plan};
use gfsmith_software::program::{FunctionId, Kernels, Subject};
use gfsmith_software::routine::{Constant, Routine};

use super::interpret::{Fault, Interpreter, Value};
use super::{Library, Type};

/// Past this many bits, the reference takes too long for slices that fill a routine's block.
const MOST_BITS_FOR_BLOCKS: usize = 128;
/// Past this many bytes, the reference takes too long for a power.
const MOST_EXPONENT_BYTES: usize = 128;

/// The routines on elements are the same for every strategy, so only `with_elements` runs their tests.
pub fn check(plan: &Plan, with_elements: bool) -> Result<(), Error> {
    let (module, field) = (plan.module(), &plan.resolved.field);
    let bug = |name: &str, fault: Fault| {
        Error::failure(format!("the routine `{name}` fails its check: {fault}"))
            .help("this is a bug in gfsmith: report the spec")
    };
    for function in module.functions() {
        let Some(routine) = module.kernels.routine(function) else { continue };
        let outcome = check_kernel(field, (module.kernels, function), module.word_bits, &routine);
        outcome.map_err(|fault| bug(&routine.name, fault))?;
    }
    if !with_elements {
        return Ok(());
    }
    let longest = if field.bits() <= MOST_BITS_FOR_BLOCKS { plan.inverse_block() + 3 } else { 33 };
    run_tests(plan, &plan.routines(Languages::Both), longest)
        .map_err(|(name, fault)| bug(&name, fault))
}

fn tables(routines: &[Routine]) -> BTreeMap<String, Value> {
    let table = |(name, constant): &(&str, Constant)| {
        let Constant::Table(_, values) = constant else { return None };
        Some((
            name.to_string(),
            Value::array(values.iter().map(|&value| Value::Bits(value.into())).collect()),
        ))
    };
    routines.iter().flat_map(|routine| &routine.constants).filter_map(table).collect()
}

/// Runs each test on slices of a few lengths, up to `longest`. The error has the name of one that fails.
pub fn run_tests(plan: &Plan, routines: &[Routine], longest: usize) -> Result<(), (String, Fault)> {
    let (mut library, mut random) = (Library::new(0), Random::new(0));
    let functions: Vec<_> = routines.iter().map(|routine| library.add(routine)).collect();
    let (field, helpers) = (&plan.stored_field(), &plan.helpers.meanings);
    let interpreter = Interpreter { library: &library, field, helpers, tables: tables(routines) };
    for (test, _) in functions.iter().zip(routines).filter(|(_, routine)| routine.is_test) {
        let has_slices = test.parameters.iter().any(|parameter| parameter.ty.entry().is_some());
        let has_bytes =
            test.parameters.iter().any(|parameter| parameter.ty.entry() == Some(&Type::Integer(8)));
        let bytes = field.bits().div_ceil(8).min(MOST_EXPONENT_BYTES);
        let lengths = match has_slices {
            true if has_bytes => vec![0, 1, bytes, bytes + 1, 2 * bytes + 3],
            true => vec![0, 1, 7, 19, longest],
            false => vec![1, 2],
        };
        for length in lengths {
            let arguments = test.parameters.iter().map(|parameter| match &*parameter.name {
                "count" => Value::Bits(length as u128),
                _ => sample(field, &parameter.ty, length, &mut random),
            });
            interpreter
                .call(&test.name, arguments.collect())
                .map_err(|fault| (test.name.clone(), fault))?;
        }
    }
    Ok(())
}

/// An argument for a test. A slice starts with a dense element and a zero, and a slice of slices has two rows.
fn sample(field: &AnyField, ty: &Type, length: usize, random: &mut Random) -> Value {
    let m = field.degree();
    match (ty, ty.entry()) {
        (_, Some(row @ Type::Slice { .. })) => {
            Value::array([(); 2].map(|()| sample(field, row, length, random)).into())
        }
        (_, Some(Type::Integer(8))) => {
            let bytes =
                std::iter::once(0xff).chain(std::iter::repeat_with(|| random.poly(8).word(0)));
            Value::array(bytes.take(length).map(|byte| Value::Bits(byte.into())).collect())
        }
        (_, Some(_)) => {
            let rest = std::iter::repeat_with(|| field.random(m, random));
            Value::array(
                [field.dense(m), Poly::ZERO]
                    .into_iter()
                    .chain(rest)
                    .take(length)
                    .map(Value::Element)
                    .collect(),
            )
        }
        (Type::Element, _) => {
            Value::Element(if length == 1 { field.dense(m) } else { field.random(m, random) })
        }
        (Type::Index, _) => Value::Bits((m * length + length % m) as u128 - 1),
        _ => Value::Bits(random.poly(64).word(0).into()),
    }
}

fn check_kernel(
    field: &AnyField,
    code: (Kernels, FunctionId),
    word_bits: usize,
    routine: &Routine,
) -> Result<(), Fault> {
    let (mut library, mut random, (kernels, function)) =
        (Library::new(word_bits), Random::new(0), code);
    library.add(routine);
    let interpreter = Interpreter {
        library: &library,
        field,
        helpers: &[],
        tables: tables(std::slice::from_ref(routine)),
    };
    let (signature, slot) =
        (kernels.signature(function), if let Kernels::Lanes(_) = kernels { 128 } else { 32 });
    for is_dense in [true, false] {
        let operand =
            |&n: &usize| if is_dense { field.dense(n) } else { field.random(n, &mut random) };
        let operands: Vec<Poly> = signature.operands.iter().map(operand).collect();
        let values = |value: &Poly, length: usize| -> Vec<u128> {
            value
                .split(slot, kernels.values_for(length))
                .iter()
                .map(|part| part.lanes(1)[0])
                .collect()
        };
        let array = |(value, &length): (&Poly, _)| {
            Value::array(values(value, length).into_iter().map(Value::Bits).collect())
        };
        let result = interpreter
            .call(&routine.name, operands.iter().zip(&signature.operands).map(array).collect())?;
        let expected = values(&code.run(std::slice::from_ref(&operands))[0], signature.result);
        if !result.entries().iter().map(Value::bits).eq(expected) {
            return Err(format!("it differs from `{}`", signature.name));
        }
    }
    Ok(())
}

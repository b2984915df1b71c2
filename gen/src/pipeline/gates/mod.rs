//! Gate-level output: from a request to a checked circuit, and from that to files.

mod affine;
mod check;
mod choose;
mod task;

use gfsmith_templates::Page;

use super::header::{conversion_command, flags, lay_out, shell_word, wrap};
use super::{Conversion, Resolved, check_traits};
use crate::emit::verilog::Timing;
use crate::emit::{self, Design, Language, RustItem, check_name};
use crate::program::gates::Stages;
use crate::spec::{Error, Key, Op, Options, Settings, Spec, Warning};

pub use crate::program::gates::Counts;
pub use crate::strategy::gates::Goal;
pub use choose::unrolled;
pub use task::{MOST_GATE_DEGREE, MOST_INVERSE_DEGREE, Task};

/// The effort that meets every count in the manual.
pub const DEFAULT_EFFORT: usize = 4;

/// What the gate-level flags ask for. The defaults are `None`.
#[derive(Clone, Default)]
pub struct Request {
    pub op: Option<String>,
    pub goal: Option<Goal>,
    pub max_depth: Option<u32>,
    pub effort: Option<usize>,
    pub variant: Option<String>,
    /// The basis to compute in.
    pub via: Option<Spec>,
    /// The affine maps before and after the operation, as they were typed.
    pub affine: [Option<String>; 2],
    pub stages: Option<u32>,
    pub digit: Option<usize>,
    pub dpi: bool,
}

impl Request {
    /// Warns of the default circuit for a spec that seems to ask for another: `--op` picks the
    /// circuit, and `ops` and `constants` do not.
    pub fn doubt(&self, spec: &Spec) -> Option<Warning> {
        let Options { ops, constants, .. } = Settings::read(spec).ok()?.options;
        let lacks_mul = spec.get(Key::Ops).is_some() && !ops.contains(&Op::Mul);
        let unary = [(Op::Sqrt, "sqrt"), (Op::Square, "square")].into_iter();
        let unary =
            unary.filter(|(op, _)| lacks_mul && ops.contains(op)).map(|(_, op)| op.to_owned());
        let products = constants.iter().map(|(name, _)| format!("mul_{}", name.to_lowercase()));
        let mut wanted = products.filter(|_| ops.contains(&Op::ConstMul)).chain(unary);
        let op = wanted.next().filter(|_| self.op.is_none())?;
        let message = format!("the circuit is a general multiplier, and not `{op}`");
        Some(
            Warning::new(message)
                .help(format!("give `--op {op}` for that, or `--op mul` for this one")),
        )
    }

    /// The flags that ask for this.
    fn flags(&self) -> String {
        fn flag(name: &str, value: &Option<impl ToString>) -> String {
            value.iter().map(|v| format!(" --{name} {}", shell_word(&v.to_string()))).collect()
        }
        [
            flag("op", &self.op),
            flag("goal", &self.goal.map(|goal| format!("{goal:?}").to_lowercase())),
            flag("max-depth", &self.max_depth),
            flag("effort", &self.effort),
            flag("variant", &self.variant),
            flag("via", &self.via),
            flag("affine-in", &self.affine[0]),
            flag("affine-out", &self.affine[1]),
            flag("stages", &self.stages),
            flag("digit", &self.digit),
            if self.dpi { " --dpi" } else { "" }.to_owned(),
        ]
        .concat()
    }
}

/// The files for one operation of a field.
pub fn pages(
    spec: &Spec,
    request: &Request,
    language: Language,
    name: &str,
) -> Result<Vec<Page>, Error> {
    let mut resolved = Task::resolve(spec)?;
    let task = Task::new(&resolved, request)?;
    let about = [("Spec", resolved.spec.lines()), ("Encoding", wrap(&resolved.field.legend()))];
    // The type around the circuit has its sums and its ways in and out. In C a product gets what
    // follows from it, too.
    let derived = [Op::Mul, Op::Square, Op::Inv, Op::Pow, Op::Frobenius, Op::Trace, Op::Sqrt];
    let ops = if task.op == "mul" && language != Language::Rust { &derived[..] } else { &[] };
    resolved.constants.clear();
    resolved.options =
        Options { ops: ops.to_vec(), traits: resolved.options.traits.take(), ..Options::default() };
    let command = format!("gfsmith gen {}", flags(spec));
    print(&task, Some(&resolved), &command, &about, language, name)
}

/// The files for one direction of a conversion.
pub fn conversion_pages(
    conversion: &Conversion,
    request: &Request,
    language: Language,
    name: &str,
) -> Result<Vec<Page>, Error> {
    let about = [("Source", conversion.from.spec.lines()), ("Target", conversion.to.spec.lines())];
    let task = Task::of_conversion(conversion, request)?;
    print(&task, None, &conversion_command(conversion), &about, language, name)
}

fn print(
    task: &Task,
    field: Option<&Resolved>,
    command: &str,
    about: &[(&str, Vec<String>)],
    language: Language,
    name: &str,
) -> Result<Vec<Page>, Error> {
    let (request, is_verilog) = (&task.request, language == Language::Verilog);
    check_name(name, language.name())?;
    request.dpi.then(|| check_name(name, "c")).transpose()?;
    if !is_verilog && (request.stages.is_some() || request.digit.is_some() || request.dpi) {
        return Err(Error::new("--stages, --digit and --dpi are for Verilog")
            .help("give `--lang verilog`, or leave them out: the C and the Rust have no clock"));
    }
    let serial = request.digit.map(|digit| task.serial(digit)).transpose()?;
    let variant = match &serial {
        Some(serial) => unrolled(serial),
        None => task.chosen()?,
    };
    let (circuit, cases) = (&variant.circuit, task.cases());
    task.check(&variant, &cases)?;
    let stages = request.stages.map(|count| Stages::new(circuit, count));
    let (timing, gates) = match (&serial, &stages) {
        (Some(serial), _) => {
            let (counts, rounds) = (serial.round.counts, serial.rounds);
            (Timing::Serial(serial), format!("{counts} in each of {rounds} rounds"))
        }
        (_, Some(stages)) => {
            let (registers, depth) = (stages.registers(), stages.depth(circuit));
            let cut = format!("{} stages of depth {depth} at most", stages.count);
            (
                Timing::Pipelined(stages),
                format!("{}; {cut}, with {registers} data bits", circuit.counts),
            )
        }
        _ => (Timing::Combinational, circuit.counts.to_string()),
    };

    let (language_name, flags) = (language.name(), request.flags());
    let flag = if is_verilog { "" } else { " --gates" };
    let command = format!("{command}{flag}{flags} --lang {language_name} --name {name}");
    let rest = [
        ("Circuit", wrap(&format!("{}: {gates}", variant.name))),
        ("Checked", wrap(task.checked())),
    ];
    let sections = [&[("Command", vec![command])], about, &rest].concat();
    // A tool can take a comment that starts with the user's name for a directive.
    let header = lay_out(format!("The circuit {name}_{}: {}.", task.op, task.result), &sections);
    let design = Design {
        name,
        op: &task.op,
        result: &task.result,
        header: &header,
        circuit,
        cases: &cases,
    };

    let plan = field.map(Resolved::plan).transpose()?;
    let parts = plan.as_ref().map(|plan| (plan.module(), plan.facts()));
    let field = parts.as_ref().map(|(module, facts)| (module, facts));
    Ok(match language {
        Language::Rust => {
            field
                .map(|(_, facts)| check_traits(&facts.optional, &RustItem::public(name)))
                .transpose()?;
            vec![emit::rust::gates::page(&design, field)]
        }
        Language::C => emit::c::gates::pages(&design, field),
        Language::Verilog => {
            let model = request.dpi.then(|| emit::c::gates::pages(&design, field));
            let pages = emit::verilog::pages(&design, &timing, request.dpi);
            pages.into_iter().chain(model.into_iter().flatten()).collect()
        }
    })
}

//! Gate-level output: from a request to checked circuits, and from those to files.

mod affine;
mod cases;
mod check;
mod choose;
mod circuit_task;
mod few_forms;
mod netlist;
mod ports;
mod request;
mod serial;

use gfsmith_files::Language;
use gfsmith_files::banner::{conversion_command, flags, lay_out, wrap};
use gfsmith_files::mark::Holds;
use gfsmith_math::spec::{Error, Op, Options, Spec};
use gfsmith_software::emit::{RustItem, check_name};
use gfsmith_software::pipeline::{Conversion, Languages, Resolved, check_traits};
use gfsmith_templates::Page;

use crate::clocked::{Core, Module};
use crate::emit::{self, Design, check_circuit_names};

pub use crate::circuit::Counts;
pub use crate::recipe::Goal;
pub use circuit_task::{MOST_GATE_DEGREE, MOST_INVERSE_DEGREE, Task};
pub use request::Request;

/// The effort that meets every count in the manual.
pub const DEFAULT_EFFORT: usize = 4;

type Sections<'a> = Vec<(&'a str, Vec<String>)>;

/// The files for some operations of a field.
pub fn pages(
    spec: &Spec,
    request: &Request,
    language: Language,
    name: &str,
) -> Result<Vec<Page>, Error> {
    let mut resolved = Task::resolve(spec)?;
    let tasks = Task::all(&resolved, request)?;
    let about = vec![("Spec", resolved.spec.lines()), ("Encoding", wrap(&resolved.field.legend()))];
    // The type around the circuits has its sums and its ways in and out. In C a product gets what
    // follows from it too, unless a circuit has one of those names.
    let derived = [Op::Mul, Op::Square, Op::Inv, Op::Pow, Op::Frobenius, Op::Trace, Op::Sqrt];
    let has = |op: &str| tasks.iter().any(|task| task.op == op);
    let derives =
        has("mul") && !["square", "sqrt", "inv"].into_iter().any(has) && language != Language::Rust;
    let ops =
        derived.into_iter().filter(|&op| derives && (op != Op::Trace || !has("trace"))).collect();
    resolved.constants.clear();
    resolved.formulas.clear();
    resolved.options =
        Options { ops, traits: resolved.options.traits.take(), ..Options::default() };
    let command = format!("gfsmith gen {}", flags(spec));
    print(&tasks, Some(&resolved), &command, about, language, name)
}

/// The files for one direction of a conversion, or both.
pub fn conversion_pages(
    conversion: &Conversion,
    request: &Request,
    language: Language,
    name: &str,
) -> Result<Vec<Page>, Error> {
    let about =
        vec![("Source", conversion.from.spec.lines()), ("Target", conversion.to.spec.lines())];
    let tasks = Task::of_conversion(conversion, request)?;
    print(&tasks, None, &conversion_command(conversion), about, language, name)
}

/// A task's circuit, checked, with its registers.
struct Built<'a> {
    task: &'a Task,
    module: Module,
    /// What the check showed.
    checked: String,
}

impl<'a> Built<'a> {
    fn new(task: &'a Task) -> Result<Self, Error> {
        let module = task.best()?;
        Ok(Self { task, checked: task.check(&module, false)?.0, module })
    }

    /// What a file's opening comment says of it.
    fn sections(&self) -> Sections<'static> {
        let Module { name, core, counts } = &self.module;
        let timing = match (core, core.cycles(&self.task.clocking)) {
            (Core::Gates(_, None), _) => String::new(),
            (Core::Gates(..), stages) => format!("; {stages} stages"),
            (_, cycles) => format!("; {cycles} cycles"),
        };
        let luts =
            if counts.luts > 0 { format!("; about {} LUTs", counts.luts) } else { String::new() };
        vec![
            ("Formula", self.task.formula.iter().cloned().collect()),
            ("Circuit", wrap(&format!("{name}: {counts}{luts}{timing}"))),
            ("Checked", wrap(&self.checked)),
        ]
    }
}

fn print(
    tasks: &[Task],
    field: Option<&Resolved>,
    command: &str,
    about: Sections,
    language: Language,
    name: &str,
) -> Result<Vec<Page>, Error> {
    let request = &tasks[0].request;
    request.check(Some(language))?;
    check_name(name, language.name())?;
    request.dpi.then(|| check_name(name, "c")).transpose()?;
    let names: Vec<_> = tasks.iter().map(|task| (&task.op[..], &task.clocking)).collect();
    check_circuit_names(
        name,
        &names,
        language.name(),
        request.dpi,
        [request.digit.is_some(), tasks[0].goal().table().is_some()],
    )?;
    let built: Vec<Built> = tasks.iter().map(Built::new).collect::<Result<_, _>>()?;

    let flag = if language.is_hardware() { "" } else { " --gates" };
    let command =
        format!("{command}{flag}{} --lang {} --name {name}", request.flags(), language.name());
    let header = |some: &[Built]| {
        let modules: Vec<String> =
            some.iter().map(|one| format!("{name}_{}", one.task.op)).collect();
        // A tool can take a comment that starts with the user's name for a directive.
        let title = match some {
            [one] => format!("The circuit {}: {}.", modules[0], one.task.result),
            _ => format!("The circuits {}.", modules.join(", ")),
        };
        let own = some.iter().flat_map(Built::sections).collect();
        lay_out(title, &[vec![("Command", vec![command.clone()])], about.clone(), own].concat())
    };
    let design = |i: usize| {
        let Built { task, module, .. } = &built[i];
        Design {
            name,
            op: &task.op,
            result: &task.result,
            is_formula: task.formula.is_some(),
            header: header(&built[i..=i]),
            core: &module.core,
            clocking: &task.clocking,
            table: task.goal().table(),
            cases: task.cases(),
            steps: (!task.clocking.state.is_empty()).then(|| task.steps()),
        }
    };
    let designs: Vec<Design> = (0..built.len()).map(design).collect();

    // A test bench calls the circuit on bytes, so its model needs no type around that.
    let plan = field.filter(|_| !language.is_hardware()).map(Resolved::plan).transpose()?;
    let languages = if language == Language::Rust { Languages::Rust } else { Languages::C };
    let parts = plan.as_ref().map(|plan| (plan.module(), plan.facts(languages)));
    let field = parts.as_ref().map(|(module, facts)| (module, facts));
    let model = || emit::c::pages(&designs, &header(&built), field);
    Ok(Holds::Circuit.mark(match language {
        Language::Rust => {
            field
                .map(|(_, facts)| check_traits(&facts.optional, &RustItem::public(name)))
                .transpose()?;
            vec![emit::rust::page(&designs, &header(&built), field)]
        }
        Language::C => model(),
        Language::Verilog => {
            let modules =
                designs.iter().flat_map(|design| emit::verilog::pages(design, request.dpi));
            modules.chain(request.dpi.then(model).into_iter().flatten()).collect()
        }
        Language::Vhdl => designs.iter().flat_map(emit::vhdl::pages).collect(),
        _ => designs.iter().map(emit::bristol::page).collect(),
    }))
}

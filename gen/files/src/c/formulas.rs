//! What the template of a spec's formulas shows.

use gfsmith_math::algebra::Poly;
use gfsmith_math::formula::{Parameter, Sweep, UserFormula};
use gfsmith_software::emit::{
    Action, Assignment, LoweredFormula, Module, PACKED, Place, Single, Stage, Staged, operand,
    parameter_names,
};
use gfsmith_templates::{CFormula, CPublicFormula, CStage, CStaged, CStep};

use super::{comment_text, run};

/// The template has the buffers in `x`, the prelude's results in `fixed`, and a block's start in `at`.
fn stages(module: &Module, sweep: &Sweep, staged: &Staged) -> CStaged {
    let outputs = (0..sweep.sums.len()).filter(|&i| !sweep.sums[i]).map(|i| format!("y{i}"));
    let slices: Vec<String> = outputs.chain((0..sweep.operands()).map(operand)).collect();
    let scalar = |&i: &usize| {
        if staged.prelude.is_some() {
            format!("fixed + {i}")
        } else {
            operand(sweep.operands() + i)
        }
    };
    let stage = |stage: &Stage| {
        let own = &module.formulas[stage.formula].sweep;
        let mut places = stage.slices.iter().map(|&place| match place {
            Place::Slice(index) => format!("{} + at", slices[index]),
            Place::Buffer(index) => format!("x[{index}]"),
        });
        let result = |(i, &is_sum): (usize, &bool)| {
            if is_sum { Some(format!("&y{i}_term")) } else { places.next() }
        };
        let mut arguments: Vec<String> = own.sums.iter().enumerate().filter_map(result).collect();
        arguments.extend(places.chain(stage.scalars.iter().map(scalar)));
        CStage { name: own.name.clone(), arguments, inverted: stage.inverted.clone() }
    };
    let prelude = staged.prelude.map(|index| &module.formulas[index].sweep);
    CStaged {
        block: staged.block,
        buffers: staged.buffers,
        few: staged.few,
        prelude: prelude.map(|sweep| sweep.name.clone()),
        fixed: prelude.map_or(0, |sweep| sweep.sums.len()),
        stages: staged.stages.iter().map(stage).collect(),
    }
}

/// A pointer to each element of some parameters, of which the arrays have a length.
fn pointers(lengths: &[Option<usize>], name: fn(usize) -> String) -> Vec<String> {
    let elements = |(i, length): (usize, &Option<usize>)| match *length {
        Some(length) => (0..length).map(|k| format!("({} + {k})", name(i))).collect(),
        None => vec![name(i)],
    };
    lengths.iter().enumerate().flat_map(elements).collect()
}

/// `words` gives the initialiser of an element.
pub(super) fn code(
    module: &Module,
    prefix: &str,
    words: &dyn Fn(&Poly) -> Vec<String>,
) -> Vec<CFormula> {
    let step = |Assignment { place, action, reads }: &Assignment| {
        let (function, words) = match action {
            Action::Add => ("add", Vec::new()),
            Action::Sub => ("sub", Vec::new()),
            Action::IfZero => ("_if_zero", Vec::new()),
            Action::Run(index) => (&*module.operations[*index].name, Vec::new()),
            Action::Constant(value) => ("", words(value)),
        };
        CStep { place: *place, function: function.to_owned(), reads: reads.clone(), words }
    };
    let passes = module.with_passes();
    let is_layer =
        |formula: &&LoweredFormula| formula.source.as_ref().is_some_and(UserFormula::has_blocks);
    let layers =
        Vec::from_iter(module.formulas.iter().filter(is_layer).map(|formula| &*formula.sweep.name));
    let formula = |LoweredFormula {
                       sweep,
                       source,
                       single,
                       has_slices,
                       loops,
                       gathered,
                       staged,
                   }: &LoweredFormula| {
        let plain = |count: usize| vec![None; count];
        let lengths = |all: &[Parameter]| Vec::from_iter(all.iter().map(|each| each.length));
        let [inputs, results] = match source {
            Some(source) => [lengths(&source.inputs), lengths(&source.results)],
            None => [plain(sweep.operation.meaning.inputs.len()), plain(sweep.sums.len())],
        };
        let mut operands: Vec<String> = (0..inputs.len()).map(operand).collect();
        let public = |source: &UserFormula| CPublicFormula {
            name: source.name.clone(),
            text: comment_text(&source.text),
            inputs: parameter_names(&source.inputs, Some(prefix)),
            has_blocks: source.has_blocks(),
        };
        let mut formula = CFormula {
            name: sweep.name.clone(),
            public: source.as_ref().map(public),
            scalars: operands.split_off(sweep.operands().min(inputs.len())),
            operands,
            sums: sweep.sums[..results.len()].to_vec(),
            reads: pointers(&inputs, operand),
            writes: pointers(&results, |i| format!("y{i}")),
            has_slices: *has_slices,
            gathered: *gathered,
            is_twin: single.is_none(),
            is_layer: layers.contains(&sweep.name.trim_start_matches(PACKED)),
            loops: loops.map(|index| Some(passes.loops[index?].name.clone())),
            staged: staged.as_ref().map(|staged| stages(module, sweep, staged)),
            ..CFormula::default()
        };
        match single {
            None => {}
            Some(Single::Fused(index)) => {
                formula.fused = Some(run(module, module.operations[*index].function))
            }
            Some(Single::Steps { places, steps, results }) => {
                (formula.places, formula.results) = (*places, results.clone());
                formula.steps = steps.iter().map(step).collect();
            }
        }
        formula
    };
    module.formulas.iter().map(formula).collect()
}

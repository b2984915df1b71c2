//! What the template of a spec's formulas shows.

use gfsmith_math::algebra::Poly;
use gfsmith_software::emit::{Action, Assignment, LoweredFormula, Module, Single, operand};
use gfsmith_templates::{CFormula, CStep};

use super::{comment_text, run};

/// `words` gives the initialiser of an element.
pub(super) fn code(module: &Module, words: &dyn Fn(&Poly) -> Vec<String>) -> Vec<CFormula> {
    let step = |Assignment { place, action, reads }: &Assignment| {
        let (function, words) = match action {
            Action::Add => ("add", Vec::new()),
            Action::Sub => ("sub", Vec::new()),
            Action::Run(index) => (&*module.operations[*index].name, Vec::new()),
            Action::Constant(value) => ("", words(value)),
        };
        CStep { place: *place, function: function.to_owned(), reads: reads.clone(), words }
    };
    let formula = |LoweredFormula { source, single, loops }: &LoweredFormula| {
        let mut operands: Vec<String> = (0..source.inputs.len()).map(operand).collect();
        let mut formula = CFormula {
            name: source.name.clone(),
            text: comment_text(&source.text),
            scalars: operands.split_off(source.sweep.operands()),
            operands,
            sums: source.sweep.sums.clone(),
            loops: loops.map(|index| Some(module.loops[index?].name.clone())),
            has_blocks: source.has_blocks(),
            ..CFormula::default()
        };
        match single {
            Single::Fused(index) => {
                formula.fused = Some(run(module, module.operations[*index].function))
            }
            Single::Steps { places, steps, results } => {
                (formula.places, formula.results) = (*places, results.clone());
                formula.steps = steps.iter().map(step).collect();
            }
        }
        formula
    };
    module.formulas.iter().map(formula).collect()
}

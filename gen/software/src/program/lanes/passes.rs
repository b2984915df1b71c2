//! The three parts of a pass, as one function that a check can run.

use gfsmith_math::formula::Sweep;

use super::{Builder, Program, lanes_for};
use crate::program::{FunctionId, Signature, Value};

impl Program {
    /// From a group of each operand and the scalars, to the results in the formula's order. A scalar or
    /// a sum has `element` bits, and an output `group` bits.
    pub fn whole_pass(
        &mut self,
        sweep: &Sweep,
        [element, group]: [usize; 2],
        (prepare, step, finish): (Option<FunctionId>, FunctionId, Option<FunctionId>),
    ) -> FunctionId {
        let (operands, [each, lanes]) = (sweep.operands(), [element, group].map(lanes_for));
        let (outputs, sums) = (sweep.outputs() * lanes, sweep.sums.len() - sweep.outputs());
        let lengths =
            [&self[step].signature.operands[..operands], &vec![element; sweep.scalars]].concat();
        let signature = Signature::new(&sweep.name, "", &lengths, 128 * (outputs + each * sums));
        self.define(signature, |b, x| {
            let (x, none): (Vec<&[Value]>, _) =
                (x.iter().map(Vec::as_slice).collect(), vec![Builder::ZERO; each]);
            let scalars = if sweep.scalars == 0 { &[&none[..]] } else { &x[operands..] };
            let prepared = prepare.map(|prepare| b.call(prepare, scalars));
            let results = b.call(step, &[&x[..operands], prepared.as_deref().as_slice()].concat());
            let totals = finish.map_or(Vec::new(), |finish| b.call(finish, &[&results[outputs..]]));
            let mut parts = [results.chunks(lanes), totals.chunks(each)];
            let result =
                |&is_sum: &bool| parts[usize::from(is_sum)].next().unwrap_or_default().to_vec();
            sweep.sums.iter().flat_map(result).collect()
        })
    }
}

//! One element across a wide register: a sum of the same code on each row of a table.

use super::{Body, Builder, Code, Loop, Node};
use crate::program::{Cost, FunctionId, Signature, Value};
use crate::target::Target;

/// Past this many operations a sum is a loop, even where no register is wider than a lane.
const MOST_UNROLLED: u64 = 160;

/// The sum of `term(a, row)` over the rows. A register of several lanes does as many rows at once.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rows {
    pub term: FunctionId,
    pub rows: Vec<Vec<u128>>,
}

impl Rows {
    /// The table in fours, with the entries of a column side by side. Rows of zeros fill it up.
    pub fn fours(&self) -> Vec<Vec<[u128; 4]>> {
        let entry =
            |four: &[Vec<u128>], i: usize, column: usize| four.get(i).map_or(0, |row| row[column]);
        let four = |four: &[Vec<u128>]| {
            (0..four[0].len()).map(|c| [0, 1, 2, 3].map(|i| entry(four, i, c))).collect()
        };
        self.rows.chunks(4).map(four).collect()
    }
}

impl Cost {
    /// A sum over rows in registers of `copies` lanes. What does not depend on the row runs once.
    pub(super) fn of_rows(term: &Code, rows: usize, copies: usize) -> Self {
        let (mut varies, mut parts) = (Vec::new(), [Vec::new(), Vec::new()]);
        for node in &term.nodes {
            let is_entry = matches!(node, Node::Input { operand: 1, .. });
            varies.push(is_entry || node.reads().iter().any(|read| varies[read.index()]));
            parts[usize::from(varies[varies.len() - 1])].push(node.clone());
        }
        let (mut cost, steps, results) =
            (Self::of_nodes(&parts[0]), rows.div_ceil(copies) as u64, term.result.len() as u64);
        cost.add(&Self::of_nodes(&parts[1]), steps);
        cost.xor += results * (steps - 1);
        if copies > 1 {
            let spread =
                parts[0].iter().filter(|node| matches!(node, Node::Input { .. })).count() as u64;
            cost.add(
                &Self { shuffle: spread + results, xor: results, wide: 1, ..Self::default() },
                1,
            );
        }
        cost
    }
}

/// Whether a loop in wide registers is worth the call that it takes to get them.
fn is_worth_a_loop(term: &Code, rows: usize, target: &Target) -> bool {
    let [unrolled, wide] = [1, target.copies].map(|copies| Cost::of_rows(term, rows, copies));
    let call = if unrolled.wide > 0 { 0 } else { target.issue.call / 3 };
    unrolled.operations() > MOST_UNROLLED || wide.time_on(target) + call < unrolled.time_on(target)
}

/// Builds one row's term from the operand and that row.
type Term<'a> = &'a dyn Fn(&mut Builder, &[Value], &[Value]) -> Vec<Value>;

impl Builder<'_> {
    /// The sum over `rows` of `term` on `a` and that row, which is constants: as a loop that is
    /// described by `[name, result]`, or written out.
    pub fn sum_rows(
        &mut self,
        [name, result]: [&str; 2],
        a: &[Value],
        rows: Vec<Vec<u128>>,
        term: Term,
    ) -> Vec<Value> {
        let lengths = [128 * a.len(), 128 * rows[0].len()];
        let code = Builder::build(self.program, &lengths, |b, x| term(b, &x[0], &x[1]));
        // A wide register runs such rows past the last, and no check does.
        let zeros = vec![Self::ZERO; rows[0].len()];
        let is_padded = rows.len().is_multiple_of(4)
            || term(self, a, &zeros).iter().all(|&lane| lane == zeros[0]);
        if !is_padded || !is_worth_a_loop(&code, rows.len(), self.program.target) {
            return rows.iter().fold(Vec::new(), |sum, row| {
                let row: Vec<Value> = row.iter().map(|&bits| self.constant(bits)).collect();
                let term = term(self, a, &row);
                self.add(&sum, &term)
            });
        }
        let (bits, doc) =
            (128 * code.result.len(), format!("Returns the share of `{name}` that the row b has."));
        let term = self
            .program
            .add(Signature::new(format!("{name}_row"), doc, &lengths, bits), Body::Code(code));
        self.program.set_inline(term, true);
        let signature = Signature::new(name, format!("Returns {result}."), &lengths[..1], bits);
        let sum = self.program.add(signature, Body::Loop(Loop::Rows(Rows { term, rows })));
        self.call(sum, &[a])
    }
}

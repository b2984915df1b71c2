//! Seeded random formulas, each with programs that check all its forms against the field's operators.

use std::fmt::Write;

use proptest::prelude::Rng;

/// A value is an input, or the result of a step. Each step reads earlier values.
enum Step {
    /// `+`, `-`, `*` or `/`.
    Binary(char, usize, usize),
    Power(usize, u64),
    Constant(u32),
    IsZero(usize),
    Trace(usize),
    Select([usize; 3]),
}

/// A formula called `name`.
pub struct Formula {
    name: String,
    operands: usize,
    scalars: usize,
    steps: Vec<Step>,
    /// Each result's value, and whether it is a sum.
    results: Vec<(usize, bool)>,
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

impl Formula {
    /// Of each four kinds in turn: a layer that only scales, one with any operation, one with sums,
    /// and one with everything. Its constants are below 8.
    pub fn random(name: &str, kind: usize, random: &mut impl Rng) -> Self {
        let mut below = |bound: usize| random.next_u32() as usize % bound;
        let (kind, operands) = (kind % 4, 1 + below(3));
        let (scalars, mut steps) = (usize::from(kind < 2) + below(2), Vec::new());
        for count in (operands + scalars..).take(4 + below(6)) {
            let (last, any) = (count - 1 - below(count.min(2)), below(count));
            steps.push(match (kind, below(8)) {
                (_, 0) => Step::Constant(below(8) as u32),
                (_, 1..=3) => {
                    Step::Binary(['+', '-'][below(2)], last, below(operands + 1).min(any))
                }
                (0, _) => Step::Binary('*', last, operands + below(scalars)),
                (1 | 3, 4) => Step::Binary('/', last, any),
                (_, 5) => Step::Power(last, [0, 2, 3, 6, 49, 128][below(6)]),
                (_, 6) => match below(3) {
                    0 => Step::IsZero(any),
                    1 => Step::Trace(last),
                    _ => Step::Select([any, last, below(count)]),
                },
                _ => Step::Binary('*', last, any),
            });
        }
        let (count, results) =
            (operands + scalars + steps.len(), if kind < 2 { operands } else { 1 + below(3) });
        let results =
            (0..results).map(|i| (count - 1 - 2 * i, kind >= 2 && (i + kind) % 2 == 0)).collect();
        Self { name: name.to_owned(), operands, scalars, steps, results }
    }

    fn inputs(&self) -> usize {
        self.operands + self.scalars
    }

    fn is_layer(&self) -> bool {
        self.scalars > 0
            && self.results.len() == self.operands
            && self.results.iter().all(|result| !result.1)
    }

    /// As a spec has it.
    pub fn text(&self) -> String {
        let names = |range: std::ops::Range<usize>| list(range.map(|i| format!("v{i}")));
        let step = |(step, i): (&Step, usize)| match step {
            Step::Binary(op, a, b) => format!("v{i} = v{a} {op} v{b}"),
            Step::Power(a, exponent) => format!("v{i} = v{a}^{exponent}"),
            Step::Constant(value) => format!("v{i} = {value:#x}"),
            Step::IsZero(a) => format!("v{i} = is_zero(v{a})"),
            Step::Trace(a) => format!("v{i} = trace(v{a})"),
            Step::Select([c, a, b]) => format!("v{i} = select(v{c}, v{a}, v{b})"),
        };
        let result = |&(i, is_sum): &(usize, bool)| {
            if is_sum { format!("sum(v{i})") } else { format!("v{i}") }
        };
        let (results, steps) = (
            list(self.results.iter().map(result)),
            list(self.steps.iter().zip(self.inputs()..).map(step)),
        );
        format!(
            "{}({}; {}) = {results} where {steps}",
            self.name,
            names(0..self.operands),
            names(self.operands..self.inputs())
        )
    }

    /// A statement for tests/drivers/formulas.rs, in the field `F`.
    pub fn in_rust(&self) -> String {
        let (name, k, n) = (&self.name, self.operands, self.inputs());
        let mut reference = String::new();
        for step in &self.steps {
            let value = match step {
                Step::Binary('/', a, b) => format!("v[{a}] * v[{b}].inv_or_zero()"),
                Step::Binary(op, a, b) => format!("v[{a}] {op} v[{b}]"),
                Step::Power(a, exponent) => format!("v[{a}].pow({exponent})"),
                Step::IsZero(a) => format!("super::integer(v[{a}].is_zero().into())"),
                Step::Trace(a) => format!("super::integer(v[{a}].trace())"),
                Step::Select([c, a, b]) => {
                    format!("v[if v[{c}].is_zero() {{ {b} }} else {{ {a} }}]")
                }
                Step::Constant(value) => format!("F::from_hex(\"{value}\")"),
            };
            write!(reference, "v.push({value}); ").unwrap();
        }
        let all = 0..self.results.len();
        let of_kind = |kind: bool| all.clone().filter(move |&r| self.results[r].1 == kind);
        let (results, sums) = (
            list(all.clone().map(|r| format!("y{r}"))),
            list(of_kind(true).map(|r| format!("y{r}[0]"))),
        );
        let (scalars, outputs) = ((k..n).map(|i| format!("x[{i}][0]")), of_kind(false).count());
        let reads = |first: usize| (first..k).map(|i| format!("&x[{i}]")).chain(scalars.clone());
        let call = |form: &str, first: usize| {
            let arguments = list(of_kind(false).map(|r| format!("y{r}")).chain(reads(first)));
            format!(
                "Some(&|y, x| {{ let _ = x; let [{results}] = y else {{ panic!() }}; ({sums}) = F::{name}_{form}({arguments}); }})"
            )
        };
        let in_place =
            if (1..=k).contains(&outputs) { call("in_place", outputs) } else { "None".to_owned() };
        let blocks = format!(
            "Some(&|values, run, x| F::{name}_blocks(values, run, {}))",
            list((k..n).map(|i| format!("&x[{i}]")))
        );
        format!(
            "Forms::<F> {{ operands: {k}, inputs: {n}, sums: &{:?}, reference: &|mut v| {{ {reference} vec![{}] }}, \
             single: &|v| {{ let ({results}) = F::{name}({}); vec![{results}] }}, slices: {}, in_place: {in_place}, blocks: {} }}.check({:?});\n",
            Vec::from_iter(self.results.iter().map(|result| result.1)),
            list(self.results.iter().map(|result| format!("v[{}]", result.0))),
            list((0..n).map(|i| format!("v[{i}]"))),
            call("slices", 0),
            if self.is_layer() { &blocks } else { "None" },
            self.text(),
        )
    }

    /// The macros that tests/drivers/formulas.c needs, for the field `f`.
    pub fn in_c(&self) -> String {
        let (name, k, n) = (&self.name, self.operands, self.inputs());
        let step = |(step, i): (&Step, usize)| match step {
            Step::Binary(op, a, b) => {
                format!(
                    "f_{}(v + {i}, v + {a}, v + {b})",
                    ["add", "sub", "mul", "div"]["+-*/".find(*op).unwrap()]
                )
            }
            Step::Power(a, exponent) => format!("f_pow(v + {i}, v + {a}, {exponent})"),
            Step::IsZero(a) => format!("integer(v + {i}, (uint32_t)f_is_zero(v + {a}))"),
            Step::Trace(a) => format!("integer(v + {i}, f_trace(v + {a}))"),
            Step::Select([c, a, b]) => format!("v[{i}] = v[f_is_zero(v + {c}) ? {b} : {a}]"),
            Step::Constant(value) => format!("f_from_hex(v + {i}, \"{value}\")"),
        };
        let arguments = list(
            (0..self.results.len())
                .map(|r| format!("y[{r}]"))
                .chain((0..n).map(|i| format!("x[{i}]"))),
        );
        let blocks = format!(
            "f_{name}_blocks(values, count, run, {})",
            list((k..n).map(|i| format!("x[{i}]")))
        );
        format!(
            "FORMULA({name}, {k}, {n}, ({}), ({}), ({}), f_{name}({arguments}), f_{name}_slices({arguments}, count), {}, {})\n",
            list(self.results.iter().map(|result| result.0.to_string())),
            list(self.results.iter().map(|result| u8::from(result.1).to_string())),
            list(self.steps.iter().zip(n..).map(step)),
            u8::from(self.is_layer()),
            if self.is_layer() { &blocks } else { "(void)0" },
        )
    }
}
